// Makes the normals of a shell's cells agree. Each sheet, which ends at rims and branches, takes the side that most of its cells have.
import type { CellBlock, Mesh } from "@ritzfem/mesh";
import { nodalBasis, referenceCell, VertexSets } from "@ritzfem/mesh/internal";

/** A block of the mesh, and the range that its cells have in an ascending list. */
export interface Run {
  readonly block: CellBlock;
  readonly from: number;
  readonly to: number;
}

export function runsOf({ blocks }: Mesh, cells: Int32Array): Run[] {
  let to = 0;
  return blocks.flatMap((block) => {
    const from = to;
    while (to < cells.length && cells[to] < block.firstCell + block.count) to++;
    return to > from ? { block, from, to } : [];
  });
}

/** For each edge of each cell: the one other cell that has it, as its place plus 1, and negative if their normals disagree. */
export function neighboursOf(mesh: Mesh, cells: Int32Array): Int32Array {
  const edges = new VertexSets(2 * cells.length);
  // An edge is known by its first use: 4 times the cell's place, plus the corner that it starts from.
  const counts = new Uint8Array(4 * cells.length);
  const lastUses = new Int32Array(4 * cells.length);
  const rising = new Uint8Array(4 * cells.length);
  for (const { block, from, to } of runsOf(mesh, cells)) {
    const { shape, nodeCount } = nodalBasis(block.type);
    const { vertices } = referenceCell(shape);
    const ends = vertices.map((_, k) => [k, (k + 1) % vertices.length]);
    for (let at = from; at < to; at++)
      for (let k = 0, start = (cells[at] - block.firstCell) * nodeCount; k < ends.length; k++) {
        edges.select(block.nodes, start, ends[k]);
        edges.claim(4 * at + k);
        const first = edges.get();
        rising[4 * at + k] = Number(block.nodes[start + k] < block.nodes[start + ends[k][1]]);
        counts[first] = Math.min(3, counts[first] + 1);
        lastUses[first] = 4 * at + k;
      }
  }
  const neighbours = new Int32Array(4 * cells.length);
  for (let first = 0; first < counts.length; first++) {
    if (counts[first] !== 2) continue;
    const second = lastUses[first];
    const sign = rising[first] === rising[second] ? -1 : 1;
    neighbours[first] = sign * ((second >> 2) + 1);
    neighbours[second] = sign * ((first >> 2) + 1);
  }
  return neighbours;
}

/** 1 or -1 for each of the cells. */
export function signsOf(mesh: Mesh, cells: Int32Array): Int8Array {
  const neighbours = neighboursOf(mesh, cells);
  const signs = new Int8Array(cells.length);
  for (let seed = 0; seed < cells.length; seed++) {
    if (signs[seed] !== 0) continue;
    const sheet = [seed];
    let balance = 0;
    signs[seed] = 1;
    for (const at of sheet) {
      balance += signs[at];
      for (let k = 4 * at; k < 4 * at + 4; k++) {
        const other = Math.abs(neighbours[k]) - 1;
        if (other < 0 || signs[other] !== 0) continue;
        signs[other] = signs[at] * Math.sign(neighbours[k]);
        sheet.push(other);
      }
    }
    if (balance < 0) for (const at of sheet) signs[at] = -signs[at];
  }
  return signs;
}
