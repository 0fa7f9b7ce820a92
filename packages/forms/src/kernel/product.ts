// The loops that add a product of two kept blocks to a third. Each entry is a pair of doubles, one for each cell.
import type { Block } from "./plan.ts";
import { f64x2, get, i32, type ModuleWriter, set } from "./wasm.ts";

export interface Product {
  readonly target: Block;
  readonly left: Block;
  readonly right: Block;
  /** Whether the left block is taken by its columns. */
  readonly transposed: boolean;
  readonly rows: number;
  readonly inner: number;
  readonly columns: number;
}

/** The sums of a tile of the target stay in registers. */
const TILE = { rows: 3, columns: 3 };

function tileOf(length: number, most: number): number {
  return length % most === 0 ? most : length % 2 === 0 ? 2 : 1;
}

/** `kept` is the offset in bytes from the address `base` at which the places of blocks start. */
export function emitProduct(writer: ModuleWriter, product: Product, base: number, kept: number): void {
  const { target, left, right, transposed, rows, inner, columns } = product;
  const height = tileOf(rows, TILE.rows);
  const width = tileOf(columns, TILE.columns);
  const rowStep = transposed ? 1 : left.stride;
  const innerStep = transposed ? left.stride : 1;
  const leftRow = writer.integer();
  const leftAt = writer.integer();
  const rightColumn = writer.integer();
  const rightAt = writer.integer();
  const targetAt = writer.integer();
  const factor = writer.vector();
  const entries = Array.from({ length: width }, () => writer.vector());
  const sums = Array.from({ length: height }, () => entries.map(() => writer.vector()));
  const offsetOf = ({ start }: Block, place: number): number => kept + 16 * (start + place);
  const tile = sums.flatMap((row, i) =>
    row.map((sum, j) => ({ sum, offset: offsetOf(target, i * target.stride + j) })),
  );

  writer.emit(get(base), set(leftRow), get(base), set(targetAt));
  writer.repeat(i32.constant(rows / height), () => {
    writer.emit(get(base), set(rightColumn));
    writer.repeat(i32.constant(columns / width), () => {
      writer.emit(get(leftRow), set(leftAt), get(rightColumn), set(rightAt));
      for (const { sum, offset } of tile) writer.emit(get(targetAt), f64x2.load(offset), set(sum));
      writer.repeat(i32.constant(inner), () => {
        for (const [j, entry] of entries.entries())
          writer.emit(get(rightAt), f64x2.load(offsetOf(right, j)), set(entry));
        for (const [i, row] of sums.entries()) {
          writer.emit(get(leftAt), f64x2.load(offsetOf(left, i * rowStep)), set(factor));
          for (const [j, sum] of row.entries())
            writer.emit(get(sum), get(factor), get(entries[j]), f64x2.multiply, f64x2.add, set(sum));
        }
        writer.emit(i32.increase(leftAt, 16 * innerStep), i32.increase(rightAt, 16 * right.stride));
      });
      for (const { sum, offset } of tile) writer.emit(get(targetAt), get(sum), f64x2.store(offset));
      writer.emit(i32.increase(rightColumn, 16 * width), i32.increase(targetAt, 16 * width));
    });
    writer.emit(
      i32.increase(leftRow, 16 * height * rowStep),
      i32.increase(targetAt, 16 * (height * target.stride - columns)),
    );
  });
}
