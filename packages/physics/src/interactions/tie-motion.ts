// The motion of a point that follows some weighted nodes. Where those do not add up to its position, as across a gap or
// between the chords of a curve, the rest is bridged: along the surface by its gradient, and across it by a rigid link. A
// rigid motion then causes no stress.

import {
  addTo,
  type Facet,
  type Follower,
  lengthOf,
  minus,
  type Point,
  plus,
  pointOfNode,
  type Sum,
  sharesOf,
  times,
  unit,
} from "@ritzfem/assembly/internal";
import { cross, dot } from "@ritzfem/mesh/internal";
import type { Row } from "./connectors/ends.ts";
import { added, dotOf, scaledBy } from "./finite/jet.ts";
import type { FiniteLinks } from "./finite/links.ts";
import { both, carriedBy, rowsFrom, sumsOf } from "./finite/moving.ts";
import type { TiedNode } from "./tie-equations.ts";
import type { TieLink } from "./tie-links.ts";
import type { TieSetting } from "./tie-setting.ts";

export const AXES = [0, 1, 2];
/** As a fraction of a facet: a smaller gap is rounding. */
const CLOSED = 1e-13;

/** The axis that a direction is nearest to. */
export function nearestAxis(direction: Point): number {
  const sizes = direction.map(Math.abs);
  return sizes.indexOf(Math.max(...sizes));
}

/** Adds `factor` times rotation × arm to the three components of a displacement. `first` is the DOF of the rotation about x. */
export function addSwing(motion: readonly Sum[], first: number, arm: Point, factor: number): void {
  for (const axis of AXES) {
    const next = (axis + 1) % 3;
    const last = (axis + 2) % 3;
    addTo(motion[axis], first + next, factor * arm[last]);
    addTo(motion[axis], first + last, -factor * arm[next]);
  }
}

function addRows(motion: readonly Sum[], rows: readonly Row[], factor: number): void {
  for (const [axis, own] of motion.entries())
    for (const [index, weight] of rows[axis]) addTo(own, index, factor * weight);
}

/** The gradient along a facet of each of its shape functions, at its point nearest to another, and the tangents there. */
function slopesNear(facet: Facet, point: Point): { slopes: Point[]; tangents: Point[] } {
  const { tangents, gradients } = facet.at(facet.nearest(point).reference);
  const shares = AXES.map((axis) =>
    sharesOf(
      AXES.map((k) => Number(k === axis)),
      tangents,
    ),
  );
  const slopes = facet.nodes.map((_, k) => shares.map((share) => dot(share, gradients.subarray(k * facet.dimension))));
  return { slopes, tangents };
}

/** How far a point is from where its weighted nodes add up to. */
function gapOf({ space }: TieSetting, sum: Sum, point: Point): Point {
  let gap: Point = [0, 0, 0];
  for (const [node, factor] of sum) gap = plus(gap, minus(point, pointOfNode(space, node)), factor);
  return gap;
}

function isClosed(gap: Point, partner: Facet, point: Point): boolean {
  return lengthOf(gap) <= CLOSED * partner.size + 4 * Number.EPSILON * lengthOf(point);
}

/** The part of a gap that is normal to a surface. */
function acrossOf(gap: Point, tangents: Point[]): Point {
  return sharesOf(gap, tangents).reduce((rest, share, along) => plus(rest, tangents[along], -share), gap);
}

/** The rigid link that `motionAt` bridges a gap by, if there is one. */
function linkOf(setting: TieSetting, { sum, partner }: Follower, point: Point, turning?: number): TieLink | undefined {
  const gap = gapOf(setting, sum, point);
  if (isClosed(gap, partner, point)) return undefined;
  const { slopes, tangents } = slopesNear(partner, point);
  const arm = acrossOf(gap, tangents);
  if (isClosed(arm, partner, point)) return undefined;
  const rotation = AXES.map((): Sum => new Map());
  const turnWith = (node: number, share: number): void => {
    for (const axis of AXES) addTo(rotation[axis], setting.dofOf(node, 3 + axis), share);
  };
  if (turning !== undefined) turnWith(turning, 1);
  else if (setting.bends(partner))
    for (const [k, value] of partner.at(partner.nearest(point).reference).values.entries())
      turnWith(partner.nodes[k], value);
  else
    for (const [k, node] of partner.nodes.entries())
      for (const [axis, tilt] of cross(slopes[k], arm).entries())
        for (let other = 0; other < setting.field.components; other++)
          addTo(rotation[axis], setting.dofOf(node, other), (tilt * arm[other]) / dot(arm, arm));
  return { arm, rotation };
}

/** The change of an arm that stands on a facet near a point, and turns with it by any angle. */
function swingOnFacet({ field }: TieSetting, finite: FiniteLinks, facet: Facet, point: Point, arm: Point): Row[] {
  const { tangents, gradients } = facet.at(facet.nearest(point).reference);
  const changeOf = (along: number, axis: number): Row =>
    facet.nodes.flatMap((node, k) =>
      axis < field.components ? [[field.firstDof[node] + axis, gradients[k * facet.dimension + along]] as const] : [],
    );
  const moving = tangents.map((initial, along) => ({ initial, change: AXES.map((axis) => changeOf(along, axis)) }));
  return finite.changesOf(carriedBy(moving, arm, field.components === 2));
}

/**
 * Each component of the field at a point, as a sum of DOFs. A link across a gap turns with the node `turning`, or else with
 * the other side. With `finite`, it does so by any angle.
 */
export function motionAt(
  setting: TieSetting,
  { sum, partner }: Pick<Follower, "sum" | "partner">,
  point: Point,
  { turning, finite }: { readonly turning?: number; readonly finite?: FiniteLinks } = {},
): Sum[] {
  const { components, firstDof } = setting.field;
  const motion = Array.from({ length: components }, (_, k) => {
    const own: Sum = new Map();
    for (const [node, factor] of sum) own.set(firstDof[node] + k, factor);
    return own;
  });
  const gap = gapOf(setting, sum, point);
  if (isClosed(gap, partner, point)) return motion;
  const { slopes, tangents } = slopesNear(partner, point);
  const across = acrossOf(gap, tangents);
  const isOfSurface = components > 1 && turning === undefined && !setting.bends(partner);
  for (const [k, node] of partner.nodes.entries())
    for (const [axis, own] of motion.entries()) {
      addTo(own, firstDof[node] + axis, dot(slopes[k], gap));
      for (let other = 0; isOfSurface && !finite && other < components; other++)
        addTo(own, firstDof[node] + other, -slopes[k][axis] * across[other]);
    }
  if (finite && isClosed(across, partner, point)) return motion;
  if (finite && isOfSurface && tangents.length > 0)
    addRows(motion, swingOnFacet(setting, finite, partner, point, across), 1);
  const swingWith = (node: number, share: number): void => {
    const first = setting.dofOf(node, 3);
    if (finite) addRows(motion, finite.swingOf(rowsFrom(first), across), share);
    else addSwing(motion, first, across, share);
  };
  if (turning !== undefined) swingWith(turning, 1);
  else if (components > 1 && !isOfSurface)
    for (const [k, value] of partner.at(partner.nearest(point).reference).values.entries())
      swingWith(partner.nodes[k], value);
  return motion;
}

/**
 * Between its nodes, a thin shell deflects by one degree more than its shape functions do, and its rotations tell how. A node
 * that followed the shape functions alone would be sheared, and lock the tie.
 */
function addLinkedDeflection(setting: TieSetting, motion: readonly Sum[], sum: Sum, own: number, shell: Facet): void {
  const { space, field, maker, finite } = setting;
  const point = pointOfNode(space, own);
  const normal = shell.dimension === 2 ? shell.axis : maker.ofCell(shell.cell).axis;
  const gap = gapOf(setting, sum, point);
  const armOf = (node: number): Point => minus(minus(point, pointOfNode(space, node)), gap);
  if (finite) {
    const swingAt = (node: number, arm: Point): Row[] => finite.swingOf(rowsFrom(setting.dofOf(node, 3)), arm);
    const swings = AXES.map((): Sum => new Map());
    for (const [node, factor] of sum) addRows(swings, swingAt(node, armOf(node)), factor);
    const deflection = both(sumsOf(swingAt(own, normal)), sumsOf(swings.map((each) => [...each])), (tilt, swing) => {
      const director = added(tilt, normal);
      return scaledBy(director, dotOf(director, swing));
    });
    addRows(motion, finite.changesOf(deflection, 3), 1 / (field.order + 1));
    return;
  }
  for (const [node, factor] of sum) {
    const lever = cross(armOf(node), normal);
    for (const axis of AXES)
      for (const about of AXES)
        addTo(motion[axis], setting.dofOf(node, 3 + about), (normal[axis] * factor * lever[about]) / (field.order + 1));
  }
}

/** That a line which lies on a face does not turn about itself, but as the face does. */
function twistEquation(setting: TieSetting, node: number, line: Facet, face: Facet): { slot: number; sum: Sum } {
  const { slopes, tangents } = slopesNear(face, pointOfNode(setting.space, node));
  const normal = unit(cross(tangents[0], tangents[1]));
  const sideways = unit(cross(normal, line.axis));
  const along = cross(sideways, normal);
  const axis = nearestAxis(along);
  const sum: Sum = new Map(AXES.map((k) => [setting.dofOf(node, 3 + k), along[k] / along[axis]]));
  for (const [k, other] of face.nodes.entries())
    for (const [component, value] of times(normal, -dot(slopes[k], sideways) / along[axis]).entries())
      addTo(sum, setting.dofOf(other, component), value);
  return { slot: 3 + axis, sum };
}

/** The equation that a DOF is some sum of others. */
export function equalTo(dof: number, sum: Sum): Sum {
  const equation: Sum = new Map([[dof, 1]]);
  for (const [other, factor] of sum) addTo(equation, other, -factor);
  return equation;
}

/** A node that has the motion of the other side: its rotation too if both have one, and if it is on a line, the twist of a face. */
export function tiedNodeOf(setting: TieSetting, node: number, follower: Follower): TiedNode {
  const { sum, weight, isHeavy, facets, partner } = follower;
  const [own] = facets;
  const bends = setting.bends(own);
  const turnsAlike = bends && setting.bends(partner) && [...sum.keys()].every((each) => setting.rotates(each));
  const twists = bends && !turnsAlike && own.dimension === 1 && partner.dimension === 2;
  const twist = twists ? twistEquation(setting, node, own, partner) : undefined;
  const moving = AXES.slice(0, setting.field.components);
  const turning = bends && !turnsAlike ? node : undefined;
  return {
    weight,
    isHeavy,
    neighbours: () => facets.flatMap(({ nodes }) => nodes),
    slots: [...moving, ...(turnsAlike ? [3, 4, 5] : twist ? [twist.slot] : [])],
    link: () => linkOf(setting, follower, pointOfNode(setting.space, node), turning),
    equations() {
      const point = pointOfNode(setting.space, node);
      const motion = motionAt(setting, follower, point, { turning, finite: setting.finite });
      const shell = turnsAlike && sum.size > 1 ? [partner, own].find((facet) => setting.isOfShell(facet)) : undefined;
      if (shell) addLinkedDeflection(setting, motion, sum, node, shell);
      for (const slot of turnsAlike ? [3, 4, 5] : [])
        motion.push(new Map(Array.from(sum, ([other, factor]) => [setting.dofOf(other, slot), factor])));
      const equations = motion.map((each, slot) => equalTo(setting.dofOf(node, slot), each));
      return twist ? [...equations, setting.turningWith(node, new Map(twist.sum))] : equations;
    },
  };
}
