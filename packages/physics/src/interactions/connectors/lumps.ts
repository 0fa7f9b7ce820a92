// Lumped stiffnesses, dampings and masses. Each acts on a few motions g · x through a small matrix C, as the element Gᵀ C G.
import { type Formulation, fail, procedureOf } from "@ritzfem/analysis/internal";
import type { Form, Quantity } from "@ritzfem/forms";
import { combined, type Row, rowTimes } from "./ends.ts";
import { atPositions, type Sampled, sampled } from "./values.ts";

const TANGENTS = ["stiffness", "damping", "mass"] as const;

export interface Lump {
  /** The motions that it acts on. */
  readonly rows: readonly Row[];
  readonly position: readonly number[];
}

/** C, of one number for all motions, one for each, or a whole matrix. */
export function matrixOf(entries: readonly number[], size: number): number[][] {
  const range = Array.from({ length: size }, (_, at) => at);
  const isWhole = size > 1 && entries.length === size * size;
  return range.map((i) =>
    range.map((j) => (isWhole ? entries[i * size + j] : i === j ? entries[i % entries.length] : 0)),
  );
}

/** C times some motions. */
export function forcesOn(motions: readonly number[], entries: readonly number[]): number[] {
  return matrixOf(entries, motions.length).map((row) => row.reduce((sum, entry, k) => sum + entry * motions[k], 0));
}

/** C G x. */
export function forcesIn({ rows }: Lump, entries: readonly number[], x: Float64Array): number[] {
  return forcesOn(
    rows.map((row) => rowTimes(row, x)),
    entries,
  );
}

/** The DOFs and the entries of Gᵀ C G. */
export function elementOf(
  rows: readonly Row[],
  matrix: readonly (readonly number[])[],
): { dofs: number[]; entries: Float64Array } {
  const dofs = [...new Set(rows.flatMap((row) => row.map(([dof]) => dof)))];
  const entries = new Float64Array(dofs.length ** 2);
  for (const [i, row] of rows.entries())
    for (const [column, weight] of combined(rows, matrix[i])) {
      const place = dofs.indexOf(column);
      for (const [dof, own] of row) entries[dofs.indexOf(dof) * dofs.length + place] += own * weight;
    }
  return { dofs, entries };
}

/** Keeps room in the matrices for a stress stiffness between some motions. Nodes of the mesh that an element links have it already. */
export function reserveRoom({ space, problem, elements }: Formulation, rows: readonly Row[]): void {
  const dofs = [...new Set(rows.flatMap((row) => row.map(([dof]) => dof)))];
  const hasFreeNode = dofs.some((dof) => dof >= (space.freeNodes[0]?.first ?? space.dofCount));
  if (hasFreeNode && "perturb" in procedureOf(problem.analysis)) elements.push({ dofs });
}

export function requirePassive(matrix: readonly number[][], key: string): void {
  const largest = Math.max(...matrix.flat().map(Math.abs));
  if (matrix.some((row, i) => row[i] < 0)) fail(`"${key}" must not be negative.`);
  if (matrix.some((row, i) => row.some((entry, j) => Math.abs(entry - matrix[j][i]) > 1e-12 * largest)))
    fail(`"${key}" must be a symmetric matrix.`);
}

/** Rayleigh's factor on a stiffness (order 0) or a mass (order 2). */
export function dampingFactor(model: Formulation, order: number): Quantity | undefined {
  const { damping = {} } = model.problem as { damping?: { mass?: Quantity; stiffness?: Quantity } };
  return model.dynamic ? [damping.stiffness, undefined, damping.mass][order] : undefined;
}

/** Adds the elements of some lumps, which act on the values (order 0), the rates or the accelerations. */
export function addLumps(model: Formulation, lumps: readonly Lump[], value: Sampled, order: number, key: string): void {
  const factor = dampingFactor(model, order);
  const rayleigh = factor === undefined ? undefined : sampled(model, factor, "damping");
  for (const { rows, position } of lumps) {
    const matrix = matrixOf(value.at(position), rows.length);
    requirePassive(matrix, key);
    if (order > 0 && !model.dynamic) continue;
    // Motions that nothing resists take no room in the matrix.
    const acting = rows.map((row, at) => (matrix[at].some(Boolean) ? row : []));
    const { dofs, entries } = elementOf(acting, matrix);
    const [drag] = rayleigh?.at(position) ?? [];
    if (dofs.length > 0)
      model.elements.push({
        dofs,
        [TANGENTS[order]]: entries,
        ...(drag && { damping: entries.map((entry) => drag * entry) }),
      });
  }
  const { form } = value;
  if (!form || order > 0) return;
  const addSlope = (sum: Float64Array, slope: (value: Form) => Form, x: Float64Array): void => {
    const slopeAt = atPositions(slope(form));
    for (const lump of lumps)
      for (const [dof, force] of combined(lump.rows, forcesIn(lump, slopeAt(lump.position), x))) sum[dof] += force;
  };
  model.supports.coefficients.push({ values: [form], addSlope });
}
