// Checks that the constraints hold, and that a zero mean does not hide loads that no steady state can balance.

import { type Equation, nodesOfDofs } from "@ritzfem/assembly/internal";
import type { Value } from "@ritzfem/dof";
import { describePoint } from "@ritzfem/dof/internal";
import type { Link } from "../links.ts";
import { fail, within } from "../places.ts";
import type { Solution } from "../solution/solution.ts";
import { isShape } from "../state.ts";
import { rounded } from "../warnings.ts";
import { describeItem, describeItems, describeNodeOf, itemsBehind } from "./conflicts.ts";

/** Fractions of the loads that may be left unbalanced without a word, and without a refusal. Curved sides and quadrature leave some. */
const NOTICED = 0.01;
const REFUSED = 0.1;

/** How far prescribed values may miss each of some equations of a link, for each unit of its largest coefficient. */
function slackOf(solution: Solution<Value>, link: Link, dropped: readonly Equation[]): (equation: Equation) => number {
  const { context, state, field } = solution;
  const { values } = state;
  const spreadOf = (some: ArrayLike<number> & Iterable<number>): number => {
    let low = Number.POSITIVE_INFINITY;
    let high = Number.NEGATIVE_INFINITY;
    for (const value of some) {
      low = Math.min(low, value);
      high = Math.max(high, value);
    }
    return some.length > 0 ? high - low : 0;
  };
  const { constraint, item } = link;
  if (!context.equations.supports.links.meshTies.some((tie) => tie.item === item)) {
    const range = spreadOf(values);
    // Between sides that do not match, and along a curved wall, a tie is only as good as the mesh.
    return ({ terms }) => (constraint && (terms.length > 2 || constraint.slide) ? 0.05 : 1e-6) * range;
  }
  // Two meshes interpolate values that vary along a tie in different ways.
  const nodeOf = nodesOfDofs(field.space);
  const placeInNode = (dof: number): number =>
    dof > 0 && nodeOf[dof - 1] === nodeOf[dof] ? placeInNode(dof - 1) + 1 : 0;
  const alike = new Map<number, number[]>();
  for (const { terms } of dropped) {
    const [[dof]] = terms;
    const list = alike.get(placeInNode(dof)) ?? [];
    list.push(values[dof]);
    alike.set(placeInNode(dof), list);
  }
  const spreads = new Map(Array.from(alike, ([place, list]) => [place, spreadOf(list)]));
  return ({ terms: [[first], ...others] }) => {
    const near = others.filter(([dof]) => placeInNode(dof) === placeInNode(first)).map(([dof]) => values[dof]);
    const turning = others.filter(([dof]) => placeInNode(dof) !== placeInNode(first));
    const carried = turning.reduce((sum, [dof, coefficient]) => sum + Math.abs(coefficient * values[dof]), 0);
    return 0.25 * (spreads.get(placeInNode(first)) as number) + 0.5 * spreadOf(near) + 0.05 * carried;
  };
}

/**
 * A prescribed value wins over a constraint. That is an error if it leaves nothing of the constraint, and but for a sliding
 * wall's ends a warning. Against an interaction, it is always an error.
 */
export function checkTies(solution: Solution<Value>): void {
  const { context, state } = solution;
  const { supports, constraints } = context.equations;
  const { elimination, equations, space } = constraints;
  const { values } = state;
  if (state.complex || (supports.constraints.nonlinear && supports.about)) return;
  const gaps = constraints.nonlinear ? constraints.linearizedAt({ values, history: state.advanced }).gaps : undefined;
  // Equations that are not linear may repeat each other at rest, and yet part later.
  const solved = new Set(gaps && elimination.sources);
  const dropped = gaps ? [...gaps.keys()].filter((equation) => !solved.has(equation)) : elimination.dropped;
  if (dropped.length === 0) return;
  const rounding = 1e-9 * context.equations.largest(values);
  const { start, indices, weights } = equations.rows;
  /** By how much an equation is missed, for each unit of its largest coefficient. */
  const gapOf = (equation: number): number => {
    let gap = -equations.values[equation];
    let size = 0;
    for (let at = start[equation]; at < start[equation + 1]; at++) {
      gap += weights[at] * values[indices[at]];
      size = Math.max(size, Math.abs(weights[at]));
    }
    return Math.abs(gaps?.[equation] ?? gap) / size;
  };
  const missed = dropped.filter((equation) => gapOf(equation) > rounding);
  for (const link of new Set(missed.map((equation) => supports.links.of(equation) as Link))) {
    const { item, constraint, first, end } = link;
    const isOwn = (equation: number): boolean => equation >= first && equation < end;
    const termsOf = (equation: number): Equation => {
      const { terms, value } = equations.at(equation);
      return { terms: terms.filter(([, coefficient]) => coefficient !== 0), value };
    };
    const slack = slackOf(solution, link, dropped.filter(isOwn).map(termsOf));
    const broken = missed.filter((each) => isOwn(each) && gapOf(each) > slack(termsOf(each)) + rounding);
    // A support along axes of its own gives way to a plain one, as an earlier condition does to a later.
    if (broken.length === 0 || (!constraint && item && "axes" in item)) continue;
    const dof = indices[start[broken[0]]];
    const { position, field } = space.locate(dof);
    const node = describeNodeOf(space, dof);
    const others = describeItems(itemsBehind(supports, elimination, broken[0]));
    const origin = others ? ` They come from ${others}.` : "";
    const advice = "Prescribe values that agree, or only on one side.";
    if (!constraint) {
      const what = item ? describeItem(item) : "an equation";
      within(item ?? {}, () =>
        fail(`The prescribed values of ${field} contradict ${what} at ${node}.${origin} ${advice}`),
      );
      continue;
    }
    const what = constraint.periodic ? "periodic sides" : constraint.equation ? "equation" : "sliding wall";
    const text = `The prescribed values of ${field} contradict the ${what} at ${describePoint(position)}, ${node.split(" at ")[0]}.${origin}`;
    const nodeOf = nodesOfDofs(space);
    const nodesOf = (list: readonly number[]): number => new Set(list.map((each) => nodeOf[indices[start[each]]])).size;
    if (nodesOf(broken) > 0.75 * nodesOf(Array.from({ length: end - first }, (_, k) => first + k)))
      within(constraint, () => fail(`${text} ${advice}`));
    if (constraint.periodic) context.warnings.add(`${text} The values hold there, and the tie does not.`, constraint);
  }
}

export function checkZeroMeans(solution: Solution<Value>): void {
  const { context, state } = solution;
  // The writer of a weak problem may mean the mean load to be taken out.
  const mayAbsorb = context.derived === undefined;
  const { equations, warnings } = context;
  const { space } = solution.field;
  if (state.complex || isShape(state)) return;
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
