// Every example gives a number that is known from theory. The published benchmarks are in verification.test.ts.

import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { parse } from "node:path";
import { DenseMatrix, symmetricEigen } from "ritzfem";
import { expect, test } from "vitest";
import { checkView } from "../packages/viewer/src/html.ts";
import { expectClose } from "./compare.ts";
import { needPython, python, root, scratchFolder } from "./references.ts";
import { solveExample } from "./solve-example.ts";

const { PI, cosh, sin } = Math;

const DEPTHS = 0.02 * Math.sqrt(PI * 50 * 4e-7 * PI * 5.8e7);

/** The integral of a function from 0 to `end`, by the midpoint rule. */
const integral = (f, end) =>
  Array.from({ length: 4000 }, (_, at) => (f(((at + 0.5) * end) / 4000) * end) / 4000).reduce((a, b) => a + b);

function stefanFront() {
  let root = 0.3;
  for (let step = 0; step < 40; step++)
    root = (root + (4200 * 20) / 334e3 / (2 * Math.exp(root ** 2) * integral((x) => Math.exp(-x * x), root))) / 2;
  return 2 * root * Math.sqrt((0.6 / 4.2e6) * 3600);
}

/** |p| behind a rigid cylinder: 2 / (π ka) times the sum of εₙ (-i)ⁿ / Hₙ′(ka), with Bessel's integrals. */
function shadowOfCylinder(ka) {
  let [re, im] = [0, 0];
  for (let n = 0; n < 12; n++) {
    const J = integral((a) => sin(a) * sin(n * a - ka * sin(a)), PI) / PI;
    const Y =
      (integral((a) => sin(a) * Math.cos(ka * sin(a) - n * a), PI) +
        integral(
          (t) => Math.sinh(t) * (Math.exp(n * t) + (-1) ** n * Math.exp(-n * t)) * Math.exp(-ka * Math.sinh(t)),
          8,
        )) /
      PI;
    const [size, angle] = [(n > 0 ? 2 : 1) / Math.hypot(J, Y), Math.atan2(Y, J) - (n * PI) / 2];
    [re, im] = [re + size * Math.cos(angle), im + size * sin(angle)];
  }
  return (2 * Math.hypot(re, im)) / (PI * ka);
}

function cubeCentre() {
  const odd = Array.from({ length: 40 }, (_, k) => 2 * k + 1);
  const term = (i, j) =>
    (sin((i * PI) / 2) * sin((j * PI) / 2)) / (i * j * (i * i + j * j) * cosh((PI / 2) * Math.hypot(i, j)));
  const square = (i) => sin((i * PI) / 2) / (i ** 3 * cosh((i * PI) / 2));
  const sum = (list) => list.reduce((a, b) => a + b);
  return (
    1 / 8 - (4 / PI ** 3) * sum(odd.map(square)) - (16 / PI ** 4) * sum(odd.flatMap((i) => odd.map((j) => term(i, j))))
  );
}

test.each([
  ["cooling-fin", "tip", 100 / cosh(2), 1e-5],
  ["heated-cube", "centre", cubeCentre(), 1e-4],
  // The energy of this problem, a common test of adaptive methods, is 0.2140758.
  ["l-shape-adaptive", "heat", 0.2140758, 1e-5],
  ["melting-ice", "front", stefanFront(), 0.01],
  ["radiating-sphere", "surface", (1e4 / 3 / (0.9 * 5.670374419e-8) + 81) ** 0.25, 1e-6],
  ["twisted-rubber", "shear", PI / 8, 0.01],
  ["truss-bridge", "chord", -100e3, 1e-10],
  ["portal-frame", "sway", (5 * 10e3 * 64) / (84 * 210e5), 1e-4],
  ["shell-roof", "sag", 0.3024, 0.01],
  ["seepage", "flow", 3e-5, 1e-3],
  ["scattering", "behind", shadowOfCylinder(2), 0.01],
  ["capacitor", "charge", (2 * PI * 8.854e-9) / Math.acosh(13 / 8), 1e-5],
  ["magnetic-shield", "inside", 400 / (101 ** 2 - 99 ** 2 * 0.64), 1e-4],
  [
    "eddy-currents",
    "deep",
    [Math.cos, (angle) => -sin(angle)].map((wave) => 1e-4 * Math.exp(-DEPTHS) * wave(DEPTHS)),
    1e-4,
  ],
  ["stirred-stokes-flow", "velocity", [1, 0], 1e-4],
  ["hot-pipe", "innerHoop", ((210e3 * 12e-6 * 100) / 1.4) * (1 / Math.LN2 - 800 / 300), 2e-3],
  ["joule-heating", "hottest", Math.sqrt(300 ** 2 + 0.1 ** 2 / (4 * 2.44e-8)), 1e-5],
])("%s.yaml", async (name, key, expected, tolerance) => {
  const { report, solution, view } = await solveExample(name);
  expectClose(report[key], expected, tolerance);
  checkView(solution.nodalResults(), view);
});

test("a C-clamp has the peak stress of Golovin's curved bar, at its throat", async () => {
  const { report, solution, view, shownResults } = await solveExample("c-clamp");
  // The hoop stress across the throat, from the stress function (A r³ + B / r + D r ln r) sin θ that frees both rims.
  const hoop = (r) => 3 * r - (20 * 40) ** 2 / r ** 3 - (20 ** 2 + 40 ** 2) / r;
  const peak = ((6000 / 20) * hoop(20)) / integral((depth) => hoop(20 + depth), 20);
  expectClose([report.peak / peak, (report.leastSafety * peak) / 355], [1, 1], 2e-3);
  expectClose(solution.error("peak"), Math.abs(report.peak - peak), 0.25);
  expectClose(report.place, [20, 0], 0.05);
  checkView(shownResults(), view);
});

test("the walls of a cooled channel are as much warmer than its middle as in a developed flow", async () => {
  const { report, solution, view } = await solveExample("conjugate-heat");
  expectClose(report.outside - report.middle, 5 / 8 + 0.5 / 2, 2e-3);
  checkView(solution.nodalResults(), view);
});

test("a panel with ribs buckles as Ritz's method has it", async () => {
  const { solution, view } = await solveExample("buckling-panel");
  const young = 210e3;
  const rigidity = (young * 4 ** 3) / 12 / 0.91;
  const torsion = (young / 2.6) * 100 * 6 ** 3 * (1 / 3 - 0.21 * 0.06);
  const polar = (100 * 6 * (100 ** 2 + 6 ** 2)) / 12;
  const waves = Array.from({ length: 30 }, (_, n) => ((n + 1) * PI) / 900);
  /** The least eigenvalue of K - σ G, scaled, for w = sin(k x) times a series of sines in y. */
  const least = (k, stress) => {
    const matrix = new DenseMatrix({ size: waves.length, shape: "symmetric" });
    for (const [i, p] of waves.entries())
      for (const [j, q] of waves.slice(0, i + 1).entries()) {
        const onRibs = (shape) => shape(p, 300) * shape(q, 300) + shape(p, 600) * shape(q, 600);
        const plate = i === j ? 450 * (rigidity * (k ** 2 + p ** 2) ** 2 - stress * 4 * k ** 2) : 0;
        const bending = (young * 5e5 * k ** 4 - stress * 600 * k ** 2) * onRibs((w, y) => sin(w * y));
        const twisting = (torsion - stress * polar) * k ** 2 * onRibs((w, y) => w * Math.cos(w * y));
        matrix.set(i, j, plate + bending + twisting);
      }
    return symmetricEigen(matrix, { vectors: false }).values[0];
  };
  const isStable = (stress) => [1, 2, 3, 4, 5, 6, 7, 8].every((m) => least((m * PI) / 1500, stress) > 0);
  expect([0.985, 1.015].map((factor) => isStable(factor * solution.loadFactors[0]))).toEqual([true, false]);
  checkView(solution.nodalResults(), view);
});

const OPTIMA = { "ten-bar-truss": 1593.1809, "topology-beam": 216.7852 };

test.for(Object.keys(OPTIMA))("SciPy finds the optimum of %s", (name, context) => {
  needPython(context, "scipy", "python3-scipy");
  expectClose(Number(python(`${root}test/optimal-designs.py`, name)), OPTIMA[name], 1e-6);
});

test.each([
  ["poisson", 1, 1e-6],
  ["recover-conductivity", [5, 0.2], 1e-5],
  ...Object.entries(OPTIMA).map(([name, optimum]) => [name, optimum, 1e-6]),
  ["element-by-hand", 1 / 8, 1e-12],
  ["cooling-plate", (1 + 1.25 * PI ** 2 * 0.002) ** -40, 1e-4],
])("%s.ts", (name, expected, tolerance) => {
  const cwd = scratchFolder();
  const args = ["--tsconfig", `${root}tsconfig.json`, `${root}examples/${name}.ts`];
  const { stdout: printed, stderr } = spawnSync(`${root}node_modules/.bin/tsx`, args, { cwd, encoding: "utf8" });
  expect(stderr).toBe("");
  expectClose(printed.trim().split(/\s+/).map(Number), [expected].flat(), tolerance);
  expect(readdirSync(`${cwd}/out`)).toEqual([`${name}.html`]);
});

test("a tube vibrates as a beam, and a cylinder sheds vortices at a Strouhal number of 0.3", async () => {
  const { solution: tube } = await solveExample("vibrating-tube");
  const bending = (1.8751041 ** 2 * Math.sqrt((200e9 / 7850) * 3.25e-4)) / (2 * PI);
  expectClose(tube.frequencies.slice(0, 2), [bending, bending], 5e-3);
  const { history } = (await solveExample("vortex-shedding")).solution;
  const rises = history.filter(({ force }, at) => force[1] > 0 && history[at - 1]?.force[1] <= 0).slice(-4);
  expectClose(0.3 / (rises[3].time - rises[0].time), 0.3, 0.04);
});

test("every example is tested, and has its picture in the gallery", () => {
  const folders = ["test", ...readdirSync(`${root}packages`).map((name) => `packages/${name}/test`)];
  const tests = folders
    .filter((folder) => existsSync(root + folder))
    .flatMap((folder) => readdirSync(root + folder).map((name) => `${root}${folder}/${name}`))
    .filter((path) => path.endsWith(".ts"))
    .map((path) => readFileSync(path, "utf8"))
    .join();
  for (const { name } of readdirSync(`${root}examples`).map(parse)) {
    expect(tests, name).toMatch(new RegExp(`["/]${name}[".]`));
    expect(readFileSync(`${root}docs/gallery.md`, "utf8")).toContain(`images/${name}.png`);
    expect(existsSync(`${root}docs/images/${name}.png`), name).toBe(true);
  }
});

test("the results of trusses and frames hold each member's own forces", async () => {
  const [truss, frame] = await Promise.all(
    ["truss-bridge", "portal-frame"].map(async (name) => (await solveExample(name)).nodalResults()),
  );
  expectClose(truss.cellData.axialForce.values.slice(0, 7), [25e3, 75e3, 75e3, 25e3, -50e3, -100e3, -50e3]);
  expectClose(Math.abs(frame.cellData.startMoment.values[0]), (2 * 10e3 * 4) / 7, 1e-4);
});
