// The results of a solution as the viewer draws them: each field as it is in its cells, with the supports and the loads.
import { cellSampler } from "@ritzfem/assembly/internal";
import { attempt } from "@ritzfem/base";
import type { SpaceField } from "@ritzfem/dof";
import { degreeBeyondNodes } from "@ritzfem/dof/internal";
import type { Form } from "@ritzfem/forms";
import { asForm, freeNames } from "@ritzfem/forms/internal";
import type { DataArray, DataArrays, Mesh, MeshData, Results, ShownCondition } from "@ritzfem/mesh";
import {
  type Fitted,
  Fitter,
  type Hit,
  mapArrays,
  nodalBasis,
  POLYNOMIAL_BUDGET,
  referenceCell,
} from "@ritzfem/mesh/internal";
import { type Context, type Evaluated, expressionsOf, foundIn, shownFieldsOf } from "../solution/context.ts";
import { derivedNames, outputFields } from "../solution/outputs.ts";
import { PIECES, sourceOf } from "../solution/pieces.ts";
import { cellsWithValue, type Framed, joinResults, labelsOf, materialsOf, resultsOf } from "../solution/results.ts";
import { shownConditions } from "./conditions.ts";
import { alongSegments, type Drawn, drawnOf } from "./members.ts";
import { keptNames } from "./room.ts";

/** A cell with an edge of no length has no gradient there, so it is read this fraction of the way to its centre. */
const INSIDE = 1e-3;

function unknownsOf(context: Context): SpaceField[] {
  return shownFieldsOf(context).map((name) => context.equations.residual.space.field(name));
}

/** The polynomials that a result needs at least, or undefined if the nodes show it well. */
function needOf(
  { parts }: Evaluated,
  name: string,
): (Pick<Fitted, "order" | "continuous"> & { context?: Context }) | undefined {
  const contexts = parts.map(({ context }) => context);
  const owner = contexts.find(({ fields }) => fields.includes(name));
  if (owner) {
    const field = owner.equations.residual.space.field(name);
    const order = degreeBeyondNodes(field);
    return order === undefined
      ? order
      : { order, continuous: ["lagrange", "mini"].includes(field.family), context: owner };
  }
  const isStored = parts.some(
    ({ context, state }) =>
      foundIn({ context, state })[name] || context.equations.residual.history?.names.includes(name),
  );
  const context = contexts.find(({ derived }) => derived?.[name]);
  // The bubble of the MINI element is there for stability, and its gradient means nothing.
  const unknowns = (context ? [context] : contexts).flatMap(unknownsOf).filter(({ family }) => family !== "mini");
  const degrees = unknowns.flatMap((field) => degreeBeyondNodes(field) ?? []);
  if (isStored || degrees.length === 0) return undefined;
  const { blocks } = contexts[0].subdomain.mesh;
  const falls = context && blocks.every(({ type }) => referenceCell(nodalBasis(type).shape).simplex);
  return { order: Math.max(0, Math.max(...degrees) - (falls ? 1 : 0)), continuous: false, context };
}

/** Whether a result comes of gradients or of history variables, which jump between cells. */
function isAveraged({ parts }: Evaluated, name: string): boolean {
  const used = freeNames(name, expressionsOf(parts));
  const jumping = parts.flatMap(({ context: { derived = {}, equations } }) => [
    ...Object.keys(derived),
    ...(equations.residual.history?.names ?? []),
  ]);
  return [...jumping, "grad()", "div()", "curl()"].some((each) => used.has(each));
}

/** Reads each cell on its own side of any test of position. */
function samplerOf(mesh: Mesh, value: Form, inset: number): Fitted["sample"] {
  const sampler = cellSampler(mesh, value, true);
  return (cells, points) => {
    const block = mesh.blocks.findLast(({ firstCell }) => firstCell <= cells[0]) ?? mesh.blocks[0];
    const { centre } = referenceCell(nodalBasis(block.type).shape);
    const read = (inwards: number): Float64Array =>
      sampler(cells, {
        points: points.flatMap((point) => point.map((x, axis) => x + inwards * (centre[axis] - x))),
        weights: points.map(() => 1),
      });
    const values = read(inset);
    if (!values.some(Number.isNaN)) return values;
    const inner = read(INSIDE);
    return values.map((each, at) => (Number.isNaN(each) ? inner[at] : each));
  };
}

function withPolynomials(frame: Evaluated, arrays: DataArrays, budget: number): DataArrays {
  const { mesh } = frame.context.subdomain;
  const fitter = new Fitter(mesh, budget);
  const isOfMembers = (name: string): boolean =>
    frame.parts.some(({ context }) =>
      context.supports?.[name]?.every((mark, cell) => !mark || (context.apart && mesh.cellDimension(cell) === 1)),
    );
  const fitted = (title: string, array: DataArray): DataArray => {
    const { name, piece } = sourceOf(title);
    const need = needOf(frame, name);
    if (!need) return isAveraged(frame, name) && !isOfMembers(name) ? { ...array, averaged: true } : array;
    const whole = asForm(name, frame.names);
    const output = outputFields(frame).find((each) => each.name === name);
    const cells = mesh.cells(need.context ? cellsWithValue(need.context, name, frame.names[name]) : output?.on);
    const fit = (): DataArray => {
      const sample = samplerOf(mesh, piece ? PIECES[piece](whole) : whole, materialsOf(frame).regions?.inset ?? 0);
      return fitter.fit(array, { ...need, cells, sample });
    };
    return attempt(fit) ?? { ...array, simplified: true };
  };
  // Narrow fields come first, so that a tensor does not take the room of the numbers that are most looked at.
  const byWidth = Object.entries(arrays).sort(([, a], [, b]) => a.components - b.components);
  return { ...arrays, ...Object.fromEntries(byWidth.map(([title, array]) => [title, fitted(title, array)])) };
}

/** In an increment before the last, says of the loads that they are drawn as they will be. Those that follow t are drawn as they are. */
function onTheWay(now: readonly ShownCondition[], all: readonly (readonly ShownCondition[])[]): ShownCondition[] {
  const atEnd = all[all.length - 1];
  return now.map((each) =>
    each.prescribed || !atEnd.includes(each) ? each : { ...each, label: `${each.label}, at the step's end` },
  );
}

/** With the directions of their diagrams. Those of a complex force go with its real and its imaginary part. */
function withDiagrams(arrays: DataArrays, diagrams: Drawn["diagrams"]): DataArrays {
  const drawn = Object.entries(diagrams).flatMap(([name, diagram]) =>
    [name, `${name}.real`, `${name}.imag`]
      .filter((title) => title in arrays)
      .map((title) => [title, { ...arrays[title], diagram }]),
  );
  return { ...arrays, ...Object.fromEntries(drawn) };
}

/** The page has `count` times as many frames as this step. */
function pictureOfStep(solution: Framed, count: number): Results {
  const { source, segments, sections, diagrams } = drawnOf(solution);
  const { frames, parts } = solution;
  const { mesh } = segments ?? source;
  const states = frames.length > 0 ? frames : [solution];
  const frameCount = count * states.length;
  const kept = new Map(parts.map(({ context }) => [context, keptNames(solution, context, mesh.nodeCount, frameCount)]));
  const omitted = [...kept.values()].flatMap((each) => each.omitted);
  const dataOf = (frame: Evaluated): MeshData => {
    const shown = (context: Context): string[] => kept.get(context)?.names ?? derivedNames(frame, context, true);
    const { pointData = {}, ...rest } = source.dataOf(frame, shown);
    if (source.locate) return { ...rest, pointData: withDiagrams(pointData, diagrams) };
    // Segments are other cells than those that polynomials would be for.
    const fitted = withPolynomials(frame, pointData, segments ? 0 : POLYNOMIAL_BUDGET / frameCount);
    if (!segments) return { ...rest, pointData: fitted };
    return {
      pointData: withDiagrams(alongSegments(frame, fitted, source.mesh, segments), diagrams),
      cellData: mapArrays(rest.cellData ?? {}, (array) => segments.inCells(array)),
    };
  };
  const results = {
    ...resultsOf(solution, mesh, dataOf),
    ...(sections && { sections }),
    ...(omitted.length > 0 && { omitted }),
  };
  const locate = segments ? (hit: Hit): Hit => segments.locate(hit) : source.locate;
  const moments = states.map((state) => () => state.names);
  const byKind = solution.parts.map(({ context }) => shownConditions(context, moments, locate));
  const whole = states.map((_, at) => byKind.flatMap((lists) => lists[at]));
  const isRamped = !labelsOf(states[0].state) && solution.parts.every(({ context }) => !context.problem.analysis?.time);
  const conditions = isRamped ? whole.map((list, at) => (at < whole.length - 1 ? onTheWay(list, whole) : list)) : whole;
  const isSteady = conditions.every(
    (list) => list.length === conditions[0].length && list.every((each, at) => each === conditions[0][at]),
  );
  if (isSteady) return { ...results, conditions: conditions[0] };
  return { ...results, steps: results.steps?.map((step, at) => ({ ...step, conditions: conditions[at] })) };
}

/** In a step that only looks at a state, says which loads are those that the state was left under. */
function withPreload(results: Results, carried: readonly ShownCondition[]): Results {
  const marked = (conditions: readonly ShownCondition[]): ShownCondition[] => {
    const countIn = (list: readonly ShownCondition[], label: string): number =>
      list.filter((each) => each.label === label).length;
    const isCarried = ({ prescribed, label }: ShownCondition): boolean =>
      !prescribed && countIn(conditions, label) === countIn(carried, label);
    return conditions.map((each) => (isCarried(each) ? { ...each, label: `${each.label}, a preload` } : each));
  };
  if (results.conditions) return { ...results, conditions: marked(results.conditions) };
  return { ...results, steps: results.steps?.map((step) => ({ ...step, conditions: marked(step.conditions ?? []) })) };
}

/** Of all the steps of a solution, which shares the memory with others to make `count`. */
export function pictureOf(
  solution: Framed & { readonly steps?: readonly { readonly solution: Framed }[] },
  count: number,
): Results {
  const { steps } = solution;
  if (!steps) return pictureOfStep(solution, count);
  let carried: readonly ShownCondition[] = [];
  const all = steps.map(({ solution: step }, at) => {
    const results = pictureOfStep(step, count * steps.length);
    const time = step.totalTime ?? at + 1;
    if (labelsOf(step.state)) return { results: withPreload(results, carried), time };
    carried = results.conditions ?? results.steps?.at(-1)?.conditions ?? [];
    return { results, time };
  });
  return joinResults(all);
}
