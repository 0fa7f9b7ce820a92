// Curves that kernels call the host for: long tables, and integrals. A short table is written out as a tree of choices.

/** From this many rows on, a call is quicker. */
export const LONG_TABLE = 24;

/** A function of one number. */
export interface Curve {
  /** The value at x, or with `slope` its derivative. */
  at(x: number, slope: boolean): number;
  /** Where it is known to have a kink. */
  readonly kinks: readonly number[];
}

/** Linear between its rows, and constant beyond the ends. */
export class Table implements Curve {
  /** x, y, x, y … */
  private readonly rows: Float64Array;

  constructor(rows: Float64Array) {
    this.rows = rows;
  }

  get kinks(): number[] {
    return Array.from(this.rows.filter((_, at) => at % 2 === 0));
  }

  at(x: number, slope: boolean): number {
    const { rows } = this;
    let low = 0;
    let high = rows.length - 2;
    if (x < rows[0] || x > rows[high]) return slope ? 0 : rows[(x < rows[0] ? 0 : high) + 1];
    while (high - low > 2) {
      const middle = ((low + high) >> 2) << 1;
      if (x < rows[middle]) high = middle;
      else low = middle;
    }
    const rise = (rows[high + 1] - rows[low + 1]) / (rows[high] - rows[low]);
    return slope ? rise : rows[low + 1] + rise * (x - rows[low]);
  }
}

/** A curve lasts as long as the lowering that holds it. */
const curves = new Map<number, WeakRef<Curve>>();
const forgetting = new FinalizationRegistry<number>((id) => curves.delete(id));
let count = 0;

/** The number by which `lookUp` finds a curve. */
export function register(curve: Curve): number {
  curves.set(++count, new WeakRef(curve));
  forgetting.register(curve, count);
  return count;
}

export function curveOf(id: number): Curve {
  return curves.get(id)?.deref() as Curve;
}

export function lookUp(x: number, id: number, slope: number): number {
  return curveOf(id).at(x, slope !== 0);
}
