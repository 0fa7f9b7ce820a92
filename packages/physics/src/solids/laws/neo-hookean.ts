import { builtInForm as form } from "@ritzfem/forms/internal";
import type { Law } from "./law.ts";

/** The energy is mu / 2 (tr C - 3) - mu log J + lambda / 2 (log J)². */
export const neoHookean: Law = {
  title: "neo-Hookean",
  large: true,
  keys: [],
  stress: (F, { mu, lambda }) => form`${mu} * ${F} + (${lambda} * log(det(${F})) - ${mu}) * transpose(inv(${F}))`,
};
