// JavaScript coefficients as functions of time: whether they can be, and their rates and earlier values.
import type { Value } from "@ritzfem/dof";
import type { PointFunction } from "./form.ts";

/** The start of a function's text that lists at most three plain parameters. */
const POSITION_ONLY = /^(?:[\w$]+\s*=>|(?:function\b)?\s*[\w$]*\s*\((?:\s*[\w$]+\s*,?){0,3}\s*\)\s*(?:=>|\{))/;
/** Of the time, for a central difference. */
const GAP = 1e-5;

/** Only a function whose text shows that it cannot read a fourth argument is taken to be constant in time. */
export function mayReadTime(compute: PointFunction): boolean {
  const text = Function.prototype.toString.call(compute);
  return compute.length > 3 || !POSITION_ONLY.test(text) || /\barguments\b|\[native code\]/.test(text);
}

type Result = ReturnType<PointFunction>;

function differenceOf(later: Result, earlier: Result, span: number): Value {
  if (typeof later !== "object") return (Number(later) - Number(earlier)) / span;
  return Array.from(later as ArrayLike<Value>, (entry, at) => differenceOf(entry, (earlier as Value[])[at], span));
}

/** The derivative in time, by a difference that does not reach before t = 0. */
export function rateOfFunction(compute: PointFunction, timeStep: () => number): PointFunction {
  return (x, y, z, t) => {
    const gap = GAP * Math.max(t, timeStep());
    const middle = Math.max(t, gap);
    return differenceOf(compute(x, y, z, middle + gap), compute(x, y, z, middle - gap), 2 * gap);
  };
}

export function previousOfFunction(compute: PointFunction, timeStep: () => number): PointFunction {
  return (x, y, z, t) => compute(x, y, z, t - timeStep());
}
