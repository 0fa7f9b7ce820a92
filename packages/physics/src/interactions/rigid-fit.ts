// The rigid motion that is nearest to the displacements of some weighted nodes, in the sense of least squares:
//
//   rotation = J⁻¹ ∫ r × u,   translation = mean of u + rotation × (point − centroid),   J = ∫ (r · r) I − r ⊗ r,
//
// where r is measured from the centroid. Its transpose spreads a force and a moment as a traction that varies linearly.

import { cross, dot } from "@ritzfem/mesh/internal";
import { symmetricEigen } from "@ritzfem/solvers";
import { DenseMatrix } from "@ritzfem/storage";

interface WeightedNodes {
  /** Three for each node, whatever the mesh has. */
  readonly positions: ArrayLike<number>;
  /** On a face, the integral of each node's shape function. Some may be zero or negative, but not their sum. */
  readonly weights: ArrayLike<number>;
  /**
   * Three for each node: the integral of its shape function times the position relative to that node. With them, the fit is
   * over the whole face and pure bending is exact; without, it is over the nodes alone.
   */
  readonly moments?: ArrayLike<number>;
}

interface RigidFit {
  /** For each axis, the factor of each displacement: three for each node. */
  readonly translation: readonly Float64Array[];
  readonly rotation: readonly Float64Array[];
  /** The unit axes about which the nodes tell no rotation: one if they lie in a line, three if in a point. The fit has none. */
  readonly freeAxes: readonly (readonly number[])[];
  readonly centroid: readonly number[];
}

const AXES = [0, 1, 2];
/** A moment of inertia below this fraction of the largest is zero. */
const FLAT = 1e-12;

/** The translation is that of `point`, which has three coordinates. */
export function fitRigidMotion({ positions, weights, moments }: WeightedNodes, point: ArrayLike<number>): RigidFit {
  const count = weights.length;
  const fromFirst = (node: number): number[] => AXES.map((axis) => positions[3 * node + axis] - positions[axis]);
  const momentOf = (node: number, arm: readonly number[]): number[] =>
    arm.map((length, axis) => weights[node] * length + (moments?.[3 * node + axis] ?? 0));
  let total = 0;
  const sum = [0, 0, 0];
  for (let node = 0; node < count; node++) {
    total += weights[node];
    for (const [axis, value] of momentOf(node, fromFirst(node)).entries()) sum[axis] += value;
  }
  const armOf = (node: number): number[] => fromFirst(node).map((length, axis) => length - sum[axis] / total);
  const centroid = AXES.map((axis) => positions[axis] + sum[axis] / total);

  const inertia = new DenseMatrix({ rowCount: 3, columnCount: 3 });
  for (let node = 0; node < count; node++) {
    const arm = armOf(node);
    const moment = momentOf(node, arm);
    for (const i of AXES)
      for (const j of AXES)
        inertia.values[3 * i + j] += (i === j ? dot(arm, moment) : 0) - (arm[i] * moment[j] + arm[j] * moment[i]) / 2;
  }
  const { values, vectors } = symmetricEigen(inertia);
  const principal = AXES.map((k) => ({ value: values[k], axis: AXES.map((i) => vectors.get(i, k)) }));
  const resisting = principal.filter(({ value }) => value > FLAT * values[2]);
  const inverse = AXES.map((i) =>
    AXES.map((j) => resisting.reduce((entry, { value, axis }) => entry + (axis[i] * axis[j]) / value, 0)),
  );

  const lever = AXES.map((axis) => point[axis] - centroid[axis]);
  const translation = AXES.map(() => new Float64Array(3 * count));
  const rotation = AXES.map(() => new Float64Array(3 * count));
  for (let node = 0; node < count; node++) {
    const moment = momentOf(node, armOf(node));
    const turns = inverse.map((row) => cross(row, moment));
    for (const along of AXES) {
      const turn = turns.map((row) => row[along]);
      const swing = cross(turn, lever);
      for (const axis of AXES) {
        rotation[axis][3 * node + along] = turn[axis];
        translation[axis][3 * node + along] = swing[axis] + (axis === along ? weights[node] / total : 0);
      }
    }
  }
  const freeAxes = principal.filter((each) => !resisting.includes(each)).map(({ axis }) => axis);
  return { translation, rotation, freeAxes, centroid };
}
