// Cuts through a continuous field. The cells behind a cut get twins of its nodes, so the field can jump there although the
// mesh is whole.
import type { Mesh } from "@ritzfem/mesh";
import { blockOf, type Hit, holds, nodesOfCell } from "@ritzfem/mesh/internal";
import type { FieldBlock } from "./own-nodes.ts";

export interface Cut {
  /** The mesh's vertices that lie in the cut. */
  readonly vertices: Int32Array;
  /** The cells behind it that have any of those, ascending. */
  readonly cells: Int32Array;
}

/** A cut, and the twin of each node in it. */
export interface MadeCut extends Cut {
  readonly twins: ReadonlyMap<number, number>;
}

/** On a cut itself, a field has the value that it has ahead of it, as its nodes there do. */
export function aheadOfCuts({ cuts }: { readonly cuts: readonly Cut[] }, hits: Hit[]): Hit[] {
  const ahead = hits.filter(({ cell }) => !cuts.some(({ cells }) => holds(cells, cell)));
  return ahead.length > 0 ? ahead : hits;
}

/** A field's blocks with some cuts made. `twinOf` adds a node at the place of another. */
export function makeCuts(
  mesh: Mesh,
  whole: readonly FieldBlock[],
  cuts: readonly Cut[],
  twinOf: (node: number) => number,
): { blocks: readonly FieldBlock[]; cuts: MadeCut[] } {
  const blocks = [...whole];
  const made = cuts.map((cut) => {
    const inCut = new Set(cut.vertices);
    const twins = new Map<number, number>();
    for (const cell of cut.cells) {
      const block = blockOf(mesh, cell);
      const at = mesh.blocks.indexOf(block);
      if (blocks[at] === whole[at]) blocks[at] = { ...whole[at], nodes: whole[at].nodes.slice() };
      const { basis, nodes, stride } = blocks[at];
      const vertices = nodesOfCell(mesh, cell);
      for (const [local, shares] of basis.shares.entries()) {
        if (shares.some((share, vertex) => share > 0 && !inCut.has(vertices[vertex]))) continue;
        const place = (cell - block.firstCell) * stride + local;
        if (!twins.has(nodes[place])) twins.set(nodes[place], twinOf(nodes[place]));
        nodes[place] = twins.get(nodes[place]) as number;
      }
    }
    return { ...cut, twins };
  });
  return { blocks, cuts: made };
}
