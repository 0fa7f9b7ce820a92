// A quantity on a mesh other than the one that it is wanted on, and its values at points of that mesh's cells.
import { describePoint, InputError } from "@ritzfem/base";
import { ComplexField, Field, type Value } from "@ritzfem/dof";
import { mapPoint } from "@ritzfem/dof/internal";
import type { Quantity } from "@ritzfem/forms";
import { degreeFor, errorIn, Form, Piecewise } from "@ritzfem/forms/internal";
import type { Mesh } from "@ritzfem/mesh";
import { cellSampler, lowerValue } from "../evaluate.ts";

/** A kernel is compiled for each number of points, so those in one cell are padded to a power of two, up to this. */
const MOST_POINTS = 32;

/** Points of a mesh: a cell and three reference coordinates for each. A cell of -1 stands for the outside. */
export interface Samples {
  readonly cells: Int32Array;
  readonly references: Float64Array;
}

export interface Source {
  readonly mesh: Mesh;
  /** 1 for each cell that it lives on, unless that is all of them. */
  readonly support: Uint8Array | undefined;
  readonly shape: readonly number[];
  readonly width: number;
  /** Whether it is sure not to jump between cells that share nodes. */
  readonly continuous: boolean;
  /** Its polynomial degree in the cells of a block; on quadrilaterals and hexahedra, along each axis. */
  degree(block: number): number;
  /** Writes the components at each sample that has a cell. */
  read(samples: Samples, values: Float64Array): void;
}

function collectMeshes(value: unknown, meshes: Set<Mesh>, seen: Set<object>): void {
  if (typeof value !== "object" || value === null || seen.has(value)) return;
  seen.add(value);
  let parts: readonly unknown[] = [];
  if (value instanceof Field) meshes.add(value.space.mesh);
  else if (value instanceof ComplexField) parts = [value.real];
  else if (value instanceof Form) parts = [value.values, value.parameters];
  else if (value instanceof Piecewise) parts = value.pieces;
  else if (Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype) parts = Object.values(value);
  for (const part of parts) collectMeshes(part, meshes, seen);
}

export function sourceOfField(given: Field<Value>): Source {
  const { mesh } = given.space;
  const { blocks, firstDof, support, shape, width, family } = given.space.field(given.name);
  const weights = new Float64Array(Math.max(...blocks.map(({ basis }) => basis.nodeCount)));
  const reference = new Float64Array(3);
  const read = ({ cells, references }: Samples, values: Float64Array): void => {
    for (let at = 0; at < cells.length; at++) {
      if (cells[at] < 0) continue;
      let block = blocks.length - 1;
      while (cells[at] < mesh.blocks[block].firstCell) block--;
      const { basis, nodes, stride } = blocks[block];
      const first = (cells[at] - mesh.blocks[block].firstCell) * stride;
      for (let axis = 0; axis < 3; axis++) reference[axis] = references[3 * at + axis];
      if (basis.nodeCount > 1) basis.evaluate(reference, weights);
      for (let k = 0; k < width; k++) {
        // The weights add up to 1, so a constant comes out to the bit.
        const level = given.values[firstDof[nodes[first]] + k];
        let sum = 0;
        for (let node = 1; node < basis.nodeCount; node++)
          sum += weights[node] * (given.values[firstDof[nodes[first + node]] + k] - level);
        values[at * width + k] = level + sum;
      }
    }
  };
  const continuous = family === "lagrange" || family === "mini";
  return { mesh, support, shape, width, continuous, degree: (block) => blocks[block].basis.degree, read };
}

/** Undefined if the expression turns out to use no field of the mesh. */
function sourceOfExpression(mesh: Mesh, quantity: Quantity): Source | undefined {
  const { lowering, value, site, given } = lowerValue(quantity, mesh);
  if (lowering.fields.length === 0) return undefined;
  if (given !== value) throw errorIn(site, "A field is real, and this is complex. Take its real or imag part.");
  const supports = lowering.fields.flatMap(({ space, name }) => space.field(name).support ?? []);
  const width = value.entries.length;
  const sample = cellSampler(mesh, quantity, true);
  const read = ({ cells, references }: Samples, values: Float64Array): void => {
    for (let start = 0, end = 1; start < cells.length; start = end++) {
      while (end < cells.length && end - start < MOST_POINTS && cells[end] === cells[start]) end++;
      if (cells[start] < 0) continue;
      const weights = new Array<number>(2 ** Math.ceil(Math.log2(end - start))).fill(1);
      const dimension = mesh.cellDimension(cells[start]);
      const points: number[] = [];
      for (let at = start; at < start + weights.length; at++)
        for (let axis = 0; axis < dimension; axis++) points.push(references[3 * Math.min(at, end - 1) + axis]);
      const found = sample(cells.subarray(start, start + 1), { points, weights });
      for (let k = 0; k < (end - start) * width; k++) values[start * width + k] = found[k];
    }
  };
  return {
    mesh,
    // A field is zero where it does not live, so an expression has a value wherever any of its fields does.
    support:
      supports.length < lowering.fields.length
        ? undefined
        : supports.reduce((a, b) => a.map((marked, cell) => marked | b[cell])),
    shape: value.shape,
    width,
    continuous: false,
    degree: (block) => degreeFor(lowering, { values: value.entries }, block),
    read,
  };
}

/** The quantity on the mesh of its fields. Undefined if it has none, or if that is `target` and no value is given for outside them. */
export function foreignSource(
  quantity: Quantity,
  target: Mesh,
  { outside }: { readonly outside?: Value },
): Source | undefined {
  const meshes = new Set<Mesh>();
  collectMeshes(quantity, meshes, new Set());
  if ([...meshes].every((mesh) => mesh.plain === target.plain && outside === undefined)) return undefined;
  if (quantity instanceof Field && !quantity.space.field(quantity.name).blocks[0].signs) return sourceOfField(quantity);
  // Parameters that the expression does not use may be fields of any mesh, so each mesh is tried.
  let failure: unknown;
  for (const mesh of new Set(outside === undefined ? [target, ...meshes] : meshes)) {
    try {
      if (mesh !== target || outside !== undefined) return sourceOfExpression(mesh, quantity);
      lowerValue(quantity, target);
      return undefined;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      failure = error;
    }
  }
  throw failure;
}

/** The components at each sample. Those outside get `outside`. */
export function valuesAt(source: Source, samples: Samples, outside: readonly number[] | undefined): Float64Array {
  const { cells, references } = samples;
  const { mesh, width } = source;
  const values = new Float64Array(cells.length * width);
  source.read(samples, values);
  for (let at = 0; at < cells.length; at++) {
    if (cells[at] < 0) values.set(outside ?? [], at * width);
    for (let k = at * width; k < (at + 1) * width; k++) {
      if (Number.isFinite(values[k])) continue;
      const { position } = mapPoint(mesh, cells[at], references.subarray(3 * at, 3 * at + mesh.dimension));
      const where = `${describePoint(position)}, in cell ${mesh.cellNumber(cells[at])} of ${mesh.name}`;
      throw new InputError(`The quantity is ${values[k]} at ${where}.`);
    }
  }
  return values;
}
