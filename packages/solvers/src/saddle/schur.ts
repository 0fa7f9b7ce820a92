// The block preconditioner of a saddle-point matrix. Any other fields are solved for first, then the pressure by an
// approximate Schur complement, and then the velocity, each with what is known by then taken off its loads.
//
//     F  G  ·      velocity
//     D  C  ·      pressure
//     ·  ·  H      others, such as a temperature
import { InputError, requireKnownKeys } from "@ritzfem/base";
import type { AnyMatrix, CsrMatrix } from "@ritzfem/storage";
import { asRows } from "@ritzfem/storage/internal";
import { fromSteps, type Preconditioner, type Step } from "../preconditioners/preconditioner.ts";
import { Equations, euclidean, failureAt, type System } from "../system.ts";
import { complementOf } from "./complement.ts";
import { blockBetween } from "./extraction.ts";
import { type FieldCycle, fieldCycle } from "./field-cycle.ts";
import { type Field, type FieldOptions, isFree, placesIn, type SaddleFields, saddleFields } from "./fields.ts";
import { addProduct, type NodeMatrix } from "./node-matrix.ts";
import { diagonalOfProduct, type Half } from "./pressure-matrices.ts";

/** The options of `schur`. An assembled matrix needs none. */
export interface SchurOptions extends FieldOptions {
  /** Whether to leave out the coupling between the fields, as MINRES needs. It then takes about twice the iterations. */
  readonly symmetric?: boolean;
}

function gather({ rows }: Field, z: Float64Array, own: Float64Array): Float64Array {
  for (let at = 0; at < rows.length; at++) own[at] = rows[at] < 0 ? 0 : z[rows[at]];
  return own;
}

function scatter({ rows }: Field, factor: number, own: Float64Array, z: Float64Array): void {
  for (let at = 0; at < rows.length; at++) if (rows[at] >= 0) z[rows[at]] = factor * own[at];
}

function solving(field: Field, factor: number, solve: Step): Step {
  const own = new Float64Array(field.rows.length);
  return (z, transpose) => {
    solve(gather(field, z, own), transpose);
    scatter(field, factor, own, z);
  };
}

/** Takes a block times the values of `known` off the loads of `field`. */
function eliminating(field: Field, known: Field, block: NodeMatrix): Step {
  const loads = new Float64Array(field.rows.length);
  const values = new Float64Array(known.rows.length);
  return (z, transpose) => {
    gather(field, z, loads);
    gather(known, z, values);
    if (transpose) addProduct(block, -1, loads, values, true);
    else addProduct(block, -1, values, loads);
    scatter(transpose ? known : field, 1, transpose ? values : loads, z);
  };
}

function dividing(rows: Int32Array, divisors: Float64Array): Step {
  return (z) => {
    for (let at = 0; at < rows.length; at++) z[rows[at]] /= divisors[at];
  };
}

function cycleFor(equations: Equations, rows: CsrMatrix, field: Field): FieldCycle {
  const { diagonal } = equations;
  const free = field.rows.filter((row) => row >= 0);
  const sign = free.reduce((sum, row) => sum + Math.sign(diagonal[row]), 0) < 0 ? -1 : 1;
  const odd = free.find((row) => !(sign * diagonal[row] > 0));
  if (odd === undefined) return fieldCycle(rows, field, sign);
  const cause =
    'Outside the pressure, the preconditioner "schur" needs a diagonal of one sign, but it is zero or changes sign';
  throw failureAt(rows, "not-positive-definite", cause, odd);
}

/** For each row of the pressure, the factor that makes D F⁻¹ G of Gᵀ |F|⁻¹ G. The equation may have been scaled by anything. */
function rowFactors(
  rows: CsrMatrix,
  fields: SaddleFields,
  compliance: Float64Array,
  coupled: Float64Array,
): Float64Array {
  const { rowStart, columns, values } = rows;
  const factors = new Float64Array(coupled.length).fill(fields.coupling.sign || 1);
  if (rows.mirrored) return factors;
  const places = placesIn(fields.velocity, rows.rowCount);
  return factors.map((sign, at) => {
    const row = fields.pressure.rows[at];
    let sum = 0;
    for (let p = rowStart[row]; p < rowStart[row + 1]; p++)
      if (places[columns[p]] >= 0) sum += compliance[places[columns[p]]] * values[p] ** 2;
    return sum > 0 && coupled[at] > 0 ? sign * Math.sqrt(sum / coupled[at]) : sign;
  });
}

/** The pressure's own block, with each row divided by the negative of its factor. It is taken to be symmetric. */
function stabilisationOf(rows: CsrMatrix, pressure: Field, factors: Float64Array): Half {
  const block = blockBetween(rows, pressure, pressure);
  const { columnCount } = block;
  const start = new Int32Array(columnCount + 1);
  const columns = new Int32Array(block.columns.length);
  const values = new Float64Array(columns.length);
  for (let row = 0, end = 0; row < columnCount; row++) {
    for (let p = block.start[row]; p < block.start[row + 1]; p++) {
      const column = block.columns[p];
      if (column > row) continue;
      columns[end] = column;
      values[end++] = ((column === row && !rows.mirrored ? -0.5 : -1) * block.unit * block.values[p]) / factors[row];
    }
    start[row + 1] = end;
  }
  return { start, columns, values, columnCount };
}

/**
 * Scales the rows of each group of fields by what loads it: its own load, and the first estimate of the other groups. The
 * units of a flow and of a temperature have nothing in common.
 */
function balanced(
  scales: Float64Array,
  fields: readonly Field[][],
  system: System,
  estimate: Float64Array,
): Float64Array {
  const groups = fields.map((group) => group.flatMap(({ rows }) => Array.from(rows)).filter((row) => row >= 0));
  const sizes = groups.map((rows) => {
    const elsewhere = estimate.slice();
    for (const row of rows) elsewhere[row] = 0;
    const loads = system.residualOf(elsewhere);
    return euclidean(Float64Array.from(rows, (row) => scales[row] * loads[row]));
  });
  const result = scales.slice();
  for (const [at, rows] of groups.entries())
    for (const row of rows) result[row] /= sizes[at] || Math.max(...sizes) || 1;
  return result;
}

export function schurFor(equations: Equations, options: SchurOptions): Preconditioner {
  const matrix = equations.entries('The preconditioner "schur"');
  if (equations.width === 2)
    throw new InputError('The preconditioner "schur" needs a real matrix. Solve a complex one directly.');
  const { symmetric = false } = options;
  const { diagonal, weights, size } = equations;
  const rows = asRows(matrix) as CsrMatrix;
  const fields = saddleFields(equations, options);
  const { velocity, pressure, others } = fields;
  const cycle = cycleFor(equations, rows, velocity);
  const gradient = blockBetween(rows, velocity, pressure);
  const compliance = new Float64Array(velocity.rows.length);
  for (let at = 0; at < compliance.length; at++)
    if (velocity.rows[at] >= 0) compliance[at] = 1 / Math.abs(diagonal[velocity.rows[at]]);
  const coupled = diagonalOfProduct(gradient, compliance);
  const loose = pressure.rows.find((row, at) => coupled[at] === 0 && diagonal[row] === 0);
  if (loose !== undefined) throw failureAt(matrix, "singular", "The matrix is singular", loose);
  const factors = rowFactors(rows, fields, compliance, coupled);
  const stabilisation = stabilisationOf(rows, pressure, factors);
  const complement = complementOf({ gradient, compliance, coupled, velocity: cycle, stabilisation });

  const prescribed = new Int32Array(size).map((_, row) => row).filter((row) => !isFree(equations, row));
  const divisors = Float64Array.from(prescribed, (row) => (symmetric ? Math.abs(diagonal[row]) : diagonal[row]));
  const steps = [dividing(prescribed, divisors)];
  for (const [at, field] of others.entries()) {
    const { solve, sign } = cycleFor(equations, rows, field);
    steps.push(solving(field, symmetric ? 1 : sign, solve));
    const scalars = { ...field, order: 1 };
    for (const later of symmetric ? [] : [...others.slice(at + 1), pressure, velocity])
      steps.push(eliminating(later, scalars, blockBetween(rows, later, scalars)));
  }
  if (symmetric) steps.push(solving(pressure, 1, complement.solve), solving(velocity, 1, cycle.solve));
  else
    steps.push(
      dividing(pressure.rows, factors),
      solving(pressure, -1, complement.solve),
      eliminating(velocity, pressure, gradient),
      solving(velocity, cycle.sign, cycle.solve),
    );
  const preconditioner = fromSteps({ rowCount: size, entryType: "float64" }, symmetric, steps);

  const scales = weights.map((weight, row) => Math.sqrt(weight / Math.abs(diagonal[row])));
  for (const [at, row] of pressure.rows.entries())
    scales[row] = 1 / Math.abs(factors[at]) / Math.sqrt(complement.diagonal[at]);
  const rowScales = (system: System): Float64Array =>
    others.length === 0
      ? scales
      : balanced(
          scales,
          [[velocity, pressure], ...others.map((field) => [field])],
          system,
          preconditioner.apply(system.load),
        );
  return { ...preconditioner, rowScales };
}

/**
 * A block preconditioner for a real saddle-point matrix, such as that of an incompressible flow or solid: multigrid on the
 * velocity, and an approximate Schur complement for the pressure.
 *
 * ```ts
 * const { x } = gmres(A, b, { preconditioner: schur(A, { blockSize: 3 }), restart: 100 });
 * ```
 */
export function schur(matrix: AnyMatrix, options: SchurOptions = {}): Preconditioner {
  requireKnownKeys(options, ["pressure", "blockSize", "coordinates", "symmetric"]);
  return schurFor(new Equations(matrix), options);
}
