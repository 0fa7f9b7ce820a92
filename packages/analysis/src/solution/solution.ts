import { type ErrorEstimate, estimateError, integrate } from "@ritzfem/assembly";
import { shapeOf } from "@ritzfem/assembly/internal";
import { requireChoice } from "@ritzfem/base";
import { ComplexField, Field, type Value } from "@ritzfem/dof";
import { meshOfNodes, nest } from "@ritzfem/dof/internal";
import type { Form, Quantities, Quantity } from "@ritzfem/forms";
import { asForm, builtInForm as form } from "@ritzfem/forms/internal";
import type { DataArrays, ReportTable, Results, Selector } from "@ritzfem/mesh";
import { findPoint, requireWhole } from "../communicator.ts";
import type { SolverReport } from "../equations/linear-solves.ts";
import { pictureOf } from "../picture/shown.ts";
import { fail } from "../places.ts";
import { frequencyNames, modeSettingsOf, type ReportRequest } from "../settings.ts";
import { frequencyOf, type SystemState, timeOf } from "../state.ts";
import { mapParts, separated } from "../vectors.ts";
import { gradientOf } from "./adjoint.ts";
import { complexReports } from "./complex-reports.ts";
import type { Context, Evaluated, Part } from "./context.ts";
import { expressionsOf, namesOf, shownFieldsOf, shownValuesOf } from "./context.ts";
import { type Enriched, errorOf, errorOfSpectrum, requireComparable, requireEnriched, spectraOf } from "./errors.ts";
import { type Peak, patchesFor, peakOf } from "./extremes.ts";
import { governingValue } from "./governing.ts";
import { integralOf, summed } from "./integrals.ts";
import { averagingOf, isAlongEdges, lineIntegral } from "./means.ts";
import { overviewOf } from "./overview.ts";
import { markedResults, markedTable } from "./partial-marks.ts";
import { reactionMomentOn, reactionOn, supportedField } from "./reactions.ts";
import type { NodalResults } from "./results.ts";
import { detailOf, joinResults, materialsOf, nodalData, resultsOf, shownSpace } from "./results.ts";
import { warnOfSingularity } from "./singularities.ts";
import { SmallVibration } from "./small-vibration.ts";
import { type TabledFindings, tableOf } from "./solution-table.ts";
import { labelled, type Units, withReportUnits } from "./units.ts";

/** Looks at a solution, and warns or refuses. */
export type Check = (solution: Solution<Value>) => void;

/** A step that has been solved. */
export interface SolvedStep<T extends Value = number> {
  /** The default is its number, from 1. */
  readonly name: string;
  readonly solution: Solution<T>;
}

/** What a solution is made of. */
export interface Findings extends TabledFindings {
  readonly parts: readonly Part[];
  /** The kind to which integrals and reactions are confined. */
  readonly focus?: number;
  readonly cache: Evaluated["cache"];
  readonly report?: (solution: Solution<Value>) => Record<string, Value>;
  /** The same for a state that the run did not report, as far as it has values. */
  readonly partialReport?: Findings["report"];
  readonly units?: Units;
  /** The problem as the user gave it, and the step: its index among the problem's own, or one that was run by hand. */
  readonly given?: { readonly problem: object; readonly step?: number | object };
  readonly enriched?: Enriched;
  readonly history?: readonly Record<string, Value>[];
  readonly steps?: readonly SolvedStep<Value>[];
  /** Why the run could not go on, if it could not. */
  readonly failure?: string;
}

/** Each real entry with its imaginary part. */
function paired(real: Value, imag: Value): Value {
  return typeof real === "number" ? [real, imag] : real.map((each, at) => paired(each, (imag as Value[])[at]));
}

/** The answer to a problem: its steady state, its last time step or frequency, or its first mode. Expressions can use its fields and parameters. */
export class Solution<T extends Value = number> {
  /** The unknown, or its real part. If there are several, `field.get(name)` picks one. Of coupled physics, it is what was solved last. */
  readonly field: Field<T>;
  /** The imaginary part, in a complex problem. */
  readonly imag: Field<T> | undefined;
  /** How many DOFs there are, prescribed ones included. */
  readonly unknowns: number;
  /** From the start of its step. */
  readonly time: number | undefined;
  /** From the start of the first step. A static step lasts 1. */
  readonly totalTime: number | undefined;
  /** Whether this is only as far as a run got before it failed. Such a solution comes with a `PartialSolveError`. */
  readonly partial: boolean;
  readonly solver: SolverReport;
  readonly seconds: { readonly setup: number; readonly assemble: number; readonly solve: number };
  /** For each time step, its `time` and its report. With steps, history variables or coupled physics, for each load step too. Of a harmonic response, for each `frequency`. */
  readonly history: readonly Record<string, Value>[] | undefined;
  /** Of the modes: ω², and ω / 2π. */
  readonly eigenvalues: number[] | undefined;
  readonly frequencies: number[] | undefined;
  /** For each mode of a solid or a structure: along x, y and z, and about those axes through the origin. */
  readonly participationFactors: number[][] | undefined;
  /** Their squares. Over all the modes, they add up to `totalMass`, less what stays with the supports. */
  readonly effectiveMasses: number[][] | undefined;
  /** The mass along x, y and z, and the moments of inertia about those axes. */
  readonly totalMass: number[] | undefined;
  /** Of linear buckling: the factors on the loads, the lowest first. */
  readonly loadFactors: number[] | undefined;
  /** Of one buckling shape, or of an increment by arc length. */
  readonly loadFactor: number | undefined;
  /** Of a harmonic response, in hertz. */
  readonly frequency: number | undefined;
  /** @internal */
  readonly findings: Findings;
  /** @internal These are those of `Evaluated`. */
  readonly parts: readonly Part[];
  /** @internal */
  readonly context: Context;
  /** @internal */
  readonly state: SystemState;
  /** @internal */
  readonly cache: Evaluated["cache"];
  private known: Quantities | undefined;
  private reported: Record<string, Value> | undefined;
  private readonly forces = new Map<SystemState, Float64Array>();

  /** @internal */
  constructor(findings: Findings) {
    const { parts, focus = parts.length - 1, frames = [], startTime = 0 } = findings;
    const { context, state } = parts[focus];
    const { space } = context.equations.residual;
    const whole = state.complex ? new ComplexField<T>(space, state.values) : undefined;
    const systems = [...new Set(parts.map((part) => part.context.equations))];
    const spent = (phase: "assemble" | "solve"): number =>
      systems.reduce((sum, { solves }) => sum + solves.seconds[phase], 0);
    const eigenvalues = frames.flatMap((frame) => frame[focus].state.eigenvalue ?? []);
    this.findings = findings;
    this.parts = parts;
    this.context = context;
    this.state = state;
    this.cache = findings.cache;
    this.field = whole?.real ?? new Field<T>(space, shownValuesOf(parts[focus]));
    this.imag = whole?.imag;
    this.unknowns = systems.reduce((sum, { unknowns }) => sum + unknowns, 0);
    this.time = timeOf(state);
    this.totalTime = this.time === undefined ? undefined : startTime + this.time;
    this.partial = findings.failure !== undefined;
    this.history = findings.history;
    this.eigenvalues = eigenvalues.length > 0 ? eigenvalues : undefined;
    this.frequencies = this.eigenvalues?.map(frequencyOf);
    const participations = frames.flatMap((frame) => frame[focus].state.participation ?? []);
    const loadFactors = frames.flatMap((frame) => frame[focus].state.loadFactor ?? []);
    this.participationFactors =
      participations.length > 0 ? participations.map(({ factors }) => [...factors]) : undefined;
    this.effectiveMasses = this.participationFactors?.map((factors) => factors.map((factor) => factor ** 2));
    this.totalMass = participations[0]?.totalMass.slice();
    this.loadFactors = loadFactors.length > 0 ? loadFactors : undefined;
    this.loadFactor = state.elapsed === undefined ? state.loadFactor : state.time;
    this.frequency = parts[parts.length - 1].state.frequency;
    this.solver = context.equations.solves.report;
    this.seconds = {
      setup: parts.reduce((sum, part) => sum + part.context.setupSeconds, 0),
      assemble: spent("assemble"),
      solve: spent("solve"),
    };
  }

  /** @internal */
  get names(): Quantities {
    const { frequency, parts } = this;
    const { time } = this.state;
    const moment = {
      ...(time !== undefined && { t: time }),
      ...(frequency !== undefined && frequencyNames(frequency)),
    };
    this.known ??= namesOf(parts, { ...moment, ...expressionsOf(parts) });
    return this.known;
  }

  /** @internal Whether tables and summaries list the participation of its modes. */
  get listsParticipation(): boolean {
    const { problem, equations } = this.context;
    const { participation = equations.traits.listsParticipation ?? false } = modeSettingsOf(problem.analysis);
    return participation && this.totalMass !== undefined;
  }

  /** What the problem's `report` asked for. */
  get report(): Record<string, Value> {
    this.reported ??= this.findings.report?.(this) ?? {};
    return this.reported;
  }

  /** What may make the numbers mislead, as sentences. A sound model has none. */
  get warnings(): readonly string[] {
    return this.context.warnings.sentences;
  }

  /** Every unknown of every kind of physics, or its real part, by name. */
  get fields(): Record<string, Field<Value>> {
    const named = this.parts.flatMap(({ context }, at) =>
      shownFieldsOf(context).map((name) => [name, this.confinedTo(at).field.get(name)]),
    );
    return Object.fromEntries(named);
  }

  /** The increments that were kept, the frequencies, the buckling shapes, or the modes, which are orthonormal in the mass. */
  get frames(): Solution<T>[] {
    return (this.findings.frames ?? []).map((parts) => this.inState(parts));
  }

  /** The problem's labels, and those of the reports that are plainly a labelled field or a place. */
  get units(): Units {
    const all = this.findings.steps?.map(({ solution }) => solution) ?? [this];
    const requests = all.flatMap(({ findings }) => findings.requests ?? []);
    const soleField = this.parts.length === 1 ? this.context.fields[0] : undefined;
    return withReportUnits(this.findings.units ?? {}, requests, soleField);
  }

  /** The reports, with a row for each step, time, load step, frequency or mode. The first row of a run is its state at t = 0. */
  table(): ReportTable {
    const table = tableOf(this);
    return this.partial ? markedTable(table) : table;
  }

  /** @internal */
  reportIn(parts: readonly Part[]): Record<string, Value> {
    return this.findings.partialReport?.(this.inState(parts)) ?? {};
  }

  /** @internal The same model in one other state. */
  inState(parts: readonly Part[]): Solution<T> {
    const { frames: _frames, history: _history, unreported: _unreported, steps: _steps, ...rest } = this.findings;
    return new Solution<T>({ ...rest, parts });
  }

  /** Of a problem with `steps`: all of them. This solution is the last, and its results are of all. */
  get steps(): readonly SolvedStep<T>[] | undefined {
    return this.findings.steps as readonly SolvedStep<T>[] | undefined;
  }

  /** @internal The same, with other values for the unknowns of the system in view. */
  withValues(values: Float64Array): Solution<T> {
    const { equations } = this.context;
    const parts = this.parts.map((part) =>
      part.context.equations === equations ? { ...part, state: { values } } : part,
    );
    return new Solution<T>({ ...this.findings, parts, frames: undefined });
  }

  /** @internal The same, with one kind of physics in view. */
  confinedTo(focus: number): Solution<T> {
    const { findings } = this;
    return findings.parts.length === 1 && !this.context.subdomain.region
      ? this
      : new Solution<T>({ ...findings, focus });
  }

  /**
   * The value of an expression at a point. A complex one comes as its real and imaginary parts. Where cells meet it is their
   * mean, and where materials meet it is that of the one in which it is largest, or for an output, worst.
   */
  value<U extends Value = number>(expression: Quantity, at: number | readonly number[]): U {
    const { mesh } = this.context.subdomain;
    const value = asForm(expression, this.names);
    const evaluated = (): Value => governingValue(this, expression, at, materialsOf(this).regions).value;
    if (!mesh.whole) return evaluated() as U;
    const shape = shapeOf(mesh, value);
    const zero = nest(new Float64Array(shape.reduce((a, b) => a * b, 1)), shape);
    return summed(mesh, findPoint(mesh, at).answers ? evaluated() : zero) as U;
  }

  /** The integral over a selection's cells, or else its sides, or else along its edges. It includes a 2D model's depth. */
  integral<U extends Value = number>(expression: Quantity, on?: Selector): U {
    if (isAlongEdges(this, on)) return lineIntegral(this, this.confined, expression, on) as U;
    const { mesh } = this.context.subdomain;
    return summed(mesh, integrate(mesh, asForm(integralOf(this, this.confined, expression, on), this.names))) as U;
  }

  /** The integral over the size of the selection, or the mean along its edges or over its nodes. */
  mean<U extends Value = number>(expression: Quantity, on?: Selector): U {
    return averagingOf(this, this.confined, expression, on).mean(this) as U;
  }

  /** The greatest value within any cell, or on a selection. It is never averaged between cells, and may lie between nodes. */
  max(expression: Quantity, on?: Selector): number {
    return this.peak(1, expression, on).value;
  }

  /** The least value, in the same way. */
  min(expression: Quantity, on?: Selector): number {
    return this.peak(-1, expression, on).value;
  }

  /** A point at which the value is greatest. */
  maxAt(expression: Quantity, on?: Selector): number[] {
    return this.peak(1, expression, on).position;
  }

  /** A point at which the value is least. */
  minAt(expression: Quantity, on?: Selector): number[] {
    return this.peak(-1, expression, on).position;
  }

  /** @internal */
  peak(sign: number, expression: Quantity, on: Selector | undefined): Peak {
    const asked = { expression, on, sign };
    const peak = peakOf(this, asked, patchesFor(this, this.confined, asked));
    const subject = `The ${sign > 0 ? "maximum" : "minimum"}${typeof expression === "string" ? ` of ${expression}` : ""}`;
    if (peak.found) warnOfSingularity(this, peak.found, { subject, on });
    return peak;
  }

  /**
   * The estimated discretisation error of a report, or of the `frequencies` or `loadFactors`: by how much it changes when the problem is
   * solved again, one order higher. That solve is made once, and takes several times as long as the first.
   */
  error<U extends Value = number>(of: string): U {
    const { report } = this;
    const { report: requests = {}, analysis } = this.context.problem;
    requireComparable(analysis);
    const names = Object.keys(requests).filter((name) => !("error" in requests[name]));
    const name = requireChoice("report", of, [...names, ...spectraOf(analysis)]);
    const enriched = requireEnriched(this.findings.enriched);
    if (names.includes(name)) return errorOf(enriched, name, report[name], this) as U;
    return errorOfSpectrum(enriched, this) as U;
  }

  /** What the supports on a selection exert on a field, by default the first: a force, or the heat that flows in. */
  reaction<U extends Value = T>(on: Selector, field: string = this.supportedField(on, false)): U {
    const name = requireChoice(
      "field",
      field,
      this.parts.flatMap(({ context }) => context.fields),
    );
    const part = this.parts.find(({ context }) => context.fields.includes(name)) as Part;
    return this.ofConstraintForces(part, (forces) => reactionOn(part, forces, on, name)) as U;
  }

  /** The moment about a point of what the supports on a selection exert: their forces, and their moments. In a plane it is a number. */
  reactionMoment<U extends Value = number[]>(on: Selector, about: readonly number[]): U {
    const name = this.parts.some(({ context }) => context.fields.includes("u")) ? "u" : this.supportedField(on, true);
    const part = this.parts.find(({ context }) => context.fields.includes(name)) as Part;
    return this.ofConstraintForces(part, (forces) => reactionMomentOn(part, forces, on, name, about)) as U;
  }

  /** @internal A sum of what the supports and the ties exert on a part, which is complex if that is. */
  ofConstraintForces(part: Part, sumOf: (forces: Float64Array) => Value): Value {
    const forces = this.constraintForces(part);
    if (!part.state.complex) return sumOf(forces);
    const { real, imag } = mapParts(separated(forces), sumOf);
    return paired(real, imag);
  }

  private constraintForces({ state }: Part): Float64Array {
    const forces =
      this.forces.get(state) ??
      state.forces?.() ??
      fail(
        "Reactions are known only in a real steady state, in modes, in a harmonic response, and in the last increment of a step.",
      );
    this.forces.set(state, forces);
    return forces;
  }

  /** @internal */
  supportedField(on: Selector, vectorsOnly: boolean): string {
    return supportedField(this.confined ? [this] : this.parts, on, vectorsOnly);
  }

  /** The whole force, or flow of heat, that each node takes from loads, supports and ties. It is known for solids, trusses, heat and Darcy flow. */
  nodalForces(): Field<T> {
    const { equations, fields } = this.context;
    return new Field<T>(equations.residual.space, this.nodalForcesAt(this.state.values), fields[0]);
  }

  /** @internal `internalForce` may be that of a part of the body. */
  nodalForcesAt(values: Float64Array, internalForce: Form | undefined = this.context.internalForce): Float64Array {
    const { equations, inMode } = this.context;
    const { residual } = equations;
    const { state } = this;
    const term = internalForce ?? fail("Nodal forces are known only for solids, trusses, heat and Darcy flow.");
    if (state.frequency !== undefined)
      fail('A harmonic response has no nodal forces. Report a "reaction", or an integral of the stress.');
    const whole = asForm(term, namesOf(this.parts.filter(({ context }) => context.equations !== equations)));
    const forcesAt = (at: Float64Array): Float64Array => residual.vectorOf(whole, { ...state, values: at });
    return state.about && inMode
      ? new SmallVibration(residual.space, state.about, values).ofVector(forcesAt)
      : forcesAt(values);
  }

  /**
   * The derivatives of a number, by some of the problem's parameters: for a field, by each of its DOFs. The number is one
   * of the report's, by name, or a request of its own. This needs a steady state.
   */
  gradient<U extends Value | Float64Array = number>(
    of: string | ReportRequest,
    parameters: readonly string[],
  ): Record<string, U> {
    requireWhole(this.context.subdomain.mesh, "gradients");
    if (this.state.elapsed !== undefined)
      fail('A step by "arcLength" has no gradients, as its load is one of the unknowns.');
    const { report = {} } = this.context.problem;
    const request = typeof of === "string" ? report[requireChoice("report", of, Object.keys(report))] : of;
    return gradientOf(this, this.confined, request, parameters) as Record<string, U>;
  }

  /** The error of the heat flux, the stress or their like, or else of the first field's gradient. Of coupled physics, it is that of the last kind. */
  estimateError(): ErrorEstimate {
    const { flux, regions, fields, subdomain } = this.context;
    requireWhole(subdomain.mesh, "estimates of the error");
    const [name] = fields;
    const given = asForm(flux ?? `grad(${name})`, this.names);
    return estimateError(this.field.get(name), {
      flux: this.imag ? form`[real(${given}), imag(${given})]` : given,
      regions,
    });
  }

  /**
   * The unknowns and what is derived from them, at the nodes of a mesh of order up to 2, with a step for each frame. A
   * node where materials meet has the value of the material in which that is largest, or for an output, worst.
   */
  nodalResults(): Results & { readonly pointData: DataArrays } {
    const results = this.ofAllSteps("nodalResults") ?? resultsOf(this, meshOfNodes(shownSpace(this)), nodalData);
    return markedResults(results, this.findings.failure);
  }

  /** The same on a mesh that keeps what jumps: where materials meet, each has nodes of its own. */
  detailedResults(): Results & { readonly pointData: DataArrays } {
    const joined = this.ofAllSteps("detailedResults");
    if (joined) return markedResults(joined, this.findings.failure);
    const { mesh, dataOf } = detailOf(this);
    return markedResults(resultsOf(this, mesh, dataOf), this.findings.failure);
  }

  /** All that the viewer shows of it, as plain data that a worker can post. */
  shownResults(): Results {
    return this.shownAmong(1);
  }

  /** @internal The same, with its share of the memory that `count` solutions may take together. */
  shownAmong(count: number): Results {
    const results = markedResults(labelled(pictureOf(this, count), this.units), this.findings.failure);
    const all = this.steps?.map(({ solution }) => solution) ?? [this];
    const complex = [...new Set(all.flatMap((each) => complexReports(each, each.findings.requests ?? [])))];
    return { ...results, overview: { ...overviewOf(this, results.mesh), ...(complex.length > 0 && { complex }) } };
  }

  /** @internal */
  ofAllSteps(kind: "nodalResults" | "detailedResults"): NodalResults | undefined {
    const all = this.steps?.map(({ solution }, at) => ({
      results: solution[kind](),
      time: solution.totalTime ?? at + 1,
    }));
    return all && joinResults(all);
  }

  /** @internal */
  get confined(): boolean {
    return this.findings.focus !== undefined;
  }
}
