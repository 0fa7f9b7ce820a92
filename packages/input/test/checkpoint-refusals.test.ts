// A checkpoint is refused if it belongs to another model, before any work, and is accepted if it does not.
import { encodeResults } from "@ritzfem/formats";
import { solveDeck, solveProblem } from "@ritzfem/input";
import { rectangle } from "@ritzfem/meshing";
import { beforeAll, describe, expect, test, vi } from "vitest";
import { checkpointsOf, DECK, outcomeOf } from "../../../test/resuming.ts";

const PROBLEM = `physics: heat
mesh:
  arrays:
    coordinates: [[0, 0], [1, 0], [2, 0], [0, 1], [1, 1], [2, 1]]
    cells: { quadrilateral4: [[0, 1, 4, 3], [1, 2, 5, 4]] }
    groups: { a b: { cells: [0] }, ab: { cells: [1] }, wall: { nodes: [0, 3] } }
parameters:
  k: 2
  name: 1
  curve: { file: k.csv }
  start: { file: start.vtu, field: T }
materials: [{ conductivity: "k * table(T, curve)", density: name, specificHeat: 1 }]
conditions: [{ on: wall, temperature: 1 }, { on: a b, source: 1 }]
terms: ['T * v * dx("a b")']
initial: { T: start }
report: { mean: { integral: T } }
steps:
  - { name: first, analysis: { time: { end: 2, step: 1 } } }
  - { conditions: [{ source: "exp(-200 * (t - 0.5)^2)" }], analysis: { time: { end: 3, step: 1 } } }
  - { analysis: { loadSteps: 1 } }
`;

function startFile(value) {
  const mesh = rectangle({ size: [2, 1], cells: [1, 1] });
  return encodeResults({ mesh, pointData: { T: { components: 1, values: Float64Array.of(0, 0, 0, value) } } }, "vtu")
    .bytes;
}

function edited(text, edits) {
  return edits.reduce((so, [from, to]) => {
    expect(so).toContain(from);
    return so.replace(from, to);
  }, text);
}

function solve(edits, { files = {}, ...options } = {}) {
  const all = { "k.csv": Buffer.from("0,1\n9,2\n"), "start.vtu": startFile(1), ...files };
  return solveProblem(edited(PROBLEM, edits), { readFile: (name) => all[name], onWarning() {}, ...options });
}

describe("a problem file", () => {
  let resume: Uint8Array;
  beforeAll(async () => {
    // It is in the middle of the second step.
    resume = (await checkpointsOf((options) => solve([], options))).checkpoints[3];
  });

  test.each([
    ["its mesh", [["[2, 1]]", "[2, 0.9]]"]]],
    ['the group "a b"', [["a b: { cells: [0] }", "a b: { cells: [1] }"]]],
    ["materials", [["density: name", "density: 2 * name"]]],
    ["parameters.k", [["k: 2", "k: 2.0000000001"]]],
    ["parameters.k", [], { parameters: { k: "3" } }],
    ["parameters.name", [["name: 1", "name: 2"]]],
    ["parameters.curve", [], { files: { "k.csv": Buffer.from("0,1\n9,3\n") } }],
    ["parameters.start", [], { files: { "start.vtu": startFile(2) } }],
    ["conditions", [["temperature: 1", "temperature: 2"]]],
    ["conditions", [["on: a b", "on: ab"]]],
    ["terms", [['dx("a b")', 'dx("ab")']]],
    ["order", [["physics: heat", "physics: heat\norder: 2"]]],
    ["solver.method", [], { solver: { method: "gmres" } }],
    ["report", [["integral: T", "integral: 2 * T"]]],
    ["step 1 differs in analysis.time.step", [["end: 2, step: 1", "end: 2, step: 0.5"]]],
    ["step 2 differs in conditions", [["-200", "-100"]]],
    ['step 2 differs in analysis.time.end. To go on for longer, a run needs "steps"', [["end: 3", "end: 4"]]],
    ["more steps", [[PROBLEM.slice(PROBLEM.indexOf("  - { conditions")), ""]]],
  ])("is refused for %s", async (cause, edits, options) => {
    const listener = vi.fn();
    const attempt = solve(edits, { ...options, resume, onFrame: listener, onCheckpoint: listener });
    await expect(attempt).rejects.toThrow("This checkpoint belongs to another model: it");
    await expect(attempt).rejects.toThrow(cause);
    expect(listener).not.toHaveBeenCalled();
  });

  test.each([
    ["under another name, with its lines moved", [["physics", "# A plate.\n\nphysics"]], { name: "moved/p.yaml" }],
    ["with other blanks", [["k * table(T, curve)", "k*table( T,curve )"]]],
    ["with its keys in another order", [["on: wall, temperature: 1", "temperature: 1, on: wall"]]],
    ["with a table under another name", [["k.csv", "c.csv"]], { files: { "c.csv": Buffer.from("0;1.0\r\n9;2\r\n") } }],
    ["with a parameter set to what it was", [], { parameters: { k: "2.0" } }],
    ["with a view, and other threads", [["report:", "view: { edges: true }\nreport:"]], { solver: { threads: 1 } }],
    ["with a group more", [["wall: {", "spare: { nodes: [1] }, wall: {"]]],
    ["with a step renamed", [["name: first", "name: warming"]]],
    ["with a later step changed, and one more", [["loadSteps: 1 } }", "loadSteps: 2 } }\n  - {}"]]],
  ])("is accepted %s", async (_, edits, options) => {
    const whole = await solve(edits, options);
    const resumed = await solve(edits, { ...options, resume });
    expect(whole.warnings).toEqual([expect.stringMatching(/:\d+: The step from t = 0 to 1 passes over a peak/)]);
    expect(outcomeOf(resumed.solution)).toEqual(outcomeOf(whole.solution));
  });
});

test("Stokes flow is not taken for Navier–Stokes flow", async () => {
  const text = `physics: stokes
mesh: { rectangle: { size: [1, 1], cells: [2, 2] } }
materials: [{ viscosity: 1, density: 1 }]
conditions: [{ on: ymax, velocity: [1, 0] }, { on: ymin, velocity: [0, 0] }]`;
  const [resume] = (await checkpointsOf((options) => solveProblem(text, options))).checkpoints;
  await expect(solveProblem(text.replace("stokes", "navier-stokes"), { resume })).rejects.toThrow("differs in physics");
});

test("a frame is known by what the user gave", async () => {
  const text = `physics: frame
mesh: { interval: { size: 4, cells: 1 } }
materials: [{ young: 1e5, area: 1, inertia: 0.01 }]
conditions: [{ on: xmin, displacement: [0, 0], rotation: 0 }, { at: [3], force: [0, -1] }]`;
  const [resume] = (await checkpointsOf((options) => solveProblem(text, options))).checkpoints;
  await expect(solveProblem(text.replace("[3]", "[2]"), { resume })).rejects.toThrow("differs in conditions.");
});

test("a mesh that adapts has no checkpoints", async () => {
  const text = `physics: heat
mesh: { interval: { size: 1, cells: 2 } }
materials: [{ conductivity: 1 }]
analysis: { adapt: { unknowns: 20 } }`;
  await expect(solveProblem(text, { onCheckpoint() {} })).rejects.toThrow("A mesh that adapts has no checkpoints.");
});

describe("a deck", () => {
  const solve = (edits, options) => solveDeck(edited(DECK, edits), { onWarning() {}, ...options });
  let resume: Uint8Array;
  beforeAll(async () => {
    // The second step is finished.
    resume = (await checkpointsOf((options) => solve([], options))).checkpoints[2];
  });

  test.each([
    ["it differs in *NODE", [["6, 2, 1\n", "6, 2, 1.1\n"]]],
    ["it differs in *ELASTIC", [["210000", "200000"]]],
    ["it differs in solver.tolerance", [], { solver: { tolerance: 1e-9 } }],
    ["its step 1 differs in the increments that are printed", [["*NODE PRINT, NSET=all\nNT\n", ""]]],
    ["its step 2 differs in *CLOAD", [["-10", "-11"]]],
    ["more steps", [[DECK.slice(DECK.indexOf("*STEP\n*STATIC")), ""]]],
  ])("is refused if %s", async (cause, edits, options) => {
    await expect(solve(edits, { ...options, resume })).rejects.toThrow(cause);
  });

  test("of heat alone may go on to stress", async () => {
    const ofHeat = [[DECK.slice(DECK.indexOf("*STEP\n*STATIC")), ""]];
    const { checkpoints } = await checkpointsOf((options) => solve(ofHeat, options));
    expect((await solve([], { resume: checkpoints.at(-1) })).dat()).toBe((await solve([], {})).dat());
  });

  test("is accepted with other comments, blanks, output and later steps", async () => {
    const edits = [
      ["*NODE, NSET=all", "*HEADING\nA plate\n** Nodes\n*Node , nset = all"],
      ["210000, 0.3", " 210000 ,0.3"],
      ["U, RF", "U"],
      ["-30", "-40"],
    ];
    const resumed = await solve(edits, { resume, name: "other.inp" });
    const whole = await solve(edits, {});
    expect(resumed.dat()).toBe(whole.dat());
    expect(resumed.solution.field.values).toEqual(whole.solution.field.values);
  });
});
