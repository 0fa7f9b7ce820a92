// The strain and the stress that a solid's materials make of its displacement gradient, in each model.

import { type Formulation, fail } from "@ritzfem/analysis/internal";
import type { Form } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import type { Properties } from "./laws/law.ts";
import { UNIT } from "./laws/law.ts";
import { linear } from "./laws/linear.ts";
import { type ElasticMaterial, isIsotropic, lawOf, linearLaw, propertyOf, thermalStrainOf } from "./materials.ts";

export const PLANE_MODELS = ["plane-stress", "plane-strain", "axisymmetric"] as const;
export type SolidModel = (typeof PLANE_MODELS)[number] | "solid";

const IN_PLANE = form`[[1, 0, 0], [0, 1, 0], [0, 0, 0]]`;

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

/** What a law that is linear in some measure makes of a strain, less its free part. */
type Hooke = (strain: Form, warming: Form) => Pick<Response, "strain" | "stress">;

function anisotropic(model: Formulation, materials: readonly ElasticMaterial[], kind: SolidModel): Hooke {
  return (strain, warming) => {
    const states = materials.map((material) => {
      const law = linearLaw(model, material);
      const whole = kind === "plane-stress" ? condensed(law, strain, warming) : strain;
      return { strain: whole, stress: law(whole, warming) };
    });
    return {
      strain: form`${model.property(materials, (_, at) => states[at].strain)}`,
      stress: form`${model.property(materials, (_, at) => states[at].stress)}`,
    };
  };
}

function isotropic(model: Formulation, materials: readonly ElasticMaterial[], kind: SolidModel): Hooke {
  const properties = propertiesOf(model, materials);
  const { young, poisson: nu, mu } = properties;
  return (strain, warming) => {
    const thermalStrain = form`${properties.expansion} * ${warming}`;
    if (kind !== "plane-stress")
      return { strain, stress: linear.stress(form`${strain} - ${thermalStrain} * ${UNIT}`, properties) };
    const elastic = form`${strain} - ${thermalStrain} * ${IN_PLANE}`;
    return {
      strain: withThird(strain, form`${thermalStrain} - ${nu} / (1 - ${nu}) * tr(${elastic})`),
      stress: form`2 * ${mu} * ${elastic} + ${young} * ${nu} / (1 - ${nu}^2) * tr(${elastic}) * ${IN_PLANE}`,
    };
  };
}

function propertiesOf(model: Formulation, materials: readonly ElasticMaterial[]): Properties {
  const young = form`${model.property(materials, "young")}`;
  const poisson = form`${model.property(materials, "poisson")}`;
  return {
    young,
    poisson,
    mu: form`${young} / (2 + 2 * ${poisson})`,
    lambda: form`${young} * ${poisson} / ((1 + ${poisson}) * (1 - 2 * ${poisson}))`,
    expansion: form`${model.property(materials, ({ expansion = 0 }) => expansion)}`,
    of: (key) =>
      form`${model.property(materials, (material) => propertyOf(material, key) ?? fail(`The law ${material.law} needs "${key}".`))}`,
  };
}

export function greenStrainOf(gradient: Form): Form {
  return form`sym(${gradient}) + transpose(${gradient}) * ${gradient} / 2`;
}

/** `thinning` is the stretch across a plate, less 1. A pressure on its edges does not feel that. */
function largeResponse(gradient: Form, firstPiola: Form, thinning?: Form): Response {
  const whole = thinning ? withThird(gradient, thinning) : gradient;
  const F = form`${UNIT} + ${whole}`;
  const inPlane = form`${UNIT} + ${gradient}`;
  return {
    large: true,
    strain: greenStrainOf(whole),
    stress: form`${firstPiola} * transpose(${F}) / det(${F})`,
    firstPiola,
    firstPiolaRate: form`${inPlane} * dt(inv(${inPlane}) * ${firstPiola})`,
    normal: form`dot(det(${inPlane}) * transpose(inv(${inPlane})), normal)`,
  };
}

/** The law of St Venant and Kirchhoff: Piola's second stress is linear in Green's strain, from the state that is free of stress. */
function stVenantKirchhoff(hooke: Hooke, kind: SolidModel, gradient: Form, free: Form): Response {
  const shrinking = form`inv(${UNIT} + ${free})`;
  const elastic = form`(${gradient} - ${free}) * ${shrinking}`;
  const green = greenStrainOf(elastic);
  const isPlate = kind === "plane-stress";
  const { strain, stress } = hooke(isPlate ? withThird(green, form`0`) : green, form`0`);
  const firstPiola = form`(${UNIT} + ${elastic}) * ${stress} * transpose(${shrinking}) * det(${UNIT} + ${free})`;
  const thinning = form`(1 + ${free}[2, 2]) * sqrt(1 + 2 * ${strain}[2, 2]) - 1`;
  return largeResponse(gradient, firstPiola, isPlate ? thinning : undefined);
}

/** The materials share one law. */
export function responseOf(
  model: Formulation,
  materials: readonly ElasticMaterial[],
  { kind, large, warming }: { readonly kind: SolidModel; readonly large: boolean; readonly warming: Form },
  gradient: Form,
): Response {
  const law = lawOf(materials[0]);
  if (law.large) {
    const properties = propertiesOf(model, materials);
    const stretch = form`1 + ${properties.expansion} * ${warming}`;
    const stress = law.stress(form`(${UNIT} + ${gradient}) / ${stretch}`, properties);
    return largeResponse(gradient, form`${stretch}^2 * ${stress}`);
  }
  const hooke = (materials.every((each) => isIsotropic(model, each)) ? isotropic : anisotropic)(model, materials, kind);
  if (large) return stVenantKirchhoff(hooke, kind, gradient, thermalStrainOf(model, materials, warming));
  const { strain, stress } = hooke(form`sym(${gradient})`, warming);
  return smallResponse(strain, stress);
}
