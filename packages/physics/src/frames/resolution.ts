// Where a load or a section that varies along a cell needs it to be cut: at each jump, and by bisection in between.

import { type CellSampler, cellSampler } from "@ritzfem/assembly/internal";
import type { Form } from "@ritzfem/forms";
import type { Mesh, Selector } from "@ritzfem/mesh";
import { groupBy, type Piece, type Station } from "./division.ts";
import type { Spans } from "./spans.ts";

/** Something that may vary along members. */
export interface Distribution {
  readonly value: Form;
  readonly on?: Selector;
  /** Whether its changes count relative to its size nearby, as a flexibility's do, and not to its largest anywhere. */
  readonly local?: boolean;
  /** The part of the problem that gave it. */
  readonly item?: object;
}

export interface Resolution {
  /** Its largest change within a cell, relative to its size. */
  readonly variation: number;
  readonly zero: boolean;
  /** The cuts between the jumps, with those of longer pieces first. */
  readonly cuts: Station[];
  readonly jumps: Station[];
  /** Whether it varies too quickly to be followed. */
  readonly unresolved: boolean;
}

/** What the samples in a piece show. */
interface Profile {
  readonly piece: Piece;
  readonly size: number;
  readonly variation: number;
  /** The largest distance from the parabola through the ends and the middle. */
  readonly roughness: number;
  /** Where in the cell it is steepest. */
  readonly steepest: number;
}

/** The relative error that is aimed at in a few spans, and in very many. */
const FINEST = 1e-9;
const COARSEST = 1e-5;
/** The relative error of a quartic deflection, under a load that rises from zero along a span. */
const QUINTIC_ERROR = 0.02;
const SHORTEST = 2 ** -32;
const MOST_PIECES = 1024;
/** A piece is sampled at the ends of at least this many intervals, and a whole cell of at most this many. */
const FEWEST_INTERVALS = 16;
const MOST_INTERVALS = 2048;

function profileOf(piece: Piece, points: readonly number[], values: Float64Array): Profile {
  const width = values.length / points.length;
  const last = points.length - 1;
  const profile = { piece, size: 0, variation: 0, roughness: 0, steepest: 0 };
  let largestStep = 0;
  for (let k = 0; k < width; k++) {
    const start = values[k];
    const rise = values[last * width + k] - start;
    const bulge = 4 * (values[(last / 2) * width + k] - start - rise / 2);
    for (let at = 0; at <= last; at++) {
      const change = values[at * width + k] - start;
      const fraction = at / last;
      profile.size = Math.max(profile.size, Math.abs(start + change));
      profile.variation = Math.max(profile.variation, Math.abs(change));
      profile.roughness = Math.max(profile.roughness, Math.abs(change - fraction * (rise + bulge * (1 - fraction))));
      const step = at > 0 ? Math.abs(values[at * width + k] - values[(at - 1) * width + k]) : 0;
      if (step > largestStep) profile.steepest = (points[at - 1] + points[at]) / 2;
      largestStep = Math.max(largestStep, step);
    }
  }
  return profile;
}

/** Pieces that lie alike in their cells are sampled together. Their very ends are left out, as a jump may lie there. */
function profilesOf(sampler: CellSampler, pieces: readonly Piece[], intervals: number, inset: number): Profile[] {
  return [...groupBy(pieces, ({ from, to }) => `${from} ${to}`).values()].flatMap((alike) => {
    alike.sort((a, b) => a.cell - b.cell);
    const { from, to } = alike[0];
    const margin = Math.min(inset, (to - from) / 1024);
    const count = Math.max(FEWEST_INTERVALS, 2 * Math.ceil((intervals * (to - from)) / 2));
    const step = (to - from - 2 * margin) / count;
    const points = Array.from({ length: count + 1 }, (_, at) => from + margin + at * step);
    const cells = Int32Array.from(alike, ({ cell }) => cell);
    const values = sampler(cells, { points, weights: points.map(() => 1) });
    const stride = values.length / alike.length;
    return alike.map((piece, at) => profileOf(piece, points, values.subarray(at * stride, (at + 1) * stride)));
  });
}

function piecesBetween(cell: number, cuts: readonly number[]): Piece[] {
  return [...cuts.toSorted((a, b) => a - b), 1].map((to, at, ends) => ({ cell, from: ends[at - 1] ?? 0, to }));
}

export function resolutionOf(mesh: Mesh, spans: Spans, { value, on, local }: Distribution): Resolution {
  const cells = [...mesh.cells(on)];
  const tolerance = Math.min(COARSEST, FINEST * Math.max(1, spans.count / 10) ** 2);
  // Long cells are sampled closely, so that a short stretch of load is not missed.
  const intervals = Math.min(MOST_INTERVALS, (16 * MOST_INTERVALS) / cells.length);
  const sampler = cellSampler(mesh, value, true);
  const sample = (pieces: readonly Piece[]): Profile[] => profilesOf(sampler, pieces, intervals, tolerance);
  const whole = sample(cells.flatMap((cell) => piecesBetween(cell, [])));
  const largest = whole.reduce((most, { size }) => Math.max(most, size), 0);
  const scaleOf = ({ size }: Profile): number => (local ? size : largest);
  const isCoarse = (profile: Profile): boolean => {
    const { cell, from, to } = profile.piece;
    const length = ((to - from) * spans.cellLengths[cell]) / spans.spanLengths[cell];
    const error = Math.max(profile.roughness * length, QUINTIC_ERROR * profile.variation * length ** 4);
    return to - from > SHORTEST && error > tolerance * scaleOf(profile);
  };
  const isJump = (profile: Profile): boolean => {
    const { piece, roughness, variation } = profile;
    return piece.to - piece.from < 1e-3 && roughness > 0.3 * variation && roughness > 1e-4 * scaleOf(profile);
  };
  const bisect = (first: Profile[]): { cuts: Station[]; jumps: Station[]; unresolved: boolean } => {
    const cuts: Station[] = [];
    const jumps: Station[] = [];
    for (let profiles = first; profiles.length > 0; ) {
      if (cuts.length > MOST_PIECES + 64 * cells.length) return { cuts, jumps: [], unresolved: true };
      const halves: Piece[] = [];
      for (const profile of profiles) {
        const { cell, from, to } = profile.piece;
        if (isCoarse(profile) || (isJump(profile) && to - from > tolerance)) {
          const at = (from + to) / 2;
          cuts.push({ cell, at });
          halves.push({ cell, from, to: at }, { cell, from: at, to });
        } else if (isJump(profile)) jumps.push({ cell, at: profile.steepest });
      }
      profiles = sample(halves);
    }
    return { cuts, jumps, unresolved: false };
  };
  const variation = whole.reduce((most, profile) => Math.max(most, profile.variation / scaleOf(profile) || 0), 0);
  const { jumps, ...found } = bisect(whole);
  if (jumps.length === 0) return { variation, zero: largest === 0, jumps, ...found };
  // Cutting at the jumps spares all the short pieces that closed in on them.
  const jumpsIn = groupBy(jumps, ({ cell }) => cell);
  const smooth = cells.flatMap((cell) => piecesBetween(cell, jumpsIn.get(cell)?.map(({ at }) => at) ?? []));
  const { cuts, unresolved } = bisect(sample(smooth));
  return { variation, zero: false, cuts, jumps, unresolved };
}
