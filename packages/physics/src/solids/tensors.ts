// Small matrices of expressions: Voigt's notation, and symmetric systems of any size.
import type { Form } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";

/** The indices of each of Voigt's components, in the order of a material's `stiffness`. */
export const VOIGT_PAIRS = [
  [0, 0],
  [1, 1],
  [2, 2],
  [0, 1],
  [0, 2],
  [1, 2],
] as const;

/** The unit matrix of the x-y plane. */
export const IN_PLANE = form`[[1, 0, 0], [0, 1, 0], [0, 0, 0]]`;

export function rangeOf(count: number): number[] {
  return Array.from({ length: count }, (_, at) => at);
}

export function unitVector(length: number, axis: number): Form[] {
  return rangeOf(length).map((at) => (at === axis ? form`1` : form`0`));
}

export function entriesOf(vector: Form, length: number): Form[] {
  return rangeOf(length).map((at) => form`${vector}[${at}]`);
}

export function stressVector(s: Form): Form {
  return form`[${s}[0, 0], ${s}[1, 1], ${s}[2, 2], ${s}[0, 1], ${s}[0, 2], ${s}[1, 2]]`;
}

export function stressTensor(s: Form): Form {
  return form`[[${s}[0], ${s}[3], ${s}[4]], [${s}[3], ${s}[1], ${s}[5]], [${s}[4], ${s}[5], ${s}[2]]]`;
}

/** Of the symmetric part of a 3×3 matrix. The shear strains are angles. */
export function strainVector(e: Form): Form {
  return form`[${e}[0, 0], ${e}[1, 1], ${e}[2, 2], ${e}[0, 1] + ${e}[1, 0], ${e}[0, 2] + ${e}[2, 0], ${e}[1, 2] + ${e}[2, 1]]`;
}

export function strainTensor(e: Form): Form {
  return stressTensor(form`[${e}[0], ${e}[1], ${e}[2], ${e}[3] / 2, ${e}[4] / 2, ${e}[5] / 2]`);
}

/** Factors a positive definite matrix as L D Lᵀ, from its lower triangle, and gives what solves a system with it. */
export function solverOf(
  size: number,
  entry: (row: number, column: number) => Form,
): (right: readonly Form[]) => Form[] {
  const rest = rangeOf(size).map((row) => rangeOf(row + 1).map((column) => entry(row, column)));
  const lower = rest.map((): Form[] => []);
  const reciprocals: Form[] = [];
  for (let k = 0; k < size; k++) {
    reciprocals.push(form`1 / ${rest[k][k]}`);
    for (let row = k + 1; row < size; row++) {
      lower[row][k] = form`${rest[row][k]} * ${reciprocals[k]}`;
      for (let column = k + 1; column <= row; column++)
        rest[row][column] = form`${rest[row][column]} - ${lower[row][k]} * ${rest[column][k]}`;
    }
  }
  return (right) => {
    const x = [...right];
    for (let row = 0; row < size; row++)
      for (let k = 0; k < row; k++) x[row] = form`${x[row]} - ${lower[row][k]} * ${x[k]}`;
    for (let row = size - 1; row >= 0; row--) {
      x[row] = form`${x[row]} * ${reciprocals[row]}`;
      for (let k = row + 1; k < size; k++) x[row] = form`${x[row]} - ${lower[k][row]} * ${x[k]}`;
    }
    return x;
  };
}

/** The inverse of some rows and columns of a positive definite 6×6 matrix, in their places among zeros. */
export function inverseOfPart(matrix: Form, kept: readonly number[]): Form {
  const solve = solverOf(kept.length, (row, column) => form`${matrix}[${kept[row]}, ${kept[column]}]`);
  const columns = kept.map((_, at) => solve(unitVector(kept.length, at)));
  const entry = (row: number, column: number): Form =>
    columns[kept.indexOf(Math.min(row, column))]?.[kept.indexOf(Math.max(row, column))] ?? form`0`;
  return form`${rangeOf(6).map((row) => rangeOf(6).map((column) => entry(row, column)))}`;
}
