import { readMesh } from "@ritzfem/formats/node";
import { box, interval, rectangle } from "@ritzfem/meshing";
import { expect, test } from "vitest";
import { bentCube, CELL_TYPES } from "../../../test/cells.ts";
import { expectClose } from "../../../test/compare.ts";
import { cellsAtPoint, nodalBasis } from "../src/internal.ts";
import { Mesh } from "../src/mesh.ts";
import { quadrature } from "../src/quadrature.ts";

const factorial = (n) => (n < 2 ? 1 : n * factorial(n - 1));
const simplex = (...powers) =>
  powers.reduce((product, n) => product * factorial(n), 1) / factorial(powers.reduce((sum, n) => sum + n + 1, 0));
const even = (n) => (n % 2 ? 0 : 2 / (n + 1));
const MOMENTS = {
  line: [1, simplex],
  triangle: [2, simplex],
  tetrahedron: [3, simplex],
  quadrilateral: [2, (a, b) => simplex(a) * simplex(b)],
  hexahedron: [3, (a, b, c) => simplex(a) * simplex(b) * simplex(c)],
  wedge: [3, (a, b, c) => simplex(a, b) * simplex(c)],
  pyramid: [3, (a, b, c) => (even(a) * even(b) * factorial(c) * factorial(a + b + 2)) / factorial(a + b + c + 3)],
};

test.each(Object.keys(MOMENTS))("quadrature on a %s is exact to its degree", (shape) => {
  const [dimension, moment] = MOMENTS[shape];
  for (const degree of [0, 1, 2, 3, 4, 5, 6, 7, 11, dimension === 3 ? 14 : 60]) {
    const { points, weights } = quadrature(shape, degree);
    expect(Math.min(...weights)).toBeGreaterThan(0);
    for (let code = 0; code < (degree + 1) ** dimension; code++) {
      const powers = Array.from(
        { length: dimension },
        (_, axis) => Math.floor(code / (degree + 1) ** axis) % (degree + 1),
      );
      if (powers.reduce((sum, n) => sum + n) > degree) continue;
      const integral = weights.reduce(
        (sum, weight, at) =>
          sum + powers.reduce((product, n, axis) => product * points[at * dimension + axis] ** n, weight),
        0,
      );
      expect(Math.abs(integral - moment(...powers))).toBeLessThan(1e-13 * (moment(...powers) || 1));
    }
  }
});

test.each(CELL_TYPES)("%s is nodal, and is found and measured at any scale", (type) => {
  const { nodes, nodeCount, evaluate, dimension } = nodalBasis(type);
  const values = new Float64Array(nodeCount);
  for (const [at, node] of nodes.entries()) {
    evaluate(node, values);
    expectClose(
      values,
      nodes.map((_, other) => Number(other === at)),
      1e-15,
    );
  }
  const unit = bentCube(type, 2);
  for (const scale of [1e-9, 1, -1e9]) {
    const mesh = new Mesh({
      coordinates: unit.coordinates.map((value) => scale * (value + 100)),
      cells: { [type]: unit.blocks[0].nodes },
    });
    expect(mesh.repairs.flippedCells).toBe(scale < 0 && dimension !== 2 ? mesh.cellCount : 0);
    expectClose(mesh.measure(), Math.abs(scale) ** dimension);
    for (let node = 0; node < mesh.nodeCount; node += 3) {
      const hits = cellsAtPoint(mesh, [...mesh.coordinates.subarray(node * dimension, (node + 1) * dimension)]);
      expect(hits.length > 0 && hits.every(({ cell }) => mesh.cellNodes(cell).includes(node))).toBe(true);
    }
    expect(cellsAtPoint(mesh, Array(dimension).fill(scale * 101.01))).toEqual([]);
  }
});

test.each([
  [interval({ size: 2, cells: 3, origin: 1 }), 2],
  [rectangle({ size: [2, 3], cells: [2, 3] }), 6],
  [rectangle({ size: [2, 3], cells: [2, 3], shape: "triangle" }), 6],
  [box({ size: [2, 3, 4], cells: [2, 3, 2] }), 24],
  [box({ size: [2, 3, 4], cells: [2, 3, 2], shape: "tetrahedron" }), 24],
])("a grid is sound, and its walls face outwards (%#)", (mesh, measure) => {
  const [{ type, nodes }] = mesh.blocks;
  const checked = new Mesh({ coordinates: mesh.coordinates, cells: { [type]: nodes } });
  expect(checked.repairs.flippedCells).toBe(0);
  expect(checked.sides()).toEqual(mesh.sides());
  expectClose(mesh.measure(), measure);
  for (const name of mesh.groupNames) {
    const normal = mesh.bounds().min.map((_, axis) => ("xyz"[axis] !== name[0] ? 0 : name.endsWith("max") ? 1 : -1));
    for (const side of mesh.sides(name)) expectClose(mesh.normal(side), normal);
  }
});

test("a predicate selects cells, sides, edges and nodes", () => {
  const mesh = box({ size: [1, 1, 1], cells: [2, 2, 2] });
  const wall = (x) => x === 0;
  expect([mesh.cells((x) => x < 0.5).length, mesh.edges(wall).length, mesh.nodes(wall).length]).toEqual([4, 12, 9]);
  expect(mesh.addGroup("wall", wall).sides("wall")).toEqual(mesh.sides("xmin"));
  expect(() => mesh.sides("wal")).toThrow('The group "wal" is not in the mesh. Did you mean "wall"?');
});

test("flat, tangled and folded cells are refused by number, and thin or collapsed ones are not", () => {
  const make = (coordinates, cells) => () =>
    new Mesh({ coordinates, cells, cellNumbers: cells.triangle3?.length === 6 ? [70, 80] : [70] });
  expect(make([0, 0, 1, 1, 3, 3], { triangle3: [0, 1, 2] })).toThrow(/Cell 70 .* is flat/);
  expect(make([0, 0, 2, 0, 0, 1, 1, 1], { quadrilateral4: [0, 1, 2, 3] })).toThrow(/Cell 70 .* is tangled/);
  expect(make([0, 0, 1, 0, 0, 1, 0.2, 0.2], { triangle3: [0, 1, 2, 1, 3, 2] })).toThrow(/Cell 70 .* overlaps cell 80/);
  expect(make([0, 0, 1, 0, 0, 1], { triangle3: [0, 1, 3] })).toThrow("has the node 3");
  expectClose(make([0, 0, 1, 0, 0.5, 1e-7], { triangle3: [0, 1, 2] })().measure(), 5e-8);
  expectClose(make([0, 0, 1, 0, 0, 1], { quadrilateral4: [0, 1, 2, 2] })().measure(), 0.5);
  expect(() => box({ size: [1, 1, 1], cells: [1e4, 1e4, 1e4] })).toThrow("past the limit");
});

test("points on a true circle are found, and those in the hole are not", async () => {
  const [plate, ring] = await Promise.all(
    ["plate", "lame"].map((name) => readMesh(new URL(`../../../meshes/${name}.msh`, import.meta.url))),
  );
  const disc = new Mesh({
    coordinates: [
      [0, 0],
      ...Array.from({ length: 12 }, (_, k) => [Math.cos((k * Math.PI) / 6), Math.sin((k * Math.PI) / 6)]),
    ],
    cells: { triangle3: Array.from({ length: 12 }, (_, k) => [0, k + 1, ((k + 1) % 12) + 1]) },
  });
  for (let angle = 0; angle < 1.57; angle += 0.037) {
    const at = (radius, x = 0, y = 0) => [x + radius * Math.cos(angle), y + radius * Math.sin(angle)];
    const found = [
      [disc, at(1)],
      [ring, at(10)],
      [ring, at(20)],
      [plate, at(0.12, 0.25, 0.3)],
      [plate, at(0.1, 0.25, 0.3)],
      [ring, at(20.05)],
    ];
    expect(found.map(([mesh, point]) => cellsAtPoint(mesh, point).length > 0)).toEqual([
      true,
      true,
      true,
      true,
      false,
      false,
    ]);
  }
});
