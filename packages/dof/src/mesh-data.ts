// Puts values that are listed by node or by cell, in the mesh's order, at the DOFs of a space made for them.
import { InputError, requireKnownKeys } from "@ritzfem/base";
import { type DataArray, type Mesh, Region } from "@ritzfem/mesh";
import { nodalBasis, nodesOfCell } from "@ritzfem/mesh/internal";
import { Space } from "./space.ts";

/** Whether values belong to the nodes or to the cells. */
export type DataKind = "point" | "cell";

type Row = number | ArrayLike<number> | readonly ArrayLike<number>[];

/** A number, vector or matrix for each node or cell: nested, flat, or as a result file holds them. */
export type MeshValues = DataArray | ArrayLike<number> | readonly Row[];

/** How to read values by node or by cell. */
export interface DataOptions {
  /**
   * The length of a vector, or the shape of a tensor. It may cut what is stored in 3D down to fewer axes. By default, 9
   * components are a 3 × 3 matrix; on a 2D mesh, 4 are a 2 × 2 matrix, and a `DataArray` of vectors loses a z that is all 0.
   */
  readonly components?: number | readonly number[];
}

function sizeOf(shape: readonly number[]): number {
  return shape.reduce((product, length) => product * length, 1);
}

function shapeOfRow(row: Row): number[] {
  return typeof row === "object" && row !== null ? [row.length, ...shapeOfRow(row[0])] : [];
}

function flatten(row: Row, shape: readonly number[], into: number[], depth = 0): boolean {
  if (depth === shape.length) return typeof row === "number" && into.push(row) > 0;
  const items = row as ArrayLike<Row>;
  return items?.length === shape[depth] && Array.from(items).every((item) => flatten(item, shape, into, depth + 1));
}

/** The values as a flat array, and their shape if their nesting tells it. */
function rowsOf(given: MeshValues, count: number, noun: string): { flat: ArrayLike<number>; shape?: number[] } {
  if (typeof given === "object" && given !== null && "components" in given) {
    if (given.values.length === count * given.components) return { flat: given.values };
    throw new InputError(`There are ${count} ${noun}s, but values for ${given.values.length / given.components}.`);
  }
  if (ArrayBuffer.isView(given)) return { flat: given as ArrayLike<number> };
  if (!Array.isArray(given)) throw new InputError(`Expected a list with a value for each ${noun}.`);
  const shape = shapeOfRow(given[0]);
  const flat: number[] = [];
  const odd = given.findIndex((row) => !flatten(row, shape, flat));
  if (odd >= 0) throw new InputError(`The value at index ${odd} is not made of numbers, or not shaped like the first.`);
  if (shape.length > 0 && given.length !== count)
    throw new InputError(`There are ${count} ${noun}s, but values for ${given.length}.`);
  return { flat, shape: shape.length > 0 ? shape : undefined };
}

function usualShape(mesh: Mesh, flat: ArrayLike<number>, width: number, stored: boolean): number[] {
  const plane = mesh.coordinateDimension === 2;
  if (width === 9) return [3, 3];
  if (width === 4 && plane) return [2, 2];
  if (width !== 3 || !plane || !stored) return [width];
  for (let at = 2; at < flat.length; at += 3) if (Math.abs(flat[at]) > 0) return [3];
  return [2];
}

/** For each component of a shape, its place in a row of `width` numbers. */
function columnsOf(shape: readonly number[], width: number): number[] {
  const size = sizeOf(shape);
  const columns = Array.from({ length: size }, (_, column) => column);
  if (size === width || (width === 3 && shape.length === 1 && size < 3)) return columns;
  if (width === 9 && shape.join() === "2,2") return [0, 1, 3, 4];
  throw new InputError(`Each value has ${width} components, so it cannot have the shape ${shape.join(" × ")}.`);
}

/** Where first-order cells stand beside second-order ones, the space adds nodes to them. Each gets its cell's own interpolant. */
function fillAddedNodes(space: Space, values: Float64Array): void {
  const { mesh } = space;
  const { blocks, firstDof, width, support } = space.field();
  for (const [block, { type, firstCell, count }] of mesh.blocks.entries()) {
    const { basis, nodes, stride } = blocks[block];
    const own = nodalBasis(type);
    const weights = new Float64Array(own.nodeCount);
    for (let local = own.nodeCount; local < basis.nodeCount; local++) {
      own.evaluate(basis.nodes[local], weights);
      for (let cell = 0; cell < count; cell++) {
        const dofOf = (each: number): number => firstDof[nodes[cell * stride + each]];
        if (nodes[cell * stride + local] < mesh.nodeCount || support?.[firstCell + cell] === 0) continue;
        for (let k = 0; k < width; k++)
          values[dofOf(local) + k] = weights.reduce((sum, weight, each) => sum + weight * values[dofOf(each) + k], 0);
      }
    }
  }
}

/** A space of the mesh's order for values by node, or of order 0 for values by cell. It leaves out the cells with a NaN. */
export function dofsOfData(
  mesh: Mesh,
  kind: DataKind,
  given: MeshValues,
  options: DataOptions,
): { space: Space; values: Float64Array } {
  requireKnownKeys(options, ["components"]);
  const noun = kind === "point" ? "node" : "cell";
  const count = kind === "point" ? mesh.nodeCount : mesh.cellCount;
  const { flat, shape: nested } = rowsOf(given, count, noun);
  const width = flat.length / count;
  if (!Number.isInteger(width) || width === 0)
    throw new InputError(`There are ${count} ${noun}s in ${mesh.name}, but ${flat.length} values.`);
  const shape = [options.components ?? nested ?? usualShape(mesh, flat, width, "components" in given)].flat();
  const columns = columnsOf(shape, width);

  const missing = new Uint8Array(count);
  for (let at = 0; at < flat.length; at++) if (Number.isNaN(flat[at])) missing[Math.floor(at / width)] = 1;
  const isKnown = (cell: number): boolean =>
    kind === "cell" ? !missing[cell] : !nodesOfCell(mesh, cell).some((node) => missing[node]);
  const cells = missing.includes(1) ? mesh.cells().filter(isKnown) : undefined;
  if (cells?.length === 0) throw new InputError(`Every cell of ${mesh.name} has a value that is NaN.`);

  const space = new Space(mesh, {
    ...(kind === "cell" && { family: "discontinuous", order: 0 }),
    components: shape.length === 1 && !nested ? shape[0] : shape,
    on: cells && cells.length < mesh.cellCount ? new Region({ cells }) : undefined,
    ordering: "natural",
  });
  const { firstDof, blocks } = space.field();
  const values = new Float64Array(space.dofCount);
  const put = (row: number, node: number): void => {
    for (let k = 0; k < columns.length && firstDof[node] >= 0; k++)
      values[firstDof[node] + k] = flat[row * width + columns[k]];
  };
  if (kind === "point") {
    for (let node = 0; node < count; node++) put(node, node);
    fillAddedNodes(space, values);
  } else {
    for (const [block, { nodes }] of blocks.entries())
      for (let cell = 0; cell < nodes.length; cell++)
        if (space.field().support?.[mesh.blocks[block].firstCell + cell] !== 0)
          put(mesh.blocks[block].firstCell + cell, nodes[cell]);
  }
  return { space, values };
}
