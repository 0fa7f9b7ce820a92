// Stokes and Navier–Stokes flow, against exact solutions and against what must not change an answer.

import { Mesh, Region } from "@ritzfem/mesh";
import { box, extrude, merge, rectangle, rotate, scale, translate, triangulate } from "@ritzfem/meshing";
import { describe, expect, test } from "vitest";
import { bentCube } from "../../../test/cells.ts";
import { expectClose } from "../../../test/compare.ts";
import { solveNavierStokes, solveStokes, solveWeak } from "../src/index.ts";

const { PI, cos, sqrt, exp } = Math;
const materials = [{ viscosity: 1, density: 1 }];
const grid = (cells, size = [1, 1]) => rectangle({ size, cells });
const channel = grid([8, 4], [4, 1]);
const circle = (radius, name, centre = [0, 0]) => ({ circle: centre, radius, name });
const walls = { on: ["ymin", "ymax"], velocity: [0, 0] };
const inlet = { on: "xmin", velocity: ["6 * y * (1 - y)", 0] };
const quiet = (solve) => (problem) => solve({ materials, ...problem, onWarning: () => {} });
const sound = (solve) => (problem) => {
  const solution = solve({ materials, ...problem });
  expect(solution.warnings).toEqual([]);
  return solution;
};
const stokes = sound(solveStokes);
const navierStokes = sound(solveNavierStokes);
const warningsOf = (problem) => quiet(solveStokes)(problem).warnings.join("\n");
const speedOf = (solution) => sqrt(solution.integral("dot(u, u)") / solution.integral(1));

describe("the viscous stress", () => {
  const drum = (order) =>
    triangulate({ size: 0.5, order, regions: [{ outline: circle(2) }, { name: "core", outline: circle(1) }] });
  const ring = (order, size = 0.3) =>
    triangulate({ outline: circle(2, "outer"), holes: [circle(1, "inner")], size, order });
  const turning = (on) => ({ on, velocity: ["-y", "x"] });

  test.each([
    ["two fluids", 2, [{ viscosity: 1 }, { on: "core", viscosity: 10 }]],
    ["two fluids, by MINI", 1, [{ viscosity: 1 }, { on: "core", viscosity: 1e4 }]],
    ["a viscosity that varies", 2, [{ viscosity: "exp(x + y)" }]],
    ["a fluid that thins", 2, [{ viscosity: "(2 + x) * (1 + inner(sym(grad(u)), sym(grad(u))))^-0.2" }]],
  ])("is zero in a turning drum of %s", (_, order, materials) => {
    const flow = stokes({ mesh: drum(order), order, materials, conditions: [turning("boundary")] });
    expectClose(flow.value("u", [0.6, 0.8]), [-0.8, 0.6], 1e-8);
  });

  test.each([1, 2])("is zero on a slip wall, on cells of order %i", (order) => {
    const flow = stokes({ mesh: ring(order), conditions: [turning("inner"), { on: "outer", slip: true }] });
    expectClose(flow.value("u", [1.9, 0]), [0, 1.9], 1e-8);
    expect(Math.abs(flow.value("p", [0, 1.5]))).toBeLessThan(1e-8);
  });

  test("is the Laplacian's between walls, if the viscosity is one constant", () => {
    const mesh = grid([4, 4]);
    const flow = stokes({ mesh, conditions: [{ on: "boundary", velocity: [0, 0] }, { bodyForce: ["y", 0] }] });
    const weak = solveWeak({
      mesh,
      fields: { u: { order: 2, components: 2, test: "v" }, p: { order: 1, test: "q" } },
      residual: "(inner(grad(u), grad(v)) - p * div(v) - q * div(u) - y * v[0]) * dx",
      conditions: [{ on: "boundary", u: [0, 0] }],
      constraints: [{ zeroMean: "p" }],
    });
    expectClose(flow.integral("y * u[0]"), weak.integral("y * u[0]"), 1e-10);
  });

  test("gives Couette's torque and Stokes's force on a cylinder", () => {
    const conditions = [turning("inner"), { on: "outer", velocity: [0, 0] }];
    const mesh = ring(2, 0.15);
    const upper = new Region({ sides: mesh.sides("inner").filter((side) => mesh.normal(side)[1] < 0) });
    const flow = stokes({ mesh, conditions });
    // The shear stress is 2 μ Ω b² / (b² - a²), and the arc's chord is 2.
    const ends = [...mesh.nodes(upper)].map((node) => mesh.coordinates[2 * node]);
    expectClose(flow.reaction(upper)[0], (-8 / 3) * (Math.max(...ends) - Math.min(...ends)), 3e-3);
  });

  test.each([
    ["a free outlet", [], 0],
    ["a pressure", [{ on: "xmax", pressure: 5 }], 5],
    ["a pressure with no flow along the outlet", [{ on: "xmax", pressure: 5, velocity: { y: 0 } }], 5],
  ])("lets Poiseuille's flow leave by %s, and gives the true forces", (_, outlet, level) => {
    const flow = stokes({ mesh: channel, conditions: [inlet, walls, ...outlet] });
    expectClose(flow.value("[u[0], u[1], p]", [4, 0.25]), [1.125, 0, level]);
    expectClose(flow.reaction("ymin"), [-24, 96 + 4 * level]);
    expectClose(flow.reaction("xmin"), [48 + level, 0]);
  });

  test("keeps half a channel, a turned one and Couette's flow undisturbed, with a symmetric matrix", () => {
    const half = { mesh: grid([4, 2], [4, 0.5]), solver: { method: "minres", tolerance: 1e-13, maxIterations: 5000 } };
    for (const middle of [{ slip: true }, { velocity: { y: 0 } }]) {
      const flow = stokes({ ...half, conditions: [{ on: "ymax", ...middle }, inlet, { ...walls, on: "ymin" }] });
      expectClose([flow.value("u", [4, 0.5]), flow.reaction("ymax")], [1.5, 0, 0, -96], 1e-8);
      expectClose(flow.reaction("xmin"), [24, -1.5], 1e-8);
    }
    const conditions = [{ on: "xmin", pressure: 48 }, walls];
    const turned = stokes({ mesh: rotate(channel, { angle: 30 }), conditions });
    expectClose(turned.value("u", [4 * cos(PI / 6) - 0.25, 2 + cos(PI / 6) / 2]), [1.5 * cos(PI / 6), 0.75]);
    const sheared = stokes({ mesh: channel, conditions: [walls, { on: "ymax", velocity: [2, 0] }] });
    expectClose([sheared.value("u", [0, 0.25]), sheared.reaction("ymax")], [0.5, 0, 2 * 4, 0]);
  });

  test("lets two layers and a thickening fluid leave undisturbed", () => {
    const mesh = grid([4, 4], [4, 1]).addGroup("upper", (_x, y) => y > 0.5);
    const conditions = [walls, { on: "ymax", velocity: [1, 0] }];
    const layers = stokes({ mesh, materials: [{ viscosity: 1 }, { on: "upper", viscosity: 3 }], conditions });
    expectClose(layers.value("u", [4, 0.5]), [0.75, 0]);
    const viscosity = "1 + 2 * inner(sym(grad(u)), sym(grad(u)))";
    expectClose(stokes({ mesh, materials: [{ viscosity }], conditions }).reaction("ymax"), [8, 0], 1e-8);
  });

  test.each(["hexahedron", "tetrahedron"])("gives the plane flow in a slab of %s cells", (shape) => {
    const flow = stokes({
      mesh: box({ size: [2, 1, 0.5], cells: [2, 2, 1], shape }),
      conditions: [
        { on: ["zmin", "zmax", "xmax"], velocity: { z: 0 } },
        { on: "xmin", pressure: 24 },
        { on: ["ymin", "ymax"], velocity: [0, 0, 0] },
      ],
    });
    expectClose([flow.value("u", [2, 0.25, 0.2]), flow.reaction("ymin")], [1.125, 0, 0, -6, 12, 0]);
  });

  test.each([
    ["a body force", { bodyForce: [12, 0] }, 0],
    ["a drop in pressure", { on: "xmin", pressure: 48 }, 12],
  ])("drives a periodic channel by %s", (_, drive, slope) => {
    const flow = stokes({ mesh: channel, conditions: [walls, drive], constraints: [{ periodic: ["xmin", "xmax"] }] });
    expectClose([flow.value("[u[0], u[1], p]", [0, 0.25]), flow.reaction("ymin")[0]], [1.125, 0, 2 * slope, -24]);
  });
});

describe("the balance of mass", () => {
  const closed = { on: "boundary", velocity: [0, 0] };
  const outlet = (fraction) => ({ on: "xmax", velocity: [`${fraction} * 6 * y * (1 - y)`, 0] });

  test.each([
    ["no outlet", {}, [closed, inlet], /bring in 1.00 more than they let out, and no boundary is open/],
    ["a small outlet", {}, [closed, inlet, outlet(0.95)], /bring in 0.0500 more/],
    ["a large outlet", {}, [closed, inlet, outlet(2)], /let out 1.00 more/],
    ["a pressure at a point", {}, [closed, inlet, { at: [0, 0], pressure: 0 }], /bring in 1.00/],
    ["a zero mean", { constraints: [{ zeroMean: "p" }] }, [closed, inlet], /bring in 1.00/],
    ["a complex velocity", {}, [closed, { on: "xmin", velocity: ["i", 0] }], /bring in 1.00/],
    ["load steps", { analysis: { loadSteps: 2 } }, [closed, { on: "xmin", velocity: ["2 * t", 0] }], /bring in 2.00/],
    ["slip walls", {}, [{ on: ["xmax", "ymin", "ymax"], slip: true }, inlet], /bring in 1.00/],
    ["components", {}, [closed, { on: "xmin", velocity: { x: 0.5 } }], /bring in 0.500/],
    [
      "periodic sides",
      { constraints: [{ periodic: ["xmin", "xmax"] }] },
      [walls, { on: "ymin", velocity: [0, 1] }],
      /4.00/,
    ],
    ["a fast lid", {}, [closed, inlet, { on: "ymax", velocity: [1e4, 0] }], /bring in 1.00/],
    [
      "an inflow that starts late",
      { analysis: { time: { end: 1, step: 0.25 } } },
      [closed, { on: "xmin", velocity: (_x, y, _z, t) => [t > 0.6 && t < 0.8 ? 6 * y * (1 - y) : 0, 0] }],
      /bring in 1.00 more than they let out at t = 0.75/,
    ],
  ])("is refused with %s", (_, more, conditions, message) => {
    expect(() => stokes({ mesh: channel, conditions, ...more })).toThrow(message);
  });

  test("is refused with a small inlet or a curved slip wall, and is warned of when it is nearly met", () => {
    const mesh = grid([16, 16], [4, 4]).addGroup("in", (x, y) => x === 0 && Math.abs(y - 2) < 0.26);
    const conditions = [closed, { on: "in", velocity: ["1 - 16 * (y - 2)^2", 0] }];
    expect(() => stokes({ mesh, conditions })).toThrow(/bring in 0.333/);
    const bent = bentCube("triangle6", 3);
    const egg = new Mesh({
      coordinates: Array.from({ length: bent.nodeCount }, (_, node) => {
        const [x, y] = bent.coordinates.subarray(2 * node);
        return [x, y * (1 + x ** 3 / 3)];
      }),
      cells: { triangle6: Array.from(bent.cells(), (cell) => bent.cellNodes(cell)) },
    });
    const slipping = [
      { on: "boundary", slip: true },
      { on: (x) => x === 0, velocity: ["y * (1 - y)", 0] },
    ];
    expect(() => stokes({ mesh: egg, conditions: slipping })).toThrow(/bring in 0.167/);
    expect(warningsOf({ mesh: channel, conditions: [closed, inlet, outlet(0.99)] })).toMatch(/0.0100 more.*spread/);
  });

  test("holds under a lid, in a turning polygon and where only interpolation upsets it", () => {
    const uneven = triangulate({
      outline: [
        [0, 0],
        [1, 0],
        [1, 1],
        [0, 1],
      ],
      size: (x) => 0.1 + 0.3 * x,
    });
    const lid = [closed, { on: (_x, y) => y === 1, velocity: [1, 0] }];
    const centred = stokes({ mesh: uneven, conditions: lid });
    const asked = stokes({ mesh: uneven, conditions: lid, constraints: [{ zeroMean: "p" }] });
    expectClose(asked.value("p", [0.5, 0.5]), centred.value("p", [0.5, 0.5]));
    const pinned = stokes({ mesh: uneven, conditions: [...lid, { at: [0, 0], pressure: 3 }] });
    expectClose(
      pinned.value("[u[0], p]", [0.5, 0.5]),
      centred.value(`[u[0], p + 3 - ${centred.value("p", [0, 0])}]`, [0.5, 0.5]),
    );
    const polygon = triangulate({
      outline: [
        [0, 0],
        [2, 0],
        [3, 2],
        [0, 1],
      ],
      size: 0.5,
    });
    expectClose(
      stokes({ mesh: polygon, conditions: [{ on: "boundary", velocity: ["-y", "x"] }] }).value("u", [1, 0.5]),
      [-0.5, 1],
    );
    for (const order of [1, 2])
      stokes({
        mesh: rectangle({ size: [4, 1], cells: [8, 4], shape: "triangle" }),
        order,
        conditions: [{ on: "xmin", velocity: [1, 0] }, outlet(1), walls],
      });
    const analysis = { time: { end: 2, step: 0.5, scheme: "crank-nicolson" } };
    const pulse = { on: "xmin", velocity: ["6 * y * (1 - y) * sin(pi * t)", 0] };
    stokes({ mesh: channel, analysis, conditions: [walls, pulse, outlet("sin(pi * (t + 2))")] });
  });

  test("holds in each region by itself, and so does the zero mean", () => {
    const mesh = merge([grid([3, 3]), translate(grid([3, 3]), [2, 1])]);
    const weight = { bodyForce: [0, -2] };
    for (const constraints of [[], [{ zeroMean: "p" }]]) {
      const still = stokes({ mesh, constraints, conditions: [closed, weight] });
      expectClose([still.value("p", [0, 0]), still.value("p", [2, 1])], [1, 1]);
    }
    const oneOpen = stokes({
      mesh,
      conditions: [
        {
          on: new Region({ sides: mesh.sides().filter((side) => side >> 3 < 9 || mesh.normal(side)[1] < 0.5) }),
          velocity: [0, 0],
        },
        weight,
      ],
    });
    expectClose([oneOpen.value("p", [0, 0]), oneOpen.value("p", [2, 1])], [1, 2]);
    const across = { on: (x) => x === 0 || x === 3, velocity: [1, 0] };
    expect(() => stokes({ mesh, conditions: [closed, across] })).toThrow(/velocities around \(0, 0\) bring in 1.00/);
  });

  test("holds between walls given by components, across a tie, and for the inflow that the nodes give", () => {
    const rollers = [
      { on: ["xmin", "xmax"], velocity: { x: 0 } },
      { on: ["ymin", "ymax"], velocity: { y: 0 } },
    ];
    expectClose(stokes({ mesh: channel, conditions: [...rollers, { bodyForce: [0, -2] }] }).value("p", [1, 0]), 1);
    const mesh = merge([grid([2, 2]), translate(grid([2, 2]), [2, 0])]);
    const ends = { ...inlet, on: (x) => x === 0 || x === 3 };
    const constraints = [{ periodic: [(x) => x === 1, (x) => x === 2] }];
    const joined = stokes({
      mesh,
      constraints,
      conditions: [{ on: (_x, y) => y === 0 || y === 1, velocity: 0 }, ends],
    });
    expectClose(joined.value("p", [3, 0.5]), -12);
    // By Simpson's rule, each still corner takes h / 6 from a plug of inflow.
    const plug = stokes({ mesh: channel, conditions: [{ on: "xmin", velocity: [1, 0] }, outlet(11 / 12), walls] });
    expectClose(plug.integral("div(u)"), 0);
  });

  test("is not upset by a pressure at a point", () => {
    const pin = (at, pressure) => ({ at, pressure });
    expect(() => stokes({ mesh: channel, conditions: [inlet, walls, pin([0, 0], 0)] })).toThrow(/makes a source/);
    expect(() => stokes({ mesh: channel, conditions: [closed, pin([0, 0], 1), pin([4, 0], 0)] })).toThrow(/at both/);
    expectClose(stokes({ mesh: channel, conditions: [inlet, walls, pin([4, 0], 0)] }).value("p", [0, 0]), 48);
    const centred = { mesh: channel, constraints: [{ zeroMean: "p" }] };
    for (const conditions of [
      [inlet, walls],
      [closed, pin([0, 0], 1)],
    ])
      expect(() => stokes({ ...centred, conditions })).toThrow(/already settles the level/);
    const constraints = [{ equation: [{ at: [0, 0], field: "p" }] }];
    expect(() => stokes({ mesh: channel, constraints, conditions: [inlet, walls] })).toThrow(/makes a source/);
    const tank = [{ ...closed, on: ["xmin", "xmax", "ymin"] }, { bodyForce: [0, -1] }, pin([0, 1], 0)];
    expectClose(stokes({ mesh: channel, conditions: tank }).value("p", [1, 0]), 1);
  });
});

describe("still water", () => {
  const water = [{ viscosity: 1e-3, density: 1000 }];
  const halfCircle = (sign, name) => ({
    arc: [
      [sign, 0],
      [0, sign],
      [-sign, 0],
    ],
    name,
  });
  const bowl = (options) =>
    triangulate({
      outline: [
        halfCircle(-1, "bowl"),
        {
          line: [
            [1, 0],
            [-1, 0],
          ],
          name: "lid",
        },
      ],
      size: 0.3,
      order: 2,
      ...options,
    });
  const weight = { bodyForce: [0, -9810] };
  const noSlip = { on: "boundary", velocity: 0 };

  test.each([
    [1, "triangle"],
    [2, "triangle"],
    [3, "triangle"],
    [2, "quadrilateral"],
  ])("stays still in a bowl, at order %i on a %s", (order, shape) => {
    const mesh = bowl({ shape });
    for (const wall of [{ velocity: [0, 0] }, { slip: true }]) {
      const open = stokes({ mesh, order, materials: water, conditions: [{ on: "bowl", ...wall }, weight] });
      expect(speedOf(open)).toBeLessThan(1e-7);
      expectClose(open.value("p", [0.6, -0.79]), 9810 * 0.79);
      expectClose(open.reaction("bowl"), [0, 9810 * mesh.measure()]);
      const { mesh: nodes, pointData } = open.nodalResults();
      expectClose(
        pointData.p.values,
        nodes.coordinates.filter((_, at) => at % 2).map((y) => -9810 * y),
      );
    }
    const shut = navierStokes({ mesh, order, materials: water, conditions: [noSlip, weight] });
    expect(speedOf(shut)).toBeLessThan(1e-7);
    expectClose(shut.value("p", [0.6, -0.79]), 9810 * (0.79 + shut.integral("y") / mesh.measure()));
  });

  const TYPES = `triangle6 quadrilateral4 quadrilateral8 quadrilateral9 tetrahedron10 hexahedron8 hexahedron20 wedge6 wedge15 pyramid5 pyramid13`;
  test.each(TYPES.split(" "))("stays still on bent %s cells", (type) => {
    const mesh = bentCube(type, 2, 0.1);
    const bodyForce = [3000, -9810, 1000].slice(0, mesh.dimension);
    const still = stokes({ mesh, materials: water, conditions: [noSlip, { bodyForce }] });
    expect(speedOf(still)).toBeLessThan(1e-7);
  });

  test("stays still in layers, under a curved open side, in a turned tank that slips, and as its weight grows", () => {
    const mesh = triangulate({
      size: 0.4,
      order: 2,
      regions: [
        {
          name: "oil",
          outline: [halfCircle(1, "dome")],
        },
        {
          name: "water",
          outline: [halfCircle(-1, "bowl")],
        },
      ],
    });
    const layers = [
      { on: "oil", bodyForce: [0, -8000] },
      { ...weight, on: "water" },
    ];
    const conditions = [
      { on: "bowl", slip: true },
      { on: "dome", pressure: "1e5 - 8000 * y" },
      { at: [0, -1], velocity: 0 },
    ];
    const layered = stokes({ mesh, materials: water, conditions: [...conditions, ...layers] });
    expect(speedOf(layered)).toBeLessThan(1e-6);
    expectClose(layered.value("p", [0.1, -0.95]), 1e5 + 9810 * 0.95);
    const tank = extrude(bowl({ size: 0.7 }), { by: 1, layers: 1 });
    const tilted = [{ on: "boundary", slip: true }, { bodyForce: [2000, -9810, 3000] }];
    expect(speedOf(stokes({ mesh: tank, materials: water, conditions: tilted }))).toBeLessThan(1e-7);
    const growing = [noSlip, { bodyForce: [0, "-9810 * t"] }, { at: [1, 0], pressure: 0 }];
    const late = stokes({
      mesh: bowl(),
      materials: water,
      conditions: growing,
      analysis: { time: { end: 2, step: 1 } },
    });
    expectClose(late.value("[p, 1e3 * u[0]]", [0.6, -0.79]), [2 * 9810 * 0.79, 0]);
  });

  test("stays still between periodic sides whose nodes do not match", () => {
    const mesh = triangulate({
      outline: [
        [0, 0],
        [1, 0],
        [1, 1],
        [0, 1],
      ],
      size: (x) => 0.15 + 0.2 * x,
    });
    const constraints = [{ periodic: [(x) => x === 0, (x) => x === 1] }];
    const conditions = [{ on: [(_x, y) => y === 0, (_x, y) => y === 1], velocity: 0 }, weight];
    const still = stokes({ mesh, materials: water, constraints, conditions });
    expect(speedOf(still)).toBeLessThan(1e-7);
    expectClose(still.value("p", [0.5, 0]), 9810 / 2);
  });

  test("has modes in a bowl that slips, which a drag shifts and its weight does not", () => {
    const run = (...loads) =>
      stokes({ mesh: bowl(), conditions: [{ on: "boundary", slip: true }, ...loads], analysis: { modes: 1 } })
        .eigenvalues[0];
    expectClose(run({ bodyForce: "[0, -9810] - 2 * u" }), run() + 2, 1e-8);
  });

  test("is warned of when its layers are not those of the mesh", () => {
    for (const density of ["1000 - 20 * y", "if(y < -0.45, 1000, 800)"]) {
      const conditions = [noSlip, { bodyForce: [0, `-9.81 * (${density})`] }];
      for (const order of [1, 2])
        expect(warningsOf({ mesh: bowl(), order, materials: water, conditions })).toMatch(
          /body force that the pressure/,
        );
    }
  });
});

describe("a flow with inertia", () => {
  const cavity = (speed = [1, 0]) => [
    { on: "ymax", velocity: speed },
    { on: ["xmin", "xmax", "ymin"], velocity: [0, 0] },
  ];

  test("does not depend on the frame or on the units", () => {
    const mesh = grid([6, 4], [2, 1]);
    const run = (own, velocity, viscosity, density) =>
      navierStokes({
        mesh: own,
        materials: [{ viscosity, density }],
        conditions: [
          { on: "ymax", slip: true },
          { on: "xmin", velocity },
          { on: "ymin", velocity: [0, 0] },
        ],
      });
    const plain = run(mesh, [1, 0], 0.05, 1);
    const moved = run(translate(rotate(scale(mesh, 1e3), { angle: 90 }), [5e4, 0]), [0, 1e3], 0.05e-6, 1e-12);
    const [u, v, p] = plain.value("[u[0], u[1], p]", [1.9, 0.3]);
    expectClose(moved.value("[u[0] / 1e3, u[1] / 1e3, p * 1e6]", [5e4 - 300, 1900]), [-v, u, p], 1e-8);
    const [fx, fy] = plain.reaction("ymin");
    expectClose(moved.reaction("ymin"), [-fy / 1e3, fx / 1e3], 1e-8);
  });

  test("meets Kovasznay's solution, and its forces balance the flux of momentum", () => {
    const lambda = 10 - sqrt(100 + 4 * PI ** 2);
    const velocity = `[1 - exp(${lambda} * x) * cos(2 * pi * y), ${lambda / (2 * PI)} * exp(${lambda} * x) * sin(2 * pi * y)]`;
    const conditions = [{ on: "boundary", velocity }];
    const flow = navierStokes({
      mesh: grid([6, 6]),
      order: 3,
      materials: [{ viscosity: 0.1, density: 2 }],
      conditions,
    });
    expectClose(flow.value("u", [0.4, 0.3]), flow.value(velocity, [0.4, 0.3]), 1e-3);
    expectClose(flow.value("p", [1, 0.5]) - flow.value("p", [0, 0.5]), 1 - exp(2 * lambda), 1e-2);
    expectClose(flow.reaction("boundary"), flow.integral("2 * u * dot(u, normal)", "boundary"), 1e-3);
    expectClose(flow.value("vorticity", [0.4, 0.3]), flow.value(`curl(${velocity})`, [0.4, 0.3]), 1e-2);
  });

  test.each(["bdf2", "backward-euler", "crank-nicolson"])("starts at once from rest, by %s", (scheme) => {
    const flow = navierStokes({
      mesh: grid([5, 5]),
      materials: [{ viscosity: 0.1, density: 3 }],
      conditions: [
        { on: ["ymin", "ymax"], slip: true },
        { on: "xmin", velocity: ["1 + t", 0] },
      ],
      analysis: { time: { end: 0.5, step: 0.1, scheme } },
    });
    expectClose([flow.value("[u[0], u[1], p]", [0.5, 0.5]), flow.reaction("xmin")], [1.5, 0, 1.5, 3, 0], 1e-3);
  });

  test.each(["forward-euler", "rk4", "newmark", "central-difference"])("refuses the scheme %s by name", (scheme) => {
    const analysis = { time: { end: 1, step: 0.1, scheme } };
    expect(() => stokes({ mesh: channel, conditions: cavity(), analysis })).toThrow(scheme);
  });

  test("decays between slip walls at the rate of Stokes's first mode", () => {
    const box = {
      mesh: grid([6, 6]),
      materials: [{ viscosity: 3, density: 2 }],
      conditions: [{ on: "boundary", slip: true }],
    };
    expectClose(stokes({ ...box, analysis: { modes: 1 } }).eigenvalues, [3 * PI ** 2], 2e-3);
  });

  test("is warned of when it oscillates from cell to cell, but not for a high Reynolds number alone", () => {
    const fast = [{ viscosity: 1e-3, density: 1 }];
    navierStokes({ mesh: channel, materials: fast, conditions: [inlet, walls], initial: { u: inlet.velocity } });
    const plug = [
      { on: ["ymin", "ymax"], slip: true },
      { on: "xmin", velocity: [1, 0] },
    ];
    const initial = { u: ["1 + 1e-3 * sin(9 * x)", 0] };
    navierStokes({
      mesh: channel,
      materials: fast,
      conditions: plug,
      initial,
      analysis: { time: { end: 0.1, step: 0.1 } },
    });
    for (const order of [1, 2]) {
      const mesh = rectangle({ size: [1, 1], cells: [6, 6], shape: "triangle" });
      stokes({ mesh, order, conditions: [...cavity(), { bodyForce: [0, "-10 + 1e-3 * y"] }] });
      navierStokes({ mesh, order, materials: [{ viscosity: 0.1, density: 1 }], conditions: cavity() });
      const { warnings } = quiet(solveNavierStokes)({
        mesh,
        order,
        materials: [{ viscosity: 2e-3, density: 1 }],
        conditions: cavity(),
      });
      expect(warnings.join()).toMatch(/cell Reynolds number/);
    }
  });
});

test("conditions that do not do what they seem to are warned of", () => {
  const mesh = grid([4, 4]);
  const closed = { on: "boundary", velocity: [0, 0] };
  expect(warningsOf({ mesh, conditions: [closed, { on: "xmax", pressure: 1 }] })).toMatch(/pressure moves nothing/);
  expect(warningsOf({ mesh, conditions: [inlet, { on: "ymin", slip: false }] })).toMatch(/leaves these sides open/);
  const baffle = { on: new Region({ sides: [1, 5].map((cell) => 8 * cell + 1) }), velocity: [0, 0] };
  expect(warningsOf({ mesh, conditions: [inlet, walls, baffle] })).toMatch(/fluid on both sides/);
  const solid = { on: new Region({ cells: [1, 2] }), velocity: [0, 0] };
  expect(() => warningsOf({ mesh, conditions: [inlet, walls, solid] })).toThrow(/prescribed all around \(0.5, 0\)/);
  const disc = triangulate({ outline: circle(1), size: (x) => 0.3 + 0.1 * x, order: 2 });
  const stirred = [{ on: "boundary", slip: true }, { bodyForce: ["-y", "x"] }];
  expect(warningsOf({ mesh: disc, conditions: stirred })).toMatch(/rigid body/);
  stokes({ mesh: scale(disc, [1.5, 1]), conditions: stirred });
});

test("the derivative of a flow by its viscosity and its weight is that of its answers", () => {
  const mesh = triangulate({ outline: circle(1, "wall"), size: 0.5, order: 2 });
  const run = (parameters) =>
    stokes({
      mesh,
      parameters,
      materials: [{ viscosity: "mu * (2 + x)" }],
      conditions: [{ on: "wall", velocity: 0 }, { bodyForce: ["g * y", "-g"] }],
      report: { speed: { value: "u[0]", at: [0, 0.5] } },
    });
  const flow = run({ mu: 2, g: 3 });
  const { mu, g } = flow.gradient("speed", ["mu", "g"]);
  expectClose([mu, g], [-flow.report.speed / 2, flow.report.speed / 3], 1e-8);
});

test("the level of the pressure does not loosen the tolerance in time", () => {
  // The first mode of a shear flow between walls decays as exp(-π² t).
  const { history } = sound(solveStokes)({
    mesh: grid([1, 8]),
    conditions: [walls, { on: ["xmin", "xmax"], pressure: 1e5 }],
    initial: { u: ["sin(pi * y)", 0], p: 1e5 },
    analysis: { time: { end: 0.2, step: 0.2, tolerance: 1e-4 } },
    report: { middle: { value: "u[0]", at: [0.5, 0.5] } },
  });
  expectClose(history.at(-1).middle, exp(-0.2 * PI ** 2), 5e-3);
});

test("a fluid at rest under gravity takes long steps, whatever the tolerance", () => {
  const { history } = sound(solveNavierStokes)({
    mesh: grid([3, 3]),
    materials: [{ viscosity: 1e-3, density: 1000 }],
    conditions: [{ on: "boundary", velocity: [0, 0] }, { bodyForce: [0, -9810] }],
    analysis: { time: { end: 1, step: 0.25, tolerance: 1e-6 } },
  });
  expect(history.length).toBeLessThan(20);
});

test("a gradient knows that the pressure is given at a point", () => {
  // Poiseuille's flow has p = -12 μ x, whose integral over the channel is -96 μ.
  const solution = sound(solveStokes)({
    mesh: channel,
    parameters: { mu: 2 },
    materials: [{ viscosity: "mu" }],
    conditions: [walls, { ...inlet, on: ["xmin", "xmax"] }, { at: [0, 0], pressure: 0 }],
  });
  expectClose(solution.gradient({ integral: "p" }, ["mu"]).mu, -96, 1e-8);
});

describe("a slab between slip walls, turned in space", () => {
  const turned = (mesh) => rotate(mesh, { angle: 40, axis: [1, 2, 3] });
  const slip = { on: ["ymin", "ymax", "zmin", "zmax"], slip: true };

  const along = Array.from(turned(box({ size: [1, 1, 1], cells: [1, 1, 1] })).coordinates.subarray(3, 6));

  test("has open ends, although one cell thick", () => {
    const solution = sound(solveStokes)({
      mesh: turned(box({ size: [1, 1, 0.2], cells: [2, 2, 1], shape: "tetrahedron" })),
      order: 1,
      conditions: [slip, { on: "xmin", velocity: along }, { on: "xmax", pressure: 3 }],
    });
    expectClose([solution.integral("p") / 0.2, solution.integral("dot(u, normal)", "xmax") / 0.2], [3, 1], 1e-8);
  });

  test("has the same modes at a low viscosity", () => {
    const slab = box({ size: [40, 40, 20], cells: [2, 2, 1], shape: "hexahedron" });
    const modesOf = (mesh, viscosity) =>
      sound(solveStokes)({
        mesh,
        materials: [{ viscosity, density: 1 }],
        conditions: [
          { ...slip, on: ["ymax", "zmin", "zmax"] },
          { on: ["xmin", "ymin"], velocity: [0, 0, 0] },
        ],
        analysis: { modes: 1 },
      }).eigenvalues[0] / viscosity;
    expectClose(modesOf(turned(slab), 1e-6), modesOf(slab, 1), 1e-7);
  });
});
