// Stored heat, carried heat and properties that change, against energy balances and closed forms.
import { box, interval, rectangle, rotate } from "@ritzfem/meshing";
import { describe, expect, test } from "vitest";
import { expectClose } from "../../../test/compare.ts";
import { range } from "../../../test/reference-matrix.ts";
import { solveHeat } from "../src/index.ts";

const { PI, sin, cos, exp, sqrt } = Math;
const SCHEMES = ["backward-euler", "bdf2", "crank-nicolson", "forward-euler", "rk4"];
const quiet = { onWarning() {} };
const rod = (cells) => interval({ size: 1, cells });

/** A body of unit density that takes in 150 for each volume, evenly, in 150 units of time. */
const heated = (material, time, more) =>
  solveHeat({
    mesh: rod(2),
    materials: [{ conductivity: 1e-3, density: 1, specificHeat: 1, ...material }],
    conditions: [{ source: 1 }],
    analysis: { time: { end: 150, step: 3, ...time } },
    ...quiet,
    ...more,
  });

describe("100 of 150 go into a narrow range of temperature", () => {
  const melting = { latentHeat: 100, solidus: 19, liquidus: 21 };
  test.each(SCHEMES)("as latent heat, by %s", (scheme) => {
    const { field, warnings } = heated({ melting }, { scheme });
    expectClose(field.values, [50, 50, 50], 1e-7);
    expect(warnings).toEqual([]);
  });
  const rows = range(41).map((k) => [k, k === 20 ? 101 : 1]);
  test.each([
    "table(T, [[0, 1], [19, 1], [20, 101], [21, 1]])",
    "table(T, rows)",
    "table(T, [[20.001, 1], [20.002, 1e5 + 1], [20.003, 1]])",
    "if(abs(T - 20) < 0.5, 101, 1)",
    "1 + 100 / (0.3 * sqrt(pi)) * exp(-((T - 20) / 0.3)^2)",
    "(1 + x) * table(T, rows) / (1 + x)",
  ])("as a peak of the specific heat %s", (specificHeat) => {
    for (const time of [{}, { tolerance: 1e-4 }, { scheme: "crank-nicolson" }])
      expectClose(heated({ specificHeat }, time, { parameters: { rows } }).field.values, [50, 50, 50], 1e-6);
  });
  test("in a body of revolution of two materials, at order 2", () => {
    const mesh = rectangle({ size: [1, 1], cells: [2, 2], shape: "triangle" });
    const outer = { on: (x) => x > 0.5, conductivity: 1e4, density: 2, specificHeat: 1 };
    const materials = [{ conductivity: 1e4, density: 1, specificHeat: 1, melting }, outer];
    const solution = heated({}, { scheme: "crank-nicolson" }, { mesh, order: 2, model: "axisymmetric", materials });
    expectClose(solution.integral("T * if(x > 0.5, 2, 1)"), PI * (150 - 100 / 4), 1e-6);
  });
  test("forward Euler says so where its step is too long to conserve it", () => {
    const { warnings } = heated({ melting, conductivity: 0.03 }, { scheme: "forward-euler" });
    expect(warnings).toEqual([expect.stringMatching(/steps longer than 1\.3.*latent heat/)]);
  });
});

test.each([
  ["backward-euler", 1],
  ["bdf2", 2],
  ["crank-nicolson", 2],
  ["forward-euler", 1],
  ["rk4", 4],
])("%s keeps its order of %i where it steps an enthalpy", (scheme, order) => {
  const errorAt = (step) => {
    const conditions = [{ source: "exp(T) * (2 * cos(2 * t) + sin(2 * t) - T)" }];
    const analysis = { time: { end: 1, step, scheme }, newton: { tolerance: 1e-12 } };
    return Math.abs(heated({ specificHeat: "exp(T)" }, {}, { conditions, analysis }).field.values[0] - sin(2));
  };
  const step = scheme === "rk4" ? 1 / 8 : 1 / 80;
  expect(Math.log2(errorAt(step) / errorAt(step / 2))).toBeCloseTo(order, 0.2);
});

test("bdf2 gives the rate at the end of a step where it steps an enthalpy", () => {
  const solution = heated({ specificHeat: "exp(T)" }, { end: 1, step: 0.02 });
  expectClose([solution.value("T", 0), solution.value("dt(T)", 0)], [Math.LN2, 0.5], 2e-4);
});

test.each(SCHEMES)("the heat that a wall gives to a melting body by %s is what the body takes up", (scheme) => {
  // The whole body follows the wall, in its melting range.
  const solution = heated(
    { melting: { latentHeat: 30, solidus: -10, liquidus: 20 }, conductivity: 1 },
    {},
    {
      conditions: [{ on: "xmin", temperature: "3 * t" }],
      initial: { T: "3 * (x^2 - 2 * x)" },
      analysis: { time: { end: 0.5, step: 0.01, scheme } },
    },
  );
  expectClose(solution.reaction("xmin"), 6, 1e-6);
});

describe("a flow carries its latent heat", () => {
  const melting = { latentHeat: 100, solidus: 50, liquidus: 60 };
  const fluid = { conductivity: 1e-3, density: 1, specificHeat: 1, melting };
  const conditions = [{ on: "xmin", temperature: 0 }, { source: 300 }];
  test.each([
    ["steadily", {}],
    ["in time", { analysis: { time: { end: 6, step: 0.1 } } }],
    ["at order 2", { order: 2 }],
  ])("%s", (_, more) => {
    const solution = solveHeat({ mesh: rod(100), materials: [{ ...fluid, velocity: [1] }], conditions, ...more });
    // 300 k / v is conducted back to the inlet.
    expectClose([solution.value("T", 1), solution.reaction("xmin")], [199.7, -0.3], 1e-6);
  });
  test.each(["triangle", "quadrilateral"])("along a pipe of %ss that is heated through its wall", (shape) => {
    const pipe = solveHeat({
      mesh: rectangle({ size: [0.1, 1], cells: [6, 30], shape }),
      model: "axisymmetric",
      materials: [{ ...fluid, conductivity: 0.02, velocity: [0, "2 * (1 - 100 * x^2)"] }],
      conditions: [
        { on: "ymin", temperature: 0 },
        { on: "xmax", flux: 9 },
      ],
    });
    const carried = pipe.integral("2 * (1 - 100 * x^2) * (T + 100 * min(1, max(0, (T - 50) / 10)))", "ymax");
    expectClose(carried - pipe.reaction("ymin"), 9 * 0.2 * PI, 1e-3);
  });
  test("outwards from an axis, where the flow slows as it spreads", () => {
    const disc = solveHeat({
      mesh: interval({ origin: 1, size: 1, cells: 100 }),
      model: "axisymmetric",
      materials: [{ ...fluid, conductivity: 1e-6, velocity: ["1 / x"] }],
      conditions,
    });
    expectClose(disc.value("T", 2), 300 * 1.5 - 100, 1e-3);
  });
  test("in a material that does not conserve its mass, as the sensible heat is", () => {
    const materials = [{ ...fluid, conductivity: 1e-6, velocity: ["1 + x"] }];
    expectClose(solveHeat({ mesh: rod(200), materials, conditions }).value("T", 1), 300 * Math.LN2 - 100, 5e-3);
  });
  test("without wiggles before and after the melting range", () => {
    const { field } = solveHeat({
      mesh: rod(30),
      materials: [{ ...fluid, conductivity: 1e-6, velocity: [1] }],
      conditions,
    });
    // The enthalpy is 300 x. Melting starts at node 5, whose neighbour shares a cell with the kink.
    const places = [1, 2, 3, 18, 21, 25].map((node) => node / 30);
    expectClose(
      places.map((x) => field.at(x)),
      places.map((x) => 300 * x - (x > 0.5 ? 100 : 0)),
      2e-3,
    );
  });
  test("by its mass, and with the upwinding of its rate", () => {
    // All of it is melting, so its capacity is 3 (1 + 40 / 20).
    const exactly = "1 + x * t";
    const solution = solveHeat({
      mesh: rod(5),
      materials: [
        {
          conductivity: 1e-4,
          density: 3,
          specificHeat: 1,
          velocity: ["1 + 3 * x"],
          melting: { latentHeat: 40, solidus: -10, liquidus: 10 },
        },
      ],
      conditions: [{ on: "boundary", temperature: exactly }, { source: "9 * (x + (1 + 3 * x) * t)" }],
      initial: { T: exactly },
      analysis: { time: { end: 1, step: 0.25 } },
    });
    expectClose([solution.field.nodeValues(), solution.value("1e4 * heatFlux", 0.5)], [1, 1.2, 1.4, 1.6, 1.8, 2, -1]);
  });
  test("only through the material that melts", () => {
    const materials = [
      { ...fluid, velocity: [1], melting: undefined },
      { ...fluid, velocity: [1], on: (x) => x < 0.7 },
    ];
    expectClose(solveHeat({ mesh: rod(100), materials, conditions }).value("T", 1), 199.7, 1e-6);
  });
});

describe("upwinding", () => {
  const ends = (low, high) => [
    { on: low, temperature: 0 },
    { on: high, temperature: 1 },
  ];
  const fluid = (conductivity, velocity) => [{ conductivity, density: 2, specificHeat: 0.5, velocity }];
  const exact = (exp(9) - 1) / (exp(10) - 1);
  test.each([
    [1, "quadrilateral", 1],
    [100, "quadrilateral", 1],
    [100, "triangle", 1],
    [100, "triangle", 2],
  ])("takes a cell's length along the flow, on a strip %d wide of %ss of order %i", (width, shape, order) => {
    const mesh = rotate(rectangle({ size: [width, 1], cells: [5, 50], shape }), { angle: -90 });
    const { field } = solveHeat({ mesh, order, materials: fluid(0.1, [1, 0]), conditions: ends("ymin", "ymax") });
    expectClose(field.at([0.9, -0.4 * width]), exact, 1e-3);
  });
  test.each(["tetrahedron", "hexahedron"])("and the conductivity along it, in flat %ss", (shape) => {
    const mesh = box({ size: [30, 30, 1], cells: [2, 2, 50], shape });
    const { field } = solveHeat({ mesh, materials: fluid([50, 50, 0.1], [0, 0, 1]), conditions: ends("zmin", "zmax") });
    // Tetrahedra do not keep the solution one-dimensional, so they err as Galerkin's method does, by up to Pe² / 3.
    expectClose(field.at([15, 15, 0.9]), exact, 0.01 / 3);
  });
  test.each([1, 2])("keeps a layer that no cell resolves from spoiling the rest, at order %i", (order) => {
    const { field } = solveHeat({
      mesh: rod(20),
      order,
      materials: fluid(1e-4, [1]),
      conditions: ends("xmin", "xmax"),
    });
    expect(Math.max(...range(16).map((k) => Math.abs(field.at(k / 20))))).toBeLessThan(1e-3);
  });
  test("weighs the source and the rate as it does the flow", () => {
    const exactly = "1 + x * t";
    const solution = solveHeat({
      mesh: rod(5),
      materials: fluid(1e-4, [3]),
      conditions: [{ on: "boundary", temperature: exactly }, { source: "x + 3 * t" }],
      initial: { T: exactly },
      analysis: { time: { end: 1, step: 0.25 } },
    });
    expectClose(solution.field.nodeValues(), [1, 1.2, 1.4, 1.6, 1.8, 2]);
  });
  test("leaves a resolved solution of order 2 exact", () => {
    const conditions = [...ends("xmin", "xmax"), { source: "2 * x - 0.4" }];
    expectClose(solveHeat({ mesh: rod(4), order: 2, materials: fluid(0.2, [1]), conditions }).field.at(0.3), 0.09);
  });
});

describe("a property is checked in the solution", () => {
  const wall = (conductivity, more) =>
    solveHeat({
      mesh: rod(20),
      materials: [{ conductivity, density: 1, specificHeat: 1 }],
      conditions: [
        { on: "xmin", temperature: 0 },
        { on: "xmax", temperature: 100 },
      ],
      ...more,
    });
  test("where it depends on T", () => {
    expect(() => wall("1 - T / 80", { mesh: rod(1) })).toThrow(
      /conductivity must be a positive number, but in the solution/,
    );
    expect(() => wall("T - 200")).toThrow(/conductivity must be a positive number, but in the solution it is -/);
  });
  test("where it depends on t", () => {
    expect(() => wall("1 - t", { analysis: { time: { end: 2, step: 0.4 } } })).toThrow(/at t = 1.2 it is -0.2/);
  });
  test.each([
    ["T", 2],
    ["sqrt(T)", 1.5],
    ["T^3", 4],
  ])("and %s, which is 0 at the start, is still solved", (conductivity, power) => {
    expectClose(wall(conductivity, { initial: { T: 0 } }).reaction("xmax"), 100 ** power / power, 2e-3);
  });
});

test("natural convection starts from the ambient temperature, where it has no slope", () => {
  const solution = solveHeat({
    mesh: rod(4),
    materials: [{ conductivity: 50 }],
    conditions: [
      { on: "xmin", flux: 100 },
      { on: "xmax", convection: { coefficient: "1.3 * abs(T - 20)^0.25", ambient: 20 } },
    ],
  });
  expectClose(solution.value("T - 20", 1), (100 / 1.3) ** 0.8);
});

test("radiation is from absolute zero, and a surface that no real one could be is warned of", () => {
  const plate = (condition, more) =>
    solveHeat({
      mesh: rod(1),
      materials: [{ conductivity: 1 }],
      conditions: [
        { on: "xmin", flux: 400 },
        { on: "xmax", ...condition },
      ],
      ...quiet,
      ...more,
    });
  const sound = plate({ radiation: { emissivity: 0.5, ambient: -20 } }, { absoluteZero: -273.15 });
  expectClose(sound.value("T", 1), sqrt(sqrt(800 / 5.670374419e-8 + 253.15 ** 4)) - 273.15);
  expect(sound.warnings).toEqual([]);
  expect(plate({ radiation: { emissivity: 80, ambient: 300 } }).warnings[0]).toMatch(/emissivity is not between/);
  expect(plate({ convection: { coefficient: -5, ambient: 0 } }).warnings[0]).toMatch(/convection is negative/);
  expect(plate({ radiation: { emissivity: 1, ambient: 10 }, flux: -800 }).warnings[0]).toMatch(/below absolute zero/);
});

describe("a zero mean", () => {
  const insulated = (conditions, more) =>
    solveHeat({
      mesh: rectangle({ size: [1, 1], cells: [8, 2] }),
      order: 2,
      materials: [{ conductivity: 1 }],
      conditions,
      constraints: [{ zeroMean: "T" }],
      ...quiet,
      ...more,
    });
  test("is over the body of revolution, or the thickness", () => {
    const round = insulated([{ source: 2 }, { on: "xmax", flux: -1 }], { model: "axisymmetric" });
    expectClose([round.value("T", [0, 0]), round.integral("T")], [0.25, 0]);
    expectClose(insulated([{ source: "x - 5 / 9" }], { thickness: "1 + x" }).integral("T"), 0);
  });
  test("is refused for loads that do not balance, and warned of for ones that nearly do", () => {
    expect(() => insulated([{ on: "xmin", flux: 1 }])).toThrow(/add up to 1 and nothing takes that up/);
    const materials = [{ conductivity: "1 + T^2" }];
    expect(() => insulated([{ source: 1 }], { materials })).toThrow(/add up to 1 /);
    expect(insulated([{ source: "cos(pi * x) + 0.02" }]).warnings[0]).toMatch(/add up to 0.02 /);
    const sound = insulated([{ source: "cos(pi * x)" }]);
    expectClose(sound.value("T", [0.25, 0]), cos(PI / 4) / PI ** 2, 1e-4);
    expect(sound.warnings).toEqual([]);
  });
});

test("a power on a face is at each node, and the warning gives its total", () => {
  const conditions = [
    { on: "xmin", temperature: 0 },
    { on: "xmax", power: 2 },
  ];
  const mesh = rectangle({ size: [1, 1], cells: [2, 2] });
  const solution = solveHeat({ mesh, materials: [{ conductivity: 1 }], conditions, ...quiet });
  expectClose(solution.reaction("xmin"), -6);
  expect(solution.warnings).toEqual([expect.stringMatching(/each of the 3 nodes, which makes 6 in all/)]);
});

test("forward Euler warns where its lumped capacity misses a source on cells of order 2", () => {
  const warningsAt = (order) =>
    solveHeat({
      mesh: box({ size: [1, 1, 1], cells: [2, 2, 2], shape: "tetrahedron" }),
      order,
      materials: [{ conductivity: 1e-4, density: 1, specificHeat: 1 }],
      conditions: [{ source: 1 }],
      analysis: { time: { end: 1, step: 0.25, scheme: "forward-euler" } },
      onWarning() {},
    }).warnings;
  expect(warningsAt(2)).toEqual([expect.stringContaining("lumps the mass")]);
  expect(warningsAt(1)).toEqual([]);
});
