// Joins a node that has a rotation, such as the end of a beam, to a patch of a side. The node takes the rigid motion that is
// nearest to the patch's, so its force and moment arrive as tractions that vary linearly, and the patch is not stiffened.

import {
  addSum,
  addTo,
  type Facet,
  type Foot,
  lengthOf,
  minus,
  type Point,
  plus,
  type Sum,
  type Surface,
} from "@ritzfem/assembly/internal";
import { dot } from "@ritzfem/mesh/internal";
import { fitRigidMotion } from "./rigid-fit.ts";
import type { TiedNode } from "./tie-equations.ts";
import { AXES, addSwing, equalTo } from "./tie-motion.ts";
import type { TieSetting } from "./tie-setting.ts";

/**
 * In radii of gyration of a section: how far a face may reach to be taken as the section itself, and the radius of the disc
 * that is taken from a larger one.
 */
const RADII = { section: 2.7, disc: Math.SQRT2 };

/** The facets that are joined to some, unless any reaches too far. */
function connectedTo(
  first: readonly Facet[],
  side: Surface,
  counts: (facet: Facet) => boolean,
  isTooFar: (facet: Facet) => boolean,
): Facet[] | undefined {
  const found = new Set(first);
  for (const facet of found) {
    if (isTooFar(facet)) return undefined;
    for (const node of facet.nodes)
      for (const other of side.around.get(node) ?? []) if (counts(other)) found.add(other);
  }
  return [...found];
}

/** The part of a side that the section of a beam at a point covers, as far as can be told. */
export function patchOf(side: Surface, point: Point, { facet: nearest, distance }: Foot, gyration: number): Facet[] {
  const close = distance + 1e-6 * nearest.size;
  const touched = side.near([point], close).filter((facet) => facet.nearest(point).distance <= close);
  const facesAlike = ({ outward }: Facet): boolean =>
    !outward || touched.some((each) => !each.outward || dot(each.outward, outward) > 0.5);
  const isWithin = (other: Point, radii: number): boolean =>
    lengthOf(minus(other, point)) <= Math.hypot(radii * gyration, distance);
  const isTooFar = ({ points }: Facet): boolean => !points.every((each) => isWithin(each, RADII.section));
  const whole = connectedTo(touched, side, facesAlike, isTooFar);
  const isInDisc = (facet: Facet): boolean => facesAlike(facet) && isWithin(facet.centre, RADII.disc);
  return whole ?? (connectedTo(touched, side, isInDisc, () => false) as Facet[]);
}

/** The rigid motion at a point that is nearest to that of some facets: its translation, then its rotation. */
function motionOfPatch(setting: TieSetting, patch: readonly Facet[], point: Point): Sum[] {
  const shares = new Map<number, { position: Point; weight: number; moment: Point }>();
  for (const facet of patch) {
    const depth = (facet.dimension === 1 && setting.sizeOf(facet)?.thickness) || 1;
    const own = facet.nodes.map(
      (node, k) => shares.get(node) ?? { position: facet.points[k], weight: 0, moment: [0, 0, 0] },
    );
    facet.integrate(({ values, position }, weight) => {
      for (const [k, share] of own.entries()) {
        share.weight += values[k] * weight * depth;
        share.moment = plus(share.moment, minus(position, share.position), values[k] * weight * depth);
      }
    });
    for (const [k, node] of facet.nodes.entries()) shares.set(node, own[k]);
  }
  const listed = [...shares.values()];
  const weights = listed.map(({ weight }) => weight);
  const positions = listed.flatMap(({ position }) => position);
  const fit = fitRigidMotion({ positions, weights, moments: listed.flatMap(({ moment }) => moment) }, point);
  const nodes = [...shares.keys()];
  const motion = [...fit.translation, ...fit.rotation].map(
    (factors): Sum =>
      new Map(Array.from(factors, (factor, at) => [setting.dofOf(nodes[Math.floor(at / 3)], at % 3), factor])),
  );
  // About a straight edge of a shell, the rotation is the mean of the shell's own.
  const total = weights.reduce((a, b) => a + b);
  for (const free of nodes.every((node) => setting.rotates(node)) ? fit.freeAxes : []) {
    const turn: Sum = new Map();
    for (const [at, node] of nodes.entries())
      for (const axis of AXES) addTo(turn, setting.dofOf(node, 3 + axis), (free[axis] * weights[at]) / total);
    const swing = AXES.map((): Sum => new Map());
    addSwing(swing, 0, minus(point, fit.centroid), 1);
    for (const axis of AXES) {
      addSum(motion[3 + axis], turn, free[axis]);
      addSum(
        motion[axis],
        turn,
        AXES.reduce((sum, k) => sum + free[k] * (swing[axis].get(k) ?? 0), 0),
      );
    }
  }
  return motion;
}

/** A node that takes some of the six components of a motion. */
export function jointOfNode(
  setting: TieSetting,
  node: number,
  motion: readonly Sum[],
  slots: readonly number[],
): TiedNode {
  return {
    weight: 1,
    isHeavy: false,
    neighbours: () => [],
    slots,
    equations: () => slots.map((slot) => setting.turningWith(node, equalTo(setting.dofOf(node, slot), motion[slot]))),
  };
}

/** The motion of the patch of a side around a point of a beam or a shell. `foot` is the side's nearest point. */
export function motionAround(setting: TieSetting, end: Facet, side: Surface, foot: Foot): Sum[] {
  const [point] = end.points;
  return motionOfPatch(setting, patchOf(side, point, foot, setting.sizeOf(end)?.gyration ?? 0), point);
}
