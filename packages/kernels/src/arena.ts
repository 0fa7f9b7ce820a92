import { BINARY, type Kernels } from "./binary.generated.ts";
import { gemm } from "./blas.ts";
import { preferHugePages } from "./native.ts";
import { MOST_RANGES, Pool, type SharedMemory } from "./pool.ts";
import { joinRanges, type Range } from "./ranges.ts";
import { noteSharedMemory, threadCount } from "./threads.ts";

/** The arrays that kernels work on. */
export type KernelArray = Float64Array | Int32Array | Uint8Array;

/** A source of arrays. */
export interface Allocator {
  floats(length: number): Float64Array;
  integers(length: number): Int32Array;
}

const PAGE_BYTES = 65536;
/** Arrays start on a cache line, and none at address 0, which kernels read as "no array". */
const ALIGNMENT = 64;
/** Room for the padding between arrays, and for the kernels to read past the last one. */
const PADDING_BYTES = 4096;
/** Room for the dense product to pack its blocks in. */
const PACKING_BYTES = 24 * PAGE_BYTES;
/** The most that one arena can hold. */
export const MOST_BYTES = 2 ** 32 - 2 ** 27;

/** The memory's import, before its limits: its module, its name and its kind. */
const MEMORY_IMPORT = "\x03env\x06memory\x02";

const modules: WebAssembly.Module[] = [];
const arenas = new WeakMap<ArrayBufferLike, Arena>();
let pool: Pool | undefined;
let sharedCount = 0;

/** The kernels for a plain or a shared memory, which differ in one flag. */
function moduleFor(shared: boolean): WebAssembly.Module {
  if (!modules[Number(shared)]) {
    const text = atob(BINARY);
    // Node's own conversion is much quicker than a loop that runs once.
    const bytes = globalThis.Buffer?.from(text, "latin1") ?? Uint8Array.from(text, (letter) => letter.charCodeAt(0));
    bytes[text.indexOf(MEMORY_IMPORT) + MEMORY_IMPORT.length] = shared ? 3 : 1;
    modules[Number(shared)] = new WebAssembly.Module(bytes);
  }
  return modules[Number(shared)];
}

/** The kernels that take a range first, and what else each takes. */
type Ranged = {
  [K in keyof Kernels]: Kernels[K] extends (from: number, to: number, ...rest: infer R) => unknown ? R : never;
};

/**
 * One WebAssembly memory with its own instance of the kernels. It never grows, so its arrays never go stale, and it is
 * collected with the last of them. Space is handed out as a stack, and is zero only the first time.
 */
export class Arena implements Allocator {
  readonly kernels: Kernels;
  readonly #buffer: ArrayBuffer;
  readonly #shared: SharedMemory | undefined;
  readonly #threads: number;
  #top = ALIGNMENT;
  #holes: Range[] = [];

  /** It can be worked on by up to `threads` at once. Throws a RangeError if the system has no memory to give. */
  constructor(bytes: number, threads = 1, huge = false) {
    const pages = Math.ceil((bytes + threads * PACKING_BYTES + 2 * PADDING_BYTES) / PAGE_BYTES);
    const shared = threads > 1;
    if (shared) noteSharedMemory(bytes);
    const memory = new WebAssembly.Memory({ initial: pages, maximum: pages, shared });
    if (huge) preferHugePages(memory.buffer);
    const shareProduct = (count: number, job: number): boolean => {
      if (this.#helpers() === 0) return false;
      this.share(
        "multiplyShare",
        Array.from({ length: Math.min(count, MOST_RANGES) + 1 }, (_, at) => (at === MOST_RANGES ? count : at)),
        job,
      );
      return true;
    };
    this.kernels = new WebAssembly.Instance(moduleFor(shared), { env: { memory }, host: { shareProduct, gemm } })
      .exports as unknown as Kernels;
    this.#buffer = memory.buffer;
    this.#threads = threads;
    arenas.set(this.#buffer, this);
    const packing = this.take(threads * PACKING_BYTES);
    this.kernels.setThread(0, packing);
    this.#shared = shared
      ? { id: ++sharedCount, memory, packingOf: (thread) => packing + thread * PACKING_BYTES }
      : undefined;
  }

  /** Runs a kernel on each range between two of `bounds`, on all the threads if there are several, and gives the results. */
  share<K extends keyof Ranged>(
    name: K,
    bounds: readonly number[],
    ...rest: Ranged[K]
  ): ArrayLike<number> & Iterable<number> {
    const kernel = this.kernels[name] as (from: number, to: number, ...rest: unknown[]) => number;
    const helpers = bounds.length > 2 && this.#pool();
    if (!this.#shared || !helpers) return bounds.slice(1).map((to, at) => kernel(bounds[at], to, ...rest));
    return helpers.start(this.#shared, name, kernel, bounds, rest.map(Number))();
  }

  /** Starts a kernel on one range beside the caller, and returns what waits for its result. Nothing may be shared till then. */
  begin<K extends keyof Ranged>(name: K, from: number, to: number, ...rest: Ranged[K]): () => number {
    const kernel = this.kernels[name] as (from: number, to: number, ...rest: unknown[]) => number;
    const helpers = this.#pool();
    if (!this.#shared || !helpers) return () => kernel(from, to, ...rest);
    const finish = helpers.start(this.#shared, name, kernel, [from, to], rest.map(Number));
    return () => finish()[0];
  }

  #pool(): Pool | undefined {
    if (this.#helpers() === 0) return undefined;
    if (pool?.threads !== this.#helpers() + 1) {
      pool?.stop();
      pool = new Pool(this.#helpers() + 1, moduleFor(true));
    }
    return pool;
  }

  #helpers(): number {
    return pool?.busy ? 0 : Math.min(this.#threads, threadCount()) - 1;
  }

  /** The arena in which an array lives, if it is not a plain array. */
  static of(array: ArrayBufferView): Arena | undefined {
    return arenas.get(array.buffer);
  }

  hasRoom(bytes: number): boolean {
    return this.#top + bytes + PADDING_BYTES <= this.#buffer.byteLength;
  }

  holds(array: ArrayBufferView): boolean {
    return array.buffer === this.#buffer;
  }

  /** Takes space, and returns its address. */
  take(bytes: number): number {
    const size = Math.ceil(bytes / ALIGNMENT) * ALIGNMENT;
    const hole = this.#holes.find(({ from, to }) => to - from >= size);
    if (hole) {
      hole.from += size;
      return hole.from - size;
    }
    if (this.#top + size + ALIGNMENT > this.#buffer.byteLength)
      throw new RangeError(`The arena has no room for ${bytes} bytes.`);
    this.#top += size;
    return this.#top - size;
  }

  /** Lets `take` use these arrays' space again. The first touch of a page costs more than most work on it. */
  free(...arrays: readonly ArrayBufferView[]): void {
    const aligned = (address: number): number => Math.ceil(address / ALIGNMENT) * ALIGNMENT;
    const freed = arrays.map(({ byteOffset, byteLength }) => ({
      from: aligned(byteOffset),
      to: aligned(byteOffset + byteLength),
    }));
    this.#holes = joinRanges([...this.#holes, ...freed]);
  }

  floats(length: number): Float64Array {
    return new Float64Array(this.#buffer, this.take(8 * length), length);
  }

  integers(length: number): Int32Array {
    return new Int32Array(this.#buffer, this.take(4 * length), length);
  }

  singles(length: number): Float32Array {
    return new Float32Array(this.#buffer, this.take(4 * length), length);
  }

  bytes(length: number): Uint8Array {
    return new Uint8Array(this.#buffer, this.take(length), length);
  }

  /** A copy of an array, in this arena. */
  stage(array: KernelArray): KernelArray {
    const { length } = array;
    const width = array.BYTES_PER_ELEMENT;
    const copy = width === 8 ? this.floats(length) : width === 4 ? this.integers(length) : this.bytes(length);
    copy.set(array);
    return copy;
  }

  /** How far the space is taken, for `release`. */
  mark(): number {
    return this.#top;
  }

  release(mark: number): void {
    this.#top = mark;
    if (this.#holes.length > 0) this.#holes = this.#holes.filter(({ to }) => to <= mark);
  }

  /** Runs `body`, then gives back the space that it took. */
  temporarily<T>(body: (arena: Arena) => T): T {
    const mark = this.mark();
    try {
      return body(this);
    } finally {
      this.release(mark);
    }
  }
}
