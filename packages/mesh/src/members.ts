// Sides and edges are numbered by a cell that has them: 8 × the cell + a side's index in it, and 16 × the cell + an edge's.

export function sideOf(cell: number, local: number): number {
  return 8 * cell + local;
}

export function cellOfSide(side: number): number {
  return side >> 3;
}

/** The index of a side among those of its cell. */
export function localSide(side: number): number {
  return side & 7;
}

export function edgeOf(cell: number, local: number): number {
  return 16 * cell + local;
}

export function cellOfEdge(edge: number): number {
  return edge >> 4;
}

/** The index of an edge among those of its cell. */
export function localEdge(edge: number): number {
  return edge & 15;
}

/** The same functions by the kind of member, for code that treats cells, sides and edges alike. */
export const MEMBERS = {
  cells: { of: (cell: number): number => cell, cell: (cell: number): number => cell, local: (): number => 0 },
  sides: { of: sideOf, cell: cellOfSide, local: localSide },
  edges: { of: edgeOf, cell: cellOfEdge, local: localEdge },
} as const;
