// Quadrature over the overlap of two cells. One is cut into simplices, and those are clipped by the planes of the other's
// sides. A simplex that a plane crosses is halved where the plane meets an edge, until no half is crossed:
//
//          a                    a
//         / \                  /|\         a, b, c  becomes  a, b, p  and  a, p, c;
//        /   \       →        / | \        the same again for each half that still
//       b--p--c              b--p--c       has vertices on both sides.
//
// Curved cells are taken as straight. Two bricks along the axes overlap in a third, which needs no cutting.
import { type CellShape, type Quadrature, quadrature } from "@ritzfem/mesh";
import { nodalBasis, referenceCell } from "@ritzfem/mesh/internal";
import type { CellMap } from "./cell-map.ts";

const SIMPLICES = ["line", "triangle", "tetrahedron"] as const;
const BRICKS = ["line", "quadrilateral", "hexahedron"] as const;
/** A vertex lies in a plane if it is nearer than this fraction of the larger cell's size. */
const IN_PLANE = 1e-12;
/** Each of at most six planes halves a simplex at most three times in a row. */
const DEEPEST = 20;
/** The numbers of a simplex: three coordinates for each of up to four vertices. */
const SLOT = 12;

/** The simplices that join a cell's first vertex to the sides that lack it. */
function simplicesOf(shape: CellShape): number[][] {
  return referenceCell(shape)
    .sides.filter((side) => !side.includes(0))
    .flatMap((side) => (side.length === 4 ? [side.slice(0, 3), [side[0], side[2], side[3]]] : [side]))
    .map((side) => [0, ...side]);
}

/** The vertices of a cell, from some origin, and the planes of its sides. */
class Polytope {
  readonly vertices = new Float64Array(3 * 8);
  /** For each side, its outward unit normal, and the product of that with a point of the side. */
  readonly planes = new Float64Array(4 * 6);
  /** The corners of the box around the vertices, and whether the cell is that box. */
  readonly low = new Float64Array(3);
  readonly high = new Float64Array(3);
  isBrick = false;
  vertexCount = 0;
  sideCount = 0;
  simplices: readonly (readonly number[])[] = [];
  private sides: readonly (readonly number[])[] = [];
  private shape: CellShape | undefined;
  private planesFound = false;

  load({ mesh, block, cell }: CellMap, origin: Float64Array): void {
    const { type, nodes, firstCell } = mesh.blocks[block];
    const { shape, nodeCount } = nodalBasis(type);
    const axes = mesh.coordinateDimension;
    if (shape !== this.shape) {
      this.shape = shape;
      this.sides = referenceCell(shape).sides;
      this.sideCount = this.sides.length;
      this.vertexCount = referenceCell(shape).vertices.length;
      this.simplices = simplicesOf(shape);
    }
    for (let k = 0; k < this.vertexCount; k++)
      for (let axis = 0; axis < axes; axis++)
        this.vertices[3 * k + axis] =
          mesh.coordinates[nodes[(cell - firstCell) * nodeCount + k] * axes + axis] - origin[axis];
    this.findBox(axes);
    this.planesFound = false;
  }

  findPlanes(): void {
    for (let side = 0; side < this.sideCount && !this.planesFound; side++) this.findPlane(side);
    this.planesFound = true;
  }

  private findBox(axes: number): void {
    const { vertices, vertexCount, low, high } = this;
    for (let k = 0; k < 3 * vertexCount; k++) {
      if (k < 3 || vertices[k] < low[k % 3]) low[k % 3] = vertices[k];
      if (k < 3 || vertices[k] > high[k % 3]) high[k % 3] = vertices[k];
    }
    // Each corner of the box that has a vertex sets one bit.
    let corners = 0;
    for (let k = 0; k < vertexCount; k++) {
      let corner = 0;
      let atCorner = true;
      for (let axis = 0; axis < axes; axis++) {
        if (vertices[3 * k + axis] === high[axis]) corner += 1 << axis;
        else atCorner &&= vertices[3 * k + axis] === low[axis];
      }
      if (atCorner) corners |= 1 << corner;
    }
    this.isBrick = corners === (1 << (1 << axes)) - 1;
  }

  /** A face that is not flat gets the plane through its centre along both diagonals, which its two cells agree on. */
  private findPlane(side: number): void {
    const { vertices, planes } = this;
    const corners = this.sides[side];
    const span = (from: number, to: number, axis: number): number =>
      vertices[3 * corners[to] + axis] - vertices[3 * corners[from] + axis];
    const to = 4 * side;
    for (let axis = 0; axis < 3; axis++) {
      const next = (axis + 1) % 3;
      const last = (axis + 2) % 3;
      const end = corners.length % 4 === 0 ? 3 : 0;
      if (corners.length === 1) planes[to + axis] = Number(axis === 0);
      else if (corners.length === 2) planes[to + axis] = axis === 2 ? 0 : span(axis, 1 - axis, 1 - axis);
      else planes[to + axis] = span(0, 2, next) * span(1, end, last) - span(0, 2, last) * span(1, end, next);
    }
    planes[to + 3] = 0;
    let level = 0;
    for (const corner of corners) level += heightOver(planes, side, vertices, 3 * corner) / corners.length;
    planes[to + 3] = level;
    let inside = 0;
    for (let k = 0; k < this.vertexCount; k++) inside += heightOver(planes, side, vertices, 3 * k);
    // A side that has collapsed has no plane, and clips nothing.
    const length = Math.sqrt(planes[to] ** 2 + planes[to + 1] ** 2 + planes[to + 2] ** 2) || 1;
    for (let k = 0; k < 4; k++) planes[to + k] /= inside > 0 ? -length : length;
  }
}

function heightOver(planes: Float64Array, side: number, points: Float64Array, first: number): number {
  const at = 4 * side;
  return (
    planes[at] * points[first] +
    planes[at + 1] * points[first + 1] +
    planes[at + 2] * points[first + 2] -
    planes[at + 3]
  );
}

/** The degree of an integrand as a whole, and along each axis of a brick. */
export interface Degrees {
  readonly total: number;
  readonly alongAxes: number;
}

/** Is given each point of a rule. The array is reused. */
export type PointVisitor = (point: Float64Array, weight: number) => void;

/** The overlaps of one cell of a mesh with cells of another. Both have as many dimensions as coordinates. */
export class Overlaps {
  /** The corners of the box around the vertices of the cell. */
  readonly low = new Float64Array(3);
  readonly high = new Float64Array(3);
  private readonly dimension: number;
  private readonly rule: Quadrature;
  private readonly brickRule: Quadrature;
  private readonly own = new Polytope();
  private readonly other = new Polytope();
  private readonly origin = new Float64Array(3);
  private readonly stack = new Float64Array(SLOT * DEEPEST);
  private readonly point = new Float64Array(3);
  /** The sides of `clipper` that cross the cell which is being clipped. */
  private readonly crossing: number[] = [];
  private clipper = this.own;
  private size = 0;
  private tolerance = 0;
  private measure = 0;
  private visit: PointVisitor | undefined;

  constructor(dimension: number, degrees: Degrees) {
    this.dimension = dimension;
    this.rule = quadrature(SIMPLICES[dimension - 1], degrees.total);
    this.brickRule = quadrature(BRICKS[dimension - 1], degrees.alongAxes);
  }

  /** Chooses the cell, and returns its measure. In 1D and 2D, the points that are visited have the given `z`. */
  load(map: CellMap, z: number): number {
    const { mesh, block, cell } = map;
    const { nodes, firstCell, count } = mesh.blocks[block];
    const first = nodes[(cell - firstCell) * (nodes.length / count)];
    const { own, origin, low, high } = this;
    origin[2] = z;
    for (let axis = 0; axis < this.dimension; axis++) origin[axis] = mesh.coordinates[first * this.dimension + axis];
    own.load(map, origin);
    for (let axis = 0; axis < 3; axis++) {
      low[axis] = origin[axis] + own.low[axis];
      high[axis] = origin[axis] + own.high[axis];
    }
    this.size = map.size;
    this.crossing.length = 0;
    return this.integrateOver(own, undefined);
  }

  /** Visits the points of a rule on the overlap with another cell, and returns its measure. */
  integrate(map: CellMap, visit: PointVisitor): number {
    const { own, other } = this;
    other.load(map, this.origin);
    this.tolerance = IN_PLANE * Math.max(this.size, map.size);
    if (own.isBrick && other.isBrick) return this.integrateBricks(visit);
    own.findPlanes();
    other.findPlanes();
    // The smaller cell is crossed by fewer planes. Those of either may show that the two are apart.
    const clipped = map.size < this.size ? other : own;
    this.clipper = clipped === own ? other : own;
    if (!this.findCrossing(clipped, this.clipper) || !this.findCrossing(this.clipper, clipped)) return 0;
    return this.integrateOver(clipped, visit);
  }

  private integrateBricks(visit: PointVisitor): number {
    const { own, other, dimension, origin, point } = this;
    const { points, weights } = this.brickRule;
    const start = (axis: number): number => Math.max(own.low[axis], other.low[axis]);
    const length = (axis: number): number => Math.min(own.high[axis], other.high[axis]) - start(axis);
    let measure = 1;
    for (let axis = 0; axis < dimension; axis++) measure *= length(axis) > this.tolerance ? length(axis) : 0;
    point.set(origin);
    for (let at = 0; at < weights.length && measure > 0; at++) {
      for (let axis = 0; axis < dimension; axis++)
        point[axis] = origin[axis] + start(axis) + points[at * dimension + axis] * length(axis);
      visit(point, weights[at] * measure);
    }
    return measure;
  }

  /** Lists the sides of `clipper` that cross `clipped`, or gives false if one of them has all of it outside. */
  private findCrossing({ planes, sideCount }: Polytope, { vertices, vertexCount }: Polytope): boolean {
    this.crossing.length = 0;
    for (let side = 0; side < sideCount; side++) {
      let above = false;
      let below = false;
      for (let k = 0; k < vertexCount; k++) {
        const height = heightOver(planes, side, vertices, 3 * k);
        above ||= height > this.tolerance;
        below ||= height < -this.tolerance;
      }
      if (above && !below) return false;
      if (above) this.crossing.push(side);
    }
    return true;
  }

  private integrateOver({ simplices, vertices }: Polytope, visit: PointVisitor | undefined): number {
    this.visit = visit;
    this.measure = 0;
    for (const simplex of simplices) {
      for (let k = 0; k < 3 * simplex.length; k++) this.stack[k] = vertices[3 * simplex[(k / 3) | 0] + (k % 3)];
      this.clip(0, 0);
    }
    return this.measure;
  }

  /** Clips the simplex at `first` in the stack, by the crossing sides from `next` on. */
  private clip(first: number, next: number): void {
    const { stack, crossing, tolerance } = this;
    for (let at = next; at < crossing.length; at++) {
      let top = tolerance;
      let bottom = -tolerance;
      let above = -1;
      let below = -1;
      for (let k = 0; k <= 3 * this.dimension; k += 3) {
        const height = heightOver(this.clipper.planes, crossing[at], stack, first + k);
        if (height > top) above = k;
        if (height < bottom) below = k;
        top = Math.max(top, height);
        bottom = Math.min(bottom, height);
      }
      if (above < 0) continue;
      if (below < 0) return;
      const fraction = top / (top - bottom);
      for (let half = 0; half < 2; half++) {
        for (let k = 0; k < SLOT; k++) stack[first + SLOT + k] = stack[first + k];
        for (let axis = 0; axis < 3; axis++) {
          const start = stack[first + above + axis];
          stack[first + SLOT + (half ? below : above) + axis] =
            start + fraction * (stack[first + below + axis] - start);
        }
        this.clip(first + SLOT, at);
      }
      return;
    }
    this.addSimplex(first);
  }

  private addSimplex(first: number): void {
    const { stack, dimension, point, origin, visit } = this;
    const { points, weights } = this.rule;
    // Edges that a simplex of fewer dimensions lacks are unit vectors.
    const edge = (k: number, axis: number): number =>
      k < dimension ? stack[first + 3 * k + 3 + axis] - stack[first + axis] : Number(k === axis);
    let determinant = 0;
    for (let axis = 0; axis < 3; axis++)
      determinant +=
        edge(0, axis) *
        (edge(1, (axis + 1) % 3) * edge(2, (axis + 2) % 3) - edge(1, (axis + 2) % 3) * edge(2, (axis + 1) % 3));
    for (let at = 0; at < weights.length; at++) {
      const weight = weights[at] * Math.abs(determinant);
      this.measure += weight;
      if (!visit) continue;
      for (let axis = 0; axis < 3; axis++) {
        let sum = stack[first + axis];
        for (let k = 0; k < dimension; k++)
          sum += points[at * dimension + k] * (stack[first + 3 * k + 3 + axis] - stack[first + axis]);
        point[axis] = origin[axis] + sum;
      }
      visit(point, weight);
    }
  }
}
