// Shares the fronts among threads, and gives each contribution its place. Small subtrees each go to one thread; the
// fronts above them are few and large, and all the threads work on each in turn.
import { joinRanges, type Range } from "@ritzfem/kernels";
import type { Fronts } from "./supernodes.ts";

/** Subtrees are split until each has at most this fraction of one thread's work. */
const GRAIN = 1 / 3;
const MOST_SUBTREES = 4000;
/** All the threads work on a front of this height, so that none needs a stack for it. */
const SHARED_HEIGHT = 2000;
/** Only the fronts above the subtrees go to the BLAS, which beats our threads from this height for each of them. */
const BLAS_HEIGHT = 200;
/** On one thread, a contribution of this many entries is placed in the pool, and not on a stack. */
const POOLED_ENTRIES = 2 ** 16;

export interface Schedule {
  /** The first front and the end of each run of whole subtrees, the largest first. */
  readonly subtrees: Int32Array;
  readonly top: readonly number[];
  /** The fronts, in an order in which they are done. */
  readonly order: Int32Array;
  /** Where each contribution starts, in entries: up from the start of its thread's stacks if it is `local`, and else down from the end of the pool. */
  readonly places: Float64Array;
  readonly local: Uint8Array;
  readonly localEntries: number;
  /** That of all the fronts. */
  readonly work: number;
}

export function sizesOf({ firstPivot, firstIndex }: Fronts, front: number): [pivots: number, height: number] {
  return [firstPivot[front + 1] - firstPivot[front], firstIndex[front + 1] - firstIndex[front]];
}

/**
 * Fronts at even and at odd depths keep their contributions on two stacks. A front's children then lie on top of the
 * other stack, and nothing is ever moved. Returns the room that both need.
 */
function stack(fronts: Fronts, chosen: Uint8Array, places: Float64Array): number {
  const { parents } = fronts;
  const odd = new Uint8Array(parents.length);
  const floors = new Float64Array(parents.length).fill(-1);
  for (let front = parents.length - 1; front >= 0; front--)
    odd[front] = parents[front] < 0 ? 0 : 1 - odd[parents[front]];
  const tops = [0, 0];
  const peaks = [0, 0];
  for (let front = 0; front < parents.length; front++) {
    if (floors[front] >= 0) tops[1 - odd[front]] = floors[front];
    if (!chosen[front]) continue;
    const [pivots, height] = sizesOf(fronts, front);
    places[front] = tops[odd[front]];
    if (parents[front] >= 0 && floors[parents[front]] < 0) floors[parents[front]] = places[front];
    tops[odd[front]] += (height - pivots) ** 2;
    peaks[odd[front]] = Math.max(peaks[odd[front]], tops[odd[front]]);
  }
  for (let front = 0; front < parents.length; front++) if (odd[front] && chosen[front]) places[front] += peaks[0];
  return peaks[0] + peaks[1];
}

/** Gives each contribution that is not local the first gap of the pool that holds it, until its parent is assembled. */
function pool(fronts: Fronts, order: Int32Array, local: Uint8Array, places: Float64Array): void {
  const pending = new Map<number, Range[]>();
  let gaps: Range[] = [{ from: 0, to: Number.POSITIVE_INFINITY }];
  for (const front of order) {
    if (!local[front]) {
      const [pivots, height] = sizesOf(fronts, front);
      const entries = (height - pivots) ** 2;
      const parent = fronts.parents[front];
      const gap = gaps.find(({ from, to }) => to - from >= entries) as Range;
      const siblings = pending.get(parent) ?? [];
      places[front] = gap.from + entries;
      siblings.push({ from: gap.from, to: places[front] });
      pending.set(parent, siblings);
      gap.from += entries;
    }
    const freed = pending.get(front);
    if (freed) gaps = joinRanges([...gaps, ...freed]);
  }
}

/** About how many operations a front takes. */
export function workOf(fronts: Fronts, front: number): number {
  const [pivots, height] = sizesOf(fronts, front);
  return pivots * (height - pivots / 2) ** 2 + 20 * height * height + 5000;
}

export function scheduleOf(fronts: Fronts, threads: number, blas: boolean): Schedule {
  const sharedHeight = blas ? Math.min(SHARED_HEIGHT, BLAS_HEIGHT * threads) : SHARED_HEIGHT;
  const { parents } = fronts;
  const count = parents.length;
  const work = new Float64Array(count);
  const sizes = new Int32Array(count).fill(1);
  let total = 0;
  for (let front = 0; front < count; front++) {
    const [, height] = sizesOf(fronts, front);
    const own = workOf(fronts, front);
    total += own;
    work[front] += threads > 1 && height >= sharedHeight ? Number.POSITIVE_INFINITY : own;
    if (parents[front] < 0) continue;
    work[parents[front]] += work[front];
    sizes[parents[front]] += sizes[front];
  }
  const limit = threads > 1 ? (GRAIN * total) / threads : Number.POSITIVE_INFINITY;
  const top: number[] = [];
  const runs: { from: number; to: number; work: number }[] = [];
  const places = new Float64Array(count);
  const local = new Uint8Array(count);
  for (let front = 0; front < count; front++) {
    const [pivots, height] = sizesOf(fronts, front);
    if (work[front] > limit) top.push(front);
    else if (parents[front] >= 0 && work[parents[front]] <= limit)
      local[front] = Number(threads > 1 || (height - pivots) ** 2 < POOLED_ENTRIES);
    else {
      const from = front + 1 - sizes[front];
      const last = runs.at(-1);
      if (last?.to === from && (last.work + work[front] < limit / 4 || runs.length >= MOST_SUBTREES))
        Object.assign(last, { to: front + 1, work: last.work + work[front] });
      else runs.push({ from, to: front + 1, work: work[front] });
    }
  }
  const order = new Int32Array(count);
  for (let front = 0, at = 0; front < count; front++) if (work[front] <= limit) order[at++] = front;
  order.set(top, count - top.length);
  const localEntries = stack(fronts, local, places);
  pool(fronts, order, local, places);
  const subtrees = Int32Array.from(runs.sort((a, b) => b.work - a.work).flatMap(({ from, to }) => [from, to]));
  return { subtrees, top, order, places, local, localEntries, work: total };
}
