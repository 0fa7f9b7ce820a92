// Evenly spread places for arrows.
import type { Mesh } from "@ritzfem/mesh";
import { blockOf, nodalBasis, referenceCell } from "@ritzfem/mesh/internal";
import type { Body } from "./body.ts";
import { Samples } from "./samples.ts";

const MOST_CENTRES = 200_000;

/** The centres of the shown cells, or of an even share of them. */
export function cellCentres({ mesh, cells }: Body): Samples {
  const samples = new Samples(mesh);
  const count = Math.min(cells.length, MOST_CENTRES);
  for (let at = 0; at < count; at++) {
    const cell = cells[Math.floor((at * cells.length) / count)];
    samples.addAt({ cell, reference: referenceCell(nodalBasis(blockOf(mesh, cell).type).shape).centre });
  }
  return samples;
}

/** In each box of a grid, the point nearest to its middle. One that would crowd a neighbour is left out. */
export function spreadEvenly(mesh: Mesh, samples: Samples, spacing: number): Int32Array {
  const positions = samples.positions();
  const axes = mesh.coordinateDimension;
  const { min } = mesh.bounds();
  const best = new Map<number, { point: number; distance: number }>();
  for (let point = 0; point < samples.count; point++) {
    let box = 0;
    let distance = 0;
    for (let axis = 0; axis < axes; axis++) {
      const along = (positions[point * axes + axis] - min[axis]) / spacing;
      box = box * 1024 + Math.floor(along);
      distance += (along - Math.floor(along) - 0.5) ** 2;
    }
    if (!(distance >= (best.get(box)?.distance as number))) best.set(box, { point, distance });
  }
  const kept: number[] = [];
  const crowds = (a: number, b: number): boolean => {
    let square = 0;
    for (let axis = 0; axis < axes; axis++)
      square += ((positions[a * axes + axis] - positions[b * axes + axis]) / spacing) ** 2;
    return square < 0.5;
  };
  for (const { point } of [...best.values()].sort((a, b) => a.distance - b.distance))
    if (!kept.some((other) => crowds(point, other))) kept.push(point);
  return Int32Array.from(kept);
}
