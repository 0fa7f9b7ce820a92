// The scalar potentials whose gradients a curl-curl matrix resists, which it does only through a mass term.
//
// The vertices of a patch of prescribed edges share one potential, so that no gradient changes those edges. Where there
// is no mass, as in the air around a conductor, Gᵀ A G is only rounding, and the vertices have no potential. Each body that
// is left could take any constant, so one of its potentials is grounded.
import { Sets, SolveError } from "@ritzfem/base";
import type { Arena } from "@ritzfem/kernels";
import type { CsrMatrix } from "@ritzfem/storage";
import { compressEntries, symmetricStructure } from "@ritzfem/storage/internal";
import type { Edges } from "./edges.ts";
import type { Products } from "./galerkin.ts";

/** A sum below this fraction of the moduli of its terms is rounding. */
const ROUNDING = 1e-15;

export interface Potentials {
  /** Gᵀ A G, for the potentials that are unknown. */
  readonly matrix: CsrMatrix;
  /** The rows of each edge's tail and head. For a vertex whose potential is zero, it is the number of rows. */
  readonly ends: Int32Array;
}

/** Calls its argument with each pair of patches that is linked, the entry between them, and the size of its terms. */
type Links = (visit: (a: number, b: number, entry: number, size: number) => void) => void;

/** The links between patches, each of which is known by one of its vertices. */
function linksOfPatches(pairs: Products["pairs"], patchOf: Int32Array, members: Int32Array): Links {
  const { start, columns, values } = pairs;
  const count = patchOf.length;
  const eachPair = (inPatches: boolean, visit: Parameters<Links>[0]): void => {
    for (let vertex = 0; vertex < count; vertex++) {
      const a = patchOf[vertex];
      for (let p = start[vertex]; p < start[vertex + 1]; p++) {
        const b = patchOf[columns[p]];
        if (a !== b && members[a] + members[b] > 2 === inPatches) visit(a, b, values[2 * p], values[2 * p + 1]);
      }
    }
  };
  const merged = new Map<number, { a: number; b: number; entry: number; size: number }>();
  eachPair(true, (a, b, entry, size) => {
    const key = Math.max(a, b) * count + Math.min(a, b);
    const link = merged.get(key);
    if (link) {
      link.entry += entry;
      link.size += size;
    } else merged.set(key, { a, b, entry, size });
  });
  return (visit) => {
    eachPair(false, visit);
    for (const { a, b, entry, size } of merged.values()) visit(a, b, entry, size);
  };
}

export function potentialsOf(arena: Arena, edges: Edges, pairs: Products["pairs"]): Potentials {
  const { ends, prescribed, vertexCount } = edges;
  const patches = new Sets(vertexCount);
  for (let edge = 0; edge < prescribed.length; edge++)
    if (prescribed[edge]) patches.join(ends[2 * edge], ends[2 * edge + 1]);
  const patchOf = new Int32Array(vertexCount).map((_, vertex) => patches.rootOf(vertex));
  const members = new Int32Array(vertexCount);
  for (const patch of patchOf) members[patch]++;
  const links = linksOfPatches(pairs, patchOf, members);

  const diagonal = new Float64Array(vertexCount);
  const noise = new Float64Array(vertexCount);
  const bodies = new Sets(vertexCount);
  links((a, b, entry, size) => {
    noise[a] += ROUNDING * size;
    noise[b] += ROUNDING * size;
    if (Math.abs(entry) <= ROUNDING * size) return;
    diagonal[a] -= entry;
    diagonal[b] -= entry;
    bodies.join(a, b);
  });
  if (diagonal.some((entry, patch) => entry < -100 * noise[patch]))
    throw new SolveError(
      "not-positive-definite",
      "Auxiliary-space multigrid needs a definite matrix, but the mass term of this one has the wrong sign. Solve it directly.",
    );

  // The ground is the largest patch, whose row would be the longest, or else the vertex that is held the most firmly.
  const groundOf = new Int32Array(vertexCount).fill(-1);
  for (let patch = 0; patch < vertexCount; patch++) {
    const body = bodies.rootOf(patch);
    const ground = groundOf[body];
    if (ground < 0 || (members[patch] - members[ground] || diagonal[patch] - diagonal[ground]) > 0)
      groundOf[body] = patch;
  }
  const rows = new Int32Array(vertexCount).fill(-1);
  let count = 0;
  for (let patch = 0; patch < vertexCount; patch++)
    if (diagonal[patch] > noise[patch] && groundOf[bodies.rootOf(patch)] !== patch) rows[patch] = count++;

  const matrix = compressEntries(symmetricStructure(count), false, (visit) => {
    links((a, b, entry, size) => {
      if (rows[a] >= 0 && rows[b] >= 0 && Math.abs(entry) > ROUNDING * size)
        visit(Math.max(rows[a], rows[b]), Math.min(rows[a], rows[b]), entry, 0);
    });
    for (let patch = 0; patch < vertexCount; patch++)
      if (rows[patch] >= 0) visit(rows[patch], rows[patch], diagonal[patch], 0);
  }) as CsrMatrix;
  const rowOf = patchOf.map((patch) => (rows[patch] < 0 ? count : rows[patch]));
  const rowsAtEnds = arena.integers(ends.length);
  for (let at = 0; at < ends.length; at++) rowsAtEnds[at] = rowOf[ends[at]];
  return { matrix, ends: rowsAtEnds };
}
