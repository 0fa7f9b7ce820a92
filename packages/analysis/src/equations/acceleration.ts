// Anderson's acceleration of the corrections that come from one factor: Walker and Ni, SIAM J. Numer. Anal. 49 (2011). Each takes in
// what the steps before it have shown of the true Jacobian. On linear equations it is GMRES.

import { addScaled } from "@ritzfem/storage/internal";
import { combination } from "../vectors.ts";
import type { Metric } from "./metric.ts";

/** A change of the correction that has less than this of its own adds only rounding. */
const INDEPENDENT = 1e-6;

export class Acceleration {
  private readonly metric: Metric;
  /** Orthonormal changes of the correction, each with the change of x plus the correction that goes with it. */
  private readonly pairs: { readonly change: Float64Array; readonly effect: Float64Array }[] = [];
  private x: Float64Array;
  private correction: Float64Array;

  constructor(metric: Metric, x: Float64Array, correction: Float64Array) {
    this.metric = metric;
    this.x = x;
    this.correction = correction;
  }

  get count(): number {
    return this.pairs.length;
  }

  /** The step from x, where the factor gives a correction. */
  stepFrom(x: Float64Array, correction: Float64Array): Float64Array {
    const { metric, pairs } = this;
    const { length } = x;
    const change = combination(length, [1, correction], [-1, this.correction]);
    const effect = combination(length, [1, change], [1, x], [-1, this.x]);
    const whole = metric.norm(change);
    for (const pair of pairs) {
      const share = metric.dot(pair.change, change);
      addScaled(change, -share, pair.change);
      addScaled(effect, -share, pair.effect);
    }
    const own = metric.norm(change);
    if (own > INDEPENDENT * whole)
      pairs.push({ change: combination(length, [1 / own, change]), effect: combination(length, [1 / own, effect]) });
    this.x = x;
    this.correction = correction;
    const terms = pairs.map((pair) => [-metric.dot(pair.change, correction), pair.effect] as const);
    return combination(length, [1, correction], ...terms);
  }
}
