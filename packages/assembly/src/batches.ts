// Splits cells or sides into batches that one kernel and one table can serve.
import { InputError } from "@ritzfem/base";
import { type Mesh, quadrature, type Selector } from "@ritzfem/mesh";
import { blockOf, nodalBasis, referenceCell, sideQuadrature } from "@ritzfem/mesh/internal";

export interface Batch {
  /** The index of the mesh's block. */
  readonly block: number;
  /** The cells, unless they are the whole block. */
  readonly cells?: Int32Array;
  /** Which side of each cell, if the batch is of sides. */
  readonly side?: number;
}

/** Points in the reference cell, their weights, and the reference normal if they are on a side. */
export interface Rule {
  readonly points: ArrayLike<number>;
  readonly weights: ArrayLike<number>;
  readonly normal?: ArrayLike<number>;
}

export function ruleFor(mesh: Mesh, { block, side }: Batch, degree: number): Rule {
  const { shape } = nodalBasis(mesh.blocks[block].type);
  return side === undefined ? quadrature(shape, degree) : sideQuadrature(shape, side, degree);
}

/** The place of the first of some ascending cells that is not below `cell`. */
function lowerBound(cells: Int32Array, cell: number): number {
  let [low, high] = [0, cells.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (cells[middle] < cell) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The batches of some ascending cells, or of all. */
export function cellBatches(mesh: Mesh, cells?: Int32Array): Batch[] {
  if (!cells) return mesh.blocks.map((_, block) => ({ block }));
  return mesh.blocks
    .map(({ firstCell, count }, block) => ({
      block,
      cells: cells.subarray(lowerBound(cells, firstCell), lowerBound(cells, firstCell + count)),
    }))
    .filter((batch) => batch.cells.length > 0);
}

function sideKey(mesh: Mesh, side: number): string {
  const { type, nodes, firstCell } = blockOf(mesh, side >> 3);
  const { shape, nodeCount } = nodalBasis(type);
  const first = ((side >> 3) - firstCell) * nodeCount;
  return Int32Array.from(referenceCell(shape).sides[side & 7], (vertex) => nodes[first + vertex])
    .sort()
    .join();
}

/** The sides as seen from the cells that `support` marks. Those with no such cell are dropped. */
function seenFrom(mesh: Mesh, sides: Int32Array, support: Uint8Array): Int32Array {
  const kept = [...sides.filter((side) => support[side >> 3])];
  const wanted = new Set(
    Array.from(
      sides.filter((side) => !support[side >> 3]),
      (side) => sideKey(mesh, side),
    ),
  );
  const touched = new Set([...wanted].flatMap((key) => key.split(",").map(Number)));
  for (const { type, nodes, firstCell, count } of wanted.size > 0 ? mesh.blocks : []) {
    const { shape, nodeCount } = nodalBasis(type);
    for (const [local, [vertex]] of referenceCell(shape).sides.entries()) {
      for (let cell = 0; cell < count; cell++) {
        if (!support[firstCell + cell] || !touched.has(nodes[cell * nodeCount + vertex])) continue;
        const side = (firstCell + cell) * 8 + local;
        if (wanted.delete(sideKey(mesh, side))) kept.push(side);
      }
    }
  }
  return Int32Array.from(kept).sort();
}

/** The batches of a selection's cells (`dx`) or sides (`ds`), within `support`. */
export function batchesOf(mesh: Mesh, kind: "dx" | "ds", on?: Selector, support?: Uint8Array): Batch[] {
  if (kind === "dx" && on === undefined && !support) return cellBatches(mesh);
  const chosen = kind === "dx" ? mesh.cells(on) : mesh.sides(on);
  const names = [on].flat().filter((part) => typeof part === "string" || typeof part === "number");
  const empty = names.find((name) => (kind === "dx" ? mesh.cells(name) : mesh.sides(name)).length === 0);
  if (empty !== undefined || (chosen.length === 0 && on !== undefined)) {
    const what = empty === undefined ? "The selection" : `The group "${empty}"`;
    throw new InputError(`${what} has no ${kind === "dx" ? "cells" : "sides"} in ${mesh.name}.`);
  }
  if (kind === "dx") return cellBatches(mesh, support ? chosen.filter((cell) => support[cell]) : chosen);
  const sides = support ? seenFrom(mesh, chosen, support) : chosen;
  return [0, 1, 2, 3, 4, 5].flatMap((side) => {
    const cells = sides.filter((code) => (code & 7) === side).map((code) => code >> 3);
    return cellBatches(mesh, cells).map((batch) => ({ ...batch, side }));
  });
}
