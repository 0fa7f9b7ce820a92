// Runs a kernel over a batch, a chunk at a time: gathers each chunk's inputs, and hands its outputs on.

import { InputError, SolveError, tellTask } from "@ritzfem/base";
import type { SpaceField } from "@ritzfem/dof";
import { basisOfCell, describePoint, mapPoint } from "@ritzfem/dof/internal";
import {
  coefficientsOf,
  compile,
  type Element,
  EvolvingField,
  errorIn,
  isSampled,
  type Kernel,
  type Leaf,
  type Lowering,
  reachable,
  residualsAtStart,
  type Scalar,
  type Site,
  type Work,
  withKernel,
  workOnShape,
  writeTable,
} from "@ritzfem/forms/internal";
import type { Mesh, Selector } from "@ritzfem/mesh";
import { nodalBasis } from "@ritzfem/mesh/internal";
import type { Batch, Rule } from "./batches.ts";
import { fieldsWithGaps, requireValues, SurfaceField } from "./gaps.ts";
import {
  applySigns,
  type Chunk,
  type DofLists,
  gatherByCell,
  gatherCoordinates,
  gatherDofs,
  gatherHistory,
  gatherValues,
  type Inputs,
} from "./gather.ts";
import { type LotSweep, type Sums, sweptInLots, taskOf } from "./lots.ts";

/** The piece that each cell is in, for each `cellValue` leaf of a lowering. */
const piecesByCell = new WeakMap<object, Int32Array>();

export function pieceOfEachCell(mesh: Mesh, entry: Lowering["cellValues"][number]): Int32Array {
  let pieces = piecesByCell.get(entry);
  if (!pieces) {
    pieces = new Int32Array(mesh.cellCount).fill(-1);
    for (const [at, [on]] of entry.piecewise.pieces.entries()) {
      const cells = mesh.cells(on);
      if (cells.length === 0 && !mesh.has("cells", on as Selector))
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

/** A kernel, and which of a lowering's fields and cell values it reads. */
interface Prepared {
  /** As it is on the cells of this shape. */
  readonly work: Work;
  readonly kernel: Kernel;
  readonly unknowns: readonly SpaceField[];
  readonly uses: (kind: "field" | "cellValue", index: number) => boolean;
  readonly readsHistory: boolean;
  /** Whether it reads a field that has no value in some cells. */
  readonly readsGaps: boolean;
  /** A node for each local system that it solves. */
  readonly roots: readonly Scalar[];
  /** The kernel's table for each rule that it has been run with. */
  readonly tables: WeakMap<Rule, Float64Array>;
}

/** Work that is swept again and again is looked through only once. */
const preparations = new WeakMap<Work, Map<string, Prepared>>();

function prepare(lowering: Lowering, given: Work, batch: Batch, points: number): Prepared {
  const mesh = lowering.mesh as Mesh;
  const work = workOnShape(lowering, given, nodalBasis(mesh.blocks[batch.block].type).shape);
  const nodes = reachable(coefficientsOf(work));
  const leaves = nodes.filter((node) => node.leaf);
  const readsHistory = leaves.some(({ leaf }) => leaf?.kind === "stored");
  const normal = leaves.find((node) => node.leaf?.kind === "normal");
  const { dimension } = nodalBasis(mesh.blocks[batch.block].type);
  const tangent = leaves.find((node) => node.leaf?.kind === "tangent");
  if (tangent && dimension !== 1)
    throw errorIn(
      lowering.sites.get(tangent) as Site,
      `The tangent exists only on ${mesh.origin ? "lines" : "a mesh of lines"}.`,
    );
  if (normal && batch.side === undefined && (dimension === 0 || mesh.coordinateDimension !== dimension + 1)) {
    throw errorIn(lowering.sites.get(normal) as Site, "The normal exists only on sides, as under ds.");
  }
  const functions = [
    ...(work.matrix ?? []).flatMap(({ test, trial }) => [test, trial]),
    ...(work.vector ?? []).map(({ test }) => test),
  ];
  if (!batch.across && [...functions, ...leaves.map((node) => node.leaf)].some((leaf) => leaf?.side === 1)) {
    const [, site] = [...lowering.sites].find(([node]) => reachable([node]).some(({ leaf }) => leaf?.side === 1)) as [
      Scalar,
      Site,
    ];
    throw errorIn(site, "jump, avg and across exist only on interior sides, under dS.");
  }
  const indicesOf = (kind: Leaf["kind"]): Set<number> =>
    new Set(leaves.flatMap(({ leaf }) => (leaf?.kind === kind ? leaf.index : [])));
  const used = { field: indicesOf("field"), cellValue: indicesOf("cellValue") };
  const unknowns = lowering.space && !work.values ? lowering.space.fields : [];
  const cells = [batch, ...(batch.across ? [batch.across] : [])].map(({ block }) => {
    const element = ({ blocks, components }: SpaceField): Element => ({ basis: blocks[block].basis, components });
    const { type } = mesh.blocks[block];
    return {
      shape: nodalBasis(type).shape,
      geometry: basisOfCell(type),
      unknowns: unknowns.map(element),
      fields: lowering.fields.map((field) => element(field.space.field(field.name))),
    };
  });
  const setting = {
    cells,
    axes: mesh.coordinateDimension,
    onSide: batch.side !== undefined,
    points,
    numbers: lowering.numbers.length,
    cellValues: lowering.cellValues.length,
    stored: readsHistory ? (lowering.stored?.width ?? 0) : 0,
  };
  return {
    work,
    kernel: compile(lowering.graph, work, setting),
    unknowns,
    uses: (kind, index) => used[kind].has(index),
    tables: new WeakMap(),
    readsHistory,
    readsGaps: fieldsWithGaps(lowering, leaves).length > 0,
    roots: [...new Map(nodes.flatMap((node) => (node.root ? [[node.root.system, node] as const] : []))).values()],
  };
}

/** The fields that a kernel reads through their DOFs. `slots` says where the coordinates, each field and the cells' values go. */
function fieldsRead({ fields }: Lowering, { uses }: Prepared, slots: readonly number[]): LotSweep["fields"] {
  return fields.flatMap((given, index) =>
    uses("field", index) && !(given instanceof SurfaceField)
      ? { field: given.space.field(given.name), values: given.values, slot: slots[index + 1] }
      : [],
  );
}

/** Writes the inputs of some cells of a block that belong to their nodes. */
function gatherFromNodes(
  mesh: Mesh,
  block: number,
  fields: LotSweep["fields"],
  cells: Int32Array,
  inputs: Inputs,
  coordinateSlot: number,
  lists: DofLists,
): void {
  gatherCoordinates(mesh, mesh.blocks[block], cells, inputs, coordinateSlot);
  for (const { field, values, slot } of fields) {
    const own = field.blocks[block].signs ? lists : { ...lists, signs: undefined };
    const width = gatherDofs(field, block, mesh.blocks[block].firstCell, cells, own, 0);
    gatherValues(values, own, cells.length, width, inputs, slot);
  }
}

/** Writes those that belong to the cells themselves. */
function gatherFromCells(
  lowering: Lowering,
  { uses, readsHistory, kernel }: Prepared,
  { block, side }: Pick<Batch, "block" | "side">,
  cells: Int32Array,
  inputs: Inputs,
  slots: readonly number[],
): void {
  const mesh = lowering.mesh as Mesh;
  if (readsHistory && lowering.stored) gatherHistory(lowering.stored, cells, inputs, kernel.layout.stored);
  for (const [index, given] of lowering.fields.entries()) {
    if (!(given instanceof SurfaceField && uses("field", index))) continue;
    const field = given.space.field(given.name);
    const width = field.blocks[block].basis.nodeCount * field.components;
    gatherByCell((cell) => given.data.valuesIn(mesh, cell, side), cells, width, inputs, slots[index + 1]);
  }
  for (const [index, entry] of lowering.cellValues.entries()) {
    if (!uses("cellValue", index)) continue;
    const pieces = pieceOfEachCell(mesh, entry);
    for (let at = 0; at < cells.length; at++) {
      const piece = pieces[cells[at]];
      if (piece < 0)
        throw errorIn(entry.site, `Cell ${mesh.cellNumber(cells[at])} of ${mesh.name} has no ${entry.piecewise.what}.`);
      inputs.memory[inputs.start + (at & ~1) * inputs.slots + (at & 1) + 2 * (slots[slots.length - 2] + index)] =
        entry.numbers[piece];
    }
  }
}

/**
 * Values at points are passed on even if not finite. Any other such result is an error that names its cause. So is a local
 * system that was not solved, unless the work is that of `diagnosing` one. If all that `consume` does is add to some
 * `sums`, kernels may do that in its place.
 */
export function sweep(
  lowering: Lowering,
  work: Work & { readonly diagnosing?: boolean },
  batch: Batch,
  rule: Rule,
  consume: (chunk: Chunk) => void,
  sums?: Sums,
): void {
  const mesh = lowering.mesh as Mesh;
  const key = [batch.block, batch.across?.block, batch.side === undefined, rule.weights.length].join();
  const known = preparations.get(work) ?? new Map<string, Prepared>();
  const prepared = known.get(key) ?? prepare(lowering, work, batch, rule.weights.length);
  preparations.set(work, known.set(key, prepared));
  if (prepared.readsGaps && !work.diagnosing)
    requireValues(lowering, coefficientsOf(prepared.work), batch, (entry) => pieceOfEachCell(mesh, entry));
  const { kernel, unknowns } = prepared;
  const { layout } = kernel;
  const { slots, outputs } = layout;
  for (const field of lowering.fields) if (field instanceof EvolvingField) field.moveTo(lowering.clock[0]);

  const fields = layout.cells.map((cell) => fieldsRead(lowering, prepared, cell.slots));
  const writeConstants = (memory: Float64Array): void => {
    memory.set([...lowering.numbers, ...lowering.clock, ...Array.from(rule.normal ?? [])]);
    const table = prepared.tables.get(rule);
    if (table) memory.set(table, layout.table);
    else {
      writeTable(rule, layout.cells, memory, layout.table);
      prepared.tables.set(rule, memory.slice(layout.table, layout.samples.start));
    }
    memory.set(layout.samples.values, layout.samples.start);
  };
  const readsCells =
    prepared.readsHistory ||
    lowering.cellValues.length > 0 ||
    lowering.fields.some((field) => field instanceof SurfaceField);
  const inLots: LotSweep = {
    mesh,
    batch,
    kernel,
    points: rule.weights.length,
    unknowns,
    fields: fields[0],
    writeConstants,
    gatherOthers: readsCells
      ? (cells, inputs) => gatherFromCells(lowering, prepared, batch, cells, inputs, layout.cells[0].slots)
      : undefined,
    sweepAgain: (cells, use) => sweep(lowering, work, { ...batch, cells }, rule, use),
    consume,
    sums,
  };
  if (sweptInLots(inLots)) return;

  withKernel(kernel, lowering.functions, lowering.clock[0], (run, memory) => {
    writeConstants(memory);
    const total = batch.cells?.length ?? mesh.blocks[batch.block].count;
    const room = Math.min(layout.chunk, total + 1);
    memory.fill(0, layout.inputs, layout.inputs + (room + 1) * slots);
    for (const { start, stride } of outputs) memory.fill(0, start, start + room * stride);
    const inputs = { memory, start: layout.inputs, slots };
    const listsFor = (stride: number, signed: boolean): DofLists => ({
      dofs: new Int32Array(room * stride),
      signs: signed ? new Int8Array(room * stride).fill(1) : undefined,
      stride,
    });
    const signed = unknowns.some(({ blocks }) => blocks[0].signs);
    const lists = listsFor(layout.dofs, signed);
    const fieldLists = listsFor(layout.stored, true);
    const sides = [batch, ...(batch.across ? [batch.across] : [])].map((each) => ({
      ...each,
      padded: new Int32Array(room),
    }));
    for (let done = 0; done < total; done += layout.chunk) {
      const count = Math.min(layout.chunk, total - done);
      if (done > 0) tellTask(taskOf(kernel), done / total);
      let offset = 0;
      for (const [side, { block, cells: listed, padded }] of sides.entries()) {
        const { firstCell } = mesh.blocks[block];
        if (listed) padded.set(listed.subarray(done, done + count));
        else countFrom(firstCell + done, padded);
        if (count % 2) padded[count] = padded[count - 1]; // an odd last cell fills both lanes
        const own = padded.subarray(0, count + (count % 2));
        const places = layout.cells[side].slots;
        gatherFromNodes(mesh, block, fields[side], own, inputs, places[0], fieldLists);
        gatherFromCells(lowering, prepared, sides[side], own, inputs, places);
        for (const field of unknowns) offset += gatherDofs(field, block, firstCell, own, lists, offset);
      }
      const cells = sides[0].padded.subarray(0, count);
      const finite = run(Math.ceil(count / 2), 0, 8 * layout.inputs, 8 * outputs[0].start) === 0;
      for (const root of finite || work.diagnosing ? [] : prepared.roots)
        requireSolved(lowering, root, { ...batch, cells }, rule);
      const results = outputs.map(({ start, stride }) => memory.subarray(start, start + count * stride));
      for (const [to, result] of finite || work.pointwise ? [] : results.entries()) {
        const bad = Math.floor(result.findIndex((value) => !Number.isFinite(value)) / outputs[to].stride);
        const across = batch.across && { ...batch.across, cells: sides[1].padded.slice(bad, bad + 1) };
        if (bad >= 0) throw notFinite(lowering, coefficientsOf(prepared.work), { ...batch, across }, rule, cells[bad]);
      }
      const [matrices, vectors, values] = results;
      applySigns(lists, matrices, vectors);
      consume({ cells, dofs: lists.dofs.subarray(0, count * layout.dofs), matrices, vectors, values });
    }
  });
}

/**
 * Throws if a local system was not solved in some cell of a batch. An iteration that fails is a `SolveError`, for which a
 * driver cuts its increment. A residual that has no value even at the start is a mistake in the input, or a wild iterate.
 */
function requireSolved(lowering: Lowering, node: Scalar, batch: Batch, rule: Rule): void {
  const mesh = lowering.mesh as Mesh;
  const nodes = [node, ...residualsAtStart(lowering.graph, node)];
  const names = node.root?.system.variables.map(({ name }) => `"${name}"`).join(", ");
  sweep(lowering, { values: nodes, pointwise: true, diagnosing: true }, batch, rule, ({ cells, values }) => {
    for (let first = 0; first < values.length; first += nodes.length) {
      if (Number.isFinite(values[first])) continue;
      const cell = cells[Math.floor(first / nodes.length / rule.weights.length)];
      if (!values.subarray(first + 1, first + nodes.length).every(Number.isFinite)) {
        const { detail, place } = notFinite(lowering, nodes.slice(1), batch, rule, cell);
        throw new InputError(`The residual of ${names} has no value where its iteration starts. ${detail}`, place);
      }
      throw new SolveError(
        "no-convergence",
        `The local iteration for ${names} did not converge in cell ${mesh.cellNumber(cell)} of ${mesh.name}. ` +
          "Try smaller increments, and check that the residual has a zero, and a slope at the previous value.",
      );
    }
  });
}

/** The error for a cell whose result is not finite. It points at the innermost part of the expression that is not. */
export function notFinite(
  lowering: Lowering,
  given: readonly Scalar[],
  batch: Batch,
  rule: Rule,
  cell: number,
): InputError {
  const mesh = lowering.mesh as Mesh;
  const { shape } = nodalBasis(mesh.blocks[batch.block].type);
  const roots = workOnShape(lowering, { values: given }, shape).values ?? [];
  const nodes = reachable(roots, isSampled);
  const column = new Map(nodes.map((node, at) => [node, at]));
  let samples = new Float64Array();
  sweep(
    lowering,
    { values: nodes, pointwise: true, diagnosing: true },
    { ...batch, cells: Int32Array.of(cell) },
    rule,
    ({ values }) => {
      samples = values.slice();
    },
  );
  const where = `in cell ${mesh.cellNumber(cell)} of ${mesh.name}`;
  for (let point = 0; point < rule.weights.length; point++) {
    const valueAt = (node: Scalar): number => samples[point * nodes.length + (column.get(node) as number)];
    const isBad = (node: Scalar): boolean => !Number.isFinite(valueAt(node));
    const path: Scalar[] = [];
    for (let node = roots.find(isBad); node; ) {
      path.push(node);
      const args: readonly Scalar[] = node.sampled ? [] : node.args;
      node = (node.operation === "select" ? [args[valueAt(args[0]) === 0 ? 2 : 1]] : args).find(isBad);
    }
    if (path.length === 0) continue;
    const dimension = mesh.cellDimension(cell);
    const reference = Array.from(rule.points).slice(point * dimension, (point + 1) * dimension);
    const at = `at ${describePoint(mapPoint(mesh, cell, reference).position)}, ${where}`;
    const written = path.findLast((node) => writtenAt(lowering, node));
    if (written) return errorIn(writtenAt(lowering, written) as Site, `This gives ${valueAt(written)} ${at}.`);
    const first = path[path.length - 1];
    const cause = nearestWritten(lowering, first.operation === "divide" ? [first.args[1]] : [first]);
    if (!cause) return new InputError(`The equations give ${valueAt(first)} ${at}.`);
    const value = Number(valueAt(cause).toPrecision(6));
    return errorIn(
      writtenAt(lowering, cause) as Site,
      `This is ${value}, so the equations give ${valueAt(first)} ${at}.`,
    );
  }
  return errorIn([...lowering.sites.values()].at(-1) as Site, `The result overflows ${where}.`);
}

/** Where the user wrote a node, if they did. */
function writtenAt({ sites }: Lowering, node: Scalar): Site | undefined {
  const site = sites.get(node);
  return site?.source.builtIn ? undefined : site;
}

/** The first expression of the user's that some nodes depend on, breadth first. Bare names and numbers are shared, and tell nothing. */
function nearestWritten(lowering: Lowering, roots: readonly Scalar[]): Scalar | undefined {
  const pending = new Set(roots);
  for (const node of pending) {
    if ((node.args.length > 0 || roots.includes(node)) && writtenAt(lowering, node)) return node;
    for (const arg of node.args) pending.add(arg);
  }
  return undefined;
}
