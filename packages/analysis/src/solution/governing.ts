// Which material's value an output has where materials meet: the worst, which is the furthest in the direction that more load
// takes it. That is the least of a safety factor or a margin, and the greatest of a utilisation, whatever the strengths are.

import { type CellRegions, evaluateByRegion, shapeOf } from "@ritzfem/assembly/internal";
import { attempt } from "@ritzfem/base";
import type { Value } from "@ritzfem/dof";
import type { Form, Quantity } from "@ritzfem/forms";
import { asForm, builtInForm as form, freeNames } from "@ritzfem/forms/internal";
import { type Evaluated, expressionsOf, outputsOf, parametersOf } from "./context.ts";

/** The factor on the stresses and fluxes that shows which way an output goes. */
const HIGHER = 1.001;
/** Relative differences below this are rounding. */
const ROUNDING = 1e-10;

/**
 * An expression with the derived fields and history variables in it raised a little, or if it has none, the unknowns. It is
 * undefined unless it is a real number that uses an output.
 */
export function underMoreLoad({ parts, names, context }: Evaluated, expression: Quantity): Form | undefined {
  const outputs = Object.keys(outputsOf(parts));
  const named = outputs.length > 0 ? freeNames(expression, parametersOf(parts)) : undefined;
  if (!outputs.some((name) => named?.has(name))) return undefined;
  if (shapeOf(context.subdomain.mesh, asForm(expression, names)).length > 0) return undefined;
  const used = freeNames(expression, expressionsOf(parts));
  const derived = parts
    .flatMap(({ context: { derived = {}, equations } }) => [
      ...Object.keys(derived),
      ...(equations.residual.history?.shown ?? []),
    ])
    .filter((name) => used.has(name));
  const fields = derived.length > 0 ? derived : parts.flatMap((part) => part.context.fields);
  const raised = fields.map((name) => [name, form`${HIGHER} * ${asForm(name, names)}`]);
  return asForm(expression, { ...names, ...Object.fromEntries(raised) });
}

/** The index of the worst of some values, given what more load makes of each. It is undefined if they go opposite ways, or none moves. */
export function worstOf(values: readonly number[], loaded: readonly number[]): number | undefined {
  const exceeds = (a: number, b: number): boolean => a - b > ROUNDING * Math.min(Math.abs(a), Math.abs(b));
  const rises = values.some((value, at) => exceeds(loaded[at], value));
  const falls = values.some((value, at) => exceeds(value, loaded[at]));
  if (rises === falls) return undefined;
  const sign = rises ? 1 : -1;
  let worst = values.findIndex((value) => !Number.isNaN(value));
  for (const [at, value] of values.entries()) if (exceeds(sign * value, sign * values[worst])) worst = at;
  return worst;
}

/** The value at a point, and the region that it is from: that in which it is worst, or else largest. */
export function governingValue(
  solution: Evaluated,
  expression: Quantity,
  at: number | readonly number[],
  regions: CellRegions | undefined,
): { value: Value; region: number | undefined } {
  const { mesh } = solution.context.subdomain;
  const largest = evaluateByRegion(mesh, asForm(expression, solution.names), at, regions);
  const raised = largest.all.size > 1 ? underMoreLoad(solution, expression) : undefined;
  const loaded = raised && attempt(() => evaluateByRegion(mesh, raised, at, regions).all);
  const values = [...largest.all.values()] as number[];
  const worst = loaded && worstOf(values, [...loaded.values()] as number[]);
  return worst === undefined ? largest : { value: values[worst], region: [...largest.all.keys()][worst] };
}
