// The energies Zᵀ A Z of the freedoms, each relative to the terms that it is summed from, and the motions that have none.
//
// Inside a body that moves rigidly the forces are only rounding, and are left out. What holds the body is then measured against
// the rows where it acts, so neither a thin wall nor a fine mesh makes a sound model look free.
import { SolveError } from "@ritzfem/base";
import type { AnyMatrix } from "@ritzfem/storage";
import { compressEntries, dot, forEachStored } from "@ritzfem/storage/internal";
import { planFor } from "../direct/choose.ts";
import { type Freedoms, WIDTH } from "./freedoms.ts";

/** A force is rounding if it is this small relative to its terms, and so is an energy. */
const NO_FORCE = 1e-13;
const NO_ENERGY = 1e-14;
/** Inverse iteration shifts the energies by this, which keeps their factor clear of rounding. */
const SHIFT = 1e-13;
const ITERATIONS = 5;

export class Energies {
  private readonly freedoms: Freedoms;
  /** The block of each group with itself: `WIDTH` rows of `WIDTH`. */
  private readonly own: Float64Array;
  /** For each group, the size of the terms of its energies. */
  private readonly scales: Float64Array;
  /** Where each block below the diagonal starts in `across`, by the pair of its groups. */
  private readonly starts = new Map<number, number>();
  private readonly across: number[] = [];

  constructor(matrix: AnyMatrix, freedoms: Freedoms) {
    const { groups, owner, entries, sizes } = freedoms;
    const { values, mirrored } = matrix;
    const widths = Uint8Array.from(groups, ({ mixes }) => mixes.length);
    this.freedoms = freedoms;
    this.own = new Float64Array(groups.length * WIDTH * WIDTH);
    this.scales = new Float64Array(groups.length);
    const forces = new Float64Array(entries.length);
    const terms = new Float64Array(owner.length);
    const addForce = (row: number, column: number, value: number, width: number): void => {
      terms[row] += Math.abs(value) * sizes[column];
      for (let k = 0; k < width; k++) forces[row * WIDTH + k] += value * entries[column * WIDTH + k];
    };
    forEachStored(matrix.layout, (row, column, position) => {
      const group = owner[row];
      const other = owner[column];
      const value = values[position];
      if (group < 0 || other < 0 || value === 0) return;
      if (group > other) this.addAcross(row, column, value, widths);
      else if (group === other) addForce(row, column, value, widths[group]);
      if (!mirrored || row === column) return;
      if (group < other) this.addAcross(column, row, value, widths);
      else if (group === other) addForce(column, row, value, widths[group]);
    });
    const tolerances = groups.map(({ motions }) => {
      const { centre = [], radius = 1 } = motions?.pivot ?? {};
      return NO_FORCE * (1 + Math.max(0, ...centre.map(Math.abs)) / radius);
    });
    for (let row = 0; row < owner.length; row++) {
      const group = owner[row];
      let isStrained = false;
      for (let k = 0; group >= 0 && k < widths[group]; k++)
        isStrained ||= Math.abs(forces[row * WIDTH + k]) > tolerances[group] * terms[row];
      if (!isStrained) continue;
      this.scales[group] += sizes[row] * terms[row];
      for (let j = 0; j < widths[group]; j++)
        for (let k = 0; k < widths[group]; k++)
          this.own[(group * WIDTH + j) * WIDTH + k] += entries[row * WIDTH + j] * forces[row * WIDTH + k];
    }
  }

  /** The combinations of a group's columns that have no energy while all other groups rest. */
  freeIn(group: number): number[][] {
    const { length } = this.freedoms.groups[group].mixes;
    const energy = (a: readonly number[], b: readonly number[]): number => {
      let sum = 0;
      for (let j = 0; j < length; j++)
        for (let k = 0; k < length; k++) sum += a[j] * this.own[(group * WIDTH + j) * WIDTH + k] * b[k];
      return sum;
    };
    const resisted: number[][] = [];
    const free: number[][] = [];
    for (let column = 0; column < length; column++) {
      const weights = Array.from({ length }, (_, k) => Number(k === column));
      for (const earlier of resisted) {
        const share = energy(earlier, weights) / energy(earlier, earlier);
        for (let k = 0; k < length; k++) weights[k] -= share * earlier[k];
      }
      const floor = NO_ENERGY * this.scales[group] * Math.hypot(...weights) ** 2;
      const own = energy(weights, weights);
      // A matrix with a negative energy is no stiffness, and a zero says nothing of it.
      if (own < -floor) return [];
      (own <= floor ? free : resisted).push(weights);
    }
    return free;
  }

  /** The weights of all columns in a motion that has no energy, if inverse iteration finds one. */
  freeTogether(): Float64Array | undefined {
    const { groups, columnCount } = this.freedoms;
    if (this.starts.size === 0 || !this.scales.every((scale) => scale > 0)) return undefined;
    const factors = this.scales.map((scale) => 1 / Math.sqrt(scale));
    const shifted = this.shifted(factors);
    // A fixed start that has a part of every motion.
    const x = new Float64Array(columnCount).map((_, at) => Math.sin(1 + 12.9898 * at * (at + 1)));
    try {
      const factored = planFor(shifted, shifted, { kind: "cholesky" }).first();
      for (let step = 0; step < ITERATIONS; step++) {
        factored.solve(x, 1, false);
        const size = Math.sqrt(dot(x, x));
        for (let at = 0; at < columnCount; at++) x[at] /= size;
      }
    } catch (error) {
      if (error instanceof SolveError) return undefined;
      throw error;
    }
    if (!(dot(x, shifted.multiply(x)) - SHIFT <= NO_ENERGY)) return undefined;
    for (const [group, { first, mixes }] of groups.entries())
      for (let k = 0; k < mixes.length; k++) x[first + k] *= factors[group];
    return x;
  }

  private addAcross(row: number, column: number, value: number, widths: Uint8Array): void {
    const { owner, entries } = this.freedoms;
    const { across, starts } = this;
    const height = widths[owner[row]];
    const width = widths[owner[column]];
    const pair = owner[row] * widths.length + owner[column];
    let start = starts.get(pair);
    if (start === undefined) {
      start = across.length;
      starts.set(pair, start);
      for (let at = 0; at < height * width; at++) across.push(0);
    }
    for (let j = 0; j < height; j++) {
      const left = entries[row * WIDTH + j] * value;
      for (let k = 0; left !== 0 && k < width; k++) across[start + j * width + k] += left * entries[column * WIDTH + k];
    }
  }

  private shifted(factors: Float64Array): AnyMatrix {
    const { groups, columnCount } = this.freedoms;
    const structure = {
      rowCount: columnCount,
      columnCount,
      entryType: "float64",
      shape: "symmetric",
      triangle: "lower",
      unitDiagonal: false,
    } as const;
    return compressEntries(structure, false, (visit) => {
      for (const [group, { first, mixes }] of groups.entries())
        for (let j = 0; j < mixes.length; j++)
          for (let k = 0; k <= j; k++) {
            const energy = this.own[(group * WIDTH + j) * WIDTH + k] * factors[group] ** 2;
            visit(first + j, first + k, energy + (j === k ? SHIFT : 0), 0);
          }
      for (const [pair, start] of this.starts) {
        const group = Math.floor(pair / groups.length);
        const other = pair % groups.length;
        const width = groups[other].mixes.length;
        for (let j = 0; j < groups[group].mixes.length; j++)
          for (let k = 0; k < width; k++) {
            const energy = this.across[start + j * width + k] * factors[group] * factors[other];
            visit(groups[group].first + j, groups[other].first + k, energy, 0);
          }
      }
    });
  }
}
