// Warnings about a flow: conditions that do not do what they seem to, and velocities that the mesh does not resolve.

import type { Located, Solution } from "@ritzfem/analysis";
import { type Formulation, rounded } from "@ritzfem/analysis/internal";
import { integrate, interpolate } from "@ritzfem/assembly";
import { Space, type Value } from "@ritzfem/dof";
import type { Form } from "@ritzfem/forms";
import { asForm, builtInForm as form } from "@ritzfem/forms/internal";
import { Region, type Selector } from "@ritzfem/mesh";
import type { BoundarySide } from "./boundary.ts";
import type { FluidRegion } from "./regions.ts";

/** The divergence of a velocity that is resolved is below this fraction of its gradient, even with singular corners. */
const MOST_DIVERGENCE = 0.25;
/** A divergence does not matter if, over one cell, it comes to less than this fraction of the speed. */
const LEAST_ERROR = 0.05;
/** A flow whose strain rate is below this fraction of its gradient is a rigid rotation. */
const LEAST_STRAIN = 0.05;
/** Galerkin's method starts to oscillate at a cell Reynolds number of 2, and is often still useful at ten times that. */
const HIGH_CELL_REYNOLDS = 20;

export function checkConditions(
  { subdomain, warnings }: Formulation,
  conditions: readonly (Located & {
    readonly velocity?: unknown;
    readonly pressure?: unknown;
    readonly slip?: boolean;
  })[],
  boundary: readonly BoundarySide[],
): void {
  const bySide = new Map(boundary.map((each) => [each.side, each]));
  const sidesOf = (on: Selector): (BoundarySide | undefined)[] =>
    Array.from(subdomain.sides(on), (side) => bySide.get(side));
  for (const condition of conditions) {
    const { on, velocity, pressure, slip } = condition;
    const sides = on === undefined ? [] : sidesOf(on);
    const isTied = (side: BoundarySide | undefined): boolean => !side || side.open || side.tied;
    if (pressure !== undefined && sides.length > 0 && !sides.some(isTied))
      warnings.add(
        "This pressure moves nothing, since no fluid can cross its sides. They are not an outlet.",
        condition,
      );
    if (slip === false && pressure === undefined && sides.some((side) => side?.open))
      warnings.add('"slip: false" leaves these sides open. For a wall, prescribe the velocity.', condition);
    if (
      (velocity !== undefined || slip) &&
      on !== undefined &&
      sides.includes(undefined) &&
      subdomain.mesh.cells(on).length === 0
    )
      warnings.add(
        "This wall has fluid on both sides, and the pressure cannot jump across it, so fluid leaks through. Give it a thickness, or cut the mesh along it.",
        condition,
      );
  }
}

/** Slip walls that are round but for the error of the mesh let a steady flow spin at a rate which that error decides. */
export function checkSpin(model: Formulation, regions: readonly FluidRegion[]): void {
  const slipping = regions.filter(({ boundary }) => boundary.every(({ sealed }) => sealed));
  for (const { cells } of model.dynamic ? [] : slipping)
    model.finalChecks.push((solution) => {
      const [strain, gradient] = solution.integral<number[]>(
        form`[norm(sym(grad(u)))^2, norm(grad(u))^2]`,
        new Region({ cells }),
      );
      if (strain < LEAST_STRAIN ** 2 * gradient)
        model.warnings.add(
          "The fluid turns almost as a rigid body, which its slip walls do not resist, so its speed means little. Prescribe a velocity somewhere.",
        );
    });
}

/** Whether a body force is only the rounding of other kinds' fields, as buoyancy is at the reference temperature. */
function isRounding(solution: Solution<Value>, bodyForce: Form): boolean {
  const { parts, context, names } = solution;
  const others = parts.flatMap((part) => (part.context === context ? [] : part.context.fields));
  if (others.length === 0) return false;
  const disturbed = Object.fromEntries(others.map((name) => [name, form`(1 + 1e-10) * ${names[name]}`]));
  const change = form`${asForm(bodyForce, disturbed)} - ${bodyForce}`;
  const [size, changed] = solution.integral<number[]>(form`[norm(${bodyForce})^2, norm(${change})^2]`);
  return size < changed;
}

/** Whether the body force varies within cells by enough to drive the divergence, and that is more than rounding. */
function explainsDivergence(solution: Solution<Value>, bodyForce: Form, viscosity: Form): boolean {
  const { mesh } = solution.field.space;
  const force = asForm(bodyForce, solution.names);
  const cells = new Space(mesh, { family: "discontinuous", order: 0, components: mesh.dimension, ordering: "natural" });
  const variation = form`cellSize * (${force} - ${interpolate(cells, force)})`;
  const [viscous, unbalanced, pressure] = solution.integral<number[]>(
    form`[(${viscosity} * div(u))^2, dot(${variation}, ${variation}), p^2]`,
  );
  return viscous < unbalanced && viscous > 1e-20 * pressure && !isRounding(solution, bodyForce);
}

/**
 * The elements make the divergence zero only on average. In oscillations and spurious currents it is of the size of the
 * gradient, which tells them from a flow that is resolved, as Poiseuille's is at any Reynolds number.
 */
export function checkResolution(
  model: Formulation,
  { viscosity, density, bodyForce }: { readonly viscosity: Form; readonly density?: Form; readonly bodyForce?: Form },
): void {
  if (!density && !bodyForce) return;
  const { order } = model.space.field("u");
  model.finalChecks.push((solution) => {
    if (solution.imag || solution.eigenvalues) return;
    const cellReynolds = form`${density ?? 0} * norm(u) * cellSize / (${order} * ${viscosity})`;
    const measures = form`[div(u)^2, inner(grad(u), grad(u)), (cellSize * div(u))^2, dot(u, u), div(u)^2 * ${cellReynolds}]`;
    const [divergence, gradient, error, speed, weighted] = integrate<number[]>(
      model.space.mesh,
      asForm(model.own(form`${measures} * dx(degree = ${2 * order})`), solution.names),
    );
    const fraction = Math.sqrt(divergence / gradient);
    if (!(fraction > MOST_DIVERGENCE && error > LEAST_ERROR ** 2 * speed)) return;
    const sign = `The mesh does not resolve the velocity, whose divergence is ${rounded(100 * fraction)}% of its gradient`;
    if (bodyForce && explainsDivergence(solution, bodyForce, viscosity))
      model.warnings.add(
        `${sign}. A body force that the pressure's elements cannot balance drives such currents. Refine the mesh, raise the order, or take the hydrostatic part out of the body force.`,
      );
    else if (weighted > HIGH_CELL_REYNOLDS * divergence)
      model.warnings.add(
        `${sign}: the cell Reynolds number is about ${rounded(weighted / divergence)}. Refine the mesh.`,
      );
  });
}
