// The beams and trusses of a structure meet closed forms, and `frame` on the same models.
import {
  extrude,
  interval,
  Mesh,
  Region,
  rectangle,
  sectionConstants,
  solveCoupled,
  solveElasticity,
  solveFrame,
  solveProblem,
  solveStructure,
  triangulate,
} from "ritzfem";
import { describe, expect, test } from "vitest";

const { PI, sin, cos, sqrt, hypot, abs, max } = Math;
const E = 2e5;
const G = 8e4;
const STEEL = { young: E, poisson: 0.25 };
const NUMBERS = { area: 5, inertia: [7, 3], torsion: 4 };
const CLAMP = { at: [0, 0, 0], displacement: [0, 0, 0], rotation: [0, 0, 0] };

/** A sound model gives no warning. */
const solve = (problem) =>
  solveStructure({
    onWarning(warning) {
      throw new Error(warning);
    },
    ...problem,
  });
const line = (size, cells = 1) => interval({ size, cells });
const cellsOf = (...cells) => new Region({ cells });
const meshOf = (coordinates, line2 = coordinates.slice(1).map((_, k) => [k, k + 1]), groups = {}) =>
  new Mesh({ coordinates, cells: { line2 }, groups });
const curveOf = (point, count) =>
  new Mesh({
    coordinates: Array.from({ length: 2 * count + 1 }, (_, k) => point(k / 2 / count)),
    cells: { line3: Array.from({ length: count }, (_, k) => [2 * k, 2 * k + 2, 2 * k + 1]) },
  });

/** The tolerance is relative to the largest of the expected values. */
function expectNear(found, expected, tolerance = 1e-9) {
  const wanted = [expected].flat(2);
  const errors = [found].flat(2).map((each, k) => abs(each - wanted[k]));
  expect(errors.length).toBe(wanted.length);
  expect(max(...errors) / (max(...wanted.map(abs)) || 1), `${found} for ${expected}`).toBeLessThan(tolerance);
}

describe("one cell on a member", () => {
  const corners = [
    [0, 0, 0],
    [0, 0, 30],
    [40, 10, 35],
    [45, 50, 20],
  ];

  test.each([
    ["Euler and Bernoulli's beam", {}, 1],
    ["Timoshenko's beam", { shearArea: 2.5, up: [1, -2, 0.5] }, 1],
    ["Euler and Bernoulli's of order 2", { up: [1, -2, 0.5] }, 2],
  ])("%s gives what a frame gives", (_, more, order) => {
    const problem = {
      mesh: meshOf(corners),
      materials: [{ ...STEEL, ...NUMBERS, ...more, density: 0.01, expansion: 1e-5 }],
      warming: 20,
      conditions: [
        CLAMP,
        { at: corners[3], displacement: [0, 0, 0.01] },
        { at: corners[1], force: [3, -2, 1], moment: [10, 20, -30] },
        { on: cellsOf(1), lineLoad: [0.1, "0.2 + x / 100", -0.3] },
        { on: cellsOf(2), totalForce: [1, 2, 3] },
        { gravity: [0, 0, -2] },
      ],
    };
    const frame = solveFrame(problem);
    const structure = solve({ ...problem, order });
    const points = [[0, 0, 0], [0, 0, 12], [10, 2.5, 31.25], [44, 42, 23], corners[3]];
    const all = "[u, rotation, [axialForce, shearForce[0], shearForce[1]], moment]";
    const found = points.map((at) => structure.value(all, at));
    const expected = points.map((at) => frame.value(all, at));
    for (const row of [0, 1, 2, 3])
      expectNear(
        found.map((rows) => rows[row]),
        expected.map((rows) => rows[row]),
        1e-7,
      );
    expectNear(
      structure.reaction(() => true),
      frame.reaction(() => true),
      1e-7,
    );
  });

  test("a cantilever is exact at any slenderness", () => {
    for (const height of [0.5, 1e-2, 1e-4]) {
      const { area, inertia, torsion } = sectionConstants({ rectangle: [height / 2, height] });
      const solution = solve({
        mesh: line(1),
        materials: [{ ...STEEL, section: { rectangle: [height / 2, height] } }],
        conditions: [CLAMP, { at: 1, force: [0, 0, inertia[0]], moment: [torsion, 0, 0] }],
      });
      const sag = 1 / (3 * E) + inertia[0] / ((5 / 6) * G * area);
      expectNear(solution.value("[u[2], rotation[0], rotation[1]]", 1), [sag, 1 / G, -1 / (2 * E)]);
    }
  });

  test("a thousand cells lose no digits", () => {
    const solution = solve({
      mesh: line(1000, 1000),
      materials: [{ ...STEEL, ...NUMBERS }],
      conditions: [CLAMP, { at: 1000, force: [0, 0, 1e-3] }],
    });
    expectNear(solution.value("u[2]", 1000), 1e6 / (3 * E * 7));
    expectNear(solution.value("moment[1]", 0), -1);
  });

  test("a cell that is far shorter than it is deep is solved as well", () => {
    const solution = solve({
      mesh: meshOf([[0], [500], [500.001], [1000]]),
      materials: [{ ...STEEL, section: { rectangle: [12, 10] } }],
      conditions: [CLAMP, { at: 1000, force: [0, 0, 1] }],
    });
    // A solution is refined only where its reactions are off by more than 1e-7.
    expectNear(solution.value("u[2]", 1000), 1e6 / (3 * E) + 10 / G, 1e-7);
  });

  test("a taper and a foundation are close with one cell, and a jump inside it is warned of", () => {
    const problem = { mesh: line(100), conditions: [CLAMP, { at: 100, force: [0, 0, 1] }] };
    const tapered = { ...STEEL, ...NUMBERS, inertia: ["7 * (2 - x / 100)^3", 3] };
    const taper = solve({ ...problem, materials: [tapered] });
    expectNear(taper.value("u[2]", 100), (1e6 / (7 * E)) * (Math.LN2 - 5 / 8), 1e-4);
    expectNear(taper.value("[shearForce[1], moment[1]]", 0), [1, -100]);
    const founded = {
      mesh: line(100),
      materials: [{ ...STEEL, ...NUMBERS }],
      conditions: [...problem.conditions, { lineLoad: [0, 0, "-0.5 * u[2]"] }],
    };
    expectNear(solve(founded).value("u", 100), solveFrame({ ...founded, dimension: 3 }).value("u", 100), 1e-5);
    const partial = { ...founded, conditions: [CLAMP, { lineLoad: [0, 0, "1e-3 * (x > 45)"] }] };
    expect(() => solve(partial)).toThrow(/The lineLoad jumps or changes fast inside cell 0/);
  });
});

describe("curved cells", () => {
  const quarter = (count) => curveOf((s) => [10 * cos((PI * s) / 2), 10 * sin((PI * s) / 2), 0], count);
  const ends = [
    { ...CLAMP, at: [10, 0, 0] },
    { at: [0, 10, 0], force: [0, -1, 1] },
  ];

  test("a quarter of a ring bends and twists as Castigliano has it, however thin", () => {
    for (const inertia of [1, 1e-6]) {
      const solution = solve({
        mesh: quarter(4),
        materials: [{ young: E / inertia, poisson: 0.25, area: 1, inertia: [2 * inertia, inertia], torsion: inertia }],
        conditions: ends,
      });
      const inPlane = ((PI / 4) * (1000 + 10 * inertia)) / E;
      const across = 1000 * (PI / 4 / (2 * E) + ((3 * PI) / 4 - 2) / G);
      expectNear(solution.value("[-u[1], u[2]]", [0, 10, 0]), [inPlane, across], 3e-4);
      expectNear(solution.value("moment[2]", [10, 0, 0]), 10, 1e-3);
    }
  });

  test("an offset beam is the beam on the offset curve", () => {
    const beam = { ...STEEL, section: { rectangle: [0.5, 1] }, density: 1e-3 };
    const sagOf = (radius, more) =>
      solve({
        mesh: curveOf((s) => [radius * cos((PI * s) / 2), radius * sin((PI * s) / 2), 0], 8),
        materials: [{ ...beam, ...more }],
        conditions: [{ ...CLAMP, at: [radius, 0, 0] }, { gravity: [0, 1, 1] }],
      }).value("rotation", [0, radius, 0]);
    expectNear(sagOf(10, { offset: [-2, 0] }), sagOf(12), 1e-3);
  });
});

describe("sections off the nodes", () => {
  test("an offset turns an axial force into a moment, and a side force into a torque", () => {
    const solution = solve({
      mesh: line(100),
      materials: [{ ...STEEL, ...NUMBERS, offset: [0, 2] }],
      conditions: [CLAMP, { at: 100, force: [10, 0, 0] }, { lineLoad: [0.3, 0.01, 0] }],
    });
    const forces = "[axialForce, shearForce[0], shearForce[1], moment[0], moment[1], moment[2]]";
    expectNear(solution.value(forces, 0), [40, 1, 0, 2, -80, 50]);
    const stretch = (10 * 100 + (0.3 * 100 ** 2) / 2) * (1 / (5 * E) + 4 / (7 * E));
    expectNear(solution.value("[u[0], rotation[0]]", 100), [stretch, 100 / (4 * G)]);
  });

  test("an angle bends sideways, and twists unless the load passes through its shear centre", () => {
    const corners = [
      [0, 0],
      [6, 0],
      [6, 1],
      [1, 1],
      [1, 9],
      [0, 9],
    ];
    const section = { outline: triangulate({ outline: corners, size: 1 }) };
    const { inertia, product, shearCenter, torsion } = sectionConstants(section);
    const tipUnder = (offset) =>
      solve({
        mesh: line(1000),
        materials: [{ ...STEEL, section, offset }],
        conditions: [CLAMP, { at: 1000, force: [0, 0, 1] }],
      }).value("rotation", 1000);
    const turn = 1e6 / (2 * E * (inertia[0] * inertia[1] - product ** 2));
    const bent = [-turn * inertia[1], -turn * product];
    expectNear(tipUnder([0, 0]), [(-shearCenter[0] * 1000) / (G * torsion), ...bent]);
    expectNear(tipUnder(shearCenter.map((each) => -each)), [0, ...bent]);
  });
});

test("a spread moment makes no shear force in a cantilever", () => {
  const solution = solve({
    mesh: line(100),
    materials: [{ ...STEEL, ...NUMBERS }],
    conditions: [CLAMP, { lineMoment: [1, 2, 3] }, { on: cellsOf(0), totalMoment: [100, 0, 100] }],
  });
  expectNear(solution.value("[[0, shearForce[0], shearForce[1]], moment]", 30), [0, 0, 0, 140, 140, 280]);
});

describe("releases", () => {
  const BEAM = { ...STEEL, ...NUMBERS };
  const HINGE = ["momentY", "momentZ"];

  test("a hinge at a clamp makes a propped cantilever, and a slider a guided one", () => {
    const withFree = (free) =>
      solve({
        mesh: line(8),
        materials: [{ ...BEAM, releases: [{ at: 8, free }] }],
        conditions: [CLAMP, { ...CLAMP, at: 8 }, { lineLoad: [1, 0, -1] }],
      });
    const propped = withFree(HINGE);
    expectNear(
      [0, 5, 8].map((at) => propped.value("moment[1]", at)),
      [8, -4.5, 0],
    );
    expectNear(propped.value("rotation[1]", 8), -(8 ** 3) / (48 * 7 * E));
    const guided = withFree(["axial", "shearZ"]);
    expectNear(guided.value("[axialForce, shearForce[1], moment[1]]", 0), [8, -8, 64 / 3]);
  });

  test("beams that are hinged at every joint are a truss, and a moment on such a joint is a mechanism", () => {
    const tripod = {
      mesh: meshOf(
        [
          [1, 2, 9],
          [4, 0, 0],
          [-3, 3, 0],
          [-2, -4, 1],
        ],
        [
          [0, 1],
          [2, 0],
          [0, 3],
        ],
      ),
      conditions: [
        { on: new Region({ nodes: [1, 2, 3] }), displacement: [0, 0, 0] },
        { at: [1, 2, 9], force: [1, 2, -3] },
      ],
    };
    const hinged = { ...tripod, materials: [{ ...BEAM, releases: [{ free: ["torsion", ...HINGE] }] }] };
    const truss = solve({ ...tripod, materials: [{ young: E, area: 5 }] });
    expect(Object.keys(truss.fields)).toEqual(["u"]);
    expectNear(solve(hinged).value("u", [1, 2, 9]), truss.value("u", [1, 2, 9]));
    const conditions = [...tripod.conditions, { at: [1, 2, 9], moment: [0, 1, 0] }];
    expect(() => solve({ ...hinged, conditions })).toThrow(/mechanism: node 0 at \(1, 2, 9\) .*rotat/);
  });
});

describe("trusses", () => {
  test("a tie of three nodes stays straight, and shares a load with the beam that it holds", () => {
    const solution = solve({
      mesh: meshOf([
        [0, 0, 0],
        [100, 0, 0],
        [100, 0, 50],
      ]),
      order: 2,
      warming: 10,
      materials: [
        { ...STEEL, ...NUMBERS },
        { on: cellsOf(1), young: E, section: { area: 1e-3 }, expansion: 1e-4 },
      ],
      conditions: [CLAMP, { at: [100, 0, 50], displacement: [0, 0, 0] }, { at: [100, 0, 0], force: [0, 0, -1] }],
    });
    const ofTie = (E * 1e-3) / 50;
    const sag = (1 + ofTie * 0.05) / (ofTie + (3 * E * 7) / 1e6);
    expectNear(solution.value("u[2]", [100, 0, 0]), -sag);
    expectNear(solution.value("[axialForce, 1e-3 * stress[2, 2]]", [100, 0, 20]), [1, 1].fill(ofTie * (sag - 0.05)));
  });
});

test("a gradient of warming bends a free beam, and stresses a clamped one", () => {
  const problem = {
    mesh: line(10),
    warming: 5,
    materials: [{ ...STEEL, section: { rectangle: [1, 2] }, expansion: 1e-5, warmingGradient: [3, 4] }],
  };
  expectNear(solve({ ...problem, conditions: [CLAMP] }).value("u", 10), [5e-4, -3e-5 * 50, -4e-5 * 50]);
  const clamped = solve({ ...problem, conditions: [CLAMP, { ...CLAMP, at: 10 }] });
  expectNear(clamped.value("[minAxialStress, maxAxialStress]", 3), [-2 * (5 + 5.5), -2 * (5 - 5.5)]);
});

describe("stresses in the section", () => {
  const ALL = "[maxAxialStress, minAxialStress, shearStress, vonMises]";
  const stressesOf = (section, load, at = 0) =>
    solve({ mesh: line(10), materials: [{ ...STEEL, section }], conditions: [CLAMP, { at: 10, ...load }] }).value(
      ALL,
      at,
    );

  test("a shaft under tension, bending and torsion", () => {
    const bending = 5 / (PI / 4);
    const twisting = 6 / (PI / 2);
    const mean = 2 / PI;
    const found = stressesOf({ circle: { radius: 1 } }, { force: [2, 0, 0], moment: [6, 3, 4] });
    expectNear(found, [mean + bending, mean - bending, twisting, hypot(mean + bending, sqrt(3) * twisting)]);
  });

  test("a rectangle has a parabola of shear, and its outline the same stresses", () => {
    expectNear(stressesOf({ rectangle: [1, 2] }, { force: [0, 0, 4] }, 10), [0, 0, 3, 3 * sqrt(3)]);
    const load = { force: [1, 0.2, -0.3], moment: [4, 0, 0] };
    const outline = rectangle({ size: [1, 2], cells: [6, 12] });
    expectNear(stressesOf({ rectangle: [1, 2] }, load), stressesOf({ outline }, load), 0.01);
  });

  test("thin walls have the shear stresses of Jourawski and Bredt", () => {
    const sizes = { width: 1, height: 2, thickness: 1e-3 };
    const load = { force: [0, 0, 1e-6], moment: [1e-6, 0, 0] };
    expectNear(stressesOf({ box: sizes }, load)[2], 1e-3 * (1 / 4 + 2 / (10 / 3) / 2), 3e-3);
    expectNear(stressesOf({ i: sizes }, { force: load.force })[2], 1e-3 * (1.5 / (8 / 3)), 3e-3);
  });

  test("numbers need points", () => {
    const section = {
      ...NUMBERS,
      points: [
        [0, 2],
        [1, -1],
      ],
    };
    expectNear(stressesOf(section, { moment: [0, 7, 0] }), [2, -1, 0, 2]);
    const problem = { mesh: line(10), materials: [{ ...STEEL, ...NUMBERS }], conditions: [CLAMP] };
    expect(() => solve({ ...problem, report: { peak: { max: "vonMises" } } })).toThrow(
      /leaves out the stress of bending/,
    );
  });
});

describe("vibration", () => {
  const arc = curveOf((s) => [10 * cos(s), 10 * sin(s), 3 * s], 2);
  const angle = triangulate({
    outline: [
      [0, 0],
      [1, 0],
      [0, 2],
    ],
    size: 1,
  });

  test.each([
    [
      "a straight beam of numbers",
      meshOf([
        [1, 2, 3],
        [20, 30, 10],
      ]),
      NUMBERS,
    ],
    ["a curved beam with an offset outline", arc, { section: { outline: angle }, offset: [1, 2] }],
  ])("%s has six rigid motions", (_, mesh, section) => {
    const { frequencies } = solve({ mesh, materials: [{ ...STEEL, ...section, density: 1 }], analysis: { modes: 7 } });
    expect(frequencies[5] / frequencies[6]).toBeLessThan(1e-5);
    expect(frequencies[6]).toBeGreaterThan(0.1);
  });

  test("two cells have the first ten frequencies of a frame", () => {
    const problem = {
      mesh: line(30, 2),
      materials: [{ ...STEEL, ...NUMBERS, shearArea: 2.5, density: 1 }],
      conditions: [CLAMP],
      analysis: { modes: 10 },
    };
    const expected = solveFrame({ ...problem, dimension: 3 }).frequencies;
    expectNear(
      solve(problem).frequencies.map((each, k) => each / expected[k]),
      expected.map(() => 1),
      2e-3,
    );
  });

  test("one cell is warned of from its third mode of bending", () => {
    const modesUpTo = (modes) =>
      solve({
        mesh: line(1000),
        materials: [{ ...STEEL, ...NUMBERS, inertia: [3, 3], density: 1 }],
        conditions: [{ on: "boundary", displacement: [0, 0, 0], rotation: { x: 0 } }],
        analysis: { modes },
      });
    expectNear(modesUpTo(4).frequencies[3], ((2 * PI) / 1e6) * sqrt((3 * E) / 5), 5e-3);
    expect(() => modesUpTo(5)).toThrow(/cell 0 .* spans 3 half waves/);
  });

  test("the mass of an offset beam lies at its centroid", () => {
    const [moved, plain] = [[1, 2], undefined].map((offset) =>
      solve({
        mesh: line(30),
        materials: [{ ...STEEL, ...NUMBERS, offset, density: 1 }],
        conditions: [CLAMP],
        analysis: { modes: 4 },
      }),
    );
    expectNear(moved.frequencies, plain.frequencies);
  });

  test.each([
    ["newmark", { mass: 0.5, stiffness: 0.02 }],
    ["central-difference", { mass: 0.5 }],
  ])("%s follows a damped mode", (scheme, damping) => {
    const omega = (PI / 30) ** 2 * sqrt((E * 7) / 5);
    const decay = (damping.mass + (damping.stiffness ?? 0) * omega ** 2) / 2;
    const damped = sqrt(omega ** 2 - decay ** 2);
    const solution = solve({
      mesh: line(30),
      materials: [{ ...STEEL, ...NUMBERS, density: 1 }],
      damping,
      conditions: [
        { on: "boundary", displacement: [0, 0, 0], rotation: { x: 0 } },
        { lineLoad: [0, 0, `${5 * omega ** 2} * sin(pi * x / 30)`] },
      ],
      analysis: { time: { end: 0.5, step: 2e-3, scheme, frames: 1 } },
    });
    const left = Math.exp(-decay / 2) * (cos(damped / 2) + (decay / damped) * sin(damped / 2));
    expectNear(solution.value("u[2]", 15), 1 - left, 1e-3);
  });
});

test("a panel with offset stiffeners is like a fine model of solids", () => {
  const steel = { young: 210e3, poisson: 0.3, density: 7.85e-9 };
  const weight = { gravity: [0, 0, -1e6] };
  const ys = [-60, -46, -32, -28, -14, 0, 14, 28, 32, 46, 60];
  const zs = [-26, -18, -10, -2, 2];
  const quadrilateral4 = zs.slice(1).flatMap((top, row) =>
    ys.slice(1).flatMap((right, column) => {
      const node = row * ys.length + column;
      return top > 0 || right - ys[column] === 4 ? [[node, node + 1, node + 1 + ys.length, node + ys.length]] : [];
    }),
  );
  const section = new Mesh({ coordinates: zs.flatMap((z) => ys.map((y) => [0, y, z])), cells: { quadrilateral4 } });
  const solid = solveElasticity({
    mesh: extrude(section, { by: [600, 0, 0], layers: 30 }),
    order: 2,
    materials: [steel],
    conditions: [{ on: (x) => x === 0, displacement: [0, 0, 0] }, weight],
    onWarning() {},
  });

  const mesh = rectangle({ size: [600, 120], origin: [0, -60], cells: [24, 8] });
  mesh.addGroup("ribs", new Region({ edges: mesh.edges((_, y) => abs(abs(y) - 30) < 1e-9) }));
  const panel = solve({
    mesh,
    materials: [
      { ...steel, thickness: 4 },
      { on: "ribs", ...steel, section: { rectangle: [4, 24] }, offset: [0, -14] },
    ],
    conditions: [{ on: "xmin", displacement: [0, 0, 0], rotation: [0, 0, 0] }, weight],
  });
  expectNear(panel.value("u[2]", [600, 30]), solid.value("u[2]", [600, 30, 0]), 0.01);
  expectNear(panel.value("minAxialStress", [212.5, 30]), solid.value("stress[0, 0]", [212.5, 30, -26]), 0.02);
});

test("beams follow a temperature, go through steps and resume from a checkpoint", () => {
  const problem = {
    mesh: line(100, 2),
    physics: {
      heat: {
        materials: [{ conductivity: 1 }],
        conditions: [
          { at: 0, temperature: 20 },
          { at: 100, temperature: 120 },
        ],
      },
      structure: {
        materials: [{ ...STEEL, expansion: 1e-5, section: { outline: rectangle({ size: [1, 2], cells: [1, 1] }) } }],
        warming: "T - 20",
        conditions: [CLAMP],
      },
    },
    steps: [{}, { conditions: [{ at: 100, force: [800, 0, 0] }] }],
    solver: { method: "cg" },
  };
  const checkpoints = [];
  const solution = solveCoupled({ ...problem, onCheckpoint: (pieces) => checkpoints.push(pieces) });
  expectNear(solution.value("[u[0], axialForce / 1e4]", 100), [0.05 + 0.2, 0.08], 1e-7);
  expectNear(solveCoupled({ ...problem, resume: checkpoints[0] }).value("u[0]", 100), 0.25, 1e-7);
});

test("a member that turns far is warned of", () => {
  const problem = {
    mesh: line(100),
    materials: [{ ...STEEL, ...NUMBERS }],
    conditions: [CLAMP, { at: 100, force: [0, 0, 140] }],
  };
  expect(() => solve(problem)).toThrow(/turns by 0.5 rad in cell 0/);
});

test("a spinning beam is stretched by its own mass", () => {
  const solution = solve({
    mesh: line(10),
    materials: [{ ...STEEL, ...NUMBERS, density: 2 }],
    conditions: [CLAMP, { centrifugal: { speed: 0.1 } }, { bodyForce: [0, 0, 0.2] }],
  });
  expectNear(solution.value("[axialForce, shearForce[1]]", 4), [(10 * 0.01 * (100 - 16)) / 2, 6]);
});

test("a problem file meshes an outline, and differentiates by the sizes of sections", async () => {
  const reportOf = async (section) => {
    const text = `
physics: structure
parameters: { b: 2 }
mesh: { interval: { size: 10, cells: 1 } }
materials: [{ young: 2e5, poisson: 0.25, section: ${section}, releases: [{ at: 10, free: [momentY] }] }]
conditions: [{ at: 0, displacement: [0, 0, 0], rotation: [0, 0, 0] }, { at: 10, moment: [1, 0, 0] }]
report: { twist: { value: "rotation[0]", at: 10 }, slope: { derivative: twist, by: b } }`;
    const { report, warnings } = await solveProblem(text);
    expect(warnings).toEqual([]);
    return [report.twist, report.slope];
  };
  const twistOf = (section) => 10 / (G * sectionConstants(section).torsion);
  const expectedFor = (sectionAt) => [
    twistOf(sectionAt(2)),
    (twistOf(sectionAt(2.001)) - twistOf(sectionAt(1.999))) / 0.002,
  ];
  const ofOutline = await reportOf("{ outline: { rectangle: { size: [b, 3], cells: [4, 6] } } }");
  expectNear(
    ofOutline,
    expectedFor((b) => ({ rectangle: [b, 3] })),
    1e-4,
  );
  const ofBox = await reportOf("{ box: { width: b, height: 3, thickness: 0.5 } }");
  expectNear(
    ofBox,
    expectedFor((width) => ({ box: { width, height: 3, thickness: 0.5 } })),
    1e-4,
  );
});

test.each([
  [{}, [], /Cell 0 of .* has no section/],
  [{ ...NUMBERS, up: [2, 0, 0] }, [], /angle between "up" and its member must be above 0/],
  [{ section: { rectangle: [1, "5 - x"] } }, [], /two positive numbers, but is .* in cell 0/],
  [{ section: { rectangle: [1, 2] }, area: 1 }, [], /"section" takes no "area"/],
  [{ area: 1, offset: [0, 1] }, [], /truss, which takes no "offset"/],
  [{ ...NUMBERS, offset: 1 }, [], /"offset" of a beam must be \[y, z\]/],
  [{ ...NUMBERS, releases: [{ free: ["axial"] }] }, [], /Cell 0 .* can move freely with its releases of axial/],
  [{ ...NUMBERS, releases: [{ at: 4, free: ["axial"] }] }, [], /No cell of this material ends at \(4\)/],
  [{ ...NUMBERS, releases: [{ free: ["momenty"] }] }, [], /momentY/],
  [NUMBERS, [{ at: 4, force: [0, 1, 0] }], /\(4\) is inside cell 0/],
  [NUMBERS, [{ at: 4, displacement: { y: 0 } }], /\(4\) is inside cell 0/],
  [NUMBERS, [{ gravity: [0, 0, 1] }], /needs a "density"/],
])("the material %j with %j is refused", (material, more, message) => {
  const problem = { mesh: line(10), materials: [{ ...STEEL, ...material }], conditions: [CLAMP, ...more] };
  expect(() => solve(problem)).toThrow(message);
});

test.each([1, 2])("a release at the end of one cell of order %i leaves the other cells their stiffness", (order) => {
  const { report } = solveStructure({
    mesh: interval({ size: 12, cells: 3 }),
    order,
    materials: [{ ...STEEL, ...NUMBERS, shearArea: 4, releases: [{ at: 12, free: ["shearY", "torsion"] }] }],
    conditions: [
      { on: "boundary", displacement: [0, 0, 0], rotation: [0, 0, 0] },
      { at: 4, force: [30, 0, 0], moment: [8, 0, 0] },
    ],
    report: { shift: { value: "u[0]", at: 4 }, twist: { value: "rotation[0]", at: 4 } },
  });
  expect(report.shift / (30 / (E * 5 * (1 / 4 + 1 / 8)))).toBeCloseTo(1, 9);
  expect(report.twist / ((8 * 4) / (G * 4))).toBeCloseTo(1, 9);
});

test("the stress in a round section has a gradient", () => {
  const solution = solveStructure({
    mesh: interval({ size: 10, cells: 1 }),
    parameters: { r: 0.5 },
    materials: [{ ...STEEL, section: { circle: { radius: "r" } } }],
    conditions: [CLAMP, { at: 10, moment: [0, 3, 4] }],
  });
  const stress = (4 * 5) / (PI * 0.5 ** 3);
  expect(solution.value("vonMises", 4) / stress).toBeCloseTo(1, 9);
  expect(solution.gradient({ value: "vonMises", at: 4 }, ["r"]).r / ((-3 * stress) / 0.5)).toBeCloseTo(1, 6);
});
