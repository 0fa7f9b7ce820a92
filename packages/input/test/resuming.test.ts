// A run that is resumed, from any of its checkpoints, ends on the same bits as one that had none.
import { solveDeck, solveProblem } from "@ritzfem/input";
import { expect, test } from "vitest";
import { DECK, dataOf, expectSameBits, outcomeOf } from "../../../test/resuming.ts";

/** Results at the nodes take longer than these small solves, so they are compared only `withResults`. */
function running(text, withResults = false) {
  const resultsOf = (source) => withResults && dataOf(source.nodalResults());
  return async (options) => {
    const told = [];
    const onFrame = (frame) =>
      told.push([frame.totalTime, frame.field.values, frame.report, [...frame.warnings], resultsOf(frame)]);
    const result = await solveProblem(text, { ...options, onFrame, onWarning() {} });
    return { ...outcomeOf(result.solution), warnings: result.warnings, told, results: resultsOf(result) };
  };
}

const LINE = "mesh: { interval: { size: 1, cells: 6 } }";
const SQUARE = "mesh: { rectangle: { size: [1, 1], cells: [3, 3] } }";
const STRIP = "mesh: { rectangle: { size: [4, 1], cells: [4, 1] } }";

const heat = (time, { conductivity = 1, more = "", mesh = LINE, material = "" } = {}) => `physics: heat
${mesh}
materials: [{ conductivity: ${conductivity}, density: 1, specificHeat: 30, ${material} }]
conditions: [{ on: xmin, temperature: 1 + t }, { source: 1 }]
report: { mean: { integral: T }, inflow: { reaction: xmin } }
analysis: { time: { ${time} } }
${more}`;

const solid = (analysis, conditions, { material = "", more = "" } = {}) => `physics: elasticity
model: plane-strain
order: 1
${STRIP}
materials: [{ young: 100, poisson: 0.3, density: 1, ${material} }]
conditions: [{ on: xmin, displacement: [0, 0] }, ${conditions}]
report: { tip: { value: u, at: [4, 1] }, ${/modes/.test(analysis + more) ? "" : "held: { reaction: xmin }"} }
${analysis && `analysis: { ${analysis} }`}
${more}`;

const flow = (physics, more) => `physics: ${physics}
mesh: { rectangle: { size: [1, 1], cells: [2, 2] } }
materials: [{ viscosity: 0.05, density: 1 }]
report: { speed: { value: u, at: [0.5, 0.6] }, drag: { force: ymin } }
${more}`;
const LID = 'conditions: [{ on: ymax, velocity: ["min(1, 2 * t)", 0] }, { on: [xmin, xmax, ymin], velocity: [0, 0] }]';

const plastic = (more) => `physics: weak
${LINE}
parameters: { trial: "100 * (grad(u)[0] - previous(slip))", excess: "max(0, abs(trial) - 1 - 10 * previous(p))" }
history:
  p: { update: previous(p) + excess / 110 }
  slip: { update: "previous(slip) + if(trial < 0, -1, 1) * excess / 110" }
residual: (100 * (grad(u)[0] - slip) * grad(v)[0] + 0.1 * dt(dt(u)) * v) * dx
report: { end: { value: u, at: [1] }, flow: { integral: p }, held: { reaction: xmin } }
${more}`;

const heated = (young, conductivity, more) => `${STRIP}
physics:
  heat:
    materials: [{ conductivity: "${conductivity}", density: 1, specificHeat: 1 }]
    conditions: [{ on: xmin, temperature: 1 }]
  elasticity:
    model: plane-strain
    warming: T
    materials: [{ young: "${young}", poisson: 0.3, expansion: 0.001 }]
    conditions: [{ on: [xmin, xmax], displacement: [0, 0] }]
report: { warm: { integral: T }, held: { reaction: xmin, field: u } }
${more}`;

const members = (physics, material, support, more) => `physics: ${physics}
mesh: { arrays: { coordinates: [[0, 0], [2, 2], [4, 0]], cells: { line2: [[0, 1], [1, 2]] }, groups: { feet: { nodes: [0, 2] } } } }
materials: [{ young: 1e5, area: 1, density: 10, ${material} }]
conditions: [{ on: feet, displacement: [0, 0], ${support} }, { lineLoad: [0, -1] }]
report: { top: { value: u, at: [2, 2] }, held: { reaction: feet } }
${more}`;

const FIVE = "end: 0.5, step: 0.1";
const FIRST_ORDER = ["bdf2", "backward-euler", "crank-nicolson", "forward-euler", "rk4"];
const MELTING = "melting: { latentHeat: 20, solidus: 0.1, liquidus: 0.3 }";
const PUSH = "{ on: xmax, traction: [0, -0.5] }";
const RUBBER = { material: "law: neo-hookean" };
const withSolver = (solver) => heat(FIVE, { mesh: SQUARE, conductivity: "1 + T^2", more: `solver: { ${solver} }` });

const CASES = {
  ...Object.fromEntries(FIRST_ORDER.map((scheme) => [scheme, heat(`end: 0.05, step: 0.01, scheme: ${scheme}`)])),
  ...Object.fromEntries(
    ["bdf2", "crank-nicolson", "forward-euler"].map((scheme) => [
      `${scheme}, nonlinear and adaptive`,
      heat(`end: 0.02, step: 0.02, scheme: ${scheme}, tolerance: 0.2`, { conductivity: "1 + T^2 / 4" }),
    ]),
  ),
  ringing: heat("end: 90, step: 10, scheme: crank-nicolson").replace("1 + t", '"if(t > 15, 1, 0)"'),
  melting: heat("end: 5, step: 1", { material: MELTING }),
  "melting, explicitly": heat("end: 0.05, step: 0.01, scheme: forward-euler", { material: MELTING }),
  "melting, by rk4": heat("end: 0.04, step: 0.01, scheme: rk4", { material: MELTING }),
  "cut-backs in time": heat("end: 1, step: 1", { conductivity: "1 + T^4" }).replace(
    "step: 1 }",
    "step: 1 }, newton: { maxIterations: 6 }",
  ),
  bounds: heat("end: 6, step: 1", { more: "bounds: { T: { upper: 9, lower: 0.3 * x * sin(t) } }" }),
  "bounds, by iteration": heat("end: 4, step: 1", { more: "bounds: { T: { lower: x } }\nsolver: { method: cg }" }),
  "steps that take over one factor in turn": heat(FIVE, {
    more: "steps: [{ analysis: { loadSteps: 1 } }, { analysis: { loadSteps: 1 } }, { analysis: { time: { end: 1, step: 1 } } }, { analysis: { loadSteps: 1 } }]",
  }),
  "periodic sides": heat(FIVE, {
    mesh: SQUARE,
    conductivity: "1 + T * y",
    more: "constraints: [{ periodic: [ymin, ymax] }]",
  }),
  "skyline and penalty": withSolver("storage: skyline, dirichlet: penalty"),
  band: withSolver("storage: band"),
  gmres: withSolver("method: gmres, preconditioner: ilu"),
  multigrid: heat(FIVE, {
    mesh: "mesh: { rectangle: { size: [1, 1], cells: [20, 20] } }",
    more: "solver: { preconditioner: amg }",
  }),
  "a contrast that needs refinement": heat(FIVE, {
    conductivity: '"if(x < 0.5, 1, 1e13)"',
    more: "solver: { method: cg }",
  }),
  newmark: solid(`time: { ${FIVE} }`, PUSH),
  "newmark, nonlinear and adaptive": solid("time: { end: 0.04, step: 0.04, tolerance: 0.5 }", PUSH, RUBBER),
  "central differences": solid("time: { end: 0.05, step: 0.01, scheme: central-difference }", PUSH),
  "newmark with contact": solid("time: { end: 0.8, step: 0.1 }", `${PUSH}, { on: ymin, contact: y + 0.01 }`),
  "load steps with contact": solid("", "{ on: ymin, contact: y + 0.01 }", {
    more: `steps: [{ conditions: [${PUSH}], analysis: { loadSteps: 3 } }, { analysis: { loadSteps: 2 } }]`,
  }),
  "load steps": solid("loadSteps: 4", PUSH, RUBBER),
  "load steps that are cut back": solid(
    "loadSteps: 2, newton: { maxIterations: 5 }",
    "{ on: xmax, traction: [0, -1] }",
    RUBBER,
  ),
  "the search for a stable path": solid("loadSteps: 3", "{ on: xmax, traction: [-4, 0.01] }", RUBBER),
  "the same in a step": solid("", "{ on: xmax, traction: [-4, 0.05] }", {
    ...RUBBER,
    more: "steps: [{ analysis: { loadSteps: 3 } }]",
  }),
  "steps of every procedure": solid("", "", {
    ...RUBBER,
    more: `steps:
  - { conditions: [{ on: ymax, pressure: 0.01 }], analysis: { loadSteps: 2 } }
  - { conditions: [${PUSH}], analysis: { loadSteps: 2 } }
  - { analysis: { modes: 2 } }
  - { analysis: { time: { end: 0.3, step: 0.1 } } }
  - { analysis: { time: { end: 0.2, step: 0.1 } } }
  - {}`,
  }),
  "linear steps, which share their factors": solid("", "", {
    more: `steps:
  - { conditions: [${PUSH}] }
  - { analysis: { loadSteps: 2 } }
  - { conditions: [${PUSH}], analysis: { time: { end: 0.3, step: 0.1 } } }
  - { analysis: { modes: 1 } }
  - { analysis: { time: { end: 0.2, step: 0.1 } } }
  - { conditions: [${PUSH}] }`,
  }),
  "history variables in load steps": plastic(`conditions: [{ on: xmin, u: 0 }]
steps: [{ conditions: [{ on: xmax, u: 0.05 }], analysis: { loadSteps: 3 } }, { analysis: { loadSteps: 2 } }]`),
  "history variables in time": plastic(`conditions: [{ on: xmin, u: 0 }, { on: xmax, u: 0.1 * t^2 }]
analysis: { time: { end: 0.6, step: 0.1 } }`),
  stokes: flow("stokes", `${LID}\nanalysis: { time: { ${FIVE}, scheme: crank-nicolson } }`),
  "navier-stokes": flow("navier-stokes", `${LID}\nanalysis: { time: { ${FIVE} } }`),
  "a flow by blocks": flow(
    "navier-stokes",
    `${LID}\nanalysis: { time: { ${FIVE} } }\nsolver: { preconditioner: schur }`,
  ),
  "edge elements by their auxiliary spaces": `physics: weak
mesh: { box: { size: [1, 1, 1], cells: [3, 3, 3], shape: tetrahedron } }
fields: { A: { family: nedelec, test: v } }
residual: (dot(curl(A), curl(v)) + dot(dt(A) - [t * y, 1, 0], v)) * dx
conditions: [{ on: boundary, A: [0, 0, 0] }]
analysis: { time: { ${FIVE} } }
solver: { preconditioner: ams }`,
  "a zero mean": `physics: weak
${LINE}
residual: (dot((1 + dot(grad(u), grad(u))) * grad(u), grad(v)) - (x - 0.4) * t * v) * dx
constraints: [{ zeroMean: u }]
analysis: { loadSteps: 3 }`,
  "complex steps": `physics: weak
${LINE}
residual: (dot(grad(u), grad(v)) + i * u * v) * dx
report: { mean: { integral: u } }
steps: [{ conditions: [{ on: xmin, u: 1 }] }, { conditions: [{ on: xmax, u: i }] }]`,
  "coupled one way": heated("100", "1", `analysis: { time: { ${FIVE} } }`),
  "coupled one way, through the stiffness": heated(
    "100 * sqrt(1.5 - T)",
    "1 + T",
    "analysis: { time: { end: 0.1, step: 0.1, tolerance: 0.5 } }",
  ),
  "coupled one way, with ringing": heated(
    "100 - 10 * T",
    "1",
    "analysis: { time: { end: 70, step: 10, scheme: crank-nicolson } }",
  ),
  "coupled one way, in steps": heated(
    "100 - 10 * T",
    "1",
    "steps: [{ analysis: { time: { end: 0.2, step: 0.1 } } }, { analysis: { loadSteps: 2 } }, {}, { analysis: { time: { end: 0.2, step: 0.1 } } }]",
  ).replace(", held: { reaction: xmin, field: u }", ""),
  "coupled one way, with a Jacobian from long ago": heated(
    "100 * sqrt(T + 0.001)",
    "1",
    "analysis: { time: { end: 0.9, step: 0.1 } }",
  ).replace("{ on: xmin, temperature: 1 }", "{ source: 2 * t }"),
  "coupled one way, steadily": heated("100", "1 + T", ""),
  "coupled both ways": heated("100", "1 + 100 * div(u)", `analysis: { time: { ${FIVE} } }`),
  "a frame in time": members("frame", "inertia: 0.01", "rotation: 0", "analysis: { time: { end: 0.04, step: 0.01 } }"),
  "a truss in steps": members(
    "truss",
    "",
    "",
    "steps: [{}, { conditions: [{ at: [2, 2], force: [1, 0] }], analysis: { loadSteps: 2 } }]",
  ),
};

test.each(Object.entries(CASES))("%s", async (_, text) => {
  await expectSameBits(running(text));
});

test.each([
  ["a few frames", heat("end: 0.6, step: 0.1, frames: 3")],
  [
    "digits beyond those of the values",
    heat(FIVE, { conductivity: '"if(x < 0.5, 1, 3.3e9)"', more: "steps: [{ analysis: { loadSteps: 2 } }]" }),
  ],
  [
    "contact",
    solid("", `${PUSH}, { on: ymin, contact: y + 0.01 }`, { more: "steps: [{ analysis: { loadSteps: 2 } }]" }),
  ],
  ["history variables", plastic("conditions: [{ on: xmin, u: 0 }, { on: xmax, u: 0.05 }]\nanalysis: { loadSteps: 2 }")],
])("the results of %s are the same", async (_, text) => {
  await expectSameBits(running(text, true));
});

test.each([
  [
    "a peak that a step passes over",
    heat("end: 5, step: 1").replace("source: 1", 'source: "exp(-200 * (t - 1.5)^2) + exp(-200 * (t - 3.5)^2)"'),
    /passes over a peak/,
  ],
  [
    "a property that undershoots between frames",
    heat("end: 0.6, step: 0.1, frames: 1", { conductivity: '"if(abs(t - 0.3) < 0.15, -0.01, 1) * (1 + T^2)"' }),
    /must be .* at t = /,
  ],
  [
    "a bound that is passed at a corner",
    heat("end: 0.6, step: 0.1, frames: 1", {
      mesh: SQUARE,
      more: 'bounds: { T: { upper: "if(if(t < 0.35, y, 1 - y) < 0.1, 0.9, 9)" } }',
    }),
    /passes this upper bound/,
  ],
  [
    "a flow that does not balance",
    flow(
      "stokes",
      `conditions: [{ on: boundary, velocity: [1 + 0.005 * x + 0.001 * t * x, 0] }]\nanalysis: { time: { ${FIVE}, frames: 1 } }`,
    ),
    /spread over the fluid/,
  ],
  [
    "a skin depth, which adds up over all the steps",
    `physics: magnetics
${STRIP}
materials: [{ permeability: 1, conductivity: 100 }]
conditions: [{ on: xmin, potential: sin(9 * t) }]
analysis: { time: { end: 0.6, step: 0.1, frames: 1 } }`,
    /skin/,
  ],
  [
    "reactions that swing at the end",
    solid("time: { end: 8, step: 1 }", '{ on: xmax, displacement: ["if(t > 0.5, 0.01, 0)", 0] }'),
    /swing/,
  ],
])("the warning of %s is the same", async (_, text, warning) => {
  const { plain } = await expectSameBits(running(text));
  expect(plain.warnings).toContainEqual(expect.stringMatching(warning));
});

test.each([
  ["modes", solid("modes: 3", "")],
  ["a steady state", solid("", PUSH)],
  [
    "derivatives, by a material and by the shape",
    `physics: heat
parameters: { k: 2, L: 1 }
mesh: { interval: { size: L, cells: 4 } }
materials: [{ conductivity: k * (1 + T) }]
conditions: [{ on: xmin, temperature: 0 }, { source: 1 }]
report: { heat: { integral: T }, byK: { derivative: heat, by: k }, byL: { derivative: heat, by: L } }`,
  ],
])("a run that had finished gives %s again", async (_, text) => {
  await expectSameBits(running(text, true), 1);
});

test("a deck of heat, stress and modes", async () => {
  await expectSameBits(async (options) => {
    const result = await solveDeck(DECK, { ...options, onWarning() {} });
    const steps = result.steps.map(({ solution }) => outcomeOf(solution));
    return { steps, dat: result.dat(), warnings: result.warnings, results: dataOf(result.nodalResults()) };
  }, 6);
});
