// The materials' laws as they are at rest, by which an element shapes its strain whatever the law does beyond that.

import type { Formulation } from "@ritzfem/analysis/internal";
import type { Form } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import { UNIT } from "./laws/law.ts";
import { type ElasticMaterial, isIsotropic, linearLaw } from "./materials.ts";
import type { SolidModel } from "./response.ts";
import { inverseOfPart, rangeOf, strainTensor, stressTensor, stressVector, unitVector } from "./tensors.ts";

/** Matrices are in the axes of space. */
export interface Moduli {
  /** 6×6. In plane stress, it is that of a plate whose faces are free. */
  readonly stiffness: Form;
  /** 6×6, of the solid in any model. */
  readonly compliance: Form;
  /** The 3×3 stress of an even swelling, scaled to a trace of 3. Its product with a strain is in proportion to the pressure. */
  readonly swellingStress: Form;
  /** The 3×3 strain that is free of stress. At large strain it is the stretch, less the unit matrix. */
  readonly thermalStrain: Form;
}

const PLANE_COMPONENTS = [0, 1, 3];

function isotropicMatrix(direct: Form, cross: Form, shear: Form): Form {
  return form`[
    [${direct}, ${cross}, ${cross}, 0, 0, 0],
    [${cross}, ${direct}, ${cross}, 0, 0, 0],
    [${cross}, ${cross}, ${direct}, 0, 0, 0],
    [0, 0, 0, ${shear}, 0, 0],
    [0, 0, 0, 0, ${shear}, 0],
    [0, 0, 0, 0, 0, ${shear}]]`;
}

function isotropic(model: Formulation, materials: readonly ElasticMaterial[]): Omit<Moduli, "thermalStrain"> {
  const young = model.property(materials, "young");
  const nu = model.property(materials, "poisson");
  const mu = form`${young} / (2 + 2 * ${nu})`;
  const lambda = form`2 * ${mu} * ${nu} / (1 - 2 * ${nu})`;
  return {
    stiffness: isotropicMatrix(form`${lambda} + 2 * ${mu}`, lambda, mu),
    compliance: isotropicMatrix(form`1 / ${young}`, form`-${nu} / ${young}`, form`1 / ${mu}`),
    swellingStress: UNIT,
  };
}

function anisotropic(model: Formulation, materials: readonly ElasticMaterial[]): Omit<Moduli, "thermalStrain"> {
  const given = model.property(materials, (material) => {
    const law = linearLaw(model, material);
    return rangeOf(6).map((at) => stressVector(law(strainTensor(form`${unitVector(6, at)}`), form`0`)));
  });
  const stiffness = form`sym(${given})`;
  const compliance = inverseOfPart(stiffness, rangeOf(6));
  const swollen = stressTensor(form`${stiffness} * [1, 1, 1, 0, 0, 0]`);
  return {
    stiffness,
    compliance,
    swellingStress: form`3 * ${swollen} / tr(${swollen})`,
  };
}

export function moduliOf(
  model: Formulation,
  materials: readonly ElasticMaterial[],
  kind: SolidModel,
): Omit<Moduli, "thermalStrain"> {
  const of = materials.every((material) => isIsotropic(model, material)) ? isotropic : anisotropic;
  const moduli = of(model, materials);
  return kind === "plane-stress"
    ? { ...moduli, stiffness: inverseOfPart(moduli.compliance, PLANE_COMPONENTS) }
    : moduli;
}
