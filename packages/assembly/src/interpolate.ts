// The values of an expression at the DOFs of a space.

import type { InputError } from "@ritzfem/base";
import type { Space, SpaceField } from "@ritzfem/dof";
import { dimensionsIn, mapPoint, pushForward } from "@ritzfem/dof/internal";
import type { Quantity } from "@ritzfem/forms";
import { describeShape, errorIn, type Lowering, reachable, type Scalar } from "@ritzfem/forms/internal";
import type { DataArray, Mesh, Selector } from "@ritzfem/mesh";
import { Region } from "@ritzfem/mesh";
import { dot, nodalBasis, referenceCell, sideQuadrature } from "@ritzfem/mesh/internal";
import { type Batch, batchesOf, cellBatches, type Rule, ruleFor } from "./batches.ts";
import { lowerValue } from "./evaluate.ts";
import { SurfaceField } from "./gaps.ts";
import { type CellRegions, movedInwards } from "./regions.ts";
import { notFinite, pieceOfEachCell, sweep } from "./sweep.ts";

/** The cells of a field's part that have a marked node. */
function cellsTouching(space: Space, { support, blocks }: SpaceField, marked: Uint8Array): Int32Array {
  const cells: number[] = [];
  for (const [block, { nodes, stride }] of blocks.entries()) {
    const { firstCell } = space.mesh.blocks[block];
    for (let at = 0; at < nodes.length; at++) {
      if (!marked[nodes[at]]) continue;
      const cell = firstCell + Math.floor(at / stride);
      if (cells.at(-1) !== cell && (!support || support[cell])) cells.push(cell);
    }
  }
  return Int32Array.from(cells);
}

/** A cell with an edge of no length has no gradient there, so its nodes are read a little way inside it. */
export function insetCollapsed(mesh: Mesh, batch: Batch, entries: readonly Scalar[]): (Batch & { inset?: number })[] {
  const { type, nodes, firstCell } = mesh.blocks[batch.block];
  const { shape, nodeCount } = nodalBasis(type);
  const { simplex, edges } = referenceCell(shape);
  if (simplex || !batch.cells || !reachable(entries).some(({ leaf }) => leaf && leaf.axis >= 0)) return [batch];
  const isCollapsed = (cell: number): boolean =>
    edges.some(([a, b]) => nodes[(cell - firstCell) * nodeCount + a] === nodes[(cell - firstCell) * nodeCount + b]);
  const collapsed = batch.cells.filter(isCollapsed);
  if (collapsed.length === 0) return [batch];
  return [
    { ...batch, cells: batch.cells.filter((cell) => !isCollapsed(cell)) },
    { ...batch, cells: collapsed, inset: 1e-3 },
  ];
}

/** The nodes of the cells of one block, and their places in the reference cell. */
interface BlockNodes {
  readonly basis: Pick<SpaceField["blocks"][number]["basis"], "nodes" | "sideNodes">;
  readonly nodes: Int32Array;
  readonly stride: number;
}

/** The running mean of some entries at each marked node, and over how many cells it is. */
interface NodalMeans {
  readonly marked: Uint8Array;
  readonly seen: Int32Array;
  readonly means: Float64Array;
  /** If given, infinite values are kept, and it is told of NaN in place of an error. */
  readonly onNaN?: (explain: () => InputError) => void;
}

function averageAtNodes(
  lowering: Lowering,
  entries: readonly Scalar[],
  { basis, nodes, stride }: BlockNodes,
  batch: Batch & { inset?: number },
  { marked, seen, means, onNaN }: NodalMeans,
): void {
  const mesh = lowering.mesh as Mesh;
  const { type, firstCell } = mesh.blocks[batch.block];
  const locals = batch.side === undefined ? [...basis.nodes.keys()] : basis.sideNodes[batch.side];
  const { normal } = ruleFor(mesh, batch, 1);
  const { centre } = referenceCell(nodalBasis(type).shape);
  const ruleAt = (chosen: readonly number[]): Rule => ({
    points: chosen.flatMap((local) => movedInwards(basis.nodes[local], centre, batch.inset ?? 0)),
    weights: chosen.map(() => 1),
    normal,
  });
  const passed = (value: number, local: number, cell: number): number => {
    const explain = (): InputError => notFinite(lowering, entries, batch, ruleAt([local]), cell);
    if (!onNaN && !Number.isFinite(value)) throw explain();
    if (Number.isNaN(value)) onNaN?.(explain);
    return value;
  };
  const width = entries.length;
  sweep(lowering, { values: entries, pointwise: true }, batch, ruleAt(locals), ({ cells, values }) => {
    for (let at = 0; at < cells.length; at++) {
      for (let point = 0; point < locals.length; point++) {
        const node = nodes[(cells[at] - firstCell) * stride + locals[point]];
        if (!marked[node]) continue;
        const share = 1 / ++seen[node];
        for (let k = 0; k < width; k++) {
          const value = values[(at * locals.length + point) * width + k];
          const mean = means[node * width + k];
          if (Number.isFinite(value + mean)) means[node * width + k] += share * (value - mean);
          else means[node * width + k] = mean + passed(value, locals[point], cells[at]);
        }
      }
    }
  });
}

/** The dimensions of a mesh's cells, falling. A node is left to the highest, since a lower cell sees only part of a gradient. */
function* fallingDimensions(mesh: Mesh, { marked, seen }: NodalMeans): Generator<(batch: Batch) => boolean> {
  for (const dimension of dimensionsIn(mesh, undefined).sort().reverse()) {
    for (let node = 0; dimension < mesh.dimension && node < seen.length; node++) if (seen[node] > 0) marked[node] = 0;
    yield ({ block }) => nodalBasis(mesh.blocks[block].type).dimension === dimension;
  }
}

/** The main cells, and the lower cells in which every value by group is given. */
function definedCells(lowering: Lowering, on: Selector | undefined): Int32Array {
  const mesh = lowering.mesh as Mesh;
  const first = mesh.plain.cellCount;
  if (mesh.cellCount === first) return mesh.cells(on);
  const pieces = lowering.cellValues.map((entry) => pieceOfEachCell(mesh, entry));
  return mesh.cells(on).filter((cell) => cell < first || pieces.every((piece) => piece[cell] >= 0));
}

/** An expression at the nodes of `shown`, which has the cells of `mesh`: its mean over the cells at each, or NaN if there are none. */
export function meansAtNodes(
  mesh: Mesh,
  quantity: Quantity,
  shown: Mesh,
  regions: CellRegions | undefined,
  on?: Selector,
  onNaN?: NodalMeans["onNaN"],
): DataArray {
  const { lowering, value } = lowerValue(quantity, mesh);
  const { entries } = value;
  const seen = new Int32Array(shown.nodeCount);
  const means = new Float64Array(shown.nodeCount * entries.length);
  const marked = new Uint8Array(shown.nodeCount).fill(1);
  const sums = { marked, seen, means, onNaN };
  for (const isOwn of fallingDimensions(mesh, sums)) {
    for (const whole of cellBatches(mesh, definedCells(lowering, on)).filter(isOwn)) {
      const { type, nodes } = shown.blocks[whole.block];
      const basis = nodalBasis(type);
      const block = { basis, nodes, stride: basis.nodeCount };
      for (const batch of insetCollapsed(mesh, whole, entries))
        averageAtNodes(lowering, entries, block, { inset: regions?.inset, ...batch }, sums);
    }
  }
  for (let node = 0; node < seen.length; node++)
    if (seen[node] === 0) means.fill(Number.NaN, node * entries.length, (node + 1) * entries.length);
  return { values: means, components: entries.length };
}

/** The vector from one vertex of a block's cell to another, times a sign. */
function straightEdge(mesh: Mesh, block: number, cell: number, [from, to]: readonly number[], sign: number): number[] {
  const { coordinates, coordinateDimension: axes } = mesh;
  const { nodes, count } = mesh.blocks[block];
  const first = cell * (nodes.length / count);
  const edge: number[] = [];
  for (let axis = 0; axis < axes; axis++)
    edge.push(sign * (coordinates[nodes[first + to] * axes + axis] - coordinates[nodes[first + from] * axes + axis]));
  return edge;
}

/** For some nodes of a vector element, what a vector is multiplied by to give the DOF: the edge, or the side's normal times its size. */
export function directionsOf(
  { mesh }: Space,
  { blocks }: SpaceField,
  wanted: ReadonlySet<number>,
): Map<number, number[]> {
  const directions = new Map<number, number[]>();
  for (const [block, { basis, nodes, stride, signs }] of blocks.entries()) {
    if (!basis.mapping) continue;
    const { type, firstCell } = mesh.blocks[block];
    const { shape, edges, vertices } = referenceCell(nodalBasis(type).shape);
    for (let at = 0; at < nodes.length; at++) {
      const node = nodes[at];
      if (!wanted.has(node) || directions.has(node)) continue;
      const local = at % stride;
      if (basis.mapping === "covariant" && nodalBasis(type).order === 1) {
        directions.set(node, straightEdge(mesh, block, Math.floor(at / stride), edges[local], signs?.[at] ?? 1));
        continue;
      }
      const mapping = mapPoint(mesh, firstCell + Math.floor(at / stride), basis.nodes[local]);
      const along = (): number[] =>
        mapping.position.map((_, axis) =>
          mapping.tangents.reduce(
            (sum, tangent, k) => sum + tangent[axis] * (vertices[edges[local][1]][k] - vertices[edges[local][0]][k]),
            0,
          ),
        );
      const through = ({ normal, weights }: ReturnType<typeof sideQuadrature>): number[] =>
        pushForward(mapping, normal).map((value) => value * mapping.scale * weights[0]);
      directions.set(
        node,
        (basis.mapping === "covariant" ? along() : through(sideQuadrature(shape, local, 0))).map(
          (value) => value * (signs?.[at] ?? 1),
        ),
      );
    }
  }
  return directions;
}

/**
 * Calls `visit` for each DOF of a field, or of one component, on a selection or everywhere, with the quantity's value
 * there. A number stands for every component.
 */
export function visitNodalValues(
  space: Space,
  field: SpaceField,
  quantity: Quantity,
  { on, component }: { on?: Selector; component?: number },
  visit: (dof: number, value: number, node: number) => void,
): void {
  const { mesh } = space;
  const { lowering, value, site, given } = lowerValue(quantity, mesh);
  if (given !== value) throw errorIn(site, `"${field.name}" is real, and this is complex. Take its real or imag part.`);
  const { entries } = value;
  const constants = entries.map((entry) => lowering.constantOf(entry) ?? Number.NaN);
  const isVector = field.blocks[0].signs !== undefined;
  if (isVector && component !== undefined)
    throw errorIn(site, `"${field.name}" is a ${field.family} field, whose components cannot be set apart.`);
  const width = component === undefined ? field.width : 1;
  if (entries.length !== width && constants.join() !== "0") {
    throw errorIn(
      site,
      `"${field.name}" needs ${describeShape(width === 1 ? [] : field.shape)} here, not ${describeShape(value.shape)}.`,
    );
  }
  const nodes = (on === undefined ? field.firstDof.map((_, node) => node) : space.nodesOn(on)).filter(
    (node) => field.firstDof[node] >= 0,
  );
  let valueAt = (_: number, k: number): number => constants[k % constants.length];
  if (!constants.every(Number.isFinite)) {
    const marked = new Uint8Array(space.nodes.count);
    for (const node of nodes) marked[node] = 1;
    const seen = new Int32Array(marked.length);
    const means = new Float64Array(marked.length * width);
    const sums = { marked, seen, means };
    const onSides = on !== undefined && reachable(entries).some((node) => node.leaf?.kind === "normal");
    // Data of a surface is read on the sides themselves, as the cells behind them have none.
    const readsSurface = on !== undefined && !onSides && lowering.fields.some((each) => each instanceof SurfaceField);
    const sides = readsSurface ? mesh.sides(on) : [];
    for (const batch of sides.length > 0 ? batchesOf(mesh, "ds", new Region({ sides })) : [])
      averageAtNodes(lowering, entries, field.blocks[batch.block], batch, sums);
    for (const node of readsSurface ? nodes : []) if (seen[node] > 0) marked[node] = 0;
    for (const isOwn of fallingDimensions(mesh, sums)) {
      const batches = onSides
        ? batchesOf(mesh, "ds", on, field.support)
        : cellBatches(mesh, cellsTouching(space, field, marked));
      for (const batch of batches.filter(isOwn).flatMap((each) => insetCollapsed(mesh, each, entries)))
        averageAtNodes(lowering, entries, field.blocks[batch.block], batch, sums);
    }
    if (nodes.some((node) => seen[node] === 0))
      throw errorIn(site, "The normal exists only on sides, and more than sides is selected.");
    valueAt = (node, k) => means[node * width + k];
  }
  // Zero is zero along any direction, and the directions cost more than all the rest.
  const isDirected = isVector && !constants.every((constant) => constant === 0);
  for (const [node, direction] of isDirected ? directionsOf(space, field, new Set(nodes)) : [])
    visit(
      field.firstDof[node],
      dot(
        direction,
        direction.map((_, k) => valueAt(node, k)),
      ),
      node,
    );
  const count = isVector ? 1 : width;
  for (const node of isDirected ? [] : nodes)
    for (let k = 0; k < count; k++) visit(field.firstDof[node] + (component ?? k), valueAt(node, k), node);
}
