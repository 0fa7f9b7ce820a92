// The pressure, the shear stress and the gap at the points of both surfaces. A point has its share of the forces over its share of
// the area, so that each stress integrates to the force on either surface.
import type { Faces, WeightedGaps } from "@ritzfem/assembly/internal";
import type { ContactRecord } from "./record.ts";

/** Where nothing lies across, the gap grows with the distance along the surface from where something does. */
function extendGaps({ points, coordinates, options }: Faces, gaps: Float64Array, known: Uint8Array): void {
  const reached = [...known.keys()].filter((point) => known[point]);
  for (const point of reached)
    for (const { face } of points[point].corners)
      for (const next of face.points) {
        if (known[next]) continue;
        const from = 3 * points[point].node;
        const to = 3 * points[next].node;
        const way = Math.hypot(...[0, 1, 2].map((axis) => coordinates[to + axis] - coordinates[from + axis]));
        gaps[next] = Math.max(0, gaps[point]) + way;
        known[next] = 1;
        reached.push(next);
      }
  for (let point = 0; point < known.length; point++) if (!known[point]) gaps[point] = options.extent;
}

/** The record must have its normal and shear forces. `gaps` and `wholeAreas` are by point. */
export function writeResults(
  faces: Faces,
  record: ContactRecord,
  weighted: WeightedGaps,
  gaps: Float64Array,
  wholeAreas: Float64Array,
): void {
  const { length } = faces.points;
  const { areas } = weighted;
  const shears = new Float64Array(3 * length);
  const covered = new Float64Array(length);
  weighted.spread((point, target, area, sign) => {
    const share = area / areas[point] / wholeAreas[target];
    record.pressures[target] += share * Math.max(0, record.normals[point]);
    for (let axis = 0; axis < 3; axis++) shears[3 * target + axis] += sign * share * record.shears[3 * point + axis];
    record.gaps[target] += Math.abs(area) * gaps[point];
    covered[target] += Math.abs(area);
  });
  const known = new Uint8Array(length);
  for (let point = 0; point < length; point++) {
    known[point] = Number(covered[point] > 1e-9 * wholeAreas[point]);
    record.shearStresses[point] = Math.hypot(shears[3 * point], shears[3 * point + 1], shears[3 * point + 2]);
    if (known[point]) record.gaps[point] = areas[point] > 0 ? gaps[point] : record.gaps[point] / covered[point];
  }
  extendGaps(faces, record.gaps, known);
}
