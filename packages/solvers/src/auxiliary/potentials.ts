// The scalar potentials whose gradients a curl-curl matrix resists, which it does only through a mass term.
//
// The vertices of a patch of prescribed edges share one potential, so that no gradient changes those edges. Where there
// is no mass, as in the air around a conductor, Gᵀ A G is only rounding, and the vertices have no potential. Each body that
// is left could take any constant, so one of its potentials is grounded.
import { Sets, SolveError } from "@ritzfem/base";
import type { Arena } from "@ritzfem/kernels";
import type { CsrMatrix } from "@ritzfem/storage";
import { symmetricOver } from "@ritzfem/storage/internal";
import { blockCount } from "../multigrid/blocks.ts";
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

/** The places that have a potential: first the vertices that are on no prescribed edge, in their order, then the patches. */
export interface Places {
  readonly placeOf: Int32Array;
  readonly firstPatch: number;
  /** How many vertices each place has. */
  readonly members: Int32Array;
}

/** The entries of Gᵀ A G below its diagonal, by row and then by column. */
interface Links {
  readonly rows: Int32Array;
  readonly columns: Int32Array;
  /** Two numbers for each: the entry, and the sum of the moduli of its terms. */
  readonly sums: Float64Array;
}

export function placesOf({ ends, prescribed, vertexCount }: Edges): Places {
  const patches = new Sets(vertexCount);
  const inPatch = new Uint8Array(vertexCount);
  for (let edge = prescribed.indexOf(1); edge >= 0; edge = prescribed.indexOf(1, edge + 1)) {
    patches.join(ends[2 * edge], ends[2 * edge + 1]);
    inPatch[ends[2 * edge]] = 1;
    inPatch[ends[2 * edge + 1]] = 1;
  }
  const placeOf = new Int32Array(vertexCount).fill(-1);
  const members = new Int32Array(vertexCount).fill(1);
  let count = 0;
  for (let vertex = 0; vertex < vertexCount; vertex++) if (!inPatch[vertex]) placeOf[vertex] = count++;
  const firstPatch = count;
  members.fill(0, firstPatch);
  for (let vertex = inPatch.indexOf(1); vertex >= 0; vertex = inPatch.indexOf(1, vertex + 1)) {
    const root = patches.rootOf(vertex);
    if (placeOf[root] < 0) placeOf[root] = count++;
    placeOf[vertex] = placeOf[root];
    members[placeOf[root]]++;
  }
  return { placeOf, firstPatch, members: members.subarray(0, count) };
}

/** The links are written over the pairs of vertices that they are summed from. */
function linksOfPlaces(pairs: Products["pairs"], { placeOf, firstPatch }: Places): Links {
  const { start, columns, values: sums, rowCount } = pairs;
  const rows = new Int32Array(blockCount(pairs));
  const ofPatches = new Map<number, { entry: number; size: number }>();
  const merge = (key: number, pair: number): void => {
    const link = ofPatches.get(key) ?? { entry: 0, size: 0 };
    link.entry += sums[2 * pair];
    link.size += sums[2 * pair + 1];
    ofPatches.set(key, link);
  };
  let count = 0;
  for (let vertex = 0; vertex < rowCount; vertex++) {
    for (let pair = start[vertex]; pair < start[vertex + 1]; pair++) {
      const row = Math.max(placeOf[vertex], placeOf[columns[pair]]);
      const column = Math.min(placeOf[vertex], placeOf[columns[pair]]);
      if (row === column) continue;
      if (row >= firstPatch) {
        merge((row - firstPatch) * rowCount + column, pair);
        continue;
      }
      rows[count] = row;
      columns[count] = column;
      sums[2 * count] = sums[2 * pair];
      sums[2 * count++ + 1] = sums[2 * pair + 1];
    }
  }
  for (const key of Float64Array.from(ofPatches.keys()).sort()) {
    const { entry, size } = ofPatches.get(key) as { entry: number; size: number };
    rows[count] = firstPatch + Math.floor(key / rowCount);
    columns[count] = key % rowCount;
    sums[2 * count] = entry;
    sums[2 * count++ + 1] = size;
  }
  return { rows: rows.subarray(0, count), columns, sums };
}

/** Zeroes the links that are rounding. The others give the diagonal, since each row sums to zero, and join the places into bodies. */
function sumLinks(
  { rows, columns, sums }: Links,
  count: number,
): { diagonal: Float64Array; noise: Float64Array; bodies: Sets } {
  const diagonal = new Float64Array(count);
  const noise = new Float64Array(count);
  const bodies = new Sets(count);
  for (let link = 0; link < rows.length; link++) {
    const rounding = ROUNDING * sums[2 * link + 1];
    noise[rows[link]] += rounding;
    noise[columns[link]] += rounding;
    if (Math.abs(sums[2 * link]) <= rounding) sums[2 * link] = 0;
    else bodies.join(columns[link], rows[link]);
    diagonal[rows[link]] -= sums[2 * link];
    diagonal[columns[link]] -= sums[2 * link];
  }
  return { diagonal, noise, bodies };
}

/** The matrix of the places that have a row, which is not -1. */
function matrixOf({ rows, columns, sums }: Links, diagonal: Float64Array, rowOf: Int32Array, size: number): CsrMatrix {
  const rowStart = new Int32Array(size + 1);
  const kept = new Int32Array(rows.length + size);
  const values = new Float64Array(rows.length + size);
  let end = 0;
  for (let place = 0, link = 0; place < rowOf.length; place++) {
    for (; link < rows.length && rows[link] === place; link++) {
      if (rowOf[place] < 0 || rowOf[columns[link]] < 0 || sums[2 * link] === 0) continue;
      kept[end] = rowOf[columns[link]];
      values[end++] = sums[2 * link];
    }
    if (rowOf[place] < 0) continue;
    kept[end] = rowOf[place];
    values[end++] = diagonal[place];
    rowStart[rowOf[place] + 1] = end;
  }
  return symmetricOver(rowStart, kept.subarray(0, end), values.subarray(0, end));
}

/** It uses up the pairs. */
export function potentialsOf(arena: Arena, edges: Edges, places: Places, pairs: Products["pairs"]): Potentials {
  const { placeOf, members } = places;
  const links = linksOfPlaces(pairs, places);
  const { diagonal, noise, bodies } = sumLinks(links, members.length);
  // The ground is the largest patch, whose row would be the longest, or else the vertex that is held the most firmly.
  const groundOf = new Int32Array(members.length).fill(-1);
  for (let place = 0; place < members.length; place++) {
    if (diagonal[place] < -100 * noise[place])
      throw new SolveError(
        "not-positive-definite",
        "Auxiliary-space multigrid needs a definite matrix, but the mass term of this one has the wrong sign. Solve it directly.",
      );
    const body = bodies.rootOf(place);
    const ground = groundOf[body];
    if (ground < 0 || (members[place] - members[ground] || diagonal[place] - diagonal[ground]) > 0)
      groundOf[body] = place;
  }
  const rowOf = new Int32Array(members.length).fill(-1);
  let size = 0;
  for (let place = 0; place < members.length; place++)
    if (diagonal[place] > noise[place] && groundOf[bodies.rootOf(place)] !== place) rowOf[place] = size++;
  const rowOfVertex = placeOf.map((place) => (rowOf[place] < 0 ? size : rowOf[place]));
  return { matrix: matrixOf(links, diagonal, rowOf, size), ends: renumbered(arena, edges.ends, rowOfVertex) };
}

function renumbered(arena: Arena, vertices: Int32Array, numbers: Int32Array): Int32Array {
  const result = arena.integers(vertices.length);
  for (let at = 0; at < vertices.length; at++) result[at] = numbers[vertices[at]];
  return result;
}
