// Checks and copies the arrays that a mesh is made from.
import { InputError, requireChoice, requireKnownKeys } from "@ritzfem/base";
import { CELL_TYPES, type CellType, nodalBasis } from "./basis.ts";
import type { CellBlock, Geometry } from "./geometry.ts";

type Rows = ArrayLike<number> | readonly ArrayLike<number>[];

/** The arrays of a mesh. Each may be flat, or a list of rows. */
export interface MeshArrays {
  readonly coordinates: Rows;
  /** How many coordinates a node has in a flat array. The default is the dimension of the cells. */
  readonly coordinateDimension?: number;
  /** The nodes of the cells, from 0, by type. Cells are numbered in the order given. */
  readonly cells: { readonly [type in CellType]?: Rows };
  /** The name in messages. */
  readonly name?: string;
  /** The numbers in messages and output. The default is the index. */
  readonly nodeNumbers?: ArrayLike<number>;
  readonly cellNumbers?: ArrayLike<number>;
}

function flatten(rows: Rows, width: number, what: string): ArrayLike<number> {
  if (typeof rows[0] !== "object") {
    if (rows.length % width !== 0)
      throw new InputError(`Each ${what} needs ${width} numbers, but there are ${rows.length} in all.`);
    return rows as ArrayLike<number>;
  }
  return (rows as ArrayLike<number>[]).flatMap((row, at) => {
    if (row.length !== width)
      throw new InputError(`Each ${what} needs ${width} numbers, but row ${at} has ${row.length}.`);
    return Array.from(row);
  });
}

export function usedNodes(blocks: readonly CellBlock[], nodeCount: number): Uint8Array {
  const used = new Uint8Array(nodeCount);
  for (const { nodes } of blocks) for (let at = 0; at < nodes.length; at++) used[nodes[at]] = 1;
  return used;
}

/** The box around the nodes that cells use. */
export function boundsOf({ coordinates, coordinateDimension: axes, blocks }: Geometry): {
  min: number[];
  max: number[];
} {
  const used = usedNodes(blocks, coordinates.length / axes);
  const [min, max]: number[][] = [
    Array(axes).fill(Number.POSITIVE_INFINITY),
    Array(axes).fill(Number.NEGATIVE_INFINITY),
  ];
  for (let node = 0; node < used.length; node++) {
    for (let axis = 0; axis < axes && used[node]; axis++) {
      min[axis] = Math.min(min[axis], coordinates[node * axes + axis]);
      max[axis] = Math.max(max[axis], coordinates[node * axes + axis]);
    }
  }
  return { min, max };
}

/** Drops the last coordinates while they are zero everywhere. */
function withoutZeroAxes(geometry: Geometry, dimension: number): Geometry {
  const { min, max } = boundsOf(geometry);
  const size = Math.max(...max.map((high, axis) => high - min[axis]));
  const given = geometry.coordinateDimension;
  let axes = given;
  while (axes > dimension && Math.max(-min[axes - 1], max[axes - 1]) <= 1e-12 * size) axes--;
  if (axes === given) return geometry;
  return {
    ...geometry,
    coordinateDimension: axes,
    coordinates: geometry.coordinates.filter((_, at) => at % given < axes),
  };
}

export function geometryOf(arrays: MeshArrays, name: string): Geometry {
  requireKnownKeys(arrays, ["coordinates", "coordinateDimension", "cells", "name", "nodeNumbers", "cellNumbers"]);
  const given = Object.entries(arrays.cells).filter(([, rows]) => rows.length > 0);
  const bases = given.map(([type]) => nodalBasis(requireChoice("cell type", type, CELL_TYPES)));
  if (bases.length === 0) throw new InputError(`There are no cells in ${name}.`);
  const [{ dimension, order }] = bases;
  const faces = bases.filter(({ shape, dimension }) => dimension === 3 && shape !== "tetrahedron");
  const odd = bases.find((basis) => basis.dimension !== dimension || basis.order !== order);
  const clash = odd ? [bases[0], odd] : [faces[0], faces.find((basis) => basis.serendipity !== faces[0].serendipity)];
  if (clash[1]) throw new InputError(`${clash[0]?.type} and ${clash[1].type} cells do not fit together in ${name}.`);

  const [first] = arrays.coordinates as ArrayLike<number>[];
  const axes = arrays.coordinateDimension ?? (typeof first === "object" ? first.length : dimension);
  if (![1, 2, 3].includes(axes) || axes < dimension)
    throw new InputError(`${dimension}D cells cannot have nodes of ${axes} coordinates.`);
  const coordinates = new Float64Array(flatten(arrays.coordinates, axes, "node"));
  const bad = coordinates.findIndex((value) => !Number.isFinite(value));
  if (bad >= 0)
    throw new InputError(`Node ${Math.floor(bad / axes)} of ${name} has the coordinate ${coordinates[bad]}.`);

  const nodeCount = coordinates.length / axes;
  let cellCount = 0;
  const blocks = bases.map(({ type, nodeCount: width }, at): CellBlock => {
    const indices = flatten(given[at][1], width, type);
    const nodes = new Int32Array(indices);
    for (let k = 0; k < nodes.length; k++) {
      if (nodes[k] === indices[k] && nodes[k] >= 0 && nodes[k] < nodeCount) continue;
      throw new InputError(
        `Cell ${cellCount + Math.floor(k / width)} of ${name} has the node ${indices[k]}, but nodes go from 0 to ${nodeCount - 1}.`,
      );
    }
    const firstCell = cellCount;
    cellCount += nodes.length / width;
    return { type, firstCell, count: cellCount - firstCell, nodes };
  });
  return withoutZeroAxes({ coordinates, coordinateDimension: axes, blocks }, dimension);
}
