// Preconditioners made of the diagonal blocks on some sets of rows: block Jacobi, block Gauss–Seidel and overlapping
// Schwarz. The restricted kind is that of Cai and Sarkis, SIAM J. Sci. Comput. 21 (1999).
import { InputError, requireChoice, requireKnownKeys, SolveError } from "@ritzfem/base";
import { type AnyMatrix, type CsrMatrix, convert } from "@ritzfem/storage";
import { asRows, compressEntries, requireCount, requireIndex, widthOf } from "@ritzfem/storage/internal";
import { CheckedSolver } from "../direct/checked.ts";
import { planFor } from "../direct/choose.ts";
import type { Factored } from "../direct/factored.ts";
import { partition } from "../ordering/partition.ts";
import { failureAt, finiteNorm, requireSquare } from "../system.ts";
import { fromSteps, type Preconditioner, type Step } from "./preconditioner.ts";
import { requireRelaxation } from "./relaxation.ts";

const CONTAINERS = ["dense", "tridiagonal", "sparse"] as const;
const COMBINATIONS = ["additive", "restricted", "averaged"] as const;
/** Unasked, a block up to this size is dense, and Schwarz makes parts of about this many rows. */
const LARGEST_DENSE = 64;
const PART_SIZE = 4000;

type Rows = CsrMatrix<"float64" | "complex">;

/** How the diagonal blocks are kept. */
export interface ContainerOptions {
  /** `tridiagonal` keeps only the links between rows that follow each other in a set, for line smoothing. */
  readonly container?: (typeof CONTAINERS)[number];
  /** Keep each block unfactored too, as its `matrix`. */
  readonly keepBlocks?: boolean;
}

/** The options of block Jacobi and block Gauss–Seidel. */
export interface BlockOptions extends ContainerOptions {
  /** Sets of rows, or the size of sets of consecutive rows. A row in no set is a block of its own. */
  readonly blocks: number | readonly ArrayLike<number>[];
  /** The damping factor. The default is 1. */
  readonly omega?: number;
}

/** The options of overlapping Schwarz. */
export interface SchwarzOptions extends ContainerOptions {
  /** Sets of rows, or how many to split the matrix's graph into. The default is one for 4000 rows, and at least 2. */
  readonly parts?: number | readonly ArrayLike<number>[];
  /** How many layers of neighbours each part takes in. The default is 1. */
  readonly overlap?: number;
  /** In the overlap, add all the parts (the default, and the only symmetric way), take the owner, or take the mean. */
  readonly combine?: (typeof COMBINATIONS)[number];
}

/** One diagonal block. */
export interface PreconditionerBlock {
  readonly rows: Int32Array;
  /** The unfactored block, if it was kept. */
  readonly matrix: AnyMatrix | undefined;
}

/** A preconditioner made of diagonal blocks. */
export interface BlockPreconditioner extends Preconditioner {
  readonly blocks: readonly PreconditionerBlock[];
}

interface FactoredBlock extends PreconditionerBlock {
  readonly factored: Factored;
  readonly work: Float64Array;
}

function setsOf(size: number, given: number | readonly ArrayLike<number>[]): Int32Array[] {
  if (typeof given === "number") {
    if (!(Number.isInteger(given) && given > 0))
      throw new InputError(`The size of a block must be a whole number from 1, not ${given}.`);
    return Array.from({ length: Math.ceil(size / given) }, (_, at) =>
      new Int32Array(Math.min(given, size - at * given)).map((_, k) => at * given + k),
    );
  }
  if (!Array.isArray(given)) throw new InputError("The blocks must be a size, or a list of sets of rows.");
  const lastSet = new Int32Array(size).fill(-1);
  const sets = given.map((rows: ArrayLike<number>, set) =>
    Int32Array.from(rows, (row) => {
      requireIndex("row", row, size);
      if (lastSet[row] === set) throw new InputError(`Set ${set} has row ${row} twice.`);
      lastSet[row] = set;
      return row;
    }),
  );
  return [
    ...sets.filter(({ length }) => length > 0),
    ...[...lastSet.keys()].filter((row) => lastSet[row] < 0).map((row) => Int32Array.of(row)),
  ];
}

function factorBlocks(
  matrix: AnyMatrix,
  all: Rows,
  sets: readonly Int32Array[],
  { container, keepBlocks }: ContainerOptions,
): FactoredBlock[] {
  if (container) requireChoice("container", container, CONTAINERS);
  const { rowStart, columns, values, entryType } = all;
  const width = widthOf(all);
  const place = new Int32Array(all.rowCount).fill(-1);
  const { shape, triangle } = matrix.mirrored
    ? ({ shape: matrix.shape, triangle: "lower" } as const)
    : ({ shape: "general", triangle: undefined } as const);
  return sets.map((rows, set) => {
    const kind = container ?? (rows.length <= LARGEST_DENSE ? "dense" : "sparse");
    for (const [at, row] of rows.entries()) place[row] = at;
    const sparse = compressEntries(
      { rowCount: rows.length, columnCount: rows.length, entryType, shape, triangle, unitDiagonal: false },
      false,
      (visit) => {
        for (let i = 0; i < rows.length; i++) {
          for (let p = rowStart[rows[i]]; p < rowStart[rows[i] + 1]; p++) {
            const j = place[columns[p]];
            if (j >= 0 && !(triangle && j > i) && (kind !== "tridiagonal" || Math.abs(i - j) <= 1))
              visit(i, j, values[width * p], values[width * p + width - 1]);
          }
        }
      },
    );
    for (const row of rows) place[row] = -1;
    const block = kind === "sparse" ? sparse : convert(sparse, kind);
    try {
      const { factored } = new CheckedSolver(planFor(block, block, kind === "tridiagonal" ? { kind: "lu" } : {}));
      return { rows, matrix: keepBlocks ? block : undefined, factored, work: new Float64Array(width * rows.length) };
    } catch (error) {
      if (!(error instanceof SolveError) || error.index === undefined) throw error;
      throw failureAt(matrix, "singular", `Block ${set} is singular: it has no pivot`, rows[error.index]);
    }
  });
}

function prepared(matrix: AnyMatrix): Rows {
  requireSquare(matrix);
  finiteNorm(matrix);
  return asRows(matrix, true) as Rows;
}

/** The sum of the blocks' solutions, each of whose rows is weighed. In the transpose, the weights come first. */
function summed(
  blocks: readonly FactoredBlock[],
  width: number,
  weightOf: (block: number, at: number) => number,
): Step {
  const weights = blocks.map(({ work }, block) => work.map((_, at) => weightOf(block, Math.floor(at / width))));
  return (z, transpose) => {
    const r = z.slice();
    z.fill(0);
    for (const [block, { rows, factored, work }] of blocks.entries()) {
      const own = weights[block];
      for (let at = 0; at < work.length; at++)
        work[at] = r[width === 1 ? rows[at] : 2 * rows[at >> 1] + (at & 1)] * (transpose ? own[at] : 1);
      factored.solve(work, 1, transpose);
      for (let at = 0; at < work.length; at++)
        z[width === 1 ? rows[at] : 2 * rows[at >> 1] + (at & 1)] += work[at] * (transpose ? 1 : own[at]);
    }
  };
}

function withBlocks(preconditioner: Preconditioner, blocks: readonly PreconditionerBlock[]): BlockPreconditioner {
  return { ...preconditioner, blocks: blocks.map(({ rows, matrix }) => ({ rows, matrix })) };
}

/** Solves with each diagonal block apart. */
export function blockJacobi(matrix: AnyMatrix, options: BlockOptions): BlockPreconditioner {
  requireKnownKeys(options, ["blocks", "container", "keepBlocks", "omega"]);
  const omega = requireRelaxation(options.omega ?? 1);
  const blocks = factorBlocks(matrix, prepared(matrix), setsOf(matrix.rowCount, options.blocks), options);
  return withBlocks(fromSteps(matrix, true, [summed(blocks, widthOf(matrix), () => omega)]), blocks);
}

/** Corrects one block after another. With `symmetric`, which CG needs, it then goes back through them. */
export function blockGaussSeidel(
  matrix: AnyMatrix,
  options: BlockOptions & { readonly symmetric?: boolean },
): BlockPreconditioner {
  requireKnownKeys(options, ["blocks", "container", "keepBlocks", "omega", "symmetric"]);
  const { symmetric = false } = options;
  const omega = requireRelaxation(options.omega ?? 1);
  const sides = [prepared(matrix).copy()];
  const width = widthOf(matrix);
  const blocks = factorBlocks(matrix, sides[0], setsOf(matrix.rowCount, options.blocks), options);
  const order = symmetric ? [...blocks, ...blocks.toReversed()] : blocks;
  const sweep: Step = (z, transpose) => {
    sides[Number(transpose)] ??= prepared(sides[0].transposed());
    const { rowStart, columns, values } = sides[Number(transpose)];
    const r = z.slice();
    z.fill(0);
    for (const { rows, factored, work } of transpose ? order.toReversed() : order) {
      for (let at = 0; at < rows.length; at++) {
        let re = r[width * rows[at]];
        let im = r[width * rows[at] + width - 1];
        for (let p = rowStart[rows[at]]; p < rowStart[rows[at] + 1]; p++) {
          const j = width * columns[p];
          re -= width === 1 ? values[p] * z[j] : values[2 * p] * z[j] - values[2 * p + 1] * z[j + 1];
          if (width === 2) im -= values[2 * p] * z[j + 1] + values[2 * p + 1] * z[j];
        }
        work[width * at + width - 1] = im;
        work[width * at] = re;
      }
      factored.solve(work, 1, transpose);
      for (let at = 0; at < work.length; at++)
        z[width === 1 ? rows[at] : 2 * rows[at >> 1] + (at & 1)] += omega * work[at];
    }
  };
  return withBlocks(fromSteps(matrix, symmetric, [sweep]), blocks);
}

/** Solves on parts of the matrix's graph that overlap. */
export function schwarz(matrix: AnyMatrix, options: SchwarzOptions = {}): BlockPreconditioner {
  requireKnownKeys(options, ["parts", "overlap", "combine", "container", "keepBlocks"]);
  const all = prepared(matrix);
  const size = matrix.rowCount;
  const { parts = Math.max(2, Math.round(size / PART_SIZE)), overlap = 1, combine = "additive" } = options;
  requireChoice("way to combine", combine, COMBINATIONS);
  requireCount("The overlap", overlap);
  const split = (count: number): number[][] => {
    const owners = partition(all, count);
    const sets: number[][] = Array.from({ length: Math.min(count, size) }, () => []);
    for (let row = 0; row < size; row++) sets[owners[row]].push(row);
    return sets;
  };
  const cores = setsOf(size, typeof parts === "number" ? split(parts) : parts);
  const owner = new Int32Array(size);
  const multiplicities = new Int32Array(size);
  const sets = cores.map((core, part) => {
    const taken = new Set(core);
    for (let layer = 0, front = [...core]; layer < overlap && front.length > 0; layer++)
      front = front.flatMap((row) =>
        [...all.columns.subarray(all.rowStart[row], all.rowStart[row + 1])].filter(
          (other) => !taken.has(other) && taken.add(other),
        ),
      );
    for (const row of core) owner[row] = part;
    for (const row of taken) multiplicities[row]++;
    return overlap > 0 ? Int32Array.from(taken).sort() : core;
  });
  const blocks = factorBlocks(matrix, all, sets, options);
  const weightOf = (part: number, at: number): number => {
    const row = sets[part][at];
    return combine === "additive" ? 1 : combine === "averaged" ? 1 / multiplicities[row] : Number(owner[row] === part);
  };
  return withBlocks(
    fromSteps(matrix, combine === "additive" || multiplicities.every((count) => count === 1), [
      summed(blocks, widthOf(matrix), weightOf),
    ]),
    blocks,
  );
}
