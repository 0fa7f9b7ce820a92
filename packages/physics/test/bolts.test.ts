// Preloaded bolts follow the joint diagram: a working load F adds k_b / (k_b + k_c) F to the preload.
import { box, Region, rectangle, solveCoupled } from "ritzfem";
import { describe, expect, test } from "vitest";
import {
  BEAM,
  bar,
  cellsOf,
  E,
  elasticity,
  expectNear,
  lines,
  nodesOf,
  row,
  STEEL,
  strictly,
  structure,
} from "./connector-cases.ts";

const PRELOAD = 50;
const LOAD = 20;
/** The bolt is 20 long with an area of 2, and clamps a spring. */
const BOLT = (E * 2) / 20;
const CLAMPED_PART = 3 * BOLT;
const SHORTENING = PRELOAD / BOLT + PRELOAD / CLAMPED_PART;
const report = {
  force: { value: "force", of: "b" },
  shortening: { value: "shortening", of: "b" },
  head: { value: "u[0]", of: "head" },
};
const working = { point: "head", force: [LOAD, 0, 0] };
const all = (mesh) => mesh.addGroup("shank", cellsOf(...mesh.cells()));

function joint({ mesh = all(bar()), bolt = {}, conditions = [], ...more } = {}) {
  return {
    mesh,
    materials: [STEEL],
    interactions: [
      { bolt: "shank", name: "b", ...bolt },
      { rigid: "xmax", name: "head" },
      { point: "head", spring: [CLAMPED_PART, 0, 0] },
    ],
    conditions: [
      { on: "xmin", displacement: [0, 0, 0] },
      { point: "head", displacement: { y: 0, z: 0 }, rotation: 0 },
      ...conditions,
    ],
    report,
    ...more,
  };
}

function expectLoaded({ force, shortening, head }, load = LOAD) {
  expectNear(force, PRELOAD + load / 4, 1e-7);
  expectNear(shortening, SHORTENING, 1e-7);
  expectNear(head, -PRELOAD / CLAMPED_PART + load / (4 * BOLT), 1e-7);
}

function withSection() {
  const mesh = bar();
  const sides = Array.from({ length: 6 }, (_, local) => 8 + local).filter((side) => mesh.normal(side)[0] > 0.9);
  return mesh.addGroup("shank", new Region({ sides }));
}

const ofLines = (count) => all(lines(row(20, count), undefined, { xmin: nodesOf(0), xmax: nodesOf(count) }));

describe("the joint diagram", () => {
  test.each([
    ["bricks", elasticity, {}],
    [
      "second-order tetrahedra",
      elasticity,
      {
        mesh: all(box({ size: [20, 2, 1], cells: [5, 2, 1], shape: "tetrahedron" })),
        order: 2,
        bolt: { at: [7, 0, 0] },
      },
    ],
    ["third order", elasticity, { order: 3 }],
    ["a group of sides", structure, { mesh: withSection() }],
    [
      "multigrid",
      elasticity,
      { mesh: all(bar([20, 3, 2])), order: 2, solver: { preconditioner: "amg", tolerance: 1e-12 } },
    ],
    ["a beam", structure, { mesh: ofLines(3), materials: [{ ...BEAM, area: 2 }] }],
    ["a beam of one cell", structure, { mesh: ofLines(1), materials: [{ ...BEAM, area: 2 }] }],
    ["a truss", structure, { mesh: ofLines(1), materials: [{ young: E, area: 2 }] }],
  ])("holds without steps for %s", (_, solve, given) => {
    const solution = solve(joint({ ...given, bolt: { ...given.bolt, preload: PRELOAD }, conditions: [working] }));
    expectLoaded(solution.report);
    for (const x of [1, 6, 9.9, 10, 11, 19]) {
      const force = given.materials
        ? solution.value("axialForce", [x, 0, 0])
        : 2 * solution.value("stress[0, 0]", [x, 1, 0.5]);
      expectNear(force, PRELOAD + LOAD / 4, 1e-7);
    }
    expectNear(solution.reaction("xmin")[0], -PRELOAD - LOAD / 4, 1e-7);
    const atNodes = solution.fields.u.nodeValues();
    expectNear([atNodes[0], atNodes.at(-3)], [0, solution.report.head], 1e-7);
  });

  test("a step tightens, and later steps find the length locked", () => {
    const steps = [
      { conditions: [working] },
      { conditions: [{ bolt: "b", preload: PRELOAD }] },
      { conditions: [working], analysis: { loadSteps: 2 } },
      { conditions: [{ bolt: "b", shortening: 2 * SHORTENING }] },
      { conditions: [{ bolt: "b", preload: 0 }], analysis: { loadSteps: 2 } },
    ];
    const [loose, tight, loaded, shortened, undone] = elasticity(joint({ steps })).steps.map(
      ({ solution }) => solution,
    );
    expectNear([loose.report.force, loose.report.shortening], [LOAD / 4, 0]);
    expectLoaded(tight.report, 0);
    expectLoaded(loaded.history[0], LOAD / 2);
    expectLoaded(loaded.report);
    expectNear(shortened.report.force, 2 * PRELOAD);
    expectNear(
      undone.history.map(({ force }) => force),
      [PRELOAD, 0],
    );
  });

  test.each([{ preload: PRELOAD }, { shortening: SHORTENING }])("%j comes before the loads of a first step", (bolt) => {
    const steps = [{ conditions: [working], analysis: { loadSteps: 2 }, report: { held: { reaction: "xmin" } } }, {}];
    const [first, second] = elasticity(joint({ bolt, steps })).steps.map(({ solution }) => solution);
    expectLoaded(first.history[0], LOAD / 2);
    expectNear(first.history[0].held[0], -PRELOAD - LOAD / 8);
    expectLoaded(second.report, 0);
  });

  test("a prescribed displacement and a warming are loads too", () => {
    const bolt = { preload: PRELOAD };
    const pulled = elasticity(joint({ bolt, conditions: [{ point: "head", displacement: { x: 0 } }] }));
    expectNear(pulled.report.shortening, PRELOAD / BOLT);
    const moved = elasticity(joint({ bolt, conditions: [{ point: "head", displacement: { x: 1e-3 } }] }));
    expectNear(moved.report.force, PRELOAD + 1e-3 * BOLT);
    const { mesh, report: _, ...own } = joint({ bolt, materials: [{ ...STEEL, expansion: 1e-6 }], warming: "T" });
    const heat = {
      materials: [{ conductivity: 1 }],
      conditions: [
        { on: "xmin", temperature: 0 },
        { on: "xmax", temperature: 20 },
      ],
    };
    const conditions = [{ on: "xmin", displacement: { x: 0 } }, own.conditions[1]];
    const interactions = own.interactions.with(1, { distributed: "xmax", name: "head" });
    const warmed = solveCoupled({
      ...strictly,
      mesh,
      report,
      physics: { heat, elasticity: { ...own, order: 2, interactions, conditions } },
    });
    expectNear(warmed.report.force, PRELOAD - 0.75 * BOLT * 20 * 10 * 1e-6, 1e-3);
  });

  test("modes and a run in time are about the tightened joint, with its length locked", () => {
    const { interactions, ...rest } = joint({ bolt: { preload: PRELOAD }, materials: [{ ...STEEL, density: 0 }] });
    const heavy = { ...rest, interactions: [...interactions, { point: "head", mass: 8 }] };
    const omega = Math.sqrt((4 * BOLT) / 8);
    const { eigenvalues } = structure({ ...heavy, steps: [{}, { analysis: { modes: 1 } }] });
    // The stress of the preload adds its own force per length.
    expectNear(eigenvalues[0], omega ** 2 + PRELOAD / 20 / 8, 1e-7);
    const time = { end: Math.PI / omega, step: 0.03 / omega };
    const shaken = elasticity({ ...heavy, conditions: [...heavy.conditions, working], analysis: { time } });
    expectNear(shaken.report.force, PRELOAD + (2 * LOAD) / 4, 1e-6);
  });
});

test("a bolt in a plane and in a body of revolution is cut across its length", () => {
  const mesh = all(rectangle({ size: [1, 8], cells: [2, 4] }));
  const conditions = [
    { on: ["ymin", "ymax"], displacement: { y: 0 } },
    { on: "xmin", displacement: { x: 0 } },
  ];
  for (const [model, area] of [
    ["plane-stress", 1],
    ["axisymmetric", Math.PI],
  ]) {
    const interactions = [{ bolt: "shank", name: "b", preload: PRELOAD }];
    const solution = elasticity({
      mesh,
      model,
      materials: [STEEL],
      interactions,
      conditions,
      report: { shortening: report.shortening },
    });
    expectNear(solution.report.shortening, (PRELOAD * 8) / (E * area));
    expectNear(solution.reaction("ymax")[1], PRELOAD);
  }
});

test("a gradient holds while the force is given, and is refused once a length is locked by it", () => {
  const given = { parameters: { P: PRELOAD, F: LOAD }, bolt: { preload: "P" } };
  expectNear(elasticity(joint(given)).gradient("shortening", ["P"]).P, SHORTENING / PRELOAD);
  const loaded = elasticity(joint({ ...given, conditions: [{ point: "head", force: ["F", 0, 0] }] }));
  expectNear(loaded.gradient("head", ["F"]).F, 1 / (4 * BOLT));
  expect(() => loaded.gradient("head", ["P"])).toThrow(/length at which a bolt is locked/);
});

test.each([
  [{ mesh: bar([4, 2, 1]).addGroup("shank", (_, y) => y < 1), bolt: { axis: [1, 0, 0] } }, /bridged at node/],
  [{ mesh: all(bar([1, 1, 1])) }, /cells on one side only/],
  [{ mesh: all(box({ size: [2, 2, 2], cells: [2, 2, 2] })) }, /Give the bolt its "axis"/],
  [{ bolt: { preload: 1, shortening: 1 } }, /not both/],
  [{ bolt: { preload: "t" } }, /cannot depend on t/],
  [{ bolt: {} }, /needs a "preload" or a "shortening"/],
  [{ conditions: [{ bolt: "b", preload: 1 }] }, /Only a step can tighten/],
  [{ steps: [{ conditions: [{ bolt: "c", preload: 1 }] }] }, /"c"/],
  [{ conditions: [{ on: "xmax", preload: 1 }] }, /needs "bolt"/],
])("refuses a misuse of bolts (%#)", (given, message) => {
  expect(() => elasticity(joint(given))).toThrow(message);
});

test("a bolt that clamps nothing is named", () => {
  const interactions = [{ bolt: "shank", preload: 1 }];
  const conditions = [{ on: "xmin", displacement: 0 }];
  expect(() => elasticity({ mesh: all(bar()), materials: [STEEL], interactions, conditions })).toThrow(
    /mechanism|not held/,
  );
});
