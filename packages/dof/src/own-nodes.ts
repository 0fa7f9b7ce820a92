// Nodes for the elements that do not sit on a cell's own. Two cells share a node if the same vertices have the same shares
// in it, which holds however the cells are turned.
import type { CellBlock, Mesh } from "@ritzfem/mesh";
import { GrowingArray, nodalBasis, referenceCell, VertexSets } from "@ritzfem/mesh/internal";
import { type Basis, basisOf } from "./basis.ts";

/** A field's element on one block of the mesh. */
export interface FieldBlock {
  readonly basis: Basis;
  /** The node of each shape function, cell after cell, `stride` apart. */
  readonly nodes: Int32Array;
  readonly stride: number;
  /** For a vector element, -1 where a cell sees the DOF the other way round, and else 1. */
  readonly signs?: Int8Array;
}

/** A share is below this. */
const SHARE_RANGE = 2048;

/** The nodes inside edges and faces. Each edge or face has a short list of them, told apart by their shares. */
class SharedNodes {
  private readonly lists = new VertexSets();
  /** For each node: its shares as one number, its index, and where the next of its list starts, or -1. */
  private readonly entries = new GrowingArray(Float64Array);

  /** The node at which the `owners` among a cell's vertices have these shares. It becomes `fresh` if there is none. */
  claim(cell: Int32Array, owners: readonly number[], shares: readonly number[], fresh: number): number {
    const { lists, entries } = this;
    let code = 0;
    for (const vertex of owners) {
      let rank = 0;
      for (const other of owners) if ((cell[other] - cell[vertex] || shares[other] - shares[vertex]) < 0) rank++;
      code += shares[vertex] * SHARE_RANGE ** rank;
    }
    lists.select(cell, 0, owners);
    let last = -1;
    for (let at = lists.get(); at >= 0; at = entries.items[at + 2]) {
      if (entries.items[at] === code) return entries.items[at + 1];
      last = at;
    }
    if (last < 0) lists.claim(entries.length);
    else entries.items[last + 2] = entries.length;
    entries.push(code);
    entries.push(fresh);
    entries.push(-1);
    return fresh;
  }
}

/** What stands for a field in cells of a dimension that it does not live in: one constant, at each cell's first node. */
function absentOn({ type, nodes, count }: CellBlock, signed: boolean): FieldBlock {
  const { shape, nodeCount } = nodalBasis(type);
  return {
    basis: basisOf("discontinuous", shape, 0, false),
    nodes: nodes.filter((_, at) => at % nodeCount === 0),
    stride: 1,
    signs: signed ? new Int8Array(count).fill(1) : undefined,
  };
}

export class OwnNodes {
  /** Of the added nodes alone. */
  readonly coordinates = new GrowingArray(Float64Array);
  count: number;
  private readonly mesh: Mesh;

  /** New nodes are numbered from `first` on. */
  constructor(mesh: Mesh, first: number) {
    this.mesh = mesh;
    this.count = first;
  }

  /** The blocks of one field. Unless it is `continuous`, every cell has nodes of its own. A block with no basis gets none. */
  add(bases: readonly (Basis | undefined)[], continuous: boolean): FieldBlock[] {
    const { mesh } = this;
    const known = new SharedNodes();
    return mesh.blocks.map((block, at) => {
      const basis = bases[at];
      if (!basis)
        return absentOn(
          block,
          bases.some((each) => each?.mapping),
        );
      const geometry = nodalBasis(block.type);
      // The inside of a lower cell may be a side or an edge of another.
      const isLower = geometry.dimension < mesh.dimension;
      const { edges, vertices } = referenceCell(geometry.shape);
      const stride = basis.nodeCount;
      const nodes = new Int32Array(block.count * stride);
      const signs = basis.mapping && new Int8Array(nodes.length).fill(1);
      const plans = basis.shares.map((shares, local) => {
        const weights = new Float64Array(geometry.nodeCount);
        geometry.evaluate(basis.nodes[local], weights);
        return { weights, shares, owners: [...shares.keys()].filter((vertex) => shares[vertex] > 0) };
      });
      for (let cell = 0, to = 0; cell < block.count; cell++) {
        const own = block.nodes.subarray(cell * geometry.nodeCount, (cell + 1) * geometry.nodeCount);
        for (const [local, { weights, shares, owners }] of plans.entries()) {
          const shared = continuous && (isLower || owners.length < vertices.length);
          const fresh = this.count;
          if (!shared) nodes[to] = fresh;
          else nodes[to] = owners.length === 1 ? own[owners[0]] : known.claim(own, owners, shares, fresh);
          if (nodes[to] === fresh) this.place(own, weights);
          if (
            signs &&
            (basis.mapping === "covariant" ? own[edges[local][0]] > own[edges[local][1]] : nodes[to] !== fresh)
          )
            signs[to] = -1;
          to++;
        }
      }
      return { basis, nodes, stride, signs };
    });
  }

  /** Adds a node at the place of another. `first` has those that come before the added ones. */
  repeat(node: number, first: { readonly count: number; readonly coordinates: Float64Array }): number {
    const axes = this.mesh.coordinateDimension;
    for (let axis = 0; axis < axes; axis++)
      this.coordinates.push(
        node < first.count
          ? first.coordinates[node * axes + axis]
          : this.coordinates.items[(node - first.count) * axes + axis],
      );
    return this.count++;
  }

  private place(nodes: Int32Array, weights: Float64Array): void {
    const { coordinates, coordinateDimension: axes } = this.mesh;
    for (let axis = 0; axis < axes; axis++) {
      const origin = coordinates[nodes[0] * axes + axis];
      let offset = 0;
      for (let k = 1; k < nodes.length; k++) offset += weights[k] * (coordinates[nodes[k] * axes + axis] - origin);
      this.coordinates.push(origin + offset);
    }
    this.count++;
  }
}
