// A kind of physics on some cells of a mesh gives what it gives on a mesh of those cells alone.
import { Region } from "@ritzfem/mesh";
import { box, extract, rectangle } from "@ritzfem/meshing";
import { describe, expect, test } from "vitest";
import { expectClose } from "../../../test/compare.ts";
import { solveCoupled } from "../src/index.ts";
import { PHYSICS } from "../src/kinds.ts";

const isOnCut = (x) => Math.abs(x - 1) < 1e-9;

/** The unit square or cube is the part. Its side at x = 1 is the group "cut", as seen from inside or from outside. */
function meshes(seenFrom, dimension = 2) {
  const whole =
    dimension === 2
      ? rectangle({ size: [1.5, 1], cells: [6, 4] })
      : box({ size: [1.5, 1, 1], cells: [3, 2, 2], shape: "tetrahedron" });
  whole.addGroup("part", (x) => x < 1);
  whole.addGroup("strip", (_, y) => y < 0.5);
  const part = extract(whole, "part").addGroup("cut", new Region({ sides: extract(whole, "part").sides(isOnCut) }));
  const viewer = seenFrom === "inside" ? (x) => x < 1 : (x) => x > 1;
  const cells = whole.cells(viewer);
  const own = extract(whole, viewer).sides(isOnCut);
  whole.addGroup("cut", new Region({ sides: own.map((side) => 8 * cells[side >> 3] + (side & 7)) }));
  whole.addGroup("points", new Region({ nodes: whole.nodes(isOnCut) }));
  part.addGroup("points", "cut");
  return { whole, part };
}

const time = { time: { end: 0.2, step: 0.05 } };
const solid = {
  model: "plane-stress",
  order: 2,
  materials: [{ young: 1e3, poisson: 0.3, density: 2, expansion: 1e-3 }],
};
const held = { on: "xmin", displacement: [0, 0] };
const fluid = [{ viscosity: 0.5, density: 1 }];
const heat = (...conditions) => ({ materials: [{ conductivity: 2, density: 1, specificHeat: 1 }], conditions });
const cold = { on: "xmin", temperature: 0 };

/** The kind, its options, an expression to compare, and where it has a reaction. */
const CASES = {
  "heat by every load": [
    "heat",
    {
      ...heat(
        cold,
        { on: "cut", flux: "1 + y + normal[0]" },
        { on: "ymax", convection: { coefficient: 2, ambient: 1 } },
        { on: "boundary", radiation: { emissivity: 0.5, ambient: 3 } },
        { on: "strip", source: "x" },
        { source: 1 },
        { at: [1, 0.4], power: 1 },
      ),
      stefanBoltzmann: 0.01,
      thickness: 0.5,
    },
    "T + heatFlux[0]",
    "xmin",
  ],
  "heat that is held all round": [
    "heat",
    heat({ on: "boundary", temperature: "x * y" }, { source: 1 }),
    "T",
    "boundary",
  ],
  "heat by a test of position": ["heat", heat(cold, { on: isOnCut, flux: 1 }), "T", "xmin"],
  "heat by a group of nodes": ["heat", heat(cold, { on: "points", flux: 1 }), "T", "xmin"],
  "heat at each node": ["heat", heat(cold, { on: "boundary", power: 1 }), "T", "xmin"],
  "heat with a conductivity that has no value at T = 0": [
    "heat",
    {
      materials: [{ conductivity: "1 / T" }],
      conditions: [
        { on: "xmin", temperature: 1 },
        { on: "cut", temperature: 2 },
      ],
    },
    "heatFlux[0]",
    "cut",
  ],
  "periodic heat of zero mean": [
    "heat",
    { ...heat({ source: "cos(2 * pi * x) * y" }), constraints: [{ periodic: ["xmin", "cut"] }, { zeroMean: "T" }] },
    "T",
  ],
  "bounded heat": ["heat", { ...heat(cold, { source: 9 }), bounds: { T: { upper: 1, on: "boundary" } } }, "T", "xmin"],
  "melting in a flow": [
    "heat",
    {
      materials: [
        {
          conductivity: 1,
          density: 1,
          specificHeat: 1,
          velocity: [1, 0],
          melting: { latentHeat: 1, solidus: 0.2, liquidus: 0.6 },
        },
      ],
      conditions: [{ on: "xmin", temperature: 1 }],
      initial: { T: "1 - x" },
      analysis: time,
    },
    "T",
    "xmin",
  ],
  "heat by an explicit scheme": [
    "heat",
    { ...heat(cold, { source: 1 }), analysis: { time: { end: 0.02, step: 0.002, scheme: "forward-euler" } } },
    "T",
    "xmin",
  ],
  "a solid by every load": [
    "elasticity",
    {
      ...solid,
      warming: "x",
      conditions: [
        held,
        { on: "cut", pressure: "y" },
        { on: "boundary", traction: [0, 0.1] },
        { on: "cut", totalForce: [1, 0.5] },
        { on: "strip", totalForce: [1, 0.5] },
        { on: "ymax", totalForce: [0, 1] },
        { on: "strip", bodyForce: [1, 0] },
        { gravity: [0, -1] },
        { centrifugal: { speed: 1 } },
        { at: [1, 1], force: [0, 1] },
      ],
    },
    "u[1] + vonMises",
    "xmin",
  ],
  "a solid that slides": [
    "elasticity",
    { ...solid, conditions: [{ gravity: [1, -1] }], constraints: [{ slide: "boundary" }] },
    "u[0]",
    "cut",
  ],
  "a solid that is held along axes": [
    "elasticity",
    {
      ...solid,
      conditions: [
        held,
        {
          on: "boundary",
          displacement: { x: "0.01 * x" },
          axes: [
            [1, 1, 0],
            [0, 1, 0],
          ],
        },
      ],
    },
    "u[0]",
    "cut",
  ],
  contact: [
    "elasticity",
    { ...solid, conditions: [held, { gravity: [9, 0] }, { on: "cut", contact: "1.002 - x" }] },
    "u[0] + contactPressure",
    "xmin",
  ],
  "a following pressure": [
    "elasticity",
    {
      model: "plane-strain",
      order: 2,
      materials: [{ young: 10, poisson: 0.3, law: "neo-hookean" }],
      conditions: [held, { on: "cut", pressure: "y" }],
    },
    "u[1] + vonMises",
    "xmin",
  ],
  "a solid that bends on cells of first order": [
    "elasticity",
    { ...solid, order: undefined, conditions: [held, { on: "cut", traction: ["1e3 * (y - 0.5)", 0] }] },
    "u[1]",
    "xmin",
  ],
  "a solid's modes": ["elasticity", { ...solid, conditions: [held], analysis: { modes: 2 } }, "u[1]^2"],
  "a solid in time": [
    "elasticity",
    { ...solid, conditions: [held, { on: "cut", pressure: 1 }], damping: { mass: 1 }, analysis: time },
    "u[0]",
    "xmin",
  ],
  "an open flow": [
    "navier-stokes",
    {
      materials: fluid,
      conditions: [
        { on: "xmin", velocity: ["y * (1 - y)", 0] },
        { on: "ymin", velocity: [0, 0] },
        { on: "ymax", slip: true },
        { on: "cut", pressure: 2 },
        { on: "strip", bodyForce: [1, 0] },
      ],
    },
    "u[0] + p + vorticity",
    "ymin",
  ],
  "a closed flow": [
    "stokes",
    {
      materials: fluid,
      conditions: [
        { on: "boundary", velocity: [0, 0] },
        { on: "cut", velocity: [0, "y * (1 - y)"] },
      ],
    },
    "u[1] + p",
    "cut",
  ],
  "a periodic flow under a drop in pressure": [
    "stokes",
    {
      materials: fluid,
      conditions: [
        { on: ["ymin", "ymax"], velocity: [0, 0] },
        { on: "cut", pressure: 1 },
      ],
      constraints: [{ periodic: ["xmin", "cut"] }],
    },
    "u[0] + p",
    "ymin",
  ],
  seepage: [
    "darcy",
    {
      materials: [{ permeability: 2, storativity: 1 }],
      weight: [0, -1],
      conditions: [{ on: "xmin", pressure: 0 }, { on: "cut", flux: 1 }, { source: "y" }],
      analysis: time,
    },
    "p + velocity[0]",
    "xmin",
  ],
  charges: [
    "electrostatics",
    {
      model: "axisymmetric",
      materials: [{ permittivity: 2 }, { on: "strip", permittivity: 3 }],
      conditions: [{ on: "ymin", potential: 0 }, { on: "cut", surfaceCharge: 1 }, { charge: "y" }],
    },
    "V + D[0]",
    "ymin",
  ],
  sound: [
    "acoustics",
    {
      order: 2,
      frequency: 0.4,
      materials: [{ speed: 1 }],
      conditions: [
        { on: "cut", absorbing: true, incident: "exp(0.8 * pi * i * x)" },
        { on: "ymax", impedance: 2 },
        { on: "xmin", acceleration: 1 },
        { at: [0.3, 0.3], source: 1 },
      ],
    },
    "abs(p)",
  ],
  "sound that is lined twice and poorly resolved": [
    "acoustics",
    {
      frequency: 2,
      materials: [{ speed: 1 }],
      conditions: [{ on: "boundary", absorbing: true }, { on: "cut", impedance: 2 }, { source: "x" }],
    },
    "abs(p)",
  ],
  "sound beside a wall that is not its own": [
    "acoustics",
    {
      order: 2,
      frequency: 0.4,
      materials: [{ speed: 1 }],
      conditions: [{ on: "ymax", impedance: "if(x < 1, 2, 0)" }, { source: "x" }],
    },
    "abs(p)",
  ],
  "eddy currents": [
    "magnetics",
    {
      frequency: 1,
      materials: [{ permeability: 1, conductivity: 1 }],
      conditions: [
        { on: "boundary", potential: 0 },
        { on: "strip", currentDensity: 1 },
      ],
    },
    "abs(J) + norm(B)",
  ],
  "a magnet in time": [
    "magnetics",
    {
      materials: [{ on: "part", permeability: 1, conductivity: 1, remanence: ["y", 0] }],
      conditions: [{ on: "boundary", potential: 0 }, { currentDensity: "t" }],
      analysis: time,
    },
    "A + J",
  ],
  "a weak problem with a history": [
    "weak",
    {
      history: { most: { update: "max(previous(most), u)" } },
      residual: "((1 + most) * dot(grad(u), grad(v)) - v) * dx + u * v * ds - normal[0] * v * ds('cut')",
    },
    "u + most",
  ],
  "a weak problem across sides": [
    "weak",
    {
      fields: { u: { family: "discontinuous", order: 0 } },
      residual: "(u - x) * v * dx + jump(u) * jump(v) * dS",
    },
    "u",
  ],
};

describe.each(["inside", "outside"])("with the cut seen from %s", (seenFrom) => {
  const { whole, part } = meshes(seenFrom);
  test.each(Object.keys(CASES))("%s", (name) => {
    const [kind, options, value, support] = CASES[name];
    const report = {
      inside: { value, at: [0.6, 0.4] },
      onCut: { value, at: [1, 0.3] },
      all: { integral: `1 + ${value}` },
      strip: { integral: `1 + ${value}`, on: "strip" },
      around: { integral: `(1 + ${value}) * (2 + normal[0])`, on: "boundary" },
      cut: { integral: `(1 + ${value}) * normal[0]`, on: "cut" },
      ...(support && { support: { reaction: support } }),
    };
    const quiet = { onWarning() {} };
    const alone = PHYSICS[kind]({ mesh: part, ...options, report, ...quiet });
    const within = solveCoupled({ mesh: whole, physics: { [kind]: { on: "part", ...options, report } }, ...quiet });
    for (const key of Object.keys(report))
      expectClose([within.report[key], 1e-3], [alone.report[key], 1e-3], 1e-7, key);
    expect(within.warnings).toEqual(alone.warnings);
    expectClose(within.eigenvalues ?? [], alone.eigenvalues ?? [], 1e-8);
    expectClose([within.integral(value), 1e-3], [alone.integral(value), 1e-3], 1e-7);
    expectClose(within.integral(value, "cut"), alone.integral(value, "cut"), 1e-7);
    if (seenFrom === "outside") return;
    const results = within.nodalResults();
    const { pointData } = results.steps?.at(-1) ?? results;
    const outside = [...results.mesh.nodes()].map((node) => results.mesh.coordinates[2 * node] > 1.001);
    for (const [field, { values, components }] of Object.entries(pointData))
      expect(
        outside.map((_, node) => Number.isNaN(values[node * components])),
        field,
      ).toEqual(outside);
  });
});

test("magnetics on some cells of a solid mesh", () => {
  const { whole, part } = meshes("outside", 3);
  const magnetics = {
    materials: [{ permeability: 2 }],
    conditions: [{ on: "boundary", potential: [0, 0, 0] }, { currentDensity: [0, 0, 1] }],
  };
  const within = solveCoupled({ mesh: whole, physics: { magnetics: { on: "part", ...magnetics } } });
  expectClose(
    within.integral("dot(B, H)"),
    PHYSICS.magnetics({ mesh: part, ...magnetics }).integral("dot(B, H)"),
    1e-5,
  );
  expect(within.warnings).toEqual([]);
});

test("what a kind derives is zero for another outside its cells, even where its law has no value", () => {
  const { whole } = meshes("outside");
  const conditions = [
    { on: "xmin", potential: 1 },
    { on: "cut", potential: 2 },
  ];
  for (const permittivity of ["1 / V", "(1 + 0 * T) / V"]) {
    const { report } = solveCoupled({
      mesh: whole,
      order: 3,
      physics: {
        electrostatics: { on: "part", materials: [{ permittivity }], conditions, initial: { V: 1 } },
        heat: {
          materials: [{ conductivity: 1 }],
          conditions: [{ source: "dot(D, E)" }, { on: "xmax", temperature: 0 }],
        },
      },
      report: { lost: { reaction: "xmax" }, through: { integral: "(1 + T - T) * dot(D, normal)", on: "cut" } },
    });
    expectClose([report.lost, report.through], [-Math.LN2, -Math.LN2], 2e-3);
  }
});

describe.each(["inside", "outside"])("kinds that meet at a cut which is seen from %s", (seenFrom) => {
  const { whole } = meshes(seenFrom);
  whole.addGroup("rest", (x) => x > 1);
  const solve = (physics, more) => solveCoupled({ mesh: whole, order: 2, physics, ...more });
  const wall = (pressure, on = "cut") => ({
    on: "part",
    model: "plane-stress",
    materials: [{ young: 100, poisson: 0, density: 1 }],
    conditions: [held, { on, pressure }],
  });
  const darcy = { on: "rest", materials: [{ permeability: 1 }], conditions: [{ on: "xmax", pressure: 2 }] };

  test("a pressure across the cut loads a solid, and is refused where it would be zero", () => {
    expectClose(solve({ elasticity: wall("across(p)"), darcy }).value("stress[0, 0]", [0.5, 0.5]), -2);
    expect(() => solve({ elasticity: wall("p"), darcy })).toThrow(/"p" is zero here.*across\(p\)/);
    expect(() => solve({ elasticity: wall("across(p)", "boundary"), darcy })).toThrow(/on the boundary/);
  });

  test("an exchange across the cut is solved together", () => {
    const solution = solve({
      heat: { on: "part", ...heat(cold, { on: "cut", convection: { coefficient: 1, ambient: "across(p)" } }) },
      darcy: { ...darcy, conditions: [...darcy.conditions, { on: "cut", flux: "across(T) - p" }] },
    });
    // The resistances in series are 1 / 2, 1 and 1 / 2.
    expectClose([solution.reaction("xmin"), solution.reaction("xmax")], [-1, 1]);
  });

  test("sound passes from a fluid into a solid of the same impedance", () => {
    const conditions = [
      { on: "cut", acceleration: "across(dt(dt(u[0])))" },
      { on: "xmax", pressure: "sin(5 * t)^3" },
    ];
    const acoustics = { on: "rest", materials: [{ speed: 10 }], conditions };
    const solution = solve(
      { elasticity: wall("across(p)"), acoustics },
      { order: 3, analysis: { time: { end: 0.14, step: 0.002 } } },
    );
    expectClose(solution.value("stress[0, 0]", [0.9, 0.5]), -(Math.sin(5 * 0.08) ** 3), 5e-3);
  });
});
