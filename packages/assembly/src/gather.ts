// Copies what a kernel needs of some cells into its memory, where the values of two cells lie side by side.
import type { SpaceField } from "@ritzfem/dof";
import type { StoredHistory } from "@ritzfem/forms/internal";
import type { CellBlock, Mesh } from "@ritzfem/mesh";

/** The outputs for some cells, cell after cell. The arrays are reused for the next chunk. */
export interface Chunk {
  readonly cells: Int32Array;
  readonly dofs: Int32Array;
  readonly matrices: Float64Array;
  readonly vectors: Float64Array;
  readonly values: Float64Array;
}

/** A kernel's inputs: `slots` pairs of numbers for each pair of cells, from `start` on. */
export interface Inputs {
  readonly memory: Float64Array;
  readonly start: number;
  readonly slots: number;
}

export function gatherCoordinates(
  mesh: Mesh,
  block: CellBlock,
  cells: Int32Array,
  { memory, start, slots }: Inputs,
  slot: number,
): void {
  const { coordinates, coordinateDimension: axes } = mesh;
  const { nodes, firstCell } = block;
  const count = (nodes.length / block.count) | 0;
  for (let at = 0; at < cells.length; at++) {
    const first = (cells[at] - firstCell) * count;
    let to = start + 2 * slot + (at & ~1) * slots + (at & 1);
    for (let k = 0; k < count; k++, to += 2 * axes) {
      const from = nodes[first + k] * axes;
      memory[to] = coordinates[from];
      if (axes > 1) memory[to + 2] = coordinates[from + 1];
      if (axes > 2) memory[to + 4] = coordinates[from + 2];
    }
  }
}

/** A list of DOFs for each cell, `stride` apart, with their signs if any can be negative. */
export interface DofLists {
  readonly dofs: Int32Array;
  readonly signs: Int8Array | undefined;
  readonly stride: number;
}

/** Writes a field's DOFs from `offset` on in each cell's list. Returns how many a cell has. */
export function gatherDofs(
  field: SpaceField,
  block: number,
  firstCell: number,
  cells: Int32Array,
  lists: DofLists,
  offset: number,
): number {
  const { firstDof, components, support } = field;
  const {
    nodes,
    stride: all,
    signs,
    basis: { nodeCount: used },
  } = field.blocks[block];
  const { dofs, stride } = lists;
  for (let at = 0; at < cells.length; at++) {
    const first = (cells[at] - firstCell) * all;
    let to = offset + at * stride;
    if (signs) lists.signs?.set(signs.subarray(first, first + used), to);
    if (support && !support[cells[at]]) dofs.fill(-1, to, to + used * components);
    else if (components === 1) for (let k = 0; k < used; k++) dofs[to++] = firstDof[nodes[first + k]];
    else
      for (let k = 0; k < used; k++) for (let c = 0; c < components; c++) dofs[to++] = firstDof[nodes[first + k]] + c;
  }
  return used * components;
}

export function gatherValues(
  values: Float64Array,
  { dofs, signs, stride }: DofLists,
  count: number,
  width: number,
  { memory, start, slots }: Inputs,
  slot: number,
): void {
  for (let at = 0; at < count; at++) {
    const to = start + 2 * slot + (at & ~1) * slots + (at & 1);
    for (let k = 0; k < width; k++) {
      const dof = dofs[at * stride + k];
      memory[to + 2 * k] = dof < 0 ? 0 : values[dof];
    }
    for (let k = 0; signs && k < width; k++) memory[to + 2 * k] *= signs[at * stride + k];
  }
}

/** Gathers a field that gives the `width` values of each cell itself. A cell that has none gets zeros. */
export function gatherByCell(
  valuesIn: (cell: number) => Float64Array | undefined,
  cells: Int32Array,
  width: number,
  { memory, start, slots }: Inputs,
  slot: number,
): void {
  for (let at = 0; at < cells.length; at++) {
    const values = valuesIn(cells[at]);
    const to = start + 2 * slot + (at & ~1) * slots + (at & 1);
    for (let k = 0; k < width; k++) memory[to + 2 * k] = values?.[k] ?? 0;
  }
}

export function gatherHistory(
  { values, starts }: StoredHistory,
  cells: Int32Array,
  { memory, start, slots }: Inputs,
  slot: number,
): void {
  for (let at = 0; at < cells.length; at++) {
    const end = starts[cells[at] + 1];
    let to = start + 2 * slot + (at & ~1) * slots + (at & 1);
    for (let from = starts[cells[at]]; from < end; from++, to += 2) memory[to] = values[from];
  }
}

/** Turns element matrices and vectors from each cell's own directions of its DOFs to the shared ones. */
export function applySigns({ signs, stride }: DofLists, matrices: Float64Array, vectors: Float64Array): void {
  if (!signs) return;
  for (let at = 0; at < vectors.length; at++) vectors[at] *= signs[at];
  for (let row = 0; row * stride < matrices.length; row++)
    for (let k = 0, first = row - (row % stride); k < stride; k++)
      matrices[row * stride + k] *= signs[row] * signs[first + k];
}
