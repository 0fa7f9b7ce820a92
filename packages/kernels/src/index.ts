export { type Allocator, Arena, type KernelArray, MOST_BYTES } from "./arena.ts";
export type { Kernels } from "./binary.generated.ts";
export { backendFor, withBlas } from "./blas.ts";
export type { Backend } from "./blas-library.ts";
export { createArena, describeBytes, orTooLarge, reserve, withWorkspace } from "./memory.ts";
export { type Koffi, loadKoffi } from "./native.ts";
export { joinRanges, type Range } from "./ranges.ts";
export { type AddressOf, chunks, type Operands, runKernels, shares } from "./run.ts";
export { setThreadCount, threadCount, withThreads } from "./threads.ts";
