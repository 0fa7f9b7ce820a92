// The integral of a function of one number, such as the enthalpy from a specific heat. It is tabulated as far as it is
// asked for, outwards from the first argument, so that the function is not read where it may have no meaning.
import type { Curve } from "./lookup.ts";

/** The panels are this long in asinh(x): a thousandth near zero, and a thousandth of x far from it. */
const PANEL = 1 / 1024;
const TOLERANCE = 1e-7;
const MOST_HALVINGS = 24;
const GAUSS = 0.5 / Math.sqrt(3);

/** Over a piece the function is taken as linear, through its values at the two Gauss points. */
interface Piece {
  readonly start: number;
  readonly length: number;
  readonly mean: number;
  readonly slope: number;
  /** The integral at `start`. */
  before: number;
}

export class Primitive implements Curve {
  readonly kinks: readonly number[];
  private readonly integrand: (x: number) => number;
  private readonly panels = new Map<number, Piece[]>();
  /** The first and last panels so far, and the integral at their outer ends. */
  private reach: { low: number; high: number; atLow: number; atHigh: number } | undefined;

  constructor(integrand: (x: number) => number, kinks: readonly number[]) {
    this.integrand = integrand;
    this.kinks = kinks;
  }

  at(x: number, slope: boolean): number {
    if (!(Math.abs(x) < 1e30)) return Number.NaN;
    const index = Math.floor(Math.asinh(x) / PANEL);
    const pieces = this.panels.get(index) ?? this.extendTo(index);
    let at = pieces.length - 1;
    while (at > 0 && x < pieces[at].start) at--;
    const piece = pieces[at];
    const along = x - piece.start;
    if (slope) return piece.mean + piece.slope * (along - piece.length / 2);
    return piece.before + along * (piece.mean + (piece.slope * (along - piece.length)) / 2);
  }

  private extendTo(index: number): Piece[] {
    this.reach ??= { low: index, high: index - 1, atLow: 0, atHigh: 0 };
    const { reach } = this;
    while (reach.high < index) {
      for (const piece of this.divide(++reach.high)) {
        piece.before = reach.atHigh;
        reach.atHigh += piece.mean * piece.length;
      }
    }
    while (reach.low > index) {
      for (const piece of this.divide(--reach.low).toReversed()) {
        reach.atLow -= piece.mean * piece.length;
        piece.before = reach.atLow;
      }
    }
    return this.panels.get(index) as Piece[];
  }

  private divide(index: number): Piece[] {
    const start = Math.sinh(index * PANEL);
    const end = Math.sinh((index + 1) * PANEL);
    const ends = [start, ...this.kinks.filter((kink) => kink > start && kink < end), end];
    const pieces = ends.slice(1).flatMap((to, at) => this.refined(this.piece(ends[at], to - ends[at]), MOST_HALVINGS));
    this.panels.set(index, pieces);
    return pieces;
  }

  private piece(start: number, length: number): Piece {
    const left = this.integrand(start + (0.5 - GAUSS) * length);
    const right = this.integrand(start + (0.5 + GAUSS) * length);
    return { start, length, mean: (left + right) / 2, slope: (right - left) / (2 * GAUSS * length), before: 0 };
  }

  private refined(whole: Piece, halvings: number): Piece[] {
    const halves = [0, 0.5].map((from) => this.piece(whole.start + from * whole.length, whole.length / 2));
    const error = Math.abs((halves[0].mean + halves[1].mean) / 2 - whole.mean);
    if (halvings === 0 || !(error > TOLERANCE * Math.abs(whole.mean))) return [whole];
    return halves.flatMap((half) => this.refined(half, halvings - 1));
  }
}
