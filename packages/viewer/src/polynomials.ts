// Reads the fields that are given as a polynomial in each cell.
import type { CellPolynomials, Mesh } from "@ritzfem/mesh";
import { blockOf, clampToCell, type Hit, latticeLayout, nodalBasis } from "@ritzfem/mesh/internal";
import { type Component, type Extremes, extremesOf, scalarOf, type ViewField } from "./fields.ts";
import type { Body } from "./shapes/body.ts";

/** A peak is sought between the nodes of this many cells, down to this step in the reference cell. */
const SEARCHED_CELLS = 6;
const SHORTEST_STEP = 1e-4;

export type PolynomialField = ViewField & { readonly polynomials: CellPolynomials };

/** Writes the components at a point of a cell, from `into[at]` on. */
export type CellReader = (cell: number, reference: ArrayLike<number>, into: Float64Array, at: number) => void;

export function hasPolynomials(field: ViewField): field is PolynomialField {
  return field.polynomials !== undefined;
}

export function cellReader(mesh: Mesh, { polynomials, components, reciprocal }: PolynomialField): CellReader {
  const { order, values } = polynomials;
  const { blocks } = latticeLayout(mesh, order);
  const weights = new Float64Array((order + 1) ** 3);
  return (cell, reference, into, at) => {
    const block = blockOf(mesh, cell);
    const { nodes, firstRow, evaluate } = blocks[mesh.blocks.indexOf(block)];
    const first = (firstRow + (cell - block.firstCell) * nodes.length) * components;
    evaluate(reference, weights);
    for (let k = 0; k < components; k++) {
      let sum = 0;
      for (let node = 0, from = first + k; node < nodes.length; node++, from += components)
        if (weights[node] !== 0) sum += weights[node] * (reciprocal ? 1 / values[from] : values[from]);
      into[at + k] = reciprocal ? 1 / Math.max(0, sum) : sum;
    }
  };
}

/** Climbs from a point of a cell by ever shorter steps, along its axes and along the diagonals between them. */
function climb(mesh: Mesh, start: Hit, heightAt: (hit: Hit) => number): { hit: Hit; height: number } {
  const { cell } = start;
  const { shape, dimension } = nodalBasis(blockOf(mesh, cell).type);
  const axes = [-1, 0, 1, 2].slice(0, dimension + 1);
  const moves = axes.flatMap((up) => axes.filter((down) => down !== up).map((down) => [up, down]));
  let best = { hit: start, height: heightAt(start) };
  for (let step = 0.1, tries = 0; step > SHORTEST_STEP && tries < 60; tries++) {
    const from = best;
    for (const [up, down] of moves) {
      const moved = from.hit.reference.map((x, axis) => x + step * (Number(axis === up) - Number(axis === down)));
      const hit = { cell, reference: clampToCell(shape, moved) };
      const height = heightAt(hit);
      if (height > best.height + 1e-12 * Math.abs(best.height)) best = { hit, height };
    }
    if (best === from) step /= 2;
  }
  return best;
}

/** The least and the greatest value in the shown cells, also between the nodes. */
export function polynomialExtremes({ mesh, shown }: Body, field: PolynomialField, component: Component): Extremes {
  const { components, polynomials } = field;
  const scalars = scalarOf({ values: polynomials.values, components }, component);
  const { blocks, rowCount } = latticeLayout(mesh, polynomials.order);
  const rows = new Int32Array(rowCount);
  let count = 0;
  for (const [at, { firstCell, count: cells }] of mesh.blocks.entries()) {
    const { nodes, firstRow } = blocks[at];
    for (let row = 0; row < cells * nodes.length; row++)
      if (shown[firstCell + Math.floor(row / nodes.length)]) rows[count++] = firstRow + row;
  }
  const atNodes = extremesOf(scalars, rows.subarray(0, count));
  if (atNodes.lowest < 0) return atNodes;
  const hitOf = (row: number): Hit => {
    const at = blocks.findLastIndex(({ firstRow }) => firstRow <= row);
    const { nodes, firstRow } = blocks[at];
    const cell = mesh.blocks[at].firstCell + Math.floor((row - firstRow) / nodes.length);
    return { cell, reference: [...nodes[(row - firstRow) % nodes.length]] };
  };
  const read = cellReader(mesh, field);
  const values = new Float64Array(components);
  const peak = (sign: number, row: number): { hit: Hit; height: number } => {
    const start = { hit: hitOf(row), height: sign * scalars[row] };
    if (field.reciprocal && sign > 0) return start;
    const heightAt = ({ cell, reference }: Hit): number => {
      read(cell, reference, values, 0);
      return sign * scalarOf({ values, components }, component)[0];
    };
    const near = start.height - 0.02 * (atNodes.max - atNodes.min);
    const rivals = rows.subarray(0, count).filter((each) => sign * scalars[each] >= near);
    const starts = new Map<number, Hit>();
    for (const hit of Array.from(rivals.sort((a, b) => sign * (scalars[b] - scalars[a])).subarray(0, 1000), hitOf))
      if (starts.size < SEARCHED_CELLS && !starts.has(hit.cell)) starts.set(hit.cell, hit);
    // A polynomial may dip below zero where it stands for a norm, which has a kink there.
    const found = Array.from(starts.values(), (hit) => climb(mesh, hit, heightAt)).filter(
      ({ height }) => height > start.height + 1e-9 * (atNodes.max - atNodes.min) && (height <= 0 || start.height > 0),
    );
    return found.reduce((best, each) => (each.height > best.height ? each : best), start);
  };
  const low = peak(-1, atNodes.lowest);
  const high = peak(1, atNodes.highest);
  return { ...atNodes, min: -low.height, max: high.height, places: { min: low.hit, max: high.hit } };
}
