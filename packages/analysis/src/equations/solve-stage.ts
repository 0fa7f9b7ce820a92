// Solves a stage: by one linear solve, or by Newton's method.

import { convergence, InputError, openLoop, RitzfemError, SolveError, tellProgress } from "@ritzfem/base";
import { type Linearization, NEWTON_TOLERANCE } from "@ritzfem/solvers/internal";
import { anywhere, dotOver, together } from "../communicator.ts";
import { ContactNewton } from "../contact/contact-newton.ts";
import { areEqual, combination, noise } from "../vectors.ts";
import {
  closingAt,
  constrainLoads,
  correctionFor,
  forcingOf,
  isLinear,
  isRounding,
  loadsIn,
  solveLinearStage,
} from "./correction.ts";
import type { Equations } from "./equations.ts";
import { Equilibrium, type OnIteration } from "./equilibrium.ts";
import type { Linearized } from "./jacobians.ts";
import { iterateByKind } from "./newton-by-kind.ts";
import type { Stage } from "./stage.ts";

/** An iteration must meet a mode of negative energy to come this close: a noise has more than this along any one mode. */
const STABILITY_TOLERANCE = 1e-5;
/** Of the largest value, or of 1 if all are zero. */
const NUDGES = [1e-3, 1, 1e-6, 1e3];

/**
 * Newton's method cannot start where the residual has no value or no slope, as a power of the unknowns has at zero. It
 * then starts from values that are moved a little, and the answer counts if the Jacobian there is regular.
 */
export function solveStage(equations: Equations, stage: Stage): Float64Array {
  const { size, residual, constraints, jacobians } = equations;
  const progress = { started: false };
  if (stage.weights[0] === 1 && !stage.known[0])
    residual.rotations?.requireNear({ values: stage.targets, history: stage.history });
  try {
    return iterate(equations, stage, progress);
  } catch (error) {
    const degenerate = error instanceof InputError || (error instanceof SolveError && error.reason === "singular");
    if (degenerate && stage.origin && !residual.linear)
      throw new SolveError(
        "no-convergence",
        equations.inversionIn(stage.guess) ?? (error instanceof InputError ? error.detail : error.message),
      );
    if (!degenerate || progress.started || residual.contacts || residual.linear || stage.lumped || equations.shared)
      throw error;
    for (const nudge of NUDGES) {
      const moved = combination(size, [1, stage.guess], [nudge * (equations.largest(stage.guess) || 1), noise(size)]);
      try {
        const x = iterate(equations, { ...stage, guess: constraints.satisfy(moved, stage.history) }, progress);
        const { system, solver } = jacobians.linearize(stage, x);
        solver.solve(system.vector(new Float64Array(size), new Float64Array(size)));
        return x;
      } catch (later) {
        if (!(later instanceof RitzfemError)) throw later;
        jacobians.clear();
      }
    }
    throw error;
  }
}

/** The least change of some values, in the norm of a stage's mass, that makes them meet the inequalities. */
export function projectionOf(equations: Equations, stage: Stage, values: Float64Array): Float64Array | undefined {
  const { inequalities, constraints, solves, jacobians } = equations;
  if (!inequalities?.areBrokenBy(values, stage.time, constraints)) return undefined;
  // The mass may depend on the fields of another system, which have moved on.
  const isStale = (equations.follows && equations.residual.mass !== "constant") || constraints.nonlinear;
  const { system } = isStale ? jacobians.linearize(stage, stage.guess) : jacobians.lastOrNew(stage, stage.guess);
  const { x } = solves.noted(() =>
    inequalities.projection(system, system.constraints, values, stage.time, solves.options),
  );
  return system.expand(x);
}

/** Whether the Jacobian at x has a negative eigenvalue, as far as one solve with it shows. It leaves the report as it is. */
export function isUnstable({ solves, jacobians, size }: Equations, stage: Stage, x: Float64Array): boolean {
  const { report } = solves;
  try {
    const { system, solver } = jacobians.linearize(stage, x, true);
    solver.solve(system.vector(noise(size), new Float64Array(size)), { tolerance: STABILITY_TOLERANCE });
    return solver.indefinite?.() ?? false;
  } catch (error) {
    if (!(error instanceof SolveError)) throw error;
    return error.reason === "not-positive-definite";
  } finally {
    solves.report = report;
  }
}

/** How much a correction must shrink for a Jacobian to be kept. A large factor costs as much as a dozen solves with it. */
function reuseOf({ solves, unknowns, residual }: Equations, transient: boolean): number {
  const costly = solves.report.method === "direct" && unknowns > 1e4;
  // Points that start or stop yielding change the tangent at once.
  if (residual.remembers && !costly) return 0;
  return transient ? 0.3 : costly ? 0.2 : 0.02;
}

/** Tells whether the first correction could be found. */
interface Progress {
  started: boolean;
}

function iterate(equations: Equations, stage: Stage, progress: Progress): Float64Array {
  const contacts = stage.weights[0] || stage.contact?.ahead ? equations.residual.contacts : undefined;
  if (!contacts && isLinear(equations, stage)) return solveLinearStage(equations, stage);
  const { problem, jacobians, traits, inequalities, kinds, residual } = equations;
  const loop = stage.weights.length > 1 ? undefined : openLoop();
  const gained = convergence(problem.analysis?.newton?.tolerance ?? NEWTON_TOLERANCE);
  const onIteration =
    loop &&
    ((iteration: number, size: number): void => {
      loop.moveTo(`Newton iteration ${iteration}`, gained(size));
      tellProgress({ phase: "solve", iteration, residual: size });
    });
  const isValues = stage.weights[0] === 1 && !stage.known[0];
  const isBody = traits.rigidMotions !== undefined || residual.space.fields.length === 1;
  const mayGiveUp = traits.incremental && isValues && isBody && !inequalities && kinds.length === 0;
  try {
    const x = contacts
      ? new ContactNewton(equations, contacts, stage).solve(onIteration)
      : (mayGiveUp ? iterateIncrement : iterateDamped)(equations, stage, progress, onIteration);
    if (isValues) equations.requireUpright(x);
    return x;
  } catch (error) {
    jacobians.clear();
    throw error;
  } finally {
    loop?.close();
  }
}

function iterateIncrement(
  equations: Equations,
  stage: Stage,
  progress: Progress,
  onIteration: OnIteration,
): Float64Array {
  const { solves } = equations;
  const equilibrium = new Equilibrium(equations, stage);
  try {
    const x = equilibrium.solve(onIteration);
    const { corrections } = equilibrium;
    // The last solve was loose, but of what little was left.
    const left =
      solves.report.method === "direct" ? 1 : Math.min(1, corrections[corrections.length - 1] / corrections[0] || 0);
    solves.report = { ...solves.report, corrections, residual: left * solves.report.residual };
    return x;
  } finally {
    progress.started ||= equilibrium.hasStarted;
  }
}

function iterateDamped(equations: Equations, stage: Stage, progress: Progress, onIteration: OnIteration): Float64Array {
  const { residual, size, problem, inequalities, jacobians, solves, shared } = equations;
  const { guess } = stage;
  const { mesh } = residual.space;
  const transient = stage.weights.length > 1;
  let current = jacobians.last(stage);
  // A preconditioner is kept only within a stage, since a checkpoint could not make it again.
  let isFirst = true;
  const linearize = (x: Float64Array): void => {
    current = jacobians.linearize(stage, x, !isFirst && !transient);
    isFirst = false;
  };
  let latest: { x: Float64Array; loads: Float64Array } | undefined;
  const loadsAt = (x: Float64Array): Float64Array =>
    together(mesh, () => {
      if (!latest || !areEqual(latest.x, x)) latest = { x, loads: loadsIn(equations, stage, x) };
      return latest.loads;
    });
  /** The largest load of the first and of the latest correction. */
  const largest = { first: 0, last: 0 };
  let lastStep: Float64Array | undefined;
  const correction: Linearization["correction"] = (x, last) => {
    const linearized = current as Linearized;
    const loads = constrainLoads(equations, linearized, stage, x, loadsAt(x).slice());
    if (progress.started && !inequalities && isRounding(equations, loads, loadsAt(x)))
      return closingAt(equations, stage, x)?.change ?? new Float64Array(size);
    largest.last = equations.largest(loads);
    largest.first ||= largest.last;
    const step = correctionFor(equations, linearized, stage, x, loads, { tolerance: forcingOf(equations, last) });
    progress.started = true;
    lastStep = step;
    return step;
  };
  // One field with a symmetric Jacobian has an energy, once its prescribed values are in place.
  const slopes: Linearization["slopes"] = (x, step) => {
    const near = 1e-12 * equations.largest(x);
    if (residual.space.fields.length > 1 || inequalities || !current?.assembled.mirrored) return undefined;
    if (equations.constraints.nonlinear) return undefined;
    const moves = equations.prescribed.some((dof) => Math.abs(step[dof]) > near);
    return anywhere(mesh, moves) ? undefined : (point) => -dotOver(mesh, shared, loadsAt(point), step);
  };
  // In a narrow melting range, a tiny change of temperature is much heat.
  const defaults = transient ? { tolerance: equations.storage ? 1e-11 : 1e-8 } : {};
  const norm = shared && ((x: Float64Array): number => Math.sqrt(dotOver(mesh, shared, x, x)));
  // A checkpoint could not make again a Jacobian that was taken with the earlier fields of another system.
  const ready = transient && current !== undefined && !equations.follows;
  const wasLoose = (): boolean => solves.report.method !== "direct" && forcingOf(equations, 1) !== undefined;
  const kinked = residual.remembers || residual.elements?.linear === false;
  try {
    const { x, corrections } = iterateByKind(
      equations,
      { ready, kinked, wasLoose, linearize, correction, slopes, reuse: () => reuseOf(equations, transient), norm },
      guess,
      { ...defaults, ...problem.analysis?.newton, onIteration },
    );
    // The last solve was loose, but of what little was left.
    const left = solves.report.method === "direct" ? 1 : Math.min(1, largest.last / largest.first || 0);
    solves.report = { ...solves.report, corrections, residual: left * solves.report.residual };
    return x;
  } catch (error) {
    if (!(error instanceof SolveError) || error.reason !== "no-convergence" || !lastStep) throw error;
    throw new SolveError(error.reason, error.message + equations.metric.describeLargest(lastStep), error.index);
  }
}
