// Finds the system's BLAS, and tries it on a known product.
import { InputError } from "@ritzfem/base";
import { type Koffi, loadKoffi } from "./native.ts";
import { addressSpaceLimit } from "./quotas.ts";

/** What does the dense arithmetic of a factorisation: our own kernels, or a library of the system. */
export type Backend = "WebAssembly" | "OpenBLAS" | "MKL" | "Accelerate" | "BLAS";

/** C = alpha op(A) op(B) + beta C, as `assembly/host.ts` declares it. */
export type Gemm = (
  entryBytes: number,
  opA: number,
  opB: number,
  m: number,
  n: number,
  k: number,
  alpha: number,
  a: number,
  lda: number,
  b: number,
  ldb: number,
  beta: number,
  c: number,
  ldc: number,
) => void;

export interface Blas {
  readonly name: Backend;
  /** The product of matrices that are given by their offsets in a memory. */
  gemmOn(memory: ArrayBufferLike): Gemm;
  /** Sets the library's number of threads, and returns the setting that it had. */
  setThreads(count: number): number;
}

type Library = ReturnType<Koffi["load"]>;

const ACCELERATE = "/System/Library/Frameworks/Accelerate.framework/Accelerate";
/** The plain `libblas` is left out: it may be the reference implementation, which is slower than our kernels. */
const LIBRARIES: Partial<Record<string, readonly string[]>> = {
  linux: ["libopenblas.so.0", "libopenblas.so", "libmkl_rt.so.2", "libmkl_rt.so", "libopenblas64.so.0"],
  darwin: [ACCELERATE],
  win32: ["libopenblas.dll", "openblas.dll", "mkl_rt.2.dll"],
};
/** OpenBLAS hangs or ends the process when it cannot map its buffers, so it is not loaded under a lower `ulimit -v`. */
const LEAST_ADDRESS_SPACE = 2 ** 36;

/** A function of the library, under its own name or that of a build with 64-bit integers. */
function find(
  library: Library,
  name: string,
  result: string,
  parameters: string[],
): ReturnType<Library["func"]> | undefined {
  for (const suffix of ["", "64_"]) {
    try {
      return library.func(name + suffix, result, parameters);
    } catch {}
  }
  return undefined;
}

/**
 * Fortran takes every argument by address. Each integer is given 64 bits with the low half first, and so reads the same
 * in a library with integers of 32 bits (LP64) and of 64 (ILP64).
 */
function bindGemm(koffi: Koffi, library: Library): Blas["gemmOn"] {
  const bind = (name: string): NonNullable<ReturnType<typeof find>> => {
    const routine = find(library, name, "void", new Array(15).fill("uintptr_t"));
    if (!routine) throw new Error(`it has no ${name}`);
    return routine;
  };
  const single = bind("sgemm_");
  const double = bind("dgemm_");
  const complex = bind("zgemm_");
  const addressOf = (memory: ArrayBufferLike): number => Number(koffi.address(new Uint8Array(memory, 0, 1)));
  // Eight integers of 8 bytes are followed by alpha and beta, each with room for an imaginary part.
  const cells = new ArrayBuffer(96);
  const integers = new Int32Array(cells, 0, 16);
  const singles = new Float32Array(cells, 64);
  const doubles = new Float64Array(cells, 64);
  const at = addressOf(cells);
  return (memory) => {
    const base = addressOf(memory);
    return (entryBytes, opA, opB, m, n, k, alpha, a, lda, b, ldb, beta, c, ldc) => {
      integers[0] = opA;
      integers[2] = opB;
      integers[4] = m;
      integers[6] = n;
      integers[8] = k;
      integers[10] = lda;
      integers[12] = ldb;
      integers[14] = ldc;
      const scalars = entryBytes === 4 ? singles : doubles;
      scalars[0] = alpha;
      scalars[scalars.length / 2] = beta;
      const routine = entryBytes === 4 ? single : entryBytes === 8 ? double : complex;
      // WebAssembly hands over its addresses as signed numbers. The last two arguments are the lengths of the letters.
      routine(
        at,
        at + 8,
        at + 16,
        at + 24,
        at + 32,
        at + 64,
        base + (a >>> 0),
        at + 40,
        base + (b >>> 0),
        at + 48,
        at + 80,
        base + (c >>> 0),
        at + 56,
        1,
        1,
      );
    };
  };
}

/** Whether C = A Bᵀ − 2 C comes out exactly, in each type, for matrices of small whole numbers. */
function multipliesRightly(gemmOn: Blas["gemmOn"]): boolean {
  const m = 37;
  const n = 21;
  const k = 19;
  const ld = 40;
  return [4, 8, 16].every((entryBytes) => {
    const width = entryBytes === 16 ? 2 : 1;
    const length = width * ld * ld;
    const numbers = new (entryBytes === 4 ? Float32Array : Float64Array)(3 * length);
    for (let at = 0; at < numbers.length; at += width) numbers[at] = ((at * at) % 13) - 6;
    const expected = numbers.slice();
    for (let j = 0; j < n; j++) {
      for (let i = 0; i < m; i++) {
        const place = 2 * length + width * (j * ld + i);
        expected[place] *= -2;
        for (let p = 0; p < k; p++)
          expected[place] += numbers[width * (p * ld + i)] * numbers[length + width * (p * ld + j)];
      }
    }
    const bytes = entryBytes * ld * ld;
    gemmOn(numbers.buffer)(
      entryBytes,
      "N".charCodeAt(0),
      "T".charCodeAt(0),
      m,
      n,
      k,
      1,
      0,
      ld,
      bytes,
      ld,
      -2,
      2 * bytes,
      ld,
    );
    return expected.every((value, at) => value === numbers[at]);
  });
}

function identify(library: Library, path: string): Pick<Blas, "name" | "setThreads"> {
  const get = find(library, "openblas_get_num_threads", "int", []);
  const set = find(library, "openblas_set_num_threads", "void", ["int"]);
  if (get && set) {
    const setThreads = (count: number): number => {
      const before = get();
      set(count);
      return before;
    };
    return { name: "OpenBLAS", setThreads };
  }
  const setLocal = find(library, "MKL_Set_Num_Threads_Local", "int", ["int"]);
  if (setLocal) return { name: "MKL", setThreads: setLocal };
  return { name: path === ACCELERATE ? "Accelerate" : "BLAS", setThreads: (count) => count };
}

/** A library reads its number of threads from the environment when it is loaded or first called, and may start them then. */
function open(path: string, threads: number): Blas {
  const { env } = process;
  const settings = { OPENBLAS_NUM_THREADS: 1, VECLIB_MAXIMUM_THREADS: threads, OMP_NUM_THREADS: threads };
  const before = Object.keys(settings).map((name) => ({ name, value: env[name] }));
  Object.assign(env, settings);
  try {
    const koffi = loadKoffi();
    const library = koffi.load(path);
    const gemmOn = bindGemm(koffi, library);
    if (!multipliesRightly(gemmOn)) throw new Error("it gets a known product wrong");
    return { ...identify(library, path), gemmOn };
  } finally {
    for (const { name, value } of before) {
      if (value === undefined) delete env[name];
      else env[name] = value;
    }
  }
}

/** The library at `path`, or with none given, the first of the usual ones that works. */
export function loadBlas(path: string | undefined, threads: number): Blas | undefined {
  if (path) {
    try {
      return open(path, threads);
    } catch (error) {
      const [cause] = (error as Error).message.split("\n");
      throw new InputError(
        `RITZFEM_BLAS names ${path}, which cannot be used: ${cause}. Give the path of a BLAS library, or 0 for none.`,
      );
    }
  }
  if (addressSpaceLimit() < LEAST_ADDRESS_SPACE) return undefined;
  for (const name of LIBRARIES[process.platform] ?? []) {
    try {
      return open(name, threads);
    } catch {}
  }
  return undefined;
}
