// The lines of a selection, whether or not they take part in the model.
import type { Mesh, Selector } from "@ritzfem/mesh";
import { blockOf, namesIn, nodalBasis, nodesOfCell, verticesOf } from "@ritzfem/mesh/internal";

/** The indices among the mesh's lower cells of those that a selection names. */
export function lowerCellsIn(mesh: Mesh, on: Selector): number[] {
  return namesIn(on).flatMap((name) => [...(mesh.lower.groups.get(mesh.keyOf(name))?.cells ?? [])]);
}

/** The two ends of each line cell, or else of each edge or side that is a line. */
export function linesIn(mesh: Mesh, on: Selector): number[][] {
  const { cells, edges, sides } = mesh.region(on);
  const stored = { ...mesh, blocks: mesh.lower.blocks };
  const isLine = (cell: number): boolean => nodalBasis(blockOf(stored, cell).type).dimension === 1;
  const ofCells = Array.from(cells, (cell) => verticesOf(mesh, "cells", cell)).filter(({ length }) => length === 2);
  if (ofCells.length > 0) return ofCells;
  const lower = lowerCellsIn(mesh, on).filter(isLine);
  if (lower.length > 0) return lower.map((cell) => Array.from(nodesOfCell(stored, cell)).slice(0, 2));
  const members = [
    ...Array.from(edges, (edge) => verticesOf(mesh, "edges", edge)),
    ...Array.from(sides, (side) => verticesOf(mesh, "sides", side)),
  ].filter(({ length }) => length === 2);
  return [...new Map(members.map((ends) => [ends.toSorted((a, b) => a - b).join(), ends])).values()];
}
