// Spaces and forms on cells of several dimensions and of both orders.
import {
  addPointLoad,
  assembleMatrix,
  assembleSystem,
  assembleVector,
  box,
  Dirichlet,
  eachCell,
  evaluate,
  Field,
  form,
  integrate,
  interpolate,
  Mesh,
  project,
  Region,
  Space,
  solve,
} from "ritzfem";
import { expect, test } from "vitest";
import { expectClose } from "../../../test/compare.ts";
import { finnedCube, ofOrder, Sketch } from "../../../test/mixed-meshes.ts";

function solved(space, residual, fix) {
  const { matrix, vector } = assembleSystem(space, residual);
  const supports = fix(new Dirichlet(space)).apply(matrix, vector);
  return { field: new Field(space, solve(matrix, vector)), supports };
}

const sum = (values) => values.reduce((a, b) => a + b);

test.each([
  ["tetrahedron", [1, 1], undefined],
  ["tetrahedron", [2, 1], undefined],
  ["tetrahedron", [1, 2], undefined],
  ["hexahedron", [1, 1], 2],
  ["hexahedron", [2, 1], 3],
  ["tetrahedron", [1, 1], 4],
])("a %s solid and a sheet on it conduct in parallel (orders %j, field %s)", (shape, orders, order) => {
  const mesh = finnedCube({ shape, orders }).addGroup("far", (x) => Math.abs(x - 1) < 1e-9);
  const space = new Space(mesh, { on: ["solid", "skin"], order });
  const residual = form`dot(grad(u), grad(v)) * (2 * dx + 5 * dx("skin"))`;
  const { field, supports } = solved(space, residual, (each) => each.fix("wall", 3).fix("far", 0));
  expectClose([field.at([0.3, 0.6, 0]), supports.reaction(field, "wall")], [2.1, 21], 1e-10);
  expect(space.dofCount).toBe(new Space(mesh, { order }).dofCount);
});

test.each([
  [1, 1],
  [2, 1],
  [1, 2],
])("a quadratic is exact through a solid, a fin and a wire of the orders %i and %i", (...orders) => {
  const mesh = finnedCube({ orders, shape: "hexahedron" });
  const space = new Space(mesh, { on: ["solid", "fin", "wire"], order: 2 });
  const u = interpolate(space, "x^2 + x * z");
  expectClose(
    [
      [0.3, 0.3, 0.3],
      [1.3, 0.2, 1],
      [2.7, 0, 1],
    ].map((point) => u.at(point)),
    [0.18, 2.99, 9.99],
    1e-12,
  );
  // A lower cell has the part of the gradient that lies along it, and where cells meet the highest counts.
  expectClose(u.gradientAt([1.3, 0.2, 1]), [3.6, 0, 0], 1e-11);
  expectClose(evaluate(mesh, form`grad(${u})`, [1, 0.2, 1]), [3, 0, 1], 1e-11);
  expectClose(evaluate(mesh, form`${u}`, [2.5, 0, 1]), 8.75, 1e-12);
  expectClose(integrate(mesh, form`${u} * dx("fin")`), 7 / 3 + 1.5, 1e-12);
  expectClose(integrate(mesh, form`dot(grad(${u}), tangent) * dx("wire")`), 6, 1e-12);
  expectClose(integrate(mesh, form`${u} * ds("tip") + ${u} * dx("end")`), 18, 1e-12);
  // The nodes on the joints are shared, so each place has one DOF.
  expect(space.dofCount).toBe(125 + 20 + 4);
});

test("dx alone is over the cells of the highest dimension that its fields live on", () => {
  const mesh = finnedCube();
  const loads = (on, measure) => sum(assembleVector(new Space(mesh, { on }), form`x * v * ${measure}`));
  expectClose(
    [loads(["solid", "fin"], form`dx`), loads(["wire", "fin"], form`dx`), loads("fin", form`ds`)],
    [0.5, 1.5, 6],
    1e-12,
  );
  expectClose(integrate(mesh.including(), form`normal * dx("fin") + [1, 0, 0] * dx`), [1, 0, 1], 1e-12);
  const fields = { u: {}, w: { on: "fin" } };
  expect(() => assembleMatrix(new Space(mesh, { fields }), form`(u * u_test + w * w_test) * dx`)).toThrow(
    "dimension 3 and 2",
  );
  expect(() => assembleVector(new Space(mesh), form`v * dx("fin")`)).toThrow('once a field names them in "on"');
  expect(() => assembleVector(new Space(mesh, { on: "skin" }), form`v * ds("skin")`)).toThrow("Use dx");
  expect(() => new Space(mesh, { family: "nedelec", on: ["solid", "fin"] })).toThrow("cells of one dimension");
  expect(() => integrate(mesh, form`tangent * dx("fin")`)).toThrow("The tangent exists only on");
});

test.each([1, 2, 3])(
  "a field of order %i on the plain mesh has its trace on a sheet, and is refused on a fin",
  (order) => {
    const mesh = finnedCube();
    const k = interpolate(new Space(mesh, { order }), `y^${order}`);
    const space = new Space(mesh, { on: ["solid", "skin", "fin"] });
    const loadOn = (on) => sum(assembleVector(space, form`${k} * v * dx(${on})`));
    expectClose(["solid", "skin"].map(loadOn), [1 / (order + 1), 1 / (order + 1)], 1e-12);
    expect(() => loadOn("fin")).toThrow('of "fin", where it has no value');
  },
);

test.each([
  ["lagrange", 1],
  ["discontinuous", 0],
])("a %s multiplier on the sides of a grid is the flux through them", (family, order) => {
  const mesh = box({ size: [2, 1, 1], cells: [2, 2, 2] });
  const space = new Space(mesh, {
    fields: { u: { order: 2, test: "v" }, flux: { on: "xmax", family, order, test: "w" } },
  });
  const residual = form`dot(grad(u), grad(v)) * dx + (flux * v + (u - 6) * w) * dx("xmax")`;
  const { field } = solved(space, residual, (each) => each.fix("xmin", 0, { field: "u" }));
  expectClose([field.get("flux").at([2, 0.3, 0.4]), integrate(mesh, form`${field.get("flux")} * dx`)], [-3, -3], 1e-9);
});

test("a lone node has DOFs, for constraints, loads, prescribed values and elements made by hand", () => {
  const groups = {
    wall: new Region({ nodes: [0] }),
    end: new Region({ nodes: [1] }),
    handle: new Region({ nodes: [2] }),
    ground: new Region({ nodes: [3] }),
  };
  const mesh = new Mesh({
    coordinates: [
      [0, 0],
      [2, 0],
      [5, 5],
      [7, 7],
    ],
    cells: { line2: [0, 1] },
    groups,
  });
  const space = new Space(mesh, { on: [() => true, "handle", "ground"] });
  expect([space.dofCount, space.mesh.warnings]).toEqual([4, []]);
  // The bar has the stiffness 3, the handle a spring of 4 to nothing, and one of 5 to the ground, which is moved by 2.
  const { matrix, vector } = assembleSystem(space, form`6 * dot(grad(u), grad(v)) * dx + 4 * u * v * dx("handle")`);
  const [{ dofs, points }] = eachCell(space, { on: "handle" });
  expect([points.length, points[0].weight, points[0].position]).toEqual([1, 1, [5, 5]]);
  matrix.addElements(dofs, Float64Array.of(5), 1);
  addPointLoad(space, vector, { at: [5, 5] }, 14 + 5 * 2);
  new Dirichlet(space).fix("wall", 0).fix("ground", 2).apply(matrix, vector);
  const u = new Field(space, solve(matrix, vector));
  expectClose([u.at([5, 5]), u.at([7, 7]), u.at([2, 0])], [24 / 9, 2, 0], 1e-12);
});

test.each([
  ["tetrahedron", undefined],
  ["hexahedron", undefined],
  ["hexahedron", 1],
  ["tetrahedron", 3],
])("the patch test passes where %s cells of the two orders meet (field %s)", (shape, order) => {
  const grid = box({ size: [1, 1, 1], cells: [2, 2, 2], shape });
  const sketch = new Sketch();
  sketch.addPart("linear", grid, "cells", (x, y) => x + y / 2 < 0.7);
  sketch.addPart("quadratic", grid, "cells", (x, y) => x + y / 2 >= 0.7, ofOrder(2));
  const mesh = sketch.mesh(([x, y, z]) => [x + 0.2 * y, y + 0.3 * z, z - 0.1 * x]);
  const space = new Space(mesh, { order });
  const exact = order === 1 ? "1 + x - 2 * y + 3 * z" : "x^2 - y^2 + x * z";
  const { field } = solved(space, form`dot(grad(u), grad(v)) * dx`, (each) => each.fix("boundary", exact));
  expectClose(field.values, interpolate(space, exact).values, 1e-11);
  expect([mesh.order, space.dofCount]).toEqual([2, (2 * (order ?? 2) + 1) ** 3]);
  expect(new Space(mesh, { on: "linear" }).field().order).toBe(1);
  const shown = field.nodalResults();
  expect([shown.mesh.cellCount, shown.pointData.u.values.some(Number.isNaN)]).toEqual([mesh.cellCount, false]);
});

test("a field is interpolated and projected between mixed meshes, on the cells of every dimension", () => {
  const spaceOf = (options) =>
    new Space(finnedCube(options), { on: ["solid", "skin", "fin", "wire", "end"], order: 2 });
  const exact = "x^2 - y * z";
  const source = interpolate(spaceOf({ cells: 1, along: 3 }), exact);
  const space = spaceOf({ shape: "hexahedron" });
  const fields = [
    interpolate(space, source),
    interpolate(space, form`1 * ${source}`),
    project(space, source),
    project(space, exact),
  ];
  for (const { values } of fields) expectClose(values, interpolate(space, exact).values, 1e-9);
});

test.each([
  ["raviart-thomas", (u) => form`dot(${u}, normal)`],
  ["discontinuous", (u) => u],
])("a %s field has no trace for a multiplier, and is refused by name", (family, traceOf) => {
  const mesh = box({ size: [2, 1, 1], cells: [2, 1, 1], shape: "tetrahedron" });
  const trial = new Space(mesh, { family });
  const test = new Space(mesh, { on: "xmax" });
  const both = new Space(mesh, { fields: { u: { family, test: "w" }, m: { on: "xmax", test: "v" } } });
  const refusal = `"u" is a ${family} field, which has no trace on lower cells`;
  const coupling = form`${traceOf(form`u`)} * v * dx("xmax")`;
  expect(() => assembleMatrix({ trial, test }, coupling)).toThrow(refusal);
  expect(() => assembleMatrix(both, coupling)).toThrow(refusal);
  expect(() => assembleMatrix(both, form`${traceOf(form`w`)} * m * dx("xmax")`)).toThrow(refusal);
  const remedy = assembleMatrix({ trial, test: new Space(mesh) }, form`${traceOf(form`u`)} * v * ds("xmax")`);
  const { values } = interpolate(trial, family === "discontinuous" ? "x" : "[x, y, z]");
  expectClose(sum(remedy.multiply(values)), 2, 1e-12);
});
