// Which faces lie across from each face that bears the pressure, and where they overlap it, seen along its normal.
import { areaOf, clipped, type Polygon } from "../polygons.ts";
import { SLIVER } from "../segments.ts";
import { Chart, type Placement } from "./chart.ts";
import { FaceTree } from "./face-tree.ts";
import { type Face, type Faces, FRAME } from "./faces.ts";

/** Cosines of the angle between two outward normals: below the first the faces may touch, and above the second they look one way. */
const COSINE = { facing: -0.3, alike: 0.05 };
/** Solids may overlap by this fraction of the model's extent, and are still pushed apart. */
const DEEPEST = 0.05;
/** A face does not count if it is this fraction of a face's size further away than one beside it. */
const LEDGE = 0.5;

export interface Overlap {
  readonly other: Face;
  /** In the plane of the first face. Of lines, each is the two ends. */
  readonly polygons: readonly Polygon[];
  readonly area: number;
  readonly gap: number;
}

/** For each face, those that may overlap it. */
export type Candidates = readonly (readonly Face[])[];

function cosineOf({ frames }: Placement, one: Face, other: Face): number {
  const a = FRAME * one.index + 6;
  const b = FRAME * other.index + 6;
  return frames[a] * frames[b] + frames[a + 1] * frames[b + 1] + frames[a + 2] * frames[b + 2];
}

/** The faces of a shell look opposite ways wherever they meet. */
function areNeighbours(one: Face, other: Face): boolean {
  if (one.facet.cell === other.facet.cell) return true;
  return (one.heights ?? other.heights) !== undefined && one.nodes.some((node) => other.nodes.includes(node));
}

export class Overlaps {
  /** A face that was found in the middle surface of another shell, so that neither side of it is the outer one. */
  undecided: Face | undefined;
  private readonly faces: Faces;
  private readonly tree: FaceTree;
  private readonly own: Chart;
  private readonly across: Chart;
  private readonly earlier: Chart;
  /** How far behind a face the material of another may be known to reach. */
  private readonly thickest: number;

  constructor(faces: Faces) {
    const { list, options } = faces;
    this.faces = faces;
    this.tree = new FaceTree(
      faces,
      list.filter(({ group }) => group !== options.bearing),
    );
    this.own = new Chart(faces);
    this.across = new Chart(faces);
    this.earlier = new Chart(faces);
    this.thickest = list.reduce(
      (most, { margin, heights = [] }) => Math.max(most, margin - Math.min(0, ...heights)),
      0,
    );
  }

  /** `before` is where the faces were when they were last known to be apart. */
  search(now: Placement, before: Placement): Candidates {
    const { list, options } = this.faces;
    let travel = 0;
    for (let at = 0; at < now.motion.length; at++)
      travel = Math.max(travel, Math.abs(now.motion[at] - before.motion[at]));
    this.tree.fit(now.motion);
    return list.map((face) => {
      const found: Face[] = [];
      if (face.group !== (options.bearing ?? face.group)) return found;
      const deepest = this.deepestOf(face);
      const normal = now.frames.subarray(FRAME * face.index + 6, FRAME * face.index + 9);
      this.tree.sweep(face, normal, deepest + 2 * this.thickest + 4 * travel, (other) => {
        const cosine = cosineOf(now, face, other);
        const counts = cosine < COSINE.facing || (cosine > COSINE.alike && deepest > 0);
        if (counts && face.rank < other.rank && !areNeighbours(face, other)) found.push(other);
      });
      return found;
    });
  }

  /** For each face, those that it would meet first. */
  find(candidates: Candidates, now: Placement, before: Placement): Overlap[][] {
    const { list, points } = this.faces;
    const nearest = new Float64Array(points.length).fill(Number.POSITIVE_INFINITY);
    const all = list.map((face) => {
      const found = candidates[face.index].length > 0 ? this.overlapsOf(face, candidates[face.index], now, before) : [];
      for (const { gap } of found) for (const point of face.points) nearest[point] = Math.min(nearest[point], gap);
      return found;
    });
    return all.map((found, index) => {
      if (found.length === 0) return found;
      const { points: own, facet } = list[index];
      const least = own.reduce((gap, point) => Math.min(gap, nearest[point]), Number.POSITIVE_INFINITY);
      return found.filter(({ gap }) => gap <= Math.max(0, least) + LEDGE * facet.size);
    });
  }

  private deepestOf({ heights }: Face): number {
    const { bearing, extent } = this.faces.options;
    return heights || bearing === undefined ? 0 : DEEPEST * extent;
  }

  private overlapsOf(face: Face, others: readonly Face[], now: Placement, before: Placement): Overlap[] {
    this.own.show(face, face, now);
    const pieces = this.piecesOf(face);
    const whole = pieces.reduce((sum, piece) => sum + this.measureOf(piece), 0);
    const found: Overlap[] = [];
    let exit: number | undefined;
    for (const other of others) {
      const overlap = cosineOf(now, face, other) < 0 ? this.overlapWith(face, other, pieces, whole, now) : undefined;
      if (!overlap) continue;
      const margin = face.margin + other.margin;
      const depth = -overlap.gap;
      if (face.heights && other.heights && Math.abs(depth - margin) < 1e-3 * margin) this.undecided = face;
      if (depth < margin || this.gapIn(before, face, other) > -margin) found.push(overlap);
      else if (depth < this.deepestOf(face) && !other.heights) {
        // Bodies that lie back to back have a face between these two that looks the way of the first.
        exit ??= others
          .filter((each) => cosineOf(now, face, each) > 0)
          .flatMap((each) => this.overlapWith(face, each, pieces, whole, now) ?? [])
          .reduce((least, { gap }) => Math.min(least, Math.abs(gap)), Number.POSITIVE_INFINITY);
        if (depth < exit) found.push(overlap);
      }
    }
    if (found.reduce((sum, { area }) => sum + area, 0) <= 1.01 * whole) return found;
    let covered = 0;
    return found
      .sort((a, b) => a.gap - b.gap)
      .filter(({ area }) => {
        covered += area;
        return covered - area < 0.999 * whole;
      });
  }

  /** Convex parts of the face that is shown. */
  private piecesOf({ outline, shapes }: Face): Polygon[] {
    const { own } = this;
    const rim = own.outline();
    if (!outline) return [rim];
    const centre = [own.sumOf(shapes.centreValues, 0), own.sumOf(shapes.centreValues, 1)];
    return outline.map((_, k) => {
      const next = (2 * k + 2) % rim.length;
      return [centre[0], centre[1], rim[2 * k], rim[2 * k + 1], rim[next], rim[next + 1]];
    });
  }

  private measureOf(polygon: Polygon): number {
    return this.faces.dimension === 1 ? polygon[1] - polygon[0] : areaOf(polygon);
  }

  /** It leaves both charts at a point of the overlap. */
  private overlapWith(
    face: Face,
    other: Face,
    pieces: readonly Polygon[],
    whole: number,
    now: Placement,
  ): Overlap | undefined {
    const { own, across } = this;
    const isLine = this.faces.dimension === 1;
    across.show(other, face, now);
    const rim = across.outline();
    const polygons: Polygon[] = [];
    let area = 0;
    for (const piece of pieces) {
      const common = isLine ? [Math.max(rim[0], piece[0]), Math.min(rim[1], piece[1])] : clipped(rim, piece);
      const measure = this.measureOf(common);
      if (!(measure > SLIVER * whole)) continue;
      polygons.push(common);
      area += measure;
    }
    if (polygons.length === 0) return undefined;
    const [first] = polygons;
    const count = isLine ? 2 : first.length / 2;
    let x = 0;
    let y = 0;
    for (let k = 0; k < count; k++) {
      x += first[isLine ? k : 2 * k] / count;
      y += isLine ? 0 : first[2 * k + 1] / count;
    }
    own.locate(x, y);
    across.locate(x, y);
    return { other, polygons, area, gap: across.z - own.z - own.height - across.height };
  }

  /** The gap that the two points at which the charts stand had in another placement. */
  private gapIn(placement: Placement, face: Face, other: Face): number {
    const { own, across, earlier } = this;
    earlier.show(other, face, placement);
    const ahead = earlier.sumOf(across.values, 2);
    earlier.show(face, face, placement);
    return ahead - earlier.sumOf(own.values, 2) - own.height - across.height;
  }
}
