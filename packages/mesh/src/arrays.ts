// Checks and copies the arrays that a mesh is made from.
import { InputError, requireChoice, requireKnownKeys } from "@ritzfem/base";
import { CELL_TYPES, type CellType, nodalBasis } from "./basis.ts";
import { type CellBlock, cellCountOf, type Geometry } from "./geometry.ts";
import { type LowerCells, lowerCellsOf } from "./lower-cells.ts";
import { straightenOrderJoints } from "./order-joints.ts";
import type { Selector } from "./region.ts";

type Rows = ArrayLike<number> | readonly ArrayLike<number>[];

/** The arrays of a mesh. Each may be flat, or a list of rows. */
export interface MeshArrays {
  readonly coordinates: Rows;
  /** How many coordinates a node has in a flat array. The default is the dimension of the cells. */
  readonly coordinateDimension?: number;
  /**
   * The nodes of the cells, from 0, by type. Cells are numbered in the order given. Those below the highest dimension take
   * part only when they are named, or in the mesh that `including` gives.
   */
  readonly cells: { readonly [type in CellType]?: Rows };
  /** Groups by name, as `addGroup` takes them. */
  readonly groups?: Readonly<Record<string, Selector>>;
  /** The name in messages. */
  readonly name?: string;
  /** The numbers in messages and output. The default is the index. */
  readonly nodeNumbers?: ArrayLike<number>;
  readonly cellNumbers?: ArrayLike<number>;
}

/** What a mesh is made of, once its arrays are laid out. */
export interface Layout extends Geometry, Pick<MeshArrays, "nodeNumbers" | "cellNumbers"> {
  readonly planeOffset?: number;
  /** The sides of the boundary, if they are known. */
  readonly boundary?: Int32Array;
  /** The cells that are held but take no part. */
  readonly lower?: LowerCells;
  /** The index of each cell that was given, counting main cells before lower ones, if that is another order. */
  readonly places?: Int32Array;
  /** How many middle nodes were moved where cells of the two orders meet. */
  readonly straightened?: number;
}

const KEYS = ["coordinates", "coordinateDimension", "cells", "groups", "name", "nodeNumbers", "cellNumbers"];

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
  const min = Array<number>(axes).fill(Number.POSITIVE_INFINITY);
  const max = Array<number>(axes).fill(Number.NEGATIVE_INFINITY);
  for (let node = 0; node < used.length; node++) {
    for (let axis = 0; axis < axes && used[node]; axis++) {
      min[axis] = Math.min(min[axis], coordinates[node * axes + axis]);
      max[axis] = Math.max(max[axis], coordinates[node * axes + axis]);
    }
  }
  return { min, max };
}

/** The x, y and z of every node, if some node is off the first `axes` by more than rounding. */
function spatialCoordinates(
  { coordinates, coordinateDimension: given }: Geometry,
  axes: number,
  planeOffset: number,
  rounding: number,
): Float64Array | undefined {
  const level = (axis: number): number => (axis === 2 ? planeOffset : 0);
  const isOff = (node: number, axis: number): boolean =>
    axis < given && Math.abs(coordinates[node * given + axis] - level(axis)) > rounding;
  const nodeCount = coordinates.length / given;
  let node = 0;
  while (node < nodeCount && !isOff(node, axes) && !isOff(node, axes + 1)) node++;
  if (node === nodeCount) return undefined;
  return new Float64Array(3 * nodeCount).map((_, at) => {
    const own = Math.floor(at / 3);
    return at % 3 < axes || isOff(own, at % 3) ? coordinates[own * given + (at % 3)] : level(at % 3);
  });
}

/** Drops the last coordinates while they are zero in all main cells, or the z of a surface in which it is constant. */
function withoutConstantAxes(geometry: Layout, dimension: number): Layout {
  const { coordinates: all, coordinateDimension: given, lower = lowerCellsOf() } = geometry;
  if (given === dimension) return geometry;
  const { min, max } = boundsOf(geometry);
  const rounding = 1e-12 * Math.max(...max.map((high, axis) => high - min[axis]));
  let axes = given;
  while (axes > dimension && Math.max(-min[axes - 1], max[axes - 1]) <= rounding) axes--;
  const raised = dimension === 2 && axes === 3 && max[2] - min[2] <= rounding + 8 * Number.EPSILON * Math.abs(max[2]);
  if (raised) axes = 2;
  if (axes === given) return geometry;
  const coordinates = new Float64Array((all.length / given) * axes);
  for (let from = 0, to = 0; from < all.length; from += given)
    for (let axis = 0; axis < axes; axis++) coordinates[to++] = all[from + axis];
  const planeOffset = raised ? (min[2] + max[2]) / 2 : 0;
  const spatial = spatialCoordinates(
    geometry,
    axes,
    planeOffset,
    rounding + 8 * Number.EPSILON * Math.abs(planeOffset),
  );
  return {
    ...geometry,
    coordinates,
    coordinateDimension: axes,
    planeOffset,
    lower: { ...lower, coordinates: spatial },
  };
}

/** Keeps the blocks of the highest dimension, and sets the others aside as lower cells. */
function withLowerCellsApart(layout: Layout, dimension: number): Layout {
  const dimensionOf = ({ type }: CellBlock): number => nodalBasis(type).dimension;
  if (layout.blocks.every((block) => dimensionOf(block) === dimension)) return layout;
  const given = layout.blocks.toSorted((a, b) => dimensionOf(b) - dimensionOf(a));
  const blocks = given.map((block, at) => ({ ...block, firstCell: cellCountOf(given.slice(0, at)) }));
  const main = blocks.filter((block) => dimensionOf(block) === dimension);
  let { cellNumbers } = layout;
  let places: Int32Array | undefined;
  if (!(cellNumbers instanceof Float64Array) || given.some((block, at) => block !== layout.blocks[at])) {
    places = new Int32Array(cellCountOf(blocks));
    const numbers = new Float64Array(places.length);
    for (const [at, { firstCell, count }] of given.entries()) {
      for (let k = 0; k < count; k++) {
        places[firstCell + k] = blocks[at].firstCell + k;
        numbers[blocks[at].firstCell + k] = cellNumbers?.[firstCell + k] ?? firstCell + k;
      }
    }
    cellNumbers = numbers;
  }
  const numbers = cellNumbers as Float64Array;
  const lower = lowerCellsOf(blocks.slice(main.length), numbers.subarray(cellCountOf(main)));
  return { ...layout, blocks: main, cellNumbers: numbers.subarray(0, cellCountOf(main)), lower, places };
}

/** The layout of a plain mesh whose arrays are sound. */
function settled(given: Layout, dimension: number): Layout {
  const layout = withLowerCellsApart(given, dimension);
  const straightened = straightenOrderJoints(layout);
  return { ...withoutConstantAxes(layout, dimension), straightened };
}

/** Lays the arrays out flat, and copies only those that are not already so. */
export function layOut({ coordinates, coordinateDimension, cells, nodeNumbers, cellNumbers }: MeshArrays): Layout {
  let cellCount = 0;
  const blocks = Object.entries(cells)
    .filter(([, rows]) => rows.length > 0)
    .map(([key, rows]): CellBlock => {
      const { type, nodeCount } = nodalBasis(key as CellType);
      const nodes = rows instanceof Int32Array ? rows : new Int32Array(flatten(rows, nodeCount, type));
      const firstCell = cellCount;
      cellCount += nodes.length / nodeCount;
      return { type, firstCell, count: cellCount - firstCell, nodes };
    });
  const [first] = coordinates as ArrayLike<number>[];
  const axes = coordinateDimension ?? (typeof first === "object" ? first.length : nodalBasis(blocks[0].type).dimension);
  return {
    coordinates:
      coordinates instanceof Float64Array ? coordinates : new Float64Array(flatten(coordinates, axes, "node")),
    coordinateDimension: axes,
    blocks,
    nodeNumbers,
    cellNumbers,
  };
}

function checkedCells(rows: Rows, type: CellType, nodeCount: number, describe: (cell: number) => string): Int32Array {
  const width = nodalBasis(type).nodeCount;
  const indices = flatten(rows, width, type);
  const nodes = new Int32Array(indices);
  for (let k = 0; k < nodes.length; k++) {
    if (nodes[k] === indices[k] && nodes[k] >= 0 && nodes[k] < nodeCount) continue;
    const cell = describe(Math.floor(k / width));
    throw new InputError(`${cell} has the node ${indices[k]}, but nodes go from 0 to ${nodeCount - 1}.`);
  }
  return nodes;
}

function checkedNumbers(numbers: ArrayLike<number> | undefined, count: number, key: string): Float64Array | undefined {
  if (numbers && numbers.length !== count)
    throw new InputError(`"${key}" needs ${count} numbers, but has ${numbers.length}.`);
  return numbers && new Float64Array(numbers);
}

/** Checks the arrays, and lays out copies of them. Those that are `adopted` have sound indices, and are not copied. */
export function checkedLayout(arrays: MeshArrays, name: string, adopted: boolean): Layout {
  requireKnownKeys(arrays, KEYS);
  if (!arrays.coordinates || !arrays.cells || Array.isArray(arrays.cells))
    throw new InputError('A mesh needs "coordinates", and "cells" by type, as in { triangle3: [[0, 1, 2]] }.');
  const given = Object.entries(arrays.cells).filter(([, rows]) => rows?.length > 0);
  const bases = given.map(([type]) => nodalBasis(requireChoice("cell type", type, CELL_TYPES)));
  if (bases.length === 0) throw new InputError(`There are no cells in ${name}.`);
  const dimension = Math.max(...bases.map((basis) => basis.dimension));
  if (dimension === 0)
    throw new InputError(`There are only points in ${name}. A mesh needs lines, surfaces or solids.`);
  const faces = bases.filter((basis) => basis.dimension === 3 && basis.order === 2 && basis.shape !== "tetrahedron");
  const odd = faces.find((basis) => basis.serendipity !== faces[0].serendipity);
  if (odd)
    throw new InputError(
      `${faces[0].type} and ${odd.type} cells do not fit together in ${name}. Cells must all have nodes in their quadrilateral faces, or all lack them.`,
    );

  const [first] = arrays.coordinates as ArrayLike<number>[];
  const axes = arrays.coordinateDimension ?? (typeof first === "object" ? first.length : dimension);
  if (![1, 2, 3].includes(axes) || axes < dimension)
    throw new InputError(`${dimension}D cells cannot have nodes of ${axes} coordinates.`);
  const coordinates = adopted
    ? (arrays.coordinates as Float64Array)
    : new Float64Array(flatten(arrays.coordinates, axes, "node"));
  const bad = coordinates.findIndex((value) => !Number.isFinite(value));
  if (bad >= 0)
    throw new InputError(`Node ${Math.floor(bad / axes)} of ${name} has the coordinate ${coordinates[bad]}.`);

  if (adopted) return settled(layOut(arrays), dimension);
  const nodeCount = coordinates.length / axes;
  const cells: Record<string, Int32Array> = {};
  let cellCount = 0;
  for (const [at, { type, nodeCount: width }] of bases.entries()) {
    cells[type] = checkedCells(given[at][1], type, nodeCount, (cell) => `Cell ${cellCount + cell} of ${name}`);
    cellCount += cells[type].length / width;
  }
  const nodeNumbers = checkedNumbers(arrays.nodeNumbers, nodeCount, "nodeNumbers");
  const cellNumbers = checkedNumbers(arrays.cellNumbers, cellCount, "cellNumbers");
  return settled(layOut({ coordinates, coordinateDimension: axes, cells, nodeNumbers, cellNumbers }), dimension);
}
