// Tᵀ A T, where T is the identity but for some rows. The rows of A that T does not touch are copied. Each of the others is
// found as a row of Tᵀ A, and then multiplied by T (Gustavson's method).
import { CsrMatrix, convert, type Matrix, type StorageKind } from "@ritzfem/storage";
import { accumulateCounts, asRows, compressedWith, sameIntegers } from "@ritzfem/storage/internal";
import type { Equation } from "./equation-list.ts";
import { placesIn, type Replacement, RowList, RowSum, type Rows, transposedRows } from "./rows.ts";

/** The entries of A in the rows and columns that are replaced, by row, with both triangles: each one's column and its place. */
interface Crossing {
  readonly start: Int32Array;
  readonly columns: Int32Array;
  readonly places: Int32Array;
}

function crossingOf({ rowStart, columns: all, rowCount, mirrored }: CsrMatrix, rowOf: Int32Array): Crossing {
  const visit = (use: (row: number, column: number, place: number) => void): void => {
    for (let row = 0; row < rowCount; row++)
      for (let place = rowStart[row], isKept = rowOf[row] < 0; place < rowStart[row + 1]; place++) {
        const column = all[place];
        if (isKept && rowOf[column] < 0) continue;
        use(row, column, place);
        if (mirrored && column !== row) use(column, row, place);
      }
  };
  const start = new Int32Array(rowCount + 1);
  visit((row) => start[row + 1]++);
  const columns = new Int32Array(accumulateCounts(start));
  const places = new Int32Array(columns.length);
  const next = start.slice();
  visit((row, column, place) => {
    columns[next[row]] = column;
    places[next[row]++] = place;
  });
  return { start, columns, places };
}

/** The product for one matrix, which can be found again in the same room when the matrix has other values. */
export class Congruence {
  readonly source: CsrMatrix;
  readonly replacement: Replacement;
  /** Every row that T touches has room on the diagonal. */
  readonly product: CsrMatrix;
  private readonly rowOf: Int32Array;
  private readonly transposed: Rows;
  private readonly crossing: Crossing;

  /** The product goes into `room`, if that has its pattern. */
  constructor(source: CsrMatrix, replacement: Replacement, room?: CsrMatrix) {
    const size = source.rowCount;
    this.source = source;
    this.replacement = replacement;
    this.rowOf = placesIn(replacement.dofs, size);
    this.transposed = transposedRows(replacement, size);
    this.crossing = crossingOf(source, this.rowOf);
    const touched = new RowList();
    const rowStart = new Int32Array(size + 1);
    this.visitRows(
      (row, sum) => {
        for (const column of sum.indices.subarray(0, sum.count).sort()) touched.add(column, sum.values[column]);
        touched.endRow();
        rowStart[row + 1] = rowStart[row] + sum.count;
      },
      (row) => {
        rowStart[row + 1] = rowStart[row] + source.rowStart[row + 1] - source.rowStart[row];
      },
    );
    const { indices, weights } = touched.view();
    const merge = (target: Int32Array | Float64Array, own: typeof target, given: typeof target): void => {
      for (let row = 0, next = 0; row < size; row++) {
        const isTouched = this.isTouched(row);
        const from = isTouched ? own : given;
        let at = isTouched ? next : source.rowStart[row];
        for (let place = rowStart[row]; place < rowStart[row + 1]; place++) target[place] = from[at++];
        if (isTouched) next = at;
      }
    };
    const writeColumns = (target: Int32Array): void => merge(target, indices, source.columns);
    const hasPattern = ({ mirrored, rowStart: start, columns }: CsrMatrix): boolean => {
      if (mirrored !== source.mirrored || !sameIntegers(start, rowStart)) return false;
      const own = new Int32Array(columns.length);
      writeColumns(own);
      return sameIntegers(own, columns);
    };
    const shape = source.mirrored ? "symmetric" : "general";
    const structure = { rowCount: size, columnCount: size, entryType: "float64", triangle: "lower" } as const;
    this.product =
      room && hasPattern(room)
        ? room
        : (compressedWith({ ...structure, shape, unitDiagonal: false }, false, {
            rowStart,
            writeColumns,
          }) as CsrMatrix);
    merge(this.product.values, weights, source.values);
  }

  /** Takes up the values that the source has now. */
  refill(): void {
    const { rowStart, columns, values } = this.product;
    const { rowStart: givenStart, values: given } = this.source;
    this.visitRows(
      (row, sum) => {
        for (let place = rowStart[row]; place < rowStart[row + 1]; place++) values[place] = sum.values[columns[place]];
      },
      (row) => {
        for (let place = rowStart[row], at = givenStart[row]; place < rowStart[row + 1]; place++)
          values[place] = given[at++];
      },
    );
  }

  private isTouched(row: number): boolean {
    const { transposed, crossing } = this;
    return (
      this.rowOf[row] >= 0 ||
      transposed.start[row + 1] > transposed.start[row] ||
      crossing.start[row + 1] > crossing.start[row]
    );
  }

  /** Gives each row of the product in turn, unless it is that of the source. */
  private visitRows(touched: (row: number, sum: RowSum) => void, copied: (row: number) => void): void {
    const { rowOf, transposed, crossing } = this;
    const { rowStart, columns, values, rowCount, mirrored } = this.source;
    const { dofs, start, indices, weights } = this.replacement;
    const left = new RowSum(rowCount);
    const sum = new RowSum(rowCount);
    const addCrossing = (row: number, weight: number): void => {
      for (let at = crossing.start[row]; at < crossing.start[row + 1]; at++)
        left.add(crossing.columns[at], weight * values[crossing.places[at]]);
    };
    for (let row = 0; row < rowCount; row++) {
      if (!this.isTouched(row)) {
        copied(row);
        continue;
      }
      const last = mirrored ? row : rowCount;
      sum.add(row, 0);
      if (rowOf[row] < 0) {
        for (let at = rowStart[row]; at < rowStart[row + 1]; at++)
          if (rowOf[columns[at]] < 0) sum.add(columns[at], values[at]);
        addCrossing(row, 1);
      }
      for (let at = transposed.start[row]; at < transposed.start[row + 1]; at++)
        addCrossing(dofs[transposed.indices[at]], transposed.weights[at]);
      for (let k = 0; k < left.count; k++) {
        const column = left.indices[k];
        const value = left.values[column];
        const replaced = rowOf[column];
        if (replaced < 0) {
          if (column <= last) sum.add(column, value);
        } else
          for (let at = start[replaced]; at < start[replaced + 1]; at++)
            if (indices[at] <= last) sum.add(indices[at], value * weights[at]);
      }
      touched(row, sum);
      left.clear();
      sum.clear();
    }
  }
}

/** A product in the storage of the matrix that it came from, with that one's hints. */
export function storedLike(matrix: Matrix, product: CsrMatrix): Matrix {
  const stored: Matrix = matrix instanceof CsrMatrix ? product : convert(product, matrix.storage as StorageKind);
  stored.hints = matrix.hints;
  return stored;
}

/** Tᵀ A T, where T is the identity but for the given rows. */
export function congruence(matrix: Matrix, rows: ReadonlyMap<number, Equation["terms"]>): Matrix {
  const list = new RowList();
  for (const terms of rows.values()) {
    for (const [dof, weight] of terms) list.add(dof, weight);
    list.endRow();
  }
  const replacement = { ...list.view(), dofs: Int32Array.from(rows.keys()) };
  return storedLike(matrix, new Congruence(asRows(matrix), replacement).product);
}
