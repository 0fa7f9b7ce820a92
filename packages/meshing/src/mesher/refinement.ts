// Delaunay refinement: Ruppert, J. Algorithms 18 (1995), with the lenses and the concentric shells of Shewchuk,
// Comput. Geom. 22 (2002). A triangle that is too large or too thin gets a vertex at the centre of its circle, unless
// that would crowd a chord, which is then split on its true curve.
import { tellTask } from "@ritzfem/base";
import { requireCellCount } from "@ritzfem/mesh/internal";
import type { Chord, Link, Network } from "./network.ts";
import { between, distance, type Point } from "./outline.ts";
import { nextOf, previousOf, type Triangulation } from "./triangulation.ts";

/** With circles of up to this share of the size, edges have that size on average. */
const RADIUS = 0.76;
/** Nothing shorter than this share of the extent is split. */
const SHORTEST = 1e-9;
/** A wedge between two links is left thin where its width is below this share of the distance from its tip. */
const SLIT = 0.02;
const TOLD_EVERY = 2 ** 13;

/** Two links that leave a corner at under 60°. */
interface Wedge {
  readonly tip: number;
  readonly other: Link;
}

function wedgesOf({ points, chords, cornerCount }: Network): Map<Link, Wedge[]> {
  const leaving: { link: Link; to: Point }[][] = Array.from({ length: cornerCount }, () => []);
  for (const { ends, link } of chords)
    for (const [at, end] of ends.entries()) leaving[end]?.push({ link, to: points[ends[1 - at]] });
  const wedges = new Map<Link, Wedge[]>();
  for (const [tip, own] of leaving.entries()) {
    for (const [a, b] of own.flatMap((one) => own.map((other) => [one, other]))) {
      const p = distance(points[tip], a.to);
      const q = distance(points[tip], b.to);
      if (a !== b && p * p + q * q - distance(a.to, b.to) ** 2 > p * q)
        wedges.set(a.link, [...(wedges.get(a.link) ?? []), { tip, other: b.link }]);
    }
  }
  return wedges;
}

export class Refinement {
  private readonly mesh: Triangulation;
  private readonly network: Network;
  private readonly sizeAt: (x: number, y: number, region: number) => number;
  private readonly sineSquared: number;
  private readonly wedges: Map<Link, Wedge[]>;
  /** The link of each vertex that lies inside one. */
  private readonly linkOf = new Map<number, Link>();
  private readonly open: number[] = [];

  constructor(mesh: Triangulation, network: Network, sizeAt: Refinement["sizeAt"], minAngle: number) {
    this.mesh = mesh;
    this.network = network;
    this.sizeAt = sizeAt;
    this.sineSquared = Math.sin((minAngle * Math.PI) / 180 + 1e-6) ** 2;
    this.wedges = wedgesOf(network);
    for (const { ends, link } of network.chords)
      for (const end of ends) if (end >= network.cornerCount) this.linkOf.set(end, link);
  }

  /** About `expected` triangles are to come of it. */
  run(expected: number): void {
    const { mesh, open } = this;
    for (let triangle = 0; triangle < mesh.regions.length; triangle++) open.push(triangle);
    // The newest triangles go first, which keeps the work, and the numbering, local.
    for (let triangle = open.pop(), looked = 1; triangle !== undefined; triangle = open.pop(), looked++) {
      if (looked % TOLD_EVERY === 0) tellTask("Triangulating", mesh.regions.length / expected);
      this.improve(triangle);
    }
  }

  private improve(triangle: number): void {
    const { mesh } = this;
    const { xs, ys, tails, rim, chords } = mesh;
    const a = tails[3 * triangle];
    const ux = xs[tails[3 * triangle + 1]] - xs[a];
    const uy = ys[tails[3 * triangle + 1]] - ys[a];
    const vx = xs[tails[3 * triangle + 2]] - xs[a];
    const vy = ys[tails[3 * triangle + 2]] - ys[a];
    const uu = ux * ux + uy * uy;
    const vv = vx * vx + vy * vy;
    const shortest = Math.min(uu, vv, (ux - vx) ** 2 + (uy - vy) ** 2);
    const twice = 2 * (ux * vy - uy * vx);
    const cx = (vy * uu - uy * vv) / twice;
    const cy = (ux * vv - vx * uu) / twice;
    const squared = cx * cx + cy * cy;
    const size = this.sizeAt(xs[a] + (ux + vx) / 3, ys[a] + (uy + vy) / 3, mesh.regions[triangle]);
    if (squared <= (RADIUS * size) ** 2 && shortest >= 4 * this.sineSquared * squared) return;
    if (
      shortest < (SHORTEST * this.network.extent) ** 2 ||
      !Number.isFinite(squared) ||
      this.liesInWedge(triangle, size, twice / 2)
    )
      return;

    const x = xs[a] + cx;
    const y = ys[a] + cy;
    mesh.dig(triangle, x, y);
    let crowded = -1;
    let sound = rim.length === mesh.cavity.length + 2;
    for (const side of rim) {
      const sees = mesh.sees(side, x, y);
      sound &&= sees;
      if (chords[side] >= 0 && (!sees || (crowded < 0 && this.crowds(side, x, y)))) crowded = side;
    }
    if (crowded >= 0) this.open.push(...(this.split(crowded) ? [triangle, ...mesh.cavity] : []));
    else if (sound) {
      if (mesh.fill(x, y) % 65536 === 0) requireCellCount(mesh.regions.length);
      for (const made of mesh.cavity) this.open.push(made);
    }
  }

  /** Whether a side subtends more than 120° at a point. */
  private crowds(side: number, x: number, y: number): boolean {
    const { xs, ys, tails } = this.mesh;
    const a = tails[side];
    const b = tails[nextOf(side)];
    const product = (xs[a] - x) * (xs[b] - x) + (ys[a] - y) * (ys[b] - y);
    return product < -0.5 * Math.hypot(xs[a] - x, ys[a] - y) * Math.hypot(xs[b] - x, ys[b] - y);
  }

  /** Whether a triangle spans a sharp wedge, near its tip or where it is a mere slit. No splitting would mend it. */
  private liesInWedge(triangle: number, size: number, doubleArea: number): boolean {
    const { xs, ys, tails, chords } = this.mesh;
    for (let side = 3 * triangle; side < 3 * triangle + 3; side++) {
      if (chords[side] < 0) continue;
      const own = [side, nextOf(side), previousOf(side)].map((each) => tails[each]);
      const points = own.map((vertex) => [xs[vertex], ys[vertex]]);
      const width = doubleArea / distance(points[0], points[1]);
      for (const { tip, other } of this.wedges.get(this.network.chords[chords[side]].link) ?? []) {
        if (this.linkOf.get(own[2]) !== other && !other.ends.includes(own[2])) continue;
        const reach = points.map((point) => distance(point, this.network.points[tip]));
        if (Math.max(...reach) < 1.3 * size ? Math.min(...reach) < 0.3 * size : width < SLIT * Math.max(...reach))
          return true;
      }
    }
    return false;
  }

  /** Splits the chord of a side. Next to a wedge's tip the cut is a power of two away, so that both walls get the same. */
  private split(side: number): boolean {
    const { mesh, network } = this;
    const index = mesh.chords[side];
    const { link, from, to, ends } = network.chords[index];
    const [a, b] = ends.map((end) => [mesh.xs[end], mesh.ys[end]]);
    const length = distance(a, b);
    if (length < SHORTEST * network.extent) return false;
    const tips = ends.map((end) => this.wedges.get(link)?.some(({ tip }) => tip === end) ?? false);
    const shell = 2 ** Math.round(Math.log2(length / 2)) / length;
    const share = tips[0] === tips[1] ? 0.5 : tips[0] ? shell : 1 - shell;
    const t = between(link.path, from, to, share);
    // If the curve bulges past a neighbour, the chord's own point must do.
    const point = [link.path.at(t), a.map((value, axis) => value + share * (b[axis] - value))].find(([x, y]) => {
      mesh.dig(Math.floor(side / 3), x, y, index);
      return (
        mesh.rim.length === mesh.cavity.length + (mesh.twins[side] < 0 ? 1 : 2) &&
        mesh.rim.every((each) => mesh.sees(each, x, y))
      );
    });
    if (!point) return false;
    const vertex = mesh.fill(point[0], point[1]);
    this.linkOf.set(vertex, link);
    const halves: Chord[] = [
      { link, from, to: t, ends: [ends[0], vertex] },
      { link, from: t, to, ends: [vertex, ends[1]] },
    ];
    const indices = [index, network.chords.push(halves[1]) - 1];
    [network.chords[index]] = halves;
    for (const made of mesh.cavity) {
      for (const [own, spoke] of [
        [3 * made, 3 * made + 2],
        [3 * made + 1, 3 * made + 1],
      ])
        if (ends.includes(mesh.tails[own])) mesh.chords[spoke] = indices[ends.indexOf(mesh.tails[own])];
    }
    return true;
  }
}
