// Lends the system's BLAS to the dense kernels, for work that is large enough to repay loading it.
import type { Kernels } from "./binary.generated.ts";
import { type Backend, type Blas, type Gemm, loadBlas } from "./blas-library.ts";
import { builtin } from "./native.ts";
import { threadCount } from "./threads.ts";

/** Our kernels do this many operations in about the time that it takes to load a library. */
const LEAST_FLOPS = 1e9;

/** What each value of `RITZFEM_BLAS` has led to. */
const libraries = new Map<string, Blas | undefined>();
let lent: Gemm | undefined;

/** What the kernels import. They call it only inside `withBlas`. */
export const gemm: Gemm = (...operands) => (lent as Gemm)(...operands);

/** The choice depends on the work alone, and not on what is loaded already, so that the same input gives the same bits. */
function blasFor(flops: number): Blas | undefined {
  if (flops < LEAST_FLOPS || !builtin("node:module")) return undefined;
  const setting = process.env.RITZFEM_BLAS ?? "";
  if (setting === "0") return undefined;
  if (!libraries.has(setting)) libraries.set(setting, loadBlas(setting === "1" ? undefined : setting, threadCount()));
  return libraries.get(setting);
}

/** What does dense work of so many operations. */
export function backendFor(flops: number): Backend {
  return blasFor(flops)?.name ?? "WebAssembly";
}

/** Runs `body`, in which the arena's kernels use the back end for so many operations. */
export function withBlas<T>(
  arena: { readonly kernels: Kernels; bytes(length: number): Uint8Array },
  flops: number,
  body: () => T,
): T {
  const blas = blasFor(flops);
  if (!blas) return body();
  lent = blas.gemmOn(arena.bytes(0).buffer);
  // PETSc may be using the same library, and gets its own number of threads back.
  const threads = blas.setThreads(threadCount());
  arena.kernels.useBlas(true);
  try {
    return body();
  } finally {
    arena.kernels.useBlas(false);
    blas.setThreads(threads);
    lent = undefined;
  }
}
