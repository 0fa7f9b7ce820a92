import { RitzfemError } from "@ritzfem/base";
import type { Value } from "@ritzfem/dof";
import { freeNames } from "@ritzfem/forms/internal";
import type { NamedRequest } from "../settings.ts";
import { planReport } from "./report.ts";
import type { Solution } from "./solution.ts";

/** Those of the reports that have a value in a state which the run itself did not report. */
export function partialReport(requests: readonly NamedRequest[], frame: Solution<Value>): Record<string, Value> {
  const inTime = frame.context.problem.analysis?.time !== undefined;
  const lacksRates = inTime && frame.state.rates === undefined;
  const known = requests.flatMap((named) => {
    const { request } = named;
    const needed = [named, ...requests.filter(({ name }) => "error" in request && name === request.error)];
    // The adjoint and the solve of a higher order know only the load steps that were reported.
    if (!inTime && ("error" in request || "derivative" in request)) return [];
    if (lacksRates && needed.some((each) => freeNames(each.request, frame.names).has("dt()"))) return [];
    try {
      return [[named.name, planReport(needed, frame).compute(frame)[named.name]]];
    } catch (error) {
      if (error instanceof RitzfemError) return [];
      throw error;
    }
  });
  return Object.fromEntries(known);
}
