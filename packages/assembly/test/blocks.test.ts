import { Space } from "@ritzfem/dof";
import { form, parseForm } from "@ritzfem/forms";
import { box, interval, rectangle } from "@ritzfem/meshing";
import { amg, gmres, linearSolver, minres, solve } from "@ritzfem/solvers";
import { BlockMatrix, multiplyMatrices } from "@ritzfem/storage";
import { describe, expect, test } from "vitest";
import { bentCube } from "../../../test/cells.ts";
import { expectClose } from "../../../test/compare.ts";
import { finnedCube } from "../../../test/mixed-meshes.ts";
import {
  assembleMatrix,
  assembleSystem,
  assembleVector,
  Constraints,
  Dirichlet,
  FieldSplit,
  integrate,
  interpolate,
} from "../src/index.ts";

const dot = (a, b) => a.reduce((sum, value, at) => sum + value * b[at], 0);
const largest = (vector) => vector.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
const wavy = (space) => Float64Array.from({ length: space.dofCount }, (_, dof) => Math.sin(dof * dof + 1));
const massOf = (space) => assembleMatrix(space, form`inner(u, v) * dx`);

describe("a matrix between two spaces", () => {
  test("between P2 and P1 on a line holds the integrals of the products of their shape functions", () => {
    const mesh = interval({ size: 3, cells: 1 });
    const linear = new Space(mesh);
    const quadratic = new Space(mesh, { order: 2 });
    const mass = assembleMatrix({ trial: quadratic, test: linear }, form`u * v * dx`);
    // On [0, 1], ∫ (1 − x) φ is 1/6, 0 and 1/3 for the quadratic functions of the nodes 0, 1 and ½.
    const rows = [0, 1].map((i) => [0, 1, 2].map((j) => mass.get(linear.dof(i), quadratic.dof(j))));
    expectClose(
      rows,
      [
        [0.5, 0, 1],
        [0, 0.5, 1],
      ],
      1e-14,
    );
  });

  test.each(["triangle3", "quadrilateral4", "tetrahedron4", "hexahedron8", "wedge6"])(
    "on %s projects a function of first order onto itself in the second",
    (type) => {
      const mesh = bentCube(type, 2);
      const linear = new Space(mesh);
      const quadratic = new Space(mesh, { order: 2 });
      const up = assembleMatrix({ trial: linear, test: quadratic }, form`u * v * dx`, { degree: 7 });
      const down = assembleMatrix({ trial: quadratic, test: linear }, form`u * v * dx`, { degree: 7 });
      const coarse = interpolate(linear, "sin(3 * x) + y * y");
      const projected = solve(assembleMatrix(quadratic, form`u * v * dx`, { degree: 7 }), up.multiply(coarse.values));
      expectClose(projected, interpolate(quadratic, coarse).values, 1e-11);
      expectClose(down.toRows(), up.transposed().toRows(), 1e-14);
    },
  );

  test("gives a de Rham complex, in which curl grad and div curl vanish", () => {
    const mesh = bentCube("tetrahedron4", 2);
    const nodal = new Space(mesh);
    const edges = new Space(mesh, { family: "nedelec" });
    const faces = new Space(mesh, { family: "raviart-thomas" });
    const cells = new Space(mesh, { family: "discontinuous", order: 0 });
    const derivative = (trial, test, text) => (values) =>
      solve(massOf(test), assembleMatrix({ trial, test }, parseForm(text)).multiply(values));
    const grad = derivative(nodal, edges, "dot(grad(u), v) * dx");
    const curl = derivative(edges, faces, "dot(curl(u), v) * dx");
    const div = derivative(faces, cells, "div(u) * v * dx");
    for (const [first, second, space] of [
      [grad, curl, nodal],
      [curl, div, edges],
    ]) {
      const once = first(wavy(space));
      expect(largest(once)).toBeGreaterThan(0.1);
      expect(largest(second(once))).toBeLessThan(1e-11);
    }
    expectClose(grad(interpolate(nodal, "x + 2 * y").values), interpolate(edges, [1, 2, 0]).values, 1e-12);
    expectClose(curl(interpolate(edges, ["-y", "x", 0]).values), interpolate(faces, [0, 0, 2]).values, 1e-12);
    expectClose(div(interpolate(faces, ["x", "y", "z"]).values), new Float64Array(cells.dofCount).fill(3), 1e-11);
  });

  test("integrates by parts over cells, the boundary and interior sides", () => {
    const mesh = bentCube("triangle3", 3);
    const trial = new Space(mesh, { order: 2, components: 2 });
    const test = new Space(mesh, { family: "discontinuous", order: 1 });
    const between = (text) => assembleMatrix({ trial, test }, parseForm(text));
    const inCells = between("(div(u) * v + dot(u, grad(v))) * dx");
    const onSides = between("dot(u, normal) * v * ds + dot(avg(u), normal) * jump(v) * dS");
    expect(inCells.norm("max")).toBeGreaterThan(0.01);
    expectClose(onSides.toRows(), inCells.toRows(), 1e-13);
  });

  test("takes several fields, on subdomains, and keeps only the entries that the form can fill", () => {
    const mesh = rectangle({ size: [2, 1], cells: [4, 2] });
    const left = (x) => x <= 1;
    const trial = new Space(mesh, { fields: { a: { order: 2, on: left }, b: {}, unused: {} } });
    const test = new Space(mesh, { fields: { p: { test: "q" }, r: { test: "s", on: (x) => x >= 0.5 } } });
    const matrix = assembleMatrix({ trial, test }, form`(a * q + y * a * s + 3 * b * s) * dx`);
    const only = (space, field, value) => {
      const vector = new Float64Array(space.dofCount);
      for (const dof of space.dofs(undefined, { field })) vector[dof] = value(...space.locate(dof).position);
      return vector;
    };
    const pairing = (from, to) =>
      dot(
        only(test, to, () => 1),
        matrix.multiply(only(trial, from, (x) => x)),
      );
    expectClose([pairing("a", "p"), pairing("a", "r"), pairing("b", "r")], [1 / 2, 3 / 16, 45 / 8], 1e-14);
    const coupled = new Set();
    matrix.forEachEntry((row, column) => coupled.add(trial.locate(column).field + test.locate(row).field));
    expect([...coupled].sort()).toEqual(["ap", "ar", "br"]);
  });

  test("is assembled again in place, with a field as a coefficient and a space's own quadrature", () => {
    const mesh = rectangle({ size: [1, 1], cells: [40, 40] });
    const trial = new Space(mesh, { quadrature: [{ on: (x) => x <= 0.5, degree: 1 }] });
    const test = new Space(mesh, { order: 2 });
    const weight = interpolate(test, "x * x");
    const into = assembleMatrix({ trial, test }, form`u * v * dx`);
    expect(assembleMatrix({ trial, test }, form`${weight} * u * v * dx`, { into })).toBe(into);
    const total = into.values.reduce((a, b) => a + b);
    const parts = form`x * x * dx(${(x) => x <= 0.5}, degree = 1) + x * x * dx(${(x) => x >= 0.5})`;
    expect(total).toBeCloseTo(integrate(mesh, parts), 13);
    expect(Math.abs(total - 1 / 3)).toBeGreaterThan(1e-6);
    expect(() => assembleMatrix({ trial, test }, form`across(grad(u))[0] * v * dS`, { into })).toThrow(
      "outside the structure",
    );
  });

  test.each([
    ["lagrange", 1],
    ["discontinuous", 0],
    ["lagrange", 3],
  ])("joins a solid to a %s field of order %i on a surface, either way round", (family, order) => {
    const mesh = finnedCube({ shape: "tetrahedron" });
    const solid = new Space(mesh, { order: 2, quadrature: [{ degree: 6 }] });
    const finned = new Space(mesh, { order: 3, on: ["solid", "fin"] });
    const surface = new Space(mesh, { family, order, on: "wall" });
    const ones = new Float64Array(surface.dofCount).fill(1);
    for (const body of [solid, finned]) {
      const trace = assembleMatrix({ trial: body, test: surface }, form`u * v * dx`);
      const back = assembleMatrix({ trial: surface, test: body }, form`u * v * dx("wall")`);
      // The wall is the unit square at x = 0.
      expect(dot(ones, trace.multiply(interpolate(body, "x + y * z + 1").values))).toBeCloseTo(5 / 4, 13);
      expectClose(back.toRows(), trace.transposed().toRows(), 1e-13);
      expect(() => assembleMatrix({ trial: surface, test: body }, form`u * v * dx`)).toThrow("Name the groups");
    }
  });

  test("splits off a multiplier that lives on a surface", () => {
    const fields = { u: { test: "v", order: 2 }, m: { test: "w", on: "wall" } };
    const space = new Space(finnedCube({ shape: "tetrahedron" }), { fields });
    const saddle = form`dot(grad(u), grad(v)) * dx + (m * v + (u - 2) * w) * dx("wall") - v * dx`;
    const { matrix, vector } = assembleSystem(space, saddle);
    const split = new FieldSplit(space);
    const grid = split.blocksOf(matrix);
    // With -Δu = 1, all of the source leaves through the wall, where u = 2.
    const [u, flux] = grid.split(solve(grid, grid.join(split.split(vector))));
    expectClose([largest(u), ...flux], [2.5, ...flux.map(() => 1)], 1e-11);
    expect(() => solve(grid.blocks[0][0], u)).toThrow("u can change by any constant");
  });

  test("names what is wrong", () => {
    const mesh = rectangle({ size: [1, 1], cells: [1, 1] });
    const trial = new Space(mesh);
    const test = new Space(mesh, { fields: { p: { test: "q" } } });
    const between =
      (text, options?, pair = { trial, test }) =>
      () =>
        assembleMatrix(pair, parseForm(text), options);
    expect(between("p * q * dx")).toThrow(
      '"p" is a field of the test space, so only its test function, q, can be used.',
    );
    expect(between("u * v * dx")).toThrow('The name "v" is not known.');
    expect(between("u * dx")).toThrow("The form has no test function (q).");
    expect(between("(u - 1) * q * dx")).toThrow("A term has no unknown in it.");
    expect(between("u * q * dx", { lumping: "row-sum" })).toThrow("lumping");
    expect(between("u * q * dx", { into: massOf(trial) })).toThrow("only into a general, real CSR matrix");
    expect(between("u * q * dx", {}, { trial })).toThrow("between two");
    const elsewhere = new Space(rectangle({ size: [1, 1], cells: [1, 1] }));
    expect(between("u * v * dx", {}, { trial, test: elsewhere })).toThrow("on different meshes. Make");
    const named = new Space(mesh, { fields: { q: {} } });
    expect(between("q * q * dx", {}, { trial: named, test })).toThrow('"q" is both a field of the trial space');
  });
});

describe("Stokes flow in a channel", () => {
  const mesh = rectangle({ size: [2, 1], cells: [6, 4] });
  const inflow = ["y * (1 - y)", 0];
  const walls = ["xmin", "ymin", "ymax"];
  const space = new Space(mesh, { fields: { u: { order: 2, components: 2, test: "v" }, p: { test: "q" } } });
  const stokes = (force) => form`(inner(grad(u), grad(v)) - p * div(v) - q * div(u) - dot(${force}, v)) * dx`;
  const monolithic = (force, options?) => {
    const system = assembleSystem(space, stokes(force), options);
    new Dirichlet(space).fix(walls, inflow, { field: "u" }).apply(system.matrix, system.vector);
    return system;
  };

  test.each([[[0, 0]], [form`[sin(3 * y), x * x]`]])("from separate blocks is that of one system (%#)", (force) => {
    const velocities = new Space(mesh, { order: 2, components: 2 });
    const pressures = new Space(mesh, { ordering: "natural" });
    const A = assembleMatrix(velocities, form`inner(grad(u), grad(v)) * dx`);
    const B = assembleMatrix({ trial: velocities, test: pressures }, form`-div(u) * v * dx`);
    const f = assembleVector(velocities, form`dot(${force}, v) * dx`);
    const g = new Float64Array(pressures.dofCount);
    new Dirichlet(velocities).fix(walls, inflow).applyToColumns(B, g).apply(A, f);
    const grid = new BlockMatrix([
      [A, B.transposed()],
      [B, null],
    ]);
    const load = grid.join([f, g]);
    const solver = linearSolver(grid);
    const { x } = solver.solve(load);
    const [u, p] = grid.split(x);

    const { matrix, vector } = monolithic(force);
    const whole = solve(matrix, vector);
    const nodes = [...Array(mesh.nodeCount).keys()];
    expectClose(
      nodes.map((node) => p[pressures.dof(node)]),
      nodes.map((node) => whole[space.dof(node, { field: "p" })]),
      1e-11,
    );
    expectClose(
      nodes.map((node) => u.subarray(velocities.dof(node)).slice(0, 2)),
      nodes.map((node) => whole.subarray(space.dof(node, { field: "u" })).slice(0, 2)),
      1e-11,
    );
    // With no force it is Poiseuille's flow, which these elements hold exactly.
    if (Array.isArray(force)) expectClose(p, interpolate(pressures, "2 * (2 - x)").values, 1e-11);
    for (const iterate of [minres, gmres]) expectClose(iterate(grid, load, { restart: 400 }).x, x, 1e-8);
    for (const block of [A, B]) block.scale(2);
    solver.update();
    expectClose(
      solver.solve(load).x,
      x.map((value) => value / 2),
      1e-11,
    );
  });

  test.each([{}, { symmetric: false }, { storage: "skyline" }])("is split by field, from the storage %j", (options) => {
    const { matrix, vector } = monolithic([1, 2], options);
    const split = new FieldSplit(space);
    const grid = split.blocksOf(matrix);
    expect(split.dofs).toEqual(["u", "p"].map((field) => space.dofs(undefined, { field })));
    expect(grid.blocks[1][1]).toBeNull();
    const pieces = grid.split(solve(grid, grid.join(split.split(vector))));
    expectClose(split.join(pieces), solve(matrix, vector), 1e-11);
    const [[A, gradient], [divergence]] = grid.blocks;
    expectClose(gradient.toRows(), divergence.transposed().toRows(), 1e-15);
    expect(multiplyMatrices(divergence, A).rowCount).toBe(mesh.nodeCount);
  });

  test("is split in groups and in any order, as are complex vectors", () => {
    const three = new Space(mesh, { fields: { a: {}, b: { order: 2 }, c: { components: 2 } } });
    const split = new FieldSplit(three, ["b", ["c", "a"]]);
    expect(split.dofs[1].length).toBe(3 * mesh.nodeCount);
    const complex = Float64Array.from({ length: 2 * three.dofCount }, (_, at) => at);
    expect([...split.split(complex)[0].subarray(2, 4)]).toEqual([2 * split.dofs[0][1], 2 * split.dofs[0][1] + 1]);
    expect(split.join(split.split(complex))).toEqual(complex);
    expect(() => new FieldSplit(three, ["a", "b"])).toThrow('names "c" 0 times');
    expect(() => split.join(split.split(complex).reverse())).toThrow("The piece for b has");
    expect(() => split.split([1])).toThrow("but the vector has 1 entries");
    expect(() => split.blocksOf(monolithic([0, 0]).matrix)).toThrow("DOFs, but the matrix is");
    expect(() => new Constraints(three).zeroMean("a").applyToColumns(massOf(new Space(mesh)))).toThrow("one block");
  });
});

test("the block of a displacement gets the multigrid and the checks of a space of its own", () => {
  const mesh = box({ size: [4, 1, 1], cells: [12, 3, 3] });
  const elastic = "inner(sym(grad(u)), grad(v)) * dx";
  const alone = new Space(mesh, { order: 2, components: 3 });
  const both = new Space(mesh, { fields: { p: { test: "q" }, u: { order: 2, components: 3, test: "v" } } });
  const own = assembleMatrix(alone, parseForm(elastic));
  const whole = assembleMatrix(both, parseForm(`${elastic} + (p * q + p * div(v) + q * div(u)) * dx`));
  const split = new FieldSplit(both);
  const load = new Float64Array(alone.dofCount).fill(1);
  expect(() => solve(split.blocksOf(whole).blocks[1][1], load)).toThrow("is not held: it can translate along x");
  new Dirichlet(alone).fix("xmin", [0, 0, 0]).apply(own);
  new Dirichlet(both).fix("xmin", [0, 0, 0], { field: "u" }).apply(whole);
  const block = split.blocksOf(whole).blocks[1][1];
  expect(amg(block).levels).toEqual(amg(own).levels);
  const [mine, theirs] = [block, own].map((matrix) => linearSolver(matrix, { preconditioner: "amg" }).solve(load));
  expect(mine.iterations).toBe(theirs.iterations);
});
