import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { InputError } from "@ritzfem/base";
import fc from "fast-check";
import { expect, test } from "vitest";
import { bentCube, CELL_TYPES } from "../../../test/cells.ts";
import { expectClose } from "../../../test/compare.ts";
import { needGmsh, needPython, python, root, scratchFolder } from "../../../test/references.ts";
import { readMesh, writeResults } from "../src/node.ts";
import { parseMesh } from "../src/parse.ts";

// Gaps in the numbers, an unused node, a flipped cell, a cell listed once per group, and the number 1 used twice.
const SAMPLE = `$MeshFormat\n2.2 0 8\n$EndMeshFormat
$PhysicalNames\n3\n1 1 "côté"\n2 1 "all"\n2 2 "upper half"\n$EndPhysicalNames
$Nodes\n5\n40 0 0 0\n7 2.5e0 0 0\n9000000000 2.5 1 0\n3 0 1 0\n5 9 9 9\n$EndNodes
$Elements\n4\n1 1 2 1 1 40 7\n20 2 2 1 1 40 7 9000000000\n30 2 2 1 1 40 3 9000000000\n31 2 2 2 1 40 3 9000000000\n$EndElements\n`;
const parse = (text, encoding = "utf8") => parseMesh(Buffer.from(text, encoding), { name: "a.msh" });
const summary = (mesh) => [
  mesh.cellCount,
  mesh.groupNames.map((name) => [name, mesh.nodes(name).length]),
  mesh.measure().toPrecision(10),
];

test("an untidy file is read whole, however it was saved", () => {
  const mesh = parse(SAMPLE);
  expect(summary(mesh)).toEqual([
    2,
    [
      ["all", 4],
      ["côté", 2],
      ["upper half", 3],
    ],
    "2.500000000",
  ]);
  expect([mesh.repairs.flippedCells, mesh.coordinateDimension, mesh.cellNumber(1), mesh.nodeNumber(2)]).toEqual([
    1, 2, 30, 9e9,
  ]);
  expect([mesh.cells(1).length, mesh.nodes(1).length]).toEqual([2, 2]);
  const texts = ["\r\n", "\r", " \n\n"].map((end) => SAMPLE.replaceAll("\n", end));
  texts.push(
    `\ufeff${SAMPLE}`,
    SAMPLE.replace(/\$\w+/g, (word) => word.toUpperCase()),
    SAMPLE.replace("2.5e0", "0.25D+01"),
    SAMPLE.trim(),
  );
  for (const other of [
    ...texts.map((text) => parse(text)),
    parse(`\ufeff${SAMPLE}`, "utf16le"),
    parse(SAMPLE, "latin1"),
  ])
    expect(summary(other)).toEqual(summary(mesh));
});

test.each([
  [SAMPLE.slice(0, SAMPLE.indexOf("9 9 9")), "a.msh:16: The file is cut off inside $Nodes"],
  [SAMPLE.replace("\n5\n", "\n5000000000\n"), "a.msh:11: The count of 5000000000 nodes"],
  [SAMPLE.replace("\n4\n", "\n3\n"), "holds more than its counts say"],
  [SAMPLE.replace("2.5 1", "nan 1"), "a.msh:14: Expected a finite number in $Nodes, but found NaN"],
  [SAMPLE.replace("40 7\n", "40 8\n"), "a.msh:20: Element 1 has the node 8"],
  [SAMPLE.replace("3 0 1 0", "3 5 2 0"), "Cell 30 of a.msh (nodes 40, 3, 9000000000) is flat"],
  [SAMPLE.replace("20 2", "20 21"), "element type 21"],
  [SAMPLE.replace("2.2", "4"), "Save the mesh as version 4.1"],
  ["solid part", "it is an STL surface"],
])("a bad file is refused with its place (%#)", (text, message) => expect(() => parse(text)).toThrow(message));

test("numbers are read to the last bit", () => {
  fc.assert(
    fc.property(fc.double({ noNaN: true, min: -1e30, max: 1e30 }), fc.integer({ min: 1, max: 20 }), (value, digits) => {
      const word = value.toPrecision(digits);
      expect(parse(SAMPLE.replace("5 9 9", `5 ${word} 9`)).coordinates[8]).toBe(Number(word));
    }),
    { seed: 4, numRuns: 500 },
  );
});

test("a cut or mutated file gives a mesh or an input error", () => {
  const files = [Buffer.from(SAMPLE), ...["mixed", "bracket"].map((name) => readFileSync(`${root}meshes/${name}.msh`))];
  fc.assert(
    fc.property(
      fc.constantFrom(...files),
      fc.nat(),
      fc.constantFrom(0, 10, 32, 36, 45, 48, 57, 255),
      (file, seed, byte) => {
        expect(() => parseMesh(file.subarray(0, seed % (file.length - 2)))).toThrow(InputError);
        try {
          expect(
            parseMesh(Uint8Array.from(file).with(seed % Math.min(file.length, 20_000), byte)).cellCount,
          ).toBeGreaterThan(0);
        } catch (error) {
          expect(error).toBeInstanceOf(InputError);
        }
      },
    ),
    { seed: 5, numRuns: 300 },
  );
});

test("every way that Gmsh saves a mesh reads alike", async (context) => {
  needGmsh(context);
  const file = `${scratchFolder()}/out.msh`;
  const ways = [
    ["-format", "msh22"],
    ["-format", "msh22", "-bin"],
    ["-bin"],
    ["-save_parametric"],
    ["-save_all"],
    ["-part", "3"],
    ["-part", "2", "-bin"],
    ["-format", "msh22", "-save_parametric"],
  ];
  const results = [];
  for (const flags of [[], ...ways]) {
    execFileSync("gmsh", ["-3", "-v", "0", ...flags, `${root}packages/formats/test/thick-plate.geo`, "-o", file]);
    results.push(summary(await readMesh(file)));
  }
  for (const result of results) expect(result).toEqual(results[0]);
  expectClose(Number(results[0][2]), (Math.PI / 4) * (3.25 * 2.75 - 2) * 0.6, 1e-4);
});

// Volumes are taken from the corners, as VTK 9.1 cannot measure its own cells of 18 and 27 nodes; the other nodes must
// then lie where VTK's parametric coordinates put them.
const READ_VTU = `
import json, sys, meshio, numpy, vtk
from vtk.util.numpy_support import vtk_to_numpy as array
LINEAR = {21: (3, 2), 22: (5, 3), 23: (9, 4), 28: (9, 4), 24: (10, 4), 25: (12, 8), 29: (12, 8), 32: (13, 6)}
results = []
for path in sys.argv[1:]:
    reader = vtk.vtkXMLUnstructuredGridReader(); reader.SetFileName(path); reader.Update()
    grid, corners = reader.GetOutput(), vtk.vtkUnstructuredGrid()
    corners.SetPoints(grid.GetPoints())
    for index in range(grid.GetNumberOfCells()):
        cell = grid.GetCell(index)
        kind, count = LINEAR.get(cell.GetCellType(), (cell.GetCellType(), cell.GetNumberOfPoints()))
        corners.InsertNextCell(kind, count, [cell.GetPointId(k) for k in range(count)])
    sizes = vtk.vtkCellSizeFilter(); sizes.SetInputData(corners); sizes.Update()
    measures = array(sizes.GetOutput().GetCellData().GetArray(["Length", "Area", "Volume"][cell.GetCellDimension() - 1]))
    points, misplaced = array(cell.GetPoints().GetData()), 0
    for point, reference in zip(points, numpy.reshape(cell.GetParametricCoords(), (-1, 3))):
        weights = [0.0] * count
        corners.GetCell(index).InterpolateFunctions(list(reference), weights)
        misplaced = max(misplaced, abs(weights @ points[:count] - point).max())
    other = meshio.read(path)
    seen = [len(other.points), sum(len(block) for block in other.cells), other.point_data['a<"&'].shape[1]]
    results.append(dict(least=measures.min(), total=measures.sum(), misplaced=float(misplaced), seen=seen))
print(json.dumps(results))`;

test("VTK and meshio read our VTU, and see positive volumes", async (context) => {
  needPython(context, "vtk", "python3-vtk9");
  needPython(context, "meshio", "python3-meshio");
  const folder = scratchFolder();
  const meshes = CELL_TYPES.map((type) => bentCube(type, 2, 0));
  const files = CELL_TYPES.map((type) => `${folder}/${type}.vtu`);
  for (const [at, mesh] of meshes.entries()) {
    await writeResults(files[at], {
      mesh,
      pointData: { 'a<"&': { values: new Float64Array(2 * mesh.nodeCount), components: 2 } },
    });
  }
  for (const [at, { least, total, misplaced, seen }] of JSON.parse(python("-c", READ_VTU, ...files)).entries()) {
    expect.soft(least, CELL_TYPES[at]).toBeGreaterThan(0);
    expect.soft(total, CELL_TYPES[at]).toBeCloseTo(1, 10);
    expect.soft(misplaced, CELL_TYPES[at]).toBeLessThan(1e-12);
    expect.soft(seen, CELL_TYPES[at]).toEqual([meshes[at].nodeCount, meshes[at].cellCount, 3]);
  }
});
