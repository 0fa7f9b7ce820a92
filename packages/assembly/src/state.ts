// The state at which a form is assembled, and its binding to the form's unknowns.
import { InputError } from "@ritzfem/base";
import { Field, type Space } from "@ritzfem/dof";
import type { Lowering, Scalar } from "@ritzfem/forms/internal";

/** The unknowns at a moment. What is left out is zero. */
export interface State {
  readonly values: Float64Array;
  /** What `dt(u)` stands for. */
  readonly rates?: Float64Array;
  /** What `dt(dt(u))` stands for. */
  readonly accelerations?: Float64Array;
  /** What `previous(u)` stands for. The default is `values`. */
  readonly previous?: Float64Array;
  readonly time?: number;
  /** What `timeStep` stands for. The default is 1. */
  readonly timeStep?: number;
  /** The committed values of the history variables, those at the start of the increment. The default is their initial ones. */
  readonly history?: Float64Array;
}

/** Makes the unknowns of a lowering fields, whose values are those of the state that was last loaded. */
export class StateBinding {
  private readonly lowering: Lowering;
  private readonly space: Space;
  /** Copies of the state's arrays, by the rate of the leaves that read them. */
  private readonly arrays: Float64Array[] = [];
  /** The index among the bound fields of each unknown and rate. */
  private readonly bound = new Map<string, number>();

  constructor(lowering: Lowering, space: Space) {
    this.lowering = lowering;
    this.space = space;
    lowering.atState = (roots) => this.bind(roots);
  }

  bind(roots: readonly Scalar[]): Scalar[] {
    const { lowering, space, arrays, bound } = this;
    return lowering.substitute(roots, (leaf) => {
      if (leaf.kind !== "trial") return undefined;
      const key = `${leaf.index} ${leaf.rate}`;
      arrays[leaf.rate] ??= new Float64Array(space.dofCount);
      if (!bound.has(key))
        bound.set(key, lowering.fields.push(new Field(space, arrays[leaf.rate], space.fields[leaf.index].name)) - 1);
      return lowering.graph.changed(leaf, { kind: "field", index: bound.get(key), rate: 0 });
    });
  }

  load({ values, rates, accelerations, previous = values, time = 0, timeStep = 1 }: State): void {
    for (const [rate, given] of [values, rates, accelerations, previous].entries()) {
      if (given && given.length !== this.space.dofCount)
        throw new InputError(`The space has ${this.space.dofCount} DOFs, but the state has ${given.length}.`);
      if (given) this.arrays[rate]?.set(given);
      else this.arrays[rate]?.fill(0);
    }
    this.lowering.clock.set([time, timeStep]);
  }
}
