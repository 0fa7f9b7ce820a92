// Turns outlines into one network of chords. Paths are cut where others end on them, and what two outlines share is
// kept once.
import { InputError } from "@ritzfem/base";
import { requireCellCount } from "@ritzfem/mesh/internal";
import { orient2d } from "robust-predicates";
import { between, describe, distance, nearestOn, type Path, type Point, partOf } from "./outline.ts";

/** Points nearer than this share of the extent are one point. */
const CLOSE = 1e-7;
/** A chord strays from its curve by at most about half this angle. */
const BEND = (10 * Math.PI) / 180;
const RETRIES = 10;

/** A path between two corners, with nothing else ending on it. */
export interface Link {
  readonly path: Path;
  readonly ends: readonly [number, number];
  readonly names: Set<string>;
  /** The rings that run along it, each as often as it does. */
  readonly rings: number[];
  /** Where it is cut into chords, from 0 to 1. */
  cuts: number[];
}

export interface Chord {
  readonly link: Link;
  readonly from: number;
  readonly to: number;
  readonly ends: readonly [number, number];
}

export interface Network {
  readonly points: Point[];
  /** The first points are corners. */
  readonly cornerCount: number;
  readonly chords: Chord[];
  readonly extent: number;
}

/** Positive if the three turn anticlockwise. */
export const turn = (a: Point, b: Point, c: Point): number => -orient2d(a[0], a[1], b[0], b[1], c[0], c[1]);

function boxOf({ at, straight }: Path): number[] {
  const points = straight ? [at(0), at(1)] : Array.from({ length: 65 }, (_, k) => at(k / 64));
  return [Math.min, Math.max].flatMap((pick) => [0, 1].map((axis) => pick(...points.map((point) => point[axis]))));
}

const sizeOf = (box: number[]): number => Math.hypot(box[2] - box[0], box[3] - box[1]);

function linksOf(rings: readonly Path[][], close: number): { corners: Point[]; links: Link[] } {
  const corners: Point[] = [];
  const boxes: Map<string, number[]> = new Map();
  const cornerAt = (point: Point): number => {
    const [x, y] = point.map((value) => Math.round(value / close));
    const near = [-1, 0, 1].flatMap((i) => [-1, 0, 1].flatMap((j) => boxes.get(`${x + i},${y + j}`) ?? []));
    const known = near.find((corner) => distance(corners[corner], point) <= close);
    if (known !== undefined) return known;
    boxes.set(`${x},${y}`, [...(boxes.get(`${x},${y}`) ?? []), corners.length]);
    return corners.push(point) - 1;
  };
  const paths = rings.flatMap((ring, index) =>
    ring
      .filter((path) => sizeOf(boxOf(path)) > close)
      .flatMap((path) =>
        distance(path.at(0), path.at(1)) <= close ? [0, 1, 2].map((k) => partOf(path, k / 3, (k + 1) / 3)) : [path],
      )
      .map((path) => ({ path, index, ends: [cornerAt(path.at(0)), cornerAt(path.at(1))] })),
  );
  const links = new Map<string, Link[]>();
  for (const { path, index, ends } of paths) {
    const box = boxOf(path);
    const margin = close + (path.straight ? 0 : sizeOf(box) / 16);
    const stops: number[][] = [
      [0, ends[0]],
      [1, ends[1]],
    ];
    for (let corner = 0; corner < corners.length; corner++) {
      const point = corners[corner];
      if (
        point[0] < box[0] - margin ||
        point[0] > box[2] + margin ||
        point[1] < box[1] - margin ||
        point[1] > box[3] + margin ||
        ends.includes(corner)
      )
        continue;
      const t = nearestOn(path, point);
      if (distance(path.at(t), point) <= close) stops.push([t, corner]);
    }
    stops.sort(([a], [b]) => a - b);
    for (const [at, [to, end]] of stops.slice(1).entries()) {
      const [from, start] = stops[at];
      if (start === end) continue;
      const part = partOf(path, from, to);
      const key = [start, end].sort().join();
      const middle = part.at(0.5);
      let link = links
        .get(key)
        ?.find((other) => distance(other.path.at(nearestOn(other.path, middle)), middle) <= 100 * close);
      if (!link) {
        link = { path: part, ends: [start, end], names: new Set(), rings: [], cuts: [] };
        links.set(key, [...(links.get(key) ?? []), link]);
      }
      link.rings.push(index);
      for (const name of path.names) link.names.add(name);
    }
  }
  return { corners, links: [...links.values()].flat() };
}

/** Cuts that are evenly spaced, as the size and the bending measure it. */
function cutsOf(path: Path, sizeAt: (point: Point) => number, close: number): number[] {
  const steps = [0];
  const totals = [0];
  const visit = (from: number, to: number, depth: number): void => {
    const [a, middle, b] = [from, (from + to) / 2, to].map(path.at);
    const length = distance(a, middle) + distance(middle, b);
    const bend = Math.abs(
      Math.asin(Math.min(1, Math.abs(turn(a, middle, b)) / (distance(a, middle) * distance(middle, b))) || 0),
    );
    const sizes = [a, middle, b].map(sizeAt);
    const need = Math.max(length / sizes[1], path.straight ? 0 : bend / BEND);
    const even = Math.max(...sizes) < 1.05 * Math.min(...sizes) && path.straight;
    if (length > 1000 * close && depth < 16 && (depth < 4 || (need > 0.25 && !even))) {
      visit(from, (from + to) / 2, depth + 1);
      visit((from + to) / 2, to, depth + 1);
    } else {
      steps.push(to);
      totals.push(totals[totals.length - 1] + need);
    }
  };
  visit(0, 1, 0);
  const total = totals[totals.length - 1];
  requireCellCount(20 * total);
  const count = Math.max(path.straight ? 1 : 2, Math.ceil(total - 0.2));
  let at = 1;
  return Array.from({ length: count + 1 }, (_, k) => {
    const wanted = (k * total) / count;
    while (at < steps.length - 1 && totals[at] < wanted) at++;
    return k === count
      ? 1
      : steps[at - 1] + ((steps[at] - steps[at - 1]) * (wanted - totals[at - 1])) / (totals[at] - totals[at - 1]) || 0;
  });
}

/** The pairs of chords that cross or overlap. A sweep along x tries only those whose spans meet. */
function crossings({ points, chords }: Network): [Chord, Chord][] {
  const spans = chords.map((chord) => {
    const [a, b] = chord.ends.map((end) => points[end]);
    // The sweep is slanted, so that an upright wall does not put all its chords in one span.
    const [low, high] = [a[0] + 0.37 * a[1], b[0] + 0.37 * b[1]].sort((p, q) => p - q);
    return { chord, a, b, low, high };
  });
  spans.sort((p, q) => p.low - q.low);
  const found: [Chord, Chord][] = [];
  for (const [at, { chord, a, b, high }] of spans.entries()) {
    for (let next = at + 1; next < spans.length && spans[next].low <= high && found.length < 1000; next++) {
      const { chord: other, a: c, b: d } = spans[next];
      const shared = chord.ends.filter((end) => other.ends.includes(end)).length;
      const apart = [0, 1].some(
        (k) => Math.max(a[k], b[k]) < Math.min(c[k], d[k]) || Math.max(c[k], d[k]) < Math.min(a[k], b[k]),
      );
      if (shared === 1 || apart) continue;
      if (
        Math.sign(turn(a, b, c)) * Math.sign(turn(a, b, d)) <= 0 &&
        Math.sign(turn(c, d, a)) * Math.sign(turn(c, d, b)) <= 0
      )
        found.push([chord, other]);
    }
  }
  return found;
}

/** The diagonal of the box around all rings. */
export function extentOf(rings: readonly Path[][]): number {
  const boxes = rings.flat().map(boxOf);
  const extent = sizeOf(
    [0, 1, 2, 3].map((k) => boxes.reduce((best, box) => (k < 2 ? Math.min : Math.max)(best, box[k]), boxes[0]?.[k])),
  );
  if (!(extent > 0)) throw new InputError("The outline encloses nothing.");
  return extent;
}

export function networkOf(
  rings: readonly Path[][],
  extent: number,
  sizeFor: (rings: readonly number[]) => (point: Point) => number,
): Network {
  const { corners, links } = linksOf(rings, CLOSE * extent);
  for (const link of links) link.cuts = cutsOf(link.path, sizeFor(link.rings), CLOSE * extent);
  for (let tries = 0; ; tries++) {
    const points = [...corners];
    const chords = links.flatMap((link) => {
      const nodes = [
        link.ends[0],
        ...link.cuts.slice(1, -1).map((t) => points.push(link.path.at(t)) - 1),
        link.ends[1],
      ];
      return nodes
        .slice(1)
        .map((node, at): Chord => ({ link, from: link.cuts[at], to: link.cuts[at + 1], ends: [nodes[at], node] }));
    });
    const network = { points, cornerCount: corners.length, chords, extent };
    const found = crossings(network);
    if (found.length === 0) return network;
    // Chords may cross where their curves do not.
    const sure = found.find((pair) => tries === RETRIES || pair.every(({ link }) => link.path.straight));
    if (sure) {
      const [[a, b], [c, d]] = sure.map(({ ends }) => ends.map((end) => points[end]));
      const share = turn(c, d, a) / (turn(c, d, a) - turn(c, d, b)) || 0;
      throw new InputError(
        `The outlines cross at ${describe(a.map((value, axis) => value + share * (b[axis] - value)))}.`,
      );
    }
    for (const { link, from, to } of new Set(found.flat()))
      if (!link.path.straight) link.cuts = [...link.cuts, between(link.path, from, to)].sort((a, b) => a - b);
  }
}
