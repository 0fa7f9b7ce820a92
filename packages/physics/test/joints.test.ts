// Ties and joints of shells and beams, against states of uniform stress, beam theory and a fine solid.
import { Mesh, Region } from "@ritzfem/mesh";
import { box } from "@ritzfem/meshing";
import { describe, expect, test } from "vitest";
import { solveElasticity, solveHeat, solveStructure } from "../src/index.ts";
import { between, partsMesh } from "./tied-parts.ts";

const onWarning = (warning) => expect.fail(warning);
const solve = (problem) => solveStructure({ order: problem.mesh.order, onWarning, ...problem });
const near = (values, digits = 9) => values.map((value) => expect.closeTo(value, digits));
const plain = { young: 1e6, poisson: 0 };
const clamp = (on) => ({ on, displacement: [0, 0, 0], rotation: [0, 0, 0] });
const held = (on) => ({ on, displacement: [0, 0, 0] });
const sheet = (type, cells, low, high, distortion = 0) => ({ type, cells, map: between(low, high), distortion });

describe("shells", () => {
  test.each(["quadrilateral4", "triangle3", "triangle6"])(
    "edge to edge, %s passes uniform forces and moments",
    (type) => {
      const mesh = partsMesh({
        a: sheet(type, [2, 2], [0, 0, 0], [1, 1, 0]),
        b: sheet(type, [2, 3], [1, 0, 0], [2, 1, 0]),
      });
      const { report } = solve({
        mesh,
        materials: [{ young: 1e9, poisson: 0.3, thickness: 0.01 }],
        conditions: [
          { on: "a.x0", displacement: { x: 0 }, rotation: { y: 0 } },
          { at: [0, 0, 0], displacement: [0, 0, 0], rotation: { x: 0 } },
          { on: "b.x1", lineLoad: [3, 0, 0], lineMoment: [0, 1, 0] },
        ],
        interactions: [{ tie: ["a.x1", "b.x0"] }],
        report: { tip: { value: "u", at: [2, 1, 0] }, moment: { tieMoment: ["a.x1", "b.x0"], about: [1, 0.5, 0] } },
      });
      const curvature = 12 / 1e3;
      expect(report.tip).toEqual(near([6e-7, -0.9e-7, (-curvature * (4 - 0.3)) / 2], 9));
      expect(report.moment).toEqual(near([0, 1, 0], 7));
    },
  );

  test.each([
    ["quadrilateral4", 1e-3],
    ["quadrilateral9", 1e-3],
  ])("two sheets of %s, each %d thick, bend as one", (type, thickness) => {
    const mesh = partsMesh({
      a: sheet(type, [5, 2], [0, 0, 0], [2, 1, 0]),
      b: sheet(type, [7, 3], [0, 0, thickness], [2, 1, thickness]),
    });
    const { report } = solve({
      mesh,
      materials: [{ young: 1e3 / thickness ** 3, poisson: 0, thickness }],
      conditions: [clamp(["a.x0", "b.x0"]), { on: "a.x1", lineMoment: [0, 1, 0] }],
      interactions: [{ tie: ["a", "b"] }],
      report: { tip: { value: "u[2]", at: [2, 0.5, 0] } },
    });
    expect((report.tip / ((-2 * 12) / 8e3) - 1) ** 2).toBeLessThan(0.02 ** 2);
  });

  test("a web stands on a flange, and makes a T", () => {
    const mesh = partsMesh({
      a: sheet("quadrilateral9", [7, 3], [0, -0.5, 0], [20, 0.5, 0]),
      b: { type: "quadrilateral9", cells: [10, 1], map: ([x, y]) => [20 * x, 0, 0.05 + y] },
    });
    const { report } = solve({
      mesh,
      materials: [{ ...plain, thickness: 0.1 }],
      conditions: [clamp(["a.x0", "b.x0"]), { on: "b.x1", totalForce: [0, 0, 0.01] }],
      interactions: [{ tie: ["a", "b"] }],
      report: { tip: { value: "u[2]", at: [20, 0, 0] } },
    });
    const inertia = 0.1 / 12 + 0.001 / 12 + 0.2 * 0.275 ** 2;
    const bending = (0.01 * 20 ** 3) / 3e6 / inertia;
    expect(report.tip / (bending + (0.01 * 20) / (0.5e6 * 0.1 * (5 / 6)))).toBeCloseTo(1, 2);
  });
});

describe("a shell and a solid", () => {
  const bar = (type, shell, across = [2, 3]) => ({
    a: { type, cells: [3, across[0], 2], map: between([0, 0, -0.1], [1, 1, 0.1]) },
    b: sheet(shell, [3, across[1]], [1, 0, 0], [2, 1, 0]),
  });
  const materials = (poisson) => [
    { on: "a", young: 1e6, poisson },
    { on: "b", young: 1e6, poisson, thickness: 0.2 },
  ];

  test.each([
    ["hexahedron27", "quadrilateral9"],
    ["tetrahedron10", "triangle6"],
  ])("a face of %s takes the force and the moment of %s with no false stress", (type, shell) => {
    const { report } = solve({
      mesh: partsMesh(bar(type, shell)),
      materials: materials(0.3),
      conditions: [
        { on: "a.x0", displacement: { x: 0 } },
        { at: [0, 0, 0], displacement: [0, 0, 0] },
        { at: [0, 1, 0], displacement: { z: 0 } },
        { on: "b.x1", lineLoad: [2, 0, 0], lineMoment: [0, 1, 0] },
      ],
      interactions: [{ tie: ["b.x0", "a.x1"] }],
      report: {
        error: { max: "norm(stress - (10 + 1500 * z) * [[1, 0, 0], [0, 0, 0], [0, 0, 0]])", on: "a" },
        turn: { value: "rotation[1]", at: [2, 0.5, 0] },
      },
    });
    expect(report.error).toBeLessThan(1e-7);
    expect(report.turn).toBeCloseTo(3e-3, 11);
  });

  test("a plate that is half a shell agrees with a fine solid, tied or by shared nodes", () => {
    const conditions = [held("a.x0"), { on: "b.x1", lineLoad: [0, 0, "y"] }];
    const report = { tip: { value: "u[2]", at: [2, 1, 0] } };
    const fine = solveElasticity({
      mesh: partsMesh({ a: { type: "hexahedron20", cells: [12, 6, 2], map: between([0, 0, -0.1], [2, 1, 0.1]) } }),
      materials: [{ young: 1e6, poisson: 0.3 }],
      conditions: [held("a.x0"), { on: "a.x1", traction: [0, 0, "5 * y"] }],
      report,
    }).report.tip;
    const parts = (across) => ({
      ...bar("hexahedron20", "quadrilateral8", across),
      a: { ...bar("hexahedron20").a, cells: [6, 4, 2] },
    });
    const common = { materials: materials(0.3), conditions, report };
    const tied = solve({ mesh: partsMesh(parts([4, 5])), interactions: [{ tie: ["a", "b"] }], ...common });
    const shared = solve({ mesh: partsMesh(parts([4, 4]), { shared: true }), ...common });
    for (const { report } of [tied, shared]) expect(Math.abs(report.tip / fine - 1)).toBeLessThan(0.02);
  });

  test("a skin that is tied on a face acts at its own height", () => {
    const mesh = partsMesh({
      a: { type: "hexahedron27", cells: [5, 1, 1], map: between([0, 0, -0.2], [4, 0.2, 0]) },
      b: sheet("quadrilateral9", [7, 2], [0, 0, 0.05], [4, 0.2, 0.05]),
    });
    const { report } = solve({
      mesh,
      materials: [
        { on: "a", ...plain },
        { on: "b", ...plain, thickness: 0.1 },
      ],
      conditions: [held("a.x0"), clamp("b.x0"), { on: "a.x1", totalForce: [0, 0, 0.01] }],
      interactions: [{ tie: ["a.z1", "b"] }],
      report: { tip: { value: "u[2]", at: [4, 0.1, -0.1] } },
    });
    expect(report.tip / ((0.01 * 64) / 3e6 / ((0.2 * 0.027) / 12) + 0.04 / (0.5e6 * 0.05))).toBeCloseTo(1, 2);
  });

  test("a gradient by the thickness that sets the joint is refused", () => {
    const problem = {
      mesh: partsMesh(bar("hexahedron8", "quadrilateral4")),
      parameters: { h: 0.2 },
      materials: [materials(0)[0], { ...materials(0)[1], thickness: "h" }],
      conditions: [held("a.x0")],
      interactions: [{ tie: ["b.x0", "a.x1"] }],
      report: { tip: { value: "u[2]", at: [2, 0, 0] }, slope: { derivative: "tip", by: "h" } },
    };
    expect(() => solve(problem)).toThrow(/gradient by "h" is not available, as the width of the joint/);
  });

  test("an offset shell stands where its material is", () => {
    const { a } = bar("hexahedron8", "quadrilateral4");
    const { report } = solve({
      mesh: partsMesh({ a, b: sheet("quadrilateral4", [2, 3], [1, 0, -0.1], [2, 1, -0.1]) }),
      materials: [materials(0)[0], { ...materials(0)[1], offset: 0.1 }],
      conditions: [held("a.x0"), { on: "b.x1", lineLoad: [2, 0, 0], lineMoment: [0, 0.2, 0] }],
      interactions: [{ tie: ["b.x0", "a.x1"] }],
      report: { error: { max: "abs(stress[0, 0] - 10)", on: "a" } },
    });
    expect(report.error).toBeLessThan(1e-8);
  });
});

describe("a beam and a solid", () => {
  const parts = {
    a: { type: "hexahedron27", cells: [2, 2, 2], map: between([0, -0.1, -0.15], [1, 0.1, 0.15]) },
    b: sheet("line3", [2], [1, 0, 0], [2, 0, 0]),
  };
  const materials = (poisson) => [
    { on: "a", young: 1e6, poisson },
    { on: "b", young: 1e6, poisson, section: { rectangle: [0.2, 0.3] } },
  ];

  test("a beam bends a face with no false stress", () => {
    const { report } = solve({
      mesh: partsMesh(parts),
      materials: materials(0.3),
      conditions: [
        { on: "a.x0", displacement: { x: 0 } },
        { at: [0, 0, 0], displacement: [0, 0, 0] },
        { at: [0, 0, 0.15], displacement: { y: 0 } },
        { on: "b.x1", force: [0.6, 0, 0], moment: [0, 0.45, 0] },
      ],
      interactions: [{ tie: ["a.x1", "b"] }],
      report: {
        error: { max: "norm(stress - (10 + 1000 * z) * [[1, 0, 0], [0, 0, 0], [0, 0, 0]])", on: "a" },
        moment: { tieMoment: ["a.x1", "b"] },
      },
    });
    expect(report.error).toBeLessThan(1e-7);
    expect(report.moment).toEqual(near([0, 0.45, 0]));
  });

  test("a shared node passes moments", () => {
    const { report } = solve({
      mesh: partsMesh(parts, { shared: true }),
      materials: materials(0),
      conditions: [held("a.x0"), { on: "b.x1", moment: [0, 0.45, 0.2] }],
      report: { turn: { value: "rotation", at: [2, 0, 0] } },
    });
    expect(report.turn).toEqual(near([0, 2e-3, 2e-3]));
  });

  test("a rib that is tied along a face acts at its own height", () => {
    const mesh = partsMesh({
      a: { type: "hexahedron27", cells: [5, 1, 1], map: between([0, -0.1, -0.2], [4, 0.1, 0]) },
      b: sheet("line3", [7], [0, 0, 0.05], [4, 0, 0.05]),
    });
    const { report } = solve({
      mesh,
      materials: [
        { on: "a", ...plain },
        { on: "b", ...plain, section: { rectangle: [0.2, 0.1] } },
      ],
      conditions: [
        held("a.x0"),
        { on: "b.x0", displacement: [0, 0, 0], rotation: { y: 0 } },
        { on: "a.x1", totalForce: [0, 0, 0.01] },
      ],
      interactions: [{ tie: ["a.z1", "b"] }],
      report: { tip: { value: "u[2]", at: [4, 0, -0.1] } },
    });
    expect(Math.abs(report.tip / ((0.01 * 64) / 3e6 / ((0.2 * 0.027) / 12)) - 1)).toBeLessThan(0.02);
  });
});

test("a post that stands on the skin of a solid passes its torque to the solid", () => {
  const block = box({ size: [2, 2, 1], cells: [2, 2, 1] });
  const foot = block.nodes((x, y, z) => x === 1 && y === 1 && z === 1)[0];
  const mesh = new Mesh({
    coordinates: [...block.coordinates, 1, 1, 3],
    coordinateDimension: 3,
    cells: { hexahedron8: block.blocks[0].nodes, line2: [foot, block.nodeCount] },
    groups: { post: new Region({ cells: [block.cellCount] }) },
  });
  mesh.addGroup("top", new Region({ sides: mesh.sides((_x, _y, z) => z === 1) }));
  const solution = solve({
    mesh,
    materials: [
      plain,
      { on: "top", ...plain, thickness: 0.001 },
      { on: "post", ...plain, section: { circle: { radius: 0.05 } } },
    ],
    conditions: [held((_x, _y, z) => z === 0), { at: [1, 1, 3], moment: [0, 0, 0.01] }],
  });
  const twist = (0.01 * 2) / (5e5 * (Math.PI / 2) * 0.05 ** 4);
  expect(solution.value("rotation[2]", [1, 1, 3]) / twist).toBeCloseTo(1, 4);
});

describe("parts that are named for their ends", () => {
  const pulled = (mesh, materials, tie) =>
    solve({
      mesh,
      materials,
      conditions: [clamp("a.x0"), { on: "b.x1", force: [10, 0, 1e-4] }],
      interactions: [{ tie }],
      report: { tip: { mean: "u", on: "b.x1" } },
    }).report.tip;
  const beam = sheet("line2", [10], [1, 0, 0], [2, 0, 0]);

  test("a beam carries on from the edge of a pipe or a strip", () => {
    const round = ([x, y]) => [x, 0.2 * Math.cos(2 * Math.PI * y), 0.2 * Math.sin(2 * Math.PI * y)];
    const pipe = { type: "quadrilateral4", cells: [6, 8], map: round };
    const strip = sheet("quadrilateral4", [10, 2], [0, -0.1, 0], [1, 0.1, 0]);
    for (const [a, width] of [
      [pipe, 3.2 * Math.sin(Math.PI / 8)],
      [strip, 0.2],
    ]) {
      const mesh = partsMesh({ a, b: beam }, { shared: a === pipe });
      const materials = [
        { on: "a", ...plain, thickness: 0.02 },
        { on: "b", ...plain, section: { rectangle: [0.4, 0.4] } },
      ];
      const byEdge = pulled(mesh, materials, ["a.x1", "b.x0"]);
      expect(byEdge[0] / (1e-5 / (0.02 * width) + 1e-5 / 0.16)).toBeCloseTo(1, 3);
      for (const end of ["b.x0", "b"]) expect(pulled(mesh, materials, ["a", end])).toEqual(near(byEdge));
    }
  });

  test("a stub that is shorter than its section keeps its far end free", () => {
    const mesh = partsMesh({
      a: sheet("line2", [2], [0, 0, 0], [1, 0, 0]),
      b: sheet("line2", [4], [1, 0, 0], [1.1, 0, 0]),
    });
    const [stretch] = pulled(mesh, [{ ...plain, section: { rectangle: [0.2, 0.2] } }], ["a", "b"]);
    expect(stretch).toBeCloseTo(2.75e-4, 12);
  });

  test("two beams in a line are joined at their ends alone", () => {
    const mesh = partsMesh({ a: sheet("line2", [7], [0, 0, 0], [1, 0, 0]), b: beam });
    const materials = [{ ...plain, section: { rectangle: [0.2, 0.2] } }];
    const tip = pulled(mesh, materials, ["a", "b"]);
    expect(tip[0]).toBeCloseTo(5e-4, 12);
    expect(tip).toEqual(near(pulled(mesh, materials, ["a.x1", "b.x0"])));
  });
});

describe("a wire that ends on a side", () => {
  const solid = { type: "hexahedron27", cells: [2, 4, 4] };

  test.each([
    ["a face", solid, [1, 0.5, 0.5], {}, 1],
    ["an edge", { type: "quadrilateral9", cells: [2, 4] }, [1, 0.5], { thickness: 3 }, 3],
  ])("heat spreads over %s of its own size", (_, a, start, model, area) => {
    const { report } = solveHeat({
      ...model,
      mesh: partsMesh({ a, b: sheet("line3", [2], start, start.with(0, 2)) }),
      materials: [{ conductivity: 1 }, { on: "b", conductivity: 1, area }],
      conditions: [
        { on: "a.x0", temperature: 0 },
        { on: "b.x1", temperature: 100 },
      ],
      interactions: [{ tie: ["a.x1", "b"] }],
      report: { flow: { tieFlow: ["a.x1", "b"] } },
      onWarning,
    });
    expect(report.flow).toBeCloseTo(50 * area, 8);
  });

  test("a thin one has the temperature of its place", () => {
    const { report } = solveHeat({
      mesh: partsMesh({ a: solid, b: sheet("line3", [1], [1, 0.3, 0.9], [2, 0.3, 0.9]) }),
      materials: [{ conductivity: 1 }, { on: "b", conductivity: 1, area: 0.1 }],
      conditions: [{ on: "a", temperature: "y + 10 * z" }],
      interactions: [{ tie: ["a.x1", "b.x0"] }],
      report: { end: { mean: "T", on: "b.x1" } },
      onWarning,
    });
    expect(report.end).toBeCloseTo(9.3, 9);
  });
});

test("a free model with joints of every kind, across gaps, has exactly six rigid modes", () => {
  const turned = (map) => (point) => {
    const [x, y, z] = map(point);
    return [0.8 * x - 0.6 * y, 0.36 * x + 0.48 * y - 0.8 * z, 0.48 * x + 0.64 * y + 0.6 * z];
  };
  const parts = {
    solid: { type: "hexahedron8", cells: [2, 2, 2] },
    wing: sheet("quadrilateral4", [2, 3], [1.01, 0, 0.4], [2, 1, 0.4]),
    flap: sheet("triangle3", [1, 2], [2.01, 0, 0.41], [3, 1, 0.41]),
    skin: sheet("triangle3", [3, 3], [0, 0, 1.05], [1, 1, 1.05]),
    post: sheet("line2", [2], [1.6, 0.3, 0.45], [1.6, 0.3, 1.5]),
    strut: sheet("line2", [2], [-0.01, 0.3, 0.4], [-1, 0.2, 0.3]),
    rib: sheet("line2", [3], [0.1, 0.2, -0.04], [0.9, 0.7, -0.04]),
    arm: sheet("line2", [2], [3.01, 0.5, 0.41], [4, 0.5, 0.41]),
  };
  for (const part of Object.values(parts)) part.map = turned(part.map ?? ((point) => point));
  const material = { ...plain, density: 1 };
  const pairs =
    "solid.x1 wing.x0,wing.x1 flap.x0,solid.z1 skin,post.x0 wing,strut.x0 solid.x0,rib solid.z0,arm.x0 flap.x1";
  const { frequencies } = solve({
    mesh: partsMesh(parts),
    materials: [
      { on: "solid", ...material },
      { on: ["wing", "flap", "skin"], ...material, thickness: 0.1 },
      { on: ["post", "strut", "rib", "arm"], ...material, section: { rectangle: [0.08, 0.08] } },
    ],
    interactions: pairs.split(",").map((pair) => ({ tie: pair.split(" ") })),
    analysis: { modes: 7 },
  });
  expect(frequencies[5]).toBeLessThan(1e-4 * frequencies[6]);
});
