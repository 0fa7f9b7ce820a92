// What passes through the boundary: inflows, and the reactions of all supports and of one node.

import { interval, rectangle } from "@ritzfem/meshing";
import { expect, test } from "vitest";
import { expectClose } from "../../../test/compare.ts";
import { solveCoupled, solveDarcy, solveElasticity, solveFrame, solveHeat } from "../src/index.ts";

const mesh = rectangle({ size: [2, 1], cells: [4, 2] });
const report = Object.fromEntries(["xmin", "xmax", "ymax", "boundary"].map((on) => [on, { inflow: on }]));
const materials = [{ conductivity: 0.5 }];
const conditions = [
  { on: "xmin", temperature: 100 },
  { on: "xmax", convection: { coefficient: 1, ambient: 20 } },
];
const wall = { mesh, materials, conditions, report };
// The wall and the film are resistances in series.
const FLOW = (100 - 20) / (2 / 0.5 + 1 / 1);
const inflows = (solution) => Object.values(solution.report);

test("the inflow is known on held, cooled and insulated sides, in steps and in coupled physics", () => {
  const thick = solveHeat({ ...wall, thickness: 3, units: { inflow: "W" } });
  expectClose(inflows(thick), [3 * FLOW, -3 * FLOW, 0, 0], 1e-10);
  expect(thick.units.xmax).toBe("W");
  const steps = [{ conditions: conditions.slice(0, 1) }, { conditions }];
  expectClose(inflows(solveHeat({ mesh, materials, steps, report })), [FLOW, -FLOW, 0, 0], 1e-10);
  const darcy = {
    materials: [{ permeability: 1 }],
    conditions: [
      { on: "xmin", pressure: 0 },
      { on: ["xmax", "ymax"], flux: 2 },
    ],
  };
  expectClose(inflows(solveDarcy({ mesh, ...darcy, report })), [-6, 2, 4, 0], 1e-10);
  const physics = { darcy, heat: { materials, conditions, report: { heat: { inflow: "xmax" } } } };
  const both = solveCoupled({ mesh, physics, report: { water: { inflow: "xmax", field: "p" } } }).report;
  expectClose([both.heat, both.water], [-FLOW, 2], 1e-10);
  expect(() => solveCoupled({ mesh, physics, report })).toThrow('Say which "field"');
  expect(() => solveHeat({ mesh, materials, report, steps: [{ conditions, analysis: { loadSteps: 2 } }] })).toThrow(
    "During load steps",
  );
});

test("the inflows balance a source round an axis, and the heat that is stored in time", () => {
  const radiating = [...conditions, { on: "ymax", radiation: { emissivity: 0.5, ambient: 300 } }, { source: 7 }];
  const round = solveHeat({ ...wall, model: "axisymmetric", conditions: radiating.slice(1) });
  expectClose(round.report.boundary, -7 * Math.PI * 2 ** 2, 1e-7);
  const { history } = solveHeat({
    mesh,
    materials: [{ conductivity: 0.5, density: 1, specificHeat: 1 }],
    conditions: [conditions[1], { on: "ymax", flux: "t" }],
    initial: { T: 0 },
    analysis: { time: { end: 1, step: 0.25, scheme: "backward-euler" } },
    report: { inflow: { inflow: "boundary" }, stored: { integral: "T" } },
  });
  expectClose(0.25 * history.reduce((sum, { inflow }) => sum + inflow, 0), history.at(-1).stored, 1e-10);
});

test("the reaction of all supports balances the load, and that at a point is the rest", () => {
  const { report, units } = solveElasticity({
    mesh,
    model: "plane-stress",
    order: 2,
    materials: [{ young: 1e4, poisson: 0.3 }],
    conditions: [
      { on: "xmin", displacement: [0, 0] },
      { at: [2, 0.25], displacement: { y: 0 } },
      { on: "ymax", totalForce: [0, -100] },
    ],
    units: { force: "N" },
    report: { all: { reaction: true }, wall: { reaction: "xmin" }, prop: { reaction: true, at: [2, 0.25] } },
  });
  expectClose([...report.all, report.wall[1] + report.prop[1]], [0, 100, 100], 1e-9);
  expect(units).toMatchObject({ all: "N", wall: "N", prop: "N" });
});

test("the reaction of all supports says that it leaves out a contact", () => {
  const said = [];
  solveElasticity({
    mesh,
    model: "plane-stress",
    materials: [{ young: 1e4, poisson: 0 }],
    conditions: [
      { on: "ymin", contact: "y" },
      { on: "ymax", displacement: [0, -0.001] },
    ],
    report: { all: { reaction: true } },
    onWarning: (warning) => said.push(warning),
  });
  expect(said.join()).toContain("leaves out the forces of contact");
});

test("a beam that is held between its nodes has the reactions of the lever rule", () => {
  const { report } = solveFrame({
    mesh: interval({ size: 8, cells: 2 }),
    materials: [{ young: 210e9, area: 5e-3, inertia: 8e-5 }],
    conditions: [
      { at: [0], displacement: [0, 0] },
      { at: [5], displacement: { y: 0 } },
      { at: [8], force: [0, -10] },
    ],
    report: { all: { reaction: true }, end: { reaction: true, at: [0] }, prop: { reaction: true, at: [5] } },
  });
  expectClose([report.all[1], report.end[1], report.prop[1]], [10, -6, 16], 1e-9);
});
