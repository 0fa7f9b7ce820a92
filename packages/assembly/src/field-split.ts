// The blocks of a system by field. A space numbers its DOFs node by node, so those of a field are no range.
import { InputError } from "@ritzfem/base";
import type { Space, SpaceField } from "@ritzfem/dof";
import { type BlockMatrix, type EntryType, type Matrix, splitMatrix } from "@ritzfem/storage";
import type { Computed, SolverHints } from "@ritzfem/storage/internal";
import { hintsForFields } from "./hints.ts";

/** The groups as lists of fields. Each field of the space must be in exactly one. */
function resolveGroups(space: Space, groups: readonly (string | readonly string[])[]): SpaceField[][] {
  const lists = groups.map((group) => [group].flat().map((name) => space.field(name)));
  const empty = lists.findIndex((list) => list.length === 0);
  if (empty >= 0) throw new InputError(`Group ${empty} of the split has no field.`);
  for (const field of space.fields) {
    const count = lists.flat().filter((each) => each === field).length;
    if (count !== 1)
      throw new InputError(`A split must name each field once, but names "${field.name}" ${count} times.`);
  }
  return lists;
}

function dofsOf(fields: readonly SpaceField[], dofCount: number): Int32Array {
  const dofs = new Int32Array(dofCount);
  let count = 0;
  for (const { firstDof, components } of fields)
    for (let node = 0; node < firstDof.length; node++)
      for (let k = 0; k < components && firstDof[node] >= 0; k++) dofs[count++] = firstDof[node] + k;
  return dofs.slice(0, count).sort();
}

/**
 * Cuts the matrices and vectors of a space into blocks, one for each field or group of fields.
 *
 * ```ts
 * const split = new FieldSplit(space);
 * const [[A], [B]] = split.blocksOf(matrix).blocks;
 * const [f, g] = split.split(vector);
 * ```
 */
export class FieldSplit {
  readonly space: Space;
  /** The names of the fields in each block. */
  readonly groups: readonly (readonly string[])[];
  /** For each block, the DOF of the space that each of its rows is. They ascend. */
  readonly dofs: readonly Int32Array[];
  private readonly hints: readonly SolverHints[];

  /** By default each field is a block, in the space's order. */
  constructor(space: Space, groups: readonly (string | readonly string[])[] = space.fields.map(({ name }) => name)) {
    const lists = resolveGroups(space, groups);
    this.space = space;
    this.groups = lists.map((fields) => fields.map(({ name }) => name));
    this.dofs = lists.map((fields) => dofsOf(fields, space.dofCount));
    const rowOf = new Int32Array(space.dofCount);
    for (const dofs of this.dofs) for (let row = 0; row < dofs.length; row++) rowOf[dofs[row]] = row;
    this.hints = lists.map((fields, at) => {
      const renumbered = fields.map((field) => ({ ...field, firstDof: field.firstDof.map((dof) => rowOf[dof] ?? -1) }));
      return hintsForFields(space, renumbered, this.dofs[at].length);
    });
  }

  /**
   * Copies a matrix of the space into CSR blocks. A block with no nonzero is `null`. Those on the diagonal know their
   * unknowns, as an assembled matrix does, so multigrid on a velocity's block has its rigid motions.
   */
  blocksOf<E extends EntryType>(matrix: Matrix<E>): BlockMatrix<Computed<E>> {
    const { dofCount } = this.space;
    if (matrix.rowCount !== dofCount || matrix.columnCount !== dofCount)
      throw new InputError(
        `The space has ${dofCount} DOFs, but the matrix is ${matrix.rowCount} × ${matrix.columnCount}.`,
      );
    const grid = splitMatrix(matrix, this.dofs);
    const dependent = new Set(matrix.dependentRows);
    for (const [at, dofs] of this.dofs.entries()) {
      const block = grid.blocks[at][at];
      if (!block) continue;
      block.hints = this.hints[at];
      if (dependent.size > 0) block.dependentRows = dofs.map((_, row) => row).filter((row) => dependent.has(dofs[row]));
    }
    return grid;
  }

  /** Copies a real or complex vector of the space into one piece for each block. */
  split(vector: ArrayLike<number>): Float64Array[] {
    const width = this.widthOf("vector has", vector.length);
    return this.dofs.map((dofs) => {
      const piece = new Float64Array(width * dofs.length);
      for (let row = 0; row < dofs.length; row++)
        for (let part = 0; part < width; part++) piece[width * row + part] = vector[width * dofs[row] + part];
      return piece;
    });
  }

  /** The vector of the space that has these pieces. */
  join(pieces: readonly ArrayLike<number>[]): Float64Array {
    if (pieces.length !== this.dofs.length)
      throw new InputError(`The split has ${this.dofs.length} blocks, but there are ${pieces.length} pieces.`);
    const width = this.widthOf(
      "pieces have",
      pieces.reduce((sum, piece) => sum + piece.length, 0),
    );
    const vector = new Float64Array(width * this.space.dofCount);
    for (const [at, dofs] of this.dofs.entries()) {
      const piece = pieces[at];
      if (piece.length !== width * dofs.length)
        throw new InputError(
          `The piece for ${this.groups[at].join(" and ")} has ${piece.length} entries, where ${width * dofs.length} are needed.`,
        );
      for (let row = 0; row < dofs.length; row++)
        for (let part = 0; part < width; part++) vector[width * dofs[row] + part] = piece[width * row + part];
    }
    return vector;
  }

  /** How many numbers each DOF has in a vector of some length: two if it is complex. */
  private widthOf(subject: string, length: number): number {
    const { dofCount } = this.space;
    if (length === dofCount || length === 2 * dofCount) return length / dofCount;
    throw new InputError(`The space has ${dofCount} DOFs, but the ${subject} ${length} entries.`);
  }
}
