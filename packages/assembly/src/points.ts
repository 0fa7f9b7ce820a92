// Things that act at points: the node at a point, and point loads.

import { InputError } from "@ritzfem/base";
import type { Component, Space, SpaceField, Value } from "@ritzfem/dof";
import { describePoint, elementOn, probe } from "@ritzfem/dof/internal";
import type { Quantity } from "@ritzfem/forms";
import { Region, type Selector } from "@ritzfem/mesh";
import { nodalBasis } from "@ritzfem/mesh/internal";
import { evaluate } from "./evaluate.ts";
import { visitNodalValues } from "./interpolate.ts";

/** A selection, or a point. */
export type Where = Selector | { readonly at: number | ArrayLike<number> };

/** How near to a node a point must be to mean it, as a share of the cell. */
const NODE_TOLERANCE = 1e-3;

export function isPoint(where: Where): where is Exclude<Where, Selector> {
  return typeof where === "object" && !Array.isArray(where) && !(where instanceof Region) && "at" in where;
}

/** The nodes of a field's element at a point, with their shape functions there. */
export function weightsAt(
  space: Space,
  at: number | ArrayLike<number>,
  name?: string,
): { nodes: Int32Array; weights: Float64Array } {
  const { mesh } = space;
  const field = space.field(name);
  const hit = probe(mesh, at).find(({ cell }) => !field.support || field.support[cell]);
  if (!hit) throw new InputError(`The point (${at}) is outside the part of the mesh that "${field.name}" lives on.`);
  const { basis, nodes } = elementOn(space, field, hit.cell);
  if (basis.mapping) throw new InputError(`"${field.name}" is a ${field.family} field, which has no DOFs at points.`);
  const weights = new Float64Array(basis.nodeCount);
  basis.evaluate(hit.reference, weights);
  return { nodes: space.cuts.length > 0 ? nodes.map((node) => space.untwinned.get(node) ?? node) : nodes, weights };
}

/** A selector for the field's node at a point. */
export function nodeAt(space: Space, at: number | ArrayLike<number>, field?: string): Selector {
  const { nodes, weights } = weightsAt(space, at, field);
  const nearest = weights.indexOf(Math.max(...weights));
  const position = space.position(nodes[nearest]);
  if (weights.some((weight, local) => local !== nearest && Math.abs(weight) > NODE_TOLERANCE)) {
    throw new InputError(`There is no node at (${at}). A near one is at ${describePoint(position)}.`);
  }
  return (...point) => position.every((coordinate, axis) => coordinate === point[axis]);
}

/**
 * How many of a space's nodes can take a load at each node. In a mesh of both orders, those that a field of second order
 * adds to the first-order cells are none of the user's. They come last, and take none.
 */
export function loadableNodeCount({ mesh, nodes }: Space, { family, order }: SpaceField): number {
  const hasBoth = mesh.order === 2 && mesh.blocks.some(({ type }) => nodalBasis(type).order === 1);
  return hasBoth && family === "lagrange" && order === 2 ? mesh.nodeCount : nodes.count;
}

/** Adds a load at a point, shared out by the shape functions, or the whole load at each node of a selection. */
export function addPointLoad(
  space: Space,
  vector: Float64Array,
  where: Where,
  load: Quantity,
  which: Component = {},
): void {
  const field = space.field(which.field);
  if (vector.length !== space.dofCount) {
    throw new InputError(`The space has ${space.dofCount} DOFs, but the vector has ${vector.length} entries.`);
  }
  if (!isPoint(where)) {
    if (space.dofs(where, which).length === 0 && !space.mesh.whole)
      throw new InputError(`"${field.name}" has no node to load in the selection.`);
    const loadable = loadableNodeCount(space, field);
    visitNodalValues(space, field, load, { on: where, component: which.component }, (dof, value, node) => {
      if (node < loadable) vector[dof] += value;
    });
    return;
  }
  const { nodes, weights } = weightsAt(space, where.at, which.field);
  const values = ([evaluate<Value>(space.mesh, load, where.at)] as number[]).flat(2);
  const width = which.component === undefined ? field.components : 1;
  if (values.length !== width)
    throw new InputError(`A load on "${field.name}" needs ${width} components, not ${values.length}.`);
  for (const [local, weight] of weights.entries()) {
    for (const [k, value] of values.entries()) vector[space.dof(nodes[local], which) + k] += weight * value;
  }
}
