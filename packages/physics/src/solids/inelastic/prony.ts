// Viscoelasticity by Prony's series. Each term has a share of the instantaneous stress, and keeps of that what has not yet relaxed.
// An increment is exact if the stress changes at an even rate in it.
import { sumOf } from "@ritzfem/analysis/internal";
import type { Form } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import { type Memory, newTensor, tensorBefore, type Updates } from "./memory.ts";

export type PronyTerm = Record<"time" | "shear" | "bulk", Form>;

/** What is left of a symmetric stress, of which `volumetric` is the part that resists a change of volume. */
export function relax(
  terms: readonly PronyTerm[],
  stress: Form,
  volumetric: Form,
  memory: Memory,
): { stress: Form; updates: Updates } {
  const deviatoric = form`${stress} - ${volumetric}`;
  const shearBefore = tensorBefore(memory, "deviatoric");
  const bulkBefore = tensorBefore(memory, "volumetric");
  const parts = terms.map(({ time, shear, bulk }, k) => {
    const x = form`${memory.duration} / ${time}`;
    const decay = form`exp(-${x})`;
    const meanDecay = form`if(${x} < 1e-3, 1 - ${x} / 2 * (1 - ${x} / 3 * (1 - ${x} / 4)), (1 - ${decay}) / ${x})`;
    const share = form`${shear} * ${deviatoric} + ${bulk} * ${volumetric}`;
    const change = form`${share} - ${shear} * ${shearBefore} - ${bulk} * ${bulkBefore}`;
    return { share, kept: form`${decay} * ${tensorBefore(memory, `kept${k}`)} + ${meanDecay} * ${change}` };
  });
  return {
    stress: sumOf([stress, ...parts.map(({ share, kept }) => form`${kept} - ${share}`)]),
    updates: {
      deviatoric: newTensor(deviatoric),
      volumetric: newTensor(volumetric),
      ...Object.fromEntries(parts.map(({ kept }, k) => [`kept${k}`, newTensor(kept)])),
    },
  };
}
