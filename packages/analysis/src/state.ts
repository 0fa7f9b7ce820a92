import type { State } from "@ritzfem/assembly";
import type { Field, Value } from "@ritzfem/dof";
import { combination } from "./vectors.ts";

/** The unknowns of one system of equations: in a steady state, at a time, or in a mode. It is never changed once it is found. */
export interface SystemState extends State {
  /** The history variables after the increment that led here, where `history` has them before it. Passing these on commits it. */
  readonly advanced?: Float64Array;
  /** Of the first state in time: the values before the supports jumped. The history variables have seen only these. */
  readonly beforeJump?: Float64Array;
  /** Whether `values` has a real and an imaginary part for each DOF. */
  readonly complex?: boolean;
  readonly eigenvalue?: number;
  /** Of a mode: its factors for the six rigid motions, and the mass or the moment of inertia of the whole in each. */
  readonly participation?: { readonly factors: readonly number[]; readonly totalMass: readonly number[] };
  /** By arc length: the length of the path so far, which is the time of results. `time` is then the load factor. */
  readonly elapsed?: number;
  /** Of a buckling shape. */
  readonly loadFactor?: number;
  /** Of a harmonic response, in hertz. */
  readonly frequency?: number;
  /** Of a shape or a response: the values at which the equations were linearised. */
  readonly about?: Float64Array;
  /** The history that goes with those values. */
  readonly aboutHistory?: Float64Array;
  /** What is to be added to `values`, and too small for their digits. */
  readonly tail?: Float64Array;
  /** The factors and the values, of this state and those before it, whose sum is `rates`. A frame may keep these in its place. */
  readonly rateTerms?: readonly (readonly [number, Float64Array | undefined])[];
  /** Of a frame of a large run, to save memory. */
  readonly ratesDropped?: boolean;
  /** The residual, which on a constrained DOF is the reaction. */
  readonly forces?: () => Float64Array;
  /** What the analysis has found besides the unknowns. */
  readonly found?: Readonly<Record<string, Field<Value>>>;
}

/** The time that results have for a state, from the start of its step. */
export function timeOf({ elapsed, time }: Pick<SystemState, "elapsed" | "time">): number | undefined {
  return elapsed ?? time;
}

export function frequencyOf(eigenvalue: number): number {
  return Math.sqrt(Math.max(0, eigenvalue)) / (2 * Math.PI);
}

/** Whether a state is a mode of vibration or of buckling, which has no size of its own. */
export function isShape({ eigenvalue, loadFactor }: SystemState): boolean {
  return eigenvalue !== undefined || loadFactor !== undefined;
}

/** A time step so short that no history variable creeps in it. */
export const INSTANT = 1e-12;
const UNLOADING = 1e-6;

/**
 * The values a little way back along the last increment. At the values themselves, a point that was yielding is on its yield
 * surface, and rounding would decide its tangent. Here the tangent is the elastic one.
 */
export function slightlyUnloaded({ values, previous, advanced }: SystemState): Float64Array {
  return advanced && previous ? combination(values.length, [1 - UNLOADING, values], [UNLOADING, previous]) : values;
}

/** What `previous` stands for in the increment that follows a state. */
export function previousAfter({ values, advanced, beforeJump = values }: SystemState): Float64Array {
  return advanced ? beforeJump : values;
}

/** A state at rest, in which a material that has yielded is elastic. */
export function linearizationPoint(base: SystemState): State {
  return { ...atRestIn(base, base.time ?? 0), values: slightlyUnloaded(base), previous: base.advanced && base.values };
}

/** A state at rest, as the next increment would first find it. */
export function atRestIn(state: SystemState, time: number): State {
  const { values, advanced } = state;
  return advanced ? { values, time, history: advanced, timeStep: INSTANT } : { values, time };
}
