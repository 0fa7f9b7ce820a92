// The system's BLAS must give what our own kernels give.
import { cholesky, factorize, ldlt, lu, qr, solveSystem } from "ritzfem/solvers";
import { convert, DenseMatrix, multiplyMatrices } from "ritzfem/storage";
import { afterEach, expect, test, vi } from "vitest";
import { expectClose } from "../../../test/compare.ts";
import { seeded } from "../../../test/reference-matrix.ts";
import { needBlas } from "../../../test/references.ts";

afterEach(() => vi.unstubAllEnvs());

/** A random matrix, with a real diagonal. */
function dense(size, entryType, shape = "general", diagonal = 0) {
  const A = new DenseMatrix({ size, entryType, shape, ...(shape !== "general" && { triangle: "lower" }) });
  const random = seeded(size);
  for (let at = 0; at < A.values.length; at++) A.values[at] = random() - 0.5;
  for (let i = 0; i < size; i++) A.set(i, i, diagonal);
  return A;
}

const vectorFor = (A) => Float64Array.from({ length: A.rowCount * (A.entryType === "complex" ? 2 : 1) }, seeded(1));

// Each size is just past a billion operations.
test.for([
  ["lu", "float64", "general", 1151, lu],
  ["lu", "complex", "general", 727, lu],
  ["qr", "float64", "general", 913, qr],
  ["qr", "complex", "general", 577, qr],
  ["cholesky", "float64", "symmetric", 1447, cholesky],
  ["cholesky", "complex", "hermitian", 913, cholesky],
  ["ldlt", "float64", "symmetric", 1447, ldlt],
  ["ldlt", "complex", "symmetric", 913, ldlt],
  ["ldlt", "complex", "hermitian", 913, ldlt],
])(
  "dense %s of a %s %s matrix by the BLAS gives back a known solution",
  ([kind, type, shape, size, factor], context) => {
    needBlas(context);
    const A = dense(size, type, shape, kind === "cholesky" ? 40 : 0);
    const x = vectorFor(A);
    const factored = factor(A);
    expect(factored.backend).not.toBe("WebAssembly");
    expectClose(factored.solve(A.multiply(x)), x, 1e-9);
  },
);

test.for([
  ["float64", 801],
  ["complex", 503],
])("a %s product by the BLAS is ours to rounding", ([type, size], context) => {
  needBlas(context);
  const A = dense(size, type);
  const theirs = multiplyMatrices(A, A).values;
  vi.stubEnv("RITZFEM_BLAS", "0");
  const ours = multiplyMatrices(A, A).values;
  const difference = ours.reduce((most, value, at) => Math.max(most, Math.abs(value - theirs[at])), 0);
  expect(difference).toBeLessThan(1e-12);
});

test("a Cholesky factor in place leaves the other triangle alone", (context) => {
  needBlas(context);
  const A = dense(1447, "float64", "symmetric", 40);
  const { values } = A;
  const above = () => Array.from({ length: 1446 }, (_, i) => values[1447 * (i + 1) + i]);
  const before = above();
  cholesky(A, { inPlace: true });
  expect(above()).toEqual(before);
});

test("a solve names its back end, small work keeps ours, and RITZFEM_BLAS turns the BLAS off or names it", (context) => {
  needBlas(context);
  const A = convert(dense(1151, "float64"), "csr");
  const b = vectorFor(A);
  const theirs = solveSystem(A, b);
  expect(theirs.backend).not.toBe("WebAssembly");
  expect(factorize(dense(300, "float64")).backend).toBe("WebAssembly");
  vi.stubEnv("RITZFEM_BLAS", "0");
  const ours = solveSystem(A, b);
  expect(ours.backend).toBe("WebAssembly");
  expectClose(theirs.x, ours.x, 1e-10);
  vi.stubEnv("RITZFEM_BLAS", "/no/such/library.so");
  expect(() => solveSystem(A, b)).toThrow(/RITZFEM_BLAS names \/no\/such\/library.so, which cannot be used/);
});
