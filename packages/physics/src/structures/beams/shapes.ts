// What beams and trusses look like: the outline, the axes and the offset of the section along each cell.

import { standalone } from "@ritzfem/analysis/internal";
import { inspect, valuesInCells } from "@ritzfem/assembly/internal";
import type { Form } from "@ritzfem/forms";
import { asForm, builtInForm as form } from "@ritzfem/forms/internal";
import { assignedIn, dimensionOf } from "../assignment.ts";
import type { StructureProblem } from "../problem.ts";
import { isTruss, sectionOf } from "./material.ts";
import { axesAlong, INSET, POSITION } from "./motion.ts";
import { beamPartOf, partOf, upOf } from "./properties.ts";

/** A section at one place along a cell. */
export interface SectionShape {
  /** The local x, y and z, each with three components. */
  readonly axes: number[][];
  /** The centroid from the line of the nodes, along the local y and z. */
  readonly offset: number[];
  readonly area: number;
  /**
   * Points [y, z] from the centroid: the outer boundary, anticlockwise, and then those of the holes, clockwise. A truss and a
   * section by numbers have none.
   */
  readonly loops: number[][][];
}

/**
 * For each line cell with a material, its sections at some `places` from 0, its start, to 1. The problem is that of a
 * solution's context, in whose mesh the lower cells take part. What varies is taken at rest, when t is 0.
 */
export function sectionShapesOf(
  problem: StructureProblem,
  places: readonly number[] = [0, 1],
): Map<number, SectionShape[]> {
  const { mesh, parameters } = problem;
  const parts = assignedIn(problem).flatMap((assigned) => (dimensionOf(mesh, assigned) === 1 ? partOf(assigned) : []));
  const shapes = new Map<number, SectionShape[]>();
  if (parts.length === 0) return shapes;
  const vector = { components: 3, order: 1 };
  const model = standalone({ mesh, parameters, onWarning() {} }, { fields: { u: vector, rotation: vector } });
  const rule = { points: places.map((place) => INSET + (1 - 2 * INSET) * place), weights: places.map(() => 1) };
  const atRest = { t: 0, u: [0, 0, 0], rotation: [0, 0, 0] };
  for (const part of parts) {
    const beam = isTruss(part.material) ? undefined : beamPartOf(model, part);
    const axes = axesAlong(form`slope(${POSITION}, 0)`, upOf(model, [part]));
    const numbers = [
      ...(beam?.offset ?? [0, 0]),
      beam?.section.profile.area ?? model.quantity(sectionOf(part.material).area ?? 0),
      ...(beam?.section.sizes ?? []),
    ];
    const sample = (value: Form): number[] =>
      Array.from(valuesInCells(mesh, asForm(value, atRest), part.cells, rule, true));
    const allAxes = sample(axes);
    const allNumbers = sample(form`${numbers}`);
    const isPrismatic = inspect(mesh, asForm(form`${numbers}`, atRest)).constant;
    const loopsOf = (sizes: number[]): number[][][] => beam?.section.kind.loops(sizes) ?? [];
    const shared = isPrismatic ? loopsOf(allNumbers.slice(3, numbers.length)) : undefined;
    const sectionAt = (row: number): SectionShape => {
      const [y, z, area, ...sizes] = allNumbers.slice(row * numbers.length, (row + 1) * numbers.length);
      const rows = [0, 3, 6].map((first) => allAxes.slice(9 * row + first, 9 * row + first + 3));
      return { axes: rows, offset: [y, z], area, loops: shared ?? loopsOf(sizes) };
    };
    for (const [at, cell] of part.cells.entries())
      shapes.set(
        cell,
        places.map((_, k) => sectionAt(at * places.length + k)),
      );
  }
  return shapes;
}
