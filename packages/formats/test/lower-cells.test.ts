// Files with cells of several dimensions and of both orders, checked against Gmsh, meshio and VTK.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { Region } from "@ritzfem/mesh";
import fc from "fast-check";
import { expect, test } from "vitest";
import { finnedCube, SIZES, sizesOf } from "../../../test/mixed-meshes.ts";
import { needGmsh, needPython, python, scratchFolder } from "../../../test/references.ts";
import { encodeResults } from "../src/encode.ts";
import { readMesh, readResults, writeResults } from "../src/node.ts";
import { parseMesh, parseResults } from "../src/parse.ts";

const countsOf = ({ blocks }) => Object.fromEntries(blocks.map(({ type, count }) => [type, count]));
const byNumber = (mesh, valueIn) => new Map(Array.from(mesh.cells(), (cell) => [mesh.cellNumber(cell), valueIn(cell)]));
const cornersOf = (mesh, cell) =>
  mesh.cellNodes(cell).map((node) => mesh.coordinates.slice(3 * node, 3 * node + 3).join());

test("any mixed mesh comes back from any format, with its cells, their direction and their groups", () => {
  const order = fc.constantFrom(1, 2);
  const options = fc.record({
    shape: fc.constantFrom("tetrahedron", "hexahedron"),
    cells: fc.integer({ min: 1, max: 2 }),
    along: fc.integer({ min: 1, max: 3 }),
    orders: fc.tuple(order, order),
  });
  const formats = fc.array(fc.constantFrom("vtu", "gmsh", "abaqus", "ofeli"), { minLength: 1, maxLength: 3 });
  fc.assert(
    fc.property(options, formats, (given, chain) => {
      const mesh = finnedCube(given);
      const read = chain.reduce((each, format) => parseMesh(encodeResults(each, format).bytes), mesh);
      const names = Object.keys(SIZES);
      expect(sizesOf(read, names)).toEqual(SIZES);
      expect([read.cellCount, read.sides("wall").length]).toEqual([mesh.cellCount, mesh.sides("wall").length]);
      if (chain.includes("ofeli") || (chain.includes("abaqus") && given.shape === "hexahedron")) return;
      const cellsOf = (whole) => Array.from(whole.cells(), (cell) => cornersOf(whole, cell).join(" ")).sort();
      if (given.along < 3) expect(cellsOf(read.including())).toEqual(cellsOf(mesh.including()));
    }),
    { seed: 16, numRuns: 60 },
  );
});

test.each(["vtu", "gmsh"])(
  "values in lower cells come back from %s, apart from those of the main cells",
  async (format) => {
    const mesh = finnedCube().including(["fin", "wire"]);
    const step = (time) => ({
      time,
      cellData: {
        k: { values: Float64Array.from(mesh.cells(), (cell) => time + mesh.cellDimension(cell)), components: 1 },
      },
    });
    const read = await parseResults(encodeResults({ mesh, steps: [step(10)] }, format).bytes);
    expect([read.mesh.cellCount, new Set(read.cellData.k.values)]).toEqual([48, new Set([13])]);
    const again = await parseResults(encodeResults(read, "vtu").bytes);
    const whole = again.mesh.including();
    const valuesIn = (name) =>
      new Set(Array.from(whole.cells(name), (cell) => again.lowerCellData.k.values[cell - 48]));
    expect([valuesIn("fin"), valuesIn("wire")]).toEqual([new Set([12]), new Set([11])]);
    expect(again.mesh.including("fin").measure("tip")).toBeCloseTo(1, 12);
  },
);

test.each(["vtu", "gmsh", "abaqus"])("a group of lone nodes comes back from %s", (format) => {
  const deck = `*NODE\n1,0,0\n2,1,0\n3,0,1\n9,4,5,6\n*ELEMENT,TYPE=CPS3\n1,1,2,3\n*NSET,NSET=master\n9\n`;
  const read = parseMesh(encodeResults(parseMesh(deck), format).bytes);
  const whole = read.including("master");
  expect([read.coordinateDimension, read.nodes("master").length]).toEqual([2, 0]);
  expect([cornersOf(whole, 1), whole.nodeNumber(whole.cellNodes(1)[0])]).toEqual([["4,5,6"], 9]);
});

test("in an Abaqus file, sets and surfaces lie on shells, and elements with the same nodes stay apart", () => {
  const mesh = parseMesh(`*NODE
1,0,0,0\n2,1,0,0\n3,0,1,0\n4,0,0,1\n5,2,0,0\n6,2,1,0
*ELEMENT,TYPE=C3D4,ELSET=all\n1,1,2,3,4
*ELEMENT,TYPE=S4,ELSET=all\n2,2,5,6,3
*ELEMENT,TYPE=SPRINGA,ELSET=springs\n3,4,6\n4,4,6
*ELSET,ELSET=fin\n2
*NSET,NSET=tip\n5,6
*SURFACE,NAME=edge\n2,E1
*SURFACE,NAME=top\n2,SPOS
`);
  const whole = mesh.including(["fin", "springs"]);
  expect([...byNumber(whole, (cell) => whole.cellDimension(cell))]).toEqual([
    [1, 3],
    [2, 2],
    [3, 1],
    [4, 1],
  ]);
  expect(["tip", "edge", "top"].map((name) => whole.measure(name).toFixed(9) * 1)).toEqual([1, 1, 1.5]);
  expect([mesh.cells("all").length, whole.cells("all").length, whole.warnings]).toEqual([1, 2, []]);
});

// The number 1 stands for a group of each dimension.
const GEOMETRY = `SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 1, 1, 1};
Rectangle(11) = {1, 0, 1, 1, 1};
Point(101) = {2, 0, 1}; Point(102) = {3, 0, 1}; Line(101) = {101, 102};
BooleanFragments{ Volume{1}; Surface{11}; Curve{101}; Delete; }{}
e = 1e-3;
Physical Volume("solid", 1) = Volume{:};
Physical Surface("fin", 1) = Surface In BoundingBox{1 - e, -e, 1 - e, 2 + e, 1 + e, 1 + e};
Physical Surface("wall", 2) = Surface In BoundingBox{-e, -e, -e, e, 1 + e, 1 + e};
Physical Surface("skin", 3) = Surface In BoundingBox{-e, -e, -e, 1 + e, 1 + e, e};
Physical Curve("wire", 1) = Curve In BoundingBox{2 - e, -e, 1 - e, 3 + e, e, 1 + e};
Physical Curve("tip", 4) = Curve In BoundingBox{2 - e, -e, 1 - e, 2 + e, 1 + e, 1 + e};
Physical Point("end", 5) = Point In BoundingBox{3 - e, -e, 1 - e, 3 + e, e, 1 + e};
Mesh.MeshSizeMin = 0.5;
Mesh.SaveGroupsOfNodes = 1;
Mesh 3;
SetOrder 2;
Mesh.MshFileVersion = 2.2; Save "a.msh"; Mesh.Binary = 1; Save "b.msh"; Save "b.vtk";
Mesh.MshFileVersion = 4.1; Save "c.msh"; Mesh.Binary = 0; Save "d.msh";
Save "a.inp"; Save "a.vtk"; Mesh.SaveElementTagType = 2; Save "a.mesh";
`;

test("Gmsh's files are read with their lower cells, and Gmsh reads ours", async (context) => {
  needGmsh(context);
  const cwd = scratchFolder();
  writeFileSync(`${cwd}/fin.geo`, GEOMETRY);
  execFileSync("gmsh", ["fin.geo", "-", "-v", "0"], { cwd });
  const first = await readMesh(`${cwd}/a.msh`);
  for (const file of ["a.msh", "b.msh", "c.msh", "d.msh", "a.inp"]) {
    const mesh = await readMesh(`${cwd}/${file}`);
    expect.soft(sizesOf(mesh), file).toEqual(SIZES);
    expect.soft([mesh.order, mesh.including(["fin", "wire"]).warnings], file).toEqual([2, []]);
  }
  for (const file of ["a.vtk", "b.vtk", "a.mesh"]) {
    const whole = (await readMesh(`${cwd}/${file}`)).including();
    const { point1: _, ...expected } = countsOf(first.including());
    expect.soft(countsOf(whole), file).toMatchObject(expected);
    expect
      .soft(
        [1, 2, 4].map((number) => whole.measure(number).toFixed(5) * 1),
        file,
      )
      .toEqual([1, 1, 1]);
  }
  expect(first.including("fin").cells(1)).toEqual(first.cells());

  await writeResults(`${cwd}/ours.msh`, finnedCube({ orders: [2, 1] }));
  execFileSync("gmsh", ["ours.msh", "-0", "-format", "msh22", "-o", "theirs.msh", "-v", "0"], { cwd });
  expect(sizesOf(await readMesh(`${cwd}/theirs.msh`))).toEqual(SIZES);
});

const COUNT_AND_REWRITE = `
import collections, json, sys, meshio, vtk
from vtk.util.numpy_support import vtk_to_numpy as array
folder, counts = sys.argv[1], []
for name in ["ours.vtu", "ours.msh"]:
    count = collections.Counter()
    for block in meshio.read(f"{folder}/{name}").cells: count[block.type] += len(block)
    counts.append(count)
meshio.write(f"{folder}/meshio.vtu", meshio.read(f"{folder}/ours.vtu"))
reader = vtk.vtkXMLUnstructuredGridReader(); reader.SetFileName(f"{folder}/ours.vtu"); reader.Update()
sizes = vtk.vtkCellSizeFilter(); sizes.SetInputData(reader.GetOutput()); sizes.Update()
data = sizes.GetOutput().GetCellData()
totals = [round(float(array(data.GetArray(name)).sum()), 9) for name in ["Volume", "Area", "Length", "VertexCount"]]
writer = vtk.vtkUnstructuredGridWriter(); writer.SetFileName(f"{folder}/legacy.vtk"); writer.SetInputData(reader.GetOutput()); writer.Write()
print(json.dumps([counts, totals]))`;

test("meshio and VTK read the lower cells that we write, and we read theirs", async (context) => {
  needPython(context, "vtk", "python3-vtk9");
  needPython(context, "meshio", "python3-meshio");
  const folder = scratchFolder();
  const mesh = finnedCube({ orders: [2, 1] }).addGroup("none", new Region({}));
  for (const name of ["ours.vtu", "ours.msh"]) await writeResults(`${folder}/${name}`, mesh);
  const [counts, totals] = JSON.parse(python("-c", COUNT_AND_REWRITE, folder).trim());
  const expected = { tetra10: 48, triangle6: 16, triangle: 8, line: 4, vertex: 1 };
  expect([counts, totals]).toEqual([
    [expected, expected],
    [1, 3, 2, 1],
  ]);
  for (const name of ["meshio.vtu", "legacy.vtk"])
    expect(sizesOf((await readResults(`${folder}/${name}`)).mesh)).toEqual(SIZES);
});
