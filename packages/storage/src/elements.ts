// Adds element matrices to any storage: one at a time with every check first, or many at once in WebAssembly.
import { InputError } from "@ritzfem/base";
import { Arena, runKernels } from "@ritzfem/kernels";
import { requireCount, requireIndex, requireLength } from "./checks.ts";
import { partsOf } from "./scalar.ts";
import type { StoredMatrix } from "./stored.ts";
import { addEntries } from "./updates.ts";

/** Entries that differ by less than this, relative to the largest of their element, differ by rounding. */
const SYMMETRY_TOLERANCE = 1e-11;
const STAGED_ENTRIES = 2 ** 16;
/** Copying this many values in and out of the workspace takes as long as adding one entry in JavaScript. */
const STAGING_RATIO = 32;

function requireSquare({ rowCount, columnCount }: StoredMatrix): void {
  if (rowCount !== columnCount) {
    throw new InputError(
      `Elements can only be added to a square matrix, and this one is ${rowCount} × ${columnCount}.`,
    );
  }
}

/** Adds one element, or throws and adds nothing. Of a symmetric one, only the lower triangle is read. */
function addChecked(matrix: StoredMatrix, dofs: ArrayLike<number>, entries: ArrayLike<number>): void {
  const { mirrored } = matrix;
  const count = dofs.length;
  for (let a = 0; a < count; a++) if (!(dofs[a] < 0)) requireIndex("row", dofs[a], matrix.rowCount);
  addEntries(matrix, (visit) => {
    for (let a = 0; a < count; a++) {
      for (let b = 0; b < count && dofs[a] >= 0; b++)
        if (dofs[b] >= 0) visit(dofs[a], dofs[b], entries[mirrored && b > a ? b * count + a : a * count + b], 0);
    }
  });
}

/** Whether the kernels can add to it. They take rows of doubles, or for a symmetric matrix those of its lower triangle. */
function suitsKernels({ storage, entryType, shape, triangle, layout: [lines] }: StoredMatrix): boolean {
  if (storage === "view" || storage === "rows" || entryType !== "float64") return false;
  return shape === "general" ? storage !== "csc" : shape === "symmetric" && lines.byColumn === (triangle === "upper");
}

function requireSymmetricElement(dofs: ArrayLike<number>, entries: ArrayLike<number>): void {
  const count = dofs.length;
  let largest = 0;
  for (let k = 0; k < entries.length; k++) if (Math.abs(entries[k]) > largest) largest = Math.abs(entries[k]);
  for (let a = 0; a < count; a++) {
    for (let b = 0; b < a; b++) {
      const below = entries[a * count + b];
      const above = entries[b * count + a];
      const difference = Math.abs(below - above);
      if ((difference <= SYMMETRY_TOLERANCE * largest && difference < Infinity) || dofs[a] < 0 || dofs[b] < 0) continue;
      partsOf(`The element's entry for (${dofs[a]}, ${dofs[b]})`, below, 1);
      partsOf(`The element's entry for (${dofs[b]}, ${dofs[a]})`, above, 1);
      throw new InputError(
        `The matrix is symmetric, but the element is not: its entry [${a}][${b}] is ${below} and [${b}][${a}] is ` +
          `${above}. Make the matrix general.`,
      );
    }
  }
}

function flatten(element: ArrayLike<number> | ArrayLike<ArrayLike<number>>, count: number): ArrayLike<number> {
  if (typeof element[0] !== "object") {
    if (element.length !== count * count)
      requireLength(`The matrix of an element with ${count} DOFs`, element, count ** 2);
    return element as ArrayLike<number>;
  }
  requireLength("The element's list of rows", element, count);
  const entries: number[] = [];
  for (let a = 0; a < count; a++) {
    const row = element[a] as ArrayLike<number>;
    requireLength("A row of the element", row, count);
    for (let b = 0; b < count; b++) entries.push(row[b]);
  }
  return entries;
}

export function addElement(
  matrix: StoredMatrix,
  dofs: ArrayLike<number>,
  element: ArrayLike<number> | ArrayLike<ArrayLike<number>>,
): void {
  requireSquare(matrix);
  const entries = flatten(element, dofs.length);
  if (matrix.mirrored) requireSymmetricElement(dofs, entries);
  addChecked(matrix, dofs, entries);
}

/** Returns -1, or the first element that was refused. */
function addInKernels(matrix: StoredMatrix, dofs: Int32Array, elements: Float64Array, perElement: number): number {
  const { layout, rowCount, mirrored: symmetric } = matrix;
  const values = matrix.values as Float64Array;
  const count = dofs.length / perElement;
  const step = Math.min(count, Math.ceil(STAGED_ENTRIES / perElement ** 2));
  const reads = layout.flatMap(({ start, end, first, indices }) => (indices ? [start, indices] : [start, end, first]));
  const scratchBytes = perElement * (step * (8 * perElement + 4) + 12);
  return runKernels({ reads, writes: [values], scratchBytes }, (kernels, at, arena) => {
    const stagedDofs = arena.integers(step * perElement);
    const staged = arena.floats(step * perElement ** 2);
    const work = arena.take(12 * perElement);
    for (let from = 0; from < count; from += step) {
      const to = Math.min(from + step, count);
      stagedDofs.set(dofs.subarray(from * perElement, to * perElement));
      staged.set(elements.subarray(from * perElement ** 2, to * perElement ** 2));
      const chunk = [to - from, perElement, stagedDofs.byteOffset, staged.byteOffset, rowCount, symmetric] as const;
      for (const lines of layout) {
        const target = [...chunk, at(values), at(lines.start)] as const;
        let refused: number;
        if (lines.first) {
          refused = kernels.addElementsToLines(
            ...target,
            at(lines.end),
            at(lines.first),
            lines.byColumn,
            lines.reach ?? rowCount,
          );
        } else refused = kernels.addElementsToCsr(0, ...target, at(lines.indices), work);
        if (refused >= 0) return from + refused;
      }
    }
    return -1;
  });
}

function elementOf(
  dofs: Int32Array,
  elements: Float64Array,
  perElement: number,
  k: number,
): [Int32Array, Float64Array] {
  return [
    dofs.subarray(k * perElement, (k + 1) * perElement),
    elements.subarray(k * perElement ** 2, (k + 1) * perElement ** 2),
  ];
}

export function addElements(matrix: StoredMatrix, dofs: Int32Array, elements: Float64Array, perElement: number): void {
  requireSquare(matrix);
  requireCount("The number of DOFs per element", perElement);
  requireLength("The array of element matrices", elements, dofs.length * perElement);
  if (dofs.length === 0) return;
  if (dofs.length % perElement !== 0) {
    throw new InputError(`${dofs.length} DOFs do not make whole elements of ${perElement}.`);
  }
  if (!suitsKernels(matrix) || (!Arena.of(matrix.values) && elements.length * STAGING_RATIO < matrix.values.length)) {
    for (let k = 0; k < dofs.length / perElement; k++) addChecked(matrix, ...elementOf(dofs, elements, perElement, k));
    return;
  }
  const refused = addInKernels(matrix, dofs, elements, perElement);
  // The kernels say only which element is wrong. Adding it again throws the cause.
  if (refused >= 0) addChecked(matrix, ...elementOf(dofs, elements, perElement, refused));
}

/** The arrays of compressed rows that kernels can add elements to, if all lie in one arena. */
export function rowsInArena(matrix: StoredMatrix): Record<"values" | "start" | "indices", ArrayBufferView> | undefined {
  const { values } = matrix;
  const { start, indices } = matrix.layout[0] ?? {};
  const arena = Arena.of(values);
  return indices && suitsKernels(matrix) && arena?.holds(indices) && arena.holds(start)
    ? { values, start, indices }
    : undefined;
}
