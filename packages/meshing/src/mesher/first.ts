// The first triangles: earcut's, flipped until they are Delaunay.
import { InputError } from "@ritzfem/base";
import earcut from "earcut";
import { type Face, tailOf } from "./faces.ts";
import type { Network } from "./network.ts";
import { describe } from "./outline.ts";
import { nextOf, Triangulation } from "./triangulation.ts";

/**
 * earcut drops points that lie on a line with their neighbours, and may run a side through a point. So it is given
 * points that are shaken by this share of the extent, and the flips remove the slivers before they are put back.
 */
const SHAKES = [1e-10, 1e-9, 1e-11, 3e-9, 1e-12];

/** The triangulation, or a point at which it is unsound. */
function attempt(network: Network, faces: readonly (readonly [Face, number])[], shake: number): Triangulation | number {
  const { points, chords, extent } = network;
  const mesh = new Triangulation();
  const { xs, ys, tails } = mesh;
  const noise = (seed: number): number => shake * ((43758.5453 * Math.sin(seed + Math.log(shake))) % 1);
  for (const [at, [x, y]] of points.entries())
    mesh.addVertex((x - points[0][0]) / extent + noise(2 * at), (y - points[0][1]) / extent + noise(2 * at + 1));
  const chordSides = new Int32Array(2 * chords.length).fill(-1);
  const keyOf = (from: number, to: number): number => from * points.length + to;
  for (const [{ cycles }, region] of faces) {
    const nodes = cycles.flat().map((side) => tailOf(network, side));
    let count = 0;
    const starts = cycles.map(({ length }) => (count += length)).slice(0, -1);
    const corners = earcut(
      nodes.flatMap((node) => [xs[node], ys[node]]),
      starts,
    );
    const open = new Map<number, number>();
    for (let at = 0; at < corners.length; at += 3) {
      const first = 3 * mesh.addTriangle(nodes[corners[at]], nodes[corners[at + 1]], nodes[corners[at + 2]], region);
      for (let side = first; side < first + 3; side++) open.set(keyOf(tails[side], tails[nextOf(side)]), side);
    }
    for (const side of cycles.flat()) {
      const key = keyOf(tailOf(network, side), tailOf(network, side ^ 1));
      chordSides[side] = open.get(key) ?? -1;
      if (!open.delete(key)) return tailOf(network, side);
      mesh.link(chordSides[side], chordSides[side ^ 1], side >> 1);
    }
    for (const side of open.values()) {
      const twin = open.get(keyOf(tails[nextOf(side)], tails[side]));
      if (twin === undefined) return tails[side];
      mesh.link(side, twin);
    }
  }
  mesh.flipAll();
  for (const [at, point] of points.entries()) [xs[at], ys[at]] = point;
  const flat = tails.findIndex((node, side) => side % 3 === 0 && !mesh.sees(side + 1, xs[node], ys[node]));
  if (flat >= 0) return tails[flat];
  mesh.flipAll();
  return mesh;
}

/** Each face comes with its region. */
export function firstTriangles(network: Network, faces: readonly (readonly [Face, number])[]): Triangulation {
  let outcome: Triangulation | number = 0;
  for (const shake of SHAKES) {
    outcome = attempt(network, faces, shake);
    if (typeof outcome !== "number") return outcome;
  }
  throw new InputError(
    `The outlines touch or overlap near ${describe(network.points[outcome])}, and cannot be meshed there.`,
  );
}
