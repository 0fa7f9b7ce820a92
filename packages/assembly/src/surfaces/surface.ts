// Some facets of one dimension, with a search for those near a place.
import type { Mesh } from "@ritzfem/mesh";
import { dot, sortedSet } from "@ritzfem/mesh/internal";
import { CellTree } from "../transfer/cell-tree.ts";
import { type Facet, lengthOf, minus, type Point } from "./facet.ts";

/** Facets that meet at a larger angle than this have an edge between them, and do not stand for a curve. */
const SMOOTH = Math.cos((65 * Math.PI) / 180);

/** A point of a facet, and how far another is from it. */
export interface Foot {
  readonly facet: Facet;
  readonly reference: Point;
  readonly distance: number;
}

function listed<K, V>(lists: Map<K, V[]>, key: K, value: V): void {
  const list = lists.get(key);
  if (list) list.push(value);
  else lists.set(key, [value]);
}

export class Surface {
  readonly facets: readonly Facet[];
  readonly dimension: number;
  /** The facets at each node. */
  readonly around = new Map<number, Facet[]>();
  private readonly mesh: Mesh;
  private readonly ofCell = new Map<number, Facet[]>();
  private tree: CellTree | undefined;

  constructor(mesh: Mesh, facets: readonly Facet[]) {
    this.mesh = mesh;
    this.facets = facets;
    this.dimension = facets[0]?.dimension ?? 0;
    for (const facet of facets) {
      listed(this.ofCell, facet.cell, facet);
      for (const node of facet.nodes) listed(this.around, node, facet);
    }
  }

  pointOf(node: number): Point {
    const [{ nodes, points }] = this.around.get(node) as Facet[];
    return points[nodes.indexOf(node)];
  }

  /** The facets that may be within `reach` of the box around some points. */
  near(points: readonly Point[], reach: number): Facet[] {
    const low = [...points[0]];
    const high = [...points[0]];
    for (const point of points)
      for (let axis = 0; axis < 3; axis++) {
        low[axis] = Math.min(low[axis], point[axis]);
        high[axis] = Math.max(high[axis], point[axis]);
      }
    const found: Facet[] = [];
    this.search(low, high, reach, (facet) => {
      found.push(facet);
      return reach;
    });
    return found;
  }

  /** The nearest point within `reach`, or the first that is found to be near `enough`. */
  nearest(point: Point, reach = Number.POSITIVE_INFINITY, enough?: (foot: Foot) => boolean): Foot | undefined {
    let best: Foot | undefined;
    this.search(point, point, reach, (facet) => {
      const foot = { facet, ...facet.nearest(point) };
      const isEnough = enough?.(foot);
      if (isEnough || foot.distance <= (best?.distance ?? reach)) best = foot;
      return isEnough ? -1 : (best?.distance ?? reach);
    });
    return best;
  }

  /** About twice as far as a facet may lie from the curved surface that it and its neighbours stand for. */
  sagOf(facet: Facet): number {
    const { axis, outward, nodes, points, centre } = facet;
    let least = 1;
    for (const node of nodes)
      for (const other of this.around.get(node) as Facet[]) {
        const cosine = outward && other.outward ? dot(outward, other.outward) : Math.abs(dot(axis, other.axis));
        if (cosine > SMOOTH) least = Math.min(least, cosine);
      }
    return (Math.acos(least) * Math.max(...points.map((point) => lengthOf(minus(point, centre))))) / 2;
  }

  /** `visit` returns the reach from then on; a negative one ends the search. */
  private search(low: Point, high: Point, given: number, visit: (facet: Facet) => number): void {
    this.tree ??= new CellTree(this.mesh, sortedSet([...this.ofCell.keys()]));
    let reach = given;
    this.tree.search(low, high, reach, (cell) => {
      for (const facet of this.ofCell.get(cell) as Facet[]) if (reach >= 0) reach = visit(facet);
      return reach;
    });
  }
}
