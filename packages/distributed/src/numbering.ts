// Numbers the DOFs of all the parts. A DOF belongs to the lowest rank that owns a cell with it, and each rank's DOFs follow
// those of the rank before. Ranks learn the others' numbers through the cells that both have.
import { InputError, SolveError } from "@ritzfem/base";
import type { Space } from "@ritzfem/dof";
import { markedIndices } from "@ritzfem/mesh/internal";
import { visitCellNodes } from "@ritzfem/meshing/internal";
import type { World } from "./world.ts";

export interface Numbering {
  /** The global number of each DOF here, or -1 on a rank with no cells. */
  readonly numbers: Float64Array;
  readonly owned: Uint8Array;
  /** The DOFs that are owned. */
  readonly rows: Int32Array;
  readonly total: number;
}

/** A space on this rank's part, numbered. */
export interface Setting {
  readonly world: World;
  readonly space: Space;
  readonly numbering: Numbering;
  /** Overwrites the values of DOFs that others own with theirs. */
  update(values: Float64Array): Float64Array;
}

/** For each other rank: its cells that are here, and those of this rank that it has. */
function borders({ mesh }: Space, owners: Int32Array, rank: number): Map<number, { theirs: number[]; ours: number[] }> {
  const neighbours = new Map<number, { theirs: number[]; ours: number[] }>();
  const near = new Uint8Array(mesh.nodeCount);
  const ranksAt = new Map<number, number[]>();
  visitCellNodes(mesh, (cell, node) => {
    const owner = owners[cell];
    if (owner === rank || owner < 0) return;
    near[node] = 1;
    if (!neighbours.has(owner)) neighbours.set(owner, { theirs: [], ours: [] });
    const { theirs } = neighbours.get(owner) as { theirs: number[] };
    const ranks = ranksAt.get(node) ?? [];
    if (theirs.at(-1) !== cell) theirs.push(cell);
    if (!ranks.includes(owner)) ranksAt.set(node, [...ranks, owner]);
  });
  visitCellNodes(mesh, (cell, node) => {
    if (!near[node] || owners[cell] !== rank) return;
    for (const other of ranksAt.get(node) as number[]) {
      const { ours } = neighbours.get(other) as { ours: number[] };
      if (ours.at(-1) !== cell) ours.push(cell);
    }
  });
  return neighbours;
}

export function numberDofs(world: World, space: Space, owners: Int32Array): Numbering {
  const { rank, size, petsc } = world;
  const lowest = new Int32Array(space.dofCount).fill(size);
  for (const { blocks, firstDof, components, support } of space.fields) {
    for (const [block, { nodes, stride, basis }] of blocks.entries()) {
      const { firstCell, count } = space.mesh.blocks[block];
      for (let cell = 0; cell < count; cell++) {
        const owner = owners[firstCell + cell];
        for (let k = 0; k < basis.nodeCount && (!support || support[firstCell + cell]); k++) {
          const first = firstDof[nodes[cell * stride + k]];
          if (owner < lowest[first]) lowest.fill(owner, first, first + components);
        }
      }
    }
  }
  const owned = new Uint8Array(space.dofCount).map((_, dof) => Number(lowest[dof] === rank));
  const rows = markedIndices(owned);
  const numbers = new Float64Array(space.dofCount).fill(-1);
  const { first, total } = world.place(rows.length);
  if (!petsc.wide && total >= 2 ** 31)
    throw new SolveError("too-large", `${total} unknowns need a PETSc with 64-bit indices.`);
  for (let at = 0; at < rows.length; at++) numbers[rows[at]] = first + at;

  const dofsOf = (cells: readonly number[]): number[] => cells.flatMap((cell) => Array.from(space.cellDofs(cell)));
  const lists = Array.from(borders(space, owners, rank), ([other, { theirs, ours }]) => ({
    other,
    theirs: dofsOf(theirs),
    ours: dofsOf(ours),
  }));
  const told = lists.flatMap(({ ours }) => ours);
  const asked = lists.flatMap(({ theirs }) => theirs);
  // Each rank posts where its list for each other rank starts, and how long it is.
  const spans = new Float64Array(2 * size);
  let start = world.place(told.length).first;
  for (const { other, ours } of lists) {
    spans.set([start, ours.length], 2 * other);
    start += ours.length;
  }
  const found = world.fetch(
    spans,
    Float64Array.from(lists.flatMap(({ other }) => [0, 1].map((k) => 2 * (other * size + rank) + k))),
  );
  if (lists.some(({ theirs }, at) => theirs.length !== found[2 * at + 1]))
    throw new InputError("The ranks do not have parts of the same mesh, with the same fields.");
  const wanted = Float64Array.from(lists.flatMap(({ theirs }, at) => theirs.map((_, k) => found[2 * at] + k)));
  // The first round gives each rank the numbers in its own cells, and the second those in the cells around them.
  for (let round = 0; round < 2; round++) {
    const theirs = world.fetch(
      told.map((dof) => numbers[dof] ?? -1),
      wanted,
    );
    for (const [at, dof] of asked.entries()) if (dof >= 0 && theirs[at] >= 0) numbers[dof] = theirs[at];
  }
  return { numbers, owned, rows, total };
}
