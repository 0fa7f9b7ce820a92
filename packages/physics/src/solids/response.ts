import type { Form } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import type { Updates } from "./inelastic/memory.ts";
import { UNIT } from "./laws/law.ts";

export const PLANE_MODELS = ["plane-stress", "plane-strain", "axisymmetric"] as const;
export type SolidModel = (typeof PLANE_MODELS)[number] | "solid";

export interface Response {
  /** Whether the strain is large, so that loads follow the body. */
  readonly large: boolean;
  readonly strain: Form;
  readonly stress: Form;
  /** It works on the gradient of the test function. At small strain it is the stress. */
  readonly firstPiola: Form;
  /** Its rate, less what is due to turning, so that a rigid motion is not damped. */
  readonly firstPiolaRate: Form;
  /** The outward normal, times the ratio of the deformed area to the given one. */
  readonly normal: Form;
  /** Of a material that remembers its past. */
  readonly updates?: Updates;
}

export function withThird(plane: Form, third: Form): Form {
  return form`[[${plane}[0, 0], ${plane}[0, 1], 0], [${plane}[1, 0], ${plane}[1, 1], 0], [0, 0, ${third}]]`;
}

export function vonMisesOf(stress: Form): Form {
  return form`sqrt(1.5) * peak(${stress} - tr(${stress}) / 3 * ${UNIT})`;
}

export function greenStrainOf(gradient: Form): Form {
  return form`sym(${gradient}) + transpose(${gradient}) * ${gradient} / 2`;
}
