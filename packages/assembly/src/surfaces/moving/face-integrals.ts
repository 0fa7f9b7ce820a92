// The mortar integrals of one face over its overlaps. Each is weighted by the first-order shape function of a corner, whatever
// the order of the face, as those are positive where the integrals of quadratic ones vanish (Puso, Laursen and Solberg, 2008).
import { type Quadrature, quadrature } from "@ritzfem/mesh";
import { fanArea } from "../polygons.ts";
import { totalDegreeOf } from "../segments.ts";
import { Chart, type Placement } from "./chart.ts";
import { type Face, type Faces, FRAME } from "./faces.ts";
import type { Overlap } from "./overlaps.ts";

/** What a rule gains in degree where the shape functions of a flat face are no polynomials. */
const FOR_DISTORTION = 5;

/** The integrals of a corner start with those of 1, the gap and the normal. */
export const HEAD = 5;

/**
 * After its head, a corner has some numbers for each node: the integrals of its shape function, of that times the normal and,
 * with shells, of its gradient times the height. The first two are negative for the face's own nodes.
 */
export interface FaceIntegrals {
  /** Its own, then those of each overlap in turn. */
  readonly nodes: readonly number[];
  /** Corner after corner. */
  readonly values: Float64Array;
}

export class FaceIntegrator {
  /** How many numbers a node has. */
  readonly width: number;
  private readonly faces: Faces;
  private readonly own: Chart;
  private readonly across: Chart;
  private readonly rules: Quadrature[] = [];
  private readonly shares = new Float64Array(4);
  /** The integrands at a point: the head, the face's own nodes, and those of the other. */
  private readonly terms: Float64Array;

  constructor(faces: Faces) {
    this.faces = faces;
    this.width = faces.hasShells ? 7 : 4;
    this.own = new Chart(faces);
    this.across = new Chart(faces);
    this.terms = new Float64Array(HEAD + 2 * this.width * this.own.values.length);
  }

  integrate(face: Face, overlaps: readonly Overlap[], now: Placement): FaceIntegrals {
    const { own, across, width, terms, shares } = this;
    const { dimension, options } = this.faces;
    const nodes = face.nodes.concat(...overlaps.map(({ other }) => other.nodes));
    const stride = HEAD + width * nodes.length;
    const corners = face.points.length;
    const values = new Float64Array(stride * corners);
    const depth = face.depth / (options.stretches ? 1 : now.frames[FRAME * face.index + 9]);
    const ownEnd = HEAD + width * face.nodes.length;
    let shift = 0;
    own.show(face, face, now);
    for (const { other, polygons } of overlaps) {
      const { points, weights } = this.ruleFor(face, other);
      const end = ownEnd + width * other.nodes.length;
      const add = (x: number, y: number, measure: number): void => {
        const area = measure * depth * this.evaluate(face, other, x, y, now);
        for (let corner = 0, first = 0; corner < corners; corner++, first += stride) {
          const weight = area * shares[corner];
          for (let at = 0; at < ownEnd; at++) values[first + at] += weight * terms[at];
          for (let at = ownEnd; at < end; at++) values[first + shift + at] += weight * terms[at];
        }
      };
      across.show(other, face, now);
      for (const p of polygons) {
        for (let k = 0; dimension === 1 && k < weights.length; k++)
          add(p[0] + points[k] * (p[1] - p[0]), 0, weights[k] * (p[1] - p[0]));
        for (let at = 2; at + 2 < p.length; at += 2) {
          const twice = 2 * fanArea(p, at);
          for (let k = 0; k < weights.length && twice !== 0; k++) {
            const s = points[2 * k];
            const t = points[2 * k + 1];
            const x = p[0] + s * (p[at] - p[0]) + t * (p[at + 2] - p[0]);
            add(x, p[1] + s * (p[at + 1] - p[1]) + t * (p[at + 3] - p[1]), twice * weights[k]);
          }
        }
      }
      shift += end - ownEnd;
    }
    return { nodes, values };
  }

  private ruleFor(face: Face, other: Face): Quadrature {
    const { dimension, options } = this.faces;
    const degree =
      (face.points.length === 4 ? 2 : 1) +
      Math.max(totalDegreeOf(face.facet), totalDegreeOf(other.facet)) +
      (face.isDistorted || other.isDistorted ? FOR_DISTORTION : 0) +
      (dimension === 1 ? 1 + Number(options.axisymmetric) : 0);
    this.rules[degree] ??= quadrature(dimension === 1 ? "line" : "triangle", degree);
    return this.rules[degree];
  }

  /** Fills `terms` and `shares` at a point of the face's plane, and gives the true area for each unit of the plane's. */
  private evaluate(face: Face, other: Face, x: number, y: number, now: Placement): number {
    const { own, across, terms } = this;
    const { frames, motion } = now;
    const frame = FRAME * face.index;
    own.locate(x, y);
    across.locate(x, y);
    face.shapes.corners.evaluate(own.reference, this.shares);
    // The normal is mostly that of the smoother surface, on which the corners of the other slide.
    const trust = face.roughness / (face.roughness + other.roughness);
    const slopeX = own.slopeX + trust * (across.slopeX - own.slopeX);
    const slopeY = own.slopeY + trust * (across.slopeY - own.slopeY);
    const upright = 1 / Math.sqrt(1 + slopeX * slopeX + slopeY * slopeY);
    terms[0] = 1;
    terms[1] = (across.z - own.z) * upright - own.height - across.height;
    for (let axis = 0; axis < 3; axis++)
      terms[2 + axis] =
        upright * (frames[frame + 6 + axis] - slopeX * frames[frame + axis] - slopeY * frames[frame + 3 + axis]);
    this.writeNodes(own, face.nodes.length, HEAD, -1, frames, frame);
    this.writeNodes(across, other.nodes.length, HEAD + this.width * face.nodes.length, 1, frames, frame);
    const scale = Math.sqrt(1 + own.slopeX * own.slopeX + own.slopeY * own.slopeY);
    if (!this.faces.options.axisymmetric) return scale;
    let radius = 0;
    for (const [k, node] of face.nodes.entries())
      radius += own.values[k] * (this.faces.coordinates[3 * node] + motion[3 * node]);
    return 2 * Math.PI * radius * scale;
  }

  private writeNodes(
    chart: Chart,
    count: number,
    first: number,
    sign: number,
    frames: Float64Array,
    frame: number,
  ): void {
    const { terms, width } = this;
    const { height } = chart;
    for (let k = 0, at = first; k < count; k++, at += width) {
      const value = sign * chart.values[k];
      terms[at] = value;
      terms[at + 1] = value * terms[2];
      terms[at + 2] = value * terms[3];
      terms[at + 3] = value * terms[4];
      for (let axis = 0; axis + 4 < width; axis++)
        terms[at + 4 + axis] =
          height * (chart.gradientOf(k, 0) * frames[frame + axis] + chart.gradientOf(k, 1) * frames[frame + 3 + axis]);
    }
  }
}
