// What the solvers are told of the unknowns, by options or by the data that a matrix carries. No mesh is needed.
import { CsrMatrix } from "@ritzfem/storage";
import { expect, test } from "vitest";
import { amg, conjugateGradient, factorize, linearSolver, solve, solveSystem } from "../src/index.ts";
import { RigidMotions } from "../src/rigid-motions.ts";

/** A plane truss of triangles on a grid, whose first `fixed` columns of nodes are on springs. */
function truss(across, up, fixed = 1) {
  const count = across * up;
  const coordinates = Float64Array.from({ length: 2 * count }, (_, at) =>
    at % 2 ? (at >> 1) % up : Math.floor((at >> 1) / up),
  );
  const rows = [];
  const columns = [];
  const values = [];
  const put = (row, column, value) => rows.push(row) + columns.push(column) + values.push(value);
  for (let a = 0; a < count; a++) {
    for (const step of [
      [1, 0],
      [0, 1],
      [1, 1],
    ]) {
      if (coordinates[2 * a] + step[0] >= across || coordinates[2 * a + 1] + step[1] >= up) continue;
      const b = a + step[0] * up + step[1];
      const dofs = [2 * a, 2 * a + 1, 2 * b, 2 * b + 1];
      const stretch = [-step[0], -step[1], ...step];
      for (let i = 0; i < 4; i++) for (let j = 0; j < 4; j++) put(dofs[i], dofs[j], stretch[i] * stretch[j]);
    }
  }
  for (let row = 0; row < 2 * up * fixed; row++) put(row, row, 10);
  const matrix = CsrMatrix.fromTriplets(2 * count, 2 * count, rows, columns, values);
  const field = { name: "u", components: 2, firstDof: Int32Array.from({ length: count }, (_, node) => 2 * node) };
  const all = Int32Array.from(field.firstDof.keys());
  const hints = {
    nodes: { meshName: "the truss", free: [], axes: 2, coordinates, numbers: all.map((node) => node + 1) },
    fields: [field],
    geometry: { blockSize: 2, coordinates },
    nullCandidates: [{ field, parts: [all], surroundings: [all] }],
  };
  return { matrix, coordinates, hints, load: new Float64Array(2 * count).fill(1) };
}

test("rigid motions keep every distance, to first order, and are independent", () => {
  for (const axes of [2, 3]) {
    const coordinates = Float64Array.from({ length: 5 * axes }, (_, at) => 7 + Math.sin(at * at));
    const firstDof = Int32Array.from([3, 0, 4, 1, 2], (place) => place * axes);
    const motions = new RigidMotions({ components: axes, axes, coordinates, firstDof });
    const vectors = Array.from({ length: motions.count }, (_, k) => motions.write(k, new Float64Array(5 * axes)));
    expect(motions.count).toBe(axes === 2 ? 3 : 6);
    for (const u of vectors) {
      for (let a = 1; a < 5; a++) {
        let stretch = 0;
        for (let k = 0; k < axes; k++)
          stretch +=
            (u[firstDof[a] + k] - u[firstDof[a - 1] + k]) *
            (coordinates[a * axes + k] - coordinates[(a - 1) * axes + k]);
        expect(stretch).toBeCloseTo(0, 13);
      }
    }
    const pairs = vectors.flatMap((_, i) => vectors.map((_, j) => [i, j]));
    const products = pairs.map(([i, j]) => vectors[i].reduce((sum, value, at) => sum + value * vectors[j][at], 0));
    const gram = CsrMatrix.fromTriplets(
      motions.count,
      motions.count,
      pairs.map(([i]) => i),
      pairs.map(([, j]) => j),
      products,
    );
    expect(factorize(gram).condition()).toBeLessThan(1e3);
  }
});

test("the options of multigrid go through every solver, and a matrix's own hints are their defaults", () => {
  const { matrix, coordinates, hints, load } = truss(200, 10);
  const told = { blockSize: 2, coordinates };
  const { iterations } = conjugateGradient(matrix, load, { preconditioner: amg(matrix, told) });
  expect(solveSystem(matrix, load, told)).toMatchObject({ method: "cg", preconditioner: "amg", iterations });
  expect(conjugateGradient(matrix, load, told).iterations).toBe(iterations);
  expect(solveSystem(matrix, load, { blockSize: 2 }).iterations).toBeGreaterThan(1.5 * iterations);
  matrix.hints = structuredClone(hints);
  expect(solveSystem(matrix, load, { preconditioner: "amg" }).iterations).toBe(iterations);
  for (const other of [{ method: "direct" }, { preconditioner: "ssor" }])
    expect(() => linearSolver(matrix, { ...told, ...other })).toThrow(/blockSize is only for the preconditioner "amg"/);
});

test("a free motion and a singular row are named from plain data", () => {
  const { matrix, hints, load } = truss(4, 3, 0);
  matrix.hints = structuredClone(hints);
  for (const row of [2, 3]) matrix.add(row, row, 1);
  expect(() => solve(matrix, load)).toThrow("The model is not held: it can rotate about (0, 1).");
  expect(() => factorize(matrix)).toThrow("it can rotate about (0, 1).");
  matrix.add(0, 0, 1);
  matrix.forEachEntry((i, j) => (i === 9 || j === 9) && matrix.set(i, j, 0));
  expect(() => solve(matrix, load)).toThrow("at row 9, u[1] of node 5 at (1, 1).");
});
