// The quantities that a problem asks to be told.

import { shapeOf } from "@ritzfem/assembly/internal";
import { InputError } from "@ritzfem/base";
import type { Space, Value } from "@ritzfem/dof";
import type { Quantities, Quantity } from "@ritzfem/forms";
import { asForm } from "@ritzfem/forms/internal";
import type { Selector } from "@ritzfem/mesh";
import { requireWhole } from "./communicator.ts";
import { within } from "./places.ts";
import type { Solution } from "./solution.ts";

/** A value at a point, an integral, a reaction, the force on a support, or the derivative of another by a parameter. */
export type ReportRequest =
  | { readonly value: Quantity; readonly at: readonly number[] }
  | { readonly integral: Quantity; readonly on?: Selector }
  | { readonly reaction: Selector; readonly field?: string }
  | { readonly force: Selector }
  | { readonly derivative: string; readonly by: string };

type Compute = (solution: Solution<Value>) => Value;

const negated = (value: Value): Value => (typeof value === "number" ? -value : value.map(negated));

function plan(request: ReportRequest, space: Space, names: Quantities): Compute {
  const only = (...keys: string[]): boolean => Object.keys(request).every((key) => keys.includes(key));
  if ("value" in request && "at" in request && only("value", "at")) {
    shapeOf(space.mesh, asForm(request.value, names));
    return (solution) => solution.value(request.value, request.at);
  }
  if ("integral" in request && only("integral", "on")) {
    shapeOf(space.mesh, asForm(request.integral, names));
    return (solution) => solution.integral(request.integral, request.on);
  }
  if ("reaction" in request && only("reaction", "field")) {
    space.field(request.field ?? space.fields[0].name);
    return (solution) => solution.reaction(request.reaction, request.field);
  }
  if ("force" in request && only("force")) return (solution) => negated(solution.reaction(request.force));
  if ("derivative" in request && "by" in request && only("derivative", "by")) {
    requireWhole(space.mesh, "gradients");
    return (solution) => solution.gradient<Value>(request.derivative, [request.by])[request.by];
  }
  throw new InputError("A report is { value, at }, { integral, on }, { reaction }, { force } or { derivative, by }.");
}

/** Checks the requests before a solve is spent on them, and returns what computes them after it. */
export function planReport(
  requests: Readonly<Record<string, ReportRequest>>,
  space: Space,
  names: Quantities,
): (solution: Solution<Value>) => Record<string, Value> {
  const plans = Object.entries(requests).map(([name, request]) => ({
    name,
    request,
    compute: within(request, () => plan(request, space, names)),
  }));
  return (solution) =>
    Object.fromEntries(plans.map(({ name, request, compute }) => [name, within(request, () => compute(solution))]));
}
