// The dense product, LU and Cholesky on one thread, beside OpenBLAS through SciPy, mathjs and ml-matrix.
//
//   npx tsx bench/dense.ts [SIZE]        needs: apt-get install python3-scipy libopenblas0-pthread
import * as mathjs from "mathjs";
import * as ml from "ml-matrix";
import { cholesky, DenseMatrix, lu, multiplyMatrices, setThreadCount } from "ritzfem";
import { printTable, python, seconds } from "./report.ts";

setThreadCount(1);
const size = Number(process.argv[2] ?? 2000);
const PEER = `
import json, sys, time, numpy, scipy.linalg as la
n = int(sys.argv[1]); a = numpy.asfortranarray(numpy.random.rand(n, n)); s = numpy.asfortranarray(a + a.T + 2 * n * numpy.eye(n))
def best(work):
    times = []
    for _ in range(5): start = time.perf_counter(); work(); times.append(time.perf_counter() - start)
    return min(times)
print(json.dumps([best(lambda: a @ s), best(lambda: la.lu_factor(a)), best(lambda: la.cholesky(s, lower=True))]))`;

const rows = Array.from({ length: size }, () => Array.from({ length: size }, Math.random));
const definiteRows = rows.map((row, i) => row.map((value, j) => value + rows[j][i] + (i === j ? 2 * size : 0)));
const general = DenseMatrix.fromRows(rows);
const definite = DenseMatrix.fromRows(definiteRows);
const symmetric = new DenseMatrix({ size, shape: "symmetric", triangle: "lower" });
symmetric.values.set(definite.values);
const ours = [() => multiplyMatrices(general, definite), () => lu(general), () => cholesky(symmetric)].map((work) =>
  seconds(5, work),
);
const native: number[] = JSON.parse(python("-c", PEER, String(size)));
const names = ["Product", "LU", "Cholesky"];
printTable(
  ["Work", "ritzfem (s)", "OpenBLAS (s)"],
  names.map((name, at) => [name, ours[at], native[at]]),
);

if (!process.env.NATIVE_ONLY) {
  const a = new ml.Matrix(rows);
  const s = new ml.Matrix(definiteRows);
  const fromMl = [() => a.mmul(s), () => new ml.LuDecomposition(a), () => new ml.CholeskyDecomposition(s)].map((work) =>
    seconds(1, work),
  );
  // mathjs is timed at a quarter of the size and scaled by the cube, which flatters it. It has no Cholesky.
  const corner = rows.slice(0, size / 4).map((row) => row.slice(0, size / 4));
  const fromMathjs = [() => mathjs.multiply(corner, corner), () => mathjs.lup(corner)].map(
    (work) => 64 * seconds(2, work),
  );
  const faster = names.map((_, at) => Math.min(fromMl[at], fromMathjs[at] ?? Number.POSITIVE_INFINITY));
  printTable(
    ["Work", "Peer", "ritzfem (s)", "Peer (s)"],
    names.map((name, at) => [name, faster[at] === fromMl[at] ? "ml-matrix" : "mathjs", ours[at], faster[at]]),
  );
}
