// Legacy VTK, Medit, Abaqus and OFELI files, and all the writers.
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { isTag, nodalBasis } from "@ritzfem/mesh/internal";
import {
  box,
  encodeResults,
  extrude,
  Field,
  form,
  InputError,
  integrate,
  interpolate,
  parseMesh,
  parseResults,
  rectangle,
  Space,
  triangulate,
} from "ritzfem";
import { readMesh, readResults, writeResults } from "ritzfem/node";
import { expect, test } from "vitest";
import { expectClose } from "../../../test/compare.ts";
import { seeded } from "../../../test/reference-matrix.ts";
import { corpus, needCorpus, needGmsh, needPython, python, root, scratchFolder } from "../../../test/references.ts";

const bytes = (text) => new TextEncoder().encode(text);

/** The farthest that a node lies from the mean of its vertices, as a share of their distance. */
function worstMiddle(mesh) {
  const at = (node) => [
    ...mesh.coordinates.subarray(node * mesh.coordinateDimension, (node + 1) * mesh.coordinateDimension),
  ];
  const gap = (a, b) => Math.hypot(...a.map((value, axis) => value - b[axis]));
  let worst = 0;
  for (const { type, firstCell, count } of mesh.blocks) {
    for (let cell = firstCell; cell < firstCell + count; cell++) {
      const points = mesh.cellNodes(cell).map(at);
      for (const [local, own] of nodalBasis(type).nodeVertices.entries()) {
        const mean = points[0].map(
          (_, axis) => own.reduce((sum, vertex) => sum + points[vertex][axis], 0) / own.length,
        );
        if (own.length > 1)
          worst = Math.max(worst, gap(mean, points[local]) / gap(points[own[0]], points[own[1]]) || 0);
      }
    }
  }
  return worst;
}

test("every public mesh matches, also by way of Gmsh's format, and holds a linear field exactly", async (context) => {
  needCorpus(context);
  const expected = JSON.parse(readFileSync(`${corpus}/meshes/expected.json`, "utf8"));
  expect(Object.keys(expected).length).toBe(readdirSync(`${corpus}/meshes`).length - 1);
  for (const [name, { dimension, cells, measure, groups }] of Object.entries(expected)) {
    const results = await readResults(`${corpus}/meshes/${name}`);
    const back = await parseResults(encodeResults(results, "gmsh").bytes);
    for (const { mesh } of [results, back]) {
      expect([name, mesh.dimension, mesh.cellCount, mesh.groupNames.filter((group) => !isTag(group))]).toEqual([
        name,
        dimension,
        cells,
        groups,
      ]);
      expectClose(mesh.measure(), measure, 1e-6);
      expect(worstMiddle(mesh), name).toBeLessThan(0.3);
    }
    const { mesh } = results;
    for (const key of mesh.groups.keys())
      if (key !== 0)
        expectClose(
          [back.mesh.cells(key).length, back.mesh.nodes(key).length],
          [mesh.cells(key).length, mesh.nodes(key).length],
          1e-9,
        );
    const linear = form`1.1 + 2 * x - 3 * y + z`;
    const u = interpolate(new Space(mesh), linear);
    expect(integrate(mesh, form`(${u} - ${linear})^2 * dx`), name).toBeLessThan(
      1e-22 * integrate(mesh, form`${linear}^2 * dx`),
    );
    expectClose(integrate(mesh, form`${u} * dx`), integrate(mesh, form`${linear} * dx`), 1e-9);
  }
});

const DECK = `** a comment
*Heading
 Two bricks, at an angle
*Part, name=Brick
*Node
1, 0, 0, 0
2, 2.0e0, 0, 0
3, 2, 1, 0
4, 0, 1, 0
5, 0, 0, 1
6, 2, 0, 1
7, 2, 1, 1
8, 0, 1, 1
*Element, type=C3D8R,
 elset=Stahl
1, 1, 2, 3, 4,
 5, 6, 7, 8
*Nset, nset="Fuß", generate
1, 4, 1
*Elset, elset="Fuß"
1,
*Surface, name=Lid, type=ELEMENT
Stahl, S2
*End Part
*Assembly, name=A
*Instance, name=One, part=Brick
*End Instance
*Instance, name=Two, part=Brick
 10, 0, 0
 10, 0, 0, 10, 0, 1, 90
*End Instance
*Nset, nset=Tip, instance=Two
2
*Nset, nset=Both
One.2, Tip
*End Assembly
`;
const MEDIT = `# a square
MeshVersionFormatted 2
Dimension 2
Triangles 2
1 2 3 7
1 3 4 8
Vertices 4
0 0 1
2.0e0 0 0
2 1 0 # a corner
0 1 0
Corners 1
1
Edges 1
2 3 5
End
`;
const OFELI = `<OFELI_File>
<Mesh dim="2" nb_dof="2">
<Nodes>0 0 11  2.0e0 0 1
2 1 0  0 1 10</Nodes>
<Elements shape="quad" nodes="4">1 2 3 4 3</Elements>
<Sides shape="line" nodes="2">2 3 70</Sides>
<Material>3 Fuß</Material>
</Mesh>
</OFELI_File>
`;
const LEGACY = `# vtk DataFile Version 3.0

ASCII
DATASET UNSTRUCTURED_GRID
POINTS 4 float
0 0 0 2.0e0 0 0 2 1 0 0 1 0
CELLS 2 8
3 0 1 2
3 0 2 3
CELL_TYPES 2
5 5
POINT_DATA 4
SCALARS my%20T float
LOOKUP_TABLE default
1 2 3 4
CELL_DATA 2
FIELD f 1
material 1 2 int
4 9
`;
const TEXTS = { DECK, MEDIT, OFELI, LEGACY };

test("instances are placed, and their sets and surfaces become groups", () => {
  const mesh = parseMesh(bytes(DECK));
  expectClose([mesh.cellCount, mesh.measure("Stahl"), mesh.measure("Lid"), mesh.measure("Two.Lid")], [2, 4, 4, 2]);
  expectClose(mesh.coordinates.subarray(3 * mesh.nodes("Tip")[0]).subarray(0, 3), [10, 2, 0]);
  expectClose(mesh.normal(mesh.sides("Lid")[1]), [0, 0, 1]);
  expect(Array.from(mesh.nodes("Both"), (node) => mesh.nodeNumber(node))).toEqual([2, 10]);
  // The set of elements of the same name is not fixed, but the nodes that order 2 adds to the face are.
  expect(new Space(mesh, { order: 2 }).dofs("Fuß").length).toBe(18);
});

test("includes are followed, and a circle of them is refused", async () => {
  const [head, rest] = DECK.split("*Node\n");
  const files = {
    "sub/a.inp": `*Node\n*include, input=b.inp`,
    "sub/b.inp": rest,
    "self.inp": "*include, input=self.inp",
  };
  const read = (text) => parseResults(bytes(text), { readFile: (path) => bytes(files[path]) });
  expect((await read(`${head}*INCLUDE, INPUT=sub\\a.inp`)).mesh.measure()).toBeCloseTo(4, 12);
  await expect(read(files["self.inp"])).rejects.toThrow(/include itself/);
  expect(() => parseMesh(bytes(DECK.replace("C3D8R", "U17")), { name: "d.inp" })).toThrow(
    "d.inp:14: The element type U17 cannot be read.",
  );
});

test("references, codes and arrays become groups and fields", async () => {
  const medit = parseMesh(bytes(MEDIT));
  expect([medit.measure(7), medit.measure(5), [...medit.nodes(1)]]).toEqual([1, 1, [0]]);
  expect(() => parseMesh(bytes(MEDIT.replace("Edges", "EdgesP3")))).toThrow(/EdgesP3 cannot be read/);
  const ofeli = parseMesh(bytes(OFELI));
  expect(["node:1:0", "node:1:1", "side:7:0"].map((name) => [...ofeli.nodes(name)])).toEqual([
    [0, 3],
    [0, 1],
    [1, 2],
  ]);
  expect(ofeli.measure("Fuß")).toBeCloseTo(2, 12);
  expect(parseMesh(encodeResults(ofeli, "ofeli").bytes).groups).toEqual(ofeli.groups);
  const { mesh, pointData } = await parseResults(bytes(LEGACY));
  expect([[...mesh.cells(9)], [...pointData["my T"].values]]).toEqual([[1], [1, 2, 3, 4]]);
  const image =
    "# vtk DataFile Version 2.0\nt\nASCII\nDATASET STRUCTURED_POINTS\nDIMENSIONS 3 4 2\nSPACING 1 2 3\nORIGIN 0 0 0\n";
  expect(parseMesh(bytes(image)).measure()).toBeCloseTo(36, 12);
});

test.each(Object.keys(TEXTS))("%s reads the same however it was saved", (name) => {
  const text = TEXTS[name];
  const summary = (mesh) => [
    mesh.coordinates,
    mesh.blocks,
    [...mesh.groups].map(([key, region]) => [`${key}`.toLowerCase(), region]),
  ];
  const saved = [
    bytes(`\ufeff${text}`),
    bytes(text.replaceAll("\n", "\r\n")),
    Buffer.from(`\ufeff${text}`, "utf16le"),
    Buffer.from(text, "latin1"),
    bytes(text.toLowerCase()),
    bytes(text.replace(/(?<=[\d,]) (?=\d)/g, "\t")),
    bytes(text.replace("2.0e0", "0.2D+01")),
    bytes(text.replaceAll("\n", "\n\n")),
  ];
  for (const each of saved) expect(summary(parseMesh(each))).toEqual(summary(parseMesh(bytes(text))));
});

test("a file that is cut off or mutated gives a mesh or our own error", () => {
  const solid = box({ size: [1, 1, 1], cells: [1, 1, 2] });
  const withField = new Field(new Space(solid)).nodalResults();
  const files = [
    ...Object.values(TEXTS).map(bytes),
    ...["gmsh", "abaqus", "ofeli"].map((format) => encodeResults(withField, format).bytes),
  ];
  const random = seeded(6);
  for (let trial = 0; trial < 4000; trial++) {
    const [file, kind] = [Array.from(files[trial % files.length]), random.below(4)];
    const at = random.below(file.length);
    if (kind === 0) file.length = at;
    else if (kind === 1) file[at] = random.below(256);
    else
      file.splice(
        at,
        random.below(12),
        ...bytes(random.pick(["", " ", "-1", "999999999999", "1e9", ",", "\n", "nan", "*"])),
      );
    try {
      parseMesh(Uint8Array.from(file));
    } catch (error) {
      expect(error, `trial ${trial}: ${error.stack}`).toBeInstanceOf(InputError);
    }
  }
});

const disc = (options) =>
  triangulate({ outline: { circle: [0, 0], radius: 1, name: "rim" }, name: "disc", size: 0.6, ...options });
const SAMPLES = {
  rectangle: () => rectangle({ size: [2, 1], cells: [3, 2] }),
  triangles: () => disc({ order: 2 }),
  quadrilaterals: () => disc({ order: 2, shape: "quadrilateral" }),
  wedges: () => extrude(disc(), { by: 1, layers: 2 }),
  tetrahedra: () =>
    new Field(new Space(box({ size: [1, 2, 3], cells: [1, 1, 2], shape: "tetrahedron" }), { order: 2 })).nodalResults()
      .mesh,
};

test("each writer keeps the cells and the groups, or says what it cannot", async () => {
  const mixed = await Promise.all(
    ["mixed", "mixed-order2", "mixed-serendipity"].map((name) => readMesh(`${root}meshes/${name}.msh`)),
  );
  for (const mesh of [...Object.values(SAMPLES).map((make) => make()), ...mixed]) {
    for (const format of ["gmsh", "vtu", "abaqus", "ofeli"]) {
      const { bytes: file, warnings } = encodeResults(mesh, format);
      const back = parseMesh(file);
      const straightened = format === "ofeli" && mesh.order === 2;
      expect(warnings.some((warning) => /straight/.test(warning))).toBe(straightened);
      expect([back.cellCount, back.repairs.flippedCells, worstMiddle(back) <= worstMiddle(mesh) + 1e-9]).toEqual([
        mesh.cellCount,
        0,
        true,
      ]);
      if (!straightened) expectClose(back.measure(), mesh.measure(), 1e-4);
      for (const name of format === "ofeli" ? [] : mesh.groupNames)
        expectClose(back.measure(name), mesh.measure(name), 1e-4);
    }
  }
  const results = interpolate(new Space(SAMPLES.rectangle()), "x + 2 * y").nodalResults();
  expect(encodeResults(results, "abaqus").warnings).toEqual(["The format holds no fields, so these are left out: u."]);
  expect((await parseResults(encodeResults(results, "gmsh").bytes)).pointData).toEqual(results.pointData);
});

test("Gmsh reads what we write, and we read its VTK, Medit and Abaqus files", async (context) => {
  needGmsh(context);
  const folder = scratchFolder();
  const mixed = await readMesh(`${root}meshes/mixed-serendipity.msh`);
  for (const [name, make] of Object.entries({ ...SAMPLES, mixed: () => mixed })) {
    const mesh = make();
    await writeResults(`${folder}/in.msh`, mesh);
    const formats = { mixed: ["msh"], quadrilaterals: ["msh", "vtk"], wedges: ["msh", "vtk", "inp"] }[name] ?? [
      "msh",
      "vtk",
      "mesh",
      "inp",
    ];
    for (const format of formats) {
      const { status, stdout, stderr } = spawnSync(
        "gmsh",
        ["in.msh", "-0", ...(format === "vtk" ? ["-bin"] : []), "-o", `out.${format}`],
        { cwd: folder, encoding: "utf8" },
      );
      expect([status, stdout + stderr]).toEqual([0, expect.not.stringMatching(/Error|Warning/)]);
      const back = await readMesh(`${folder}/out.${format}`);
      expectClose(back.measure(), mesh.measure(), 1e-7);
      expect(worstMiddle(back), `${name}.${format}`).toBeLessThanOrEqual(worstMiddle(mesh) + 1e-9);
      if (format === "msh") expect(back.groupNames).toEqual(mesh.groupNames);
    }
  }
});

test("meshio reads what we write, and we read its legacy VTK", async (context) => {
  needPython(context, "meshio", "python3-meshio");
  const folder = scratchFolder();
  const meshes = Object.entries(SAMPLES).map(([name, make]) => [`${folder}/${name}`, make()]);
  for (const [path, mesh] of meshes)
    for (const extension of ["msh", "inp", "vtu"])
      await writeResults(`${path}.${extension}`, {
        mesh,
        pointData: { T: { values: new Float64Array(mesh.nodeCount).fill(3), components: 1 } },
      });
  const script = `import meshio, sys
for path in sys.argv[1:]:
    for extension, binary in (("msh", True), ("inp", False), ("vtu", True)):
        m = meshio.read(path + "." + extension, "gmsh" if extension == "msh" else None)
        data = {"T": m.point_data["T"]} if extension != "inp" else {}
        meshio.write(path + extension + ".vtk", meshio.Mesh(m.points, m.cells, data), binary=binary)`;
  python("-c", script, ...meshes.map(([path]) => path));
  for (const [path, mesh] of meshes) {
    for (const extension of ["msh", "inp", "vtu"]) {
      const back = await readResults(`${path}${extension}.vtk`);
      expectClose(back.mesh.measure(), mesh.measure(), 1e-9);
      expect(back.pointData.T?.values[0]).toBe(extension === "inp" ? undefined : 3);
    }
  }
});

test("a .geo file is meshed by Gmsh, with its order and its parameters", async (context) => {
  needGmsh(context);
  const path = `${scratchFolder()}/disc.geo`;
  writeFileSync(path, 'SetFactory("OpenCASCADE"); DefineConstant[r = 1]; Disk(1) = {0, 0, 0, r};\n');
  expectClose((await readMesh(path, { order: 2, parameters: { r: 2 } })).measure(), 4 * Math.PI, 1e-4);
  writeFileSync(path, "Disc(1) = 3 +;\n");
  await expect(readMesh(path)).rejects.toThrow(/disc.geo: Gmsh failed: .*line 1/);
});

test("a Medit file may have one dimension", () => {
  const mesh = parseMesh(
    "MeshVersionFormatted 2\nDimension 1\nVertices 3\n0 4\n0.5 0\n2 0\nEdges 2\n1 2 0\n2 3 0\nEnd",
  );
  expect([mesh.cellCount, mesh.measure(), mesh.normal(mesh.sides(4)[0])]).toEqual([2, 2, [-1]]);
});
