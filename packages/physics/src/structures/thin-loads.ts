// The spread loads that shells and beams have in common.
import { type Formulation, fail } from "@ritzfem/analysis/internal";
import { inspect } from "@ritzfem/assembly/internal";
import type { Form } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import { centrifugalField, type Spin } from "../solids/conditions/centrifugal.ts";
import type { Body, Place } from "./body.ts";
import { spinOf } from "./rotations.ts";

/** A resultant over a section, of a force per volume or per mass: its zeroth moment, and where that acts. */
export interface Resultant {
  /** The thickness or the area; or the mass per area or per length. */
  readonly size: Form;
  /** The place of its centre, and the displacement there with its test function. */
  readonly position: Form;
  readonly displacement: Form;
  readonly motion: Form;
  /** The variation of the second order of that displacement, if the centre lies off the nodes. */
  readonly swing?: Form;
  /** Whether `motion` depends on the state, as it does off the nodes at large displacement. */
  readonly follows?: boolean;
}

export interface Carrier extends Pick<Body, "motion" | "turning"> {
  readonly model: Formulation;
  readonly volume: Resultant;
  /** Of the rule for loads on its cells, if its motion does not show what that needs. */
  readonly degree?: number;
  /** It refuses a material with no density. */
  mass(): Resultant;
}

export function measureOf({ part, on }: Place, degree?: number): Form {
  if (degree !== undefined) return form`dx(${on}, degree = ${degree})`;
  return part === "cells" ? form`dx(${on})` : form`ds(${on})`;
}

/** A moment per length or per area on the rotations of nodes. It keeps its direction as they turn. */
export function addSpreadMoment(model: Formulation, moment: Form, measure: Form): void {
  const { rotations } = model.supports;
  const term = form`-dot(${moment}, rotation_test) * ${measure}`;
  if (rotations && inspect(model.space.mesh, moment, model.space).unknown) {
    model.add(form`-dot(${moment}, ${spinOf(form`rotation_test`)}) * ${measure}`);
    return;
  }
  model.add(term);
  rotations?.addSpreadMoment(model.own(term));
}

/** All but a pressure. A traction on sides is per area of their cross-section. */
export function thinLoads({ model, motion, turning, volume, mass, degree }: Carrier): Body["addLoad"] {
  return (key, value, place, frame) => {
    const measure = measureOf(place, degree);
    const through = ({ size, motion: test }: Resultant, density: Form): Form =>
      form`-${size} * dot(${density}, ${test}) * ${measure}`;
    const addThrough = (own: Resultant, density: Form): void => {
      if (own.follows) model.addFollowerLoad(through(own, density));
      else model.add(through(own, density));
      if (own.swing) model.addStressStiffness(through({ ...own, motion: own.swing }, density));
    };
    if (key === "centrifugal") {
      const { pullAt, center } = centrifugalField(value as Spin, model, "solid");
      const own = mass();
      if (model.traits.largeDisplacement)
        return model.addFollowerLoad(through(own, pullAt(form`${own.position} + ${own.displacement} - ${center}`)));
      addThrough(own, pullAt(form`${own.position} - ${center}`));
      model.addStressStiffness(through(own, pullAt(own.displacement)));
      return;
    }
    const given = model.shaped(value, key, 3);
    const load = frame ? form`dot(${given}, ${frame})` : given;
    if (key === "gravity") addThrough(mass(), load);
    else if (key === "bodyForce" || (key === "traction" && place.part === "sides")) addThrough(volume, load);
    else if (key !== "lineMoment") model.add(form`-dot(${load}, ${motion}) * ${measure}`);
    else model.add(form`-dot(${load}, ${turning ?? fail("A truss or a membrane cannot take a moment.")}) * ${measure}`);
  };
}
