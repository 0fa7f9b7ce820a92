// A beam that butts against a shell or another beam is joined at its end alone, although the material of both reaches further.

import { type Facet, minus, type Point, plus, type Segment, unit } from "@ritzfem/assembly/internal";
import { dot } from "@ritzfem/mesh/internal";
import { rimOf } from "./tie-groups.ts";
import type { TieSetting, TieSide } from "./tie-setting.ts";

/** As a fraction of a facet: a shorter overlap is none. */
const OVERLAP = 0.05;
/** A beam leaves a shell by an edge if the cosine between it and the way out of that edge is above this. */
const LEAVES = Math.SQRT1_2;

/** Whether a segment of a line lies beside the other facet, and not beyond its rim. */
export function isAlongside(line: Facet, { other, points }: Segment): boolean {
  const length = points.reduce((sum, { weight }) => sum + weight, 0);
  if (length < OVERLAP * Math.min(line.size, other.size)) return false;
  const middle = line.at([points.reduce((sum, { weight, own }) => sum + (weight * own[0]) / length, 0)]).position;
  const foot = other.at(other.nearest(middle).reference).position;
  return Math.abs(dot(line.axis, minus(middle, foot))) < (0.5 - OVERLAP) * length;
}

/** The direction out of a shell across one of its edges. */
function wayOutOf({ maker }: TieSetting, edge: Facet): Point {
  const arm = minus(edge.centre, maker.ofCell(edge.cell).centre);
  return unit(plus(arm, edge.axis, -dot(arm, edge.axis)));
}

/** The direction from an end into its beam. */
function wayInto({ maker }: TieSetting, end: Facet): Point {
  return unit(minus(maker.ofCell(end.cell).centre, end.points[0]));
}

/** Leaves out the far end of a beam that is so short that its section reaches the other side from there too. */
export function nearEnds(setting: TieSetting, ends: TieSide, other: TieSide): Facet[] {
  return ends.facets.filter((end) => {
    const foot = ends.partnerOf(end.nodes[0], other, "nearest");
    if (!foot) return true;
    const [point] = end.points;
    const along = wayInto(setting, end);
    const depth = dot(along, minus(foot.facet.at(foot.reference).position, point));
    const isFar = depth > OVERLAP * setting.maker.ofCell(end.cell).size;
    return !(isFar && ends.nearest(plus(point, along, depth), 0.75 * depth));
  });
}

/** Gives the free edges of some shells that a beam carries on from at its end, if there are any. */
export function buttedEdges(setting: TieSetting, ends: TieSide, shells: TieSide): (end: Facet) => TieSide | undefined {
  let rim: TieSide | undefined;
  return (end) => {
    rim ??= shells.withFacets(rimOf(setting, shells.facets));
    if (rim.facets.length === 0) return undefined;
    const [point] = end.points;
    const along = wayInto(setting, end);
    const facing = rim
      .near([point], 2 * ends.reachOf(end, rim))
      .filter((edge) => dot(wayOutOf(setting, edge), along) > LEAVES);
    if (facing.length === 0) return undefined;
    const edges = rim.withFacets(facing);
    const foot = ends.partnerOf(end.nodes[0], edges, "nearest");
    if (!foot) return undefined;
    const overlap = dot(along, minus(foot.facet.at(foot.reference).position, point));
    return overlap <= OVERLAP * foot.facet.size ? edges : undefined;
  };
}
