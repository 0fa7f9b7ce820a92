// K and M as LOBPCG sees them: products and a preconditioner on panels, in unknowns that give K a unit diagonal.
import { InputError, SolveError } from "@ritzfem/base";
import { createArena, MOST_BYTES, threadCount } from "@ritzfem/kernels";
import type { CsrMatrix } from "@ritzfem/storage";
import { asRows } from "@ritzfem/storage/internal";
import type { AmgOptions } from "../multigrid/amg.ts";
import { type PreconditionerKind, preconditionerFor } from "../preconditioners/by-name.ts";
import type { Preconditioner } from "../preconditioners/preconditioner.ts";
import { type Equations, failureAt } from "../system.ts";
import { panelCycle } from "./panel-cycle.ts";
import { PANEL_WIDTH, type Panel, Panels } from "./panels.ts";
import { commonOrder, multiplyRows, type WholeRows, wholeRows } from "./whole-rows.ts";

/** The iteration holds the modes, their last steps, their corrections, and K and M times those. */
const BLOCKS_HELD = 5;

/** Gives new panels. */
type Product = (x: readonly Panel[]) => Panel[];

export interface Pencil {
  readonly panels: Panels;
  /** The true unknowns are these times the scaled ones. */
  readonly scale: Float64Array;
  readonly stiffness: Product;
  readonly mass: Product;
  /** Overwrites residuals, whose norms are given, with corrections of any length. */
  precondition(residuals: readonly Panel[], norms: readonly number[]): void;
}

function scaleOf({ matrix, diagonal, size }: Equations): Float64Array {
  if (!matrix) return new Float64Array(size).fill(1);
  const row = diagonal.findIndex((entry) => !(entry > 0));
  if (row >= 0)
    throw failureAt(
      matrix,
      "not-positive-definite",
      "LOBPCG needs a stiffness with a positive diagonal, and this has none",
      row,
    );
  return diagonal.map((entry) => 1 / Math.sqrt(entry));
}

function build(
  stiffness: Equations,
  mass: Equations,
  count: number,
  preconditioner: PreconditionerKind | Preconditioner,
  options: AmgOptions,
): Pencil {
  const { size } = stiffness;
  const scale = scaleOf(stiffness);
  const entries = [stiffness, mass].reduce((sum, { matrix }) => sum + (matrix ? asRows(matrix).values.length : 0), 0);
  const vectorBytes = 8 * PANEL_WIDTH * (size + 8) * (BLOCKS_HELD * count + 6 * threadCount());
  // Room that is never touched costs nothing, so there is plenty.
  const room = vectorBytes + 300 * entries + 2 ** 16 * count * count + 2 ** 22;
  const arena = createArena(Math.min(MOST_BYTES, room), vectorBytes + 16 * entries);
  const panels = new Panels(arena, size, BLOCKS_HELD * count);
  const scaled = (x: Float64Array, power: 1 | -1): Float64Array => {
    for (let row = 0; row < size; row++) x[row] = power > 0 ? x[row] * scale[row] : x[row] / scale[row];
    return x;
  };
  const result = new Float64Array(size);
  const rowsOf = ({ matrix }: Equations, order: number, compact = false): WholeRows<Float64Array> | undefined => {
    if (!matrix) return undefined;
    const { rowStart: start, columns, values } = asRows(matrix) as CsrMatrix;
    const source = { rowCount: size, height: 1, width: 1, start, columns, values };
    return wholeRows(arena, "floats", source, { shape: "symmetric", order, columnCount: size, scale, compact });
  };
  const productOf =
    (equations: Equations, rows: WholeRows<Float64Array> | undefined): Product =>
    (x) => {
      const y = panels.take(x.length);
      if (rows) multiplyRows(arena, rows, x, y);
      else panels.map(x, y, (vector) => scaled(equations.multiply(scaled(vector, 1), result), 1));
      return y;
    };
  const fields = stiffness.matrix?.hints?.fields ?? [];
  const blockSize = options.blockSize ?? (fields.length === 1 ? fields[0].components : 1);
  const order = commonOrder(blockSize, size);
  const rows = rowsOf(stiffness, order);
  const preconditioning = (): Pencil["precondition"] => {
    if (rows && preconditioner === "amg") return panelCycle(panels, count, stiffness, rows, options);
    const apply = preconditionerFor(stiffness, "cg", preconditioner, { omega: 1 })();
    return (residuals) =>
      panels.map(residuals, residuals, (residual) => {
        apply(scaled(residual, -1), result);
        return scaled(result, -1);
      });
  };
  const precondition = preconditioning();
  const massRows = rowsOf(mass, order, true);
  return { panels, scale, precondition, stiffness: productOf(stiffness, rows), mass: productOf(mass, massRows) };
}

/** The pencil for an iteration on `count` panels. */
export function pencilOf(...given: Parameters<typeof build>): Pencil {
  const [stiffness, mass] = given;
  if (stiffness.width === 2 || mass.width === 2) throw new InputError("LOBPCG needs real matrices.");
  if (stiffness.size !== mass.size)
    throw new InputError(`The stiffness has ${stiffness.size} rows, and the mass has ${mass.size}.`);
  try {
    return build(...given);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new SolveError("too-large", `LOBPCG for so many modes of ${stiffness.size} unknowns does not fit in 4 GiB.`);
  }
}
