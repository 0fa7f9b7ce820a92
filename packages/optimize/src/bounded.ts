// Large problems with bounds alone, by the primal–dual active-set method: Hintermüller, Ito and Kunisch, SIAM J. Optim. 13
// (2002). It moves the edge of the active set by about one node a step, so a coarser problem gives the first guess.
import { requireKnownKeys, SolveError } from "@ritzfem/base";
import { linearSolver, type SolveOptions, type SolveResult } from "@ritzfem/solvers";
import { CsrMatrix, convert, type Matrix, multiplyMatrices } from "@ritzfem/storage";
import { entriesTouching, finiteVector, largestOf, multiplyAbsolute } from "@ritzfem/storage/internal";
import { type Limits, limitsOf } from "./qp/problem.ts";

/** Minimise ½ xᵀ hessian x + gradientᵀ x between the limits. An unsymmetric matrix makes it a complementarity problem. */
export interface BoundedProgram extends Limits {
  readonly hessian: Matrix;
  readonly gradient: ArrayLike<number>;
}

/** How to solve a bounded program. The other options are those of its linear solves. */
export interface BoundedOptions extends SolveOptions {
  /** For each variable, -1 or 1 if it is thought to be at its lower or its upper limit, and else 0. */
  readonly active?: ArrayLike<number>;
}

/** The minimum. `hessian x + gradient + multipliers = 0`. */
export interface BoundedResult extends Omit<SolveResult, "reason"> {
  readonly multipliers: Float64Array;
  readonly active: Int8Array;
  /** How many active sets were tried, not counting those of coarser problems. */
  readonly passes: number;
}

const MOST_PASSES = 500;
const COARSENED = 3000;
const ROUNDING = 1e-11;

/** For each row, a group of neighbours, or -1 if it has none; and a row in the middle of each group. */
function aggregate({ rowStart, columns, values, rowCount }: CsrMatrix): { groups: Int32Array; roots: number[] } {
  const groups = new Int32Array(rowCount).fill(-1);
  const roots: number[] = [];
  for (const joining of [false, true]) {
    const before = groups.slice();
    for (let row = 0; row < rowCount; row++) {
      let near = 0;
      let taken = -1;
      for (let p = rowStart[row]; p < rowStart[row + 1] && groups[row] < 0; p++) {
        if (!(values[p] < 0)) continue;
        near++;
        taken = Math.max(taken, (joining ? before : groups)[columns[p]]);
      }
      if (joining && near > 0) groups[row] = taken;
      if (joining || near === 0 || taken >= 0) continue;
      groups[row] = roots.push(row) - 1;
      for (let p = rowStart[row]; p < rowStart[row + 1]; p++) if (values[p] < 0) groups[columns[p]] = groups[row];
    }
  }
  return { groups, roots };
}

/** The active set of the problem on smoothed aggregates, which suits a scalar field. */
function coarseGuess(matrix: Matrix, gradient: Float64Array, limits: readonly Float64Array[]): Int8Array {
  const whole = convert(matrix, "csr", { shape: "general" });
  const { rowStart, columns, values, rowCount } = whole;
  const { groups, roots } = aggregate(whole);
  const diagonal = matrix.diagonal();
  if (roots.length === 0 || roots.length > rowCount / 2) return new Int8Array(rowCount);
  const rows: number[] = [];
  const targets: number[] = [];
  const weights: number[] = [];
  for (let row = 0; row < rowCount; row++) {
    for (let p = rowStart[row]; p < rowStart[row + 1]; p++) {
      if (groups[row] < 0 || groups[columns[p]] < 0 || values[p] === 0) continue;
      rows.push(row);
      targets.push(groups[columns[p]]);
      weights.push(Number(columns[p] === row) - (0.67 * values[p]) / diagonal[row]);
    }
  }
  const spread = CsrMatrix.fromTriplets(rowCount, roots.length, rows, targets, weights);
  const hessian = multiplyMatrices(spread.transposed(), multiplyMatrices(whole, spread));
  const [lower, upper] = limits.map((limit) => roots.map((row) => limit[row]));
  const { active } = solveBounded(
    { hessian, gradient: spread.multiply(gradient, undefined, { transpose: true }), lower, upper },
    { tolerance: 1e-8 },
  );
  return Int8Array.from(groups, (group, row) =>
    active[group] && Number.isFinite(limits[Number(active[group] > 0)][row]) ? active[group] : 0,
  );
}

/** Holds twice as many variables at their limits, those that are nearest first. Returns false if there are no more. */
function holdMore(active: Int8Array, x: Float64Array, [lower, upper]: readonly Float64Array[]): boolean {
  const gapOf = (at: number): number => Math.min(x[at] - lower[at], upper[at] - x[at]);
  const free = [...active.keys()]
    .filter((at) => !active[at] && gapOf(at) < Infinity)
    .sort((a, b) => gapOf(a) - gapOf(b));
  for (const at of free.slice(0, 4 + active.filter(Boolean).length))
    active[at] = gapOf(at) === x[at] - lower[at] ? -1 : 1;
  return free.length > 0;
}

/** Solves a sparse problem in which thousands of bounds may be active. It throws a `SolveError` unless it has the answer. */
export function solveBounded(
  program: BoundedProgram,
  { active: guess, ...options }: BoundedOptions = {},
): BoundedResult {
  requireKnownKeys(program, ["hessian", "gradient", "lower", "upper"]);
  const { hessian } = program;
  const size = hessian.rowCount;
  const gradient = finiteVector("The gradient", program.gradient, size);
  const limits = limitsOf(program, size, "variable");
  const [lower, upper] = limits;
  const bounded = lower.filter((low, at) => low > -Infinity || upper[at] < Infinity).length;
  const scalar = bounded > Math.max(COARSENED, size / 2) && (hessian.hints?.geometry.blockSize ?? 1) === 1;
  const active = guess
    ? Int8Array.from(guess, (side, at) => (Number.isFinite(limits[Number(side > 0)][at]) ? side : 0))
    : scalar
      ? coarseGuess(hessian, gradient, limits)
      : new Int8Array(size);
  const matrix = hessian.copy();
  const diagonal = hessian.diagonal();
  const seen = new Set<string>();
  const x = new Float64Array(size);
  // It reads the start from `x`, which is why that is never replaced.
  const solver = linearSolver(matrix, { ...options, initialGuess: x });
  for (let passes = 1, iterations = 0, rescues = 0, cycling = false; passes <= MOST_PASSES; passes++) {
    const activeLimits = lower.map((low, at) => (active[at] < 0 ? low : active[at] > 0 ? upper[at] : 0));
    const loads = hessian
      .multiply(activeLimits)
      .map((force, at) => (active[at] ? diagonal[at] * activeLimits[at] : -gradient[at] - force));
    matrix.values.set(hessian.values);
    const { rows, columns, positions } = entriesTouching(matrix, Uint8Array.from(active));
    for (const [at, position] of positions.entries()) if (rows[at] !== columns[at]) matrix.values[position] = 0;
    solver.update();
    let result: SolveResult;
    try {
      result = solver.solve(loads);
    } catch (error) {
      // A body that only its bounds hold needs some of them from the start.
      if (
        !(error instanceof SolveError) ||
        error.reason !== "singular" ||
        ++rescues > 20 ||
        !holdMore(active, x, limits)
      )
        throw error;
      continue;
    }
    x.set(result.x.map((value, at) => (active[at] ? activeLimits[at] : value)));
    iterations += result.iterations;
    const forces = hessian.multiply(x);
    const sizes = multiplyAbsolute(hessian, x.map(Math.abs));
    const reach = ROUNDING * largestOf(x);
    const multipliers = forces.map((force, at) => (active[at] ? -force - gradient[at] : 0));
    const wanted = active.map((side, at) => {
      if (side) return side * multipliers[at] < -ROUNDING * sizes[at] && lower[at] < upper[at] ? 0 : side;
      return x[at] < lower[at] - reach ? -1 : Number(x[at] > upper[at] + reach);
    });
    const changes = [...wanted.keys()].filter((at) => wanted[at] !== active[at]);
    if (changes.length === 0) return { ...result, x, iterations, multipliers, active, passes };
    // If the same changes come round again, Murty's rule takes over, which makes one at a time and cannot cycle.
    const key = changes.map((at) => 3 * at + wanted[at]).join();
    cycling ||= seen.has(key);
    seen.add(key);
    for (const at of cycling ? changes.slice(0, 1) : changes) active[at] = wanted[at];
  }
  throw new SolveError("no-convergence", `The active set has not settled in ${MOST_PASSES} passes.`);
}
