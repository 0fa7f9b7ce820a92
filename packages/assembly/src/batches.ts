// Splits cells or sides into batches that one kernel and one table can serve.

import { InputError } from "@ritzfem/base";
import type { Space } from "@ritzfem/dof";
import { dimensionsIn } from "@ritzfem/dof/internal";
import type { Measure, Site } from "@ritzfem/forms/internal";
import { errorIn } from "@ritzfem/forms/internal";
import { type Degree, type Mesh, quadrature, type Selector } from "@ritzfem/mesh";
import type { GroupKey } from "@ritzfem/mesh/internal";
import {
  blockOf,
  boundaryOf,
  cellOfSide,
  cellTypeOf,
  hasLowerCells,
  highestCells,
  localSide,
  lowerGroupsIn,
  markedIndices,
  matchSides,
  namesIn,
  nodalBasis,
  referenceCell,
  sideOf,
  sideQuadrature,
} from "@ritzfem/mesh/internal";

export interface Batch {
  /** The index of the mesh's block. */
  readonly block: number;
  /** The cells, unless they are the whole block. */
  readonly cells?: Int32Array;
  /** Which side of each cell, if the batch is of sides. */
  readonly side?: number;
  /** On interior sides: the cell across each, and its vertex at each corner of the side. */
  readonly across?: { readonly block: number; readonly cells: Int32Array; readonly corners: readonly number[] };
}

/** Points in the reference cell, their weights, and the reference normal if they are on a side. */
export interface Rule {
  readonly points: ArrayLike<number>;
  readonly weights: ArrayLike<number>;
  readonly normal?: ArrayLike<number>;
  /** The same points in the reference cell across the side. */
  readonly across?: ArrayLike<number>;
}

export function ruleFor(mesh: Mesh, { block, side, across }: Batch, degree: Degree): Rule {
  const { shape, dimension } = nodalBasis(mesh.blocks[block].type);
  if (side === undefined) return quadrature(shape, degree);
  const rule = sideQuadrature(shape, side, degree);
  if (!across) return rule;
  const linear = nodalBasis(cellTypeOf(shape, 1));
  const { vertices } = referenceCell(nodalBasis(mesh.blocks[across.block].type).shape);
  const shares = new Float64Array(linear.nodeCount);
  const points = Array.from(rule.weights).flatMap((_, at) => {
    linear.evaluate(rule.points.subarray(at * dimension, (at + 1) * dimension), shares);
    return vertices[0].map((_, axis) =>
      referenceCell(shape).sides[side].reduce(
        (sum, corner, k) => sum + shares[corner] * vertices[across.corners[k]][axis],
        0,
      ),
    );
  });
  return { ...rule, across: points };
}

/** A batch with its rule, in parts if the space has chosen several. `asked` overrides those choices, and they `needed`. */
export function sweepsOf(
  { mesh, quadrature: chosen }: Space,
  batch: Batch,
  asked: number | undefined,
  needed: () => number,
): (readonly [Batch, Rule])[] {
  if (!chosen || asked !== undefined || batch.across) return [[batch, ruleFor(mesh, batch, asked ?? needed())]];
  const { firstCell, count } = mesh.blocks[batch.block];
  const all = batch.cells ?? new Int32Array(count).map((_, at) => firstCell + at);
  return Array.from(new Set(all.map((cell) => chosen.ofCell[cell])), (at) => {
    const part = { ...batch, cells: all.filter((cell) => chosen.ofCell[cell] === at) };
    return [
      part,
      ruleFor(mesh, part, chosen.choices[at]?.[batch.side === undefined ? "degree" : "sideDegree"] ?? needed()),
    ];
  });
}

function highestDimension(mesh: Mesh, support: Uint8Array | undefined): number {
  return Math.max(...dimensionsIn(mesh, support));
}

/** Refuses a measure that names no group, if the fields that it is tested with live in cells of different dimensions. */
export function requireOneMeaning(
  mesh: Mesh,
  { kind, on, site }: Measure,
  supports: readonly (Uint8Array | undefined)[],
): void {
  const dimensions = new Set(
    mesh.origin && on === undefined ? supports.map((each) => highestDimension(mesh, each)) : [],
  );
  if (dimensions.size > 1)
    throw errorIn(
      site,
      `The fields under this ${kind} live in cells of dimension ${[...dimensions].join(" and ")}. Name the groups of the lower ones, as in ${kind}("fin").`,
    );
}

/** The sides between two cells, or those of a selection, as seen from the cell that it gives them. */
function interiorBatches(mesh: Mesh, on: Selector | undefined, support: Uint8Array | undefined): Batch[] {
  const sides = new Set(on === undefined ? [] : mesh.sides(on));
  const inside = new Set(on === undefined ? [] : mesh.cells(on));
  const dimension = mesh.origin && on === undefined ? highestDimension(mesh, support) : undefined;
  const groups = new Map<
    string,
    { block: number; side: number; other: number; corners: number[]; near: number[]; far: number[] }
  >();
  matchSides(mesh, (a, b, first, second) => {
    if (dimension !== undefined && mesh.cellDimension(a) !== dimension) return;
    if (on !== undefined && !sides.has(first) && !sides.has(second) && !(inside.has(a) && inside.has(b))) return;
    const [side, cell] = sides.has(second) && !sides.has(first) ? [second, a] : [first, b];
    const [block, other] = [cellOfSide(side), cell].map((each) => mesh.blocks.indexOf(blockOf(mesh, each)));
    const nodes = mesh.cellNodes(cell);
    const corners = mesh.sideVertices(side).map((vertex) => nodes.indexOf(vertex));
    const key = [block, localSide(side), other, corners].join();
    const group = groups.get(key) ?? { block, side: localSide(side), other, corners, near: [], far: [] };
    groups.set(key, group);
    group.near.push(cellOfSide(side));
    group.far.push(cell);
  });
  if (on !== undefined && groups.size === 0 && !mesh.whole)
    throw new InputError(`The selection has no interior sides in ${mesh.name}.`);
  return [...groups.values()].map(({ block, side, other, corners, near, far }) => ({
    block,
    side,
    cells: Int32Array.from(near),
    across: { block: other, corners, cells: Int32Array.from(far) },
  }));
}

/** The place of the first of some ascending cells that is not below `cell`. */
function lowerBound(cells: Int32Array, cell: number): number {
  let low = 0;
  let high = cells.length;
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
  return Int32Array.from(mesh.sideVertices(side)).sort().join();
}

/** The sides as seen from the cells that `support` marks. Those with no such cell are dropped. */
function seenFrom(mesh: Mesh, sides: Int32Array, support: Uint8Array): Int32Array {
  const kept = [...sides.filter((side) => support[cellOfSide(side)])];
  const wanted = new Set(
    Array.from(
      sides.filter((side) => !support[cellOfSide(side)]),
      (side) => sideKey(mesh, side),
    ),
  );
  const touched = new Set([...wanted].flatMap((key) => key.split(",").map(Number)));
  for (const { type, nodes, firstCell, count } of wanted.size > 0 ? mesh.blocks : []) {
    const { shape, nodeCount } = nodalBasis(type);
    for (const [local, [vertex]] of referenceCell(shape).sides.entries()) {
      for (let cell = 0; cell < count; cell++) {
        if (!support[firstCell + cell] || !touched.has(nodes[cell * nodeCount + vertex])) continue;
        const side = sideOf(firstCell + cell, local);
        if (wanted.delete(sideKey(mesh, side))) kept.push(side);
      }
    }
  }
  return Int32Array.from(kept).sort();
}

/** The boundary of the main cells, or of the lower cells of a field that lives on no main one. */
function boundaryFor(mesh: Mesh, support: Uint8Array | undefined): Int32Array {
  if (!mesh.origin || highestDimension(mesh, support) === mesh.dimension) return mesh.sides();
  return boundaryOf(mesh, markedIndices(highestCells(mesh, support) as Uint8Array));
}

/** The groups of a selection, written at `site`, that have lower cells and no main ones. */
export function lowerCellsNamedAt(mesh: Mesh, on: Selector | undefined, site: Site): GroupKey[] {
  try {
    return lowerGroupsIn(mesh, on).filter((name) => hasLowerCells(mesh, name));
  } catch (error) {
    throw error instanceof InputError ? errorIn(site, error.detail) : error;
  }
}

function requireMembers(mesh: Mesh, part: "cells" | "sides", on: Selector, chosen: Int32Array): void {
  const empty = namesIn(on).find((name) => !mesh.has(part, name));
  if (empty === undefined && (chosen.length > 0 || mesh.whole)) return;
  const what = empty === undefined ? "The selection" : `The group "${empty}"`;
  const isIdle = part === "cells" && empty !== undefined && hasLowerCells(mesh, empty);
  const advice = isIdle ? ' Its lower cells take part once a field names them in "on".' : "";
  throw new InputError(`${what} has no ${part} in ${mesh.name}.${advice}`);
}

/**
 * The batches of a selection's cells (`dx`) or sides (`ds`) within `support`, or of its interior sides (`dS`). With no
 * selection, they are those of the highest dimension within `support`, since a sum of volumes and areas has no meaning.
 */
export function batchesOf(mesh: Mesh, kind: "dx" | "ds" | "dS", on?: Selector, support?: Uint8Array): Batch[] {
  if (kind === "dS") return interiorBatches(mesh, on, support);
  if (kind === "dx" && on === undefined) {
    if (!support) return cellBatches(mesh).slice(0, mesh.plain.blocks.length);
    return cellBatches(mesh, markedIndices(highestCells(mesh, support) as Uint8Array));
  }
  const part = kind === "dx" ? "cells" : "sides";
  const chosen = on === undefined ? boundaryFor(mesh, support) : mesh[part](on);
  if (on !== undefined) requireMembers(mesh, part, on, chosen);
  if (kind === "dx") return cellBatches(mesh, support ? chosen.filter((cell) => support[cell]) : chosen);
  const sides = support ? seenFrom(mesh, chosen, support) : chosen;
  if (on !== undefined && sides.length === 0 && mesh.origin && mesh.cells(on).some((cell) => support?.[cell]))
    throw new InputError("The field lives on the lower cells of this selection, and not on the cells behind. Use dx.");
  return [0, 1, 2, 3, 4, 5].flatMap((side) => {
    const cells = sides.filter((code) => localSide(code) === side).map((code) => cellOfSide(code));
    return cellBatches(mesh, cells).map((batch) => ({ ...batch, side }));
  });
}
