// The solution of members that were solved in pieces, as seen from the user's own mesh.

import type { Problem, ReportRequest, SolvedStep } from "@ritzfem/analysis";
import { type Peak, resultsOf, Solution } from "@ritzfem/analysis/internal";
import { type ErrorEstimate, Residual } from "@ritzfem/assembly";
import { Field, type Space, type Value } from "@ritzfem/dof";
import { meshOfNodes } from "@ritzfem/dof/internal";
import type { Form, Quantity } from "@ritzfem/forms";
import type { Selector } from "@ritzfem/mesh";
import { requestOn } from "./divide.ts";
import { type Division, type Transfer, transferOf, transferred } from "./division.ts";
import { cellwiseData } from "./results.ts";

/** Turns solutions on the pieces into ones on the user's mesh. */
export class Restriction {
  readonly division: Division;
  /** The user's fields on the user's mesh, with those of any other kinds of physics. */
  readonly space: Space;
  readonly problem: Problem;
  /** The term by which two-node bars resist. */
  readonly internalForce: Form | undefined;
  private readonly transfers = new Map<string, Transfer>();

  constructor(division: Division, space: Space, problem: Problem, internalForce?: Form) {
    this.division = division;
    this.space = space;
    this.problem = problem;
    this.internalForce = internalForce;
  }

  /** What the problem on the pieces tells of each time step. */
  told(onFrame: Problem["onFrame"]): Problem["onFrame"] {
    return onFrame && ((frame) => onFrame(this.solution(frame)));
  }

  solution(onPieces: Solution<Value>): Solution<number[]> {
    return new RestrictedSolution(onPieces, this);
  }

  /** Those of a solution's unknowns that the user knows of. */
  unknownsOf({ parts }: Solution<Value>): string[] {
    return parts
      .flatMap(({ context }) => context.fields)
      .filter((name) => this.space.fields.some((field) => field.name === name));
  }

  /** The real or the imaginary parts of the unknowns. */
  field(onPieces: Solution<Value>, part: "field" | "imag"): Field<number[]> {
    const { space, division, transfers } = this;
    const known = this.unknownsOf(onPieces);
    const values = new Float64Array(space.dofCount);
    for (const [at, { context }] of onPieces.parts.entries()) {
      const from = onPieces.confinedTo(at)[part];
      for (const name of context.fields) {
        if (!from || !known.includes(name)) continue;
        const rows = transfers.get(name) ?? transferOf(from.space, space, name, (station) => division.locate(station));
        transfers.set(name, rows);
        transferred(rows, from.values, values);
      }
    }
    return new Field(space, values);
  }
}

class RestrictedSolution extends Solution<number[]> {
  override readonly field: Field<number[]>;
  override readonly imag: Field<number[]> | undefined;
  private readonly onPieces: Solution<Value>;
  private readonly restriction: Restriction;

  constructor(onPieces: Solution<Value>, restriction: Restriction) {
    super(onPieces.findings);
    this.onPieces = onPieces;
    this.restriction = restriction;
    this.field = restriction.field(onPieces, "field");
    this.imag = onPieces.parts.some(({ state }) => state.complex) ? restriction.field(onPieces, "imag") : undefined;
  }

  override get report(): Record<string, Value> {
    return this.onPieces.report;
  }

  override get frames(): Solution<number[]>[] {
    return this.onPieces.frames.map((frame) => this.restriction.solution(frame));
  }

  override get fields(): Record<string, Field<Value>> {
    return Object.fromEntries(this.restriction.unknownsOf(this.onPieces).map((name) => [name, this.field.get(name)]));
  }

  override get steps(): SolvedStep<number[]>[] | undefined {
    return this.onPieces.steps?.map(({ name, solution }) => ({ name, solution: this.restriction.solution(solution) }));
  }

  override value<U extends Value = number>(expression: Quantity, at: number | readonly number[]): U {
    return this.onPieces.value(this.restriction.division.carry(expression), at);
  }

  override integral<U extends Value = number>(expression: Quantity, on?: Selector): U {
    const { division } = this.restriction;
    return this.onPieces.integral(division.carry(expression), on === undefined ? on : division.cells(on));
  }

  override mean<U extends Value = number>(expression: Quantity, on?: Selector): U {
    const { division } = this.restriction;
    return this.onPieces.mean(division.carry(expression), on === undefined ? on : division.cells(on));
  }

  override peak(sign: number, expression: Quantity, on: Selector | undefined): Peak {
    const { division } = this.restriction;
    return this.onPieces.peak(sign, division.carry(expression), on === undefined ? on : division.cells(on));
  }

  override reaction<U extends Value = number[]>(on: Selector, field?: string): U {
    return this.onPieces.reaction<U>(this.restriction.division.selector(on), field);
  }

  override nodalForces(): Field<number[]> {
    const { space, internalForce } = this.restriction;
    if (!internalForce) return super.nodalForces();
    return new Field(space, new Residual(space, internalForce).vector({ values: this.field.values, time: this.time }));
  }

  override gradient<U extends Value | Float64Array = number>(
    of: string | ReportRequest,
    parameters: readonly string[],
  ): Record<string, U> {
    const { division, problem } = this.restriction;
    const found = this.onPieces.gradient<U>(typeof of === "string" ? of : requestOn(division, of), parameters);
    const gathered = Object.entries(found).map(([name, derivatives]) => {
      const given = problem.parameters?.[name];
      return [name, given instanceof Field ? division.gathered(given, derivatives as Float64Array) : derivatives];
    });
    return Object.fromEntries(gathered);
  }

  override estimateError(): ErrorEstimate {
    const { cells, ...whole } = this.onPieces.estimateError();
    const { source, pieces } = this.restriction.division;
    const errors = new Float64Array(source.cellCount);
    for (const [piece, { cell }] of pieces.entries()) errors[cell] = Math.hypot(errors[cell], cells[piece]);
    return { ...whole, cells: errors };
  }

  override nodalResults(): ReturnType<Solution["nodalResults"]> {
    const { division, space } = this.restriction;
    const mesh = meshOfNodes(space);
    return this.ofAllSteps("nodalResults") ?? resultsOf(this.onPieces, mesh, cellwiseData(division, mesh));
  }

  override detailedResults(): ReturnType<Solution["detailedResults"]> {
    return this.onPieces.detailedResults();
  }
}
