// The steps that make meshes from meshes carry the lower cells along.
import {
  box,
  extract,
  extrude,
  interval,
  merge,
  mirror,
  rectangle,
  refine,
  revolve,
  rotate,
  toQuadrilaterals,
  translate,
} from "ritzfem/mesh";
import { expect, test } from "vitest";
import { finnedCube, SIZES, Sketch, sizesOf } from "../../../test/mixed-meshes.ts";
import { partOf } from "../src/internal.ts";

/** How many nodes lie where another does. */
function duplicateNodes(mesh) {
  const axes = mesh.coordinateDimension;
  const places = Array.from(mesh.nodes(), (node) =>
    Array.from(mesh.coordinates.subarray(axes * node, axes * (node + 1)), (value) => Math.round(1e9 * value)).join(),
  );
  return places.length - new Set(places).size;
}

const STEPS = {
  rotate: (mesh) => rotate(mesh, { angle: 33, axis: [1, 2, 3] }),
  mirror: (mesh) => mirror(mesh, { normal: [1, 1, 0] }),
  refine: (mesh) => refine(mesh),
  "refine the fin": (mesh) => refine(mesh, { on: "fin", times: 2 }),
  "refine a corner": (mesh) => refine(mesh, { on: (x, _, z) => x > 0.6 && z > 0.6 }),
  merge: (mesh) => merge([mesh, box({ size: [1, 1, 1], cells: [1, 1, 1], origin: [0, 5, 0] })]),
  extract: (mesh) => extract(mesh, ["solid", "fin", "wire"]),
};

test.each(
  Object.keys(STEPS).flatMap((step) => [
    [step, [1, 1]],
    [step, [2, 1]],
    [step, [2, 2]],
  ]),
)("%s keeps them, at the orders %j", (step, orders) => {
  const mesh = finnedCube({ orders });
  const made = STEPS[step](mesh);
  expect(sizesOf(made)).toEqual(SIZES);
  expect([made.cells("fin").length, made.measure("wall").toFixed(9), duplicateNodes(made.including())]).toEqual([
    0,
    "1.000000000",
    0,
  ]);
  const finned = STEPS[step](mesh.including("fin"));
  expect([finned.measure("fin"), finned.measure("tip")].map((size) => size.toFixed(9))).toEqual([
    "1.000000000",
    "1.000000000",
  ]);
  expect([finned.cells("tip").length, finned.cells("wire").length]).toEqual([0, 0]);
});

test("local refinement cuts a lower cell as it cuts the side that it lies on", () => {
  const mesh = refine(finnedCube(), { on: (x, _, z) => x < 0.4 && z < 0.4, times: 2 });
  expect(mesh.including("skin").cells("skin").length).toBe(mesh.sides("skin").length);
  expect(mesh.sides("skin").length).toBeGreaterThan(8);
});

test("refinement carries the values in lower cells, and moving keeps their numbers", () => {
  const mesh = finnedCube().including(["wire", "fin"]);
  const values = Float64Array.from(mesh.cells(), (cell) => mesh.cellDimension(cell));
  const fine = refine({ mesh, cellData: { dimension: { values, components: 1 } } });
  expect([...fine.cellData.dimension.values]).toEqual(
    Array.from(fine.mesh.cells(), (cell) => fine.mesh.cellDimension(cell)),
  );
  const numbersOf = (each) => Array.from(each.cells(), (cell) => each.cellNumber(cell));
  expect(numbersOf(translate(mesh, [1, 2, 3]))).toEqual(numbersOf(mesh));
});

test("a merge makes lower cells of the meshes of lower dimension, and keeps one of those that coincide", () => {
  const plate = rectangle({ size: [1, 1], cells: [2, 2] }).addGroup("plate", () => true);
  const rod = interval({ size: 2, cells: 4 }).addGroup("rod", () => true);
  const mesh = merge([rod, plate]);
  expect([mesh.dimension, mesh.cellCount, mesh.sides("rod").length, mesh.including("rod").cellCount]).toEqual([
    2, 4, 2, 8,
  ]);
  const doubled = merge([mesh, mirror(mesh, { normal: [0, 1] })]);
  expect(sizesOf(doubled, ["plate", "rod"])).toEqual({ plate: [2, 2], rod: [1, 2] });
});

test("lower cells alone are extracted as a mesh of their own", () => {
  const fin = extract(finnedCube(), "fin");
  expect([fin.dimension, fin.cellCount, fin.sides("tip").length, fin.warnings]).toEqual([2, 8, 2, []]);
  expect(() => extract(finnedCube(), "end")).toThrow("only points");
});

test.each([1, 2])("sweeps raise each cell by a dimension, at order %i", (order) => {
  const sketch = new Sketch();
  sketch.add("solid", ["triangle3", "triangle6"][order - 1], [
    [0, 0],
    [1, 0],
    [0, 1],
  ]);
  sketch.add("fin", "line2", [
    [1, 0],
    [3, 0],
  ]);
  sketch.add("axle", "line2", [
    [0, 1],
    [0, 4],
  ]);
  sketch.add("wire", "point1", [[3, 0]]);
  const names = ["solid", "fin", "axle", "wire"];
  const swept = extrude(sketch.mesh(), { by: 2, layers: 3 });
  expect(sizesOf(swept, names)).toEqual({ solid: [3, 1], fin: [2, 4], axle: [2, 6], wire: [1, 2] });
  expect([swept.including().sides("end").length, duplicateNodes(swept.including())]).toEqual([1, 0]);
  const { fin, axle } = sizesOf(revolve(sketch.mesh(), { layers: 6 }), names);
  expect([fin[0], axle]).toEqual([2, [1, 3]]);
  expect(fin[1]).toBeCloseTo(8 * 1.5 * Math.sqrt(3), 8);
  expect(sizesOf(toQuadrilaterals(sketch.mesh()), names)).toEqual({
    solid: [2, 0.5],
    fin: [1, 2],
    axle: [1, 3],
    wire: [0, 1],
  });
});

test("what cannot be divided among processes is refused", () => {
  const owners = new Int32Array(56);
  expect(() => partOf(finnedCube().including("fin"), owners, 0)).toThrow("cells of several dimensions");
  expect(() => partOf(finnedCube(), owners, 0).mesh.including("fin")).toThrow("cannot take part in a divided mesh");
});
