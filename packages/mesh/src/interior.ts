// Groups of sides inside a mesh. Such a side has a twin in the cell across it, and its normal points out of its own cell,
// so a curve or surface has one normal only if all its sides are taken from the same bank.
import { cellOfSide } from "./members.ts";
import type { Mesh } from "./mesh.ts";
import { Region } from "./region.ts";
import { partsAmong, runAlike } from "./topology.ts";

/** For a side between two cells, the same side of the other cell. */
export type Twins = Map<number, number>;

/** The twins of some sides, and perhaps of others. */
export function twinsOf(mesh: Mesh, sides: Iterable<number>): Twins {
  const marked = new Uint8Array(mesh.nodeCount);
  for (const side of sides) for (const vertex of mesh.sideVertices(side)) marked[vertex] = 1;
  const twins: Twins = new Map();
  partsAmong(mesh, "sides", marked, twins);
  return twins;
}

/** For each side, those that continue it, and whether their normals agree with its own. A branch continues nothing. */
function neighboursOf(mesh: Mesh, sides: readonly number[]): { at: number; agrees: boolean }[][] {
  const rims = new Map<number, { at: number; forwards: boolean }[]>();
  for (const [at, side] of sides.entries()) {
    const vertices = mesh.sideVertices(side);
    for (const [k, from] of vertices.entries()) {
      const to = mesh.dimension === 2 ? from : vertices[(k + 1) % vertices.length];
      const key = Math.min(from, to) * mesh.nodeCount + Math.max(from, to);
      const use = { at, forwards: mesh.dimension === 2 ? k === 0 : from < to };
      if (mesh.dimension === 2 || from !== to) rims.get(key)?.push(use) ?? rims.set(key, [use]);
    }
  }
  const neighbours = sides.map((): { at: number; agrees: boolean }[] => []);
  for (const [a, b, third] of rims.values()) {
    if (!b || third) continue;
    neighbours[a.at].push({ at: b.at, agrees: a.forwards !== b.forwards });
    neighbours[b.at].push({ at: a.at, agrees: a.forwards !== b.forwards });
  }
  return neighbours;
}

/**
 * The sides, each once, with one normal along each connected curve or surface: the one that most of its sides were given.
 * A curve or surface that `divides` two regions, and has the earlier cell on one bank all along, is seen from that bank.
 */
export function orientSides(
  mesh: Mesh,
  given: Iterable<number>,
  twins: Twins,
  divides: (cell: number, other: number) => boolean = () => false,
): number[] {
  const twinOf = (side: number): number => twins.get(side) ?? side;
  const distinct = new Set<number>();
  for (const side of given) if (!distinct.has(twinOf(side))) distinct.add(side);
  // On a surface in space, two cells may go round opposite ways. The vertices then do not tell the banks apart.
  const hasBanks = (side: number): boolean =>
    mesh.dimension > 1 && twins.has(side) && !runAlike(mesh.sideVertices(side), mesh.sideVertices(twinOf(side)));
  const sides: number[] = [];
  const oriented: number[] = [];
  for (const side of distinct) (hasBanks(side) ? sides : oriented).push(side);
  const neighbours = neighboursOf(mesh, sides);
  // The sign is -1 for a side that is on the other bank than the first of its patch, and 0 until that is known.
  const signs = new Int8Array(sides.length);
  for (let first = 0; first < sides.length; first++) {
    if (signs[first] !== 0) continue;
    signs[first] = 1;
    const patch = [first];
    for (const from of patch) {
      for (const { at, agrees } of neighbours[from]) {
        if (signs[at] !== 0) continue;
        signs[at] = agrees ? signs[from] : -signs[from];
        patch.push(at);
      }
    }
    const bank = patch.map((at) => (signs[at] > 0 ? sides[at] : twinOf(sides[at])));
    const earlier = bank.filter((side) => side < twinOf(side)).length;
    const isInterface =
      earlier % bank.length === 0 && bank.some((side) => divides(cellOfSide(side), cellOfSide(twinOf(side))));
    const stays = isInterface ? earlier > 0 : patch.reduce((votes, at) => votes + signs[at], 0) >= 0;
    for (const side of bank) oriented.push(stays ? side : twinOf(side));
  }
  return oriented;
}

/** Changes the sides of a group of a mesh that is being made. */
export function replaceSides(mesh: Mesh, key: string | number, sides: ArrayLike<number>): void {
  (mesh.groups as Map<string | number, Region>).set(key, new Region({ ...mesh.groups.get(key), sides }));
}

/** Orients the sides of some groups of a mesh that is being made. */
export function orientGroups(mesh: Mesh, keys: Iterable<string | number>): void {
  const groups = Array.from(keys, (key) => ({ key, sides: mesh.groups.get(key)?.sides ?? new Int32Array() })).filter(
    ({ sides }) => sides.length > 0,
  );
  if (groups.length === 0) return;
  const twins = twinsOf(
    mesh,
    groups.flatMap(({ sides }) => [...sides]),
  );
  for (const { key, sides } of groups) replaceSides(mesh, key, orientSides(mesh, sides, twins));
}
