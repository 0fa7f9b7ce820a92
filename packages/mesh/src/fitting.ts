// Finds the polynomials that show a field as it is in each cell, within a budget of memory.
import { nodalBasis } from "./basis.ts";
import type { Mesh } from "./mesh.ts";
import { type CellPolynomials, latticeBasis, latticeLayout } from "./polynomials.ts";
import { type CellShape, referenceCell } from "./reference.ts";
import type { DataArray } from "./results.ts";

/** How many numbers the polynomials of one set of results may have, in all its fields and steps. */
export const POLYNOMIAL_BUDGET = 8e6;
/** A field gets a higher order than its element's only within this fraction of what is left. */
const SPARE = 0.025;
const HIGHEST_ORDER = 6;
/** An order is enough if it misses by no more than this fraction of the field's largest value. */
const TOLERANCE = 1e-5;
const TRIED_CELLS = 64;

/** A field, as far as fitting needs it. */
export interface Fitted {
  /** Ascending. It has no value in the others. */
  readonly cells: Int32Array;
  /** The order of its polynomials on straight cells, or a lower bound. */
  readonly order: number;
  readonly continuous: boolean;
  /** Its components at some reference points, in each of some ascending cells of one block. */
  sample(cells: Int32Array, points: readonly (readonly number[])[]): Float64Array;
}

function cellsByBlock({ blocks }: Mesh, cells: Int32Array): Int32Array[] {
  return blocks.map(({ firstCell, count }) => cells.filter((cell) => cell >= firstCell && cell < firstCell + count));
}

/** Points that lie on no lattice. */
function trialPoints(shape: CellShape): number[][] {
  const { vertices, centre } = referenceCell(shape);
  return vertices.map((vertex, at) => {
    const next = vertices[(at + 1) % vertices.length];
    return centre.map((middle, axis) => 0.23 * middle + 0.706 * vertex[axis] + 0.064 * next[axis]);
  });
}

/** Whether the polynomials of an order give the field between their nodes, in a sample of the cells. */
function suffices(mesh: Mesh, field: Fitted, components: number, order: number): boolean {
  let largest = 0;
  let missed = 0;
  for (const [block, all] of cellsByBlock(mesh, field.cells).entries()) {
    if (all.length === 0) continue;
    const cells = all.filter((_, at) => at % Math.ceil(all.length / TRIED_CELLS) === 0);
    const { shape } = nodalBasis(mesh.blocks[block].type);
    const { nodes, evaluate } = latticeBasis(shape, order);
    const trials = trialPoints(shape);
    const values = field.sample(cells, [...nodes, ...trials]);
    const weights = new Float64Array(nodes.length);
    for (const [trial, point] of trials.entries()) {
      evaluate(point, weights);
      for (let first = 0; first < values.length; first += values.length / cells.length) {
        for (let k = first; k < first + components; k++) {
          const value = values[k + (nodes.length + trial) * components];
          let error = -value;
          for (let node = 0; node < nodes.length; node++) error += weights[node] * values[k + node * components];
          if (!Number.isFinite(error)) continue;
          largest = Math.max(largest, Math.abs(value));
          missed = Math.max(missed, Math.abs(error));
        }
      }
    }
  }
  return missed <= TOLERANCE * largest;
}

function polynomialsOf(mesh: Mesh, field: Fitted, components: number, order: number): CellPolynomials {
  const { blocks, rowCount } = latticeLayout(mesh, order);
  const values = new Float64Array(rowCount * components).fill(Number.NaN);
  for (const [block, cells] of cellsByBlock(mesh, field.cells).entries()) {
    if (cells.length === 0) continue;
    const { nodes, firstRow } = blocks[block];
    const found = field.sample(cells, nodes);
    const width = nodes.length * components;
    const start = firstRow * components - mesh.blocks[block].firstCell * width;
    for (let at = 0; at < cells.length; at++)
      for (let k = 0; k < width; k++) values[start + cells[at] * width + k] = found[at * width + k];
  }
  return { order, values };
}

/** Gives the fields of one step their polynomials, first come first served. */
export class Fitter {
  private readonly mesh: Mesh;
  private budget: number;

  constructor(mesh: Mesh, budget: number) {
    this.mesh = mesh;
    this.budget = budget;
  }

  /** The nodal values of a field, with its polynomials. Where those have no room, it gets lower ones or none. */
  fit(nodal: DataArray, field: Fitted): DataArray {
    const { mesh, budget } = this;
    const { components } = nodal;
    const sizeOf = (order: number): number => latticeLayout(mesh, order).rowCount * components;
    let { order } = field;
    while (order >= 0 && sizeOf(order) > budget) order--;
    const simplified = order < field.order;
    // The nodes hold the second order, and their means are better than one value for each cell.
    if (simplified && order < (field.continuous ? 3 : 1)) return { ...nodal, simplified };
    while (order < HIGHEST_ORDER && sizeOf(order + 1) <= SPARE * budget && !suffices(mesh, field, components, order))
      order++;
    this.budget -= sizeOf(order);
    return { ...nodal, polynomials: polynomialsOf(mesh, field, components, order), ...(simplified && { simplified }) };
  }
}
