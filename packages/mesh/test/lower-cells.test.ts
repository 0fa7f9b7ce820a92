// Meshes with cells of several dimensions and of both orders.
import { box, Mesh, Region } from "ritzfem/mesh";
import { expect, test } from "vitest";
import { finnedCube, SIZES, Sketch, sizesOf } from "../../../test/mixed-meshes.ts";
import { cellsAtPoint, resultsOf } from "../src/internal.ts";

test("lower cells take no part until they are included, but name the sides that they lie on", () => {
  const mesh = finnedCube();
  expect([mesh.dimension, mesh.cellCount, mesh.blocks.length]).toEqual([3, 48, 1]);
  expect([mesh.cells("fin").length, mesh.nodes("tip").length, mesh.sides("wall").length]).toEqual([0, 0, 8]);
  expect(mesh.warnings).toEqual(["Nodes that no cell uses: 8."]);
  expect(sizesOf(mesh)).toEqual(SIZES);
});

test("included cells follow the others, which keep their indices and the numbers of their order in the arrays", () => {
  const mesh = finnedCube();
  const finned = mesh.including("fin");
  const wired = finned.including(["wire", "fin"]);
  expect(finned.coordinates).toBe(mesh.coordinates);
  expect(wired.blocks.slice(0, 2)).toEqual(finned.blocks);
  expect([finned.cellCount, wired.cellCount, wired.dimension, wired.measure()]).toEqual([56, 58, 3, mesh.measure()]);
  expect([...wired.cells("wire")].map((cell) => wired.cellNumber(cell))).toEqual([1, 2]);
  expect([finned.warnings, wired.warnings]).toEqual([["Nodes that no cell uses: 2."], []]);
  expect(mesh.including("fin")).toBe(finned);
  expect(finned.including("fin")).toBe(finned);
});

test("groups that lie on included cells become their sides and nodes, and the boundary stays", () => {
  const mesh = finnedCube().including(["fin", "wire", "skin"]);
  expect(mesh.measure("tip")).toBeCloseTo(1, 12);
  expect(mesh.normal(mesh.sides("tip")[0])[0]).toBeCloseTo(1, 12);
  expect([mesh.nodes("end").length, mesh.sides("end").length, mesh.sides("skin").length]).toEqual([1, 1, 8]);
  expect(mesh.measure("boundary")).toBeCloseTo(6, 12);
  expect(mesh.cells((x) => x > 1)).toHaveLength(0);
});

test("sides, edges and nodes become cells where a group has none, each once", () => {
  const cube = box({ size: [1, 2, 3], cells: [2, 2, 2] });
  const before = cube.including("zmax");
  cube.addGroup("rim", new Region({ edges: cube.edges((x, y) => x + y === 0) }));
  cube.addGroup("corner", new Region({ nodes: [0] }));
  const mesh = cube.including(["boundary", "zmax", "rim", "corner"]);
  expect(mesh.blocks.map(({ type, count }) => `${count} ${type}`).join()).toBe(
    "8 hexahedron8,24 quadrilateral4,2 line2,1 point1",
  );
  expect(["boundary", "zmax", "rim", "corner"].map((name) => mesh.measure(name).toFixed(9) * 1)).toEqual([22, 2, 3, 1]);
  expect(new Set(Array.from(mesh.cells(), (cell) => mesh.cellNumber(cell))).size).toBe(35);
  expect(before.nodes("corner")).toHaveLength(1);
});

test("a flat mesh stays 2D until cells that leave its plane take part", () => {
  const sketch = new Sketch();
  sketch.add("plate", "triangle3", [
    [0, 0, 5],
    [1, 0, 5],
    [0, 1, 5],
  ]);
  sketch.add("stay", "line2", [
    [1, 0, 5],
    [3, 0, 5],
  ]);
  sketch.add("mast", "line2", [
    [0, 0, 5],
    [0, 0, 9],
  ]);
  const mesh = sketch.mesh();
  const axesOf = ({ coordinateDimension, planeOffset }) => [coordinateDimension, planeOffset];
  expect([mesh, mesh.including("stay"), mesh.including("mast")].map(axesOf)).toEqual([
    [2, 5],
    [2, 5],
    [3, 0],
  ]);
  expect(mesh.including("mast").measure("mast")).toBe(4);
});

test("a point is found in cells of every dimension, the highest first", () => {
  const mesh = finnedCube().including();
  const dimensionsAt = (point) => [...new Set(cellsAtPoint(mesh, point).map(({ cell }) => mesh.cellDimension(cell)))];
  const points = [
    [0.3, 0.4, 0],
    [1.3, 0.4, 1.001],
    [3, 0, 1],
    [1.5, 0.5, 0.5],
  ];
  expect(points.map(dimensionsAt)).toEqual([[3, 2], [2], [1, 0], []]);
});

test("a curved edge is made straight where it meets a cell of the first order", () => {
  const coordinates = [
    [0, 0],
    [1, 0],
    [0, 1],
    [0.5, -0.1],
    [0.6, 0.6],
    [0, 0.5],
    [1, 1],
  ];
  const mesh = new Mesh({ coordinates, cells: { triangle3: [1, 6, 2], triangle6: [0, 1, 2, 3, 4, 5] } });
  expect([mesh.order, ...mesh.coordinates.subarray(6, 10)]).toEqual([2, 0.5, -0.1, 0.5, 0.5]);
  expect(mesh.warnings).toEqual(["Middle nodes moved onto the straight sides of first-order cells: 1."]);
});

test("a mesh that a worker has posted can still include its lower cells", () => {
  const { mesh } = resultsOf(structuredClone({ mesh: finnedCube().including("fin") }));
  expect(sizesOf(mesh)).toEqual(SIZES);
});

test.each([
  [() => finnedCube().including("fins"), 'Did you mean "fin"?'],
  [() => finnedCube().including(() => true), "by the names or numbers of groups"],
  [() => new Mesh({ coordinates: [[0, 0]], cells: { point1: [0] } }), "only points"],
  [
    () =>
      new Mesh({
        coordinates: [0, 1],
        cells: { line2: [0, 1], point1: [0] },
        groups: { a: new Region({ cells: [2] }) },
      }),
    "the cell 2",
  ],
])("a bad argument is refused (%#)", (make, message) => expect(make).toThrow(message));
