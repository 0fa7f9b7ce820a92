// The part of a contact's tangent that comes of its geometry: normals turn, and points slide onto other nodes. It is never
// assembled. Its product with a motion is the difference between two placements.
import { WeightedGaps } from "@ritzfem/assembly/internal";
import { largestOf } from "@ritzfem/storage/internal";
import { combination } from "../vectors.ts";
import type { ActiveSet } from "./active-set.ts";

/** The motion by which it differs, as a fraction of a face's size. */
const PROBE = 1e-6;
/** A point whose area changes by more than this fraction in so small a motion has met a step, and has no derivative. */
const JUMP = 1e-2;

/** The tangents of some points, turned as little as may be into the planes of other normals. */
function turnedTangents({ tangents }: ActiveSet, points: readonly number[], { normals }: WeightedGaps): Float64Array {
  const turned = tangents.slice();
  for (const point of points)
    for (const first of [6 * point, 6 * point + 3]) {
      let lean = 0;
      for (let axis = 0; axis < 3; axis++) lean += tangents[first + axis] * normals[3 * point + axis];
      for (let axis = 0; axis < 3; axis++) turned[first + axis] -= lean * normals[3 * point + axis];
    }
  return turned;
}

/** Overwrites the `motions` of the closed points' rows with their whole derivatives, and gives the change of the nodes' forces. */
export function turningOf(set: ActiveSet, motion: Float64Array, motions: Float64Array): Float64Array | undefined {
  const { pair, measured, weighted, before, multipliers } = set;
  const { mortar, faces } = pair;
  const closed = set.faced.filter((point) => set.isClosed(point));
  const step = (PROBE * faces.size) / largestOf(motion);
  if (closed.length === 0 || !Number.isFinite(step)) return undefined;
  const { length } = motion;
  const moved = combination(length, [1, measured.placement.motion], [step, motion]);
  const candidates = measured.candidates.map((own, at) =>
    faces.list[at].points.some((point) => set.isClosed(point)) ? own : [],
  );
  const probed = new WeightedGaps(
    faces,
    mortar.measure(mortar.placementOf(moved), before, candidates),
    weighted.merged,
  );
  const smooth = closed.filter((point) => Math.abs(probed.areas[point] / weighted.areas[point] - 1) < JUMP);
  const tangents = turnedTangents(set, smooth, probed);
  const slips = set.motionsOf(combination(length, [1, measured.placement.motion], [-1, before.motion]), smooth);
  const later = set.motionsOf(combination(length, [1, moved], [-1, before.motion]), smooth, probed, tangents);
  for (const point of smooth) {
    motions[3 * point] = (probed.gaps[point] - weighted.gaps[point]) / step;
    for (const row of [3 * point + 1, 3 * point + 2]) motions[row] = (later[row] - slips[row]) / step;
  }
  const forces = set.forcesOf(multipliers, smooth, probed, tangents);
  return combination(length, [1 / step, forces], [-1 / step, set.forcesOf(multipliers, smooth)]);
}
