// The inertia of a shell, and the damping that is proportional to it.
import { type Formulation, isExplicit } from "@ritzfem/analysis/internal";
import type { Form } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import type { StructureProblem } from "../problem.ts";
import { spinOf } from "../rotations.ts";
import { DRILLING, type Sections } from "./response.ts";

interface Shell {
  readonly model: Formulation;
  readonly problem: StructureProblem;
  readonly sections: Sections;
  /** The direction of the fibres, as they have turned at large displacement. A membrane has none. */
  readonly fibre: Form | undefined;
  readonly measure: Form;
}

/** The rotation about the normal has as much inertia as keeps its frequencies with the highest of the cell. */
export function addInertia({ model, problem, sections, fibre, measure }: Shell): void {
  const { offset = form`0` } = sections;
  const mass = sections.of((section) => section.mass);
  const drag = problem.damping?.mass === undefined ? form`0` : model.quantity(problem.damping.mass);
  const quickening = (value: Form): Form => form`dt(dt(${value})) + ${drag} * dt(${value})`;
  const linear = quickening(form`u`);
  const angular = quickening(form`rotation`);
  const { largeDisplacement } = model.traits;
  if (!fibre) {
    model.add(form`${mass}[0] * dot(${linear}, v) * ${measure}`);
    return;
  }
  // A lumped mass can only turn with its node if it is the same about every axis.
  if (largeDisplacement && isExplicit(problem.analysis?.time)) {
    const rotary = form`${mass}[2] + ${offset} * (2 * ${mass}[1] + ${offset} * ${mass}[0])`;
    model.add(form`(${mass}[0] * dot(${linear}, v) + ${rotary} * dot(${angular}, rotation_test)) * ${measure}`);
    return;
  }
  // A vibration is about a state at rest, in which the change of a rotation is its spin.
  const tumbles = largeDisplacement && problem.analysis?.time !== undefined;
  const spin = tumbles ? spinOf(form`rotation_test`) : form`rotation_test`;
  const tangential = form`cross(${angular}, ${fibre})`;
  const swing = tumbles ? form`${tangential} + cross(dt(rotation), cross(dt(rotation), ${fibre}))` : tangential;
  const testSwing = form`cross(${spin}, ${fibre})`;
  const middle = form`${linear} + ${offset} * ${swing}`;
  const force = form`${mass}[0] * ${middle} + ${mass}[1] * ${swing}`;
  const moment = form`${mass}[1] * ${middle} + ${mass}[2] * ${swing}`;
  const drilling = form`${DRILLING / 10} * ${mass}[2] * dot(${angular}, ${fibre}) * dot(${spin}, ${fibre})`;
  model.add(
    form`(dot(${force}, v + ${offset} * ${testSwing}) + dot(${moment}, ${testSwing}) + ${drilling}) * ${measure}`,
  );
}
