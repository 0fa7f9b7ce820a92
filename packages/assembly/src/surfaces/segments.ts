// The overlap of a facet with those across from it, cut into segments on each of which both have smooth shape functions, and
// a quadrature rule on each. Faces are projected onto the plane of the first, and clipped there (Puso, Int. J. Numer. Meth.
// Engng 59, 2004). A line is cut where it passes from one facet to the next.
import { type CellShape, type Quadrature, quadrature } from "@ritzfem/mesh";
import { cross, dot, referenceCell } from "@ritzfem/mesh/internal";
import { type Facet, lengthOf, minus, type Point, plus, scaleOf, unit } from "./facet.ts";
import { areaOf, clipped, fanArea, type Polygon } from "./polygons.ts";

/** Facets overlap only if the cosine of the angle between them is above this. */
const ALIGNED = 0.5;
/** As a fraction of a facet: a smaller segment is rounding. */
export const SLIVER = 1e-13;
/** A curved edge is followed to this fraction of the facet's size, by at most so many chords. */
const CHORDS = { error: 2e-4, most: 8 };

/** A point of a rule: its length or area, and its reference coordinates in both facets. */
interface Pairing {
  readonly weight: number;
  readonly own: Point;
  readonly other: Point;
}

export interface Segment {
  readonly other: Facet;
  readonly points: readonly Pairing[];
}

/** How far from the first facet another may be. */
type Reach = (other: Facet) => number;

/** Of its shape functions, in both coordinates together. */
export function totalDegreeOf({ basis: { degree, nodeCount }, shape }: Facet): number {
  if (shape !== "quadrilateral") return degree;
  return nodeCount === (degree + 1) ** 2 ? 2 * degree : degree + 1;
}

/** The rule for the products of a facet's shape functions with each other, and with those of another. */
function degreeFor(own: Facet, other: Facet): number {
  const degree = totalDegreeOf(own) + Math.max(totalDegreeOf(own), totalDegreeOf(other));
  return own.isAffine && other.isAffine ? degree : degree + 2;
}

/**
 * The corners of a face, and more points on the edges that curve in its plane. Seen from the plane of another, which is
 * `tilted` by about as much as the surface turns, those that curve out of its plane count too.
 */
export function rimOf(face: Facet, chords: typeof CHORDS, tilted = false): { reference: Point; corner?: number }[] {
  const { vertices, edges } = referenceCell(face.shape);
  return edges.flatMap(([from, to]) => {
    const along = (share: number): Point =>
      vertices[from].map((value, axis) => value + share * (vertices[to][axis] - value));
    const chord = minus(face.points[to], face.points[from]);
    const offset = minus(face.at(along(0.5)).position, plus(face.points[from], chord, 0.5));
    const sag = dot(face.axis, offset) / face.size;
    const bulge = Math.abs(dot(unit(cross(face.axis, chord)), offset)) / face.size + (tilted ? 8 * sag * sag : 0);
    const count = Math.max(1, Math.min(chords.most, Math.ceil(Math.sqrt(bulge / chords.error))));
    return Array.from({ length: count }, (_, k) => ({
      reference: along(k / count),
      corner: k === 0 ? from : undefined,
    }));
  });
}

function faceEachOther(own: Facet, other: Facet): boolean {
  if (own.outward && other.outward) return dot(own.outward, other.outward) < -ALIGNED;
  const cosine = Math.abs(dot(own.axis, other.axis));
  return own.dimension === other.dimension ? cosine > ALIGNED : cosine < ALIGNED;
}

/** Keeps what serves many facets. */
export class Segmenter {
  private readonly outlines = new Map<Facet, readonly Point[]>();
  private readonly rules = new Map<string, Quadrature>();

  /** `others` have at least the dimension of `own`, which is 1 or 2. Where several lie across from it, the nearest count. */
  segmentsOf(own: Facet, others: readonly Facet[], reach: Reach): Segment[] {
    const facing = others.filter((other) => faceEachOther(own, other));
    return own.dimension === 1 ? this.ofLine(own, facing, reach) : this.ofFace(own, facing, reach);
  }

  private ruleFor(shape: CellShape, own: Facet, other: Facet): Quadrature {
    const degree = degreeFor(own, other);
    const rule = this.rules.get(shape + degree) ?? quadrature(shape, degree);
    this.rules.set(shape + degree, rule);
    return rule;
  }

  private outlineOf(face: Facet, tilted: boolean): readonly Point[] {
    if (face.isAffine || face.basis.degree === 1)
      return face.points.slice(0, referenceCell(face.shape).vertices.length);
    const outline =
      (tilted ? this.outlines.get(face) : undefined) ??
      rimOf(face, CHORDS, tilted).map(({ reference, corner }) =>
        corner === undefined ? face.at(reference).position : face.points[corner],
      );
    if (tilted) this.outlines.set(face, outline);
    return outline;
  }

  private ofFace(own: Facet, others: readonly Facet[], reach: Reach): Segment[] {
    const { centre, axis: normal } = own;
    const first = unit(own.tangents[0]);
    const axes = [first, cross(normal, first)];
    const flattened = (points: readonly Point[]): Polygon => {
      const polygon: Polygon = [];
      for (const point of points) {
        const arm = minus(point, centre);
        polygon.push(dot(axes[0], arm), dot(axes[1], arm));
      }
      return polygon;
    };
    const pointAt = (x: number, y: number): Point => plus(plus(centre, axes[0], x), axes[1], y);
    const outline = this.outlineOf(own, false);
    const pieces =
      outline.length === referenceCell(own.shape).vertices.length
        ? [flattened(outline)]
        : outline.map((point, at) => flattened([centre, point, outline[(at + 1) % outline.length]]));
    const whole = pieces.reduce((sum, piece) => sum + areaOf(piece), 0);

    const overlaps: { other: Facet; polygons: Polygon[]; area: number; gap: number }[] = [];
    for (const other of others) {
      const rim = this.outlineOf(other, true);
      const subject = flattened(dot(other.axis, normal) > 0 ? rim : rim.toReversed());
      const polygons = pieces.map((piece) => clipped(subject, piece)).filter((each) => areaOf(each) > SLIVER * whole);
      if (polygons.length === 0) continue;
      const mean = [0, 0];
      for (const [at, value] of polygons[0].entries()) mean[at % 2] += (2 * value) / polygons[0].length;
      const middle = pointAt(mean[0], mean[1]);
      const footOn = (facet: Facet): Point => facet.at(facet.project(middle, axes)).position;
      const gap = Math.abs(dot(normal, minus(footOn(other), footOn(own))));
      const area = polygons.reduce((sum, polygon) => sum + areaOf(polygon), 0);
      if (gap <= reach(other)) overlaps.push({ other, polygons, area, gap });
    }
    if (overlaps.reduce((sum, { area }) => sum + area, 0) > 1.01 * whole) {
      overlaps.sort((a, b) => a.gap - b.gap);
      let covered = 0;
      const count = overlaps.findIndex(({ area }) => {
        covered += area;
        return covered > 0.999 * whole;
      });
      overlaps.length = count + 1;
    }

    return overlaps.map(({ other, polygons }) => {
      const rule = this.ruleFor("triangle", own, other);
      const points: Pairing[] = [];
      for (const p of polygons)
        for (let at = 2; at + 2 < p.length; at += 2) {
          const area = fanArea(p, at);
          for (let k = 0; k < rule.weights.length && Math.abs(area) > (SLIVER * whole) / 100; k++) {
            const s = rule.points[2 * k];
            const t = rule.points[2 * k + 1];
            const point = pointAt(
              p[0] + s * (p[at] - p[0]) + t * (p[at + 2] - p[0]),
              p[1] + s * (p[at + 1] - p[1]) + t * (p[at + 3] - p[1]),
            );
            const reference = own.project(point, axes);
            const tangents = own.isAffine ? undefined : own.at(reference).tangents;
            const slope = tangents ? scaleOf(tangents) / Math.abs(dot(normal, cross(tangents[0], tangents[1]))) : 1;
            points.push({
              weight: 2 * area * rule.weights[k] * slope,
              own: reference,
              other: other.project(point, axes),
            });
          }
        }
      return { other, points };
    });
  }

  /** Where along a line it passes the ends of another, or the edges of a face. */
  private crossingsOf(line: Facet, other: Facet): number[] {
    if (other.dimension === 1) return other.points.slice(0, 2).map((end) => line.project(end)[0]);
    const [start, end] = line.points;
    const chord = minus(end, start);
    return referenceCell(other.shape).edges.flatMap(([from, to]) => {
      const edge = minus(other.points[to], other.points[from]);
      const across = unit(cross(other.axis, edge));
      if (Math.abs(dot(across, chord)) < 1e-6 * lengthOf(chord)) return [];
      const point = plus(start, chord, dot(across, minus(other.points[from], start)) / dot(across, chord));
      const share = dot(edge, minus(point, other.points[from])) / dot(edge, edge);
      return Math.abs(share - 0.5) < 0.6 ? line.project(point) : [];
    });
  }

  private ofLine(own: Facet, others: readonly Facet[], reach: Reach): Segment[] {
    const crossings = others.flatMap((other) => this.crossingsOf(own, other));
    const cuts = [0, ...crossings.filter((cut) => cut > 0 && cut < 1).sort((a, b) => a - b), 1];
    const segments: Segment[] = [];
    for (let at = 1; at < cuts.length; at++) {
      const length = cuts[at] - cuts[at - 1];
      if (length <= SLIVER) continue;
      const middle = own.at([cuts[at] - length / 2]).position;
      let nearest: Facet | undefined;
      let least = Number.POSITIVE_INFINITY;
      for (const other of others) {
        const { distance } = other.nearest(middle);
        if (distance >= least || distance > reach(other)) continue;
        least = distance;
        nearest = other;
      }
      if (!nearest) continue;
      const other = nearest;
      const rule = this.ruleFor("line", own, other);
      const points = Array.from(rule.weights, (weight, k) => {
        const reference = [cuts[at - 1] + length * rule.points[k]];
        const { position, tangents } = own.at(reference);
        return { weight: weight * length * scaleOf(tangents), own: reference, other: other.project(position) };
      });
      segments.push({ other, points });
    }
    return segments;
  }
}
