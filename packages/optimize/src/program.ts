// Nonlinear programs, their evaluation once for each point, and a check of their derivatives.
import { InputError, requireKnownKeys } from "@ritzfem/base";
import type { CsrMatrix } from "@ritzfem/storage";
import { finiteVector, largestOf } from "@ritzfem/storage/internal";
import { type Limits, type MatrixLike, toCsr } from "./qp/problem.ts";

/** Minimise the objective, subject to lower ≤ constraints(x) ≤ upper and to the bounds on x. */
export interface NonlinearProgram extends Limits {
  objective(x: Float64Array): number;
  gradient(x: Float64Array): ArrayLike<number>;
  constraints?(x: Float64Array): ArrayLike<number>;
  /** A row for each constraint. */
  jacobian?(x: Float64Array): MatrixLike;
  /** The Hessian of objective + multipliers · constraints. */
  hessian?(x: Float64Array, multipliers: Float64Array): MatrixLike;
  readonly bounds?: Limits;
}

/** How often each function was called. */
export type Evaluations = Record<"objective" | "gradient" | "constraints" | "jacobian" | "hessian", number>;

/** A point, at which each function is called when its value is first needed. */
export class Point {
  readonly x: Float64Array;
  private readonly program: NonlinearProgram;
  private readonly counts: Evaluations;
  private readonly known: Partial<Record<keyof Evaluations, unknown>> = {};

  constructor(program: NonlinearProgram, x: Float64Array, counts: Evaluations) {
    this.program = program;
    this.x = x;
    this.counts = counts;
  }

  /** These two may be NaN, where a step has gone too far. */
  get objective(): number {
    return this.once("objective", (x) => Number(this.program.objective(x)));
  }

  get constraints(): Float64Array {
    return this.once("constraints", (x) => Float64Array.from(this.program.constraints?.(x) ?? []));
  }

  get gradient(): Float64Array {
    return this.once("gradient", (x) => finiteVector("The gradient", this.program.gradient(x), x.length).slice());
  }

  get jacobian(): CsrMatrix {
    return this.once("jacobian", (x) =>
      toCsr("The Jacobian", this.program.jacobian?.(x) ?? [], this.constraints.length, x.length),
    );
  }

  hessian(multipliers: Float64Array): CsrMatrix {
    return this.once("hessian", (x) =>
      toCsr("The Hessian", this.program.hessian?.(x, multipliers.slice()) ?? [], x.length, x.length),
    );
  }

  /** The gradient of the Lagrangian. */
  slope(multipliers: Float64Array): Float64Array {
    return this.jacobian.multiply(multipliers, this.gradient.slice(), { transpose: true, beta: 1 });
  }

  at(x: Float64Array): Point {
    return x.every((value, k) => value === this.x[k]) ? this : new Point(this.program, x, this.counts);
  }

  private once<T>(name: keyof Evaluations, compute: (x: Float64Array) => T): T {
    if (!(name in this.known)) {
      if (this.program[name]) this.counts[name]++;
      this.known[name] = compute(this.x.slice());
    }
    return this.known[name] as T;
  }
}

export function firstPoint(
  program: NonlinearProgram,
  x: Float64Array,
  counts: Evaluations = { objective: 0, gradient: 0, constraints: 0, jacobian: 0, hessian: 0 },
): Point {
  requireKnownKeys(program, [
    "objective",
    "gradient",
    "constraints",
    "jacobian",
    "hessian",
    "lower",
    "upper",
    "bounds",
  ]);
  const lacking = (["objective", "gradient", ...(program.constraints ? (["jacobian"] as const) : [])] as const).find(
    (name) => typeof program[name] !== "function",
  );
  if (lacking) throw new InputError(`The program needs the function "${lacking}".`);
  const point = new Point(program, x, counts);
  if (!Number.isFinite(point.objective)) throw new InputError(`The objective is ${point.objective} at the start.`);
  finiteVector("The constraints at the start", point.constraints, point.constraints.length);
  return point;
}

/**
 * Compares each derivative with central differences. It gives the entry of each that differs most, relative to the largest in
 * its row; errors near 1e-8 are those of the differences themselves.
 */
export function checkDerivatives(
  program: NonlinearProgram,
  at: ArrayLike<number>,
  options: { readonly step?: number } = {},
): Partial<Record<"gradient" | "jacobian" | "hessian", { error: number; row: number; column: number }>> {
  requireKnownKeys(options, ["step"]);
  const point = firstPoint(program, finiteVector("The point", at, at.length));
  const multipliers = point.constraints.map((_, row) => 1 + Math.sin(row));
  const around = Array.from(point.x, (value, k) => {
    const step = (options.step ?? 1e-5) * (Math.abs(value) || largestOf(point.x) || 1);
    return { step, ends: [1, -1].map((sign) => point.at(point.x.with(k, value + sign * step))) };
  });
  const compare = (
    rows: readonly ArrayLike<number>[],
    values: (each: Point) => ArrayLike<number>,
  ): { error: number; row: number; column: number } => {
    const slopes = around.map(({ step, ends }) =>
      Array.from(values(ends[0]), (ahead, row) => (ahead - values(ends[1])[row]) / (2 * step)),
    );
    const errors = rows.flatMap((given, row) => {
      const size = slopes.reduce(
        (most, slope, column) => Math.max(most, Math.abs(slope[row]), Math.abs(given[column])),
        0,
      );
      return slopes.map((slope, column) => ({
        error: size === 0 ? 0 : Math.abs(slope[row] - given[column]) / size,
        row,
        column,
      }));
    });
    return errors.reduce((worst, entry) => (entry.error > worst.error || Number.isNaN(entry.error) ? entry : worst), {
      error: 0,
      row: 0,
      column: 0,
    });
  };
  return {
    gradient: compare([point.gradient], (each) => [each.objective]),
    ...(program.constraints && { jacobian: compare(point.jacobian.toRows(), (each) => each.constraints) }),
    ...(program.hessian && {
      hessian: compare(point.hessian(multipliers).toRows(), (each) => each.slope(multipliers)),
    }),
  };
}
