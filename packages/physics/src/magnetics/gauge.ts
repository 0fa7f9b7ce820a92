// In 3D a gradient added to A changes nothing, so the curl-curl matrix is singular, and only a current without divergence
// has a solution. A small mass term makes the matrix definite. Around each solve, the divergence is taken out of the
// current, the error of the mass term is iterated away, and the answer is put in Coulomb's gauge.
import type { SolveWrapper } from "@ritzfem/analysis/internal";

import { type Formulation, fail, rounded, steadyTime } from "@ritzfem/analysis/internal";
import { assembleVector, integrate, interpolate, Residual } from "@ritzfem/assembly";
import { sampleCells } from "@ritzfem/assembly/internal";
import { Field } from "@ritzfem/dof";
import type { Form } from "@ritzfem/forms";
import { asForm, builtInForm as form, Piecewise } from "@ritzfem/forms/internal";
import type { Selector } from "@ritzfem/mesh";
import type { LinearSolver, SolveOptions, SolveResult } from "@ritzfem/solvers";
import { Gradients, Projection } from "./projection.ts";

/** The mass term, relative to the stiffness of the softest field that fits in the mesh. */
const MASS = 1e-6;
/** The least mass term relative to a cell's own stiffness, which keeps pivots clear of rounding. */
const LEAST_MASS = 1e-10;
/** The error of the mass term is corrected until it is this fraction of B, in at most so many solves. */
const TOLERANCE = 1e-6;
const MOST_CORRECTIONS = 20;
/** How well other cells conduct, relative to the coils, the current that makes a faceted coil free of divergence. */
const INSULATION = 1e-6;
/** Facets cost under a percent of a current, and steps a few. These fractions of it are more than they explain. */
const DOUBTFUL_LOSS = 0.1;
const IMPOSSIBLE_LOSS = 0.5;
/** With more nodes than this, a factor of their Laplacian is not worth the time that it takes to consider one. */
const MANY_NODES = 8000;

/** Judges the part of the given current for which there is no magnetic field. */
function judgeCurrent({ space, warnings }: Formulation, given: Form, lost: Form, cause: string): void {
  const [whole, part] = integrate<number[]>(space.mesh, form`[norm(${given}), norm(${lost})] * dx(degree = 2)`);
  if (!(whole > 0 && part > DOUBTFUL_LOSS * whole)) return;
  const remedy =
    'A current must close on itself, or enter and leave through one connected boundary with a "potential".';
  if (part > IMPOSSIBLE_LOSS * whole) fail(`No magnetic field exists, since the current ${cause}. ${remedy}`);
  warnings.add(`About ${rounded((100 * part) / whole)}% of the current is left out, since it ${cause}. ${remedy}`);
}

/** Where nothing can be projected, the mass term alone picks a solution, and the user is told if that shows. */
function addMassAlone(model: Formulation, permeability: Form): void {
  const mass = form`${MASS / model.extent ** 2} / ${permeability}`;
  model.add(form`${mass} * dot(A, v) * dx`);
  model.finalChecks.push((solution) => {
    const [spurious, energy] = solution.integral<number[]>(
      form`[abs(${mass}) * norm(A)^2, norm(B)^2 / abs(${permeability})]`,
    );
    if (spurious > 1e-4 * energy && energy > 1e-20 * spurious)
      model.warnings.add(
        "A may hold a large gradient, and beside iron B may be off by a percent: the gauge is exact only with real values, no constraints or bounds, the local engine, and magnetics solved alone on every cell.",
      );
  });
}

/** The gauge need be no more exact than the field. Its matrix is a plain Laplacian, on which multigrid is sure. */
function coulombSolver({ problem }: Formulation, { nodal }: Gradients): SolveOptions {
  const { tolerance, method } = problem.solver ?? {};
  return nodal.dofCount > MANY_NODES && method !== "direct" ? { preconditioner: "amg", tolerance } : {};
}

interface Magnetostatics {
  readonly permeability: Form;
  readonly H: Form;
  readonly current: Form | undefined;
  /** The cells of each condition that the current is the sum of. */
  readonly carriers: readonly (Selector | undefined)[];
}

export function addGauge(
  model: Formulation,
  { permeability, H, current, carriers }: Magnetostatics,
): SolveWrapper | undefined {
  const { space, supports, problem } = model;
  const { mesh } = space;
  const { linear, complex } = new Residual(
    space,
    model.own(form`(dot(${H}, curl(v)) - dot(${current ?? [0, 0, 0]}, v)) * dx`),
  );
  if (
    mesh.whole ||
    !model.alone ||
    complex ||
    supports.complex ||
    supports.constraints.coupled ||
    !model.inequalities.empty
  ) {
    addMassAlone(model, permeability);
    return undefined;
  }
  const initial = problem.initial?.A;
  const start =
    initial === undefined
      ? new Field(space, new Float64Array(space.dofCount))
      : interpolate(space, model.quantity(initial));
  const atStart = (value: Form): Form => asForm(value, { A: start, t: steadyTime(problem) });
  const reluctivity = form`1 / ${atStart(permeability)}`;
  let least = Number.POSITIVE_INFINITY;
  sampleCells(mesh, reluctivity, undefined, (entries) => {
    least = Math.min(least, entries[0]);
  });
  const mass = form`max(${(MASS * least) / model.extent ** 2}, ${LEAST_MASS} * ${reluctivity} / cellSize^2)`;
  // A field without curl is constant in a straight tetrahedron, so one point gives it the whole of its mass.
  const byCentres = mesh.nodeCount > MANY_NODES && mesh.blocks.every(({ type }) => type === "tetrahedron4");
  const dx = byCentres ? form`dx(degree = 1)` : form`dx`;
  // Newton's method needs the mass term in its Jacobian only. In a steady state, previous(A) is A held constant.
  model.add(form`${mass} * dot(${linear ? form`A` : form`A - previous(A)`}, v) * ${dx}`);

  const gradients = new Gradients(space, supports.constraints.fixed());
  const coulomb = new Projection(gradients, form`1`, coulombSolver(model, gradients));
  // The current that is added keeps to the coils and out of iron, where a little of it would make a large field.
  const conduction = new Piecewise([[undefined, INSULATION], ...carriers.map((on) => [on, 1] as const)]);
  const solenoidal = current ? new Projection(gradients, form`${conduction} * ${reluctivity}`) : coulomb;
  const given = current && atStart(current);
  const divergent = given && solenoidal.divergentPart(assembleVector(space, form`dot(${given}, v) * dx`));
  if (given && divergent) judgeCurrent(model, given, divergent, "starts or ends inside the mesh or on a free boundary");

  /** Twice the energies of a potential: in the mass term, and in the field. */
  const energiesOf = (values: Float64Array): number[] => {
    const A = new Field(space, values);
    return integrate<number[]>(
      mesh,
      form`[${mass} * dot(${A}, ${A}), ${reluctivity} * dot(curl(${A}), curl(${A}))] * dx(degree = ${byCentres ? 1 : 2})`,
    );
  };
  const corrected = (solve: LinearSolver["solve"], loads: Float64Array): SolveResult => {
    const result = solve(loads);
    const { x } = result;
    let change = x;
    let [spurious, own] = energiesOf(x);
    const energy = own;
    // The next correction is smaller than the last by the ratio of the two energies of that.
    for (let count = 0; count < MOST_CORRECTIONS && spurious ** 2 > TOLERANCE ** 2 * own * energy; count++) {
      const last = spurious;
      const defect = assembleVector(space, form`${mass} * dot(${new Field(space, change)}, v) * ${dx}`);
      change = solve(
        defect.map((load, edge) => (gradients.fixed[edge] ? 0 : load)),
        { tolerance: TOLERANCE },
      ).x;
      [spurious, own] = energiesOf(change);
      // A field that circles a hole in the mesh has no curl and is no gradient. Each solve adds the same amount of it.
      const circling = spurious > 0.8 * last;
      for (let edge = 0; edge < x.length; edge++) x[edge] += circling ? -(count + 1) * change[edge] : change[edge];
      if (!circling) continue;
      if (given)
        judgeCurrent(
          model,
          given,
          form`${mass} * ${new Field(space, change)}`,
          "circles a hole whose boundary is free",
        );
      break;
    }
    return result;
  };
  return (solve, transposed) => (loads) => {
    const [before, after] = transposed ? [coulomb, solenoidal] : [solenoidal, coulomb];
    const result = corrected(
      (each, request) => solve(before.ofLoads(each as Float64Array), request),
      Float64Array.from(loads),
    );
    return { ...result, x: after.ofValues(result.x) };
  };
}
