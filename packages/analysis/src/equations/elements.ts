// Terms that are given element by element, as matrices or as a function that computes them.

import type { JacobianOptions, State } from "@ritzfem/assembly";
import { requireKnownKeys } from "@ritzfem/base";
import type { Space } from "@ritzfem/dof";
import { Form } from "@ritzfem/forms/internal";
import type { Matrix, SparsityPattern } from "@ritzfem/storage";
import { fail } from "../places.ts";
import { combination } from "../vectors.ts";

/** A square matrix: its rows, or all its entries row after row. */
export type ElementMatrix = ArrayLike<number> | ArrayLike<ArrayLike<number>>;

/** The derivatives of an element's residual by the values, the rates and the accelerations of its DOFs. */
export interface ElementTangents {
  readonly stiffness?: ElementMatrix;
  readonly damping?: ElementMatrix;
  readonly mass?: ElementMatrix;
}

/** An element whose residual is stiffness · u + damping · dt(u) + mass · dt(dt(u)) - load. */
export interface LinearElement extends ElementTangents {
  readonly dofs: ArrayLike<number>;
  readonly load?: ArrayLike<number> | ((t: number) => ArrayLike<number>);
}

/** What an element is told of its own DOFs. `history` is as the last increment left it. */
export interface ElementState {
  readonly values: readonly number[];
  readonly rates: readonly number[];
  readonly accelerations: readonly number[];
  readonly history: readonly number[];
  readonly time: number;
  readonly timeStep: number;
}

/** An element with any residual. It is evaluated at trial states too, so it must keep nothing but what it returns as `history`. */
export interface NonlinearElement {
  readonly dofs: ArrayLike<number>;
  /** The first values of its history variables. */
  readonly history?: readonly number[];
  /** @internal Whether its history only counts whole turns, so that it has no yield point and no rate. */
  readonly winds?: boolean;
  /** Whether its tangents always are. */
  readonly symmetric?: boolean;
  evaluate(state: ElementState): ElementTangents & {
    readonly residual: ArrayLike<number>;
    readonly history?: ArrayLike<number>;
  };
}

/** Anything that adds to the residual: a weak form, or a function that gives elements in the DOFs of the space. */
export type Term = Form | string | ((space: Space) => Iterable<LinearElement | NonlinearElement>);

export function requireTerm(term: Term): void {
  if (typeof term !== "string" && typeof term !== "function" && !(term instanceof Form))
    fail("A term is a form, or a function that takes the space and gives a list of elements.");
}

const TANGENTS = ["stiffness", "damping", "mass"] as const;

/** An element that has been checked. A linear one has its tangents, by the order of the derivative. */
interface Checked {
  readonly given: LinearElement | NonlinearElement;
  readonly name: string;
  readonly dofs: number[];
  readonly tangents?: (Float64Array | undefined)[];
  /** Where its history variables start among those of all elements. */
  readonly offset: number;
}

function entriesOf(given: ElementMatrix, count: number, what: string): Float64Array {
  if (typeof given !== "object") fail(`${what} must be a list, even if it has one entry.`);
  const flattened = (rows: (number | ArrayLike<number>)[]): Float64Array =>
    Float64Array.from(rows.flatMap((row) => (typeof row === "object" ? Array.from(row) : [row])));
  const entries =
    given instanceof Float64Array ? given.slice() : flattened(Array.from<number | ArrayLike<number>>(given));
  if (entries.length !== count) fail(`${what} must have ${count} entries, but has ${entries.length}.`);
  if (!entries.every(Number.isFinite)) fail(`${what} has an entry that is no finite number.`);
  return entries;
}

function tangentsOf(
  given: ElementTangents,
  { name, dofs }: Pick<Checked, "name" | "dofs">,
): (Float64Array | undefined)[] {
  return TANGENTS.map((key) =>
    given[key] === undefined ? undefined : entriesOf(given[key], dofs.length ** 2, `The ${key} of ${name}`),
  );
}

function isSymmetricMatrix(entries: Float64Array): boolean {
  const size = Math.sqrt(entries.length);
  const near = 1e-12 * entries.reduce((most, entry) => Math.max(most, Math.abs(entry)), 0);
  return entries.every((entry, at) => Math.abs(entry - entries[(at % size) * size + Math.floor(at / size)]) <= near);
}

/** The diagonal, scaled to keep the sum of all entries. */
function lumped(entries: Float64Array, size: number): Float64Array {
  const diagonal = new Float64Array(size).map((_, at) => entries[at * (size + 1)]);
  const trace = diagonal.reduce((sum, entry) => sum + entry, 0);
  const scale = entries.reduce((sum, entry) => sum + entry, 0) / trace;
  return scale > 0 ? diagonal.map((entry) => entry * scale) : diagonal;
}

export class Elements {
  readonly linear: boolean;
  readonly symmetric: boolean;
  /** Whether a load is a function of time. */
  readonly timed: boolean;
  /** For each DOF, the highest derivative in time that an element has of it. */
  readonly orders: Uint8Array;
  /** The highest that a nonlinear element has. */
  readonly nonlinearOrder: number = 0;
  readonly damped: boolean;
  readonly initialHistory: Float64Array;
  private readonly list: Checked[] = [];

  constructor(space: Space, elements: Iterable<LinearElement | NonlinearElement>) {
    const history: number[] = [];
    const zeros = new Float64Array(space.dofCount);
    this.orders = new Uint8Array(space.dofCount);
    this.damped = false;
    for (const given of elements) {
      const name = `element ${this.list.length} of the terms`;
      const nonlinear = "evaluate" in given;
      requireKnownKeys(
        given,
        nonlinear ? ["dofs", "evaluate", "history", "winds", "symmetric"] : ["dofs", "load", ...TANGENTS],
      );
      const dofs = Array.from(given.dofs ?? fail(`There are no "dofs" in ${name}.`));
      const stray = dofs.find((dof) => !(Number.isInteger(dof) && dof >= 0 && dof < space.dofCount));
      if (stray !== undefined) fail(`The space has ${space.dofCount} DOFs, counted from 0, but ${name} has ${stray}.`);
      const tangents = nonlinear ? undefined : tangentsOf(given, { name, dofs });
      const element = { given, name, dofs, tangents, offset: history.length };
      this.list.push(element);
      if (nonlinear) history.push(...(given.history ?? []));
      const present = nonlinear ? given.evaluate(localState(element, { values: zeros }, undefined)) : given;
      const order = TANGENTS.findLastIndex((key) => present[key] !== undefined);
      for (const dof of dofs) this.orders[dof] = Math.max(this.orders[dof], order);
      if (nonlinear) this.nonlinearOrder = Math.max(this.nonlinearOrder, order);
      this.damped ||= present.damping !== undefined;
    }
    this.initialHistory = Float64Array.from(history);
    this.linear = this.list.every(({ tangents }) => tangents);
    this.timed = this.list.some(({ given }) => "load" in given && typeof given.load === "function");
    this.symmetric = this.list.every(({ given, tangents = [] }) =>
      "evaluate" in given ? given.symmetric : tangents.every((entries) => !entries || isSymmetricMatrix(entries)),
    );
  }

  /** Whether any has a history that is more than a count of turns. */
  get remembers(): boolean {
    return this.list.some(({ given }) => "evaluate" in given && Boolean(given.history?.length) && !given.winds);
  }

  /** The DOFs of each element. */
  get links(): number[][] {
    return this.list.map(({ dofs }) => dofs);
  }

  /** A pattern with room for the elements too. */
  widen(pattern: SparsityPattern): SparsityPattern {
    return pattern.widened(pattern.size, this.links);
  }

  /** Adds the loads of the elements, or of some, with the sign that they have in the residual. */
  addLoads(vector: Float64Array, time: number, only?: ReadonlySet<object>): Float64Array {
    for (const { given, dofs, name } of this.list) {
      if (!("load" in given) || given.load === undefined || only?.has(given) === false) continue;
      const present = typeof given.load === "function" ? given.load(time) : given.load;
      const load = entriesOf(present, dofs.length, `The load of ${name}`);
      for (const [local, dof] of dofs.entries()) vector[dof] -= load[local];
    }
    return vector;
  }

  addResidual(vector: Float64Array, state: State, history: Float64Array | undefined): void {
    this.addLoads(vector, state.time ?? 0);
    const derivatives = [state.values, state.rates, state.accelerations];
    for (const element of this.list) {
      const { given, dofs, name, tangents = [] } = element;
      const size = dofs.length;
      if ("evaluate" in given) {
        const { residual } = given.evaluate(localState(element, state, history));
        const forces = entriesOf(residual ?? [], size, `The residual of ${name}`);
        for (const [local, dof] of dofs.entries()) vector[dof] += forces[local];
      }
      for (const [order, entries] of tangents.entries()) {
        const values = derivatives[order];
        for (let row = 0; entries && values && row < size; row++) {
          let sum = 0;
          for (let column = 0; column < size; column++) sum += entries[row * size + column] * values[dofs[column]];
          vector[dofs[row]] += sum;
        }
      }
    }
  }

  addTangent(matrix: Matrix, state: State, history: Float64Array | undefined, options: JacobianOptions): void {
    const { weights = [1], lumping } = options;
    for (const element of this.list) {
      const { given, dofs } = element;
      const tangents =
        "evaluate" in given
          ? tangentsOf(given.evaluate(localState(element, state, history)), element)
          : element.tangents;
      const sum = combination(
        dofs.length ** 2,
        ...weights.map((weight, order) => [weight, tangents?.[order]] as const),
      );
      if (lumping) matrix.addElements(Int32Array.from(dofs), lumped(sum, dofs.length), 1);
      else matrix.addElement(dofs, sum);
    }
  }

  /** An element's own part of the history variables of all. */
  historyOf(element: NonlinearElement, history: Float64Array): Float64Array {
    const { offset } = this.list.find(({ given }) => given === element) as Checked;
    return history.subarray(offset, offset + (element.history?.length ?? 0));
  }

  /** The history variables of all elements at a state. */
  advance(state: State, history: Float64Array | undefined): Float64Array {
    const advanced = (history ?? this.initialHistory).slice();
    for (const element of this.list) {
      const { given, name, offset } = element;
      if (!("evaluate" in given) || !given.history) continue;
      const { history: found = [] } = given.evaluate(localState(element, state, history));
      advanced.set(entriesOf(found, given.history.length, `The history of ${name}`), offset);
    }
    return advanced;
  }
}

function localState({ given, dofs, offset }: Checked, state: State, history: Float64Array | undefined): ElementState {
  const picked = (vector: Float64Array | undefined): number[] => dofs.map((dof) => vector?.[dof] ?? 0);
  const first = (given as NonlinearElement).history ?? [];
  return {
    values: picked(state.values),
    rates: picked(state.rates),
    accelerations: picked(state.accelerations),
    history: history ? Array.from(history.subarray(offset, offset + first.length)) : first,
    time: state.time ?? 0,
    timeStep: state.timeStep ?? 1,
  };
}
