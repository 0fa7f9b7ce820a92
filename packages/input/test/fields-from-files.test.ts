// Parameters of a problem file that are fields: of a result file, or of the problem's own mesh.
import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { interpolate } from "@ritzfem/assembly";
import { Field, Space } from "@ritzfem/dof";
import { encodeResults } from "@ritzfem/formats";
import { writeResults } from "@ritzfem/formats/node";
import { interval, merge, rectangle, translate } from "@ritzfem/meshing";
import { describe, expect, test } from "vitest";
import { expectClose } from "../../../test/compare.ts";
import { mpirun, needPetsc, needPython, python, root, scratchFolder } from "../../../test/references.ts";
import { solveProblem } from "../src/index.ts";
import { solveProblemFile } from "../src/node.ts";

const CLI = `${root}dist/cli.js`;
const encodeVtu = (results) => encodeResults(results, "vtu").bytes;
const grid = (cells, shape = "triangle", size = [2, 1]) =>
  `{ rectangle: { size: [${size}], cells: [${cells}], shape: ${shape} } }`;
const array = (values, components = 1) => ({ values: Float64Array.from(values), components });
const solve = (text, files = {}, options = {}) =>
  solveProblem(text, { name: "p.yaml", readFile: (name) => files[name], ...options });

/** A problem that only reports on its parameters. */
const probing = (mesh, parameters, report) => `physics: weak
mesh: ${mesh}
parameters: ${parameters}
residual: (u - 1) * v * dx
report: ${report}
`;

/** A strip with the conductivities 1 and 3 in its halves, the point data s = x + y, and the vector w = (y, x). */
function strip(shape = "triangle") {
  const mesh = rectangle({ size: [2, 1], cells: [4, 2], shape });
  const at = (quantity, options) => interpolate(new Space(mesh, options), quantity);
  const k = array(at("1 + 2 * (x > 1)", { family: "discontinuous", order: 0 }).cellValues());
  const pointData = { s: array(at("x + y").nodeValues()), w: array(at("[y, x]", { components: 2 }).nodeValues(), 2) };
  return { mesh, pointData, cellData: { k } };
}

/** The flux through conductivities 1 and 3 in series, each of length 1, is 3/4 of the difference in temperature. */
const inSeries = (mesh, k) => `physics: heat
mesh: ${mesh}
parameters: { k: ${k} }
materials: [{ conductivity: k }]
conditions: [{ on: xmin, temperature: 0 }, { on: xmax, temperature: 4 }]
report: { supply: { reaction: xmax }, middle: { value: T, at: [1, 0.5] } }
`;

describe("a field of a result file", () => {
  // T = x (2 − x). In a strip that is held across and has no Poisson effect, u' = αT and the stress across is −EαT.
  const HEAT = `physics: heat
mesh: ${grid([3, 2])}
order: 2
materials: [{ conductivity: 1 }]
conditions: [{ on: [xmin, xmax], temperature: 0 }, { source: 2 }]
`;
  const stress = (mesh, file) => `physics: elasticity
model: plane-stress
mesh: ${mesh}
order: 3
parameters: { T: { file: ${file}, field: T } }
warming: T
materials: [{ young: 100, poisson: 0, expansion: 0.01 }]
conditions: [{ on: xmin, displacement: { x: 0 } }, { on: [ymin, ymax], displacement: { y: 0 } }]
report: { end: { value: "u[0]", at: [2, 0.3] }, across: { value: "stress[1, 1]", at: [0.5, 0.4] } }
`;

  test.each(["vtu", "pvd", "pvtu", "msh"])(
    "heat in a .%s file gives the closed form of the stress",
    async (extension) => {
      const folder = scratchFolder();
      await writeResults(`${folder}/out/heat.${extension}`, (await solve(HEAT)).nodalResults());
      for (const mesh of [grid([3, 2]), grid([5, 3], "quadrilateral")]) {
        writeFileSync(`${folder}/p.yaml`, stress(mesh, `out/heat.${extension}`));
        const { report, warnings } = await solveProblemFile(`${folder}/p.yaml`);
        expectClose([report.end, report.across], [0.04 / 3, -0.75]);
        expect(warnings).toEqual([]);
      }
    },
  );

  test("detailed results keep the jump between materials", async () => {
    const layered = `physics: heat
mesh: { rectangle: { size: [2, 1], cells: [4, 2] }, steps: [{ group: { name: right, where: x > 1 } }] }
materials: [{ conductivity: 1 }, { on: right, conductivity: 3 }]
conditions: [{ on: ymin, temperature: 1 }, { on: ymax, temperature: 0 }]`;
    const files = { "r.vtu": encodeVtu((await solve(layered)).detailedResults()) };
    const error = '{ error: { integral: "norm(q - [0, 1 + 2 * (x > 1)])^2 + (T - 1 + y)^2" } }';
    const parameters = "{ q: { file: r.vtu, field: heatFlux }, T: { file: r.vtu, field: T } }";
    for (const mesh of [grid([4, 2]), grid([6, 5], "quadrilateral")])
      expect((await solve(probing(mesh, parameters, error), files)).report.error).toBeLessThan(1e-20);
  });

  test("a time or a step is chosen, and the default is the last", async () => {
    const folder = scratchFolder();
    const steps = [0, 2, 3].map((time) => ({ time, pointData: { T: array([10 * time, 10 * time]) } }));
    await writeResults(`${folder}/r.pvd`, { mesh: interval({ size: 1, cells: 1 }), steps });
    const parameters =
      "{ a: { file: r.pvd, field: T }, b: { file: r.pvd, field: T, step: 1 }, c: { file: r.pvd, field: T, time: 0.5 } }";
    writeFileSync(
      `${folder}/p.yaml`,
      probing("{ interval: { size: 1, cells: 3 } }", parameters, '{ all: { integral: "[a, b, c]" } }'),
    );
    expectClose((await solveProblemFile(`${folder}/p.yaml`)).report.all, [30, 20, 5]);
  });

  test("a complex field is read whole, or by its parts", async () => {
    const { mesh, pointData } = strip();
    const imag = array(pointData.s.values.map((value) => -2 * value));
    const files = { "r.vtu": encodeVtu({ mesh, pointData: { "p.real": pointData.s, "p.imag": imag } }) };
    const parameters = "{ p: { file: r.vtu, field: p, outside: 1 }, q: { file: r.vtu, field: p.imag, outside: 0 } }";
    const report = '{ all: { integral: "[real(p), imag(p), q]" } }';
    expectClose(
      (await solve(probing(grid([3, 2], "triangle", [3, 1]), parameters, report), files)).report.all,
      [4, -6, -6],
    );
  });

  test("files of meshio, in single precision and another order, are read", async (context) => {
    needPython(context, "meshio", "python3-meshio");
    const folder = scratchFolder();
    python(
      "-c",
      `import meshio, numpy as np, sys
random = np.random.default_rng(1)
order = random.permutation(28)
points = np.array([[i / 3, j / 3, 0] for j in range(4) for i in range(7)], dtype="f4")[order]
cells = np.argsort(order)[random.permutation([[7*j+i, 7*j+i+1, 7*j+i+8, 7*j+i+7] for j in range(3) for i in range(6)])]
k = np.where(points[cells].mean(axis=1)[:, 0] > 1, 3.0, 1.0)
mesh = meshio.Mesh(points, [("quad", cells)], point_data={"w": points.astype("f8")}, cell_data={"k": [k]})
mesh.write(sys.argv[1] + "/r.vtu")
mesh.write(sys.argv[1] + "/r.vtk")
mesh.write(sys.argv[1] + "/r.msh", file_format="gmsh22")`,
      folder,
    );
    for (const file of ["r.vtu", "r.vtk", "r.msh"]) {
      const text = inSeries(grid([6, 3]), `{ file: ${file}, field: k }, w: { file: ${file}, field: w }`);
      writeFileSync(`${folder}/p.yaml`, text.replace("report: {", 'report: { w: { integral: "w - [x, y] + [1, 2]" },'));
      const { report } = await solveProblemFile(`${folder}/p.yaml`);
      expectClose([report.supply, report.middle, report.w], [3, 3, [2, 4]]);
    }
  });

  test("an override takes its place, and the file is not read", async () => {
    const { report } = await solve(
      inSeries(grid([2, 1]), "{ file: none.vtu, field: k }"),
      {},
      { parameters: { k: 2 } },
    );
    expectClose(report.supply, 4);
  });

  test.each([
    ["{ file: r.vtu, field: K }", 'There is no field "K" in r.vtu. Its point data are s, w. Its cell data are k.'],
    ["{ file: r.vtu }", 'r.vtu is no table. Name one of its fields with "field".'],
    ["{ file: k.csv, time: 1 }", '"time" is for a field'],
    ["{ file: r.vtu, field: k, columns: [0, 1] }", '"columns" is for a table'],
    ["{ file: r.vtu, field: k, time: 1 }", "There are no times in r.vtu"],
    ["{ file: r.vtu, field: k, data: point }", 'There is no point data "k"'],
    ["{ file: far.vtu, field: k }", /The point \(0, [01]\) is outside far.vtu, by 0.5\./],
    ["{ field: k }", "the mesh comes from no file"],
    ["{}", 'This needs a "file", a "field", or both.'],
  ])("%s is refused with its line", async (k, message) => {
    const results = strip();
    const files = {
      "r.vtu": encodeVtu(results),
      "far.vtu": encodeVtu({ ...results, mesh: translate(results.mesh, [0.5, 0]) }),
    };
    const error = await solve(inSeries(grid([2, 1]), k), files).catch((thrown) => thrown);
    expect(error.message).toMatch(message);
    expect(error.place).toMatchObject({ file: "p.yaml", line: 3 });
  });
});

describe("the data of the problem's own mesh", () => {
  const PARAMETERS = "{ k: { field: k }, s: { field: s } }";
  const stepped = (steps) => `{ file: m.vtu, steps: [${steps}] }`;
  const files = { "m.vtu": encodeVtu(strip()) };

  test.each([
    ["", "x", "y"],
    ["{ translate: [1, 2] }, { scale: 2 }", "(x / 2 - 1)", "(y / 2 - 2)"],
    ["{ rotate: { angle: 90 } }", "y", "(-x)"],
    ["{ mirror: { normal: [1, 0] } }", "(-x)", "y"],
    ["{ mirrorAndMerge: { normal: [1, 0] } }", "abs(x)", "y"],
    ["{ refine: 1 }, { refine: { on: xmax } }", "x", "y"],
    ["{ group: { name: top, where: y > 0.5 } }, { extract: top }", "x", "y"],
    ["{ extract: ymax }", "x", "1"],
    ["{ extrude: { by: [1, 0, -2], layers: 3 } }", "(x + z / 2)", "y"],
  ])("follows the steps [%s]", async (steps, x, y) => {
    const error = `{ error: { integral: "(k - 1 - 2 * (${x} > 1))^2 + (s - ${x} - ${y})^2" } }`;
    expect((await solve(probing(stepped(steps), PARAMETERS, error), files)).report.error).toBeLessThan(1e-24);
  });

  test("follows a merge of different shapes, and a part without it needs a value", async () => {
    const both = { ...files, "q.vtu": encodeVtu(strip("quadrilateral")) };
    const moved = (file, by) => `{ file: ${file}, steps: [{ translate: [0, ${by}] }] }`;
    const mesh = `{ merge: [m.vtu, ${moved("q.vtu", 1)}, ${moved("m.vtu", 2)}] }`;
    const error = '{ error: { integral: "(k - 1 - 2 * (x > 1))^2" } }';
    expect((await solve(probing(mesh, "{ k: { field: k } }", error), both)).report.error).toBe(0);
    await expect(solve(probing(mesh, PARAMETERS, error), both)).rejects.toThrow("where the meshes are joined");

    const partly = `{ merge: [{ rectangle: { size: [2, 1], cells: [4, 1], origin: [0, 1] } }, m.vtu] }`;
    const totals = '{ all: { integral: "[k, s]" } }';
    await expect(solve(probing(partly, PARAMETERS, totals), files)).rejects.toThrow("no value in cell 0");
    const filled = "{ k: { field: k, outside: 5 }, s: { field: s, outside: 1 } }";
    expectClose((await solve(probing(partly, filled, totals), files)).report.all, [14, 5]);
  });

  test.each([
    ["{ revolve: { layers: 4 } }", "k", 'The field "k" of the mesh cannot follow the step revolve.'],
    ["{ toQuadrilaterals: true }", "k", "cannot follow the step toQuadrilaterals"],
    ["{ rotate: { angle: 30 } }", "w", "which the step rotate would not turn"],
    ["", "c", 'There is no field "c" in m.vtu. Its point data are s, w. Its cell data are k.'],
    ["{ translate: [k, 0] }", "k", "is not a constant"],
  ])("after [%s], %s is refused", async (steps, name, message) => {
    await expect(solve(probing(stepped(steps), `{ k: { field: ${name} } }`, "{}"), files)).rejects.toThrow(message);
  });

  test.each(["{ field: k }", "{ file: m.vtu, field: k }"])("%s follows a mesh that adapts", async (k) => {
    const text = inSeries("m.vtu", k)
      .replace("conditions: [", "conditions: [{ source: 1 }, ")
      .replace("report: {", "report: { k: { integral: k * x },");
    const { report, passes } = await solve(`${text}analysis: { adapt: { unknowns: 60 } }`, files);
    expect(passes.length).toBeGreaterThan(1);
    expectClose(report.k, 0.5 + 3 * 1.5);
  });

  test("it moves with the mesh in a derivative by the shape, and a field of another file is refused there", async () => {
    const text = (k) =>
      inSeries(stepped("{ scale: [L, 1] }"), `${k}, L: 1`).replace(
        "report: {",
        "report: { slope: { derivative: supply, by: L },",
      );
    expectClose((await solve(text("{ field: k }"), files)).report.slope, -3, 1e-8);
    await expect(solve(text("{ file: m.vtu, field: k }"), files)).rejects.toThrow("cannot follow a mesh that moves");
  });

  test("a derivative by cell data is in the order of the cells", async () => {
    const text = inSeries("m.vtu", "{ field: k }")
      .replace("temperature: 4", "flux: 3")
      .replace(/report:.*/, "report: { end: { integral: T, on: xmax }, slope: { derivative: end, by: k } }");
    // The derivative by a cell's conductivity is minus its area times |grad T|², over the flux.
    const expected = Array.from(Field.fromResults(strip(), "k").cellValues(), (k) => -((3 / k) ** 2) / 8 / 3);
    expectClose((await solve(text, files)).report.slope, expected);
  });
});

describe("a mesh with a rib beside its main cells", () => {
  const rib = translate(interval({ size: 2, cells: 4 }), [0, 1]).addGroup("rib", () => true);
  const mesh = merge([rectangle({ size: [1, 1], cells: [2, 2] }), rib]).including();
  const k = array(Array.from(mesh.cells(), (cell) => (mesh.cellDimension(cell) === 1 ? 7 : 3)));
  const s = array(interpolate(new Space(mesh), "x").nodeValues());
  const files = { "m.vtu": encodeVtu({ mesh, cellData: { k }, pointData: { s } }) };
  const problem = (steps, from) => `physics: weak
mesh: { file: m.vtu, steps: [${steps}] }
parameters: { k: { ${from} field: k }, s: { ${from} field: s } }
fields: { u: { on: rib, test: v } }
residual: (u - k * s) * v * dx("rib")
report: { rib: { integral: u, on: rib } }
`;

  test.each([
    ["", ""],
    ["{ refine: 1 }, { scale: 1 }", ""],
    ["{ refine: 1 }", "file: m.vtu,"],
  ])("has its own data there, after [%s], from { %s field }", async (steps, from) => {
    expectClose((await solve(problem(steps, from), files)).report.rib, 14);
  });

  test("refuses a step that would mix its cells up", async () => {
    await expect(solve(problem("{ extrude: { by: 1, layers: 1 } }", ""), files)).rejects.toThrow("several dimensions");
  });
});

describe("the command", () => {
  function project() {
    const cwd = scratchFolder();
    writeFileSync(`${cwd}/m.vtu`, encodeVtu(strip()));
    writeFileSync(`${cwd}/own.yaml`, inSeries("{ file: m.vtu, steps: [{ refine: 1 }] }", "{ field: k }"));
    writeFileSync(`${cwd}/other.yaml`, inSeries(grid([6, 5]), "{ file: m.vtu, field: k }"));
    return cwd;
  }

  test("solves both forms, and does not overwrite the file of a field", () => {
    const cwd = project();
    const run = (...words) => spawnSync(process.execPath, [CLI, ...words], { cwd, encoding: "utf8" });
    for (const file of ["own.yaml", "other.yaml"])
      expectClose(JSON.parse(run("solve", file, "--json").stdout).report.supply, 3);
    const before = readFileSync(`${cwd}/m.vtu`);
    expect(run("solve", "other.yaml", "--out", "m.vtu").stderr).toContain("which is an input");
    expect(readFileSync(`${cwd}/m.vtu`)).toEqual(before);
  });

  test("gives the same on two processes", (context) => {
    needPetsc(context);
    const cwd = project();
    for (const file of ["own.yaml", "other.yaml"]) {
      const { stdout } = mpirun(2, cwd, CLI, "solve", file, "--engine", "petsc", "--json");
      expectClose(JSON.parse(stdout).report.supply, 3, 1e-7);
    }
  });
});

test("--json lists a derivative by cell data in the order of the cells", () => {
  const folder = scratchFolder();
  const cellData = { k: array([1, 2, 4, 8]) };
  writeFileSync(`${folder}/rod.vtu`, encodeVtu({ mesh: interval({ size: 4, cells: 4 }), cellData }));
  writeFileSync(
    `${folder}/rod.yaml`,
    `physics: heat
mesh: rod.vtu
parameters: { k: { field: k } }
materials: [{ conductivity: k }]
conditions: [{ at: 0, temperature: 0 }, { at: 4, power: 1 }]
report: { end: { value: T, at: 4 }, slopes: { derivative: end, by: k } }
`,
  );
  const { stdout } = spawnSync(process.execPath, [CLI, "solve", `${folder}/rod.yaml`, "--json"], { encoding: "utf8" });
  const { slopes } = JSON.parse(stdout).report;
  // The end is at the sum of 1 / k.
  expect(Array.isArray(slopes)).toBe(true);
  expectClose(slopes, [-1, -1 / 4, -1 / 16, -1 / 64], 1e-12);
});

test("a field with values on a part of the same mesh is refused for that, and not for its units", async () => {
  const mesh = rectangle({ size: [2, 1], cells: [2, 1] });
  const files = { "part.vtu": encodeVtu({ mesh, cellData: { k: array([1, Number.NaN]) } }) };
  const text = probing(grid([4, 1]), "{ k: { file: part.vtu, field: k } }", "{}");
  await expect(solve(text, files)).rejects.toThrow(/has cells there, but no values in them.*"outside"/);
});
