// Solids where options meet, against closed forms; and the warnings of answers that their elements or laws cannot give.

import { Region } from "@ritzfem/mesh";
import { box, rectangle, triangulate } from "@ritzfem/meshing";
import { describe, expect, test } from "vitest";
import { bentCube } from "../../../test/cells.ts";
import { expectClose } from "../../../test/compare.ts";
import { range } from "../../../test/reference-matrix.ts";
import { solveElasticity } from "../src/index.ts";

const { PI, sin, cos, exp, sqrt, log } = Math;
const solve = (problem) => solveElasticity({ onWarning() {}, ...problem });
const cube = box({ size: [1, 1, 1], cells: [1, 1, 1] });
const square = rectangle({ size: [1, 1], cells: [1, 1] });
const STEEL = { young: 210e3, poisson: 0.3, density: 7.85e-9 };
const WOOD = { young: [100, 10, 12], poisson: [0.3, 0.25, 0.4], shear: [5, 7, 4] };

describe("an anisotropic material", () => {
  const sheared = (material, displacement) =>
    solve({ mesh: cube, materials: [material], conditions: [{ displacement }] }).value("stress", [0.5, 0.5, 0.5]);
  test("has its three shear moduli in the order 12, 13, 23", () => {
    const stress = sheared(WOOD, ["1e-3 * y + 2e-3 * z", "3e-3 * z", 0]);
    expectClose(stress, [0, 5e-3, 14e-3, 5e-3, 0, 12e-3, 14e-3, 12e-3, 0]);
  });
  test("has its stiffness in the order 11, 22, 33, 12, 13, 23", () => {
    const stiffness = range(6).map((i) => range(6).map((j) => (i === j ? 100 + 10 * i : i + j + i * j)));
    const strain = [1, 2, 3, 4, 5, 6];
    const [a, b, c, d, e, f] = stiffness.map((row) => row.reduce((sum, entry, k) => sum + entry * strain[k] * 1e-3, 0));
    const displacement = ["x + 4 * y + 5 * z", "2 * y + 6 * z", "3 * z"].map((text) => `1e-3 * (${text})`);
    expectClose(sheared({ stiffness }, displacement), [a, d, e, d, b, f, e, f, c]);
  });
  test.each([0, 1, 2])("contracts by its ratios when pulled along its axis %i", (axis) => {
    const rollers = ["x", "y", "z"].map((name) => ({ on: `${name}min`, displacement: { [name]: 0 } }));
    const conditions = [...rollers, { on: `${"xyz"[axis]}max`, pressure: -0.1 }];
    const compliance = [
      [1 / 100, -0.3 / 100, -0.25 / 100],
      [-0.3 / 100, 1 / 10, -0.4 / 10],
      [-0.25 / 100, -0.4 / 10, 1 / 12],
    ];
    expectClose(solve({ mesh: cube, materials: [WOOD], conditions }).value("10 * u", [1, 1, 1]), compliance[axis]);
  });
  const tilted = (model, axes) =>
    solve({
      mesh: square,
      model,
      materials: [{ ...WOOD, expansion: [1e-3, 0, 0], axes }],
      warming: 4,
      conditions: [
        { on: "xmin", displacement: { x: 0 } },
        { at: [0, 0], displacement: { y: 0 } },
        { on: "xmax", traction: [0.1, 0] },
      ],
    });
  const FIBRES = [
    [1, 0, 1],
    [0, 1, 0],
  ];
  test("in plane stress has no stress across the plane, however its axes are tilted", () => {
    const plate = tilted("plane-stress", FIBRES);
    expectClose(plate.value("u[0]", [1, 0]), (0.1 * (1 / 100 + 1 / 12 + 1 / 7 - (2 * 0.25) / 100)) / 4 + 2e-3);
    const askew = tilted("plane-stress", [
      [1, 2, 1],
      [0, 1, 3],
    ]);
    expectClose(askew.value("stress", [0.5, 0.5]), [0.1, 0, 0, 0, 0, 0, 0, 0, 0]);
    expect(plate.warnings).toEqual([]);
  });
  test("in plane strain is warned of if it would warp", () => {
    expect(tilted("plane-strain", FIBRES).warnings).toEqual([expect.stringMatching(/tilted out of the plane.*warp/)]);
  });
  test("is refused if its axes span no plane", () => {
    expect(() => tilted("plane-stress", [FIBRES[0], FIBRES[0]])).toThrow(/not parallel/);
  });
});

describe("stress is not averaged across materials", () => {
  const plies = (materials) =>
    solve({
      mesh: rectangle({ size: [1, 1], cells: [4, 8] })
        .addGroup("ply", (_, y) => y > 0.5 && y < 0.625)
        .addGroup("all", () => true),
      model: "plane-stress",
      materials,
      conditions: [
        { on: "xmin", displacement: [0, 0] },
        { on: "xmax", displacement: { x: 1e-3 } },
      ],
      parameters: { E: 200e3 },
    });
  const soft = { young: 2e3, poisson: 0 };
  test.each([
    ["as materials", [soft, { on: "ply", young: "E", poisson: 0 }]],
    ["as values by group", [{ young: { all: 2e3, ply: "E" }, poisson: 0 }]],
    ["as a test of position", [{ young: "if((y > 0.5) * (y < 0.625), E, 2e3)", poisson: 0 }]],
  ])("given %s", (_, materials) => {
    const solution = plies(materials);
    const distinct = ({ pointData }) => [...new Set(pointData.vonMises.values.map(Math.round))].sort();
    const [nodal, detailed] = [solution.nodalResults(), solution.detailedResults()];
    expect([nodal.mesh.nodeCount, distinct(nodal)]).toEqual([45, [2, 200]]);
    for (const cell of detailed.mesh.cells()) {
      const nodes = detailed.mesh.cellNodes(cell);
      const expected = nodal.mesh.cells("ply").includes(cell) ? 200 : 2;
      expectClose(
        nodes.map((node) => detailed.pointData.vonMises.values[node]),
        Array(4).fill(expected),
      );
      expectClose(
        nodes.map((node) => 1e3 * detailed.pointData.u.values[2 * node]),
        nodes.map((node) => detailed.mesh.coordinates[2 * node]),
      );
    }
    expectClose(solution.value("vonMises", [0.3, 0.5]), 200);
    expectClose(solution.gradient({ value: "vonMises", at: [0.3, 0.5] }, ["E"]).E, 1e-3);
  });
});

describe("a total force", () => {
  const pulled = (mesh, on, more) =>
    solve({
      mesh,
      materials: [{ young: 100, poisson: 0 }],
      conditions: [
        { on: "ymin", displacement: mesh.dimension === 3 ? [0, 0, 0] : [0, 0] },
        { on, totalForce: mesh.dimension === 3 ? [0, 3, 0] : [0, 3] },
      ],
      ...more,
    });
  test.each([1, 2, 3])("on a face is an even traction, at order %i", (order) => {
    const bar = pulled(box({ size: [2, 1, 3], cells: [2, 1, 1], shape: "tetrahedron" }), "ymax", { order });
    expectClose([bar.reaction("ymin"), bar.value("stress[1, 1]", [0.1, 0.9, 0.2])], [0, -3, 0, 0.5]);
    expect(bar.warnings).toEqual([]);
  });
  test("is the total over the thickness, or the circle", () => {
    const mesh = rectangle({ size: [2, 1], cells: [3, 1] });
    expectClose(pulled(mesh, "ymax", { model: "plane-stress", thickness: 0.5 }).value("stress[1, 1]", [0.1, 0.5]), 3);
    expectClose(pulled(mesh, "ymax", { model: "axisymmetric" }).value("stress[1, 1]", [0.1, 0.5]), 3 / (4 * PI));
  });
  test.each(["hexahedron8", "hexahedron20", "tetrahedron10"])("on edges of %s is even along them", (type) => {
    const mesh = bentCube(type, 2).addGroup("ymin", (_, y) => y === 0 || undefined);
    const edge = new Region({ edges: mesh.edges((x, y) => x === 1 && y === 1) });
    const forces = pulled(mesh, edge, {
      conditions: [
        { on: (_, y) => y === 0, displacement: [0, 0, 0] },
        { on: edge, totalForce: [0, 3, 0] },
      ],
    }).nodalForces();
    const along = (type === "hexahedron8" ? [0, 0.5, 1] : [0, 0.25, 0.5]).map((z) => forces.at([1, 1, z])[1]);
    expectClose(along, type === "hexahedron8" ? [0.75, 1.5, 0.75] : [0.25, 1, 0.5], 1e-9);
  });
  test("is shared equally among nodes, and spread through cells", () => {
    for (const on of [new Region({ nodes: [2, 3] }), new Region({ cells: [0] })])
      expectClose(pulled(square, on, { model: "plane-strain", order: 1 }).reaction("ymin"), [0, -3]);
  });
  test("is what a force on a face is not, as a warning says", () => {
    const solution = solve({
      mesh: box({ size: [100, 10, 10], cells: [4, 2, 2] }),
      order: 2,
      materials: [STEEL],
      conditions: [
        { on: "xmin", displacement: [0, 0, 0] },
        { on: "xmax", force: [0, 0, -100] },
      ],
    });
    expectClose(solution.reaction("xmin"), [0, 0, 2500], 1e-9);
    expect(solution.warnings).toEqual([expect.stringMatching(/each of the 25 nodes.*\[0, 0, -2500\].*"totalForce"/)]);
  });
});

describe("at large strain", () => {
  const strip = (size, cells) => ({
    mesh: rectangle({ origin: [0, -size[1] / 2], size, cells }),
    model: "plane-strain",
    order: 2,
  });
  const rubber = (young) => [{ law: "neo-hookean", young, poisson: 0, density: 1 }];
  test("a centrifugal load acts at the deformed radius", () => {
    const bar = solve({
      ...strip([1, 0.01], [10, 1]),
      materials: rubber(1),
      conditions: [
        { on: "xmin", displacement: { x: 0 } },
        { on: "ymin", displacement: { y: 0 } },
        { centrifugal: { speed: 0.5 } },
      ],
    });
    // From SciPy's solve_bvp, on P' = -rho w² (X + u).
    expectClose(bar.value("u[0]", [1, 0]), 0.098436, 1e-5);
    expectClose(bar.reaction("xmin")[0], -0.0014049, 1e-4);
  });
  test("a body that swells freely has no stress, and one that is held has the stress of its law", () => {
    const materials = [{ law: "neo-hookean", young: 2.5, poisson: 0.25, expansion: 0.1 }];
    const rollers = ["x", "y", "z"].map((name) => ({ on: `${name}min`, displacement: { [name]: 0 } }));
    expectClose(
      solve({ mesh: cube, materials, warming: 2, conditions: rollers }).value("u", [1, 1, 1]),
      [0.2, 0.2, 0.2],
    );
    const held = solve({
      mesh: cube,
      order: 2,
      materials,
      warming: 2,
      conditions: [{ on: "boundary", displacement: [0, 0, 0] }],
    });
    expectClose(held.value("stress[0, 0]", [0.3, 0.3, 0.3]), 1.2 ** 3 * (1.2 ** -2 - 1 - 3 * log(1.2)));
  });
  const column = (traction) =>
    solve({
      ...strip([1, 0.02], [20, 1]),
      materials: rubber(1e6),
      conditions: [
        { on: "xmin", displacement: [0, 0] },
        { on: "xmax", traction },
      ],
    });
  test("a column at twice Euler's load buckles the way that it is nudged", () => {
    // The elastica: the load is (2 K / π)² times Euler's, and the tip is at 2 E / K - 2 and 2 k / K.
    const elliptic = (k, power) =>
      range(400).reduce((sum, at) => sum + (1 - (k * sin(((at + 0.5) * PI) / 800)) ** 2) ** power, 0) * (PI / 800);
    let k = 0.9;
    for (let step = 0; step < 30; step++) k += 0.2 * (sqrt(165 / (1e6 * (0.02 ** 2 / 12))) - elliptic(k, -0.5));
    const [K, E] = [elliptic(k, -0.5), elliptic(k, 0.5)];
    const solution = column([-165, 0.165]);
    expectClose(solution.value("u", [1, 0]), [(2 * E) / K - 2, (2 * k) / K], 0.01);
    expect(solution.warnings).toEqual([]);
  });
  test("a perfect one stays straight, and is warned of only past that load", () => {
    expect(column([-165, 0]).warnings).toEqual([expect.stringMatching(/unstable.*not positive definite.*buckling/)]);
    expect(column([-75, 0]).warnings).toEqual([]);
  });
  const string = (more) =>
    solve({
      ...strip([1, 0.01], [80, 1]),
      materials: rubber(1e6),
      conditions: [
        { on: "xmin", displacement: [0, 0] },
        { on: "xmax", displacement: [0.01, 0] },
      ],
      analysis: { modes: 1 },
      ...more,
    });
  test("modes are about the loaded state", () => {
    // A taut string with clamped ends and a little bending stiffness, where b = sqrt(E I / T) / L.
    const tension = 5e5 * (1.01 - 1 / 1.01);
    const b = sqrt((1e6 * 0.01 ** 2) / 12 / tension);
    const solution = string();
    expectClose(solution.frequencies, [(sqrt(tension / 1.01) / 2) * (1 + 2 * b + (4 + PI ** 2 / 2) * b ** 2)], 3e-3);
    expect(solution.warnings).toEqual([]);
    const conditions = [
      { on: "xmin", displacement: [0, 0] },
      { on: "xmax", displacement: ["0.01 * t", 0] },
    ];
    expectClose(string({ conditions, analysis: { modes: 1, loadSteps: 2 } }).frequencies, solution.frequencies, 1e-6);
    expect(string({ initial: { u: ["0.01 * x", 0] } }).warnings).toEqual([]);
  });
  test("modes that leave out a load, or damping, or that are unstable, say so", () => {
    expect(string({ initial: { u: [0, 0] } }).warnings[0]).toMatch(/not in equilibrium/);
    expect(string({ materials: [{ young: 1e6, poisson: 0, density: 1 }] }).warnings[0]).toMatch(
      /no effect on the modes.*largeDisplacement/,
    );
    expect(string({ damping: { mass: 1 } }).warnings[0]).toMatch(/undamped/);
    const conditions = [
      { on: "xmin", displacement: [0, 0] },
      { on: "xmax", displacement: [-0.001, 0] },
    ];
    expect(string({ conditions }).warnings.join()).toMatch(/first eigenvalue is -.*unstable/);
  });
  test("damping does not slow a body that only spins", () => {
    const spin = 0.3;
    const disc = solve({
      mesh: rectangle({ origin: [-0.5, -0.5], size: [1, 1], cells: [2, 2] }),
      model: "plane-strain",
      materials: rubber(1),
      damping: { stiffness: 1 },
      initialRate: { u: [`-${spin} * y`, `${spin} * x`] },
      analysis: { time: { end: 6, step: 0.05 } },
    });
    expectClose(disc.integral("(x + u[0]) * dt(u)[1] - (y + u[1]) * dt(u)[0]"), spin / 6, 1e-3);
  });
});

test.each([
  ["newmark", "linear"],
  ["central-difference", "linear"],
  ["newmark", "neo-hookean"],
])("stiffness damping makes a bar's vibration decay, by %s with a %s law", (scheme, law) => {
  const bar = solve({
    mesh: rectangle({ size: [1, 0.2], cells: [12, 1] }),
    model: "plane-strain",
    materials: [{ young: 1, poisson: 0, density: 1, law }],
    conditions: [{ on: "xmin", displacement: [0, 0] }],
    damping: { stiffness: 0.1 },
    initialRate: { u: ["1e-4 * sin(pi * x / 2)", 0] },
    analysis: { time: { end: 3, step: 0.01, scheme } },
  });
  const decay = (0.1 * PI ** 2) / 8;
  const omega = sqrt(PI ** 2 / 4 - decay ** 2);
  expectClose(bar.value("1e4 * u[0]", [1, 0]), (exp(-3 * decay) * sin(3 * omega)) / omega, 5e-3);
});

test("a centrifugal load about a line that the model cannot have is refused", () => {
  const spun = (model, centrifugal) => () =>
    solve({
      mesh: square,
      model,
      materials: [STEEL],
      conditions: [{ on: "ymin", displacement: [0, 0] }, { centrifugal: { speed: 1, ...centrifugal } }],
    });
  expect(spun("axisymmetric", { axis: [0, 0, 1] })).toThrow(/axis must be y/);
  expect(spun("axisymmetric", { center: [1, 0, 0] })).toThrow(/on the y axis/);
  expect(spun("plane-stress", { axis: [1, 0, 1] })).toThrow(/z or in the plane/);
});

describe("a warning", () => {
  const cantilever = (load, more, shape = "tetrahedron") =>
    solve({
      mesh: box({ size: [100, 10, 10], cells: [10, 1, 1], shape }),
      materials: [{ ...STEEL, poisson: 0 }],
      conditions: [
        { on: "xmin", displacement: [0, 0, 0] },
        { on: "xmax", traction: load },
      ],
      ...more,
    }).warnings;
  test("tells of first-order cells in bending, unless they were asked for", () => {
    const told = [expect.stringMatching(/too stiff in bending.*"order: 2"/)];
    expect(cantilever([0, 0, -1])).toEqual(told);
    expect(cantilever([0, 0, -1], {}, "hexahedron")).toEqual(told);
    expect(cantilever([0, 0, 0], { analysis: { modes: 1 } })).toEqual(told);
    for (const order of [1, 2]) expect(cantilever([0, 0, -1], { order })).toEqual([]);
    expect(cantilever([100, 0, -1], {}, "hexahedron")).toEqual(told);
    expect(cantilever([1, 0, 0])).toEqual([]);
    const hanging = [{ on: "xmin", displacement: [0, 0, 0] }, { gravity: [1e4, 0, 0] }];
    expect(cantilever(0, { mesh: box({ size: [100, 10, 10], cells: [2, 1, 1] }), conditions: hanging })).toEqual([]);
    expect(cantilever([0, 0, 0], { conditions: [{ on: "xmin", displacement: ["1e-3 * y", "-1e-3 * x", 1] }] })).toEqual(
      [],
    );
  });
  test("does not take the singularity under a point force for bending", () => {
    const conditions = [
      { on: "ymin", displacement: [0, 0] },
      { at: [0.5, 1], force: [0, -1] },
    ];
    const mesh = rectangle({ size: [1, 1], cells: [16, 16] });
    expect(solve({ mesh, model: "plane-stress", materials: [STEEL], conditions }).warnings).toEqual([]);
  });
  test("tells of strains and rotations that are too large for a linear law", () => {
    expect(cantilever([42e3, 0, 0])).toEqual([expect.stringMatching(/strain reaches 20%.*too large for a linear law/)]);
    expect(cantilever([0, 0, 200], { order: 2 })).toEqual([expect.stringMatching(/turns by 0\.5\d* rad/)]);
    expect(cantilever([0, 0, 50], { order: 2 })).toEqual([]);
    expect(cantilever([1, 0, 0], { materials: [{ young: 1, poisson: 0 }] })).toEqual([]);
  });
  const tube = (order, poisson, model = "plane-strain") => {
    const at = (radius, angle) => [radius * cos(angle), radius * sin(angle)];
    const outline = [
      { line: [at(1, 0), at(2, 0)], name: "a" },
      { arc: [at(2, 0), at(2, PI / 2)], center: [0, 0] },
      { line: [at(2, PI / 2), at(1, PI / 2)], name: "b" },
      { arc: [at(1, PI / 2), at(1, 0)], center: [0, 0], name: "bore" },
    ];
    const mesh = triangulate({ outline, size: 0.15, shape: "quadrilateral", order });
    const conditions = [
      { on: "a", displacement: { y: 0 } },
      { on: "b", displacement: { x: 0 } },
      { on: "bore", pressure: 1 },
    ];
    return solve({ mesh, model, materials: [{ young: 1e3, poisson }], conditions }).warnings;
  };
  test("tells of locking where a nearly incompressible material shows it", () => {
    for (const order of [1, 2])
      expect(tube(order, 0.4999)).toEqual([expect.stringMatching(/nearly incompressible.*lock/)]);
    expect([tube(2, 0.47), tube(1, 0.3), tube(1, 0.4999, "plane-stress")].flat()).toEqual([]);
  });
});

test("in plane stress a plate grows thinner by Poisson's ratio, and thicker with heat", () => {
  const materials = [{ ...STEEL, expansion: 1e-5 }];
  const conditions = [{ displacement: ["3e-3 * x", "-1e-3 * y"] }];
  const plate = solve({ mesh: square, model: "plane-stress", materials, warming: 20, conditions });
  expectClose(plate.value("strain[2, 2]", [0.5, 0.5]), 2e-4 - (0.3 / 0.7) * (2e-3 - 4e-4));
});

test("at large strain, simple shear has Green's strain and Cauchy's stress", () => {
  const materials = [{ law: "neo-hookean", young: 2.6, poisson: 0.3 }];
  const block = solve({ mesh: cube, materials, conditions: [{ displacement: ["0.8 * y", 0, 0] }] });
  expectClose(block.value("strain", [0.5, 0.5, 0.5]), [0, 0.4, 0, 0.4, 0.32, 0, 0, 0, 0]);
  expectClose(block.value("stress", [0.5, 0.5, 0.5]), [0.64, 0.8, 0, 0.8, 0, 0, 0, 0, 0]);
});

test.each(["force", "totalForce", "traction"])("a %s is along its axes", (key) => {
  const axes = [
    [3, 4, 0],
    [0, 1, 0],
  ];
  const load = { ...(key === "force" ? { at: [1, 1] } : { on: "xmax" }), axes, [key]: [5, 10] };
  const conditions = [{ on: "xmin", displacement: [0, 0] }, load];
  expectClose(
    solve({ mesh: square, model: "plane-stress", materials: [STEEL], conditions }).reaction("xmin"),
    [5, -10],
  );
});
