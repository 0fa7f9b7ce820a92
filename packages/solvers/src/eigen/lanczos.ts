// The lowest eigenpairs of K x = λ M x, by Lanczos's method on (K - σ M)⁻¹ M. Pairs that have converged are locked, and
// runs from new starts go on until the inertia of K - λ M shows that none is missing: Grimes, Lewis and Simon, SIAM J.
// Matrix Anal. Appl. 15 (1994).
import { SolveError, tellTask } from "@ritzfem/base";
import { DenseMatrix, type Matrix } from "@ritzfem/storage";
import { dot } from "@ritzfem/storage/internal";
import type { Factored } from "../direct/factored.ts";
import { randomBelow } from "../ordering/coarsen.ts";
import { type Modes, orderedModes } from "./modes.ts";
import { addTo } from "./rayleigh-ritz.ts";
import type { Shifted, Shifts } from "./shifts.ts";
import { symmetricEigen } from "./symmetric.ts";

/** A vector, and M times it. */
interface Direction {
  readonly x: Float64Array;
  readonly weighed: Float64Array;
}

const TOLERANCE = 1e-10;
const MOST_STEPS = 300;
const IDLE_RUNS = 4;
/** From so many rows, a solve and the memory of a second factor are worth saving. */
const LARGE = 50_000;
/** A residual, relative to the terms that it is summed from. */
const CLEAN = 1e-14;

class Search {
  readonly found: (Direction & { value: number })[] = [];
  private readonly shifts: Shifts;
  private readonly mass: Matrix;
  /** Undefined while its memory serves another. */
  private factored: Factored | undefined;
  private readonly shift: number;
  private readonly random = randomBelow(7);

  constructor(shifts: Shifts, { factored, shift }: Shifted) {
    this.shifts = shifts;
    this.mass = shifts.mass;
    this.factored = factored;
    this.shift = shift;
  }

  /** Hands the factor's memory to the next that is made. */
  release(): void {
    this.factored?.release?.();
    this.factored = undefined;
  }

  /** Whether a vector has only rounding left of what has no mass, so that one more inverse iteration would gain nothing. */
  private isClean({ x, weighed }: Direction, value: number): boolean {
    const { stiffness } = this.shifts;
    const forces = stiffness.multiply(x);
    const terms = stiffness.diagonal();
    addTo(forces, -value, weighed);
    for (let row = 0; row < x.length; row++) terms[row] *= x[row];
    return dot(forces, forces) <= CLEAN ** 2 * dot(terms, terms);
  }

  private inverted(weighed: Float64Array): Float64Array {
    const x = weighed.slice();
    this.factored ??= this.shifts.factorAt(this.shift, 0, false, 0).factored;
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
      // A run takes some two steps for each mode, and a dozen more.
      tellTask("Finding modes", Math.min(0.95, basis.length / (2.5 * wanted + 12)));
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
        const value = this.shift + 1 / values[k];
        const own = this.orthonormal(mode, found);
        const isDone = x.length >= LARGE && this.isClean(own, value);
        found.push({ ...(isDone ? own : this.orthonormal(this.inverted(own.weighed), found)), value });
      }
      found.sort((a, b) => a.value - b.value);
      return good.length;
    }
    return 0;
  }
}

/** The lowest modes, or the lowest `above` a number. */
export function lanczos(shifts: Shifts, count: number, above: number | undefined): Modes {
  const { stiffness, mass, typical } = shifts;
  let start = shifts.factorAt(above ?? -1e-11 * typical, 1e-10 * Math.max(typical, Math.abs(above ?? 0)));
  // Rows with no mass, such as a pressure's, may count as negative at every shift.
  const lowest = above === undefined && start.below > 0 ? shifts.factorAt(-1e6 * typical, typical).below : start.below;
  while (start.below > lowest) start = shifts.factorAt(8 * start.shift, -start.shift / 7);

  const search = new Search(shifts, start);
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
    const values = found.map(({ value }) => value);
    if (mass.rowCount >= LARGE) search.release();
    missing = Math.min(count, shifts.missing(values, values[count - 1], start));
  }
  const vectors = found.slice(0, count).map(({ x }) => x);
  const account = { preconditioner: "none", iterations: 0, residual: 0, inertia: true };
  return { ...orderedModes(stiffness, vectors), method: "lanczos", ...account };
}
