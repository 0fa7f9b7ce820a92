// Interpolation of a quantity that may be on another mesh.
import { requireKnownKeys } from "@ritzfem/base";
import { Field, type Space, type Value } from "@ritzfem/dof";
import type { Quantity } from "@ritzfem/forms";
import { dot, nodalBasis, referenceCell } from "@ritzfem/mesh/internal";
import { directionsOf, visitNodalValues } from "../interpolate.ts";
import { foreignSource, valuesAt } from "./source.ts";
import { Transfer, type TransferOptions } from "./transfer.ts";

const CHUNK = 4096;
/**
 * Where the source may jump, a node is read in the cell that holds a point this fraction of the way into the target's
 * cell. That is far enough to get past coordinates that were rounded to single precision.
 */
export const INSET = 1e-3;
/** The inset leads to a point beside the centre, since the centres of crossing bars coincide. */
const OFF_CENTRE = [0.043, 0.029, 0.017];

/** The mean of the samples at each node of the space, gathered a chunk at a time. */
class NodeSamples {
  readonly means: Float64Array;
  readonly counts: Int32Array;
  private readonly transfer: Transfer;
  private readonly nodes = new Int32Array(CHUNK);
  private readonly cells = new Int32Array(CHUNK);
  private readonly references = new Float64Array(3 * CHUNK);
  private length = 0;

  constructor(transfer: Transfer) {
    this.transfer = transfer;
    this.counts = new Int32Array(transfer.space.nodes.count);
    this.means = new Float64Array(this.counts.length * transfer.source.width);
  }

  /** Adds the point that the locator is at. */
  add(node: number): void {
    const { cell, reference } = this.transfer.locator.map;
    this.nodes[this.length] = node;
    this.cells[this.length] = cell;
    for (let axis = 0; axis < 3; axis++) this.references[3 * this.length + axis] = reference[axis];
    if (++this.length === CHUNK) this.flush();
  }

  flush(): void {
    const { source } = this.transfer;
    const { means, counts, nodes, references } = this;
    const { width } = source;
    const values = valuesAt(source, { cells: this.cells.subarray(0, this.length), references }, undefined);
    for (let at = 0; at < this.length; at++) {
      const count = ++counts[nodes[at]];
      for (let k = 0, to = nodes[at] * width; k < width; k++, to++)
        means[to] += (values[at * width + k] - means[to]) / count;
    }
    this.length = 0;
  }
}

/** Goes cell by cell, so that each point is near the last. */
function sampleNodes(transfer: Transfer): NodeSamples {
  const { source, space, field, locator, ownCells: own } = transfer;
  const samples = new NodeSamples(transfer);
  const mayCross = source.mesh.dimension === 1 && source.mesh.coordinateDimension > 1;
  const oneSided = field.family === "discontinuous" || !source.continuous || mayCross;
  // If the meshes are the same, a cell is read in its twin, even where bodies overlap.
  const mayBeSame = source.mesh.plain.cellCount === space.mesh.plain.cellCount;
  const done = new Uint8Array(space.nodes.count);
  const point = new Float64Array(3);
  for (const [block, { basis, nodes, stride }] of field.blocks.entries()) {
    const { type, firstCell, count } = space.mesh.blocks[block];
    const { centre } = referenceCell(nodalBasis(type).shape);
    const insets = basis.nodes.map((node) =>
      node.map((value, axis) => value + INSET * (centre[axis] + OFF_CENTRE[axis] - value)),
    );
    for (let cell = firstCell; cell < firstCell + count; cell++) {
      if (!own[cell]) continue;
      // A cell that only touches the source must not take values from it.
      if (oneSided && transfer.outside && !transfer.reaches(cell, insets)) continue;
      for (let local = 0; local < basis.nodeCount; local++) {
        const node = nodes[(cell - firstCell) * stride + local];
        if (done[node]) continue;
        if (mayBeSame && cell < source.mesh.cellCount && source.support?.[cell] !== 0) locator.map.load(cell);
        if (oneSided) transfer.placeInCell(cell, insets[local], point);
        else done[node] = 1;
        if (oneSided && !transfer.locate(point, cell)) continue;
        transfer.placeNode(node, point);
        if (!transfer.locate(point, cell, oneSided ? INSET : undefined)) continue;
        samples.add(node);
        if (locator.map.excess < -INSET && locator.map.dimension > 0) done[node] = 1;
      }
    }
  }
  samples.flush();
  return samples;
}

/** The values of all the space's DOFs. Those of other fields are 0. */
export function interpolatedValues(transfer: Transfer): Float64Array {
  const { space, field, outside = [] } = transfer;
  const { firstDof, width } = field;
  const { means, counts } = sampleNodes(transfer);
  const values = new Float64Array(space.dofCount);
  for (let node = 0; node < counts.length; node++)
    if (counts[node] === 0 && firstDof[node] >= 0) means.set(outside, node * width);
  if (field.blocks[0].signs) {
    const nodes = new Set(Array.from(firstDof.keys()).filter((node) => firstDof[node] >= 0));
    for (const [node, direction] of directionsOf(space, field, nodes))
      values[firstDof[node]] = dot(direction, means.subarray(node * width));
    return values;
  }
  for (let node = 0; node < counts.length; node++)
    for (let k = 0; k < width && firstDof[node] >= 0; k++) values[firstDof[node] + k] = means[node * width + k];
  return values;
}

/**
 * The field that has the quantity's values at its nodes. A value that jumps between cells, such as stress, is the mean
 * over the cells that meet at a node. The quantity may be a field of another mesh, or an expression in such fields.
 *
 * @example interpolate(new Space(fine), coarseSolution.field)
 */
export function interpolate<T extends Value = number>(
  space: Space,
  quantity: Quantity,
  options: TransferOptions = {},
): Field<T> {
  const source = foreignSource(quantity, space.mesh, options);
  if (source) {
    requireKnownKeys(options, ["field", "outside"]);
    return new Field<T>(space, interpolatedValues(new Transfer(source, space, options)), options.field);
  }
  const result = new Field<T>(space, undefined, options.field);
  visitNodalValues(space, space.field(options.field), quantity, {}, (dof, value) => {
    result.values[dof] = value;
  });
  return result;
}
