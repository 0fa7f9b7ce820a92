// Incompressible flow, on Taylor–Hood elements or, at order 1, the MINI element. The stress is 2 μ sym(grad(u)) - p I. Where
// the boundary is open, μ ∂u/∂n - p n is zero, or is the given pressure, so that a developed flow leaves undisturbed.

import type { Located, Problem, ProblemConstraint, Solution, Stepped } from "@ritzfem/analysis";
import type { Outputs, Physics } from "@ritzfem/analysis/internal";
import { type Formulation, fail, requireWhole, solveWith, sumOf, within } from "@ritzfem/analysis/internal";
import { integrate } from "@ritzfem/assembly";
import { inspect } from "@ritzfem/assembly/internal";
import type { Form, Quantity } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import type { Selector } from "@ritzfem/mesh";
import { FLOW_DEPICTIONS } from "./depictions.ts";
import {
  type BoundarySide,
  classifyBoundary,
  measureOf,
  type Pressed,
  reactionForces,
  tractionTerms,
} from "./flow/boundary.ts";
import { checkConditions, checkResolution, checkSpin } from "./flow/checks.ts";
import { hydrostaticRemainder, wholePressure } from "./flow/hydrostatic.ts";
import { checkMassBalance, checkPins } from "./flow/mass.ts";
import { fluidRegions, requireFluid, settlePressure } from "./flow/regions.ts";
import { onCells } from "./on-cells.ts";

/** A condition on a flow. */
export interface FlowCondition extends Located {
  /** A vector, or some of `{ x, y, z }`. */
  readonly velocity?: Quantity;
  /** On an open boundary, or at a point. */
  readonly pressure?: Quantity;
  /** Per volume. */
  readonly bodyForce?: Quantity;
  /** A wall without friction. */
  readonly slip?: boolean;
}

/** A flow. Its `order` is that of the velocity, 2 by default. */
export interface FlowProblem extends Problem, Stepped<FlowCondition> {
  /** The viscosity is the dynamic one. */
  readonly materials: readonly { readonly on?: Selector; readonly viscosity: Quantity; readonly density?: Quantity }[];
}

const CONDITIONS = ["velocity", "pressure", "bodyForce", "slip"];

/** Applies the conditions, but for the body forces. It returns the sum of those, and the pressures on sides. */
function applyConditions(
  model: Formulation,
  conditions: readonly FlowCondition[],
): { bodyForce?: Form; pressed: Pressed[] } {
  const { dimension } = model.space.mesh;
  const bodyForces: Form[] = [];
  const pressed: Pressed[] = [];
  model.each(conditions, CONDITIONS, ["on", "at"], (condition) => {
    const { velocity, pressure, bodyForce, slip, on, at } = condition;
    if (velocity !== undefined) model.fixComponents(condition, velocity, "u");
    if (slip) model.tie({ slide: model.subdomain.ownSides(on ?? fail('"slip" needs "on", to name its sides.')) });
    if (pressure !== undefined && at !== undefined) model.fix(condition, pressure, { field: "p" });
    else if (pressure !== undefined) {
      const outer = model.shaped(pressure, "pressure");
      model.add(form`${outer} * dot(normal, v) * ${model.measure("sides", condition, "pressure")}`);
      const outside = new Set(model.subdomain.sides());
      if (model.subdomain.sides(on).some((side) => !outside.has(side)))
        model.warnings.add(
          "A pressure on sides inside the fluid makes p jump, which the continuous pressure cannot, so mass is not conserved there. " +
            'Spread it over a layer of cells, as a "bodyForce".',
          condition,
        );
      pressed.push({ on: on as Selector, pressure: outer });
    }
    if (bodyForce === undefined) return;
    const force = model.shaped(bodyForce, "bodyForce", dimension);
    model.measure("cells", condition, "bodyForce");
    bodyForces.push(onCells(force, on, dimension));
  });
  return { bodyForce: bodyForces.length > 0 ? sumOf(bodyForces) : undefined, pressed };
}

/**
 * The constraints as the model is to take them. A pressure on a periodic side is a drop in pressure over one period, so there
 * the velocity alone repeats. A zero mean of the pressure is left to `settlePressure`, which gives one to each region.
 */
function constraintsOf({ mesh, conditions = [], constraints = [] }: FlowProblem): ProblemConstraint[] {
  const pressedBy = ({ on, pressure }: FlowCondition): number[] =>
    pressure === undefined || on === undefined ? [] : Array.from(mesh.sides(on));
  const pressed = new Set(conditions.flatMap((condition) => within(condition, () => pressedBy(condition))));
  const drops = ({ periodic, field }: ProblemConstraint): boolean =>
    periodic !== undefined && field === undefined && mesh.sides(periodic).some((side) => pressed.has(side));
  return constraints
    .filter((tie) => tie.zeroMean !== "p" || (tie.periodic ?? tie.slide ?? tie.equation) !== undefined)
    .map((tie) => ({
      ...tie,
      ...(tie.zeroMean === "p" && { zeroMean: undefined }),
      ...(within(tie, () => drops(tie)) && { field: "u" }),
    }));
}

/** The slip walls, and the sides on which every field is periodic. */
function sealingOf({ conditions = [], constraints = [] }: FlowProblem): Selector[] {
  const periodicIn = (name: string): Selector[] =>
    constraints.flatMap(({ periodic = [], field = name }) => (field === name ? periodic : []));
  return [
    ...conditions.flatMap(({ slip, on }) => (slip && on !== undefined ? [on] : [])),
    ...constraints.flatMap(({ slide }) => (slide === undefined ? [] : [slide])),
    ...periodicIn("u").filter((on) => periodicIn("p").includes(on)),
  ];
}

/** A flow whose zero mean of the pressure has been taken out of its constraints. */
interface PreparedFlow extends FlowProblem {
  readonly zeroMean?: ProblemConstraint;
}

/** Modes and MINRES need a symmetric matrix. With a viscosity that varies over the open sides, only μ ∇u : ∇v gives one. */
function needsLaplacianForm(model: Formulation, viscosity: Form, open: readonly BoundarySide[]): boolean {
  const { analysis, solver, mesh } = model.problem;
  const wanted = analysis?.modes !== undefined || solver?.method === "minres";
  if (!wanted || open.length === 0 || inspect(mesh, viscosity, model.space).unknown) return false;
  const [size, sum, squares] = integrate<number[]>(mesh, form`[1, ${viscosity}, ${viscosity}^2] * ${measureOf(open)}`);
  if (size * squares - sum * sum <= 1e-12 * sum * sum) return false;
  model.warnings.add(
    "Modes and minres need a symmetric matrix, which the true stress does not give where the viscosity varies along an open side. " +
      "The viscous term is taken as μ ∇u : ∇v instead, which is right only if the flow runs along the layers.",
    model.problem.analysis,
  );
  return true;
}

/** Whether the fluid has one viscosity, which is a constant. */
function isUniform(model: Formulation, materials: FlowProblem["materials"]): boolean {
  const [{ viscosity }] = materials;
  if (materials.some((each) => each.viscosity !== viscosity)) return false;
  return inspect(model.space.mesh, model.own(model.shaped(viscosity, "viscosity")), model.space).constant;
}

function formulate(model: Formulation, problem: PreparedFlow, inertia: boolean): Outputs {
  const { materials, conditions = [] } = problem;
  model.each(materials, ["viscosity"], ["on", "density"], ({ on, viscosity, density }) =>
    model.requirePositive({ viscosity, density }, on, inertia || model.dynamic),
  );
  const viscosity = form`${model.property(materials, "viscosity")}`;
  const density = inertia || model.dynamic ? form`${model.property(materials, "density")}` : undefined;
  const { bodyForce, pressed } = applyConditions(model, conditions);
  const remainder = bodyForce && hydrostaticRemainder(model, bodyForce);
  const pressure = remainder ? form`p + ${remainder}` : form`p`;
  // The exact flow has no divergence. Taking that off leaves μ ∇u : ∇v inside the fluid, and the true stress on its boundary.
  const isotropic = isUniform(model, materials) ? form`${pressure} + ${viscosity} * div(u)` : pressure;
  const stress = form`2 * ${viscosity} * sym(grad(u)) - ${isotropic} * I`;
  model.add(form`(inner(${stress}, grad(v)) - q * div(u)) * dx`);
  // Under the same measure, one quadrature rule serves the body force and the pressure that balances it.
  if (bodyForce) model.add(form`-dot(${bodyForce}, v) * dx`);
  if (density && inertia) model.add(form`${density} * dot(dot(grad(u), u), v) * dx`);
  if (density && model.dynamic) model.add(form`${density} * dot(dt(u), v) * dx`);

  const boundary = classifyBoundary(model, sealingOf(problem));
  // This is what the traction has beyond μ ∂u/∂n - p n. With div(u), which is zero, taken off, it has only derivatives
  // along the side, and it leaves the matrix symmetric if the viscosity is the same all over the outlet.
  const developed = form`-${viscosity} * (dot(normal, grad(u)) - div(u) * normal)`;
  const open = boundary.filter((side) => side.open);
  if (needsLaplacianForm(model, viscosity, open))
    model.add(form`-${viscosity} * inner(transpose(grad(u)), grad(v)) * dx`);
  else for (const term of tractionTerms(developed, open, false)) model.add(term);
  // Between its nodes a sealed side leaks a little. These terms keep the pressure from working on that leak.
  const sealed = boundary.filter((side) => side.sealed);
  if (sealed.length > 0) model.add(form`dot(${pressure} * v + q * u, normal) * ${measureOf(sealed)}`);

  requireFluid(model);
  const regions = fluidRegions(model, boundary);
  settlePressure(model, regions, problem.zeroMean);
  checkConditions(model, conditions, boundary);
  checkMassBalance(model, regions);
  checkSpin(model, regions);
  checkPins(model, regions, viscosity);
  checkResolution(model, { viscosity, density: inertia ? density : undefined, bodyForce });
  return {
    derived: { vorticity: form`curl(u)` },
    pressure: "p",
    completed: remainder && wholePressure(model, remainder, regions),
    reactionForces: reactionForces(model, boundary, { pressure, stress, pressed }),
  };
}

function flowOf(inertia: boolean): Physics<PreparedFlow> {
  return {
    variant: inertia ? "navier-stokes" : "stokes",
    keys: ["materials"],
    derived: ["vorticity"],
    conditionKeys: () => CONDITIONS,
    depictions: FLOW_DEPICTIONS,
    space({ mesh, order = 2 }) {
      requireWhole(mesh, "the physics stokes and navier-stokes, other than as a weak problem");
      if (mesh.dimension === 1 || mesh.dimension !== mesh.coordinateDimension)
        fail("A flow needs a solid, or a flat mesh in the x-y plane.");
      const u = { components: mesh.dimension, test: "v", order, family: order === 1 ? ("mini" as const) : undefined };
      return { fields: { u, p: { order: Math.max(1, order - 1), test: "q" } }, serendipity: false };
    },
    hasRates: ({ materials }) => materials.some(({ density }) => density !== undefined),
    prepare: (problem) => ({
      ...problem,
      constraints: constraintsOf(problem),
      zeroMean: problem.constraints?.find(({ zeroMean }) => zeroMean === "p"),
    }),
    formulate: (model, problem) => formulate(model, problem, inertia),
  };
}

export const stokes: Physics<FlowProblem> = flowOf(false);
export const navierStokes: Physics<FlowProblem> = flowOf(true);

/** Solves creeping flow for the velocity `u` and the pressure `p`, and derives `vorticity`. */
export function solveStokes(problem: FlowProblem): Solution<number[]> {
  return solveWith(stokes, problem);
}

/** Solves laminar flow for the velocity `u` and the pressure `p`, and derives `vorticity`. */
export function solveNavierStokes(problem: FlowProblem): Solution<number[]> {
  return solveWith(navierStokes, problem);
}
