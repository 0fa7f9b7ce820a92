// On a curved cell a linear element cannot hold a pressure that is linear in space. What it misses of a hydrostatic pressure
// would drive a current, which is fast where the viscosity is small. That part is known, so it is added to the unknown.

import type { Formulation } from "@ritzfem/analysis/internal";
import { integrate, interpolate } from "@ritzfem/assembly";
import { Space } from "@ritzfem/dof";
import type { Form, Quantities } from "@ritzfem/forms";
import { asForm, builtInForm as form, Piecewise } from "@ritzfem/forms/internal";
import { Region } from "@ritzfem/mesh";
import type { FluidRegion } from "./regions.ts";

/** An offset below this fraction of the model's size and distance from the origin is rounding. */
const ROUNDING = 1e-14;

/**
 * The hydrostatic pressure less its interpolant: the body force on fluid at rest, times the offset of each point from its own
 * interpolant. It is undefined if no cell needs it.
 */
export function hydrostaticRemainder({ space, extent }: Formulation, bodyForce: Form): Form | undefined {
  const { mesh } = space;
  if (space.field("p").order >= mesh.order) return undefined;
  const position = [form`x`, form`y`, form`z`].slice(0, mesh.dimension);
  const linear = new Space(mesh, { order: 1, components: mesh.dimension, ordering: "natural" });
  const offset = form`${position} - ${interpolate(linear, position)}`;
  const [squares, volume] = integrate<number[]>(mesh, form`[dot(${offset}, ${offset}), 1] * dx`);
  if (Math.sqrt(squares / volume) < ROUNDING * (extent + Math.hypot(...mesh.bounds().min))) return undefined;
  return form`dot(${asForm(bodyForce, { u: position.map(() => 0), p: 0 })}, ${offset})`;
}

/** The whole pressure for results, with the mean 0 where the unknown has it. */
export function wholePressure(
  { space: { mesh } }: Formulation,
  remainder: Form,
  regions: readonly FluidRegion[],
): (names: Quantities) => Quantities {
  const centred = regions
    .filter(({ closed, pins }) => closed && pins.length === 0)
    .map(({ cells }) => new Region({ cells }));
  return (names) => {
    const means = centred.map((region) => {
      const [total, volume] = integrate<number[]>(mesh, asForm(form`[real(${remainder}), 1] * dx(${region})`, names));
      return [region, total / volume] as const;
    });
    return { p: form`${names.p} + ${remainder} - ${new Piecewise([[undefined, 0], ...means])}` };
  };
}
