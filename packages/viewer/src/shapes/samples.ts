// Points of a mesh, each a weighted sum of nodes. A shape is made of these once; its position, its deformation and
// its colours at any step are then only such sums.

import type { CellBlock, Mesh } from "@ritzfem/mesh";
import { blockOf, cellOfSide, GrowingArray, nodalBasis, sideOf } from "@ritzfem/mesh/internal";
import type { OverSections } from "../axial-stress.ts";
import type { ViewField } from "../fields.ts";
import type { CellReader } from "../polynomials.ts";
import { cellReader, hasPolynomials } from "../polynomials.ts";

/** In place of a side's index, for a point that belongs to its cell as a whole. */
export const NO_SIDE = 7;

export class Samples {
  /** 8 × the cell of each point + its side. */
  readonly owners = new GrowingArray(Int32Array);
  /** Of points in the sections of shells and beams: three numbers for each, from its point of the mesh. NaN stands for none. */
  arms: Float64Array | undefined;
  private readonly mesh: Mesh;
  private readonly ends = new GrowingArray(Int32Array);
  private readonly nodes = new GrowingArray(Int32Array);
  private readonly weights = new GrowingArray(Float64Array);
  private readonly scratch = new Float64Array(27);
  /** One more than the point that stands on each node, if cells share their points. */
  private readonly atNode: Int32Array | undefined;

  constructor(mesh: Mesh, shared = false) {
    this.mesh = mesh;
    this.atNode = shared ? new Int32Array(mesh.nodeCount) : undefined;
  }

  get count(): number {
    return this.owners.length;
  }

  /** Adds the point whose shape functions start at `weights[from]`, and returns its index. */
  add(block: CellBlock, owner: number, weights: Float64Array, from: number): number {
    const width = (block.nodes.length / block.count) | 0;
    const first = (cellOfSide(owner) - block.firstCell) * width;
    const start = this.nodes.length;
    for (let k = 0; k < width; k++) {
      // A node without weight is left out, so that its NaN does not spread.
      if (Math.abs(weights[from + k]) < 1e-14) continue;
      this.nodes.push(block.nodes[first + k]);
      this.weights.push(weights[from + k]);
    }
    if (this.atNode && this.nodes.length === start + 1) {
      const node = this.nodes.items[start];
      if (this.atNode[node] > 0) {
        this.nodes.length = this.weights.length = start;
        return this.atNode[node] - 1;
      }
      this.atNode[node] = this.count + 1;
    }
    this.ends.push(this.nodes.length);
    this.owners.push(owner);
    return this.count - 1;
  }

  addAt({ cell, reference }: { cell: number; reference: ArrayLike<number> }): number {
    const block = blockOf(this.mesh, cell);
    nodalBasis(block.type).evaluate(reference, this.scratch);
    return this.add(block, sideOf(cell, NO_SIDE), this.scratch, 0);
  }

  /** A field at every point. */
  blend(field: ViewField): Float64Array {
    const { values, components, inCells } = field;
    const result = new Float64Array(this.count * components);
    if (hasPolynomials(field)) return this.read(cellReader(this.mesh, field), result);
    if (field.reciprocal && !inCells) return this.blendReciprocals(values, result);
    const ends = this.ends.items;
    const nodes = this.nodes.items;
    const weights = this.weights.items;
    const owners = this.owners.items;
    for (let point = 0, start = 0, count = this.count; point < count; start = ends[point++]) {
      for (let k = 0; k < components; k++) {
        let sum = inCells ? values[cellOfSide(owners[point]) * components + k] : 0;
        for (let at = start; !inCells && at < ends[point]; at++)
          sum += weights[at] * values[nodes[at] * components + k];
        result[point * components + k] = sum;
      }
    }
    return field.overSections && this.arms ? this.alongArms(field.overSections, this.arms, result) : result;
  }

  /** The coordinates of every point, as many as the mesh has. */
  positions(): Float64Array {
    return this.blend({ values: this.mesh.coordinates, components: this.mesh.coordinateDimension, inCells: false });
  }

  private alongArms({ linear }: OverSections, arms: Float64Array, atCentroids: Float64Array): Float64Array {
    const terms = this.blend({ values: linear, components: 4, inCells: false });
    return atCentroids.map((atCentroid, point) => {
      let sum = terms[4 * point];
      for (let axis = 0; axis < 3; axis++) sum += terms[4 * point + 1 + axis] * arms[3 * point + axis];
      return Number.isNaN(sum) ? atCentroid : sum;
    });
  }

  private blendReciprocals(values: Float64Array, result: Float64Array): Float64Array {
    const { ends, nodes, weights } = this;
    for (let point = 0, at = 0; point < result.length; point++) {
      let sum = 0;
      for (; at < ends.items[point]; at++) sum += weights.items[at] / values[nodes.items[at]];
      result[point] = 1 / Math.max(0, sum);
    }
    return result;
  }

  /** A point's place in its cell is the same weighted sum of the nodes' places, so it need not be kept. */
  private read(reader: CellReader, result: Float64Array): Float64Array {
    const { ends, nodes, weights, owners, count } = this;
    const reference = new Float64Array(3);
    for (let point = 0, at = 0; point < count; point++) {
      const cell = cellOfSide(owners.items[point]);
      const block = blockOf(this.mesh, cell);
      const basis = nodalBasis(block.type);
      const first = (cell - block.firstCell) * basis.nodeCount;
      reference.fill(0);
      for (let local = 0; at < ends.items[point]; at++, local++) {
        while (block.nodes[first + local] !== nodes.items[at]) local++;
        for (let axis = 0; axis < basis.dimension; axis++)
          reference[axis] += weights.items[at] * basis.nodes[local][axis];
      }
      reader(cell, reference, result, (point * result.length) / count);
    }
    return result;
  }
}

/** Points, and what joins them. */
export interface Shape {
  readonly samples: Samples;
  readonly triangles: Int32Array;
  /** The cell and the side of each triangle, where its points may belong to others. */
  readonly owners?: Int32Array;
  /** Pairs of points along the edges of cells. */
  readonly edges: Int32Array;
  /** Pairs of points along the boundary and along sharp edges. */
  readonly outline: Int32Array;
  /** Pairs of points that are coloured: 1D cells, groups of edges and streamlines. A dot is the same point twice. */
  readonly curves: Int32Array;
}

/** Gathers a shape. */
export class ShapeBuilder {
  readonly samples: Samples;
  readonly triangles = new GrowingArray(Int32Array);
  readonly edges = new GrowingArray(Int32Array);
  readonly outline = new GrowingArray(Int32Array);
  readonly curves = new GrowingArray(Int32Array);

  constructor(mesh: Mesh, shared = false) {
    this.samples = new Samples(mesh, shared);
  }

  finish(): Shape {
    const { samples, triangles, edges, outline, curves } = this;
    return {
      samples,
      triangles: triangles.view(),
      edges: edges.view(),
      outline: outline.view(),
      curves: curves.view(),
    };
  }
}
