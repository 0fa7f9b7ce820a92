// The mortar projection of a field from one surface onto the nodes of another, so that each node follows from a few others.
//
// On each facet, the field across from it is projected in L², and a node takes the mean of what its facets give it, weighted by
// the integrals nⱼ of its shape function. That is the mortar method with dual multipliers (Wohlmuth, SIAM J. Numer. Anal. 38,
// 2000). It reproduces linear fields, and it passes a uniform traction because Σ nⱼ uⱼ is the integral of the other field.
//
// Those weights fail where nⱼ vanishes, as at the corners of quadratic triangles, and a facet that is barely covered has no
// sound projection. Such a node takes the mean by area, and such a facet gives nothing. What is then missing from Σ nⱼ uⱼ is a
// "defect", which is zero for linear fields, and the nodes nearby make it up. So are the errors of the segments' quadrature.
import { cellTypeOf, nodalBasis } from "@ritzfem/mesh/internal";
import { type Facet, lengthOf, minus, type Point, plus } from "./facet.ts";
import type { Segment } from "./segments.ts";

/** A sum of the values at some nodes or DOFs: the factor of each. */
export type Sum = Map<number, number>;

/** As fractions of a facet: how much must be covered for a projection, and for one of first order if nothing near has any. */
const COVERED = { well: 0.5, barely: 0.01 };
/** As a fraction of the area around a node: an integral of its shape function below this is no weight. */
const LEAST_WEIGHT = 0.01;
/** A smaller factor is rounding. */
const NEGLIGIBLE = 1e-13;

export function addTo(sum: Sum, index: number, factor: number): void {
  sum.set(index, (sum.get(index) ?? 0) + factor);
}

export function addSum(sum: Sum, other: ReadonlyMap<number, number>, factor: number): void {
  for (const [index, own] of other) sum.set(index, (sum.get(index) ?? 0) + factor * own);
}

/** A node that follows from others. */
export interface Follower {
  /** Its value. It may name a few nodes of its own surface too, which are no followers. */
  readonly sum: Sum;
  /** The integral of its shape function over the overlap. */
  weight: number;
  /** Whether that is large enough for it to make up a defect. */
  isHeavy: boolean;
  /** Its facets that overlap the other surface, and the facet of that with which it has most to do. */
  readonly facets: Facet[];
  partner: Facet;
}

/** The integrals over the covered part of a facet. */
interface Cover {
  readonly facet: Facet;
  readonly area: number;
  /** As a fraction of the facet. */
  readonly share: number;
  /** Of the products of its shape functions with each other, and by node, with those across from it. */
  readonly mass: Float64Array[];
  readonly mixed: Map<number, Float64Array>;
  readonly weights: number[];
  /** What the rule has missed of those, if that can be told. */
  readonly missed: readonly number[] | undefined;
  /** For each node, the segment's facet with the largest integral of the square of its shape function. */
  readonly partners: { facet: Facet; strength: number }[];
}

/** A follower while its facets are being added up. */
interface Tally extends Follower {
  area: number;
  absolute: number;
  strength: number;
  /** The projections, each times the weight of the node in its facet; `sum` has each times the area. */
  readonly weighted: Sum;
}

/** Solves with a small positive definite matrix, which it overwrites. */
function solverOf(matrix: Float64Array[]): (vector: Float64Array) => Float64Array {
  const size = matrix.length;
  for (let k = 0; k < size; k++)
    for (let i = k + 1; i < size; i++) {
      matrix[i][k] /= matrix[k][k];
      for (let j = k + 1; j < size; j++) matrix[i][j] -= matrix[i][k] * matrix[k][j];
    }
  return (x) => {
    for (let i = 1; i < size; i++) for (let k = 0; k < i; k++) x[i] -= matrix[i][k] * x[k];
    for (let i = size - 1; i >= 0; i--) {
      for (let k = i + 1; k < size; k++) x[i] -= matrix[i][k] * x[k];
      x[i] /= matrix[i][i];
    }
    return x;
  };
}

/** The same for the projection onto the shape functions of the corners alone. */
function firstOrderSolver({ facet: { shape, basis }, mass }: Cover): (vector: Float64Array) => Float64Array {
  const linear = nodalBasis(cellTypeOf(shape, 1));
  const atNodes = basis.nodes.map((node) => {
    const values = new Float64Array(linear.nodeCount);
    linear.evaluate(node, values);
    return values;
  });
  const restricted = (vector: Float64Array): Float64Array =>
    atNodes[0].map((_, corner) => vector.reduce((sum, value, node) => sum + value * atNodes[node][corner], 0));
  const half = mass.map(restricted);
  const solve = solverOf(
    Array.from(atNodes[0], (_, corner) => restricted(Float64Array.from(half, (row) => row[corner]))),
  );
  return (vector) => {
    const corners = solve(restricted(vector));
    return Float64Array.from(atNodes, (values) => values.reduce((sum, value, k) => sum + value * corners[k], 0));
  };
}

export class Mortar {
  /** Whether lengths count by their radius, which is x. */
  private readonly axisymmetric: boolean;
  private readonly tallies = new Map<number, Tally>();
  private readonly sparse: Cover[] = [];
  /** Σ own · u − Σ other · u is missing near each facet. */
  private readonly leftovers: { facet: Facet; own: readonly number[]; other: Sum }[] = [];
  /** For each distorted facet across, the integrals of its shape functions so far, and the facet that has most of it. */
  private readonly across = new Map<Facet, { weights: number[]; facet: Facet; area: number }>();

  constructor(axisymmetric = false) {
    this.axisymmetric = axisymmetric;
  }

  add(facet: Facet, segments: readonly Segment[]): void {
    if (segments.length === 0) return;
    const cover = this.coverOf(facet, segments);
    if (cover.share >= COVERED.well) this.project(cover, solverOf(cover.mass));
    else if (cover.area > 0) this.sparse.push(cover);
  }

  /** By node. Call this once, after all facets have been added. */
  followers(): Map<number, Follower> {
    const { tallies, leftovers } = this;
    const isApart = ({ facet, share }: Cover): boolean =>
      share >= COVERED.barely && !facet.nodes.some((node) => tallies.has(node));
    const apart = new Set(this.sparse.filter(isApart));
    for (const cover of this.sparse) {
      const { facet, weights, mixed } = cover;
      if (apart.has(cover)) this.project(cover, firstOrderSolver(cover));
      else {
        const other = new Map(Array.from(mixed, ([node, column]) => [node, column.reduce((a, b) => a + b)]));
        leftovers.push({ facet, own: weights, other });
      }
    }
    for (const [other, { weights, facet }] of this.across) {
      const missed = this.missedOf(other, weights, this.weightsOf(other));
      if (missed) leftovers.push({ facet, own: [], other: new Map(missed.map((value, k) => [other.nodes[k], value])) });
    }

    const defects: { facets: readonly Facet[]; sum: Sum }[] = [];
    for (const { sum, weighted, weight, absolute, area, facets } of tallies.values()) {
      const isSound = Math.abs(weight) > Math.max(0.7 * absolute, LEAST_WEIGHT * area);
      for (const [node, factor] of sum)
        sum.set(node, isSound ? (weighted.get(node) as number) / weight : factor / area);
      if (isSound) continue;
      const defect: Sum = new Map();
      addSum(defect, sum, weight);
      addSum(defect, weighted, -1);
      defects.push({ facets, sum: defect });
    }
    for (const { facet, own, other } of leftovers) {
      const defect: Sum = new Map();
      addSum(defect, other, -1);
      for (const [k, weight] of own.entries()) {
        const tally = tallies.get(facet.nodes[k]);
        addSum(defect, tally?.sum ?? new Map([[facet.nodes[k], 1]]), weight);
        if (tally) tally.weight += weight;
      }
      defects.push({ facets: [facet], sum: defect });
    }
    for (const tally of tallies.values()) tally.isHeavy = tally.weight > LEAST_WEIGHT * tally.area;
    for (const { facets, sum } of defects) this.makeUp(sum, facets);
    for (const { sum } of tallies.values())
      for (const [node, factor] of sum) if (Math.abs(factor) < NEGLIGIBLE) sum.delete(node);
    return tallies;
  }

  private makeUp(defect: Sum, facets: readonly Facet[]): void {
    const talliesOn = (some: readonly Facet[]): Tally[] =>
      [...new Set(some.flatMap(({ nodes }) => nodes))].flatMap((node) => this.tallies.get(node) ?? []);
    const own = talliesOn(facets);
    const near = own.some(({ isHeavy }) => isHeavy) ? own : talliesOn(own.flatMap((tally) => tally.facets));
    const heavy = near.filter(({ isHeavy }) => isHeavy);
    const total = heavy.reduce((sum, { weight }) => sum + weight, 0);
    for (const [node, factor] of defect) if (Math.abs(factor) < 0.01 * NEGLIGIBLE * total) defect.delete(node);
    for (const { sum } of heavy) addSum(sum, defect, -1 / total);
  }

  private project(cover: Cover, solve: (vector: Float64Array) => Float64Array): void {
    const { facet, area, mixed, weights, missed, partners } = cover;
    const tallies = facet.nodes.map((node, k) => {
      const { facet: partner, strength } = partners[k];
      const empty = { weight: 0, absolute: 0, area: 0, strength: 0, isHeavy: false, partner };
      const tally: Tally = this.tallies.get(node) ?? { ...empty, sum: new Map(), weighted: new Map(), facets: [] };
      this.tallies.set(node, tally);
      tally.weight += weights[k];
      tally.absolute += Math.abs(weights[k]);
      tally.area += area;
      tally.facets.push(facet);
      if (strength > tally.strength) Object.assign(tally, { partner, strength });
      return tally;
    });
    for (const [node, column] of mixed) {
      solve(column).forEach((factor, k) => {
        addTo(tallies[k].sum, node, area * factor);
        addTo(tallies[k].weighted, node, weights[k] * factor);
      });
    }
    if (missed) this.leftovers.push({ facet, own: missed, other: new Map() });
  }

  private weightsOf(facet: Facet): number[] {
    const weights = facet.nodes.map(() => 0);
    facet.integrate(({ values, position }, weight) => {
      for (let k = 0; k < values.length; k++) weights[k] += values[k] * weight * (this.axisymmetric ? position[0] : 1);
    });
    return weights;
  }

  /** The errors of some integrals of a facet's shape functions, if they leave linear fields exact, as those of a rule do. */
  private missedOf(facet: Facet, found: readonly number[], exact: readonly number[]): number[] | undefined {
    const missed = exact.map((weight, k) => weight - found[k]);
    const rounding = 10 * NEGLIGIBLE * exact.reduce((a, b) => a + b);
    const moment = missed.reduce<Point>(
      (sum, weight, k) => plus(sum, minus(facet.points[k], facet.centre), weight),
      [0, 0, 0],
    );
    const isOfRule = Math.abs(missed.reduce((a, b) => a + b)) < rounding && lengthOf(moment) < rounding * facet.size;
    return isOfRule && !facet.isAffine ? missed : undefined;
  }

  private coverOf(facet: Facet, segments: readonly Segment[]): Cover {
    const count = facet.nodes.length;
    const mass = facet.nodes.map(() => new Float64Array(count));
    const mixed = new Map<number, Float64Array>();
    const partners = facet.nodes.map(() => ({ facet: segments[0].other, strength: 0 }));
    const own = new Float64Array(count);
    for (const { other, points } of segments) {
      const values = new Float64Array(other.nodes.length);
      const before = mass.map((row, k) => row[k]);
      const columns = other.nodes.map((node) => mixed.get(node) ?? new Float64Array(count));
      const weights = other.nodes.map(() => 0);
      for (const point of points) {
        facet.basis.evaluate(point.own, own);
        other.basis.evaluate(point.other, values);
        const weight = point.weight * (this.axisymmetric ? facet.at(point.own).position[0] : 1);
        for (let k = 0; k < values.length; k++) weights[k] += weight * values[k];
        for (let j = 0; j < count; j++) {
          const share = weight * own[j];
          for (let k = 0; k < count; k++) mass[j][k] += share * own[k];
          for (let k = 0; k < values.length; k++) columns[k][j] += share * values[k];
        }
      }
      for (const [k, node] of other.nodes.entries()) mixed.set(node, columns[k]);
      for (const [k, row] of mass.entries())
        if (row[k] - before[k] > partners[k].strength) partners[k] = { facet: other, strength: row[k] - before[k] };
      if (!other.isAffine) this.noteAcross(other, facet, weights);
    }
    const weights = mass.map((row) => row.reduce((a, b) => a + b));
    const area = weights.reduce((a, b) => a + b);
    const exact = facet.isAffine && !this.axisymmetric ? undefined : this.weightsOf(facet);
    const share = area / (exact?.reduce((a, b) => a + b) ?? facet.size ** facet.dimension);
    return {
      facet,
      area,
      share,
      mass,
      mixed,
      weights,
      missed: exact && this.missedOf(facet, weights, exact),
      partners,
    };
  }

  private noteAcross(other: Facet, facet: Facet, weights: readonly number[]): void {
    const area = weights.reduce((a, b) => a + b);
    const known = this.across.get(other) ?? { weights: weights.map(() => 0), facet, area };
    for (const [k, weight] of weights.entries()) known.weights[k] += weight;
    this.across.set(other, area > known.area ? { ...known, facet, area } : known);
  }
}
