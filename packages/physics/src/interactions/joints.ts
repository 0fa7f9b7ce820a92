// Where a shell or a beam sticks out of a solid and merely shares nodes with it, its rotation there is tied to the solid's, so
// that the joint is no hinge. A skin or a rib that lies on the solid passes such moments itself, but for a twist that it
// cannot resist.

import { addSum, type Facet, type Point, type Sum } from "@ritzfem/assembly/internal";
import { elementOn } from "@ritzfem/dof/internal";
import { cellOfSide, dot, localSide, referenceCell, verticesOf } from "@ritzfem/mesh/internal";
import type { Joined } from "./interaction.ts";
import { FOLD, jointsOfEdges } from "./joint-edges.ts";
import { jointOfNode, motionAround } from "./joint-points.ts";
import { addTieEquations, type TiedNode } from "./tie-equations.ts";
import { byKey } from "./tie-groups.ts";
import { nearestAxis } from "./tie-motion.ts";
import { TieSetting, TieSide } from "./tie-setting.ts";

const TURNING = [3, 4, 5];

/** The shells and beams that have a node of a solid: those that stick out, and by node, those that lie on or in one. */
function thinCellsAtSolids(setting: TieSetting): { out: Facet[]; lying: Map<number, Facet[]>; shared: Set<number> } {
  const { space, field, model, maker, sizes } = setting;
  const { mesh } = space;
  const cells = model.subdomain.cells();
  const solidsAt = new Map<number, number[]>();
  for (const cell of cells.filter((each) => mesh.cellDimension(each) === 3))
    for (const node of elementOn(space, field, cell).nodes)
      if (setting.rotates(node)) solidsAt.set(node, [...(solidsAt.get(node) ?? []), cell]);
  const out: Facet[] = [];
  const lying = new Map<number, Facet[]>();
  for (const cell of solidsAt.size > 0 ? cells.filter((each) => sizes?.bends(each)) : []) {
    const [first, ...others] = verticesOf(mesh, "cells", cell).map((node) => solidsAt.get(node) ?? []);
    if ([first, ...others].every(({ length }) => length === 0)) continue;
    const facet = maker.ofCell(cell);
    if (!first.some((solid) => others.every((solids) => solids.includes(solid)))) out.push(facet);
    else for (const node of facet.nodes) lying.set(node, [...(lying.get(node) ?? []), facet]);
  }
  return { out, lying, shared: new Set(solidsAt.keys()) };
}

/** Of the three equations of a rotation, the one about the axis of a rib or the normal of a skin, which passes the other moments itself. */
function twistOnly(joint: TiedNode, axis: Point): TiedNode {
  const nearest = nearestAxis(axis);
  const equations = (): Sum[] => {
    const sum: Sum = new Map();
    for (const [k, equation] of joint.equations().entries()) addSum(sum, equation, axis[k] / axis[nearest]);
    return [sum];
  };
  return { ...joint, slots: [3 + nearest], equations };
}

/** Call this after the interactions, which may have tied some of those rotations already. */
export function addJoints(joined: Joined): void {
  const { model } = joined;
  if (!model.role.fields.includes("rotation") || model.space.mesh.dimension < 3) return;
  const setting = new TieSetting(joined);
  const { maker } = setting;
  const { links } = model.supports;
  const { out, lying, shared } = thinCellsAtSolids(setting);
  const inShells = new Set(out.flatMap(({ dimension, nodes }) => (dimension === 2 ? nodes : [])));
  /** A skin passes moments itself, but not the one about its normal, which a beam may bring. */
  const isHeldBySkin = (node: number): boolean => {
    const cells = lying.get(node) ?? [];
    const isFlat = cells.every(({ dimension, axis }) => dimension === 2 && Math.abs(dot(axis, cells[0].axis)) > FOLD);
    return cells.some(({ dimension }) => dimension === 2) && (inShells.has(node) || !isFlat);
  };
  const needsJoint = (node: number): boolean =>
    shared.has(node) &&
    !isHeldBySkin(node) &&
    !TURNING.some((slot) => links.followsInteraction(setting.dofOf(node, slot)));
  const ends = new Map<number, Facet>();
  for (const { cell, nodes } of out.toSorted((a, b) => b.dimension - a.dimension))
    for (const [local, node] of nodes.entries()) if (needsJoint(node)) ends.set(node, maker.ofNode(cell, local));
  if (ends.size === 0) return;

  const faces = Array.from(model.subdomain.sides(), (side) => maker.ofSide(cellOfSide(side), localSide(side)));
  const solid = new TieSide(setting, faces, undefined);
  const edges = out
    .filter(({ dimension }) => dimension === 2)
    .flatMap(({ cell, shape }) => referenceCell(shape).sides.map((_, side) => maker.ofSide(cell, side)))
    .filter(({ nodes }) => nodes.every((node) => shared.has(node)));
  const rims = new TieSide(
    setting,
    byKey(setting, edges).map(([edge]) => edge),
    undefined,
  );
  const ofEdges = jointsOfEdges(setting, rims, solid);
  const nodes = new Map<number, TiedNode>();
  for (const [node, end] of ends) {
    const ofEdge = ofEdges.get(node);
    const foot = ofEdge ? undefined : solid.nearest(end.points[0]);
    if (ofEdge) nodes.set(node, ofEdge);
    // A node inside the solid is held by the cells that lie in it.
    if (!foot || !solid.around.has(node)) continue;
    const joint = jointOfNode(setting, node, motionAround(setting, end, solid, foot), TURNING);
    const bearer = lying.get(node)?.[0];
    nodes.set(node, bearer ? twistOnly(joint, bearer.axis) : joint);
  }
  // Messages call an item by its key.
  const item = { "shared nodes": true };
  links.meshTies.push({ item, groups: [], field: "u", parts: [] });
  model.reading(item, () => addTieEquations(setting, nodes, solid));
}
