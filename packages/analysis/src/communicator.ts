// What an analysis needs of the other processes, when each holds one part of the mesh. All must make the same calls in the
// same order. A whole mesh has no team.
import type { Space } from "@ritzfem/dof";
import { outsideError } from "@ritzfem/dof/internal";
import type { Mesh } from "@ritzfem/mesh";
import { cellsAtPoint, cellsTouching } from "@ritzfem/mesh/internal";
import type { LinearSolver, SolveOptions } from "@ritzfem/solvers";
import type { Matrix } from "@ritzfem/storage";
import { fail } from "./problem.ts";

export interface Team {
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

export const teams = new WeakMap<Mesh, Team>();

export function sumOver(mesh: Mesh, values: number[]): number[] {
  return (
    teams
      .get(mesh)
      ?.gather(values)
      .reduce((sums, own) => sums.map((sum, at) => sum + own[at])) ?? values
  );
}

export function largestOver(mesh: Mesh, value: number): number {
  return (
    teams
      .get(mesh)
      ?.gather([value])
      .reduce((most, [own]) => Math.max(most, own), -Infinity) ?? value
  );
}

export function anywhere(mesh: Mesh, holds: boolean): boolean {
  return largestOver(mesh, Number(holds)) > 0;
}

export function together<T>(mesh: Mesh, work: () => T): T {
  const team = teams.get(mesh);
  return team ? team.together(work) : work();
}

export function dotOver(mesh: Mesh, shared: SharedDofs | undefined, a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let dof = 0; dof < a.length; dof++) if (!shared || shared.owned[dof]) sum += a[dof] * b[dof];
  return sumOver(mesh, [sum])[0];
}

/** Whether this process has a point, and whether it is the one that answers for it. */
export function findPoint(mesh: Mesh, at: number | ArrayLike<number>): { present: boolean; answers: boolean } {
  const team = teams.get(mesh);
  if (!team) return { present: true, answers: true };
  const given = typeof at === "number" ? [at] : Array.from(at);
  if (given.length < mesh.coordinateDimension)
    fail(`A point in ${mesh.name} needs ${mesh.coordinateDimension} coordinates.`);
  // A point that is just outside counts only if it is inside no part.
  for (const search of [cellsTouching, cellsAtPoint]) {
    const hits = search(mesh, given.slice(0, mesh.coordinateDimension));
    const first = team.gather([Number(hits.some(({ cell }) => team.owned[cell]))]).findIndex(([has]) => has);
    if (first >= 0) return { present: hits.length > 0, answers: first === team.rank };
  }
  throw outsideError(mesh, given);
}

/** Refuses what needs the whole mesh in one process. */
export function requireWhole(mesh: Mesh, what: string): void {
  if (mesh.whole) fail(`The engine petsc cannot yet do ${what}. Use the local engine.`);
}
