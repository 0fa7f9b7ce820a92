// A face, a line or a point on which a field has shape functions of its own. Its geometry is that which those give it.
// Points have three coordinates, whatever the mesh has.
import type { Basis } from "@ritzfem/dof/internal";
import { type CellShape, quadrature } from "@ritzfem/mesh";
import { clampToCell, cross, dot, referenceCell } from "@ritzfem/mesh/internal";

export type Point = readonly number[];
export type Shapes = Pick<Basis, "degree" | "nodeCount" | "nodes" | "evaluate">;

/** A facet at one of its points. */
interface Local {
  readonly position: number[];
  /** The derivatives of the position by the reference coordinates. */
  readonly tangents: number[][];
  readonly values: Float64Array;
  readonly gradients: Float64Array;
}

const MOST_STEPS = 20;
/** Newton's method converges quadratically, so the error after a step of this length is its square. */
const LAST_STEP = 1e-8;
/** A facet is affine if its nodes are where that would put them, to this fraction of its size. */
const AFFINE = 1e-13;

export const minus = (a: Point, b: Point): number[] => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
export const lengthOf = (a: Point): number => Math.sqrt(a[0] * a[0] + a[1] * a[1] + a[2] * a[2]);
export const times = (a: Point, factor: number): number[] => [a[0] * factor, a[1] * factor, a[2] * factor];
export const unit = (a: Point): number[] => times(a, 1 / lengthOf(a));

export function plus(a: Point, b: Point, factor = 1): number[] {
  return [a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]];
}

/** The true length or area for each unit of the reference's. */
export function scaleOf(tangents: readonly Point[]): number {
  return tangents.length === 0 ? 1 : lengthOf(tangents.length === 1 ? tangents[0] : cross(tangents[0], tangents[1]));
}

/** The factors of some tangents whose sum has the same products with `axes` as a vector has. */
export function sharesOf(vector: Point, tangents: readonly Point[], axes = tangents): number[] {
  if (tangents.length < 2) return tangents.map((tangent) => dot(axes[0], vector) / dot(axes[0], tangent));
  const a = dot(axes[0], tangents[0]);
  const b = dot(axes[0], tangents[1]);
  const c = dot(axes[1], tangents[0]);
  const d = dot(axes[1], tangents[1]);
  const first = dot(axes[0], vector);
  const second = dot(axes[1], vector);
  return [(d * first - b * second) / (a * d - b * c), (a * second - c * first) / (a * d - b * c)];
}

interface FacetParts {
  /** The cell that it is, or is a part of, and its own centre in the reference coordinates of that. */
  readonly cell: number;
  readonly inCell: Point;
  readonly shape: CellShape;
  readonly basis: Shapes;
  readonly nodes: readonly number[];
  readonly points: readonly Point[];
  /** Of a side of a solid: a point inside that. */
  readonly behind?: Point;
}

export class Facet implements Omit<FacetParts, "behind"> {
  readonly cell: number;
  readonly inCell: Point;
  readonly shape: CellShape;
  readonly basis: Shapes;
  readonly nodes: readonly number[];
  readonly points: readonly Point[];
  readonly dimension: number;
  readonly centre: Point;
  /** At the centre. */
  readonly tangents: readonly Point[];
  /** The unit normal of a face, or the direction of a line, at the centre. */
  readonly axis: Point;
  /** Of a side of a solid. */
  readonly outward: Point | undefined;
  /** Its length, or the root of its area. */
  readonly size: number;
  readonly isAffine: boolean;

  constructor({ cell, inCell, shape, basis, nodes, points, behind }: FacetParts) {
    const { dimension, centre: middle, measure, vertices } = referenceCell(shape);
    this.cell = cell;
    this.inCell = inCell;
    this.shape = shape;
    this.basis = basis;
    this.nodes = nodes;
    this.points = points;
    this.dimension = dimension;
    const { position, tangents } = this.at(middle);
    this.centre = position;
    this.tangents = tangents;
    this.axis = dimension === 0 ? [0, 0, 0] : unit(dimension === 1 ? tangents[0] : cross(tangents[0], tangents[1]));
    this.size = dimension === 0 ? 0 : (measure * scaleOf(tangents)) ** (1 / dimension);
    const rounding = AFFINE * this.size + 4 * Number.EPSILON * lengthOf(position);
    this.isAffine = basis.nodes.every((node, k) => {
      const flat = tangents.reduce((sum, tangent, along) => plus(sum, tangent, node[along] - middle[along]), position);
      return lengthOf(minus(flat, points[k])) <= rounding;
    });
    if (!behind || dimension === 0) return;
    const normal = dimension === 2 ? this.axis : [this.axis[1], -this.axis[0], 0];
    const depth = vertices.reduce((sum, _, k) => sum + dot(normal, minus(points[k], behind)), 0);
    this.outward = times(normal, Math.sign(depth));
  }

  at(reference: Point): Local {
    const { basis, points, dimension } = this;
    const values = new Float64Array(basis.nodeCount);
    const gradients = new Float64Array(basis.nodeCount * dimension);
    basis.evaluate(reference, values, gradients);
    const [origin] = points;
    const offset = [0, 0, 0];
    const tangents =
      dimension === 2
        ? [
            [0, 0, 0],
            [0, 0, 0],
          ]
        : dimension === 1
          ? [[0, 0, 0]]
          : [];
    for (let k = 1; k < points.length; k++)
      for (let axis = 0; axis < 3; axis++) {
        const arm = points[k][axis] - origin[axis];
        offset[axis] += values[k] * arm;
        for (let along = 0; along < dimension; along++) tangents[along][axis] += gradients[k * dimension + along] * arm;
      }
    return { position: plus(origin, offset), tangents, values, gradients };
  }

  /**
   * The reference coordinates of the foot of a point, which may lie beyond the rim. With the two `axes` of a plane, the point
   * is projected along the normal of that.
   */
  project(point: Point, axes?: readonly Point[]): number[] {
    const { centre: middle } = referenceCell(this.shape);
    const reference = sharesOf(minus(point, this.centre), this.tangents, axes);
    for (let along = 0; along < reference.length; along++) reference[along] += middle[along];
    if (this.isAffine) return reference;
    const guess = [...reference];
    for (let step = 0; step < MOST_STEPS; step++) {
      const { position, tangents } = this.at(reference);
      const change = sharesOf(minus(point, position), tangents, axes);
      let longest = 0;
      for (let along = 0; along < change.length; along++) {
        reference[along] += change[along];
        longest = Math.max(longest, Math.abs(change[along]));
      }
      if (longest < LAST_STEP) return reference;
    }
    // Far beyond its rim, the map of a distorted facet folds.
    return reference.every((value) => Math.abs(value) < 2) ? reference : guess;
  }

  /** Its point that is nearest to another. */
  nearest(point: Point): { reference: number[]; distance: number } {
    const placed = (reference: number[]): { reference: number[]; distance: number } => ({
      reference,
      distance: lengthOf(minus(point, this.at(reference).position)),
    });
    if (this.dimension === 0) return placed([]);
    const foot = this.project(point);
    const inside = clampToCell(this.shape, foot);
    let best = placed(inside);
    if (this.dimension === 1 || inside.every((value, along) => Math.abs(value - foot[along]) < LAST_STEP)) return best;
    const { vertices, edges } = referenceCell(this.shape);
    for (const [from, to] of edges) {
      const chord = minus(this.points[to], this.points[from]);
      const share = Math.min(1, Math.max(0, dot(minus(point, this.points[from]), chord) / dot(chord, chord)));
      const other = placed(vertices[from].map((value, along) => value + share * (vertices[to][along] - value)));
      if (other.distance < best.distance) best = other;
    }
    return best;
  }

  /** Visits the points of a rule that is exact for a shape function times the position, with the length or area of each. */
  integrate(visit: (local: Local, weight: number) => void): void {
    const { dimension } = this;
    const { points, weights } = quadrature(this.shape, 3 * this.basis.degree + 1);
    for (let at = 0; at < weights.length; at++) {
      const local = this.at(Array.from(points.subarray(at * dimension, (at + 1) * dimension)));
      visit(local, weights[at] * scaleOf(local.tangents));
    }
  }
}
