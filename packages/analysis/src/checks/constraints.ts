// Checks that the constraints hold, and that a zero mean does not hide loads that no steady state can balance.

import type { Equation } from "@ritzfem/assembly/internal";
import type { Value } from "@ritzfem/dof";
import { describePoint } from "@ritzfem/dof/internal";
import { fail, within } from "../places.ts";
import type { Solution } from "../solution/solution.ts";
import { rounded } from "../warnings.ts";

/** Fractions of the loads that may be left unbalanced without a word, and without a refusal. Curved sides and quadrature leave some. */
const NOTICED = 0.01;
const REFUSED = 0.1;

/** A prescribed value wins over a tie. That is an error if it leaves nothing of the tie, and but for a sliding wall's ends a warning. */
export function checkTies({ context: { equations, warnings }, state, field: { space } }: Solution<Value>): void {
  const { dropped } = equations.constraints.elimination;
  if (dropped.size === 0 || state.complex) return;
  const { values } = state;
  const range = values.reduce((a, b) => Math.max(a, b)) - values.reduce((a, b) => Math.min(a, b));
  const rounding = 1e-9 * equations.largest(values);
  for (const { given, equations: own } of equations.supports.ties) {
    const isBroken = (equation: Equation): boolean => {
      if (!dropped.has(equation)) return false;
      const terms = equation.terms.filter(([, coefficient]) => Math.abs(coefficient) > 0);
      const gap = terms.reduce((sum, [dof, coefficient]) => sum + coefficient * values[dof], -equation.value);
      const size = terms.reduce((most, [, coefficient]) => Math.max(most, Math.abs(coefficient)), 0);
      // Between sides that do not match, and along a curved wall, a tie is only as good as the mesh.
      return Math.abs(gap) > size * ((terms.length > 2 || given.slide ? 0.05 : 1e-6) * range + rounding);
    };
    const broken = own.filter(isBroken);
    if (broken.length === 0) continue;
    const { position, field } = space.locate(broken[0].terms[0][0]);
    const what = given.periodic ? "periodic sides" : given.equation ? "equation" : "sliding wall";
    const text = `The prescribed values of ${field} contradict the ${what} at ${describePoint(position)}`;
    const nodesOf = (list: readonly Equation[]): number =>
      new Set(list.map(({ terms }) => space.locate(terms[0][0]).node)).size;
    if (nodesOf(broken) > 0.75 * nodesOf(own))
      within(given, () => fail(`${text}. Prescribe values that agree, or only on one side.`));
    if (given.periodic) warnings.add(`${text}. The values hold there, and the tie does not.`, given);
  }
}

export function checkZeroMeans(solution: Solution<Value>): void {
  const { context, state } = solution;
  // The writer of a weak problem may mean the mean load to be taken out.
  const mayAbsorb = context.derived === undefined;
  const { equations, warnings } = context;
  const { space } = solution.field;
  if (state.complex || state.eigenvalue !== undefined) return;
  for (const given of context.problem.constraints ?? []) {
    if (given.zeroMean === undefined) continue;
    const dofs = space.dofs(undefined, { field: given.zeroMean });
    const prescribed = state.values.map((value, dof) => (Number.isNaN(equations.constraints.values[dof]) ? 0 : value));
    const forces = (state.forces as () => Float64Array)();
    const loads = equations.residual.linear
      ? equations.forces({ values: prescribed, time: state.time })
      : equations.forces({ ...state, values: state.values.map((value) => value / 2) });
    const net = dofs.reduce((sum, dof) => sum - forces[dof], 0);
    // What the body's own law balances, as a fluid's weight, is no measure of the loads.
    const internal = context.internalForce && solution.nodalForces().values;
    const whole = dofs.reduce((sum, dof) => sum + Math.abs(internal ? internal[dof] - forces[dof] : loads[dof]), 0);
    const rounding = 1e-11 * loads.reduce((sum, load) => sum + Math.abs(load), 0);
    if (Math.abs(net) <= NOTICED * whole + rounding) continue;
    const text = `The loads on ${given.zeroMean} add up to ${rounded(net)} and nothing takes that up, so no solution exists`;
    if (!mayAbsorb && Math.abs(net) > REFUSED * whole)
      within(given, () =>
        fail(`${text}. Balance them, or prescribe ${given.zeroMean} somewhere in place of its zero mean.`),
      );
    warnings.add(
      `${text}. With the zero mean, this is the solution for that amount taken out evenly everywhere.`,
      given,
    );
  }
}

/** Refuses a state in which a constraint has carried a value past its bound. */
export function checkTiedBounds({ context: { equations }, state }: Solution<Value>): void {
  // The initial values are the user's own.
  if (state.time === 0 && equations.problem.analysis?.time) return;
  equations.inequalities?.requireMet(equations.constraints, state.values, state.time ?? 0);
}
