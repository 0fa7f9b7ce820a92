// A curve or surface inside a mesh has one normal, whatever the file and the steps.
import { writeFileSync } from "node:fs";
import { readMesh } from "@ritzfem/formats/node";
import fc from "fast-check";
import {
  box,
  encodeResults,
  extract,
  extrude,
  merge,
  mirror,
  parseMesh,
  Region,
  rectangle,
  refine,
  revolve,
  rotate,
  solveHeat,
  toQuadrilaterals,
  translate,
  triangulate,
} from "ritzfem";
import { expect, test } from "vitest";
import { expectClose } from "../../../test/compare.ts";
import { needGmsh, scratchFolder } from "../../../test/references.ts";

/** The integral of the x of the normal. */
const areaOf = (mesh, group = "mid") =>
  mesh.sides(group).reduce((sum, side) => sum + mesh.normal(side)[0] * mesh.measure(new Region({ sides: [side] })), 0);

/** A 2 × 1 (× 1) grid in Gmsh's format, with shuffled cells, and "mid" at x = 1. Its sides face +x, but for the `turned`. */
function gridFile(shape, seed, { turned = () => false, regionOf = () => 1, entityOf = regionOf, sign = 1 } = {}) {
  const solid = shape.endsWith("hedron");
  const mesh = solid
    ? box({ size: [2, 1, 1], cells: [2, 3, 2], shape })
    : rectangle({ size: [2, 1], cells: [2, 6], shape });
  const axes = mesh.dimension;
  const pointOf = (node) => [...mesh.coordinates.subarray(axes * node, axes * node + axes), 0].slice(0, 3);
  const isLeft = (cell) => mesh.cellNodes(cell).every((node) => pointOf(node)[0] <= 1);
  const all = [...mesh.cells()];
  const [shuffled] = fc.sample(fc.shuffledSubarray(all, { minLength: all.length }), { seed, numRuns: 1 });
  const cells = shuffled.sort((a, b) => entityOf(isLeft(a)) - entityOf(isLeft(b)));
  const sideCount = { triangle: 3, hexahedron: 6 }[shape] ?? 4;
  const sides = all
    .filter(isLeft)
    .flatMap((cell) => Array.from({ length: sideCount }, (_, local) => mesh.sideVertices(8 * cell + local)))
    .filter((vertices) => vertices.every((node) => pointOf(node)[0] === 1));
  const code = { triangle: 2, quadrilateral: 3, tetrahedron: 4, hexahedron: 5 }[shape];
  const row = (head, nodes) => [...head, ...nodes.map((node) => node + 1)].join(" ");
  const elements = [
    ...sides.map((nodes, at) => row([nodes.length - 1, 2, 9 * sign, 9], turned(at) ? nodes.toReversed() : nodes)),
    ...cells.map((cell) => row([code, 2, regionOf(isLeft(cell)), entityOf(isLeft(cell))], mesh.cellNodes(cell))),
  ];
  const section = (name, rows) =>
    `$${name}\n${rows.length}\n${rows.map((r, at) => `${at + 1} ${r}`).join("\n")}\n$End${name}\n`;
  const nodes = Array.from(mesh.nodes(), (node) => pointOf(node).join(" "));
  const head = `$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n1\n${axes - 1} 9 "mid"\n$EndPhysicalNames\n`;
  return parseMesh(head + section("Nodes", nodes) + section("Elements", elements));
}

test.each(["triangle", "quadrilateral", "tetrahedron", "hexahedron"])(
  "between %ss, a file sets the normal",
  (shape) => {
    for (let seed = 0; seed < 5; seed++) {
      const area = (options) => areaOf(gridFile(shape, seed, options));
      expectClose([area({}), area({ turned: () => true }), area({ sign: -1 })], [1, -1, -1]);
      expectClose([area({ turned: (at) => at === seed }), area({ turned: (at) => at !== seed })], [1, -1]);
      // The region or entity that comes first wins over the file's order of nodes.
      expectClose(area({ regionOf: (left) => (left ? 2 : 1) }), -1);
      expectClose(area({ entityOf: (left) => (left ? 1 : 2), turned: () => true }), 1);
    }
  },
);

test("the normal outlasts other formats, and every step", () => {
  for (const sign of [1, -1]) {
    const mesh = gridFile("triangle", 1, { sign });
    const through = (each, format) => parseMesh(encodeResults(each, format).bytes);
    const solid = extrude(mesh, { by: 1, layers: 2 });
    const part = mesh.cells((_x, y) => y < 0.5);
    const areas = [
      ...["vtu", "gmsh", "abaqus"].flatMap((format) => [mesh, solid].map((each) => areaOf(through(each, format)))),
      areaOf(through(mesh, "ofeli"), "side:2"),
      areaOf(refine(mesh)),
      areaOf(refine(mesh, { on: "mid", times: 2 })),
      areaOf(refine(solid)),
      areaOf(toQuadrilaterals(mesh)),
      -areaOf(mirror(mesh, { normal: [1, 0] })),
      2 * areaOf(extract(mesh, new Region({ cells: part }))),
      areaOf(merge([mesh, mirror(mesh, { normal: [0, 1] })])) / 2,
      areaOf(merge([mesh, rotate(mesh, { angle: 180, center: [1, 1] })])) / 2,
      areaOf(revolve(mesh, { angle: 90, axis: [1, 0, 0], layers: 1 })) * 2,
    ];
    expectClose(areas, Array(areas.length).fill(sign));
  }
});

test("edges that are picked by position sweep a surface with one normal, and no side twice", () => {
  const mesh = gridFile("triangle", 2, { sign: -1 });
  const edges = new Region({ edges: mesh.edges((x) => x === 1) });
  const solid = extrude(mesh.addGroup("picked", edges).addGroup("mid", edges), { by: 1, layers: 2 });
  expectClose([Math.abs(areaOf(solid, "picked")), areaOf(solid), solid.measure("mid")], [1, -1, 1]);
});

test("a named line that a later region covers has its normal to the right", () => {
  const around = {
    outline: [
      [0, -1],
      [3, -1],
      [3, 2],
      [0, 2],
    ],
  };
  for (const sign of [1, -1]) {
    const line = [
      [1, 0.5 - sign / 2],
      [1, 0.5 + sign / 2],
    ];
    const mesh = triangulate({ outline: [{ line, name: "mid" }, [2, 0.5]], regions: [around], size: 0.15 });
    expectClose(areaOf(mesh), sign);
  }
});

test("the heat through a curve or surface that Gmsh embeds is that of theory", async (context) => {
  needGmsh(context);
  const path = `${scratchFolder()}/a.geo`;
  const start = 'SetFactory("OpenCASCADE"); Mesh.MeshSizeMax = 0.3;';
  const plate = `Rectangle(1) = {-1, -1, 0, 3, 3}; Point(8) = {1, 0, 0}; Point(9) = {1, 1, 0}; Line(9) = {8, 9};
    Curve{9} In Surface{1}; Physical Surface(1) = {1};`;
  const block = `Box(1) = {0.5, -0.5, -0.5, 1, 2, 2}; Rectangle(9) = {1, 0, 0, 1, 1};
    Rotate {{0, 1, 0}, {1, 0, 0}, -Pi / 2} { Surface{9}; } Surface{9} In Volume{1}; Physical Volume(1) = {1};`;
  for (const [geometry, heat] of [
    [`${plate} Physical Curve("mid") = {9};`, 1],
    [`${plate} Physical Curve("mid") = {-9};`, -1],
    [`${block} Physical Surface("mid") = {9};`, -1],
  ]) {
    writeFileSync(path, `${start}${geometry}\n`);
    const { report } = solveHeat({
      mesh: await readMesh(path, { order: 2 }),
      materials: [{ conductivity: 1 }],
      conditions: [{ on: "boundary", temperature: "-x" }],
      report: { heat: { integral: "dot(heatFlux, normal)", on: "mid" } },
    });
    expectClose(report.heat, heat, 1e-7);
  }
});

test("the walls of merged grids leave the seam, and a name of the user's stays on it once", () => {
  const left = rectangle({ size: [1, 2], cells: [2, 2] }).addGroup("mid", "xmax");
  const right = rectangle({ origin: [1, 0], size: [1, 1], cells: [2, 1] }).addGroup("mid", "xmin");
  const both = merge([left, right]);
  expectClose(
    ["xmin", "xmax", "mid"].map((name) => both.measure(name)),
    [2, 2, 2],
  );
  expectClose(areaOf(both), 2);
  const layer = extrude(left, { by: 1, layers: 1 });
  const stack = merge([layer, translate(layer, [0, 0, 1])]);
  const conditions = [
    { on: "start", temperature: 0 },
    { on: "end", temperature: 2 },
  ];
  const problem = { materials: [{ conductivity: 1 }], report: { heat: { reaction: "end" } } };
  expectClose(Math.abs(solveHeat({ ...problem, mesh: stack, conditions }).report.heat), 2);
  const mesh = merge([left, mirror(left, { normal: [1, 0] })]);
  expect(() => solveHeat({ ...problem, report: {}, mesh, conditions: [{ on: "xmin", temperature: 0 }] })).toThrow(
    /xmin|selection/,
  );
});
