// The cells and the sides around a vertex, and the values of expressions in them.

import { cellSampler, insetOf, movedInwards } from "@ritzfem/assembly/internal";
import { elementOn, mapPoint, pushForward } from "@ritzfem/dof/internal";
import type { Form } from "@ritzfem/forms";
import { type Mesh, Region } from "@ritzfem/mesh";
import {
  blockOf,
  boundaryOf,
  cellOfSide,
  dot,
  localSide,
  meanOf,
  nodalBasis,
  referenceCell,
  sideQuadrature,
  verticesOf,
} from "@ritzfem/mesh/internal";
import { facetKey } from "../links.ts";
import type { Part } from "./context.ts";

/** The cosine of 40°. Sides that turn by less are taken for the facets of a curve. */
const SMOOTH = 0.766;

/** A vertex of the cell that has the extreme, and the cells that have it too. */
export interface Star {
  readonly vertex: number;
  readonly cells: Int32Array;
}

export function cornersOf(mesh: Mesh, cell: number): ReturnType<typeof referenceCell> {
  return referenceCell(nodalBasis(blockOf(mesh, cell).type).shape);
}

export function starsAround({ context: { subdomain } }: Part, cell: number): Star[] {
  const { mesh } = subdomain;
  const vertices = verticesOf(mesh, "cells", cell);
  const marked = new Uint8Array(mesh.nodeCount);
  for (const vertex of vertices) marked[vertex] = 1;
  const near: number[] = [];
  for (const { nodes, count, firstCell } of mesh.blocks) {
    if (mesh.cellDimension(firstCell) !== mesh.cellDimension(cell)) continue;
    const width = nodes.length / count;
    for (let at = 0; at < nodes.length; at++) if (marked[nodes[at]]) near.push(firstCell + Math.floor(at / width));
  }
  const own = subdomain.cells(new Region({ cells: near }));
  return vertices.map((vertex) => ({ vertex, cells: own.filter((each) => mesh.cellNodes(each).includes(vertex)) }));
}

/** Reads an expression in a cell, at a point of the reference cell. */
export function readerOf(mesh: Mesh, value: Form): (cell: number, point: readonly number[]) => number[] {
  const sampler = cellSampler(mesh, value, true);
  const inset = insetOf(mesh, value);
  return (cell, point) => {
    const points = movedInwards(point, cornersOf(mesh, cell).centre, inset);
    return Array.from(sampler(Int32Array.of(cell), { points, weights: [1] }));
  };
}

export function cornerAt(mesh: Mesh, cell: number, vertex: number): readonly number[] {
  return cornersOf(mesh, cell).vertices[mesh.cellNodes(cell).indexOf(vertex)];
}

/** A side at a vertex, on the boundary of the star's cells: its normal there, the way to its middle, and the components that are prescribed on it. */
export interface Facet {
  readonly side: number;
  /** In the reference cell. */
  readonly middle: number[];
  readonly normal: number[];
  readonly inwards: number[];
  readonly held: boolean[];
}

function unit(vector: readonly number[]): number[] {
  return vector.map((entry) => entry / Math.hypot(...vector));
}

export function facetsAt({ context }: Part, { vertex, cells }: Star, fixed: Uint8Array): Facet[] {
  const { space } = context.equations.residual;
  const { mesh } = space;
  const field = space.field(context.fields[0]);
  const sides = boundaryOf(mesh, cells).filter((side) => mesh.sideVertices(side).includes(vertex));
  const facets = Array.from(sides, (side) => {
    const cell = cellOfSide(side);
    const { shape, sides: corners, vertices } = cornersOf(mesh, cell);
    const corner = cornerAt(mesh, cell, vertex);
    const middle = meanOf(corners[localSide(side)].map((each) => vertices[each]));
    const mapping = mapPoint(mesh, cell, corner);
    const inwards = mapping.position.map((_, axis) =>
      mapping.tangents.reduce((sum, tangent, k) => sum + tangent[axis] * (middle[k] - corner[k]), 0),
    );
    const { basis, nodes } = elementOn(space, field, cell);
    const isHeld = (component: number): boolean =>
      basis.sideNodes[localSide(side)].every((local) => fixed[field.firstDof[nodes[local]] + component]);
    return {
      side,
      middle,
      normal: unit(pushForward(mapping, sideQuadrature(shape, localSide(side), 0).normal)),
      inwards: unit(inwards),
      held: Array.from({ length: field.components }, (_, component) => isHeld(component)),
    };
  });
  // Tied sides that share a vertex look like a crack.
  const { tiedFacets } = context.equations.supports.links;
  const tied = facets.filter(({ side }) => tiedFacets.has(facetKey(field.name, mesh.sideVertices(side))));
  return facets.filter((own) => !tied.includes(own) || tied.every(({ normal }) => dot(normal, own.normal) > -SMOOTH));
}

export interface Joint {
  readonly a: Facet;
  readonly b: Facet;
  readonly isSmooth: boolean;
}

/** Every ordered pair of some facets. */
export function jointsOf(facets: readonly Facet[]): Joint[] {
  return facets.flatMap((a) => facets.map((b) => ({ a, b, isSmooth: dot(a.normal, b.normal) > SMOOTH })));
}
