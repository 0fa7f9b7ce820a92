// Finds a local maximum in a reference cell, from values alone. It is a pattern search, which needs no smoothness. Each poll
// also tries the top of the quadratic through the last one, so that a smooth peak takes few polls, even on a ridge.

import type { CellShape } from "@ritzfem/mesh";
import { dot } from "@ritzfem/mesh/internal";
import { type Compass, compassOf, type Point, roomAlong } from "./lattice.ts";

export interface Sample {
  readonly point: Point;
  readonly value: number;
}

/** The values at some points, which are equally many in every call. */
export type Poll = (points: readonly Point[]) => Float64Array;

/** Steps in reference coordinates: the one that tells whether a function rises from a point, and the shortest. */
const NUDGE = 1e-7;
const FINEST = 1e-11;
/** How much shorter the step gets once the quadratic has proved right. */
const TRUST = 16;
const MOST_POLLS = 100;

/** A change in a value that may be rounding. */
export function noiseIn(value: number): number {
  return Number.isFinite(value) ? 1e-13 * Math.abs(value) : 0;
}

function moved(compass: Compass, point: Point, direction: Point, step: number): Point {
  const room = roomAlong(compass, point, direction, step);
  return point.map((coordinate, axis) => coordinate + room * direction[axis]);
}

/** Solves the system whose rows end in their right-hand sides. It gives nothing unless the matrix is positive definite. */
function solveDefinite(rows: number[][]): number[] | undefined {
  for (const [at, pivots] of rows.entries()) {
    if (!(pivots[at] > 0)) return undefined;
    for (const row of rows.filter((other) => other !== pivots)) {
      const factor = row[at] / pivots[at];
      for (const column of row.keys()) row[column] -= factor * pivots[column];
    }
  }
  return rows.map((row, at) => row[rows.length] / row[at]);
}

/** The way to the top of the quadratic through a poll, within the directions in which it had room both ways. */
function newtonStep(compass: Compass, centre: Sample, values: Float64Array, step: number): Point | undefined {
  const { directions } = compass;
  const last = directions.length - 1;
  const hasRoom = (at: number): boolean => roomAlong(compass, centre.point, directions[at], step) === step;
  const free = [...directions.keys()].filter((at) => hasRoom(at) && hasRoom(last - at));
  const lengthOf = (at: number): number => dot(directions[at], directions[at]);
  // Directions whose first entries are on different axes are independent.
  const basis = centre.point.flatMap((_, axis) =>
    free
      .filter((at) => directions[at].findIndex(Boolean) === axis)
      .sort((a, b) => lengthOf(a) - lengthOf(b))
      .slice(0, 1),
  );
  const bend = (at: number): number => 2 * centre.value - values[at] - values[last - at];
  const mixedBend = (a: number, b: number): number => {
    for (const sign of [1, -1]) {
      const both = free.find((at) =>
        directions[at].every((own, k) => own === directions[a][k] + sign * directions[b][k]),
      );
      if (both !== undefined) return (sign * (bend(both) - bend(a) - bend(b))) / 2;
    }
    return 0;
  };
  // The slight shift keeps a level ridge from making the matrix singular.
  const shift = 1e-6 * Math.max(0, ...basis.map(bend)) + noiseIn(centre.value);
  const shares = solveDefinite(
    basis.map((a) => [
      ...basis.map((b) => (a === b ? bend(a) + shift : mixedBend(a, b))),
      (values[a] - values[last - a]) / 2,
    ]),
  );
  if (!shares?.every(Number.isFinite)) return undefined;
  return centre.point.map((_, axis) => basis.reduce((sum, at, k) => sum + step * shares[k] * directions[at][axis], 0));
}

/** `reach` is about how far away the maximum may be. It gives up on one that is seen to lie below the `bar`. */
export function climb(shape: CellShape, poll: Poll, start: Sample, reach: number, bar: number): Sample {
  const compass = compassOf(shape);
  const around = ({ point }: Sample, step: number): Point[] =>
    compass.directions.map((direction) => moved(compass, point, direction, step));
  const rises = poll([...around(start, NUDGE), start.point]).some((value) => value > start.value + noiseIn(value));
  if (!rises) return start;

  let best = start;
  let guess = start.point;
  let step = reach / 2;
  for (let count = 0; count < MOST_POLLS && step > FINEST && Number.isFinite(best.value); count++) {
    const points = [...around(best, step), guess];
    const values = poll(points);
    const noise = noiseIn(best.value);
    const top = values.indexOf(Math.max(...values));
    if (values.every((value) => Math.abs(value - best.value) <= noise)) break;
    const way = newtonStep(compass, best, values, step);
    const distance = way ? Math.hypot(...way) : Number.POSITIVE_INFINITY;
    guess = way ? moved(compass, best.point, way, 1) : best.point;
    if (values[top] > best.value + noise) {
      const wasGuessed = top === compass.directions.length;
      best = { point: points[top], value: values[top] };
      if (wasGuessed) step /= TRUST;
      else if (distance > 2 * step) step = Math.min(2 * step, reach);
      continue;
    }
    const drop = best.value - Math.min(...values);
    if (distance < step && best.value + (4 * drop * distance) / step < bar) break;
    step = Math.min(step / 2, Math.max(distance * TRUST, step / TRUST ** 3));
  }
  return best;
}
