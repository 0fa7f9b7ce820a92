// The residual of a linear form whose coefficients stay as they are, by products with its stiffness, damping and mass.

import type { Residual, State } from "@ritzfem/assembly";
import { SolveError } from "@ritzfem/base";
import type { Matrix } from "@ritzfem/storage";

/** The most that the rounding of the stiffness may be, as a share of all the forces. */
const ROUNDING = 1e-8;

function sumOfSizes(vector: Float64Array): number {
  let sum = 0;
  for (let at = 0; at < vector.length; at++) sum += Math.abs(vector[at]);
  return sum;
}

function isZero(vector: Float64Array): boolean {
  for (let at = 0; at < vector.length; at++) if (vector[at] !== 0) return false;
  return true;
}

export class KeptMatrices {
  private readonly form: Residual;
  /** By the order of the derivative in time. Each is assembled when it is first needed. */
  private readonly matrices: Matrix[] = [];
  private stiffnesses: Float64Array | undefined;
  private fits = true;

  constructor(form: Residual) {
    this.form = form;
  }

  /**
   * Undefined where the form itself must be assembled. The rows of a stiffness sum to zero only to their rounding, which acts as
   * a load where a stiff part has large values and tiny differences. That of the form does not.
   */
  vector(state: State): Float64Array | undefined {
    if (!this.fits) return undefined;
    try {
      return this.product(state);
    } catch (error) {
      if (!(error instanceof SolveError) || error.reason !== "too-large") throw error;
      this.fits = false;
      this.matrices.length = 0;
      return undefined;
    }
  }

  private product(state: State): Float64Array | undefined {
    const { form } = this;
    const vector = form.loadVector(state);
    if (!vector) return undefined;
    const present = [true, form.hasRates, form.orders.includes(2)];
    let flow = sumOfSizes(vector);
    for (const [order, given] of [state.values, state.rates, state.accelerations].entries()) {
      if (!given || !present[order] || isZero(given)) continue;
      this.matrixOf(order).multiply(given, vector, { beta: 1 });
      flow = Math.max(flow, sumOfSizes(vector));
    }
    return Number.isFinite(flow) && this.roundingAt(state.values) <= ROUNDING * flow ? vector : undefined;
  }

  private matrixOf(order: number): Matrix {
    const weights = [0, 1, 2].map((each) => Number(each === order));
    this.matrices[order] ??= this.form.jacobian({ values: new Float64Array(this.form.space.dofCount) }, { weights });
    return this.matrices[order];
  }

  private roundingAt(values: Float64Array): number {
    if (!this.matrices[0]) return 0;
    this.stiffnesses ??= this.matrices[0].diagonal();
    const { stiffnesses } = this;
    let sum = 0;
    for (let dof = 0; dof < values.length; dof++) sum += Math.abs(stiffnesses[dof] * values[dof]);
    return Number.EPSILON * sum;
  }
}
