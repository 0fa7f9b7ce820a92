// The mixed, enhanced and reduced elements of solids, against closed forms, published answers and CalculiX.

import { Mesh, Region } from "@ritzfem/mesh";
import { box, extract, rectangle } from "@ritzfem/meshing";
import { describe, expect, test } from "vitest";
import { bentCube } from "../../../test/cells.ts";
import { expectClose } from "../../../test/compare.ts";
import { needCalculix, scratchFolder } from "../../../test/references.ts";
import { solveStructure } from "../src/index.ts";
import { byCalculix, mapped, pointsOf, solve, thickCylinder } from "./solid-cases.ts";

const { PI, cos, sin, log } = Math;
const ELEMENTS = ["mixed", "enhanced", "reduced"];
const BENDING = ["enhanced", "reduced"];
const RUBBER = { young: 300, poisson: 0.4999, density: 1 };
const WOOD = {
  young: [100, 10, 12],
  poisson: [0.3, 0.25, 0.4],
  shear: [5, 7, 4],
  axes: [
    [2, 1, 1],
    [0, 1, 0.4],
  ],
};
const CLAMPED = { on: "xmin", displacement: [0, 0, 0] };
const modelOf = ({ dimension }) => (dimension === 2 ? "plane-strain" : "solid");
const skewed = ([x, y, z]) => [
  x + 0.3 * y + 0.2 * x * y * (1 + (z ?? 0)),
  y + 0.1 * x * y,
  ...(z === undefined ? [] : [z + 0.15 * x * z]),
];

describe.each([
  ["mixed", "quadrilateral4"],
  ["mixed", "quadrilateral9"],
  ["mixed", "triangle6"],
  ["mixed", "hexahedron8"],
  ["mixed", "hexahedron20"],
  ["mixed", "tetrahedron10"],
  ["mixed", "wedge6"],
  ["mixed", "wedge15"],
  ["mixed", "pyramid5"],
  ["enhanced", "quadrilateral4"],
  ["enhanced", "hexahedron8"],
  ["reduced", "quadrilateral4"],
  ["reduced", "quadrilateral8"],
  ["reduced", "quadrilateral9"],
  ["reduced", "hexahedron8"],
  ["reduced", "hexahedron20"],
  ["reduced", "hexahedron27"],
])("the %s %s", (element, type) => {
  const materials = [{ ...RUBBER, element }];
  // Two Gauss points along each axis cannot integrate the forces of a curved hexahedron.
  const meshOf = (n) => mapped(bentCube(type, n, element === "reduced" && /on2/.test(type) ? 0 : 0.15), skewed);
  test("passes the patch test", () => {
    const mesh = meshOf(2);
    const { dimension } = mesh;
    const displacement = ["x + 2 * y + 3 * z", "-y + 5 * z - x", "4 * x + y + 0.001 * z"].slice(0, dimension);
    const solution = solve({ mesh, model: modelOf(mesh), materials, conditions: [{ on: "boundary", displacement }] });
    const point = [0.6, 0.45, 0.55].slice(0, dimension);
    expectClose(solution.value("u", point), solution.value(`[${displacement}]`, point));
    const mu = 300 / 2.9998;
    const pressure = dimension === 2 ? 0 : (0.001 * mu * 0.4999) / 0.0001;
    const shears = dimension === 2 ? 0 : 7 * mu;
    expectClose(solution.value("stress[0]", point), [pressure + 2 * mu, mu, shears], 1e-8);
  });
  test("has no motion without energy but the rigid ones", () => {
    const cell = extract(bentCube(type, 1, 0), new Region({ cells: [0] }));
    for (const mesh of [cell, meshOf(2)]) {
      const rigid = mesh.dimension === 2 ? 3 : 6;
      const { eigenvalues } = solve({ mesh, model: modelOf(mesh), materials, analysis: { modes: rigid + 1 } });
      expectClose(eigenvalues.slice(0, rigid), Array(rigid).fill(0), 1e-4);
      expect(eigenvalues[rigid]).toBeGreaterThan(1);
    }
  });
});

test.each(ELEMENTS)("a free %s ring can only slide along its axis", (element) => {
  const mesh = rectangle({ size: [1, 1], cells: [1, 1], origin: [2, 0] });
  const problem = { mesh, model: "axisymmetric", materials: [{ ...RUBBER, element }], analysis: { modes: 2 } };
  const [slide, roll] = solve(problem).eigenvalues;
  expect(Math.abs(slide)).toBeLessThan(1e-6);
  expect(roll).toBeGreaterThan(1);
});

describe.each(BENDING)("one layer of %s cells", (element) => {
  const held = (dimension) => [
    { on: "xmin", displacement: { x: 0 } },
    { at: [0, -0.5, 0].slice(0, dimension), displacement: dimension === 2 ? { y: 0 } : { y: 0, z: 0 } },
    ...(dimension === 2 ? [] : [{ at: [0, 0.5, 0], displacement: { z: 0 } }]),
  ];
  const beamOf = (model) =>
    model === "solid"
      ? box({ size: [100, 1, 2], cells: [2, 1, 1], origin: [0, -0.5, 0] })
      : rectangle({ size: [100, 1], cells: [2, 1], origin: [0, -0.5] });
  test.each(["solid", "plane-strain", "plane-stress"])("is exact in pure bending, as a %s", (model) => {
    const mesh = beamOf(model);
    const { dimension } = mesh;
    const conditions = [...held(dimension), { on: "xmax", pressure: "0.03 * y" }];
    const solution = solve({ mesh, model, materials: [{ ...RUBBER, element }], conditions });
    const curvature = 1e-4 * (model === "plane-strain" ? 1 - 0.4999 ** 2 : 1);
    const at = (x, y) => [x, y, 0].slice(0, dimension);
    expectClose(solution.value("u[1]", at(100, -0.5)), 5000 * curvature, 1e-4);
    expectClose(solution.value("[stress[0], stress[1]]", at(10, 0.5)), [-0.015, 0, 0, 0, 0, 0], 1e-4);
    expectClose(solution.value("strain[0, 0]", at(10, 0.5)), -curvature / 2, 1e-4);
    expect(solution.warnings).toEqual([]);
  });
  test("bends as the compliance of a tilted material has it", () => {
    const materials = [
      {
        ...WOOD,
        axes: [
          [1, 1, 0],
          [0, 1, 0],
        ],
        element,
      },
    ];
    const mesh = beamOf("plane-stress");
    const conditions = [
      { at: [0, -0.5], displacement: [0, 0] },
      { at: [100, -0.5], displacement: { y: 0 } },
      { on: ["xmin", "xmax"], pressure: "1e-3 * y" },
    ];
    const compliance = (1 / 100 + 1 / 10 + 1 / 5 - 0.6 / 100) / 4;
    const solution = solve({ mesh, model: "plane-stress", materials, conditions });
    expectClose(solution.value("u[1]", [50, -0.5]), -1250e-3 * compliance, 1e-6);
  });
  test("curls without stress if one face is warmer", () => {
    const materials = [{ ...RUBBER, expansion: 1e-5, element }];
    const solution = solve({ mesh: beamOf("solid"), materials, conditions: held(3), warming: "3 - 10 * y" });
    expectClose(solution.value("u[1]", [100, -0.5, 0]), 0.5, 1e-4);
    expectClose(solution.value("strain[2, 2]", [30, 0.5, 1]), -2e-5, 1e-4);
    expect(solution.max("norm(stress)")).toBeLessThan(1e-5);
  });
  test("follows the elastica", () => {
    const tipOf = (material, order) =>
      solve({
        mesh: rectangle({ size: [10, 0.1], cells: [32, 1] }),
        model: "plane-strain",
        order,
        materials: [{ young: 1.2e7, poisson: 0, law: "neo-hookean", ...material }],
        conditions: [
          { on: "xmin", displacement: [0, 0] },
          { on: "xmax", totalForce: [0, 40] },
        ],
        analysis: { loadSteps: 8 },
      }).value("u", [10, 0.05]);
    expectClose(tipOf({ element }, 1), tipOf({}, 3), 0.005);
  });
  test("has the frequency, the decay and the buckling load of a beam", () => {
    const mesh = box({ size: [40, 2, 1], cells: [20, 1, 1] });
    const problem = { mesh, materials: [{ young: 1.2e7, poisson: 0, density: 1, element }], conditions: [CLAMPED] };
    const omega = (1.8751 ** 2 * 1000) / 1600;
    const modes = solve({ ...problem, analysis: { modes: 1 } });
    expectClose(modes.eigenvalues[0] ** 0.5, omega, 0.003);
    expect(modes.warnings).toEqual([]);
    const pressed = [CLAMPED, { on: "xmax", traction: [-1, 0, 0] }];
    const { loadFactors } = solve({ ...problem, conditions: pressed, analysis: { buckling: 1 } });
    expectClose(loadFactors, [(PI ** 2 * 1e6) / 6400], 0.003);
    const period = (2 * PI) / omega;
    const shape = modes.frames[0].field;
    const damped = solve({
      ...problem,
      initial: { u: shape },
      damping: { stiffness: 0.04 / omega },
      analysis: { time: { end: period, step: period / 60 } },
    });
    expectClose(damped.value("u[2]", [40, 0, 0]) / shape.at([40, 0, 0])[2], Math.exp(-0.04 * PI), 0.003);
  });
});

test.each([
  [2, "quadrilateral"],
  [3, "quadrilateral"],
  [3, "triangle"],
])("a mixed cell of order %i has the linear pressure of pure bending, as a %s", (order, shape) => {
  const solution = solve({
    mesh: mapped(rectangle({ size: [4, 1], cells: [2, 1], shape }), ([x, y]) => [x === 2 ? x + y : x, y - 0.5]),
    model: "plane-strain",
    order,
    materials: [{ ...RUBBER, element: "mixed" }],
    conditions: [
      { on: "xmin", displacement: { x: 0 } },
      { at: [0, -0.5], displacement: { y: 0 } },
      { on: "xmax", pressure: "-2 * y" },
    ],
  });
  expectClose(solution.value("stress", [1, 0.5]), [1, 0, 0, 0, 0, 0, 0, 0, 0.4999], 1e-8);
});

test("a mixed cell of an anisotropic material has one pressure", () => {
  const solution = solve({
    mesh: rectangle({ size: [1, 1], cells: [1, 1] }),
    model: "plane-strain",
    materials: [{ ...WOOD, element: "mixed" }],
    conditions: [{ displacement: ["x * y", "2 * x * y"] }],
  });
  expectClose(solution.value("tr(stress)", [0.1, 0.2]), solution.value("tr(stress)", [0.9, 0.7]));
});

describe("Lamé's cylinder, nearly incompressible", () => {
  const C = 100 / 3;
  const boreOf = (poisson) => (C * (1 + poisson) * ((1 - 2 * poisson) * 10 + 40)) / 210e3;
  test.each([
    ["mixed", {}, 0.1],
    ["mixed", { solid: true }, 0.1],
    ["mixed", { order: 2 }, 0.01],
    ["mixed", { order: 2, shape: "triangle" }, 0.01],
    ["mixed", { order: 2, shape: "tetrahedron", solid: true }, 0.1],
    ["enhanced", {}, 0.1],
    ["reduced", { solid: true }, 0.1],
    ["reduced", { order: 2 }, 0.01],
  ])("is right with %s cells, %o", (element, options, tolerance) => {
    for (const poisson of [0.4999, 0.4999999]) {
      const solution = thickCylinder({ young: 210e3, poisson, element }, { ...options, cells: [8, 16] });
      const bore = options.solid ? [10, 0, 1] : [10, 0];
      expectClose(solution.value("u[0]", bore), boreOf(poisson), 0.004);
      expectClose(solution.value("stress[1, 1]", bore), 5 * C, tolerance);
      expectClose(solution.mean("stress[2, 2]"), C, 0.004);
      expect(solution.warnings).toEqual([]);
    }
  });
  test.each(ELEMENTS)("is right as a body of revolution of %s cells", (element) => {
    const solution = solve({
      mesh: rectangle({ size: [10, 2], cells: [8, 1], origin: [10, 0] }),
      model: "axisymmetric",
      materials: [{ young: 210e3, poisson: 0.4999, element }],
      conditions: [
        { on: ["ymin", "ymax"], displacement: { y: 0 } },
        { on: "xmin", pressure: 100 },
      ],
    });
    expectClose(solution.value("u[0]", [10, 1]), boreOf(0.4999), 0.004);
    expectClose(solution.reaction("ymax")[1], C * PI * 300, 0.004);
  });
  test("is right if it is stiffer along its axis", () => {
    // The strain has no trace if ν₁₂ = 1 − E₁ / 2E₃ and ν₁₃ = E₁ / 2E₃.
    const material = { young: [300, 300, 1500], poisson: [0.8999, 0.1, 0.1], shear: [300 / 3.7998, 90, 90] };
    const solution = thickCylinder({ ...material, element: "mixed" }, { cells: [8, 16], pressure: 1 });
    expectClose(solution.value("u[0]", [10, 0]), (40 / 3) * (3.7998 / 600), 0.004);
    const middleOfCell = [15.625 * cos(PI / 64) ** 2, 15.625 * cos(PI / 64) * sin(PI / 64)];
    expectClose(solution.value("stress[0, 0] + stress[1, 1]", middleOfCell), 2 / 3, 0.02);
  });
  test.each(ELEMENTS)("is right with %s cells if it is warmer inside", (element) => {
    // In plane strain each face moves by (1 + ν) α r times the mean warming.
    const material = { ...RUBBER, expansion: 1e-5, element };
    const options = { cells: [12, 16], pressure: 0, warming: "400 - x^2 - y^2" };
    const solution = thickCylinder(material, options);
    const mean = 150e-5;
    expectClose([solution.value("u[0]", [10, 0]), solution.value("u[0]", [20, 0])], [15 * mean, 30 * mean], 0.01);
    expectClose(solution.value("stress[1, 1]", [10, 0]), (-300 * mean) / 0.5, 0.12);
  });
  test.each(ELEMENTS)("swells as rubber does, with %s cells", (element) => {
    const solution = thickCylinder({ young: 3, poisson: 0.4999, law: "neo-hookean", element }, { pressure: 0.4 });
    const inner = (1 + solution.value("u[0]", [10, 0]) / 10) ** 2;
    const outer = (inner + 3) / 4;
    expectClose((log(inner / outer) + 1 / outer - 1 / inner) / 2, 0.4, 0.006);
    expect(solution.warnings).toEqual([]);
  });
});

test.each(ELEMENTS)(
  "a %s cell of rubber turns without changing its stress, and Newton's method is quadratic",
  (element) => {
    const mesh = mapped(box({ size: [1, 1, 1], cells: [1, 1, 1] }), skewed);
    const [X, Y, Z] = ["1.3 * x + 0.2 * y * z", "0.9 * y + 0.1 * x * y", "0.8 * z + 0.1 * x * y * z"];
    const materials = [{ young: 3, poisson: 0.4, law: "neo-hookean", element }];
    const turnedBy = (angle) => {
      const [c, s] = [cos(angle), sin(angle)];
      const displacement = [`${c} * (${X}) - ${s} * (${Y}) - x`, `${s} * (${X}) + ${c} * (${Y}) - y`, `${Z} - z`];
      return solve({ mesh, materials, conditions: [{ displacement }], initial: { u: displacement } });
    };
    expectClose(...[2, 0].map((angle) => turnedBy(angle).value("principalStress", [0.3, 0.2, 0.9])), 1e-8);
    const conditions = [CLAMPED, { on: "xmax", traction: [0.3, 0.1, 0.05] }];
    const corrections = solve({ mesh, materials, conditions }).solver.corrections;
    expect(corrections.length).toBeLessThan(9);
    expect(corrections.at(-1)).toBeLessThan(1e-9);
  },
);

test("stiffness damping at large strain is that of small strain, in a small motion", () => {
  const tipOf = (law) =>
    solve({
      mesh: rectangle({ size: [2, 1], cells: [2, 1] }),
      model: "plane-strain",
      materials: [{ young: 100, poisson: 0.4, density: 1, expansion: 1e-5, law, element: "mixed" }],
      conditions: [
        { on: "xmin", displacement: [0, 0] },
        { on: "xmax", traction: [0, "1e-4 * t"] },
      ],
      warming: "t * y",
      damping: { stiffness: 0.2 },
      analysis: { time: { end: 1, step: 0.1 } },
    }).value("u", [2, 1]);
  expectClose(tipOf("neo-hookean"), tipOf("linear"), 1e-4);
});

test("the enhanced brick is CalculiX's C3D8I", (context) => {
  needCalculix(context);
  // CalculiX's own fails the patch test in cells that are not parallelepipeds, and differs a little there.
  for (const [taper, tolerance] of [
    [0, 1e-5],
    [0.03, 2e-3],
  ]) {
    const grid = box({ size: [6, 1, 1], cells: [6, 2, 2] });
    const mesh = mapped(grid, ([x, y, z]) => [x + 0.3 * y, y * (1 - taper * x), z + 0.2 * y]);
    const material = { young: 1000, poisson: 0.3, element: "enhanced" };
    const force = [0.01, 0.002, 0.003];
    const solution = solve({ mesh, materials: [material], conditions: [CLAMPED, { on: "xmax", force }] });
    const ours = pointsOf(mesh).map((point) => solution.field.at(point));
    expectClose(ours, byCalculix(scratchFolder(), mesh, "C3D8I", material, force), tolerance);
  }
});

describe("elements that differ", () => {
  const filled = new Mesh({
    coordinates: [
      [0, 0],
      [1.1, 0],
      [2, 0],
      [0, 1],
      [0.8, 1],
      [2, 1],
      [3, 0],
      [3, 1],
    ],
    cells: {
      quadrilateral4: [
        [0, 1, 4, 3],
        [1, 2, 5, 4],
      ],
      triangle3: [
        [2, 6, 7],
        [2, 7, 5],
      ],
    },
  });
  const pulled = (materials, more = {}) =>
    solve({
      mesh: filled,
      model: "plane-strain",
      materials,
      conditions: [
        { on: (x) => x === 0, displacement: { x: 0 } },
        { at: [0, 0], displacement: { y: 0 } },
        { on: (x) => x === 3, pressure: -1 },
      ],
      ...more,
    });
  test("pass the patch test together, with triangles among them", () => {
    const first = new Region({ cells: [0] });
    const solution = pulled([
      { ...RUBBER, element: "enhanced" },
      { ...RUBBER, on: first, element: "reduced" },
    ]);
    for (const x of [0.5, 1.5, 2.5])
      expectClose(solution.value("stress", [x, 0.3]), [1, 0, 0, 0, 0, 0, 0, 0, 0.4999], 1e-8);
    expect(solution.warnings).toEqual([]);
  });
  test("each hold in their own cells", () => {
    const mesh = rectangle({ size: [20, 1], cells: [2, 1], origin: [0, -0.5] });
    const material = { young: 1e4, poisson: 0 };
    const solution = solve({
      mesh,
      model: "plane-stress",
      materials: [
        { ...material, element: "enhanced" },
        { ...material, on: new Region({ cells: [0] }) },
      ],
      conditions: [
        { on: "xmin", displacement: [0, 0] },
        { on: "xmax", pressure: "-2 * y" },
      ],
    });
    // False shear makes a standard cell stiffer by 1 + (length / depth)² / 2.
    expectClose(
      [5, 15].map((x) => solution.value("stress[0, 0]", [x, 0.5])),
      [1 / 51, 1],
    );
  });
  test("are refused or warned of where they cannot act", () => {
    const given = (element, more) => pulled([{ ...RUBBER, poisson: 0.3, element }], more);
    expect(() => given("mixed")).toThrow(/first-order triangle.*cell \d .*"order: 2"/);
    expect(() => given("enhansed")).toThrow(/enhanced/);
    expect(given("mixed", { order: 2 }).warnings).toEqual([]);
    expect(given("enhanced", { order: 2 }).warnings).toEqual([expect.stringMatching(/enhanced" has no effect/)]);
    expect(given("reduced", { quadrature: [{ degree: 5 }] }).warnings).toEqual([
      expect.stringMatching(/"quadrature" has no effect on the stiffness/),
    ]);
  });
});

describe("a warning", () => {
  test("of locking names the cure", () => {
    const warningsOf = (options) => thickCylinder({ young: 210e3, poisson: 0.4999 }, options).warnings;
    expect(warningsOf({})).toEqual([expect.stringMatching(/lock.*"element: mixed"\.$/)]);
    expect(warningsOf({ shape: "triangle" })).toEqual([expect.stringMatching(/"element: mixed", with "order: 2"/)]);
  });
  test("tells of hourglassing under a point force, and not under a pressure", () => {
    const warningsOf = (load) =>
      solve({
        mesh: box({ size: [1, 1, 1], cells: [4, 4, 4] }),
        materials: [{ young: 1e5, poisson: 0.3, element: "reduced" }],
        conditions: [{ on: "zmin", displacement: [0, 0, 0] }, load],
      }).warnings;
    expect(warningsOf({ at: [1, 1, 1], force: [0, 0, 1] })).toEqual([expect.stringMatching(/Hourglassing holds 4\d%/)]);
    expect(warningsOf({ on: "zmax", pressure: "x" })).toEqual([]);
  });
  test("tells of the solids of a structure that has shells too, until they are cured", () => {
    const material = { young: 1e6, poisson: 0.3 };
    const warningsOf = (element, conditions = [CLAMPED, { on: "xmax", traction: [0, 0, 1] }]) =>
      solveStructure({
        mesh: box({ size: [20, 1, 1], cells: [10, 1, 1] }),
        materials: [
          { ...material, element },
          { ...material, on: "zmax", thickness: 0.01 },
        ],
        conditions,
        onWarning() {},
      }).warnings;
    expect(warningsOf("standard")).toEqual([expect.stringMatching(/too stiff in bending.*"element: enhanced"/)]);
    expect([warningsOf("enhanced"), warningsOf("reduced")]).toEqual([[], []]);
    expect(warningsOf("standard", [{ on: "xmin", displacement: ["1e-3 * y", "-1e-3 * x", 1] }])).toEqual([]);
  });
});
