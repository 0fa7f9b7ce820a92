import { type Law, stressOfEnergy } from "./law.ts";

/** Any stored energy that the user writes. */
export const hyperelastic: Law = {
  large: true,
  keys: ["energy"],
  stress: (F, { of }) => stressOfEnergy(of("energy"), F),
};
