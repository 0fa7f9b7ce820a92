// One cycle of multigrid on a field's own block, which may have convection. The block is read straight from the whole
// matrix. Elements of a higher order are coarsened to the first. A level that is then symmetric, and free to turn, goes to
// `amg`, which knows the rigid motions. Any other is aggregated, with diffusion added where convection rules.
import { type Arena, chunks, createArena, MOST_BYTES } from "@ritzfem/kernels";
import type { CsrMatrix } from "@ritzfem/storage";
import type { MatrixGeometry } from "@ritzfem/storage/internal";
import { lu } from "../direct/dense-factors.ts";
import { amg } from "../multigrid/amg.ts";
import type { Step } from "../preconditioners/preconditioner.ts";
import { blockBetween } from "./extraction.ts";
import type { Field } from "./fields.ts";
import { type NodeMatrix, type Pattern, rowCountOf } from "./node-matrix.ts";
import { entriesOf, type Interpolation, type Paired, paired, projected } from "./paired.ts";
import { byAggregates, dampingOf, pecletNumbers, STABLE_PECLET, skewOf, upwind } from "./transport.ts";

/** A level of up to this many unknowns is solved directly. */
const COARSEST = 500;
/** Hat functions that prescribed values cut short may depend on each other, so the last diagonal is raised by this fraction. */
const SHIFT = 1e-9;
/** Entries that differ from their mirror images by less than this fraction of the diagonal count as symmetric. */
const SYMMETRIC = 1e-6;

/** The finest level keeps a Péclet number of up to this, which is truer to the matrix. Its smoother is damped instead. */
const FINEST_PECLET = 3;
/** A diagonal that varies by more than this may hold stiff bodies, which can turn. */
const CONTRAST = 100;
/** A field is walled in if it is prescribed at this many times the nodes of a cut through it. A cube has up to 6. */
const WALLED = 3;

/** The part of a field's block that is skew, as a scalar between nodes. It is stored below the diagonal. */
export interface Convection extends Pattern {
  readonly values: Float32Array;
  readonly unit: number;
  /** The cell Péclet number of each node. */
  readonly peclets: Float64Array;
}

export interface FieldCycle {
  /** With the inverse of the block, times the sign of its diagonal. */
  readonly solve: Step;
  readonly sign: number;
  readonly convection?: Convection;
}

/** The inverse of each diagonal block, by Gauss–Jordan elimination. It is zero for the unknowns that take no part. */
function inversesOf(arena: Arena, { diagonal, order }: Paired): Float64Array {
  const inverses = arena.stage(diagonal) as Float64Array;
  for (let first = 0; first < inverses.length; first += order * order) {
    for (let k = 0; k < order; k++) {
      const row = first + k * order;
      const pivot = inverses[row + k] && 1 / inverses[row + k];
      inverses[row + k] = 1;
      for (let c = 0; c < order; c++) inverses[row + c] *= pivot;
      for (let other = first; other < first + order * order; other += order) {
        if (other === row) continue;
        const factor = inverses[other + k];
        inverses[other + k] = 0;
        for (let c = 0; c < order; c++) inverses[other + c] -= factor * inverses[row + c];
      }
    }
  }
  return inverses;
}

function transposeBlocks(blocks: Float64Array, order: number): Float64Array {
  const size = order * order;
  return blocks.map((_, at) => blocks[at - (at % size) + (at % order) * order + Math.floor((at % size) / order)]);
}

/** fine += P coarse, or with `down`, coarse += Pᵀ fine. */
function transfer(by: Interpolation, order: number, fine: Float64Array, coarse: Float64Array, down: boolean): void {
  const { start, columns, weights } = by;
  const source = down ? fine : coarse;
  const target = down ? coarse : fine;
  for (let i = 0; i + 1 < start.length; i++) {
    for (let p = start[i], tail = start[i + 1]; p < tail; p++) {
      const weight = weights[p];
      const from = order * (down ? i : columns[p]);
      const to = order * (down ? columns[p] : i);
      target[to] += weight * source[from];
      if (order > 1) target[to + 1] += weight * source[from + 1];
      if (order > 2) target[to + 2] += weight * source[from + 2];
    }
  }
}

/** A forward sweep, the correction from the next level if there is one, and a backward sweep. */
function smoothed(arena: Arena, matrix: Paired, down?: { by: Interpolation; solve: Step }): Step {
  const { start, columns, lower, upper, order } = matrix;
  const count = rowCountOf(matrix);
  const inverses = inversesOf(arena, matrix);
  const damping = lower === upper ? 0 : arena.stage(dampingOf(matrix)).byteOffset;
  let transposedInverses: Float64Array | undefined;
  const x = arena.floats(order * count);
  const rest = arena.floats(order * count);
  const coarse = new Float64Array(order * (down?.by.columnCount ?? 0));
  const ranges = chunks(count, lower.length);
  return (z, transpose) => {
    if (transpose) transposedInverses ??= arena.stage(transposeBlocks(inverses, order)) as Float64Array;
    const blocks = transpose ? [upper, lower, transposedInverses as Float64Array] : [lower, upper, inverses];
    const [left, right, middle] = blocks.map((array) => array.byteOffset);
    const arrays = [
      start.byteOffset,
      columns.byteOffset,
      left,
      right,
      middle,
      damping,
      x.byteOffset,
      rest.byteOffset,
    ] as const;
    rest.set(z);
    for (const [from, to] of ranges) arena.kernels.sweepPaired(from, to, order, false, ...arrays);
    if (down) {
      transfer(down.by, order, rest, coarse.fill(0), true);
      down.solve(coarse, transpose);
      transfer(down.by, order, x, coarse, false);
    }
    rest.set(z);
    for (const [from, to] of ranges.toReversed()) arena.kernels.sweepPaired(from, to, order, true, ...arrays);
    z.set(x);
  };
}

function cycleOf(arena: Arena, matrix: Paired, { lowerOrder, coordinates }: Omit<MatrixGeometry, "blockSize">): Step {
  const { order } = matrix;
  const count = rowCountOf(matrix);
  const symmetric = matrix.lower === matrix.upper;
  if (symmetric && coordinates && !lowerOrder) {
    const multigrid = amg(entriesOf(matrix, SHIFT), { blockSize: order, coordinates });
    return (z) => void multigrid.apply(z, z);
  }
  if (!lowerOrder && order * count <= COARSEST) {
    const factors = lu(entriesOf(matrix, SHIFT));
    return (z, transpose) => void factors.solve(z, { transpose, x: z });
  }
  const by = lowerOrder
    ? { ...lowerOrder, columns: lowerOrder.vertices, columnCount: lowerOrder.nodes.length }
    : byAggregates(matrix);
  if (by.columnCount === 0) return smoothed(arena, matrix);
  const axes = (coordinates?.length ?? 0) / count;
  const atVertices =
    lowerOrder &&
    coordinates?.slice(0, axes * by.columnCount).map((_, at) => {
      return coordinates[axes * lowerOrder.nodes[Math.floor(at / axes)] + (at % axes)];
    });
  const coarse = projected(arena, matrix, by);
  if (!symmetric) upwind(coarse, STABLE_PECLET);
  const solve = cycleOf(arena, coarse, { coordinates: atVertices });
  return smoothed(arena, matrix, { by, solve });
}

function isSymmetric({ start, lower, upper, diagonal, order }: Paired): boolean {
  const size = order * order;
  for (let i = 0; i + 1 < start.length && lower !== upper; i++) {
    const limit = SYMMETRIC * Math.max(...diagonal.subarray(size * i, size * (i + 1)));
    for (let at = size * start[i]; at < size * start[i + 1]; at++)
      if (Math.abs(lower[at] - upper[at]) > limit) return false;
  }
  return true;
}

function arenaFor({ values, height, columnCount }: NodeMatrix): Arena {
  // Room that is never touched costs nothing.
  const touched = 2 * values.byteLength + 128 * height * columnCount;
  return createArena(Math.min(MOST_BYTES, 8 * touched + 2 ** 20), touched);
}

function inUnits(unit: number, cycle: Step): Step {
  const factor = 1 / unit;
  return (z, transpose) => {
    cycle(z, transpose);
    for (let at = 0; at < z.length; at++) z[at] *= factor;
  };
}

/** For a symmetric matrix of scalars, which is given as its lower triangle with half the diagonal. */
export function scalarCycle(half: NodeMatrix): Step {
  const arena = arenaFor(half);
  return inUnits(half.unit, cycleOf(arena, paired(arena, 1, half, half.values), {}));
}

/** Whether no part of a field can turn at little cost: it has walls all round, and about one stiffness. */
function isWalled({ rows, order }: Field, { diagonal }: Paired): boolean {
  let prescribed = 0;
  let least = Number.POSITIVE_INFINITY;
  let most = 0;
  for (let at = 0; at < rows.length; at++) {
    const entry = diagonal[order * at + (at % order)];
    if (rows[at] < 0) prescribed += 1 / order;
    else least = Math.min(least, entry);
    most = Math.max(most, entry);
  }
  return most < CONTRAST * least && prescribed > WALLED * (rows.length / order) ** (1 - 1 / order);
}

/** `sign` is that of the field's diagonal. */
export function fieldCycle(rows: CsrMatrix, field: Field, sign: number): FieldCycle {
  const block = blockBetween(rows, field, field);
  const { unit } = block;
  const arena = arenaFor(block);
  const whole = paired(arena, sign, block, rows.mirrored ? block.values : undefined);
  const matrix = isSymmetric(whole) ? { ...whole, upper: whole.lower } : whole;
  const { start, columns, columnCount, lower, upper } = matrix;
  const values = upper === lower ? undefined : skewOf(matrix);
  const convection = values && { start, columns, columnCount, values, unit, peclets: pecletNumbers(matrix, values) };
  if (convection) upwind(matrix, FINEST_PECLET);
  const { lowerOrder, coordinates } = field.geometry();
  const cycle = cycleOf(arena, matrix, { lowerOrder, coordinates: isWalled(field, matrix) ? undefined : coordinates });
  return { solve: inUnits(unit, cycle), sign, convection };
}
