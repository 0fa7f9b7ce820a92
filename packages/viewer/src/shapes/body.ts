// The part of a mesh that is not hidden, and its outside.

import type { Mesh } from "@ritzfem/mesh";
import {
  blockOf,
  boundaryOf,
  cellOfSide,
  type Hit,
  localSide,
  markedIndices,
  nodalBasis,
  referenceCell,
} from "@ritzfem/mesh/internal";

export interface Body {
  readonly mesh: Mesh;
  /** 1 for each cell that is shown. */
  readonly shown: Uint8Array;
  readonly cells: Int32Array;
  readonly nodes: Int32Array;
  /** For each cell, a bit for each of its sides that no other shown cell of its dimension shares, unless the side is hidden. */
  readonly outside: Uint8Array;
  /** The highest order of the polynomials that are to be drawn on it, or 0. */
  readonly degree: number;
}

export function bodyOf(mesh: Mesh, hidden: readonly string[], degree: number): Body {
  const shown = new Uint8Array(mesh.cellCount).fill(1);
  for (const cell of mesh.cells(hidden)) shown[cell] = 0;
  const cells = markedIndices(shown);
  const outside = new Uint8Array(mesh.cellCount);
  for (const side of cells.length === mesh.cellCount ? mesh.sides() : boundaryOf(mesh, cells))
    outside[cellOfSide(side)] |= 1 << localSide(side);
  for (const side of mesh.dimension === 3 ? mesh.sides(hidden) : [])
    outside[cellOfSide(side)] &= ~(1 << localSide(side));
  const used = new Uint8Array(mesh.nodeCount);
  for (const { nodes, count, firstCell } of mesh.blocks) {
    const width = nodes.length / count;
    for (let cell = 0; cell < count; cell++)
      for (let k = 0; k < width && shown[firstCell + cell]; k++) used[nodes[cell * width + k]] = 1;
  }
  return { mesh, shown, cells, nodes: markedIndices(used), outside, degree };
}

/** The same body, without some cells that are drawn in another way. */
export function without(body: Body, cells: Int32Array): Body {
  if (cells.length === 0) return body;
  const shown = body.shown.slice();
  for (const cell of cells) shown[cell] = 0;
  return { ...body, shown };
}

/** A node of the shown cells, or the centre of a cell. */
export function hitOfRow({ mesh, shown }: Body, row: number, inCells: boolean): Hit | undefined {
  if (inCells) return { cell: row, reference: [...referenceCell(nodalBasis(blockOf(mesh, row).type).shape).centre] };
  for (const { type, nodes, firstCell } of mesh.blocks) {
    const basis = nodalBasis(type);
    for (let at = nodes.indexOf(row); at >= 0; at = nodes.indexOf(row, at + 1)) {
      const cell = firstCell + Math.floor(at / basis.nodeCount);
      if (shown[cell]) return { cell, reference: [...basis.nodes[at % basis.nodeCount]] };
    }
  }
  return undefined;
}
