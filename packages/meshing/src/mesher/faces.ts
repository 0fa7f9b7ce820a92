// The faces that a network of chords cuts the plane into, and the rings that each lies inside.
import { Sets } from "@ritzfem/mesh/internal";
import type { Network } from "./network.ts";
import type { Point } from "./outline.ts";

/** Side 2k runs along chord k, and side 2k + 1 back. A face lies to the left of its sides. */
export interface Face {
  /** Its outer cycle of sides, then those round what it encloses. */
  readonly cycles: number[][];
  readonly rings: ReadonlySet<number>;
}

export const tailOf = ({ chords }: Network, side: number): number => chords[side >> 1].ends[side & 1];

function cyclesOf(network: Network): number[][] {
  const { points, chords } = network;
  const leaving: number[][] = points.map(() => []);
  for (let side = 0; side < 2 * chords.length; side++) leaving[tailOf(network, side)].push(side);
  const angleOf = (side: number): number => {
    const a = points[tailOf(network, side)];
    const b = points[tailOf(network, side ^ 1)];
    return Math.atan2(b[1] - a[1], b[0] - a[0]);
  };
  const next = new Int32Array(2 * chords.length);
  for (const sides of leaving)
    for (const [at, side] of sides.sort((a, b) => angleOf(a) - angleOf(b)).entries())
      next[side ^ 1] = sides.at(at - 1) as number;
  const cycles: number[][] = [];
  const seen: Uint8Array = new Uint8Array(next.length);
  for (let first = 0; first < next.length; first++) {
    if (!seen[first]) cycles.push([]);
    for (let side = first; !seen[side]; side = next[side]) seen[side] = Math.sign(cycles[cycles.length - 1].push(side));
  }
  return cycles;
}

function areaOf(network: Network, cycle: readonly number[]): number {
  const [x, y] = network.points[tailOf(network, cycle[0])];
  return cycle.reduce((sum, side) => {
    const [a, b] = [side, side ^ 1].map((each) => network.points[tailOf(network, each)]);
    return sum + ((a[0] - x) * (b[1] - y) - (a[1] - y) * (b[0] - x)) / 2;
  }, 0);
}

function encloses(network: Network, cycle: readonly number[], [x, y]: Point): boolean {
  let inside = false;
  for (const side of cycle) {
    const a = network.points[tailOf(network, side)];
    const b = network.points[tailOf(network, side ^ 1)];
    if (a[1] > y !== b[1] > y && x < a[0] + ((y - a[1]) / (b[1] - a[1])) * (b[0] - a[0])) inside = !inside;
  }
  return inside;
}

export function facesOf(network: Network): Face[] {
  const cycles = cyclesOf(network).map((sides) => ({ sides, area: areaOf(network, sides) }));
  const bounded = cycles.filter(({ area }) => area > 0).sort((a, b) => a.area - b.area);
  const faces = [...bounded.map(({ sides }) => [sides]), []].map((own) => ({ cycles: own, rings: new Set<number>() }));
  const pieces = new Sets(network.points.length);
  for (const { ends } of network.chords) pieces.join(...ends);
  for (const { sides } of cycles.filter(({ area }) => area <= 0)) {
    const node = tailOf(network, sides[0]);
    const apart = (other: readonly number[]): boolean =>
      pieces.rootOf(tailOf(network, other[0])) !== pieces.rootOf(node);
    faces
      .at(bounded.findIndex((outer) => apart(outer.sides) && encloses(network, outer.sides, network.points[node])))
      ?.cycles.push(sides);
  }
  // From the outside inwards, each chord that is crossed leads into or out of the rings that run along it.
  const faceOf = new Map(faces.flatMap((face) => face.cycles.flat().map((side) => [side, face])));
  const reached = new Set(faces.slice(-1));
  for (const face of reached) {
    for (const side of face.cycles.flat()) {
      const other = faceOf.get(side ^ 1) as (typeof faces)[number];
      if (reached.has(other)) continue;
      other.rings = new Set(face.rings);
      for (const ring of network.chords[side >> 1].link.rings) other.rings.delete(ring) || other.rings.add(ring);
      reached.add(other);
    }
  }
  return faces.slice(0, -1);
}
