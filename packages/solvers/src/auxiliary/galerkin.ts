// The matrix A of edge elements as the vertices see it: Πᵀ A Π for vector fields, and Gᵀ A G for potentials. Π gives an
// edge the mean of the vectors at its ends times the edge, and G the difference of the potentials there.
//
// With L the lower triangle of A and half its diagonal, each product is N + Nᵀ, where N has L in place of A. One row of N
// is summed at a time, from the rows of the edges at its vertex.
import { type Arena, chunks } from "@ritzfem/kernels";
import type { CsrMatrix } from "@ritzfem/storage";
import { symmetricOver } from "@ritzfem/storage/internal";
import { type Blocks, blockCount, blocksOf, emptyBlocks, linksOf } from "../multigrid/blocks.ts";
import type { Edges } from "./edges.ts";

/**
 * Πᵀ A Π all but annuls the vector fields that are gradients. Its diagonal is raised by this fraction, which keeps it
 * definite in single precision.
 */
const SHIFT = 1e-6;
/** What the kernel needs for each vertex, of which it touches only what a row reaches. */
const SCRATCH_BYTES = 104;

export interface Products {
  /** Πᵀ A Π, with a row for each axis at each vertex. */
  readonly vectors: CsrMatrix;
  /** The lower triangle of Gᵀ A G. Each pair of vertices has two values: its entry, and the sum of the moduli of the terms. */
  readonly pairs: Blocks<Float64Array>;
}

/** The edges at each vertex. */
function starsOf(arena: Arena, { ends, vertexCount }: Edges): Blocks {
  const start = arena.integers(ends.length / 2 + 1);
  for (let edge = 0; edge < start.length; edge++) start[edge] = 2 * edge;
  return linksOf(arena, blocksOf(arena, 1, 1, start, ends, ends), vertexCount, false);
}

/** The products, from L. They lie in the arena. Unless the axes are `coupled`, the entries between two of them are left out. */
export function galerkinProducts(arena: Arena, lower: Blocks, edges: Edges, coupled: boolean): Products {
  const { kernels } = arena;
  const { vertexCount, axes } = edges;
  const ends = edges.ends.byteOffset;
  const ranges = chunks(vertexCount, 2 * blockCount(lower));
  const stars = starsOf(arena, edges);
  const scratch = arena.integers((SCRATCH_BYTES / 4) * vertexCount).fill(-1, 0, vertexCount).byteOffset;
  const patternWith = (room: number): Blocks<Int32Array> => {
    const columns = arena.integers(room);
    return blocksOf(arena, 1, 1, arena.integers(vertexCount + 1).fill(0, 0, 1), columns, columns);
  };

  const pattern = patternWith(4 * blockCount(lower) + vertexCount + 1);
  for (const [from, to] of ranges)
    kernels.reachVertices(from, to, lower.address, stars.address, ends, scratch, pattern.address);
  const transposed = linksOf(arena, pattern, vertexCount, false);
  const united = patternWith(blockCount(pattern));
  for (const [from, to] of ranges) kernels.uniteVertices(from, to, pattern.address, transposed.address, united.address);
  const pairCount = blockCount(united);
  const pairs = blocksOf(arena, 1, 2, united.start, united.columns, arena.floats(2 * pairCount).fill(0));
  const rows = emptyBlocks(arena, "floats", axes * vertexCount, 1, 1, axes * (coupled ? axes : 1) * pairCount);
  for (const [from, to] of ranges) kernels.spreadVertices(from, to, axes, coupled, pairs.address, rows.address);
  const given = [
    axes,
    coupled,
    lower.address,
    stars.address,
    ends,
    edges.tangents.byteOffset,
    pattern.address,
  ] as const;
  for (const [from, to] of ranges) kernels.sumVertices(from, to, ...given, pairs.address, rows.address, scratch);

  const { start, columns, values } = rows;
  // A component that no free edge feels has an empty row, and never gets a load.
  for (let row = 1; row < start.length; row++) values[start[row] - 1] = (1 + SHIFT) * values[start[row] - 1] || 1;
  const count = blockCount(rows);
  return { vectors: symmetricOver(start, columns.subarray(0, count), values.subarray(0, count)), pairs };
}
