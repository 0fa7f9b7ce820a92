// The surfaces in a solid on which a function given at the nodes has some values, by marching tetrahedra on a lattice
// in each cell. A cutting plane is one of these, and so is an isosurface. Each point keeps its place in its cell, so
// any field can be evaluated there with the cell's own shape functions.

import type { CellBlock } from "@ritzfem/mesh";
import type { LatticeBlock } from "@ritzfem/mesh/internal";
import { GrowingArray, latticeLayout, nodalBasis, sideOf, VertexSets } from "@ritzfem/mesh/internal";
import type { Body } from "./body.ts";
import { type Lattice, latticeOf, simplexCount } from "./lattice.ts";
import { NO_SIDE, type Shape, ShapeBuilder } from "./samples.ts";

/** The cells that may be met are split into about this many tetrahedra in all, or `FINEST` steps along an edge. */
const BUDGET = 200_000;
const FINEST = 12;

/** For each set of corners at or above the level, the ends of the edges that are crossed, going round the polygon. */
const CROSSINGS = Array.from({ length: 16 }, (_, mask) => {
  const [above, below] = [1, 0].map((bit) => [0, 1, 2, 3].filter((corner) => ((mask >> corner) & 1) === bit));
  const ring = above.flatMap((high, at) => (at === 1 ? below.toReversed() : below).flatMap((low) => [low, high]));
  return Int32Array.from(ring);
});

/** A function at the nodes of the mesh, or with an `order`, at those of a polynomial in each cell. */
interface Heights {
  readonly values: Float64Array;
  readonly order?: number;
}

/** The row of each of a function's nodes in a block, cell after cell, and their shape functions. */
function nodesIn({ mesh }: Body, at: number, { order }: Heights): CellBlock & Pick<LatticeBlock, "evaluate"> {
  const block = mesh.blocks[at];
  if (order === undefined) return { ...block, evaluate: nodalBasis(block.type).evaluate };
  const { nodes, firstRow, evaluate } = latticeLayout(mesh, order).blocks[at];
  return { ...block, evaluate, nodes: new Int32Array(block.count * nodes.length).map((_, row) => firstRow + row) };
}

/** The cells of a block in which the function may reach the level. A curved one can pass beyond its nodal values. */
function candidates({ shown, mesh }: Body, block: CellBlock, { values, order }: Heights, level: number): Int32Array {
  const { nodes, count, firstCell } = block;
  const width = (nodes.length / count) | 0;
  const found = new GrowingArray(Int32Array);
  if ((order ?? mesh.order) === 1) {
    const above = new Uint8Array(values.length);
    for (let node = 0; node < values.length; node++) above[node] = values[node] >= level ? 1 : 0;
    for (let cell = 0, at = 0; cell < count; cell++) {
      let sum = 0;
      for (let k = 0; k < width; k++) sum += above[nodes[at++]];
      if (sum > 0 && sum < width && shown[firstCell + cell]) found.push(firstCell + cell);
    }
    return found.view();
  }
  for (let cell = 0, at = 0; cell < count; cell++) {
    let low = values[nodes[at++]];
    let high = low;
    for (let k = 1; k < width; k++) {
      const value = values[nodes[at++]];
      if (value < low) low = value;
      if (value > high) high = value;
    }
    const margin = (high - low) / 2;
    if (low - margin < level && high + margin >= level && shown[firstCell + cell]) found.push(firstCell + cell);
  }
  return found.view();
}

/** Marches through the cells of one block. */
class Marcher {
  private readonly shape: ShapeBuilder;
  private readonly block: CellBlock;
  private readonly lattice: Lattice;
  private readonly basis: ReturnType<typeof nodalBasis>;
  /** The function's own nodes, and their shape functions at each point of the lattice. */
  private readonly rows: Int32Array;
  private readonly table: Float64Array;
  private readonly own: Float64Array;
  private readonly heights: Float64Array;
  private readonly reference = new Float64Array(3);
  private readonly weights = new Float64Array(27);
  private readonly ring = new Int32Array(4);
  private readonly ringSides = new Int32Array(4);
  /** The point last made on each edge of the lattice. It is this cell's if it is no older than `firstPoint`. */
  private readonly made = new Map<number, number>();
  private firstPoint = 0;
  /** The point on each edge of the mesh, if cells share their points. The lattice is then the cell's vertices. */
  private readonly onEdges: VertexSets | undefined;
  private readonly ends = [0, 0];

  constructor(
    shape: ShapeBuilder,
    block: CellBlock,
    given: ReturnType<typeof nodesIn>,
    level: number,
    onEdges: VertexSets | undefined,
  ) {
    this.onEdges = onEdges;
    this.shape = shape;
    this.block = block;
    this.lattice = latticeOf(block.type, level);
    this.basis = nodalBasis(block.type);
    this.heights = new Float64Array(this.lattice.count);
    const width = given.nodes.length / given.count;
    const { count, references, weights } = this.lattice;
    this.rows = given.nodes;
    this.own = new Float64Array(width);
    this.table = given.nodes === block.nodes ? weights : new Float64Array(count * width);
    for (let point = 0; this.table !== weights && point < count; point++)
      given.evaluate(references.subarray(3 * point, 3 * point + 3), this.table.subarray(point * width));
  }

  march(cell: number, values: Float64Array, level: number, outside: number): void {
    const { heights, lattice, block, rows, table, own, ring, ringSides, shape } = this;
    const { simplices, sides } = lattice;
    const width = own.length;
    for (let k = 0; k < width; k++) own[k] = values[rows[(cell - block.firstCell) * width + k]] - level;
    let above = 0;
    for (let point = 0, at = 0; point < heights.length; point++) {
      let sum = 0;
      for (let k = 0; k < width; k++) sum += table[at++] * own[k];
      if (!Number.isFinite(sum)) return;
      heights[point] = sum;
      if (sum >= 0) above++;
    }
    if (above === 0 || above === heights.length) return;
    this.firstPoint = shape.samples.count;
    for (let first = 0; first < simplices.length; first += 4) {
      let mask = 0;
      for (let k = 0; k < 4; k++) if (heights[simplices[first + k]] >= 0) mask |= 1 << k;
      const crossed = CROSSINGS[mask];
      const size = crossed.length >> 1;
      for (let k = 0; k < size; k++) {
        const low = simplices[first + crossed[2 * k]];
        const high = simplices[first + crossed[2 * k + 1]];
        ring[k] = this.pointBetween(cell, low, high);
        ringSides[k] = sides[low] & sides[high];
      }
      for (let k = 0; k < size; k++) {
        const next = k + 1 === size ? 0 : k + 1;
        if (k > 0 && next > 0) {
          shape.triangles.push(ring[0]);
          shape.triangles.push(ring[k]);
          shape.triangles.push(ring[next]);
        }
        const shared = ringSides[k] & ringSides[next];
        if (shared === 0) continue;
        const list = shared & outside ? shape.outline : shape.edges;
        list.push(ring[k]);
        list.push(ring[next]);
      }
    }
  }

  private pointBetween(cell: number, low: number, high: number): number {
    const { heights, reference, onEdges, ends } = this;
    const key = low * heights.length + high;
    ends[0] = low;
    ends[1] = high;
    onEdges?.select(this.block.nodes, 4 * (cell - this.block.firstCell), ends);
    const known = onEdges ? onEdges.get() : (this.made.get(key) ?? -1);
    if (known >= (onEdges ? 0 : this.firstPoint)) return known;
    const { references } = this.lattice;
    const share = heights[low] / (heights[low] - heights[high]);
    for (let axis = 0; axis < 3; axis++)
      reference[axis] = references[3 * low + axis] + share * (references[3 * high + axis] - references[3 * low + axis]);
    this.basis.evaluate(reference, this.weights);
    const point = this.shape.samples.add(this.block, sideOf(cell, NO_SIDE), this.weights, 0);
    if (onEdges) onEdges.claim(point);
    else this.made.set(key, point);
    return point;
  }
}

/** `shared` lets cells share points, which serves while no colour depends on the cell. */
export function levelSets(body: Body, heights: Heights, levels: readonly number[], shared: boolean): Shape {
  const { mesh } = body;
  const { blocks } = mesh.plain;
  const shape = new ShapeBuilder(mesh);
  const given = blocks.map((_, at) => nodesIn(body, at, heights));
  const met = given.map((block) => levels.map((level) => candidates(body, block, heights, level)));
  const work = blocks.reduce(
    (total, { type }, at) =>
      total + simplexCount(nodalBasis(type).shape) * met[at].reduce((sum, cells) => sum + cells.length, 0),
    0,
  );
  const linear = body.degree < 2 && blocks.every(({ type }) => type === "tetrahedron4");
  const steps = linear ? 1 : Math.max(mesh.order, Math.min(FINEST, Math.floor(Math.cbrt(BUDGET / work))));
  for (const [at, block] of blocks.entries()) {
    for (const [k, level] of levels.entries()) {
      const { length } = met[at][k];
      shape.triangles.reserve(5 * length);
      shape.edges.reserve(7 * length);
      const marcher = new Marcher(
        shape,
        block,
        given[at],
        steps,
        shared && linear ? new VertexSets(length) : undefined,
      );
      for (const cell of met[at][k]) marcher.march(cell, heights.values, level, body.outside[cell]);
    }
  }
  return shape.finish();
}
