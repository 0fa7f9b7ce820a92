// Which cells share a side, and which side or edge has given vertices.
import { type CellType, nodalBasis } from "./basis.ts";
import { blockOf, blocksOfCells, type Geometry, nodesOfCell } from "./geometry.ts";
import { cellOfSide, localSide, MEMBERS, sideOf } from "./members.ts";
import { referenceCell } from "./reference.ts";
import type { Part } from "./region.ts";
import { VertexSets } from "./vertex-sets.ts";

type SideVisitor = (side: number, low: number, next: number, previous: number) => void;

/**
 * Each side with its lowest vertex, and that vertex's two neighbours going round. A line's are its other end and -1.
 * A side that is collapsed to a lower dimension bounds nothing, and is passed over.
 */
function visitSides({ blocks }: Geometry, visit: SideVisitor): void {
  for (const { type, nodes, count, firstCell } of blocks) {
    const { shape, nodeCount } = nodalBasis(type);
    const { sides } = referenceCell(shape);
    for (let cell = 0, first = 0; cell < count; cell++, first += nodeCount) {
      for (let local = 0; local < sides.length; local++) {
        const corners = sides[local];
        const size = corners.length;
        let at = 0;
        for (let k = 1; k < size; k++) if (nodes[first + corners[k]] < nodes[first + corners[at]]) at = k;
        let next = nodes[first + corners[at + 1 === size ? 0 : at + 1]];
        let previous = nodes[first + corners[at === 0 ? size - 1 : at - 1]];
        const low = nodes[first + corners[at]];
        if (size === 4 && next === low) next = nodes[first + corners[(at + 2) & 3]];
        else if (size === 4 && previous === low) previous = nodes[first + corners[(at + 2) & 3]];
        if (size > 1 && (next === low || previous === low || (size > 2 && next === previous))) continue;
        if (size < 3 && (size === 1 ? local : at) === 0) previous = -1;
        else if (size < 3) next = -1;
        visit(sideOf(firstCell + cell, local), low, next, previous);
      }
    }
  }
}

/** The sides that belong to one cell alone, and two cells that lie on the same side of a side they share, if any. */
export function matchSides(
  mesh: Geometry,
  onNeighbours?: (a: number, b: number, sideOfA: number, sideOfB: number) => void,
): { boundary: Int32Array; folded: [number, number] | undefined } {
  const nodeCount = mesh.coordinates.length / mesh.coordinateDimension;
  const start = new Int32Array(nodeCount + 2);
  visitSides(mesh, (_, low) => start[low + 2]++);
  let longest = 1;
  for (let node = 0; node < nodeCount; node++) {
    longest = Math.max(longest, start[node + 2]);
    start[node + 2] += start[node + 1];
  }
  const records = new Int32Array(3 * start[nodeCount + 1]);
  visitSides(mesh, (side, low, next, previous) => {
    const at = 3 * start[low + 1]++;
    records[at] = side;
    records[at + 1] = next;
    records[at + 2] = previous;
  });

  // The sides at one vertex meet in a hash table. An entry from an earlier vertex counts as empty.
  const mask = 2 ** Math.ceil(Math.log2(4 * longest)) - 1;
  const table = new Int32Array(mask + 1).fill(-1);
  const shared = new Uint8Array(records.length / 3);
  let folded: [number, number] | undefined;
  for (let node = 0; node < nodeCount; node++) {
    for (let at = start[node]; at < start[node + 1]; at++) {
      const a = records[3 * at + 1];
      const b = records[3 * at + 2];
      for (
        let slot =
          ((Math.imul(a, 0x9e3779b1) + Math.imul(b, 0x9e3779b1) + Math.imul(Math.imul(a, b), 0x85ebca6b)) >>> 8) & mask;
        ;
        slot = (slot + 1) & mask
      ) {
        const other = table[slot];
        if (other < start[node]) {
          table[slot] = at;
          break;
        }
        const sameWay = records[3 * other + 1] === a && records[3 * other + 2] === b;
        if (!sameWay && (records[3 * other + 1] !== b || records[3 * other + 2] !== a)) continue;
        const first = records[3 * other];
        const second = records[3 * at];
        if (sameWay) folded ??= [cellOfSide(first), cellOfSide(second)];
        shared[at] = shared[other] = 1;
        onNeighbours?.(cellOfSide(first), cellOfSide(second), first, second);
        break;
      }
    }
  }
  const boundary: number[] = [];
  for (let at = 0; at < shared.length; at++) if (!shared[at]) boundary.push(records[3 * at]);
  return { boundary: Int32Array.from(boundary).sort(), folded };
}

/** The sides that belong to just one of some ascending cells. */
export function boundaryOf(mesh: Geometry, cells: Int32Array): Int32Array {
  const { coordinates, coordinateDimension } = mesh;
  const { boundary } = matchSides({ coordinates, coordinateDimension, blocks: blocksOfCells(mesh, cells) });
  return boundary.map((side) => sideOf(cells[cellOfSide(side)], localSide(side)));
}

/** Whether two lists of the vertices of one side go the same way. */
export function runAlike(a: ArrayLike<number>, b: readonly number[]): boolean {
  return b.length < 3 ? a[0] === b[0] : a[1] === b[(b.indexOf(a[0]) + 1) % b.length];
}

/** The vertices of a cell, a side, an edge or a node. Those of a side go round it. */
export function verticesOf(mesh: Geometry, part: Part, member: number): number[] {
  if (part === "nodes") return [member];
  const cell = MEMBERS[part].cell(member);
  const nodes = nodesOfCell(mesh, cell);
  const reference = referenceCell(nodalBasis(blockOf(mesh, cell).type).shape);
  if (part === "cells") return reference.vertices.map((_, corner) => nodes[corner]);
  return reference[part][MEMBERS[part].local(member)].map((corner) => nodes[corner]);
}

/**
 * The sides or edges whose vertices are all marked. Each is taken from the first cell that has it. `twins` is given those
 * that two cells have, both ways round.
 */
export function partsAmong(
  { blocks }: Geometry,
  part: "sides" | "edges",
  marked: Uint8Array,
  twins?: Map<number, number>,
): VertexSets {
  const found = new VertexSets();
  for (const { type, nodes, count, firstCell } of blocks) {
    const { shape, nodeCount } = nodalBasis(type);
    const { vertices, dimension, [part]: parts } = referenceCell(shape);
    const masks = Int32Array.from(parts, (corners) => corners.reduce((mask, corner) => mask | (1 << corner), 0));
    const fewest = part === "sides" ? dimension : 2;
    for (let cell = 0, first = 0; cell < count; cell++, first += nodeCount) {
      let mask = 0;
      for (let k = 0; k < vertices.length; k++) mask |= marked[nodes[first + k]] << k;
      for (let local = 0; mask !== 0 && local < masks.length; local++) {
        if ((mask & masks[local]) !== masks[local] || found.select(nodes, first, parts[local]) < fewest) continue;
        const member = MEMBERS[part].of(firstCell + cell, local);
        const earlier = twins ? found.get() : -1;
        if (earlier < 0) found.claim(member);
        else twins?.set(earlier, member).set(member, earlier);
      }
    }
  }
  return found;
}

/** The side or edge of a cell that has just these vertices, or -1. */
export function partOfCell(mesh: Geometry, cell: number, part: "sides" | "edges", vertices: readonly number[]): number {
  const nodes = nodesOfCell(mesh, cell);
  const same = (corners: readonly number[]): boolean =>
    corners.every((corner) => vertices.includes(nodes[corner])) &&
    vertices.every((vertex) => corners.some((corner) => nodes[corner] === vertex));
  const local = referenceCell(nodalBasis(blockOf(mesh, cell).type).shape)[part].findIndex(same);
  return local < 0 ? -1 : MEMBERS[part].of(cell, local);
}

/** A cell, side, edge or node as an element of its own, with its nodes in that type's order. */
export function lowerElement(mesh: Geometry, part: Part, member: number): { type: CellType; nodes: number[] } {
  if (part === "nodes") return { type: "point1", nodes: [member] };
  const cell = MEMBERS[part].cell(member);
  const { type } = blockOf(mesh, cell);
  const all = nodesOfCell(mesh, cell);
  if (part === "cells") return { type, nodes: Array.from(all) };
  const { sideNodes, edgeNodes, nodeVertices } = nodalBasis(type);
  const locals = (part === "sides" ? sideNodes : edgeNodes)[MEMBERS[part].local(member)];
  const corners = locals.filter((local) => nodeVertices[local].length === 1);
  const rank = (local: number): number => {
    const own = nodeVertices[local];
    const edge = corners.findIndex(
      (corner, at) => own.includes(corner) && own.includes(corners[(at + 1) % corners.length]),
    );
    return own.length === 1 ? -1 : own.length === 2 ? edge : 4;
  };
  const shape = ["line", "triangle", "quadrilateral"][corners.length - 2];
  return {
    type: shape ? (`${shape}${locals.length}` as CellType) : "point1",
    nodes: locals.toSorted((a, b) => rank(a) - rank(b)).map((local) => all[local]),
  };
}
