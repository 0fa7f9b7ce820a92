import { assembleMatrix } from "@ritzfem/assembly";
import { SolveError } from "@ritzfem/base";
import { parseForm } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import type { Matrix } from "@ritzfem/storage";
import { findAsymmetry, type Prescription } from "@ritzfem/storage/internal";
import { total } from "../equations/balance.ts";
import type { Equations } from "../equations/equations.ts";
import { NEEDS_IMPLICIT } from "../inequalities/inequalities.ts";
import { once } from "../once.ts";
import { fail, within } from "../places.ts";
import { type Analysis, steadyTime } from "../settings.ts";
import type { SystemState } from "../state.ts";
import { atRestIn, slightlyUnloaded } from "../state.ts";
import { areEqual, combination, noise } from "../vectors.ts";
import { rounded } from "../warnings.ts";
import { findModes } from "./find-modes.ts";
import type { Perturbation } from "./procedure.ts";
import { NEEDS_REAL } from "./procedure.ts";
import type { Start } from "./ramp.ts";
import { solveSteady } from "./steady.ts";

/** Whether some values meet the prescribed ones and leave no force on the free DOFs. */
function isAtRest(equations: Equations, values: Float64Array, time = 0): boolean {
  const { constraints, supports } = equations;
  const targets = supports.valuesAt(time);
  const near = 1e-9 * equations.largest(values);
  if (constraints.dofs.some((dof) => Math.abs(targets[dof] - values[dof]) > near)) return false;
  const forces = constraints.elimination.gather(equations.forces({ values, time }));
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

/** The state to linearise at. */
function baseState(equations: Equations, from: Start, order: number): SystemState {
  const { residual, problem, constraints, warnings } = equations;
  const start = from.before ? from.state : { ...from.state, time: steadyTime(problem) };
  if (residual.linear) {
    if (order !== 1 && !isAtRest(equations, new Float64Array(equations.size), start.time))
      warnings.add(
        "The equations are linear, so loads and prescribed values have no effect on the modes. " +
          (equations.traits.preloadAdvice ?? "Only where the values are prescribed counts."),
        problem.analysis,
      );
    return start;
  }
  if (from.before) warnOfOwnLoads(equations, from);
  if (from.before || isAtRest(equations, start.values, start.time)) return start;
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

type Product = (shape: Float64Array) => Float64Array;

/** The rows that the matrix that was solved with has lost. Prescribed rows are kept aside, but ties need it assembled anew. */
function constrainedRows(prescription: Prescription, tied: boolean, assemble: () => Matrix): () => Product {
  return () => {
    if (!tied) return (shape) => prescription.internalForces(shape);
    const matrix = assemble();
    return (shape) => matrix.multiply(shape);
  };
}

/** K φ - ω² M φ of each mode, when that is first asked for. `stiffness` and `mass` give the products with a shape. */
function modalReactions(
  shapes: readonly Float64Array[],
  eigenvalues: ArrayLike<number>,
  stiffness: () => Product,
  mass: () => Product,
): () => Float64Array[] {
  return once(() => {
    const inertial = shapes.map(mass());
    return shapes
      .map(stiffness())
      .map((forces, at) => combination(forces.length, [1, forces], [-eigenvalues[at], inertial[at]]));
  });
}

/** The mass is the derivative by the highest rate in the residual; with none, it is that of the first field itself. */
function solveModes(equations: Equations, start: Start, modes: NonNullable<Analysis["modes"]>): SystemState[] {
  const { residual, constraints, problem, warnings } = equations;
  const { space } = residual;
  const order = Math.max(...residual.orders);
  const { name, test } = space.fields[0];
  const base = baseState(equations, start, order);
  const state = {
    ...atRestIn(base, base.time ?? 0),
    values: slightlyUnloaded(base),
    previous: base.advanced && base.values,
  };
  if (order === 2 && residual.hasRates)
    warnings.add(
      "These are the undamped modes: damping, impedance and absorbing boundaries are left out, so such a wall counts as rigid.",
      problem.analysis,
    );
  const inertia = (): Matrix =>
    order > 0
      ? residual.jacobian(state, { weights: [0, Number(order === 1), Number(order === 2)] })
      : assembleMatrix(space, form`${parseForm(`inner(${name}, ${test})`)} * ${equations.traits.weight ?? 1} * dx`);
  const stiffness = equations.solves.timed("assemble", () => constraints.incremental(residual.jacobian(state)));
  const mass = equations.solves.timed("assemble", () => constraints.incremental(inertia(), {}, 0));
  if ([stiffness, mass].some(({ matrix }) => findAsymmetry(matrix)))
    fail(
      "Modes need equations that are symmetric, and these are not. A flow, a pressure that follows the surface, or a property that depends on the unknowns makes them so.",
    );
  const { values, vectors } = findModes(equations, stiffness.matrix, mass.matrix, modes);
  const springs = stiffness.matrix.hints?.scales?.map((scale) => scale ** -2) ?? stiffness.matrix.diagonal();
  const rounding = 1e-12 * total(equations, (dof) => Math.abs(springs[dof]) * vectors[0][dof] ** 2);
  if (order === 2 && values[0] < -rounding)
    warnings.add(
      `The first eigenvalue is ${rounded(values[0])}: that mode is unstable and grows, although its frequency is given as 0.`,
      problem.analysis,
    );
  const shapes = vectors.map((vector) => stiffness.expand(vector));
  const tied = constraints.elimination.dependents.size > 0;
  const reactions = modalReactions(
    shapes,
    values,
    constrainedRows(stiffness.prescription, tied, () => residual.jacobian(state)),
    constrainedRows(mass.prescription, tied, inertia),
  );
  return shapes.map((shape, at) => ({
    values: shape,
    eigenvalue: values[at],
    about: base.values,
    forces: () => reactions()[at],
  }));
}

export const vibration: Perturbation = {
  dynamic: true,
  perturb(equations, start) {
    const { analysis = {} } = equations.problem;
    if (analysis.time || equations.complex) fail(NEEDS_REAL);
    if (equations.inequalities) fail(NEEDS_IMPLICIT);
    return within(analysis, () => solveModes(equations, start, analysis.modes ?? 0));
  },
};
