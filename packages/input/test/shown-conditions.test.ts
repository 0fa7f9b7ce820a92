// The symbols of supports and loads: where they stand, and which way they point.
import { mapPoint } from "@ritzfem/dof/internal";
import { snapshotOf } from "@ritzfem/mesh/internal";
import { rectangle } from "@ritzfem/meshing";
import { solveElasticity } from "@ritzfem/physics";
import { expect, test } from "vitest";
import { expectClose } from "../../../test/compare.ts";
import { solveDeck, solveProblem } from "../src/index.ts";
import { previewProblem } from "../src/internal.ts";

/** Each symbol of a key, with its place. */
function symbolsOf(results, key, step = undefined) {
  const { mesh, conditions } = snapshotOf(results, step);
  return conditions
    .filter((condition) => condition.key === key)
    .flatMap(({ symbol, cells, references, vectors, normals }) =>
      Array.from(cells, (cell, at) => {
        const [reference, vector, normal] = [references, vectors, normals].map((all) => [
          ...all.slice(3 * at, 3 * at + 3),
        ]);
        return { symbol, vector, normal, position: mapPoint(mesh, cell, reference).position };
      }),
    );
}

const round = (values) => values.map((value) => Math.round(1000 * value) / 1000 + 0).join(" ");
const kindsOf = (...given) => [
  ...new Set(symbolsOf(...given).map(({ symbol, vector }) => `${symbol} ${round(vector)}`)),
];
const labelsOf = (results, step = undefined) => [
  ...new Set(snapshotOf(results, step).conditions.map(({ label }) => label)),
];
const shown = async (text) => (await solveProblem(text, { onWarning() {} })).shownResults();

const BLOCK = "physics: elasticity\nmesh: { box: { size: [2, 1, 1], cells: [2, 1, 1] } }\n";
const STEEL = "materials: [{ young: 1000, poisson: 0.3, density: 1 }]\n";

test("a solid's supports and loads point their true ways, in their own axes too", async () => {
  const results = await shown(`${BLOCK}${STEEL}conditions:
  - { on: xmin, displacement: [0, 0, 0] }
  - { on: ymin, displacement: { y: 0.01, z: 0 } }
  - { on: zmax, pressure: 3 }
  - { on: xmax, traction: [3, 4, 0], axes: [[0, 1, 0], [0, 0, 1]] }
  - { on: ymax, totalForce: [0, 2, 0] }
  - { at: [2, 1, 1], force: [-5, 0, 0] }
  - { gravity: [0, 0, -10] }`);
  expect(kindsOf(results, "displacement")).toEqual(["support 1 0 0", "support 0 1 0", "support 0 0 1", "arrow 0 1 0"]);
  expect(["pressure", "traction", "totalForce", "force", "gravity"].flatMap((key) => kindsOf(results, key))).toEqual([
    "arrow 0 0 -1",
    "arrow 0 0.6 0.8",
    "arrow 0 1 0",
    "arrow -1 0 0",
    "arrow 0 0 -1",
  ]);
  for (const { position, normal } of symbolsOf(results, "pressure"))
    expectClose([position[2], ...normal], [1, 0, 0, 1]);
  const [{ position, normal }] = symbolsOf(results, "force");
  expect([round(position), round(normal)]).toEqual(["2 1 1", "0.577 0.577 0.577"]);
  expect(labelsOf(results).slice(0, 4)).toEqual([
    "xmin: displacement = 0",
    "ymin: displacement y = 0.01, z = 0",
    "zmax: pressure = 3",
    "xmax: traction = (3, 4, 0)",
  ]);
});

test("symbols are as many and as even on one cell as on thousands, and only where the load is", async () => {
  const placesOn = async (cells, pressure = "1") => {
    const results = await previewProblem(`physics: elasticity
mesh: { rectangle: { size: [4, 3], cells: [${cells}, ${cells}] } }
conditions: [{ on: ymax, pressure: "${pressure}" }]`);
    return symbolsOf(results, "pressure")
      .map(({ position: [x] }) => x)
      .sort((a, b) => a - b);
  };
  const coarse = await placesOn(1);
  expectClose(
    coarse,
    coarse.map((_, at) => (4 * at) / (coarse.length - 1)),
    0.02,
  );
  expectClose(await placesOn(150), coarse, 0.02);
  const patch = await placesOn(150, "if(abs(x - 1.3) < 0.1, 1, 0)");
  expect(patch.length > 0 && patch.every((x) => Math.abs(x - 1.3) < 0.1)).toBe(true);
});

test("each step has its own loads, and one that changes in time turns round", async () => {
  const results = await shown(`${BLOCK}${STEEL}conditions: [{ on: xmin, displacement: [0, 0, 0] }]
steps:
  - { conditions: [{ on: zmax, pressure: 1 }] }
  - { conditions: [{ on: xmax, traction: [1.5 - 2.5 * t, 0, 0] }], analysis: { time: { end: 1, step: 0.5 } } }`);
  expect(
    results.steps.map((_, step) => [...kindsOf(results, "pressure", step), ...kindsOf(results, "traction", step)]),
  ).toEqual([["arrow 0 0 -1"], ["arrow 0.25 0 0"], ["arrow -1 0 0"]]);
});

test("each point of a sweep has its own", async () => {
  const results = await shown(`${BLOCK}${STEEL}parameters: { p: 1 }
sweep: { p: [1, -2] }
conditions: [{ on: xmin, displacement: [0, 0, 0] }, { on: zmax, pressure: p }]`);
  expect([0, 1].flatMap((step) => [labelsOf(results, step)[1], ...kindsOf(results, "pressure", step)])).toEqual([
    "zmax: pressure = 1",
    "arrow 0 0 -1",
    "zmax: pressure = −2",
    "arrow 0 0 1",
  ]);
});

test("at large strain, a pressure follows the surface", () => {
  const turned = ["x * (cos(1) - 1) - y * sin(1)", "x * sin(1) + y * (cos(1) - 1)"];
  const solution = solveElasticity({
    mesh: rectangle({ size: [1, 1], cells: [1, 1] }),
    model: "plane-strain",
    materials: [{ young: 1000, poisson: 0.3, law: "neo-hookean" }],
    conditions: [
      { on: "ymin", displacement: turned },
      { on: "ymax", pressure: 1e-3 },
    ],
    initial: { u: turned },
  });
  expect(kindsOf(solution.shownResults(), "pressure")).toEqual([`arrow ${round([Math.sin(1), -Math.cos(1), 0])}`]);
});

test("a frame's load at each node is at none of the nodes of its pieces", async () => {
  const results = await shown(`physics: frame
mesh: { arrays: { coordinates: [[0, 0], [4, 0]], cells: { line2: [[0, 1]] }, groups: { beam: { cells: [0] } } } }
materials: [{ young: 1e6, area: 1, inertia: 1 }]
conditions:
  - { at: [0, 0], displacement: [0, 0], rotation: 0 }
  - { on: beam, force: [0, -1] }
  - { at: [1.3, 0], moment: -2 }
  - { lineLoad: [0, x] }`);
  expect(
    symbolsOf(results, "force")
      .map(({ position }) => round(position))
      .sort(),
  ).toEqual(["0", "4"]);
  expect(symbolsOf(results, "moment").map(({ position, vector }) => round([...position, ...vector]))).toEqual([
    "1.3 0 0 -1",
  ]);
  expect(kindsOf(results, "rotation")).toEqual(["clamp 0 0 1"]);
  for (const { position, vector } of symbolsOf(results, "lineLoad")) expectClose(vector, [0, position[0] / 4, 0]);
});

test.each([
  ["heat", "temperature: 1", "value 0 0 0"],
  ["heat", "flux: 5", "arrow -1 0 0"],
  ["heat", "convection: { coefficient: 1, ambient: 0 }", "exchange 0 0 0"],
  ["stokes", "velocity: [0, 0]", "value 0 0 0"],
  ["navier-stokes", "velocity: [0, 2]", "arrow 0 1 0"],
  ["stokes", "slip: true", "support 1 0 0"],
  ["darcy", "flux: -1", "arrow 1 0 0"],
  ["acoustics", "absorbing: true", "exchange 0 0 0"],
  ["acoustics", "acceleration: 2 * i", "arrow -1 0 0"],
  ["electrostatics", "surfaceCharge: -1", "source 0 0 0"],
  ["magnetics", "potential: 0", "value 0 0 0"],
  ["weak", "u: 0", "value 0 0 0"],
])("%s draws %s", async (physics, condition, wanted) => {
  const results = await previewProblem(
    `physics: ${physics}\nmesh: { rectangle: { size: [1, 1], cells: [2, 2] } }\nconditions: [{ on: xmax, ${condition} }]`,
  );
  expect(kindsOf(results, condition.split(":")[0])).toEqual([wanted]);
});

test("coupled kinds each draw their own, also what depends on an unknown", async () => {
  const results = await shown(`mesh: { rectangle: { size: [1, 1], cells: [2, 2] } }
physics:
  heat: { materials: [{ conductivity: 1 }], conditions: [{ on: xmin, temperature: 1 }, { on: xmax, flux: -T }] }
  elasticity: { model: plane-stress, materials: [{ young: 1, poisson: 0 }] }
conditions: [{ on: xmin, displacement: [0, 0] }, { on: xmax, pressure: -T }]`);
  expect([...kindsOf(results, "flux"), ...kindsOf(results, "pressure")]).toEqual(["arrow 1 0 0", "arrow 1 0 0"]);
});

test("a deck has its supports, those in a local frame too, and each step's forces", async () => {
  const step = (dof) => `*STEP\n*STATIC\n*CLOAD, OP=NEW\n3, ${dof}, -2.\n*END STEP\n`;
  const deck = await solveDeck(`*NODE\n1, 0, 0\n2, 1, 0\n3, 1, 1\n4, 0, 1
*ELEMENT, TYPE=CPS4, ELSET=ALL\n1, 1, 2, 3, 4\n*NSET, NSET=ROLLER\n2
*TRANSFORM, NSET=ROLLER\n3, 4, 0, -4, 3, 0
*MATERIAL, NAME=M\n*ELASTIC\n1000, 0.3\n*SOLID SECTION, ELSET=ALL, MATERIAL=M\n1
*BOUNDARY\n1, 1, 2\n2, 1, 1\n${step(1)}${step(2)}`);
  const results = deck.shownResults();
  expect(kindsOf(results, "displacement")).toEqual(["support 1 0 0", "support 0 1 0"]);
  expect(kindsOf(results, "equation")).toEqual(["support 0.6 0.8 0"]);
  expect([0, 1].flatMap((at) => kindsOf(results, "force", at))).toEqual(["arrow -1 0 0", "arrow 0 -1 0"]);
});

test("a preview does without all that is missing or wrong, but for the mesh", async () => {
  const results = await previewProblem(`${BLOCK}materials: [null]
analysis: nonsense
report: { a: { value: u, at: [9, 9, 9] } }
conditions:
  - { on: xmin, displacement: [0, 0, 0] }
  - { on: nowhere, pressure: 1 }
  - { on: xmax, presure: 1 }
  - { on: xmax, traction: }
  - { on: ymin, pressure: 1 + }
  - { on: ymax, pressure: undefinedName }
  -
steps: [{ name: press, conditions: [{ on: zmax, pressure: 2 }] }, 7]`);
  expect(results.steps.map(({ label }) => label)).toEqual(["press", "step 2"]);
  expect(labelsOf(results, 0)).toEqual(["xmin: displacement = 0", "ymax: pressure", "zmax: pressure = 2"]);
  expect((await previewProblem(BLOCK.split("\n")[1])).mesh.cellCount).toBe(2);
  await expect(previewProblem("physics: heat\nmesh: { bocks: {} }")).rejects.toThrow(/problem:2: .*"bocks"/);
});

test("a joint faces away from its members, so that a load there hangs clear of them", async () => {
  const results = await previewProblem(`physics: truss
mesh: { arrays: { coordinates: [[0, 1], [1, 0], [2, 1]], cells: { line2: [[0, 1], [1, 2]] } } }
conditions: [{ at: [1, 0], force: [0, -2.5e7] }]`);
  expect([round(symbolsOf(results, "force")[0].normal), ...labelsOf(results)]).toEqual([
    "0 -1 0",
    "force = (0, −2.5e7)",
  ]);
});

test("a load on its way is said to be that of the step's end, and a roller is told from a pin", async () => {
  const results =
    await shown(`${BLOCK}${STEEL}conditions: [{ on: xmin, displacement: [0, 0, 0] }, { on: ymin, displacement: { y: 0 } }]
steps: [{ conditions: [{ on: zmax, pressure: 293.15 }], analysis: { loadSteps: 2 } }]`);
  const held = ["xmin: displacement = 0", "ymin: displacement y = 0"];
  expect(labelsOf(results, 0)).toEqual([...held, "zmax: pressure = 293.15, at the step's end"]);
  expect(labelsOf(results)).toEqual([...held, "zmax: pressure = 293.15"]);
});
