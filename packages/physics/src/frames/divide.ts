// Cuts members where the element needs an end: at supports and point loads, and wherever a load or a section varies. The
// problem is then restated on the pieces.

import type { Located, ProblemConstraint, ReportRequest, Step } from "@ritzfem/analysis";
import { anywhere, type Formulation, fail, requireWhole, within } from "@ritzfem/analysis/internal";
import { hintsOf, inspect } from "@ritzfem/assembly/internal";
import type { Space } from "@ritzfem/dof";
import type { Quantity } from "@ritzfem/forms";
import { Region } from "@ritzfem/mesh";
import { Division, type Station } from "./division.ts";
import type { Units } from "./element.ts";
import { addPointCondition, atRest, isAlongMembers, type PointCondition, pointConditionsOf } from "./members.ts";
import type { BeamCondition, MemberProblem } from "./problem.ts";
import { type Distribution, type Resolution, resolutionOf } from "./resolution.ts";
import { LOAD_REACH, loadSite, locatedOn, type Site } from "./sites.ts";
import { type Spans, spansOf } from "./spans.ts";

/** What a problem asks of the division of its members. */
export interface Survey {
  readonly conditions: readonly (PointCondition & { readonly site: Site })[];
  /** Where each term of an equation acts. */
  readonly terms: ReadonlyMap<Located, Site>;
  readonly spans: Spans;
  readonly resolutions: readonly (Resolution & { readonly distribution: Distribution })[];
  /** Whether a load, a section or a given term may depend on the unknowns, as the reaction of a foundation does. */
  readonly responsive: boolean;
  /** Whether one travels along the members in time, so that no cuts suit it throughout. */
  readonly travelling: boolean;
}

export interface Cutting {
  /** The shortest piece that a load or a section may ask for, as a fraction of its cell. */
  readonly shortest: number;
  /** How many equal pieces a cell must have at least. */
  evenPieces(cell: number): number;
}

/** A cell that is at most this fraction of its span can follow a travelling jump. */
const FINE_CELL = 0.005;

/** Whether some lists of points differ, leaving out those that are empty, as at a time before a load starts. */
function changes(lists: readonly Station[][]): boolean {
  const keyOf = (list: readonly Station[]): string => list.map(({ cell, at }) => `${cell} ${at.toFixed(4)}`).join();
  return new Set(lists.filter((list) => list.length > 0).map(keyOf)).size > 1;
}

export function surveyOf(
  model: Formulation,
  problem: MemberProblem,
  distributions: readonly Distribution[],
  supportSite: (where: Located) => Site,
): Survey {
  const { space } = model;
  const siteOf = ({ item, key, holds }: PointCondition): Site => {
    if (holds) return supportSite(item);
    return item.at !== undefined || item.on !== undefined ? loadSite(model, item) : fail(`${key} needs "at" or "on".`);
  };
  const conditions = pointConditionsOf(problem).map((each) => ({
    ...each,
    site: within(each.item, () => siteOf(each)),
  }));
  const terms = new Map(
    problem.constraints?.flatMap(({ equation = [] }) =>
      equation.map((term) => [term, within(term, () => loadSite(model, term))] as const),
    ),
  );
  const supported = conditions.flatMap(({ holds, site }) => (holds && site.cells.length === 0 ? site.nodes : []));
  const spans = spansOf(space.mesh, new Set(supported));
  const histories = distributions.map((distribution) =>
    atRest(model, distribution.value).map((value) => ({
      ...within(distribution.item ?? {}, () => resolutionOf(space.mesh, spans, { ...distribution, value })),
      distribution,
    })),
  );
  const isCoarse = ({ cell }: Station): boolean => spans.cellLengths[cell] > FINE_CELL * spans.spanLengths[cell];
  for (const history of histories)
    if (changes(history.map(({ jumps }) => jumps)) && history.some(({ jumps }) => jumps.some(isCoarse)))
      model.warnings.add(
        "A jump in a load or a section travels along the members, and their cells are too long to follow it. " +
          `Smooth it, or give each span at least ${1 / FINE_CELL} cells.`,
        history[0].distribution.item,
      );
  const travelling = histories.some((history) => changes(history.map(({ jumps, cuts }) => [...jumps, ...cuts])));
  const hasTerms = [problem, ...(problem.steps ?? [])].some((each) => each.terms?.length);
  const responsive = hasTerms || distributions.some(({ value }) => inspect(space.mesh, value, space).unknown);
  return { conditions, terms, spans, resolutions: histories.flat(), responsive, travelling };
}

/** Puts each new node exactly at the point that was given for it, so that a test of position can find it again. */
function settleNodes(division: Division, stations: Site["stations"]): void {
  const { coordinates, coordinateDimension: axes } = division.mesh;
  for (const { point, ...station } of stations) {
    const { node } = division.nearestNode(station);
    const own = coordinates.subarray(node * axes, (node + 1) * axes);
    const isRounding = point && own.every((value, axis) => Math.abs(value - point[axis]) <= 1e-13 * Math.hypot(...own));
    if (isRounding && node >= division.source.nodeCount) own.set(point.slice(0, axes));
  }
}

export function divide(model: Formulation, survey: Survey, { shortest, evenPieces }: Cutting): Division {
  const { mesh } = model.space;
  const cuts = Array.from(mesh.cells(), () => (mesh.order === 2 ? [0, 0.5, 1] : [0, 1]));
  const cut = ({ cell, at }: Station, gap: number): void => {
    // A piece must be long enough for its direction to survive the rounding of its coordinates.
    const reach = Math.hypot(...model.space.position(mesh.cellNodes(cell)[0])) / survey.spans.cellLengths[cell];
    const least = Math.max(gap, 1e-12 * reach);
    if (cuts[cell].every((other) => Math.abs(other - at) > least)) cuts[cell].push(at);
  };
  const stationsOf = (holding: boolean): Site["stations"] =>
    survey.conditions.flatMap(({ holds, site }) => (holds === holding ? site.stations : []));
  const supports = [...stationsOf(true), ...[...survey.terms.values()].flatMap(({ stations }) => stations)];
  for (const station of supports) cut(station, LOAD_REACH);
  for (const station of stationsOf(false)) cut(station, shortest);
  for (const { jumps, cuts: between, unresolved, distribution } of survey.resolutions) {
    for (const station of [...jumps, ...between]) cut(station, shortest);
    if (unresolved)
      model.warnings.add(
        "A load or a section varies too quickly along the members to be followed. Divide them into more cells.",
        distribution.item,
      );
  }
  for (const cell of mesh.cells()) {
    const count = Math.ceil(evenPieces(cell) - 1e-6);
    for (let k = 1; k < count; k++) cut({ cell, at: k / count }, Math.max(shortest, 0.1 / count));
  }
  const inner = cuts.map((own) => own.toSorted((a, b) => a - b).slice(1, -1));
  if (
    anywhere(
      mesh,
      inner.some((own) => own.length > 0),
    )
  )
    requireWhole(mesh, "members that are loaded or held between their nodes, or vary much along a cell");
  const division = new Division(mesh, inner);
  settleNodes(division, [...supports, ...stationsOf(false)]);
  return division;
}

export function requestOn(division: Division, request: ReportRequest): ReportRequest {
  const carried = division.carry(request);
  return "on" in request && request.on !== undefined ? { ...carried, on: division.cells(request.on) } : carried;
}

export function reportOn(division: Division, report: Step["report"] = {}): Record<string, ReportRequest> {
  return Object.fromEntries(Object.entries(report).map(([name, request]) => [name, requestOn(division, request)]));
}

/** A test of position that picks no cell of the source may pick a short piece, along which its `totalForce` must not act too. */
function conditionOn(division: Division, condition: BeamCondition): BeamCondition {
  const { source } = division;
  const { on, totalForce } = condition;
  const isAtNodes = totalForce !== undefined && on !== undefined && !isAlongMembers(source, condition);
  return division.onCells(isAtNodes ? { ...condition, on: new Region({ nodes: source.nodes(on) }) } : condition);
}

/** A problem on the pieces. */
export interface Divided<P> {
  readonly problem: P;
  /** Adds the supports and the point loads that are among some of its conditions. */
  addPointConditions(model: Formulation, conditions: readonly BeamCondition[] | undefined): void;
  /** Where one of those acts. A load at each node is at none of the nodes that the cuts have made. */
  placeOf(condition: Located, key: string): Located | undefined;
}

/** `fields` are those that the user knows of. */
export function problemOn<P extends MemberProblem>(
  division: Division,
  survey: Survey,
  problem: P,
  fields: readonly string[],
): Divided<P> {
  const { materials, constraints = [], steps, ...rest } = problem;
  if ([problem, ...(steps ?? [])].some(({ terms = [] }) => terms.some((term) => typeof term === "function")))
    fail(
      'These members are cut into pieces, whose DOFs a term that is given by elements cannot know. Give it as a form, or use "physics: weak".',
    );
  const tiesOf = (tie: ProblemConstraint): ProblemConstraint[] => {
    const equation = tie.equation?.map((term) => ({
      ...term,
      at: undefined,
      ...locatedOn(division, term, survey.terms.get(term) as Site),
    }));
    const carried = { ...division.carry(tie), equation };
    const unnamed = tie.field === undefined && (tie.periodic || fields.length === 1);
    return unnamed ? fields.map((field) => ({ ...carried, field })) : [carried];
  };
  const pieces = new Map<BeamCondition, BeamCondition>();
  const stepOn = ({ conditions = [], report }: Step<BeamCondition>): Step<BeamCondition> => {
    for (const condition of conditions)
      pieces.set(condition, pieces.get(condition) ?? conditionOn(division, condition));
    return {
      conditions: conditions.map((condition) => pieces.get(condition) as BeamCondition),
      report: reportOn(division, report),
    };
  };
  const { resume, ...carried } = rest;
  const divided = {
    ...division.carry(carried),
    ...stepOn(problem),
    resume,
    mesh: division.mesh,
    order: undefined,
    quadrature: undefined,
    materials: Object.assign(
      [],
      materials,
      materials.map((each) => division.onCells(each)),
    ),
    constraints: constraints.flatMap(tiesOf),
    steps: steps?.map((step) => ({ ...division.carry(step), ...stepOn(step) })),
  };
  const addPointConditions: Divided<P>["addPointConditions"] = (model, conditions = []) => {
    const surveyed = new Map<BeamCondition | undefined, Survey["conditions"][number][]>();
    for (const each of survey.conditions)
      surveyed.set(pieces.get(each.item), [...(surveyed.get(pieces.get(each.item)) ?? []), each]);
    for (const piece of conditions)
      for (const condition of surveyed.get(piece) ?? []) {
        const { item, key, site } = condition;
        const value = division.carry(item[key]) as Quantity;
        model.reading(item, () => addPointCondition(model, condition, locatedOn(division, item, site), value));
      }
  };
  const placeOf: Divided<P>["placeOf"] = (piece, key) => {
    const found = survey.conditions.find((each) => each.key === key && pieces.get(each.item) === piece);
    return found && locatedOn(division, found.item, found.site);
  };
  return { problem: divided as unknown as P, addPointConditions, placeOf };
}

/** Tells the factorisation the units of a mixed element's unknowns, which are lengths but for the rotations. */
export function declareUnits(space: Space, { length, stiffness }: Units): void {
  const scales = new Float64Array(space.dofCount).fill(1 / Math.sqrt(stiffness));
  const turns = space.fields.some(({ name }) => name === "rotation");
  for (const dof of turns ? space.dofs(undefined, { field: "rotation" }) : []) scales[dof] /= length;
  hintsOf(space).scales = scales;
}
