// Warnings that the mesh is too coarse for a sound field.

import type { Solution } from "@ritzfem/analysis";
import { type Formulation, rounded } from "@ritzfem/analysis/internal";
import { assembleVector } from "@ritzfem/assembly";
import type { Value } from "@ritzfem/dof";
import type { Form } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import { phasePerCell } from "../frequency.ts";

/** The properties of the fluid, and the depth of a 2D model. */
interface Medium {
  readonly speed: Form;
  readonly density: Form;
  readonly depth: Form;
}

/** The errors that are warned of: in the speed of a wave, in its phase across the model, and in a resonant amplitude. */
const MOST_SPEED_ERROR = 0.03;
const MOST_PHASE_ERROR = 0.5;
const MOST_AMPLITUDE_ERROR = 0.1;

/** The relative error in the speed of a wave: (p! / (2p)!)² (kh)^2p / (2 (2p + 1)) for elements of order p. */
function dispersion(phase: number, order: number): number {
  let factor = 1;
  for (let k = order + 1; k <= 2 * order; k++) factor *= phase / k;
  return factor ** 2 / (2 * (2 * order + 1));
}

/**
 * The inertia of the field relative to the work that its loads and its damping could do. Near an undamped resonance, that
 * is about the frequency over its distance from the resonance.
 */
function amplification(solution: Solution<Value>, wavenumber: Form, { density, depth }: Medium): number {
  const { space } = solution.field;
  const [real, imaginary] = [form`real(${solution.names.p})`, form`imag(${solution.names.p})`].map((p) =>
    assembleVector(
      space,
      form`(dot(grad(${p}), grad(v)) * real(1 / ${density}) - real(${wavenumber}^2 / ${density}) * ${p} * v) * ${depth} * dx`,
    ),
  );
  const [inertia, weights] = solution.integral<number[]>(form`abs(${wavenumber}^2 / ${density}) * [abs(p)^2, 1]`);
  // A load could be where the pressure is typical, and not on a node of the wave. A prescribed pressure is what it is.
  const fixed = solution.context.equations.constraints.fixed();
  const pressureAt = (dof: number): number =>
    fixed[dof] ? Math.hypot(solution.field.values[dof], solution.imag?.values[dof] ?? 0) : Math.sqrt(inertia / weights);
  return inertia / real.reduce((work, load, dof) => work + Math.hypot(load, imaginary[dof]) * pressureAt(dof), 0);
}

/** The frame of a run in time with the highest pressure, and the root mean square of its wavenumbers. */
function loudest(solution: Solution<Value>, weight: Form): { frame: Solution<Value>; wavenumber: Form } {
  const { frames, context } = solution;
  const peaks = frames.map((each) => context.equations.largest(each.state.values));
  // What is prescribed at t = 0 may jump within one cell, whatever the mesh.
  const frame =
    frames[peaks.lastIndexOf(peaks.filter((_, at) => frames[at].time !== 0).reduce((a, b) => Math.max(a, b)))];
  const [gradients, squares] = frame.integral<number[]>(form`${weight} * [dot(grad(p), grad(p)), p^2]`);
  return { frame, wavenumber: form`${Math.sqrt(gradients / squares) || 0}` };
}

/** Warns if the mesh is too coarse for the frequency, for the highest mode, or for the waves of a run in time. */
export function checkWavelength(model: Formulation, given: Form | undefined, medium: Medium): void {
  const { order } = model.space.field("p");
  const weight = form`1 / abs(${medium.density})`;
  model.finalChecks.push((solution) => {
    const highest = Math.sqrt(Math.abs(solution.eigenvalues?.at(-1) ?? 0));
    const { frames } = solution;
    const last = frames.reduce((top, each) => ((each.frequency ?? 0) >= (top.frequency ?? 0) ? each : top), solution);
    const omega = last.frequency === undefined ? given : form`${2 * Math.PI * last.frequency}`;
    const { frame, wavenumber } = model.problem.analysis?.time
      ? loudest(solution, weight)
      : { frame: last, wavenumber: form`${omega ?? highest} / ${medium.speed}` };
    const phase = phasePerCell(frame, "p", form`abs(${wavenumber})`, weight);
    const error = dispersion(phase, order);
    const [squares, volume] = frame.integral<number[]>(form`${weight} * abs(p)^2 * [abs(${wavenumber})^2, 1]`);
    const phaseError = omega ? error * Math.sqrt(squares / volume) * model.extent : 0;
    if (error > MOST_SPEED_ERROR || phaseError > MOST_PHASE_ERROR)
      model.warnings.add(
        `There are about ${rounded((2 * Math.PI) / phase)} cells in a wavelength${highest ? " of the highest mode" : ""}, too few for order ${order} in a model of this size. Refine the mesh, or raise the order.`,
      );
    else if (given && Math.max(error, 1e-12) * amplification(solution, wavenumber, medium) > MOST_AMPLITUDE_ERROR)
      model.warnings.add(
        "The frequency is so near a resonance that the error of the mesh decides the amplitude. Add the damping that the real system has, or refine the mesh.",
      );
  });
}
