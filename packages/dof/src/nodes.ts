// The nodes of a space: those of the mesh, then any that second-order elements need and the mesh lacks.
import type { CellBlock, CellType, Mesh } from "@ritzfem/mesh";
import { GrowingArray, nodalBasis } from "@ritzfem/mesh/internal";

export interface SpaceNodes {
  readonly count: number;
  /** @internal How many of them `blocks` has. The rest belong to elements with nodes of their own. */
  readonly shown: number;
  readonly coordinates: Float64Array;
  /** @internal The mesh's blocks, with the added nodes after each cell's own. */
  readonly blocks: readonly CellBlock[];
}

/** Gives each pair of vertices one node. A short list hangs on the lower vertex. */
class PairTable {
  private readonly head: Int32Array;
  private readonly entries = new GrowingArray(Int32Array);

  constructor(vertexCount: number) {
    this.head = new Int32Array(vertexCount).fill(-1);
  }

  /** The pair's node, which becomes `fresh` if it has none. */
  claim(low: number, other: number, fresh: number): number {
    const { head, entries } = this;
    const { items } = entries;
    for (let at = head[low]; at >= 0; at = items[at + 2]) if (items[at] === other) return items[at + 1];
    entries.push(other);
    entries.push(fresh);
    entries.push(head[low]);
    head[low] = entries.length - 3;
    return fresh;
  }
}

/** For each corner of a quadrilateral side, the corner across from it. */
function oppositeCorners(type: CellType, corners: readonly number[]): number[] {
  const edges = nodalBasis(type).nodeVertices.filter((vertices) => vertices.length === 2);
  const joined = (a: number, b: number): boolean => edges.some((edge) => edge.includes(a) && edge.includes(b));
  return corners.map((corner) => corners.find((other) => !joined(corner, other)) ?? corner);
}

/** The nodes in the middles of edges and of quadrilaterals. Each is known by its lowest corner and the one across from that. */
class MiddleNodes {
  private readonly edges: PairTable;
  private readonly faces: PairTable;

  constructor(vertexCount: number) {
    this.edges = new PairTable(vertexCount);
    this.faces = new PairTable(vertexCount);
  }

  /** The node amid some corners of the cell whose nodes start at `first`. It becomes `fresh` if there is none. */
  claim(nodes: Int32Array, first: number, { corners, opposite }: Middle, fresh: number): number {
    if (corners.length > 4) return fresh;
    const lowest = lowestCorner(nodes, first, corners);
    const table = corners.length === 2 ? this.edges : this.faces;
    return table.claim(nodes[first + corners[lowest]], nodes[first + opposite[lowest]], fresh);
  }

  /** Enters the nodes that a block has, so that cells of a lower order take them where they meet it. */
  enter({ type, nodes }: CellBlock): void {
    const { nodeVertices, nodeCount } = nodalBasis(type);
    for (const [local, corners] of nodeVertices.entries()) {
      const middle = corners.length > 1 && middleOf(type, corners);
      for (let first = 0; middle && first < nodes.length; first += nodeCount)
        this.claim(nodes, first, middle, nodes[first + local]);
    }
  }
}

interface Middle {
  readonly corners: readonly number[];
  /** For each corner, the one across from it. */
  readonly opposite: readonly number[];
}

function middleOf(type: CellType, corners: readonly number[]): Middle {
  return { corners, opposite: corners.length === 4 ? oppositeCorners(type, corners) : corners.toReversed() };
}

function lowestCorner(nodes: Int32Array, first: number, corners: readonly number[]): number {
  let lowest = 0;
  for (let k = 1; k < corners.length; k++) if (nodes[first + corners[k]] < nodes[first + corners[lowest]]) lowest = k;
  return lowest;
}

/** Adds the nodes that cells of `types` (one for each block) have beyond the mesh's own. */
export function spaceNodes(mesh: Mesh, types: readonly CellType[]): SpaceNodes {
  const lacking = mesh.blocks.map((block, at) => nodalBasis(types[at]).nodeCount > nodalBasis(block.type).nodeCount);
  if (!lacking.includes(true))
    return { count: mesh.nodeCount, shown: mesh.nodeCount, coordinates: mesh.coordinates, blocks: mesh.blocks };

  const dimension = mesh.coordinateDimension;
  const middles = new MiddleNodes(mesh.nodeCount);
  if (mesh.blocks.length > 1) for (const block of mesh.blocks) middles.enter(block);
  const added = new GrowingArray(Float64Array);
  let count = mesh.nodeCount;

  const blocks = mesh.blocks.map((block, at): CellBlock => {
    if (!lacking[at]) return block;
    const geometry = nodalBasis(block.type);
    const basis = nodalBasis(types[at]);
    const own = geometry.nodeCount;
    const all = basis.nodeCount;
    const nodes = new Int32Array(block.count * all);
    const extras = basis.nodeVertices.slice(own).map((corners, extra) => {
      const weights = new Float64Array(own);
      geometry.evaluate(basis.nodes[own + extra], weights);
      return { ...middleOf(basis.type, corners), weights };
    });
    for (let cell = 0; cell < block.count; cell++) {
      const first = cell * all;
      for (let k = 0; k < own; k++) nodes[first + k] = block.nodes[cell * own + k];
      for (let extra = 0; extra < extras.length; extra++) {
        const node = middles.claim(nodes, first, extras[extra], count);
        nodes[first + own + extra] = node;
        if (node < count) continue;
        count++;
        const { corners, weights } = extras[extra];
        const low = nodes[first + corners[lowestCorner(nodes, first, corners)]];
        for (let axis = 0; axis < dimension; axis++) {
          const origin = mesh.coordinates[low * dimension + axis];
          let offset = 0;
          for (let k = 0; k < own; k++)
            offset += weights[k] * (mesh.coordinates[nodes[first + k] * dimension + axis] - origin);
          added.push(origin + offset);
        }
      }
    }
    return { ...block, type: basis.type, nodes };
  });

  const coordinates = new Float64Array(count * dimension);
  coordinates.set(mesh.coordinates);
  coordinates.set(added.view(), mesh.coordinates.length);
  return { count, shown: count, coordinates, blocks };
}
