// What the laws of rubber share. Their energy is one of the change of shape, plus K / 2 (J - 1)² of the change of volume.
import type { Form } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import { DEFORMATION, type Law, type OwnProperties, type Properties, stressOfEnergy } from "./law.ts";

const C = form`transpose(${DEFORMATION}) * ${DEFORMATION}`;
const J = form`det(${DEFORMATION})`;

/** The right Cauchy–Green tensor, its first two invariants, and the ratio of volumes. */
export const INVARIANTS = { C, J, I1: form`tr(${C})`, I2: form`(tr(${C})^2 - inner(${C}, ${C})) / 2` };

/** The two invariants of the change of shape alone. Each is 3 at rest. */
const shrinking = form`${J}^(-2 / 3)`;
export const I1 = form`${shrinking} * ${INVARIANTS.I1}`;
export const I2 = form`${shrinking}^2 * ${INVARIANTS.I2}`;

interface Rubber extends Pick<Law, "title" | "keys"> {
  shearModulus(properties: OwnProperties): Form;
  /** Of the change of shape. */
  energy(properties: Properties): Form;
}

export function rubber({ title, keys, shearModulus, energy }: Rubber): Law {
  return {
    title,
    large: true,
    keys: [...keys, "bulk"],
    shearModulus,
    stress(F, properties) {
      const bulk = form`${properties.lambda} + 2 / 3 * ${properties.mu}`;
      return stressOfEnergy(form`${energy(properties)} + ${bulk} / 2 * (${J} - 1)^2`, F);
    },
  };
}
