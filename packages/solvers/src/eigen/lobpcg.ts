// The lowest eigenpairs of K x = λ M x by the locally optimal block preconditioned conjugate gradient method: Knyazev,
// SIAM J. Sci. Comput. 23 (2001). It needs no factor. A few guard vectors beyond those that are wanted speed up the
// highest of them, and let the block end inside a cluster.
import { convergence, requireKnownKeys, SolveError, tellTask } from "@ritzfem/base";
import { withThreads } from "@ritzfem/kernels";
import { requireSymmetric } from "@ritzfem/storage/internal";
import { type IterationOptions, requireLimits, withMultigridImplied } from "../iterative/iterate.ts";
import { AMG_KEYS, type AmgOptions } from "../multigrid/amg.ts";
import { Equations, type LeftSide, MEANINGLESS } from "../system.ts";
import { type Modes, orderedModes, requireModeCount } from "./modes.ts";
import { PANEL_WIDTH, type Panel } from "./panels.ts";
import { pencilOf } from "./pencil.ts";
import { Subspace } from "./subspace.ts";

/** How to iterate for modes. A `blockSize`, `coordinates` or a `nearNullSpace` is passed to multigrid. */
export interface LobpcgOptions extends AmgOptions, Pick<IterationOptions, "threads"> {
  readonly count: number;
  /** A symmetric approximation to the inverse of K. The default is `amg`; for an operator, `none`. */
  readonly preconditioner?: IterationOptions["preconditioner"];
  /** Stop when each mode has ‖K x − λ M x‖ ≤ tolerance λ ‖M x‖. The default is 1e-6. */
  readonly tolerance?: number;
  /** The default is 2000. */
  readonly maxIterations?: number;
}

export const LOBPCG_KEYS = ["count", "preconditioner", "tolerance", "maxIterations", "threads", ...AMG_KEYS];

const TOLERANCE = 1e-6;
const MOST_ITERATIONS = 2000;
/** A panel that has converged is looked at again if one of its values moves by this fraction. */
const MOVED = 1e-7;
/** A guard vector rests once its residual is this fraction of its relative distance from the last mode that is wanted. */
const GUARD = 0.25;

/** How many panels are iterated for so many modes. */
export function panelCount(count: number): number {
  return Math.ceil((count + Math.max(3, count / 5)) / PANEL_WIDTH);
}

/** Told of the largest relative residual so far at each iteration. It says whether to go on. */
export type Patience = (residuals: readonly number[], tolerance: number) => boolean;

export function iterateModes(
  stiffness: Equations,
  mass: Equations,
  options: LobpcgOptions,
  patience?: Patience,
): Modes {
  const { count, tolerance = TOLERANCE, maxIterations = MOST_ITERATIONS } = options;
  const { preconditioner = stiffness.matrix ? "amg" : "none" } = withMultigridImplied(options);
  requireLimits(tolerance, maxIterations);
  const all = Array.from({ length: panelCount(count) }, (_, index) => index);
  const pencil = pencilOf(stiffness, mass, all.length, preconditioner, options);
  const space = new Subspace(pencil, all.length);
  const columnsOf = (index: number): number[] => [0, 1, 2, 3].map((k) => PANEL_WIDTH * index + k);
  /** The value at which each vector converged. */
  const settled: (number | undefined)[] = [];
  /** A guard need only be shown to belong above the modes that are wanted, unless it is in a cluster with them. */
  const limitOf = (column: number): number => {
    if (column < count) return tolerance;
    const gap = 1 - space.values[count - 1] / Math.max(space.values[column] ?? Infinity, space.shift);
    return Math.max(Math.sqrt(tolerance), GUARD * gap);
  };
  const isSettled = (column: number): boolean => {
    const value = space.values[column] ?? 0;
    const allowed = column < count ? MOVED : limitOf(column);
    return Math.abs(value - (settled[column] ?? Infinity)) <= allowed * Math.max(value, space.shift);
  };
  const history: number[] = [];
  const gained = convergence(tolerance);
  for (;;) {
    if (space.values.length < count)
      throw new SolveError("no-convergence", `Only ${space.values.length} of the ${count} eigenvalues could be found.`);
    const isDone = (): boolean => space.values.slice(0, count).every((_, column) => isSettled(column));
    const open = all.filter((index) => !columnsOf(index).every(isSettled));
    const awake = isDone() ? all : open;
    const { panels, norms, relative, floors } = space.residuals(awake);
    let residual = 0;
    for (const [at, column] of awake.flatMap(columnsOf).entries()) {
      const limit = Math.max(limitOf(column), Math.min(floors[at], MEANINGLESS));
      settled[column] = relative[at] <= limit ? (space.values[column] ?? 0) : undefined;
      if (column < count) residual = Math.max(residual, relative[at]);
    }
    if (isDone()) {
      pencil.panels.giveBack(panels);
      // The modes that converged earlier have been turned a little since, so the last look is at all of them.
      if (awake.length < all.length) continue;
      const vectors = Array.from({ length: count }, (_, index) => space.mode(index));
      const name = typeof preconditioner === "object" ? "custom" : preconditioner;
      const account = { preconditioner: name, iterations: history.length, residual, inertia: false };
      return { ...orderedModes(stiffness, vectors), method: "lobpcg", ...account };
    }
    history.push(residual);
    tellTask("Finding modes", gained(residual));
    if (history.length > maxIterations || !Number.isFinite(residual) || patience?.(history, tolerance) === false)
      throw new SolveError(
        "no-convergence",
        `LOBPCG did not converge: after ${history.length - 1} iterations the residual of ${residual.toExponential(1)} is still too large.`,
      );
    const active = [...awake.keys()].filter((at) => !columnsOf(awake[at]).every(isSettled));
    const corrections: Panel[] = active.map((at) => panels[at]);
    pencil.panels.giveBack(panels.filter((panel) => !corrections.includes(panel)));
    pencil.precondition(
      corrections,
      active.flatMap(columnsOf).map((at) => norms[at]),
    );
    space.improve(
      corrections,
      active.flatMap((at) => columnsOf(awake[at])),
    );
  }
}

/**
 * The lowest eigenvalues of K x = λ M x, for real symmetric matrices or operators with no negative eigenvalue. Either
 * may be singular. Nothing is factored, so no count by inertia is made. It throws a `SolveError` unless it converges.
 *
 * ```ts
 * const { values, vectors } = lobpcg(K, M, { count: 10, blockSize: 3, coordinates });
 * ```
 */
export function lobpcg(stiffness: LeftSide, mass: LeftSide, options: LobpcgOptions): Modes {
  requireKnownKeys(options, LOBPCG_KEYS);
  return withThreads(options.threads, () => {
    const K = new Equations(stiffness);
    const M = new Equations(mass);
    for (const { matrix } of [K, M]) if (matrix) requireSymmetric(matrix, "LOBPCG", true);
    requireModeCount(options.count, M.matrix ? M.diagonal : new Float64Array(M.size).fill(1));
    return iterateModes(K, M, options);
  });
}
