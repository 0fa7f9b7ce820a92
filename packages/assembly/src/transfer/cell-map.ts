// The map from the reference cell to one cell of a mesh after another, and its inverse. Nothing is allocated for a point.
// Points have three coordinates, whatever the mesh has.
import type { CellType, Mesh } from "@ritzfem/mesh";
import { dot, nodalBasis, referenceCell, sideQuadrature } from "@ritzfem/mesh/internal";

const MOST_NODES = 27;
const MOST_STEPS = 20;
/** Newton's method converges quadratically, so the error after a step of this length is its square. */
const LAST_STEP = 1e-8;
/** A cell is affine if its nodes are where that would put them, to this fraction of its size. */
const AFFINE = 1e-13;

/** What the cells of one type share. */
interface Tables {
  readonly basis: ReturnType<typeof nodalBasis>;
  readonly linear: boolean;
  readonly centre: Float64Array;
  /** The shape functions at the centre. */
  readonly values: Float64Array;
  readonly gradients: Float64Array;
  /** For each side, its outward unit normal in three numbers, and the product of that with a point of the side. */
  readonly planes: Float64Array;
}

function tablesOf(type: CellType): Tables {
  const basis = nodalBasis(type);
  const { centre, sides, vertices, simplex } = referenceCell(basis.shape);
  const values = new Float64Array(basis.nodeCount);
  const gradients = new Float64Array(basis.nodeCount * basis.dimension);
  basis.evaluate(centre, values, gradients);
  const planes = sides.flatMap(([vertex], side) => {
    const { normal } = sideQuadrature(basis.shape, side, 0);
    return [normal[0], normal[1] ?? 0, normal[2] ?? 0, dot(normal, vertices[vertex])];
  });
  return {
    basis,
    linear: simplex && basis.order === 1,
    centre: Float64Array.of(centre[0] ?? 0, centre[1] ?? 0, centre[2] ?? 0),
    values,
    gradients,
    planes: Float64Array.from(planes),
  };
}

export class CellMap {
  readonly mesh: Mesh;
  cell = -1;
  /** The index of the cell's block. */
  block = 0;
  /** The dimension of the cell. */
  dimension = 0;
  /** The furthest that a node is from the first, along any axis. */
  size = 0;
  /** The reference coordinates that `invert` found. */
  readonly reference = new Float64Array(3);
  /** At the last point: the derivative of the position by each reference coordinate, and the basis dual to those. */
  readonly tangents = new Float64Array(9);
  readonly duals = new Float64Array(9);
  /** At the last point, the ratio of true to reference measure. */
  scale = 0;
  /** Whether the last point had reference coordinates. Far from a curved cell, it may have none. */
  inverted = false;
  /** How far the inverted point is beyond the cell's sides, in reference coordinates. It is negative inside. */
  excess = 0;
  /** How far the inverted point is from the curve or surface that the cell is part of. */
  offset = 0;
  private readonly all: Tables[];
  private tables: Tables;
  private affine = false;
  /** The first node, and the others from there, which keeps the digits of a small cell that is far away. */
  private readonly origin = new Float64Array(3);
  private readonly offsets = new Float64Array(3 * MOST_NODES);
  /** The image of `base`, from the first node. The map is linearised there. */
  private readonly image = new Float64Array(3);
  private readonly base = new Float64Array(3);
  private readonly values = new Float64Array(MOST_NODES);
  private readonly gradients = new Float64Array(3 * MOST_NODES);

  constructor(mesh: Mesh) {
    this.mesh = mesh;
    this.all = mesh.blocks.map(({ type }) => tablesOf(type));
    this.tables = this.all[0];
    this.origin[2] = mesh.planeOffset;
  }

  load(cell: number): this {
    if (cell === this.cell) return this;
    const { blocks, coordinates, coordinateDimension: axes } = this.mesh;
    let block = blocks.length - 1;
    while (cell < blocks[block].firstCell) block--;
    const { origin, offsets } = this;
    const { nodes, firstCell } = blocks[block];
    const tables = this.all[block];
    const { nodeCount } = tables.basis;
    const first = (cell - firstCell) * nodeCount;
    let size = 0;
    for (let axis = 0; axis < axes; axis++) {
      origin[axis] = coordinates[nodes[first] * axes + axis];
      for (let k = 1; k < nodeCount; k++) {
        const offset = coordinates[nodes[first + k] * axes + axis] - origin[axis];
        offsets[3 * k + axis] = offset;
        if (Math.abs(offset) > size) size = Math.abs(offset);
      }
    }
    this.cell = cell;
    this.block = block;
    this.tables = tables;
    this.dimension = tables.basis.dimension;
    this.size = size;
    this.linearise(tables.centre, tables.values, tables.gradients);
    this.affine = tables.linear || this.isAffine();
    return this;
  }

  /** Writes the position of a reference point. */
  place(reference: ArrayLike<number>, position: Float64Array): void {
    if (!this.affine) this.lineariseAt(reference);
    for (let axis = 0; axis < 3; axis++) position[axis] = this.origin[axis] + this.predict(reference, axis);
  }

  /** Finds the reference coordinates of a point, which may lie outside. `excess` is infinite if that fails. */
  invert(point: ArrayLike<number>): void {
    const { origin, image, base, duals, reference, tables } = this;
    const { dimension } = tables.basis;
    if (!this.affine) this.linearise(tables.centre, tables.values, tables.gradients);
    let converged = false;
    for (let step = 0; step < MOST_STEPS && !converged; step++) {
      if (step > 0) this.lineariseAt(reference);
      const x = point[0] - origin[0] - image[0];
      const y = point[1] - origin[1] - image[1];
      const z = point[2] - origin[2] - image[2];
      let length = 0;
      for (let k = 0; k < 3; k++) {
        const change = k < dimension ? duals[3 * k] * x + duals[3 * k + 1] * y + duals[3 * k + 2] * z : 0;
        reference[k] = base[k] + change;
        length += Math.abs(change);
      }
      converged = this.affine || length < LAST_STEP;
      if (length > 1 && !converged)
        for (let k = 0; k < 3; k++) reference[k] = base[k] + (reference[k] - base[k]) / length;
    }
    let square = 0;
    for (let axis = 0; axis < 3 && dimension < 3; axis++)
      square += (point[axis] - origin[axis] - this.predict(reference, axis)) ** 2;
    this.offset = Math.sqrt(square);
    this.inverted = converged;
    this.excess = converged ? Number.NEGATIVE_INFINITY : Number.POSITIVE_INFINITY;
    for (let side = 0; side < tables.planes.length; side += 4) this.excess = Math.max(this.excess, this.beyond(side));
  }

  /** Whether the inverted point is in the cell, to within a fraction of its size. */
  holds(slack: number): boolean {
    return this.excess <= slack && this.offset <= slack * this.size;
  }

  /** The distance to the inverted point. Beyond an edge or a vertex it is too small, as it is that from a side's plane. */
  distance(): number {
    const { duals } = this;
    const { planes } = this.tables;
    let furthest = 0;
    for (let side = 0; side < planes.length; side += 4) {
      const beyond = this.beyond(side);
      if (beyond <= 0) continue;
      let square = 0;
      for (let axis = 0; axis < 3; axis++)
        square +=
          (planes[side] * duals[axis] + planes[side + 1] * duals[3 + axis] + planes[side + 2] * duals[6 + axis]) ** 2;
      furthest = Math.max(furthest, (beyond * beyond) / square);
    }
    return Math.sqrt(furthest + this.offset ** 2);
  }

  private beyond(side: number): number {
    const { reference } = this;
    const { planes } = this.tables;
    return (
      planes[side] * reference[0] + planes[side + 1] * reference[1] + planes[side + 2] * reference[2] - planes[side + 3]
    );
  }

  /** One coordinate of a reference point's image under the linearised map, from the first node. */
  private predict(reference: ArrayLike<number>, axis: number): number {
    let sum = this.image[axis];
    for (let k = 0; k < this.tables.basis.dimension; k++)
      sum += this.tangents[3 * k + axis] * (reference[k] - this.base[k]);
    return sum;
  }

  private isAffine(): boolean {
    const { nodes } = this.tables.basis;
    for (let k = 0; k < nodes.length; k++)
      for (let axis = 0; axis < 3; axis++)
        if (Math.abs(this.predict(nodes[k], axis) - this.offsets[3 * k + axis]) > AFFINE * this.size) return false;
    return true;
  }

  private lineariseAt(reference: ArrayLike<number>): void {
    this.tables.basis.evaluate(reference, this.values, this.gradients);
    this.linearise(reference, this.values, this.gradients);
  }

  private linearise(reference: ArrayLike<number>, values: Float64Array, gradients: Float64Array): void {
    const { offsets, image, tangents } = this;
    const { nodeCount, dimension } = this.tables.basis;
    for (let axis = 0; axis < 3; axis++) {
      this.base[axis] = axis < dimension ? reference[axis] : 0;
      let sum = 0;
      for (let k = 1; k < nodeCount; k++) sum += values[k] * offsets[3 * k + axis];
      image[axis] = sum;
      for (let along = 0; along < dimension; along++) {
        let slope = 0;
        for (let k = 1; k < nodeCount; k++) slope += gradients[k * dimension + along] * offsets[3 * k + axis];
        tangents[3 * along + axis] = slope;
      }
    }
    this.findDuals(dimension);
  }

  private findDuals(dimension: number): void {
    const { tangents, duals } = this;
    this.scale = 1;
    if (dimension === 0) return;
    if (dimension === 1) {
      const square = tangents[0] ** 2 + tangents[1] ** 2 + tangents[2] ** 2;
      duals.fill(0);
      for (let axis = 0; axis < 3; axis++) duals[axis] = tangents[axis] / square;
      this.scale = Math.sqrt(square);
      return;
    }
    // The normal of a surface stands in for its third tangent.
    if (dimension === 2) crossRows(tangents, 0, 3, tangents, 6);
    crossRows(tangents, 3, 6, duals, 0);
    crossRows(tangents, 6, 0, duals, 3);
    crossRows(tangents, 0, 3, duals, 6);
    const determinant = tangents[0] * duals[0] + tangents[1] * duals[1] + tangents[2] * duals[2];
    for (let k = 0; k < 9; k++) duals[k] /= determinant;
    this.scale = dimension === 2 ? Math.sqrt(determinant) : Math.abs(determinant);
  }
}

/** Writes the cross product of the vectors that start at `a` and at `b`. */
function crossRows(rows: Float64Array, a: number, b: number, into: Float64Array, to: number): void {
  into[to] = rows[a + 1] * rows[b + 2] - rows[a + 2] * rows[b + 1];
  into[to + 1] = rows[a + 2] * rows[b] - rows[a] * rows[b + 2];
  into[to + 2] = rows[a] * rows[b + 1] - rows[a + 1] * rows[b];
}
