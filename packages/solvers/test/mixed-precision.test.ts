// A factor in single precision must give what one in double precision gives, or make way for it.
import { analyzeSparse, factorize, linearSolver, solveSystem } from "ritzfem/solvers";
import { CsrMatrix } from "ritzfem/storage";
import { afterEach, expect, test, vi } from "vitest";
import { expectClose } from "../../../test/compare.ts";
import { seeded } from "../../../test/reference-matrix.ts";
import { equilibration } from "../src/direct/scaling.ts";
import { factorMixed } from "../src/sparse/mixed-precision.ts";
import { factorFronts } from "../src/sparse/multifrontal.ts";

afterEach(() => vi.unstubAllEnvs());

/** The Laplacian of a ring with random chords, whose last fronts are large. `change` may alter each entry. */
function network(size, ground, { shape = "symmetric", chords = 2, change = (_i, _j, value) => value } = {}) {
  const random = seeded(size);
  const rows = [];
  const columns = [];
  const values = [];
  const put = (i, j, value) => {
    if (shape === "symmetric" && j > i) return;
    rows.push(i);
    columns.push(j);
    values.push(change(i, j, value));
  };
  for (let i = 0; i < size; i++) {
    put(i, i, ground(i));
    for (let link = 0; link <= chords; link++) {
      const j = (i + 1 + (link === 0 ? 0 : random.below(size - 1))) % size;
      const weight = 0.5 + random();
      put(i, i, weight);
      put(j, j, weight);
      put(i, j, -weight);
      put(j, i, -weight);
    }
  }
  return CsrMatrix.fromTriplets(size, size, rows, columns, values, { shape });
}

const vectorFor = (A, seed = 1) => Float64Array.from({ length: A.rowCount }, seeded(seed));
const problemOf = (rows, mode) => ({ rows, mode, hermitian: false, scales: equilibration(rows) });
const mixed = (rows, mode) => factorMixed(problemOf(rows, mode), analyzeSparse(rows), { solves: 1, served: 0 }, 9);

/** The largest of |b − A x| / (|A| |x| + |b|) over the rows. */
function backwardError(A, x, b) {
  const residual = A.multiply(x, b.slice(), { alpha: -1, beta: 1 });
  const absolute = A.copy();
  absolute.values.set(A.values.map(Math.abs));
  const terms = absolute.multiply(x.map(Math.abs), b.map(Math.abs), { beta: 1 });
  return residual.reduce((most, miss, i) => Math.max(most, Math.abs(miss) / terms[i]), 0);
}

const unit = (i) => 10 ** (60 * Math.sin(i));
const KINDS = {
  definite: ["cholesky", (size) => network(size, () => 0.01)],
  "in wild units": ["cholesky", (size) => network(size, () => 0.01, { change: (i, j, a) => a * unit(i) * unit(j) })],
  penalised: ["cholesky", (size) => network(size, (i) => (i % 50 === 0 ? 1e40 : 0))],
  "with a zero diagonal": [
    "ldlt",
    (size) => network(size, () => 1, { change: (i, j, a) => (i === j && i % 3 === 0 ? 0 : a) }),
  ],
  unsymmetric: [
    "lu",
    (size) =>
      network(size, () => 1, { shape: "general", change: (i, j, a) => (i === j ? a * (i % 3) : i < j ? 2 * a : a) }),
  ],
};

test.each(Object.keys(KINDS))("a matrix that is %s is solved to rounding in single precision", (kind) => {
  const [mode, make] = KINDS[kind];
  for (const size of [7, 102, 901]) {
    const A = make(size);
    const factored = mixed(A, mode);
    for (const scale of [1, 1e-200, 1e150]) {
      for (const transpose of [false, true]) {
        const operator = transpose ? A.transposed() : A;
        const x = vectorFor(A).map((value, i) => (scale * (1 + value)) / (kind === "in wild units" ? unit(i) : 1));
        const b = operator.multiply(x);
        const found = b.slice();
        factored.solve(found, 1, transpose);
        expect(backwardError(operator, found, b)).toBeLessThan(1e-15);
      }
    }
    expect(factored.precision).toBe("float32");
    const exact = factorFronts(problemOf(A, mode), analyzeSparse(A)).pivots();
    expect(Math.sign(factored.pivots().re)).toBe(Math.sign(exact.re));
    if (mode !== "lu") expect(factored.pivots().negative).toBe(exact.negative);
  }
});

test.each(["cholesky", "ldlt", "lu"])("an ill-conditioned matrix gets the bits of double precision by %s", (mode) => {
  // The pivots of the long ring do not show how small its least eigenvalue is.
  const chain = (i, j, value) => (i === j ? value * (1 + 1e-13) : value);
  const shape = mode === "lu" ? "general" : "symmetric";
  for (const A of [
    network(900, () => 1e-13, { shape }),
    network(30_000, () => 0, { shape, chords: 0, change: chain }),
  ]) {
    const factored = mixed(A, mode);
    expect(factored.precision).toBe("float64");
    const found = vectorFor(A);
    const expected = vectorFor(A);
    factored.solve(found, 1, false);
    factorFronts(problemOf(A, mode), analyzeSparse(A)).solve(expected, 1, false);
    expectClose(found, expected, 0);
  }
});

const large = network(6500, () => 0.01);

test.each(["0", "1"])(
  "with RITZFEM_BLAS=%s, a large solve is in single precision, on one thread and three",
  (setting) => {
    vi.stubEnv("RITZFEM_BLAS", setting);
    const x = vectorFor(large);
    const b = large.multiply(x);
    for (const threads of [1, 3]) {
      const result = solveSystem(large, b, { method: "direct", threads });
      expect(result.precision).toBe("float32");
      expect(backwardError(large, result.x, b)).toBeLessThan(1e-15);
      expectClose(solveSystem(large, b, { method: "direct", threads }).x, result.x, 0);
    }
  },
);

test("a large singular matrix is refused as by `factorize`, even with a balanced load", () => {
  const A = network(6500, () => 0, { change: (_i, _j, value) => Math.sign(value) });
  const b = A.multiply(vectorFor(A));
  const outcome = (solve) => {
    try {
      return solve();
    } catch ({ reason, index }) {
      return { reason, index };
    }
  };
  expect(outcome(() => solveSystem(A, b, { method: "direct" }).x)).toEqual(outcome(() => factorize(A).solve(b)));
});

test("many solves get double precision, at once if they are announced, and a resumed solver turns at the same one", () => {
  const b = vectorFor(large);
  for (const solves of [undefined, 100])
    expect(linearSolver(large, { method: "direct", solves }).solve(b).precision).toBe("float64");
  const solver = linearSolver(large, { method: "direct", solves: 1 });
  solver.solve(b);
  const resumed = linearSolver(large, { method: "direct", solves: 1 });
  resumed.startFrom(solver.fallbacks());
  const precisions = Array.from({ length: 14 }, () => {
    const { x, precision } = solver.solve(b);
    expectClose(resumed.solve(b).x, x, 0);
    return precision;
  });
  expect([precisions[0], precisions.at(-1)]).toEqual(["float32", "float64"]);
});
