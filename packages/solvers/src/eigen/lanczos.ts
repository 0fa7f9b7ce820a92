// The lowest eigenpairs of K x = λ M x, by Lanczos's method on (K - σ M)⁻¹ M. Pairs that have converged are locked, and
// runs from new starts go on until the inertia of K - λ M shows that none is missing: Grimes, Lewis and Simon, SIAM J.
// Matrix Anal. Appl. 15 (1994).
import { InputError, requireKnownKeys, SolveError } from "@ritzfem/base";
import { addMatrices, convert, DenseMatrix, type Matrix } from "@ritzfem/storage";
import { dot, requireSymmetric } from "@ritzfem/storage/internal";
import { CheckedSolver } from "../direct/checked.ts";
import type { Factored } from "../direct/factored.ts";
import { randomBelow } from "../ordering/coarsen.ts";
import { analyzeSparse, type SparseAnalysis } from "../sparse/analysis.ts";
import { planSparse } from "../sparse/plan.ts";
import { symmetricEigen } from "./symmetric.ts";

/** Which eigenvalues to find. */
export interface ModeOptions {
  readonly count: number;
  /** Only eigenvalues above this are sought. By default there is no such limit. */
  readonly above?: number;
}

/** Eigenvalues in rising order, and their vectors, which are orthonormal in M. */
export interface Modes {
  readonly values: Float64Array;
  readonly vectors: Float64Array[];
}

/** A vector, and M times it. */
interface Direction {
  readonly x: Float64Array;
  readonly weighed: Float64Array;
}

const TOLERANCE = 1e-10;
/** Eigenvalues nearer than this fraction of their distance from the shift count as one cluster. */
const CLUSTER = 1e-6;
const MOST_STEPS = 300;
const IDLE_RUNS = 4;

function addTo(target: Float64Array, factor: number, x: Float64Array): void {
  for (let at = 0; at < x.length; at++) target[at] += factor * x[at];
}

class Search {
  readonly found: (Direction & { value: number })[] = [];
  private readonly mass: Matrix;
  private readonly factored: Factored;
  private readonly shift: number;
  private readonly random = randomBelow(7);

  constructor(mass: Matrix, factored: Factored, shift: number) {
    this.mass = mass;
    this.factored = factored;
    this.shift = shift;
  }

  private inverted(weighed: Float64Array): Float64Array {
    const x = weighed.slice();
    this.factored.solve(x, 1, false);
    return x;
  }

  /** Orthogonalises x against some directions and normalises it. It is `lost` if only rounding was left of it. */
  private orthonormal(x: Float64Array, others: readonly Direction[]): Direction & { length: number; lost: boolean } {
    let removed = 0;
    for (const other of [...others.slice(-2), ...others]) {
      const projection = dot(x, other.weighed);
      removed += projection * projection;
      addTo(x, -projection, other.x);
    }
    const weighed = this.mass.multiply(x);
    const length = Math.sqrt(Math.max(0, dot(x, weighed)));
    for (let at = 0; at < x.length; at++) {
      x[at] = x[at] / length;
      weighed[at] = weighed[at] / length;
    }
    return { x, weighed, length, lost: !(length * length > 1e-24 * removed) || length === 0 };
  }

  /** One run, until the `wanted` lowest pairs that are left have converged. Returns how many it locked. */
  run(wanted: number): number {
    const { found } = this;
    const noise = new Float64Array(this.mass.rowCount).map(() => this.random(2001) - 1000.5);
    let next = this.orthonormal(noise, [...found, ...found]);
    if (!next.lost) next = this.orthonormal(this.inverted(next.weighed), [...found, ...found]);
    const basis: Direction[] = [];
    const diagonal: number[] = [];
    const offDiagonal: number[] = [];
    for (let check = wanted + 4; !next.lost; ) {
      basis.push(next);
      const x = this.inverted(next.weighed);
      diagonal.push(dot(x, next.weighed));
      next = this.orthonormal(x, [...found, ...basis]);
      offDiagonal.push(next.lost ? 0 : next.length);
      const spent = next.lost || basis.length >= Math.max(MOST_STEPS, 3 * wanted);
      if (basis.length < check && !spent) continue;
      check = Math.ceil(1.1 * check) + 2;
      const size = basis.length;
      const projected = new DenseMatrix({ size, shape: "symmetric" });
      for (let k = 0; k < size; k++) projected.set(k, k, diagonal[k]);
      for (let k = 1; k < size; k++) projected.set(k - 1, k, offDiagonal[k - 1]);
      const { values, vectors } = symmetricEigen(projected);
      // Next to a far larger value, as a rigid motion has, the others are blurred. They wait for the next run.
      const floor = 1e-5 * Math.max(-values[0], values[size - 1]);
      const clear = [...values.keys()]
        .filter((k) => values[k] > floor)
        .reverse()
        .slice(0, wanted);
      const good = clear.filter(
        (k) => Math.abs(offDiagonal[size - 1] * vectors.get(size - 1, k)) <= TOLERANCE * values[k],
      );
      if (!spent && (good.length < clear.length || (clear.length < wanted && values[size - 1] <= floor))) continue;
      for (const k of good) {
        // With the next vector's term, this is one more inverse iteration, which clears it of what has no mass.
        const mode = next.lost
          ? new Float64Array(x.length)
          : next.x.map((value) => (value * offDiagonal[size - 1] * vectors.get(size - 1, k)) / values[k]);
        for (const [j, direction] of basis.entries()) addTo(mode, vectors.get(j, k), direction.x);
        found.push({
          ...this.orthonormal(this.inverted(this.mass.multiply(mode)), found),
          value: this.shift + 1 / values[k],
        });
      }
      found.sort((a, b) => a.value - b.value);
      return good.length;
    }
    return 0;
  }
}

/**
 * The lowest eigenvalues of K x = λ M x, for sparse symmetric matrices. K may be singular, as a free body's is, and so
 * may M, as it is on prescribed DOFs. A count by inertia shows that none was missed.
 */
export function lowestModes(stiffness: Matrix, mass: Matrix, options: ModeOptions): Modes {
  requireKnownKeys(options, ["count", "above"]);
  const { count, above } = options;
  const [K, M] = [stiffness, mass].map((matrix) => {
    requireSymmetric(matrix, "The eigenvalue solver", true);
    return matrix.storage === "csr" && matrix.mirrored ? matrix : convert(matrix, "csr", { shape: "symmetric" });
  });
  const springs = stiffness.hints?.scales?.map((scale) => scale ** -2) ?? K.diagonal();
  const masses = M.diagonal();
  const moving = [...masses.keys()].filter((row) => masses[row] !== 0);
  if (moving.some((row) => !(masses[row] > 0))) throw new InputError("The mass matrix has a negative diagonal.");
  if (!(Number.isInteger(count) && count > 0 && count <= moving.length))
    throw new InputError(`The number of modes must be from 1 to ${moving.length}, not ${count}.`);
  const typical =
    Float64Array.from(moving, (row) => Math.abs(springs[row]) / masses[row]).sort()[moving.length >> 1] || 1;
  let analysis: SparseAnalysis | undefined;
  /** The factor at a shift, or a little below it if that is an eigenvalue. */
  const factorAt = (shift: number, nudge: number, tries = 3): { factored: Factored; below: number; shift: number } => {
    const shifted = addMatrices(K, M, { beta: -shift });
    shifted.hints = stiffness.hints;
    analysis ??= analyzeSparse(shifted);
    try {
      const { factored } = new CheckedSolver(planSparse(shifted, shifted, "ldlt", "symmetric", analysis));
      return { factored, below: factored.pivots().negative, shift };
    } catch (error) {
      if (!(error instanceof SolveError) || error.reason !== "singular" || tries === 0) throw error;
      return factorAt(shift - nudge, 30 * nudge, tries - 1);
    }
  };
  let start = factorAt(above ?? -1e-11 * typical, 1e-10 * Math.max(typical, Math.abs(above ?? 0)));
  // Rows with no mass, such as a pressure's, may count as negative at every shift.
  const lowest = above === undefined && start.below > 0 ? factorAt(-1e6 * typical, typical).below : start.below;
  while (start.below > lowest) start = factorAt(8 * start.shift, -start.shift / 7);

  const search = new Search(M, start.factored, start.shift);
  const { found } = search;
  for (let missing = count, idle = 0; missing > 0; ) {
    idle = search.run(missing) > 0 ? 0 : idle + 1;
    if (idle === IDLE_RUNS)
      throw new SolveError(
        "no-convergence",
        `Only ${found.length} of the ${count} eigenvalues could be found${above === undefined ? "" : ` above ${above}`}.`,
      );
    missing = count - found.length;
    if (missing > 0) continue;
    // Copies of the last eigenvalue need not all be found, so the count is taken just below it.
    const last = found[count - 1].value;
    const bound = last - Math.max(CLUSTER * (last - start.shift), 1e-13 * typical);
    const check = bound > start.shift ? factorAt(bound, CLUSTER * (last - start.shift)) : start;
    missing = Math.min(count, check.below - start.below - found.filter(({ value }) => value < check.shift).length);
  }
  const modes = found.slice(0, count).map(({ x }) => {
    const largest = x.reduce((most, value) => (Math.abs(value) > Math.abs(most) * (1 + 1e-6) ? value : most));
    return { x: x.map((value) => value * Math.sign(largest)), value: dot(x, K.multiply(x)) };
  });
  modes.sort((a, b) => a.value - b.value);
  return { values: Float64Array.from(modes, ({ value }) => value), vectors: modes.map(({ x }) => x) };
}
