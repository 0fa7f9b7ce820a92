// The faces of a mesh: the parts of its boundary that a user would point at.
import { Sets } from "@ritzfem/base";
import { dot, type Geometry, outwardNormal } from "./geometry.ts";
import { Region } from "./region.ts";
import { verticesOf } from "./topology.ts";
import { VertexSets } from "./vertex-sets.ts";

/** A part of the boundary. Any selector takes its name. */
export interface Face {
  readonly name: string;
  readonly sides: Int32Array;
  /** Of the box around it. */
  readonly center: readonly number[];
}

/** Parts of a mesh that have a name and are no groups: the entities of its geometry, and the patches of its boundary. */
export type Entities = Map<string, Region>;

/** What the entities of each dimension are called, before a colon and their number. */
export const ENTITY_KINDS = ["vertex", "edge", "face", "solid"];
export const ENTITY_NAME = /^(edge|face|solid|patch):\d+$/;
export const PATCH = "patch:";

const cosineOf = (degrees: number): number => Math.cos((degrees * Math.PI) / 180);
/** Sides are of one patch if their normals differ by less than this. A chamfer is then apart, and a hole of ten sides whole. */
const SMOOTH = cosineOf(40);
/** An entity with a sharper edge in it is no face of a geometry, but several that some program has given one number. */
const WITHIN_ENTITY = cosineOf(80);
/** Coordinates that differ by less than this share of the extent count as equal when patches are put in order. */
const TIE = 1e-3;

/** The sides of the boundary that are joined by smooth edges, and lie in the same entity. */
function smoothParts(mesh: Geometry, boundary: Int32Array, owners: readonly (string | undefined)[]): number[][] {
  const normals = Array.from(boundary, (side) => outwardNormal(mesh, side));
  const parts = new Sets(boundary.length);
  const rims = new VertexSets(2 * boundary.length);
  for (const [at, side] of boundary.entries()) {
    const vertices = verticesOf(mesh, "sides", side);
    for (let k = 0; vertices.length > 1 && k < vertices.length; k++) {
      const rim = vertices.length === 2 ? [vertices[k]] : [vertices[k], vertices[(k + 1) % vertices.length]];
      const other = rim[0] === rim[1] ? at : rims.give(rim, at);
      const least = owners[at] ? WITHIN_ENTITY : SMOOTH;
      if (owners[other] === owners[at] && dot(normals[at], normals[other]) > least) parts.join(at, other);
    }
  }
  const found = new Map<number, number[]>();
  for (const at of boundary.keys()) found.get(parts.rootOf(at))?.push(at) ?? found.set(parts.rootOf(at), [at]);
  return [...found.values()];
}

/** The centre of the box around some sides, and then its size. */
function boxOf(mesh: Geometry, sides: Int32Array): number[] {
  const { coordinates, coordinateDimension: axes } = mesh;
  const low = new Array(axes).fill(Number.POSITIVE_INFINITY);
  const high = new Array(axes).fill(Number.NEGATIVE_INFINITY);
  for (const side of sides)
    for (const node of verticesOf(mesh, "sides", side))
      for (let axis = 0; axis < axes; axis++) {
        low[axis] = Math.min(low[axis], coordinates[node * axes + axis]);
        high[axis] = Math.max(high[axis], coordinates[node * axes + axis]);
      }
  return [...low.map((each, axis) => (each + high[axis]) / 2), ...low.map((each, axis) => high[axis] - each)];
}

/** The entity of each side of the boundary. Where several have it, the first holds. */
function ownersOf(boundary: Int32Array, entities: Entities): (string | undefined)[] {
  const owners = new Map<number, string>();
  for (const [name, { sides }] of [...entities].reverse()) for (const side of sides) owners.set(side, name);
  return Array.from(boundary, (side) => owners.get(side));
}

/** The parts of the boundary that no entity is just the same as. They are numbered by their place, and not by their cells. */
export function patchesOf(mesh: Geometry, boundary: Int32Array, entities: Entities): Entities {
  const owners = ownersOf(boundary, entities);
  const extent = Math.max(...boxOf(mesh, boundary).slice(mesh.coordinateDimension));
  const patches = smoothParts(mesh, boundary, owners)
    .filter((part) => part.length !== entities.get(owners[part[0]] ?? "")?.sides.length)
    .map((part) => Int32Array.from(part, (at) => boundary[at]))
    .map((sides) => ({ sides, box: boxOf(mesh, sides) }));
  patches.sort((a, b) => a.box.map((each, at) => each - b.box[at]).find((gap) => Math.abs(gap) > TIE * extent) ?? 0);
  return new Map(patches.map(({ sides }, at) => [PATCH + (at + 1), new Region({ sides })]));
}

/** The patches, and the entities of the rest of the boundary. */
export function facesOf(mesh: Geometry, entities: Entities, patches: Entities): Face[] {
  const patched = new Set([...patches.values()].flatMap(({ sides }) => [...sides]));
  const whole = [...entities].filter(([, { sides }]) => sides.length > 0 && !sides.some((side) => patched.has(side)));
  return [...whole, ...patches].map(([name, { sides }]) => ({
    name,
    sides,
    center: boxOf(mesh, sides).slice(0, mesh.coordinateDimension),
  }));
}

/** Which of the entities and patches there are, for a message. */
export function describeEntities(kind: string, names: Iterable<string>): string {
  const numbers = [...names].filter((name) => name.startsWith(`${kind}:`)).map((name) => name.slice(kind.length + 1));
  const listed = numbers.length > 12 ? [...numbers.slice(0, 10), "…", numbers.at(-1)] : numbers;
  const have = numbers.length > 0 ? `It has ${kind}:${listed.join(", ")}.` : `It has no ${kind} by number.`;
  if (kind === "patch") return have;
  return `${have} These come from a Gmsh file, which holds only the physical groups if it has any. A side inside a mesh needs a group. Any step but refining and moving loses them: make a group of one before that step, or name a patch after it.`;
}
