// What a step that looks at a state adds to the loads that the state is in equilibrium with. Before any step, that is all of them.

import type { State } from "@ritzfem/assembly";
import type { Form, Quantities } from "@ritzfem/forms";
import { asForm, builtInForm as form, freeNames } from "@ritzfem/forms/internal";
import { addScaled } from "@ritzfem/storage/internal";
import type { Equations } from "../equations/equations.ts";
import { partAt } from "../supports.ts";
import { combination } from "../vectors.ts";
import type { Amplitude, Load, Loading, Start } from "./ramp.ts";
import type { Source } from "./sources.ts";

/** A value that differs from another by less than this fraction of the largest is the same. */
const ROUNDING = 1e-9;

interface Entry {
  readonly source?: Source;
  readonly item?: object;
  readonly form?: Form;
}

const itemOf = ({ source, item }: Entry): unknown => source?.item ?? item;

/** The entries of one list of a step that the same list of the last step lacked. A condition that is listed again counts twice. */
export function addedTo<T extends Entry>({ loading, before }: Start, listOf: (loading: Loading) => readonly T[]): T[] {
  if (!before) return [...listOf(loading)];
  // A body has its inertia only in some steps, which adds no load.
  const isInertia = (entry: T): boolean => freeNames(entry.form).has("dt()");
  const unmatched = new Map<unknown, number>();
  for (const entry of listOf(before))
    if (itemOf(entry) && !isInertia(entry)) unmatched.set(itemOf(entry), (unmatched.get(itemOf(entry)) ?? 0) + 1);
  return listOf(loading).filter((entry) => {
    const item = itemOf(entry);
    if (!item) return false;
    if (!before.items.has(item)) return true;
    const left = unmatched.get(item);
    if (left === undefined || isInertia(entry)) return false;
    unmatched.set(item, left - 1);
    return left <= 0;
  });
}

export class OwnLoads {
  readonly loads: readonly Load[];
  /** The values of the DOFs that it prescribes. */
  readonly prescribed: ReadonlySet<Form>;
  private readonly equations: Equations;
  private readonly start: Start;
  private readonly state: State;

  /** `state` is the one that the equations are linearised about. */
  constructor(equations: Equations, start: Start, state: State) {
    const kinds = [...new Set(start.loading.loads.map(({ kind }) => kind))];
    // A value that no condition gave, as the length of a locked bolt, stays as it is.
    const prescribed = [
      addedTo(start, ({ fixes }) => fixes),
      addedTo(start, ({ fixesByDof }) => fixesByDof.filter(({ source }) => source)),
    ];
    this.equations = equations;
    this.start = start;
    this.state = state;
    this.loads = kinds.flatMap((kind) => addedTo(start, ({ loads }) => loads.filter((load) => load.kind === kind)));
    this.prescribed = new Set(prescribed.flat().map(({ value }) => value));
  }

  private get present(): Float64Array {
    return (this.start.before ? this.start.state : this.state).values;
  }

  /** One part of the force on each DOF. */
  forces(part: Amplitude["part"] = "real"): Float64Array {
    const { equations, state } = this;
    const { size, residual, supports } = equations;
    if (this.start.before) return this.forcesOf(this.loads, { part, names: {} });
    if (part === "real") return combination(size, [-1, equations.forces(state)]);
    const atPoints = supports.complex ? supports.loadsAt(0, "imag") : undefined;
    return combination(size, [-1, residual.imaginary?.vector(residual.ofForms(state))], [1, atPoints]);
  }

  /** The same for some of the loads. A term that a step adds may have a stiffness too, whose force in the state is no load. */
  forcesOf(loads: readonly Load[], amplitude: Amplitude): Float64Array {
    const { equations, state, start } = this;
    const unmoved = start.before ? { ...state, values: new Float64Array(equations.size) } : state;
    const sum = new Float64Array(equations.size);
    for (const load of loads) addScaled(sum, -1, load.vector(load.follower ? state : unmoved, amplitude));
    return sum;
  }

  /** One part of the values that it prescribes, with zero on the other DOFs. */
  values({ part, names }: { readonly part: Amplitude["part"]; readonly names: Quantities }): Float64Array {
    const { equations, prescribed, state } = this;
    const { supports } = equations;
    const partOf = partAt(state.time ?? 0, part);
    const isZero = prescribed.size === 0 || (part === "imag" && !supports.complex);
    if (isZero) return new Float64Array(equations.size);
    const change = (value: Form): Form => form`${Number(prescribed.has(value))} * ${partOf(asForm(value, names))}`;
    return supports.replay(change).values.map((value) => value || 0);
  }

  /** Completes a change of the prescribed values with that of the DOFs that follow them, and with what new equations ask for. */
  motionOf(changes: Float64Array, part: Amplitude["part"] = "real"): Float64Array {
    const { constraints, size } = this.equations;
    const values = this.present;
    const motion = constraints.elimination.expand(changes, false);
    if (part === "imag" || constraints.equations.values.every((value) => !value)) return motion;
    const gap = combination(size, [1, constraints.elimination.expand(values.slice(), true)], [-1, values]);
    const isMet = this.equations.largest(gap) <= ROUNDING * this.equations.largest(values);
    return isMet ? motion : combination(size, [1, motion], [1, gap]);
  }

  /** How far it moves the supports from where they are. After a step, a support whose value is 0 only holds its DOFs there. */
  displacement(): Float64Array {
    const values = this.present;
    const near = ROUNDING * this.equations.largest(values);
    const changes = this.values({ part: "real", names: {} }).map((value, dof) =>
      value !== 0 && Math.abs(value - values[dof]) > near ? value - values[dof] : 0,
    );
    return this.motionOf(changes);
  }
}
