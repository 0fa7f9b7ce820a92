import { openLoop, requireChoice, requireKnownKeys, tracked } from "@ritzfem/base";
import type { Value } from "@ritzfem/dof";
import { requireWhole } from "../communicator.ts";
import type { Problem } from "../model/problem.ts";
import { fail } from "../places.ts";
import type { Solution } from "../solution/solution.ts";
import { tell } from "../warnings.ts";
import type { Sweep, SweptValue } from "./points.ts";
import { type Outcome, SweepRun, type SweepSettings, type Swept } from "./sweep-run.ts";

/** The values of a sweep's parameters at one of its points. */
type PointOf<S extends Sweep> = {
  readonly [K in keyof S]: S[K] extends readonly (infer V extends SweptValue)[] ? V : number;
};

export const NO_CHECKPOINTS = "A sweep has no checkpoints. Solve one point at a time.";

/** A problem with new values for some of its parameters, or for those of its kinds of physics. */
function withParameters<P extends Problem>(problem: P, values: Readonly<Record<string, SweptValue>>): P {
  const { physics } = problem as { readonly physics?: Readonly<Record<string, Partial<Problem> | undefined>> };
  const changed = <Q extends Partial<Problem>>(own: Q): Q => {
    const entries = Object.entries(own.parameters ?? {});
    const parameters = entries.map(([name, value]) => [name, Object.hasOwn(values, name) ? values[name] : value]);
    return own.parameters ? { ...own, parameters: Object.fromEntries(parameters) } : own;
  };
  const known = [problem, ...Object.values(physics ?? {})].flatMap((own) => Object.keys(own?.parameters ?? {}));
  for (const name of Object.keys(values)) requireChoice("parameter", name, known);
  const kinds = Object.entries(physics ?? {}).map(([kind, own]) => [kind, own && changed(own)]);
  return { ...changed(problem), ...(physics && { physics: Object.fromEntries(kinds) }) };
}

/**
 * Solves a problem once for each combination of some values of its parameters. While the mesh stays, so do the space, the
 * pattern and the ordering, and the factor or the preconditioner too where only the loads change. A point that fails is
 * reported, and the others are kept. A function in place of the problem can change anything, such as the mesh.
 *
 * ```ts
 * const { sweep, table } = solveSweep(solveHeat, { ...fin, parameters: { h: 750 } }, { sweep: { h: [10, 100] } });
 * ```
 */
export function solveSweep<P extends Problem, T extends Value, S extends Sweep>(
  solve: (problem: P) => Solution<T>,
  problem: NoInfer<P> | ((point: PointOf<S>) => NoInfer<P>),
  options: SweepSettings<NoInfer<T>> & Pick<Problem, "onProgress" | "onWarning"> & { readonly sweep: S },
): Swept<T> {
  requireKnownKeys(options, ["sweep", "keepFields", "onPoint", "onProgress", "onWarning"]);
  const fixed = typeof problem === "function" ? undefined : problem;
  const { onProgress = fixed?.onProgress } = options;
  let { onWarning: listener } = options;
  const warn = (warning: string): void => tell(warning, { onWarning: listener });
  const run = new SweepRun<T, Outcome<T>>(options.sweep ?? fail('A sweep needs the option "sweep".'), options, warn);
  let isOver = false;
  const solveAt = (point: PointOf<S>): Outcome<T> => {
    const given = fixed ? withParameters(fixed, point) : (problem as (point: PointOf<S>) => P)(point);
    requireWhole(given.mesh, "sweeps");
    if (given.onCheckpoint ?? given.resume) fail(NO_CHECKPOINTS);
    listener ??= given.onWarning;
    const onWarning = (warning: string): unknown => isOver && warn(warning);
    const solution = solve(
      run.inheritance.bequeathTo({ ...given, onProgress: onProgress ?? given.onProgress, onWarning }),
    );
    return { solution, warnings: solution.warnings, table: () => solution.table() };
  };
  tracked(onProgress, () => {
    for (const point of run.each(openLoop())) {
      let outcome: Outcome<T>;
      try {
        outcome = solveAt(point as PointOf<S>);
      } catch (error) {
        run.failed(error);
        continue;
      }
      run.solved(outcome);
    }
  });
  isOver = true;
  return run.finish().swept;
}
