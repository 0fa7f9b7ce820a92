import { CsrMatrix } from "@ritzfem/storage";
import { expect, test } from "vitest";
import { patienceFor } from "../src/eigen/costs.ts";
import { jacobi, lobpcg, lowestModes, ssor } from "../src/index.ts";

/** The seven-point Laplacian on a cube of n³ points, held or free, with its eigenvalues from theory. */
function laplacian(n, { free = false, unit = 1, less = 0 } = {}) {
  const rows = [];
  const columns = [];
  const values = [];
  const add = (i, j, value) => {
    rows.push(i);
    columns.push(j);
    values.push(unit * value);
  };
  for (let i = 0; i < n ** 3; i++) {
    add(i, i, -less);
    for (const step of [1, n, n * n]) {
      for (const way of [-1, 1]) {
        const place = (Math.floor(i / step) % n) + way;
        const inside = place >= 0 && place < n;
        if (inside) add(i, i + way * step, -1);
        if (inside || !free) add(i, i, 1);
      }
    }
  }
  const line = Array.from({ length: n }, (_, k) => 2 - 2 * Math.cos(Math.PI * (free ? k / n : (k + 1) / (n + 1))));
  const exact = line.flatMap((a) => line.flatMap((b) => line.map((c) => unit * (a + b + c - less))));
  return { K: CsrMatrix.fromTriplets(n ** 3, n ** 3, rows, columns, values), exact: exact.sort((a, b) => a - b) };
}

function diagonal(values) {
  const rows = [...values.keys()];
  return CsrMatrix.fromTriplets(rows.length, rows.length, rows, rows, values);
}

const identity = (size, unit = 1) => diagonal(Array(size).fill(unit));
const inner = (a, b) => a.reduce((sum, value, at) => sum + value * b[at], 0);

function expectModes({ values, vectors }, M, exact, tolerance = 1e-10) {
  const scale = Math.abs(exact[values.length]);
  for (const [k, value] of values.entries()) expect(Math.abs(value - exact[k]) / scale).toBeLessThan(tolerance);
  for (const [k, x] of vectors.entries()) {
    const weighed = M.multiply(x);
    for (const [j, y] of vectors.entries()) expect(inner(y, weighed)).toBeCloseTo(Number(j === k), 9);
  }
}

test.each([
  { count: 1, free: false, unit: 1 },
  { count: 12, free: false, unit: 1e40 },
  { count: 9, free: true, unit: 1e-40 },
])("LOBPCG finds repeated eigenvalues, and may end among them: %o", ({ count, free, unit }) => {
  const { K, exact } = laplacian(14, { free, unit });
  const M = identity(14 ** 3, 1e-9);
  const modes = lobpcg(K, M, { count });
  expect(modes).toMatchObject({ method: "lobpcg", preconditioner: "amg", inertia: false });
  expect(modes.iterations).toBeLessThan(35);
  expectModes(
    modes,
    M,
    exact.map((value) => 1e9 * value),
  );
});

test("the tolerance bounds the residual of each mode", () => {
  const { K } = laplacian(12);
  const M = identity(12 ** 3);
  const [loose, tight] = [1e-3, 1e-11].map((tolerance) => {
    const { values, vectors, iterations } = lobpcg(K, M, { count: 4, tolerance });
    for (const [k, x] of vectors.entries())
      expect(Math.hypot(...K.multiply(x).map((force, at) => force - values[k] * x[at]))).toBeLessThan(
        tolerance * values[k],
      );
    return iterations;
  });
  expect(2 * loose).toBeLessThan(tight);
  expect(lobpcg(K, M, { count: 4, tolerance: 1e-20 }).residual).toBeLessThan(1e-11);
  expect(() => lobpcg(K, M, { count: 4, maxIterations: 2 })).toThrow(/did not converge: after 2 iterations/);
});

test("LOBPCG takes operators, and any symmetric preconditioner", () => {
  const { K, exact } = laplacian(7);
  const M = identity(343);
  const [stiffness, mass] = [K, M].map((matrix) => ({ size: 343, multiply: (x) => matrix.multiply(x) }));
  const plain = lobpcg(stiffness, mass, { count: 4 });
  const swept = lobpcg(stiffness, M, { count: 4, preconditioner: ssor(K) });
  expect([plain.preconditioner, swept.preconditioner]).toEqual(["none", "custom"]);
  expect(swept.iterations).toBeLessThan(0.6 * plain.iterations);
  const others = [jacobi(K), "ic", "schwarz"].map((preconditioner) => lobpcg(K, mass, { count: 4, preconditioner }));
  for (const modes of [plain, swept, ...others]) expectModes(modes, M, exact);
  expect(() => lobpcg(K, M, { count: 4, preconditioner: ssor(K, { backward: false }) })).toThrow(/symmetric/);
  expect(() => lobpcg(stiffness, M, { count: 4, preconditioner: "amg" })).toThrow(/needs the entries/);
  expect(() => lobpcg(K, identity(5), { count: 4 })).toThrow(/343 rows, and the mass has 5/);
});

test("LOBPCG copes with few masses, and with fewer unknowns than it has vectors", () => {
  const { K } = laplacian(8);
  const M = diagonal(Array.from({ length: 512 }, (_, row) => (row % 100 === 7 ? 1 + row : 0)));
  const { values } = lowestModes(K, M, { count: 6 });
  expectModes(lobpcg(K, M, { count: 5 }), M, values);
  const small = laplacian(2);
  expectModes(lobpcg(small.K, identity(8), { count: 7 }), identity(8), small.exact);
});

test("a large problem is iterated on, and counted on request", () => {
  const { K, exact } = laplacian(28);
  const M = identity(28 ** 3);
  for (const threads of [1, 2]) {
    const modes = lowestModes(K, M, { count: 5, threads });
    expect(modes).toMatchObject({ method: "lobpcg", inertia: false });
    expectModes(modes, M, exact);
    expect(lowestModes(K, M, { count: 5, threads }).values).toEqual(modes.values);
  }
  const small = laplacian(8);
  expect(lowestModes(small.K, identity(512), { count: 4 })).toMatchObject({ method: "lanczos", inertia: true });
  const counted = lowestModes(small.K, identity(512), { count: 6, method: "lobpcg", inertia: true });
  expect(counted).toMatchObject({ method: "lobpcg", inertia: true });
});

test("an iteration that stalls is given up early, and one for very many modes is not begun", () => {
  const { K } = laplacian(28);
  const goesOn = patienceFor(K, 5);
  expect(goesOn([1, 20, 9, 2, 0.7, 0.2], 1e-6)).toBe(true);
  expect(goesOn([1, 500, 600, 1000, 800, 700, 900, 850], 1e-6)).toBe(false);
  expect(patienceFor(K, 200)).toBeUndefined();
});

test("the count by inertia finds out a mode that was missed", () => {
  // The preconditioner never lets the first unknown in.
  const K = diagonal(Array.from({ length: 400 }, (_, row) => 1 + row));
  const M = identity(400);
  const apply = (r) => Float64Array.from(r, (value, row) => (row === 0 ? 0 : value / (1 + row)));
  const options = { count: 2, tolerance: 0.5, preconditioner: { symmetric: true, apply, applyTransposed: apply } };
  expect(lowestModes(K, M, options).values[0]).toBeGreaterThan(1.5);
  expect(() => lowestModes(K, M, { ...options, inertia: true })).toThrow(/has missed/);
});

test("an indefinite problem is refused by LOBPCG, and left to Lanczos's method", () => {
  const { K, exact } = laplacian(25, { less: 0.1 });
  const M = identity(25 ** 3);
  expect(() => lobpcg(K, M, { count: 2 })).toThrow(/definite|negative/);
  const modes = lowestModes(K, M, { count: 2 });
  expect(modes.method).toBe("lanczos");
  expectModes(modes, M, exact);
});

test("options that do not go together are refused", () => {
  const M = identity(8);
  const { K } = laplacian(2);
  expect(() => lowestModes(K, M, { count: 1, above: 1, method: "lobpcg" })).toThrow(/"above", or "method"/);
  expect(() => lowestModes(K, M, { count: 1, above: 1, blockSize: 2 })).toThrow(/"above", or "blockSize"/);
  expect(() => lowestModes(K, M, { count: 1, method: "lanczos", preconditioner: "amg" })).toThrow(/no preconditioner/);
  expect(() => lowestModes(K, M, { count: 1, method: "cg" })).toThrow(/lobpcg/);
});

test("a large pencil with massless rows gives up its factor for the count, and still finds every copy of an eigenvalue", () => {
  // Three like chains of springs with fixed ends, in which every second node has no mass.
  const masses = 9000;
  const length = 2 * masses + 1;
  const rows = Array.from({ length: 3 * length }, (_, row) => row);
  const linked = rows.filter((row) => row % length > 0);
  const stiffness = CsrMatrix.fromTriplets(
    rows.length,
    rows.length,
    [...rows, ...linked, ...linked.map((row) => row - 1)],
    [...rows, ...linked.map((row) => row - 1), ...linked],
    [...rows.map(() => 2), ...linked.map(() => -1), ...linked.map(() => -1)],
  );
  const mass = CsrMatrix.fromTriplets(
    rows.length,
    rows.length,
    rows,
    rows,
    rows.map((row) => (row % length) % 2),
  );
  const { values, vectors, inertia } = lowestModes(stiffness, mass, { count: 7, method: "lanczos" });
  expect(inertia).toBe(true);
  for (const [at, value] of values.entries()) {
    expect(value / (2 * Math.sin((Math.PI * (1 + Math.floor(at / 3))) / (2 * masses + 2)) ** 2)).toBeCloseTo(1, 7);
    const inertial = mass.multiply(vectors[at]);
    const worst = stiffness
      .multiply(vectors[at])
      .reduce((most, force, row) => Math.max(most, Math.abs(force - value * inertial[row])), 0);
    expect(worst).toBeLessThan(1e-14);
  }
});
