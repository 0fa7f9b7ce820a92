import { assembleMatrix, type State } from "@ritzfem/assembly";
import { requireKnownKeys, SolveError } from "@ritzfem/base";
import { parseForm } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import type { Matrix } from "@ritzfem/storage";
import { findAsymmetry } from "@ritzfem/storage/internal";
import { total } from "../equations/balance.ts";
import type { Equations } from "../equations/equations.ts";
import { NEEDS_IMPLICIT } from "../inequalities/inequalities.ts";
import { once } from "../once.ts";
import { fail, within } from "../places.ts";
import { type ModeSettings, modeSettingsOf, steadyTime } from "../settings.ts";
import type { SystemState } from "../state.ts";
import { atRestIn, linearizationPoint } from "../state.ts";
import { areEqual, combination, noise } from "../vectors.ts";
import { rounded } from "../warnings.ts";
import { findModes, roundingOf } from "./find-modes.ts";
import { addPreload, requireSymmetric, takesPreload, unloadedTangent, weightsOf } from "./linearization.ts";
import { type Operator, onHeldDofs, operatorOf } from "./operator.ts";
import { participationIn } from "./participation.ts";
import type { Perturbation } from "./procedure.ts";
import { NEEDS_REAL } from "./procedure.ts";
import type { Start } from "./ramp.ts";
import { solveSteady } from "./steady.ts";
import { allTerms } from "./stress-stiffness.ts";

/** As a multiple of its rounding. */
const CLEARLY_NEGATIVE = 4500;

/** Whether some values meet the prescribed ones and leave no force on the free DOFs. */
function isAtRest(equations: Equations, values: Float64Array, time = 0): boolean {
  const { constraints, supports } = equations;
  const targets = supports.valuesAt(time);
  const near = 1e-9 * equations.largest(values);
  if (constraints.dofs.some((dof) => Math.abs(targets[dof] - values[dof]) > near)) return false;
  const forces = constraints.tangentAt({ values }).elimination.gather(equations.forces({ values, time }));
  const unbalanced = total(equations, (dof) => (Number.isNaN(constraints.values[dof]) ? Math.abs(forces[dof]) : 0));
  return unbalanced <= 1e-4 * total(equations, (dof) => Math.abs(forces[dof]));
}

/** Warns of the loads that a step of modes adds, unless they add to the stiffness. */
function warnOfOwnLoads({ size, warnings }: Equations, { state, loading, before }: Start): void {
  const here = atRestIn(state, state.time ?? 0);
  const nearby = { ...here, values: combination(size, [1, state.values], [1e-6, noise(size)]) };
  for (const { source, vector } of loading.loads) {
    if (!source || before?.loads.some((load) => load.source?.item === source.item)) continue;
    if (areEqual(vector(here), vector(nearby)))
      warnings.add(
        "A step of modes leaves the state as it is, so this load has no effect. Apply it in a step before.",
        typeof source.item === "object" ? source.item : undefined,
      );
  }
}

/** The static state under the problem's own loads, if it has any, for its stress stiffness. */
function preloadedState(equations: Equations, from: Start, start: SystemState): SystemState | undefined {
  const { size, supports, constraints, warnings, problem, jacobians } = equations;
  const { time = 0 } = start;
  const isUnmoved =
    supports.valuesAt(time).every((value) => !value) && constraints.equations.values.every((value) => !value);
  if (isUnmoved && equations.largest(equations.forces({ values: new Float64Array(size), time })) === 0)
    // A load may vanish at rest and yet grow with the motion, as on a shaft that spins about its own axis.
    return allTerms(from).some(({ source }) => source) ? { ...start, values: new Float64Array(size) } : undefined;
  try {
    // A single increment would be assembled in one pass, which takes no terms of inertia.
    return { ...solveSteady(equations, { ...from, increments: 2 }), time };
  } catch (error) {
    if (!(error instanceof SolveError)) throw error;
    warnings.add(
      `The modes are those of the unloaded body, as the loaded state could not be found. ${error.message} To leave the loads out, give the modes "preload: false".`,
      problem.analysis,
    );
    return undefined;
  } finally {
    jacobians.clear();
  }
}

/** The state in which the tangent of nonlinear equations is taken, if no step has led to one. */
function loadedState(equations: Equations, from: Start, start: SystemState): SystemState {
  const { residual, problem, constraints, warnings } = equations;
  if (isAtRest(equations, start.values, start.time)) return start;
  const unloaded = 'The modes are about the "initial" values, which are not in equilibrium with the loads and supports';
  if (problem.initial) {
    warnings.add(`${unloaded}. Leave them out, and the loaded state is found first.`, problem.analysis);
    return start;
  }
  try {
    const loaded = solveSteady(equations, from);
    if (!findAsymmetry(constraints.incremental(residual.jacobian(loaded)).matrix)) return loaded;
    warnings.add(`${unloaded}, as the tangent in the loaded state is not symmetric.`, problem.analysis);
    return start;
  } catch (error) {
    if (!(error instanceof SolveError)) throw error;
    warnings.add(`${unloaded}, as the loaded state could not be found. ${error.message}`, problem.analysis);
    return start;
  }
}

/** The state to linearise at, and whether its stress stiffness is to be added to the tangent. */
function baseState(
  equations: Equations,
  from: Start,
  order: number,
  preload: boolean | undefined,
): { base: SystemState; stiffens: boolean } {
  const { residual, problem, warnings, traits } = equations;
  const start = from.before ? from.state : { ...from.state, time: steadyTime(problem) };
  const stiffens = takesPreload(equations, from, preload);
  if (preload === false) return { base: start, stiffens };
  if (residual.linear && !stiffens) {
    if (order !== 1 && !isAtRest(equations, new Float64Array(equations.size), start.time))
      warnings.add(
        "The equations are linear, so loads and prescribed values have no effect on the modes. " +
          (traits.preloadAdvice ?? "Only where the values are prescribed counts."),
        problem.analysis,
      );
    return { base: start, stiffens };
  }
  if (from.before) {
    warnOfOwnLoads(equations, from);
    return { base: start, stiffens };
  }
  if (!stiffens || traits.largeDisplacement) return { base: loadedState(equations, from, start), stiffens };
  const loaded = preloadedState(equations, from, start);
  return { base: loaded ?? start, stiffens: loaded !== undefined };
}

/** The mass is the derivative by the highest rate in the residual; with none, it is that of the first field itself. */
function massOf({ residual, traits }: Equations, state: State, order: number): Matrix {
  const { name, test } = residual.space.fields[0];
  if (order > 0) return residual.jacobian(state, { weights: weightsOf(order) });
  return assembleMatrix(residual.space, form`${parseForm(`inner(${name}, ${test})`)} * ${traits.weight ?? 1} * dx`);
}

/** K φ - ω² M φ on the constrained DOFs, when that is first asked for. */
function reactionsOf(
  shape: Float64Array,
  eigenvalue: number,
  held: Uint8Array,
  [stiffness, mass]: readonly Operator["border"][],
): () => Float64Array {
  return once(() => onHeldDofs(held, combination(shape.length, [1, stiffness(shape)], [-eigenvalue, mass(shape)])));
}

function solveModes(equations: Equations, start: Start, settings: ModeSettings): SystemState[] {
  requireKnownKeys(settings, ["count", "above", "inertia", "preload", "participation"]);
  const { residual, constraints, problem, warnings, solves, traits } = equations;
  const { preload, participation: isListed, ...asked } = settings;
  if (isListed && !traits.rigidMotions) fail("Only solids, structures, frames and trusses have participation factors.");
  const order = Math.max(...residual.orders);
  const { base, stiffens } = baseState(equations, start, order, preload);
  const state = linearizationPoint(base);
  if (order === 2 && residual.hasRates)
    warnings.add(
      "These are the undamped modes: damping, impedance and absorbing boundaries are left out, so such a wall counts as rigid.",
      problem.analysis,
    );
  const isUnloaded = preload === false && traits.largeDisplacement;
  equations.supports.linearizeAbout(isUnloaded ? { values: new Float64Array(equations.size) } : state);
  const tangent = isUnloaded
    ? unloadedTangent(equations, start, base.time ?? 0)
    : solves.timed("assemble", () => residual.jacobian(state));
  if (stiffens) addPreload(equations, start, base, tangent);
  const stiffness = operatorOf(equations, tangent, "stiffness");
  const wholeMass = solves.timed("assemble", () => massOf(equations, state, order));
  const participationOf = participationIn(equations, wholeMass);
  const mass = operatorOf(equations, wholeMass, "other");
  requireSymmetric([stiffness.matrix, mass.matrix], "Modes need");
  const { values, vectors } = findModes(equations, stiffness.matrix, mass.matrix, asked);
  if (order === 2 && values[0] < -CLEARLY_NEGATIVE * roundingOf(equations, stiffness.matrix)(vectors[0]))
    warnings.add(
      `The first eigenvalue is ${rounded(values[0])}: that mode is unstable and grows, although its frequency is given as 0.` +
        (residual.rotations?.hasMoments
          ? " A moment that keeps its direction is not conservative, and only the symmetric part of its stiffness counts here. Prescribe the rotation instead."
          : ""),
      problem.analysis,
    );
  const held = constraints.held();
  return vectors.map((vector, at) => {
    const shape = stiffness.expand(vector);
    return {
      values: shape,
      eigenvalue: values[at],
      participation: participationOf(shape),
      about: isUnloaded ? new Float64Array(shape.length) : base.values,
      aboutHistory: isUnloaded ? undefined : base.advanced,
      forces: reactionsOf(shape, values[at], held, [stiffness.border, mass.border]),
    };
  });
}

export const vibration: Perturbation = {
  dynamic: true,
  perturb(equations, start) {
    const { analysis = {} } = equations.problem;
    if (analysis.time || equations.complex) fail(NEEDS_REAL);
    if (equations.inequalities) fail(NEEDS_IMPLICIT);
    return within(analysis, () => solveModes(equations, start, modeSettingsOf(analysis)));
  },
};
