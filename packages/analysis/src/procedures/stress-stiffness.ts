// The stiffness that stresses and loads add to a body: the sum of some of its terms, in any state.

import { Residual, type State } from "@ritzfem/assembly";
import type { Form } from "@ritzfem/forms";
import type { Matrix } from "@ritzfem/storage";
import { addScaled, haveOnePattern } from "@ritzfem/storage/internal";
import type { Equations } from "../equations/equations.ts";
import { type FormTerm, sumOf } from "../model/formulation.ts";
import type { Loading } from "./ramp.ts";

/** Terms that are assembled together. */
interface Group {
  readonly residual: Residual;
  /** Whether they are terms of the residual itself, whose tangent in the state is their stiffness. */
  readonly follower: boolean;
  /** Whether they are of loads that turn with the surface, whose stiffness is symmetric only if they are conservative. */
  readonly turning: boolean;
}

export function stiffeningTerms({ stressStiffness, followers }: Loading): FormTerm[] {
  return [...stressStiffness, ...followers];
}

/** Adds a multiple of the symmetric part of a matrix to another, which has room for it. */
function addSymmetricPart(target: Matrix, factor: number, source: Matrix): void {
  if (source.mirrored && haveOnePattern(target, source)) addScaled(target.values, factor, source.values);
  else
    source.visit((row, column, value) => {
      if (value === 0) return;
      target.add(row, column, (factor * value) / 2);
      if (!target.mirrored || row === column) target.add(column, row, (factor * value) / 2);
    });
}

export class StressStiffness {
  private readonly equations: Equations;
  private readonly state: State;
  private readonly groups: Group[] = [];

  constructor(equations: Equations, terms: readonly FormTerm[], state: State) {
    const { space, history } = equations.residual;
    const residualOf = (forms: readonly Form[]): Residual =>
      new Residual(space, sumOf(forms), { history, part: "real" });
    const turns = terms.map(
      ({ form, source }) => source !== undefined && !residualOf([form]).structureOf([1]).symmetric,
    );
    this.equations = equations;
    this.state = state;
    for (const follower of [false, true])
      for (const turning of [false, true]) {
        const chosen = terms.filter((term, at) => Boolean(term.follower) === follower && turns[at] === turning);
        if (chosen.length > 0)
          this.groups.push({ residual: residualOf(chosen.map(({ form }) => form)), follower, turning });
      }
  }

  /** Adds a multiple of the part that is symmetric by its nature, in the state or at other `values` of the unknowns. */
  addSymmetric(target: Matrix, factor: number, values?: Float64Array): void {
    for (const group of this.groups.filter(({ turning }) => !turning))
      addSymmetricPart(target, factor, this.matrixOf(group, values));
  }

  /** Adds a multiple of the symmetric part of the stiffness of the loads that turn. */
  addTurning(target: Matrix, factor: number): void {
    for (const group of this.groups.filter(({ turning }) => turning))
      addSymmetricPart(target, factor, this.matrixOf(group));
  }

  addTo(target: Matrix, factor: number): void {
    this.addSymmetric(target, factor);
    this.addTurning(target, factor);
  }

  /** The forces that a shape raises in the skew part, which the rest leaves out. */
  skewForces(shape: Float64Array): Float64Array {
    const forces = new Float64Array(shape.length);
    for (const group of this.groups.filter(({ turning }) => turning)) {
      const matrix = this.matrixOf(group);
      matrix.multiply(shape, forces, { alpha: 0.5, beta: 1 });
      matrix.multiply(shape, forces, { alpha: -0.5, beta: 1, transpose: true });
    }
    return forces;
  }

  private matrixOf({ residual, follower }: Group, values = this.state.values): Matrix {
    const { state, equations } = this;
    const own = equations.residual.ofForms(state);
    // With no time step, `previous` of what depends on t is its present value.
    const preloaded = {
      ...own,
      values: new Float64Array(values.length),
      previous: values,
      timeStep: state.timeStep ?? 0,
    };
    return equations.solves.timed("assemble", () => residual.jacobian(follower ? own : preloaded));
  }
}
