// Elements of connectors whose forces are not linear, with their exact tangents.
import type { ElementState, NonlinearElement } from "@ritzfem/analysis";
import { combined, type Row } from "../connectors/ends.ts";
import { elementOf } from "../connectors/lumps.ts";
import { Jet, type JetVector } from "./jet.ts";

/** The values of some sums of DOFs, their rates and their accelerations. */
interface InputState extends Omit<ElementState, "values" | "timeStep"> {
  readonly values: JetVector;
}

type Square = readonly (readonly number[])[];

/** The forces on those sums, and their derivatives. */
export interface InputForces {
  readonly forces: readonly number[];
  readonly stiffness: Square;
  readonly damping?: Square;
  readonly mass?: Square;
  readonly history?: readonly number[];
}

/** The element that acts on some sums of DOFs. */
export function elementOn(
  inputs: readonly Row[],
  options: Pick<NonlinearElement, "history" | "winds" | "symmetric">,
  forcesIn: (state: InputState) => InputForces,
): NonlinearElement & { readonly dofs: readonly number[] } {
  const dofs = [...new Set(inputs.flatMap((row) => row.map(([dof]) => dof)))];
  const local = inputs.map((row) => row.map(([dof, weight]) => [dofs.indexOf(dof), weight] as const));
  const sumsIn = (values: readonly number[]): number[] =>
    local.map((row) => row.reduce((sum, [at, weight]) => sum + weight * values[at], 0));
  const entriesOf = (matrix: Square | undefined): Float64Array | undefined =>
    matrix && elementOf(inputs, matrix).entries;
  return {
    ...options,
    dofs,
    evaluate({ values, rates, accelerations, history, time }) {
      const state = { values: Jet.inputs(sumsIn(values)), rates: sumsIn(rates), accelerations: sumsIn(accelerations) };
      const found = forcesIn({ ...state, history, time });
      const residual = new Float64Array(dofs.length);
      for (const [at, force] of combined(local, found.forces)) residual[at] += force;
      return {
        residual,
        stiffness: entriesOf(found.stiffness),
        damping: entriesOf(found.damping),
        mass: entriesOf(found.mass),
        history: found.history,
      };
    },
  };
}

export function squareOf(size: number, entryAt: (row: number, column: number) => number): number[][] {
  return Array.from({ length: size }, (_, row) => Array.from({ length: size }, (_, column) => entryAt(row, column)));
}

/** The forces of an energy. */
export function forcesOfEnergy({ gradient, hessian }: Jet): InputForces {
  const size = gradient.length;
  return { forces: gradient, stiffness: squareOf(size, (row, column) => hessian[row * size + column]) };
}
