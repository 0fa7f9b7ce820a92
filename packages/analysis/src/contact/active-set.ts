// What each point of a contact does in the iterations of one increment: whether it is open, sticks or slips, and with what forces.
//
// This is the primal-dual active set method, which is Newton's method for the conditions of Signorini and Coulomb (Hüeber, Stadler
// and Wohlmuth, SIAM J. Sci. Comput. 30, 2008). Each point has three rows: along its normal, and along two tangents. A row is either
// held, and its force is an unknown, or its force follows from the rest.
import { type Measured, type Placement, type Point, WeightedGaps } from "@ritzfem/assembly/internal";
import { combination } from "../vectors.ts";
import type { ContactPair } from "./pair.ts";
import { ContactRecord, STATUS, TOTALS } from "./record.ts";
import { writeResults } from "./results.ts";

/** As fractions of a face's size: a gap that is first taken for closed, an overlap that is rounding, and the rounding of a gap. */
const GAP = { touching: 1e-4, noOverlap: 1e-10, rounding: 1e-13 };
/** A point that slips resists motion across its way with at most this many times its own stiffness. */
const MOST_ACROSS = 30;
/** A normal force that has fallen by more than this factor in an increment tells nothing of where it acted. */
const MOST_FALL = 1e6;

export interface Increment {
  /** The values at its start, from which slip is measured. */
  readonly previous: Float64Array;
  readonly last: ContactRecord;
  /** By DOF: NaN if it is free, and else what it is to become. */
  readonly prescribed: Float64Array;
  readonly friction: number;
  /** The fraction of the overlap that is left at its end. */
  readonly overlapLeft: number;
  /** The true forces are this fraction of those that are solved for. */
  readonly share: number;
}

/** How the statuses are to be judged. */
export interface Judgement {
  /** The first iteration goes on with the statuses of the last increment. */
  readonly isFirst: boolean;
  /** The relative error of the forces and the motions. */
  readonly doubt: number;
  /** Whether a point may change now. */
  allows(point: number): boolean;
}

export class ActiveSet {
  readonly pair: ContactPair;
  readonly increment: Increment;
  readonly before: Placement;
  measured!: Measured;
  weighted!: WeightedGaps;
  /** The points that have something across from them. */
  faced: readonly number[] = [];
  /** By point. A gap is less the overlap that is still allowed. The stiffness is about that of the cells around it. */
  readonly statuses: Uint8Array;
  readonly gaps: Float64Array;
  readonly stiffnesses: Float64Array;
  /** By point: how often it has changed, how many tangents it can move along, and the two tangents. One that slips pulls along the first. */
  readonly changes: Uint16Array;
  readonly tangentCounts: Uint8Array;
  readonly tangents: Float64Array;
  /** By row: its force, 1 if it is held, how far it is from where it is held, and the stiffness of one that is not held. */
  readonly multipliers: Float64Array;
  readonly held: Uint8Array;
  readonly defects: Float64Array;
  readonly springs: Float64Array;
  /** The largest pressure, and the largest motion, now or at the start. */
  private pressure = 0;
  private reach = 0;
  private readonly startPressure: number;
  /** Three components for each point. */
  private readonly shears: Float64Array;
  private readonly slips: Float64Array;
  private readonly overlaps: Float64Array;
  private readonly pinned: Uint8Array;

  constructor(pair: ContactPair, increment: Increment) {
    const { last, previous, share, overlapLeft } = increment;
    const { length } = pair.faces.points;
    this.pair = pair;
    this.increment = increment;
    this.before = pair.mortar.placementOf(pair.motionOf(previous));
    this.statuses = Uint8Array.from(last.statuses);
    this.gaps = new Float64Array(length);
    this.stiffnesses = new Float64Array(length);
    this.changes = new Uint16Array(length);
    this.tangentCounts = new Uint8Array(length);
    this.tangents = new Float64Array(6 * length);
    this.multipliers = new Float64Array(3 * length);
    this.held = new Uint8Array(3 * length);
    this.defects = new Float64Array(3 * length);
    this.springs = new Float64Array(3 * length);
    this.shears = combination(3 * length, [1 / share, last.shears]);
    this.slips = new Float64Array(3 * length);
    this.startPressure = last.pressures.reduce((a, b) => Math.max(a, b));
    this.pinned = pair.pinnedPoints(increment.prescribed);
    for (let point = 0; point < length; point++) this.multipliers[3 * point] = last.normals[point] / share;
    this.overlaps = combination(length, [
      overlapLeft,
      last.totals[TOTALS.hasBegun] || overlapLeft === 0 || pair.isOut ? last.overlaps : this.firstOverlaps(),
    ]);
  }

  /** The largest overlap that is left, relative to the faces there. */
  get overlap(): number {
    return this.overlaps.reduce((most, each, point) => Math.max(most, each / this.pair.faces.points[point].size), 0);
  }

  isClosed(point: number): boolean {
    return this.statuses[point] >= STATUS.sticking;
  }

  /** The least gap at a point that is not rounding. */
  roundingAt(point: number): number {
    return GAP.rounding * Math.max(this.pair.faces.points[point].size, this.reach);
  }

  /** The size of the force at a point under the largest pressure. */
  forceScaleAt(point: number): number {
    return this.pressure * this.weighted.areas[point];
  }

  /** Finds the gaps and the slips at some values. If it `keeps` its geometry, they are linear in those. */
  look(values: Float64Array, keeps = false): void {
    const { pair, before, gaps, slips } = this;
    const motion = pair.motionOf(values);
    if (!keeps) {
      this.measured = pair.mortar.measure(pair.mortar.placementOf(motion), before);
      this.weighted = this.weigh(this.measured, this.weighted?.merged);
      this.faced = [...gaps.keys()].filter((point) => this.weighted.areas[point] > 0 && !pair.isOut);
    }
    const { weighted } = this;
    const drift = combination(motion.length, [1, motion], [-1, this.measured.placement.motion]);
    const travel = combination(motion.length, [1, motion], [-1, before.motion]);
    const found = new Float64Array(4);
    this.reach = motion.reduce((most, each, at) => Math.max(most, Math.abs(each), Math.abs(before.motion[at])), 0);
    this.pressure = this.startPressure;
    for (const point of this.faced) {
      if (keeps) weighted.motionAt(point, drift, found);
      gaps[point] = weighted.gaps[point] + this.overlaps[point] + (keeps ? found[0] : 0);
      weighted.motionAt(point, travel, found);
      for (let axis = 0; axis < 3; axis++) slips[3 * point + axis] = found[1 + axis];
      this.pressure = Math.max(this.pressure, this.multipliers[3 * point] / weighted.areas[point]);
    }
  }

  /** `diagonal` is that of the bodies' Jacobian, by unknowns of which `weight` times is a motion. */
  scale(diagonal: Float64Array, weight: number): void {
    const { dofs, components } = this.pair;
    const { start, nodes, entries, width } = this.weighted;
    const { prescribed } = this.increment;
    for (const point of this.faced) {
      let ofFree = 0;
      let ofAll = 0;
      for (let entry = start[point]; entry < start[point + 1]; entry++) {
        let stiffest = 0;
        let isFree = false;
        for (let axis = 0, first = dofs[nodes[entry]]; axis < components; axis++) {
          stiffest = Math.max(stiffest, Math.abs(diagonal[first + axis]));
          isFree ||= Number.isNaN(prescribed[first + axis]);
        }
        const compliance = stiffest > 0 ? entries[width * entry] ** 2 / stiffest : 0;
        ofAll += compliance;
        if (isFree) ofFree += compliance;
      }
      this.stiffnesses[point] = 1 / (weight * Math.max(ofFree, 1e-3 * ofAll) || 1);
    }
  }

  /** Decides what each point does, and sets up its rows. It gives the number of points that are not as they should be. */
  classify(judgement: Judgement): number {
    const { statuses, multipliers, shears, weighted } = this;
    let count = 0;
    this.held.fill(0);
    this.springs.fill(0);
    this.defects.fill(0);
    for (let point = 0; point < statuses.length; point++) {
      const wasClosed = this.isClosed(point);
      if (weighted.areas[point] === 0 || this.pair.isOut) {
        count += Number(wasClosed);
        statuses[point] = STATUS.unknown;
      } else {
        this.findTangents(point);
        const wanted = this.statusOf(point, judgement);
        const differs = wanted !== statuses[point] && (wasClosed || wanted !== STATUS.open);
        count += Number(differs);
        if (!differs || judgement.allows(point)) {
          this.changes[point] += Number(differs);
          statuses[point] = wanted;
        }
      }
      if (this.isClosed(point)) this.close(point);
      else {
        multipliers.fill(0, 3 * point, 3 * point + 3);
        shears.fill(0, 3 * point, 3 * point + 3);
      }
    }
    return count;
  }

  /** Takes a fraction of a change of the forces of the rows. */
  advance(change: Float64Array, fraction: number): void {
    const { multipliers, tangents, shears } = this;
    for (const point of this.faced) {
      if (!this.isClosed(point)) continue;
      const row = 3 * point;
      for (let k = 0; k < 3; k++) multipliers[row + k] += fraction * change[row + k];
      for (let axis = 0; axis < 3; axis++)
        shears[row + axis] =
          multipliers[row + 1] * tangents[6 * point + axis] + multipliers[row + 2] * tangents[6 * point + 3 + axis];
    }
  }

  /** The forces on the nodes of some forces of the rows, by default in the present geometry. */
  forcesOf(
    multipliers: Float64Array,
    points = this.faced,
    weighted = this.weighted,
    tangents = this.tangents,
  ): Float64Array {
    const forces = new Float64Array(3 * this.pair.dofs.length);
    const own = new Float64Array(4);
    for (const point of points) {
      own[0] = multipliers[3 * point];
      for (let axis = 0; axis < 3; axis++)
        own[1 + axis] =
          multipliers[3 * point + 1] * tangents[6 * point + axis] +
          multipliers[3 * point + 2] * tangents[6 * point + 3 + axis];
      for (let entry = weighted.start[point]; entry < weighted.start[point + 1]; entry++)
        weighted.forceAt(point, entry, own, forces, 3 * weighted.nodes[entry]);
    }
    return forces;
  }

  /** The transpose of that: how far the rows move with the nodes. */
  motionsOf(
    motion: Float64Array,
    points = this.faced,
    weighted = this.weighted,
    tangents = this.tangents,
  ): Float64Array {
    const motions = new Float64Array(this.multipliers.length);
    const found = new Float64Array(4);
    for (const point of points) {
      weighted.motionAt(point, motion, found);
      motions[3 * point] = found[0];
      for (let k = 0, at = 6 * point; k < 2; k++, at += 3)
        motions[3 * point + 1 + k] =
          tangents[at] * found[1] + tangents[at + 1] * found[2] + tangents[at + 2] * found[3];
    }
    return motions;
  }

  /** What is kept of the increment. It `isSudden` if its forces act at their final values throughout. */
  record(isSudden: boolean): ContactRecord {
    const { pair, weighted, multipliers, overlaps, slips } = this;
    const { last, share, friction } = this.increment;
    const record = new ContactRecord(pair.faces);
    const { totals } = record;
    const gaps = this.gaps.map((gap, point) => (this.isClosed(point) ? 0 : Math.max(0, gap)) - overlaps[point]);
    totals[TOTALS.hasBegun] = Number(!pair.isOut);
    record.statuses.set(this.statuses);
    record.overlaps.set(overlaps);
    record.shears.set(combination(this.shears.length, [share, this.shears]));
    record.forces.set(combination(record.forces.length, [share, this.forcesOf(multipliers)]));
    let work = 0;
    for (const point of this.faced.filter((each) => this.isClosed(each))) {
      const normal = share * multipliers[3 * point];
      record.normals[point] = normal;
      totals[TOTALS.normalForce] += normal;
      totals[TOTALS.area] += weighted.areas[point];
      if (this.statuses[point] !== STATUS.slipping) continue;
      totals[TOTALS.slipArea] += weighted.areas[point];
      work += friction * Math.max(0, normal) * Math.hypot(this.along(slips, point, 0), this.along(slips, point, 1));
    }
    // Without inertia the forces go linearly through an increment. Which points bear them changes as the bodies slide.
    const before = isSudden ? 1 : Math.min(MOST_FALL, last.totals[TOTALS.normalForce] / totals[TOTALS.normalForce]);
    totals[TOTALS.dissipation] =
      last.totals[TOTALS.dissipation] + (work > 0 ? (work * (1 + Math.max(0, before))) / 2 : 0);
    writeResults(
      pair.faces,
      record,
      weighted,
      pair.isOut ? weighted.gaps : gaps,
      pair.mortar.wholeAreasIn(this.measured.placement),
    );
    return record;
  }

  private weigh(measured: Measured, earlier?: Uint8Array): WeightedGaps {
    const merged = this.pair.mortar.barelyCovered(measured, earlier).map((mark, point) => mark | this.pinned[point]);
    return new WeightedGaps(this.pair.faces, measured, merged);
  }

  private firstOverlaps(): Float64Array {
    const { mortar, faces } = this.pair;
    const { gaps } = this.weigh(mortar.measure(this.before, this.before));
    return gaps.map((gap, point) => (gap < -GAP.noOverlap * faces.points[point].size ? -gap : 0));
  }

  /** The component along a point's first or second tangent of its vector in a list. */
  private along(vectors: Float64Array, point: number, tangent: number): number {
    const { tangents } = this;
    const at = 6 * point + 3 * tangent;
    return (
      tangents[at] * vectors[3 * point] +
      tangents[at + 1] * vectors[3 * point + 1] +
      tangents[at + 2] * vectors[3 * point + 2]
    );
  }

  /** Whether supports move both surfaces alike along an axis at a point, as on a plane of symmetry. Friction has no work there. */
  private isGuided(point: number, axis: number): boolean {
    const { dofs, faces, components } = this.pair;
    const { prescribed } = this.increment;
    const { start, nodes, entries, width } = this.weighted;
    if (axis >= components) return true;
    const value = prescribed[dofs[faces.points[point].node] + axis];
    if (Number.isNaN(value)) return false;
    const { corners } = faces.points[point];
    for (let entry = start[point]; entry < start[point + 1]; entry++) {
      const node = nodes[entry];
      const counts = Math.abs(entries[width * entry]) > 0.02 && prescribed[dofs[node] + axis] === value;
      if (counts && !corners.some(({ face }) => face.nodes.includes(node))) return true;
    }
    return false;
  }

  /** Any tangents that friction acts along. Those that it does not have are zero. */
  private findTangents(point: number): void {
    const { tangents } = this;
    const normal: Point = Array.from(this.weighted.normals.subarray(3 * point, 3 * point + 3));
    const guided = [0, 1, 2].filter((axis) => Math.abs(normal[axis]) < 0.5 && this.isGuided(point, axis));
    const count = this.increment.friction > 0 ? 2 - guided.length : 0;
    this.tangentCounts[point] = count;
    tangents.fill(0, 6 * point, 6 * point + 6);
    if (count === 0) return;
    const axis = guided[0] ?? normal.findIndex((share) => Math.abs(share) < 0.6);
    const next = (axis + 1) % 3;
    const last = (axis + 2) % 3;
    const length = Math.hypot(normal[next], normal[last]);
    tangents[6 * point + next] = normal[last] / length;
    tangents[6 * point + last] = -normal[next] / length;
    if (count === 1) return;
    tangents[6 * point + 3 + axis] = -length;
    tangents[6 * point + 3 + next] = (normal[axis] * normal[next]) / length;
    tangents[6 * point + 3 + last] = (normal[axis] * normal[last]) / length;
  }

  private statusOf(point: number, { isFirst, doubt }: Judgement): number {
    const { shears, slips } = this;
    const { friction } = this.increment;
    const status = this.statuses[point];
    const gap = this.gaps[point];
    const normal = this.multipliers[3 * point];
    const leastMotion = this.roundingAt(point) + 0.01 * doubt * this.reach;
    const leastForce = this.stiffnesses[point] * this.roundingAt(point) + doubt * this.forceScaleAt(point);
    const slip = Math.hypot(this.along(slips, point, 0), this.along(slips, point, 1));
    const shear = Math.hypot(this.along(shears, point, 0), this.along(shears, point, 1));
    const touching = status === STATUS.unknown ? GAP.touching * this.pair.faces.points[point].size : -leastMotion;
    if (this.isClosed(point) ? !isFirst && normal < -leastForce : gap >= touching) return STATUS.open;
    if (friction === 0) return STATUS.slipping;
    if (!this.isClosed(point)) return slip > friction * Math.abs(gap) + leastMotion ? STATUS.slipping : STATUS.sticking;
    if (isFirst) return shear > 0 ? status : STATUS.sticking;
    if (status === STATUS.sticking)
      return shear > friction * Math.max(0, normal) + leastForce ? STATUS.slipping : status;
    // A point that has slipped the way that friction pulls has been held too hard.
    const work = [0, 1].reduce((sum, k) => sum + this.along(slips, point, k) * this.along(shears, point, k), 0);
    return normal > 0 && work > leastMotion * shear ? STATUS.sticking : status;
  }

  private close(point: number): void {
    const { multipliers, shears, slips, held, defects } = this;
    const row = 3 * point;
    const count = this.tangentCounts[point];
    held[row] = 1;
    defects[row] = this.gaps[point];
    multipliers[row + 1] = multipliers[row + 2] = 0;
    if (this.statuses[point] === STATUS.sticking)
      for (let k = 0; k < count; k++) {
        held[row + 1 + k] = 1;
        defects[row + 1 + k] = this.along(slips, point, k);
        multipliers[row + 1 + k] = this.along(shears, point, k);
      }
    else if (count > 0) this.slide(point);
    for (let axis = 0; axis < 3; axis++)
      shears[row + axis] =
        multipliers[row + 1] * this.tangents[6 * point + axis] +
        multipliers[row + 2] * this.tangents[6 * point + 3 + axis];
  }

  /** Turns the first tangent the way that friction pulls. As that turns with the slip, the second acts as a spring. */
  private slide(point: number): void {
    const { multipliers, shears, slips, tangents } = this;
    const stiffness = this.stiffnesses[point];
    const limit = this.increment.friction * multipliers[3 * point];
    const pull = [0, 1].map((k) => (limit > 0 ? this.along(shears, point, k) : 0));
    const slip = [0, 1].map((k) => this.along(slips, point, k));
    const hasTurnedBack = pull[0] * slip[0] + pull[1] * slip[1] > 0;
    const trial = pull.map((each, k) => each - (hasTurnedBack ? 0 : stiffness * slip[k]));
    const length = Math.hypot(trial[0], trial[1]);
    for (let axis = 0; axis < 3 && length > 0; axis++) {
      const first = tangents[6 * point + axis];
      const second = tangents[6 * point + 3 + axis];
      tangents[6 * point + axis] = (trial[0] * first + trial[1] * second) / length;
      tangents[6 * point + 3 + axis] = (trial[0] * second - trial[1] * first) / length;
    }
    multipliers[3 * point + 1] = limit;
    if (this.tangentCounts[point] < 2 || limit <= 0) return;
    const spring = (stiffness * limit) / Math.max(length - limit, limit / MOST_ACROSS);
    this.springs[3 * point + 2] = spring;
    multipliers[3 * point + 2] = -spring * this.along(slips, point, 1);
  }
}
