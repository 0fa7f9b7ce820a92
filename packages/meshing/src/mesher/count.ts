// Estimates how many triangles some outlines will take, before any curve is divided. Horizontal lines through the corners
// cut the plane into trapezoids, each of which lies in one region.
import type { Path, Point } from "./outline.ts";

/** A curve is replaced by this many chords. */
const CHORDS = 16;
/** A size that varies is sampled about this many times across the extent. */
const SAMPLES = 32;
/** Equilateral triangles of side 1 in a unit of area. */
const DENSITY = 2.3;

interface Edge {
  readonly ring: number;
  readonly low: Point;
  readonly high: Point;
}

/** The region of a place inside some rings, or -1. `owners` has the region of each ring, be it an outline or a hole. */
export function regionWithin(rings: Iterable<number>, owners: readonly number[]): number {
  const regions = Array.from(rings, (ring) => owners[ring]);
  return Math.max(-1, ...regions.filter((each) => regions.indexOf(each) === regions.lastIndexOf(each)));
}

function edgesOf(paths: readonly Path[], ring: number): Edge[] {
  return paths.flatMap(({ at, straight }) => {
    const count = straight ? 1 : CHORDS;
    return Array.from({ length: count }, (_, k) => {
      const [low, high] = [at(k / count), at((k + 1) / count)].sort((a, b) => a[1] - b[1]);
      return { ring, low, high };
    });
  });
}

function xAt({ low, high }: Edge, y: number): number {
  return low[0] + ((high[0] - low[0]) * (y - low[1])) / (high[1] - low[1]);
}

/** Each piece of a trapezoid takes the larger size of two points, so that a size that vanishes somewhere does no harm. */
function countInTrapezoid(
  [left, right]: readonly Edge[],
  [bottom, top]: readonly number[],
  spacing: number,
  sizeAt: (x: number, y: number) => number,
): number {
  const width = xAt(right, (bottom + top) / 2) - xAt(left, (bottom + top) / 2);
  const pieces = Math.ceil(width / spacing);
  let count = 0;
  for (let piece = 0; piece < pieces; piece++) {
    const sizes = [0.1, 0.8].map((fraction) => {
      const y = bottom + fraction * (top - bottom);
      return sizeAt(xAt(left, y) + ((piece + fraction) / pieces) * (xAt(right, y) - xAt(left, y)), y);
    });
    const size = Math.max(...sizes);
    if (size > 0) count += (DENSITY * (width / pieces) * (top - bottom)) / size ** 2;
  }
  return count;
}

export function countTriangles(
  rings: readonly Path[][],
  owners: readonly number[],
  extent: number,
  sizeAt: (x: number, y: number, region: number) => number,
): number {
  const waiting = rings.flatMap(edgesOf).sort((a, b) => b.low[1] - a.low[1]);
  const spacing = extent / SAMPLES;
  const even = Array.from({ length: SAMPLES }, (_, k) => waiting[waiting.length - 1].low[1] + k * spacing);
  const levels = Float64Array.from(new Set([...even, ...waiting.flatMap(({ low, high }) => [low[1], high[1]])])).sort();
  let crossing: Edge[] = [];
  let count = 0;
  for (let level = 1; level < levels.length; level++) {
    const slab = [levels[level - 1], levels[level]];
    const middle = (slab[0] + slab[1]) / 2;
    while (waiting.length > 0 && waiting[waiting.length - 1].low[1] <= slab[0]) crossing.push(waiting.pop() as Edge);
    crossing = crossing.filter(({ high }) => high[1] >= slab[1]).sort((a, b) => xAt(a, middle) - xAt(b, middle));
    const inside = new Set<number>();
    for (let at = 0; at + 1 < crossing.length; at++) {
      if (!inside.delete(crossing[at].ring)) inside.add(crossing[at].ring);
      const region = regionWithin(inside, owners);
      if (region >= 0)
        count += countInTrapezoid(crossing.slice(at, at + 2), slab, spacing, (x, y) => sizeAt(x, y, region));
    }
  }
  return count;
}
