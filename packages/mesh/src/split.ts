// Gives each region of a mesh nodes of its own where it meets another, so that values at the nodes can jump there.
import { type Mesh, withNodes } from "./mesh.ts";

export interface SplitMesh {
  /** It has the same cells. The copies of nodes follow the originals. */
  readonly mesh: Mesh;
  /** For each of its nodes, the node of the mesh that was split. */
  readonly originals: Int32Array;
  readonly originalCount: number;
}

/** `regionOf` has a number from 0 for each cell. Without it, nothing is split. */
export function splitByRegion(mesh: Mesh, regionOf?: Int32Array): SplitMesh {
  const { nodeCount, coordinateDimension: axes } = mesh;
  const firstRegion = new Int32Array(regionOf ? nodeCount : 0).fill(-1);
  const copies = new Map<number, number>();
  const copied: number[] = [];
  const nodeIn = (region: number, node: number): number => {
    if (firstRegion[node] < 0) firstRegion[node] = region;
    if (firstRegion[node] === region) return node;
    const key = region * nodeCount + node;
    if (!copies.has(key)) copies.set(key, nodeCount + copied.push(node) - 1);
    return copies.get(key) as number;
  };
  const blocks = mesh.blocks.map((block) => {
    if (!regionOf) return block;
    const width = block.nodes.length / block.count;
    const nodes = block.nodes.map((node, at) => nodeIn(regionOf[block.firstCell + Math.floor(at / width)], node));
    return { ...block, nodes };
  });
  const originals = new Int32Array(nodeCount + copied.length).map((_, node) =>
    node < nodeCount ? node : copied[node - nodeCount],
  );
  if (copied.length === 0) return { mesh, originals, originalCount: nodeCount };
  const coordinates = new Float64Array(originals.length * axes).map(
    (_, at) => mesh.coordinates[originals[Math.floor(at / axes)] * axes + (at % axes)],
  );
  return { mesh: withNodes(mesh, coordinates, blocks), originals, originalCount: nodeCount };
}
