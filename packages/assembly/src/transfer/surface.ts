// Brings data of a surface, such as the pressure that a flow puts on a wall, to the sides and lower cells that lie on it.
// Each is looked up when it is first read.

import { describePoint, type InputError } from "@ritzfem/base";
import { type Field, Space, type Value } from "@ritzfem/dof";
import { type Basis, basisOf, dimensionsIn } from "@ritzfem/dof/internal";
import { type Mesh, quadrature } from "@ritzfem/mesh";
import {
  blockOf,
  cellOfSide,
  dot,
  localSide,
  meanOf,
  nodalBasis,
  referenceCell,
  sideOf,
  sideQuadrature,
  verticesOf,
} from "@ritzfem/mesh/internal";
import { type SurfaceData, SurfaceField } from "../gaps.ts";
import { CORNER, facetAllowanceOf, orientationOf } from "./allowance.ts";
import { CellMap } from "./cell-map.ts";
import { INSET } from "./interpolation.ts";
import { Locator } from "./locator.ts";
import { type Source, sourceOfField, valuesAt } from "./source.ts";
import { describeExtent, liftBetween, outsideValues } from "./transfer.ts";

/** The degree of the rule by which a side takes the mean of cell data. */
const MEAN_DEGREE = 7;

export interface SurfaceOptions {
  /** Of the elements that hold point data. */
  readonly order: number;
  readonly outside?: Value;
  /** Makes an error about the field, of a sentence that goes on from its name. */
  readonly error: (sentence: string) => InputError;
}

/** A lower cell, or one side of a cell. */
interface Facet {
  readonly mesh: Mesh;
  readonly cell: number;
  readonly side: number | undefined;
  readonly vertices: readonly number[];
  readonly dimension: number;
  /** In the cell's reference coordinates. */
  readonly centre: readonly number[];
}

/** What is kept for each of the meshes in which different lower cells take part. */
interface Target {
  readonly map: CellMap;
  readonly known: Map<number, Float64Array | undefined>;
}

function facetOf(mesh: Mesh, cell: number, side: number | undefined): Facet {
  const { vertices, sides, centre, dimension } = referenceCell(nodalBasis(blockOf(mesh, cell).type).shape);
  if (side === undefined) return { mesh, cell, side, vertices: verticesOf(mesh, "cells", cell), dimension, centre };
  return {
    mesh,
    cell,
    side,
    vertices: mesh.sideVertices(sideOf(cell, side)),
    dimension: dimension - 1,
    centre: meanOf(sides[side].map((corner) => vertices[corner])),
  };
}

function dimensionOf({ space }: Field<Value>): number {
  return Math.max(...dimensionsIn(space.mesh, space.field().support));
}

/** Whether a field lives only in cells of a lower dimension than the main cells of a mesh. */
export function isSurfaceData(field: Field<Value>, mesh: Mesh): boolean {
  return dimensionOf(field) < mesh.dimension;
}

class SurfaceReader implements SurfaceData {
  readonly origin: readonly unknown[];
  readonly error: SurfaceOptions["error"];
  private readonly source: Source;
  private readonly dimension: number;
  private readonly order: number;
  private readonly outside: readonly number[] | undefined;
  private readonly locator: Locator;
  private readonly allowance: ReturnType<typeof facetAllowanceOf>;
  private readonly targets = new Map<Mesh, Target>();
  private readonly point = new Float64Array(3);

  constructor(field: Field<Value>, mesh: Mesh, { order, outside, error }: SurfaceOptions) {
    this.origin = [field, outside];
    this.error = error;
    this.source = sourceOfField(field);
    this.dimension = dimensionOf(field);
    this.order = order;
    this.outside = outsideValues(outside, this.source.width);
    this.locator = new Locator(this.source.mesh, this.source.support);
    this.allowance = facetAllowanceOf(this.source.mesh, this.dimension, mesh);
  }

  valuesIn(mesh: Mesh, cell: number, given: number | undefined): Float64Array | undefined {
    const own = mesh.cellDimension(cell);
    const side = own > this.dimension ? given : undefined;
    // `outside` holds in a volume only if the source has volumes too, which it leaves without a value.
    if (own - Number(side !== undefined) > this.dimension)
      return this.source.mesh.dimension >= own ? this.filled(mesh, cell) : undefined;
    const { known } = this.targetOf(mesh);
    const key = side === undefined ? -1 - cell : sideOf(cell, side);
    if (!known.has(key)) known.set(key, this.read(facetOf(mesh, cell, side)) ?? this.filled(mesh, cell));
    return known.get(key);
  }

  lack(mesh: Mesh, cell: number, side: number | undefined): InputError {
    const facet = facetOf(mesh, cell, side);
    const where = `${side === undefined ? "in" : "on a side of"} cell ${mesh.cellNumber(cell)} of ${mesh.name}`;
    if (facet.dimension > this.dimension)
      return this.error(
        `is known only on ${["points", "lines", "a surface"][this.dimension]}, but is read ${where}. Use it only "on" what lies there.`,
      );
    const centre = describePoint(this.place(facet, facet.centre).subarray(0, mesh.coordinateDimension));
    return this.error(
      `is read ${where}, around ${centre}, which ${this.source.mesh.name} does not cover in full. Use it only "on" what that covers, or give a value for "outside".`,
    );
  }

  /** Refuses a source that nothing of the mesh lies on, as when their units differ. */
  requireContact(mesh: Mesh): void {
    const touches = (cell: number, side?: number): boolean => {
      const facet = facetOf(mesh, cell, side);
      return facet.dimension <= this.dimension && this.liesOnSource(facet);
    };
    const touchesAtAll = (cell: number): boolean =>
      touches(cell) || nodalBasis(blockOf(mesh, cell).type).sideNodes.some((_, side) => touches(cell, side));
    if (mesh.sides().some((side) => touches(cellOfSide(side), localSide(side)))) return;
    if (mesh.cells().reverse().some(touchesAtAll)) return;
    throw this.error(
      `lies on no side and no lower cell of ${mesh.name}. Its mesh spans ${describeExtent(this.source.mesh)}, and this one ${describeExtent(mesh)}. Check their units and positions.`,
    );
  }

  private targetOf(mesh: Mesh): Target {
    const target = this.targets.get(mesh) ?? { map: new CellMap(mesh), known: new Map() };
    this.targets.set(mesh, target);
    return target;
  }

  private basisIn(mesh: Mesh, cell: number): Basis {
    const { shape } = nodalBasis(blockOf(mesh, cell).type);
    return basisOf(this.order === 0 ? "discontinuous" : "lagrange", shape, this.order, false);
  }

  private filled(mesh: Mesh, cell: number): Float64Array | undefined {
    const { outside } = this;
    if (!outside) return undefined;
    const values = new Float64Array(this.basisIn(mesh, cell).nodeCount * outside.length);
    return values.map((_, at) => outside[at % outside.length]);
  }

  private place({ mesh, cell }: Facet, reference: ArrayLike<number>): Float64Array {
    this.targetOf(mesh).map.load(cell).place(reference, this.point);
    this.point[2] += liftBetween(this.source.mesh, mesh);
    return this.point;
  }

  /** Takes the locator to a point of a facet, if the source is there or near enough. */
  private locate(facet: Facet, reference: ArrayLike<number>): boolean {
    const { locator, dimension } = this;
    const point = this.place(facet, reference);
    if (locator.find(point, dimension)) return true;
    const { most, at } = this.allowance(facet.mesh, facet.vertices);
    const distance = locator.nearest(point, dimension, most + (locator.trees[dimension]?.largest ?? 0));
    return Number.isFinite(distance) && distance <= at(locator.map.cell);
  }

  /** Whether the source is at a facet's centre, and runs along it. A side that only abuts on it, at a corner, does not lie on it. */
  private liesOnSource(facet: Facet): boolean {
    if (!this.locate(facet, facet.centre)) return false;
    if (facet.dimension < this.dimension || this.dimension === 0) return true;
    const { mesh } = this.source;
    const theirs = orientationOf(mesh, verticesOf(mesh, "cells", this.locator.map.cell));
    return Math.abs(dot(theirs, orientationOf(facet.mesh, facet.vertices))) > Math.cos(CORNER);
  }

  /** The components at some points of a facet. Each is read in the cell of the source that a point just inside it is in. */
  private sample(facet: Facet, points: readonly (readonly number[])[]): Float64Array | undefined {
    const { map } = this.locator;
    const cells = new Int32Array(points.length).fill(-1);
    const references = new Float64Array(3 * points.length);
    for (const [at, reference] of points.entries()) {
      const inside = reference.map((value, axis) => value + INSET * (facet.centre[axis] - value));
      if (!this.locate(facet, inside)) continue;
      map.invert(this.place(facet, reference));
      cells[at] = map.cell;
      references.set(map.reference, 3 * at);
    }
    return this.outside || !cells.includes(-1) ? valuesAt(this.source, { cells, references }, this.outside) : undefined;
  }

  private meanOver(facet: Facet): Float64Array | undefined {
    const { width } = this.source;
    const { shape, dimension } = nodalBasis(blockOf(facet.mesh, facet.cell).type);
    const rule =
      facet.side === undefined ? quadrature(shape, MEAN_DEGREE) : sideQuadrature(shape, facet.side, MEAN_DEGREE);
    const weights = Array.from(rule.weights);
    const points = weights.map((_, at) => Array.from(rule.points.subarray(at * dimension, (at + 1) * dimension)));
    const samples = this.sample(facet, points);
    const total = weights.reduce((sum, weight) => sum + weight, 0);
    return samples
      ?.subarray(0, width)
      .map((level, k) =>
        weights.reduce((sum, weight, at) => sum + (weight / total) * (samples[at * width + k] - level), level),
      );
  }

  private read(facet: Facet): Float64Array | undefined {
    if (!this.liesOnSource(facet)) return undefined;
    if (this.order === 0) return this.meanOver(facet);
    const { width } = this.source;
    const { nodes, sideNodes } = this.basisIn(facet.mesh, facet.cell);
    const locals = facet.side === undefined ? [...nodes.keys()] : sideNodes[facet.side];
    const samples = this.sample(
      facet,
      locals.map((local) => nodes[local]),
    );
    if (!samples) return undefined;
    const values = new Float64Array(nodes.length * width);
    for (const [at, local] of locals.entries())
      values.set(samples.subarray(at * width, (at + 1) * width), local * width);
    return values;
  }
}

/** Point data is interpolated at the nodes of each side, and cell data is averaged over it. */
export function surfaceField(mesh: Mesh, field: Field<Value>, options: SurfaceOptions): SurfaceField {
  const { order } = options;
  const { shape } = field.space.field();
  const reader = new SurfaceReader(field, mesh, options);
  // One part of a divided mesh may well lie away from the surface.
  if (!mesh.whole) reader.requireContact(mesh);
  const space = new Space(mesh, {
    family: order === 0 ? "discontinuous" : "lagrange",
    order,
    components: shape.length > 0 ? shape : 1,
    serendipity: false,
    ordering: "natural",
  });
  return new SurfaceField(space, reader);
}
