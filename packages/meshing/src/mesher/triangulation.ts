// A constrained Delaunay triangulation. Triangle t has the sides 3t, 3t + 1 and 3t + 2, anticlockwise, and side s runs
// from the vertex tails[s] to that of the next side.
import { incircle, orient2d } from "robust-predicates";

export const nextOf = (side: number): number => (side % 3 === 2 ? side - 2 : side + 1);
export const previousOf = (side: number): number => (side % 3 === 0 ? side + 2 : side - 1);

export class Triangulation {
  readonly xs: number[] = [];
  readonly ys: number[] = [];
  readonly tails: number[] = [];
  /** The same side as the neighbour has it, or -1. */
  readonly twins: number[] = [];
  /** The chord that a side is, or -1. */
  readonly chords: number[] = [];
  readonly regions: number[] = [];
  /** The triangles of the last cavity, and the sides round it. After `fill`, the triangles are the new ones. */
  readonly cavity: number[] = [];
  readonly rim: number[] = [];
  private readonly stamps: number[] = [];
  private stamp = 0;
  private readonly spokes: number[] = [];

  addTriangle(a: number, b: number, c: number, region: number): number {
    this.tails.push(a, b, c);
    this.twins.push(-1, -1, -1);
    this.chords.push(-1, -1, -1);
    this.stamps.push(0);
    return this.regions.push(region) - 1;
  }

  addVertex(x: number, y: number): number {
    this.spokes.push(-1);
    this.ys.push(y);
    return this.xs.push(x) - 1;
  }

  link(side: number, twin: number, chord = -1): void {
    this.twins[side] = twin;
    this.chords[side] = chord;
    if (twin < 0) return;
    this.twins[twin] = side;
    this.chords[twin] = chord;
  }

  /** Whether a point lies to the left of a side. */
  sees(side: number, x: number, y: number): boolean {
    const { xs, ys, tails } = this;
    const a = tails[side];
    const b = tails[nextOf(side)];
    return orient2d(xs[a], ys[a], xs[b], ys[b], x, y) < 0;
  }

  private encircles(triangle: number, x: number, y: number): boolean {
    const { xs, ys, tails } = this;
    const a = tails[3 * triangle];
    const b = tails[3 * triangle + 1];
    const c = tails[3 * triangle + 2];
    return incircle(xs[a], ys[a], xs[b], ys[b], xs[c], ys[c], x, y) > 0;
  }

  /** Lawson's flips, until every side that is no chord is Delaunay. */
  flipAll(): void {
    const { tails, twins, chords, xs, ys } = this;
    const open = tails.map((_, side) => side);
    for (let side = open.pop(); side !== undefined; side = open.pop()) {
      const twin = twins[side];
      if (twin < 0 || chords[side] >= 0) continue;
      const back = previousOf(side);
      const far = previousOf(twin);
      const own = tails[back];
      const other = tails[far];
      const convex = this.sees(nextOf(side), xs[other], ys[other]) && this.sees(back, xs[other], ys[other]);
      if (!convex || !this.encircles(Math.floor(side / 3), xs[other], ys[other])) continue;
      tails[side] = other;
      tails[twin] = own;
      this.link(side, twins[far], chords[far]);
      this.link(twin, twins[back], chords[back]);
      this.link(back, far);
      open.push(side, nextOf(side), twin, nextOf(twin));
    }
  }

  /** Finds the triangles whose circles hold a point, from `first` on and across no chord but `split`. */
  dig(first: number, x: number, y: number, split = -1): void {
    const { cavity, rim, twins, chords, stamps } = this;
    const stamp = ++this.stamp;
    cavity.length = rim.length = 0;
    cavity.push(first);
    stamps[first] = stamp;
    for (let at = 0; at < cavity.length; at++) {
      for (let side = 3 * cavity[at]; side < 3 * cavity[at] + 3; side++) {
        const neighbour = (twins[side] / 3) | 0;
        const cut = split >= 0 && chords[side] === split;
        if (twins[side] < 0 || (chords[side] >= 0 && !cut)) {
          if (!cut) rim.push(side);
        } else if (stamps[neighbour] !== stamp) {
          if (cut || this.encircles(neighbour, x, y)) {
            stamps[neighbour] = stamp;
            cavity.push(neighbour);
          } else rim.push(side);
        }
      }
    }
  }

  /** Joins a new vertex to each side of the rim, which must all see it. Returns the vertex. */
  fill(x: number, y: number): number {
    const { cavity, rim, tails, twins, chords, regions, spokes } = this;
    const vertex = this.addVertex(x, y);
    const kept: number[] = [];
    for (const side of rim)
      kept.push(tails[side], tails[nextOf(side)], twins[side], chords[side], regions[(side / 3) | 0]);
    while (cavity.length < rim.length) cavity.push(this.addTriangle(0, 0, 0, 0));
    for (let at = 0; at < rim.length; at++) spokes[kept[5 * at + 1]] = -1;
    for (let at = 0; at < rim.length; at++) {
      const side = 3 * cavity[at];
      tails[side] = kept[5 * at];
      tails[side + 1] = kept[5 * at + 1];
      tails[side + 2] = vertex;
      regions[cavity[at]] = kept[5 * at + 4];
      this.link(side, kept[5 * at + 2], kept[5 * at + 3]);
      this.link(side + 2, -1);
      spokes[tails[side]] = side + 2;
    }
    for (const triangle of cavity) this.link(3 * triangle + 1, spokes[tails[3 * triangle + 1]]);
    return vertex;
  }
}
