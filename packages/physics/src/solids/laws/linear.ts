import { builtInForm as form } from "@ritzfem/forms/internal";
import type { Law } from "./law.ts";
import { UNIT } from "./law.ts";

/** Hooke's law. */
export const linear: Law = {
  large: false,
  keys: ["shear", "stiffness"],
  stress: (strain, { mu, lambda }) => form`2 * ${mu} * ${strain} + ${lambda} * tr(${strain}) * ${UNIT}`,
};
