// How many threads to use, and what Node offers for them. A browser has one: there, a worker that is waiting for work
// could not be handed a new memory.
import { InputError } from "@ritzfem/base";
import { builtin } from "./native.ts";
import { addressSpaceLimit, cpuQuota } from "./quotas.ts";

const MOST_THREADS = 64;
/** Past this many, memory bandwidth leaves little to gain, so more must be asked for. */
const MOST_BY_DEFAULT = 8;
/** Under `ulimit -v`, there is by default one thread for each so many bytes. */
const ADDRESS_SPACE_PER_THREAD = 2 ** 31;

const available = builtin("node:process") !== undefined && !("Deno" in globalThis || "Bun" in globalThis);
let count: number | undefined;

function checked(threads: number): number {
  if (Number.isInteger(threads) && threads >= 1 && threads <= MOST_THREADS) return available ? threads : 1;
  throw new InputError(`The number of threads must be a whole number from 1 to ${MOST_THREADS}, not ${threads}.`);
}

function defaultCount(): number {
  const allowed = Math.min(cpuQuota(), addressSpaceLimit() / ADDRESS_SPACE_PER_THREAD);
  return Math.min(MOST_BY_DEFAULT, builtin("node:os").availableParallelism(), Math.ceil(allowed));
}

/** The number of threads that large work is shared among. */
export function threadCount(): number {
  count ??= available ? defaultCount() : 1;
  return count;
}

/** Sets the number of threads from now on. The default is that of the cores within the CPU quota, up to 8; a browser has 1. */
export function setThreadCount(threads: number): void {
  count = checked(threads);
}

/** Runs `body` on so many threads, or on the usual number. */
export function withThreads<T>(threads: number | undefined, body: () => T): T {
  if (threads === undefined) return body();
  const before = threadCount();
  count = checked(threads);
  try {
    return body();
  } finally {
    count = before;
  }
}
