// The mortar method for surfaces that move: at each point, the mean gap around it, and how that follows from the nodes.
//
// A point whose faces are barely covered would have almost the same gap as its neighbours, and a pressure without bound. It is
// merged: the other corners of each face share its weight, so the weights still add up to 1 and a uniform pressure passes.
import type { Placement } from "./chart.ts";
import { type FaceIntegrals, FaceIntegrator, HEAD } from "./face-integrals.ts";
import { type Face, type Faces, FRAME } from "./faces.ts";
import { type Candidates, type Overlap, Overlaps } from "./overlaps.ts";

/** Relative to the cover of its best neighbour: a point is merged below the first, and stays so up to the second. */
const BARELY = { merges: 0.04, parts: 0.08 };
/** A point of which less than this fraction is covered has nothing across from it. */
const LEAST_COVER = 1e-4;

/** The motion of the other surface relative to each point, as sums over nodes. A point whose area is 0 has none. */
export class WeightedGaps {
  readonly areas: Float64Array;
  readonly gaps: Float64Array;
  /** Three numbers for each point. */
  readonly normals: Float64Array;
  /** Point j has the entries from start[j] to start[j + 1]. Each is a node, and `width` numbers as in `FaceIntegrals`. */
  readonly start: Int32Array;
  readonly nodes: Int32Array;
  readonly entries: Float64Array;
  readonly width: number;
  readonly merged: Uint8Array;
  private readonly faces: Faces;
  private readonly integrals: readonly (FaceIntegrals | undefined)[];
  private readonly overlaps: readonly (readonly Overlap[])[];

  constructor(faces: Faces, found: Pick<Measured, "overlaps" | "integrals" | "width">, merged: Uint8Array) {
    const { points } = faces;
    const { integrals, width } = found;
    const room = integrals.reduce((sum, each) => sum + (each ? 4 * each.nodes.length : 0), 0);
    this.faces = faces;
    this.integrals = integrals;
    this.overlaps = found.overlaps;
    this.width = width;
    this.merged = merged;
    this.areas = new Float64Array(points.length);
    this.gaps = new Float64Array(points.length);
    this.normals = new Float64Array(3 * points.length);
    this.start = new Int32Array(points.length + 1);
    this.nodes = new Int32Array(room);
    this.entries = new Float64Array(width * room);
    const slots = new Int32Array(faces.nodes.length).fill(-1);
    for (let point = 0; point < points.length; point++) this.gather(point, slots);
  }

  /** The change of a point's gap, and the three components of its slip, when each node moves by three numbers of `motion`. */
  motionAt(point: number, motion: Float64Array, into: Float64Array): void {
    const { entries, nodes, width, normals } = this;
    into[0] = into[1] = into[2] = into[3] = 0;
    for (let entry = this.start[point]; entry < this.start[point + 1]; entry++) {
      const at = width * entry;
      const x = motion[3 * nodes[entry]];
      const y = motion[3 * nodes[entry] + 1];
      const z = motion[3 * nodes[entry] + 2];
      into[0] += entries[at + 1] * x + entries[at + 2] * y + entries[at + 3] * z;
      into[1] += entries[at] * x;
      into[2] += entries[at] * y;
      into[3] += entries[at] * z;
      if (width === 4) continue;
      const lift = normals[3 * point] * x + normals[3 * point + 1] * y + normals[3 * point + 2] * z;
      for (let axis = 0; axis < 3; axis++) into[1 + axis] += entries[at + 4 + axis] * lift;
    }
  }

  /** The transpose of that: the force on the node of an entry, from a normal force and the three components of a shear force. */
  forceAt(point: number, entry: number, forces: Float64Array, into: Float64Array, first: number): void {
    const { entries, width, normals } = this;
    const at = width * entry;
    const couple =
      width === 4 ? 0 : entries[at + 4] * forces[1] + entries[at + 5] * forces[2] + entries[at + 6] * forces[3];
    for (let axis = 0; axis < 3; axis++)
      into[first + axis] +=
        entries[at + 1 + axis] * forces[0] + entries[at] * forces[1 + axis] + couple * normals[3 * point + axis];
  }

  /** Visits the area of each point as it is spread over the points of its own surface (sign -1) and of the other (1). */
  spread(visit: (point: number, target: number, area: number, sign: number) => void): void {
    const { width } = this;
    for (let point = 0; point < this.areas.length; point++)
      if (this.areas[point] > 0)
        this.eachCorner(point, (face, { values }, corner, first, share) => {
          visit(point, face.points[corner], share * values[first], -1);
          let at = first + HEAD + width * face.nodes.length;
          for (const { other } of this.overlaps[face.index]) {
            const { cornersAtNodes } = other.shapes;
            for (let own = 0; own < other.points.length; own++) {
              let area = 0;
              for (let k = 0; k < cornersAtNodes.length; k++) area += values[at + width * k] * cornersAtNodes[k][own];
              visit(point, other.points[own], share * area, 1);
            }
            at += width * cornersAtNodes.length;
          }
        });
  }

  /** Visits the corners whose integrals a point has: where those start, and its share of them. */
  private eachCorner(
    point: number,
    visit: (face: Face, integrals: FaceIntegrals, corner: number, first: number, share: number) => void,
  ): void {
    const { merged } = this;
    for (const { face, corner: own } of this.faces.points[point].corners) {
      const integrals = this.integrals[face.index];
      if (!integrals) continue;
      const { points } = face;
      const stride = integrals.values.length / points.length;
      const kept = points.reduce((count, each) => count + 1 - merged[each], 0);
      for (let corner = 0; corner < points.length; corner++)
        if (corner === own || merged[points[corner]])
          visit(face, integrals, corner, corner * stride, corner === own ? 1 : 1 / kept);
    }
  }

  private gather(point: number, slots: Int32Array): void {
    const { start, nodes, entries, width, normals } = this;
    const begin = start[point];
    let end = begin;
    let area = 0;
    if (!this.merged[point])
      this.eachCorner(point, (_, { nodes: own, values }, _corner, first, share) => {
        area += share * values[first];
        this.gaps[point] += share * values[first + 1];
        for (let axis = 0; axis < 3; axis++) normals[3 * point + axis] += share * values[first + 2 + axis];
        for (let k = 0; k < own.length; k++) {
          if (slots[own[k]] < begin) {
            nodes[end] = own[k];
            slots[own[k]] = end++;
          }
          const to = width * slots[own[k]];
          const from = first + HEAD + width * k;
          for (let part = 0; part < width; part++) entries[to + part] += share * values[from + part];
        }
      });
    start[point + 1] = end;
    if (end === begin) return;
    const length = Math.hypot(normals[3 * point], normals[3 * point + 1], normals[3 * point + 2]);
    this.areas[point] = area;
    this.gaps[point] /= area;
    for (let axis = 0; axis < 3; axis++) normals[3 * point + axis] /= length;
    for (let at = width * begin; at < width * end; at++) entries[at] /= area;
  }
}

/** All that has been found of the faces in one placement. */
export interface Measured {
  readonly placement: Placement;
  readonly candidates: Candidates;
  readonly overlaps: readonly (readonly Overlap[])[];
  readonly integrals: readonly (FaceIntegrals | undefined)[];
  readonly width: number;
}

export class MovingMortar {
  readonly faces: Faces;
  private readonly overlaps: Overlaps;
  private readonly integrator: FaceIntegrator;

  constructor(faces: Faces) {
    this.faces = faces;
    this.overlaps = new Overlaps(faces);
    this.integrator = new FaceIntegrator(faces);
  }

  /** A face that has been found in the middle surface of another shell. */
  get undecided(): Face | undefined {
    return this.overlaps.undecided;
  }

  /** `motion` has three numbers for each node. */
  placementOf(motion: Float64Array): Placement {
    return { motion, frames: this.faces.framesAt(motion) };
  }

  /** `before` is where the faces were when they were last known to be apart. Without `known` candidates, it searches. */
  measure(placement: Placement, before: Placement, known?: Candidates): Measured {
    const { integrator, faces } = this;
    const candidates = known ?? this.overlaps.search(placement, before);
    const overlaps = this.overlaps.find(candidates, placement, before);
    const integrals = overlaps.map((own, at) =>
      own.length > 0 ? integrator.integrate(faces.list[at], own, placement) : undefined,
    );
    return { placement, candidates, overlaps, integrals, width: integrator.width };
  }

  /** The area of each point, whether or not it is covered. */
  wholeAreasIn({ frames }: Placement): Float64Array {
    const { list, points, options } = this.faces;
    const whole = new Float64Array(points.length);
    for (const { index, points: own, areas } of list)
      for (let corner = 0; corner < own.length; corner++)
        whole[own[corner]] += areas[corner] * (options.stretches ? frames[FRAME * index + 9] : 1);
    return whole;
  }

  /** 1 for each point that is covered too little to have a gap of its own. `earlier` are those of the last iteration. */
  barelyCovered({ placement, integrals }: Measured, earlier?: Uint8Array): Uint8Array {
    const { list, points } = this.faces;
    const whole = this.wholeAreasIn(placement);
    const cover = new Float64Array(points.length);
    const best = new Float64Array(points.length);
    const covered = list.filter(({ index }) => integrals[index]);
    for (const { index, points: own } of covered) {
      const { values } = integrals[index] as FaceIntegrals;
      for (let corner = 0; corner < own.length; corner++)
        cover[own[corner]] += values[(corner * values.length) / own.length] / whole[own[corner]];
    }
    for (const { points: own } of covered) {
      const most = own.reduce((largest, point) => Math.max(largest, cover[point]), 0);
      for (const point of own) best[point] = Math.max(best[point], most);
    }
    return Uint8Array.from(cover, (own, point) =>
      Number(own < Math.max(LEAST_COVER, best[point] * (earlier?.[point] ? BARELY.parts : BARELY.merges))),
    );
  }
}
