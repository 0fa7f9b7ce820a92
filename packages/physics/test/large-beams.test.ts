// Beams and trusses at large displacement.
import { interval, Mesh } from "ritzfem";
import { describe, expect, test } from "vitest";
import { CLAMPED, expectNear, lines, structure } from "./connector-cases.ts";
import { cross, dot, expectExactTangent, expectQuadratic, plus, turned } from "./finite-cases.ts";

const { cos, sin, sqrt, PI } = Math;
const large = (problem) => structure({ largeDisplacement: true, ...problem });

describe("the strip of Sze, Liu and Lo", () => {
  const strip = (length, cells, load, loadSteps, report) =>
    large({
      mesh: interval({ size: length, cells }),
      materials: [{ young: 1.2e6, poisson: 0, area: 0.1, inertia: [1e-3 / 12, 0.1 / 12], torsion: 1e-3 / 3 }],
      conditions: [
        { at: 0, ...CLAMPED },
        { at: length, ...load },
      ],
      analysis: { loadSteps },
      report: { u: { value: "u", at: length }, ...report },
    });

  test("bends to the elastica under a force at its end", () => {
    const forces = { value: "[axialForce, shearForce[1], moment[1]]", at: 3 };
    const solution = strip(10, 8, { force: [0, 0, 4] }, 4, { forces, here: { value: "[u, rotation]", at: 3 } });
    const { u, here, forces: found } = solution.report;
    const tips = solution.history.map((row) => [-row.u[0], row.u[2]]);
    expectNear(tips, [0.5643, 3.0172, 1.6064, 4.9346, 2.5442, 6.0325, 3.2894, 6.6996], 5e-5);
    const slope = -here[1][1];
    expectNear(found, [4 * sin(slope), 4 * cos(slope), -4 * (7 + u[0] - here[0][0])], 1e-4);
    expectQuadratic(solution);
  });

  test("rolls up by more than a turn", () => {
    const { history } = strip(12, 8, { moment: [0, (-2.5 * PI * 100) / 12, 0] }, 5, {
      inside: { value: "[u[2], rotation[1]]", at: 7 },
    });
    for (const [step, { u, inside }] of history.entries()) {
      const angle = ((step + 1) * PI) / 2;
      const radius = 12 / angle;
      expectNear(u, [radius * sin(angle) - 12, 0, radius * (1 - cos(angle))], 1e-7);
      expectNear(inside, [radius * (1 - cos(7 / radius)), -7 / radius], 1e-5);
    }
  });

  test("is refused if a cell would bend by half a turn", () => {
    expect(() => strip(12, 1, { rotation: [0, 3.3, 0] }, 1)).toThrow("more cells");
  });
});

/** The equations of a rod under a force at its end, by Runge and Kutta. The state is its place, and its three axes. */
function rodEnd({ length, curvature, stretching, bending, force }, start, tip) {
  const slopeOf = ([place, ...axes]) => {
    const moment = cross(plus(tip, place, -1), force);
    const summed = (sizeOf) => axes.reduce((sum, axis, k) => plus(sum, axis, sizeOf(axis, k)), [0, 0, 0]);
    const turning = summed((axis, k) => curvature[k] + dot(axis, moment) / bending[k]);
    const tangent = summed((axis, k) => Number(k === 0) + dot(axis, force) / stretching[k]);
    return [tangent, ...axes.map((axis) => cross(turning, axis))];
  };
  const moved = (state, slope, by) => state.map((vector, k) => plus(vector, slope[k], by));
  const h = length / 200;
  let state = start;
  for (let step = 0; step < 200; step++) {
    const first = slopeOf(state);
    const second = slopeOf(moved(state, first, h / 2));
    const third = slopeOf(moved(state, second, h / 2));
    const fourth = slopeOf(moved(state, third, h));
    state = [first, second, second, third, third, fourth].reduce((sum, slope) => moved(sum, slope, h / 6), state);
  }
  return state;
}

test("a bend of 45° under a force across its plane meets the equations of the rod", () => {
  const place = (k) => [100 * sin((k * PI) / 64), 100 * (1 - cos((k * PI) / 64)), 0];
  const force = [0, 0, 600];
  const solution = large({
    mesh: new Mesh({
      coordinates: Array.from({ length: 17 }, (_, k) => place(k)),
      cells: { line3: [0, 2, 4, 6, 8, 10, 12, 14].map((first) => [first, first + 2, first + 1]) },
    }),
    materials: [{ young: 1e7, poisson: 0, area: 1, inertia: [1 / 12, 1 / 12], torsion: 1 / 6, shearArea: 0.005 }],
    conditions: [
      { at: place(0), ...CLAMPED },
      { at: place(16), force },
    ],
    report: { u: { value: "u", at: place(16) }, axes: { value: "beamAxes", at: place(16) } },
  });
  const rod = {
    length: 25 * PI,
    curvature: [0, 0, 0.01],
    stretching: [1e7, 2.5e4, 2.5e4],
    bending: [1, 1, 1].map(() => 1e7 / 12),
    force,
  };
  const root = [[0, 0, 0], ...[0, 1, 2].map((axis) => [0, 1, 2].map((k) => Number(k === axis)))];
  let tip = place(16);
  for (let pass = 0; pass < 60; pass++) tip = plus(tip, plus(rodEnd(rod, root, tip)[0], tip, -1), 0.3);
  expectNear(solution.report.u, plus(tip, place(16), -1), 2e-4);
  expectNear(solution.report.axes, rodEnd(rod, root, tip).slice(1), 2e-3);
  expectExactTangent(solution);
});

describe("a frame with an offset, a shear centre, a hinge, warming and spread loads", () => {
  const frame = (problem) =>
    structure({
      mesh: lines([
        [0, 0, 0],
        [5, 0, 0],
        [10, 0, 0],
        [10, 4, 1],
      ]),
      materials: [
        {
          young: 1e4,
          poisson: 0.25,
          density: 1e-3,
          expansion: 1e-3,
          section: {
            area: 2,
            inertia: [0.3, 0.1],
            torsion: 0.02,
            product: 0.05,
            shearCenter: [0.2, -0.1],
            thirdMoments: [0.04, 0.02],
          },
          offset: [0.1, 0.3],
          releases: [{ at: [10, 4, 1], free: ["momentY"] }],
        },
      ],
      ...problem,
    });
  const loadsOf = (size) => [
    { at: [0, 0, 0], ...CLAMPED },
    { at: [10, 4, 1], displacement: { z: 0 }, force: [-size, 0, 0] },
    { lineLoad: [0, 0, -0.1 * size], gravity: [0, 20 * size, 0] },
  ];
  const report = {
    u: { value: "[u, rotation]", at: [7, 0, 0] },
    forces: { value: "[[axialForce, shearForce[0], shearForce[1]], moment]", at: [7, 0, 0] },
  };

  test("has the linear answer under a small load, and the same buckling loads", () => {
    const answersOf = (largeDisplacement) => ({
      rest: frame({ largeDisplacement, conditions: loadsOf(1e-6), warming: 1e-6, report }).report,
      factors: frame({ largeDisplacement, conditions: loadsOf(1), analysis: { buckling: 3 } }).loadFactors,
    });
    const small = answersOf(false);
    const finite = answersOf(true);
    expectNear(finite.rest.u, small.rest.u, 1e-6);
    expectNear(finite.rest.forces, small.rest.forces, 1e-6);
    expectNear(finite.factors, small.factors, 1e-3);
  });

  test("turns as a whole without stress, and then vibrates as before", () => {
    const rotation = [2, -3, 6];
    const vibration = { analysis: { modes: 3 }, report: { u: report.u } };
    const { steps } = frame({
      largeDisplacement: true,
      conditions: [{ at: [0, 0, 0], ...CLAMPED }],
      steps: [{ conditions: [{ at: [0, 0, 0], rotation }], report }, vibration],
    });
    const [moved, vibrating] = steps.map(({ solution }) => solution);
    expectNear(plus([7, 0, 0], moved.report.u[0]), turned(rotation, [7, 0, 0]), 1e-9);
    expectNear(moved.report.forces, [0, 0, 0, 0, 0, 0], 1e-7);
    const still = frame({ conditions: [{ at: [0, 0, 0], ...CLAMPED }], ...vibration });
    expectNear(vibrating.frequencies, still.frequencies, 1e-7);
    const shape = vibrating.frames[0].value("u", [7, 0, 0]);
    const before = still.frames[0].value("u", [7, 0, 0]);
    expectNear(Math.abs(dot(shape, turned(rotation, before))), dot(before, before), 1e-5);
  });
});

test("a free beam that tumbles keeps its energy and its momentum", () => {
  const spin = [3, 0.5, 1];
  const solution = large({
    mesh: interval({ size: 4, cells: 2, origin: -2 }),
    materials: [{ young: 300, poisson: 0, density: 1, area: 1, inertia: [0.3, 0.2], torsion: 0.4, shearArea: 1 }],
    initialRate: { u: `cross([${spin}], [x, 0, 0])`, rotation: spin },
    analysis: { time: { end: 2, step: 0.025 } },
  });
  const momentum = [6, 0.5 * (16 / 3 + 1.2), 16 / 3 + 0.8];
  const ofSections = "dot([[0.5, 0, 0], [0, 0.3, 0], [0, 0, 0.2]] * (beamAxes * dt(rotation)), beamAxes)";
  expectNear(solution.integral(`cross([x, 0, 0] + u, dt(u)) + ${ofSections}`), momentum, 3e-3);
  const { state, context } = solution;
  const { residual } = context.equations;
  const mass = residual.jacobian(state, { weights: [0, 0, 1] });
  const strain = solution.integral(
    "axialForce^2 / 300 + dot(shearForce, shearForce) / 150 + moment[0]^2 / 60 + moment[1]^2 / 90 + moment[2]^2 / 60",
  );
  const energy = dot([...state.rates], mass.multiply(state.rates)) + strain;
  expectNear(energy, dot(spin, momentum), 2e-3);
  expectExactTangent(solution, [0, 1]);
});

describe("trusses", () => {
  test.each([1, 2])("two bars of order %i carry the force that their lengths give, through the snap", (order) => {
    const { history } = large({
      mesh: lines([
        [-4, 0, 0],
        [0, 0, 3],
        [4, 0, 0],
      ]),
      order,
      materials: [{ young: 100, area: 2 }],
      conditions: [
        { on: (_x, _y, z) => z === 0, displacement: [0, 0, 0] },
        { at: [0, 0, 3], displacement: [0, 0, -8] },
      ],
      analysis: { loadSteps: 4 },
      report: { held: { reaction: true, at: [0, 0, 3] }, force: { value: "axialForce", at: [2, 0, 1.5] } },
    });
    for (const [step, { held, force }] of history.entries()) {
      const height = 1 - 2 * step;
      const length = sqrt(16 + height ** 2);
      expectNear([force, held[2]], [40 * (length - 5), (80 * (length - 5) * height) / length]);
    }
  });

  test("a bar of three nodes spins about its end, and is stretched by that", () => {
    const solution = large({
      mesh: interval({ size: 2, cells: 1 }),
      order: 2,
      materials: [{ young: 1e4, area: 1, density: 3 }],
      conditions: [{ at: 0, displacement: [0, 0, 0] }],
      initial: { u: ["1.5e-4 * (4 * x - x^3 / 3)", 0, 0] },
      initialRate: { u: [0, "0.6 * x", "0.8 * x"] },
      analysis: { time: { end: PI, step: PI / 60, scheme: "hht" } },
      report: { u: { value: "u", at: 2 }, force: { mean: "axialForce" } },
    });
    expectNear(solution.report.u, [-4, 0, 0], 3e-3);
    expectNear(solution.report.force, 4, 2e-2);
    expectExactTangent(solution);
  });
});
