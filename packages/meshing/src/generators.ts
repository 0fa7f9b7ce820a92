// Meshes of an interval, a rectangle and a box. Nodes run along x first. The sides are named xmin … zmax.

import { InputError, requireChoice, requireKnownKeys, SolveError } from "@ritzfem/base";
import { type CellShape, type Mesh, Region } from "@ritzfem/mesh";
import {
  type Census,
  cellTypeOf,
  digitLists,
  referenceCell,
  sideOf,
  sortedSet,
  trustedMesh,
} from "@ritzfem/mesh/internal";

const CELL_LIMIT = 100_000_000;

/** A grid's length, number of bricks and lowest corner along each axis. */
export interface Grid {
  readonly size: number | readonly number[];
  readonly cells: number | readonly number[];
  readonly origin?: number | readonly number[];
}

/** The cells of one brick, by its corners. Bit 0 of a corner is x, bit 1 is y and bit 2 is z. */
const FILLINGS: Partial<Record<CellShape, string>> = {
  line: "01",
  triangle: "013 032",
  quadrilateral: "0132",
  tetrahedron: "0137 0327 0267 0647 0457 0517",
  hexahedron: "01324576",
};

function perAxis(
  name: string,
  given: Grid["size"],
  dimension: number,
  wanted: string,
  test: (value: number) => boolean,
): number[] {
  const values = [given].flat();
  if (values.length === dimension && values.every((value) => Number.isFinite(value) && test(value))) return values;
  throw new InputError(
    `"${name}" needs ${dimension} ${wanted}${dimension > 1 ? "s" : ""}, not [${values.join(", ")}].`,
  );
}

/** The cells of a row of bricks along x, whose first has the corner `lowest`. */
function fillRow(nodes: Int32Array, start: number, lowest: number, bricks: number, offsets: Int32Array): void {
  for (let brick = 0, to = start; brick < bricks; brick++) {
    for (let k = 0; k < offsets.length; k++) nodes[to++] = lowest + brick + offsets[k];
  }
}

/** One coordinate of every node: each of the levels `repeats` times, over and over. */
function fillAxis(coordinates: Float64Array, axis: number, axes: number, levels: Float64Array, repeats: number): void {
  for (let to = axis, level = 0; to < coordinates.length; level = (level + 1) % levels.length) {
    for (let k = 0; k < repeats; k++, to += axes) coordinates[to] = levels[level];
  }
}

/** A grid with its options checked, which can give a mesh of all its bricks or of some. */
export interface Lattice {
  readonly shape: CellShape;
  readonly size: readonly number[];
  readonly counts: readonly number[];
  readonly origin: readonly number[];
}

const SHAPES = {
  interval: ["line"],
  rectangle: ["quadrilateral", "triangle"],
  box: ["hexahedron", "tetrahedron"],
} as const;
export type GridKind = keyof typeof SHAPES;

export function latticeOf(kind: GridKind, options: Grid & { readonly shape?: string }): Lattice {
  const shape = requireChoice<CellShape>("shape", options.shape ?? SHAPES[kind][0], SHAPES[kind].toReversed());
  const { dimension } = referenceCell(shape);
  requireKnownKeys(options, ["size", "cells", "origin", "shape"]);
  const size = perAxis("size", options.size, dimension, "positive number", (value) => value > 0);
  const counts = perAxis(
    "cells",
    options.cells,
    dimension,
    "positive whole number",
    (value) => Number.isInteger(value) && value > 0,
  );
  const origin = perAxis("origin", options.origin ?? size.map(() => 0), dimension, "number", () => true);
  return { shape, size, counts, origin };
}

/** Refuses a grid of too many cells. */
export function censusOfGrid({ shape, counts }: Pick<Lattice, "shape" | "counts">): Census {
  const count = counts.reduce((product, n) => product * n, digitLists(FILLINGS[shape] as string).length);
  if (count > CELL_LIMIT)
    throw new SolveError("too-large", `A grid of ${count} cells is past the limit of ${CELL_LIMIT}.`);
  return new Map([[shape, count]]);
}

/** The bricks from `from` up to `to` along each axis. Only the walls of the whole grid are named, and are its boundary. */
export function meshOfBricks(
  { shape, size, counts: totals, origin }: Lattice,
  from = totals.map(() => 0),
  to = totals,
): Mesh {
  const { dimension, sides } = referenceCell(shape);
  const counts = to.map((end, axis) => end - from[axis]);
  const filling = digitLists(FILLINGS[shape] as string);
  const [nx, ny = 1, nz = 1] = counts;
  censusOfGrid({ shape, counts });

  const steps = [1, nx + 1, (nx + 1) * (ny + 1)];
  const coordinates = new Float64Array(dimension * counts.reduce((product, n) => product * (n + 1), 1));
  for (const [axis, n] of counts.entries()) {
    const levels = new Float64Array(n + 1).map(
      (_, level) => origin[axis] + size[axis] * ((from[axis] + level) / totals[axis]),
    );
    if (!levels.every((level, at) => Number.isFinite(level) && (at === 0 || level > levels[at - 1])))
      throw new InputError(
        `Cells of length ${size[axis] / totals[axis]} are lost in rounding at ${"xyz"[axis]} = ${origin[axis]}.`,
      );
    fillAxis(coordinates, axis, dimension, levels, steps[axis]);
  }

  const offsets = Int32Array.from(filling.flat(), (corner) =>
    steps.reduce((sum, step, axis) => sum + ((corner >> axis) & 1) * step, 0),
  );
  const walls = Array.from({ length: 2 * dimension }, (_, wall) => ({
    name: `${"xyz"[wall >> 1]}${wall & 1 ? "max" : "min"}`,
    ofBrick: filling.flatMap((corners, cell) =>
      sides.flatMap((side, local) =>
        side.every((vertex) => ((corners[vertex] >> (wall >> 1)) & 1) === (wall & 1)) ? [sideOf(cell, local)] : [],
      ),
    ),
    sides: [] as number[],
  }));
  const nodes = new Int32Array(nx * ny * nz * offsets.length);
  for (let row = 0; row < ny * nz; row++) {
    const index = [0, row % ny, Math.floor(row / ny)];
    fillRow(nodes, row * nx * offsets.length, index[1] * steps[1] + index[2] * steps[2], nx, offsets);
    for (const [at, wall] of walls.entries()) {
      const layer = (at & 1 ? totals[at >> 1] - 1 : 0) - from[at >> 1];
      if (layer < 0 || layer >= counts[at >> 1]) continue;
      const [first, end] = at < 2 ? [layer, layer + 1] : [0, index[at >> 1] === layer ? nx : 0];
      for (let brick = row * nx + first; brick < row * nx + end; brick++) {
        for (const side of wall.ofBrick) wall.sides.push(8 * brick * filling.length + side);
      }
    }
  }
  const groups = Object.fromEntries(walls.map(({ name, sides }) => [name, new Region({ sides })]));
  const boundary = sortedSet(...walls.map((wall) => wall.sides));
  const mesh = trustedMesh({ coordinates, cells: { [cellTypeOf(shape, 1)]: nodes }, groups }, { boundary });
  mesh.touches = [];
  return mesh;
}

/** A mesh of lines. */
export function interval(options: Grid): Mesh {
  return meshOfBricks(latticeOf("interval", options));
}

/** A mesh of quadrilaterals, or of two triangles to each. */
export function rectangle(options: Grid & { readonly shape?: "triangle" | "quadrilateral" }): Mesh {
  return meshOfBricks(latticeOf("rectangle", options));
}

/** A mesh of hexahedra, or of six tetrahedra around the main diagonal of each. */
export function box(options: Grid & { readonly shape?: "tetrahedron" | "hexahedron" }): Mesh {
  return meshOfBricks(latticeOf("box", options));
}
