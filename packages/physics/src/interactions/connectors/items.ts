// What springs, masses, remote points and bolts are given as.
import type { Quantity } from "@ritzfem/forms";
import type { Selector } from "@ritzfem/mesh";

interface Named {
  /** By which conditions and reports know it. */
  readonly name?: string;
}

/** A point of the mesh, each node of a selection, or a remote point by its name. */
export interface Placed extends Named {
  readonly at?: readonly number[];
  readonly on?: Selector;
  readonly point?: string;
  /** The frame of components: its first axis, and a vector in the plane of its first two. */
  readonly axes?: Quantity;
}

/**
 * Springs and dashpots, to the ground or between two points. A number acts along the line between them or along `direction`,
 * or else in every direction; a list is by component, and a symmetric matrix couples them.
 */
export interface Spring extends Placed {
  readonly spring?: Quantity;
  readonly dashpot?: Quantity;
  readonly rotationalSpring?: Quantity;
  readonly rotationalDashpot?: Quantity;
  /** Two ends, each a point of the mesh, the name of a remote point, or a selection with one node. */
  readonly between?: readonly (readonly number[] | Selector)[];
  /** One between the ends of each line cell or edge of a selection. */
  readonly along?: Selector;
  readonly direction?: Quantity;
}

/** A point mass. */
export interface Mass extends Placed {
  readonly mass?: Quantity;
  /** Rotary inertia: one number, three about the axes, or a symmetric matrix. */
  readonly inertia?: Quantity;
}

/** An elastic bed under sides, shells or beams. */
export interface Foundation extends Named {
  /** Per area, or on lines per length. A number acts across a surface or a line, and a list is by component. */
  readonly foundation: Quantity;
  readonly on: Selector;
  readonly axes?: Quantity;
}

/** A point that need not be in the mesh, and a selection that it is coupled to. Its name is by default that of the group. */
export interface RemotePoint extends Named {
  /** The selection moves with the point as a rigid body. */
  readonly rigid?: Selector;
  /** The point has the selection's mean motion, weighted by area, and adds no stiffness. */
  readonly distributed?: Selector;
  /** The default is the selection's centroid. */
  readonly at?: readonly number[];
}

/** How a bolt is tightened: to a force, or by a length. */
export interface Tightening {
  readonly preload?: Quantity;
  readonly shortening?: Quantity;
}

/** A bolt. It is tightened before any load acts, and then keeps its length. Its name is by default that of the group. */
export interface Bolt extends Named, Tightening {
  /** The cells of its shank, or the sides of a section through it. */
  readonly bolt: Selector;
  /** A point of the plane that cuts the shank. The default is its centroid. */
  readonly at?: readonly number[];
  /** The default is the normal of the section, the line of a beam, or the axis about which a solid shank is round. */
  readonly axis?: readonly number[];
}

export type Connector = Spring | Mass | Foundation | RemotePoint | Bolt;

/** What a condition has that acts on an interaction. */
export interface ConnectorCondition extends Tightening {
  /** The name of a remote point, in place of `on` or `at`. */
  readonly point?: string;
  /** The name of a bolt, which a step tightens. */
  readonly bolt?: string;
  /** Of a remote point: a vector, or some of `{ x, y, z }`, in radians. In 2D it is a number. */
  readonly rotation?: Quantity;
  /** At a remote point, or spread over a group of a solid. In 2D it is a number. */
  readonly moment?: Quantity;
}

export function isRemotePoint(item: object): item is RemotePoint {
  const { rigid, distributed } = (item ?? {}) as RemotePoint;
  return (rigid ?? distributed) !== undefined;
}

export function isBolt(item: object): item is Bolt {
  return (item as Bolt | undefined)?.bolt !== undefined;
}

/** The selection that a remote point or a bolt is made on. */
export function groupOf(item: RemotePoint | Bolt): Selector {
  return isBolt(item) ? item.bolt : ((item.rigid ?? item.distributed) as Selector);
}

export function nameOf(item: RemotePoint | Bolt): string | undefined {
  const group = groupOf(item);
  return item.name ?? (typeof group === "string" || typeof group === "number" ? String(group) : undefined);
}
