// Rigid bodies, remote points, ties, bolts, springs and masses at large displacement.
import { box, rectangle } from "ritzfem";
import { describe, expect, test } from "vitest";
import { bar, elasticity, expectNear, structure } from "./connector-cases.ts";
import { cross, expectExactConstraints, expectQuadratic, plus, turned } from "./finite-cases.ts";
import { between, partsMesh } from "./tied-parts.ts";

const { cos, sin, sqrt, PI } = Math;
const SOFT = { young: 1000, poisson: 0.2, density: 1e-3 };
const large = (problem) => elasticity({ largeDisplacement: true, order: 1, materials: [SOFT], ...problem });
const cube = () => box({ size: [1, 1, 1], cells: [1, 1, 1] });

describe("a column with a bolt, a tie across a gap and an arm", () => {
  const ARM = [2, 0, 10];
  const column = (problem) =>
    large({
      mesh: partsMesh({
        a: { type: "hexahedron8", cells: [1, 1, 2], map: between([0, 0, 0], [1, 1, 3]) },
        b: { type: "hexahedron8", cells: [2, 1, 2], map: between([0, 0, 4], [1, 1, 7]) },
      }),
      interactions: [
        { rigid: "a.z0", name: "root", at: [0, 0, -1] },
        { distributed: "b.z1", name: "hook", at: ARM },
        { tie: ["a.z1", "b.z0"], tolerance: 1.1 },
        { bolt: "a", axis: [0, 0, 1], shortening: 0.3 },
        { name: "stay", between: ["root", "hook"], spring: 0.2 },
      ],
      ...problem,
    });
  const report = {
    hook: { value: "u", of: "hook" },
    stay: { value: "force", of: "stay" },
    bolt: { value: "force", of: "a" },
    stress: { integral: "vonMises" },
    held: { value: "reaction", of: "root" },
    moment: { value: "reactionMoment", of: "root" },
    tie: { tieForce: ["a.z1", "b.z0"] },
  };
  const root = (rotation) => ({ point: "root", displacement: [0, 0, 0], rotation });

  test("turns as a whole past a full turn, and keeps its stress", () => {
    const rotation = [2, -3, 6];
    const still = column({ conditions: [root([0, 0, 0])], report }).report;
    const moved = column({ conditions: [root(rotation)], analysis: { loadSteps: 20 }, report }).report;
    expect(still.stay).toBeLessThan(-0.01);
    expectNear([moved.stay, moved.bolt, moved.stress], [still.stay, still.bolt, still.stress], 1e-8);
    const arm = plus(ARM, [0, 0, 1]);
    expectNear(plus(arm, moved.hook), turned(rotation, plus(arm, still.hook)), 1e-9);
  });

  test("balances its load where it has moved to, by an exact tangent", () => {
    const force = [1, 0.6, -0.5];
    const solution = column({
      conditions: [root([0, 0, 0]), { point: "hook", force, moment: [0, 0, 2] }],
      analysis: { loadSteps: 2, newton: { reuse: 0 } },
      report,
    });
    const { hook, held, moment, tie, stay } = solution.report;
    const arm = plus(plus(ARM, [0, 0, 1]), hook);
    expect(Math.hypot(...hook)).toBeGreaterThan(2);
    expectNear(held, plus([0, 0, 0], force, -1));
    expectNear(moment, plus(cross(force, arm), [0, 0, -2]));
    expectNear(tie, plus(force, arm, -stay / Math.hypot(...arm)), 1e-8);
    expectQuadratic(solution);
    expectExactConstraints(solution);
  });

  test("has the gradients that differences give", () => {
    const tiltAt = (push) =>
      column({
        parameters: { push },
        conditions: [root(["push", 0.5, 0]), { point: "hook", force: ["push", 0.6, -0.5], moment: [0, 0, "2 * push"] }],
        report: { tilt: { value: "rotation[0]", of: "hook" }, slope: { derivative: "tilt", by: "push" } },
      }).report;
    expectNear(tiltAt(1).slope, (tiltAt(1.001).tilt - tiltAt(0.999).tilt) / 0.002, 1e-5);
  });
});

test("shells and beams that are tied to a solid and to each other follow any rigid motion, and pass their moments", () => {
  const places = [
    [4, 0, 0.7],
    [0.5, 0.5, 3],
    [0.3, 0, -0.1],
  ];
  const forces = [
    [0, 0.02, -0.1],
    [0.03, 0.02, 0],
    [1, 0, 0.5],
  ];
  const solution = structure({
    largeDisplacement: true,
    order: 1,
    mesh: partsMesh({
      block: { type: "hexahedron8", cells: [1, 2, 1], map: between([0, 0, 0], [1, 1, 1]) },
      fin: { type: "quadrilateral4", cells: [2, 1], map: ([a, b]) => [1 + 2 * a, b, 0.5] },
      lap: { type: "quadrilateral4", cells: [3, 2], map: ([a, b]) => [2 + 2 * a, b, 0.7] },
      post: { type: "line2", cells: [2], map: ([a]) => [0.5, 0.5, 1 + 2 * a] },
      rib: { type: "line2", cells: [2], map: ([a]) => [0.3, a, -0.1] },
    }),
    materials: [
      { on: "block", ...SOFT },
      { on: ["fin", "lap"], ...SOFT, thickness: 0.2 },
      { on: ["post", "rib"], ...SOFT, area: 0.04, inertia: [2e-4, 2e-4], torsion: 3e-4 },
    ],
    interactions: [
      { rigid: "block.x0", name: "root", at: [0, 0, 0] },
      { tie: ["fin.x0", "block.x1"] },
      { tie: ["fin", "lap"], partial: true },
      { tie: ["post.x0", "block.z1"] },
      { tie: ["rib", "block.z0"], tolerance: 0.2 },
    ],
    conditions: [
      { point: "root", displacement: [0, 0, 0], rotation: [0, 0, 0] },
      ...places.map((at, k) => ({ at, force: forces[k] })),
    ],
    report: { moment: { value: "reactionMoment", of: "root" } },
  });
  const { constraints } = solution.context.equations;
  const { space } = constraints;
  const moments = places.map((at, k) => {
    const node = space.mesh.nodes((...point) => Math.hypot(...plus(at, point, -1)) < 1e-9)[0];
    const first = space.field("u").firstDof[node];
    return cross(forces[k], plus(at, solution.state.values.subarray(first, first + 3)));
  });
  // The lap interpolates the increments of rotations, which compound in not quite the same way.
  expectNear(
    solution.report.moment,
    moments.reduce((sum, moment) => plus(sum, moment)),
    1e-4,
  );
  expectQuadratic(solution);
  expectExactConstraints(solution);

  const rotation = [2, -3, 6];
  const values = new Float64Array(space.dofCount);
  for (const [node, first] of space.field("u").firstDof.entries())
    if (first >= 0) values.set(plus(turned(rotation, [...space.position(node)]), space.position(node), -1), first);
  for (const first of [...space.field("rotation").firstDof, space.freeNodes[0].first + 3])
    if (first >= 0) values.set(rotation, first);
  expect(Math.max(...constraints.linearizedAt({ values }).gaps.map(Math.abs))).toBeLessThan(1e-12);
});

test("a rigid lever in a plane turns until its spring balances the force, and has gradients", () => {
  const { report } = large({
    mesh: rectangle({ size: [2, 1], cells: [2, 1] }),
    model: "plane-stress",
    parameters: { k: 3 },
    interactions: [
      { rigid: "boundary", name: "pin", at: [0, 0.5] },
      { point: "pin", rotationalSpring: "k" },
    ],
    conditions: [
      { point: "pin", displacement: [0, 0] },
      { on: "xmax", totalForce: [0, 4] },
    ],
    report: { angle: { value: "rotation", of: "pin" }, slope: { derivative: "angle", by: "k" } },
  });
  const { angle, slope } = report;
  expectNear(3 * angle, 8 * cos(angle));
  expectNear(slope, -angle / (3 + 8 * sin(angle)), 1e-8);
});

test("a rigid body that is held along an edge swings about it, and vibrates about where it hangs", () => {
  const { steps } = large({
    mesh: cube(),
    interactions: [
      { rigid: "boundary", name: "body" },
      { point: "body", rotationalSpring: 1e-3, direction: [0, 1, 0] },
    ],
    conditions: [{ on: (x, _, z) => x + z < 1e-9, displacement: [0, 0, 0] }],
    steps: [
      { conditions: [{ gravity: [0, 0, -2] }], report: { angle: { value: "rotation[1]", of: "body" } } },
      { analysis: { modes: 1 } },
    ],
  });
  const { angle } = steps[0].solution.report;
  expectNear(angle, sqrt(2) * sin(angle + PI / 4));
  expectNear(steps[1].solution.eigenvalues[0], (1 - sqrt(2) * cos(angle + PI / 4)) / (2 / 3), 1e-5);
});

test("a rotational spring winds up by more than a turn", () => {
  const wound = (spring) =>
    large({
      mesh: cube(),
      interactions: [
        { rigid: "boundary", name: "drum" },
        { name: "coil", point: "drum", ...spring },
      ],
      conditions: [{ point: "drum", displacement: [0, 0, 0], moment: [0, 6, 8] }],
      analysis: { loadSteps: 5 },
      report: { twist: { value: "twist", of: "coil" }, turn: { value: "rotation", of: "drum" } },
    }).report;
  const { twist, turn } = wound({ rotationalSpring: 1 });
  expectNear([twist, turn], [0, 6, 8, 0, 6, 8], 1e-8);
});

test("a spinning mass is pulled by the radius that it has reached", () => {
  const { report } = large({
    mesh: bar([1, 1, 1]),
    materials: [{ ...SOFT, density: 1e-14 }],
    parameters: { speed: 1 },
    interactions: [
      { rigid: "boundary", name: "weight", at: [10, 0, 0] },
      { point: "weight", mass: 2, inertia: [1, 2, 4] },
      { point: "weight", spring: 5 },
      { point: "weight", rotationalSpring: 3 },
    ],
    conditions: [{ centrifugal: { speed: "speed", axis: [0, 3, 4] } }],
    report: { u: { value: "u[0]", of: "weight" }, tilt: { value: "rotation[0]", of: "weight" } },
  });
  expectNear(report.u, 20 / (5 - 2));
  // The largest inertia turns towards the axis.
  expectNear(3 * report.tilt, -sin(2 * (Math.atan2(3, 4) + report.tilt)));
});

/** The period of a pendulum that starts level, over that of small swings. */
const LEVEL_PERIOD = (() => {
  let arithmetic = 1;
  let geometric = cos(PI / 4);
  for (let k = 0; k < 8; k++) [arithmetic, geometric] = [(arithmetic + geometric) / 2, sqrt(arithmetic * geometric)];
  return 1 / arithmetic;
})();

test.each([
  ["newmark", 2e-3],
  ["hht", 2e-3],
  ["central-difference", 2e-3],
])("a rigid pendulum swings from level to level by %s", (scheme, tolerance) => {
  const end = PI * sqrt(5 / 10) * LEVEL_PERIOD;
  const { report, history } = large({
    mesh: rectangle({ size: [0.01, 0.01], cells: [1, 1], origin: [4.995, -0.005] }),
    model: "plane-stress",
    materials: [{ young: 1e-6, poisson: 0, density: 1e4 }],
    interactions: [{ rigid: "boundary", name: "pin", at: [0, 0] }],
    conditions: [{ point: "pin", displacement: [0, 0] }, { gravity: [0, -10] }],
    analysis: { time: { end, step: end / 60, scheme } },
    report: { angle: { value: "rotation", of: "pin" }, pull: { value: "reaction[1]", of: "pin" } },
  });
  expectNear([history[29].angle, report.angle], [-PI / 2, -PI], tolerance);
  expectNear(history[29].pull, 30, 5 * tolerance);
});

test("a rotary inertia tumbles as the body that it stands for, and keeps its momentum", () => {
  const spin = [1, 0.4, 2];
  const tumbled = (density, more) =>
    large({
      mesh: box({ size: [3, 2, 1], cells: [1, 1, 1], origin: [-1.5, -1, -0.5] }),
      materials: [{ ...SOFT, density }],
      interactions: [{ rigid: "boundary", name: "body" }, ...more],
      initialRate: { u: `cross([${spin}], [x, y, z])` },
      analysis: { time: { end: 3, step: 0.04 } },
      report: {
        turn: { value: "rotation", of: "body" },
        momentum: { integral: "2 * cross([x, y, z] + u, dt(u))" },
      },
    }).report;
  const meshed = tumbled(2, []);
  const lumped = tumbled(1e-9, [{ point: "body", mass: 12, inertia: [5, 10, 13] }]);
  for (const { momentum } of [meshed, lumped]) expectNear(momentum, [5, 4, 26], 3e-3);
  expectNear(turned(lumped.turn, [1, 1, 1]), turned(meshed.turn, [1, 1, 1]), 2e-2);
});

test("a dashpot acts along the line that its ends have now", () => {
  const { report } = large({
    mesh: cube(),
    interactions: [
      { rigid: "xmin", name: "pin", at: [0, 0, 0] },
      { rigid: "xmax", name: "slider", at: [1, 0, 0] },
      { name: "strut", between: ["pin", "slider"], spring: 2, dashpot: 3 },
    ],
    conditions: [
      { point: "pin", displacement: [0, 0, 0], rotation: [0, 0, 0] },
      { point: "slider", displacement: [0, "t", 0], rotation: [0, 0, 0] },
    ],
    analysis: { time: { end: 1, step: 0.5 } },
    report: { force: { value: "force", of: "strut" } },
  });
  expectNear(report.force, 2 * (sqrt(2) - 1) + 3 / sqrt(2));
});
