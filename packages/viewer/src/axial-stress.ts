// The axial stress all over the sections of beams, which follows from their forces.
import type { DataArray, ShownBeams } from "@ritzfem/mesh";

export const AXIAL_STRESS = "axialStress";

/** A number that is linear over each section. */
export interface OverSections {
  /** Four numbers for each node: the value on the line of the nodes, and its gradient. */
  readonly linear: Float64Array;
  readonly beams: ShownBeams;
}

/** The vector from a node to a point of its section. */
export function armOf({ axes }: ShownBeams, node: number, [y, z]: readonly number[]): number[] {
  const at = 9 * node;
  return [0, 1, 2].map((axis) => axes[at + axis] + y * axes[at + 3 + axis] + z * axes[at + 6 + axis]);
}

/** Its `values` are those at the centroid. `inBars` has the stress of trusses. */
export function axialStressOf(
  beams: ShownBeams,
  axialForce: DataArray,
  moment: DataArray,
  inBars: DataArray | undefined,
): DataArray & { readonly overSections: OverSections } {
  const { axes, constants } = beams;
  const values = new Float64Array(axialForce.values.length);
  const linear = new Float64Array(4 * values.length).fill(Number.NaN);
  for (let node = 0; node < values.length; node++) {
    if (Number.isNaN(constants[4 * node])) {
      values[node] = inBars?.values[node] ?? Number.NaN;
      continue;
    }
    const [area, inertiaY, inertiaZ, product] = constants.subarray(4 * node, 4 * node + 4);
    const [, momentY, momentZ] = moment.values.subarray(3 * node, 3 * node + 3);
    const determinant = inertiaY * inertiaZ - product ** 2;
    const slopeY = -(product * momentY + inertiaY * momentZ) / determinant;
    const slopeZ = (inertiaZ * momentY + product * momentZ) / determinant;
    values[node] = axialForce.values[node] / area;
    linear[4 * node] = values[node];
    for (let axis = 0; axis < 3; axis++) {
      const gradient = slopeY * axes[9 * node + 3 + axis] + slopeZ * axes[9 * node + 6 + axis];
      linear[4 * node + 1 + axis] = gradient;
      linear[4 * node] -= gradient * axes[9 * node + axis];
    }
  }
  return { values, components: 1, overSections: { linear, beams } };
}

/** The greatest value times `sign` over the section at a node, and the point of its outline that has it. */
export function peakOverSection(
  { linear, beams }: OverSections,
  node: number,
  sign: number,
): { readonly value: number; readonly corner: readonly number[] } | undefined {
  const { axes, outlines, outlineAt } = beams;
  const along = (row: number): number =>
    [0, 1, 2].reduce((sum, axis) => sum + linear[4 * node + 1 + axis] * axes[9 * node + 3 * row + axis], 0);
  const corners = outlines[outlineAt[node]]?.flat();
  if (!corners) return undefined;
  const slopeY = along(1);
  const slopeZ = along(2);
  const riseAt = ([y, z]: readonly number[]): number => slopeY * y + slopeZ * z;
  const corner = corners.reduce((best, each) => (sign * riseAt(each) > sign * riseAt(best) ? each : best));
  return { value: linear[4 * node] + along(0) + riseAt(corner), corner };
}
