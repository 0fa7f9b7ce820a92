// Increments that choose themselves, and runs that cannot go on.
import { box, interval, PartialSolveError, rectangle, solveElasticity, solveWeak } from "ritzfem";
import { describe, expect, test } from "vitest";
import { expectClose } from "../../../test/compare.ts";

const quiet = { onWarning: (warning) => expect.fail(warning) };

function failureOf(solve) {
  try {
    solve();
  } catch (error) {
    expect(error).toBeInstanceOf(PartialSolveError);
    return error;
  }
  return expect.fail("It was solved.");
}

const column = ({ history }, name) => history.map((row) => row[name]);

/** The tip of the elastica of the length 1 under a transverse force, as its shortening and its deflection, by shooting. */
function elastica(force) {
  const shoot = (curvature) => {
    const h = 1e-4;
    const end = { angle: 0, curvature, x: 0, y: 0 };
    for (let k = 0; k < 1e4; k++) {
      const middle = end.angle + (h / 2) * end.curvature;
      end.angle += h * (end.curvature - (h / 2) * force * Math.cos(middle));
      end.curvature -= h * force * Math.cos(middle);
      end.x += h * Math.cos(middle);
      end.y += h * Math.sin(middle);
    }
    return end;
  };
  let low = 0;
  let high = Math.sqrt(2 * force);
  while (high - low > 1e-10) {
    if (shoot((low + high) / 2).curvature > 0) high = (low + high) / 2;
    else low = (low + high) / 2;
  }
  return [shoot(low).x - 1, shoot(low).y];
}

describe("a strip that is bent far", () => {
  const strip = (more) =>
    solveElasticity({
      mesh: rectangle({ size: [100, 1], cells: [30, 1], shape: "quadrilateral" }),
      order: 2,
      model: "plane-stress",
      largeDisplacement: true,
      materials: [{ young: 12e3, poisson: 0 }],
      conditions: [
        { on: "xmin", displacement: [0, 0] },
        { on: "xmax", totalForce: [0, 1] },
      ],
      report: { tip: { value: "u / 100", at: [100, 0.5] } },
      ...quiet,
      ...more,
    });

  test("needs no load steps, and has a frame and a row for each increment", () => {
    const solution = strip();
    expectClose(solution.report.tip, elastica(10), 2e-3);
    expect(solution.history.length).toBeGreaterThan(1);
    expect(solution.frames.map(({ time }) => time)).toEqual(column(solution, "time"));
    expectClose(solution.history[0].tip, elastica(10 * solution.history[0].time), 2e-3);
  });

  test("has a gradient, by a warming that is written with t too", () => {
    const warmed = (s) =>
      strip({
        parameters: { s },
        warming: "s * t * y",
        materials: [{ young: 12e4, poisson: 0, expansion: 1e-3 }],
        report: { tip: { value: "u[1]", at: [100, 0.5] } },
      });
    const difference = (warmed(1.001).report.tip - warmed(0.999).report.tip) / 0.002;
    expectClose(warmed(1).gradient("tip", ["s"]).s, difference, 1e-4);
  });

  test("takes the increments that it is given", () => {
    const times = (analysis) => column(strip({ analysis }), "time");
    expectClose(times({ loadSteps: 5 }), [0.2, 0.4, 0.6, 0.8, 1], 1e-12);
    const chosen = times({ increments: { first: 0.025, longest: 0.1 } });
    expectClose(chosen[0], 0.025, 1e-12);
    expect(Math.max(...chosen.slice(1).map((time, at) => time - chosen[at]))).toBeCloseTo(0.1, 12);
    expect(() => times({ increments: { longest: 0 } })).toThrow(/"longest" is a fraction/);
  });
});

describe("an inside-out cell", () => {
  test("is no answer under a law that stays finite there", () => {
    const error = failureOf(() =>
      solveElasticity({
        mesh: box({ size: [1, 1, 1], cells: [1, 1, 1] }),
        largeDisplacement: true,
        materials: [{ young: 1, poisson: 0 }],
        conditions: [
          { on: "xmin", displacement: [0, 0, 0] },
          { on: "xmax", displacement: [-1.6, 0, 0] },
        ],
        report: { end: { value: "u[0]", at: [1, 0, 0] } },
        ...quiet,
      }),
    );
    expect(error.message).toMatch(/Cell \d of .*, at \(.*\), turns inside out\. It got as far as 62\.\d+% of the load/);
    expectClose(error.solution.report.end, -1, 1e-4);
  });
});

describe("a run that cannot go on", () => {
  // The spring takes a force of 1 at the most.
  const spring = (more) =>
    solveWeak({
      mesh: interval({ size: 1, cells: 1 }),
      residual: "tanh(grad(u)[0]) * grad(v)[0] * dx",
      conditions: [{ on: "xmin", u: 0 }],
      report: { end: { value: "tanh(u)", at: [1] }, wall: { reaction: "xmin" } },
      ...quiet,
      ...more,
    });
  const pull = (force) => [`-${force} * v * ds("xmax")`];

  test.each([{ loadSteps: 4 }, { increments: {} }])("keeps the increments that converged, with %j", (analysis) => {
    const { message, solution } = failureOf(() => spring({ terms: pull(1.7), analysis }));
    expect(message).toMatch(/"u" at the node \(1\).*as far as 58\.\d+% of the load/);
    expect(solution.partial).toBe(true);
    expectClose([solution.report.end, -solution.report.wall], [1.7 * solution.time, 1.7 * solution.time], 1e-8);
    expectClose(solution.report.end, 1, 5e-3);
    const { columns, rows } = solution.table();
    expect(columns.at(-1).name).toBe("partial");
    expect(rows.at(-1)).toEqual([solution.time, solution.report.end, solution.report.wall, 1]);
    expect(solution.nodalResults()).toMatchObject({ partial: true, warnings: [expect.stringContaining(message)] });
  });

  test("keeps the steps before", () => {
    const steps = [{ terms: pull(0.5) }, { name: "break", terms: pull(2) }];
    const { message, solution } = failureOf(() => spring({ steps }));
    expect(message).toMatch(/^In step "break"/);
    expect(solution.steps.map((step) => step.solution.partial)).toEqual([false, true]);
    expect(solution.nodalResults().steps.at(-1).time).toBe(1 + solution.time);

    const atOnce = failureOf(() => spring({ steps: [steps[0], { terms: pull(1e6) }] }));
    expect(atOnce.solution.partial).toBe(true);
    expectClose(atOnce.solution.report.end, 0.5, 1e-8);
  });
});
