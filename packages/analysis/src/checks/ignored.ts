import type { Equations } from "../equations/equations.ts";
import { hasMixedOrders } from "../time/mixed-orders.ts";

/** `followsStep` tells whether a step has led to the state. */
export function warnOfIgnored(equations: Equations, followsStep: boolean): void {
  const { problem, residual, supports, warnings, complex } = equations;
  const { analysis = {}, initialRate } = problem;
  const { time, loadSteps } = analysis;
  const orders = Object.keys(initialRate ?? {}).map(
    (name) => residual.orders[residual.space.fields.indexOf(residual.space.field(name))],
  );
  if (initialRate && !time) warnings.add('"initialRate" has no effect without an analysis in time.', initialRate);
  else if (initialRate && (hasMixedOrders(equations) ? Math.min(...orders) : Math.max(...residual.orders)) < 2)
    warnings.add('"initialRate" has no effect: only equations of second order in time take one.', initialRate);
  if (loadSteps !== undefined && (time || (complex && loadSteps > 1)))
    warnings.add(`"loadSteps" has no effect ${time ? "in time" : "on a complex problem"}.`, analysis);
  // A harmonic response refuses t in its own loads, and in a preload t stays as the last step left it.
  const keepsTime = analysis.harmonic !== undefined || (analysis.buckling !== undefined && followsStep);
  if (!time && !keepsTime && loadSteps === undefined && (residual.timed || supports.timed))
    warnings.add('An expression has t in it, which is 0 here. Give the analysis a "time" or "loadSteps".', analysis);
}
