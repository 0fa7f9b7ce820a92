import { readdirSync, readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { box } from "@ritzfem/meshing";
import fc from "fast-check";
import { expect, test } from "vitest";
import { expectClose } from "../../../test/compare.ts";
import { needPython, python, scratchFolder } from "../../../test/references.ts";
import { readBytes, readMesh, writeResults, writeWhole } from "../src/node.ts";
import { parseMesh } from "../src/parse.ts";

const parse = (text) => parseMesh(Buffer.from(text), { name: "a.msh" });
const section = (name, lines) => `$${name}\n${lines.length}\n${lines.join("\n")}\n$End${name}\n`;
const file = (names, nodes, elements) =>
  `$MeshFormat\n2.2 0 8\n$EndMeshFormat\n${section("PhysicalNames", names)}${section("Nodes", nodes)}${section("Elements", elements)}`;

/** A mesh of tetrahedra in format 4.1, with the given node numbers and all its cells in the group 7. */
function encode({ coordinates, blocks: [{ nodes, count }] }, numbers, { binary, sizeBytes, littleEndian }) {
  const pieces = [];
  const text = (words) => pieces.push(Buffer.from(words));
  const writer =
    (length, setter, convert = Number) =>
    (...values) => {
      for (const value of values) {
        const view = new DataView(new ArrayBuffer(length));
        view[setter](0, convert(value), littleEndian);
        pieces.push(binary ? Buffer.from(view.buffer) : Buffer.from(`${value}\n`));
      }
    };
  const [int, double] = [writer(4, "setInt32"), writer(8, "setFloat64")];
  const size = sizeBytes === 4 ? writer(4, "setUint32") : writer(8, "setBigUint64", BigInt);
  const blockOf = (length, kind) => {
    size(1, length, 0, 0);
    int(3, 1, kind);
    size(length);
  };
  text(`$Comments\n$Nodes is below\n$EndComments\n$MeshFormat\n4.1 ${Number(binary)} ${sizeBytes}\n`);
  if (binary) int(1);
  text("\n$EndMeshFormat\n$Entities\n");
  size(0, 0, 0, 1);
  int(1);
  double(0, 0, 0, 1, 1, 1);
  size(1);
  int(-7);
  size(0);
  text("\n$EndEntities\n$Unknown\n1 2 3\n$EndUnknown\n$Nodes\n");
  blockOf(numbers.length, 0);
  size(...numbers);
  double(...coordinates);
  text("\n$EndNodes\n$Elements\n");
  blockOf(count, 4);
  for (let cell = 0; cell < count; cell++)
    size(cell + 1, ...Array.from(nodes.subarray(4 * cell, 4 * cell + 4), (node) => numbers[node]));
  text("\n$EndElements\n");
  return Buffer.concat(pieces);
}

test("a mesh comes back exactly, in any byte order and size, with any node numbers", () => {
  const way = fc.record({ binary: fc.boolean(), sizeBytes: fc.constantFrom(4, 8), littleEndian: fc.boolean() });
  const withNumbers = way.chain((how) => {
    const number = fc.integer({ min: 1, max: how.sizeBytes === 4 ? 2 ** 32 - 1 : Number.MAX_SAFE_INTEGER });
    return fc.tuple(fc.constant(how), fc.uniqueArray(number, { minLength: 18, maxLength: 18 }));
  });
  fc.assert(
    fc.property(withNumbers, fc.double({ min: 1e-9, max: 1e9, noNaN: true }), ([how, numbers], scale) => {
      const mesh = box({ size: [scale, scale / 3, scale / 7], cells: [2, 2, 1], shape: "tetrahedron" });
      const read = parseMesh(encode(mesh, numbers, how));
      expect([read.coordinates, read.blocks, read.cells(7)]).toEqual([mesh.coordinates, mesh.blocks, mesh.cells()]);
      expect(numbers.map((_, node) => read.nodeNumber(node))).toEqual(numbers);
    }),
    { seed: 7, numRuns: 100 },
  );
});

test("groups may be empty, share a name, lie inside the mesh or miss it", () => {
  const mesh = parse(
    file(
      ['1 1 "seam"', '0 1 "seam"', '1 2 "stray"', '2 9 "empty"'],
      ["1 0 0 0", "2 1 0 0", "3 1 1 0", "4 0 1 0", "5 3 3 0"],
      ["1 2 1 5 1 2 3", "2 2 1 5 1 3 4", "3 2 1 6 3 4 1", "4 1 1 -1 3 1", "5 15 1 1 2", "6 1 1 2 2 4", "7 15 1 3 5"],
    ),
  );
  expect(mesh.groupNames).toEqual(["empty", "seam", "stray"]);
  expect([mesh.sides("seam").length, [...mesh.nodes("seam")], [...mesh.cells(6)]]).toEqual([1, [0, 1, 2], [1]]);
  expect([mesh.nodes("empty").length, mesh.nodes("stray").length, mesh.nodes(3).length]).toEqual([0, 0, 0]);
  expect(mesh.repairs).toEqual({ flippedCells: 0, mergedCells: 1, unusedNodes: 1, danglingElements: 2 });
});

test("in 1D, a point is a side and a node", () => {
  const mesh = parse(file(['0 1 "end"'], ["1 0 0 0", "2 2 0 0"], ["1 1 0 1 2", "2 15 1 1 2"]));
  const { sides, nodes } = mesh.region("end");
  expect([mesh.coordinateDimension, [...nodes], mesh.normal(sides[0])]).toEqual([1, [1], [1]]);
});

test.each([
  ["", "The file is empty"],
  ["$NOD\n1\n", "it is in Gmsh's format 1"],
  ["// A square\nPoint(1) = {0, 0, 0};\n", "must be meshed first"],
  [file([], ["1 0 0 0"], ["1 29 0 1 1 1 1"]), "a tetrahedron of third or higher order"],
  [file([], ["1 0 0 0", "1 1 0 0"], []), "a.msh:11: Node 1 is defined twice"],
])("a file that cannot be read is named for what it is (%#)", (text, message) => {
  expect(() => parse(text)).toThrow(message);
});

test("files are written whole, and a bad path gives its cause", async () => {
  const folder = scratchFolder();
  const url = pathToFileURL(`${folder}/new/a.txt`);
  writeWhole(url, "é");
  expect([...(await readBytes(url))]).toEqual([0xc3, 0xa9]);
  await expect(readMesh(`${folder}/b.msh`)).rejects.toThrow("there is no such file");
  await expect(readMesh(folder)).rejects.toThrow("it is a folder");
  expect(() => writeWhole(`${folder}/new`, "")).toThrow("it is a folder");
  expect(() => writeWhole(`${folder}/new/a.txt/b`, "")).toThrow("is a file, not a folder");
  expect([readdirSync(folder), readFileSync(url, "utf8")]).toEqual([["new"], "é"]);
});

test("a VTU keeps the plane, the file's numbers and the groups, and drops unused nodes", async (context) => {
  needPython(context, "meshio", "python3-meshio");
  const path = `${scratchFolder()}/a.vtu`;
  const nodes = ["4 9 9 9", "1 0 0 5", "2 1 0 5", "9000000000 0 1 5"];
  await writeResults(path, parse(file(['2 1 "all"'], nodes, ["8 2 1 1 1 2 9000000000"])));
  const script = `import meshio, sys
mesh = meshio.read(sys.argv[1])
print([data.tolist() for data in (mesh.points[:, 2], mesh.point_data["node:number"], *mesh.cell_data["cell:number"], *mesh.cell_data["group:all"])])`;
  expectClose(JSON.parse(python("-c", script, path)), [[5, 5, 5], [1, 2, 9e9], [8], [1]], 0);
});
