// Runs a Krylov method, and starts it again from the true residual until that is small enough.
import { convergence, InputError, requireKnownKeys, tellTask } from "@ritzfem/base";
import { withThreads } from "@ritzfem/kernels";
import { finiteVector, requireSymmetric, scaleVector } from "@ritzfem/storage/internal";
import { AMG_KEYS, type AmgOptions } from "../multigrid/amg.ts";
import { requireHeld } from "../null-space.ts";
import { defaultPreconditioner, type PreconditionerKind, preconditionerFor } from "../preconditioners/by-name.ts";
import type { Apply, Preconditioner } from "../preconditioners/preconditioner.ts";
import { requireRelaxation } from "../preconditioners/relaxation.ts";
import { Equations, euclidean, type LeftSide, MEANINGLESS, System } from "../system.ts";
import { type Sweeps, sweepsFor, withCg } from "./cg.ts";
import { floorWatcher } from "./floor.ts";
import { gaugeOf } from "./gauge.ts";
import { withMinres } from "./minres.ts";
import { withBicgstab, withGmres } from "./unsymmetric.ts";
import type { Starter } from "./vectors.ts";

export const KRYLOV_NAMES = { cg: "CG", minres: "MINRES", gmres: "GMRES", bicgstab: "BiCGStab" } as const;

export type KrylovMethod = keyof typeof KRYLOV_NAMES;

/** How to iterate. A `blockSize`, `coordinates` or a `nearNullSpace` asks for multigrid, and is passed to it. */
export interface IterationOptions extends AmgOptions {
  /** The default is `ssor` for CG, `jacobi` for MINRES and `ilu` for the others; for an operator, `none`. */
  readonly preconditioner?: PreconditionerKind | Preconditioner;
  /** The relaxation factor of `ssor`. The default is 1.3 for CG, and else 1. */
  readonly omega?: number;
  /** How many steps GMRES takes before it starts again. The default is 30, and 100 with `schur`. */
  readonly restart?: number;
  /** Stop at ‖b − Ax‖ ≤ tolerance ‖b‖. The default is 1e-12. */
  readonly tolerance?: number;
  /** The default is 1000 plus twice the size. */
  readonly maxIterations?: number;
  readonly initialGuess?: ArrayLike<number>;
  /** The default is that of `setThreadCount`. */
  readonly threads?: number;
  /** Told of each step. It may return "stop". */
  readonly onIteration?: (iteration: number, residual: number) => unknown;
}

/** Where an iteration ended. */
export interface IterationResult {
  readonly x: Float64Array;
  readonly converged: boolean;
  readonly iterations: number;
  /** ‖b − Ax‖ / ‖b‖, with prescribed rows weighed down to the scale of the others. */
  readonly residual: number;
  /** `rounding` means that the residual is above the tolerance, but as small as double precision allows. */
  readonly reason:
    | "tolerance"
    | "rounding"
    | "iteration-limit"
    | "stagnation"
    | "not-definite"
    | "breakdown"
    | "stopped";
}

export const DEFAULT_TOLERANCE = 1e-12;

export const ITERATION_KEYS = [
  "preconditioner",
  "omega",
  "restart",
  "tolerance",
  "maxIterations",
  "initialGuess",
  "onIteration",
  "threads",
  ...AMG_KEYS,
];
/** The progress of a smaller system is not worth the telling. */
const LEAST_TOLD = 10_000;
const ROUNDING = 1e-15;
/** On a singular matrix the residual grows without bound. This much growth ends the iteration. */
const DIVERGENCE = 1e10;
/** So many runs in a row may break down without getting anywhere. */
const SECOND_CHANCES = 2;

export function requireLimits(tolerance: number, maxIterations: number): void {
  if (!(tolerance > 0 && tolerance < 1))
    throw new InputError(`The tolerance must be between 0 and 1, not ${tolerance}.`);
  if (!(maxIterations >= 0)) throw new InputError(`maxIterations must be 0 or more, not ${maxIterations}.`);
}

/** The options, with the preconditioner `amg` if any of them is for multigrid. Another choice would ignore those. */
export function withMultigridImplied<T extends IterationOptions & { readonly method?: string }>(options: T): T {
  const key = AMG_KEYS.find((each) => options[each] !== undefined);
  if (!key || (options.preconditioner === "schur" && !options.nearNullSpace)) return options;
  if (options.method === "direct" || (options.preconditioner ?? "amg") !== "amg")
    throw new InputError(`${key} is only for the preconditioner "amg". Leave it out, or iterate with that one.`);
  return { ...options, preconditioner: "amg" };
}

/** The sign of a definite matrix, as far as its diagonal tells, or 0 if that rules one out. */
export function signOfDiagonal({ diagonal, width }: Equations): number {
  const sign = Math.sign(diagonal[0] ?? 1);
  for (let at = 0; at < diagonal.length; at += width) if (!(sign * diagonal[at] > 0)) return 0;
  return sign;
}

/** The options, with those that only the choice of a solver sets. */
export interface Tuned extends IterationOptions {
  /** An iteration that starts at all goes on to this residual, although the tolerance would do. */
  readonly aim?: number;
  /** Of `ilu`. */
  readonly relaxation?: number;
}

/** What an iteration has made of the matrix. */
export interface Prepared {
  apply?: Apply;
  sweeps?: Sweeps;
}

/** CG and MINRES take the matrix to be Hermitian. The preconditioner is `kept` for the next call. */
export function iterate(system: System, method: KrylovMethod, options: Tuned, kept: Prepared = {}): IterationResult {
  const { equations, loadNorm } = system;
  const { size, width } = equations;
  const {
    preconditioner = defaultPreconditioner(equations, method),
    tolerance = DEFAULT_TOLERANCE,
    maxIterations = 1000 + 2 * size,
    initialGuess,
    onIteration,
  } = options;
  const isByFields = typeof preconditioner === "object" ? "rowScales" in preconditioner : preconditioner === "schur";
  const { restart = isByFields ? 100 : 30 } = options;
  const omega = requireRelaxation(options.omega ?? (method === "cg" ? 1.3 : 1));
  requireLimits(tolerance, maxIterations);
  if (!(Number.isInteger(restart) && restart > 0))
    throw new InputError(`restart must be a whole number from 1, not ${restart}.`);
  const build = preconditionerFor(equations, method, preconditioner, { ...options, omega });
  const prepare = (): Apply => {
    if (!kept.apply && size >= LEAST_TOLD) tellTask("Making the preconditioner");
    kept.apply ??= build();
    return kept.apply;
  };

  const guess = initialGuess && finiteVector("The initial guess", initialGuess, size, width);
  const x = system.prescribed(guess && loadNorm > 0 ? guess.slice() : new Float64Array(size * width));
  const r = system.residualOf(x);
  const scales = isByFields ? prepare().rowScales?.(system) : undefined;
  const gauge = gaugeOf(system, scales);
  let residual = gauge.relative(r);
  let iterations = 0;
  const end = (reason: IterationResult["reason"]): IterationResult => ({
    x,
    converged: reason === "tolerance" || reason === "rounding",
    iterations,
    residual,
    reason,
  });
  if (residual <= tolerance) return end("tolerance");
  const sign = signOfDiagonal(equations);
  if (method === "cg" && sign === 0) return end("not-definite");

  const semidefinite = typeof preconditioner === "object" ? preconditioner.semidefinite : preconditioner === "ams";
  const gained = size >= LEAST_TOLD ? convergence(tolerance) : undefined;
  gained?.(residual);
  const run = (start: Starter): IterationResult => {
    for (let chances = SECOND_CHANCES, left = scales ? gauge.minimised(r) : residual; ; ) {
      // Each run starts from a residual of about 1, so that no square leaves the range of a double.
      const unit = 2 ** Math.round(Math.log2(scales ? euclidean(r, scales) : residual * loadNorm));
      scaleVector(r, 1 / unit, 0);
      const recurrence = start(r);
      const atFloor = semidefinite && method === "cg" ? floorWatcher(system, x, recurrence, unit) : undefined;
      const whole = scales ? recurrence.norm(0) / residual : loadNorm / unit;
      // The norm that is not minimised falls at about the same rate, but not quite.
      const margin = scales && iterations > 0 && residual > left ? 0.5 : 1;
      const target = margin * Math.min(tolerance, options.aim ?? 1) * whole;
      let halt: ReturnType<typeof recurrence.step> | "stopped";
      for (let norm = Number.NaN; !halt && !(norm <= target) && iterations < maxIterations; ) {
        halt = recurrence.step();
        norm = recurrence.norm(target);
        if (!(norm < DIVERGENCE * (scales ? whole * residual : 1))) halt ??= "restart";
        if (gained) tellTask("Iterating", gained(norm / whole));
        if (onIteration?.(iterations + 1, norm / whole) === "stop") halt = "stopped";
        iterations++;
        const best = atFloor?.(norm * (unit / loadNorm));
        if (!best) continue;
        x.set(best);
        residual = system.relative(system.residualOf(x, r));
        return end("rounding");
      }
      recurrence.addTo(x, unit);
      const before = left;
      const [copy, product] = recurrence.spares ?? [x, r];
      copy.set(x);
      r.set(system.residualOf(copy, product));
      residual = gauge.relative(r);
      left = scales ? gauge.minimised(r) : residual;
      if (residual <= tolerance) return end("tolerance");
      if (halt === "not-definite" || halt === "stopped") return end(halt);
      if (iterations >= maxIterations) return end("iteration-limit");
      const settled = halt !== "restart" || left > before / 2;
      if (settled && left < MEANINGLESS && gauge.backwardError(x, r) < ROUNDING) return end("rounding");
      if (left < 0.9999 * before) chances = SECOND_CHANCES;
      else if (halt !== "breakdown") return end("stagnation");
      else if (chances-- === 0 || !Number.isFinite(residual)) return end("breakdown");
    }
  };
  if (method === "cg" && preconditioner === "ssor" && width === 1) {
    kept.sweeps ??= sweepsFor(equations, sign, omega);
    return kept.sweeps(run);
  }
  if (method === "cg") return withCg(equations, prepare(), run);
  if (method === "minres") return withMinres(equations, prepare(), run);
  if (method === "gmres") return withGmres(equations, prepare(), scales, Math.min(restart, size), run);
  return withBicgstab(equations, prepare(), scales, run);
}

export function requireFit({ matrix }: Equations, method: KrylovMethod): void {
  if (matrix && (method === "cg" || method === "minres"))
    requireSymmetric(matrix, KRYLOV_NAMES[method], true, "Use GMRES, or solve directly.");
}

function krylov(method: KrylovMethod) {
  return (operator: LeftSide, b: ArrayLike<number>, options: IterationOptions = {}): IterationResult => {
    requireKnownKeys(options, ITERATION_KEYS);
    const system = new System(new Equations(operator), b);
    requireFit(system.equations, method);
    if (system.equations.matrix) requireHeld(system.equations.matrix, system.equations);
    return withThreads(options.threads, () => iterate(system, method, withMultigridImplied(options)));
  };
}

/** Conjugate gradients, for a Hermitian, definite matrix. Check `converged`, or call `solve`, which throws. */
export const conjugateGradient = krylov("cg");

/** The minimum residual method, for a Hermitian matrix. Check `converged`, or call `solve`, which throws. */
export const minres = krylov("minres");

/** Restarted GMRES, for any matrix. Check `converged`, or call `solve`, which throws. */
export const gmres = krylov("gmres");

/** BiCGStab, for any matrix. Check `converged`, or call `solve`, which throws. */
export const bicgstab = krylov("bicgstab");
