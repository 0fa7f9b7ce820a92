// What a solution knows of the model that it came from.

import type { Constraints, State } from "@ritzfem/assembly";
import type { CellRegions, Equation, ValueShape } from "@ritzfem/assembly/internal";
import type { Space, Value } from "@ritzfem/dof";
import { ComplexField, Field } from "@ritzfem/dof";
import type { Form, Quantities, Quantity } from "@ritzfem/forms";
import { FieldInTime, builtInForm as form } from "@ritzfem/forms/internal";
import type { Mesh, MeshData, Region, Selector } from "@ritzfem/mesh";
import type { Hit, SplitMesh } from "@ritzfem/mesh/internal";
import type { ContactHistories } from "../contact/contacts.ts";
import type { NonlinearElement } from "../equations/elements.ts";
import type { Equations } from "../equations/equations.ts";
import type { ConditionKeys } from "../picture/depiction.ts";
import type { ThinCells } from "../picture/thin-cells.ts";
import type { NodalRotations } from "../rotations/nodal-rotations.ts";
import type { Located, Settings } from "../settings.ts";
import type { SystemState } from "../state.ts";
import type { Subdomain } from "../subdomain.ts";
import { combination, mapParts, separated } from "../vectors.ts";
import type { Warnings } from "../warnings.ts";
import { SmallVibration } from "./small-vibration.ts";

/** Where a model's properties jump. */
export interface Materials {
  /** Undefined if they jump nowhere. */
  readonly regions: CellRegions | undefined;
  split?: SplitMesh;
}

/** A mesh to show a solution on, and the values of any of its frames there. */
export interface Detail {
  readonly mesh: Mesh;
  /** `shown` gives the derived fields of each kind for a picture. Without it, they are those of a file. */
  dataOf(frame: Evaluated, shown?: (context: Context) => string[]): MeshData;
  /** A point of the model's mesh on this one, if this has other cells. */
  locate?(hit: Hit): Hit;
  /** The `diagram` of some of its arrays. */
  diagramsOf?(frame: Evaluated): Readonly<Record<string, Float64Array>>;
}

/** What a condition lets into the body through some sides. */
export interface Supply {
  sides(): Int32Array;
  readonly perArea: Form;
}

/** What a gauge reads: real values, and the rates and the residual that go with them. */
export interface GaugeState {
  readonly values: Float64Array;
  /** The history as the state leaves it, and the part of that which is an element's own. */
  readonly history: Float64Array | undefined;
  historyOf(element: NonlinearElement): ArrayLike<number> | undefined;
  readonly time: number | undefined;
  rates(): Float64Array | undefined;
  forces(): Float64Array;
  readonly contacts?: ContactHistories;
}

/** A quantity that is linear in a state. If it is a fixed combination of the values, `rows` has that of each component. */
export interface Reading {
  read(state: GaugeState): Value;
  readonly rows?: readonly Equation["terms"][];
  /** If it is not linear: its derivatives by the values. */
  slopesIn?(state: GaugeState): readonly Equation["terms"][];
}

/** What reports can ask of a spring, a remote point or a bolt, by name. */
export type Gauge = Readonly<Record<string, Reading>>;

/** What a kind of physics computes from its unknowns, in terms of their names. */
export interface Outputs {
  readonly derived?: Readonly<Record<string, Form>>;
  /** For those of them that have a value in only some of the kind's cells: 1 for each of these. */
  readonly supports?: Readonly<Record<string, Uint8Array>>;
  /** Unknowns that only serve its elements, and that results do not show. */
  readonly internal?: readonly string[];
  /** What it derives that result files hold only if a report or an output uses them. */
  readonly onDemand?: readonly string[];
  /**
   * Results for each line, in place of those at the nodes: what each is of, and how far along. Members meet at joints with
   * forces that differ, whose mean would say nothing.
   */
  readonly alongLines?: Readonly<Record<string, readonly [of: string, at: number]>>;
  /** Which of those the error is judged by. The default is the first field's gradient. */
  readonly flux?: string;
  /** What is the same in the cells at a node if the flux has no error there. The default is the first field's gradient. */
  readonly strain?: string;
  /** An unknown that is part of the stress, and so is singular where that is: the pressure of a flow. */
  readonly pressure?: string;
  /** The term of the residual by which the body itself resists, without loads or inertia. */
  readonly internalForce?: Form;
  /** Where results jump. If a kind does not say, it is found when it is first needed. */
  readonly materials?: Materials;
  /** Cells whose results are never averaged with those of others, as members have axes and forces of their own. */
  readonly apart?: Int32Array;
  /** A number for each cell. Results are not averaged between cells that differ in it, as across the fold of a shell. */
  readonly sheets?: () => Int32Array;
  /** What files give at both ends of some lines, as `startNAME` and `endNAME`. */
  readonly atEnds?: { readonly cells: Int32Array; readonly values: Readonly<Record<string, Form>> };
  /** What its shells and beams look like. */
  readonly thinCells?: () => ThinCells;
  /** What `detailedResults` gives, in place of the mesh that is split by material. */
  readonly detail?: () => Detail;
  /** Where a key of a condition acts, if that is not where the condition says. */
  readonly placeOf?: (condition: Located, key: string) => Located | undefined;
  /** What the names of some unknowns stand for in results, where that is more than their elements can hold. */
  readonly completed?: (names: Quantities, changeOf?: (quantity: Form) => Form) => Quantities;
  /** What is derived in a mode, if that is not proportional to the unknowns. `changeOf` gives the part of a form that is. */
  readonly inMode?: (changeOf: (quantity: Form) => Form) => Quantities;
  /** By the names of interactions. */
  readonly gauges?: ReadonlyMap<string, Gauge>;
  /** Only a kind that conducts one scalar has them. */
  readonly supplies?: readonly Supply[];
  /** What must be added to the residual, by DOF, to give the reactions on a selection. */
  readonly reactionForces?: (on: Selector, state: State) => Float64Array | undefined;
}

/** One kind of physics in one step. Kinds that are solved together share their equations. */
export interface Context extends Outputs {
  readonly kind: string;
  readonly physics: ConditionKeys;
  readonly problem: Settings;
  readonly equations: Equations;
  readonly fields: readonly string[];
  readonly subdomain: Subdomain;
  /** The depth of a 2D model. */
  readonly weight?: Form;
  /** Where each material lies. */
  readonly regions: readonly Selector[];
  readonly warnings: Warnings;
  /** Of the unknowns, at the start of the step. */
  readonly startValues: Float64Array;
  /** Whether what it derives may read t as the load factor. */
  readonly ramped?: boolean;
  /** Whether this is one of several steps. */
  readonly inStep: boolean;
  /** In a static step: the supports and the reactions of the step before. The forces of those that are gone fall to zero. */
  readonly fading?: { readonly constraints: Constraints; readonly forces: Float64Array };
  readonly setupSeconds: number;
  /** Whether a parameter has acted outside the forms, as on the mesh. */
  isFrozen?: (name: string) => boolean;
}

export interface Part {
  readonly context: Context;
  readonly state: SystemState;
}

/** One of the problem's outputs. */
export interface OutputField {
  readonly name: string;
  /** Where it has a value, unless that is everywhere. */
  readonly on: Region | undefined;
  /** Whether it uses the forces of members, which files give for each cell. */
  readonly alongLines: boolean;
}

/** A model in one state. `context` and `state` are those of the kind that is in view. */
export interface Evaluated extends Part {
  readonly parts: readonly Part[];
  /** The parameters, the unknowns and what is derived from them. */
  readonly names: Quantities;
  /** It is shared by all the frames of a step. */
  readonly cache: {
    materials?: Materials;
    outputs?: readonly OutputField[];
    /** Of results by name. One that has no value has none. */
    shapes?: Map<string, ValueShape | undefined>;
    /** The places and the results that have been warned of. */
    warned?: Set<string>;
  };
}

/** The amplitude of a field that oscillates, whose derivative in time is iω times itself. */
function amplitudeOf(space: Space, values: Float64Array, name: string, omega: number): ComplexField<Value> {
  const whole = new ComplexField<Value>(space, values, name);
  const { real, imag } = whole;
  // The rate of the real part is -ω times the imaginary part, and that of the imaginary part is ω times the real one.
  const partOf = (own: Float64Array, other: Float64Array, speed: number): Field<Value> =>
    new FieldInTime(space, own, name, {
      rate: () => partOf(combination(own.length, [speed, other]), combination(own.length, [-speed, own]), speed),
    });
  return Object.assign(whole, {
    real: partOf(real.values, imag.values, -omega),
    imag: partOf(imag.values, real.values, omega),
  });
}

/** Gives the part of a form that is proportional to a shape or a response. */
function changeIn({ context, state }: Part, about: Float64Array): (quantity: Form) => Form {
  const { space } = context.equations.residual;
  const changeAlong = (shape: Float64Array): ((quantity: Form) => Form) => {
    const vibration = new SmallVibration(space, about, shape);
    return (quantity) => vibration.ofForm(quantity, context.fields);
  };
  if (!state.complex) return changeAlong(state.values);
  const { real, imag } = mapParts(separated(state.values), changeAlong);
  return (quantity) => form`${real(quantity)} + i * ${imag(quantity)}`;
}

/** What the name of an unknown stands for in expressions. */
function unknownAt(space: Space, state: SystemState, name: string): Quantity {
  if (state.frequency !== undefined) return amplitudeOf(space, state.values, name, 2 * Math.PI * state.frequency);
  if (state.complex) return new ComplexField(space, state.values, name);
  const { values, rateTerms, accelerations, previous, tail, ratesDropped } = state;
  const second = (): Field<Value> | string =>
    accelerations
      ? new Field(space, accelerations, name)
      : "The equations are of first order in time, so there is no second derivative.";
  const first = (): Field<Value> | string => {
    const rates = state.rates ?? (rateTerms && combination(values.length, ...rateTerms));
    return rates
      ? new FieldInTime(space, rates, name, { rate: second })
      : "The frames of so large a run keep no rates. Use a report or onFrame.";
  };
  const field = new FieldInTime(space, values, name, {
    rate: state.rates || rateTerms || ratesDropped ? first : undefined,
    previous: previous && ((): Field<Value> => new Field(space, previous, name)),
  });
  return tail ? form`${field} + ${new Field(space, tail, name)}` : field;
}

/** A state's values as results give them: a finite rotation is a rotation vector. */
export function shownValuesOf({ context, state }: Part): Float64Array {
  const { rotations } = context.equations.residual;
  const { values, advanced, about, complex } = state;
  return rotations && !about && !complex ? rotations.withRotationVectors({ values, history: advanced }) : values;
}

function anchorsIn(rotations: NodalRotations, state: SystemState, shown: Float64Array): Quantities {
  const { values, advanced, about, aboutHistory, complex } = state;
  if (about) return rotations.namesIn({ values: about, history: aboutHistory });
  return complex ? rotations.names : rotations.namesIn({ values, history: advanced }, shown);
}

/** The fields that the analysis has found besides the unknowns. Those of contacts give way to a parameter or an output of their name. */
export function foundIn({ context, state }: Part): Readonly<Record<string, Field<Value>>> {
  const { problem, equations, fields } = context;
  const ofContacts =
    fields.includes("u") && equations.residual.contacts?.fieldsIn(state.advanced ?? state.aboutHistory);
  if (!ofContacts) return state.found ?? {};
  const isFree = (name: string): boolean => !Object.hasOwn({ ...problem.parameters, ...problem.outputs }, name);
  return Object.fromEntries(Object.entries(ofContacts).filter(([name]) => name === "contactPressure" || isFree(name)));
}

/** The unknowns of some kinds and what is derived from them, by name. Their expressions may use `known`. */
export function namesOf(parts: readonly Part[], known: Quantities = {}): Quantities {
  const names: Record<string, Quantity> = { ...known };
  const changes = parts.map((part) => part.state.about && part.context.inMode && changeIn(part, part.state.about));
  for (const [at, { context, state }] of parts.entries()) {
    const { residual } = context.equations;
    Object.assign(names, context.derived, foundIn({ context, state }), residual.historyFields(state));
    if (changes[at]) Object.assign(names, context.inMode?.(changes[at]));
    const values = shownValuesOf({ context, state });
    for (const name of context.fields) names[name] = unknownAt(residual.space, { ...state, values }, name);
    if (residual.rotations) Object.assign(names, anchorsIn(residual.rotations, state, values));
  }
  return Object.assign({ ...names }, ...parts.map(({ context }, at) => context.completed?.(names, changes[at])));
}

/** A kind's unknowns, without the internal ones. */
export function shownFieldsOf({ fields, internal = [] }: Context): string[] {
  return fields.filter((name) => !internal.includes(name));
}

/** The outputs, which all the kinds share. */
export function outputsOf(parts: readonly Pick<Part, "context">[]): Quantities {
  return parts[0].context.problem.outputs ?? {};
}

/** The names that stand for expressions of the user's: the parameters and the outputs. */
export function expressionsOf(parts: readonly Pick<Part, "context">[]): Quantities {
  return { ...parametersOf(parts), ...outputsOf(parts) };
}

/** The parameters of all the kinds. */
export function parametersOf(parts: readonly Pick<Part, "context">[]): Quantities {
  return Object.assign({}, ...parts.map(({ context }) => context.problem.parameters));
}
