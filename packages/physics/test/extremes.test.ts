// Extremes, their places and means, against closed forms and against dense sampling.

import { valuesInCells } from "@ritzfem/assembly/internal";
import { Field, Space } from "@ritzfem/dof";
import { quadrature, Region } from "@ritzfem/mesh";
import { nodalBasis } from "@ritzfem/mesh/internal";
import { box, interval, rectangle } from "@ritzfem/meshing";
import { describe, expect, test } from "vitest";
import { bentCube, CELL_TYPES } from "../../../test/cells.ts";
import { expectClose } from "../../../test/compare.ts";
import { solveCoupled, solveElasticity, solveFrame, solveHeat, solveTruss, solveWeak } from "../src/index.ts";

const { sqrt, sin, exp } = Math;
const onWarning = (warning) => expect.unreachable(warning);
const warmed = (mesh, temperature, more) =>
  solveHeat({ mesh, materials: [{ conductivity: 1 }], conditions: [{ temperature }], onWarning, ...more });
const square = rectangle({ size: [1, 1], cells: [2, 2] });
const brick = box({ size: [1, 1, 1], cells: [2, 2, 2], shape: "tetrahedron" });
const DOME = "3 - (x - 0.31)^2 - 2 * (y - 0.62)^2 - (z - 0.77)^2 - (x - 0.31) * (y - 0.62)";

describe("an extreme", () => {
  test.each(CELL_TYPES)("of a rough field on %s is reached, and no sample passes it", (type) => {
    const mesh = bentCube(type, 2, 0.03);
    const { shape } = nodalBasis(type);
    const solution = warmed(mesh, 0);
    const field = new Field(new Space(mesh, { order: shape === "pyramid" || mesh.order === 2 ? 2 : 3 }));
    for (let seed = 1; seed <= 2; seed++) {
      field.values.set(field.values.map((_, dof) => sin(seed * 1e3 * (dof + 1) ** 1.5)));
      const samples = valuesInCells(mesh, field, mesh.cells(), quadrature(shape, 13), true).sort();
      expect(solution.max(field)).toBeGreaterThanOrEqual(samples.at(-1));
      expect(solution.min(field)).toBeLessThanOrEqual(samples[0]);
      expectClose(field.at(solution.maxAt(field)), solution.max(field), 1e-8);
    }
  });
  test.each([2, 9])("lies inside a cell, a side or an edge, in %i cells each way", (n) => {
    const mesh = box({ size: [1, 1, 1], cells: [n, n, n], shape: "tetrahedron" });
    const dome = warmed(mesh, DOME, { order: 2 });
    const edge = new Region({ edges: mesh.edges((x, y) => x === 0 && y === 0) });
    expectClose(
      [undefined, "zmax", edge].map((on) => dome.max("T", on)),
      [3, 3 - 0.23 ** 2, 3 - 0.31 ** 2 - 2 * 0.62 ** 2 - 0.31 * 0.62],
      1e-12,
    );
    expectClose(
      [undefined, "zmax", edge].map((on) => dome.maxAt("T", on)),
      [0.31, 0.62, 0.77, 0.31, 0.62, 1, 0, 0, 0.77],
      1e-6,
    );
    expect(dome.minAt("T")).toEqual([0, 0, 0]);
  });
  test("is found on a narrow ridge, at a kink beside a node, and where only the expression is curved", () => {
    const flat = warmed(square, "x");
    expectClose(flat.maxAt("-1e3 * (x - 0.37 * y - 0.2)^2 - 0.1 * (y - 0.7)^2"), [0.459, 0.7], 1e-5);
    expect(flat.min("abs(T - 0.501) + abs(y - 0.3)")).toBeLessThan(1e-9);
    expectClose(flat.max("T * exp(-3 * T)"), exp(-1) / 3, 1e-13);
  });
  test("is of one material, also where a test of position parts them", () => {
    const mesh = rectangle({ size: [1, 1], cells: [2, 2] }).addGroup("right", (x) => x > 0.5);
    const joint = new Region({ sides: [...mesh.cells((x) => x < 0.5)].map((cell) => 8 * cell + 1) });
    const conditions = [
      { on: "xmin", temperature: 0 },
      { on: "xmax", temperature: 4 },
    ];
    for (const materials of [
      [{ conductivity: 1 }, { on: "right", conductivity: 3 }],
      [{ conductivity: "if(x < 0.5, 1, 3)" }],
    ]) {
      const wall = solveHeat({ mesh, materials, conditions, onWarning });
      for (const on of [undefined, joint, new Region({ nodes: [1] })])
        expectClose(
          ["max", "min"].flatMap((which) => ["grad(T)[0]", "heatFlux[0]"].map((each) => wall[which](each, on))),
          [6, -6, 2, -6],
        );
      expectClose([wall.max("grad(T)[0]", "right"), wall.max("dot(heatFlux, normal)", joint)], [2, -6]);
    }
  });
  test("of the hoop stress has no pole at the axis", () => {
    const disc = solveElasticity({
      mesh: rectangle({ size: [1, 0.02], cells: [8, 1], shape: "triangle" }),
      model: "axisymmetric",
      order: 2,
      materials: [{ young: 1e3, poisson: 0.3, density: 1 }],
      conditions: [{ on: "ymin", displacement: { y: 0 } }, { centrifugal: { speed: 1 } }],
      onWarning,
    });
    // A thin disc that spins has (3 + ν) / 8 at its centre, and (1 − ν) / 4 at its rim.
    expectClose([disc.max("stress[2, 2]"), disc.min("stress[2, 2]")], [3.3 / 8, 0.7 / 4], 0.01);
    const nearlyEven = solveElasticity({
      mesh: square,
      model: "axisymmetric",
      materials: [{ young: 1, poisson: 0 }],
      conditions: [{ displacement: ["x - 1e-6", 0] }],
    });
    expectClose(nearlyEven.min("strain[2, 2]"), 1, 1e-5);
  });
  test("of a beam lies between its nodes", () => {
    const beam = solveFrame({
      mesh: interval({ size: 3, cells: 1 }),
      materials: [{ young: 1e5, area: 1, inertia: 1 }],
      conditions: [{ on: "boundary", displacement: [0, 0] }, { lineLoad: [0, "-x"] }],
      report: { peak: { max: "moment", on: () => true }, place: { maxAt: "moment" } },
    });
    expectClose([beam.report.peak, beam.max("moment"), beam.mean("moment")], [sqrt(3), sqrt(3), 9 / 8], 1e-8);
    expectClose([beam.report.place, beam.minAt("u[1]")], [sqrt(3), 3 * sqrt(1 - sqrt(8 / 15))], 1e-4);
  });
  test("of a history variable is that of its quadrature points", () => {
    const clipped = solveWeak({
      mesh: rectangle({ size: [1, 1], cells: [3, 1] }),
      order: 2,
      history: { cap: { update: "max(0.5, min(0.6, u))", on: (x) => x > 0.3 } },
      residual: "(u - x) * v * dx",
    });
    expect([clipped.min("cap"), clipped.max("cap")]).toEqual([0.5, 0.6]);
    expect(clipped.value("cap", [0.66, 0.5])).toBeGreaterThan(0.61);
  });
  test("and a mean keep to the cells of their kind, and count a sheet", () => {
    const materials = [{ conductivity: 1 }];
    const { report } = solveCoupled({
      mesh: square,
      physics: {
        heat: {
          on: (x) => x > 0.5,
          materials,
          conditions: [{ temperature: "10 + x" }],
          report: { edge: { min: "x" } },
        },
        electrostatics: { materials: [{ permittivity: 1 }], conditions: [{ potential: "x" }] },
      },
      outputs: { cold: "1 / T" },
      report: { a: { min: "T" }, b: { mean: "T" }, c: { mean: "T", on: "ymin" }, d: { max: "cold" }, e: { min: "V" } },
    });
    expectClose(Object.values(report), [0.5, 10.5, 10.75, 10.75, 1 / 10.5, 0]);
    const board = warmed(brick, "x + z", {
      materials: [...materials, { on: "zmax", conductivity: 50, thickness: 0.5 }],
    });
    expectClose([board.max("norm(heatFlux)"), board.min("norm(heatFlux)"), board.mean("T")], [50, sqrt(2), 1.75 / 1.5]);
  });
  test("is reported at each time", () => {
    const { history } = warmed(interval({ size: 1, cells: 3 }), "1 - (x - t)^2", {
      order: 2,
      materials: [{ conductivity: 1, density: 1, specificHeat: 1 }],
      analysis: { time: { end: 0.8, step: 0.2 } },
      report: { place: { maxAt: "T" }, peak: { max: "T" }, low: { min: "T" } },
    });
    for (const { time, place, peak, low } of history)
      expectClose([place, peak, low], [time, 1, 1 - Math.max(time, 1 - time) ** 2], 1e-6);
  });
  test("may be infinite, and NaN is an error with its place", () => {
    const ramp = warmed(square, "max(0, x - 0.5)");
    expect([ramp.min("235 / T"), ramp.max("235 / T"), ramp.min("1 / T", "xmin")]).toEqual([470, Infinity, Infinity]);
    expect(() => ramp.max("sqrt(0.49 - T)")).toThrow(/gives NaN at \(1, /);
  });
  test.each([
    [{ max: "heatFlux" }, /a vector of 2.*norm\(…\).*\[0\]/],
    [{ minAt: "i * T" }, /complex.*abs/],
    [{ max: "T", min: "T" }, /A report is/],
    [{ max: "T", at: [0, 0] }, /A report is/],
    [{ mean: "T", on: ["xmin", new Region({ cells: [0] })] }, /both sides and cells/],
    [{ max: "T", on: () => false }, /selection has nothing/],
  ])("%j is refused before the solve", (request, message) => {
    const onProgress = ({ phase }) => expect(phase).toBe("setup");
    expect(() => warmed(square, 0, { report: { request }, onProgress })).toThrow(message);
  });
});

test("a mean is weighted as an integral is, and along an edge or the axis by length", () => {
  const round = warmed(square, "x + y^2", { model: "axisymmetric", order: 2 });
  expectClose([round.mean("T"), round.mean("T", "ymin"), round.mean("T", "xmin")], [1, 2 / 3, 1 / 3]);
  expectClose(warmed(square, "x", { thickness: "1 + x" }).mean("[T, 1]"), [5 / 9, 1]);
  const solid = warmed(brick, "z^2", { order: 2 });
  const onEdge = (x, y) => x === 0 && y === 0;
  const selections = [new Region({ edges: brick.edges(onEdge) }), new Region({ nodes: brick.nodes(onEdge) })];
  expectClose(
    selections.map((on) => solid.mean("T", on)),
    [1 / 3, 1.25 / 3],
  );
});

test("an extreme and a mean have derivatives, and a place has none", () => {
  const solve = (k) =>
    solveHeat({
      mesh: square,
      order: 2,
      thickness: "1 + k * x",
      parameters: { k },
      materials: [{ conductivity: "k + x" }],
      conditions: [{ on: ["xmin", "xmax"], temperature: "k * x / 50" }, { source: "1 + y" }],
      outputs: { margin: "k - T" },
      report: { peak: { max: "T" }, least: { min: "margin", on: "ymin" }, mean: { mean: "T" }, place: { maxAt: "T" } },
    });
  const solution = solve(2);
  for (const name of ["peak", "least", "mean"])
    expectClose(
      solution.gradient(name, ["k"]).k,
      (solve(2.0001).report[name] - solve(1.9999).report[name]) / 2e-4,
      1e-6,
    );
  expect(() => solution.gradient("place", ["k"])).toThrow(/has a gradient/);
});

describe("the principal stresses", () => {
  const cube = box({ size: [1, 1, 1], cells: [1, 1, 1] });
  // With this material the stress is the strain.
  const strained = (displacement, more) =>
    solveElasticity({
      mesh: cube,
      materials: [{ young: 1, poisson: 0 }],
      conditions: [{ displacement }],
      onWarning,
      ...more,
    });
  const AXES = [
    [2, 3, 6],
    [3, -6, 2],
    [6, 2, -3],
  ].map((axis) => `[${axis}] / 7`);
  test.each([
    [[3, 1, -2]],
    [[1, 0, -1]],
    [[5, 2, 2]],
    [[2, 2, -5]],
    [[1, 1e-9, -1e-9]],
    [[1 + 1e-10, 1, 1 - 1e-10]],
    [[-4, -4, -4]],
    [[0, 0, 0]],
  ])("%j are found to rounding on turned axes", (values) => {
    const displacement = AXES.map((axis, k) => `${values[k]} * ${axis} * dot(${axis}, [x, y, z])`).join(" + ");
    expectClose(strained(displacement).value("principalStress", [0.3, 0.4, 0.5]), values, 1e-14);
  });
  test("of a plane model include that across the plane", () => {
    const at = (model, displacement) =>
      strained(displacement, { mesh: square, model, materials: [{ young: 1, poisson: 0.25 }] }).value(
        "principalStress",
        [0.3, 0.4],
      );
    expect(at("plane-stress", ["x", "y"])[2]).toBe(0);
    expectClose(at("plane-stress", ["y", "x"]), [0.8, 0, -0.8]);
    expectClose(at("plane-strain", ["-x", "-2 * y"]), [-1.2, -2, -2.8]);
    expectClose(at("axisymmetric", ["x", "-y"]), [1.2, 1.2, -0.4]);
  });
  test("have derivatives, are in the results once they are used, and give way to a parameter", () => {
    const report = { first: { max: "principalStress[0]" } };
    const solution = strained(["s * x", "2 * z", "0"], { parameters: { s: 3 }, report });
    expectClose(solution.gradient({ integral: "principalStress[0]^2 + principalStress[2]" }, ["s"]).s, 6);
    expectClose(solution.nodalResults().pointData.principalStress.values.slice(0, 3), [3, 1, -1]);
    expect(strained([0, 0, 0], { parameters: { principalStress: 7 } }).value("principalStress", [0, 0, 0])).toBe(7);
  });
});

describe("a total force on members", () => {
  const mesh = interval({ size: 4, cells: 2 });
  const cantilever = (load, more) =>
    solveFrame({
      mesh,
      materials: [{ young: 1e6, area: 1, inertia: 1 }],
      conditions: [{ on: "xmin", displacement: [0, 0], rotation: 0 }, { at: [3.9], force: [1, 0] }, load],
      onWarning,
      ...more,
    });
  test.each([
    ["along cells", { on: (x) => x > 2 }, 3],
    ["over nodes", { on: new Region({ nodes: [1, 2] }) }, 3],
    ["at the one node that a test picks", { on: (x) => x > 3.5 }, 4],
    ["at a point", { at: [1.5] }, 1.5],
  ])("acts %s", (_, where, arm) => {
    const beam = cantilever({ ...where, totalForce: [0, -6] });
    expectClose([beam.reaction("xmin")[1], beam.reaction("xmin", "rotation")], [6, 6 * arm], 1e-9);
  });
  test("is ramped in steps, and needs a place", () => {
    const load = { on: () => true, totalForce: [6, 0] };
    const { history } = solveTruss({
      mesh,
      materials: [{ young: 1e6, area: 1 }],
      conditions: [{ on: "xmin", displacement: [0, 0] }, { displacement: { y: 0 } }],
      steps: [{ conditions: [load] }, { analysis: { loadSteps: 2 } }],
      report: { peak: { max: "axialForce" }, mean: { mean: "axialForce" } },
    });
    expectClose([history[0].peak, history[0].mean], [3, 1.5]);
    expect(() => cantilever({ totalForce: [0, 1] })).toThrow(/totalForce needs "at" or "on"/);
  });
});
