// The strain and the stress that a solid's materials make of its displacement gradient, in each model.

import { type Formulation, fail } from "@ritzfem/analysis/internal";
import type { Form } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import { type ElasticMaterial, isIsotropic, linearLaw, UNIT } from "./materials.ts";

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
}

export function withThird(plane: Form, third: Form): Form {
  return form`[[${plane}[0, 0], ${plane}[0, 1], 0], [${plane}[1, 0], ${plane}[1, 1], 0], [0, 0, ${third}]]`;
}

function linearResponse(strain: Form, stress: Form): Response {
  return {
    large: false,
    strain,
    stress,
    firstPiola: stress,
    firstPiolaRate: form`dt(${stress})`,
    normal: form`normal`,
  };
}

/** The strain of a plate whose faces are free: its 13, 23 and 33 parts are those that leave no stress on them. */
function condensed(law: ReturnType<typeof linearLaw>, strain: Form, warming: Form): Form {
  const across = (parts: Form): Form =>
    form`[[0, 0, ${parts}[0]], [0, 0, ${parts}[1]], [${parts}[0], ${parts}[1], ${parts}[2]]]`;
  const [a, b, c] = [form`[1, 0, 0]`, form`[0, 1, 0]`, form`[0, 0, 1]`].map(
    (unit) => form`${law(across(unit), form`0`)}[2]`,
  );
  return form`${strain} - ${across(form`inv(transpose([${a}, ${b}, ${c}])) * ${law(strain, warming)}[2]`)}`;
}

function anisotropic(
  model: Formulation,
  materials: readonly ElasticMaterial[],
  kind: SolidModel,
  strain: Form,
  warming: Form,
): Response {
  const states = materials.map((material) => {
    const law = linearLaw(model, material);
    const whole = kind === "plane-stress" ? condensed(law, strain, warming) : strain;
    return { strain: whole, stress: law(whole, warming) };
  });
  return linearResponse(
    form`${model.property(materials, (_, at) => states[at].strain)}`,
    form`${model.property(materials, (_, at) => states[at].stress)}`,
  );
}

/** The energy is mu / 2 (tr C - 3) - mu log J + lambda / 2 (log J)², of the part of F that is not thermal. */
function neoHookean(gradient: Form, mu: Form, lambda: Form, thermalStrain: Form): Response {
  const F = form`${UNIT} + ${gradient}`;
  const elastic = form`${F} / (1 + ${thermalStrain})`;
  const firstPiola = form`(1 + ${thermalStrain})^2 * (${mu} * ${elastic} + (${lambda} * log(det(${elastic})) - ${mu}) * transpose(inv(${elastic})))`;
  return {
    large: true,
    strain: form`(transpose(${F}) * ${F} - ${UNIT}) / 2`,
    stress: form`${firstPiola} * transpose(${F}) / det(${F})`,
    firstPiola,
    firstPiolaRate: form`${F} * dt(inv(${F}) * ${firstPiola})`,
    normal: form`dot(det(${F}) * transpose(inv(${F})), normal)`,
  };
}

export function responseOf(
  model: Formulation,
  materials: readonly ElasticMaterial[],
  kind: SolidModel,
  gradient: Form,
  warming: Form,
): Response {
  const strain = form`sym(${gradient})`;
  const large = materials.filter(({ law }) => law === "neo-hookean").length;
  if (large > 0 && large < materials.length) fail("At large strain, every material must be neo-Hookean.");
  if (!materials.every((material) => isIsotropic(model, material)))
    return anisotropic(model, materials, kind, strain, warming);
  const young = model.property(materials, "young");
  const nu = model.property(materials, "poisson");
  const thermalStrain = form`${model.property(materials, ({ expansion = 0 }) => expansion)} * ${large > 0 ? model.ramped(warming) : warming}`;
  const mu = form`${young} / (2 + 2 * ${nu})`;
  if (kind === "plane-stress") {
    const unit = form`[[1, 0, 0], [0, 1, 0], [0, 0, 0]]`;
    const elastic = form`${strain} - ${thermalStrain} * ${unit}`;
    return linearResponse(
      withThird(strain, form`${thermalStrain} - ${nu} / (1 - ${nu}) * tr(${elastic})`),
      form`2 * ${mu} * ${elastic} + ${young} * ${nu} / (1 - ${nu}^2) * tr(${elastic}) * ${unit}`,
    );
  }
  const lambda = form`${young} * ${nu} / ((1 + ${nu}) * (1 - 2 * ${nu}))`;
  if (large > 0) return neoHookean(gradient, mu, lambda, thermalStrain);
  const elastic = form`${strain} - ${thermalStrain} * ${UNIT}`;
  return linearResponse(strain, form`2 * ${mu} * ${elastic} + ${lambda} * tr(${elastic}) * ${UNIT}`);
}
