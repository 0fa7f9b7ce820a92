// Checks the values of materials and conditions: before the solve, and in each state if they depend on the unknowns or on time.

import { sampleCells } from "@ritzfem/assembly/internal";
import type { Form } from "@ritzfem/forms";
import type { Mesh, Selector } from "@ritzfem/mesh";

export type PropertyTest = (entries: number[], shape: readonly number[]) => boolean;

/** Whether the entries of a square matrix are symmetric and positive definite. They are overwritten. */
export function isDefinite(entries: number[]): boolean {
  const size = Math.sqrt(entries.length);
  const mirror = (at: number): number => entries[(at % size) * size + Math.floor(at / size)];
  if (entries.some((entry, at) => Math.abs(entry - mirror(at)) > 1e-9 * entries[0])) return false;
  for (let k = 0; k < size; k++) {
    if (!(entries[k * size + k] > 0)) return false;
    for (let i = k + 1; i < size; i++)
      for (let j = k + 1; j < size; j++)
        entries[i * size + j] -= (entries[i * size + k] * entries[k * size + j]) / entries[k * size + k];
  }
  return true;
}

/** Where a value is tested. */
export interface Sampling {
  readonly mesh: Mesh;
  readonly on: Selector | undefined;
  /** The default is at quadrature points, which keep away from where a front undershoots. */
  readonly nearVertices?: boolean;
}

/** The first value that fails a test, and where it is, in words. */
export function firstFailure(
  value: Form,
  { mesh, on, nearVertices }: Sampling,
  test: PropertyTest,
): string | undefined {
  let failure: string | undefined;
  const visit = (entries: ArrayLike<number>, shape: readonly number[], cell?: number): void => {
    if (failure !== undefined || test(Array.from(entries), shape)) return;
    const shown = Array.from(entries, (entry) => Number(entry.toPrecision(6))).join(", ");
    failure = cell === undefined ? shown : `${shown} in cell ${mesh.cellNumber(cell)}`;
  };
  sampleCells(mesh, value, on, visit, nearVertices);
  return failure;
}

/** The same for a value in a solution. It may come to zero, as a power of T does, and a front may undershoot a little. */
export function firstFailureInState(value: Form, sampling: Sampling, test: PropertyTest): string | undefined {
  if (firstFailure(value, sampling, test) === undefined) return undefined;
  let allowance = Number.MIN_VALUE;
  sampleCells(sampling.mesh, value, sampling.on, (entries) => {
    for (let k = 0; k < entries.length; k++) allowance = Math.max(allowance, 0.01 * entries[k]);
  });
  return firstFailure(value, sampling, (entries, shape) => {
    const isDiagonal = (k: number): boolean => shape.length < 2 || k % (shape[0] + 1) === 0;
    const raised = entries.map((entry, k) => (isDiagonal(k) ? entry + allowance : entry));
    return test(entries, shape) || test(raised, shape);
  });
}
