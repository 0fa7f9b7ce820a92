// The Matrix Market exchange format: Boisvert, Pozo and Remington, NISTIR 5935 (1996).
import {
  bytesOf,
  InputError,
  joinPieces,
  requireChoice,
  requireKnownKeys,
  toSingleByteText,
  Words,
} from "@ritzfem/base";
import { isDense } from "./algebra.ts";
import { type CsrMatrix, compressEntries } from "./compressed.ts";
import { DenseMatrix } from "./dense.ts";
import type { AnyMatrix } from "./matrix.ts";
import { widthOf } from "./scalar.ts";
import { structureOf } from "./structure.ts";

const FORMATS = ["coordinate", "array"] as const;
const FIELDS = ["real", "integer", "complex", "pattern"] as const;
const SYMMETRIES = ["general", "symmetric", "skew-symmetric", "hermitian"] as const;
const COMMENT = "%".charCodeAt(0);
/** The largest size that is read. A file of a few bytes can declare any. */
const MOST_ROWS = 2e8;

/** The words of a file's first line. By default they follow the matrix. */
export interface MatrixMarketOptions {
  readonly format?: (typeof FORMATS)[number];
  readonly field?: (typeof FIELDS)[number];
  readonly symmetry?: (typeof SYMMETRIES)[number];
}

type Header = Required<MatrixMarketOptions>;

function checkHeader({ format, field, symmetry }: Record<keyof Header, string>): Header {
  const header = {
    format: requireChoice("format", format, FORMATS),
    field: requireChoice("field", field, FIELDS),
    symmetry: requireChoice("symmetry", symmetry, SYMMETRIES),
  };
  if (field === "pattern" && format === "array")
    throw new InputError("An array has values, so it cannot be a pattern.");
  return header;
}

class Reader extends Words {
  header(): Header {
    this.skipSpace();
    const start = this.at;
    const [banner, object, format, field, symmetry = "general"] = this.line().toLowerCase().split(/\s+/);
    const end = this.at;
    this.at = start;
    if (!/^%%?matrixmarket$/.test(banner) || object !== "matrix" || !field)
      throw this.error(
        'A Matrix Market file starts with "%%MatrixMarket matrix", its format, its field and its symmetry.',
      );
    try {
      const header = checkHeader({ format, field: field === "double" ? "real" : field, symmetry });
      this.at = end;
      return header;
    } catch (error) {
      throw this.error((error as InputError).detail);
    }
  }

  /** The next finite number, which must be on the same line unless it is the `first` of one. */
  value(first: boolean, what: string): number {
    if (first ? !this.skipSpace(COMMENT) : this.atLineEnd())
      throw this.error(`${what} is missing${first ? ": the file is cut off" : ""}.`);
    const value = this.number();
    if (!Number.isFinite(value)) throw this.error(`${what} is ${value}, and must be a finite number.`);
    return value;
  }

  whole(first: boolean, what: string, least: number, most: number): number {
    const value = this.value(first, what);
    if (Number.isInteger(value) && value >= least && value <= most) return value;
    throw this.error(`${what} is ${value}, and must be a whole number from ${least} to ${most}.`);
  }

  endLine(): void {
    if (!this.atLineEnd() && this.bytes[this.at] !== COMMENT)
      throw this.error(`The line goes on with "${this.word().slice(0, 30)}", which the header does not allow.`);
  }
}

/** A coordinate file gives CSR, and an array a dense matrix. A pattern has ones; a skew-symmetric matrix is general. */
export function parseMatrixMarket(
  source: Uint8Array | string,
  options: { readonly name?: string } = {},
): CsrMatrix<"float64" | "complex"> | DenseMatrix<"float64" | "complex"> {
  requireKnownKeys(options, ["name"]);
  const { name = "the matrix" } = options;
  const reader = new Reader(toSingleByteText(bytesOf(source)), name);
  const { format, field, symmetry } = reader.header();
  const rowCount = reader.whole(true, "The number of rows", 0, MOST_ROWS);
  const columnCount = reader.whole(false, "The number of columns", 0, MOST_ROWS);
  const skew = symmetry === "skew-symmetric";
  const general = symmetry === "general";
  const complex = field === "complex";
  const listed = format === "coordinate";
  if (!general && rowCount !== columnCount)
    throw reader.error(`A ${symmetry} matrix is square, not ${rowCount} × ${columnCount}.`);
  const full = general ? rowCount * columnCount : (rowCount * (rowCount + (skew ? -1 : 1))) / 2;
  const count = listed ? reader.whole(false, "The number of entries", 0, 2 ** 31) : full;
  reader.endLine();
  if (2 * count > reader.bytes.length - reader.at + 1)
    throw reader.error(`The file is too short for its ${count} entries. Is it cut off?`);

  const hermitian = complex && symmetry === "hermitian";
  const shape = general || skew ? "general" : hermitian ? "hermitian" : "symmetric";
  const rows = new Int32Array(count);
  const columns = new Int32Array(count);
  const res = new Float64Array(count);
  const ims = new Float64Array(complex ? count : 0);
  for (let k = 0, i = skew ? 1 : 0, j = 0, side = 0; k < count; k++, i++) {
    if (listed) {
      i = reader.whole(true, "The row of an entry", 1, rowCount) - 1;
      j = reader.whole(false, "The column of an entry", 1, columnCount) - 1;
    } else if (i === rowCount) {
      j++;
      i = general ? 0 : skew ? j + 1 : j;
    }
    res[k] = field === "pattern" ? 1 : reader.value(!listed, "A value");
    if (complex) ims[k] = reader.value(false, "An imaginary part");
    if (listed) reader.endLine();
    side ||= Math.sign(i - j);
    if (!general && side * (i - j) < 0)
      throw reader.error(`A ${symmetry} file lists one triangle, but (${i + 1}, ${j + 1}) is in the other.`);
    if (i === j && ((skew && res[k] !== 0) || ((skew || hermitian) && ims[k])))
      throw reader.error(
        `The diagonal of a ${symmetry} matrix is ${skew ? "zero" : "real"}, but that of row ${i + 1} is not.`,
      );
    rows[k] = i;
    columns[k] = j;
  }
  if (reader.skipSpace(COMMENT)) throw reader.error(`The file holds more than its ${count} entries.`);

  const form = { rowCount, columnCount, shape, entryType: complex ? "complex" : "float64" } as const;
  const entries = (visit: (row: number, column: number, re: number, im: number) => void): void => {
    for (let k = 0; k < count; k++) {
      const im = complex ? ims[k] : 0;
      if (shape !== "general" && columns[k] > rows[k]) visit(columns[k], rows[k], res[k], hermitian ? -im : im);
      else visit(rows[k], columns[k], res[k], im);
      if (skew && rows[k] !== columns[k]) visit(columns[k], rows[k], -res[k], -im);
    }
  };
  if (listed)
    return compressEntries(structureOf(form, [], "lower"), false, entries) as CsrMatrix<"float64" | "complex">;
  const matrix = new DenseMatrix<"float64" | "complex">({
    ...form,
    ...(shape !== "general" && { triangle: "lower" }),
  } as never);
  entries((i, j, re, im) => matrix.values.set(complex ? [re, im] : [re], widthOf(matrix) * (j * rowCount + i)));
  return matrix;
}

/** The bytes of a Matrix Market file. Numbers have the digits that give the same doubles back. */
export function encodeMatrixMarket(matrix: AnyMatrix, options: MatrixMarketOptions = {}): Uint8Array {
  requireKnownKeys(options, ["format", "field", "symmetry"]);
  const { rowCount, columnCount } = matrix;
  const { format, field, symmetry } = checkHeader({
    format: options.format ?? (isDense(matrix) && options.field !== "pattern" ? "array" : "coordinate"),
    field: options.field ?? (widthOf(matrix) === 2 ? "complex" : "real"),
    symmetry: options.symmetry ?? (matrix.mirrored ? matrix.shape : "general"),
  });
  const partsAt = (i: number, j: number): number[] => {
    const value = matrix.get(i, j);
    return typeof value === "number" ? [value, 0] : [value.re, value.im];
  };
  const signs = { general: undefined, symmetric: [1, 1], "skew-symmetric": [-1, -1], hermitian: [1, -1] }[symmetry];
  if (signs && rowCount !== columnCount)
    throw new InputError(`A ${symmetry} matrix is square, not ${rowCount} × ${columnCount}.`);
  const pieces: Uint8Array[] = [];
  let lines: string[] = [];
  let count = 0;
  const write = (i: number, j: number, re: number, im: number): void => {
    const refuse = (cause: string): never => {
      throw new InputError(`The entry (${i}, ${j}) ${cause}, so the file cannot be ${field} and ${symmetry}.`);
    };
    if (!Number.isFinite(re + 0 * im)) refuse("is not finite");
    if (field !== "pattern" && field !== "complex" && im !== 0) refuse("is complex");
    if (field === "integer" && !Number.isSafeInteger(re)) refuse("is not a whole number");
    if (signs && symmetry !== matrix.shape && partsAt(j, i).some((part, at) => part !== signs[at] * [re, im][at]))
      refuse("does not match its mirror image");
    if (signs && (j > i || (i === j && signs[0] < 0))) return;
    const words = [
      ...(format === "coordinate" ? [i + 1, j + 1] : []),
      ...(field === "pattern" ? [] : field === "complex" ? [re, im] : [re]),
    ];
    count++;
    if (lines.push(`${words.join(" ")}\n`) === 2 ** 16) {
      pieces[pieces.length] = joinPieces([lines.join("")]);
      lines = [];
    }
  };
  if (format === "coordinate") matrix.visit(write);
  else
    for (let j = 0; j < columnCount; j++)
      for (let i = 0; i < rowCount; i++) write(i, j, ...(partsAt(i, j) as [number, number]));
  const size = `${rowCount} ${columnCount}${format === "coordinate" ? ` ${count}` : ""}`;
  return joinPieces([`%%MatrixMarket matrix ${format} ${field} ${symmetry}\n${size}\n`, ...pieces, lines.join("")]);
}
