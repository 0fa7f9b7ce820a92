import { type ErrorEstimate, estimateError, integrate, Residual, type State } from "@ritzfem/assembly";
import { evaluateByRegion, shapeOf } from "@ritzfem/assembly/internal";
import { requireChoice } from "@ritzfem/base";
import { ComplexField, Field, type Space, type Value } from "@ritzfem/dof";
import { meshOfNodes, nest } from "@ritzfem/dof/internal";
import type { Form, Quantities, Quantity } from "@ritzfem/forms";
import { asForm, builtInForm as form, ratesOf } from "@ritzfem/forms/internal";
import { type DataArrays, type Mesh, Region, type Results, type Selector } from "@ritzfem/mesh";
import type { LinearSolver } from "@ritzfem/solvers";
import { gradientOf } from "./adjoint.ts";
import { anywhere, findPoint, requireWhole, sumOver, teams } from "./communicator.ts";
import type { Equations } from "./equations.ts";
import { fail } from "./problem.ts";
import { supportForces } from "./reactions.ts";
import type { ReportRequest } from "./report.ts";
import {
  type Detail,
  frequencyOf,
  type Materials,
  materialDetail,
  materialsOf,
  nodalData,
  resultsOf,
} from "./results.ts";
import type { Warnings } from "./warnings.ts";

/** How the system was solved. */
export interface SolverReport {
  readonly storage: string;
  readonly dirichlet: string;
  readonly method: string;
  readonly preconditioner: string;
  /** Over all the linear solves. */
  readonly iterations: number;
  readonly residual: number;
  /** How often a Jacobian was assembled and made ready to solve with. */
  readonly jacobians?: number;
  /** Of the last run of Newton's method, each beside the solution. */
  readonly corrections?: readonly number[];
}

/** The unknowns in a steady state, at a time, or in a mode. */
export interface Moment extends State {
  /** Whether `values` has a real and an imaginary part for each DOF. */
  readonly complex?: boolean;
  readonly eigenvalue?: number;
  /** What is to be added to `values`, and too small for their digits. */
  readonly tail?: Float64Array;
  /** Of a frame of a large run, to save memory. */
  readonly ratesDropped?: boolean;
  readonly forces?: () => Float64Array;
  /** What the analysis has found besides the unknowns. */
  readonly found?: Readonly<Record<string, Field<Value>>>;
}

/** What is computed from the unknowns, in terms of their names. */
export interface Outputs {
  readonly derived?: Readonly<Record<string, Form>>;
  /** Results for each line, in place of those at the nodes: what each is of, and how far along. Members meet at joints with
   * forces that differ, whose mean would say nothing. */
  readonly alongLines?: Readonly<Record<string, readonly [of: string, at: number]>>;
  /** Which of those the error is judged by. The default is the first field's gradient. */
  readonly flux?: string;
  /** The depth of a 2D model. */
  readonly weight?: Form;
  /** The term of the residual by which the body itself resists, without loads or inertia. */
  readonly resistance?: Form;
  /** Where results jump. If a kind does not say, it is found when it is first needed. */
  materials?: Materials;
  /** The terms with a rate, if they are the change of something stored, as `Equations.storage` describes. */
  readonly storage?: Form;
  /** Whether a nonlinear steady state must be stable: one that is not is warned of, after a stable one was `sought`. */
  readonly stability?: "checked" | "sought";
  /** How to make the modes of a linear model depend on its loads. */
  readonly preloadAdvice?: string;
  /** What `detailedResults` gives, in place of the mesh that is split by material. */
  readonly detail?: () => Detail;
  /** What the names of some unknowns stand for in results, where that is more than their elements can hold. */
  readonly completed?: (names: Quantities) => Quantities;
  /** What must be added to the residual, by DOF, to give the reactions on a selection. */
  readonly reactionForces?: (on: Selector, state: State) => Float64Array | undefined;
  /** A field of forces that have no mass and follow from the motion, as a mixed element has. */
  readonly multiplier?: string;
  /** Surrounds every linear solve, as the choice of a gauge does. */
  readonly wrapSolve?: (solve: LinearSolver["solve"], transposed: boolean) => LinearSolver["solve"];
}

export interface Context extends Outputs {
  readonly equations: Equations;
  readonly report: (solution: Solution<Value>) => Record<string, Value>;
  /** Where each material lies. */
  readonly regions: readonly Selector[];
  readonly setupSeconds: number;
  readonly warnings: Warnings;
  readonly stepChecks: readonly Check[];
  /** Whether a parameter has acted outside the forms, as on the mesh. */
  isFrozen?: (name: string) => boolean;
}

/** Looks at a solution, and warns or refuses. */
export type Check = (solution: Solution<Value>) => void;

/** The sum over the parts of a divided mesh. */
function summed(mesh: Mesh, value: Value): Value {
  const sums = sumOver(mesh, ([value] as number[]).flat(9)).values();
  const refilled = (own: Value): Value => (typeof own === "number" ? (sums.next().value as number) : own.map(refilled));
  return refilled(value);
}

/** What the name of an unknown stands for in expressions. */
function unknownAt(space: Space, moment: Moment, name: string): Quantity {
  if (moment.complex) return new ComplexField(space, moment.values, name);
  const [field, rate, acceleration, tail] = [moment.values, moment.rates, moment.accelerations, moment.tail].map(
    (values) => values && new Field(space, values, name),
  ) as [Field, ...(Field | undefined)[]];
  if (moment.ratesDropped) ratesOf.set(field, "The frames of so large a run keep no rates. Use a report or onFrame.");
  if (rate) {
    ratesOf.set(field, rate);
    ratesOf.set(rate, acceleration ?? "The equations are of first order in time, so there is no second derivative.");
  }
  return tail ? form`${field} + ${tail}` : field;
}

/** The answer to a problem: its steady state, its last time step or its first mode. Expressions can use its fields and parameters. */
export class Solution<T extends Value = number> {
  /** The unknown, or its real part. If there are several, `field.get(name)` picks one. */
  readonly field: Field<T>;
  /** The imaginary part, in a complex problem. */
  readonly imag: Field<T> | undefined;
  /** How many DOFs there are, prescribed ones included. */
  readonly unknowns: number;
  readonly time: number | undefined;
  readonly solver: SolverReport;
  readonly seconds: { readonly setup: number; readonly assemble: number; readonly solve: number };
  /** For each time step, its `time` and its report. */
  readonly history: readonly Record<string, Value>[] | undefined;
  /** Of the modes: ω², and ω / 2π. */
  readonly eigenvalues: number[] | undefined;
  readonly frequencies: number[] | undefined;
  /** @internal */
  readonly context: Context;
  /** @internal */
  readonly moment: Moment;
  /** @internal The parameters, the unknowns and what is derived from them. */
  readonly names: Quantities;
  private readonly moments: readonly Moment[];
  private reported: Record<string, Value> | undefined;
  private forces: Float64Array | undefined;

  /** @internal */
  constructor(
    context: Context,
    moment: Moment,
    { frames = [], history }: { frames?: readonly Moment[]; history?: Solution["history"] } = {},
  ) {
    const { equations, derived } = context;
    const { space } = equations.residual;
    const whole = moment.complex ? new ComplexField<T>(space, moment.values) : undefined;
    const fields = space.fields.map(({ name }) => [name, unknownAt(space, moment, name)]);
    this.context = context;
    this.moment = moment;
    this.moments = frames;
    this.field = whole?.real ?? new Field<T>(space, moment.values);
    this.imag = whole?.imag;
    this.unknowns = equations.unknowns;
    this.time = moment.time;
    this.history = history;
    this.eigenvalues =
      frames[0]?.eigenvalue === undefined ? undefined : frames.map(({ eigenvalue }) => eigenvalue as number);
    this.frequencies = this.eigenvalues?.map(frequencyOf);
    this.solver = equations.report;
    this.seconds = { setup: context.setupSeconds, ...equations.seconds };
    const names = {
      ...(moment.time === undefined ? {} : { t: moment.time }),
      ...equations.problem.parameters,
      ...derived,
      ...moment.found,
      ...Object.fromEntries(fields),
    };
    this.names = { ...names, ...context.completed?.(names) };
  }

  /** What the problem's `report` asked for. */
  get report(): Record<string, Value> {
    this.reported ??= this.context.report(this);
    return this.reported;
  }

  /** What may make the numbers mislead, as sentences. A sound model has none. */
  get warnings(): readonly string[] {
    return this.context.warnings.sentences;
  }

  /** The time steps that were kept, or the modes, which are orthonormal in the mass. */
  get frames(): Solution<T>[] {
    return this.moments.map((moment) => new Solution<T>(this.context, moment));
  }

  /**
   * The value of an expression at a point. A complex one comes as its real and imaginary parts. Where cells meet it is their
   * mean, and where materials meet it is that of the one in which it is largest.
   */
  value<U extends Value = number>(expression: Quantity, at: number | readonly number[]): U {
    const { mesh } = this.field.space;
    const value = asForm(expression, this.names);
    const evaluated = (): Value => evaluateByRegion(mesh, value, at, materialsOf(this.context).regions).value;
    if (!mesh.whole) return evaluated() as U;
    const shape = shapeOf(mesh, value);
    const zero = nest(new Float64Array(shape.reduce((a, b) => a * b, 1)), shape);
    return summed(mesh, findPoint(mesh, at).answers ? evaluated() : zero) as U;
  }

  /** The integral over a selection's cells, or over its sides if it has none. It includes a 2D model's depth. */
  integral<U extends Value = number>(expression: Quantity, on?: Selector): U {
    const { mesh } = this.field.space;
    return summed(mesh, integrate(mesh, asForm(this.integralForm(expression, on), this.names))) as U;
  }

  /** @internal */
  integralForm(expression: Quantity, on?: Selector): Form {
    const [{ mesh }, integrand] = [this.field.space, form`${asForm(expression)} * ${this.context.weight ?? 1}`];
    const owned = teams.get(mesh)?.owned;
    if (on === undefined && !owned) return form`${integrand} * dx`;
    if (on === undefined || anywhere(mesh, mesh.cells(on).length > 0))
      return form`${integrand} * dx(${owned ? new Region({ cells: mesh.cells(on).filter((cell) => owned[cell]) }) : (on as Selector)})`;
    const divided = owned && mesh.has("sides", on);
    return form`${integrand} * ds(${divided ? new Region({ sides: mesh.sides(on).filter((side) => owned[side >> 3]) }) : on})`;
  }

  /** What the supports on a selection exert on a field, by default the first: a force, or the heat that flows in. */
  reaction<U extends Value = T>(on: Selector, field: string = this.field.space.fields[0].name): U {
    this.forces ??=
      this.moment.forces?.() ?? fail("Reactions are known only in a real steady state, and in the last time step.");
    const { constraints, shared, supports } = this.context.equations;
    const added = this.context.reactionForces?.(on, this.moment);
    const forces = this.forces.map((force, dof) => (shared?.owned[dof] === 0 ? 0 : force + (added?.[dof] ?? 0)));
    // The reaction of a flow is the traction on the selection itself, to which a tie adds nothing.
    const own = this.context.reactionForces ? undefined : supportForces(supports, forces, on, field);
    const combine = (sums: number[]): number[] => sumOver(this.field.space.mesh, sums);
    return constraints.sumOn(own?.forces ?? forces, on, field, own?.marks, combine) as U;
  }

  /** The whole force, or flow of heat, that each node takes from loads, supports and ties. It is known for solids, trusses, heat and Darcy flow. */
  nodalForces(): Field<T> {
    const { space } = this.field;
    const resistance =
      this.context.resistance ?? fail("Nodal forces are known only for solids, trusses, heat and Darcy flow.");
    return new Field<T>(space, new Residual(space, resistance).vector(this.moment));
  }

  /**
   * The derivatives of a number, by some of the problem's parameters: for a field, by each of its DOFs. The number is one
   * of the report's, by name, or a request of its own. This needs a steady state.
   */
  gradient<U extends Value | Float64Array = number>(
    of: string | ReportRequest,
    parameters: readonly string[],
  ): Record<string, U> {
    requireWhole(this.field.space.mesh, "gradients");
    const { report = {} } = this.context.equations.problem;
    return gradientOf(
      this,
      typeof of === "string" ? report[requireChoice("report", of, Object.keys(report))] : of,
      parameters,
    ) as Record<string, U>;
  }

  /** The error of the heat flux, the stress or their like, or else of the first field's gradient. */
  estimateError(): ErrorEstimate {
    requireWhole(this.field.space.mesh, "estimates of the error");
    const { flux, regions } = this.context;
    const [{ name }] = this.field.space.fields;
    const given = asForm(flux ?? `grad(${name})`, this.names);
    return estimateError(this.field.get(name), {
      flux: this.imag ? form`[real(${given}), imag(${given})]` : given,
      regions,
    });
  }

  /**
   * The unknowns and what is derived from them, at the nodes of a mesh of order up to 2, with a step for each frame. A
   * node where materials meet has the value of the material in which that is largest.
   */
  nodalResults(): Results & { readonly pointData: DataArrays } {
    return resultsOf(this, meshOfNodes(this.field.space), nodalData);
  }

  /** The same on a mesh that keeps what jumps: where materials meet, each has nodes of its own. The viewer shows these. */
  detailedResults(): Results & { readonly pointData: DataArrays } {
    const { mesh, dataOf } = this.context.detail?.() ?? materialDetail(this.context);
    return resultsOf(this, mesh, dataOf);
  }
}
