// The results of a solution as the viewer draws them: each field as it is in its cells, with the supports and the loads.
import { cellSampler } from "@ritzfem/assembly/internal";
import { attempt } from "@ritzfem/base";
import type { SpaceField } from "@ritzfem/dof";
import { degreeBeyondNodes } from "@ritzfem/dof/internal";
import type { Form } from "@ritzfem/forms";
import { asForm, builtInForm as form, freeNames } from "@ritzfem/forms/internal";
import type { DataArray, DataArrays, Mesh, MeshData, Results, ShownCondition } from "@ritzfem/mesh";
import { type Fitted, Fitter, nodalBasis, POLYNOMIAL_BUDGET, referenceCell } from "@ritzfem/mesh/internal";
import { type Context, type Evaluated, expressionsOf } from "../solution/context.ts";
import { outputFields } from "../solution/outputs.ts";
import {
  cellsWithValue,
  detailOf,
  type Framed,
  joinResults,
  labelsOf,
  materialsOf,
  resultsOf,
} from "../solution/results.ts";
import { shownConditions } from "./conditions.ts";

/** A cell with an edge of no length has no gradient there, so it is read this fraction of the way to its centre. */
const INSIDE = 1e-3;

const PIECES: Readonly<Record<string, (value: Form) => Form>> = {
  real: (value) => form`real(${value})`,
  imag: (value) => form`imag(${value})`,
  abs: (value) => form`norm(${value})`,
};

function unknownsOf({ fields, equations }: Context): SpaceField[] {
  return fields.map((name) => equations.residual.space.field(name));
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
    ({ context, state }) => state.found?.[name] || context.equations.residual.history?.names.includes(name),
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
  const fitted = (title: string, array: DataArray): DataArray => {
    const [, name, piece] = /^(.*?)(?:\.(real|imag|abs))?$/s.exec(title) as RegExpExecArray;
    const need = needOf(frame, name);
    if (!need) return isAveraged(frame, name) ? { ...array, averaged: true } : array;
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

function pictureOfStep(solution: Framed, budget: number): Results {
  const detail = detailOf(solution);
  const { frames } = solution;
  const states = frames.length > 0 ? frames : [solution];
  const diagrams = detail.diagramsOf?.(solution) ?? {};
  const dataOf = (frame: Evaluated): MeshData => {
    const { pointData = {}, ...rest } = detail.dataOf(frame, true);
    if (!detail.locate) return { ...rest, pointData: withPolynomials(frame, pointData, budget / states.length) };
    const drawn = Object.keys(diagrams).filter((name) => name in pointData);
    const arrays = drawn.map((name) => [name, { ...pointData[name], diagram: diagrams[name] }]);
    return { ...rest, pointData: { ...pointData, ...Object.fromEntries(arrays) } };
  };
  const results = resultsOf(solution, detail.mesh, dataOf);
  const moments = states.map((state) => () => state.names);
  const byKind = solution.parts.map(({ context }) => shownConditions(context, moments, detail.locate));
  const whole = states.map((_, at) => byKind.flatMap((lists) => lists[at]));
  const isRamped = !labelsOf(states[0].state) && solution.parts.every(({ context }) => !context.problem.analysis?.time);
  const conditions = isRamped ? whole.map((list, at) => (at < whole.length - 1 ? onTheWay(list, whole) : list)) : whole;
  const isSteady = conditions.every(
    (list) => list.length === conditions[0].length && list.every((each, at) => each === conditions[0][at]),
  );
  if (isSteady) return { ...results, conditions: conditions[0] };
  return { ...results, steps: results.steps?.map((step, at) => ({ ...step, conditions: conditions[at] })) };
}

/** Of all the steps of a solution, which shares the memory with others to make `count`. */
export function pictureOf(
  solution: Framed & { readonly steps?: readonly { readonly solution: Framed }[] },
  count: number,
): Results {
  const { steps } = solution;
  if (!steps) return pictureOfStep(solution, POLYNOMIAL_BUDGET / count);
  return joinResults(
    steps.map(({ solution: step }, at) => ({
      results: pictureOfStep(step, POLYNOMIAL_BUDGET / count / steps.length),
      time: step.totalTime ?? at + 1,
    })),
  );
}
