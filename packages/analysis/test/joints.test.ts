// A solve warns of cells that touch but are not joined, and of nothing else.

import { seamsOf, touchesOf } from "@ritzfem/mesh/internal";
import fc from "fast-check";
import {
  box,
  extract,
  extrude,
  interval,
  Mesh,
  merge,
  Region,
  rectangle,
  revolve,
  rotate,
  scale,
  solveHeat,
  solveProblem,
  solveWeak,
  translate,
  triangulate,
} from "ritzfem";
import { readMesh } from "ritzfem/node";
import { expect, test } from "vitest";
import { bentCube, CELL_TYPES } from "../../../test/cells.ts";
import { root } from "../../../test/root.ts";
import { Boxes } from "../../mesh/src/touching/boxes.ts";
import { skinOf } from "../../mesh/src/touching/skin.ts";

const kindsOf = (mesh) => seamsOf(mesh, touchesOf(mesh)).map(({ kind }) => kind);
const tilted = (mesh, by = 1) =>
  scale(rotate(mesh, { angle: 37, axis: mesh.dimension === 3 ? [1, 2, 3] : [0, 0, 1] }), by);
const grid = (x, n, shape?) => rectangle({ origin: [x, 0], size: [1, 1], cells: [n, n], shape });
const block = (x, n, shape?) => box({ origin: [x, 0, 0], size: [1, 1, 1], cells: [n, n, n], shape });
const disc = (radius) => ({ circle: [0, 0], radius });

/** The cells of several meshes in one. A node becomes an earlier one at its place only where `joins` holds. */
function together(meshes, joins = (_point) => false) {
  const coordinates = [];
  const cells = {};
  const known = new Map();
  for (const mesh of meshes) {
    const axes = mesh.coordinateDimension;
    const places = Array.from({ length: mesh.nodeCount }, (_, node) => {
      const point = [...mesh.coordinates.subarray(axes * node, axes * node + axes), 0, 0].slice(0, 3);
      if (!(joins(point) && known.has(`${point}`))) known.set(`${point}`, coordinates.push(point) - 1);
      return known.get(`${point}`);
    });
    for (const { type, nodes } of mesh.blocks) cells[type] = [...(cells[type] ?? []), ...nodes.map((n) => places[n])];
  }
  return new Mesh({ coordinates, cells });
}

test("the pairs of boxes that meet are those that a full search finds", () => {
  const corner = fc.tuple(fc.nat(30), fc.nat(30), fc.nat(3));
  fc.assert(
    fc.property(fc.array(fc.tuple(corner, fc.nat(4)), { maxLength: 120, size: "max" }), (items) => {
      const coordinates = Float64Array.from(items.flatMap(([low, size]) => [...low, ...low.map((x) => x + size)]));
      const boxes = new Boxes(items.length);
      for (const at of items.keys())
        boxes.enclose(at, { coordinates, coordinateDimension: 3 }, [2 * at, 2 * at + 1], 0, [0, 1], 0);
      const [even, odd] = [0, 1].map((rest) => [...items.keys()].filter((at) => at % 2 === rest));
      const meet = ([a, s], [b, t]) => a.every((x, axis) => x <= b[axis] + t && b[axis] <= x + s);
      const found = [];
      boxes.visitPairs(Int32Array.from(even), Int32Array.from(odd), (a, b) => found.push(`${a} ${b}`));
      const all = even.flatMap((a) => odd.filter((b) => meet(items[a], items[b])).map((b) => `${a} ${b}`));
      expect(found.sort()).toEqual(all.sort());
    }),
    { seed: 1, numRuns: 100 },
  );
});

test.each(CELL_TYPES)("a bent mesh of %s has its skin found, and no seam; two side by side have one", (type) => {
  const mesh = bentCube(type, 3);
  expect([...skinOf(mesh)]).toEqual([...mesh.sides()]);
  expect(kindsOf(mesh)).toEqual([]);
  const straight = bentCube(type, 2, 0);
  expect(kindsOf(tilted(together([straight, translate(straight, [1, 0, 0])])))).toEqual(["parts"]);
});

test("seams are found at any scale and angle, matching or not, and a gap is none", () => {
  const shapes = fc.constantFrom(
    [grid, "triangle"],
    [grid, "quadrilateral"],
    [block, "tetrahedron"],
    [block, "hexahedron"],
  );
  const count = fc.integer({ min: 1, max: 4 });
  fc.assert(
    fc.property(shapes, count, count, fc.integer({ min: -6, max: 6 }), ([make, shape], m, n, power) => {
      const kinds = (gap) => kindsOf(tilted(together([make(0, m, shape), make(1 + gap, n)]), 10 ** power));
      expect([kinds(0), kinds(1e-7), kinds(1e-3)]).toEqual([["parts"], ["parts"], []]);
    }),
    { seed: 2, numRuns: 25 },
  );
});

test.each([1, 2])("a curved seam of order %i is found, and a thin wall is none", (order) => {
  const ring = triangulate({ outline: disc(2), holes: [disc(1)], size: 0.3, order });
  const core = triangulate({ outline: disc(1), size: 0.22, order });
  for (const mesh of [merge([ring, core]), merge([ring, rotate(core, { angle: 1 })])])
    for (const each of [mesh, extrude(mesh, { by: 1, layers: 1 })]) expect(kindsOf(each)).toContain("parts");
  const wall = triangulate({
    outline: [
      [1, 0],
      [1.001, 0],
      [1.001, 1],
      [1, 1],
    ],
    size: 1,
    minAngle: 0,
    order,
  });
  expect(kindsOf(tilted(revolve(wall, { layers: 12 })))).toEqual([]);
  expect(kindsOf(tilted(box({ size: [1, 1, 1e-6], cells: [3, 3, 2], shape: "tetrahedron" })))).toEqual([]);
});

test("the faces of a thin curved wall do not touch, although their chords cross", () => {
  const corners = [
    [0, 0],
    [2, 0],
    [1, 2],
    [3, 2],
  ];
  const coordinates = [...corners, [1, 0], [1.5, 1], [0.5, 1], [2.5, 1], [2, 2]].map(([along, out]) =>
    [Math.cos, Math.sin].map((turn) => (1 + 0.002 * out) * turn(0.15 * along)),
  );
  const triangle6 = [
    [0, 1, 2, 4, 5, 6],
    [1, 3, 2, 7, 8, 5],
  ];
  expect(kindsOf(new Mesh({ coordinates, cells: { triangle6 } }))).toEqual([]);
});

test("within one body, a crack is told from hanging nodes and from a seam left open", () => {
  for (const make of [grid, block]) {
    const cracked = together([make(0, 4), make(1, 4)], ([, y]) => y > 0.4);
    expect(kindsOf(cracked)).toEqual(["crack"]);
    expect(kindsOf(cracked.addGroup("left", (x) => x < 1))).toEqual(["cut"]);
  }
  expect(kindsOf(together([grid(0, 4), grid(1, 4)], ([, y]) => y === 0 || y === 1))).toEqual(["parts"]);
  const coordinates = [
    [0, 0],
    [2, 0],
    [1, 0],
    [1, 1],
    [1, -1],
    [-1, 0],
  ];
  const triangle3 = [
    [0, 1, 3],
    [0, 4, 2],
    [2, 4, 1],
    [5, 0, 3],
    [5, 4, 0],
  ];
  expect(kindsOf(new Mesh({ coordinates, cells: { triangle3 } }))).toEqual(["hanging"]);
  expect(kindsOf(merge([block(0, 2), block(1, 2, "tetrahedron")]))).toEqual(["diagonal"]);
  expect(kindsOf(revolve(grid(1, 1), { angle: 360 - 1e-9, layers: 8 }))).toEqual(["cut"]);
});

test("a line or a surface that ends on another is found, and braces may cross", () => {
  const bars = (line2, ...points) =>
    new Mesh({ coordinates: [[0, 0], [2, 0], ...points], cells: { line2: [[0, 1], ...line2] } });
  expect(touchesOf(bars([[2, 3]], [0.7, 0], [1, 1])).map(({ point }) => point)).toEqual([[0.7, 0, 0]]);
  expect(
    kindsOf(
      bars(
        [
          [0, 3],
          [3, 2],
          [2, 4],
          [4, 1],
        ],
        [1, 0],
        [0, 1],
        [2, 1],
      ),
    ),
  ).toEqual(["hanging"]);
  expect(kindsOf(bars([[2, 3]], [2, 0], [2, 1]))).toEqual(["parts"]);
  expect(
    kindsOf(
      bars(
        [
          [2, 3],
          [3, 4],
        ],
        [1, -1],
        [1, 0],
        [1, 1],
      ),
    ),
  ).toEqual([]);
  const floor = extract(block(0, 1), "zmin");
  const wall = extract(block(0.5, 2), "xmin");
  expect([kindsOf(together([floor, wall])), kindsOf(extract(block(0, 2), "boundary"))]).toEqual([["parts"], []]);
});

test.each(["bracket", "mixed", "mixed-order2", "plate"])("%s.msh has no seam", async (name) => {
  expect(touchesOf(await readMesh(`${root}meshes/${name}.msh`))).toEqual([]);
});

test("merged grids that do not match give a warning, even if their walls have conditions", async () => {
  const { warnings } = await solveProblem(
    `physics: heat
mesh: { merge: [{ rectangle: { size: [1, 1], cells: [4, 4] } }, { rectangle: { origin: [1, 0], size: [1, 1], cells: [5, 5] } }] }
materials: [{ conductivity: 1 }]
conditions: [{ on: xmin, temperature: 1 }, { on: xmax, temperature: 0 }]`,
    { onWarning: () => {} },
  );
  expect(warnings).toEqual([
    expect.stringMatching(/^problem:1.*Parts of the mesh touch but are not joined, at \(1, 0\./),
  ]);
});

test.each([
  [1, (x) => interval({ origin: x, size: 1, cells: 2 })],
  [2, (x) => grid(x, 2)],
  [3, (x) => block(x, 2)],
])("in %iD, ties and conditions on a seam silence the warning, and others do not", (_, make) => {
  const mesh = together([make(0), make(1)]);
  for (const [name, x, sign] of [
    ["left", 0, -1],
    ["a", 1, 1],
    ["b", 1, -1],
    ["right", 2, 1],
  ]) {
    const sides = mesh.sides((each) => each === x).filter((side) => mesh.normal(side)[0] * sign > 0);
    mesh.addGroup(name, new Region({ sides }));
  }
  const ends = [
    { on: "left", temperature: 1 },
    { on: "right", temperature: 0 },
  ];
  const common = { mesh, onWarning: () => {} };
  const count = (more) =>
    solveHeat({ ...common, materials: [{ conductivity: 1 }], conditions: ends, ...more }).warnings.length;
  const term = (node, coefficient) => ({ on: new Region({ nodes: [node] }), coefficient });
  const constraints = Array.from(mesh.nodes("a"), (node, at) => ({
    equation: [term(node, 1), term(mesh.nodes("b")[at], -1)],
  }));
  expect([count({}), count({ conditions: [{ on: "boundary", temperature: 0 }, { source: 1 }] })]).toEqual([1, 1]);
  expect([
    count({ constraints }),
    count({ constraints: [{ periodic: ["a", "b"] }] }),
    count({ conditions: [...ends, { on: ["a", "b"], temperature: 3 }] }),
    solveWeak({ ...common, fields: { u: {} }, residual: '(u - 1) * v * dx + u * v * ds("a")' }).warnings.length,
  ]).toEqual([0, 0, 0, 0]);
});
