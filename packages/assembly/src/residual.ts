// A residual F(u, dt(u), dt(dt(u)), t) that is lowered once, and then assembled at any state with its exact Jacobian.

import { InputError, requireKnownKeys } from "@ritzfem/base";
import type { Space } from "@ritzfem/dof";
import type { Form } from "@ritzfem/forms";
import {
  degreeFor,
  type FormPart,
  isSymmetric,
  type Leaf,
  Lowering,
  lowerResidual,
  nodeThrough,
  PREVIOUS,
  partsOf,
  reachable,
  requireReal,
  type Scalar,
  splitByHistory,
  splitResidual,
  type Work,
} from "@ritzfem/forms/internal";
import type { Selector } from "@ritzfem/mesh";
import type { Matrix } from "@ritzfem/storage";
import {
  type AssemblyOptions,
  addElementVectors,
  batchesOfPart,
  fieldsBehind,
  prepareMatrix,
  sweepInto,
} from "./assemble.ts";
import { type Batch, type Rule, sweepsOf } from "./batches.ts";
import type { History } from "./history/history.ts";
import { historyParts } from "./history/parts.ts";
import { type State, StateBinding } from "./state.ts";
import { sweep } from "./sweep.ts";
import { TimedLoads } from "./timed-loads.ts";

export type { State };

/** How to integrate a residual, and what it remembers. */
export interface ResidualOptions {
  /** The quadrature degree, where a measure gives none. The default is found from the form. */
  readonly degree?: number;
  /** Variables that the form may use: a name is the new value, and `previous(NAME)` the committed one. */
  readonly history?: History;
  /** @internal Takes only this part of the coefficients, so that a complex form can be assembled as two real ones. */
  readonly part?: "real" | "imag";
}

/** How to assemble a Jacobian. */
export interface JacobianOptions extends Omit<AssemblyOptions, "degree"> {
  /** Of the derivatives by the values, the rates and the accelerations, which are summed. The default is [1, 0, 0]. */
  readonly weights?: readonly number[];
}

/** The terms under one measure, at the state that was last loaded. `given` still has the unknowns as such. */
interface BoundPart extends FormPart {
  readonly given: FormPart;
  readonly sweeps: readonly (readonly [Batch, Rule])[];
  readonly work: Work;
}

/** A form that is linear in its test functions, and any function of the unknowns. */
export class Residual {
  readonly space: Space;
  /** Whether it is linear in the unknowns and their rates. */
  readonly linear: boolean;
  /** Whether any coefficient is complex. It cannot then be assembled here, but by `assembleComplexSystem`. */
  readonly complex: boolean;
  /** For each field, the highest derivative in time that it has. */
  readonly orders: readonly number[];
  /** @internal Whether the Jacobian changes with the time, the previous state or the committed history. */
  readonly unsteadyJacobian: boolean;
  /** @internal Whether any term has a first derivative in time. */
  readonly hasRates: boolean;
  /** @internal Whether it has `t`. */
  readonly timed: boolean;
  /** @internal What its derivative by the highest rates depends on. */
  readonly mass: "constant" | "varying" | "nonlinear";
  /** @internal Whether any term has a history variable in it. */
  readonly usesHistory: boolean;
  /** @internal Whether its form is complex, even if it takes only one part of that. */
  readonly hasImaginaryPart: boolean;
  private readonly lowering: Lowering;
  private readonly form: Form;
  private readonly state: StateBinding;
  private readonly history: History | undefined;
  private readonly parts: readonly BoundPart[];
  private readonly symmetries = new Map<string, boolean>();
  private loads: TimedLoads | undefined;
  private readonly jacobians = new Map<string, (FormPart & { works: Work[] })[]>();

  constructor(space: Space, residual: Form, options: ResidualOptions = {}) {
    requireKnownKeys(options, ["degree", "history", "part"]);
    const { degree, history } = options;
    if (history && history.space !== space) throw new InputError("The history belongs to another space.");
    const lowering = new Lowering(space.mesh, space, true, history?.laws);
    const { graph } = lowering;
    const lowered = lowerResidual(lowering, residual);
    const whole = options.part ? partsOf(graph, [lowered])[0][Number(options.part === "imag")] : lowered;
    const [withHistory, without] = history ? splitByHistory(lowering, whole) : [graph.zero, whole];
    const plain = splitResidual(lowering, residual, without);
    const remembering =
      history && withHistory !== graph.zero
        ? historyParts(lowering, history, { form: residual, whole: withHistory, degree })
        : [];
    const given = [...plain, ...remembering.map(({ part }) => part)];
    const slopes = given.flatMap(({ matrix }) => matrix);
    const sampledTests = given.flatMap(({ vector }) => vector.flatMap(({ test }) => nodeThrough(graph, test) ?? []));
    const inSlopes = reachable([...slopes.map(({ coefficient }) => coefficient), ...sampledTests]).flatMap(
      ({ leaf }) => leaf ?? [],
    );
    const wholes = given.flatMap(({ vector }) => vector.map(({ coefficient }) => coefficient));
    const changes = (leaf: Leaf): boolean =>
      leaf.kind === "clock" || leaf.kind === "stored" || leaf.rate === PREVIOUS || lowering.changesInTime(leaf);
    this.space = space;
    this.lowering = lowering;
    this.form = residual;
    this.state = new StateBinding(lowering, space);
    // Sampled functions are written out later, and the state must be loaded for them too.
    this.state.bind(sampledTests);
    this.history = history;
    this.hasImaginaryPart = lowered.powers.imaginary[1] > 0;
    this.usesHistory = remembering.length > 0;
    this.complex = wholes.some(({ powers }) => powers.imaginary[1] > 0);
    this.linear =
      wholes.every(({ powers }) => powers.trial[1] <= 1) && sampledTests.every(({ powers }) => powers.trial[1] === 0);
    this.unsteadyJacobian = inSlopes.some(changes);
    this.hasRates = slopes.some(({ trial }) => trial.rate === 1);
    const orders = space.fields.map(() => 0);
    for (const trial of new Set(slopes.map((slope) => slope.trial)))
      for (const at of trial.rate > 0 ? fieldsBehind(lowering, trial) : [])
        orders[at] = Math.max(orders[at], trial.rate);
    this.orders = orders;
    this.timed = reachable(wholes).includes(graph.leaf("clock", 0));
    const highest = Math.max(...this.orders);
    const masses = slopes.filter(({ trial }) => trial.rate === highest).map(({ coefficient }) => coefficient);
    const inMass = reachable(masses).flatMap(({ leaf }) => leaf ?? []);
    this.mass = inMass.some((leaf) => leaf.kind === "trial" || changes(leaf)) ? "varying" : "constant";
    if (inMass.some(({ kind, rate }) => kind === "trial" && rate === highest)) this.mass = "nonlinear";
    this.parts = given.map((part) => {
      const matrix = this.atState(part.matrix);
      const vector = this.atState(part.vector);
      const sweeps = remembering.find((each) => each.part === part)?.sweeps ?? this.sweepsFor(part, matrix, degree);
      return { measure: part.measure, matrix, vector, given: part, sweeps, work: { vector } };
    });
  }

  /** The residual at a state, for each test function. */
  vector(state: State): Float64Array {
    this.load(state);
    const vector = new Float64Array(this.space.dofCount).fill(0);
    for (const part of this.parts) this.add(part, part.work, vector);
    return vector;
  }

  /** @internal What is left of a linear residual where the present unknowns and their rates are zero, if it can be told quickly. */
  loadVector(state: State): Float64Array | undefined {
    const { lowering, space, parts } = this;
    const loadsOf = ({ vector }: FormPart): FormPart["vector"] => {
      const coefficients = lowering.graph.substitute(
        vector.map(({ coefficient }) => coefficient),
        ({ kind, rate }) => (kind === "trial" && rate !== PREVIOUS ? lowering.graph.zero : undefined),
      );
      return this.atState(vector.map((term, at) => ({ ...term, coefficient: coefficients[at] })));
    };
    this.loads ??= new TimedLoads(
      lowering,
      space.dofCount,
      parts.map((part) => ({ terms: loadsOf(part.given), add: (work, vector) => this.add(part, work, vector) })),
    );
    if (this.loads.readsState) this.load(state);
    else lowering.clock.set([state.time ?? 0, state.timeStep ?? 1]);
    return this.loads.vector();
  }

  /** @internal The selections of the sides that it integrates over. */
  get sideSelections(): Selector[] {
    return this.parts.flatMap(({ measure: { kind, on } }) => (kind === "ds" && on !== undefined ? [on] : []));
  }

  /** The derivative of `vector` at a state. */
  jacobian(state: State, { weights = [1], ...options }: JacobianOptions = {}): Matrix {
    const { lowering } = this;
    this.load(state);
    lowering.clock.fill(0, 2).set(weights, 2);
    const parts = this.combined(weights);
    const needsNone = options.lumping !== undefined || options.into?.mirrored === false;
    const matrix = prepareMatrix(lowering, this.space, parts, options, needsNone || this.isSymmetric(weights))();
    const lowerOnly = matrix.mirrored && !options.lumping;
    for (const [at, { works }] of parts.entries())
      for (const [batch, rule] of works[0].matrix?.length ? this.parts[at].sweeps : [])
        sweepInto(lowering, works[Number(lowerOnly)], batch, rule, { matrix }, options);
    return matrix;
  }

  /** @internal What the matrix of a Jacobian needs: whether one triangle will do, and room for interior sides. */
  structureOf(weights: readonly number[]): { symmetric: boolean; acrossSides: boolean } {
    this.lowering.clock.fill(0, 2).set(weights, 2);
    const parts = this.combined(weights);
    return {
      symmetric: this.isSymmetric(weights),
      acrossSides: parts.some(({ measure, matrix }) => measure.kind === "dS" && matrix.length > 0),
    };
  }

  /** @internal The batches and rules of a measure, by its place among the form's. */
  sweepsOf(measure: number): readonly (readonly [Batch, Rule])[] {
    return this.parts.find((part) => part.measure === this.lowering.measures[measure])?.sweeps ?? [];
  }

  /** On a small mesh, finding this out takes longer than the assembly. */
  private isSymmetric(weights: readonly number[]): boolean {
    const key = weights.map(Boolean).join();
    const symmetric =
      this.symmetries.get(key) ?? this.combined(weights).every(({ matrix }) => isSymmetric(this.lowering, matrix));
    this.symmetries.set(key, symmetric);
    return symmetric;
  }

  private add({ sweeps }: BoundPart, work: Work, vector: Float64Array): void {
    for (const [batch, rule] of sweeps)
      sweep(this.lowering, work, batch, rule, (chunk) => addElementVectors(vector, chunk, 1), { vector, sign: 1 });
  }

  /** The terms of a sum of derivatives. Its weights are on the clock, so that new ones compile nothing. */
  private combined(weights: readonly number[]): (FormPart & { works: Work[] })[] {
    const { graph } = this.lowering;
    const key = weights.map(Boolean).join();
    const parts =
      this.jacobians.get(key) ??
      this.parts.map((part) => {
        const sums = new Map<string, FormPart["matrix"][number]>();
        for (const { test, trial, coefficient } of part.matrix.filter((term) => weights[term.trial.rate])) {
          const term = { test, trial: { ...trial, rate: 0 } };
          const earlier = sums.get(JSON.stringify(term))?.coefficient ?? graph.zero;
          sums.set(JSON.stringify(term), {
            ...term,
            coefficient: graph.add(earlier, graph.multiply(graph.leaf("clock", 2 + trial.rate), coefficient)),
          });
        }
        const matrix = [...sums.values()];
        return { ...part, matrix, works: [{ matrix }, { matrix, lowerOnly: true }] };
      });
    this.jacobians.set(key, parts);
    return parts;
  }

  private atState<Term extends { readonly coefficient: Scalar }>(terms: readonly Term[]): Term[] {
    const coefficients = this.state.bind(terms.map(({ coefficient }) => coefficient));
    return terms.map((term, at) => ({ ...term, coefficient: coefficients[at] }));
  }

  /** One rule serves the residual and its Jacobian, or Newton's method would lose its speed. */
  private sweepsFor(part: FormPart, matrix: FormPart["matrix"], degree?: number): (readonly [Batch, Rule])[] {
    const { lowering } = this;
    const loads = lowering.graph.substitute(
      part.vector.map(({ coefficient }) => coefficient),
      (leaf) => (leaf.kind === "trial" ? lowering.graph.zero : undefined),
    );
    const vector = part.vector
      .map((term, at) => ({ ...term, coefficient: loads[at] }))
      .filter(({ coefficient }) => coefficient.value !== 0);
    return batchesOfPart(lowering, part).flatMap((batch) =>
      sweepsOf(this.space, batch, part.measure.degree ?? degree, () =>
        degreeFor(lowering, { matrix, vector }, batch.block),
      ),
    );
  }

  private load(state: State): void {
    if (this.complex) requireReal(this.form);
    this.state.load(state);
    this.lowering.stored = this.history?.stored(state.history);
  }
}
