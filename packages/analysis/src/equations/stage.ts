// Every procedure asks one thing of the equations: the x for which the residual is zero, where the values, the rates and the
// accelerations are each a known vector plus a multiple of x.
import type { State } from "@ritzfem/assembly";
import { combination } from "../vectors.ts";

/** How contacts between bodies act in a stage. */
interface ContactStage {
  /** The fraction of their overlap that is left at its end. The default is 0, or with inertia 1. */
  readonly overlapLeft?: number;
  /** Their true forces are this fraction of those that it finds. The default is 1. */
  readonly share?: number;
  /**
   * If x is an acceleration: they hold where the bodies will be, at `values` plus `weight` times x, and slip is measured `from` some
   * others. A trial has no friction, and leaves no forces. Without this, such a stage takes their forces as they were.
   */
  readonly ahead?: {
    readonly values: Float64Array;
    readonly weight: number;
    readonly from: Float64Array;
    readonly isTrial?: boolean;
  };
}

export interface Stage extends Pick<State, "previous" | "timeStep"> {
  readonly time: number;
  readonly known: readonly (Float64Array | undefined)[];
  readonly weights: readonly number[];
  /** The history variables that were last committed. */
  readonly history: Float64Array | undefined;
  /** It meets the equations between DOFs. */
  readonly guess: Float64Array;
  /** The values at the start of the increment, if an earlier one has shown that the equations can be solved there. */
  readonly origin?: Float64Array;
  /** What x must be on the prescribed DOFs. */
  readonly targets: Float64Array;
  /** What the residual is to equal, in place of zero. */
  readonly remainder?: Float64Array;
  /** Whether only the independent DOFs have those rates and accelerations, and the others follow on curved paths. */
  readonly curved?: boolean;
  /** Takes one step with a lumped Jacobian. */
  readonly lumped?: boolean;
  readonly contact?: ContactStage;
}

export function stateAt({ known, weights, time, timeStep, previous, history }: Stage, x: Float64Array): State {
  const derivative = (k: number): Float64Array | undefined => {
    if (weights[k] === 1 && !known[k]) return x;
    return weights[k] ? combination(x.length, [1, known[k]], [weights[k], x]) : known[k];
  };
  return {
    values: derivative(0) as Float64Array,
    rates: derivative(1),
    accelerations: derivative(2),
    previous,
    history,
    time,
    timeStep,
  };
}
