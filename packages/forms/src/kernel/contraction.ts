// The loops that make one block of an element matrix from factors stored at each point, like a small matrix product.
// The entries of one pair of nodes stay in registers while the points go by.
import { type Code, f64x2, get, i32, type ModuleWriter, set } from "./wasm.ts";

/** The nodes along one side of the block: where their `width` factors are stored, and their step in the matrix. */
interface Run {
  readonly count: number;
  readonly start: number;
  readonly width: number;
  readonly step: number;
}

export interface Contraction {
  readonly rows: Run;
  readonly columns: Run;
  /** For one pair of nodes: which factor of the row and which of the column add to which place. */
  readonly products: readonly { place: number; factor: number; flux: number }[];
  readonly triangular: boolean;
}

export function emitContraction(
  writer: ModuleWriter,
  { rows, columns, products, triangular }: Contraction,
  where: { base: number; points: number; scratch: number; pointStep: number; matrix: number; entryBytes: number },
  store: (address: number, place: number, value: Code) => void,
): void {
  const [row, column, rowAt, columnAt, rowTarget, target, length] = Array.from({ length: 7 }, () => writer.integer());
  const totals = new Map([...new Set(products.map(({ place }) => place))].map((place) => [place, writer.vector()]));
  const factors = Array.from({ length: rows.width }, () => writer.vector());
  const load = (address: number, slot: number): Code => [...get(address), ...f64x2.load(where.scratch + 16 * slot)];

  writer.emit(get(where.base), set(row), get(where.matrix), set(rowTarget));
  writer.emit(i32.constant(triangular ? 1 : columns.count), set(length));
  writer.repeat(i32.constant(rows.count), () => {
    writer.emit(get(where.base), set(column), get(rowTarget), set(target));
    writer.repeat(get(length), () => {
      writer.emit(get(row), set(rowAt), get(column), set(columnAt));
      for (const total of totals.values()) writer.emit(f64x2.constant(0), set(total));
      writer.repeat(i32.constant(where.points), () => {
        for (const [at, factor] of factors.entries()) writer.emit(load(rowAt, rows.start + at), set(factor));
        for (const [place, total] of totals) {
          for (const [at, { factor, flux }] of products.filter((each) => each.place === place).entries()) {
            writer.emit(
              get(factors[factor]),
              load(columnAt, columns.start + flux),
              f64x2.multiply,
              at > 0 ? f64x2.add : [],
            );
          }
          writer.emit(get(total), f64x2.add, set(total));
        }
        writer.emit(i32.increase(rowAt, where.pointStep), i32.increase(columnAt, where.pointStep));
      });
      for (const [place, total] of totals) store(target, place, get(total));
      writer.emit(i32.increase(column, 16 * columns.width), i32.increase(target, where.entryBytes * columns.step));
    });
    writer.emit(i32.increase(row, 16 * rows.width), i32.increase(rowTarget, where.entryBytes * rows.step));
    if (triangular) writer.emit(i32.increase(length, 1));
  });
}
