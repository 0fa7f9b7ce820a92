// What interpolation and projection between two meshes share: finding the points of the target in the source.
import { describePoint, InputError } from "@ritzfem/base";
import type { Space, SpaceField, Value } from "@ritzfem/dof";
import { describeShape } from "@ritzfem/forms/internal";
import type { Mesh } from "@ritzfem/mesh";
import { blockOf, nodalBasis, referenceCell } from "@ritzfem/mesh/internal";
import { allowanceOf } from "./allowance.ts";
import { CellMap } from "./cell-map.ts";
import { Locator } from "./locator.ts";
import type { Source } from "./source.ts";

/** A cell's polynomial is extrapolated by at most this, in reference coordinates. Further out, its nearest point is read. */
const MOST_EXTRAPOLATION = 1;
/** For a message, about this many nodes are searched for the one that is furthest outside. */
const NODES_TRIED = 200;
/** For a message, a point is on a mesh if it is outside a cell by at most this fraction of its size. */
const ON_THE_MESH = 0.1;

/** Which field of a space to make, and what it is where the quantity has no value. */
export interface TransferOptions {
  /** Needed if the space has several. */
  readonly field?: string;
  /** The value outside the other mesh, or outside the part that its field lives on. Without it, such a point is an error. */
  readonly outside?: Value;
}

export function outsideValues(outside: Value | undefined, width: number): number[] | undefined {
  if (outside === undefined) return undefined;
  const values: unknown[] = typeof outside === "number" ? new Array(width).fill(outside) : [outside].flat(5);
  if (values.length === width && values.every(Number.isFinite)) return values as number[];
  throw new InputError(`"outside" must be a finite number${width > 1 ? `, or ${width} of them` : ""}.`);
}

/** 1 for each cell that a field lives on, but for the lower cells on which it only has the trace of higher ones. */
export function ownCellsOf({ mesh, nodes: all }: Space, { support, blocks }: SpaceField): Uint8Array {
  const own = support?.slice() ?? new Uint8Array(mesh.cellCount).fill(1);
  const taken = new Uint8Array(mesh === mesh.plain ? 0 : all.count);
  for (let dimension = mesh.dimension; dimension >= 0 && taken.length > 0; dimension--) {
    const higher = taken.slice();
    for (const [block, { type, firstCell, count }] of mesh.blocks.entries()) {
      const { nodes, stride, basis } = blocks[block];
      for (let cell = 0; cell < count && nodalBasis(type).dimension === dimension; cell++) {
        const used = nodes.subarray(cell * stride, cell * stride + basis.nodeCount);
        if (used.every((node) => higher[node])) own[firstCell + cell] = 0;
        if (own[firstCell + cell]) for (const node of used) taken[node] = 1;
      }
    }
  }
  return own;
}

/** What is added to the z of a target's points. Two plane meshes are taken to lie in one plane. */
export function liftBetween(source: Mesh, target: Mesh): number {
  const flat = Math.max(source.coordinateDimension, target.coordinateDimension) < 3;
  return flat ? source.planeOffset - target.planeOffset : 0;
}

export function describeExtent(mesh: Mesh): string {
  const { min, max } = mesh.bounds();
  return `${describePoint(min)} to ${describePoint(max)}`;
}

export class Transfer {
  readonly source: Source;
  readonly space: Space;
  readonly field: SpaceField;
  readonly ownCells: Uint8Array;
  readonly outside: readonly number[] | undefined;
  readonly locator: Locator;
  /** The cells of the target. */
  readonly map: CellMap;
  /** Added to the target's z. */
  readonly lift: number;
  /** For each block of the target, the dimensions of the cells that it is read in, by preference. */
  private readonly dimensions: number[][];
  private readonly sourceAllowance: (cell: number) => number;
  private readonly targetAllowance: (cell: number) => number;

  constructor(source: Source, space: Space, options: TransferOptions) {
    this.source = source;
    this.space = space;
    this.field = space.field(options.field);
    if (source.width !== this.field.width)
      throw new InputError(
        `"${this.field.name}" needs ${describeShape(this.field.shape)} here, not ${describeShape(source.shape)}.`,
      );
    this.ownCells = ownCellsOf(space, this.field);
    this.outside = outsideValues(options.outside, source.width);
    this.locator = new Locator(source.mesh, source.support);
    this.map = new CellMap(space.mesh);
    this.lift = liftBetween(source.mesh, space.mesh);
    this.dimensions = space.mesh.blocks.map(({ type }) => {
      const own = Math.min(nodalBasis(type).dimension, source.mesh.dimension);
      return [own, ...[3, 2, 1].filter((higher) => higher > own)].filter((each) => this.locator.trees[each]);
    });
    this.sourceAllowance = allowanceOf(source.mesh);
    this.targetAllowance = allowanceOf(space.mesh);
  }

  /** Writes the position of a node of the space. */
  placeNode(node: number, point: Float64Array): void {
    const { mesh, nodes } = this.space;
    const axes = mesh.coordinateDimension;
    point[1] = 0;
    point[2] = mesh.planeOffset + this.lift;
    for (let axis = 0; axis < axes; axis++) point[axis] = nodes.coordinates[node * axes + axis];
  }

  /** Writes the position of a reference point of a cell of the target. */
  placeInCell(cell: number, reference: ArrayLike<number>, point: Float64Array): void {
    this.map.load(cell).place(reference, point);
    point[2] += this.lift;
  }

  /**
   * Takes the locator to a point of a cell of the target. The point may be as far outside the source as the two meshes
   * may be from a curved boundary. Further out, this gives false if there is a value for that, and else throws.
   */
  locate(point: Float64Array, cell: number, slack?: number): boolean {
    for (const dimension of this.dimensionsAt(cell))
      if (this.locator.find(point, dimension, slack) || this.approach(point, cell, dimension)) return true;
    if (this.outside) return false;
    throw this.outsideError(point, cell);
  }

  /** Whether the centre of a cell of the target is in the source or near it, or else one of some points is strictly in it. */
  reaches(cell: number, references: readonly ArrayLike<number>[]): boolean {
    const point = new Float64Array(3);
    const { centre } = referenceCell(nodalBasis(blockOf(this.space.mesh, cell).type).shape);
    this.placeInCell(cell, centre, point);
    if (this.locate(point, cell)) return true;
    return references.some((reference) => {
      this.placeInCell(cell, reference, point);
      return this.dimensionsAt(cell).some((dimension) => this.locator.find(point, dimension));
    });
  }

  private dimensionsAt(cell: number): number[] {
    const { blocks } = this.space.mesh;
    let block = blocks.length - 1;
    while (cell < blocks[block].firstCell) block--;
    return this.dimensions[block];
  }

  /** Takes the locator to the nearest cell, if that is near enough. */
  private approach(point: Float64Array, cell: number, dimension: number): boolean {
    const { locator } = this;
    const own = this.targetAllowance(cell);
    const distance = locator.nearest(point, dimension, 2 * own + (locator.trees[dimension]?.largest ?? 0));
    if (!Number.isFinite(distance) || distance > own + this.sourceAllowance(locator.map.cell)) return false;
    if (locator.map.excess > MOST_EXTRAPOLATION) locator.map.reference.set(locator.closest(point).reference);
    return true;
  }

  private outsideError(given: Float64Array, cell: number): InputError {
    const { source, space, field, locator } = this;
    const stride = Math.ceil(space.nodes.count / NODES_TRIED);
    const spread = Array.from({ length: Math.ceil(space.nodes.count / stride) }, (_, at) => at * stride);
    const nodes = [...space.mesh.cellNodes(cell), ...spread.filter((node) => field.firstDof[node] >= 0)];
    const points = nodes.map((node) => {
      const point = new Float64Array(3);
      this.placeNode(node, point);
      return point;
    });
    const misses = [given, ...points].map((point) => {
      const distances = [0, 1, 2, 3].map((dimension) =>
        Number.isFinite(locator.nearest(point, dimension)) ? locator.closest(point).distance : Number.POSITIVE_INFINITY,
      );
      return { point, distance: Math.min(...distances) };
    });
    const { point, distance } = misses.reduce((a, b) => (b.distance > a.distance ? b : a));
    const where = describePoint(point.subarray(0, space.mesh.coordinateDimension));
    const domain = source.support ? `the part of ${source.mesh.name} that the field lives on` : source.mesh.name;
    const fact = `The point ${where} is outside ${domain}, by ${Number(distance.toPrecision(3))}.`;
    const whole = source.support && new Locator(source.mesh, undefined);
    if (whole && [3, 2, 1].some((dimension) => whole.find(point, dimension, ON_THE_MESH)))
      return new InputError(
        `${fact} That mesh has cells there, but no values in them. A field is brought to the whole mesh, even if it is used on a part, so give any value for "outside".`,
      );
    return new InputError(
      `${fact} The field's mesh spans ${describeExtent(source.mesh)}, and the new one ${describeExtent(space.mesh)}. Check their units and positions, or give a value for "outside".`,
    );
  }
}
