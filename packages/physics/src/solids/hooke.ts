// Hooke's law for a group of materials, in a solid and in a plate.
import type { Formulation } from "@ritzfem/analysis/internal";
import type { Form } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import { type Properties, UNIT } from "./laws/law.ts";
import { linear } from "./laws/linear.ts";
import { type ElasticMaterial, linearLaw } from "./materials.ts";
import type { Moduli } from "./moduli.ts";
import { type Response, type SolidModel, withThird } from "./response.ts";
import { IN_PLANE, strainTensor, strainVector, stressTensor } from "./tensors.ts";

/** The strain of a plate whose faces are free: its 13, 23 and 33 parts are those that leave no stress on them. */
function condensed(law: ReturnType<typeof linearLaw>, strain: Form, warming: Form): Form {
  const across = (parts: Form): Form =>
    form`[[0, 0, ${parts}[0]], [0, 0, ${parts}[1]], [${parts}[0], ${parts}[1], ${parts}[2]]]`;
  const rows = [form`[1, 0, 0]`, form`[0, 1, 0]`, form`[0, 0, 1]`].map(
    (unit) => form`${law(across(unit), form`0`)}[2]`,
  );
  return form`${strain} - ${across(form`inv(transpose(${rows})) * ${law(strain, warming)}[2]`)}`;
}

/** What a law that is linear in some measure makes of a strain, less its free part. */
export type Hooke = (strain: Form, warming: Form) => Pick<Response, "strain" | "stress">;

export function anisotropic(model: Formulation, materials: readonly ElasticMaterial[], kind: SolidModel): Hooke {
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

export function isotropic(properties: Properties, kind: SolidModel): Hooke {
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

/** With no warming. One matrix for all the materials keeps the derivatives short, as large strain needs. */
export function byModuli({ stiffness, compliance }: Moduli, kind: SolidModel): Hooke {
  return (strain) => {
    const stress = form`${stiffness} * ${strainVector(strain)}`;
    return {
      stress: stressTensor(stress),
      strain: kind === "plane-stress" ? strainTensor(form`${compliance} * ${stress}`) : strain,
    };
  };
}
