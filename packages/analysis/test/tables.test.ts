// Tables of reports, and the units in their heads. The expected values are those of a lumped body and of a bar.
import { adapt, Model } from "@ritzfem/analysis";
import { encodeTable } from "@ritzfem/formats";
import { interval, rectangle } from "@ritzfem/meshing";
import { solveCoupled, solveElasticity, solveFrame, solveHeat, solveWeak } from "@ritzfem/physics";
import { expect, test } from "vitest";

const line = () => interval({ size: [1], cells: [4] });
const near = (rows, digits = 7) =>
  rows.map((row) => row.map((cell) => (typeof cell === "number" ? expect.closeTo(cell, digits) : cell)));
const headOf = ({ columns }) => columns.map(({ name, unit }) => (unit ? `${name} [${unit}]` : name));

const warming = () => ({
  mesh: line(),
  materials: [{ conductivity: 1, density: 2, specificHeat: 1 }],
  conditions: [{ source: 6 }],
  initial: { T: 20 },
  analysis: { time: { end: 1, step: 0.5 } },
  report: { middle: { value: "T", at: [0.5] }, rate: { integral: "dt(T)" } },
});

test("a run in time starts its table at t = 0, where a rate has no value, and its history does not", () => {
  const solution = solveHeat({ ...warming(), units: { time: "s", T: "°C", rate: "K m/s" } });
  const table = solution.table();
  expect(headOf(table)).toEqual(["time [s]", "middle [°C]", "rate [K m/s]"]);
  expect(table.keys).toBe(1);
  expect(table.rows).toEqual(
    near([
      [0, 20, null],
      [0.5, 21.5, 3],
      [1, 23, 3],
    ]),
  );
  expect(solution.history.map(({ time }) => time)).toEqual([0.5, 1]);
  expect(solution.shownResults().units).toMatchObject({ T: "°C", middle: "°C", time: "s" });
});

const stiffening = () => ({
  mesh: line(),
  residual: "(grad(u)[0] + grad(u)[0]^3) * grad(v)[0] * dx",
  conditions: [
    { on: "xmin", u: 0 },
    { on: "xmax", u: 2 },
  ],
  analysis: { loadSteps: 4 },
  report: { end: { value: "u", at: [1] }, pull: { reaction: "xmax" } },
});
const STIFFENING = [0, 0.5, 1, 1.5, 2].map((strain) => [strain / 2, strain, strain + strain ** 3]);

test("load steps have rows with their reactions, although they have no history", () => {
  const solution = solveWeak(stiffening());
  expect(solution.history).toBeUndefined();
  expect(solution.table().rows).toEqual(near(STIFFENING));
});

test("an error and a derivative have values only in the load step that was reported", () => {
  const report = { end: { value: "k * u", at: [1] }, doubt: { error: "end" }, slope: { derivative: "end", by: "k" } };
  const { rows } = solveWeak({ ...stiffening(), parameters: { k: 1 }, analysis: { loadSteps: 2 }, report }).table();
  expect(rows).toEqual(
    near([
      [0, 0, null, null],
      [0.5, 1, null, null],
      [1, 2, 0, 2],
    ]),
  );
});

test("a load that is ramped counts in a passed load step only as far as it has come", () => {
  const conditions = [{ on: "xmin", u: 0 }];
  const report = { held: { reaction: "xmin" } };
  const { rows } = solveWeak({ ...stiffening(), conditions, terms: ["-8 * v * dx"], report }).table();
  expect(rows).toEqual(near([0, 1, 2, 3, 4].map((step) => [step / 4, -2 * step])));
});

test.each([
  ["in time", (more) => solveHeat({ ...warming(), ...more })],
  ["in load steps", (more) => solveWeak({ ...stiffening(), ...more })],
])("a run %s that is resumed has the same table, whatever its units", (_, solve) => {
  const checkpoints = [];
  const { rows } = solve({ onCheckpoint: (pieces) => checkpoints.push(pieces) }).table();
  for (const resume of [checkpoints[0], checkpoints.at(-1)])
    expect(solve({ resume, units: { length: "m" } }).table().rows).toEqual(rows);
});

test("steps share a table, by their total time, with a row for each mode", () => {
  const table = solveWeak({
    mesh: interval({ size: [1], cells: [20] }),
    order: 3,
    residual: "(dt(dt(u)) * v + dot(grad(u), grad(v))) * dx",
    conditions: [{ on: "xmin", u: 0 }],
    report: { end: { value: "abs(u)", at: [1] } },
    steps: [
      { name: "pull", terms: ['-v * ds("xmax")'], analysis: { loadSteps: 2 } },
      { name: "release", report: { slope: { value: "grad(u)", at: [0.5] } } },
      { name: "ring", analysis: { modes: 2 } },
    ],
  }).table();
  const columnOf = (name) => table.rows.map((row) => row[headOf(table).indexOf(name)]);
  expect(headOf(table).slice(0, table.keys).sort()).toEqual(["mode", "step", "time"]);
  expect(["step", "time", "mode", "frequency", "end"].map(columnOf)).toEqual(
    near(
      [
        ["pull", "pull", "pull", "release", "ring", "ring"],
        [0, 0.5, 1, 2, null, null],
        [null, null, null, null, 1, 2],
        [null, null, null, null, 0.25, 0.75],
        [0, 0.5, 1, 0, Math.SQRT2, Math.SQRT2],
      ],
      5,
    ),
  );
});

test("coupled kinds and frames have tables and units", () => {
  const { mesh, analysis, initial, report, ...heat } = warming();
  const units = { T: "K", length: "m" };
  const coupled = solveCoupled({ mesh, analysis, initial, report, units, physics: { heat } });
  expect(headOf(coupled.table())).toEqual(["time", "middle [K]", "rate"]);
  const beam = {
    dimension: 2,
    materials: [{ young: 1, area: 1, inertia: 1 }],
    conditions: [
      { on: "xmin", displacement: [0, 0], rotation: 0 },
      { at: [0.6], force: [0, 1] },
    ],
  };
  const shared = {
    mesh: line(),
    units: { u: "mm", moment: "N mm" },
    report: { tip: { value: "-u[1]", at: [0.6] } },
    steps: [{ analysis: { loadSteps: 2 } }],
  };
  for (const solution of [solveFrame({ ...shared, ...beam }), solveCoupled({ ...shared, physics: { frame: beam } })]) {
    expect(headOf(solution.table())).toEqual(["step", "time", "tip [mm]"]);
    expect(solution.table().rows).toEqual(
      near([
        ["1", 0, 0],
        ["1", 0.5, -0.036],
        ["1", 1, -0.072],
      ]),
    );
    expect(solution.shownResults().units).toMatchObject({ u: "mm", moment: "N mm" });
  }
});

const plate = (mesh) => ({
  mesh,
  model: "plane-stress",
  materials: [{ young: 1, poisson: 0.3 }],
  conditions: [
    { on: "xmin", displacement: [0, 0] },
    { on: "xmax", traction: [0, 1] },
  ],
  report: { wall: { reaction: "xmin" }, twice: { value: "2 * vonMises", at: [1, 0.5] } },
});

test("an adaptive analysis has a row for each pass, and a vector a column for each component", () => {
  const first = rectangle({ size: [1, 1], cells: [2, 2], shape: "triangle" });
  const units = { vonMises: "MPa", wall: "N" };
  const { passes, table } = adapt(first, (mesh) => solveElasticity({ ...plate(mesh), units }), { unknowns: 40 });
  expect(headOf(table())).toEqual(["pass", "unknowns", "error", "wall[0] [N]", "wall[1] [N]", "twice"]);
  expect(table().rows).toEqual(
    near(passes.map(({ unknowns, error, report }, at) => [at + 1, unknowns, error, 0, -1, report.twice])),
  );
  expect(passes.length).toBeGreaterThan(1);
});

test("a report that is plainly a labelled field, a place or the error of one takes its label", () => {
  const report = {
    peak: { max: "vonMises" },
    where: { maxAt: "2 * vonMises" },
    sag: { mean: "abs(u[1])" },
    doubt: { error: "sag" },
    least: { min: "margin" },
    first: { value: "principalStress[0]", at: [1, 1] },
    volume: { integral: "vonMises" },
  };
  const given = { vonMises: "MPa", length: "m", u: "mm", margin: "%", principalStress: "kPa" };
  const problem = plate(rectangle({ size: [1, 1], cells: [2, 2] }));
  const { units } = solveElasticity({ ...problem, report, outputs: { margin: "100 - vonMises" }, units: given });
  expect(units).toEqual({ ...given, peak: "MPa", where: "m", sag: "mm", doubt: "mm", least: "%", first: "kPa" });
});

test("a unit that labels nothing is refused", () => {
  const problem = plate(rectangle({ size: [1, 1], cells: [1, 1] }));
  expect(() => solveElasticity({ ...problem, units: { vonMisses: "MPa" } })).toThrow('Did you mean "vonMises"?');
  expect(() => solveElasticity({ ...problem, units: { u: 1 } })).toThrow('The unit of "u" must be a text');
  expect(() => new Model({ ...stiffening(), units: { T: "K" } })).toThrow('"T" has a unit, but is no field');
});

test("names stay text in CSV, and a negative number stays a number", () => {
  const columns = [{ name: "=1+1" }, { name: 'a "b", c', unit: "N" }];
  const text = new TextDecoder().decode(
    encodeTable({
      columns,
      keys: 1,
      rows: [
        ["@x", -1.5],
        ["a;=b", null],
      ],
    }),
  );
  expect(text).toBe(`'=1+1,"a ""b"", c [N]"\n'@x,-1.5\n"a;=b",\n`);
});

test("a solid that follows the heat has its reaction at t = 0, also in a run that is resumed", () => {
  const { mesh: _line, analysis, report: _report, ...heat } = warming();
  const elasticity = {
    model: "plane-stress",
    warming: "T",
    materials: [{ young: 1e5, poisson: 0, expansion: 1e-5 }],
    conditions: [{ on: ["xmin", "xmax"], displacement: [0, 0] }, { displacement: { y: 0 } }],
  };
  const solve = (more) =>
    solveCoupled({
      mesh: rectangle({ size: [1, 1], cells: [2, 1] }),
      physics: { heat: { ...heat, analysis, conditions: [{ source: "if(t < 0.6, 6, 0)" }] }, elasticity },
      report: { thrust: { reaction: "xmin", field: "u" }, T: { mean: "T" } },
      onWarning() {},
      ...more,
    });
  const checkpoints = [];
  const whole = solve({ onCheckpoint: (pieces) => checkpoints.push(pieces) });
  for (const solution of [whole, solve(), solve({ resume: checkpoints.at(-1) })]) {
    expect(solution.table().rows[0]).toEqual(near([[0, 20, 0, 20]])[0]);
    expect(solution.frames[0].reaction("xmin", "u")[0]).toBeCloseTo(20, 7);
  }
});
