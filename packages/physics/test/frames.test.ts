// Frames and trusses meet the closed forms of beam theory at every point of a member, whatever the cells.
import {
  Field,
  form,
  solveFrame as frameOf,
  interval,
  Mesh,
  Region,
  Space,
  solveProblem,
  solveTruss as trussOf,
} from "ritzfem";
import { describe, expect, test } from "vitest";
import { expectClose } from "../../../test/compare.ts";

const { PI, sin, cos, sqrt, log, hypot, max, min } = Math;
const quiet = { onWarning: () => {} };
const solveFrame = (problem) => frameOf({ ...quiet, ...problem });
const solveTruss = (problem) => trussOf({ ...quiet, ...problem });

const line = (size, cells = 1) => interval({ size, cells });
const meshOf = (coordinates, line2 = coordinates.slice(1).map((_, k) => [k, k + 1]), groups = {}) =>
  new Mesh({ coordinates, cells: { line2 }, groups });
const EI = 6e5;
const EA = 1e6;
const GAS = 2e5;
const BEAM = { young: 2e5, area: 5, inertia: 3 };
const SHEARING = { ...BEAM, poisson: 0.25, shearArea: 2.5 };
const SOLID = { young: 2e5, poisson: 0.25, area: 5, inertia: [7, 3], torsion: 4 };
const CLAMP = { at: [0, 0], displacement: [0, 0], rotation: 0 };
const CLAMP_3D = { at: [0, 0, 0], displacement: [0, 0, 0], rotation: [0, 0, 0] };
const pinned = (length) => [
  { at: [0], displacement: [0, 0] },
  { at: [length], displacement: { y: 0 } },
];
const XS = [0, 0.7, 2.2, 10 / 3, 5, 6.1, 8.75, 10];

/** Compares each expression with its function of x. */
function expectAlong(solution, wanted, tolerance = 1e-9, xs = XS) {
  for (const [expression, exact] of Object.entries(wanted))
    expectClose(
      xs.map((x) => solution.value(expression, [x])),
      xs.map(exact),
      tolerance,
    );
}

describe.each([1, 3])("a member of %i cells", (cells) => {
  const beam = (conditions, more = {}) => solveFrame({ mesh: line(10, cells), materials: [BEAM], conditions, ...more });

  test("clamped at both ends, under a uniform load", () => {
    const solution = beam([{ on: "boundary", displacement: [0, 0], rotation: 0 }, { lineLoad: [2, -1] }]);
    expectAlong(solution, {
      "u[1]": (x) => (-(x ** 2) * (10 - x) ** 2) / (24 * EI),
      rotation: (x) => (-x * (10 - x) * (10 - 2 * x)) / (12 * EI),
      moment: (x) => (x * (10 - x)) / 2 - 100 / 12,
      shearForce: (x) => x - 5,
      axialForce: (x) => 10 - 2 * x,
    });
    expectClose([solution.reaction("xmin"), solution.reaction("xmin", "rotation")], [-10, 5, 100 / 12]);
    expectClose(solution.integral("moment^2"), 1e5 / 720);
    expect(solution.warnings).toEqual([]);
  });

  test.each([BEAM, SHEARING])("under a load that rises along it", (material) => {
    const flexibility = material === BEAM ? 0 : 1 / GAS;
    const moment = (x) => (x * (100 - x ** 2)) / 6;
    expectAlong(
      beam([...pinned(10), { lineLoad: [0, "-x"] }], { materials: [material] }),
      { moment, "u[1]": (x) => (-x * (7e4 - 1e3 * x ** 2 + 3 * x ** 4)) / (360 * EI) - flexibility * moment(x) },
      1e-8,
    );
  });

  test("under a sine, given as a function", () => {
    const k = PI / 10;
    const solution = beam([...pinned(10), { lineLoad: (x) => [0, -sin(k * x)] }]);
    const wanted = { "u[1]": (x) => -sin(k * x) / (EI * k ** 4), shearForce: (x) => -cos(k * x) / k };
    expectAlong(solution, wanted, 1e-8);
  });

  test.each([
    [1.3, 7.1],
    [4.01, 4.03],
  ])("under a load from %f to %f", (from, to) => {
    const solution = beam([...pinned(10), { lineLoad: [0, `-(x > ${from}) * (x < ${to})`] }]);
    const left = (to - from) * (1 - (from + to) / 20);
    const moment = (x) => left * x - max(0, x - from) ** 2 / 2 + max(0, x - to) ** 2 / 2;
    expectAlong(solution, { moment }, 1e-7);
    expectClose(solution.reaction("xmin")[1], left, 1e-7);
  });

  test.each([BEAM, SHEARING])("under forces and a moment between its nodes", (material) => {
    const flexibility = material === BEAM ? 0 : 1 / GAS;
    const solution = beam([CLAMP, { at: [4], force: [3, 2] }, { at: [4.000001], moment: 5 }], {
      materials: [material],
    });
    const bent = (x) => (min(x, 4) ** 2 * (3 * max(x, 4) - min(x, 4))) / (3 * EI) + 2 * flexibility * min(x, 4);
    const turned = (x) => (5 * min(x, 4.000001) * (x - min(x, 4.000001) / 2)) / EI;
    expectAlong(solution, {
      u: (x) => [(3 * min(x, 4)) / EA, bent(x) + turned(x)],
      moment: (x) => (x < 4 ? 2 * (4 - x) + 5 : 0),
      "[axialForce, shearForce]": (x) => (x < 4 ? [3, 2] : [0, 0]),
    });
    expectClose(solution.integral("moment"), 16 + 5 * 4.000001);
  });

  test("under gravity, with a warming that varies", () => {
    const conditions = [{ on: "boundary", displacement: [0, 0] }, { gravity: [0, -2] }];
    const solution = beam(conditions, { materials: [{ ...BEAM, density: 0.3, expansion: 1e-5 }], warming: "x^2" });
    expectAlong(solution, {
      moment: (x) => 1.5 * x * (10 - x),
      axialForce: () => (-1e-5 * EA * 100) / 3,
      "u[0]": (x) => (1e-5 * (x ** 3 - 100 * x)) / 3,
    });
  });

  test("with a section that tapers and then steps", () => {
    const materials = [{ ...BEAM, inertia: "3 * if(x < 6.3, 11 - x, 1)" }];
    const rotation = (x) => (log(11 / (11 - min(x, 6.3))) + max(0, x - 6.3)) / EI;
    expectAlong(beam([CLAMP, { at: [10], moment: 1 }], { materials }), { rotation, moment: () => 1 }, 1e-7);
  });

  test("on supports between its nodes", () => {
    const middle = beam([...pinned(10), { at: [5], displacement: { y: 0 } }, { lineLoad: [0, -1] }]);
    expectClose([middle.value("moment", [5]), middle.reaction((x) => x === 5)], [-25 / 8, 0, 6.25]);
    const third = (x) => Math.abs(x - 10 / 3) < 1e-9;
    const overhang = beam([pinned(10)[0], { on: third, displacement: { y: 0 } }, { at: [10], force: [0, -1] }]);
    expectClose([overhang.value("moment", [10 / 3]), overhang.reaction(third)], [-20 / 3, 0, 3]);
  });

  test("on an elastic foundation", () => {
    const k = PI / 10;
    const solution = beam([...pinned(10), { lineLoad: [0, "sin(pi * x / 10) - 9000 * u[1]"] }]);
    expectAlong(solution, { "u[1]": (x) => sin(k * x) / (EI * k ** 4 + 9000) }, 1e-8);
  });

  test("with a complex modulus", () => {
    const solution = beam([CLAMP, { at: [4], force: [0, 1] }], { materials: [{ ...BEAM, young: "2e5 * (1 + i)" }] });
    const tip = (16 * 26) / (6 * EI);
    expectClose([solution.value("u[1]", [10]), solution.imag.get("u").at([10])[1]], [tip / 2, -tip / 2, -tip / 2]);
    expect(Object.keys(solution.nodalResults().pointData)).toContain("rotation.abs");
  });

  test("in 3D, with its axes turned by up", () => {
    const conditions = [CLAMP_3D, { lineLoad: [0, 1, 2] }, { at: [7], moment: [4, 0, 0] }];
    const solution = beam(conditions, { dimension: 3, materials: [{ ...SOLID, up: [1, -1, 0] }] });
    const sag = (x) => (x ** 2 * (600 - 40 * x + x ** 2)) / (24 * 2e5);
    // The local y is the global z, and the local z is minus the global y.
    expectAlong(solution, {
      u: (x) => [0, sag(x) / 7, (2 * sag(x)) / 3],
      "rotation[0]": (x) => min(x, 7) / 8e4,
      shearForce: (x) => [2 * (10 - x), x - 10],
      moment: (x) => [x < 7 ? 4 : 0, (10 - x) ** 2 / 2, (10 - x) ** 2],
    });
  });
});

describe("conditioning", () => {
  test.each([
    { length: 1, young: 1, area: 1, inertia: 1, cells: 3000 },
    { length: 2e3, young: 210e3, area: 1e3, inertia: 8.33e3, cells: 500 },
    { length: 1e-8, young: 1e11, area: 1e-18, inertia: 1e-37, cells: 500 },
    { length: 1e5, young: 1, area: 1e9, inertia: 1, cells: 500 },
  ])("a sloping cantilever of $cells cells and length $length", ({ length, cells, ...material }) => {
    const mesh = meshOf(
      Array.from({ length: cells + 1 }, (_, k) => [0.6, 0.8].map((part) => (part * length * k) / cells)),
    );
    const tip = [0.6 * length, 0.8 * length];
    const solution = solveFrame({ mesh, materials: [material], conditions: [CLAMP, { at: tip, force: [-0.8, 0.6] }] });
    expectClose(hypot(...solution.value("u", tip)), length ** 3 / (3 * material.young * material.inertia), 1e-9);
    expectClose(
      solution.reaction((x) => x === 0),
      [0.8, -0.6],
      1e-9,
    );
    expectClose(solution.value("shearForce", tip), 1, 1e-9);
  });

  test("a thin bar in 3D", () => {
    const solution = solveFrame({
      mesh: line(2, 100),
      dimension: 3,
      materials: [{ young: 210e9, area: 1e-3, inertia: [8.33e-9, 8.33e-7], torsion: 3.1e-8, poisson: 0.3 }],
      conditions: [CLAMP_3D, { at: [2], force: [0, 0, 100] }],
    });
    expectClose(solution.value("u[2]", [2]), 800 / (3 * 210e9 * 8.33e-9));
    expectClose(solution.reaction("xmin"), [0, 0, -100]);
    expect(solution.warnings).toEqual([]);
  });

  test.each([
    [[0, 1, 1000], 1],
    [[0, 1, 1e5], 1],
    [[0, 1000, 1000.00001, 2000], 2000],
  ])("members between %j", (ends, at) => {
    const mesh = meshOf(ends.map((x) => [x, 0]));
    const solution = solveFrame({ mesh, materials: [BEAM], conditions: [CLAMP, { at: [at, 0], force: [0, 1] }] });
    expectClose(solution.value("u[1]", [at, 0]), at ** 3 / (3 * EI), 1e-9);
  });

  test("a link that is a trillion times stiffer", () => {
    const materials = [BEAM, { ...BEAM, young: 2e17, on: (x) => x > 5 }];
    const solution = solveFrame({ mesh: line(10, 4), materials, conditions: [CLAMP, { at: [10], force: [0, 1] }] });
    expectAlong(solution, { moment: (x) => 10 - x });
    expectClose(solution.value("u[1]", [10]), 875 / (3 * EI));
  });

  test.each([1, 7, 400])(
    "a frame of %i cells that can turn about a pin is refused, even if its loads balance",
    (cells) => {
      const mesh = meshOf(Array.from({ length: cells + 1 }, (_, k) => [(3 * k) / cells, (4 * k) / cells]));
      const conditions = [
        { at: [0, 0], displacement: [0, 0] },
        { at: [3, 4], force: [3, 4] },
      ];
      expect(() => solveFrame({ mesh, materials: [BEAM], conditions })).toThrow(/not held.*rotate/);
    },
  );
});

describe("a portal frame", () => {
  const CORNERS = [
    [0, 0],
    [0, 4],
    [4, 4],
    [4, 0],
  ];
  const portal = (more = {}) =>
    solveFrame({
      mesh: meshOf(CORNERS, undefined, { feet: new Region({ nodes: [0, 3] }), roof: new Region({ cells: [1] }) }),
      materials: [BEAM],
      conditions: [
        { on: "feet", displacement: [0, 0], rotation: 0 },
        { at: [0, 3], force: [10, 0] },
        { on: "roof", lineLoad: [0, -6] },
      ],
      ...more,
    });
  const PROBES = [
    [0, 1],
    [0, 3.5],
    [1.5, 4],
    [4, 2],
  ];
  const plane = portal();
  const sampled = (solution, expression) => PROBES.map((at) => solution.value(expression, at));

  test("is in equilibrium", () => {
    const right = plane.reaction((x, y) => x === 4 && y === 0);
    expectClose([plane.reaction("feet"), plane.reaction("feet", "rotation") + 4 * right[1]], [-10, 24, 30 + 48]);
  });

  test("is the same when turned in 3D, in other units, renumbered and reversed", () => {
    const along = [2 / 7, 3 / 7, 6 / 7];
    const up = [3 / 7, -6 / 7, 2 / 7];
    const normal = [6 / 7, 2 / 7, -3 / 7];
    const turned = ([a, b], factor = 1) => along.map((part, k) => factor * (a * part + b * up[k]));
    const placed = (point) => turned(point, 1e3).map((part) => part + 777);
    const solution = solveFrame({
      mesh: meshOf(CORNERS.toReversed().map(placed), [
        [1, 2],
        [1, 0],
        [3, 2],
      ]),
      materials: [{ young: 0.2, poisson: 0.3, area: 5e6, inertia: [9e12, 3e12], torsion: 1e12, up: normal }],
      conditions: [
        { on: new Region({ nodes: [0, 3] }), displacement: [0, 0, 0], rotation: [0, 0, 0] },
        { at: placed([0, 3]), force: turned([10, 0]) },
        { on: new Region({ cells: [0] }), lineLoad: turned([0, -6e-3]) },
      ],
    });
    const there = (expression) => PROBES.map((at) => solution.value(expression, placed(at)));
    expectClose(
      there("u"),
      sampled(plane, "u").map((u) => turned(u, 1e3)),
      1e-9,
    );
    expectClose(there("norm(moment)"), sampled(plane, "1e3 * abs(moment)"), 1e-9);
    expectClose(there("axialForce"), sampled(plane, "axialForce"), 1e-9);
  });

  test("is the same in 3D when every point is held in the plane", () => {
    const conditions = [
      { displacement: { z: 0 }, rotation: { x: 0, y: 0 } },
      { on: "feet", displacement: [0, 0, 0], rotation: [0, 0, 0] },
      { at: [0, 3], force: [10, 0, 0] },
      { on: "roof", lineLoad: [0, -6, 1] },
    ];
    const solution = portal({ dimension: 3, materials: [SOLID], conditions });
    expectClose(sampled(solution, "moment[2]"), sampled(plane, "moment"));
    expectClose(
      solution.reaction(() => true),
      [-10, 24, -4],
    );
  });

  test.each([
    { storage: "skyline" },
    { storage: "band" },
    { dirichlet: "penalty" },
    { method: "cg", preconditioner: "ic", tolerance: 1e-8 },
  ])("is the same with the solver %j", (solver) => {
    const solution = portal({ solver });
    expectClose(sampled(solution, "moment"), sampled(plane, "moment"), solver.method ? 1e-5 : 1e-9);
    expectClose(solution.reaction("feet"), [-10, 24], solver.method ? 1e-5 : 1e-9);
  });

  test("keeps the layout of its results", () => {
    const { mesh, pointData, cellData } = plane.nodalResults();
    expect([mesh.nodeCount, mesh.cellCount, mesh.order]).toEqual([7, 3, 2]);
    expect(Object.keys(pointData)).toEqual(["u", "rotation"]);
    expect(Object.keys(cellData)).toEqual(["axialForce", "moment", "startMoment", "endMoment"]);
    const middle = mesh.cellNodes(0)[2];
    expectClose(pointData.u.values.subarray(2 * middle, 2 * middle + 2), plane.value("u", [0, 2]));
    expectClose(
      [cellData.startMoment.values[0], cellData.moment.values[1], cellData.endMoment.values[2]],
      [
        [0, 0],
        [2, 4],
        [4, 0],
      ].map((at) => plane.value("moment", at)),
    );
    expectClose(plane.field.get("u").at([1.5, 4]), plane.value("u", [1.5, 4]));
    expect(plane.field.space.mesh.cellCount).toBe(3);
  });
});

test("random frames in 3D are in equilibrium, reciprocal, and the same however their members are divided", () => {
  let seed = 15;
  const random = () => {
    seed = (seed * 48271) % 2147483647;
    return seed / 2147483647;
  };
  const vector = () => [0, 1, 2].map(() => 2 * random() - 1);
  const dot = (a, b) => a.reduce((sum, value, k) => sum + value * b[k], 0);
  for (let trial = 0; trial < 3; trial++) {
    const joints = [
      [0, 0, 0],
      ...Array.from({ length: 5 }, () => vector().map((value) => value * 10 ** (2 * random()))),
    ];
    const members = [
      [0, 1],
      [2, 1],
      [2, 3],
      [3, 1],
      [4, 3],
      [4, 5],
      [5, 0],
    ];
    const within = ([a, b], fraction) => joints[a].map((value, k) => value + fraction * (joints[b][k] - value));
    const [first, second] = [1, 5].map((member) => ({ at: within(members[member], random()), force: vector() }));
    const materials = [{ ...SOLID, up: vector(), density: 1e-3, ...(trial > 0 && { shearArea: 2 }) }];
    const solved = (mesh, ...loads) => solveFrame({ mesh, materials, conditions: [CLAMP_3D, ...loads] });
    const mesh = meshOf(joints, members);
    expectClose(
      dot(solved(mesh, first).value("u", second.at), second.force),
      dot(solved(mesh, second).value("u", first.at), first.force),
      1e-8,
    );

    const gravity = vector();
    const halves = members.flatMap(([a, b], k) => [
      [6 + k, a],
      [6 + k, b],
    ]);
    const halved = meshOf([...joints, ...members.map((member) => within(member, 0.37))], halves);
    const [whole, divided] = [mesh, halved].map((each) => solved(each, first, { gravity }));
    for (const expression of ["u", "rotation", "[norm(moment), norm(shearForce), axialForce]"])
      expectClose(divided.value(expression, second.at), whole.value(expression, second.at), 1e-8);
    expectClose(
      whole.reaction(() => true),
      gravity.map((value, k) => -5e-3 * mesh.measure() * value - first.force[k]),
      1e-9,
    );
  }
});

test("adapting leaves a frame as it is", async () => {
  const text = `physics: frame
mesh: { interval: { size: 1, cells: 2 } }
materials: [{ young: 1, area: 1, inertia: 1 }]
conditions: [{ on: xmin, displacement: [0, 0], rotation: 0 }, { at: 0.7, force: [0, 1] }]
analysis: { adapt: { tolerance: 0.01 } }`;
  expect((await solveProblem(text)).passes).toHaveLength(1);
});

test("the viewer gets the peaks, the jumps and the groups", () => {
  const conditions = [...pinned(10), { lineLoad: [0, -1] }, { at: [2], force: [0, -5] }];
  const { mesh, pointData } = solveFrame({ mesh: line(10), materials: [BEAM], conditions }).detailedResults();
  expectClose(max(...pointData.moment.values), 18, 3e-4);
  const atForce = [...mesh.coordinates.keys()].filter((node) => mesh.coordinates[node] === 2);
  expectClose(
    atForce.map((node) => pointData.shearForce.values[node]),
    [-7, -2],
  );
  expect([...mesh.nodes("xmax")].map((node) => mesh.coordinates[node])).toEqual([10]);
});

test("at a joint of opposed members, the moment is one member's, and so is its derivative", () => {
  const { report } = solveFrame({
    mesh: meshOf(
      [
        [0, 0],
        [4, 3],
        [8, 6],
      ],
      [
        [0, 1],
        [2, 1],
      ],
    ),
    parameters: { P: 2 },
    materials: [BEAM],
    conditions: [
      { on: "boundary", displacement: [0, 0] },
      { at: [4, 3], force: ["0.6 * P", "-0.8 * P"] },
    ],
    report: { moment: { value: "moment", at: [4, 3] }, slope: { derivative: "moment", by: "P" } },
  });
  expectClose([report.moment, report.slope], [5, 2.5]);
});

test("a force on a selection acts at the mesh's own nodes", () => {
  const conditions = [CLAMP, { on: (x) => x > 1, force: [0, 1] }];
  expectClose(solveFrame({ mesh: line(10, 2), materials: [BEAM], conditions }).reaction("xmin", "rotation"), -15);
});

test("a quarter circle of curved cells bends as Castigliano's theorem says", () => {
  const coordinates = Array.from({ length: 33 }, (_, k) => [sin((k * PI) / 64), 1 - cos((k * PI) / 64)]);
  const line3 = Array.from({ length: 16 }, (_, k) => [2 * k, 2 * k + 2, 2 * k + 1]);
  const conditions = [CLAMP, { at: coordinates[32], force: [1, 0] }];
  const solution = solveFrame({ mesh: new Mesh({ coordinates, cells: { line3 } }), materials: [BEAM], conditions });
  expectClose(solution.value("u[0]", coordinates[32]), PI / 4 / EI + PI / 4 / EA, 1e-5);
  expect(solution.nodalResults().mesh.nodeCount).toBe(33);
});

test("fields of the mesh serve as parameters, in values and in gradients, when a cell is cut", () => {
  const mesh = line(10, 2);
  const inertia = new Field(new Space(mesh, { family: "discontinuous", order: 0 }), Float64Array.of(3, 1));
  const solution = solveFrame({
    mesh,
    parameters: { J: inertia, P: 2 },
    materials: [{ ...BEAM, inertia: "J" }],
    conditions: [CLAMP, { at: [8], moment: "P" }],
    report: { turn: { value: "rotation", at: [10] } },
  });
  expectClose(solution.integral(form`${inertia} * moment`, new Region({ cells: [1] })), 6);
  const { J, P } = solution.gradient("turn", ["J", "P"]);
  expectClose(
    [J, P],
    [-10 / 9, -6, 5 / 3 + 3].map((value) => value / 2e5),
  );
});

describe("constraints and bounds", () => {
  test("an equation makes a hinge, and ties points inside cells", () => {
    const mesh = meshOf(
      [
        [0, 0],
        [10, 0],
        [0, 1],
        [10, 1],
      ],
      [
        [0, 1],
        [2, 3],
      ],
    );
    const equation = [{ at: [4, 0] }, { at: [4, 1], coefficient: -1 }].map((term) => ({
      ...term,
      field: "u",
      component: 1,
    }));
    const conditions = [
      { on: (x) => x === 0, displacement: [0, 0], rotation: 0 },
      { at: [4, 0], force: [0, 2] },
    ];
    const solution = solveFrame({ mesh, materials: [BEAM], conditions, constraints: [{ equation }] });
    expectClose([solution.value("moment", [1, 1]), solution.value("moment", [7, 1])], [3, 0]);
  });

  test("a periodic span is one of a continuous beam", () => {
    const conditions = [
      { at: [0], displacement: [0, 0] },
      { at: [5], force: [0, -1] },
    ];
    const constraints = [{ periodic: ["xmin", "xmax"] }];
    const solution = solveFrame({ mesh: line(10), materials: [BEAM], conditions, constraints });
    expectAlong(solution, { moment: (x) => min(x, 10 - x) / 2 - 1.25 });
  });

  test("a stop under the tip props a cantilever", () => {
    const bounds = { u: { lower: -1e-3, component: 1, on: "xmax" } };
    const solution = solveFrame({
      mesh: line(10),
      materials: [BEAM],
      conditions: [CLAMP, { lineLoad: [0, -1] }],
      bounds,
    });
    const prop = 3.75 - (3 * EI * 1e-3) / 1e3;
    expectAlong(solution, { moment: (x) => prop * (10 - x) - (10 - x) ** 2 / 2 }, 1e-6);
  });

  test("a hardening foundation is loaded in steps", () => {
    const conditions = [{ at: [0], displacement: { x: 0 } }, { lineLoad: [0, "10 * t - u[1] - u[1]^3"] }];
    const solution = solveFrame({ mesh: line(10), materials: [BEAM], conditions, analysis: { loadSteps: 4 } });
    expectAlong(solution, { "u[1]": () => 2 }, 1e-7);
  });
});

describe("vibration", () => {
  const HEAVY = { ...BEAM, area: 5e4, density: 1e-4 };
  const omega = (PI / 10) ** 2 * sqrt(EI / 5);

  test.each([1, 600])("the modes of a span of %i cells", (cells) => {
    const solution = solveFrame({
      mesh: line(10, cells),
      materials: [HEAVY],
      conditions: pinned(10),
      analysis: { modes: 3 },
    });
    expectClose(
      solution.eigenvalues.map((value, k) => value / (k + 1) ** 4),
      Array(3).fill(omega ** 2),
      1e-6,
    );
    expectAlong(solution.frames[0], { "abs(moment)": (x) => EI * (PI / 10) ** 2 * 0.2 * sin((PI * x) / 10) }, 1e-5);
  });

  test("high modes of one cell", () => {
    const analysis = { modes: { count: 2, above: 1.01 * 15 ** 4 * omega ** 2 } };
    const conditions = [{ displacement: { x: 0 } }, ...pinned(10)];
    const { eigenvalues } = solveFrame({ mesh: line(10), materials: [HEAVY], conditions, analysis });
    expectClose(eigenvalues, [16 ** 4 * omega ** 2, 17 ** 4 * omega ** 2], 1e-5);
  });

  test.each([1e-6, 1, 1e4])("the modes of a free beam, with lengths times %f", (unit) => {
    const materials = [{ young: 2e11 / unit, area: unit ** 2, inertia: 1e-4 * unit ** 4, density: 7800 / unit ** 3 }];
    const { eigenvalues, warnings } = solveFrame({ mesh: line(10 * unit, 2), materials, analysis: { modes: 4 } });
    // The first root of cos β cosh β = 1, by Newton's method.
    let root = 4.7;
    for (let k = 0; k < 9; k++)
      root -= (cos(root) * Math.cosh(root) - 1) / (cos(root) * Math.sinh(root) - sin(root) * Math.cosh(root));
    expectClose(eigenvalues, [0, 0, 0, ((root / 10) ** 4 * 2e7) / 7800], 1e-6);
    expect(warnings).toEqual([]);
  });

  const STUBBY = { ...SHEARING, density: 2 };
  const stubbySquare = (() => {
    const k = PI / 10;
    const [a, b, c] = [10 * 6, 10 * (EI * k ** 2 + GAS) + 6 * GAS * k ** 2, GAS * EI * k ** 4];
    return (b - sqrt(b * b - 4 * a * c)) / (2 * a);
  })();

  test("Timoshenko's beam has shear and rotary inertia, and a shaft twists", () => {
    const held = [{ displacement: { x: 0 } }, ...pinned(10)];
    const { eigenvalues } = solveFrame({
      mesh: line(10),
      materials: [STUBBY],
      conditions: held,
      analysis: { modes: 1 },
    });
    expectClose(eigenvalues, [stubbySquare], 1e-8);
    const conditions = [CLAMP_3D, { displacement: [0, 0, 0] }];
    const shaft = solveFrame({
      mesh: line(10),
      dimension: 3,
      materials: [{ ...SOLID, density: 2 }],
      conditions,
      analysis: { modes: 1 },
    });
    expectClose(shaft.eigenvalues, [((PI / 20) ** 2 * 8e4 * 4) / 20], 1e-8);
  });

  const inTime = (more, time = {}) =>
    solveFrame({
      mesh: line(10),
      materials: [HEAVY],
      conditions: pinned(10),
      analysis: { time: { end: 2 / omega, step: 0.02 / omega, ...time } },
      ...more,
    });
  const shape = (x) => sin((PI * x) / 10);

  test.each([{}, { step: 0.5 / omega, tolerance: 1e-6 }])(
    "a span swings from its initial shape and speed, with %j",
    (time) => {
      const wave = [0, "1e-3 * sin(pi * x / 10)"];
      const solution = inTime({ initial: { u: wave }, initialRate: { u: [0, `${omega} * ${wave[1]}`] } }, time);
      const height = 1e-3 * (cos(2) + sin(2));
      expectAlong(
        solution,
        { "u[1]": (x) => height * shape(x), moment: (x) => -EI * (PI / 10) ** 2 * height * shape(x) },
        1e-3,
      );
      expectClose(solution.reaction("xmin")[1], -EI * (PI / 10) ** 3 * height, 5e-3);
      expectClose(solution.value("dt(rotation)", [0]), 1e-3 * (PI / 10) * omega * (cos(2) - sin(2)), 2e-3);
    },
  );

  test("a large force at rest does not loosen the tolerance in time", () => {
    const prestressed = {
      materials: [{ ...HEAVY, expansion: 1e-5 }],
      warming: -10,
      conditions: [{ on: "boundary", displacement: [0, 0] }],
      initial: { u: [0, "1e-3 * sin(pi * x / 10)"] },
    };
    expectClose(inTime(prestressed, { step: 0.5 / omega, tolerance: 1e-6 }).value("u[1]", [5]), 1e-3 * cos(2), 1e-3);
  });

  test("a sudden load overshoots", () => {
    const seen = [];
    const conditions = [...pinned(10), { lineLoad: [0, "-sin(pi * x / 10)"] }];
    const solution = inTime({ conditions, onFrame: (frame) => seen.push(frame.field.space.mesh.cellCount) });
    expectAlong(solution, { moment: (x) => (10 / PI) ** 2 * (1 - cos(2)) * shape(x) }, 1e-4);
    expect(new Set(seen)).toEqual(new Set([1]));
  });

  test("slow loads give the static moments", () => {
    const end = 400 / omega;
    const ramp = `sin(pi * t / ${2 * end})^2`;
    const conditions = [...pinned(10), { lineLoad: [0, `-${ramp}`] }, { at: [3], force: [0, `-${ramp}`] }];
    const solution = inTime({ conditions }, { end, step: end / 50 });
    expectAlong(solution, { moment: (x) => (x * (10 - x)) / 2 + min(0.7 * x, 0.3 * (10 - x)) }, 1e-4);
  });

  test("a smooth load that travels slowly gives the static moments, and a travelling jump a warning", () => {
    const end = 4000 / omega;
    const travelling = (load) =>
      inTime({ conditions: [...pinned(10), { lineLoad: [0, load] }] }, { end, step: end / 8 });
    const smooth = travelling(`-exp(-((x - 11 * t / ${end} + 2) / 0.2)^2) / (0.2 * sqrt(pi))`);
    expectClose(smooth.frames[5].value("moment", [8]), 0.2 * (11 * (5 / 8) - 2), 1e-4);
    expect(smooth.warnings.join()).not.toContain("travels");
    expect(travelling(`-(x < 9.1 * t / ${end})`).warnings.join()).toContain("travels along the members");
  });

  test("shaken supports drive the span", () => {
    const conditions = [{ on: "boundary", displacement: [0, "50 * t^2"] }];
    const solution = inTime({ conditions }, { step: 0.005 / omega });
    const modes = [1, 3, 5, 7].map(
      (n) => ((-400 / (n * PI)) * sin((n * PI) / 2) * (1 - cos(2 * n * n))) / (n * n * omega) ** 2,
    );
    expectClose(
      solution.value("u[1] - 50 * t^2", [5]),
      modes.reduce((a, b) => a + b),
      1e-3,
    );
  });

  test("central differences follow Newmark's scheme, and need a shear area", () => {
    const conditions = [...pinned(10), { lineLoad: [0, "-sin(20 * t)^2"] }];
    const [explicit, implicit] = ["central-difference", "newmark"].map((scheme) =>
      inTime({ mesh: line(10, 4), materials: [STUBBY], conditions }, { end: 0.08, step: 4e-4, scheme }),
    );
    expectClose(explicit.value("[1e5 * u[1], moment]", [4]), implicit.value("[1e5 * u[1], moment]", [4]), 1e-2);
    expect(() => inTime({}, { scheme: "central-difference" })).toThrow('central-difference needs a "shearArea"');
  });
});

describe("trusses", () => {
  const BAR = { young: 2e5, area: 5, density: 0.2 };
  const hanging = (conditions, more = {}) =>
    solveTruss({ mesh: line(10), materials: [BAR], conditions: [...pinned(10), ...conditions], ...more });

  test("a bar carries its weight and a force along it, and passes loads across it to its joints", () => {
    const solution = hanging([{ gravity: [1, -2] }, { at: [4], force: [3, -5] }]);
    expectAlong(solution, {
      axialForce: (x) => 10 - x + (x < 4 ? 3 : 0),
      u: (x) => [(10 * x - x ** 2 / 2 + 3 * min(x, 4)) / EA, 0],
    });
    expectClose([solution.reaction("xmin"), solution.reaction("xmax")], [-13, 13, 0, 12]);
    expectClose(solution.nodalForces().at([10]), [6.2, 0]);
    expect(Object.keys(solution.nodalResults().cellData)).toEqual(["axialForce", "stress"]);
    expect(solution.warnings).toEqual([]);
  });

  test("a tapered bar", () => {
    const solution = hanging([{ at: [10], force: [1, 0] }], { materials: [{ ...BAR, area: "11 - x" }] });
    expectAlong(solution, { "u[0]": (x) => log(11 / (11 - x)) / 2e5, stress: (x) => 1 / (11 - x) }, 1e-6);
  });

  test("two sloping bars in 3D, held in their plane, under their weight", () => {
    const solution = solveTruss({
      mesh: meshOf(
        [
          [0, 0],
          [3, 4],
          [6, 0],
        ],
        [
          [0, 1],
          [2, 1],
        ],
      ),
      dimension: 3,
      parameters: { g: 1 },
      materials: [BAR],
      conditions: [
        { displacement: { z: 0 } },
        { on: (_, y) => y === 0, displacement: [0, 0, 0] },
        { gravity: [0, "-g", 0] },
      ],
      report: { foot: { value: "axialForce", at: [0, 0] }, slope: { derivative: "foot", by: "g" } },
    });
    expectClose(
      [solution.report.foot, solution.report.slope, solution.value("axialForce", [3, 4])],
      [-5.125, -5.125, -1.125],
    );
    expectClose(
      solution.value("u", [1.5, 2])[0] * 0.8 - solution.value("u", [1.5, 2])[1] * 0.6,
      -0.3 * solution.value("u[1]", [3, 4]),
    );
  });

  test("at a joint, the force is that of the bar in which it is largest", () => {
    const conditions = [
      { on: "boundary", displacement: [0, 0] },
      { displacement: { y: 0 } },
      { at: [1, 0], force: [4, 0] },
    ];
    const mesh = meshOf([
      [0, 0],
      [1, 0],
      [4, 0],
    ]);
    expectClose(solveTruss({ mesh, materials: [BAR], conditions }).value("axialForce", [1, 0]), 3);
  });

  test("two-node bars say what they miss", () => {
    const solver = { method: "cg" };
    expect(hanging([{ gravity: [1, 0] }], { solver }).warnings.join()).toContain("changes the force along a bar by 10");
    expect(hanging([{ at: [4], force: [1, 0] }], { solver }).warnings.join()).toContain("between the joints");
    expect(hanging([{ gravity: [1, 0] }, { at: [10], force: [1e3, 0] }], { solver }).warnings).toEqual([]);
  });

  test("a support needs a joint", () => {
    expect(() => hanging([{ at: [5], displacement: [0, 0] }])).toThrow("There is no node at (5)");
  });
});

describe("doubtful input", () => {
  const cantilever = (more) =>
    solveFrame({ mesh: line(10), materials: [BEAM], conditions: [CLAMP, { at: [10], force: [0, 1] }], ...more });
  const solid = (material) => ({ dimension: 3, materials: [{ ...SOLID, ...material }], conditions: [CLAMP_3D] });

  test.each([
    [solid({ up: [2, 0, 0] }), '"up" and its member'],
    [solid({ up: [0, 0, 0] }), '"up" and its member'],
    [solid({ up: [0, 1] }), "up must be a list of 3"],
    [solid({ poisson: 0.7 }), "poisson must be above -1"],
    [{ materials: [{ ...BEAM, expansion: [1, 2] }] }, "expansion must be a number"],
    [{ conditions: [CLAMP, { gravity: [0, 1] }] }, 'needs "density"'],
  ])("%j is refused", (more, cause) => {
    expect(() => cantilever(more)).toThrow(cause);
  });

  test.each([
    [{ materials: [{ ...BEAM, torsion: 1 }] }, '"torsion" has no effect in 2D'],
    [{ materials: [{ ...BEAM, up: [0, 1, 0] }] }, '"up" has no effect in 2D'],
    [{ order: 2 }, '"order" has no effect'],
    [{ quadrature: [{ degree: 1 }] }, '"quadrature" has no effect'],
    [{ warming: 20 }, '"warming" has no effect'],
    [{ materials: [{ ...BEAM, young: 20 }] }, "turns by 0.833 rad"],
    [{ conditions: [CLAMP, { at: [10], force: [1e5, 0] }] }, "axial strain of 10%"],
    [{ conditions: [CLAMP, { lineLoad: [0, "sin(1e7 * x)"] }] }, "varies too quickly"],
  ])("%j gives a warning", (more, text) => {
    expect(cantilever(more).warnings).toEqual([expect.stringContaining(text)]);
  });

  test("a model without units gives no warning, and a parameter may be called shearForce", () => {
    const conditions = [CLAMP, { at: [10], force: [0, "shearForce"] }];
    const solution = cantilever({
      materials: [{ young: 1, area: 1, inertia: 1 }],
      parameters: { shearForce: 3 },
      conditions,
    });
    expectClose(solution.value("u[1]", [10]), 1000);
    expect(solution.warnings).toEqual([]);
  });

  test("braces that cross give no warning, although both are cut there", () => {
    const mesh = meshOf(
      [
        [0, 0],
        [2, 2],
        [2, 0],
        [0, 2],
      ],
      [
        [0, 1],
        [2, 3],
      ],
    );
    const conditions = [{ on: (_, y) => y === 0, displacement: [0, 0], rotation: 0 }, { lineLoad: ["y", 0] }];
    expect(solveFrame({ mesh, materials: [BEAM], conditions }).warnings).toEqual([]);
  });

  test("a force where members cross without a joint is warned of, with its line", async () => {
    const text = `physics: frame
mesh: { arrays: { coordinates: [[0, 0], [2, 2], [2, 0], [0, 2]], cells: { line2: [[0, 1], [2, 3]] } } }
materials: [{ young: 1, area: 1, inertia: 1 }]
conditions:
  - { on: boundary, displacement: [0, 0] }
  - { at: [1, 1], force: [0, 1] }`;
    const { solution } = await solveProblem(text, { name: "cross.yaml", ...quiet });
    expect(solution.warnings.join()).toMatch(/cross.yaml:6.*Members cross at \(1, 1\)/);
  });
});
