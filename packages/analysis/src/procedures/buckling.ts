// Linear buckling: the factors λ for which K + λ G is singular. K is the stiffness under the loads that stay as they are. G is the
// stress stiffness of the loads that are scaled, whose stresses come from a linear solve with K.

import { SolveError } from "@ritzfem/base";
import { type BucklingMode, BucklingSolver } from "@ritzfem/solvers/internal";
import { addMatrices, convert, type Matrix } from "@ritzfem/storage";
import { dot } from "@ritzfem/storage/internal";
import type { Equations } from "../equations/equations.ts";
import { known } from "../once.ts";
import { fail, within } from "../places.ts";
import { linearizationPoint, type SystemState } from "../state.ts";
import { combination } from "../vectors.ts";
import { rounded } from "../warnings.ts";
import {
  addPrestress,
  isPrestressed,
  requireLinearizable,
  requireSymmetric,
  restingState,
  unloadedTangent,
} from "./linearization.ts";
import { type Operator, onFreeDofs, onHeldDofs, operatorOf } from "./operator.ts";
import { OwnLoads } from "./own-loads.ts";
import { type Perturbation, requireAlone } from "./procedure.ts";
import type { Start } from "./ramp.ts";
import { allTerms, type Stiffening, type Stressed, StressStiffness, termsByStep } from "./stress-stiffness.ts";

/** The change of the state by which the stress stiffness is differentiated, as a fraction of the model's extent. */
const PROBE = { linear: 1e-3, nonlinear: 1e-6 };
/** A pressure is not conservative if its skew forces are this fraction of all the forces in the shape, in the norm of the energy. */
const NOT_CONSERVATIVE = 0.15;

/** A factor at which the body would have moved by more than so many times its size comes of the rounding of its stresses. */
const BEYOND_LIMIT = 1e4;

/** The loads that are scaled, and those that stay. */
interface Division {
  readonly base: SystemState;
  /** The forces and the prescribed motion that are scaled. Undefined if the state is that under the scaled loads already. */
  readonly change?: { readonly forces: Float64Array; readonly motion: Float64Array };
  readonly scaled: StressStiffness;
  /** Undefined if all the loads are scaled. */
  readonly dead?: StressStiffness;
}

interface Findings {
  readonly modes: readonly BucklingMode[];
  /** The factor at which the body would have moved by its own size. */
  readonly limit: number;
  readonly solver: BucklingSolver;
  readonly stiffness: Operator;
  readonly stressStiffness: Operator;
}

function divisionOf(equations: Equations, start: Start): Division {
  const base = restingState(equations, start);
  equations.supports.linearizeAbout(linearizationPoint(base));
  const own = new OwnLoads(equations, start, linearizationPoint(base));
  const change = { forces: own.forces(), motion: own.displacement() };
  const hasOwn = equations.largest(change.forces) + equations.largest(change.motion) > 0;
  const stiffnessOf = (terms: readonly Stiffening[]): StressStiffness => new StressStiffness(equations, terms, base);
  if (!start.before) return { base, change, scaled: stiffnessOf(allTerms(start)) };
  if (!hasOwn) return { base, scaled: stiffnessOf(allTerms(start)) };
  const { added, lasting } = termsByStep(start);
  return { base, change, scaled: stiffnessOf(added), dead: stiffnessOf(lasting) };
}

function symmetricPart(matrix: Matrix): Matrix {
  if (matrix.mirrored) return matrix;
  const mean = addMatrices(matrix, matrix.transposed(), { alpha: 0.5, beta: 0.5 });
  return Object.assign(convert(mean, "csr", { shape: "symmetric" }), { hints: matrix.hints });
}

function extentOf({ residual }: Equations): number {
  const { min, max } = residual.space.mesh.bounds();
  return Math.hypot(...max.map((high, axis) => high - min[axis]));
}

/** The entry of a field that is largest in size. Of two that are nearly equal, it is the first. */
function peakOf({ residual: { space } }: Equations, values: Float64Array, name: string | undefined): number {
  let peak = 0;
  if (!space.fields.some((field) => field.name === name)) return peak;
  for (const dof of space.dofs(undefined, { field: name }))
    if (Math.abs(values[dof]) > Math.abs(peak) * (1 + 1e-6)) peak = values[dof];
  return peak;
}

function displacementOf({ traits, residual }: Equations): string {
  return traits.rigidMotions?.displacement ?? residual.space.fields[0].name;
}

/** Refuses a preload that has passed a buckling load. A mixed element has negative pivots of its own. */
function requireStable(equations: Equations, start: Start, solver: BucklingSolver): void {
  if (solver.negative === 0 || !(start.before || isPrestressed(start))) return;
  const unloaded = symmetricPart(unloadedTangent(equations, start, start.state.time ?? 0));
  const { matrix } = operatorOf(equations, unloaded, "stiffness");
  const passed =
    solver.negative - (matrix.diagonal().every((entry) => entry > 0) ? 0 : new BucklingSolver(matrix).negative);
  if (passed > 0)
    fail(
      `The loads of the steps before are already past ${passed} of the buckling loads. Lower them, or leave out this step's own loads to find the factors on those.`,
    );
}

/** Adds the stress stiffness of the scaled loads, which change the unknowns by `values` and the residual by `forces`. */
function addChange(
  equations: Equations,
  { base, scaled, dead }: Division,
  values: Float64Array,
  forces: Float64Array,
  target: Matrix,
): void {
  const { size, residual } = equations;
  const symmetric = { turning: false };
  const start = linearizationPoint(base).values;
  const moved = (factor: number): Stressed => ({
    values: combination(size, [1, start], [factor, values]),
    forces: () => combination(size, [1, base.forces?.()], [factor, forces]),
  });
  if (residual.linear && !dead) {
    scaled.addTo(target, 1, symmetric, moved(1));
    return;
  }
  const reach = Math.abs(peakOf(equations, values, displacementOf(equations))) || equations.largest(values);
  const step = reach > 0 ? ((residual.linear ? PROBE.linear : PROBE.nonlinear) * extentOf(equations)) / reach : 1;
  for (const sign of [1, -1]) (dead ?? scaled).addTo(target, sign / (2 * step), symmetric, moved(sign * step));
  scaled.addTo(target, 1, symmetric);
}

/** Without `turning`, pressures keep their direction. */
function findFactors(
  equations: Equations,
  start: Start,
  division: Division,
  count: number,
  turning: boolean,
): Findings {
  const { residual, solves, traits, size } = equations;
  const { base, change, scaled, dead } = division;
  const tangent = solves.timed("assemble", () => residual.jacobian(linearizationPoint(base)));
  if (!traits.largeDisplacement) requireSymmetric([tangent], "Buckling needs");
  const elastic = symmetricPart(tangent);
  const geometric = elastic.copy();
  geometric.zero();
  scaled.addTo(elastic, -1, { inTangent: true });
  dead?.addTo(elastic, 1, { inTangent: false, ...(!turning && { turning }) });
  if (!turning) dead?.addTo(elastic, -1, { inTangent: true, turning: true });
  if (isPrestressed(start)) addPrestress(equations, start, base, elastic);
  const stiffness = operatorOf(equations, elastic, "stiffness");
  const solver = solves.timed("solve", () => new BucklingSolver(stiffness.matrix));
  requireStable(equations, start, solver);

  let response = base.values;
  if (change) {
    const unbalancedBy = (values: Float64Array): Float64Array =>
      combination(size, [1, stiffness.border(values)], [-1, change.forces]);
    const loads = onFreeDofs(equations, combination(size, [-1, unbalancedBy(change.motion)]));
    const free = stiffness.expand(solves.timed("solve", () => solver.solve(loads)));
    response = combination(size, [1, free], [1, change.motion]);
    addChange(
      equations,
      division,
      response,
      onHeldDofs(equations.constraints.held(), unbalancedBy(response)),
      geometric,
    );
  } else scaled.addTo(geometric, 1, { turning: false });
  if (turning) scaled.addTo(geometric, 1, { turning });
  const stressStiffness = operatorOf(equations, geometric, "other");
  const limit = extentOf(equations) / Math.abs(peakOf(equations, response, displacementOf(equations)));
  const factorsUpTo = (bound: number): BucklingMode[] =>
    solves.timed("solve", () => solver.lowestFactors(stressStiffness.matrix, count, bound));
  const near = factorsUpTo(limit);
  const modes = near.length > 0 ? near : factorsUpTo(BEYOND_LIMIT * limit);
  return { modes, limit, solver, stiffness, stressStiffness };
}

/** Whether the stiffness of the pressures is as good as symmetric in the first shape. */
function isConservative(
  equations: Equations,
  { scaled, dead }: Division,
  { modes: [first], solver, stiffness, stressStiffness }: Findings,
): boolean {
  const shape = stiffness.expand(first.shape.slice());
  const skew = combination(equations.size, [first.factor, scaled.skewForces(shape)], [1, dead?.skewForces(shape)]);
  if (equations.largest(onFreeDofs(equations, skew)) === 0) return true;
  const energy = Math.abs(first.factor * dot(first.shape, stressStiffness.matrix.multiply(first.shape)));
  return dot(skew, solver.solve(skew)) <= NOT_CONSERVATIVE ** 2 * energy;
}

/** A pressure that is not conservative has no static buckling load. The lower of two estimates stands for it. */
function safeFactors(equations: Equations, start: Start, division: Division, count: number): Findings {
  const following = findFactors(equations, start, division, count, true);
  if (following.modes.length === 0 || isConservative(equations, division, following)) return following;
  const fixed = findFactors(equations, start, division, count, false);
  // The reciprocal ranks a low positive factor above a high one, and both above a negative one.
  const isFixedLower = fixed.modes.length > 0 && 1 / fixed.modes[0].factor > 1 / following.modes[0].factor;
  equations.warnings.add(
    "A pressure acts on a surface whose edge is free to move, so it is not conservative, and may cause flutter, which these factors do not show. " +
      (isFixedLower
        ? 'They are those of a pressure that keeps its direction. If that is what is meant, give it as a "traction".'
        : "They are those of the symmetric part of its stiffness."),
    equations.problem.analysis,
  );
  return isFixedLower ? fixed : following;
}

function warnOfFindings({ warnings, problem }: Equations, { modes, limit }: Findings, count: number): void {
  const { method, preconditioner } = problem.solver ?? {};
  const iterative = method === "direct" ? preconditioner : (method ?? preconditioner);
  if (iterative && iterative !== "none")
    warnings.add(
      `Load factors are found with a direct solver, not with ${iterative}, as they are counted by its pivots.`,
    );
  if (modes[0].factor < 0)
    warnings.add(
      "The model does not buckle under these loads, but only if they are reversed, so its load factors are negative.",
      problem.analysis,
    );
  if (Math.abs(modes[0].factor) > limit)
    warnings.add(
      `The model does not buckle within the linear theory: at the first load factor it would have moved by ${rounded(Math.abs(modes[0].factor) / limit, 2)} times its own size.`,
      problem.analysis,
    );
  if (modes.length < count)
    warnings.add(
      `The model has only ${modes.length} of the ${count} load factors that were asked for. A finer mesh has more.`,
      problem.analysis,
    );
}

/** Scales a shape so that its largest displacement is 1, or in a pure twist, its largest rotation. */
function normalized(equations: Equations, shape: Float64Array): Float64Array {
  const displacement = peakOf(equations, shape, displacementOf(equations));
  const rotation = peakOf(equations, shape, equations.traits.rigidMotions?.rotation);
  const isTwist = Math.abs(displacement) < 1e-6 * extentOf(equations) * Math.abs(rotation);
  const peak = (isTwist ? rotation : displacement) || equations.largest(shape);
  return shape.map((value) => value / peak);
}

function solveBuckling(equations: Equations, start: Start, count: number): SystemState[] {
  const { constraints, solves, size } = equations;
  if (!(Number.isInteger(count) && count > 0))
    fail(`The number of load factors must be a whole number from 1, not ${count}.`);
  if (start.loading.stressStiffness.length === 0)
    fail(
      'Buckling is for solids, structures, frames and trusses. For other equations, write the term that the load multiplies as a mass, and find "modes".',
    );
  if (equations.complex) fail("Buckling needs real coefficients and loads.");
  requireLinearizable(equations, "Buckling");
  const division = divisionOf(equations, start);
  const findings = safeFactors(equations, start, division, count);
  const { modes, limit, stiffness, stressStiffness } = findings;
  if (modes.length === 0)
    throw new SolveError(
      "no-convergence",
      "The model does not buckle under these loads, nor if they are reversed: " +
        (Number.isFinite(limit)
          ? `it has no load factor up to ${rounded(BEYOND_LIMIT * limit)}, long before which it would have moved by its own size.`
          : "they cause no stress. Give it loads, prescribed displacements or warming."),
    );
  warnOfFindings(equations, findings, count);
  solves.report = { ...solves.report, method: "direct", preconditioner: "none", inertia: true };
  const held = constraints.held();
  return modes.map(({ factor, shape }) => {
    const values = normalized(equations, stiffness.expand(shape));
    const forces = onHeldDofs(
      held,
      combination(size, [1, stiffness.border(values)], [factor, stressStiffness.border(values)]),
    );
    const { base } = division;
    return { values, loadFactor: factor, about: base.values, aboutHistory: base.advanced, forces: known(forces) };
  });
}

export const buckling: Perturbation = {
  dynamic: false,
  perturb(equations, start) {
    const { analysis = {} } = equations.problem;
    return within(analysis, () => {
      requireAlone(analysis, "buckling", ["modes", "harmonic", "time"]);
      return solveBuckling(equations, start, analysis.buckling as number);
    });
  },
};
