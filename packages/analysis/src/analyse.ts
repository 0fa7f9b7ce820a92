// Runs the analysis that a problem asks for, and makes a solution of what it gives.
import { interpolate } from "@ritzfem/assembly";
import { inspect } from "@ritzfem/assembly/internal";
import { requireKnownKeys } from "@ritzfem/base";
import type { Value } from "@ritzfem/dof";
import { asForm } from "@ritzfem/forms/internal";
import { requireWhole } from "./communicator.ts";
import type { Equations } from "./equations.ts";
import { warnOfIgnored } from "./ignored.ts";
import { within } from "./places.ts";
import { fail, type Problem } from "./problem.ts";
import { solveModes } from "./procedures/modes.ts";
import { solveComplex, solveSteady } from "./procedures/steady.ts";
import { type Context, type Moment, Solution } from "./solution.ts";
import { isExplicit } from "./time/schemes.ts";
import { march } from "./time/transient.ts";

/** Up to so many values in all the frames of a run, their rates are kept too. */
const KEPT_RATES = 1e7;

function initialValues(
  { residual: { space }, problem, shared }: Equations,
  given: Problem["initial"] = {},
): Float64Array {
  const values = new Float64Array(space.dofCount);
  for (const [field, value] of Object.entries(given)) {
    const own = within(given, () => interpolate(space, asForm(value, problem.parameters ?? {}), { field })).values;
    for (let dof = 0; dof < own.length; dof++) values[dof] += own[dof];
  }
  return shared?.update(values) ?? values;
}

export function analyse<T extends Value>(
  equations: Equations,
  context: Context,
  guess: Problem["initial"],
): Solution<T> {
  const { problem, residual, supports } = equations;
  const { analysis = {}, onProgress, onFrame } = problem;
  requireKnownKeys(analysis, ["time", "modes", "loadSteps", "newton"]);
  const { time, modes } = analysis;
  const start = (): Float64Array => initialValues(equations, problem.initial ?? (time ? {} : guess));
  const complex = residual.complex || supports.complex;
  if (complex) requireWhole(residual.space.mesh, "complex problems");
  if ((time && modes) || (complex && (time || modes)))
    fail(`An analysis is in time or of modes, not both, and needs real coefficients.`);
  if (equations.inequalities && (complex || modes || isExplicit(time)))
    fail("Bounds and contact need a real steady state, or an implicit scheme in time.");
  for (const given of [problem.initial ?? {}, problem.initialRate ?? {}])
    within(given, () => Object.keys(given).map((name) => residual.space.field(name)));
  warnOfIgnored(context);
  onProgress?.({ phase: "assemble" });
  if (modes) {
    const frames = within(analysis, () => solveModes(context, start(), modes));
    return new Solution(context, frames[0], { frames });
  }
  const checked = (moment: Moment): Solution<T> => {
    const solution = new Solution<T>(context, moment);
    for (const check of context.stepChecks) check(solution);
    return solution;
  };
  if (!time) return checked(complex ? solveComplex(equations) : solveSteady(context, start));

  const frames: Moment[] = [];
  const history: Record<string, Value>[] = [];
  const { end, frames: wanted = 200 } = time;
  const keepsRates =
    equations.size * Math.min(wanted, end / time.step) <= KEPT_RATES ||
    Object.values(context.derived ?? {}).some(
      (value) => inspect(residual.space.mesh, asForm(value, problem.parameters), residual.space).rates,
    );
  let due = 0;
  for (const state of march(context, time, start(), initialValues(equations, problem.initialRate))) {
    const moment = { ...state, forces: state.forces ?? (() => equations.forces(state)) };
    const now = checked(moment);
    onProgress?.({ phase: "solve", time: state.time });
    if (state.time > 0) history.push({ time: state.time, ...now.report });
    if (state.time < due * (1 - 1e-9) && state.time < end) continue;
    due = (Math.floor((state.time / end) * wanted + 1e-6) + 1) * (end / wanted);
    const { values, rates, accelerations, found } = state;
    const rest = keepsRates ? { rates, accelerations } : { ratesDropped: true };
    frames.push(state.time < end ? { values, time: state.time, found, ...rest } : moment);
    onFrame?.(now);
  }
  return new Solution(context, frames[frames.length - 1], { frames, history });
}
