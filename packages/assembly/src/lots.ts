// Sweeps a large batch in an arena, where kernels gather its inputs and add up its outputs, on all the threads.
// `kernels/assembly/sweep.ts` says how. What belongs to nodes is copied in once, and what belongs to cells piece by piece.
import { tellTask } from "@ritzfem/base";
import type { SpaceField } from "@ritzfem/dof";
import type { Kernel } from "@ritzfem/forms/internal";
import { Arena, threadCount, withLargeWorkspace, withThreads } from "@ritzfem/kernels";
import type { Mesh } from "@ritzfem/mesh";
import type { Matrix } from "@ritzfem/storage";
import { rowsInArena } from "@ritzfem/storage/internal";
import type { Batch } from "./batches.ts";
import type { Chunk, Inputs } from "./gather.ts";

/** A batch needs this many cells more than one piece holds. */
const LEAST_CELLS = 256;
/** Copying this many bytes takes as long as gathering one number in JavaScript. */
const STAGING_RATIO = 32;
/** Threads repay waking them from this many bytes of code, summed over all the points. */
const SHARED_WORK = 4e8;
/** How many pieces each thread gets in a lot, if they are added at once and if their outputs are kept for JavaScript. */
const PIECES = { added: 16, kept: 4 };
/** What the kernels say of a piece whose only fault is an output that is not finite. */
const NOT_FINITE = 1;
const ALIGNMENT = 64;

/** What element matrices are added to, and `sign` times the element vectors. */
export interface Sums {
  readonly matrix?: Matrix;
  readonly vector?: Float64Array;
  readonly sign: number;
}

export interface LotSweep {
  readonly mesh: Mesh;
  readonly batch: Batch;
  readonly kernel: Kernel;
  readonly points: number;
  readonly unknowns: readonly SpaceField[];
  /** The fields that are read through their DOFs, each with its place among the inputs. */
  readonly fields: readonly { readonly field: SpaceField; readonly values: Float64Array; readonly slot: number }[];
  writeConstants(memory: Float64Array): void;
  /** Writes any other inputs of an even number of cells. */
  readonly gatherOthers: ((cells: Int32Array, inputs: Inputs) => void) | undefined;
  /** Sweeps a few of the cells in JavaScript, which throws the cause of any fault. */
  sweepAgain(cells: Int32Array, consume: (chunk: Chunk) => void): void;
  consume(chunk: Chunk): void;
  /** If `consume` only adds to these, the kernels do that where they can. */
  readonly sums: Sums | undefined;
}

/** An array with `width` items for each cell from `firstCell` on, and where a piece keeps its share. */
interface CellArray {
  readonly items: Int32Array | Int8Array | Uint8Array;
  readonly width: number;
  readonly firstCell: number;
  readonly offset: number;
}

const aligned = (bytes: number): number => ALIGNMENT * Math.ceil(bytes / ALIGNMENT);

/** Where things lie in a piece, in bytes: its number of cells, what belongs to them, the inputs, and the outputs. */
class PieceLayout {
  readonly cellArrays: CellArray[] = [];
  readonly inputs: number;
  readonly outputs: number;
  /** Of the matrices, the vectors and the values. */
  readonly outputStarts: readonly number[];
  readonly dofs: number;
  readonly signs: number;
  bytes = ALIGNMENT;
  readonly #cells: number;

  constructor({ kernel: { layout }, mesh, batch, unknowns, fields }: LotSweep) {
    this.#cells = layout.chunk;
    const { nodes, count, firstCell } = mesh.blocks[batch.block];
    this.#list(nodes, nodes.length / count, firstCell);
    for (const { blocks, support } of [...unknowns, ...fields.map(({ field }) => field)]) {
      const { nodes: own, signs, stride } = blocks[batch.block];
      this.#list(own, stride, firstCell);
      this.#list(signs, stride, firstCell);
      this.#list(support, 1, 0);
    }
    this.inputs = this.#take(8 * layout.slots);
    this.outputs = this.#take(8 * layout.outputs.reduce((sum, { stride }) => sum + stride, 0));
    this.outputStarts = layout.outputs.map(({ start }) => this.outputs + 8 * (start - layout.outputs[0].start));
    this.dofs = this.#take(4 * layout.dofs);
    this.signs = unknowns.some(({ blocks }) => blocks[0].signs) ? this.#take(layout.dofs) : 0;
  }

  /** 0 for no array. */
  offsetOf(items: CellArray["items"] | undefined): number {
    return this.cellArrays.find((each) => each.items === items)?.offset ?? 0;
  }

  #list(items: CellArray["items"] | undefined, width: number, firstCell: number): void {
    if (items && this.offsetOf(items) === 0)
      this.cellArrays.push({ items, width, firstCell, offset: this.#take(width * items.BYTES_PER_ELEMENT) });
  }

  #take(bytesPerCell: number): number {
    const offset = this.bytes;
    this.bytes += aligned(bytesPerCell * this.#cells);
    return offset;
  }
}

function copyRows(
  from: CellArray["items"],
  width: number,
  firstCell: number,
  cells: Int32Array,
  to: CellArray["items"],
): void {
  for (let at = 0, next = 0; at < cells.length; at++)
    for (let k = 0, first = (cells[at] - firstCell) * width; k < width; k++) to[next++] = from[first + k];
}

function isRun(cells: Int32Array): boolean {
  for (let at = 1; at < cells.length; at++) if (cells[at] !== cells[0] + at) return false;
  return true;
}

/** The room for some cells of a batch. */
class Piece {
  readonly address: number;
  readonly #sweep: LotSweep;
  readonly #layout: PieceLayout;
  readonly #floats: Float64Array;
  readonly #integers: Int32Array;
  readonly #staged: CellArray["items"][];
  readonly #cells: Int32Array;

  constructor(sweep: LotSweep, layout: PieceLayout, arena: Arena, room: Uint8Array) {
    const { buffer, byteOffset } = room;
    const { chunk } = sweep.kernel.layout;
    this.address = byteOffset;
    this.#sweep = sweep;
    this.#layout = layout;
    this.#floats = new Float64Array(buffer, byteOffset, room.length / 8);
    this.#integers = new Int32Array(buffer, byteOffset, room.length / 4);
    this.#staged = layout.cellArrays.map(
      ({ items, width, offset }) =>
        new (items instanceof Int32Array ? Int32Array : Int8Array)(
          buffer as ArrayBuffer,
          byteOffset + offset,
          chunk * width,
        ),
    );
    this.#cells = arena.integers(chunk);
  }

  /** Copies in what belongs to `count` cells of the batch. */
  stage(first: number, count: number): void {
    const { batch, mesh, kernel, gatherOthers } = this.#sweep;
    const listed = batch.cells?.subarray(first, first + count);
    const scattered = listed && !isRun(listed) ? listed : undefined;
    const lowest = listed ? listed[0] : mesh.blocks[batch.block].firstCell + first;
    this.#integers[0] = count;
    this.#layout.cellArrays.forEach(({ items, width, firstCell }, at) => {
      const start = (lowest - firstCell) * width;
      if (scattered) copyRows(items, width, firstCell, scattered, this.#staged[at]);
      else this.#staged[at].set(items.subarray(start, start + count * width));
    });
    if (!gatherOthers) return;
    const cells = this.cellsFrom(first, count);
    if (count % 2) this.#cells[count] = cells[count - 1];
    const inputs = { memory: this.#floats, start: this.#layout.inputs / 8, slots: kernel.layout.slots };
    gatherOthers(this.#cells.subarray(0, count + (count % 2)), inputs);
  }

  /** The list lasts until the next call. */
  cellsFrom(first: number, count: number): Int32Array {
    const { batch, mesh } = this.#sweep;
    const cells = this.#cells.subarray(0, count);
    const lowest = mesh.blocks[batch.block].firstCell + first;
    if (batch.cells) cells.set(batch.cells.subarray(first, first + count));
    else for (let at = 0; at < count; at++) cells[at] = lowest + at;
    return cells;
  }

  /** The outputs, which are those of the batch's cells from `first` on. */
  chunk(first: number): Chunk {
    const { outputs, dofs: width } = this.#sweep.kernel.layout;
    const { outputStarts, dofs } = this.#layout;
    const count = this.#integers[0];
    const [matrices, vectors, values] = outputStarts.map((start, at) =>
      this.#floats.subarray(start / 8, start / 8 + count * outputs[at].stride),
    );
    const cells = this.cellsFrom(first, count);
    return { cells, dofs: this.#integers.subarray(dofs / 4, dofs / 4 + count * width), matrices, vectors, values };
  }
}

type NodeArray = Float64Array | Int32Array;

/** The records of `Source`, one after another. */
function sourcesOf(
  { mesh, batch, unknowns, fields }: LotSweep,
  layout: PieceLayout,
  addressOf: (array: NodeArray) => number,
): number[][] {
  const sourceOf = ({ blocks, components, support, firstDof }: SpaceField): number[] => {
    const { nodes, stride, signs, basis } = blocks[batch.block];
    const lists = [layout.offsetOf(signs), layout.offsetOf(support), addressOf(firstDof)];
    return [layout.offsetOf(nodes), stride, basis.nodeCount, components, ...lists];
  };
  const { nodes, count } = mesh.blocks[batch.block];
  const width = nodes.length / count;
  const sources = [
    [layout.offsetOf(nodes), width, width, mesh.coordinateDimension, 0, 0, 0, addressOf(mesh.coordinates), 0],
    ...fields.map(({ field, values, slot }) => [...sourceOf(field), addressOf(values), slot]),
  ];
  let place = 0;
  for (const field of unknowns) {
    sources.push([...sourceOf(field), 0, place]);
    place += field.blocks[batch.block].basis.nodeCount * field.components;
  }
  return sources;
}

/** What a sweep with this kernel is called in the progress. */
export function taskOf({ layout }: LotSweep["kernel"]): string {
  return layout.outputs[0].stride + layout.outputs[1].stride > 0 ? "Assembling" : "Evaluating";
}

/** Works out each lot while the one before it is consumed, if the kernels did not add it, and the one after it is staged. */
function runLots(sweep: LotSweep, arena: Arena, job: number, lots: Piece[][], total: number, adds: boolean): void {
  const { kernel, sums } = sweep;
  const { chunk } = kernel.layout;
  const lotCells = chunk * lots[0].length;
  const piecesAt = (first: number): number => Math.max(0, Math.min(lots[0].length, Math.ceil((total - first) / chunk)));
  const countAt = (first: number): number => Math.min(chunk, total - first);
  const stage = (lot: Piece[], first: number): void => {
    for (let k = 0; k < piecesAt(first); k++) lot[k].stage(first + k * chunk, countAt(first + k * chunk));
  };
  stage(lots[0], 0);
  for (let first = 0; first < total + lotCells; first += lotCells, lots.reverse()) {
    const [lot, other] = lots;
    tellTask(taskOf(kernel), Math.min(1, first / total));
    const before = first - lotCells;
    const kept = first > 0 && !adds ? piecesAt(before) : 0;
    const bounds = Array.from({ length: piecesAt(first) + 1 }, (_, piece) => piece);
    const task = { name: "computePiece", inTurn: adds ? "addPiece" : undefined, generated: kernel.binary } as const;
    const finish = arena.begin(task, bounds, job, lot[0].address, sums?.sign ?? 1);
    let faults: number[];
    try {
      for (let k = 0; k < kept; k++) sweep.consume(other[k].chunk(before + k * chunk));
      stage(other, first + lotCells);
    } finally {
      faults = Array.from(finish());
    }
    for (const [k, fault] of faults.entries()) {
      if (fault === 0) continue;
      const cells = lot[k].cellsFrom(first + k * chunk, countAt(first + k * chunk));
      sweep.sweepAgain(cells, fault === NOT_FINITE ? () => {} : sweep.consume);
    }
  }
}

/** Sweeps the batch, unless it is too small to gain or its kernel calls JavaScript. Returns whether it did. */
export function sweptInLots(sweep: LotSweep): boolean {
  const { mesh, batch, kernel, unknowns, fields, sums } = sweep;
  const { layout } = kernel;
  const total = batch.cells?.length ?? mesh.blocks[batch.block].count;
  if (batch.across || kernel.callsBack || total < layout.chunk + LEAST_CELLS) return false;
  const read = fields.flatMap(({ field, values }) => [field.firstDof, values]);
  const nodeArrays = [...new Set<NodeArray>([mesh.coordinates, ...unknowns.map(({ firstDof }) => firstDof), ...read])];
  const vector = layout.outputs[1].stride > 0 ? sums?.vector : undefined;
  const nodeBytes = nodeArrays.reduce(
    (sum, array) => sum + aligned(array.byteLength),
    aligned(vector?.byteLength ?? 0),
  );
  if (nodeBytes > STAGING_RATIO * total * (layout.slots + layout.dofs)) return false;

  const piece = new PieceLayout(sweep);
  const threads = total * sweep.points * kernel.size >= SHARED_WORK ? threadCount() : 1;
  const baseBytes = aligned(8 * layout.inputs);
  const threadBytes = baseBytes + piece.bytes;
  const recordBytes = 12 * layout.dofs + 40 * (unknowns.length + fields.length) + 1024;
  /** The room that the pieces need, if the kernels add them or if they do not. */
  const planFor = (adds: boolean): { pieceCount: number; pieceBytes: number; bytes: number } => {
    const wanted = Math.min(threads, 8) * (adds && !sweep.gatherOthers ? PIECES.added : PIECES.kept);
    const pieceCount = Math.min(wanted, Math.ceil(total / layout.chunk));
    const pieceBytes = adds ? piece[sweep.gatherOthers ? "outputs" : "inputs"] : piece.bytes;
    const lotBytes = pieceCount * (pieceBytes + aligned(4 * layout.chunk));
    return { pieceCount, pieceBytes, bytes: nodeBytes + 2 * lotBytes + threads * threadBytes + recordBytes };
  };
  const matrix = layout.outputs[0].stride > 0 ? sums?.matrix : undefined;
  const rows = matrix && rowsInArena(matrix);
  const home = rows && Arena.of(rows.values);
  const atHome = home?.hasRoom(planFor(true).bytes) ? rows : undefined;
  const adds = sums !== undefined && (!matrix || atHome !== undefined);
  const { pieceCount, pieceBytes, bytes } = planFor(adds);

  const run = (arena: Arena): void => {
    const addresses = new Map(nodeArrays.map((array) => [array, arena.stage(array).byteOffset]));
    const sum = adds && vector ? arena.stage(vector) : undefined;
    const bases = arena.clear(arena.floats((threads * threadBytes) / 8));
    sweep.writeConstants(bases);
    for (let thread = 1; thread < threads; thread++) bases.copyWithin((thread * threadBytes) / 8, 0, layout.inputs);
    const sources = sourcesOf(sweep, piece, (array) => addresses.get(array) as number);
    const [matrices, vectors] = piece.outputStarts.map((start, at) => (layout.outputs[at].stride > 0 ? start : 0));
    const components = unknowns.every((field) => field.components === unknowns[0].components)
      ? unknowns[0]?.components
      : 1;
    const job = arena.stage(
      Int32Array.of(
        ...[sources.length, layout.slots, layout.dofs, pieceBytes],
        ...[piece.inputs, piece.outputs, matrices, vectors, piece.dofs, piece.signs],
        ...[
          Number(sweep.gatherOthers !== undefined),
          Number(!adds),
          bases.byteOffset,
          bases.byteOffset + baseBytes,
          threadBytes,
        ],
        ...[sum, atHome?.values, atHome?.start, atHome?.indices].map((array) => array?.byteOffset ?? 0),
        ...[matrix?.rowCount ?? 0, Number(matrix?.mirrored ?? false), components ?? 1, arena.take(12 * layout.dofs)],
        ...sources.flat(),
      ),
    );
    const lots = [0, 1].map(() => {
      const room = arena.clear(arena.bytes(pieceCount * pieceBytes));
      const roomOf = (k: number): Uint8Array => room.subarray(k * pieceBytes, (k + 1) * pieceBytes);
      return Array.from({ length: pieceCount }, (_, k) => new Piece(sweep, piece, arena, roomOf(k)));
    });
    withThreads(threads, () => runLots(sweep, arena, job.byteOffset, lots, total, adds));
    if (sum) vector?.set(sum);
  };
  if (home && atHome) home.temporarily(run);
  else withLargeWorkspace(bytes, threads, run);
  return true;
}
