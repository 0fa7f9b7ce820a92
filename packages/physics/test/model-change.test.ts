// Parts and interactions that come and go between steps, against bars side by side and in series.
import { Region, rectangle } from "ritzfem";
import { describe, expect, test } from "vitest";
import { expectClose } from "../../../test/compare.ts";
import { solveCoupled, solveElasticity, solveHeat, solveStructure } from "../src/index.ts";
import { between, partsMesh } from "./tied-parts.ts";

const quiet = { onWarning: (warning) => expect.fail(warning) };
const ends = ({ steps }, name) => steps.map(({ solution }) => solution.report[name]);
const rows = ({ steps }, step, name) => steps[step].solution.history.map((row) => row[name]);

/** Two bars of the length 2 and the area 1, side by side along x. */
const plain = rectangle({ size: [2, 2], cells: [2, 2], shape: "quadrilateral" });
const mesh = plain.addGroup("upper", new Region({ cells: Int32Array.of(2, 3) }));

describe("a bar beside another", () => {
  const pull = (x) => [{ on: "xmax", displacement: { x } }];
  const bars = (material, steps, more) =>
    solveElasticity({
      mesh,
      model: "plane-stress",
      materials: [{ young: 1000, poisson: 0, density: 1, ...material }],
      conditions: [{ on: "xmin", displacement: [0, 0] }],
      report: { force: { reaction: "xmin" }, upper: { mean: "stress[0, 0]", on: "upper" } },
      steps,
      ...quiet,
      ...more,
    });
  const forces = (solution) => ends(solution, "force").map(([x]) => -x);

  test("gives up its force gradually, and comes back free of strain", () => {
    const solution = bars({}, [
      { conditions: pull(0.002) },
      { conditions: pull(0.002), without: ["upper"], analysis: { loadSteps: 2 } },
      { conditions: pull(0.004), without: ["upper"] },
      { conditions: pull(0.004) },
      { conditions: pull(0.006) },
    ]);
    expectClose(forces(solution), [2, 1, 2, 2, 4], 1e-9);
    expectClose(ends(solution, "upper"), [1, 0, 0, 0, 1], 1e-9);
    expect(solution.nodalResults().steps).toHaveLength(6);
  });

  test("forgets that it had yielded, at large displacement too", () => {
    const material = { young: 1000, plastic: { yield: 5 } };
    const steps = [0.2, 0.2, 0.2, 0.2022].map((x, at) => ({
      conditions: [...pull(x), { displacement: { y: 0 } }],
      analysis: { loadSteps: 1 },
      ...(at === 1 && { without: ["upper"] }),
    }));
    const report = { upper: { mean: "stress[0, 0]", on: "upper" }, slip: { mean: "plasticStrain", on: "upper" } };
    const held = [{ on: "xmin", displacement: [0, 0] }];
    const solution = bars(material, steps, { largeDisplacement: true, report, conditions: held });
    expect(ends(solution, "slip")[0]).toBeGreaterThan(0.08);
    expectClose(ends(solution, "slip").slice(1).concat(1), [0, 0, 0, 1], 1e-9);
    // Its new length is 2.2, so the last strain is a thousandth.
    expectClose(ends(solution, "upper").slice(1), [0, 0, 1], 2e-3);
  });

  test("has no mass while it is out, and modes see that", () => {
    const materials = [
      { young: 1000, poisson: 0, density: 1 },
      { on: "upper", young: 1000, poisson: 0, density: 7 },
    ];
    const modes = { analysis: { modes: 2 } };
    const both = bars({}, [{ without: ["upper"] }, modes], { materials, report: {}, order: 2 });
    const one = rectangle({ size: [2, 1], cells: [2, 1], shape: "quadrilateral" });
    expectClose(both.frequencies, bars({}, [modes], { mesh: one, report: {}, order: 2 }).frequencies, 1e-8);
  });

  test.each([
    [[{}, { without: ["uper"] }], /"uper", which is no group and no interaction.*upper/],
    [[{ without: ["xmin"] }], /has no cells/],
    [[{}, { without: ["upper"], analysis: { modes: 1 } }], /cannot have a "without" of its own/],
  ])("is refused in %j", (steps, message) => expect(() => bars({}, steps)).toThrow(message));
});

test("a spring goes gradually, and comes back without a force", () => {
  const load = [{ on: "xmax", totalForce: [3, 0] }];
  const solution = solveElasticity({
    mesh: rectangle({ size: [1000, 1], cells: [1, 1], shape: "quadrilateral" }),
    model: "plane-stress",
    order: 1,
    materials: [{ young: 1000, poisson: 0 }],
    interactions: [
      { name: "end", rigid: "xmax", at: [1000, 0.5] },
      { name: "prop", point: "end", spring: [2, 0] },
    ],
    conditions: [{ on: "xmin", displacement: [0, 0] }],
    report: { tip: { value: "u[0]", at: [1000, 0] }, prop: { value: "force[0]", of: "prop" } },
    steps: [
      { conditions: load },
      { conditions: load, without: ["prop"], analysis: { loadSteps: 2 } },
      { conditions: load },
      {},
    ],
    ...quiet,
  });
  expectClose(ends(solution, "tip"), [1, 3, 3, 2], 1e-9);
  expectClose(rows(solution, 1, "tip"), [2, 3], 1e-9);
  expectClose(ends(solution, "prop"), [2, 0, 0, -2], 1e-9);
});

describe("a block on another", () => {
  const stack = {
    mesh: partsMesh({
      a: { type: "hexahedron8", cells: [1, 1, 1] },
      b: { type: "hexahedron8", cells: [2, 1, 1], map: between([0, 0, 1], [1, 1, 2]) },
    }),
    order: 1,
    ...quiet,
  };
  const materials = [{ young: 1000, poisson: 0 }];
  const conditions = [{ on: "a.z0", displacement: [0, 0, 0] }];
  const lifted = (z) => [{ on: "b.z1", displacement: [0, 0, z] }];
  const report = { force: { reaction: "a.z0" }, joint: { value: "u[2]", at: [0.5, 0.5, 0.5] } };

  test("is let go by its tie, and tied again where it stands", () => {
    const solution = solveElasticity({
      ...stack,
      materials,
      conditions,
      report,
      interactions: [{ tie: ["a.z1", "b.z0"], name: "glue" }],
      steps: [
        { conditions: lifted(0.002) },
        { conditions: lifted(0.002), without: ["glue"], analysis: { loadSteps: 2 } },
        { conditions: lifted(0.002) },
        { conditions: lifted(0.006) },
      ],
    });
    expectClose(
      [...ends(solution, "force"), rows(solution, 1, "force")[0]].map(([, , z]) => -z),
      [1, 0, 0, 2, 0.5],
      1e-9,
    );
  });

  test("takes its tie and its weight with it, and its heat", () => {
    const solution = solveCoupled({
      ...stack,
      interactions: [{ tie: ["a.z1", "b.z0"] }],
      physics: {
        heat: { materials: [{ conductivity: 1 }], conditions: [{ source: 1 }, { on: "a.z0", temperature: 0 }] },
        elasticity: { materials, conditions: [...conditions, { bodyForce: [0, 0, -1] }] },
      },
      report: { weight: { reaction: "a.z0", field: "u" }, heat: { reaction: "a.z0", field: "T" } },
      steps: [{ without: ["b"] }, {}],
    });
    expectClose(
      ends(solution, "weight").map(([, , z]) => z),
      [1, 2],
      1e-9,
    );
    expectClose(ends(solution, "heat"), [-1, -2], 1e-9);
  });
});

test("a part that is out stores no heat in time", () => {
  const solution = solveHeat({
    mesh,
    materials: [{ conductivity: 1, density: 1, specificHeat: 1 }],
    terms: ["-v * dx"],
    conditions: [{ on: "ymin", flux: 1 }],
    report: { lower: { value: "T", at: [1, 2] }, sum: { integral: "if(y < 1, T, 0)" } },
    steps: [{ without: ["upper"], analysis: { time: { end: 1, step: 0.5 } } }],
    ...quiet,
  });
  expectClose([solution.report.sum, solution.report.lower], [4, 0], 1e-9);
});

test("a shell can go, and is refused to come back", () => {
  const plate = (steps) =>
    solveStructure({
      mesh,
      materials: [{ young: 1000, poisson: 0, thickness: 1 }],
      conditions: [
        { on: "xmin", displacement: [0, 0, 0], rotation: [0, 0, 0] },
        { on: "xmax", displacement: { x: 0.002 } },
      ],
      report: { force: { reaction: "xmin" }, upper: { mean: "stress[0, 0]", on: "upper" } },
      steps,
      ...quiet,
    });
  const solution = plate([{}, { without: ["upper"] }]);
  expectClose([-solution.report.force[0], solution.report.upper], [1, 0], 1e-9);
  expect(() => plate([{ without: ["upper"] }, {}])).toThrow(/cannot come in free of strain/);
});
