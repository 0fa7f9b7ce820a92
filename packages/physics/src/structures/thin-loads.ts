// The spread loads that shells and beams have in common.
import { type Formulation, fail } from "@ritzfem/analysis/internal";
import type { Form } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import { centrifugalField, type Spin } from "../solids/conditions/centrifugal.ts";
import type { Body, Place } from "./body.ts";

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
}

export interface Carrier extends Pick<Body, "motion" | "turning"> {
  readonly model: Formulation;
  readonly volume: Resultant;
  /** It refuses a material with no density. */
  mass(): Resultant;
}

export function measureOf({ part, on }: Place): Form {
  return part === "cells" ? form`dx(${on})` : form`ds(${on})`;
}

/** All but a pressure. A traction on sides is per area of their cross-section. */
export function thinLoads({ model, motion, turning, volume, mass }: Carrier): Body["addLoad"] {
  return (key, value, place, frame) => {
    const measure = measureOf(place);
    const through = ({ size, motion: test }: Resultant, density: Form): Form =>
      form`-${size} * dot(${density}, ${test}) * ${measure}`;
    const addThrough = (own: Resultant, density: Form): void => {
      model.add(through(own, density));
      if (own.swing) model.addStressStiffness(through({ ...own, motion: own.swing }, density));
    };
    if (key === "centrifugal") {
      const { pullAt, center } = centrifugalField(value as Spin, model, "solid");
      const own = mass();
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
