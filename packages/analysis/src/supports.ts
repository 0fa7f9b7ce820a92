// A model's prescribed values, ties and point loads. They are kept as given, so that they can be worked out at any time.

import { addPointLoad, Constraints, Dirichlet, type Where } from "@ritzfem/assembly";
import {
  type Configuration,
  type Equation,
  evaluateConstant,
  inspect,
  isPoint,
  nodeAt,
  visitNodalValues,
  weightsAt,
} from "@ritzfem/assembly/internal";
import type { Component, Space } from "@ritzfem/dof";
import type { Form } from "@ritzfem/forms";
import { asForm, builtInForm as form, seeded } from "@ritzfem/forms/internal";
import { Region } from "@ritzfem/mesh";
import { anywhere, communicatorOf, findPoint, requireWhole, type SharedDofs } from "./communicator.ts";
import { Links } from "./links.ts";
import { fail } from "./places.ts";
import type { Source } from "./procedures/sources.ts";
import type { LastStep } from "./rotations/last-step.ts";
import type { NodalRotations } from "./rotations/nodal-rotations.ts";
import type { Located, ProblemConstraint } from "./settings.ts";

export interface Given {
  readonly where: Where;
  readonly value: Form;
  readonly which: Component;
  /** The condition that it came from. */
  readonly source?: Source;
  /** Of a prescribed value: the condition, for messages. */
  readonly item?: object;
}

/** A value that goes straight to some DOFs: each component to those of its own row, times their weights. */
export interface GivenByDof {
  readonly rows: readonly Equation["terms"][];
  /** A list that does not depend on position. */
  readonly value: Form;
  readonly source?: Source;
}

/** Values that have gone into the residual as plain numbers. It is linear in each. */
export interface Coefficients {
  readonly values: readonly Form[];
  /** Adds to `sum` what the residual at x would have, if each were the value that `slope` makes of it. */
  addSlope(
    sum: Float64Array,
    slope: (value: Form) => Form,
    x: Float64Array,
    time: number,
    history?: Float64Array,
  ): void;
}

export function addLoadByDof(loads: Float64Array, rows: GivenByDof["rows"], value: Form): void {
  for (const [k, size] of evaluateConstant<number[]>(value).entries())
    for (const [dof, weight] of rows[k]) loads[dof] += weight * size;
}

function fixByDof(values: Float64Array, rows: GivenByDof["rows"], value: Form): void {
  for (const [k, size] of evaluateConstant<number[]>(value).entries()) for (const [dof] of rows[k]) values[dof] = size;
}

export class Supports {
  /** At t = 0, and of complex values the real parts. */
  readonly constraints: Constraints;
  complex = false;
  /** Whether any value has `t` in it. */
  timed = false;
  readonly links: Links;
  /** Only if a kind of physics has asked for finite rotations. */
  rotations: NodalRotations | undefined;
  /** Only if a term reads it. */
  lastStep: LastStep | undefined;
  private readonly space: Space;
  readonly fixes: Given[] = [];
  readonly loads: Given[] = [];
  readonly byDof: { readonly fixes: GivenByDof[]; readonly loads: GivenByDof[] } = { fixes: [], loads: [] };
  readonly coefficients: Coefficients[] = [];
  /** What has gone into equations between DOFs as plain numbers, and what to call it. */
  readonly frozen: { readonly value: Form; readonly subject: string }[] = [];
  /** The parameters that have gone into a load as plain numbers, each with the reason to tell. */
  readonly withoutGradient = new Map<string, string>();
  private readonly unsteady = { fixes: false, loads: false };
  /** Whether a value reads a field of another system, which may be solved anew for the same time. */
  private evolving = false;
  /** A step in time asks for the values at its neighbours too. */
  private recent: { time: number; values: Float64Array }[] = [];
  private shared: SharedDofs | undefined;
  private firstLoads: Float64Array | undefined;
  /** The state that a step of small motions is linearised about, and the constraints there. */
  about: (Configuration & { readonly constraints: Constraints }) | undefined;

  constructor(space: Space) {
    this.space = space;
    this.constraints = new Constraints(space);
    this.links = new Links(this.constraints);
  }

  /** Call this once all is given. On a divided mesh, the outermost DOFs learn from their owners whether they are prescribed. */
  close(): SharedDofs | undefined {
    this.shared = communicatorOf(this.space.mesh)?.share(this.space);
    this.shared?.update(this.constraints.values);
    return this.shared;
  }

  /** From now on, all values are those of a small motion about a state, as in a mode. */
  linearizeAbout({ values, history }: Configuration): void {
    this.about = { values, history, constraints: this.constraints.tangentAt({ values, history }) };
  }

  /** The linear constraints whose forces act in a state. Their moments are about x, y and z, as those of the state are. */
  constraintsIn(state: Configuration): Constraints {
    const { about, constraints } = this;
    return about?.constraints ?? (constraints.nonlinear ? constraints.tangentAt(this.committed(state)) : constraints);
  }

  /** A state whose rotations are counted from where they are. */
  committed({ values, history }: Configuration): Configuration {
    const { rotations } = this;
    if (!rotations || !history) return { values };
    const anchored = history.slice();
    anchored.set(rotations.advance({ values, history }), rotations.offset);
    return { values, history: anchored };
  }

  /** Loads the anchors of a state's rotations, and gives them. */
  anchorsIn(state: Configuration): Float64Array | undefined {
    const { rotations } = this;
    rotations?.load(state);
    return rotations && state.history?.subarray(rotations.offset, rotations.offset + rotations.size);
  }

  /** The prescribed values and the point loads. */
  get forms(): Form[] {
    return [...this.fixes, ...this.loads, ...this.byDof.fixes, ...this.byDof.loads].map(({ value }) => value);
  }

  get moving(): boolean {
    return this.unsteady.fixes;
  }

  fix(where: Where, value: Form, which: Component, item?: object): void {
    const { now, present } = this.keep("fixes", { where, value, which, item });
    if (present) this.constraints.fix(where, now, which);
  }

  /** Prescribes the part of a vector along a direction, by an equation at each node. */
  fixAlong({ on, at }: Located, direction: Form, value: Form, name?: string, item?: object): void {
    const { space } = this;
    requireWhole(space.mesh, 'single components along "axes"');
    const { unsteady, complex } = inspect(space.mesh, form`${value} * ${direction}`);
    if (unsteady || complex) fail('With "axes", single components must be real and constant in time.');
    for (const each of [direction, value])
      this.frozen.push({ value: each, subject: 'a component that is prescribed along "axes"' });
    const field = space.field(name);
    const where = at !== undefined ? nodeAt(space, at, name) : on;
    const shares = new Map<number, number>();
    visitNodalValues(space, field, direction, { on: where }, (dof, share) => shares.set(dof, share));
    visitNodalValues(space, field, value, { on: where, component: 0 }, (first, given) => {
      const dofs = Array.from({ length: field.components }, (_, k) => first + k);
      this.constraints.equation(
        dofs.map((dof) => [dof, shares.get(dof) as number]),
        given,
      );
    });
    this.links.note(item, true);
  }

  load(where: Where, value: Form, which: Component, source?: Source): void {
    this.firstLoads ??= new Float64Array(this.space.dofCount);
    const { now, present } = this.keep("loads", { where, value, which, source });
    if (present) addPointLoad(this.space, this.firstLoads, where, now, which);
  }

  /** Prescribes some DOFs, each by its component of a list. */
  fixDofs(dofs: readonly number[], value: Form, source?: Source): void {
    const rows = dofs.map((dof) => [[dof, 1] as const]);
    this.byDof.fixes.push({ rows, value, source });
    fixByDof(this.constraints.values, rows, this.note("fixes", value));
  }

  loadDofs(given: GivenByDof): void {
    this.firstLoads ??= new Float64Array(this.space.dofCount);
    this.byDof.loads.push(given);
    addLoadByDof(this.firstLoads, given.rows, this.note("loads", given.value));
  }

  /** `fields` are those that it holds for if it names none. */
  tie(given: ProblemConstraint, fields: readonly string[]): void {
    const { periodic, rotate, slide, equation, value, zeroMean, field } = given;
    const { constraints, space } = this;
    if (rotate && !periodic) fail('"rotate" belongs to a "periodic" constraint.');
    if (value !== undefined && !equation) fail('"value" belongs to an "equation".');
    if (periodic && periodic.length !== 2) fail('"periodic" needs two selections.');
    for (const name of field === undefined ? fields : [field])
      if (periodic) constraints.periodic(periodic[0], periodic[1], { field: name, rotate });
    if (slide !== undefined) constraints.slide(slide, { field: field ?? fields[0] });
    if (zeroMean !== undefined) constraints.zeroMean(zeroMean);
    const nodesOfTerms = new Set<number>();
    const terms = equation?.flatMap(({ on, at, coefficient = 1, ...rest }) => {
      const which = {
        field: rest.field ?? field ?? (fields.length === 1 ? fields[0] : undefined),
        component: rest.component,
      };
      if (which.component === undefined && space.field(which.field).components > 1)
        fail('A term of an equation on a vector needs a "component".');
      const { nodes, weights } =
        at !== undefined
          ? weightsAt(space, at, which.field)
          : { nodes: on instanceof Region && on.nodes.length === 1 ? on.nodes : space.nodesOn(on ?? []), weights: [1] };
      if (nodes.length !== weights.length) fail('A term of an equation needs "at", or "on" with one node.');
      for (const [k, node] of nodes.entries()) if (Math.abs(weights[k]) > 1e-9) nodesOfTerms.add(node);
      return Array.from(nodes, (node, k) => [space.dof(node, which), coefficient * weights[k]] as const).filter(
        ([, share]) => Math.abs(share) > 1e-9 * Math.abs(coefficient),
      );
    });
    if (terms) constraints.equation(terms, value);
    this.links.note(given, !periodic && nodesOfTerms.size < 2, given);
  }

  equate(item: object, equation: Equation, holds: boolean): void {
    this.constraints.addEquation(equation, true);
    this.links.note(item, holds);
  }

  /** The prescribed values at a time, with NaN for free DOFs. */
  valuesAt(time: number): Float64Array {
    if (!this.unsteady.fixes || time === 0) return this.constraints.values;
    const known = this.recent.find((entry) => Math.abs(entry.time - time) <= 4 * Number.EPSILON * time);
    if (known) return known.values;
    const { values } = this.replay(partAt(time, "real"));
    this.shared?.update(values);
    if (!this.evolving) this.recent = [{ time, values }, ...this.recent.slice(0, 2)];
    return values;
  }

  /** 1 for each DOF whose prescribed value changes in time. */
  movingDofs(): Uint8Array {
    const { space } = this;
    const marks = new Float64Array(space.dofCount);
    for (const { where, value, which } of this.unsteady.fixes ? this.fixes : []) {
      const moves = Number(inspect(space.mesh, value).unsteady);
      for (const dof of space.dofs(isPoint(where) ? nodeAt(space, where.at, which.field) : where, which))
        marks[dof] = moves;
    }
    for (const { rows, value } of this.unsteady.fixes ? this.byDof.fixes : []) {
      const moves = Number(inspect(space.mesh, value).unsteady);
      for (const [dof] of rows.flat()) marks[dof] = moves;
    }
    return Uint8Array.from(this.shared?.update(marks) ?? marks);
  }

  /** Undefined if there are none. */
  loadsAt(time: number, part: "real" | "imag" = "real"): Float64Array | undefined {
    return !this.firstLoads || (part === "real" && !this.unsteady.loads)
      ? this.firstLoads
      : this.replayLoads(partAt(time, part));
  }

  /** The prescribed values, each changed in some way. */
  replay(change: (value: Form) => Form): Dirichlet {
    const fixed = new Dirichlet(this.space);
    for (const { where, value, which } of this.fixes) fixed.fix(where, change(value), which);
    for (const { rows, value } of this.byDof.fixes) fixByDof(fixed.values, rows, change(value));
    return fixed;
  }

  replayLoads(change: (value: Form) => Form): Float64Array {
    const loads = new Float64Array(this.space.dofCount);
    for (const { where, value, which } of this.loads) addPointLoad(this.space, loads, where, change(value), which);
    for (const { rows, value } of this.byDof.loads) addLoadByDof(loads, rows, change(value));
    return loads;
  }

  /** Whether a prescribed value or a point load depends on a parameter. Values along axes cannot be differentiated. */
  dependOn(parameter: string): boolean {
    const reason = this.withoutGradient.get(parameter);
    if (reason) fail(`A gradient by "${parameter}" is not available, as ${reason}.`);
    const depends = (value: Form): boolean => inspect(this.space.mesh, seeded(value, { names: [parameter] })).seeded;
    const frozen = this.frozen.find(({ value }) => depends(value));
    if (frozen) fail(`A gradient by "${parameter}" is not available, as ${frozen.subject} depends on it.`);
    return this.forms.some(depends) || this.coefficients.some(({ values }) => values.some(depends));
  }

  /** Gives the value at t = 0, and whether it acts on this part of a divided mesh. */
  private keep(kind: "fixes" | "loads", given: Given): { now: Form; present: boolean } {
    const { space } = this;
    const { where, value, which } = given;
    const now = this.note(kind, value);
    const present = !isPoint(where) || findPoint(space.mesh, where.at).present;
    if (space.mesh.whole && !isPoint(where) && !anywhere(space.mesh, space.dofs(where, which).length > 0))
      fail(`"${space.field(which.field).name}" has no node in the selection.`);
    if (present) this[kind].push(given);
    return { now, present };
  }

  /** Notes what a value depends on, and gives it at t = 0. */
  private note(kind: "fixes" | "loads", value: Form): Form {
    const { complex, timed, unsteady, evolving } = inspect(this.space.mesh, value);
    this.complex ||= complex;
    this.timed ||= timed;
    this.evolving ||= evolving;
    this.unsteady[kind] ||= unsteady;
    return complex ? partAt(0, "real")(value) : value;
  }
}

export function partAt(t: number, part: "real" | "imag"): (value: Form) => Form {
  return (value) => asForm(part === "real" ? form`real(${value})` : form`imag(${value})`, { t });
}
