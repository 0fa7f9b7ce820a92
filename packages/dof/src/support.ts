// The cells that a field lives on, in a mesh whose cells may have several dimensions.
import { InputError } from "@ritzfem/base";
import type { CellBlock, Mesh, Selector } from "@ritzfem/mesh";
import { highestCells, nodalBasis } from "@ritzfem/mesh/internal";
import type { Family } from "./basis.ts";
import type { FieldBlock } from "./own-nodes.ts";

interface Placing {
  readonly name: string;
  readonly family: Family;
  readonly on: Selector | undefined;
}

/** The blocks that have a cell which `support` marks. */
export function blocksIn({ blocks }: Mesh, support: Uint8Array | undefined): CellBlock[] {
  return blocks.filter(({ firstCell, count }) => support?.subarray(firstCell, firstCell + count).includes(1) ?? true);
}

export function dimensionsIn(mesh: Mesh, support: Uint8Array | undefined): number[] {
  return [...new Set(blocksIn(mesh, support).map(({ type }) => nodalBasis(type).dimension))];
}

/** 1 for each cell that a field lives on, or undefined for all. By default, those are the first `givenCount` cells. */
export function supportOf(mesh: Mesh, givenCount: number, { name, family, on }: Placing): Uint8Array | undefined {
  const spans = family === "lagrange" || family === "discontinuous";
  if (on === undefined) {
    const given = givenCount < mesh.cellCount ? new Uint8Array(mesh.cellCount).fill(1, 0, givenCount) : undefined;
    return spans ? given : highestCells(mesh, given);
  }
  if (!mesh.has("cells", on)) throw new InputError(`The field "${name}" is put on a selection that has no cells.`);
  const support = new Uint8Array(mesh.cellCount);
  for (const cell of mesh.cells(on)) support[cell] = 1;
  const dimensions = dimensionsIn(mesh, support);
  if (!spans && (dimensions.length > 1 || dimensions[0] === 0))
    throw new InputError(
      `"${name}" is a ${family} field, which needs cells of one dimension from 1 to 3, but is put on cells of dimension ${dimensions.join(" and ")}.`,
    );
  return support;
}

/** Marks the lower cells on which a continuous field has a trace: those whose nodes all have its DOFs. */
export function addTraces(mesh: Mesh, blocks: readonly FieldBlock[], support: Uint8Array, firstDof: Int32Array): void {
  const highest = Math.max(...dimensionsIn(mesh, support));
  for (const [at, { type, firstCell, count }] of mesh.blocks.entries()) {
    const { nodes, stride, basis } = blocks[at];
    for (let cell = 0; cell < count && nodalBasis(type).dimension < highest; cell++) {
      const own = nodes.subarray(cell * stride, cell * stride + basis.nodeCount);
      if (own.every((node) => firstDof[node] >= 0)) support[firstCell + cell] = 1;
    }
  }
}
