import { box, rectangle } from "@ritzfem/meshing";
import fc from "fast-check";
import { expect, test } from "vitest";
import { bentCube, CELL_TYPES } from "../../../test/cells.ts";
import { expectClose } from "../../../test/compare.ts";
import { blockOf, cellsAtPoint, locatePoint, nodalBasis } from "../src/internal.ts";
import { Mesh } from "../src/mesh.ts";

function positionOf(mesh, { cell, reference }) {
  const { nodeCount, evaluate } = nodalBasis(blockOf(mesh, cell).type);
  const values = new Float64Array(nodeCount);
  evaluate(reference, values);
  const axes = mesh.coordinateDimension;
  return Array.from({ length: axes }, (_, axis) =>
    mesh.cellNodes(cell).reduce((sum, node, k) => sum + values[k] * mesh.coordinates[node * axes + axis], 0),
  );
}

function warped({ coordinates, coordinateDimension: axes, blocks: [{ type, nodes }] }, warp) {
  const rows = Array.from({ length: coordinates.length / axes }, (_, node) =>
    warp(...coordinates.subarray(node * axes, (node + 1) * axes)),
  );
  return new Mesh({ coordinates: rows, cells: { [type]: nodes } });
}

test.each(CELL_TYPES)("every point of a bent cube of %s is found where it is", (type) => {
  const mesh = bentCube(type, 3);
  const coordinate = fc.integer({ min: 0, max: 600 }).map((step) => step / 600);
  fc.assert(
    fc.property(fc.array(coordinate, { minLength: mesh.dimension, maxLength: mesh.dimension }), (point) => {
      expectClose(positionOf(mesh, locatePoint(mesh, point)), point, 1e-8);
    }),
    { seed: 6, numRuns: 60 },
  );
});

test("every cell at a vertex, on an edge or on a side is listed, and a caller may choose among them", () => {
  const mesh = box({ size: [1, 1, 1], cells: [2, 2, 2] });
  const points = [
    [0.5, 0.5, 0.5],
    [0.5, 0.5, 0.1],
    [0.5, 0.2, 0.1],
    [0.3, 0.2, 0.1],
  ];
  expect(points.map((point) => cellsAtPoint(mesh, point).length)).toEqual([8, 4, 2, 1]);
  expect(locatePoint(mesh, points[0], (cell) => cell === 6).cell).toBe(6);
  expect(locatePoint(mesh, points[3], (cell) => cell === 6)).toBeUndefined();
});

test("in a slanted boundary layer, the one right cell is found", () => {
  const place = (x, y) => [x - 1e-7 * (1e7 ** y - 1), x + 1e-7 * (1e7 ** y - 1)];
  const mesh = warped(rectangle({ size: [1, 1], cells: [3, 50] }), place);
  for (let layer = 0; layer < 50; layer++) {
    const cells = cellsAtPoint(mesh, place(0.5, (layer + 0.002) / 50)).map(({ cell }) => cell);
    expect(cells).toEqual([3 * layer + 1]);
  }
});

test("a point just outside a skewed cell goes to the foot of its perpendicular", () => {
  const mesh = warped(rectangle({ size: [1, 1], cells: [5, 1] }), (x, y) => [x + 5 * y, y]);
  expectClose(positionOf(mesh, locatePoint(mesh, [0.5, -1e-4])), [0.5, 0]);
  expect(locatePoint(mesh, [0.5, -1e-2])).toBeUndefined();
});

test("a cell is found where it bulges past its nodes", () => {
  // The first side is x = t, y = 0.6 t - 1.2 t (1 - t), which is lowest at t = 1/4.
  const mesh = new Mesh({
    coordinates: [0, 0, 1, 0.6, 0, 2, 0.5, 0, 0.5, 1.3, 0, 1],
    cells: { triangle6: [0, 1, 2, 3, 4, 5] },
  });
  expectClose(positionOf(mesh, locatePoint(mesh, [0.25, -0.07])), [0.25, -0.07]);
});

test("points of a true sphere, cylinder and helix are found, and those well off them are not", () => {
  const onSphere = (x, y, radius) => [x, y, 1].map((value) => (radius * value) / Math.hypot(x, y, 1));
  const onCylinder = (angle, z, radius = 1) => [radius * Math.cos(angle), radius * Math.sin(angle), z];
  const shell = warped(
    box({ size: [1, 1, 0.2], cells: [5, 5, 1], origin: [0, 0, 0.8], shape: "tetrahedron" }),
    onSphere,
  );
  const surface = warped(rectangle({ size: [1, 1], cells: [6, 6], shape: "triangle" }), onCylinder);
  const helix = warped(bentCube("line3", 4), (t) => onCylinder(t, t));
  for (let s = 0.03; s < 1; s += 0.09) {
    const t = (7 * s) % 1;
    const found = (radius) =>
      [
        locatePoint(shell, onSphere(s, t, radius)),
        locatePoint(surface, onCylinder(s, t, radius)),
        locatePoint(helix, onCylinder(s, s, radius)),
      ].map(Boolean);
    expect([found(1), found(1.05)]).toEqual([
      [true, true, true],
      [false, false, false],
    ]);
  }
});

test("points on a circle are found when second-order cells have straight sides", () => {
  const coarse = warped(rectangle({ size: [1, 1.5], cells: [2, 4], origin: [1, 0] }), (r, angle) => [
    r * Math.cos(angle),
    r * Math.sin(angle),
  ]);
  const mesh = warped(bentCube("quadrilateral9", 4, 0), (s, t) => {
    const row = Math.min(3, Math.floor(4 * t));
    const column = Math.min(1, Math.floor(2 * s));
    return positionOf(coarse, { cell: 2 * row + column, reference: [2 * s - column, 4 * t - row] });
  });
  for (let angle = 0; angle < 1.5; angle += 0.1)
    expect(locatePoint(mesh, [2 * Math.cos(angle), 2 * Math.sin(angle)])).toBeDefined();
});

test("a point near a collapsed corner or a crack tip is found", () => {
  const collapsed = new Mesh({ coordinates: [0, 0, 1, 0, 0, 1], cells: { quadrilateral4: [0, 0, 1, 2] } });
  const crack = new Mesh({
    coordinates: [0, 0, 1, 0, 0, 1, 0.25, 0, 0.5, 0.5, 0, 0.25],
    cells: { triangle6: [0, 1, 2, 3, 4, 5] },
  });
  for (const mesh of [collapsed, crack]) {
    for (const point of [
      [0, 0],
      [1e-8, 2e-8],
      [1e-3, 0],
    ])
      expectClose(positionOf(mesh, locatePoint(mesh, point)), point, 1e-6);
  }
});
