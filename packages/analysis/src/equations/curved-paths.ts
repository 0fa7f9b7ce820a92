// The rates and the accelerations of DOFs that follow others by nonlinear equations, and so move on curved paths.
import type { State } from "@ritzfem/assembly";
import { combination } from "../vectors.ts";
import type { Equations } from "./equations.ts";

/** Overwrites the accelerations of those DOFs. They have a centripetal part. */
export function followingAccelerations(
  { constraints, supports, size }: Equations,
  accelerations: Float64Array,
  state: State,
): Float64Array {
  const linearized = constraints.linearizedAt(supports.committed(state));
  return linearized.closingOf(linearized.derivativeOf(new Float64Array(size), state.rates)).expand(accelerations, true);
}

/** A state in which those DOFs have the rates and the accelerations that the others give them. */
export function onCurvedPaths<S extends State>(equations: Equations, state: S): S {
  const { supports, size } = equations;
  const rates = supports.constraintsIn(state).elimination.expand(combination(size, [1, state.rates]), false);
  const accelerations = combination(size, [1, state.accelerations]);
  return { ...state, rates, accelerations: followingAccelerations(equations, accelerations, { ...state, rates }) };
}
