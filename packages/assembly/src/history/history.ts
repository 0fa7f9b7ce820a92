// Variables at quadrature points that remember the past, such as a plastic strain.
import { InputError, requireKnownKeys } from "@ritzfem/base";
import type { Space } from "@ritzfem/dof";
import type { Form, Quantities, Quantity } from "@ritzfem/forms";
import {
  asForm,
  type HistoryLaw,
  Lowering,
  lowerForVariable,
  lowerHistory,
  RESERVED_NAMES,
  type Scalar,
  type StoredHistory,
  sizeOf,
} from "@ritzfem/forms/internal";
import type { Mesh, Selector } from "@ritzfem/mesh";
import { type State, StateBinding } from "../state.ts";
import { notFinite, sweep } from "../sweep.ts";
import { HistoryFields } from "./fields.ts";
import { type CellRule, HistoryPoints, type Sweep } from "./points.ts";

/** A quantity at each quadrature point, and the law by which it changes in an increment. */
export interface HistoryVariable {
  /** The length of a vector, or the shape of a tensor, such as [3, 3]. The default is a scalar. */
  readonly components?: number | readonly number[];
  /** The default is 0. It may vary in space. */
  readonly initial?: Quantity;
  /**
   * Its new value, from the unknowns, their rates, `t`, `timeStep`, `previous(NAME)` of any variable, and the new values of
   * other variables.
   */
  readonly update?: Quantity;
  /** In place of an update: an expression of its shape that is zero at its new value. Variables that use each other are solved together. */
  readonly residual?: Quantity;
  /** The cells that have it. It is zero elsewhere. The default is every cell. */
  readonly on?: Selector;
  /** @internal Whether only a law and its results read it. */
  readonly hidden?: boolean;
}

/** What the laws of history variables can use, and where they are applied. */
export interface HistoryOptions {
  readonly parameters?: Quantities;
  /** Of the quadrature rule. The default is the space's choice, or else what the stiffness of its highest order needs. */
  readonly degree?: number;
  /** @internal The cells whose elements have a rule of their own. */
  readonly rules?: readonly CellRule[];
}

/** Cells that have the same variables. */
interface Group {
  readonly present: readonly boolean[];
  /** 1 for each of its cells, unless that is all of them. */
  readonly marks?: Uint8Array;
}

/** The numbers of a point on some cells. */
interface Pass {
  readonly work: { readonly values: readonly Scalar[]; readonly pointwise: true };
  readonly sweeps: readonly Sweep[];
}

const COMPONENT_LIMIT = 81;

function requireFreeName(name: string, { fields }: Space, parameters: Quantities): void {
  if (!/^[\p{L}_][\p{L}\p{N}_]*$/u.test(name))
    throw new InputError(`"${name}" cannot name a history variable. Use letters, digits and underscores.`);
  const clash = (other: string): InputError =>
    new InputError(`"${name}" is ${other}, so a history variable cannot have that name.`);
  if (RESERVED_NAMES.includes(name)) throw clash("built in");
  if (Object.hasOwn(parameters, name)) throw clash("a parameter");
  if (fields.some((field) => field.name === name || field.test === name)) throw clash("a field or a test function");
}

function lawOf(name: string, variable: HistoryVariable, offset: number, parameters: Quantities): HistoryLaw {
  requireKnownKeys(variable, [
    "components",
    "initial",
    "update",
    "residual",
    "on",
    ...("hidden" in variable ? ["hidden"] : []),
  ]);
  const { components = 1, update, residual } = variable;
  const shape = components === 1 ? [] : [components].flat();
  if (!shape.every((length) => Number.isInteger(length) && length > 0) || sizeOf(shape) > COMPONENT_LIMIT)
    throw new InputError(
      `"${name}" needs a whole number of components from 1 to ${COMPONENT_LIMIT}, not ${components}.`,
    );
  if ((update === undefined) === (residual === undefined))
    throw new InputError(`The history variable "${name}" needs either an update or a residual, and not both.`);
  const form = asForm((update ?? residual) as Quantity, parameters);
  return { name, shape, offset, kind: update === undefined ? "residual" : "update", form };
}

function groupsOf(mesh: Mesh, variables: readonly (readonly [string, HistoryVariable])[]): Group[] {
  let groups: Group[] = [{ present: [] }];
  for (const [name, { on }] of variables) {
    if (on === undefined) {
      groups = groups.map(({ present, marks }) => ({ present: [...present, true], marks }));
      continue;
    }
    const inside = new Uint8Array(mesh.cellCount);
    for (const cell of mesh.cells(on)) inside[cell] = 1;
    if (!mesh.has("cells", on))
      throw new InputError(`The history variable "${name}" is put on a selection that has no cells.`);
    const divided = groups.flatMap(({ present, marks }) =>
      [true, false].map((has) => ({
        present: [...present, has],
        marks: inside.map((marked, cell) => Number(marked === Number(has)) & (marks?.[cell] ?? 1)),
      })),
    );
    groups = divided.filter(({ marks }) => marks.includes(1));
  }
  return groups;
}

/**
 * History variables of a space. Their values at all points are one flat array, which the caller keeps: `advance` commits an
 * increment, and keeping the old array rolls it back. Give it to a `Residual`, in whose form a variable's name is its new
 * value and `previous(NAME)` the committed one. The Jacobian is then the consistent tangent.
 *
 * ```ts
 * const history = new History(space, { peak: { update: "max(previous(peak), norm(grad(u)))" } });
 * const residual = new Residual(space, form`exp(-peak) * dot(grad(u), grad(v)) * dx`, { history });
 * const committed = history.advance({ values });
 * const next = residual.vector({ values, history: committed });
 * ```
 */
export class History {
  readonly space: Space;
  readonly names: readonly string[];
  /** @internal The names that results have. */
  readonly shown: readonly string[];
  /** @internal */
  readonly laws: readonly HistoryLaw[];
  /** @internal */
  readonly groups: readonly Group[];
  /** @internal */
  readonly points: HistoryPoints;
  private readonly lowering: Lowering;
  private readonly state: StateBinding;
  private readonly updates: readonly Pass[];
  private readonly initialValues: Float64Array;
  private readonly projector: HistoryFields;

  constructor(space: Space, variables: Readonly<Record<string, HistoryVariable>>, options: HistoryOptions = {}) {
    requireKnownKeys(options, ["parameters", "degree", ...("rules" in options ? ["rules"] : [])]);
    const { parameters = {}, degree } = options;
    const named = Object.entries(variables);
    const laws: HistoryLaw[] = [];
    let width = 0;
    for (const [name, variable] of named) {
      requireFreeName(name, space, parameters);
      const law = lawOf(name, variable, width, parameters);
      laws.push(law);
      width += sizeOf(law.shape);
    }
    this.space = space;
    this.names = laws.map(({ name }) => name);
    this.shown = named.flatMap(([name, { hidden }]) => (hidden ? [] : name));
    this.laws = laws;
    this.groups = groupsOf(space.mesh, named);
    this.points = new HistoryPoints(space, width, degree, options.rules);
    this.projector = new HistoryFields(this.points, laws);
    this.lowering = new Lowering(space.mesh, space, true, laws);
    this.state = new StateBinding(this.lowering, space);

    const { graph } = this.lowering;
    const resolverFor = lowerHistory(this.lowering, laws);
    const leaves = laws.flatMap(({ shape }, index) =>
      Array.from({ length: sizeOf(shape) }, (_, component) => graph.leaf("history", index, component)),
    );
    this.updates = this.passes((present) => this.state.bind(resolverFor(present)(leaves)));
    this.initialValues = this.startFrom(named.map(([, { initial = 0 }]) => asForm(initial, parameters)));
  }

  /** The initial values of all variables at all points. The layout depends only on the space, their shapes and the degree. */
  initial(): Float64Array {
    return this.initialValues.slice();
  }

  /** The new values at a state, as a new array. It throws a `SolveError` if a local residual has no zero that can be found. */
  advance(state: State): Float64Array {
    this.state.load(state);
    this.lowering.stored = this.stored(state.history);
    return this.compute(this.lowering, this.updates);
  }

  /**
   * A discontinuous `Field` for each variable, made when it is first read. With these as parameters of an expression, a name
   * is the field of `values`, `previous(NAME)` that of `previous`, and `dt(NAME)` their difference over `timeStep`.
   */
  fields(values: Float64Array, previous = values, timeStep = 1): Quantities {
    return this.projector.fields(this.stored(values).values, this.stored(previous).values, timeStep);
  }

  /** @internal Some values, by default the initial ones, as a kernel reads them. */
  stored(values = this.initialValues): StoredHistory {
    const { width, starts, length } = this.points;
    if (values.length !== length)
      throw new InputError(`The history has ${length} values at its points, but ${values.length} were given.`);
    return { values, width, starts };
  }

  private passes(valuesWhere: (present: readonly boolean[]) => Scalar[]): Pass[] {
    const { points } = this;
    return this.groups
      .filter(({ present }) => present.includes(true))
      .map(({ present, marks }) => ({
        work: { values: valuesWhere(present), pointwise: true },
        sweeps: points.sweeps.flatMap(([batch]) => points.sweepsOf(batch, marks)),
      }));
  }

  private startFrom(forms: readonly Form[]): Float64Array {
    const lowering = new Lowering(this.space.mesh, this.space, false, this.laws);
    const { zero } = lowering.graph;
    const entries = this.laws.map((law, at) => lowerForVariable(lowering, law, "initial value", forms[at]));
    if (entries.flat().every((entry) => entry === zero)) return new Float64Array(this.points.length);
    const valuesWhere = (present: readonly boolean[]): Scalar[] =>
      entries.flatMap((own, at) => (present[at] ? own : own.map(() => zero)));
    return this.compute(lowering, this.passes(valuesWhere));
  }

  private compute(lowering: Lowering, passes: readonly Pass[]): Float64Array {
    const { starts, length } = this.points;
    const result = new Float64Array(length);
    for (const { work, sweeps } of passes) {
      for (const [batch, rule] of sweeps) {
        sweep(lowering, work, batch, rule, ({ cells, values }) => {
          const size = values.length / cells.length;
          for (let at = 0, from = 0; at < cells.length; at++) {
            for (let to = starts[cells[at]], end = to + size; to < end; to++, from++) {
              if (!Number.isFinite(values[from])) throw notFinite(lowering, work.values, batch, rule, cells[at]);
              result[to] = values[from];
            }
          }
        });
      }
    }
    return result;
  }
}
