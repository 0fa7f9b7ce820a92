// Runs a kernel over a batch, a chunk at a time: gathers each chunk's inputs, and hands its outputs on.
import type { InputError } from "@ritzfem/base";
import type { SpaceField } from "@ritzfem/dof";
import { describePoint, mapPoint } from "@ritzfem/dof/internal";
import type { CellBlock, Mesh } from "@ritzfem/mesh";
import { nodalBasis } from "@ritzfem/mesh/internal";
import type { Batch, Rule } from "../batches.ts";
import { reachable, type Scalar } from "../language/graph.ts";
import { errorIn, type Lowering, type Site } from "../language/lower.ts";
import { coefficientsOf, type Layout, type Work } from "./generate.ts";
import { compile, withKernel } from "./runtime.ts";

/** The outputs for some cells, cell after cell. The arrays are reused for the next chunk. */
export interface Chunk {
  readonly cells: Int32Array;
  readonly dofs: Int32Array;
  readonly matrices: Float64Array;
  readonly vectors: Float64Array;
  readonly values: Float64Array;
}

/** The piece that each cell is in, for each `cellValue` leaf of a lowering. */
const piecesByCell = new WeakMap<object, Int32Array>();

function pieceOfEachCell(mesh: Mesh, entry: Lowering["cellValues"][number]): Int32Array {
  let pieces = piecesByCell.get(entry);
  if (!pieces) {
    pieces = new Int32Array(mesh.cellCount).fill(-1);
    for (const [at, [on]] of entry.piecewise.pieces.entries()) {
      const cells = mesh.cells(on);
      if (cells.length === 0)
        throw errorIn(entry.site, `A ${entry.piecewise.what} is given for "${on}", which has no cells.`);
      for (const cell of cells) pieces[cell] = at;
    }
    piecesByCell.set(entry, pieces);
  }
  return pieces;
}

function countFrom(first: number, cells: Int32Array): void {
  for (let at = 0; at < cells.length; at++) cells[at] = first + at;
}

function gatherCoordinates(
  mesh: Mesh,
  block: CellBlock,
  cells: Int32Array,
  memory: Float64Array,
  { inputs, slots }: Layout,
): void {
  const { coordinates, coordinateDimension: axes } = mesh;
  const { nodes, firstCell } = block;
  const count = nodalBasis(block.type).nodeCount;
  for (let at = 0; at < cells.length; at++) {
    const first = (cells[at] - firstCell) * count;
    let to = inputs + (at & ~1) * slots + (at & 1);
    for (let k = 0; k < count; k++, to += 2 * axes) {
      const from = nodes[first + k] * axes;
      memory[to] = coordinates[from];
      if (axes > 1) memory[to + 2] = coordinates[from + 1];
      if (axes > 2) memory[to + 4] = coordinates[from + 2];
    }
  }
}

/** Writes a field's DOFs for each cell to `dofs`, from `offset` on and `stride` apart. Returns how many a cell has. */
function gatherDofs(
  field: SpaceField,
  blocks: readonly CellBlock[],
  block: number,
  cells: Int32Array,
  dofs: Int32Array,
  offset: number,
  stride: number,
): number {
  const { nodes, firstCell, type } = blocks[block];
  const { firstDof, components, support } = field;
  const [all, used] = [nodalBasis(type).nodeCount, nodalBasis(field.types[block]).nodeCount];
  for (let at = 0; at < cells.length; at++) {
    const first = (cells[at] - firstCell) * all;
    let to = offset + at * stride;
    if (support && !support[cells[at]]) dofs.fill(-1, to, to + used * components);
    else if (components === 1) for (let k = 0; k < used; k++) dofs[to++] = firstDof[nodes[first + k]];
    else
      for (let k = 0; k < used; k++) for (let c = 0; c < components; c++) dofs[to++] = firstDof[nodes[first + k]] + c;
  }
  return used * components;
}

function gatherValues(
  values: Float64Array,
  dofs: Int32Array,
  count: number,
  width: number,
  memory: Float64Array,
  start: number,
  slots: number,
): void {
  for (let at = 0; at < count; at++) {
    const to = start + (at & ~1) * slots + (at & 1);
    for (let k = 0; k < width; k++) {
      const dof = dofs[at * slots + k];
      memory[to + 2 * k] = dof < 0 ? 0 : values[dof];
    }
  }
}

function writeTable(rule: Rule, { types, table }: Layout, memory: Float64Array): void {
  let to = table;
  for (let point = 0; point < rule.weights.length; point++) {
    memory[to++] = rule.weights[point];
    for (const basis of types.map(nodalBasis)) {
      const { nodeCount, dimension } = basis;
      const reference = Array.from({ length: dimension }, (_, along) => rule.points[point * dimension + along]);
      const end = to + nodeCount * (dimension + 1);
      basis.evaluate(reference, memory.subarray(to, to + nodeCount), memory.subarray(to + nodeCount, end));
      to = end;
    }
  }
}

/** Values at points are passed on even if not finite. Any other such result is an error that names its cause. */
export function sweep(lowering: Lowering, work: Work, batch: Batch, rule: Rule, consume: (chunk: Chunk) => void): void {
  const mesh = lowering.mesh as Mesh;
  const block = mesh.blocks[batch.block];
  const leaves = reachable(coefficientsOf(work)).filter((node) => node.leaf);
  const normal = leaves.find((node) => node.leaf?.kind === "normal");
  if (normal && batch.side === undefined && mesh.coordinateDimension !== mesh.dimension + 1) {
    throw errorIn(lowering.sites.get(normal) as Site, "The normal exists only on sides, as under ds.");
  }
  const uses = (kind: string, index: number): boolean =>
    leaves.some(({ leaf }) => leaf?.kind === kind && leaf.index === index);
  const cellValues = lowering.cellValues.map((entry, index) => (uses("cellValue", index) ? entry : undefined));
  const element = ({ types, components }: SpaceField): { type: SpaceField["types"][number]; components: number } => ({
    type: types[batch.block],
    components,
  });
  const { space } = lowering;
  const unknowns = space && !work.values ? space.fields : [];
  const kernel = compile(lowering.graph, work, {
    geometry: block.type,
    axes: mesh.coordinateDimension,
    onSide: batch.side !== undefined,
    points: rule.weights.length,
    unknowns: unknowns.map(element),
    fields: lowering.fields.map((field) => element(field.space.field(field.name))),
    numbers: lowering.numbers.length,
    cellValues: cellValues.length,
  });
  const { layout } = kernel;
  const { inputs, slots, outputs } = layout;

  withKernel(kernel, lowering.functions, (run, memory) => {
    memory.set([...lowering.numbers, ...Array.from(rule.normal ?? [])]);
    memory.fill(0, inputs, layout.end);
    writeTable(rule, layout, memory);
    const total = batch.cells?.length ?? block.count;
    const room = Math.min(layout.chunk, total + 1);
    const [padded, dofs, fieldDofs] = [1, layout.dofs, slots].map((width) => new Int32Array(room * width));
    for (let done = 0; done < total; done += layout.chunk) {
      const count = Math.min(layout.chunk, total - done);
      if (batch.cells) padded.set(batch.cells.subarray(done, done + count));
      else countFrom(block.firstCell + done, padded);
      if (count % 2) padded[count] = padded[count - 1]; // an odd last cell fills both lanes
      const cells = padded.subarray(0, count + (count % 2));

      gatherCoordinates(mesh, block, cells, memory, layout);
      let slot = nodalBasis(block.type).nodeCount * mesh.coordinateDimension;
      for (const field of lowering.fields) {
        const width = gatherDofs(
          field.space.field(field.name),
          field.space.nodes.blocks,
          batch.block,
          cells,
          fieldDofs,
          0,
          slots,
        );
        gatherValues(field.values, fieldDofs, cells.length, width, memory, inputs + 2 * slot, slots);
        slot += width;
      }
      for (const [index, entry] of cellValues.entries()) {
        if (!entry) continue;
        const pieces = pieceOfEachCell(mesh, entry);
        for (let at = 0; at < cells.length; at++) {
          const piece = pieces[cells[at]];
          if (piece < 0)
            throw errorIn(
              entry.site,
              `Cell ${mesh.cellNumber(cells[at])} of ${mesh.name} has no ${entry.piecewise.what}.`,
            );
          memory[inputs + (at & ~1) * slots + (at & 1) + 2 * (slot + index)] = entry.numbers[piece];
        }
      }
      let offset = 0;
      for (const field of unknowns)
        offset += gatherDofs(field, space?.nodes.blocks ?? [], batch.block, cells, dofs, offset, layout.dofs);

      const finite = run(cells.length / 2) === 0;
      const results = outputs.map(({ start, stride }) => memory.subarray(start, start + count * stride));
      for (const [to, result] of finite || work.pointwise ? [] : results.entries()) {
        const bad = result.findIndex((value) => !Number.isFinite(value));
        if (bad >= 0)
          throw notFinite(lowering, coefficientsOf(work), batch, rule, cells[Math.floor(bad / outputs[to].stride)]);
      }
      const [matrices, vectors, values] = results;
      consume({
        cells: cells.subarray(0, count),
        dofs: dofs.subarray(0, count * layout.dofs),
        matrices,
        vectors,
        values,
      });
    }
  });
}

/** The error for a cell whose result is not finite. It points at the innermost part of the expression that is not. */
export function notFinite(
  lowering: Lowering,
  roots: readonly Scalar[],
  batch: Batch,
  rule: Rule,
  cell: number,
): InputError {
  const mesh = lowering.mesh as Mesh;
  const nodes = reachable(roots);
  const column = new Map(nodes.map((node, at) => [node, at]));
  let samples = new Float64Array();
  sweep(lowering, { values: nodes, pointwise: true }, { ...batch, cells: Int32Array.of(cell) }, rule, ({ values }) => {
    samples = values.slice();
  });
  const where = `in cell ${mesh.cellNumber(cell)} of ${mesh.name}`;
  let site = [...lowering.sites.values()].at(-1) as Site;
  for (let point = 0; point < rule.weights.length; point++) {
    const valueAt = (node: Scalar): number => samples[point * nodes.length + (column.get(node) as number)];
    const isBad = (node: Scalar): boolean => !Number.isFinite(valueAt(node));
    let value: number | undefined;
    for (let node = roots.find(isBad); node; ) {
      if (lowering.sites.has(node) || value === undefined) value = valueAt(node);
      site = lowering.sites.get(node) ?? site;
      const args: readonly Scalar[] = node.args;
      node = (node.operation === "select" ? [args[valueAt(args[0]) === 0 ? 2 : 1]] : args).find(isBad);
    }
    if (value === undefined) continue;
    const reference = Array.from(rule.points).slice(point * mesh.dimension, (point + 1) * mesh.dimension);
    return errorIn(
      site,
      `This gives ${value} at ${describePoint(mapPoint(mesh, cell, reference).position)}, ${where}.`,
    );
  }
  return errorIn(site, `The result overflows ${where}.`);
}
