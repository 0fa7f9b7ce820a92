// The quantities that a problem asks to be told.

import { shapeOf } from "@ritzfem/assembly/internal";
import { InputError, requireChoice } from "@ritzfem/base";
import type { Value } from "@ritzfem/dof";
import { asForm } from "@ritzfem/forms/internal";
import { requireWhole } from "../communicator.ts";
import { within } from "../places.ts";
import type { ReportRequest } from "../settings.ts";
import { linearIntegral } from "./linear-integrals.ts";
import type { Solution } from "./solution.ts";

type Compute = (solution: Solution<Value>) => Value;

const negated = (value: Value): Value => (typeof value === "number" ? -value : value.map(negated));

/** From so many increments on so many DOFs, it pays to prepare an integral. */
const MANY_INCREMENTS = 10;
const LEAST_DOFS = 1000;

function isOftenAsked({ context: { problem, equations } }: Solution<Value>): boolean {
  const { time } = problem.analysis ?? {};
  const isLong = time !== undefined && (time.tolerance !== undefined || time.end >= MANY_INCREMENTS * time.step);
  return isLong && !equations.shared && equations.size >= LEAST_DOFS;
}

function plan(request: ReportRequest, blank: Solution<Value>): Compute {
  const { names, parts } = blank;
  const { mesh } = blank.context.subdomain;
  const only = (...keys: string[]): boolean => Object.keys(request).every((key) => keys.includes(key));
  if ("value" in request && "at" in request && only("value", "at")) {
    shapeOf(mesh, asForm(request.value, names));
    return (solution) => solution.value(request.value, request.at);
  }
  if ("integral" in request && only("integral", "on")) {
    shapeOf(mesh, asForm(request.integral, names));
    let quick: { compute: Compute | undefined } | undefined;
    return (solution) => {
      quick ??= {
        compute: isOftenAsked(solution) ? linearIntegral(solution, request.integral, request.on) : undefined,
      };
      return quick.compute ? quick.compute(solution) : solution.integral(request.integral, request.on);
    };
  }
  if ("reaction" in request && only("reaction", "field")) {
    if (request.field !== undefined)
      requireChoice(
        "field",
        request.field,
        parts.flatMap(({ context }) => context.fields),
      );
    return (solution) => solution.reaction(request.reaction, request.field);
  }
  if ("force" in request && only("force"))
    return (solution) => negated(solution.reaction(request.force, solution.supportedField(request.force, true)));
  if ("derivative" in request && "by" in request && only("derivative", "by")) {
    requireWhole(mesh, "gradients");
    return (solution) => solution.gradient<Value>(request.derivative, [request.by])[request.by];
  }
  throw new InputError("A report is { value, at }, { integral, on }, { reaction }, { force } or { derivative, by }.");
}

/** A request by its name. One that stands under a kind of physics is confined to that kind. */
export interface NamedRequest {
  readonly name: string;
  readonly request: ReportRequest;
  readonly kind?: string;
}

/** Checks the requests on a solution of zeros, before a solve is spent on them, and returns what computes them after it. */
export function planReport(
  requests: readonly NamedRequest[],
  blank: Solution<Value>,
): (solution: Solution<Value>) => Record<string, Value> {
  const plans = requests.map(({ name, request, kind }) => {
    const compute = within(request, () => plan(request, blank));
    const focus = blank.parts.findIndex(({ context }) => context.kind === kind);
    return (solution: Solution<Value>): [string, Value] => [
      name,
      within(request, () => compute(focus < 0 ? solution : solution.confinedTo(focus))),
    ];
  });
  return (solution) => Object.fromEntries(plans.map((compute) => compute(solution)));
}
