// One cycle. A vector field on the vertices corrects what a forward sweep of Gauss–Seidel leaves, and a backward sweep
// follows. The sweeps are multigrid's, on the matrix scaled to a unit diagonal and in single precision. A mass term may
// be far below what that can see, so the gradient is found from the residual itself, and added.
import { type Arena, chunks, createArena, MOST_BYTES, shares } from "@ritzfem/kernels";
import type { CsrMatrix } from "@ritzfem/storage";
import type { EdgeGraph } from "@ritzfem/storage/internal";
import { amg } from "../multigrid/amg.ts";
import { type Blocks, blockCount, blocksOf, emptyBlocks } from "../multigrid/blocks.ts";
import type { Apply } from "../preconditioners/preconditioner.ts";
import type { Equations } from "../system.ts";
import { type Edges, edgesOf } from "./edges.ts";
import { galerkinProducts } from "./galerkin.ts";
import { type Places, placesOf, potentialsOf } from "./potentials.ts";

/** A mesh is some five cells thick, or less, if this fraction of its vertices is on prescribed edges. */
const THIN = 0.3;

/**
 * Multigrid on each axis alone takes a third of the time to set up, and a few more iterations. It does badly in a plane,
 * and between close walls that are oblique to the axes, where a field is free only along their normal.
 */
function needsCoupling({ axes, vertexCount }: Edges, { firstPatch }: Places): boolean {
  return axes < 3 || vertexCount - firstPatch > THIN * vertexCount;
}

/** The lower triangle of `sign` times a matrix, with half its diagonal, and without the prescribed edges. */
function freeTriangle(arena: Arena, rows: CsrMatrix, sign: number, { prescribed }: Edges): Blocks<Float64Array> {
  const { rowCount, rowStart } = rows;
  const count = rowStart[rowCount];
  const lower = emptyBlocks(arena, "floats", rowCount, 1, 1, count);
  lower.columns.set(rows.columns.subarray(0, count));
  lower.values.set(rows.values.subarray(0, count));
  const starts = arena.stage(rowStart).byteOffset;
  for (const [from, to] of chunks(rowCount, count))
    arena.kernels.keepFreeEdges(from, to, lower.address, starts, prescribed.byteOffset, sign);
  return lower;
}

/** Overwrites that triangle with the one that the sweeps take, and makes the tangents those of the scaled unknowns. */
function scaledTriangle(arena: Arena, lower: Blocks<Float64Array>, scale: Float64Array, { tangents }: Edges): Blocks {
  const { rowCount, columns, values } = lower;
  const singles = new Float32Array(values.buffer, values.byteOffset, values.length);
  const scaled = blocksOf(arena, 1, 1, arena.integers(rowCount + 1).fill(0, 0, 1), columns, singles);
  for (const [from, to] of chunks(rowCount, blockCount(lower)))
    arena.kernels.scaleEdges(from, to, lower.address, scaled.address, scale.byteOffset, tangents.byteOffset);
  return scaled;
}

/** The cycle for equations whose lower triangle is that of `rows`, and whose diagonal has the given sign. */
export function cycleFor(equations: Equations, rows: CsrMatrix, sign: number, graph: EdgeGraph): Apply {
  const { size, diagonal } = equations;
  const entries = rows.values.length;
  // Room that is never touched costs nothing, so there is enough for any mesh.
  const arena = createArena(Math.min(MOST_BYTES, 256 * entries + 1024 * size + 2 ** 16), 24 * entries);
  const { kernels } = arena;
  const edges = edgesOf(arena, equations, graph);
  const { axes, ends, tangents } = edges;
  const lower = freeTriangle(arena, rows, sign, edges);
  const places = placesOf(edges);
  const coupled = needsCoupling(edges, places);
  const { vectors, pairs } = galerkinProducts(arena, lower, edges, coupled);
  const { matrix: laplacian, ends: potentialEnds } = potentialsOf(arena, edges, places, pairs);
  const ofPotentials = laplacian.rowCount > 0 ? amg(laplacian) : undefined;
  const ofVectors = amg(vectors, { blockSize: coupled ? axes : 1 });
  const vectorCount = vectors.rowCount;
  const potentialCount = laplacian.rowCount;
  arena.free(vectors.values, vectors.columns);

  const scale = arena.floats(size);
  const load = arena.floats(size);
  const x = arena.floats(size);
  const rest = arena.floats(size);
  for (let edge = 0; edge < size; edge++) scale[edge] = 1 / Math.sqrt(sign * diagonal[edge]);
  const { address } = scaledTriangle(arena, lower, scale, edges);
  const inverses = arena.singles(size).fill(1).byteOffset;
  const sweep = (backward: boolean): void =>
    kernels.sweepPart(0, size, backward, address, inverses, load.byteOffset, x.byteOffset, rest.byteOffset);
  const field = arena.floats(vectorCount);
  // The last entry stands for the ground.
  const potentials = arena.floats(potentialCount + 1);
  const unknown = potentials.subarray(0, potentialCount);
  const byVectors = [axes, ends.byteOffset, tangents.byteOffset] as const;
  const byGradient = [potentialEnds.byteOffset, scale.byteOffset] as const;
  const ranges = chunks(size, 4 * size);
  const bounds = shares(size, 4 * size);
  return (r, z) => {
    load.set(r);
    potentials.fill(0);
    for (const [from, to] of ranges)
      kernels.restrictToPotentials(from, to, ...byGradient, load.byteOffset, potentials.byteOffset);
    potentials[potentialCount] = 0;
    ofPotentials?.apply(unknown, unknown);
    sweep(false);
    field.fill(0);
    for (const [from, to] of ranges)
      kernels.restrictToVectors(from, to, ...byVectors, rest.byteOffset, field.byteOffset);
    ofVectors.apply(field, field);
    arena.share("addVectors", bounds, ...byVectors, field.byteOffset, x.byteOffset);
    rest.set(load);
    sweep(true);
    arena.share("addGradients", bounds, ...byGradient, sign, potentials.byteOffset, x.byteOffset);
    z.set(x);
  };
}
