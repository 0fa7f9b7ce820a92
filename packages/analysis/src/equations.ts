// A model's residual under its constraints. Every analysis asks one thing of it: the x for which the residual is zero,
// where the values, the rates and the accelerations are each a known vector plus a multiple of x.
import type { Constraints, Residual, State } from "@ritzfem/assembly";
import type { IncrementalSystem } from "@ritzfem/assembly/internal";
import { InputError, RitzfemError, SolveError } from "@ritzfem/base";
import type { Form } from "@ritzfem/forms";
import type { BoundedResult } from "@ritzfem/optimize";
import { type LinearSolver, linearSolver, type SolveOptions, type SolveResult } from "@ritzfem/solvers";
import { iterateNewton, type Linearization } from "@ritzfem/solvers/internal";
import type { Matrix } from "@ritzfem/storage";
import { anywhere, dotOver, largestOver, type SharedDofs, together } from "./communicator.ts";
import type { Inequalities } from "./inequalities/inequalities.ts";
import { within } from "./places.ts";
import type { Problem } from "./problem.ts";
import type { Outputs, SolverReport } from "./solution.ts";
import type { Supports } from "./supports.ts";

export interface Stage extends Pick<State, "previous" | "timeStep"> {
  readonly time: number;
  readonly known: readonly (Float64Array | undefined)[];
  readonly weights: readonly number[];
  /** It meets the equations between DOFs. */
  readonly guess: Float64Array;
  /** What x must be on the prescribed DOFs. */
  readonly targets: Float64Array;
  /** What the residual is to equal, in place of zero. */
  readonly remainder?: Float64Array;
  /** Takes one step with a lumped Jacobian. */
  readonly lumped?: boolean;
}

export interface Linearized {
  readonly assembled: Matrix;
  readonly system: IncrementalSystem;
  readonly solver: LinearSolver;
}

/** Steps that adapt go back and forth between a few lengths, whose factors are kept. */
const KEPT_FACTORS = 3;

export function combination(
  size: number,
  ...terms: readonly (readonly [number, Float64Array | undefined])[]
): Float64Array {
  const sum = new Float64Array(size);
  for (const [factor, vector] of terms)
    for (let at = 0; vector && factor !== 0 && at < size; at++) sum[at] += factor * vector[at];
  return sum;
}

const TINY = 2 ** -500;
/** Of the largest value, or of 1 if all are zero. */
const NUDGES = [1e-3, 1, 1e-6, 1e3];

/** Values between 0.5 and 1.5 that have no pattern. */
export function noise(size: number): Float64Array {
  return new Float64Array(size).map((_, dof) => 1 + Math.sin(dof * dof + 1) / 2);
}

/** Stages with the same key share a Jacobian. */
function keyOf({ weights, lumped }: Stage): string {
  return [weights, lumped].join();
}

export class Equations {
  readonly form: Form;
  readonly residual: Residual;
  readonly supports: Supports;
  readonly problem: Problem;
  readonly size: number;
  readonly seconds = { assemble: 0, solve: 0 };
  readonly constraints: Constraints;
  readonly inequalities: Inequalities | undefined;
  /** On a divided mesh. */
  readonly shared: SharedDofs | undefined;
  /** What gradients share. */
  adjoint: (Omit<Linearized, "assembled"> & { readonly transposed: Matrix }) | undefined;
  /** How often each Jacobian is expected to serve. */
  solves = 1;
  wrapSolve: Outputs["wrapSolve"];
  /** The DOFs of `Outputs.multiplier`. */
  multipliers: Int32Array | undefined;
  /**
   * The terms with a rate, if they are written as the change of something stored from `previous(u)` to
   * `previous(u) + timeStep * dt(u)`, over `timeStep`. The schemes then conserve it exactly.
   */
  storage: Residual | undefined;
  private readonly linearizations = new Map<string, Linearized>();
  private last: Omit<SolveResult, "x" | "reason"> = {
    method: "direct",
    preconditioner: "none",
    iterations: 0,
    residual: 0,
  };
  private counts: Pick<SolverReport, "jacobians" | "corrections"> = {};

  constructor(problem: Problem, form: Form, residual: Residual, supports: Supports, inequalities: Inequalities) {
    this.inequalities = inequalities.empty ? undefined : inequalities;
    this.problem = problem;
    this.form = form;
    this.residual = residual;
    this.supports = supports;
    this.constraints = supports.constraints;
    this.size = residual.space.dofCount;
    this.shared = supports.close();
  }

  get report(): SolverReport {
    const { storage = "csr", dirichlet = "diagonal" } = this.problem.solver ?? {};
    return { storage, dirichlet, ...this.last, ...this.counts };
  }

  get unknowns(): number {
    return this.shared?.count ?? this.size;
  }

  /** The largest size of any DOF's value. */
  largest(values: Float64Array): number {
    const owned = this.shared?.owned;
    let most = 0;
    for (let dof = 0; dof < values.length; dof++) if (owned?.[dof] !== 0) most = Math.max(most, Math.abs(values[dof]));
    return largestOver(this.residual.space.mesh, most);
  }

  timed<T>(phase: "assemble" | "solve", work: () => T): T {
    const started = performance.now();
    try {
      return work();
    } finally {
      this.seconds[phase] += (performance.now() - started) / 1000;
    }
  }

  private get solveOptions(): SolveOptions {
    const { storage: _storage, dirichlet: _dirichlet, penalty: _penalty, ...given } = this.problem.solver ?? {};
    return given;
  }

  /** Times a solve, and notes it in the report. */
  private noted<T extends Omit<SolveResult, "reason">>(solve: () => T): T {
    const result = this.timed("solve", solve);
    const { method, preconditioner, iterations, residual } = result;
    this.last = { method, preconditioner, iterations: this.last.iterations + iterations, residual };
    return result;
  }

  solverFor(matrix: Parameters<typeof linearSolver>[0], defaults: SolveOptions = {}, transposed = false): LinearSolver {
    const { tolerance = defaults.tolerance, ...given } = this.solveOptions;
    const options = { ...defaults, ...given, tolerance };
    const solver = this.timed(
      "solve",
      () =>
        this.shared?.solver(matrix as Matrix, this.constraints.fixed(), options) ??
        linearSolver(matrix, { ...options, solves: this.solves, constant: this.residual.linear }),
    );
    const plain: LinearSolver["solve"] = (b) => solver.solve(b);
    const solve = this.wrapSolve?.(plain, transposed) ?? plain;
    return {
      ...solver,
      update: () => this.timed("solve", solver.update),
      solve: (b) => this.noted(() => this.inRange(solve, b)),
    };
  }

  /** Loads that are about to underflow, as the tail of a pulse or of a decay is, are scaled up for the solve. */
  private inRange(solve: LinearSolver["solve"], b: ArrayLike<number>): SolveResult {
    const largest = this.largest(b as Float64Array);
    if (largest === 0 || largest > TINY) return solve(b);
    const result = solve((b as Float64Array).map((load) => load / TINY));
    return { ...result, x: result.x.map((value) => value * TINY) };
  }

  /** The residual less the point loads. On a held DOF, that is the force of its support. */
  forces(state: State): Float64Array {
    return this.timed("assemble", () => {
      const [forces, loads] = [this.residual.vector(state), this.supports.loadsAt(state.time ?? 0)];
      for (let dof = 0; loads && dof < loads.length; dof++) forces[dof] -= loads[dof];
      return forces;
    });
  }

  stateAt({ known, weights, time, timeStep, previous }: Stage, x: Float64Array): State {
    const [values, rates, accelerations] = [0, 1, 2].map((k) =>
      weights[k] ? combination(this.size, [1, known[k]], [weights[k], x]) : known[k],
    );
    return { values: values as Float64Array, rates, accelerations, previous, time, timeStep };
  }

  /** The mass of edge and face elements is never lumped, as no diagonal matrix converges to it. */
  lumpingOf({ lumped }: Stage): "scaled" | undefined {
    const isNodal = this.residual.space.fields.every(
      ({ family }) => family !== "nedelec" && family !== "raviart-thomas",
    );
    return lumped && isNodal ? "scaled" : undefined;
  }

  /** Assembles and factors a stage's Jacobian, in the room of the last one of those weights. */
  linearize(stage: Stage, x: Float64Array): Linearized {
    const { linearizations, problem, residual } = this;
    const { storage, dirichlet: method, penalty } = problem.solver ?? {};
    const key = keyOf(stage);
    const earlier = linearizations.get(key);
    const options = {
      weights: stage.weights,
      storage,
      into: earlier?.assembled,
      lumping: this.lumpingOf(stage),
    };
    linearizations.delete(key);
    if (linearizations.size === KEPT_FACTORS) linearizations.delete(linearizations.keys().next().value as string);
    const assembled = this.timed("assemble", () => residual.jacobian(this.stateAt(stage, x), options));
    const system = this.timed("assemble", () =>
      within(problem.constraints ?? {}, () => this.constraints.incremental(assembled, { method, penalty })),
    );
    const same = earlier?.system.matrix === system.matrix ? earlier.solver : undefined;
    same?.update();
    const linearized = {
      assembled,
      system,
      solver: same ?? this.solverFor(system.matrix, { tolerance: residual.linear ? undefined : 1e-8 }),
    };
    linearizations.set(key, linearized);
    this.counts = { ...this.counts, jacobians: (this.counts.jacobians ?? 0) + 1 };
    return linearized;
  }

  /** The Jacobian that a stage was last solved with, or else a new one. */
  linearized(stage: Stage, x: Float64Array): Linearized {
    return this.linearizations.get(keyOf(stage)) ?? this.linearize(stage, x);
  }

  /** The least change of some values, in the norm of a stage's mass, that makes them meet the inequalities. */
  projection(stage: Stage, values: Float64Array): Float64Array | undefined {
    const { inequalities, constraints, solveOptions } = this;
    if (!inequalities?.areBrokenBy(values, stage.time, constraints)) return undefined;
    const { system } = this.linearized(stage, stage.guess);
    const project = (): BoundedResult => inequalities.projection(system, constraints, values, stage.time, solveOptions);
    return system.expand(this.noted(project).x);
  }

  /** Whether the Jacobian at x has a negative eigenvalue, as far as one solve with it shows. It leaves the report as it is. */
  isUnstable(stage: Stage, x: Float64Array): boolean {
    const { last, counts } = this;
    try {
      const { system, solver } = this.linearize(stage, x);
      solver.solve(system.vector(noise(this.size), new Float64Array(this.size)));
      return solver.indefinite?.() ?? false;
    } catch (error) {
      if (!(error instanceof SolveError)) throw error;
      return error.reason === "not-positive-definite";
    } finally {
      this.last = last;
      this.counts = counts;
    }
  }

  /**
   * Newton's method cannot start where the residual has no value or no slope, as a power of the unknowns has at zero. It
   * then starts from values that are moved a little, and the answer counts if the Jacobian there is regular.
   */
  solve(stage: Stage): Float64Array {
    const progress = { started: false };
    try {
      return this.iterate(stage, progress);
    } catch (error) {
      const degenerate = error instanceof InputError || (error instanceof SolveError && error.reason === "singular");
      if (!degenerate || progress.started || this.residual.linear || stage.lumped || this.shared) throw error;
      for (const nudge of NUDGES) {
        const moved = combination(
          this.size,
          [1, stage.guess],
          [nudge * (this.largest(stage.guess) || 1), noise(this.size)],
        );
        try {
          const x = this.iterate({ ...stage, guess: this.constraints.satisfy(moved) }, progress);
          const { system, solver } = this.linearize(stage, x);
          solver.solve(system.vector(new Float64Array(this.size), new Float64Array(this.size)));
          return x;
        } catch (later) {
          if (!(later instanceof RitzfemError)) throw later;
          this.linearizations.clear();
        }
      }
      throw error;
    }
  }

  /**
   * Whether, in every field, the loads that are left are only the rounding of those that the supports take. A correction
   * cannot be measured against a solution of zero, as that of a heated body which is held all round.
   */
  private isRounding(left: Float64Array, whole: Float64Array): boolean {
    const { space } = this.residual;
    return space.fields.every(({ name }) => {
      const dofs = space.fields.length > 1 ? space.dofs(undefined, { field: name }) : undefined;
      const largestIn = (loads: Float64Array): number => {
        const own = dofs && new Float64Array(loads.length);
        for (const dof of dofs ?? []) (own as Float64Array)[dof] = loads[dof];
        return this.largest(own ?? loads);
      };
      return largestIn(left) <= 1e-14 * largestIn(whole);
    });
  }

  /** `progress` tells whether the first correction could be found. */
  private iterate(stage: Stage, progress: { started: boolean }): Float64Array {
    const { residual, size, problem } = this;
    const { guess, targets, remainder, lumped } = stage;
    const { mesh } = residual.space;
    let current = this.linearizations.get(keyOf(stage));
    const linearize = (x: Float64Array): void => {
      current = this.linearize(stage, x);
    };
    let latest: { x: Float64Array; loads: Float64Array } | undefined;
    const loadsAt = (x: Float64Array): Float64Array =>
      together(mesh, () => {
        if (!latest?.x.every((value, dof) => value === x[dof]))
          latest = { x, loads: combination(size, [-1, this.forces(this.stateAt(stage, x))], [1, remainder]) };
        return latest.loads;
      });
    const correction = (x: Float64Array): Float64Array => {
      const { system, solver } = current as Linearized;
      const loads = system.vector(loadsAt(x).slice(), combination(size, [1, targets], [-1, x]));
      if (!residual.linear && progress.started && !this.inequalities && this.isRounding(loads, loadsAt(x)))
        return new Float64Array(size);
      // The first acceleration of a run in time is found without the inequalities.
      const bounded = stage.weights[0] ? this.inequalities : undefined;
      const result = bounded
        ? this.noted(() => bounded.correction(system, this.constraints, loads, x, stage.time, this.solveOptions))
        : solver.solve(loads);
      progress.started = true;
      return system.expand(result.x);
    };
    // One field with a symmetric Jacobian has an energy, once its prescribed values are in place.
    const slopes: Linearization["slopes"] = (x, step) => {
      const near = 1e-12 * this.largest(x);
      if (
        residual.space.fields.length > 1 ||
        this.inequalities ||
        !current?.assembled.mirrored ||
        anywhere(
          mesh,
          this.constraints.dofs.some((dof) => Math.abs(step[dof]) > near),
        )
      )
        return undefined;
      return (point) => -dotOver(mesh, this.shared, loadsAt(point), step);
    };
    const explicit = !stage.weights[0];
    if (residual.linear || lumped || (explicit && residual.mass !== "nonlinear")) {
      if (!current || (explicit ? residual.mass !== "constant" : residual.unsteadyJacobian)) linearize(guess);
      return combination(size, [1, guess], [1, correction(guess)]);
    }
    const transient = stage.timeStep !== undefined;
    const onIteration = transient
      ? undefined
      : (iteration: number, size: number): void => problem.onProgress?.({ phase: "solve", iteration, residual: size });
    // In a narrow melting range, a tiny change of temperature is much heat.
    const defaults = transient ? { tolerance: this.storage ? 1e-11 : 1e-8 } : {};
    // A large factor costs as much as a dozen solves with it.
    const reuse = (): number => (transient ? 0.3 : this.last.method === "direct" && this.unknowns > 1e4 ? 0.2 : 0.02);
    const norm = this.shared && ((x: Float64Array): number => Math.sqrt(dotOver(mesh, this.shared, x, x)));
    try {
      const { x, corrections } = iterateNewton(
        { ready: transient && current !== undefined, linearize, correction, slopes, reuse, norm },
        guess,
        { ...defaults, ...problem.analysis?.newton, onIteration },
      );
      this.counts = { ...this.counts, corrections };
      return x;
    } catch (error) {
      this.linearizations.clear();
      throw error;
    }
  }
}
