// What multigrid needs to know of a space: where its unknowns lie, and how those of second order follow from the vertices.
import type { Space, SpaceField } from "@ritzfem/dof";
import { nodalBasis } from "@ritzfem/mesh/internal";
import { accumulateCounts, type Kinematics, type MatrixGeometry } from "@ritzfem/storage/internal";

/** A larger block than this is taken as scalars. */
const LARGEST_BLOCK = 12;

/** The vertices of a cell that one of its nodes is interpolated from, each with its weight. */
type Stencil = [vertex: number, weight: number][];

function stencilOf(multiples: readonly number[]): Stencil {
  const total = multiples.reduce((a, b) => a + b);
  return multiples.flatMap((multiple, vertex): Stencil => (multiple === 0 ? [] : [[vertex, multiple / total]]));
}

function lowerOrderOf(mesh: Space["mesh"], field: SpaceField, size: number): MatrixGeometry["lowerOrder"] {
  const { firstDof, components, support, blocks } = field;
  const count = size / components;
  // For each node of the matrix, a cell that has it: the block, and the node's place in the block's list.
  const blockOf = new Uint8Array(count);
  const placeOf = new Int32Array(count).fill(-1);
  for (const [block, { nodes, stride, basis }] of blocks.entries()) {
    const { firstCell } = mesh.blocks[block];
    for (let at = 0; at < nodes.length; at++) {
      if (at % stride >= basis.nodeCount || (support && !support[firstCell + Math.floor(at / stride)])) continue;
      blockOf[firstDof[nodes[at]] / components] = block;
      placeOf[firstDof[nodes[at]] / components] = at;
    }
  }
  const stencils = blocks.map(({ basis }) => basis.shares.map(stencilOf));
  const localOf = (node: number): number => placeOf[node] % blocks[blockOf[node]].stride;

  const start = new Int32Array(count + 1);
  const coarseOf = new Int32Array(count);
  const kept: number[] = [];
  for (let node = 0; node < count; node++) {
    // What no cell has, as a free node, stays as it is.
    start[node + 1] = placeOf[node] < 0 ? 1 : stencils[blockOf[node]][localOf(node)].length;
    if (start[node + 1] === 1) coarseOf[node] = kept.push(node) - 1;
  }
  const total = accumulateCounts(start);
  const vertices = new Int32Array(total);
  const weights = new Float64Array(total);
  for (let node = 0, next = 0; node < count; node++) {
    if (placeOf[node] < 0) {
      vertices[next] = coarseOf[node];
      weights[next++] = 1;
      continue;
    }
    const local = localOf(node);
    const first = placeOf[node] - local;
    for (const term of stencils[blockOf[node]][local]) {
      vertices[next] = coarseOf[firstDof[blocks[blockOf[node]].nodes[first + term[0]]] / components];
      weights[next++] = term[1];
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

/** The geometry of a matrix of `size` rows, which the `firstDof` of some fields of a space number. */
export function geometryOf(space: Space, fields: readonly SpaceField[], size: number): MatrixGeometry {
  const [field] = fields;
  const { firstDof, components, order, family } = field;
  if (fields.length > 1 || components > LARGEST_BLOCK) return { blockSize: 1 };
  const axes = components > 1 ? space.mesh.coordinateDimension : 0;
  const coordinates = new Float64Array((axes * size) / components);
  for (let node = 0; node < firstDof.length && axes > 0; node++) {
    for (let axis = 0; axis < axes && firstDof[node] >= 0; axis++)
      coordinates[(firstDof[node] / components) * axes + axis] = space.nodes.coordinates[node * axes + axis];
  }
  return {
    blockSize: components,
    coordinates: axes > 0 ? coordinates : undefined,
    lowerOrder:
      family === "lagrange" && order > 1 && !isStretched(space.mesh)
        ? lowerOrderOf(space.mesh, field, size)
        : undefined,
  };
}

/** The geometry of all the unknowns of a structure. A block is a displacement or a rotation, or both if every node has both. */
export function geometryOfStructure(space: Space, kinematics: Kinematics): MatrixGeometry {
  const { fields, dofCount, freeNodes } = space;
  const { components, coordinates: places, firstDof, firstRotation } = kinematics;
  const ofField = fields.length === 1 ? geometryOf(space, fields, dofCount) : undefined;
  if (ofField && freeNodes.length === 0 && space.mesh.coordinateDimension === components) return ofField;
  if (fields.some((field) => field.components % components > 0)) return { blockSize: 1, mixed: true };
  const isPaired = (first: number, node: number): boolean => first < 0 || firstRotation[node] === first + components;
  const paired = fields.length === 2 && firstDof.every(isPaired) && freeNodes.every(({ position }) => position);
  const blockSize = paired ? 2 * components : components;
  const coordinates = new Float64Array((dofCount / blockSize) * components);
  const place = (node: number, first: number, count: number): void => {
    for (let row = first; first >= 0 && row < first + count; row += blockSize)
      coordinates.set(
        places.subarray(node * components, (node + 1) * components),
        Math.floor(row / blockSize) * components,
      );
  };
  for (const field of fields)
    for (const [node, first] of field.firstDof.entries()) place(node, first, field.components);
  for (const [at, { first, size }] of freeNodes.entries()) place(space.nodes.count + at, first, size);
  return { blockSize, coordinates, mixed: true, lowerOrder: ofField?.lowerOrder };
}

/** The geometry of a field's own block in a matrix of `size` rows. */
export function geometryOfField(space: Space, field: SpaceField, size: number): MatrixGeometry {
  const before = new Int32Array(size + 1);
  for (const first of field.firstDof) if (first >= 0) before[first + 1] = field.components;
  const count = accumulateCounts(before);
  return geometryOf(space, [{ ...field, firstDof: field.firstDof.map((first) => before[first] ?? -1) }], count);
}
