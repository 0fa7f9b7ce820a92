// Faces that are named without groups: by Gmsh's entities, and by the angles between sides.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { readMesh } from "@ritzfem/formats/node";
import { Mesh } from "@ritzfem/mesh";
import { box, extrude, rectangle, refine, rotate, triangulate } from "@ritzfem/meshing";
import fc from "fast-check";
import { expect, test } from "vitest";
import { expectClose } from "../../../test/compare.ts";
import { mpirun, needGmsh, needPetsc, root, scratchFolder } from "../../../test/references.ts";
import { solveProblem } from "../src/file/run.ts";
import { solveProblemFile } from "../src/node.ts";

const CLI = `${root}dist/cli.js`;
const measures = (mesh) => Object.fromEntries(mesh.faces().map(({ name }) => [name, mesh.measure(name)]));
const expectPartition = (mesh) =>
  expect(Int32Array.from(mesh.faces().flatMap(({ sides }) => [...sides])).sort()).toEqual(mesh.sides());

/** OpenCASCADE numbers the faces of a box xmin, xmax, ymin, ymax, zmin, zmax. */
function meshed(more, ...flags) {
  const folder = scratchFolder();
  const geometry = `SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 4, 2, 1}; Mesh.MeshSizeMax = 0.8; ${more}\n`;
  writeFileSync(`${folder}/a.geo`, geometry);
  execFileSync("gmsh", ["-3", "a.geo", "-o", "a.msh", ...flags], { cwd: folder });
  return folder;
}

test("the patches of a box are numbered by their place, whatever its cells", () => {
  const count = fc.integer({ min: 1, max: 4 });
  const shapes = fc.constantFrom("tetrahedron", "hexahedron");
  fc.assert(
    fc.property(fc.tuple(count, count, count), shapes, (cells, shape) => {
      const mesh = box({ size: [4, 2, 1], cells, shape });
      const walls = ["xmin", "ymin", "zmin", "zmax", "ymax", "xmax"];
      expect(mesh.faces()).toMatchObject(
        walls.map((wall, at) => ({ name: `patch:${at + 1}`, sides: mesh.sides(wall) })),
      );
      expect(mesh.groupNames).toEqual(walls.toSorted());
    }),
    { seed: 1, numRuns: 20 },
  );
});

test("a hole is one patch, and a chamfer another", () => {
  const polygon = [
    [0, 0],
    [4, 0],
    [4, 2],
    [3, 3],
    [0, 3],
  ];
  const plate = triangulate({ outline: [{ line: polygon }], holes: [{ circle: [1.5, 1.4], radius: 0.5 }], size: 0.25 });
  const lengths = [3, 3, Math.PI, 4, Math.SQRT2, 2];
  for (const mesh of [plate, refine(plate)]) {
    expectPartition(mesh);
    expectClose(Object.values(measures(mesh)).toSorted(), lengths.toSorted(), 0.02);
  }
  expect(extrude(plate, { by: [0, 0, 1], layers: 2 }).faces().length).toBe(8);
});

test("the ends of a line are patches, and a closed surface has none", () => {
  const line = new Mesh({ coordinates: [[0], [2], [1]], cells: { line2: [0, 2, 2, 1] } });
  expect(line.faces().map(({ name }) => [...line.nodes(name)])).toEqual([[0], [1]]);
  const coordinates = [0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1];
  const triangle3 = [0, 2, 1, 0, 1, 3, 1, 2, 3, 2, 0, 3];
  expect(new Mesh({ coordinates, coordinateDimension: 3, cells: { triangle3 } }).faces()).toEqual([]);
});

test.for([[], ["-format", "msh22"], ["-bin", "-order", "2"], ["-part", "3"]].map((flags) => ({ flags })))(
  "Gmsh's entities keep their numbers with $flags",
  async ({ flags }, context) => {
    needGmsh(context);
    const mesh = await readMesh(`${meshed("", ...flags)}/a.msh`);
    const areas = { "face:1": 2, "face:2": 2, "face:3": 4, "face:4": 4, "face:5": 8, "face:6": 8 };
    const turned = rotate(refine(mesh), { angle: 1, axis: [1, 1, 0] });
    for (const each of [mesh, turned]) {
      expectPartition(each);
      expect(Object.keys(measures(each)).sort()).toEqual(Object.keys(areas));
      for (const [name, area] of Object.entries({ ...areas, "solid:1": 8, "edge:1": 1 }))
        expect(each.measure(name)).toBeCloseTo(area, 10);
      expect(each.groups.size).toBe(0);
    }
  },
);

test("what Gmsh did not save is a patch, and its number is refused", async (context) => {
  needGmsh(context);
  const cwd = meshed('Physical Volume("all") = {1}; Physical Surface("ends") = {1, 2};');
  const mesh = await readMesh(`${cwd}/a.msh`);
  expectPartition(mesh);
  expect(Object.keys(measures(mesh))).toEqual(["face:1", "face:2", "patch:1", "patch:2", "patch:3", "patch:4"]);
  expect(() => mesh.sides("face:5")).toThrow(/"face:5" is not in .*It has face:1, 2\. .*only the physical groups/);
  expect(() => mesh.sides("patch:5")).toThrow("It has patch:1, 2, 3, 4.");
  const listed = execFileSync(process.execPath, [CLI, "mesh", "info", "a.msh", "--faces"], { cwd, encoding: "utf8" });
  expect(listed).toContain("face:2     2 about [4, 1, 0.5], in ends\npatch:1    4 about [2, 0, 0.5]\n");
});

test("a problem names faces for its loads, its sheets and its reports, on either engine", async (context) => {
  needGmsh(context);
  const cwd = meshed("");
  const problem = (more) => `physics: heat
mesh: a.msh
materials: [{ on: "solid:1", conductivity: 3 }${more}]
conditions: [{ on: face:1, temperature: 0 }, { on: face:2, temperature: 8 }]
report: { flow: { reaction: face:2 } }
`;
  writeFileSync(`${cwd}/sheet.yaml`, problem(", { on: face:5, conductivity: 100, thickness: 0.01 }"));
  expect((await solveProblemFile(`${cwd}/sheet.yaml`)).report.flow).toBeCloseTo((3 * 2 + 100 * 0.02) * 2, 9);
  needPetsc(context);
  writeFileSync(`${cwd}/p.yaml`, problem(""));
  const { report } = JSON.parse(mpirun(2, cwd, CLI, "solve", "p.yaml", "--engine", "petsc", "--json").stdout);
  expect(report.flow).toBeCloseTo(3 * 2 * 2, 6);
});

test("patches hold through adaptive passes", async () => {
  const { report, passes } = await solveProblem(`physics: heat
mesh: { rectangle: { size: [2, 1], cells: [2, 2], shape: triangle } }
materials: [{ conductivity: 1 }]
conditions: [{ on: patch:1, temperature: 0 }, { source: 3 }]
analysis: { adapt: { unknowns: 100 } }
report: { wall: { integral: 1, on: patch:1 }, flow: { reaction: patch:1 }, moment: { integral: x, on: patch:4 } }
`);
  expect(passes.length).toBeGreaterThan(2);
  expectClose(Object.values(report), [1, -6, 2], 1e-10);
  expect(() => rectangle({ size: [1, 1], cells: [1, 1] }).sides("face:1")).toThrow("It has no face by number.");
});

test("a sweep warns where a patch has become another face, and only there", async () => {
  const swept = (shears) =>
    solveProblem(
      `physics: heat
mesh: { triangulate: { outline: [[0, 0], [2, 0], [2 + s, 1], [s, 1]], size: 0.5 } }
parameters: { s: 0 }
sweep: { s: [${shears}] }
materials: [{ conductivity: 1 }]
conditions: [{ on: patch:1, temperature: 0 }, { on: patch:2, flux: 1 }]
`,
      { onWarning() {} },
    );
  expect((await swept([0.1, 0.3, 0.6])).warnings).toEqual([]);
  expect((await swept([0.1, -0.1])).warnings).toEqual([expect.stringContaining('At s = -0.1, "patch:2" seems')]);
});
