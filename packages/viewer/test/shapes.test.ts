// The shapes that are drawn, for every cell type, against areas and values that are known exactly.
import { box, Mesh, rectangle } from "ritzfem/mesh";
import { expect, test } from "vitest";
import { bentCube, CELL_TYPES } from "../../../test/cells.ts";
import { expectClose } from "../../../test/compare.ts";
import { finnedCube } from "../../../test/mixed-meshes.ts";
import { pack, unpack } from "../src/page/pack.ts";
import { pick } from "../src/pick.ts";
import { Scene } from "../src/scene.ts";
import { applyChanges, defaultSettings } from "../src/settings.ts";

const rows = (flat, width) =>
  Array.from({ length: flat.length / width }, (_, at) => [...flat.slice(at * width, (at + 1) * width)]);
const nodal = (mesh, formula) => {
  const values = rows(mesh.coordinates, mesh.coordinateDimension).map((point) => formula(...point));
  return { values: Float64Array.from(values.flat()), components: [values[0]].flat().length };
};

function compose(mesh, formula, changes = {}) {
  const scene = new Scene({ mesh, pointData: { f: nodal(mesh, formula) } });
  return scene.compose(applyChanges(defaultSettings(scene.snapshot(0), 1), changes, scene).settings);
}

const pointsOf = ({ body }, { samples }) =>
  rows(samples.positions(), body.mesh.coordinateDimension).map(([x, y = 0, z = 0]) => [x, y, z]);
const minus = (a, b) => a.map((value, axis) => value - b[axis]);

function measure(picture, layer, part) {
  const { shape } = picture.layers.get(layer);
  const points = pointsOf(picture, shape);
  const sizes = rows(shape[part], part === "triangles" ? 3 : 2).map((corners) => {
    const [a, b] = corners.slice(1).map((corner) => minus(points[corner], points[corners[0]]));
    return b
      ? Math.hypot(a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]) / 2
      : Math.hypot(...a);
  });
  return sizes.reduce((sum, size) => sum + size, 0);
}

function expectTrueValues(picture, layer, formula) {
  const { shape, values } = picture.layers.get(layer);
  const [low, high] = picture.coloring.range;
  const errors = pointsOf(picture, shape).map((point, at) =>
    Math.abs(low + values[4 * at] * (high - low) - formula(...point)),
  );
  expect(errors.length).toBeGreaterThan(0);
  expect(errors.reduce((a, b) => Math.max(a, b))).toBeLessThan(1e-6);
}

test.each(CELL_TYPES)("%s: the surface and a slanted cut have their true size and values", (type) => {
  const mesh = bentCube(type, 2, 0);
  const formula = (x, y = 0, z = 0) => x - 2 * y + 3 * z + (mesh.order === 2 ? x * x - y * z : 0);
  const solid = mesh.dimension === 3;
  const picture = compose(mesh, formula, solid ? { cut: { point: [0.5, 0.5, 0.5], normal: [1, 1, 1] } } : {});
  expectClose(measure(picture, "surface", mesh.dimension === 1 ? "curves" : "triangles"), solid ? 6 : 1);
  expectClose(measure(picture, "surface", "outline") + 1, [1, 5, 13][mesh.dimension - 1]);
  expectTrueValues(picture, "surface", formula);
  if (!solid) return;
  expectClose(measure(picture, "cut", "triangles"), (3 * Math.sqrt(3)) / 4, 1e-7);
  expectClose(measure(picture, "cut", "outline"), 6 * Math.SQRT1_2, 1e-7);
  expectTrueValues(picture, "cut", formula);
});

test("a cut along the faces of cells covers its plane once", () => {
  const mesh = box({ size: [1, 2, 3], cells: [4, 4, 4], shape: "tetrahedron" });
  expectClose(
    measure(
      compose(mesh, (x) => x, { cut: { point: [0.5, 0, 0], normal: [1, 0, 0] } }),
      "cut",
      "triangles",
    ),
    6,
    1e-7,
  );
});

test("a quadratic field has a sphere for its isosurface, even between the nodes of one cell", () => {
  const formula = (x, y, z) => (x - 0.3) ** 2 + (y - 0.3) ** 2 + (z - 0.3) ** 2;
  const picture = compose(bentCube("hexahedron27", 1, 0), formula, { isosurfaces: [0.28 ** 2] });
  expectClose(measure(picture, "isosurfaces", "triangles"), 4 * Math.PI * 0.28 ** 2, 0.04);
});

test("a second-order side is drawn as its parabola", () => {
  const coordinates = [
    [-1, 0],
    [1, 0],
    [0, 2],
    [0, -0.5],
    [0.5, 1],
    [-0.5, 1],
  ];
  const mesh = new Mesh({ coordinates, cells: { triangle6: [0, 1, 2, 3, 4, 5] } });
  expectClose(
    measure(
      compose(mesh, (x) => x),
      "surface",
      "triangles",
    ),
    2 + 2 / 3,
    2e-3,
  );
});

test("only the outside of what is shown is drawn", () => {
  const mesh = box({ size: [4, 1, 1], cells: [8, 2, 2], shape: "tetrahedron" }).addGroup(
    "middle",
    (x) => x > 1 && x < 2,
  );
  expect(compose(mesh, (x) => x).layers.get("surface").shape.triangles.length).toBe(3 * mesh.sides().length);
  expectClose(
    measure(
      compose(mesh, (x) => x, { hidden: ["middle"] }),
      "surface",
      "triangles",
    ),
    6 + 10,
  );
  expectClose(
    measure(
      compose(mesh, (x) => x, { hidden: ["middle", "xmin"] }),
      "surface",
      "triangles",
    ),
    15,
  );
});

test("the streamlines of a rotation are circles, and its arrows are tangent to them", () => {
  const mesh = rectangle({ size: [2, 2], cells: [9, 9], origin: [-1, -1] });
  const picture = compose(mesh, (x, y) => [-y, x], { streamlines: "f", arrows: "f" });
  const { shape } = picture.layers.get("streamlines");
  const radii = pointsOf(picture, shape).map((point) => Math.hypot(...point));
  expect(measure(picture, "streamlines", "curves")).toBeGreaterThan(30);
  for (const [a, b] of rows(shape.curves, 2)) expect(Math.abs(radii[a] - radii[b])).toBeLessThan(1e-3);
  const { arrows, positions } = picture.layers.get("arrows");
  expect(arrows.points.length).toBeGreaterThan(200);
  for (const at of arrows.points) {
    const [[x, y], [u, v]] = [positions.slice(3 * at), arrows.vectors.slice(3 * at, 3 * at + 3)];
    expect(Math.abs(x * u + y * v)).toBeLessThan(1e-7);
    expect(x * v - y * u).toBeGreaterThanOrEqual(0);
  }
});

test("packing keeps meshes, groups, steps and the digits of a field that hardly varies", () => {
  const [mesh, finer] = [2, 3].map((n) => rectangle({ size: [1, 1], cells: [n, n] }));
  const pointData = { narrow: nodal(mesh, (x) => 1e6 + x / 3) };
  const steps = [{ time: 1 }, { time: 2, mesh: finer, pointData: { f: nodal(finer, (x) => x / 3) } }];
  const { results, view } = unpack(pack({ results: { mesh, pointData, steps }, view: { edges: true } }, true));
  expect([results.pointData, view, results.steps[0].mesh]).toEqual([pointData, { edges: true }, results.mesh]);
  expect(results.steps[1].mesh.sides("ymax")).toEqual(finer.sides("ymax"));
  expectClose([...results.steps[1].pointData.f.values], [...steps[1].pointData.f.values], 1e-7);
});

test("solids, surfaces, lines and points are drawn, cut and picked together, also after packing", () => {
  const formula = (x, y, z) => x * x + y - z;
  const given = finnedCube({ orders: [2, 2] }).including(["fin", "wire", "end", "skin"]);
  const { mesh } = unpack(pack({ results: { mesh: given }, view: {} })).results;
  const picture = compose(mesh, formula, { cut: { point: [0, 0.3, 0], normal: [0, 1, 0] } });
  const sizes = [
    measure(picture, "surface", "triangles"),
    measure(picture, "sheets", "triangles"),
    measure(picture, "lines", "curves"),
    measure(picture, "cut", "triangles"),
    measure(picture, "lower cut", "curves"),
  ];
  expectClose(sizes, [6, 2, 1, 1, 2], 1e-7);
  for (const layer of ["sheets", "lines", "points", "lower cut"]) expectTrueValues(picture, layer, formula);
  // The eye looks along +z, with 100 pixels to the unit of the frame.
  const { centre, size } = picture.frame;
  const pixelOf = (point) => point.map((value, axis) => 100 * (value - centre[axis]));
  const matrix = [100 * size, 0, 0, 0, 0, 100 * size, 0, 0, 0, 0, 1, 0];
  const places = [
    [0.4, 0.1],
    [1.4, 0.1],
    [2.4, 0.02],
    [3, 0],
    [1.4, 0.8],
  ];
  const picked = pick(picture, matrix, places.map(pixelOf));
  const groupOf = (hit) =>
    hit && ["solid", "skin", "fin", "wire", "end"].find((name) => mesh.cells(name).includes(hit.cell));
  expect(picked.map(groupOf)).toEqual(["skin", "fin", "wire", "end", undefined]);
});
