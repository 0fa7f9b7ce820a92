// The shapes, supports, loads and joints of materials that are known to make a stress or a flux infinite.

import { cellSampler, insetOf, isPoint } from "@ritzfem/assembly/internal";
import { attempt } from "@ritzfem/base";
import { elementOn, mapPoint } from "@ritzfem/dof/internal";
import type { Form, Quantities } from "@ritzfem/forms";
import { asForm, builtInForm as form } from "@ritzfem/forms/internal";
import { cellOfSide, dot, localSide } from "@ritzfem/mesh/internal";
import type { Part } from "./context.ts";
import { cornerAt, cornersOf, type Facet, facetsAt, type Joint, jointsOf, readerOf, type Star } from "./stars.ts";

export interface Singularity {
  readonly place: string;
  readonly cure: string;
}

const CORNER = { place: "a re-entrant corner", cure: "Round the corner as the real part is" };
const POINT_LOAD = { place: "a load on a point or a line", cure: "Spread the load over the area that carries it" };
const SUPPORT = { place: "the edge of a support", cure: "Model what holds the part there" };
const PIN = { place: "a support on a point or a line", cure: "Hold the area that bears the load" };
const JUMP = { place: "a jump in the prescribed values", cure: "Let the values change over the real distance" };
const FREE_EDGE = { place: "the free edge of an interface between materials", cure: "Model the joint as it is made" };
const INNER_CORNER = { place: "a corner of an interface between materials", cure: CORNER.cure };

/** The intervals in which prescribed values are read, from a vertex to the middle of a side. */
const INTERVALS = 16;
/** A jump is notable from this fraction of what the field changes by over a cell. */
const NOTABLE_JUMP = 0.01;
/** Materials are alike if their stiffnesses or conductivities differ by less than this fraction. */
const ALIKE = 0.1;
/** Below this value of α (α − 2 β), in Dundurs's parameters, a free edge is not singular, or too weakly to be seen. */
const MISMATCH = 0.01;

/** The cell of a peak, and what the solution is like there. */
export interface Surroundings {
  readonly part: Part;
  readonly names: Quantities;
  readonly cell: number;
  readonly stars: readonly Star[];
  /** The region of each cell, if there are several. */
  readonly ofCell: Int32Array | undefined;
  /** About what the flux carries through the cell. */
  readonly force: number;
  /** The size of the field's gradient. */
  readonly slope: number;
  readonly length: number;
  /** Whether the peak is of a flow's pressure. */
  readonly ofPressure: boolean;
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

const distance = (a: readonly number[], b: readonly number[]): number => Math.hypot(...a.map((each, k) => each - b[k]));

/** The greatest jump in what is prescribed for a component: between the sides that meet at a vertex, or within one of them. */
function jumpIn({ part, stars }: Surroundings, component: number, fixed: Uint8Array): number {
  const { equations, fields } = part.context;
  const { space } = equations.residual;
  const { mesh } = space;
  const field = space.field(fields[0]);
  const sides = stars.map((star) => facetsAt(part, star, fixed).filter(({ held }) => held[component]));
  if (field.family === "nedelec" || sides.flat().length === 0) return 0;
  const fixes = equations.supports.fixes.flatMap(({ where, value, which }) => {
    if (isPoint(where) || space.field(which.field) !== field || (which.component ?? component) !== component) return [];
    const now = asForm(value, { t: part.state.time ?? 0 });
    return [{ dofs: new Set(space.dofs(where, which)), value: form`[real(${now}), imag(${now})]` }];
  });
  const profileOf = (vertex: number, { side, middle }: Facet): { start: number[]; jump: number }[] => {
    const cell = cellOfSide(side);
    const { basis, nodes } = elementOn(space, field, cell);
    const own = basis.sideNodes[localSide(side)].map((local) => field.firstDof[nodes[local]] + component);
    const value = fixes.findLast(({ dofs }) => own.every((dof) => dofs.has(dof)))?.value;
    if (!value) return [];
    const corner = cornerAt(mesh, cell, vertex);
    const fractions = Array.from({ length: INTERVALS + 1 }, (_, at) => at / INTERVALS + 1e-6);
    const points = fractions.flatMap((fraction) => corner.map((from, k) => from + fraction * (middle[k] - from)));
    const entries = cellSampler(mesh, value, true)(Int32Array.of(cell), { points, weights: fractions });
    // One number may stand for all the components.
    const width = entries.length / fractions.length / 2;
    const values = fractions.map((_, at) =>
      [0, 1].map((piece) => entries[(2 * at + piece) * width + Math.min(component, width - 1)]),
    );
    const changes = values.slice(1).map((each, at) => distance(each, values[at]));
    const most = Math.max(...changes);
    const isSudden = most > changes.reduce((sum, each) => sum + each) / 2 && insetOf(mesh, value) > 0;
    return [{ start: values[0], jump: isSudden ? most : 0 }];
  };
  const jumps = stars.flatMap(({ vertex }, at) => {
    const profiles = sides[at].flatMap((facet) => profileOf(vertex, facet));
    return profiles.flatMap(({ start, jump }) => [jump, ...profiles.map((other) => distance(start, other.start))]);
  });
  return Math.max(0, ...jumps);
}

/**
 * For each cell of a star, how its flux answers a small gradient along y: along y, and along x. Of a solid those are two
 * entries of its stiffness in the plane, and of a scalar field the first alone is its conductivity.
 */
function moduliAt({ part, names, slope }: Surroundings, { vertex, cells }: Star): number[][] {
  const { fields, flux = "", equations } = part.context;
  const { space } = equations.residual;
  const { mesh } = space;
  const { components } = space.field(fields[0]);
  const [, height] = mapPoint(mesh, cells[0], cornerAt(mesh, cells[0], vertex)).position;
  const direction = components > 1 ? Array.from({ length: components }, (_, axis) => Number(axis === 1)) : 1;
  const moved = form`${asForm(fields[0], names)} + ${1e-4 * slope} * (y - ${height}) * ${direction}`;
  const change: Form = form`real(${asForm(flux, { ...names, [fields[0]]: moved })} - ${asForm(flux, names)})`;
  const read = readerOf(mesh, components > 1 ? form`[${change}[1, 1], ${change}[0, 0]]` : form`[norm(${change})]`);
  return Array.from(cells, (cell) => read(cell, cornerAt(mesh, cell, vertex)));
}

/** α (α − 2 β) of two solids. Where their interface meets a free side squarely, it is positive if the stress is singular (Bogy). */
function mismatchOf(one: readonly number[], other: readonly number[]): number {
  const constantsOf = ([along, across]: readonly number[]): { young: number; poisson: number } => ({
    young: along - across ** 2 / along,
    poisson: across / along,
  });
  const a = constantsOf(one);
  const b = constantsOf(other);
  return ((a.young - b.young) * (a.young * b.poisson - b.young * a.poisson)) / (a.young + b.young) ** 2;
}

/** Whether a vertex lies on an axis of revolution, which is no free side. */
function isOnAxis({ part, names, cell }: Surroundings, { vertex }: Star): boolean {
  const { weight = 1, subdomain } = part.context;
  const { mesh } = subdomain;
  const read = readerOf(mesh, asForm(weight, names));
  return read(cell, cornerAt(mesh, cell, vertex))[0] < 1e-6 * read(cell, cornersOf(mesh, cell).centre)[0];
}

function betweenMaterials(around: Surroundings, star: Star): Singularity | undefined {
  const { part, cell, ofCell } = around;
  const { flux, fields, equations } = part.context;
  const { cells } = star;
  const { family } = equations.residual.space.field(fields[0]);
  if (!flux || family !== "lagrange" || cells.every((each) => ofCell?.[each] === ofCell?.[cell])) return undefined;
  const moduli = moduliAt(around, star);
  const own = moduli[cells.indexOf(cell)];
  const differs = (at: number): boolean =>
    ofCell?.[cells[at]] !== ofCell?.[cell] && distance(moduli[at], own) > ALIKE * Math.hypot(...own);
  // Periodic and sliding sides are not free.
  const held = equations.constraints.held();
  const outer = facetsAt(part, star, held);
  const inner = facetsAt(part, { ...star, cells: cells.filter((_, at) => !differs(at)) }, held).filter(
    ({ side }) => !outer.some((facet) => facet.side === side),
  );
  if (jointsOf(inner).some(({ isSmooth }) => !isSmooth)) return INNER_CORNER;
  if (own.length === 1 || isOnAxis(around, star)) return undefined;
  const moduliBehind = ({ side }: Facet): number[] => moduli[cells.indexOf(cellOfSide(side))];
  const free = jointsOf(outer.filter((facet) => !facet.held.some(Boolean)));
  const isSingular = ({ a, b, isSmooth }: Joint): boolean =>
    isSmooth && mismatchOf(moduliBehind(a), moduliBehind(b)) > MISMATCH;
  return free.some(isSingular) ? FREE_EDGE : undefined;
}

export function singularityAt(around: Surroundings): Singularity | undefined {
  const { part, cell, stars, force, slope, length, ofPressure } = around;
  const { equations, fields } = part.context;
  const { space } = equations.residual;
  const field = space.field(fields[0]);
  const loads = equations.supports.loadsAt(part.state.time ?? 0);
  const isLoaded = (node: number): boolean =>
    loads?.subarray(field.firstDof[node], field.firstDof[node] + field.components).some(Boolean) ?? false;
  if (elementOn(space, field, cell).nodes.some(isLoaded)) return POINT_LOAD;

  const fixed = equations.constraints.fixed();
  if (stars.some((star) => isPinned(part, star, fixed, 0.01 * force))) return PIN;
  const jumps = Array.from({ length: field.components }, (_, k) => attempt(() => jumpIn(around, k, fixed)) ?? 0);
  if (Math.max(...jumps) > NOTABLE_JUMP * slope * length) return JUMP;
  const joints = stars.flatMap((star) => jointsOf(facetsAt(part, star, fixed)));
  // The rim of a shell also turns where a fold ends, and its theory has no singularity at a clamped edge.
  const isShell = field.components > space.mesh.cellDimension(cell);
  const risesAbove = (a: Facet, b: Facet): boolean => dot(a.normal, b.inwards) > (isShell ? 0.1 : -1e-6);
  if (joints.some(({ a, b, isSmooth }) => !isSmooth && risesAbove(a, b) && risesAbove(b, a))) return CORNER;
  if (isShell) return undefined;
  // A plane of symmetry, or a prescribed temperature, meets a free side at a right angle with no singularity. So does the wall of a flow.
  const endsSupport = ({ a, b, isSmooth }: Joint): boolean =>
    isSmooth
      ? a.held.some((held, component) => held !== b.held[component])
      : !ofPressure && a.held.length > 1 && a.held.every(Boolean) && !b.held.some(Boolean);
  if (joints.some(endsSupport)) return SUPPORT;
  return stars.map((star) => attempt(() => betweenMaterials(around, star))).find(Boolean);
}
