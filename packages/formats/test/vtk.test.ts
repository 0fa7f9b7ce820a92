// Reading VTK's XML formats: our own files, those that VTK writes, and broken ones.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import fc from "fast-check";
import { zlibSync } from "fflate";
import { InputError } from "ritzfem";
import { box, encodeResults, parseMesh, parseResults, Region, rectangle } from "ritzfem/mesh";
import { expect, test } from "vitest";
import { bentCube, CELL_TYPES } from "../../../test/cells.ts";
import { expectClose } from "../../../test/compare.ts";
import { needPython, python, root, scratchFolder } from "../../../test/references.ts";
import { readMesh, readResults, writeResults } from "../src/node.ts";
import { toVtk } from "../src/vtk/cells.ts";

const array = (values, components = 1) => ({ values: Float64Array.from(values), components });
const bytes = (text) => new TextEncoder().encode(text);
const groupsOf = (mesh) =>
  mesh.groupNames.map((name) => [name, mesh.cells(name).length, mesh.measure(name), [...mesh.nodes(name)]]);

const TRIANGLE = `<VTKFile type="UnstructuredGrid">
<UnstructuredGrid><Piece NumberOfPoints="3" NumberOfCells="2">
<Points><DataArray type="Float64" NumberOfComponents="3" format="ascii">0 0 0 2.0D0 0 0 0 1 0</DataArray></Points>
<Cells><DataArray type="Int32" Name="connectivity">0 1 0 1 2</DataArray>
<DataArray type="Int32" Name="offsets">2 5</DataArray><DataArray type="UInt8" Name="types">3 5</DataArray></Cells>
<PointData><DataArray type="Float32" Name="é">1 nan -inf</DataArray></PointData>
<CellData><DataArray type="Int8" Name="c">7 8</DataArray></CellData>
</Piece></UnstructuredGrid></VTKFile>`;

test.each(CELL_TYPES)("%s comes back from VTU with its nodes, groups and values", async (type) => {
  const mesh = bentCube(type, 2).addGroup("<left> & 'more'", (x) => x < 0.5);
  mesh.addGroup("wall", new Region({ sides: mesh.sides((x) => x === 0) })).addGroup("tip", new Region({ nodes: [0] }));
  const data = { pointData: { p: array(mesh.nodes()) }, cellData: { c: array(mesh.cells()) } };
  const back = await parseResults(encodeVtu({ mesh, ...data }));
  expect(back).toMatchObject(data);
  expect([back.mesh.blocks, back.mesh.coordinates, back.mesh.warnings]).toEqual([mesh.blocks, mesh.coordinates, []]);
  expect(groupsOf(back.mesh).slice(0, 1)).toEqual(groupsOf(mesh).slice(0, 1));
  expect([back.mesh.sides("wall"), back.mesh.nodes("tip")]).toEqual([mesh.sides("wall"), mesh.nodes("tip")]);
});

test.each(["mixed", "mixed-order2", "mixed-serendipity"])(
  "%s.msh comes back from VTU with its numbers",
  async (name) => {
    const mesh = await readMesh(`${root}meshes/${name}.msh`);
    const back = parseMesh(encodeVtu(mesh));
    const numbers = (each) =>
      Array.from(each.cells(), (cell) => [
        each.cellNumber(cell),
        each.cellNodes(cell).map((node) => each.nodeNumber(node)),
      ]);
    expect([numbers(back), groupsOf(back)]).toEqual([numbers(mesh), groupsOf(mesh)]);
  },
);

test("values follow their cells when lower cells are dropped, however the text is saved", async () => {
  const saved = [
    bytes(TRIANGLE),
    bytes(`\ufeff\n\n${TRIANGLE.replaceAll("\n", "\r\n")}`),
    Buffer.from(`\ufeff${TRIANGLE}`, "utf16le"),
    Buffer.from(TRIANGLE, "latin1"),
    bytes(TRIANGLE.toLowerCase()),
  ];
  for (const file of saved) {
    const { mesh, pointData, cellData } = await parseResults(file);
    expect([mesh.measure(), pointData, cellData]).toEqual([
      1,
      { é: array([1, Number.NaN, -1 / 0]) },
      { c: array([8]) },
    ]);
  }
});

/** A folder with in.vtu, whose field x is the position. */
async function folderWithBlock() {
  const folder = scratchFolder();
  const mesh = box({ size: [3, 2, 5], cells: [3, 4, 5], shape: "tetrahedron" });
  await writeResults(`${folder}/in.vtu`, { mesh, pointData: { x: array(mesh.coordinates, 3) } });
  return folder;
}

test("every way in which VTK writes a grid is read alike, in pieces too", async (context) => {
  needPython(context, "vtk", "python3-vtk9");
  const folder = await folderWithBlock();
  const script = `
import itertools, sys, vtk
folder = sys.argv[1]
reader = vtk.vtkXMLUnstructuredGridReader(); reader.SetFileName(folder + "/in.vtu")
for n, (mode, raw, zipped, big, header) in enumerate(itertools.product([0, 1, 2], [0, 1], [0, 1], [0, 1], [32, 64])):
    writer = vtk.vtkXMLUnstructuredGridWriter(); writer.SetInputConnection(reader.GetOutputPort())
    writer.SetDataMode(mode); writer.SetEncodeAppendedData(not raw); writer.SetCompressorType(zipped)
    writer.SetByteOrder(not big); writer.SetHeaderType(header); writer.SetBlockSize(512)
    writer.SetFileName(f"{folder}/{n}.vtu"); writer.Write(); print(f"{n}.vtu")
split = vtk.vtkExtractUnstructuredGridPiece(); split.SetInputConnection(reader.GetOutputPort())
for writer, name in [(vtk.vtkXMLUnstructuredGridWriter(), "pieces.vtu"), (vtk.vtkXMLPUnstructuredGridWriter(), "p.pvtu")]:
    writer.SetInputConnection(split.GetOutputPort()); writer.SetNumberOfPieces(3)
    if name == "p.pvtu": writer.SetEndPiece(2)
    writer.SetFileName(folder + "/" + name); writer.Write(); print(name)`;
  const names = python("-c", script, folder).trim().split("\n");
  expect(names.length).toBe(50);
  for (const name of names) {
    const back = await readResults(`${folder}/${name}`);
    expect([back.mesh.nodeCount, back.mesh.cellCount, back.pointData.x.values], name).toEqual([
      120,
      360,
      back.mesh.coordinates,
    ]);
    expectClose([back.mesh.measure(), back.mesh.measure("xmax"), back.mesh.measure("boundary")], [30, 10, 62]);
  }
});

test("VTK's own cells of second order have each node in its place", async (context) => {
  needPython(context, "vtk", "python3-vtk9");
  const folder = scratchFolder();
  const script = `
import sys, vtk
for kind in [8, 11, 21, 22, 23, 24, 25, 26, 27, 28, 29, 32, 68, 69, 70, 71, 72, 73]:
    if kind >= 68:
        source = vtk.vtkCellTypeSource(); source.SetCellType(kind); source.SetCellOrder(2); source.Update()
        grid = source.GetOutput()
    else:
        cell = vtk.vtkGenericCell(); cell.SetCellType(kind)
        count, places, points = cell.GetNumberOfPoints(), cell.GetParametricCoords(), vtk.vtkPoints()
        for x, y, z in zip(*[iter(places[: 3 * count])] * 3):
            narrowing = 1 - z if kind == 27 else 1
            points.InsertNextPoint(x * narrowing, y * narrowing, z)
        grid = vtk.vtkUnstructuredGrid(); grid.SetPoints(points); grid.InsertNextCell(kind, count, list(range(count)))
    writer = vtk.vtkXMLUnstructuredGridWriter(); writer.SetInputData(grid)
    writer.SetFileName(f"{sys.argv[1]}/{kind}.vtu"); writer.Write(); print(kind)`;
  const measures = { 22: 1 / 2, 24: 1 / 6, 26: 1 / 2, 27: 1 / 3, 32: 1 / 2 };
  for (const kind of python("-c", script, folder).trim().split("\n"))
    expectClose((await readMesh(`${folder}/${kind}.vtu`)).measure(), measures[kind] ?? 1, 1e-6);
});

const encodeVtu = (results) => encodeResults(results, "vtu").bytes;

test("a series comes back in order of time, on one mesh unless that changes", async () => {
  const folder = scratchFolder();
  const [mesh, finer] = [1, 2].map((n) => rectangle({ size: [1, 1], cells: [n, n] }));
  const steps = [
    { time: 0.5, cellData: { c: array([1]) } },
    { time: 10, cellData: { c: array([2]) } },
    { time: 2, mesh: finer, cellData: { c: array([3, 4, 5, 6]) } },
  ];
  await writeResults(`${folder}/a & b.pvd`, { mesh, steps: steps.slice(0, 2) });
  const same = await readResults(`${folder}/a & b.pvd`);
  expect(same.steps[1].mesh).toBe(same.mesh);
  await writeResults(`${folder}/s.pvd`, { mesh, steps });
  mkdirSync(`${folder}/top`);
  writeFileSync(`${folder}/top/s.pvd`, readFileSync(`${folder}/s.pvd`, "utf8").replaceAll('file="', 'file="..\\'));
  const back = await readResults(`${folder}/top/s.pvd`);
  expect(back.steps.map(({ time, cellData }) => [time, ...cellData.c.values])).toEqual([
    [0.5, 1],
    [2, 3, 4, 5, 6],
    [10, 2],
  ]);
  await writeResults(`${folder}/m.pvd`, { mesh, steps: [{ frequency: 7 }, { frequency: 7 }] });
  expect((await readResults(`${folder}/m.pvd`)).steps.map(({ frequency }) => frequency)).toEqual([7, 7]);
});

test.each([
  ["0 1 0 1 2", "0 1 0 1 3", "t.vtu: Cell 1 has the point 3, but points go from 0 to 2."],
  [">3 5<", ">3 42<", "Cell 1 is of VTK's type 42, a polyhedron"],
  [">3 5<", ">3 9<", "Cell 1 has 3 nodes, but VTK's type 9 is a quadrilateral4."],
  ["7 8", "7 x", 't.vtu:7: The array "c" holds "x", which is not a number.'],
  ['Points="3"', 'Points="3000000000"', "needs 9000000000 numbers, but has 9."],
  ['"UnstructuredGrid"', '"PolyData"', 'the type "PolyData" cannot be read'],
  ["<VTKFile", '<!DOCTYPE a [<!ENTITY b "c">]><VTKFile', "XML entities are not allowed."],
])("%s → %s is refused", (from, to, message) => {
  expect(() => parseMesh(bytes(TRIANGLE.replace(from, to)), { name: "t.vtu" })).toThrow(message);
});

test("compressed data that expands past its declared size is refused", () => {
  const block = zlibSync(new Uint8Array(5e7));
  const data = Buffer.concat([new Uint8Array(Uint32Array.of(1, 2, 2, block.length).buffer), block]).toString("base64");
  const file = TRIANGLE.replace('"c">7 8', `"c" format="binary">${data}`).replace(
    ">",
    ' compressor="vtkZLibDataCompressor">',
  );
  expect(() => parseMesh(bytes(file))).toThrow("expands past the 2 bytes that it declares");
});

test("a cut-off or mutated file is read or refused with our own error", () => {
  const files = [bytes(TRIANGLE), encodeVtu(box({ size: [1, 1, 1], cells: [1, 1, 2] }))];
  const edits = fc.array(fc.tuple(fc.nat(), fc.constantFrom(...'09A/-. <"e')), { maxLength: 3 });
  fc.assert(
    fc.property(fc.constantFrom(...files), edits, fc.option(fc.nat(), { freq: 2 }), (file, changes, cut) => {
      const copy = file.slice(0, cut === null ? undefined : cut % file.length);
      for (const [at, letter] of changes) copy[at % copy.length] = letter.charCodeAt(0);
      try {
        expect(parseMesh(copy).cellCount).toBeGreaterThan(0);
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
      }
    }),
    { seed: 3, numRuns: 2000 },
  );
});

test("cells that VTK marks as copies or as hidden are left out, with their points", async (context) => {
  needPython(context, "vtk", "python3-vtk9");
  const folder = await folderWithBlock();
  const script = `
import sys, vtk
folder = sys.argv[1]
reader = vtk.vtkXMLUnstructuredGridReader(); reader.SetFileName(folder + "/in.vtu")
split = vtk.vtkExtractUnstructuredGridPiece(); split.SetInputConnection(reader.GetOutputPort())
writer = vtk.vtkXMLPUnstructuredGridWriter(); writer.SetInputConnection(split.GetOutputPort())
writer.SetNumberOfPieces(3); writer.SetEndPiece(2); writer.SetGhostLevel(2)
writer.SetFileName(folder + "/p.pvtu"); writer.Write()
grid = vtk.vtkUniformGrid(); grid.SetDimensions(5, 2, 2); grid.BlankCell(0); grid.BlankPoint(4)
writer = vtk.vtkStructuredPointsWriter(); writer.SetInputData(grid); writer.SetFileName(folder + "/b.vtk"); writer.Write()`;
  python("-c", script, folder);
  const back = await readResults(`${folder}/p.pvtu`);
  expect([back.mesh.nodeCount, back.mesh.cellCount, back.mesh.warnings]).toEqual([120, 360, []]);
  expect(back.pointData.x.values).toEqual(back.mesh.coordinates);
  expectClose([back.mesh.measure(), back.mesh.measure("xmax"), back.mesh.measure("boundary")], [30, 10, 62]);
  const blanked = await readMesh(`${folder}/b.vtk`);
  expect([blanked.bounds(), blanked.warnings]).toEqual([{ min: [1, 0, 0], max: [3, 1, 1] }, []]);
});

test("components without names do not end a legacy file's metadata", async () => {
  const metadata = (names) =>
    `METADATA\nCOMPONENT_NAMES\n${names}\nINFORMATION 1\nNAME L2_NORM_RANGE LOCATION vtkDataArray\nDATA 2 0 1\n\n`;
  const { mesh, pointData } = await parseResults(`# vtk DataFile Version 4.2\n\nASCII\nDATASET UNSTRUCTURED_GRID
POINTS 2 float\n0 0 0 2 0 0\n${metadata("\n\nz")}CELLS 1 3\n2 0 1\nCELL_TYPES 1\n3\nPOINT_DATA 2\nFIELD f 2
U 3 2 double\n1 2 3 4 5 6\n${metadata("Ux\n\n")}p 1 2 double\n7 8\n`);
  expect([mesh.measure(), pointData]).toEqual([2, { U: array([1, 2, 3, 4, 5, 6], 3), p: array([7, 8]) }]);
});

test.each([
  ["wedge6", 13, [0, 2, 1, 3, 5, 4]],
  ["wedge18", 32, [0, 2, 1, 3, 5, 4, 8, 7, 6, 11, 10, 9, 12, 14, 13, 17, 16, 15]],
])("a %s is read either way round", (type, code, mirrored) => {
  const mesh = bentCube(type, 2, 0);
  const rows = Array.from(mesh.cells(), (cell) => toVtk(type).order.map((local) => mesh.cellNodes(cell)[local]));
  const legacy = (isMirrored) => `# vtk DataFile Version 4.2\n\nASCII\nDATASET UNSTRUCTURED_GRID
POINTS ${mesh.nodeCount} double\n${mesh.coordinates.join(" ")}\nCELLS ${rows.length} ${rows.length * (mirrored.length + 1)}
${rows.map((row, cell) => `${row.length} ${(isMirrored(cell) ? mirrored.map((k) => row[k]) : row).join(" ")}`).join("\n")}
CELL_TYPES ${rows.length}\n${`${code}\n`.repeat(rows.length)}`;
  for (const way of [true, false]) {
    const back = parseMesh(legacy(() => way));
    expect([back.blocks, back.warnings]).toEqual([mesh.blocks, []]);
  }
  expect(parseMesh(legacy((cell) => cell > 0)).repairs.flippedCells).toBe(1);
});

test("VTK integrates over every kind of wedge that we write", async (context) => {
  needPython(context, "vtk", "python3-vtk9");
  const folder = scratchFolder();
  const script = `
import sys, vtk
reader = vtk.vtkXMLUnstructuredGridReader(); reader.SetFileName(sys.argv[1])
total = vtk.vtkIntegrateAttributes(); total.SetInputConnection(reader.GetOutputPort()); total.Update()
print([total.GetOutput().GetCellData().GetArray("Volume").GetTuple1(0), *total.GetOutput().GetPointData().GetArray("x").GetTuple3(0)])`;
  for (const type of ["wedge6", "wedge15", "wedge18"]) {
    const mesh = bentCube(type, 2, 0);
    await writeResults(`${folder}/a.vtu`, { mesh, pointData: { x: array(mesh.coordinates, 3) } });
    expectClose(JSON.parse(python("-c", script, `${folder}/a.vtu`)), [1, 0.5, 0.5, 0.5], 1e-6);
  }
});
