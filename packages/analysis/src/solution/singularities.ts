// Warns of an extreme of a stress or a flux that the mesh decides. The error there is estimated from how far the cells around
// it differ from their mean, as Zienkiewicz and Zhu's is. A weak singularity shows little of that on any one mesh, so a much
// smaller error is warned of where the shape, the supports, the loads or the materials are known to make one.

import type { Extreme } from "@ritzfem/assembly/internal";
import { attempt } from "@ritzfem/base";
import { describePoint } from "@ritzfem/dof/internal";
import type { Form } from "@ritzfem/forms";
import { asForm, builtInForm as form } from "@ritzfem/forms/internal";
import type { Mesh, Selector } from "@ritzfem/mesh";
import { meanOf } from "@ritzfem/mesh/internal";
import { rounded } from "../warnings.ts";
import type { Evaluated } from "./context.ts";
import { averagingOf } from "./means.ts";
import { materialsOf } from "./results.ts";
import { singularityAt } from "./singular-places.ts";
import { cornerAt, cornersOf, readerOf, type Star, starsAround } from "./stars.ts";

/** The estimated errors that are warned of, relative to the flux: at a singular place, and at any other. */
const AT_SINGULARITY = 0.01;
const ELSEWHERE = 0.3;
/** Gradients that differ by less than this fraction of the largest value, over a cell, differ by the solver's error. */
const ROUNDING = 1e-7;

/** The most by which an expression in any cell differs from its mean over the cells at that vertex. */
function spreadOf(mesh: Mesh, value: Form, stars: readonly Star[]): number {
  const read = readerOf(mesh, value);
  const spreads = stars.flatMap(({ vertex, cells }) => {
    const values = Array.from(cells, (cell) => read(cell, cornerAt(mesh, cell, vertex)));
    const mean = meanOf(values);
    return values.map((own) => Math.hypot(...own.map((entry, k) => entry - mean[k])));
  });
  return Math.max(0, ...spreads.filter(Number.isFinite));
}

/** What the user calls an extreme, where it was sought, and what gives a warning its line. */
interface Sought {
  readonly subject: string;
  readonly on: Selector | undefined;
  readonly item?: object;
}

function check(solution: Evaluated, extreme: Extreme, { subject, on, item }: Sought): void {
  const { parts, names, cache } = solution;
  const { cell, position, reference, differentiated } = extreme;
  const ofGradient = parts.find(({ context }) => differentiated.includes(context.fields[0]));
  const part = ofGradient ?? parts.find(({ context: { pressure } }) => pressure && extreme.fields.includes(pressure));
  const ofPressure = !ofGradient;
  const { mesh } = solution.context.subdomain;
  const place = describePoint(position);
  cache.warned ??= new Set();
  if (!part || mesh.cellDimension(cell) < 2 || cache.warned.has(place) || cache.warned.has(subject)) return;
  const { fields, flux: fluxName, weight, equations, warnings, startValues } = part.context;
  const stars = starsAround(part, cell);
  if (!stars.every(({ cells }) => cells.includes(cell))) return;

  const { ofCell } = materialsOf(solution).regions ?? {};
  const alike = stars.map((star) => ({
    ...star,
    cells: star.cells.filter((each) => ofCell?.[each] === ofCell?.[cell]),
  }));
  const gradient = `grad(${fields[0]})`;
  const flux = asForm(fluxName ?? gradient, names);
  const readSize = readerOf(mesh, form`norm(${flux})`);
  const [size] = readSize(cell, reference);
  const error = spreadOf(mesh, flux, alike) / size;
  if (!(error > AT_SINGULARITY)) return;
  const [length, depth] = readerOf(mesh, asForm(form`[cellSize, ${weight ?? 1}]`, names))(
    cell,
    cornersOf(mesh, cell).centre,
  );
  const [slope] = readerOf(mesh, asForm(`norm(${gradient})`, names))(cell, reference);
  const force = size * depth * length ** (mesh.cellDimension(cell) - 1);
  const singularity = singularityAt({ part, names, cell, stars, ofCell, force, slope, length, ofPressure });
  // A pressure may well be highest where the fluid is still, and the gradient of the velocity is all error.
  if (!singularity && (ofPressure || error < ELSEWHERE)) return;

  // Where the flux is low, or is only rounding, its relative error is large and means nothing.
  const around = [...new Set(alike.flatMap(({ cells }) => [...cells]))];
  const [nearby] = meanOf(around.map((each) => readSize(each, cornersOf(mesh, each).centre)));
  const largest = Math.max(equations.largest(part.state.values), equations.largest(startValues));
  if (spreadOf(mesh, asForm(part.context.strain ?? gradient, names), alike) * length < ROUNDING * largest) return;
  if (!ofPressure && size < 0.8 * nearby) return;
  const whole = Array.isArray(on) ? undefined : on;
  if (size < (averagingOf(solution, false, `norm(${fluxName ?? gradient})`, whole).mean(solution) as number) / 2)
    return;

  const estimate = `The estimated error of ${fluxName ?? gradient} is ${rounded(100 * Math.min(1, error), 2)}%`;
  const elsewhere = 'or look away from it, with "on" or a value at a point';
  warnings.add(
    singularity
      ? `${subject} is at ${place}, on or beside ${singularity.place}. The exact value is singular there, so this one grows as the mesh is refined. ${estimate} or more. ${singularity.cure}, ${elsewhere}.`
      : `${subject} is at ${place}, where the mesh does not resolve it. ${estimate}. Refine the mesh there, or raise the order. If the value keeps growing, the point is singular: change the model there, ${elsewhere}.`,
    item,
  );
  cache.warned.add(place).add(subject);
}

/** A flux that has no value somewhere does not fail the extreme of another expression. */
export function warnOfSingularity(solution: Evaluated, extreme: Extreme, sought: Sought): void {
  attempt(() => check(solution, extreme, sought));
}
