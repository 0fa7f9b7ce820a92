// What an analysis needs of the other processes, when each holds one part of the mesh. All must make the same calls in the
// same order. The communicator comes in with the part of the mesh, and a whole mesh has none.

import type { Space } from "@ritzfem/dof";
import { outsideError } from "@ritzfem/dof/internal";
import type { Mesh } from "@ritzfem/mesh";
import { cellsAtPoint, cellsTouching } from "@ritzfem/mesh/internal";
import type { LinearSolver, SolveOptions } from "@ritzfem/solvers";
import type { Matrix } from "@ritzfem/storage";
import { fail } from "./places.ts";

export interface Communicator {
  readonly rank: number;
  /** 1 for each cell that this process owns. */
  readonly owned: Uint8Array;
  /** The numbers of every process, which are equally many. */
  gather(values: readonly number[]): number[][];
  /** Runs work that involves no other process. If it fails in any, it fails in all. */
  together<T>(work: () => T): T;
  share(space: Space): SharedDofs;
}

/** The DOFs of a space on one part. Only the rows of those that it owns are whole. */
export interface SharedDofs {
  /** Over all the parts. */
  readonly count: number;
  readonly owned: Uint8Array;
  /** Overwrites the values of DOFs that others own with theirs. */
  update(values: Float64Array): Float64Array;
  /** `fixed` marks the prescribed rows. */
  solver(matrix: Matrix, fixed: Uint8Array, options: SolveOptions): LinearSolver;
  release(): void;
}

/** One process's part of a divided mesh. */
export interface DistributedMesh extends Mesh {
  readonly communicator: Communicator;
}

export function communicatorOf(mesh: Mesh | DistributedMesh): Communicator | undefined {
  return "communicator" in mesh ? mesh.communicator : undefined;
}

export function sumOver(mesh: Mesh, values: number[]): number[] {
  return (
    communicatorOf(mesh)
      ?.gather(values)
      .reduce((sums, own) => sums.map((sum, at) => sum + own[at])) ?? values
  );
}

export function largestOver(mesh: Mesh, value: number): number {
  return (
    communicatorOf(mesh)
      ?.gather([value])
      .reduce((most, [own]) => Math.max(most, own), -Infinity) ?? value
  );
}

export function anywhere(mesh: Mesh, holds: boolean): boolean {
  return largestOver(mesh, Number(holds)) > 0;
}

export function together<T>(mesh: Mesh, work: () => T): T {
  const communicator = communicatorOf(mesh);
  return communicator ? communicator.together(work) : work();
}

export function dotOver(mesh: Mesh, shared: SharedDofs | undefined, a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let dof = 0; dof < a.length; dof++) if (!shared || shared.owned[dof]) sum += a[dof] * b[dof];
  return sumOver(mesh, [sum])[0];
}

/** Whether this process has a point, and whether it is the one that answers for it. */
export function findPoint(mesh: Mesh, at: number | ArrayLike<number>): { present: boolean; answers: boolean } {
  const communicator = communicatorOf(mesh);
  if (!communicator) return { present: true, answers: true };
  const given = typeof at === "number" ? [at] : Array.from(at);
  if (given.length < mesh.coordinateDimension)
    fail(`A point in ${mesh.name} needs ${mesh.coordinateDimension} coordinates.`);
  // A point that is just outside counts only if it is inside no part.
  for (const search of [cellsTouching, cellsAtPoint]) {
    const hits = search(mesh, given.slice(0, mesh.coordinateDimension));
    const first = communicator
      .gather([Number(hits.some(({ cell }) => communicator.owned[cell]))])
      .findIndex(([has]) => has);
    if (first >= 0) return { present: hits.length > 0, answers: first === communicator.rank };
  }
  throw outsideError(mesh, given);
}

/** Refuses what needs the whole mesh in one process. */
export function requireWhole(mesh: Mesh, what: string): void {
  if (mesh.whole) fail(`The engine petsc cannot yet do ${what}. Use the local engine.`);
}
