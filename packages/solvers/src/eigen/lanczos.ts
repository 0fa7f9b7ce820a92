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
import type { Shifts } from "./shifts.ts";
import { symmetricEigen } from "./symmetric.ts";

/** A vector, and M times it. */
interface Direction {
  readonly x: Float64Array;
  readonly weighed: Float64Array;
}

const TOLERANCE = 1e-10;
const MOST_STEPS = 300;
const IDLE_RUNS = 4;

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

/** The lowest modes, or the lowest `above` a number. */
export function lanczos(shifts: Shifts, count: number, above: number | undefined): Modes {
  const { stiffness, mass, typical } = shifts;
  let start = shifts.factorAt(above ?? -1e-11 * typical, 1e-10 * Math.max(typical, Math.abs(above ?? 0)));
  // Rows with no mass, such as a pressure's, may count as negative at every shift.
  const lowest = above === undefined && start.below > 0 ? shifts.factorAt(-1e6 * typical, typical).below : start.below;
  while (start.below > lowest) start = shifts.factorAt(8 * start.shift, -start.shift / 7);

  const search = new Search(mass, start.factored, start.shift);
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
    missing = Math.min(count, shifts.missing(values, values[count - 1], start));
  }
  const vectors = found.slice(0, count).map(({ x }) => x);
  const account = { preconditioner: "none", iterations: 0, residual: 0, inertia: true };
  return { ...orderedModes(stiffness, vectors), method: "lanczos", ...account };
}
