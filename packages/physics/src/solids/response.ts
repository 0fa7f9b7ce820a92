// The strain and the stress that a solid's materials make of its displacement gradient, in each model.

import { type Formulation, fail } from "@ritzfem/analysis/internal";
import type { Form, Quantity } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import type { Law, Properties } from "./laws/law.ts";
import { UNIT } from "./laws/law.ts";
import { linear } from "./laws/linear.ts";
import { type ElasticMaterial, isIsotropic, lawOf, linearLaw, propertyOf } from "./materials.ts";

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

export function vonMisesOf(stress: Form): Form {
  return form`sqrt(1.5) * peak(${stress} - tr(${stress}) / 3 * ${UNIT})`;
}

function smallResponse(strain: Form, stress: Form): Response {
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
  return smallResponse(
    form`${model.property(materials, (_, at) => states[at].strain)}`,
    form`${model.property(materials, (_, at) => states[at].stress)}`,
  );
}

function largeResponse(F: Form, firstPiola: Form): Response {
  return {
    large: true,
    strain: form`(transpose(${F}) * ${F} - ${UNIT}) / 2`,
    stress: form`${firstPiola} * transpose(${F}) / det(${F})`,
    firstPiola,
    firstPiolaRate: form`${F} * dt(inv(${F}) * ${firstPiola})`,
    normal: form`dot(det(${F}) * transpose(inv(${F})), normal)`,
  };
}

/** Each law is written out once, with the properties of all its materials. */
function stressOf(
  model: Formulation,
  materials: readonly ElasticMaterial[],
  deformation: Form,
  lame: Omit<Properties, "of">,
): Form {
  const stressBy = (law: Law): Form => {
    const of = (key: string): Form => {
      const [first] = materials.filter((material) => lawOf(material) === law);
      const pick = (material: ElasticMaterial): Quantity =>
        propertyOf(lawOf(material) === law ? material : first, key) ?? fail(`The law ${first.law} needs "${key}".`);
      return form`${model.property(materials, pick)}`;
    };
    return law.stress(deformation, { ...lame, of });
  };
  const stresses = new Map(Array.from(new Set(materials.map(lawOf)), (law) => [law, stressBy(law)]));
  if (stresses.size === 1) return [...stresses.values()][0];
  return form`${model.property(materials, (material) => stresses.get(lawOf(material)) as Form)}`;
}

export function responseOf(
  model: Formulation,
  materials: readonly ElasticMaterial[],
  kind: SolidModel,
  gradient: Form,
  warming: Form,
): Response {
  const strain = form`sym(${gradient})`;
  const large = materials.some((material) => lawOf(material).large);
  if (large && !materials.every((material) => lawOf(material).large))
    fail("At large strain, every material must have a law for it, such as neo-hookean.");
  if (!materials.every((material) => isIsotropic(model, material))) {
    if (materials.some((material) => lawOf(material) !== linear))
      fail("Beside a material that is not isotropic, every material must be linear.");
    return anisotropic(model, materials, kind, strain, warming);
  }
  const young = model.property(materials, "young");
  const nu = model.property(materials, "poisson");
  const thermalStrain = form`${model.property(materials, ({ expansion = 0 }) => expansion)} * ${warming}`;
  const mu = form`${young} / (2 + 2 * ${nu})`;
  if (kind === "plane-stress") {
    const unit = form`[[1, 0, 0], [0, 1, 0], [0, 0, 0]]`;
    const elastic = form`${strain} - ${thermalStrain} * ${unit}`;
    return smallResponse(
      withThird(strain, form`${thermalStrain} - ${nu} / (1 - ${nu}) * tr(${elastic})`),
      form`2 * ${mu} * ${elastic} + ${young} * ${nu} / (1 - ${nu}^2) * tr(${elastic}) * ${unit}`,
    );
  }
  const lambda = form`${young} * ${nu} / ((1 + ${nu}) * (1 - 2 * ${nu}))`;
  if (!large)
    return smallResponse(
      strain,
      stressOf(model, materials, form`${strain} - ${thermalStrain} * ${UNIT}`, { mu, lambda }),
    );
  const F = form`${UNIT} + ${gradient}`;
  const stretch = form`1 + ${thermalStrain}`;
  return largeResponse(F, form`${stretch}^2 * ${stressOf(model, materials, form`${F} / ${stretch}`, { mu, lambda })}`);
}
