import { readMesh } from "@ritzfem/formats/node";
import { box, rectangle } from "@ritzfem/meshing";
import { expect, test } from "vitest";
import { expectClose } from "../../../test/compare.ts";
import { root } from "../../../test/references.ts";
import { trustedMesh } from "../src/internal.ts";
import { Mesh } from "../src/mesh.ts";
import { Region } from "../src/region.ts";

const triangle = (coordinates) => new Mesh({ coordinates, coordinateDimension: 3, cells: { triangle3: [0, 1, 2] } });

/** A turn about no axis of the grid, and a shift. */
function moved(coordinates, shift) {
  const rows = [
    [2, -1, 2],
    [2, 2, -1],
    [-1, 2, 2],
  ];
  return coordinates.map((_, at) =>
    rows[at % 3].reduce((sum, entry, axis) => sum + (entry / 3) * coordinates[at - (at % 3) + axis], shift),
  );
}

test.each(["tetrahedron", "hexahedron"])("a thin %s is accepted and a flat one is not, however it lies", (shape) => {
  const { coordinates, blocks } = box({ size: [1, 1, 1], cells: [1, 1, 1], shape });
  for (const scale of [1e-9, 1, 1e9]) {
    const make = (size) =>
      new Mesh({
        coordinates: moved(
          coordinates.map((value, at) => scale * value * size[at % 3]),
          1000 * scale,
        ),
        cells: { [blocks[0].type]: blocks[0].nodes },
      });
    expectClose(make([1, 1, 1e-6]).measure(), 1e-6 * scale ** 3, 1e-5);
    expectClose(make([1, 1e-6, 1e-6]).measure(), 1e-12 * scale ** 3, 1e-3);
    for (const size of [
      [1, 1, 0],
      [1, 1e-6, 0],
      [1, 0, 0],
    ])
      expect(() => make(size)).toThrow("is flat");
  }
});

test("a straight corner and a quarter point are usable, and a middle node past the quarter is not", () => {
  expectClose(
    new Mesh({ coordinates: [0, 0, 1, 0, 2, 0, 1, 1], cells: { quadrilateral4: [0, 1, 2, 3] } }).measure(),
    1,
  );
  const crack = (at) =>
    new Mesh({ coordinates: [0, 0, 1, 0, 0, 1, at, 0, 0.5, 0.5, 0, 0.25], cells: { triangle6: [0, 1, 2, 3, 4, 5] } });
  expectClose(crack(0.25).measure(), 0.5);
  expect(() => crack(0.05)).toThrow("is tangled");
});

test("collapsed sides are no part of the boundary", () => {
  const ring = [
    [1, 0],
    [0, 1],
    [-1, 0],
    [0, -1],
  ];
  const fan = new Mesh({
    coordinates: [[0, 0], ...ring],
    cells: { quadrilateral4: ring.map((_, k) => [0, 0, k + 1, ((k + 1) % 4) + 1]) },
  });
  expect([...fan.nodes("boundary")]).toEqual([1, 2, 3, 4]);

  const prism = (k, level) => [0, k + 1, ((k + 1) % 4) + 1].map((node) => node + 5 * level);
  const column = new Mesh({
    coordinates: [0, 1, 2].flatMap((z) => [[0, 0], ...ring].map((point) => [...point, z])),
    cells: {
      hexahedron8: ring.map((_, k) => [0, ...prism(k, 0), 5, ...prism(k, 1)]),
      wedge6: ring.map((_, k) => [...prism(k, 1), ...prism(k, 2)]),
    },
  });
  expect(column.nodes("boundary")).not.toContain(5);
  expectClose(column.measure("boundary"), 4 + 8 * Math.SQRT2);
});

test("a plane of constant z is made 2D, whatever unused nodes there are", () => {
  const raised = triangle([0, 0, 5, 1, 0, 5, 0, 1, 5, 7, 7, 7]);
  expect([raised.coordinateDimension, raised.planeOffset, raised.nodeCount]).toEqual([2, 5, 4]);
  expect(raised.bounds()).toEqual({ min: [0, 0], max: [1, 1] });
  expect(raised.warnings).toEqual(["Nodes that no cell uses: 1."]);
  expect(triangle([0, 0, 1e-17, 1, 0, 0, 0, 1, 0]).planeOffset).toBe(0);
  expect(triangle([0, 0, 0, 1, 0, 0, 0, 1, 1e-6]).coordinateDimension).toBe(3);
});

test("the caller's arrays are copied by the constructor, and shared by a trusted mesh", () => {
  const arrays = { coordinates: Float64Array.of(0, 0, 1, 0, 0, 1), cells: { triangle3: Int32Array.of(0, 2, 1) } };
  const mesh = new Mesh({ ...arrays, groups: { base: (_, y) => y === 0 } });
  expect([mesh.repairs.flippedCells, [...arrays.cells.triangle3], [...mesh.nodes("base")]]).toEqual([
    1,
    [0, 2, 1],
    [0, 1],
  ]);
  expect(trustedMesh(arrays).coordinates).toBe(arrays.coordinates);
  expect(trustedMesh(arrays).blocks[0].nodes).toBe(arrays.cells.triangle3);
});

test.each([
  [
    () => rectangle({ size: [1, 1], cells: [1, 1] }).nodes(new Region({ cells: [1] })),
    "has the cell 1, which is not in",
  ],
  [
    () => rectangle({ size: [1, 1], cells: [1, 1] }).sides(new Region({ sides: [4] })),
    "has the side 4, which is not in",
  ],
  [() => new Region({ nodes: [0.5] }), "0.5 is not one"],
  [() => new Region({ node: [0] }), 'Did you mean "nodes"?'],
  [() => new Mesh({ coordinates: [0, 1], cells: [[0, 1]] }), '"cells" by type'],
  [() => new Mesh({ coordinates: [0, 1], cells: { line2: [0, 1] }, nodeNumbers: [1] }), "needs 2 numbers"],
  [() => rectangle({ size: [1, 1], cells: [4, 4], origin: [1e17, 0] }), "lost in rounding"],
])("a bad argument is refused (%#)", (make, message) => expect(make).toThrow(message));

test.each(["mixed", "mixed-order2", "mixed-serendipity"])("the four shapes of %s conform", async (name) => {
  const mesh = await readMesh(`${root}meshes/${name}.msh`);
  expect(mesh.blocks.length).toBe(4);
  expectClose([mesh.measure(), mesh.measure("boundary")], [1, 6]);
  expectClose(mesh.measure(new Region({ edges: mesh.edges((x, y) => x < 1e-9 && y < 1e-9) })), 1);
  // Euler's formula for a ball.
  const vertices = new Set(Array.from(mesh.edges()).flatMap((edge) => mesh.edgeNodes(edge).slice(0, 2))).size;
  const faces = { tetrahedron: 4, pyramid: 5, wedge: 5, hexahedron: 6 };
  const twice = mesh.blocks.reduce((sum, { type, count }) => sum + count * faces[type.replace(/\d+/, "")], 0);
  expect(vertices - mesh.edges().length + (twice + mesh.sides().length) / 2 - mesh.cellCount).toBe(1);
});

test("a curved side is measured along its curve", async () => {
  expectClose((await readMesh(`${root}meshes/lame.msh`)).measure("inner"), 5 * Math.PI, 1e-7);
});
