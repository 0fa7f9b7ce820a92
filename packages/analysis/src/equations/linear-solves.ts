// Makes a system's linear solvers, and keeps account of what they do and of the time that it takes.

import type { Constraints } from "@ritzfem/assembly";
import type { LinearSolver, SolveOptions, SolveRequest, SolveResult } from "@ritzfem/solvers";
import { linearSolver } from "@ritzfem/solvers";
import type { AnyMatrix, Matrix } from "@ritzfem/storage";
import type { SharedDofs } from "../communicator.ts";
import type { SolverSettings } from "../settings.ts";
import type { SoleMatrix } from "./sole-matrix.ts";

/** How the system was solved. */
export interface SolverReport extends Pick<SolveResult, "backend" | "precision"> {
  readonly storage: string;
  readonly dirichlet: string;
  readonly method: string;
  readonly preconditioner: string;
  /** Over all the linear solves. */
  readonly iterations: number;
  readonly residual: number;
  /** How often a Jacobian was assembled and made ready to solve with. One that is kept from the last step does not count. */
  readonly jacobians?: number;
  /** Of the last run of Newton's method, each beside the solution. */
  readonly corrections?: readonly number[];
  /** Of modes: whether a count by inertia has shown that none was missed. */
  readonly inertia?: boolean;
}

/** Surrounds every linear solve, as the choice of a gauge does. */
export type SolveWrapper = (solve: LinearSolver["solve"], transposed: boolean) => LinearSolver["solve"];

interface Surroundings {
  readonly constraints: Constraints;
  readonly shared: SharedDofs | undefined;
  readonly wrap: SolveWrapper | undefined;
  /** Whether the matrices stay as they are. */
  readonly constant: boolean;
  largest(values: Float64Array): number;
}

const TINY = 2 ** -500;

export class LinearSolves {
  readonly seconds = { assemble: 0, solve: 0 };
  /** What the user has chosen. */
  readonly options: SolveOptions;
  report: SolverReport;
  /** How often each matrix is expected to serve. */
  expected = 1;
  /** In a sweep: what the last point solved with. */
  sole: SoleMatrix | undefined;
  private readonly surroundings: Surroundings;

  constructor(settings: SolverSettings, surroundings: Surroundings) {
    const { storage = "csr", dirichlet = "diagonal", penalty: _penalty, ...options } = settings;
    this.options = options;
    this.report = { storage, dirichlet, method: "direct", preconditioner: "none", iterations: 0, residual: 0 };
    this.surroundings = surroundings;
  }

  timed<T>(phase: "assemble" | "solve", work: () => T): T {
    const started = performance.now();
    try {
      return work();
    } finally {
      this.seconds[phase] += (performance.now() - started) / 1000;
    }
  }

  /** Times a solve, and notes it in the report. */
  noted<T extends Omit<SolveResult, "reason">>(solve: () => T): T {
    const result = this.timed("solve", solve);
    const { method, preconditioner, iterations, residual, backend, precision } = result;
    const { backend: _backend, precision: _precision, ...before } = this.report;
    const factor = backend && { backend, precision };
    this.report = {
      ...before,
      method,
      preconditioner,
      iterations: before.iterations + iterations,
      residual,
      ...factor,
    };
    return result;
  }

  /** Solvers that are made with the same key choose the same method for a matrix. */
  get key(): string {
    return JSON.stringify([this.options, this.expected, this.surroundings.constant]);
  }

  /** A solver of which no account is kept. */
  bareSolver(matrix: AnyMatrix, defaults: SolveOptions = {}): LinearSolver {
    const { constraints, shared, constant } = this.surroundings;
    const { tolerance = defaults.tolerance, ...given } = this.options;
    const options = { ...defaults, ...given, tolerance };
    return this.timed(
      "solve",
      () =>
        shared?.solver(matrix as Matrix, constraints.fixed(), options) ??
        linearSolver(matrix, { ...options, solves: this.expected, constant }),
    );
  }

  accounted(solver: LinearSolver, transposed = false): LinearSolver {
    let asked: SolveRequest | undefined;
    // A wrapper may ask for less accuracy than its caller did, for loads of its own.
    const plain: LinearSolver["solve"] = (b, { tolerance } = {}) =>
      solver.solve(
        b,
        tolerance ? { tolerance: Math.max(tolerance, asked?.tolerance ?? this.options.tolerance ?? 0) } : asked,
      );
    const wrapped = this.surroundings.wrap?.(plain, transposed) ?? plain;
    const solve: LinearSolver["solve"] = (b, request) => {
      asked = request;
      return wrapped(b);
    };
    return {
      ...solver,
      update: (change) => this.timed("solve", () => solver.update(change)),
      solve: (b, request) => this.noted(() => this.inRange((loads) => solve(loads, request), b)),
    };
  }

  solverFor(matrix: AnyMatrix, defaults: SolveOptions = {}, transposed = false): LinearSolver {
    return this.accounted(this.bareSolver(matrix, defaults), transposed);
  }

  /** Solves with the only matrix of a step. In a sweep, the solver of the last point serves again as far as it can. */
  solveSole(matrix: AnyMatrix, loads: Float64Array, defaults: SolveOptions): SolveResult & { solver: LinearSolver } {
    const make = (): LinearSolver => this.bareSolver(matrix, defaults);
    const kept = this.sole?.ready(matrix, this.key, this.surroundings.constraints.fixed(), make);
    const solver = this.accounted(kept?.solver ?? make());
    if (kept) this.report = { ...this.report, jacobians: Number(!kept.isKept) };
    return { ...solver.solve(loads, kept?.series && { series: kept.series }), solver };
  }

  /** Loads that are about to underflow, as the tail of a pulse or of a decay is, are scaled up for the solve. */
  private inRange(solve: LinearSolver["solve"], b: ArrayLike<number>): SolveResult {
    const largest = this.surroundings.largest(b as Float64Array);
    if (largest === 0 || largest > TINY) return solve(b);
    const result = solve((b as Float64Array).map((load) => load / TINY));
    return { ...result, x: result.x.map((value) => value * TINY) };
  }
}
