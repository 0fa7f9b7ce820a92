// The quantities that a problem asks to be told.

import { lowerOrdered, shapeOf } from "@ritzfem/assembly/internal";
import { attempt, InputError, requireChoice } from "@ritzfem/base";
import type { Value } from "@ritzfem/dof";
import type { Quantity } from "@ritzfem/forms";
import { asForm, Form } from "@ritzfem/forms/internal";
import { requireWhole } from "../communicator.ts";
import { fail, within } from "../places.ts";
import type { NamedRequest, Settings } from "../settings.ts";
import { errorOf, errorOfSpectrum, requireComparable, requireEnriched, spectraOf } from "./errors.ts";
import { EXTREME_KEYS, type ExtremeRequest, extremeIn, type Peak, patchesFor, peakOf } from "./extremes.ts";
import { planReading } from "./gauges.ts";
import { planInflow } from "./inflow.ts";
import { linearIntegral } from "./linear-integrals.ts";
import { averagingOf } from "./means.ts";
import { supportsAt } from "./reactions.ts";
import { warnOfSingularity } from "./singularities.ts";
import type { Solution } from "./solution.ts";
import { planTieReport, TIE_REPORTS } from "./tie-forces.ts";

/** It is given the values of the reports that are found before it. */
type Compute = (solution: Solution<Value>, known: Readonly<Record<string, Value>>) => Value;

const negated = (value: Value): Value => (typeof value === "number" ? -value : value.map(negated));

/** From so many increments on so many DOFs, it pays to prepare an integral. */
const MANY_INCREMENTS = 10;
const LEAST_DOFS = 1000;

function isOftenAsked({ context: { problem, equations } }: Solution<Value>): boolean {
  const { time } = problem.analysis ?? {};
  const isLong = time !== undefined && (time.tolerance !== undefined || time.end >= MANY_INCREMENTS * time.step);
  return isLong && !equations.shared && equations.size >= LEAST_DOFS;
}

/** The search for an extreme. It serves the requests for its value and for its place. */
interface Search {
  /** The first request for its value, or else for its place. */
  first: NamedRequest;
  readonly asked: ExtremeRequest;
  peakIn(solution: Solution<Value>): Peak;
}

function textOf(expression: Quantity): unknown {
  const isText = expression instanceof Form && expression.values.length === 0 && !expression.parameters;
  return isText ? expression.source.text : expression;
}

function searchFor(named: NamedRequest, asked: ExtremeRequest, blank: Solution<Value>, searches: Search[]): Search {
  const groups = [asked.on].flat();
  const isSame = ({ first, asked: { expression, sign, on } }: Search): boolean =>
    first.kind === named.kind &&
    sign === asked.sign &&
    textOf(expression) === textOf(asked.expression) &&
    [on].flat().length === groups.length &&
    [on].flat().every((group, at) => group === groups[at]);
  const known = searches.find(isSame);
  if (known && extremeIn(known.first.request)?.gives === "position") known.first = named;
  if (known) return known;
  lowerOrdered(blank.context.subdomain.mesh, asForm(asked.expression, blank.names));
  const patches = patchesFor(blank, blank.confined, asked);
  let last: { readonly state: unknown; readonly peak: Peak } | undefined;
  const peakIn = (solution: Solution<Value>): Peak => {
    const { state } = solution.parts[solution.parts.length - 1];
    if (last?.state !== state) last = { state, peak: peakOf(solution, asked, patches) };
    return last.peak;
  };
  searches.push({ first: named, asked, peakIn });
  return searches[searches.length - 1];
}

function planError(of: string, requests: readonly NamedRequest[], blank: Solution<Value>): Compute {
  requireComparable(blank.context.problem.analysis);
  const names = requests.map(({ name }) => name);
  const name = requireChoice("report", of, [...names, ...spectraOf(blank.context.problem.analysis)]);
  const target = requests.find((each) => each.name === name);
  if (target && "error" in target.request) fail(`"${name}" is itself an estimate of an error.`);
  if (name === "time") fail('To estimate its error, give the report "time" another name.');
  for (const { context } of blank.parts) {
    const { perNode } = context.equations.traits;
    if (perNode) fail(`An "error" is found with elements of a higher order, but ${perNode}`);
  }
  const enriched = requireEnriched(blank.findings.enriched);
  enriched.check();
  if (target) return (solution, known) => errorOf(enriched, name, known[name], solution);
  return (solution) => errorOfSpectrum(enriched, solution);
}

/** A remote point may have the name of its group, and then the group is meant. */
function refuseRemotePoint({ parts, context }: Solution<Value>, name: unknown): void {
  if (typeof name !== "string" || !parts.some((part) => part.context.gauges?.get(name)?.reaction)) return;
  if (!attempt(() => context.subdomain.mesh.region(name)))
    fail(
      `"${name}" is a remote point, not a group. Ask for { value: reaction, of: ${name} }, or for its reactionMoment.`,
    );
}

function hasInequalities({ bounds, conditions = [] }: Settings & { readonly conditions?: readonly object[] }): boolean {
  return Object.keys(bounds ?? {}).length > 0 || conditions.some((condition) => "contact" in condition);
}

function plan(
  named: NamedRequest,
  blank: Solution<Value>,
  requests: readonly NamedRequest[],
  searches: Search[],
): Compute {
  const { request } = named;
  const { names, parts } = blank;
  const { mesh } = blank.context.subdomain;
  const only = (...keys: string[]): boolean => Object.keys(request).every((key) => keys.includes(key));
  if ("value" in request && "at" in request && only("value", "at")) {
    shapeOf(mesh, asForm(request.value, names));
    return (solution) => solution.value(request.value, request.at);
  }
  if ("value" in request && "of" in request && only("value", "of")) return planReading(blank, request);
  if ("integral" in request && only("integral", "on")) {
    shapeOf(mesh, asForm(request.integral, names));
    let quick: { compute: ReturnType<typeof linearIntegral> } | undefined;
    return (solution) => {
      quick ??= {
        compute: isOftenAsked(solution) ? linearIntegral(solution, request.integral, request.on) : undefined,
      };
      return quick.compute ? quick.compute(solution) : solution.integral(request.integral, request.on);
    };
  }
  const asked = extremeIn(request);
  if (asked && EXTREME_KEYS.some((key) => only(key, "on"))) {
    const { peakIn } = searchFor(named, asked, blank, searches);
    return (solution) => peakIn(solution)[asked.gives];
  }
  if ("mean" in request && only("mean", "on")) {
    shapeOf(mesh, asForm(request.mean, names));
    return averagingOf(blank, blank.confined, request.mean, request.on).mean;
  }
  if ("reaction" in request) refuseRemotePoint(blank, request.reaction);
  if ("reaction" in request && "about" in request && only("reaction", "about")) {
    const { reaction, about } = request;
    return (solution) => solution.reactionMoment(reaction === true ? supportsAt(solution, undefined) : reaction, about);
  }
  if (
    "reaction" in request &&
    !("about" in request) &&
    only("reaction", "field", ...(request.reaction === true ? ["at"] : []))
  ) {
    if (request.field !== undefined)
      requireChoice(
        "field",
        request.field,
        parts.flatMap(({ context }) => context.fields),
      );
    const { reaction, field } = request;
    const at = "at" in request ? request.at : undefined;
    if (at) supportsAt(blank, at, field);
    else if (reaction === true && parts.some(({ context }) => hasInequalities(context.problem)))
      blank.context.warnings.add("The reaction of all supports leaves out the forces of contact and bounds.", request);
    return (solution) => solution.reaction(reaction === true ? supportsAt(solution, at, field) : reaction, field);
  }
  if ("inflow" in request && only("inflow", "field")) return planInflow(blank, request.inflow, request.field);
  if ("force" in request && only("force"))
    return (solution) => negated(solution.reaction(request.force, solution.supportedField(request.force, true)));
  const through = TIE_REPORTS.find((key) => key in request && only(key, ...(key === "tieMoment" ? ["about"] : [])));
  if (through) {
    const about = "about" in request ? request.about : undefined;
    return planTieReport(blank, through, Reflect.get(request, through), about);
  }
  if ("derivative" in request && "by" in request && only("derivative", "by")) {
    requireWhole(mesh, "gradients");
    return (solution) => solution.gradient<Value>(request.derivative, [request.by])[request.by];
  }
  if ("error" in request && only("error")) return planError(request.error, requests, blank);
  throw new InputError(
    "A report is { value, at }; { value, of }; one of integral, mean, max, min, maxAt and minAt, with or without on; { reaction }; { reaction, about }; { reaction: true, at }; { force }; { inflow }; { tieForce }; { tieMoment, about }; { tieFlow }; { derivative, by }; or { error }.",
  );
}

export interface PlannedReport {
  compute(solution: Solution<Value>): Record<string, Value>;
  /** Warns of the extremes that the mesh decides. It is given the end of the step. */
  checkExtremes(solution: Solution<Value>): void;
}

/** The frame that is nearest to the time or the frequency at which a report was most extreme. */
function utmostFrame(solution: Solution<Value>, { first, asked }: Search): Solution<Value> {
  const { history = [] } = solution;
  if (extremeIn(first.request)?.gives !== "value" || history.length < 2) return solution;
  const heightOf = (row: Record<string, Value>): number => asked.sign * (row[first.name] as number);
  const key = solution.frequency === undefined ? "time" : "frequency";
  const moment = history.reduce((best, row) => (heightOf(row) >= heightOf(best) ? row : best))[key] as number;
  const distanceOf = (frame: Solution<Value>): number => Math.abs((frame[key] as number) - moment);
  const nearest = solution.frames.reduce(
    (best, frame) => (distanceOf(frame) < distanceOf(best) ? frame : best),
    solution,
  );
  return nearest.state.ratesDropped ? solution : nearest;
}

/** Checks the requests on a solution of zeros, before a solve is spent on them. */
export function planReport(requests: readonly NamedRequest[], blank: Solution<Value>): PlannedReport {
  const searches: Search[] = [];
  const inView = (solution: Solution<Value>, { kind }: NamedRequest): Solution<Value> => {
    const focus = solution.parts.findIndex(({ context }) => context.kind === kind);
    return focus < 0 ? solution : solution.confinedTo(focus);
  };
  const { problem, inStep, warnings } = blank.context;
  const { time, harmonic } = problem.analysis ?? {};
  const key = harmonic ? "frequency" : "time";
  const clashing = inStep || time || harmonic ? requests.find(({ name }) => name === key) : undefined;
  if (clashing)
    warnings.add(
      `The history gives the ${key} under "${key}", so this report is kept only at the end. Give it another name.`,
      clashing.request,
    );
  const plans = requests.map((named) => ({
    named,
    compute: within(named.request, () => plan(named, inView(blank, named), requests, searches)),
  }));
  // An error is that of another report, so the errors come last.
  plans.sort((a, b) => Number("error" in a.named.request) - Number("error" in b.named.request));
  return {
    compute(solution) {
      const values: Record<string, Value> = Object.fromEntries(requests.map(({ name }) => [name, 0]));
      for (const { named, compute } of plans)
        values[named.name] = within(named.request, () => compute(inView(solution, named), values));
      return values;
    },
    checkExtremes(solution) {
      for (const search of blank.context.subdomain.mesh.whole ? [] : searches) {
        const { first, asked, peakIn } = search;
        const frame = inView(utmostFrame(solution, search), first);
        const subject = `The ${asked.sign > 0 ? "maximum" : "minimum"} in "${first.name}"`;
        within(first.request, () => {
          const { found } = peakIn(frame);
          if (found) warnOfSingularity(frame, found, { subject, on: asked.on, item: first.request });
        });
      }
    },
  };
}
