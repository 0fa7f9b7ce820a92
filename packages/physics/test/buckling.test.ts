// Linear buckling, and modes about a preloaded state, against closed forms.
import {
  box,
  interval,
  Mesh,
  merge,
  rectangle,
  solveAcoustics,
  solveCoupled,
  solveElasticity,
  solveFrame,
  solveStructure,
  solveSweep,
  solveTruss,
  translate,
} from "ritzfem";
import { describe, expect, test } from "vitest";
import { expectRatios } from "../../../test/compare.ts";
import { expectSameBits, outcomeOf } from "../../../test/resuming.ts";
import { mirror, near, surfaceMesh } from "./shell-cases.ts";

const { PI, sqrt, sin, cos, abs } = Math;
const E = 210e3;
const quiet = { onWarning() {} };
const sound = { onWarning: (warning) => expect.fail(warning) };

// A strip of 100 × 1 in plane stress, clamped at x = 0.
const STRIP = {
  mesh: rectangle({ size: [100, 1], cells: [40, 1] }),
  order: 2,
  model: "plane-stress",
  materials: [{ young: E, poisson: 0, density: 8e-9, expansion: 1e-5 }],
};
const CLAMP = { on: "xmin", displacement: [0, 0] };
const EULER = (PI ** 2 * E) / 12 / 200 ** 2;
const push = (force) => ({ on: "xmax", totalForce: [-force, 0] });
const strip = (more) => solveElasticity({ ...STRIP, ...sound, conditions: [CLAMP], ...more });

describe("buckling", () => {
  test.each([1e-9, 1, 1e9])("finds the factors on a load of %d", (force) => {
    const solution = strip({ conditions: [CLAMP, push(force)], analysis: { buckling: 3 } });
    expectRatios(
      solution.loadFactors,
      [1, 9, 25].map((k) => (k * EULER) / force),
      4e-3,
    );
    expect(solution.solver.inertia).toBe(true);
    expect(solution.frames.map(({ loadFactor }) => loadFactor)).toEqual(solution.loadFactors);
    expect(solution.value("u[1]", [100, 0.5])).toBeCloseTo(1, 3);
    expect(solution.value("u[1]", [50, 0.5])).toBeCloseTo(1 - cos(PI / 4), 3);
  });

  test("labels its frames, rows and points of a sweep by their factors", () => {
    const problem = {
      ...STRIP,
      parameters: { P: 1 },
      conditions: [CLAMP, { on: "xmax", totalForce: ["-P", 0] }],
      analysis: { buckling: 2 },
      report: { shear: { reaction: "xmin" }, unsure: { error: "loadFactors" } },
    };
    const solution = solveElasticity(problem);
    const { loadFactors } = solution;
    const shown = solution.shownResults();
    expect(shown.steps.map(({ loadFactor }) => loadFactor)).toEqual(loadFactors);
    expect(shown.overview.frames.map(({ row }) => row)).toEqual([0, 1]);
    expect(solution.table().columns[1].name).toBe("loadFactor");
    // The load keeps its direction, so the shape needs no force across the strip.
    expect(abs(solution.report.shear[1])).toBeLessThan(1e-5);
    expectRatios(solution.report.unsure[1], loadFactors[1] - 9 * EULER * (1 - (9 * EULER * 3) / E), 0.5);
    const { sweep } = solveSweep(solveElasticity, { ...problem, report: {} }, { sweep: { P: [1, 4] } });
    expectRatios(sweep[1].loadFactors[0], loadFactors[0] / 4, 1e-7);
    expect(() => solution.gradient("shear", ["P"])).toThrow(/steady/);
  });

  test("scales prescribed displacements and warming", () => {
    const clamped = 16 * EULER;
    const ends = [CLAMP, { on: "xmax", displacement: [0, 0] }];
    const shortened = strip({ conditions: [CLAMP, { on: "xmax", displacement: [-1, 0] }], analysis: { buckling: 1 } });
    expectRatios(shortened.loadFactors, (100 * clamped) / E, 5e-3);
    const warm = strip({ conditions: ends, warming: 2, analysis: { buckling: 1 } });
    expectRatios(warm.loadFactors, clamped / (E * 2e-5), 5e-3);
    // The stress of a shape leaves out that of the warming.
    expect(abs(warm.mean("stress[0, 0]"))).toBeLessThan(1e-4);
    const coupled = solveCoupled({
      mesh: STRIP.mesh,
      order: 2,
      analysis: { buckling: 1 },
      physics: {
        heat: { materials: [{ conductivity: 1 }], conditions: [{ on: "xmin", temperature: 22 }] },
        elasticity: { model: STRIP.model, materials: STRIP.materials, warming: "T - 20", conditions: ends },
      },
    });
    expectRatios(coupled.loadFactors, warm.loadFactors, 1e-6);
  });

  test("holds the loads of earlier steps, and scales those of its own, or else all", () => {
    const [critical] = strip({ conditions: [CLAMP, push(1)], analysis: { buckling: 1 } }).loadFactors;
    const dead = push(1.5);
    const analysis = { buckling: 1 };
    const { steps } = strip({
      steps: [
        { conditions: [dead] },
        { conditions: [push(1e-6)], analysis },
        { analysis },
        { conditions: [dead], analysis },
        { conditions: [{ on: "xmax", displacement: { y: 0 } }], analysis },
      ],
    });
    const factors = steps.slice(1).map(({ solution }) => solution.loadFactors[0]);
    expectRatios(factors.slice(0, 3), [1e6 * (critical - 1.5), critical / 1.5, critical / 1.5 - 1], 2e-5);
    // Clamped and pinned: the root of tan x = x.
    expectRatios(factors[3], (4.4934 ** 2 * E) / 12e4 / 1.5, 3e-3);
    const held = (x) => ({ on: "xmax", displacement: [x, 0] });
    const further = strip({ steps: [{ conditions: [held(-0.01)] }, { conditions: [held(-0.012)], analysis }] });
    expectRatios(0.01 + 0.002 * further.loadFactors[0], (1600 * EULER) / E, 5e-3);
    expect(() => strip({ steps: [{ conditions: [push(2 * EULER)] }, { conditions: [push(1)], analysis }] })).toThrow(
      /already past 1 of the buckling loads/,
    );
  });

  test("takes the tangent of a large-strain base", () => {
    const rubber = { model: "plane-strain", materials: [{ young: E, poisson: 0, law: "neo-hookean" }] };
    const analysis = { buckling: 1 };
    expectRatios(strip({ ...rubber, conditions: [CLAMP, push(1e3)], analysis }).loadFactors, EULER / 1e3, 1e-3);
    const { steps } = strip({
      ...rubber,
      steps: [{ conditions: [push(3)] }, { conditions: [push(0.1)], analysis }, { analysis }],
    });
    expectRatios(3 + 0.1 * steps[1].solution.loadFactors[0], EULER, 1e-3);
    expectRatios(3 * steps[2].solution.loadFactors[0], EULER, 1e-3);
  });

  test("finds every copy of a repeated factor", () => {
    const { loadFactors } = solveElasticity({
      ...sound,
      mesh: box({ size: [100, 1, 1], cells: [32, 1, 1] }),
      order: 2,
      materials: [{ young: E, poisson: 0 }],
      conditions: [
        { on: "xmin", displacement: [0, 0, 0] },
        { on: "xmax", totalForce: [-1, 0, 0] },
      ],
      analysis: { buckling: 4 },
    });
    expectRatios(loadFactors, [EULER, EULER, 9 * EULER, 9 * EULER], 3e-3);
  });

  test("finds a positive factor behind many negative ones that are a million times smaller", () => {
    const { loadFactors } = solveFrame({
      ...sound,
      mesh: new Mesh({
        coordinates: [
          [0, 0],
          [1, 0],
          [0, 1],
          [1, 1],
        ],
        cells: {
          line2: [
            [0, 1],
            [2, 3],
          ],
        },
      }),
      materials: [{ young: 1e3, area: 1e9, inertia: "if(y < 0.5, 1e-6, 1)" }],
      conditions: [
        { on: (x) => x === 0, displacement: [0, 0], rotation: 0 },
        { at: [1, 0], force: [1, 0] },
        { at: [1, 1], force: [-1, 0] },
      ],
      analysis: { buckling: 2 },
    });
    expectRatios(loadFactors, [250 * PI ** 2, 2250 * PI ** 2], 1e-5);
  });

  test("says so if only the reversed load buckles, or none", () => {
    const analysis = { buckling: 2 };
    const materials = [{ young: E, poisson: 0.3, expansion: 1e-5 }];
    const pulled = strip({ ...quiet, materials, conditions: [CLAMP, push(-1)], analysis });
    expectRatios(pulled.loadFactors, [-EULER, -9 * EULER], 1e-2);
    expect(pulled.warnings).toEqual([expect.stringMatching(/only if they are reversed/)]);
    const bent = strip({ ...quiet, conditions: [CLAMP, { on: "xmax", totalForce: [-1, 2] }], analysis });
    expectRatios(bent.loadFactors[0], EULER, 1e-2);
    expect(bent.warnings).toEqual([expect.stringMatching(/moved by 1.6 times its own size/)]);
    expect(() => strip({ analysis })).toThrow(/does not buckle .* no stress/);
    expect(() =>
      strip({
        warming: 50,
        conditions: [
          { on: "xmin", displacement: { x: 0 } },
          { at: [0, 0], displacement: { y: 0 } },
        ],
        analysis,
      }),
    ).toThrow(/does not buckle/);
  });

  test("a ring under outer pressure buckles at 3EI/R³, and under a load that keeps its direction at 4EI/R³", () => {
    const ring = (load, more) =>
      solveElasticity({
        ...sound,
        mesh: surfaceMesh(
          "quadrilateral9",
          [1, 48],
          (r, s) => [cos((PI * s) / 2), sin((PI * s) / 2)].map((each) => each * (99.5 + r)),
          { distortion: 0 },
        ),
        model: "plane-strain",
        materials: [{ young: E, poisson: 0, ...more }],
        conditions: [
          { on: (x) => near(x, 0), displacement: { x: 0 } },
          { on: (_, y) => near(y, 0), displacement: { y: 0 } },
          { on: (x, y) => Math.hypot(x, y) > 100.4, ...load },
        ],
        analysis: { buckling: 1 },
      }).loadFactors;
    const unit = E / 12 / 100 ** 3;
    expectRatios(ring({ pressure: 1 }), 3 * unit, 1e-2);
    expectRatios(ring({ pressure: 1 }, { law: "neo-hookean" }), 3 * unit, 1e-2);
    expectRatios(ring({ traction: "-normal" }), 4 * unit, 1e-2);
  });

  test("warns of a pressure that is not conservative", () => {
    const solution = strip({ ...quiet, conditions: [CLAMP, { on: "xmax", pressure: 1 }], analysis: { buckling: 1 } });
    expectRatios(solution.loadFactors, EULER, 1e-3);
    expect(solution.warnings).toEqual([expect.stringMatching(/not conservative.*keeps its direction/)]);
  });

  test("a ring of shells buckles at 3D/R³", () => {
    const { loadFactors } = solveStructure({
      ...sound,
      mesh: surfaceMesh(
        "quadrilateral9",
        [8, 1],
        (r, s) => [100 * cos((PI * r) / 2), 100 * sin((PI * r) / 2), 10 * s],
        { distortion: 0 },
      ),
      materials: [{ young: E, poisson: 0.3, thickness: 1 }],
      conditions: [mirror("x"), mirror("y"), mirror("z"), mirror("z", 10), { pressure: 1 }],
      analysis: { buckling: 2 },
    });
    const unit = E / 12 / 0.91 / 100 ** 3;
    expectRatios(loadFactors, [3 * unit, 15 * unit], 5e-3);
  });

  test("a cylinder in axial compression buckles at 1178 MPa, twice", () => {
    // Half of its length, for the shapes that are symmetric about the middle.
    const place = (r, s) => [100 * cos(2 * PI * r), 100 * sin(2 * PI * r), 100 * s];
    const { loadFactors } = solveStructure({
      ...sound,
      mesh: merge(
        [0, 1].map((half) =>
          surfaceMesh("quadrilateral9", [18, 8], (r, s) => place((half + r) / 2, s), { distortion: 0 }),
        ),
      ),
      materials: [{ young: E, poisson: 0.3, thickness: 1, expansion: 1 }],
      // The warming takes back the widening, so that the ends do not bend and the prestress is uniform.
      warming: -0.3 / E,
      conditions: [
        mirror("z"),
        { on: (_x, _y, z) => near(z, 100), displacement: { x: 0, y: 0 }, totalForce: [0, 0, -200 * PI] },
      ],
      analysis: { buckling: 3 },
    });
    expectRatios(loadFactors, [1178, 1178, 1234], 0.02);
    expectRatios(loadFactors[1], loadFactors[0], 1e-6);
  });

  test("frames buckle in their plane and sideways, and trusses at their joints", () => {
    const frame = (dimension, material, conditions, buckling) =>
      solveFrame({
        ...sound,
        mesh: interval({ size: [2000], cells: [1] }),
        dimension,
        materials: [{ young: E, area: 1000, ...material }],
        conditions,
        analysis: { buckling },
      }).loadFactors;
    const pinned = [
      { on: "xmin", displacement: [0, 0] },
      { on: "xmax", displacement: { y: 0 }, force: [-1, 0] },
    ];
    expectRatios(
      frame(2, { inertia: 8333 }, pinned, 3),
      [1, 4, 9].map((k) => (k * PI ** 2 * E * 8333) / 4e6),
      1e-5,
    );
    const tipped = [
      { on: "xmin", displacement: [0, 0, 0], rotation: [0, 0, 0] },
      { on: "xmax", force: [0, 0, -1] },
    ];
    expectRatios(frame(3, { inertia: [833333, 8333.3], torsion: 31232.5, poisson: 0.3 }, tipped, 1), 2107.7, 1e-3);
    // A post of length 2 is held sideways by a bar of stiffness 3.
    const post = solveTruss({
      ...quiet,
      mesh: new Mesh({
        coordinates: [
          [0, 0],
          [0, 2],
          [1, 2],
        ],
        cells: {
          line2: [
            [0, 1],
            [1, 2],
          ],
        },
      }),
      materials: [{ young: "if(x > 0, 3, 1e6)", area: 1 }],
      conditions: [
        { on: (x, y) => x === 1 || y === 0, displacement: [0, 0] },
        { at: [0, 2], force: [0, -1] },
      ],
      analysis: { buckling: 2 },
    });
    expectRatios(post.loadFactors, 6, 1e-9);
    expect(post.warnings).toEqual([expect.stringMatching(/only 1 of the 2/)]);
  });

  test("counts the arm of a rigid body and the force in a spring", () => {
    const stiff = { ...STRIP, ...sound, mesh: rectangle({ size: [1, 1], cells: [1, 1] }), analysis: { buckling: 1 } };
    // A rigid post of length 10 on a rotational spring of 30, under a dead load of 1 too.
    const post = {
      ...stiff,
      interactions: [
        { rigid: "ymin", at: [0.5, 0], name: "foot" },
        { rigid: "ymax", at: [0.5, 10], name: "head" },
        { point: "foot", rotationalSpring: 3e-2 },
      ],
    };
    const foot = { point: "foot", displacement: [0, 0] };
    const load = { point: "head", force: [0, -1e-3] };
    expectRatios(solveElasticity({ ...post, conditions: [foot, load] }).loadFactors, 3, 1e-4);
    const steps = [{ conditions: [load], analysis: { loadSteps: 1 } }, { conditions: [load] }];
    expectRatios(solveElasticity({ ...post, conditions: [foot], steps }).loadFactors, 2, 1e-4);
    // A spring of length 4 pushes on a block that another holds sideways.
    const pushed = solveElasticity({
      ...stiff,
      mesh: merge([stiff.mesh, translate(stiff.mesh, [5, 0])]),
      interactions: [
        {
          between: [
            [1, 0],
            [5, 0],
          ],
          spring: 100,
        },
        { at: [5, 0], spring: [0, 2] },
      ],
      constraints: [0, 1].flatMap((component) =>
        [
          [5, 1],
          [6, 0],
          [6, 1],
        ].map((at) => ({
          equation: [
            { at, component },
            { at: [5, 0], component, coefficient: -1 },
          ],
        })),
      ),
      order: 1,
      conditions: [
        { on: (x) => x < 2, displacement: [0, 0] },
        { at: [5, 0], force: [-1, 0] },
      ],
    });
    expectRatios(pushed.loadFactors, 8, 1e-6);
  });

  test("holds the preload of a bolt, which is not scaled", () => {
    // A bolt that is lengthened pushes on a strip that is clamped at both ends, and warming adds to that.
    const ends = [CLAMP, { on: "xmax", displacement: [0, 0] }];
    const bolted = {
      conditions: ends,
      interactions: [{ bolt: (x) => x > 44 && x < 56, at: [50, 0.5], axis: [1, 0], preload: -30 }],
    };
    const { loadFactors } = strip({ ...bolted, warming: 1, analysis: { buckling: 1 } });
    expectRatios(30 + E * 1e-5 * loadFactors[0], 16 * EULER, 3e-3);
    const swayed = { ...bolted, conditions: [...ends, { on: "ymax", traction: [0, "1e-3 * (1 - cos(pi * x / 50))"] }] };
    const sway = (preload) =>
      strip({ ...swayed, analysis: { harmonic: { frequencies: [0], preload } } }).value("u[1]", [50, 0.5])[0];
    expectRatios(sway(true) / sway(false), 1 / (1 - 30 / 16 / EULER), 1e-2);
  });

  test("goes on from a checkpoint", () =>
    expectSameBits((options) =>
      outcomeOf(strip({ ...options, steps: [{ conditions: [push(1)] }, { analysis: { buckling: 2 } }] })),
    ));

  test("refuses what it cannot do", () => {
    const loaded = { conditions: [CLAMP, push(1)] };
    expect(() => strip({ ...loaded, analysis: { buckling: 0 } })).toThrow(/whole number from 1, not 0/);
    expect(() => strip({ ...loaded, analysis: { buckling: 1, modes: 1 } })).toThrow(/both "buckling" and "modes"/);
    expect(() => strip({ conditions: [push(1)], analysis: { buckling: 1 } })).toThrow(/not held/);
    expect(() => strip({ conditions: [CLAMP, { on: "ymin", contact: "y + 1" }], analysis: { buckling: 1 } })).toThrow(
      /contact/,
    );
    const air = { mesh: STRIP.mesh, materials: [{ speed: 1 }], frequency: 1 };
    expect(() => solveAcoustics({ ...air, analysis: { buckling: 1 } })).toThrow(/find "modes"/);
    const iterated = strip({ ...quiet, ...loaded, analysis: { buckling: 1 }, solver: { method: "cg" } });
    expect(iterated.warnings).toEqual([expect.stringMatching(/direct solver, not with cg/)]);
  });
});

describe("modes about a preload", () => {
  // A pinned beam under the tension T has ω² = (k⁴ EI + k² T) / ρA.
  const frequencies = (tension, bending, mass) =>
    [1, 2].map((n) => sqrt((((n * PI) / 100) ** 4 * bending + ((n * PI) / 100) ** 2 * tension) / mass) / (2 * PI));
  const PINS = [
    { at: [0, 0.5], displacement: [0, 0] },
    { at: [100, 0.5], displacement: { y: 0 } },
  ];

  test("a solid takes it if it is asked to", () => {
    const loaded = { conditions: [...PINS, push(-50), { on: "xmin", totalForce: [-50, 0] }] };
    const plain = strip({ ...loaded, ...quiet, analysis: { modes: 2 } });
    expectRatios(plain.frequencies, frequencies(0, E / 12, 8e-9), 2e-3);
    expect(plain.warnings).toEqual([expect.stringMatching(/preload: true/)]);
    const modes = { count: 2, preload: true };
    expectRatios(strip({ ...loaded, analysis: { modes } }).frequencies, frequencies(50, E / 12, 8e-9), 2e-3);
    expectRatios(
      strip({ ...loaded, steps: [{}, { analysis: { modes } }] }).frequencies,
      frequencies(50, E / 12, 8e-9),
      2e-3,
    );
    const off = { steps: [{}, { analysis: { modes: { count: 2, preload: false } } }] };
    const rubber = { model: "plane-strain", materials: [{ ...STRIP.materials[0], law: "neo-hookean" }] };
    for (const more of [{}, rubber])
      expectRatios(strip({ ...loaded, ...off, ...more }).frequencies, plain.frequencies, 1e-6);
  });

  test("a structure takes it by itself, and a frame if it is asked to", () => {
    const wire = {
      ...sound,
      mesh: interval({ size: [100], cells: [20] }),
      conditions: [
        { displacement: { z: 0 } },
        { on: "xmin", displacement: [0, 0, 0], rotation: { x: 0 } },
        { on: "xmax", displacement: { y: 0 }, force: [20, 0, 0] },
      ],
    };
    const expected = frequencies(20, E * 1e-4, 8e-9);
    const section = { area: 1, inertia: [1e-4, 1e-4], torsion: 2e-4 };
    const steel = { young: E, poisson: 0.3, density: 8e-9 };
    const beam = { ...wire, materials: [{ ...steel, section }] };
    expectRatios(solveStructure({ ...beam, analysis: { modes: 2 } }).frequencies, expected, 1e-4);
    expectRatios(solveStructure({ ...beam, steps: [{}, { analysis: { modes: 2 } }] }).frequencies, expected, 1e-4);
    const frame = { ...wire, dimension: 3, materials: [{ ...steel, ...section }] };
    expectRatios(
      solveFrame({ ...frame, analysis: { modes: { count: 2, preload: true } } }).frequencies,
      expected,
      1e-4,
    );
  });

  test("an inner pressure takes back the stiffness that its hoop stress gives a ring", () => {
    const eigenvalue = (load) =>
      strip({
        mesh: rectangle({ size: [0.1, 0.1], cells: [1, 1], origin: [99.95, 0] }),
        model: "axisymmetric",
        conditions: [{ displacement: { y: 0 } }, { on: "xmin", ...load }],
        analysis: { modes: { count: 1, preload: true } },
      }).eigenvalues[0];
    // The hoop stress is a hundredth of Young's modulus.
    const unloaded = E / 8e-9 / 100 ** 2;
    expectRatios(
      [eigenvalue({ traction: [2.1, 0] }), eigenvalue({ pressure: 2.1 })],
      [1.01 * unloaded, unloaded],
      1e-4,
    );
  });

  test("spinning stiffens a blade, and softens it in its plane by the square of the speed", () => {
    const speed = 30;
    const eigenvalue = (axis) =>
      strip({
        conditions: [CLAMP, { centrifugal: { speed: axis ? speed : 0, axis, center: [0, 0.5, 0] } }],
        analysis: { modes: { count: 1, preload: true } },
      }).eigenvalues[0];
    const flapping = eigenvalue([0, 1, 0]);
    // Southwell's coefficient, from the first mode of a cantilever at rest.
    const root = 1.8751041;
    const ratio = (cos(root) + Math.cosh(root)) / (sin(root) + Math.sinh(root));
    const slope = (x) => root * (Math.sinh(root * x) + sin(root * x) - ratio * (Math.cosh(root * x) - cos(root * x)));
    const places = Array.from({ length: 400 }, (_, k) => (k + 0.5) / 400);
    const southwell = places.reduce((sum, x) => sum + ((1 - x * x) / 2) * slope(x) ** 2, 0) / 400;
    expectRatios(flapping - eigenvalue(), southwell * speed ** 2, 3e-3);
    expectRatios(flapping - eigenvalue([0, 0, 1]), speed ** 2, 1e-3);
  });
});

describe("participation", () => {
  test("a cantilever's modes move the known shares of its mass", () => {
    const solution = strip({ analysis: { modes: 3 } });
    const mass = 100 * 8e-9;
    // A mode with the root r and the ratio s of its terms moves (2 s / r)² of the mass.
    const shares = [1.8751041, 4.6940911, 7.8547574].map(
      (root) => ((2 * (cos(root) + Math.cosh(root))) / (sin(root) + Math.sinh(root)) / root) ** 2,
    );
    expectRatios(
      solution.effectiveMasses.map((masses) => masses[1] / mass),
      shares,
      2e-3,
    );
    expectRatios(
      [0, 1, 5].map((k) => solution.totalMass[k]),
      [mass, mass, (mass * (100 ** 2 + 1)) / 3],
      1e-12,
    );
    expect(solution.totalMass.slice(2, 5)).toEqual([0, 0, 0]);
    expectRatios(solution.participationFactors[0][5], (2 * 100 * sqrt(mass)) / 1.8751041 ** 2, 1e-3);
    expect(solution.table().columns).toHaveLength(2);
    expect(strip({ analysis: { modes: { count: 1, participation: true } } }).table().columns).toHaveLength(20);
  });

  test("the rigid motions of a free structure take all of it", () => {
    const solution = solveStructure({
      ...sound,
      mesh: translate(rectangle({ size: [4, 2], cells: [4, 2] }), [0, 0, 3]),
      materials: [{ young: E, poisson: 0.3, density: 5, thickness: 0.1 }],
      analysis: { modes: 7 },
    });
    const sums = solution.totalMass.map((_, k) =>
      solution.effectiveMasses.slice(0, 6).reduce((sum, masses) => sum + masses[k], 0),
    );
    expectRatios(sums, solution.totalMass, 1e-6);
    const through = 9 + 0.01 / 12;
    expectRatios(solution.totalMass, [4, 4, 4, 4 * (4 / 3 + through), 4 * (16 / 3 + through), (4 * 20) / 3], 1e-4);
    expect(solution.table().columns.map(({ name }) => name)).toContain("effectiveMass[2]");
  });
});
