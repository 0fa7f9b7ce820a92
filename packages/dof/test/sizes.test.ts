// A problem past the limits is refused before it is built, and one within them is not.

import { censusOf } from "@ritzfem/mesh/internal";
import { triangulateChecked } from "@ritzfem/meshing/internal";
import { box, extrude, interval, rectangle, refine, Space, solveHeat, solveProblem, triangulate } from "ritzfem";
import { expect, test } from "vitest";
import { estimateSize, requireRoom } from "../src/size.ts";

const cube = (n, shape?) => box({ size: [1, 1, 1], cells: [n, n, n], shape });
const square = (n, shape?) => rectangle({ size: [1, 1], cells: [n, n], shape });
const field = (family, order, components = 1) => ({ family, order, components });

// On grids the true counts are polynomials in n, and the estimate is their leading term, found here by differences.
test.each([
  ["lines", (n) => interval({ size: 1, cells: n }), [field("lagrange", 3)]],
  ["triangles", (n) => square(n, "triangle"), [field("lagrange", 2, 2), field("lagrange", 1)]],
  ["triangles", (n) => square(n, "triangle"), [field("mini", 1, 2), field("crouzeix-raviart", 1)]],
  ["quadrilaterals", square, [field("raviart-thomas", 1), field("discontinuous", 1)]],
  ["quadrilaterals", square, [{ ...field("discontinuous", 2), acrossSides: true }]],
  ["hexahedra", cube, [field("lagrange", 4)]],
  ["hexahedra", cube, [field("nedelec", 1), field("lagrange", 1, 3)]],
  ["wedges", (n) => extrude(square(n, "triangle"), { by: 1, layers: n }), [field("lagrange", 2)]],
  ["tetrahedra", (n) => cube(n, "tetrahedron"), [field("lagrange", 1, 3)], 0.88],
  ["tetrahedra", (n) => cube(n, "tetrahedron"), [field("lagrange", 3)], 0.98],
])("the estimate of unknowns and entries is right on %s (%#)", (_, make, fields, least = 1) => {
  const { dimension } = make(1);
  let counts = [1, 2, 3, 4].slice(0, dimension + 1).map((n) => {
    const space = new Space(make(n), {
      fields: Object.fromEntries(fields.map(({ acrossSides: _, ...each }, at) => [`f${at}`, each])),
    });
    return [space.dofCount, (space.pattern(undefined, fields[0]).columns.length + space.dofCount) / 2];
  });
  for (let k = 1; k <= dimension; k++)
    counts = counts.slice(1).map((row, at) => row.map((count, column) => (count - counts[at][column]) / k));
  const { unknowns, entries } = estimateSize(censusOf(make(1)), fields, false);
  for (const ratio of [unknowns / counts[0][0], entries / counts[0][1]]) {
    expect(ratio).toBeGreaterThan(least - 1e-9);
    expect(ratio).toBeLessThan(1 + 1e-9);
  }
});

test("the largest problems of the manual are let through", () => {
  const on = (cells, each) => () => requireRoom(new Map([["tetrahedron", cells]]), [each], false);
  expect(on(6 * 10e6, field("lagrange", 1))).not.toThrow();
  expect(on((6 * 6.3e6) / 24, field("lagrange", 2, 3))).not.toThrow();
  expect(on((6 * 9e6) / 24, field("lagrange", 2, 3))).toThrow("too large");
});

const SQUARE = "outline: [[0, 0], [1, 0], [1, 1], [0, 1]]";
const bricks = (n) => `box: { size: [1, 1, 1], cells: [${n}, ${n}, ${n}] }`;

// Building any of these would outlast the test.
test.each([
  ["heat", 4, bricks(100), /1 million cells of order 4 give some 64 million unknowns.* 6.9 billion entries.* 4 GiB/],
  ["elasticity", 1, bricks(400), /190 million unknowns/],
  ["navier-stokes", 2, `${bricks(4)}, steps: [{ refine: 6 }]`, /17 million cells of order 2/],
  ["heat", 1, `${bricks(4)}, steps: [{ refine: 6 }, { refine: 1 }]`, /problem:3.* 1.3e\+8 cells/],
  ["heat", 2, `merge: [{ ${bricks(4)} }], steps: [{ refine: 6 }]`, /too large/],
  ["heat", 1, `triangulate: { ${SQUARE}, size: 1e-6 }`, /2.3e\+12 cells/],
  ["heat", 1, `triangulate: { ${SQUARE}, size: 1e-5 * (1 + x) }`, /1.1e\+10 cells/],
  ["heat", 4, `triangulate: { ${SQUARE}, size: 4e-4 }`, /14 million cells of order 4/],
  ["heat", 1, `triangulate: { ${SQUARE}, size: 4e-4 }, steps: [{ extrude: { by: 1, layers: 2 } }]`, /2.9e\+7 cells/],
  ["heat", 3, `triangulate: { ${SQUARE}, size: 0.01 }, steps: [{ revolve: { layers: 720 } }]`, /too large/],
  ["heat", 1, `triangulate: { ${SQUARE}, name: a }, steps: [{ refine: { on: a, times: 12 } }]`, /the limit is/],
])("%s of order %i on %s is refused at once", async (physics, order, mesh, message) => {
  const materials = { heat: "conductivity: 1", elasticity: "young: 1, poisson: 0" }[physics] ?? "viscosity: 1";
  const text = `physics: ${physics}\norder: ${order}\nmesh: { ${mesh} }\nmaterials: [{ ${materials} }]`;
  await expect(solveProblem(text)).rejects.toThrow(message);
});

test("a program's model, space and local refinement are refused at once too", () => {
  const mesh = cube(70);
  expect(() => solveHeat({ mesh, order: 3, materials: [{ conductivity: 1 }] })).toThrow("too large");
  expect(() => new Space(mesh, { order: 4 })).toThrow("too large");
  expect(() => new Space(mesh, { family: "discontinuous", order: 3 })).toThrow("too large");
  expect(() => refine(square(2, "triangle"), { on: (x) => x < 0.6, times: 20 })).toThrow("the limit is");
  expect(() => refine(square(2, "triangle"), { on: "xmin", times: 30 })).toThrow("the limit is");
});

test("triangles are counted by region, without holes, and a size may nearly vanish at a point", () => {
  const disc = (radius) => ({ circle: [0, 0], radius });
  for (const [options, least] of [
    [{ outline: disc(1), holes: [disc(0.8)], size: 0.02 }, 0.8],
    [{ outline: disc(1), size: 0.02, regions: [{ outline: disc(0.8), size: 0.1 }] }, 0.7],
    [{ outline: disc(1), size: 0.04, shape: "quadrilateral" }, 0.7],
    [{ outline: disc(1), size: (x, y) => 1e-6 + 0.2 * Math.hypot(x, y) }, 0.1],
  ]) {
    let estimate = 0;
    triangulateChecked(options, (census) => {
      [estimate] = census.values();
    });
    const ratio = estimate / triangulate(options).cellCount;
    expect(ratio).toBeGreaterThan(least);
    expect(ratio).toBeLessThan(1.03);
  }
});
