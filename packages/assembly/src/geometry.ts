// What multigrid needs to know of a space: where its unknowns lie, and how those of second order follow from the vertices.
import type { Space } from "@ritzfem/dof";
import { nodalBasis } from "@ritzfem/mesh/internal";
import { accumulateCounts, type MatrixGeometry } from "@ritzfem/storage/internal";

/** A larger block than this is taken as scalars. */
const LARGEST_BLOCK = 12;

function lowerOrderOf(space: Space): MatrixGeometry["lowerOrder"] {
  const [{ firstDof, components, support, blocks }] = space.fields;
  const count = space.dofCount / components;
  // For each node of the matrix, a cell that has it: the block, and the node's place in the block's list.
  const [blockOf, placeOf] = [new Uint8Array(count), new Int32Array(count).fill(-1)];
  const rules = blocks.map(({ basis, stride }) => ({
    nodeCount: stride,
    shares: basis.shares.map((shares) =>
      shares.flatMap((share, vertex): [number, number][] =>
        share === 0 ? [] : [[vertex, share / shares.reduce((a, b) => a + b)]],
      ),
    ),
  }));
  for (const [block, { nodes, stride, basis }] of blocks.entries()) {
    const { firstCell } = space.mesh.blocks[block];
    for (let at = 0; at < nodes.length; at++) {
      if (at % stride >= basis.nodeCount || (support && !support[firstCell + Math.floor(at / stride)])) continue;
      blockOf[firstDof[nodes[at]] / components] = block;
      placeOf[firstDof[nodes[at]] / components] = at;
    }
  }
  const sharesOf = (node: number): [number, number][] =>
    rules[blockOf[node]].shares[placeOf[node] % rules[blockOf[node]].nodeCount];
  const [start, coarseOf, kept] = [new Int32Array(count + 1), new Int32Array(count), [] as number[]];
  for (let node = 0; node < count; node++) {
    start[node + 1] = sharesOf(node).length;
    if (start[node + 1] === 1) coarseOf[node] = kept.push(node) - 1;
  }
  const total = accumulateCounts(start);
  const [vertices, weights] = [new Int32Array(total), new Float64Array(total)];
  for (let node = 0, next = 0; node < count; node++) {
    const first = placeOf[node] - (placeOf[node] % rules[blockOf[node]].nodeCount);
    for (const share of sharesOf(node)) {
      vertices[next] = coarseOf[firstDof[blocks[blockOf[node]].nodes[first + share[0]]] / components];
      weights[next++] = share[1];
    }
  }
  return { start, vertices, weights, nodes: Int32Array.from(kept) };
}

/** Whether many cells are long and thin. Coarsening in order, unlike aggregation, cannot follow their direction. */
function isStretched({ blocks, coordinates, coordinateDimension: axes, cellCount }: Space["mesh"]): boolean {
  const step = 1 + (cellCount >> 11);
  let stretched = 0;
  for (const { type, nodes, count } of blocks) {
    const { edgeNodes, nodeCount } = nodalBasis(type);
    for (let first = 0; first < count * nodeCount; first += step * nodeCount) {
      const lengths = edgeNodes.map(([a, b]) =>
        Math.hypot(
          ...Array.from(
            { length: axes },
            (_, k) => coordinates[nodes[first + a] * axes + k] - coordinates[nodes[first + b] * axes + k],
          ),
        ),
      );
      if (Math.max(...lengths) > 5 * Math.min(...lengths)) stretched += step;
    }
  }
  return stretched > 0.03 * cellCount;
}

export function geometryOf(space: Space): MatrixGeometry {
  const [{ firstDof, components, order, family }] = space.fields;
  if (space.fields.length > 1 || components > LARGEST_BLOCK) return { blockSize: 1 };
  const axes = components > 1 ? space.mesh.coordinateDimension : 0;
  const coordinates = new Float64Array((axes * space.dofCount) / components);
  for (let node = 0; node < firstDof.length && axes > 0; node++) {
    for (let axis = 0; axis < axes && firstDof[node] >= 0; axis++)
      coordinates[(firstDof[node] / components) * axes + axis] = space.nodes.coordinates[node * axes + axis];
  }
  return {
    blockSize: components,
    coordinates: axes > 0 ? coordinates : undefined,
    lowerOrder: family === "lagrange" && order > 1 && !isStretched(space.mesh) ? lowerOrderOf(space) : undefined,
  };
}
