// Shells and membranes at large displacement.
import { box, rectangle } from "@ritzfem/meshing";
import { describe, expect, test } from "vitest";
import { loadsIn } from "../../analysis/src/equations/correction.ts";
import { noise } from "../../analysis/src/vectors.ts";
import { solveStructure } from "../src/index.ts";
import { endShear, ROLLING_MOMENT, rollUp, strip } from "./large-shell-cases.ts";
import { mirror, near, surfaceMesh } from "./shell-cases.ts";

const { PI, sin, cos, hypot } = Math;
const CLAMPED = { displacement: [0, 0, 0], rotation: [0, 0, 0] };
const dot = (a, b) => a.reduce((sum, value, k) => sum + value * b[k], 0);
const cross = (a, b) => [0, 1, 2].map((k) => a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3]);

function expectNear(found, wanted, tolerance) {
  const differences = [found].flat(2).map((value, k) => value - [wanted].flat(2)[k]);
  expect(hypot(...differences), `${found} against ${wanted}`).toBeLessThan(tolerance);
}

/** Rodrigues's formula. */
function turned(by, vector) {
  const angle = hypot(...by);
  const axis = by.map((value) => value / (angle || 1));
  const across = cross(axis, vector);
  return vector.map(
    (value, k) => value * cos(angle) + across[k] * sin(angle) + axis[k] * dot(axis, vector) * (1 - cos(angle)),
  );
}

/** The supports of a selection that turns rigidly about the origin, by a rotation vector that depends on t. */
const turning = (on, rotation) => ({
  on,
  rotation,
  displacement: `(cos(norm(${rotation})) - 1) * ([x, y, z] - dot(${rotation}, [x, y, z]) * ${rotation} / max(1e-30, dot(${rotation}, ${rotation}))) + sin(norm(${rotation})) / max(1e-30, norm(${rotation})) * cross(${rotation}, [x, y, z])`,
});

/** The error of the Jacobian against central differences, some way from a solution and from its committed rotations. */
function tangentError({ context: { equations }, state }, weights = [1]) {
  const { size } = equations;
  const scatter = noise(2 * size);
  const x = state.values.map((value, dof) => value + 0.05 * scatter[dof]);
  const change = scatter.slice(size);
  for (const dof of equations.prescribed) change[dof] = 0;
  const known = [undefined, state.rates, state.accelerations].slice(0, weights.length);
  const stage = { time: state.time ?? 0, known, weights, history: state.history, guess: x, targets: x };
  const loadsAt = (step) =>
    loadsIn(
      equations,
      stage,
      x.map((value, dof) => value + step * change[dof]),
    );
  const ahead = loadsAt(1e-6);
  const behind = loadsAt(-1e-6);
  const { system } = equations.jacobians.linearize(stage, x);
  const exact = system.matrix.multiply(change);
  const errorIn = (field) => {
    const dofs = [...equations.residual.space.dofs(undefined, { field })].filter((dof) => change[dof] !== 0);
    return (
      hypot(...dofs.map((dof) => exact[dof] + (ahead[dof] - behind[dof]) / 2e-6)) /
      hypot(...dofs.map((dof) => exact[dof]))
    );
  };
  return {
    error: Math.max(...equations.residual.space.fields.map(({ name }) => errorIn(name))),
    symmetric: system.matrix.mirrored,
  };
}

const saddle = (r, s) => [2 * r, s, 0.3 * r * r - 0.2 * s * s + 0.1 * r * s];
const STEEL = { young: 1e4, poisson: 0.3, density: 1 };

describe("a rigid rotation", () => {
  const path = "[9 * t, 4 * t^2, 2 * sin(3 * t)]";
  const end = [9, 4, 2 * sin(3)];
  test.each(["triangle3", "quadrilateral4", "triangle6", "quadrilateral8"])(
    "past a whole turn, about an axis that changes, leaves %s cells free of stress",
    (type) => {
      const solution = solveStructure({
        mesh: surfaceMesh(type, [2, 1], saddle),
        largeDisplacement: true,
        materials: [{ ...STEEL, thickness: 0.1 }],
        conditions: [{ at: [0, 0, 0], displacement: [0, 0, 0], rotation: path }],
        analysis: { loadSteps: 16 },
      });
      const corner = saddle(1, 1);
      expectNear(solution.value("[x, y, z] + u", corner), turned(end, corner), 1e-8);
      expectNear(solution.value("rotation", [0, 0, 0]), end, 1e-8);
      expectNear(turned(solution.value("rotation", corner), [1, 2, 3]), turned(end, [1, 2, 3]), 1e-7);
      expect(solution.value("vonMises", saddle(0, 0))).toBeLessThan(1e-6);
      const { error, symmetric } = tangentError(solution);
      expect(error).toBeLessThan(1e-7);
      expect(symmetric).toBe(true);
      expect(solution.warnings).toEqual([]);
    },
  );

  test("of a folded laminate with an offset changes neither its frequencies nor its buckling loads", () => {
    const folded = (r, s) => [2 * r, Math.min(s, 0.5), Math.max(0, s - 0.5)];
    const layers = [0, 60].map((angle) => ({ thickness: 0.02, angle }));
    const common = {
      mesh: surfaceMesh("quadrilateral4", [4, 2], folded, { distortion: 0 }),
      materials: [
        { young: [4e4, 1e4, 1e4], poisson: [0.3, 0.3, 0.3], shear: [4e3, 4e3, 4e3], density: 1, layers, offset: 0.03 },
      ],
    };
    const by = [2, -5, 4];
    const root = (x) => near(x, 0);
    const stepsUnder = (force) => [
      { analysis: { modes: 3 } },
      { conditions: [{ at: [2, 0.5, 0], force }], analysis: { buckling: 2 } },
    ];
    const linear = solveStructure({ ...common, conditions: [{ on: root, ...CLAMPED }], steps: stepsUnder([-1, 0, 0]) });
    const support = turning(root, "(t * [2, -5, 4])");
    const large = solveStructure({
      ...common,
      largeDisplacement: true,
      steps: [{ conditions: [support], analysis: { loadSteps: 8 } }, ...stepsUnder(turned(by, [-1, 0, 0]))],
    });
    const ratios = (a, b) => a.map((value, k) => value / b[k]);
    expectNear(ratios(large.steps[1].solution.frequencies, linear.steps[0].solution.frequencies), [1, 1, 1], 1e-4);
    expectNear(ratios(large.loadFactors, linear.loadFactors), [1, 1], 1e-3);
    const stressIn = ({ solution }) => solution.value("vonMisesTop", [0.25, 0.25, 0]);
    expect(stressIn(large.steps[1]) / stressIn(linear.steps[0])).toBeCloseTo(1, 3);
  });
});

describe("a strip", () => {
  test("bends under end shear in a few long steps", () => {
    const solution = solveStructure(endShear("quadrilateral4", 16));
    expectNear(solution.value("u", [10, 0.5, 0]), [-3.286, 0, 6.698], 0.005 * 3.286);
    expectNear(
      solution.reactionMoment((x) => near(x, 0), [0, 0.5, 0]),
      [0, 4 * (10 + solution.value("u[0]", [10, 0.5, 0])), 0],
      1e-6,
    );
    expect(solution.solver.jacobians).toBeLessThan(30);
    expect(solution.warnings).toEqual([]);
  });

  test("rolls up, is wound further, and springs back", () => {
    const {
      conditions: [clamp, moment],
      ...problem
    } = rollUp("quadrilateral4", 16);
    const tip = [12, 0.5, 0];
    const { steps } = solveStructure({
      ...problem,
      conditions: [clamp],
      report: { u: { value: "u", at: tip }, angle: { value: "rotation[1]", at: tip } },
      steps: [
        { conditions: [moment], analysis: { loadSteps: 8 } },
        { conditions: [{ on: moment.on, rotation: [0, -2.5 * PI, 0] }], analysis: { loadSteps: 4 } },
        { analysis: { loadSteps: 12 } },
      ],
    });
    const [rolled, wound, released] = steps.map(({ solution }) => solution);
    for (const fraction of [0.25, 0.5, 0.75, 1]) {
      const angle = 2 * PI * fraction;
      const row = rolled.history.find(({ time }) => near(time, fraction));
      expectNear(row.u, [12 * (sin(angle) / angle - 1), 0, (12 * (1 - cos(angle))) / angle], 0.03);
      expectNear(row.angle, -angle, 0.01);
    }
    expectNear(rolled.reaction(clamp.on, "rotation"), [0, ROLLING_MOMENT, 0], 1e-6);
    // Half way round, the strip is upside down, and its top is in compression.
    expectNear(
      rolled.value("shellAxes", [6, 0.5, 0]),
      [
        [-1, 0, 0],
        [0, 1, 0],
        [0, 0, -1],
      ],
      0.03,
    );
    const peak = (6 * ROLLING_MOMENT) / 0.1 ** 2;
    expect(rolled.value("stressTop[2, 2] + stressBottom[2, 2]", [3, 0.5, 0]) / peak).toBeCloseTo(0, 1);
    expect(rolled.value("stressBottom[2, 2] - stressTop[2, 2]", [3, 0.5, 0]) / (2 * peak)).toBeCloseTo(1, 1);
    expect(rolled.value("bendingMoment[0, 0]", [3, 0.5, 0]) / ROLLING_MOMENT).toBeCloseTo(-1, 2);
    expect(wound.report.angle).toBeCloseTo(-2.5 * PI, 9);
    expect(wound.reaction(moment.on, "rotation")[1] / ROLLING_MOMENT).toBeCloseTo(-1.25, 2);
    expectNear([...released.report.u, released.report.angle], [0, 0, 0, 0], 1e-8);
    expect(released.warnings).toEqual([]);
  });
});

describe("loads", () => {
  test("moments keep their direction, and the answer does not depend on the increments", () => {
    const spread = [8, -25, 0];
    const single = [1, 1, 0.5];
    const tip = [12, 0, 0];
    const problem = strip("quadrilateral4", 16, 12, { totalMoment: spread });
    problem.conditions.push({ at: tip, moment: single });
    const few = solveStructure({ ...problem, analysis: { loadSteps: 3 } });
    const many = solveStructure({ ...problem, analysis: { loadSteps: 7 } });
    expectNear(
      few.reactionMoment((x) => near(x, 0), [0, 0, 0]),
      spread.map((value, k) => -value - single[k]),
      1e-6,
    );
    expectNear(few.value("[u, rotation]", tip), many.value("[u, rotation]", tip), 1e-7);
    expect(hypot(...few.value("rotation", tip))).toBeGreaterThan(2);
    expect(tangentError(few).error).toBeLessThan(1e-7);
  });

  test("those that follow an eccentric shell have their tangent", () => {
    const root = (x) => near(x, 0);
    const solution = solveStructure({
      mesh: surfaceMesh("quadrilateral4", [4, 2], (r, s) => [2 * r, s, 0]),
      largeDisplacement: true,
      warming: 10,
      materials: [{ ...STEEL, thickness: 0.1, offset: 0.05, expansion: 1e-3, warmingGradient: -100 }],
      conditions: [
        { on: root, ...CLAMPED },
        { pressure: -0.3 },
        { on: (x) => near(x, 2), pressure: 0.5, traction: [0, 0.5, 0] },
        { gravity: [0, 1, 0], centrifugal: { speed: 0.5 } },
      ],
    });
    expect(tangentError(solution).error).toBeLessThan(1e-7);
  });

  test("a pressure swells a tube, whose true stress is that of its new radius and thickness", () => {
    const quarter = (r, s) => [cos((r * PI) / 2), sin((r * PI) / 2), 0.2 * s];
    const stretch = 1.2;
    const thickness = 0.01;
    const piola = (1e4 * (stretch ** 2 - 1)) / 2;
    const pressure = piola * thickness;
    const solution = solveStructure({
      mesh: surfaceMesh("quadrilateral4", [24, 1], quarter, { distortion: 0 }),
      largeDisplacement: true,
      materials: [{ young: 1e4, poisson: 0, thickness }],
      conditions: [mirror("x"), mirror("y"), mirror("z"), mirror("z", 0.2), { pressure: -pressure }],
    });
    expect(solution.value("u[0]", [1, 0, 0]) / (stretch - 1)).toBeCloseTo(1, 2);
    expect(solution.value("stress[1, 1]", [1, 0, 0]) / ((pressure * stretch) / thickness)).toBeCloseTo(1, 2);
    expect(solution.value("tr(membraneForce)", [1, 0, 0]) / (pressure * stretch)).toBeCloseTo(1, 2);
    expect(solution.warnings).toEqual([]);
  });

  test("a warmed shell on a solid grows freely, as the solid does", () => {
    const warmed = { young: 1e4, poisson: 0.3, expansion: 1e-3 };
    const solution = solveStructure({
      mesh: box({ size: [1, 1, 1], cells: [1, 1, 1] }),
      largeDisplacement: true,
      warming: 100,
      materials: [warmed, { on: "zmax", ...warmed, thickness: 0.1 }],
      conditions: ["x", "y", "z"].map((axis) => ({ on: `${axis}min`, displacement: { [axis]: 0 } })),
    });
    expectNear(solution.value("u", [1, 1, 1]), [0.1, 0.1, 0.1], 1e-9);
  });
});

describe("a flat membrane", () => {
  const sheet = {
    mesh: rectangle({ size: [1, 1], cells: [8, 8] }),
    order: 2,
    largeDisplacement: true,
    materials: [{ young: 1e4, poisson: 0, density: 2, thickness: 0.01, membrane: true }],
  };

  test("that is taut carries a pressure, and vibrates as a drum", () => {
    const stretch = 1.01;
    const tension = (0.01 * 1e4 * (stretch ** 2 - 1)) / 2;
    const { steps, warnings } = solveStructure({
      ...sheet,
      conditions: [{ on: "boundary", displacement: `${stretch - 1} * [x, y, 0]` }],
      steps: [{}, { analysis: { modes: 1 } }, { conditions: [{ pressure: 1e-3 }] }],
    });
    expect(steps[1].solution.frequencies[0] / Math.sqrt(tension / 0.02 / 2)).toBeCloseTo(1, 3);
    // The torsion function of a unit square is 0.0736714 at its centre.
    expect(steps[2].solution.value("u[2]", [0.5, 0.5]) / ((-0.0736714 * 1e-3 * stretch ** 2) / tension)).toBeCloseTo(
      1,
      3,
    );
    expect(warnings).toEqual([]);
  });

  test("that is slack sags as the cube root of the pressure", () => {
    const sagUnder = (pressure) =>
      solveStructure({ ...sheet, conditions: [{ on: "boundary", displacement: [0, 0, 0] }, { pressure }] }).value(
        "u[2]",
        [0.5, 0.5],
      );
    expect(sagUnder(8e-4) / sagUnder(1e-4)).toBeCloseTo(2, 3);
  });

  test("names a cell that is turned inside out", () => {
    const conditions = [{ displacement: "[if(x > 0.9 , -0.3, 0) * y, 0, 0]" }];
    expect(() => solveStructure({ ...sheet, conditions })).toThrow(/Cell \d+ of .* inside out/);
  });
});

describe("a free plate that tumbles", () => {
  const spin = [1, 6, 2];
  const problem = {
    mesh: surfaceMesh("quadrilateral4", [4, 2], (r, s) => [2 * r - 1, s - 0.5, 0], { distortion: 0 }),
    largeDisplacement: true,
    materials: [{ young: 1e4, poisson: 0, density: 1, thickness: 0.2 }],
    initialRate: { u: `cross([${spin}], [x, y, z])`, rotation: spin },
  };
  const rotary = 0.2 ** 3 / 12;
  const stored = `(inner(membraneForce, membraneForce) / 0.2 + inner(bendingMoment, bendingMoment) / ${rotary}) / 1e4`;

  /** The plate flips, as it spins near the axis of its middle moment of inertia. */
  function expectConserved({ frames: [first, ...later], warnings }, measure) {
    const start = measure(first);
    for (const frame of later) {
      const { momentum, energy } = measure(frame);
      expectNear(momentum, start.momentum, 1e-3 * hypot(...start.momentum));
      expectNear(energy / start.energy, 1, 2e-3);
    }
    expect(warnings).toEqual([]);
  }

  test("keeps its energy and its angular momentum in implicit steps", () => {
    const run = solveStructure({
      ...problem,
      analysis: { time: { end: 1.5, step: 0.005, scheme: "newmark", frames: 3 } },
    });
    const swing = "cross(dt(rotation), shellAxes[2])";
    expectConserved(run, (frame) => ({
      momentum: frame.integral(`0.2 * cross([x, y, z] + u, dt(u)) + ${rotary} * cross(shellAxes[2], ${swing})`),
      energy: frame.integral(`(0.2 * dot(dt(u), dt(u)) + ${rotary} * dot(${swing}, ${swing}) + ${stored}) / 2`),
    }));
    expect(tangentError(run, [1, 20, 400]).error).toBeLessThan(1e-7);
  });

  test("and those of its lumped masses in explicit ones", () => {
    const time = { end: 1.5, step: 1e-3, scheme: "central-difference", frames: 3 };
    const run = solveStructure({ ...problem, analysis: { time } });
    const { coordinates, nodeCount } = problem.mesh;
    const nodes = Array.from({ length: nodeCount }, (_, node) => [...coordinates.subarray(2 * node, 2 * node + 2), 0]);
    const areaAt = ([x, y]) => (near(Math.abs(x), 1) ? 0.25 : 0.5) * (near(y, 0) ? 0.5 : 0.25);
    expectConserved(run, (frame) => {
      const { values, rates } = frame.state;
      const { space } = frame.context.equations.residual;
      const sums = { momentum: [0, 0, 0], energy: frame.integral(stored) / 2 };
      for (const [node, at] of nodes.entries()) {
        const read = (from, field) => [0, 1, 2].map((component) => from[space.dof(node, { field, component })]);
        const velocity = read(rates, "u");
        const angular = read(rates, "rotation");
        const orbital = cross(
          read(values, "u").map((value, k) => value + at[k]),
          velocity,
        );
        sums.momentum = sums.momentum.map((sum, k) => sum + areaAt(at) * (0.2 * orbital[k] + rotary * angular[k]));
        sums.energy += (areaAt(at) * (0.2 * dot(velocity, velocity) + rotary * dot(angular, angular))) / 2;
      }
      return sums;
    });
  });
});
