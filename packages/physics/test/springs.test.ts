// Springs, dashpots, foundations and point masses meet closed forms.
import { Mesh, rectangle } from "ritzfem";
import { describe, expect, test } from "vitest";
import {
  BEAM,
  bar,
  CLAMPED,
  cellsOf,
  E,
  elasticity,
  expectNear,
  lines,
  nodesOf,
  row,
  STEEL,
  structure,
} from "./connector-cases.ts";

const { PI, sqrt, cos, sin, exp } = Math;
const ROOT = { at: [0, 0, 0], ...CLAMPED };
const TIP = [10, 0, 0];
const cantilever = (more) => structure({ mesh: lines(row(10, 2)), materials: [{ ...BEAM, density: 0 }], ...more });
const AXIAL = (E * BEAM.area) / 10;

describe("springs", () => {
  test.each([
    ["by component", { spring: [3e4, 0, 0] }, [3, 0, 0]],
    ["in every direction", { spring: 3e4 }, [3, 0, 0]],
    ["along a direction", { spring: 3e4, direction: [-2, 0, 0] }, -3],
    [
      "in axes",
      {
        spring: [0, 3e4, 0],
        axes: [
          [0, 0, 1],
          [1, 0, 0],
        ],
      },
      [0, 3, 0],
    ],
    [
      "as a matrix",
      {
        spring: [
          [3e4, 0, 0],
          [0, 1, 1],
          [0, 1, 2],
        ],
      },
      [3, 0, 0],
    ],
    ["as an expression", { spring: ["k * x / 10", 0, 0] }, [3, 0, 0]],
  ])("one to the ground shares a load with a bar: %s", (_, given, force) => {
    const { report } = cantilever({
      parameters: { k: 3e4 },
      interactions: [{ name: "s", at: TIP, ...given }],
      conditions: [ROOT, { at: TIP, force: [13, 0, 0] }],
      report: { u: { value: "u[0]", at: TIP }, force: { value: "force", of: "s" }, held: { reaction: true } },
    });
    expectNear(report.u, 13 / (AXIAL + 3e4));
    expectNear(report.force, force);
    expectNear(report.held, [-10, 0, 0]);
  });

  test("a rotational spring lets a cantilever turn at its root", () => {
    const { report } = cantilever({
      interactions: [{ name: "root", at: [0, 0, 0], rotationalSpring: [1e5, 2e5, 4e5] }],
      conditions: [
        { at: [0, 0, 0], displacement: 0 },
        { at: TIP, force: [0, 2, 0] },
      ],
      report: { moment: { value: "moment", of: "root" }, twist: { value: "twist[2]", of: "root" } },
    });
    expectNear(report.moment, [0, 0, 20]);
    expectNear(report.twist, 20 / 4e5);
  });

  test("springs along lines hold nodes that no other cell has", () => {
    const mesh = lines(
      [
        [0, 0, 0],
        [10, 0, 0],
        [13, 4, 0],
        [16, 8, 0],
      ],
      undefined,
      { beam: cellsOf(0), springs: cellsOf(1, 2) },
    );
    const solution = structure({
      mesh,
      materials: [{ on: "beam", ...BEAM }],
      interactions: [{ name: "chain", along: "springs", spring: "100 * x" }],
      conditions: [
        { on: "beam", ...CLAMPED },
        {
          on: nodesOf(2, 3),
          axes: [
            [3, 4, 0],
            [0, 1, 0],
          ],
          displacement: { y: 0, z: 0 },
        },
        { on: nodesOf(3), force: [3, 4, 0] },
      ],
      report: { forces: { value: "force", of: "chain" }, growth: { value: "elongation", of: "chain" } },
    });
    expectNear(solution.report.forces, [5, 5]);
    expectNear(solution.report.growth, [5 / 1150, 5 / 1450]);
    expectNear(solution.value("norm(u)", [16, 8, 0]), 5 / 1150 + 5 / 1450);
    expect(solution.nodalResults().pointData.u).toBeDefined();
  });

  test("line cells beside a solid are springs, with elasticity too", () => {
    const square = (x) => [
      [x, 0],
      [x + 1, 0],
      [x + 1, 1],
      [x, 1],
    ];
    const mesh = new Mesh({
      coordinates: [...square(0), ...square(2)],
      cells: {
        quadrilateral4: [
          [0, 1, 2, 3],
          [4, 5, 6, 7],
        ],
        line2: [
          [1, 4],
          [2, 7],
        ],
      },
      groups: { springs: cellsOf(2, 3), plates: cellsOf(0, 1), left: nodesOf(0, 3), right: nodesOf(5, 6) },
    });
    const problem = {
      mesh,
      interactions: [{ name: "pair", along: "springs", spring: 50 }],
      report: { end: { value: "u[0]", at: [3, 0] }, forces: { value: "force", of: "pair" } },
    };
    const plane = elasticity({
      ...problem,
      model: "plane-stress",
      materials: [STEEL],
      conditions: [
        { on: "left", displacement: 0 },
        { on: "right", displacement: { y: 0 }, totalForce: [4, 0] },
      ],
    });
    const shell = structure({
      ...problem,
      materials: [{ ...STEEL, thickness: 1, membrane: true }],
      conditions: [
        { displacement: { z: 0 } },
        { on: "left", displacement: 0 },
        { on: "right", displacement: { y: 0 }, totalForce: [4, 0, 0] },
      ],
    });
    for (const { report } of [plane, shell]) {
      expectNear(report.end, 4 / 100 + 8 / E);
      expectNear(report.forces, [2, 2]);
    }
  });

  test("a gradient by a stiffness and by a mass is exact", () => {
    const solution = cantilever({
      parameters: { k: 3e4, m: 2 },
      interactions: [
        { name: "s", at: TIP, spring: ["k", 0, 0] },
        { at: TIP, mass: "m" },
      ],
      conditions: [ROOT, { gravity: [5, 0, 0] }],
      report: { u: { value: "u[0]", at: TIP }, force: { value: "k * elongation[0]", of: "s" } },
    });
    const whole = AXIAL + 3e4;
    const { k, m } = solution.gradient("u", ["k", "m"]);
    expectNear(k, -10 / whole ** 2);
    expectNear(m, 5 / whole);
    expectNear(solution.gradient("force", ["k"]).k, (10 * AXIAL) / whole ** 2);
  });

  test.each([
    [{ spring: 1 }, /needs one of: at, on, point, between, along/],
    [{ spring: 1, at: TIP, on: "boundary" }, /Give "at" or "on", not both/],
    [{ spring: -1, at: TIP }, /must not be negative/],
    [{ spring: [1, 2], at: TIP }, /a list of 3/],
    [{ spring: "t", at: TIP }, /expressions in parameters/],
    [{ spring: 1, between: [TIP, TIP] }, /coincide, so they give no line/],
    [{ spring: 1, between: [TIP, "boundary"] }, /"boundary" has 2 nodes/],
    [{ spring: 1, point: "hub" }, /no remote point "hub"/],
    [{ spring: 1, mass: 1, at: TIP }, /of one kind/],
    [{ mass: [1, 2, 3], at: TIP }, /"mass" must be a number/],
  ])("refuses %j", (item, message) => {
    expect(() => cantilever({ interactions: [item], conditions: [ROOT] })).toThrow(message);
  });

  test("a solid has no rotation for a spring, and a report names what there is", () => {
    const solid = { mesh: bar(), materials: [STEEL], conditions: [{ on: "xmin", displacement: 0 }] };
    expect(() => elasticity({ ...solid, interactions: [{ rotationalSpring: 1, at: [20, 0, 0] }] })).toThrow(
      /physics: structure/,
    );
    const interactions = [{ name: "s", spring: 1, at: [20, 0, 0] }];
    expect(() => elasticity({ ...solid, interactions, report: { a: { value: "moment", of: "s" } } })).toThrow(
      /It has force, elongation/,
    );
    expect(() => elasticity({ ...solid, interactions, report: { a: { value: "force", of: "z" } } })).toThrow(/"z"/);
  });
});

describe("foundations", () => {
  test("a long beam meets Winkler's solution", () => {
    const beam = { ...BEAM, inertia: [3, 3] };
    const beta = (40 / (4 * E * 3)) ** 0.25;
    const { report } = structure({
      mesh: lines(row(400, 400)),
      materials: [beam],
      interactions: [{ name: "soil", on: cellsOf(...Array(400).keys()), foundation: 40 }],
      conditions: [{ at: [200, 0, 0], displacement: { x: 0 }, rotation: { x: 0 }, force: [0, 6, 0] }],
      report: { sag: { value: "u[1]", at: [200, 0, 0] }, force: { value: "force", of: "soil" } },
    });
    expectNear(report.sag, (6 * beta) / 80, 1e-3);
    expectNear(report.force, [0, 6, 0], 1e-7);
  });

  test("a plate and a solid sink evenly", () => {
    const plate = structure({
      mesh: rectangle({ size: [4, 3], cells: [2, 2] }).addGroup("all", () => true),
      materials: [{ ...STEEL, thickness: 0.1 }],
      interactions: [{ on: "all", foundation: 50 }],
      conditions: [{ on: "xmin", displacement: { x: 0, y: 0 } }, { pressure: 2 }],
    });
    expectNear(plate.value("u", [3, 1]), [0, 0, -0.04]);
    const solid = elasticity({
      mesh: bar(),
      materials: [STEEL],
      interactions: [
        {
          on: "zmin",
          foundation: [50, 7, 7],
          axes: [
            [0, 0, 1],
            [1, 0, 0],
          ],
        },
      ],
      conditions: [{ on: "zmax", pressure: 2 }],
    });
    expectNear(solid.value("u", [3, 1, 0]), [0, 0, -0.04]);
  });
});

describe("masses", () => {
  test("a mass with rotary inertia on a beam with none has the frequencies of its six DOFs", () => {
    const { eigenvalues } = cantilever({
      materials: [{ ...BEAM, inertia: [3, 3], density: 0 }],
      interactions: [
        {
          at: TIP,
          mass: 2,
          inertia: [9, 9, 5],
          axes: [
            [0, 1, 0],
            [0, 0, 1],
          ],
        },
      ],
      conditions: [ROOT],
      analysis: { modes: 6 },
    });
    const k = (E * 3) / 1000;
    const half = (12 * k * 9 + 400 * k * 2) / (2 * 2 * 9);
    const bending = [-1, 1].map((sign) => half + sign * sqrt(half ** 2 - (1200 * k * k) / (2 * 9)));
    const all = [...bending, ...bending, AXIAL / 2, ((E / 2.5) * BEAM.torsion) / 10 / 5];
    expectNear(
      eigenvalues,
      all.sort((a, b) => a - b),
      1e-7,
    );
  });

  test("they feel gravity and a spin, and a tilted inertia is turned by it", () => {
    const { report } = cantilever({
      interactions: [
        {
          at: TIP,
          mass: 2,
          inertia: [1, 4, 4],
          axes: [
            [1, 0, 1],
            [0, 1, 0],
          ],
        },
        { at: [5, 0, 0], mass: 1 },
      ],
      conditions: [ROOT, { gravity: [0, 0, "-x"] }, { centrifugal: { speed: 3 } }],
      report: { force: { reaction: true }, moment: { reaction: true, field: "rotation" } },
    });
    expectNear(report.force, [-9 * 25, 0, 25]);
    // The product of inertia is -1.5, and the spin turns the long axis away from z.
    expectNear(report.moment, [0, -225 - 9 * 1.5, 0]);
  });

  test.each([
    ["a dashpot", { interactions: [{ name: "s", at: TIP, spring: [AXIAL, 0, 0], dashpot: [40, 0, 0] }] }, "newmark"],
    [
      "a dashpot",
      { interactions: [{ name: "s", at: TIP, spring: [AXIAL, 0, 0], dashpot: [40, 0, 0] }] },
      "central-difference",
    ],
    [
      "Rayleigh's damping",
      { interactions: [{ at: TIP, spring: [AXIAL, 0, 0] }], damping: { mass: 10, stiffness: 1e-4 } },
      "newmark",
    ],
  ])("an oscillator decays by %s (%#)", (_, { interactions, damping }, scheme) => {
    const { report } = structure({
      mesh: lines(row(10, 1)),
      materials: [{ young: E, area: BEAM.area, density: 0 }],
      interactions: [...interactions, { at: TIP, mass: 2 }],
      damping,
      conditions: [
        { at: [0, 0, 0], displacement: 0 },
        { at: TIP, displacement: { y: 0, z: 0 } },
      ],
      initialRate: { u: ["x / 10", 0, 0] },
      analysis: { time: { end: 0.005, step: 2.5e-5, scheme } },
      report: { u: { value: "u[0]", at: TIP }, ...(!damping && { force: { value: "force[0]", of: "s" } }) },
    });
    const omega = sqrt(AXIAL - 100);
    const u = (exp(-0.05) * sin(omega * 0.005)) / omega;
    expectNear(report.u, u, 1e-3);
    if (!damping) expectNear(report.force, AXIAL * u + 40 * (exp(-0.05) * cos(omega * 0.005) - 10 * u), 1e-3);
  });

  test("a chain of thousands has the frequency of its closed form", () => {
    const count = 3000;
    const springs = cellsOf(...Array.from({ length: count }, (_, k) => k + 1));
    const { eigenvalues } = structure({
      mesh: lines(row(count + 1, count + 1), undefined, { post: cellsOf(0), springs }),
      materials: [{ on: "post", young: 1, area: 1, density: 0 }],
      interactions: [{ along: "springs", spring: 8 }, ...row(count + 1, count + 1).map((at) => ({ at, mass: 2 }))],
      conditions: [{ displacement: { y: 0, z: 0 } }, { on: "post", displacement: 0 }],
      analysis: { modes: 1 },
    });
    expectNear(eigenvalues[0], 16 * sin(PI / (4 * count + 2)) ** 2, 1e-7);
  });
});
