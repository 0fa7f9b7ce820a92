// Geometry scripts, which Gmsh meshes: their parameters, their physical groups and their own commands.
import { execFileSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { readMesh, solveProblemFile } from "ritzfem/node";
import { beforeEach, expect, test } from "vitest";
import { expectClose } from "../../../test/compare.ts";
import { needGmsh, scratchFolder } from "../../../test/references.ts";

const PLATE = `h = 0.5;
Point(1) = {0, 0, 0, h}; Point(2) = {L, 0, 0, h}; Point(3) = {L, 1, 0, h}; Point(4) = {0, 1, 0, h};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1}; Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
Physical Curve("left") = {4}; Physical Curve("right") = {2};\n`;
const NAMED = `${PLATE}Physical Surface("plate") = {1};\n`;
const CUBE = 'SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 1, 1, 2}; Mesh.MeshSizeMin = 1;\n';

let folder = "";
beforeEach((context) => {
  needGmsh(context);
  folder = scratchFolder();
});

function save(name, text) {
  writeFileSync(`${folder}/${name}`, text);
  return `${folder}/${name}`;
}

async function solve(geometry, parameters, conductivity = "1", steps = "") {
  save("L.geo", geometry);
  const problem = `physics: heat\nmesh: { file: L.geo, steps: [${steps}] }\nparameters: { ${parameters} }
materials: [{ conductivity: ${conductivity} }]\nreport: { area: { integral: 1 }, mean: { integral: T } }
conditions: [{ on: left, temperature: 0 }, { on: right, temperature: 1 }]`;
  const { report, warnings } = await solveProblemFile(save("p.yaml", problem));
  return { ...report, warnings: warnings.join("\n") };
}

test.each([
  ["DefineConstant[ L = 1 ];", /^$/],
  ["If (!Exists(L)) L = 1; EndIf", /^$/],
  ['L = DefineNumber[ 1, Name "Sizes/L" ];', /^$/],
  ["L = 6 / 2;", /^$/],
  ["// L = 2;\n/* L */ L = 1;", /L = 3 replaces the 1 of line 2.*DefineConstant/],
])("a parameter that only the geometry can mean takes effect on %s", async (start, warning) => {
  const { area, warnings } = await solve(`${start}\n${NAMED}`, "L: 3");
  expectClose(area, 3);
  expect(warnings).toMatch(warning);
});

test("a parameter that the problem uses leaves an assignment alone, and a warning outlasts the steps", async () => {
  const { area, warnings } = await solve(`L = 1;\n${NAMED}`, "L: 3", "L", "{ refine: 1 }");
  expectClose(area, 1);
  expect(warnings).toMatch(/keeps its own L = 1 of line 1, although the parameter is 3/);
  expect((await solve(`L = 1;\n${NAMED}`, "h: 0.5", "h")).warnings).toBe("");
});

test("the files that a geometry names are found, and its errors keep their place", async () => {
  mkdirSync(`${folder}/sub`);
  save("sub/sizes.geo", "L = 1;\n");
  save("plate.geo", NAMED);
  const path = save("sub/a.geo", '\ufeffInclude "sizes.geo";\nMerge StrCat("../",\n"plate.geo");\n');
  const mesh = await readMesh(path, { parameters: { L: 2 } });
  expectClose(mesh.measure(), 2);
  expect(mesh.warnings.join()).toMatch("line 1 of sizes.geo");
  const broken = save("b.geo", 'L = 1;\nInclude\n"plate.geo";\nDisc(1) = 3 +;\n');
  await expect(readMesh(broken, { parameters: { L: 2 } })).rejects.toThrow(/Gmsh failed: .*b\.geo', line 4/);
});

test("a geometry that names only its boundary is meshed whole", async () => {
  for (const end of ["", "Mesh.MshFileVersion = 2.2;", "Exit;"]) {
    const { area, mean, warnings } = await solve(`L = 1;\n${PLATE}${end}`, "");
    expectClose([area, mean], [1, 0.5]);
    expect(warnings).toMatch(/^[^\n]*no Physical Surface[^\n]*$/);
  }
  const solid = await readMesh(save("a.geo", `${CUBE}Physical Surface("top") = {6};`));
  expectClose([solid.dimension, solid.measure(), solid.measure("top")], [3, 2, 1]);
  const skin = await readMesh(save("a.geo", `${CUBE}Delete { Volume{1}; } Physical Surface("top") = {6};`));
  expect([skin.dimension, skin.warnings]).toEqual([2, []]);
});

test("a mesh file that lacks the body of its geometry says so", async () => {
  const warningsOf = async (geometry) => {
    execFileSync("gmsh", ["-2", "-v", "0", save("a.geo", geometry), "-o", `${folder}/a.msh`]);
    return (await readMesh(`${folder}/a.msh`)).warnings.join();
  };
  expect(await warningsOf(`L = 1;${PLATE}`)).toMatch("give it a Physical Surface");
  expect(await warningsOf(`${CUBE}Physical Surface(1) = {6};`)).toMatch("give it a Physical Volume");
  expect([await warningsOf(`L = 1;${NAMED}`), await warningsOf(CUBE)]).toEqual(["", ""]);
});

test("a geometry that exits gives the mesh that it had made, if any", async () => {
  const cellsOf = async (end) => (await readMesh(save("a.geo", CUBE + end))).cellCount;
  const cells = await cellsOf("");
  expect(await cellsOf("Exit;\nNonsense")).toBe(cells);
  expect(await cellsOf("If (0) Mesh 3; Exit; EndIf")).toBe(cells);
  expect(await cellsOf('Mesh 3; RefineMesh; Save "own.vtk"; Exit;')).toBe(8 * cells);
  save("end.geo", "Exit;\n");
  await expect(cellsOf('Merge "end.geo";')).rejects.toThrow('Take "Exit" out');
});
