// Tells which rows of a saddle-point matrix are the velocity, which the pressure, and which other fields.
import { InputError } from "@ritzfem/base";
import { type FieldRows, finiteVector, type MatrixGeometry, requireIndex } from "@ritzfem/storage/internal";
import type { Equations } from "../system.ts";

/** Some of the unknowns, in nodes of `order` each. */
export interface Field {
  readonly order: number;
  /** The matrix's row for each unknown, or -1 if that is prescribed. */
  readonly rows: Int32Array;
  geometry(): MatrixGeometry;
}

export interface SaddleFields {
  readonly velocity: Field;
  /** It has no prescribed unknowns. */
  readonly pressure: Field;
  readonly others: readonly Field[];
  readonly coupling: Coupling;
}

/** What a sample of a scalar field's rows shows. They have the diagonal C, the entries D, and the mirror images G of those. */
export interface Coupling {
  /** The sign of D F⁻¹ G. */
  readonly sign: number;
  /** The share of D F⁻¹ G in the Schur complement, from 0 to 1. It is 0 if D is unlike Gᵀ, or if C cancels it. */
  readonly share: number;
}

/** What is said of a matrix that no mesh describes. */
export interface FieldOptions {
  /** The rows of the pressure. The default is those whose diagonal is zero, or has the rarer sign. */
  readonly pressure?: ArrayLike<number>;
  /** How many of the other rows in turn belong to one node, from 1 to 3. The default is 1. */
  readonly blockSize?: number;
  /** The coordinates of those nodes, one after another, from which their rigid motions are made. */
  readonly coordinates?: ArrayLike<number>;
}

const LARGEST_ORDER = 3;
const SAMPLED_ROWS = 64;
/** A row that is weighed down below this is prescribed. */
const PRESCRIBED = 1e-9;

export function isFree({ weights }: Equations, row: number): boolean {
  return weights[row] >= PRESCRIBED;
}

function fieldOf(equations: Equations, rows: Int32Array, order: number, geometry: Field["geometry"]): Field {
  return { order, rows: rows.map((row) => (isFree(equations, row) ? row : -1)), geometry };
}

function withoutPrescribed({ rows }: Field): Field {
  return { order: 1, rows: rows.filter((row) => row >= 0), geometry: () => ({ blockSize: 1 }) };
}

/** For each of a matrix's rows, its place in a field, or -1. */
export function placesIn({ rows }: Field, size: number): Int32Array {
  const places = new Int32Array(size).fill(-1);
  for (let at = 0; at < rows.length; at++) if (rows[at] >= 0) places[rows[at]] = at;
  return places;
}

function couplingOf(equations: Equations, velocity: Field, { rows }: Field): Coupling {
  const matrix = equations.entries("A solve");
  const { diagonal, size } = equations;
  const [{ start, end, indices }] = matrix.layout;
  const places = placesIn(velocity, size);
  let coupled = 0;
  let own = 0;
  let bound = 0;
  for (let at = rows.length - 1; at >= 0; at -= Math.ceil(rows.length / SAMPLED_ROWS)) {
    const row = rows[at];
    let across = 0;
    let down = 0;
    for (const column of indices?.subarray(start[row], end[row]) ?? places.keys()) {
      if (places[column] < 0) continue;
      const entry = matrix.get(row, column) as number;
      const mirror = matrix.get(column, row) as number;
      coupled += (entry * mirror) / diagonal[column];
      across += entry ** 2 / Math.abs(diagonal[column]);
      down += mirror ** 2 / Math.abs(diagonal[column]);
    }
    own += diagonal[row];
    bound += Math.sqrt(across * down);
  }
  const fits = Math.abs(coupled) > bound / 2 && own / coupled < 1e-9;
  return { sign: Math.sign(coupled), share: fits ? coupled / (coupled - own) : 0 };
}

function rowsOf({ firstDof, components }: FieldRows): Int32Array {
  const firsts = firstDof.filter((row) => row >= 0).sort();
  const rows = new Int32Array(components * firsts.length);
  for (let at = 0; at < rows.length; at++) rows[at] = firsts[Math.floor(at / components)] + (at % components);
  return rows;
}

/** In an assembled matrix: the vector and the scalar field that are most strongly coupled as a velocity and a pressure are. */
export function assembledFields(equations: Equations): SaddleFields | undefined {
  const { hints } = equations.entries("A solve");
  if (!hints || hints.fields.length < 2 || equations.width === 2) return undefined;
  const fields = hints.fields.map((field) => {
    const isBlock = field.components <= LARGEST_ORDER;
    const geometry = (): MatrixGeometry => (isBlock ? hints.geometryOfField(field.name) : { blockSize: 1 });
    return fieldOf(equations, rowsOf(field), isBlock ? field.components : 1, geometry);
  });
  let best: SaddleFields | undefined;
  for (const velocity of fields.filter(({ order }) => order > 1)) {
    for (const scalar of fields.filter((_, at) => hints.fields[at].components === 1)) {
      const pressure = withoutPrescribed(scalar);
      const coupling = couplingOf(equations, velocity, pressure);
      if (!(coupling.share > (best?.coupling.share ?? 0))) continue;
      best = { velocity, pressure, coupling, others: fields.filter((each) => each !== velocity && each !== scalar) };
    }
  }
  return best;
}

function pressureMarks(equations: Equations, given: FieldOptions["pressure"]): Uint8Array {
  const { diagonal, size } = equations;
  if (!given) {
    const common = diagonal.reduce((sum, entry) => sum + Math.sign(entry), 0) < 0 ? -1 : 1;
    return Uint8Array.from(diagonal, (entry) => Number(!(common * entry > 0)));
  }
  const marks = new Uint8Array(size);
  for (let at = 0; at < given.length; at++) {
    requireIndex("row of the pressure", given[at], size);
    marks[given[at]] = 1;
  }
  return marks;
}

function describedFields(equations: Equations, options: FieldOptions): SaddleFields {
  const { blockSize = 1, coordinates: given } = options;
  const marks = pressureMarks(equations, options.pressure);
  const all = Int32Array.from(marks.keys());
  const rows = all.filter((row) => !marks[row]);
  if (rows.length === 0 || rows.length === all.length)
    throw new InputError(
      `The preconditioner "schur" needs a saddle-point matrix, and this one has no ${rows.length === 0 ? "velocity" : "pressure"}. ` +
        'Rows of the pressure have a diagonal that is zero or of the other sign, or are listed as "pressure".',
    );
  if (!([1, 2, 3].includes(blockSize) && rows.length % blockSize === 0))
    throw new InputError(
      `blockSize must be from 1 to ${LARGEST_ORDER} and divide the ${rows.length} rows of the velocity, but is ${blockSize}.`,
    );
  if (given && ![1, 2, 3].includes((given.length * blockSize) / rows.length))
    throw new InputError(`${given.length} coordinates are not 1, 2 or 3 for each of ${rows.length / blockSize} nodes.`);
  const coordinates = given && finiteVector("The array of coordinates", given, given.length);
  const velocity = fieldOf(equations, rows, blockSize, () => ({ blockSize, coordinates }));
  const marked = all.filter((row) => marks[row]);
  const pressure = withoutPrescribed(fieldOf(equations, marked, 1, velocity.geometry));
  return { velocity, pressure, others: [], coupling: couplingOf(equations, velocity, pressure) };
}

/** By what the options say; failing that by the matrix's hints, and failing those by its diagonal. */
export function saddleFields(equations: Equations, options: FieldOptions): SaddleFields {
  const isDescribed = (options.pressure ?? options.blockSize ?? options.coordinates) !== undefined;
  return (isDescribed ? undefined : assembledFields(equations)) ?? describedFields(equations, options);
}
