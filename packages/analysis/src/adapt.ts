// Solves, estimates the error, refines where it is largest, and solves again.
import { markCells } from "@ritzfem/assembly";
import { InputError, requireKnownKeys, SolveError } from "@ritzfem/base";
import type { Value } from "@ritzfem/dof";
import type { Mesh } from "@ritzfem/mesh";
import { refine } from "@ritzfem/meshing";
import type { Solution } from "./solution/solution.ts";

const MOST_PASSES = 100;

/** When to stop refining. Give either or both. */
export interface AdaptOptions {
  /** The estimated error of the flux, as a share of its norm. It is an error not to reach it. */
  readonly tolerance?: number;
  /** No mesh that has more is refined. With a tolerance, the default is a million. */
  readonly unknowns?: number;
  /** The share of the squared error whose cells each pass refines. The default is 0.5. */
  readonly share?: number;
}

/** The last solution, and how each pass went. */
export interface Adapted<S> {
  readonly solution: S;
  readonly passes: readonly {
    readonly unknowns: number;
    readonly error: number;
    readonly report: Record<string, Value>;
  }[];
}

/** Refines a mesh of triangles or tetrahedra where the solution needs it. `solve` must select by names or by position. */
export function adapt<S extends Solution<Value>>(
  first: Mesh,
  solve: (mesh: Mesh) => S,
  options: AdaptOptions,
): Adapted<S> {
  requireKnownKeys(options, ["tolerance", "unknowns", "share"]);
  const { tolerance = 0, unknowns: most = tolerance > 0 ? 1e6 : 0, share } = options;
  if (!(tolerance >= 0 && most > 0))
    throw new InputError('Adapting needs a positive "tolerance", or a number of "unknowns" to stop at.');
  const passes: Adapted<S>["passes"][number][] = [];
  for (let mesh = first; ; ) {
    const solution = solve(mesh);
    const [estimate, unknowns] = [solution.estimateError(), solution.field.space.dofCount];
    passes.push({ unknowns, error: estimate.relative, report: solution.report });
    const spent = unknowns >= most || passes.length === MOST_PASSES;
    if (estimate.relative <= Math.max(tolerance, 1e-10) || (spent && tolerance === 0)) return { solution, passes };
    if (spent) {
      const state = `${estimate.relative.toPrecision(2)} after ${passes.length} passes and ${unknowns} unknowns`;
      throw new SolveError(
        "no-convergence",
        `The estimated error is still ${state}. Allow more unknowns, or raise the tolerance or the order.`,
      );
    }
    mesh = refine(mesh, { on: markCells(estimate, share) });
  }
}
