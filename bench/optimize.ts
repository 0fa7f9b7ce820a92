// Warm starts beside cold ones, the public quadratic programs beside the package quadprog, and an obstacle problem beside
// the same problem without its obstacle.
//
//   npx tsx bench/optimize.ts        needs the public files; set RITZFEM_CORPUS to their folder
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import quadprog from "quadprog";
import { solveProblem, solveQp } from "ritzfem";
import { publicPrograms } from "../packages/optimize/test/programs.ts";
import { printTable, seconds } from "./report.ts";

const PATIENCE = 60;
const programs = publicPrograms().filter(({ strictlyConvex }) => strictlyConvex);

/** quadprog counts from 1, and takes dense columns a with aᵀx ≥ b, the equalities first. */
function runPeer({
  program: { hessian, gradient, constraints, lower, upper },
  optimum,
}: (typeof programs)[number]): void {
  const padded = (values: ArrayLike<number>): number[] => [0, ...Array.from(values)];
  const all: number[] = [...lower.keys()];
  const equal = all.filter((row) => lower[row] === upper[row]);
  const sides = [
    ...equal.map((row) => [row, 1, lower[row]]),
    ...all
      .filter((row) => lower[row] < upper[row])
      .flatMap((row) => [
        [row, 1, lower[row]],
        [row, -1, -upper[row]],
      ]),
  ].filter(([, , limit]) => Number.isFinite(limit));
  const D = [[], ...hessian.toRows().map(padded)];
  const A = [
    [],
    ...gradient.map((_: number, j: number) => padded(sides.map(([row, sign]) => sign * constraints.get(row, j)))),
  ];
  console.log("ready");
  const started = performance.now();
  const { value } = quadprog.solveQP(
    D,
    padded(gradient.map((g: number) => -g)),
    A,
    padded(sides.map((side) => side[2])),
    equal.length,
  );
  if (!(Math.abs(value[1] / optimum - 1) < 1e-6)) throw new Error(`quadprog gave ${value[1]}.`);
  console.log((performance.now() - started) / 1000);
}

function peerSeconds(name: string): number | undefined {
  const args = ["--max-old-space-size=8000", ...process.execArgv, fileURLToPath(import.meta.url), name];
  const { stdout, stderr, error } = spawnSync(process.execPath, args, { encoding: "utf8", timeout: 1000 * PATIENCE });
  if (!error && !/ready\n./.test(stdout))
    console.log(`quadprog failed on ${name}: ${stderr.match(/.*(Error|error).*/)?.[0]}`);
  return Number(stdout.split("\n")[1]) || undefined;
}

async function obstacle(bounded: boolean): Promise<number> {
  const text = readFileSync(new URL("../examples/obstacle.yaml", import.meta.url), "utf8");
  const options = { parameters: { n: 499 }, solver: { threads: 1 } };
  const times: number[] = [];
  for (let repeat = 0; repeat < 3; repeat++)
    times.push((await solveProblem(bounded ? text : text.replace(/^bounds:\n.*\n/m, ""), options)).seconds.solve);
  return Math.min(...times);
}

const asked = programs.find(({ name }) => name === process.argv[2]);
if (asked) runPeer(asked);
else {
  const steps = programs.map(({ name, program }) => {
    const gradient = program.gradient.map((value: number, at: number) => value * (1 + 1e-3 * Math.sin(at * at)));
    const results = [solveQp(program).active, undefined].map((active) => solveQp({ ...program, gradient }, { active }));
    if (results.some(({ status }) => status !== "optimal")) throw new Error(`${name} was not solved.`);
    return [name, ...results.map(({ adds, drops }) => adds + drops)];
  });
  printTable(
    ["Adds and drops after a change of 0.1%", "Warm", "Cold"],
    steps.filter((row) => row[2] !== 0),
  );
  const rows = programs
    .filter(({ program }) => program.gradient.length >= 500)
    .map(({ name, program }) => {
      const ours = seconds(1, () => solveQp(program));
      const peer = peerSeconds(name);
      return [peer ? name : `${name} (the peer had no answer in ${PATIENCE} s)`, ours, peer ?? PATIENCE];
    });
  printTable(["Program", "ritzfem (s)", "quadprog (s)"], rows);
  printTable(
    ["Unknowns", "With the obstacle (s)", "Without (s)"],
    [["250,000", await obstacle(true), await obstacle(false)]],
  );
}
