// The sum of a system's terms: its forms, which are compiled together, and its elements.

import type { History, JacobianOptions, State } from "@ritzfem/assembly";
import { Residual } from "@ritzfem/assembly";
import { emptyMatrixOn } from "@ritzfem/assembly/internal";
import type { Space } from "@ritzfem/dof";
import type { Form, Quantities } from "@ritzfem/forms";
import { concatenate } from "@ritzfem/mesh/internal";
import { type Matrix, SparsityPattern } from "@ritzfem/storage";
import type { Contacts } from "../contact/contacts.ts";
import type { NodalRotations } from "../rotations/nodal-rotations.ts";
import type { SystemState } from "../state.ts";
import type { Elements, NonlinearElement } from "./elements.ts";
import { KeptMatrices } from "./kept-matrices.ts";

/** What the matrix of a Jacobian needs. Two Jacobians of one space that need the same can use the same matrix. */
export interface MatrixStructure {
  readonly symmetric: boolean;
  readonly acrossSides: boolean;
}

interface ResidualSetting {
  /** Whether it stands for the real part of a complex form, and has the other as `imaginary`. */
  readonly inParts?: boolean;
  readonly rotations?: NodalRotations;
  readonly contacts?: Contacts;
}

/** From so many evaluations on so many DOFs, a linear residual is found by its matrices. */
const MANY_EVALUATIONS = 8;
const LEAST_DOFS = 1000;

export class ModelResidual {
  readonly space: Space;
  readonly form: Form;
  readonly forms: Residual;
  readonly imaginary: Residual | undefined;
  readonly elements: Elements | undefined;
  /** Of the forms. A state's `history` has their values first, then the anchors of rotations, then those of the elements and the contacts. */
  readonly history: History | undefined;
  readonly rotations: NodalRotations | undefined;
  /** Their forces are in the residual. Their tangent is in the Jacobian only in a step of small motions. */
  readonly contacts: Contacts | undefined;
  /** Whether the Jacobian is always the same, but for the contacts. */
  readonly hasConstantBodies: boolean;
  /** Whether the path to a state matters. Those anchors, and contacts without friction, only help to find the next. */
  readonly remembers: boolean;
  /** These are as in `Residual`. */
  readonly linear: boolean;
  readonly complex: boolean;
  readonly orders: readonly number[];
  readonly unsteadyJacobian: boolean;
  readonly hasRates: boolean;
  readonly timed: boolean;
  readonly mass: Residual["mass"];
  /** Undefined if there are no history variables. */
  readonly initialHistory: Float64Array | undefined;
  private readonly pointValues: number;
  private readonly elementsFrom: number;
  private kept: KeptMatrices | undefined;

  constructor(
    space: Space,
    form: Form,
    elements: Elements | undefined,
    history: History | undefined,
    { inParts = false, rotations, contacts }: ResidualSetting = {},
  ) {
    const forms = new Residual(space, form, { history, ...(inParts && { part: "real" }) });
    const highestIn = (field: string): number =>
      elements ? space.dofs(undefined, { field }).reduce((most, dof) => Math.max(most, elements.orders[dof]), 0) : 0;
    const nonlinearElements = elements?.linear === false;
    this.space = space;
    this.form = form;
    this.forms = forms;
    this.imaginary =
      inParts && forms.hasImaginaryPart ? new Residual(space, form, { history, part: "imag" }) : undefined;
    this.elements = elements;
    this.history = history;
    this.contacts = contacts;
    this.linear = forms.linear && !nonlinearElements && !contacts;
    this.hasConstantBodies = forms.linear && !nonlinearElements && !forms.unsteadyJacobian;
    this.complex = forms.complex;
    this.orders = space.fields.map(({ name }, at) => Math.max(forms.orders[at], highestIn(name)));
    this.unsteadyJacobian = forms.unsteadyJacobian || nonlinearElements;
    this.hasRates = forms.hasRates || Boolean(elements?.damped);
    this.timed = forms.timed || Boolean(elements?.timed);
    const varies = this.orders.some((order) => order > 0 && order <= (elements?.nonlinearOrder ?? 0));
    this.mass = varies && forms.mass === "constant" ? "varying" : forms.mass;
    const atPoints = history?.initial() ?? new Float64Array();
    const anchors = new Float64Array(rotations?.size ?? 0);
    const all =
      elements || rotations
        ? concatenate([atPoints, anchors, elements?.initialHistory ?? new Float64Array()])
        : atPoints;
    this.rotations = rotations;
    if (rotations) rotations.offset = atPoints.length;
    this.remembers = atPoints.length > 0 || elements?.remembers === true || contacts?.hasFriction === true;
    this.pointValues = atPoints.length;
    this.elementsFrom = atPoints.length + anchors.length;
    this.initialHistory = contacts ? concatenate([all, contacts.initialHistory]) : all.length > 0 ? all : undefined;
  }

  /** Tells it about how often it is going to be evaluated. */
  expect(evaluations: number): void {
    const { forms, space, history } = this;
    const isConstant = forms.linear && !forms.unsteadyJacobian && !forms.complex && !history;
    const pays = evaluations >= MANY_EVALUATIONS && space.dofCount >= LEAST_DOFS;
    this.kept = isConstant && pays ? new KeptMatrices(forms) : undefined;
  }

  vector(state: State): Float64Array {
    const own = this.ofForms(state);
    const vector = this.kept?.vector(state) ?? this.forms.vector(own);
    this.elements?.addResidual(vector, state, state.history?.subarray(this.elementsFrom));
    this.contacts?.addResidual(vector, state);
    return vector;
  }

  /** The same for one of its forms. */
  vectorOf(term: Form, state: State, part?: "real" | "imag"): Float64Array {
    return new Residual(this.space, term, { history: this.history, part }).vector(this.ofForms(state));
  }

  /** The same elements with another form, in parts. */
  restated(form: Form): ModelResidual {
    return new ModelResidual(this.space, form, this.elements, this.history, {
      inParts: true,
      rotations: this.rotations,
      contacts: this.contacts,
    });
  }

  structureOf(weights: readonly number[]): MatrixStructure {
    const { symmetric, acrossSides } = this.forms.structureOf(weights);
    return { symmetric: symmetric && this.elements?.symmetric !== false, acrossSides };
  }

  /** A matrix with room for a Jacobian, in which the DOFs of each of some `links` meet too. */
  emptyJacobian({ weights = [1], storage, lumping, symmetric }: JacobianOptions, links: readonly number[][]): Matrix {
    const { space, elements } = this;
    const structure = this.structureOf(weights);
    const ofForms = space.pattern(undefined, { acrossSides: structure.acrossSides });
    const pattern = lumping ? SparsityPattern.fromElements(space.dofCount, []) : (elements?.widen(ofForms) ?? ofForms);
    const options = { storage, symmetric: lumping ? true : (symmetric ?? structure.symmetric) };
    return emptyMatrixOn(space, pattern.widened(pattern.size, links), options);
  }

  jacobian(state: State, options: JacobianOptions = {}): Matrix {
    const { elements, contacts } = this;
    const links = contacts?.links;
    if (!elements && !links) return this.forms.jacobian(this.ofForms(state), options);
    const into = options.into ?? (options.lumping ? undefined : this.emptyJacobian(options, links ?? []));
    const matrix = this.forms.jacobian(this.ofForms(state), { ...options, into });
    elements?.addTangent(matrix, state, state.history?.subarray(this.elementsFrom), options);
    contacts?.addBonds(matrix, options.weights?.[0] ?? 1);
    return matrix;
  }

  /** The history variables at a state, from those that it started with. */
  advance(state: State): Float64Array | undefined {
    if (!this.initialHistory) return undefined;
    const atPoints = this.history?.advance(this.ofForms(state)) ?? new Float64Array();
    const anchors = this.rotations?.advance(state) ?? new Float64Array();
    const { elements, contacts } = this;
    const end = this.elementsFrom + (elements?.initialHistory.length ?? 0);
    const own = elements?.advance(state, state.history?.subarray(this.elementsFrom, end)) ?? new Float64Array();
    const rest = [anchors, own, contacts?.advance(state) ?? new Float64Array()];
    return rest.some(({ length }) => length > 0) ? concatenate([atPoints, ...rest]) : atPoints;
  }

  /** An element's own part of a history. */
  historyOf(element: NonlinearElement, history: Float64Array): Float64Array | undefined {
    return this.elements?.historyOf(element, history.subarray(this.elementsFrom));
  }

  /** A history with the anchors of another. */
  anchoredAs(history: Float64Array, other: Float64Array): Float64Array {
    const mixed = history.slice();
    mixed.set(other.subarray(this.pointValues, this.elementsFrom), this.pointValues);
    return mixed;
  }

  /** What the names of the forms' history variables stand for in a state. */
  historyFields({ history, advanced = history, timeStep }: SystemState): Quantities {
    const own = (values = this.initialHistory): Float64Array => (values as Float64Array).subarray(0, this.pointValues);
    return this.history?.fields(own(advanced), own(history ?? advanced), timeStep) ?? {};
  }

  /** A state with the history of the forms alone. It loads the anchors of rotations, which the forms read as fields. */
  ofForms(state: State): State {
    this.rotations?.load(state);
    return { ...state, history: this.history && state.history?.subarray(0, this.pointValues) };
  }
}
