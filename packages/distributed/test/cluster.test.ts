// The engine petsc, on this machine alone, against the local engine.
import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { readMesh, readResults } from "@ritzfem/formats/node";
import { solveProblemFile } from "@ritzfem/input/node";
import { rectangle } from "@ritzfem/meshing";
import fc from "fast-check";
import { expect, test } from "vitest";
import { expectClose } from "../../../test/compare.ts";
import { mpirun, needPetsc, needPython, python, root, scratchFolder } from "../../../test/references.ts";
import { writeParts } from "../src/index.ts";
import { readPart } from "../src/parts-file.ts";

const [CLI, PROGRAM] = [`${root}dist/cli.js`, `${root}packages/distributed/test/cluster-program.mjs`];

const HEAT = `physics: heat
mesh: ${root}meshes/nafems-t4.msh
order: 2
materials: [{ conductivity: 52 + 10 * x }]
conditions:
  - { on: bottom, temperature: 100 * cos(x) }
  - { on: [right, top], convection: { coefficient: 750, ambient: 0 } }
  - { at: [0.31, 0.52], power: 900 }
report:
  edge: { value: T, at: [0.6, 0.2] }
  flux: { value: heatFlux, at: [0.3, 0.5] }
  loss: { integral: T, on: [right, top] }
  supply: { reaction: bottom }
  whole: { reaction: true }
  corner: { reaction: true, at: [0, 0] }
  through: { inflow: [bottom, top] }
  hottest: { max: T }
  place: { maxAt: T }
  coolest: { min: T, on: right }
  mean: { mean: T, on: top }
`;
const BRACKET = readFileSync(`${root}examples/bracket.yaml`, "utf8").replace("../", root);
const GRID = "mesh: { rectangle: { size: [1, 1], cells: [6, 6], shape: triangle } }";
const PROBLEMS = {
  heat: HEAT,
  elasticity: BRACKET.replace("traction: [0, 0, -load]", "totalForce: [0, 0, -400 * load]"),
  "a total force on a thickness that varies": `physics: elasticity
model: plane-stress
${GRID}
thickness: 1 + 3 * y
materials: [{ young: 1000, poisson: 0.3 }]
conditions: [{ on: xmin, displacement: [0, 0] }, { on: xmax, totalForce: [4, 1] }]
report: { tip: { value: u, at: [1, 1] }, wall: { reaction: xmin } }`,
  "a structure on a foundation": `physics: structure
mesh: { box: { size: [4, 2, 1], cells: [4, 2, 1] } }
order: 2
materials: [{ young: 2e3, poisson: 0.3 }]
interactions: [{ foundation: 30, on: zmin }]
conditions: [{ on: xmin, displacement: { x: 0, y: 0 } }, { on: zmax, pressure: 0.1 * x }]
report: { tip: { value: u, at: [4, 0, 0] } }`,
  penalty: `${HEAT}solver: { dirichlet: penalty }`,
  "a solid by penalty": `${readFileSync(`${root}examples/lame-cylinder.yaml`, "utf8").replace("../", root)}solver: { dirichlet: penalty }`,
  nonlinear: `physics: weak
mesh: ${root}meshes/nafems-t4.msh
order: 2
residual: ((1 + u^2) * dot(grad(u), grad(v)) - 30 * v) * dx + u^3 * v * ds("right")
conditions: [{ on: bottom, u: 2 * x }]
report: { mean: { integral: u }, supply: { reaction: bottom } }`,
  "an energy": `physics: weak
${GRID}
order: 3
energy: (sqrt(1 + dot(grad(u), grad(u))) - u) * dx
conditions: [{ on: boundary, u: x * y }]
outputs: { square: u^2 }
report: { mean: { integral: u }, peak: { max: square, on: ymax }, doubt: { error: mean } }`,
  transient: `physics: heat
mesh: { box: { size: [2, 1, 1], cells: [6, 3, 3], shape: tetrahedron } }
materials: [{ conductivity: 1, density: 2, specificHeat: 1 }]
conditions: [{ on: xmin, temperature: sin(4 * t + y) }, { on: zmax, flux: t }]
initial: { T: sin(y) }
analysis: { time: { end: 0.5, step: 0.1, tolerance: 0.001 } }
report: { mean: { integral: T }, supply: { reaction: xmin } }`,
  "heat in time, then stress": `${GRID}
order: 2
physics:
  heat:
    materials: [{ conductivity: 1, density: 1, specificHeat: 1 }]
    conditions: [{ on: xmin, temperature: t * y }]
  elasticity:
    model: plane-stress
    warming: T
    materials: [{ young: 1, poisson: 0.3, expansion: 0.01 }]
    conditions: [{ on: xmax, displacement: [0, 0.01 * T] }]
analysis: { time: { end: 0.5, step: 0.125 } }
report: { mean: { integral: u }, supply: { reaction: xmin } }`,
  "a current and its heat": `${GRID}
physics:
  electrostatics:
    materials: [{ permittivity: 1 / T }]
    conditions: [{ on: xmin, potential: 0 }, { on: xmax, potential: 1 + y }]
  heat:
    materials: [{ conductivity: 1 }]
    conditions: [{ on: ymin, temperature: 1 }, { source: "dot(D, E)" }]
report: { mean: { integral: T }, current: { reaction: xmax, field: V } }`,
  "two fields": `physics: weak
${GRID}
fields: { u: { order: 2, components: 2, test: v }, p: { order: 1, test: q } }
residual: (0.05 * inner(grad(u), grad(v)) + dot(dot(grad(u), u), v) - p * div(v) - q * div(u)) * dx
conditions: [{ on: ymax, u: [1, 0] }, { on: [xmin, xmax, ymin], u: [0, 0] }, { at: [1, 1], p: 0 }]
report: { energy: { integral: "dot(u, u)" }, pressure: { value: p, at: [0.5, 0.5] } }`,
  ...Object.fromEntries(
    [
      "method: direct",
      "method: gmres, preconditioner: schwarz",
      "preconditioner: ssor",
      "method: bicgstab, preconditioner: ilu",
      "method: minres, preconditioner: jacobi",
      "preconditioner: ic",
    ].map((choice) => [choice, `${HEAT}solver: { ${choice} }`]),
  ),
};

/** The first field's values, in the order of the nodes' positions. */
function sortedValues({ mesh, pointData, steps }) {
  const [{ values, components }] = Object.values({ ...pointData, ...steps?.at(-1).pointData });
  const axes = mesh.coordinateDimension;
  const keyOf = (node) =>
    mesh.coordinates.subarray(node * axes, (node + 1) * axes).reduce((sum, x) => Math.PI * sum + x);
  const nodes = Array.from(mesh.nodes()).sort((a, b) => keyOf(a) - keyOf(b));
  return nodes.map((node) => values.subarray(node * components, node * components + Math.min(components, axes)));
}

const expected = new Map();

test.for([1, 2, 3, 9])("%i ranks agree with the local engine", async (ranks, context) => {
  needPetsc(context);
  const cwd = scratchFolder();
  // Of nine parts, one touches no boundary.
  const names = ranks === 9 ? ["an energy", "two fields"] : Object.keys(PROBLEMS);
  for (const [at, name] of names.entries()) writeFileSync(`${cwd}/${at}.yaml`, PROBLEMS[name]);
  const { stdout, stderr, status } = mpirun(ranks, cwd, PROGRAM, "solves", ...names.map((_, at) => `${at}.yaml`));
  expect([status, stderr]).toEqual([0, ""]);
  const printed = stdout
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  expectClose(printed.at(-1), 0.25);
  for (const [at, name] of names.entries()) {
    if (!expected.has(name)) expected.set(name, await solveProblemFile(`${cwd}/${at}.yaml`));
    const { report, solution, nodalResults } = expected.get(name);
    expect(printed[at].unknowns, name).toBe(solution.unknowns);
    for (const key of Object.keys(report)) expectClose(printed[at].report[key], report[key], 1e-8);
    expectClose(sortedValues(await readResults(`${cwd}/${at}.pvtu`)), sortedValues(nodalResults()), 1e-8);
  }
  if (ranks < 9)
    expect(printed.slice(0, -1).map(({ solver }) => `${solver.method} ${solver.preconditioner}`)).toEqual([
      "cg hypre",
      "cg mg",
      "cg gamg",
      "cg mg",
      "cg hypre",
      "cg mg",
      "gmres hypre",
      "cg hypre",
      "cg hypre",
      "cg mg",
      "direct none",
      "direct none",
      "direct none",
      "gmres asm",
      "cg sor",
      "bicgstab bjacobi",
      "minres jacobi",
      "cg bjacobi",
    ]);
});

function solve(ranks, content, flags = [], cwd = scratchFolder()) {
  writeFileSync(`${cwd}/p.yaml`, content);
  return { cwd, ...mpirun(ranks, cwd, CLI, "solve", "p.yaml", "--engine", "petsc", ...flags) };
}

test("a divided file serves as many ranks or more, options reach PETSc, and VTK reads the result", async (context) => {
  needPetsc(context);
  needPython(context, "vtk", "python3-vtk9");
  const cwd = scratchFolder();
  spawnSync(process.execPath, [CLI, "mesh", "partition", `${root}meshes/nafems-t4.msh`, "m.parts", "--parts", "2"], {
    cwd,
  });
  const divided = HEAT.replace(/mesh: .*/, "mesh: m.parts");
  const { ranks, report, solver } = JSON.parse(
    solve(3, divided, ["--json", "--petsc", "-pc_type gamg", "--out", "r.pvtu"], cwd).stdout,
  );
  expect([ranks, solver.preconditioner]).toEqual([3, "gamg"]);
  expect(solve(1, divided, [], cwd)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("2 parts, but there is 1 rank"),
  });
  writeFileSync(`${cwd}/whole.yaml`, HEAT);
  const local = await solveProblemFile(`${cwd}/whole.yaml`);
  expectClose(Object.values(report), Object.values(local.report), 1e-8);
  const script =
    "import sys, vtk; r = vtk.vtkXMLPUnstructuredGridReader(); r.SetFileName(sys.argv[1]); r.Update(); g = r.GetOutput(); print(g.GetNumberOfCells(), g.GetPointData().GetArray('T').GetRange()[1])";
  expectClose(python("-c", script, `${cwd}/r.pvtu`).split(" ").map(Number), [
    local.solution.field.space.mesh.cellCount,
    100,
  ]);
});

test("time steps are written as a series", async (context) => {
  needPetsc(context);
  const { cwd, stdout } = solve(2, PROBLEMS.transient.replace(", tolerance: 0.001", ""), ["--out", "r.pvd"]);
  expect(stdout.match(/mean = /g)).toHaveLength(1);
  const { steps, mesh } = await readResults(`${cwd}/r.pvd`);
  expectClose([mesh.nodeCount, ...steps.map(({ time }) => time)], [112, 0, 0.1, 0.2, 0.3, 0.4, 0.5]);
});

const SQUARE = `physics: heat\n${GRID}\nmaterials: [{ conductivity: 1 }]\nconditions: [{ on: xmin, temperature: 0 }, { source: 1 }]\n`;

test.for([
  ["a fault in one part", SQUARE.replace("source: 1", "source: sqrt(1.8 - x - y)"), [], 2, /^p.yaml:4.* gives NaN/],
  ["a point outside", `${SQUARE}report: { far: { value: T, at: [2, 2] } }`, [], 2, /\(2, 2\) is outside/],
  ["a free model", SQUARE.replace("temperature", "flux"), [], 1, /not held: T can change/],
  [
    "a body that can turn",
    `physics: elasticity\nmodel: plane-strain\n${GRID}\nmaterials: [{ young: 1, poisson: 0.3 }]
conditions: [{ on: xmin, displacement: { y: 0 } }, { on: ymin, displacement: { x: 0 } }, { bodyForce: [0, -1] }]`,
    [],
    1,
    /not held: it can rotate/,
  ],
  ["too few iterations", `${SQUARE}solver: { preconditioner: jacobi, maxIterations: 2 }`, [], 1, /did not converge/],
  ["no iteration at all", SQUARE, ["--petsc", "-ksp_type preonly -pc_type none"], 1, /did not converge/],
  ["an error in PETSc", SQUARE, ["--petsc", "-pc_type nothing"], 1, /PETSc failed.*nothing/],
  ["a preconditioner by blocks", SQUARE, ["--preconditioner", "schur"], 2, /cannot yet do the preconditioner schur/],
  ["modes", `${SQUARE}analysis: { modes: 2 }`, [], 2, /cannot yet do modes/],
  ["buckling", `${SQUARE}analysis: { buckling: 2 }`, [], 2, /cannot yet do buckling/],
  ["a tie", `${SQUARE}interactions: [{ tie: [xmin, xmax] }]`, [], 2, /cannot yet do interactions/],
  ["a skyline", SQUARE, ["--storage", "skyline"], 2, /cannot yet do the storage skyline/],
  ["a page", SQUARE, ["--out", "r.html"], 2, /writes .pvtu and .pvd/],
])("%s ends the job with one message", ([, content, flags, status, message], context) => {
  needPetsc(context);
  const result = solve(3, content, [...flags, "--out", "r.pvtu"]);
  expect(result.stderr).toMatch(message);
  expect([result.status, result.stderr.match(new RegExp(message, "gm")).length, readdirSync(result.cwd)]).toEqual([
    status,
    1,
    ["p.yaml"],
  ]);
});

test("a rank that throws, is killed or cannot write leaves no result", (context) => {
  needPetsc(context);
  const cwd = scratchFolder();
  const [thrown, killed] = ["throws", "killed"].map((mode) => mpirun(2, cwd, PROGRAM, mode));
  expect(thrown.stderr.match(/Error: Only the last rank fails/g)).toHaveLength(1);
  expect([thrown.status, killed.status, readdirSync(cwd)]).toEqual([1, 137, []]);
  mkdirSync(`${cwd}/r_1.vtu.part/x`, { recursive: true });
  expect(solve(2, SQUARE, ["--out", "r.pvtu"], cwd)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("cannot be written"),
  });
  expect(readdirSync(cwd)).toEqual(["p.yaml", "r_1.vtu.part"]);
});

test("without PETSc, the error says what to install", () => {
  const env = { ...process.env, PETSC_DIR: scratchFolder() };
  const result = spawnSync(process.execPath, [CLI, "solve", `${root}examples/nafems-t4.yaml`, "--engine", "petsc"], {
    env,
    encoding: "utf8",
  });
  expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining("apt-get install openmpi-bin") });
});

test("the parts of a file own each cell once, and a damaged file is refused", async () => {
  const path = `${scratchFolder()}/m.parts`;
  const meshes = [await readMesh(`${root}meshes/lame.msh`), rectangle({ size: [1, 1], cells: [2, 1] })];
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(...meshes),
      fc.integer({ min: 1, max: 7 }),
      fc.nat(),
      async (mesh, count, place) => {
        await writeParts(path, mesh, count);
        const readAll = () => Promise.all(Array.from({ length: count }, (_, rank) => readPart(path, rank, count)));
        const owned = (await readAll()).flatMap((part, rank) =>
          Array.from(
            part.mesh.cells().filter((cell) => part.owners[cell] === rank),
            (cell) => part.mesh.cellNumber(cell),
          ),
        );
        expect(owned.sort()).toEqual(Array.from(mesh.cells(), (cell) => mesh.cellNumber(cell)).sort());
        const bytes = readFileSync(path);
        writeFileSync(
          path,
          place % 2
            ? bytes.subarray(0, place % bytes.length)
            : bytes.with(place % bytes.length, bytes[place % bytes.length] ^ 4),
        );
        await expect(readAll()).rejects.toThrow(/m.parts: Th/);
      },
    ),
    { seed: 10, numRuns: 30 },
  );
});
