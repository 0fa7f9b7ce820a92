// Sorts groups that count cells of every dimension into what lies on the main cells and what waits with the lower ones.
import { usedNodes } from "./arrays.ts";
import { cellCountOf, dimensionOfCell, type Geometry } from "./geometry.ts";
import { joinLowerGroup, type LowerCells } from "./lower-cells.ts";
import { MEMBERS } from "./members.ts";
import { type GroupKey, type Part, Region } from "./region.ts";
import { partsAmong, runAlike, verticesOf } from "./topology.ts";
import { VertexSets } from "./vertex-sets.ts";

interface Holder extends Geometry {
  readonly nodeCount: number;
  readonly lower: LowerCells;
}

/** The main cells of a plain mesh, and after them its lower cells. */
export function completeGeometry({ coordinates, coordinateDimension, blocks, lower }: Holder): Geometry {
  const first = cellCountOf(blocks);
  const others = lower.blocks.map((block) => ({ ...block, firstCell: first + block.firstCell }));
  return { coordinates, coordinateDimension, blocks: [...blocks, ...others] };
}

/** Gives a function that finds the side or edge of a main cell that has the vertices of a lower cell, or -1. */
function finderOf(mesh: Holder): (part: "sides" | "edges", vertices: readonly number[]) => number {
  const marked = usedNodes(mesh.lower.blocks, mesh.nodeCount);
  const twins = new Map<number, number>();
  const tables: Partial<Record<Part, VertexSets>> = {};
  return (part, vertices) => {
    tables[part] ??= partsAmong(mesh, part, marked, part === "sides" ? twins : undefined);
    const member = tables[part].find(vertices);
    const twin = part === "sides" ? twins.get(member) : undefined;
    return twin === undefined || runAlike(vertices, verticesOf(mesh, part, member)) ? member : twin;
  };
}

/**
 * Gives a function that takes a region whose indices are those of `completeGeometry`, stores its lower part in a group, and
 * returns its main part. If it is to `place` them, lower cells also become the sides, edges and nodes that they lie on.
 */
export function groupSorter(mesh: Holder, place: boolean): (key: GroupKey, region: Region) => Region {
  const first = cellCountOf(mesh.blocks);
  const complete = completeGeometry(mesh);
  const dimension = dimensionOfCell(mesh, 0);
  const used = usedNodes(mesh.blocks, mesh.nodeCount);
  const find = finderOf(mesh);
  return (key, region) => {
    const main: Record<Part, number[]> = { cells: [], sides: [], edges: [], nodes: [] };
    const loose: number[][] = [];
    const listed = new VertexSets();
    for (const part of ["sides", "edges", "nodes"] as const) {
      for (const member of region[part]) {
        const isMain = part === "nodes" ? used[member] === 1 : MEMBERS[part].cell(member) < first;
        if (isMain) main[part].push(member);
        else loose.push(verticesOf(complete, part, member));
        if (isMain && place) listed.give(verticesOf(complete, part, member), 0);
      }
    }
    const cells = region.cells.filter((cell) => cell >= first);
    for (const cell of place ? cells : []) {
      const vertices = verticesOf(complete, "cells", cell);
      if (listed.find(vertices) >= 0) continue;
      const own = dimensionOfCell(complete, cell);
      if (own === 0 && used[vertices[0]]) main.nodes.push(vertices[0]);
      const part = own === dimension - 1 ? "sides" : own === 1 ? "edges" : undefined;
      const member = part ? find(part, vertices) : -1;
      if (part && member >= 0) main[part].push(member);
    }
    joinLowerGroup(mesh.lower, key, { cells: cells.map((cell) => cell - first), loose });
    return new Region({ ...main, cells: region.cells.subarray(0, region.cells.length - cells.length) });
  };
}
