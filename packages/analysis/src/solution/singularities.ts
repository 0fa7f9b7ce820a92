// Warns of an extreme of a stress or a flux that the mesh decides. The error there is estimated from how far the cells around
// it differ from their mean, as Zienkiewicz and Zhu's is. A weak singularity shows little of that on any one mesh, so a much
// smaller error is warned of where the shape, the supports or the loads are known to make one.

import { cellSampler, type Extreme, insetOf, movedInwards } from "@ritzfem/assembly/internal";
import { attempt } from "@ritzfem/base";
import { describePoint, elementOn, mapPoint, pushForward } from "@ritzfem/dof/internal";
import type { Form } from "@ritzfem/forms";
import { asForm, builtInForm as form } from "@ritzfem/forms/internal";
import { type Mesh, Region, type Selector } from "@ritzfem/mesh";
import {
  blockOf,
  boundaryOf,
  cellOfSide,
  dot,
  localSide,
  meanOf,
  nodalBasis,
  referenceCell,
  sideQuadrature,
  verticesOf,
} from "@ritzfem/mesh/internal";
import { rounded } from "../warnings.ts";
import type { Evaluated, Part } from "./context.ts";
import { averagingOf } from "./means.ts";
import { materialsOf } from "./results.ts";

/** The estimated errors that are warned of, relative to the flux: at a singular place, and at any other. */
const AT_SINGULARITY = 0.01;
const ELSEWHERE = 0.3;
/** The cosine of 40°. Sides that turn by less are taken for the facets of a curve. */
const SMOOTH = 0.766;
/** Gradients that differ by less than this fraction of the largest value, over a cell, differ by the solver's error. */
const ROUNDING = 1e-7;

/** A vertex of the cell that has the extreme, and the cells that have it too. */
interface Star {
  readonly vertex: number;
  readonly cells: Int32Array;
}

interface Singularity {
  readonly place: string;
  readonly cure: string;
}

const CORNER = { place: "a re-entrant corner", cure: "Round the corner as the real part is" };
const POINT_LOAD = { place: "a load on a point or a line", cure: "Spread the load over the area that carries it" };
const SUPPORT = { place: "the edge of a support", cure: "Model what holds the part there" };
const PIN = { place: "a support on a point or a line", cure: "Hold the area that bears the load" };

function cornersOf(mesh: Mesh, cell: number): ReturnType<typeof referenceCell> {
  return referenceCell(nodalBasis(blockOf(mesh, cell).type).shape);
}

function starsAround({ context: { subdomain } }: Part, cell: number): Star[] {
  const { mesh } = subdomain;
  const vertices = verticesOf(mesh, "cells", cell);
  const marked = new Uint8Array(mesh.nodeCount);
  for (const vertex of vertices) marked[vertex] = 1;
  const near: number[] = [];
  for (const { nodes, count, firstCell } of mesh.blocks) {
    if (mesh.cellDimension(firstCell) !== mesh.cellDimension(cell)) continue;
    const width = nodes.length / count;
    for (let at = 0; at < nodes.length; at++) if (marked[nodes[at]]) near.push(firstCell + Math.floor(at / width));
  }
  const own = subdomain.cells(new Region({ cells: near }));
  return vertices.map((vertex) => ({ vertex, cells: own.filter((each) => mesh.cellNodes(each).includes(vertex)) }));
}

/** Reads an expression in a cell, at a point of the reference cell. */
function readerOf(mesh: Mesh, value: Form): (cell: number, point: readonly number[]) => number[] {
  const sampler = cellSampler(mesh, value, true);
  const inset = insetOf(mesh, value);
  return (cell, point) => {
    const points = movedInwards(point, cornersOf(mesh, cell).centre, inset);
    return Array.from(sampler(Int32Array.of(cell), { points, weights: [1] }));
  };
}

function cornerAt(mesh: Mesh, cell: number, vertex: number): readonly number[] {
  return cornersOf(mesh, cell).vertices[mesh.cellNodes(cell).indexOf(vertex)];
}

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

/** A side of the boundary at a vertex: its normal there, the way to its middle, and the components that are prescribed on it. */
interface Facet {
  readonly normal: number[];
  readonly inwards: number[];
  readonly held: boolean[];
}

function unit(vector: readonly number[]): number[] {
  return vector.map((entry) => entry / Math.hypot(...vector));
}

function facetsAt({ context }: Part, { vertex, cells }: Star, fixed: Uint8Array): Facet[] {
  const { space } = context.equations.residual;
  const { mesh } = space;
  const field = space.field(context.fields[0]);
  const sides = boundaryOf(mesh, cells).filter((side) => mesh.sideVertices(side).includes(vertex));
  return Array.from(sides, (side) => {
    const cell = cellOfSide(side);
    const { shape, sides: corners, vertices } = cornersOf(mesh, cell);
    const corner = cornerAt(mesh, cell, vertex);
    const middle = meanOf(corners[localSide(side)].map((each) => vertices[each]));
    const mapping = mapPoint(mesh, cell, corner);
    const inwards = mapping.position.map((_, axis) =>
      mapping.tangents.reduce((sum, tangent, k) => sum + tangent[axis] * (middle[k] - corner[k]), 0),
    );
    const { basis, nodes } = elementOn(space, field, cell);
    const isHeld = (component: number): boolean =>
      basis.sideNodes[localSide(side)].every((local) => fixed[field.firstDof[nodes[local]] + component]);
    return {
      normal: unit(pushForward(mapping, sideQuadrature(shape, localSide(side), 0).normal)),
      inwards: unit(inwards),
      held: Array.from({ length: field.components }, (_, component) => isHeld(component)),
    };
  });
}

/** Whether a component is held at a vertex but on no whole side there, by more than a `negligible` force. */
function isPinned({ context, state }: Part, { vertex, cells }: Star, fixed: Uint8Array, negligible: number): boolean {
  const { space } = context.equations.residual;
  const field = space.field(context.fields[0]);
  if (field.family !== "lagrange") return false;
  const elements = Array.from(cells, (cell) => elementOn(space, field, cell));
  const node = elements[0].nodes[space.mesh.cellNodes(cells[0]).indexOf(vertex)];
  const sides = elements
    .flatMap(({ basis, nodes }) => basis.sideNodes.map((locals) => locals.map((local) => nodes[local])))
    .filter((nodes) => nodes.includes(node));
  return Array.from({ length: field.components }).some((_, component) => {
    const isFixed = (each: number): boolean => fixed[field.firstDof[each] + component] > 0;
    if (!isFixed(node) || sides.some((nodes) => nodes.every(isFixed))) return false;
    return Math.abs(state.forces?.()[field.firstDof[node] + component] ?? 0) > negligible;
  });
}

/** `force` is about what the flux carries through the cell. */
function singularityAt(part: Part, cell: number, stars: readonly Star[], force: number): Singularity | undefined {
  const { equations, fields } = part.context;
  const { space } = equations.residual;
  const field = space.field(fields[0]);
  const loads = equations.supports.loadsAt(part.state.time ?? 0);
  const isLoaded = (node: number): boolean =>
    loads?.subarray(field.firstDof[node], field.firstDof[node] + field.components).some(Boolean) ?? false;
  if (elementOn(space, field, cell).nodes.some(isLoaded)) return POINT_LOAD;

  const fixed = equations.constraints.fixed();
  if (stars.some((star) => isPinned(part, star, fixed, 0.01 * force))) return PIN;
  const pairs = stars.flatMap((star) => {
    const facets = facetsAt(part, star, fixed);
    return facets.flatMap((a) => facets.map((b) => ({ a, b, isSmooth: dot(a.normal, b.normal) > SMOOTH })));
  });
  const risesAbove = (a: Facet, b: Facet): boolean => dot(a.normal, b.inwards) > -1e-6;
  if (pairs.some(({ a, b, isSmooth }) => !isSmooth && risesAbove(a, b) && risesAbove(b, a))) return CORNER;
  // A plane of symmetry, or a prescribed temperature, meets a free side at a right angle with no singularity.
  const endsSupport = ({ a, b, isSmooth }: (typeof pairs)[number]): boolean =>
    isSmooth
      ? a.held.some((held, component) => held !== b.held[component])
      : a.held.length > 1 && a.held.every(Boolean) && !b.held.some(Boolean);
  return pairs.some(endsSupport) ? SUPPORT : undefined;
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
  const part = parts.find(({ context }) => differentiated.includes(context.fields[0]));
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
  const singularity = singularityAt(part, cell, stars, size * depth * length ** (mesh.cellDimension(cell) - 1));
  if (!singularity && error < ELSEWHERE) return;

  // Where the flux is low, or is only rounding, its relative error is large and means nothing.
  const around = [...new Set(alike.flatMap(({ cells }) => [...cells]))];
  const [nearby] = meanOf(around.map((each) => readSize(each, cornersOf(mesh, each).centre)));
  const largest = Math.max(equations.largest(part.state.values), equations.largest(startValues));
  if (size < 0.8 * nearby || spreadOf(mesh, asForm(gradient, names), alike) * length < ROUNDING * largest) return;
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
