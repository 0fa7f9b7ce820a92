// Multigrid on hard problems, and threads.
import { spawnSync } from "node:child_process";
import {
  amg,
  assembleSystem,
  box,
  Dirichlet,
  form,
  Mesh,
  rectangle,
  Space,
  setThreadCount,
  solveSystem,
} from "ritzfem";
import { readMesh } from "ritzfem/node";
import { expect, test } from "vitest";
import { expectClose } from "../../../test/compare.ts";
import { seeded } from "../../../test/reference-matrix.ts";
import { root } from "../../../test/references.ts";

const heat = (k = 1) => form`${k} * dot(grad(u), grad(v)) * dx - v * dx`;
const solid = (k = 1) => form`${k} * (inner(sym(grad(u)), sym(grad(v))) + div(u) * div(v)) * dx - v[1] * dx`;
const INCLUSIONS = form`if(sin(11 * x) * sin(13 * y) > 0.3, 1e6, 1)`;

function system(mesh, options, residual, { method, on = "xmin", threads } = {}) {
  const space = new Space(mesh, options);
  const { matrix, vector } = assembleSystem(space, residual, { threads });
  new Dirichlet(space)
    .fix(on, options.components ? Array(options.components).fill(0) : 0)
    .apply(matrix, vector, { method });
  return [matrix, vector];
}

function shaken(cells) {
  const [mesh, random] = [rectangle({ size: [1, 1], cells: [cells, cells], shape: "triangle" }), seeded(3)];
  const coordinates = mesh.coordinates.map((x) => (x > 0 && x < 1 ? x + (0.5 * (random() - 0.5)) / cells : x));
  return new Mesh({
    coordinates,
    coordinateDimension: 2,
    cells: { triangle3: mesh.blocks[0].nodes },
    groups: { xmin: (x) => x === 0 },
  });
}

const square = (size, shape) => rectangle({ size, cells: [120, 120], shape });
const CASES = {
  "shaken triangles": [() => shaken(150), {}, heat(), 25],
  "triangles stretched 1000 to 1": [() => square([1, 1e-3], "triangle"), {}, heat(), 25],
  "quadrilaterals stretched 100 to 1": [() => square([1, 1e-2], "quadrilateral"), {}, heat(), 40],
  "jumps of 1e6": [() => square([1, 1], "triangle"), {}, heat(INCLUSIONS), 40],
  "second order with jumps": [
    () =>
      shaken(70)
        .addGroup("soft", () => true)
        .addGroup("hard", (x, y) => Math.sin(11 * x) * Math.sin(13 * y) > 0.3),
    { order: 2 },
    heat({ soft: 1, hard: 1e6 }),
    60,
  ],
  "second order, stretched 100 to 1": [() => rectangle({ size: [1, 0.01], cells: [60, 60] }), { order: 2 }, heat(), 40],
  "a slender solid": [() => box({ size: [20, 1, 1], cells: [100, 5, 5] }), { components: 3 }, solid(), 40],
  "a solid with jumps": [() => square([1, 1], "quadrilateral"), { components: 2 }, solid(INCLUSIONS), 90],
  "a Gmsh part": [() => readMesh(`${root}meshes/bracket.msh`), { components: 3, order: 2 }, solid(), 70, "boundary"],
};

test.each(Object.keys(CASES).flatMap((name) => ["diagonal", "penalty"].map((method) => [name, method])))(
  "multigrid converges fast on %s, by %s",
  async (name, method) => {
    const [mesh, options, residual, most, on] = CASES[name];
    const [A, b] = system(await mesh(), options, residual, { method, on });
    const { x, iterations } = solveSystem(A, b, { preconditioner: "amg", tolerance: 1e-8 });
    expect(iterations).toBeLessThanOrEqual(most);
    expectClose(x, solveSystem(A, b, { method: "direct" }).x, 1e-5);
  },
);

test("the cycle is symmetric, on one thread and on two, and its levels shrink", () => {
  const [A] = system(box({ size: [1, 1, 1], cells: [36, 36, 36] }), {}, heat());
  const [p, q] = [1, 2].map((seed) => Float64Array.from({ length: A.rowCount }, seeded(seed)));
  const dot = (a, b) => a.reduce((sum, value, at) => sum + value * b[at], 0);
  for (const threads of [1, 2]) {
    setThreadCount(threads);
    const cycle = amg(A);
    expectClose(dot(p, cycle.apply(q)), dot(q, cycle.apply(p)), 1e-6);
    expect(cycle.levels[1].unknowns).toBeLessThan(A.rowCount / 4);
  }
});

test("the same thread count gives the same bits, and assembly gives them with any", () => {
  const mesh = box({ size: [3, 1, 1], cells: [18, 6, 6], shape: "tetrahedron" });
  const [one, two] = [1, 2].map((threads) => system(mesh, { order: 2, components: 3 }, solid(), { threads }));
  const same = (a, b) => expect(a.every((value, at) => value === b[at])).toBe(true);
  same(two[0].values, one[0].values);
  for (const options of [{ method: "direct" }, { preconditioner: "amg" }]) {
    const [first, second, alone] = [2, 2, 1].map((threads) => solveSystem(...two, { ...options, threads }).x);
    same(first, second);
    expectClose(first, alone, 1e-9);
  }
});

test("a small problem starts no worker, and a large one's do not keep the process alive", () => {
  const workers = (cells) => {
    const program = `import * as R from "./dist/index.js";
      let started = 0;
      process.on("worker", () => started++).on("exit", () => console.log(started));
      R.solveHeat({ mesh: R.rectangle({ size: [1, 1], cells: [${cells}, ${cells}] }), materials: [{ conductivity: 1 }],
        conditions: [{ on: "xmin", temperature: 0 }, { source: 1 }], solver: { threads: 3 } });`;
    return spawnSync(process.execPath, ["--input-type=module", "-e", program], {
      cwd: root,
      encoding: "utf8",
      timeout: 60_000,
    });
  };
  expect(workers(20)).toMatchObject({ status: 0, stdout: "0\n" });
  expect(workers(400)).toMatchObject({ status: 0, stdout: "2\n" });
});
