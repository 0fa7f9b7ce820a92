// Algebraic multigrid as a preconditioner. The matrix is scaled to a unit diagonal, so that neither units nor penalties
// leave the range of single precision, in which the cycle keeps it. The levels are built in double precision.
import { InputError, requireKnownKeys, SolveError } from "@ritzfem/base";
import { Arena, createArena, MOST_BYTES, shares, threadCount } from "@ritzfem/kernels";
import { type AnyMatrix, addMatrices, type CsrMatrix } from "@ritzfem/storage";
import {
  asRows,
  findAsymmetry,
  finiteVector,
  type Kinematics,
  type MatrixGeometry,
  toResult,
  toVector,
} from "@ritzfem/storage/internal";
import type { Preconditioner } from "../preconditioners/preconditioner.ts";
import { pivotOf, RigidMotions } from "../rigid-motions.ts";
import { Equations, failureAt } from "../system.ts";
import { blockCount } from "./blocks.ts";
import {
  byAggregation,
  byOrder,
  type Coarsening,
  countBlocks,
  finestLevel,
  type Level,
  type Motions,
} from "./coarsening.ts";
import { directStage, type Stage, smoothedStage } from "./cycle.ts";

/** A level of up to this many unknowns, or entries, is solved directly. */
const COARSEST = { unknowns: 1200, entries: 120_000 };
const MOST_LEVELS = 20;
const LARGEST_BLOCK = 12;
/** A row that is weighed down below this is prescribed. */
const PRESCRIBED = 1e-3;

/** What multigrid is told of the unknowns. An assembled matrix brings all this with it. */
export interface AmgOptions {
  /** How many unknowns in a row belong to one node. The default is 1. */
  readonly blockSize?: number;
  /** The coordinates of the nodes, one after another. If there are `blockSize` for each, the rigid motions are made from them. */
  readonly coordinates?: ArrayLike<number>;
  /** Vectors that the matrix all but annuls. The default is a constant in each component, and any rotations. */
  readonly nearNullSpace?: readonly ArrayLike<number>[];
}

export const AMG_KEYS = ["blockSize", "coordinates", "nearNullSpace"] as const;

/** One V-cycle of algebraic multigrid. */
export interface Multigrid extends Preconditioner {
  /** From the finest to the coarsest. `entries` counts one triangle. */
  readonly levels: readonly { readonly unknowns: number; readonly entries: number }[];
}

function geometryFor(matrix: AnyMatrix, options: AmgOptions): MatrixGeometry {
  const { blockSize = 1, coordinates } = options;
  if (options.blockSize === undefined && !coordinates) return matrix.hints?.geometry ?? { blockSize };
  if (
    !(Number.isInteger(blockSize) && blockSize >= 1 && blockSize <= LARGEST_BLOCK && matrix.rowCount % blockSize === 0)
  )
    throw new InputError(
      `blockSize must be from 1 to ${LARGEST_BLOCK} and divide the ${matrix.rowCount} rows, but is ${blockSize}.`,
    );
  if (!coordinates) return { blockSize };
  const axes = (coordinates.length * blockSize) / matrix.rowCount;
  if (![1, 2, 3].includes(axes))
    throw new InputError(
      `${coordinates.length} coordinates are not 1, 2 or 3 for each of ${matrix.rowCount / blockSize} nodes.`,
    );
  return { blockSize, coordinates: finiteVector("The array of coordinates", coordinates, coordinates.length) };
}

/** The coordinates about their middle and within ±1, and the motions in the scaled unknowns. */
function motionsOf(
  arena: Arena,
  { blockSize: order, coordinates: given }: MatrixGeometry,
  supplied: AmgOptions["nearNullSpace"],
  unscale: Float64Array,
  kinematics: Kinematics | undefined,
): Motions {
  const size = unscale.length;
  const axes = given && order > 1 ? (given.length * order) / size : 0;
  const coordinates = arena.floats((axes * size) / order);
  if (given && axes > 0) {
    const { centre, radius } = pivotOf({ axes, coordinates: given });
    for (let at = 0; at < coordinates.length; at++) coordinates[at] = (2 * (given[at] - centre[at % axes])) / radius;
  }
  const firstDof = new Int32Array(size / order);
  for (let node = 0; node < firstDof.length; node++) firstDof[node] = node * order;
  const rigid = kinematics
    ? new RigidMotions(kinematics)
    : new RigidMotions({ components: order, axes, coordinates, firstDof }, { centre: [0, 0, 0], radius: 1 });
  const modeCount = supplied?.length ?? rigid.count;
  const modes = arena.floats(size * modeCount);
  if (kinematics) modes.fill(0);
  for (let mode = 0; mode < modeCount; mode++) {
    const put = (row: number, value: number): void => {
      modes[row * modeCount + mode] = value * unscale[row];
    };
    if (!supplied) rigid.forEach(mode, put);
    else
      for (const [row, value] of finiteVector(`Vector ${mode} of nearNullSpace`, supplied[mode], size).entries())
        put(row, value);
  }
  return { modes, modeCount, coordinates, axes };
}

/** What turns the levels into the stages of a cycle: for one vector, or for many at once. */
export interface Stages<S> {
  direct(arena: Arena, level: Level): S;
  smoothed(arena: Arena, level: Level, twice: boolean, down?: { readonly by: Coarsening; readonly next: () => S }): S;
}

/** The first stage of a cycle for sign S A S, where S is the diagonal `scale`. */
interface Hierarchy<S> extends Pick<Multigrid, "levels"> {
  readonly first: S;
  readonly sign: number;
  readonly scale: Float64Array;
}

function build<S>(
  stages: Stages<S>,
  arena: Arena,
  finest: Level,
  lowerOrder: MatrixGeometry["lowerOrder"],
  unscale: Float64Array,
  levels: Multigrid["levels"][number][],
): S {
  // Small levels are visited twice for each visit of the one above, while that costs little. Iterations then do not grow with depth.
  const stageOf = (level: Level, visits = 1): S => {
    const { rowCount, height } = level.matrix;
    const unknowns = rowCount * height;
    const entries = blockCount(level.matrix) * height * height;
    levels.push({ unknowns, entries });
    if (unknowns <= COARSEST.unknowns && (entries <= COARSEST.entries || 3 * unknowns < COARSEST.unknowns))
      return stages.direct(arena, level);
    const by =
      level === finest && lowerOrder
        ? byOrder(arena, level, lowerOrder, unscale)
        : levels.length < MOST_LEVELS && byAggregation(arena, level);
    const twice = visits * entries < 0.8 * levels[0].entries * 0.7 ** levels.length;
    return stages.smoothed(
      arena,
      level,
      twice,
      by ? { by, next: () => stageOf(by.coarse, twice ? 2 * visits : visits) } : undefined,
    );
  };
  return stageOf(finest);
}

export function hierarchyFor<S>(equations: Equations, options: AmgOptions, stages: Stages<S>): Hierarchy<S> {
  const matrix = equations.entries("Multigrid");
  const { size, diagonal, weights } = equations;
  if (equations.width === 2)
    throw new InputError("Multigrid needs a real matrix. For a complex one, use ILU or solve directly.");
  const sign = Math.sign(diagonal[0]);
  for (let row = 0; row < size; row++)
    if (!(sign * diagonal[row] > 0))
      throw failureAt(
        matrix,
        "not-positive-definite",
        "Multigrid needs a definite matrix, but the diagonal is zero or changes sign",
        row,
      );
  const geometry = geometryFor(matrix, options);
  const { nearNullSpace } = options;
  if (nearNullSpace && !(nearNullSpace.length >= 1 && nearNullSpace.length <= LARGEST_BLOCK))
    throw new InputError(`nearNullSpace must have from 1 to ${LARGEST_BLOCK} vectors, not ${nearNullSpace.length}.`);
  const rows = asRows(
    findAsymmetry(matrix) ? addMatrices(matrix, matrix.transposed(), { alpha: 0.5, beta: 0.5 }) : matrix,
  ) as CsrMatrix;
  const order = geometry.blockSize;
  const blocks = countBlocks(rows, order);
  // Room that is never touched costs nothing, so there is plenty.
  const touched = 12 * blocks * order * order + 64 * size;
  const arena = createArena(
    Math.min(MOST_BYTES, (24 + threadCount()) * touched * (nearNullSpace?.length ?? 1) + 2 ** 22),
    touched,
  );
  const levels: Multigrid["levels"][number][] = [];
  try {
    const scale = arena.floats(size);
    const unscale = new Float64Array(size);
    let mean = 0;
    for (let row = 0; row < size; row++) {
      scale[row] = 1 / Math.sqrt(sign * diagonal[row]);
      unscale[row] = weights[row] < PRESCRIBED ? 0 : 1 / scale[row];
      mean += unscale[row] / size;
    }
    for (let row = 0; row < size && mean > 0; row++) unscale[row] /= mean;
    const finest = finestLevel(
      arena,
      rows,
      sign,
      scale,
      order,
      blocks,
      motionsOf(arena, geometry, nearNullSpace, unscale, geometry.mixed ? matrix.hints?.kinematics : undefined),
    );
    return { first: build(stages, arena, finest, geometry.lowerOrder, unscale, levels), levels, sign, scale };
  } catch (error) {
    if (error instanceof RangeError)
      throw new SolveError(
        "too-large",
        `Multigrid for ${size} unknowns does not fit in 4 GiB. Use the preconditioner "ssor".`,
      );
    throw error;
  }
}

export function multigridFor(equations: Equations, options: AmgOptions = {}): Multigrid {
  const { size } = equations;
  const stages = { direct: directStage, smoothed: smoothedStage };
  const { first, levels, sign, scale } = hierarchyFor<Stage>(equations, options, stages);
  const { load, x, run } = first;
  const arena = Arena.of(scale) as Arena;
  const bounds = shares(size);
  const apply: Preconditioner["apply"] = (r, z) => {
    const result = toResult("The result", z, size);
    load.set(toVector("The vector", r, size));
    arena.share("multiplyEntries", bounds, sign, scale.byteOffset, load.byteOffset, load.byteOffset);
    run();
    arena.share("multiplyEntries", bounds, 1, scale.byteOffset, x.byteOffset, x.byteOffset);
    result.set(x);
    return result;
  };
  return { symmetric: true, levels, apply, applyTransposed: apply };
}

/** Smoothed-aggregation multigrid, for a real, definite matrix. An unsymmetric one is taken by its symmetric part. */
export function amg(matrix: AnyMatrix, options: AmgOptions = {}): Multigrid {
  requireKnownKeys(options, AMG_KEYS);
  return multigridFor(new Equations(matrix), options);
}
