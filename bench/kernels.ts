// Each hot kernel on one thread, beside what bounds it: a WebAssembly loop that only reads memory, or only multiplies and adds.
//
//   npx tsx bench/kernels.ts
import asc from "assemblyscript/asc";
import {
  amg,
  analyzeSparse,
  assembleMatrix,
  box,
  type CsrMatrix,
  DenseMatrix,
  factorize,
  form,
  multiplyMatrices,
  Space,
  setThreadCount,
  ssor,
} from "ritzfem";
import { printTable, seconds } from "./report.ts";

const STREAMED_BYTES = 2 ** 29;
const STEPS = 1e8;
const lanes = (count: number, line: (k: number) => string): string =>
  Array.from({ length: count }, (_, k) => line(k)).join(" ");
const BOUNDS = `
export function read(): f64 {
  ${lanes(4, (k) => `let s${k} = f64x2.splat(0);`)}
  for (let at = 0; at < ${STREAMED_BYTES / 4}; at += 16) {
    ${lanes(4, (k) => `s${k} = f64x2.add(s${k}, v128.load(at, ${(k * STREAMED_BYTES) / 4}));`)}
  }
  return ${lanes(4, (k) => `f64x2.extract_lane(s${k}, 0) +`)} 0;
}
export function compute(seed: f64): f64 {
  const by = f64x2.splat(seed);
  ${lanes(14, (k) => `let s${k} = f64x2.splat(seed + ${k});`)}
  for (let step = 0; step < ${STEPS}; step += 8) {
    ${lanes(112, (k) => `s${k % 14} = f64x2.${k % 2 ? "add" : "mul"}(s${k % 14}, by);`)}
  }
  return ${lanes(14, (k) => `f64x2.extract_lane(s${k}, 0) +`)} 0;
}`;

// The optimising compiler takes over only between calls, so each bound is called several times.
const { binary } = await asc.compileString(BOUNDS, { enable: ["simd"], optimizeLevel: 3, runtime: "stub" });
const bounds = new WebAssembly.Instance(new WebAssembly.Module(binary as Uint8Array<ArrayBuffer>)).exports as {
  memory: WebAssembly.Memory;
  read(): number;
  compute(seed: number): number;
};
bounds.memory.grow(STREAMED_BYTES / 65536);
new Float64Array(bounds.memory.buffer).fill(1);
const bandwidth = STREAMED_BYTES / seconds(5, bounds.read) / 1e9;
const peak = (28 * STEPS) / seconds(5, () => bounds.compute(1)) / 1e9;

setThreadCount(1);
const diffusion = (cells: number): CsrMatrix => {
  const space = new Space(box({ size: [1, 1, 1], cells: [cells, cells, cells], shape: "tetrahedron" }));
  return assembleMatrix(space, form`(dot(grad(u), grad(v)) + u * v) * dx`) as CsrMatrix;
};
const large = diffusion(110);
const small = diffusion(44);
const x = new Float64Array(large.rowCount).fill(1);
const y = new Float64Array(large.rowCount);
/** One pass over the stored entries and their columns, and over two vectors. */
const passBytes = 12 * large.storedCount + 20 * large.rowCount;
const sweeps = ssor(large);
const cycle = amg(large);
const analysis = analyzeSparse(small);
const factor = factorize(small, { kind: "cholesky", analysis });
const dense = new DenseMatrix({ size: 2000 });
dense.values.fill(0.5);

const rate = (amount: number, work: () => unknown): number => amount / seconds(5, work) / 1e9;
const product = rate(passBytes, () => large.multiply(x, y));
printTable(
  ["Kernel", "Unit", "Reached", "Bound"],
  [
    ["Sparse product", "GB/s", product, bandwidth],
    ["SSOR, two sweeps", "GB/s", rate(2 * passBytes, () => sweeps.apply(x, y)), bandwidth],
    [
      "Solve with a sparse factor",
      "GB/s",
      rate(16 * analysis.factorEntries, () => factor.solve(x.subarray(0, small.rowCount))),
      bandwidth,
    ],
    ["Sparse Cholesky", "GFlop/s", rate(analysis.flops, () => factorize(small, { kind: "cholesky", analysis })), peak],
    ["Dense product", "GFlop/s", rate(2 * 2000 ** 3, () => multiplyMatrices(dense, dense)), peak],
  ],
);
console.log(
  `A multigrid cycle takes ${(product / rate(passBytes, () => cycle.apply(x, y))).toFixed(1)} sparse products' time.`,
);
