// The true values of the fields at points, and where those points are drawn.
import type { Mesh } from "@ritzfem/mesh";
import { CellSearch, followPath, type Hit, locatePoint } from "@ritzfem/mesh/internal";
import { type Component, fieldsOf, type SectionHit, scalarOf, type ViewField } from "./fields.ts";
import { offsetsOf, type Picture, positionsOf } from "./picture.ts";
import { Samples } from "./shapes/samples.ts";

const PLOTTED = 400;

/** The fields at one point. */
export interface Reading {
  /** In the mesh as it is before any deformation. */
  readonly point: number[];
  /** The cell's number in the file. */
  readonly cell: number;
  /** Of a pick: the outer side there, as a `Region` counts sides. */
  readonly side?: number;
  readonly values: Record<string, number | number[]>;
}

function samplesAt(mesh: Mesh, hits: readonly SectionHit[]): Samples {
  const samples = new Samples(mesh);
  for (const hit of hits) samples.addAt(hit);
  if (hits.some(({ arm }) => arm))
    samples.arms = Float64Array.from(hits.flatMap(({ arm }) => arm ?? [Number.NaN, Number.NaN, Number.NaN]));
  return samples;
}

export function readingAt({ snapshot }: Picture, hit: Hit & Pick<Reading, "side">): Reading {
  const samples = samplesAt(snapshot.mesh, [hit]);
  const values = [...fieldsOf(snapshot)].map(([name, field]) => {
    const blended = Array.from(samples.blend(field));
    return [name, field.components === 1 ? blended[0] : blended];
  });
  return {
    point: Array.from(samples.positions()),
    cell: snapshot.mesh.cellNumber(hit.cell),
    ...(hit.side !== undefined && { side: hit.side }),
    values: Object.fromEntries(values),
  };
}

export function locate({ body }: Picture, point: readonly number[]): Hit | undefined {
  return locatePoint(body.mesh, point, (cell) => body.shown[cell] === 1);
}

/** The point of a cell that is nearest to a point. */
export function nearestIn({ body }: Picture, cell: number, point: readonly number[]): Hit & { distance: number } {
  return { cell, ...new CellSearch(body.mesh, cell, point).nearest() };
}

/** Where points are drawn, in the frame. */
export function drawnAt(picture: Picture, hits: readonly Hit[]): number[][] {
  const samples = samplesAt(picture.body.mesh, hits);
  const positions = positionsOf(samples, picture);
  const offsets = offsetsOf(samples, picture);
  return hits.map((_, at) =>
    [0, 1, 2].map((axis) => positions[3 * at + axis] + picture.amplitude * offsets[3 * at + axis]),
  );
}

/** Points at even steps along a line. Those outside the mesh are undefined. */
export function hitsAlong({ body }: Picture, [from, to]: readonly (readonly number[])[]): (Hit | undefined)[] {
  let last: Hit | undefined;
  return Array.from({ length: PLOTTED + 1 }, (_, at) => {
    const point = from.map((value, axis) => value + ((to[axis] - value) * at) / PLOTTED);
    const accept = (cell: number): boolean => body.shown[cell] === 1;
    last = followPath(body.mesh, point, last, accept) ?? locatePoint(body.mesh, point, accept);
    return last;
  });
}

/** One number of a field at some points; NaN where there is no point. */
export function valuesAt(
  mesh: Mesh,
  hits: readonly (Hit | undefined)[],
  field: ViewField,
  component: Component,
): number[] {
  const samples = samplesAt(
    mesh,
    hits.filter((hit) => hit !== undefined),
  );
  const scalars = scalarOf({ values: samples.blend(field), components: field.components }, component);
  let next = 0;
  return hits.map((hit) => (hit ? scalars[next++] : Number.NaN));
}
