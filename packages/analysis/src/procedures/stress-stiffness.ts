// The stiffness that stresses and loads add to a body: the sum of some of its terms, in any state.

import { Residual, type State } from "@ritzfem/assembly";
import type { Form } from "@ritzfem/forms";
import type { Matrix } from "@ritzfem/storage";
import { addScaled, haveOnePattern } from "@ritzfem/storage/internal";
import type { Equations } from "../equations/equations.ts";
import type { FormTerm, Preload, StressElements } from "../model/formulation.ts";
import { linearizationPoint, type SystemState } from "../state.ts";
import { sumOf } from "../sums.ts";
import { combination } from "../vectors.ts";
import { addedTo } from "./own-loads.ts";
import type { Loading, Start } from "./ramp.ts";

export type Stiffening = FormTerm | StressElements;

/** What tells the parts of a stress stiffness apart. */
interface Nature {
  /** Whether it is of loads that turn with the surface, and so is symmetric only if they are conservative. */
  readonly turning: boolean;
  /** Whether the tangent has it already. */
  readonly inTangent: boolean;
}

/** Terms that are assembled together. */
interface Group extends Nature {
  readonly residual: Residual;
  /** Whether they are terms of the residual itself, whose tangent in the state is their stiffness. */
  readonly follower: boolean;
}

/** Some values of the unknowns, and the residual there. */
export type Stressed = Pick<SystemState, "values" | "forces">;

const LISTS = ["stressStiffness", "followers", "stressElements"] as const satisfies readonly (keyof Loading)[];

export function allTerms({ loading }: Start): Stiffening[] {
  return LISTS.flatMap<Stiffening>((list) => loading[list]);
}

/** Those of the loads that a step adds, and the others. Before any step, all are the others. */
export function termsByStep(start: Start): { added: Stiffening[]; lasting: Stiffening[] } {
  const added = start.before ? LISTS.flatMap((list) => addedTo<Stiffening>(start, (loading) => loading[list])) : [];
  const isAdded = new Set(added);
  return { added, lasting: allTerms(start).filter((term) => !isAdded.has(term)) };
}

/** Adds half of a value to an entry, and half to its mirror image. */
function addBothWays(target: Matrix, row: number, column: number, value: number): void {
  if (value === 0) return;
  target.add(row, column, value / 2);
  if (!target.mirrored || row === column) target.add(column, row, value / 2);
}

export class StressStiffness {
  private readonly equations: Equations;
  private readonly base: SystemState;
  private readonly state: State;
  private readonly groups: Group[] = [];
  private readonly elements: readonly StressElements[];

  constructor(equations: Equations, terms: readonly Stiffening[], base: SystemState) {
    const { space, history } = equations.residual;
    const inTangent = equations.traits.largeDisplacement ?? false;
    const residualOf = (forms: readonly Form[]): Residual =>
      new Residual(space, sumOf(forms), { history, part: "real" });
    const forms = terms.filter((term) => "form" in term);
    const turns = forms.map(
      ({ form, source }) => source !== undefined && !residualOf([form]).structureOf([1]).symmetric,
    );
    this.equations = equations;
    this.base = base;
    this.state = equations.residual.ofForms(linearizationPoint(base));
    this.elements = terms.filter((term) => "elementsIn" in term);
    for (const follower of [false, true])
      for (const turning of [false, true]) {
        const chosen = forms.filter((term, at) => Boolean(term.follower) === follower && turns[at] === turning);
        if (chosen.length > 0)
          this.groups.push({ residual: residualOf(chosen.map(({ form }) => form)), follower, turning, inTangent });
      }
  }

  /** Adds a multiple of its symmetric part, or of the terms of some nature, in its own state or in another. */
  addTo(target: Matrix, factor: number, only: Partial<Nature> = {}, at?: Stressed): void {
    const fits = ({ turning, inTangent }: Nature): boolean =>
      (only.turning ?? turning) === turning && (only.inTangent ?? inTangent) === inTangent;
    for (const group of this.groups.filter(fits)) {
      const matrix = this.matrixOf(group, at?.values);
      if (matrix.mirrored && haveOnePattern(target, matrix)) addScaled(target.values, factor, matrix.values);
      else matrix.visit((row, column, value) => addBothWays(target, row, column, factor * value));
    }
    const elements = this.elements.filter(({ inTangent = false }) => fits({ turning: false, inTangent }));
    this.addElements(elements, target, factor, at ?? this.ownState());
  }

  /** The forces that a shape raises in its skew part. */
  skewForces(shape: Float64Array): Float64Array {
    const forces = new Float64Array(shape.length);
    for (const group of this.groups.filter(({ turning }) => turning)) {
      const matrix = this.matrixOf(group);
      matrix.multiply(shape, forces, { alpha: 0.5, beta: 1 });
      matrix.multiply(shape, forces, { alpha: -0.5, beta: 1, transpose: true });
    }
    return forces;
  }

  /** Its state as the tangent has it. The forces of constraints must balance the stresses there, however stiff the body. */
  private ownState(): Stressed {
    const { base, equations } = this;
    const { forces } = base;
    if (!equations.supports.constraints.nonlinear || !base.previous || !forces) return base;
    const point = linearizationPoint(base);
    const change = (): Float64Array =>
      combination(
        equations.size,
        [1, equations.forces(point)],
        [-1, equations.forces({ ...point, values: base.values })],
      );
    return { values: point.values, forces: () => combination(equations.size, [1, forces()], [1, change()]) };
  }

  private addElements(
    elements: readonly StressElements[],
    target: Matrix,
    factor: number,
    { values, forces }: Stressed,
  ): void {
    const preload: Preload = {
      values,
      history: this.base.advanced,
      time: this.state.time ?? 0,
      forces: forces ?? (() => new Float64Array(values.length)),
    };
    this.equations.residual.rotations?.load(preload);
    for (const { dofs, stiffness = [] } of elements.flatMap((each) => each.elementsIn(preload))) {
      const entries = Array.from<number | ArrayLike<number>>(stiffness).flatMap((row) =>
        typeof row === "number" ? row : Array.from(row),
      );
      for (const [at, entry] of entries.entries())
        addBothWays(target, dofs[Math.floor(at / dofs.length)], dofs[at % dofs.length], factor * entry);
    }
  }

  private matrixOf({ residual, follower }: Group, values = this.state.values): Matrix {
    const { state, equations } = this;
    // With no time step, `previous` of what depends on t is its present value.
    const timeStep = state.timeStep ?? 0;
    equations.residual.rotations?.load(linearizationPoint(this.base));
    const preloaded = { ...state, values: new Float64Array(values.length), previous: values, timeStep };
    return equations.solves.timed("assemble", () => residual.jacobian(follower ? state : preloaded));
  }
}
