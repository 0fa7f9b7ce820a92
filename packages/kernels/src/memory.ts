// Decides where arrays live: in an arena of their own, in the shared workspace, or in plain typed arrays.
import { SolveError } from "@ritzfem/base";
import { type Allocator, Arena, MOST_BYTES } from "./arena.ts";
import { addressSpaceLimit, BOUNDS_CHECK_FLAG, needsBoundsChecks } from "./quotas.ts";
import { threadCount } from "./threads.ts";

/** A process can hold only some thousands of memories, so anything smaller than this takes none. */
const SMALL_BYTES = 2 ** 20;
/** Work on less than this gains nothing from threads, and so starts none. */
const SHARED_BYTES = 6 * 2 ** 20;
/** From this size, huge pages repay the time to load what asks for them. */
const HUGE_BYTES = 12 * 2 ** 20;
/** Pages cost nothing until they are touched, and are then kept for the next caller. */
const WORKSPACE_BYTES = 48 * 2 ** 20;
/** A refusal costs several full collections, so after one this many bytes are served from plain arrays. */
const PAUSE_BYTES = 2 ** 31;

let workspace: Arena | undefined;
let largeWorkspace: Arena | undefined;
let pausedBytes = 0;

/** A size for a message, as in "5.2 GiB". */
export function describeBytes(bytes: number): string {
  return bytes < 2 ** 30 ? `${Math.ceil(bytes / 2 ** 20)} MiB` : `${(bytes / 2 ** 30).toFixed(1)} GiB`;
}

function describeAddressLimit(): string {
  const limit = addressSpaceLimit();
  if (limit === Infinity) return "";
  const cause = ` The address space is limited to ${describeBytes(limit)} (ulimit -v).`;
  return needsBoundsChecks()
    ? `${cause} Node reserves about 10 GB of it for each WebAssembly memory, unless it is started with NODE_OPTIONS=${BOUNDS_CHECK_FLAG}.`
    : cause;
}

/** Turns the system's refusal of an allocation into an error that names its size, and its cause if that is known. */
export function orTooLarge<T>(bytes: number, allocate: () => T): T {
  try {
    return allocate();
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new SolveError(
      "too-large",
      `The system cannot provide ${describeBytes(bytes)} of memory.${describeAddressLimit()}`,
    );
  }
}

/** A new arena of zeros, of which about `used` bytes will be touched. */
export function createArena(bytes: number, used = bytes): Arena {
  if (bytes > MOST_BYTES) {
    throw new SolveError("too-large", `This needs ${describeBytes(bytes)}, and a WebAssembly memory holds 4 GiB.`);
  }
  return orTooLarge(bytes, () => new Arena(bytes, used >= SHARED_BYTES ? threadCount() : 1, used >= HUGE_BYTES));
}

const plainArrays: Allocator = {
  floats: (length) => orTooLarge(8 * length, () => new Float64Array(length)),
  integers: (length) => orTooLarge(4 * length, () => new Int32Array(length)),
};

/**
 * A source of `bytes` of zeroed arrays that last as long as they are referred to. If they are large they share a new
 * arena, with `spareBytes` left over for the arrays that `runKernels` stages beside them.
 */
export function reserve(bytes: number, spareBytes: number): Allocator {
  if (bytes < SMALL_BYTES) return plainArrays;
  // Plain arrays depend on the workspace, so it is made while memories can still be had.
  workspace ??= createArena(WORKSPACE_BYTES, 0);
  if (pausedBytes > 0 && bytes < WORKSPACE_BYTES / 2) {
    pausedBytes -= bytes;
    return plainArrays;
  }
  try {
    return createArena(Math.max(bytes, Math.min(bytes + spareBytes, MOST_BYTES)), bytes);
  } catch (error) {
    if (!(error instanceof SolveError) || bytes >= WORKSPACE_BYTES / 2) throw error;
    pausedBytes = PAUSE_BYTES;
    return plainArrays;
  }
}

/** Zeroes an array, by kernels if it lives in an arena. */
export function clear(array: Float64Array | Float32Array): void {
  if (!Arena.of(array)?.clear(array)) array.fill(0);
}

/** As `withWorkspace`, in an arena that so many threads can work on, and that has huge pages if much of it is used. */
export function withLargeWorkspace<T>(bytes: number, threads: number, body: (arena: Arena) => T): T {
  if (threads === 1 && bytes < HUGE_BYTES) return withWorkspace(bytes, body);
  const create = (room: number): Arena => orTooLarge(room, () => new Arena(room, threads, bytes >= HUGE_BYTES));
  if (!largeWorkspace || largeWorkspace.threads < threads) largeWorkspace = create(WORKSPACE_BYTES);
  if (largeWorkspace.hasRoom(bytes)) return largeWorkspace.temporarily(body);
  return createArena(bytes).temporarily(body);
}

/** Lends `body` an arena with room for `bytes`. Its arrays are not zeroed and must not outlive the call. Calls nest. */
export function withWorkspace<T>(bytes: number, body: (arena: Arena) => T): T {
  workspace ??= createArena(WORKSPACE_BYTES, 0);
  return (workspace.hasRoom(bytes) ? workspace : createArena(bytes)).temporarily(body);
}
