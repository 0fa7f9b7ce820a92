// The reference cells. Vertices, edges and quadrilateral faces are in Gmsh's order. Sides run anticlockwise as seen
// from outside. Coordinates go from 0 to 1, but for the pyramid's base, which goes from -1 to 1.

/** The shape of a cell. */
export type CellShape =
  "point" | "line" | "triangle" | "quadrilateral" | "tetrahedron" | "hexahedron" | "wedge" | "pyramid";

export interface ReferenceCell {
  readonly shape: CellShape;
  readonly dimension: number;
  readonly simplex: boolean;
  readonly measure: number;
  readonly vertices: readonly (readonly number[])[];
  readonly centre: readonly number[];
  readonly edges: readonly (readonly number[])[];
  readonly sides: readonly (readonly number[])[];
}

/** Lists written as words of digits, with "-" for -1. */
export function digitLists(text: string): number[][] {
  return text.split(" ").map((word) => Array.from(word, (digit) => (digit === "-" ? -1 : Number(digit))));
}

export function meanOf(points: readonly (readonly number[])[]): number[] {
  return points[0].map((_, axis) => points.reduce((sum, point) => sum + point[axis], 0) / points.length);
}

function cell(shape: CellShape, measure: number, corners: string, edges: string, sides: string = edges): ReferenceCell {
  const vertices = digitLists(corners);
  const dimension = vertices[0].length;
  return {
    shape,
    measure,
    dimension,
    simplex: vertices.length === dimension + 1,
    vertices,
    centre: meanOf(vertices),
    edges: digitLists(edges),
    sides: digitLists(sides),
  };
}

const CELLS: Record<CellShape, ReferenceCell> = {
  point: { shape: "point", measure: 1, dimension: 0, simplex: true, vertices: [[]], centre: [], edges: [], sides: [] },
  line: cell("line", 1, "0 1", "01", "0 1"),
  triangle: cell("triangle", 1 / 2, "00 10 01", "01 12 20"),
  quadrilateral: cell("quadrilateral", 1, "00 10 11 01", "01 12 23 30"),
  tetrahedron: cell("tetrahedron", 1 / 6, "000 100 010 001", "01 12 20 30 32 31", "021 013 032 312"),
  hexahedron: cell(
    "hexahedron",
    1,
    "000 100 110 010 001 101 111 011",
    "01 03 04 12 15 23 26 37 45 47 56 67",
    "0321 0154 0473 1265 2376 4567",
  ),
  wedge: cell("wedge", 1 / 2, "000 100 010 001 101 011", "01 02 03 12 14 25 34 35 45", "021 345 0143 0352 1254"),
  pyramid: cell("pyramid", 4 / 3, "--0 1-0 110 -10 001", "01 03 04 12 14 23 24 34", "014 304 124 234 0321"),
};

export function referenceCell(shape: CellShape): ReferenceCell {
  return CELLS[shape];
}

/** A side or an edge of a reference cell, as the image of the reference line, triangle or quadrilateral. */
export interface Frame {
  readonly shape: CellShape;
  readonly origin: readonly number[];
  readonly directions: readonly (readonly number[])[];
}

export function frameOf(shape: CellShape, corners: readonly number[]): Frame {
  const [origin, ...others] = corners.map((corner) => CELLS[shape].vertices[corner]);
  const ends = others.length === 3 ? [others[0], others[2]] : others;
  return {
    shape: (["line", "triangle", "quadrilateral"] as const)[others.length - 1],
    origin,
    directions: ends.map((end) => end.map((value, axis) => value - origin[axis])),
  };
}

export function pointInFrame({ origin, directions }: Frame, steps: ArrayLike<number>): number[] {
  return origin.map((start, axis) => directions.reduce((sum, direction, k) => sum + steps[k] * direction[axis], start));
}

/** A point of the reference cell near `point`, or `point` itself if it is inside. */
export function clampToCell(shape: CellShape, point: readonly number[]): number[] {
  if (shape === "pyramid") {
    const z = Math.min(1, Math.max(0, point[2]));
    return [...point.slice(0, 2).map((value) => Math.min(1 - z, Math.max(z - 1, value))), z];
  }
  const clamped = point.map((value) => Math.min(1, Math.max(0, value)));
  const summed = shape === "wedge" ? 2 : CELLS[shape].simplex ? point.length : 0;
  const sum = clamped.slice(0, summed).reduce((total, value) => total + value, 0);
  return clamped.map((value, axis) => (axis < summed && sum > 1 ? value / sum : value));
}
