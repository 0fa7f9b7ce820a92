import type { HistoryVariable } from "@ritzfem/assembly";
import { type CellRule, type Configuration, type Equation, inspect } from "@ritzfem/assembly/internal";
import { requireChoice } from "@ritzfem/base";
import type { Component, Space, SpaceField } from "@ritzfem/dof";
import type { Quantities, Quantity } from "@ritzfem/forms";
import { asForm, type Form, builtInForm as form, freeNames, onDomain, Piecewise } from "@ritzfem/forms/internal";
import { Region, type Selector } from "@ritzfem/mesh";
import { firstFailure, firstFailureInState, isDefinite, type PropertyTest } from "../checks/properties.ts";
import { anywhere, together } from "../communicator.ts";
import type { ContactHistories } from "../contact/contacts.ts";
import type { ContactPair } from "../contact/pair.ts";
import type { LinearElement, NonlinearElement } from "../equations/elements.ts";
import type { Traits } from "../equations/equations.ts";
import type { Inequalities } from "../inequalities/inequalities.ts";
import { fail, within } from "../places.ts";
import { type Source, sourceOfCondition, sourceOfForm } from "../procedures/sources.ts";
import { LastStep, type LastStepFields } from "../rotations/last-step.ts";
import { NodalRotations } from "../rotations/nodal-rotations.ts";
import type { Located, ProblemConstraint, Settings } from "../settings.ts";
import type { Check } from "../solution/solution.ts";
import { Subdomain } from "../subdomain.ts";
import type { Supports } from "../supports.ts";
import { rounded, type Warnings } from "../warnings.ts";
import type { Neighbour } from "./neighbour.ts";
import type { Presence } from "./presence.ts";

/** What the kinds that are solved together share. */
export interface Discretization {
  readonly space: Space;
  readonly supports: Supports;
  readonly inequalities: Inequalities;
  readonly warnings: Warnings;
}

/** A kind's place in a model. */
export interface Role {
  readonly fields: readonly string[];
  readonly subdomain: Subdomain;
  /** What its test functions are called in a space that it shares. */
  readonly tests: Quantities;
  readonly neighbours?: readonly Neighbour[];
  /** Whether its inertia or capacity counts. */
  readonly dynamic: boolean;
  /** Only if t is a load factor from which every increment is reported. */
  readonly outset?: {
    readonly standing: object | undefined;
    fading(value: Form): Form;
    changesTo(key: string, loads: readonly FormTerm[], terms: readonly FormTerm[]): Form[];
  };
  /** Whether this is one of several steps, whose reports may ask for what only others have. */
  readonly inStep?: boolean;
  /** Only if a step so far has been without something. */
  readonly presence?: Presence;
  /** The values that an earlier step left. */
  readonly earlier?: Float64Array;
}

/** A form of the residual, and the condition or the term that it came from. */
export interface FormTerm {
  readonly form: Form;
  readonly source: Source | undefined;
  /** Whether it is a load that follows the body. */
  readonly follower?: boolean;
  /** Whether it is a term of an elastic body itself. */
  readonly ofBody?: boolean;
}

/** A state whose stresses stiffen or soften a model, and its residual. */
export interface Preload extends Configuration {
  readonly time: number;
  forces(): Float64Array;
}

/** The stress stiffness of some elements, and the interaction or the load that it came from. */
export interface StressElements {
  readonly source: Source | undefined;
  /** Whether the tangent has it already, as that of a nonlinear element does. */
  readonly inTangent?: boolean;
  elementsIn(preload: Preload): readonly LinearElement[];
}

export class Formulation {
  readonly problem: Settings;
  readonly space: Space;
  readonly supports: Supports;
  readonly inequalities: Inequalities;
  readonly warnings: Warnings;
  readonly role: Role;
  readonly subdomain: Subdomain;
  readonly dynamic: boolean;
  readonly terms: FormTerm[] = [];
  readonly stressStiffness: FormTerm[] = [];
  /** The history variables of its materials, and the cells that keep them at the points of a rule of their own. */
  readonly history: Record<string, HistoryVariable> = {};
  readonly historyRules: CellRule[] = [];
  /** The loads that its results read. */
  readonly shown = new Map<string, readonly FormTerm[]>();
  /** What it adds to the residual element by element, as springs and point masses. */
  readonly elements: (LinearElement | NonlinearElement)[] = [];
  /** Each changes the values (order 0) or the rates before the first step, as by giving them to DOFs that no field has. */
  readonly starters: ((initial: Float64Array, order: number) => void)[] = [];
  readonly stressElements: StressElements[] = [];
  readonly contacts: ContactPair[] = [];
  /** The materials, conditions and interactions that it has read. */
  readonly items = new Set<object>();
  readonly traits: Traits = {};
  /** Each looks at the answer, and may warn or refuse. */
  readonly finalChecks: Check[] = [];
  /** The same for the steady state or every time step, so these must be cheap. */
  readonly stepChecks: Check[] = [];
  /** What those remember from one increment to the next. */
  readonly notes: Record<string, object> = {};
  /** Where Newton's method starts if the problem gives no initial values. */
  guess: Settings["initial"];
  /** An equilibrium that the first step starts from in place of zero, and the forces of its constraints. */
  startFrom:
    | { readonly values: Float64Array; readonly forces: Float64Array; readonly contacts?: ContactHistories }
    | undefined;
  /** Where each material lies. */
  regions: Selector[] = [];
  /** The material or condition that is being read. */
  private readonly read: { item?: object } = {};

  constructor(problem: Settings, { space, supports, inequalities, warnings }: Discretization, role: Role) {
    this.problem = problem;
    this.space = space;
    this.supports = supports;
    this.inequalities = inequalities;
    this.warnings = warnings;
    this.role = role;
    this.subdomain = role.subdomain;
    this.dynamic = role.dynamic;
    const { constraints, bounds = {} } = problem;
    this.each(
      constraints as Located[],
      ["periodic", "slide", "equation", "zeroMean"],
      ["rotate", "value", "field"],
      (tie) => this.tie(tie as ProblemConstraint),
    );
    for (const [field, given] of Object.entries(bounds))
      this.each([given], ["lower", "upper"], ["on", "component"], ({ lower, upper, on, component }) => {
        const where = this.subdomain.resolve(on ?? new Region({ cells: this.subdomain.cells() }));
        for (const [side, value] of [lower, upper].entries())
          if (value !== undefined)
            inequalities.bound({
              item: given,
              side,
              on: where,
              value: this.quantity(value),
              which: { field, component },
            });
      });
  }

  /** Its first field. */
  get field(): SpaceField {
    return this.space.field(this.role.fields[0]);
  }

  /** Whether the space has its fields alone, on every cell. */
  get alone(): boolean {
    return this.role.fields.length === this.space.fields.length && !this.subdomain.region;
  }

  /** The same model, but only some of its cells count. What is added to either is added to both. */
  restrictedTo(cells: Int32Array): Formulation {
    const { mesh } = this.space;
    if (cells.length === this.subdomain.cells().length) return this;
    const lower = cells.filter((cell) => cell >= mesh.plain.cellCount);
    const subdomain = new Subdomain(mesh, new Region({ cells }), lower.length > 0 ? lower : undefined);
    return Object.create(this, { subdomain: { value: subdomain } });
  }

  /** A form in which `dx`, `ds` and the test functions are this kind's own. It is zero in cells that are out. */
  own(given: Form): Form {
    const anchors = this.supports.rotations?.names;
    const anchored = anchors ? asForm(given, anchors) : given;
    const present = this.role.presence?.masked(anchored) ?? anchored;
    return this.alone ? present : onDomain(present, this.subdomain.domain, this.role.tests);
  }

  /** Lets `rotation` and the remote points turn by any angle. Call it before adding a term that needs that. */
  finiteRotations(): NodalRotations {
    this.supports.rotations ??= new NodalRotations(this.supports.constraints);
    return this.supports.rotations;
  }

  /** The step of Newton's method that has led to a Jacobian, for the tangent of a thin body that turns. */
  lastNewtonStep(): LastStepFields {
    this.supports.lastStep ??= new LastStep(this.space, this.finiteRotations());
    return this.supports.lastStep.fields;
  }

  /** The diagonal of the box around the mesh. */
  get extent(): number {
    const { min, max } = this.space.mesh.bounds();
    return Math.hypot(...max.map((high, axis) => high - min[axis]));
  }

  /** A user's quantity, with the problem's parameters in scope. */
  quantity(value: Quantity): Form {
    return asForm(value, this.problem.parameters ?? {});
  }

  /** A user's quantity that must be a number, or a vector of `length`. */
  shaped(value: Quantity, name: string, length?: number): Form {
    const quantity = this.quantity(value);
    const shape = inspect(this.space.mesh, quantity, this.space).shape.join();
    if (length === 1 && shape === "") return form`[${quantity}]`;
    if (shape !== `${length ?? ""}`) {
      fail(`${name} must be ${length ? `a list of ${length} components` : "a number"}.`);
    }
    return quantity;
  }

  /**
   * Refuses a real quantity whose shape or values on some cells fail the test. One that depends on the unknowns or on time
   * is tested in each state that is found.
   */
  require(value: Quantity, where: Selector | undefined, name: string, wanted: string, test: PropertyTest): void {
    const { mesh } = this.space;
    const quantity = this.quantity(value);
    const on = this.subdomain.clip(where);
    const { unsteady, complex, rates, ...uses } = inspect(mesh, quantity, this.space);
    const unknown = uses.unknown || uses.evolving;
    if (complex) return;
    const failure = unknown ? undefined : firstFailure(quantity, { mesh, on }, test);
    if (failure !== undefined) fail(`${name} must be ${wanted}, but is ${failure}.`);
    if (rates || !(unknown || (unsteady && this.problem.analysis))) return;
    const item = this.read.item ?? {};
    const end = this.problem.analysis?.time?.end;
    const note = this.remember(name, { warned: false });
    this.stepChecks.push(({ names, time, imag }) => {
      // An unknown may undershoot for a while, as it does beside a wall that is suddenly heated.
      const passing = unknown && end !== undefined && time !== end;
      if (imag || (passing && note.warned)) return;
      const check = (): void => {
        const later = firstFailureInState(asForm(quantity, names), { mesh, on, nearVertices: end === undefined }, test);
        if (later === undefined) return;
        const when = end === undefined ? "in the solution" : `at t = ${rounded(time as number)}`;
        const text = `${name} must be ${wanted}, but ${when} it is ${later}.`;
        if (!passing) fail(text);
        note.warned = true;
        this.warnings.add(`${text} If the solution undershoots there after a sudden change, refine the mesh.`, item);
      };
      together(mesh, () => within(item, check));
    });
  }

  /** Gives a check a note of plain values, which a checkpoint keeps. Replace its values, and never change one in place. */
  remember<T extends object>(name: string, note: T): T {
    const prefix = `${this.role.fields[0]} ${name} `;
    this.notes[prefix + Object.keys(this.notes).filter((key) => key.startsWith(prefix)).length] = note;
    return note;
  }

  /** Refuses any of these that is no positive number, or if they are `needed`, that is left out. */
  requirePositive(values: Readonly<Record<string, Quantity | undefined>>, on?: Selector, needed = false): void {
    for (const [name, value] of Object.entries(values)) {
      if (value !== undefined)
        this.require(value, on, name, "a positive number", (entries) => entries.length === 1 && entries[0] > 0);
      else if (needed) fail(`This problem needs "${name}" for every material.`);
    }
  }

  /** A property that is a number, one for each axis or a matrix, and must be positive. It comes as a number or a matrix. */
  conductance<M extends { on?: Selector }>(materials: readonly M[], name: keyof M & string): Piecewise {
    const axes = this.space.mesh.coordinateDimension;
    return this.property(materials, (material) => {
      const given = this.quantity(material[name] as Quantity);
      const { shape } = inspect(this.space.mesh, given, this.space);
      const wanted =
        shape.length === 0
          ? "a positive number"
          : `${axes} positive numbers, or a positive definite ${axes}×${axes} matrix`;
      this.require(
        given,
        material.on,
        name,
        wanted,
        (entries) =>
          shape.every((length) => length === axes) &&
          (shape.length === 2 ? isDefinite(entries) : entries.every((entry) => entry > 0)),
      );
      const range = [0, 1, 2].slice(0, axes);
      return shape.length === 1
        ? range.map((i) => range.map((j) => (i === j ? form`${given}[${i}]` : form`0`)))
        : given;
    });
  }

  /** One property over all materials. Every cell must have a material, and where two overlap the later holds. */
  property<M extends { on?: Selector }>(
    materials: readonly M[],
    pick: (keyof M & string) | ((material: M, at: number) => Quantity),
  ): Piecewise {
    const { mesh } = this.space;
    const current = this.read.item;
    const picked = (material: M, at: number): Quantity => {
      this.read.item = material;
      if (typeof pick === "function") return pick(material, at);
      return (material[pick] as Quantity) ?? fail(`This problem needs "${pick}" for every material.`);
    };
    const pieces = materials.map(
      (material, at) => [material.on, this.quantity(within(material, () => picked(material, at)))] as const,
    );
    this.read.item = current;
    this.regions = materials.flatMap(({ on }) => (on === undefined ? [] : [on]));
    if (pieces.every(([on]) => on !== undefined)) {
      const covered = new Uint8Array(mesh.cellCount);
      for (const [on] of pieces) for (const cell of mesh.cells(on)) covered[cell] = 1;
      const bare = this.subdomain.cells().find((cell) => !covered[cell]);
      if (bare !== undefined) {
        const groups = mesh.groupNames.filter((group) => mesh.cells(group).includes(bare));
        const advice = groups.length > 0 ? `It is in "${groups.join('", "')}".` : "It is in no named group.";
        within(materials, () => fail(`Cell ${mesh.cellNumber(bare)} of ${mesh.name} has no material. ${advice}`));
      }
    }
    // What is derived has some value outside the kind's cells too, which is then masked.
    const outside = this.subdomain.region ? [[undefined, pieces[0][1]] as const] : [];
    return new Piecewise([...outside, ...pieces], "material");
  }

  /** Checks each item's keys, of which one of `kinds` must be there, and passes it on. */
  each<T extends Located>(
    items: readonly T[] = [],
    kinds: readonly string[],
    others: readonly string[],
    use: (item: T) => void,
  ): void {
    for (const item of items) {
      this.reading(item, () => {
        for (const key of Object.keys(item)) requireChoice("key", key, [...kinds, ...others]);
        if (!kinds.some((kind) => item[kind as keyof T] !== undefined)) fail(`This needs one of: ${kinds.join(", ")}.`);
        if (item.on !== undefined && item.at !== undefined) fail('Give "on" or "at", not both.');
        use(item);
      });
    }
  }

  /** Runs work on a material or a condition, which its errors and its terms are then known to come from. */
  reading(item: object, work: () => void): void {
    this.read.item = item;
    this.items.add(item);
    within(item, work);
    this.read.item = undefined;
  }

  /** The measure of a distributed condition. */
  measure(kind: "cells" | "sides", condition: Located, name: string): Form {
    const { on, at } = condition;
    if (at !== undefined) fail(`${name} is spread over ${kind}, so it needs "on" and not "at".`);
    if (on === undefined)
      return kind === "cells"
        ? form`dx(${this.subdomain.spanned as Selector})`
        : fail(`${name} needs "on", to name its sides.`);
    const { subdomain } = this;
    const { mesh } = subdomain;
    for (const part of [on].flat() as Selector[]) {
      if (!anywhere(mesh, subdomain[kind](part).length > 0))
        fail(
          `${name} acts on ${kind}, but "${part}" has none in ${subdomain.region ? "the cells of this physics" : mesh.name}.`,
        );
    }
    // Only an integral over interior sides knows the cells across them.
    if (kind === "sides" && freeNames(condition, this.problem.parameters, ["on"]).has("across()")) {
      const outer = new Set(mesh.sides());
      if (subdomain.sides(on).some((side) => outer.has(side)))
        fail(`${name} reads across its sides, but some of them are on the boundary of ${mesh.name}.`);
      return form`dS(${subdomain.ownSides(on)})`;
    }
    if (kind === "sides") return form`ds(${subdomain.ownSides(this.role.presence?.facing(on) ?? on)})`;
    return form`dx(${mesh.origin ? (subdomain.clip(on) as Selector) : on})`;
  }

  /** Notes that a parameter has gone into a load as plain numbers. */
  refuseGradient(parameter: string, reason: string): void {
    this.supports.withoutGradient.set(parameter, reason);
  }

  add(term: Form): void {
    this.terms.push({ form: this.own(term), source: this.source });
  }

  /** A form that the user gives among the `terms`. */
  addGiven(term: Form | string): void {
    const given = this.quantity(term);
    const tests = [...Object.keys(this.role.tests), ...this.space.fields.map(({ test }) => test)];
    this.terms.push({ form: this.own(given), source: sourceOfForm(term, given, tests) });
  }

  /** A load that depends on the unknowns, as a pressure on a surface that moves does. It is ramped as a whole. */
  addFollowerLoad(term: Form): void {
    this.terms.push({ form: this.own(term), source: this.source, follower: true });
  }

  /**
   * What a preload adds to the stiffness, for buckling and for vibration about a loaded state. The form is linear in the test
   * functions, `previous` of an unknown stands for the preloaded state, and its Jacobian at zero values is the stiffness. A
   * body gives `previous(stress)` on the variation of its second-order strain. A condition whose load turns or grows as the
   * body moves gives that change, with the sign of the residual, unless it is a follower load, whose tangent has it already.
   * The form is compiled only if a procedure needs it.
   */
  addStressStiffness(term: Form): void {
    this.stressStiffness.push({ form: this.own(term), source: this.source });
  }

  /** The same, element by element. Even at large displacement, no tangent has it unless this says so. */
  addStressElements(elementsIn: StressElements["elementsIn"], { inTangent = false } = {}): void {
    this.stressElements.push({ elementsIn, inTangent, source: this.source });
  }

  /** Some loads as they act in each increment, for results that read them. `key` is the same in every step. */
  acting(key: string, loads: readonly FormTerm[]): Form[] {
    this.shown.set(key, loads);
    return [...loads.map((load) => load.form), ...(this.role.outset?.changesTo(key, loads, this.terms) ?? [])];
  }

  /**
   * A warming as it acts in the first step, where what it is at the start is ramped like any load. It is part of the stress, so
   * the results must read the same value as the equations.
   */
  rampedWarming(warming: Form): Form {
    const { outset } = this.role;
    if (!outset || outset.standing) return warming;
    const { unsteady, unknown } = inspect(this.space.mesh, warming, this.space);
    if (!unsteady && !unknown) return form`t * ${warming}`;
    return form`${warming} - if(t < 1, ${outset.fading(warming)}, 0)`;
  }

  fix({ on, at }: Located, value: Quantity, which: Component = {}): void {
    const where = at !== undefined ? { at } : on === undefined ? (): boolean => true : this.subdomain.resolve(on);
    this.supports.fix(where, this.given(value), { ...which, field: this.named(which.field) }, this.read.item);
  }

  /** Prescribes a whole field, or the components that `{ x, y, z }` names. Those may be along the rows of a `frame`. */
  fixComponents(where: Located, value: Quantity, field?: string, frame?: Form): void {
    const entries = Object.getPrototypeOf(value) === Object.prototype ? Object.entries(value) : [];
    const named = entries.every(([key]) => ["x", "y", "z"].includes(key)) ? entries : [];
    if (named.length === 0) this.fix(where, frame ? form`dot(${this.quantity(value)}, ${frame})` : value, { field });
    for (const [axis, each] of named) {
      const component = "xyz".indexOf(axis);
      if (frame)
        this.supports.fixAlong(
          this.subdomain.located(where),
          form`${frame}[${component}]`,
          this.given(each),
          this.named(field),
          this.read.item,
        );
      else this.fix(where, each, { field, component });
    }
  }

  load({ on, at }: Located, value: Quantity, name: string, field?: string): void {
    const where = at !== undefined ? { at } : this.subdomain.resolve(on ?? fail(`${name} needs "at" or "on".`));
    this.supports.load(where, this.given(value), { field: this.named(field) }, this.source);
  }

  /** Ties the fields that a constraint names, or else this kind's own. */
  tie(given: ProblemConstraint): void {
    this.supports.tie(this.subdomain.confine(given), this.role.fields);
  }

  /**
   * Adds an equation between DOFs, on behalf of the item that is being read: the sum of each coefficient times its DOF is
   * `value`. The DOF of the first term follows from the others, unless it is prescribed or follows already. The equation only
   * passes forces from node to node, unless it `holds` them as a support does.
   */
  equate(terms: Equation["terms"], { value = 0, holds = false } = {}): void {
    const { item = this.problem } = this.read;
    // A tie that comes in joins the parts as they stand.
    const since = this.role.fields.includes("u") ? this.role.presence?.joined.get(item) : undefined;
    const offset = since ? terms.reduce((sum, [dof, coefficient]) => sum + coefficient * (since[dof] ?? 0), 0) : value;
    this.supports.equate(item, { terms, value: offset }, holds);
  }

  /** The condition that is being read. */
  get source(): Source | undefined {
    return this.read.item && sourceOfCondition(this.read.item);
  }

  /** The field that is meant where none is named. */
  private named(field: string | undefined): string | undefined {
    return field ?? (this.role.fields.length === 1 ? this.role.fields[0] : undefined);
  }

  /** A value that is worked out before the solve. */
  private given(value: Quantity): Form {
    const quantity = this.quantity(value);
    if (!this.alone && inspect(this.space.mesh, quantity, this.space).unknown)
      fail(
        "A prescribed value or a point load cannot depend on a field that is solved together with it. Give it as a load on sides or cells.",
      );
    return quantity;
  }
}
