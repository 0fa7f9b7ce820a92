// The parts and the interactions of a system that are out in a step, and those that have come in since the first. The space and the
// history variables stay as they are: the terms of absent cells are multiplied by zero, and the DOFs that only they have are held.

import type { History } from "@ritzfem/assembly";
import { describePoint } from "@ritzfem/base";
import { Field, type Space, type Value } from "@ritzfem/dof";
import type { Form } from "@ritzfem/forms";
import { FieldInTime, builtInForm as form, Piecewise } from "@ritzfem/forms/internal";
import { Region, type Selector } from "@ritzfem/mesh";
import { markedIndices } from "@ritzfem/mesh/internal";
import { fail } from "../places.ts";
import { Subdomain } from "../subdomain.ts";
import type { Supports } from "../supports.ts";
import type { Removal } from "./removal.ts";

/** Cells that came in together, and the values that the unknowns had then. */
export interface Arrival {
  readonly cells: Int32Array;
  readonly values: Float64Array;
}

/** The most values in one list of an expression. */
const LIST_LENGTH = 1024;

/** A field that does not change in time. */
export function restingField(space: Space, values: Float64Array, name: string): Field<Value> {
  return new FieldInTime(space, values, name, {
    rate: () => restingField(space, new Float64Array(values.length), name),
    previous: () => new Field(space, values, name),
  });
}

export class Presence {
  readonly removal: Removal;
  /** The later of two that have a cell holds. */
  readonly arrivals: readonly Arrival[];
  /** For each interaction that has come in, the values then. */
  readonly joined: ReadonlyMap<object, Float64Array>;
  /** 1 in the cells that are there, and 0 in the others. It is undefined if all are there. */
  readonly weight: Form | undefined;
  private readonly space: Space;
  private readonly values: Float64Array;
  /** The cells that come in with this step. */
  private readonly fresh: Int32Array;

  /** `values` are those at the start of the step, and `before` is the presence in the last. */
  constructor(space: Space, removal: Removal, values: Float64Array, before: Presence | undefined) {
    const { cells: out } = removal;
    const wasOut = before?.removal.cells ?? new Uint8Array();
    const joining = [...(before?.removal.interactions ?? [])].filter((item) => !removal.interactions.has(item));
    const staying = [...(before?.joined ?? [])].filter(([item]) => !removal.interactions.has(item));
    this.space = space;
    this.removal = removal;
    this.values = values;
    this.fresh = markedIndices(wasOut).filter((cell) => !out?.[cell]);
    this.arrivals = [...(before?.arrivals ?? []), ...(this.fresh.length > 0 ? [{ cells: this.fresh, values }] : [])];
    this.joined = new Map([...staying, ...joining.map((item) => [item, values] as const)]);
    const absent = out && new Region({ cells: markedIndices(out) });
    this.weight =
      absent &&
      form`${new Piecewise([
        [undefined, 1],
        [absent, 0],
      ])}`;
  }

  /** A term or a result that is zero in the absent cells. */
  masked(value: Form): Form {
    return this.weight ? form`${this.weight} * ${value}` : value;
  }

  /** Some sides, with those that the absent cells have laid bare seen from the others. */
  facing(on: Selector): Selector {
    const { mesh } = this.space;
    const { cells: out } = this.removal;
    return out ? new Subdomain(mesh, new Region({ cells: mesh.cells().filter((cell) => !out[cell]) })).facing(on) : on;
  }

  /** Holds the DOFs that no cell has any more where they are, unless they are prescribed. `links` are the DOFs of the elements. */
  holdLoose(supports: Supports, links: readonly (readonly number[])[]): void {
    const { space, values } = this;
    const { cells: out } = this.removal;
    if (!out) return;
    const loose = new Uint8Array(space.dofCount);
    for (const { name, support } of space.fields) {
      const dofsIn = (mark: number): Int32Array => {
        const cells = space.mesh.cells().filter((cell) => out[cell] === mark && support?.[cell] !== 0);
        return cells.length > 0 ? space.dofs(new Region({ cells }), { field: name }) : new Int32Array();
      };
      for (const dof of dofsIn(1)) loose[dof] = 1;
      for (const dof of dofsIn(0)) loose[dof] = 0;
    }
    const { constraints } = supports;
    const tied = [...constraints.equations.dofsOf(), ...links.flat()].find((dof) => loose[dof]);
    if (tied !== undefined)
      fail(
        `This step is "without" the cells at ${describePoint(space.locate(tied).position)}, but a constraint, a joint or an interaction acts there. ` +
          'Name a spring in "without" too, or join the part by a tie.',
      );
    const dofs = Array.from(markedIndices(loose)).filter((dof) => Number.isNaN(constraints.values[dof]));
    for (let first = 0; first < dofs.length; first += LIST_LENGTH) {
      const some = dofs.slice(first, first + LIST_LENGTH);
      supports.fixDofs(some, form`${some.map((dof) => values[dof])}`);
    }
  }

  /** A history in which the cells that come in have forgotten their past. */
  renewed(advanced: Float64Array, history: History): Float64Array {
    if (this.fresh.length === 0) return advanced;
    const { starts, width } = history.points;
    const initial = history.initial();
    const renewed = advanced.slice();
    const isFresh = new Set(this.fresh);
    for (const [batch, rule] of history.points.sweeps)
      for (const cell of history.points.cellsOf(batch))
        if (isFresh.has(cell))
          renewed.set(initial.subarray(starts[cell], starts[cell] + width * rule.weights.length), starts[cell]);
    return renewed;
  }
}
