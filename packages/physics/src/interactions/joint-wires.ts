// Joins the end of a wire to the patch of a side that its section covers. The end takes the value there of the linear function
// that is nearest to the field on the patch. So its flow arrives evenly, and meets no constriction that the mesh would decide.

import {
  addTo,
  type Facet,
  type Foot,
  minus,
  type Point,
  plus,
  type Sum,
  type Surface,
  sharesOf,
  times,
} from "@ritzfem/assembly/internal";
import { dot } from "@ritzfem/mesh/internal";
import { patchOf } from "./joint-points.ts";
import type { TieSetting } from "./tie-setting.ts";

/** The weights of the nodes of a side whose sum the end of a wire follows. `foot` is the side's nearest point. */
export function sumAround(setting: TieSetting, end: Facet, side: Surface, foot: Foot): Sum {
  const [point] = end.points;
  const covered = setting.depthOf(end) / setting.depthOf(foot.facet) || 0;
  // The disc of a patch then has the wire's area, or on an edge, its width.
  const gyration = foot.facet.dimension === 2 ? Math.sqrt(covered / (2 * Math.PI)) : covered / (2 * Math.SQRT2);
  const samples: { nodes: readonly number[]; values: Float64Array; position: Point; weight: number }[] = [];
  for (const facet of patchOf(side, point, foot, gyration)) {
    const { nodes } = facet;
    facet.integrate(({ values, position }, weight) => {
      samples.push({ nodes, values, position, weight: setting.axisymmetric ? weight * position[0] : weight });
    });
  }
  const total = samples.reduce((sum, { weight }) => sum + weight, 0);
  const centroid = samples.reduce<Point>((sum, { position, weight }) => plus(sum, position, weight / total), [0, 0, 0]);
  const { tangents } = foot.facet;
  const moments = tangents.map((tangent) =>
    samples.reduce<Point>(
      (sum, { position, weight }) => {
        const arm = minus(position, centroid);
        return plus(sum, arm, weight * dot(arm, tangent));
      },
      [0, 0, 0],
    ),
  );
  const slope = sharesOf(minus(point, centroid), moments, tangents)
    .map((share, along) => times(tangents[along], share))
    .reduce((a, b) => plus(a, b));
  const sum: Sum = new Map();
  for (const { nodes, values, position, weight } of samples) {
    const share = weight * (1 / total + dot(slope, minus(position, centroid)));
    for (const [k, node] of nodes.entries()) addTo(sum, node, share * values[k]);
  }
  return sum;
}
