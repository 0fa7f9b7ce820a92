// Meshes regions of the plane that are given by their outlines.
import { InputError, requireChoice, requireKnownKeys, tellTask } from "@ritzfem/base";
import type { Mesh } from "@ritzfem/mesh";
import { type Census, requireCellCount } from "@ritzfem/mesh/internal";
import { type Curve, Draft } from "../draft.ts";
import { toQuadrilaterals } from "../quadrilaterals.ts";
import { countTriangles, regionWithin } from "./count.ts";
import { type Face, facesOf, tailOf } from "./faces.ts";
import { firstTriangles } from "./first.ts";
import { extentOf, type Link, type Network, networkOf, turn } from "./network.ts";
import { between, describe, distance, nearestOn, type Outline, type Path, ringOf } from "./outline.ts";
import { Refinement } from "./refinement.ts";
import { smooth } from "./smooth.ts";
import { nextOf, previousOf, type Triangulation } from "./triangulation.ts";

/** A part of the plane. */
export interface PlaneRegion {
  readonly outline: Outline;
  readonly holes?: readonly Outline[];
  /** The group that its cells join. */
  readonly name?: string;
  /** The length of edges. The default is a twentieth of the whole extent. */
  readonly size?: number | ((x: number, y: number) => number);
}

/** One region, or several. Where one lies in another, the later holds. */
export interface TriangulateOptions extends Partial<PlaneRegion> {
  readonly regions?: readonly PlaneRegion[];
  /** In degrees, up to 30. The default is 25. */
  readonly minAngle?: number;
  /** 1, the default, or 2. */
  readonly order?: number;
  readonly shape?: "triangle" | "quadrilateral";
}

const REGION_KEYS = ["outline", "holes", "name", "size"];

/** The region that each face belongs to. `owners` has the region of each ring; an outline's is followed by its holes'. */
function regionsOfFaces(network: Network, owners: readonly number[]): [Face, number][] {
  const faces = facesOf(network);
  const placeOf = ({ cycles }: Face): string => describe(network.points[tailOf(network, cycles[0][0])]);
  for (const ring of owners.keys()) {
    const inside = faces.filter(({ rings }) => rings.has(ring));
    const stray = inside.find(({ rings }) => !rings.has(owners.indexOf(owners[ring])));
    if (stray) throw new InputError(`The hole at ${placeOf(stray)} is outside its outline.`);
    if (inside.length === 0)
      throw new InputError(
        `${owners.length > 1 ? `Outline ${ring + 1}, counting holes,` : "The outline"} encloses nothing.`,
      );
  }
  return faces.flatMap((face): [Face, number][] => {
    const region = regionWithin(face.rings, owners);
    return region < 0 ? [] : [[face, region]];
  });
}

/** The middle node of a side: on the true curve, unless that would tangle a thin triangle. */
function middleOf(mesh: Triangulation, network: Network, side: number): readonly number[] {
  const pointOf = (each: number): number[] => [mesh.xs[mesh.tails[each]], mesh.ys[mesh.tails[each]]];
  const a = pointOf(side);
  const b = pointOf(nextOf(side));
  const mean = [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2];
  const chord = network.chords[mesh.chords[side]];
  if (!chord || chord.link.path.straight) return mean;
  const point = chord.link.path.at(between(chord.link.path, chord.from, chord.to));
  // The tangents at the ends meet at twice the bulge. Some room is left for the triangle's other sides to bend too.
  const beyond = point.map((value, axis) => value + 3 * (value - mean[axis]));
  const fits = (own: number): boolean =>
    own < 0 || [nextOf(own), previousOf(own)].every((each) => turn(pointOf(each), pointOf(nextOf(each)), beyond) > 0);
  return fits(side) && fits(mesh.twins[side]) ? point : mean;
}

/** A chord between two regions is seen from the earlier one, and one within a region from the left of its path. */
function isSeenFrom({ twins, regions, tails, chords, xs, ys }: Triangulation, network: Network, side: number): boolean {
  if (twins[side] < 0) return true;
  const later = regions[Math.floor(side / 3)] - regions[Math.floor(twins[side] / 3)];
  if (later !== 0) return later < 0;
  const { link, from } = network.chords[chords[side]];
  const gapTo = (each: number): number => distance(link.path.at(from), [xs[tails[each]], ys[tails[each]]]);
  return gapTo(side) < gapTo(twins[side]);
}

function toMesh(mesh: Triangulation, network: Network, names: readonly (string | undefined)[], order: number): Mesh {
  const { tails, twins, chords, xs, ys, regions } = mesh;
  const draft = new Draft();
  const nodeOf = new Int32Array(xs.length).fill(-1);
  const middles = new Int32Array(order === 2 ? tails.length : 0);
  const curves = new Map<Link, Curve>();
  const nodes = new Int32Array(3 * order);
  for (let triangle = 0; triangle < regions.length; triangle++) {
    for (let k = 0, side = 3 * triangle; k < 3; k++, side++) {
      const vertex = tails[side];
      if (nodeOf[vertex] < 0) nodeOf[vertex] = draft.addNode([xs[vertex], ys[vertex], 0]);
      nodes[k] = nodeOf[vertex];
      if (order === 2)
        nodes[3 + k] = middles[side] =
          twins[side] >= 0 && twins[side] < side ? middles[twins[side]] : draft.addNode(middleOf(mesh, network, side));
    }
    const handle = draft.addCell(order === 2 ? "triangle6" : "triangle3", nodes);
    const name = names[regions[triangle]];
    if (name !== undefined) draft.join(name, "cells", handle);
    for (let k = 0, side = 3 * triangle; k < 3; k++, side++) {
      if (chords[side] < 0 || !isSeenFrom(mesh, network, side)) continue;
      const { link } = network.chords[chords[side]];
      if (!link.path.straight && !curves.has(link))
        curves.set(link, (point) => link.path.at(nearestOn(link.path, point)));
      for (const key of [...link.names, curves.get(link) ?? []].flat())
        draft.join(key, "sides", handle, [nodes[k], nodes[(k + 1) % 3]]);
    }
  }
  const made = draft.finish("the mesh");
  made.touches = [];
  return made;
}

/** A mesh of well-shaped triangles, or of quadrilaterals, with a group for each name. Nodes lie on the true curves. */
export function triangulate(options: TriangulateOptions): Mesh {
  return triangulateChecked(options, () => {});
}

/** The same, but `check` is first told about how many cells there will be, and may refuse them. */
export function triangulateChecked(options: TriangulateOptions, check: (census: Census) => void): Mesh {
  requireKnownKeys(options, [...REGION_KEYS, "regions", "minAngle", "order", "shape"]);
  const { outline, holes, name, size, minAngle = 25, order = 1, shape = "triangle" } = options;
  if (!(minAngle >= 0 && minAngle <= 30))
    throw new InputError(`minAngle must be from 0 to 30 degrees, not ${minAngle}.`);
  if (order !== 1 && order !== 2) throw new InputError(`The order of a mesh must be 1 or 2, not ${order}.`);
  const coarser = requireChoice("shape", shape, ["triangle", "quadrilateral"]) === "triangle" ? 1 : 2;
  const regions = [...(outline ? [{ outline, holes, name }] : []), ...(options.regions ?? [])] as PlaneRegion[];
  if (regions.length === 0 || (!outline && (holes || name)))
    throw new InputError('This needs an "outline", or "regions" that have one each.');
  const rings: Path[][] = [];
  const owners: number[] = [];
  for (const [at, region] of regions.entries()) {
    requireKnownKeys(region, REGION_KEYS);
    for (const each of [region.outline, ...(region.holes ?? [])]) owners[rings.push(ringOf(each)) - 1] = at;
  }
  const extent = extentOf(rings);
  const givenSize = (x: number, y: number, region: number): number => {
    const given = regions[region].size ?? size ?? extent / 20;
    return typeof given === "function" ? given(x, y) : given;
  };
  const sizeAt = (x: number, y: number, region: number): number => {
    const value = givenSize(x, y, region);
    if (value > 0) return coarser * Math.min(value, extent);
    throw new InputError(`The size must be positive, but is ${value} at ${describe([x, y])}.`);
  };
  // Triangles of twice the size give at least two quadrilaterals each.
  const count = countTriangles(rings, owners, extent, givenSize) / coarser;
  requireCellCount(count);
  check(new Map([[shape, Math.max(1, count)]]));
  const network = networkOf(
    rings,
    extent,
    (own) =>
      ([x, y]) =>
        Math.min(...own.map((ring) => sizeAt(x, y, owners[ring]))),
  );
  const faces = regionsOfFaces(network, owners);
  if (faces.length === 0) throw new InputError("The holes leave nothing to mesh.");
  const mesh = firstTriangles(network, faces);
  new Refinement(mesh, network, sizeAt, minAngle).run(count / coarser);
  tellTask("Smoothing the mesh");
  smooth(mesh);
  const triangles = toMesh(
    mesh,
    network,
    regions.map((region) => region.name),
    order,
  );
  return coarser === 1 ? triangles : toQuadrilaterals(triangles);
}
