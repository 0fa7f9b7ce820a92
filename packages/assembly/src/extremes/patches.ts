// A selection as patches. A patch is the same place in each of some cells: all of the cell, a side, an edge or a node.

import type { CellShape, Mesh } from "@ritzfem/mesh";
import type { Frame, Part } from "@ritzfem/mesh/internal";
import {
  frameOf,
  MEMBERS,
  nodalBasis,
  pointInFrame,
  referenceCell,
  sideQuadrature,
  verticesOf,
} from "@ritzfem/mesh/internal";
import { type Batch, cellBatches, type Rule } from "../batches.ts";
import { movedInwards } from "../regions.ts";

export interface Patch {
  readonly part: Part;
  readonly batch: Batch & { readonly cells: Int32Array };
  /** The map from the patch's own coordinates to those of the reference cell. */
  readonly frame: Frame;
  /** How far towards the centre of the cell its points are read, as a fraction. */
  readonly inset?: number;
}

function shapeOfBlock(mesh: Mesh, block: number): CellShape {
  return nodalBasis(mesh.blocks[block].type).shape;
}

/** The nodes at the corners of each side, edge or node of a block's cells. */
function cornersIn(mesh: Mesh, block: number, part: Exclude<Part, "cells">): readonly (readonly number[])[] {
  const { shape, nodes } = nodalBasis(mesh.blocks[block].type);
  return part === "nodes" ? nodes.map((_, local) => [local]) : referenceCell(shape)[part];
}

function frameAt(mesh: Mesh, block: number, corners: readonly number[]): Frame {
  const { shape, nodes } = nodalBasis(mesh.blocks[block].type);
  return corners.length > 1 ? frameOf(shape, corners) : { shape: "point", origin: nodes[corners[0]], directions: [] };
}

export function cellPatches(mesh: Mesh, cells: Int32Array): Patch[] {
  return cellBatches(mesh, cells).map((batch) => {
    const { shape, centre } = referenceCell(shapeOfBlock(mesh, batch.block));
    const directions = centre.map((_, along) => centre.map((_, axis) => Number(axis === along)));
    return { part: "cells", batch: batch as Patch["batch"], frame: { shape, origin: centre.map(() => 0), directions } };
  });
}

const keyOf = (vertices: readonly number[]): string => vertices.toSorted((a, b) => a - b).join();

/**
 * Some sides, edges or nodes, in every cell that has them and that `allowed` marks. With `once`, each is in one cell alone:
 * that by which it is numbered, if that is allowed.
 */
export function touchingPatches(
  mesh: Mesh,
  part: Exclude<Part, "cells">,
  members: Int32Array,
  { allowed, once }: { readonly allowed: Uint8Array | undefined; readonly once: boolean },
): Patch[] {
  const marked = new Uint8Array(mesh.nodeCount);
  const wanted = new Map<string, number>();
  for (const member of members) {
    const vertices = verticesOf(mesh, part, member);
    for (const vertex of vertices) marked[vertex] = 1;
    wanted.set(keyOf(vertices), member);
  }
  const takes = (vertices: readonly number[], cell: number): boolean => {
    const key = keyOf(vertices);
    const member = wanted.get(key);
    if (member === undefined || !once) return member !== undefined;
    const owner = part === "nodes" ? cell : MEMBERS[part].cell(member);
    return (owner === cell || allowed?.[owner] === 0) && wanted.delete(key);
  };
  return mesh.blocks.flatMap(({ nodes, count, firstCell }, block) => {
    const width = nodes.length / count;
    const all = cornersIn(mesh, block, part);
    const found = all.map((): number[] => []);
    for (let cell = 0, first = 0; cell < count; cell++, first += width) {
      let touches = 0;
      for (let k = 0; k < width; k++) touches |= marked[nodes[first + k]];
      if (!touches || allowed?.[firstCell + cell] === 0) continue;
      for (const [local, corners] of all.entries()) {
        if (!corners.every((corner) => marked[nodes[first + corner]])) continue;
        const vertices = corners.map((corner) => nodes[first + corner]);
        if (takes(vertices, firstCell + cell)) found[local].push(firstCell + cell);
      }
    }
    return found.flatMap((cells, local) => {
      const batch = { block, cells: Int32Array.from(cells), side: part === "sides" ? local : undefined };
      return cells.length > 0 ? [{ part, batch, frame: frameAt(mesh, block, all[local]) }] : [];
    });
  });
}

/** What the sheets and wires that `allowed` marks have within some sides or edges: whole cells, edges and vertices. */
export function lowerPatches(
  mesh: Mesh,
  part: "sides" | "edges",
  members: Int32Array,
  allowed: Uint8Array | undefined,
): Patch[] {
  const first = mesh.plain.cellCount;
  if (first === mesh.cellCount) return [];
  const membersAt = new Map<number, number[][]>();
  for (const member of members) {
    const vertices = verticesOf(mesh, part, member);
    for (const vertex of vertices) membersAt.set(vertex, [...(membersAt.get(vertex) ?? []), vertices]);
  }
  return mesh.blocks.flatMap(({ nodes, count, firstCell }, block): Patch[] => {
    if (firstCell < first) return [];
    const width = nodes.length / count;
    const own = Int32Array.from({ length: count }, (_, at) => firstCell + at).filter((cell) => allowed?.[cell] !== 0);
    const cellsWithin = (corners: readonly number[]): Int32Array =>
      own.filter((cell) => {
        const nodeAt = (corner: number): number => nodes[(cell - firstCell) * width + corner];
        const holds = (vertices: number[]): boolean => corners.every((corner) => vertices.includes(nodeAt(corner)));
        return membersAt.get(nodeAt(corners[0]))?.some(holds);
      });
    const { vertices, edges, dimension } = referenceCell(shapeOfBlock(mesh, block));
    const all = vertices.map((_, corner) => corner);
    const borders = [...(dimension > 1 ? edges : []), ...all.map((corner) => [corner])].map(
      (corners): Patch => ({
        part: corners.length > 1 ? "edges" : "nodes",
        batch: { block, cells: cellsWithin(corners) },
        frame: frameAt(mesh, block, corners),
      }),
    );
    return [...cellPatches(mesh, cellsWithin(all)), ...borders].filter(({ batch }) => batch.cells.length > 0);
  });
}

/** The same place in some of its cells. */
export function narrowed(patch: Patch, cells: Int32Array): Patch {
  return { ...patch, batch: { ...patch.batch, cells } };
}

/** The rule that reads a patch at some points in its own coordinates. */
export function ruleOn(mesh: Mesh, { batch, frame, inset }: Patch, points: readonly ArrayLike<number>[]): Rule {
  const { shape, centre } = referenceCell(shapeOfBlock(mesh, batch.block));
  const coordinates: number[] = [];
  for (const point of points) {
    const inCell = pointInFrame(frame, point);
    coordinates.push(...(inset ? movedInwards(inCell, centre, inset) : inCell));
  }
  return {
    points: coordinates,
    weights: points.map(() => 1),
    normal: batch.side === undefined ? undefined : sideQuadrature(shape, batch.side, 0).normal,
  };
}
