import { BINARY, type Kernels } from "./binary.generated.ts";
import { Binary } from "./binary.ts";
import { gemm } from "./blas.ts";
import { preferHugePages } from "./native.ts";
import { MOST_RANGES, Pool, type SharedMemory, type Task } from "./pool.ts";
import { joinRanges, type Range } from "./ranges.ts";
import { threadCount } from "./threads.ts";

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

/** A memory of this many bytes is reason enough for V8 to collect. */
const BALLAST_BYTES = 2 ** 27;

/** A thread clears at least about this many bytes at a time. */
const CLEARED_BYTES = 2 ** 20;

let binary: Binary | undefined;
const arenas = new WeakMap<ArrayBufferLike, Arena>();
let pool: Pool | undefined;
let sharedCount = 0;

/** Node's own decoder is much quicker than a loop that runs once. */
function decoded(base64: string): Uint8Array<ArrayBuffer> {
  return globalThis.Buffer?.from(base64, "base64") ?? Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
}

function moduleFor(shared: boolean): WebAssembly.Module {
  if (!binary) binary = new Binary(decoded(BINARY));
  return binary.moduleFor(shared);
}

/**
 * V8 does not count a shared memory as a reason to collect, so dead ones would pile up inside a synchronous loop. It does
 * count this buffer, which dies with the memory, and which costs nothing as it is never touched.
 */
function ballastFor(bytes: number): ArrayBuffer | undefined {
  try {
    const length = Math.min(bytes, BALLAST_BYTES);
    // One that can be resized is mapped afresh, where a plain one may have to be cleared.
    return Reflect.construct(ArrayBuffer, [length, { maxByteLength: length }]);
  } catch {
    return undefined;
  }
}

type Generated = (pairs: number, base: number, inputs: number, outputs: number) => number;
type Results = ArrayLike<number> & Iterable<number>;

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
  /** How many threads can work on it at once. */
  readonly threads: number;
  readonly #memory: WebAssembly.Memory;
  readonly #buffer: ArrayBuffer;
  readonly #shared: (SharedMemory & { readonly ballast: ArrayBuffer | undefined }) | undefined;
  readonly #instances = new WeakMap<Binary, Generated>();
  /** What `runGenerated` calls on this thread. */
  #generated: Generated | undefined;
  #top = ALIGNMENT;
  #holes: Range[] = [];

  /** It can be worked on by up to `threads` at once. Throws a RangeError if the system has no memory to give. */
  constructor(bytes: number, threads = 1, huge = false) {
    const pages = Math.ceil((bytes + threads * PACKING_BYTES + 2 * PADDING_BYTES) / PAGE_BYTES);
    const shared = threads > 1;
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
    const runGenerated: Generated = (...operands) => (this.#generated as Generated)(...operands);
    this.kernels = new WebAssembly.Instance(moduleFor(shared), {
      env: { memory },
      host: { shareProduct, gemm, runGenerated },
    }).exports as unknown as Kernels;
    this.#memory = memory;
    this.#buffer = memory.buffer;
    this.threads = threads;
    arenas.set(this.#buffer, this);
    const packing = this.take(threads * PACKING_BYTES);
    this.kernels.setThread(0, packing);
    this.#shared = shared
      ? {
          id: ++sharedCount,
          memory,
          packingOf: (thread) => packing + thread * PACKING_BYTES,
          ballast: ballastFor(bytes),
        }
      : undefined;
    // The workers start while the memory is being filled.
    this.#pool();
  }

  /** Runs a kernel on each range between two of `bounds`, on all the threads if there are several, and gives the results. */
  share<K extends keyof Ranged>(name: K, bounds: readonly number[], ...rest: Ranged[K]): Results {
    return this.begin({ name }, bounds, ...rest)();
  }

  /**
   * Lets the other threads start on the ranges, and returns what joins them and gives the results. Till then, other work
   * is not shared. `generated` is what the kernel's `runGenerated` runs; it may import only the functions of `Math`.
   * The kernel `inTurn` follows on each range, on the same thread and in the order of the ranges; its result is added.
   * `onRange` is told of each range that the calling thread takes. Those before it have been taken by then.
   */
  begin<K extends keyof Ranged>(
    {
      name,
      inTurn,
      generated,
      onRange,
    }: { readonly name: K; readonly inTurn?: K; readonly generated?: Binary } & Pick<Task, "onRange">,
    bounds: readonly number[],
    ...rest: Ranged[K]
  ): () => Results {
    const kernels = this.kernels as unknown as Task["kernels"];
    const numbers = rest.map(Number);
    const helpers = bounds.length > 2 && this.#pool();
    const alone = (to: number, at: number): number =>
      kernels[name](bounds[at], to, ...numbers) + (inTurn ? kernels[inTurn](bounds[at], to, ...numbers) : 0);
    const finish =
      this.#shared && helpers
        ? helpers.start(this.#shared, { kernels, name, inTurn, generated, onRange }, bounds, numbers)
        : (): Results => bounds.slice(1).map(alone);
    if (!generated) return finish;
    return () => {
      this.#generated = this.#instanceOf(generated);
      return finish();
    };
  }

  #instanceOf(generated: Binary): Generated {
    let run = this.#instances.get(generated);
    if (!run) {
      const imports = { env: { memory: this.#memory }, host: Math as unknown as WebAssembly.ModuleImports };
      run = new WebAssembly.Instance(generated.moduleFor(this.#shared !== undefined), imports).exports.run as Generated;
      this.#instances.set(generated, run);
    }
    return run;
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
    return pool?.busy ? 0 : Math.min(this.threads, threadCount()) - 1;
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

  /** Zeroes one of its arrays, on all the threads. JavaScript fills a shared memory an item at a time. */
  clear<T extends ArrayBufferView>(array: T): T {
    const count = Math.min(256, Math.ceil(array.byteLength / CLEARED_BYTES));
    const bounds = Array.from({ length: count + 1 }, (_, at) => at);
    this.share("clearParts", bounds, count, array.byteOffset, array.byteLength);
    return array;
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
