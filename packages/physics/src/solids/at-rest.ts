// A material of any law, as the linear one that it is near its state of rest. Elements and checks go by that.
import { type Formulation, fail, isDefinite } from "@ritzfem/analysis/internal";
import { inspect } from "@ritzfem/assembly/internal";
import type { Form, Quantity } from "@ritzfem/forms";
import { asForm, builtInForm as form } from "@ritzfem/forms/internal";
import { DEFORMATION, type OwnProperties, stressOfEnergy, UNIT } from "./laws/law.ts";
import { INVARIANTS } from "./laws/rubber.ts";
import { type ElasticMaterial, lawOf } from "./materials.ts";
import { VOIGT_PAIRS } from "./tensors.ts";

/** The bulk modulus of an incompressible rubber, over its shear modulus. A higher one would only cost iterations and digits. */
export const INCOMPRESSIBLE = 1e4;
const MOST_TERMS = 6;

/** A property that a law has declared. An energy may use the deformation. */
export function propertyOf(model: Formulation, material: ElasticMaterial, key: string, otherwise?: Form): Form {
  const given = (material as Record<string, Quantity | undefined>)[key] ?? otherwise;
  if (given === undefined) fail(`The law ${material.law} needs "${key}".`);
  const own = model.quantity(given);
  return key === "energy" ? asForm(own, { F: DEFORMATION, ...INVARIANTS }) : own;
}

export function lengthOfProperty(model: Formulation, material: ElasticMaterial, key: string): number {
  return inspect(model.space.mesh, propertyOf(model, material, key), model.space).shape[0] ?? 0;
}

function shearModulusOf(model: Formulation, material: ElasticMaterial): Form | undefined {
  const properties: OwnProperties = {
    of: (key, otherwise) => propertyOf(model, material, key, otherwise),
    lengthOf: (key) => lengthOfProperty(model, material, key),
  };
  return lawOf(material).shearModulus?.(properties);
}

/** The stress of a stored energy at rest, and its 6×6 stiffness there. */
function restOfEnergy(model: Formulation, material: ElasticMaterial): { stress: Form; stiffness: Form } {
  const stress = stressOfEnergy(propertyOf(model, material, "energy"), DEFORMATION);
  const rows = VOIGT_PAIRS.map(([i, j]) => {
    const slopes = form`sym(derivativeBy(sym(${stress})[${i}, ${j}], ${DEFORMATION}))`;
    return VOIGT_PAIRS.map(([k, l]) => form`${slopes}[${k}, ${l}]`);
  });
  const atRest = (value: Form): Form => form`replacing(${value}, ${DEFORMATION}, ${UNIT})`;
  return { stress: atRest(stress), stiffness: atRest(form`sym(${rows})`) };
}

export function atRest(model: Formulation, material: ElasticMaterial): ElasticMaterial {
  if (material.law === "hyperelastic") return { ...material, stiffness: restOfEnergy(model, material).stiffness };
  const mu = shearModulusOf(model, material);
  if (!mu) return material;
  const nu = model.quantity(material.poisson ?? 0.5);
  const byPoisson = form`${mu} * if(${nu} < 0.5, 2 * (1 + ${nu}) / (3 - 6 * ${nu}), ${INCOMPRESSIBLE})`;
  const bulk = material.bulk === undefined ? byPoisson : model.quantity(material.bulk);
  return {
    ...material,
    young: form`9 * ${bulk} * ${mu} / (3 * ${bulk} + ${mu})`,
    poisson: form`(3 * ${bulk} - 2 * ${mu}) / (6 * ${bulk} + 2 * ${mu})`,
  };
}

function checkEnergy(model: Formulation, material: ElasticMaterial): void {
  const { on, poisson } = material;
  if (poisson !== undefined) fail('A material with an "energy" takes no "poisson". Give the energy a term in J.');
  model.shaped(form`replacing(${propertyOf(model, material, "energy")}, ${DEFORMATION}, ${UNIT})`, "energy");
  const { stress, stiffness } = restOfEnergy(model, material);
  model.require(
    form`norm(${stress}) / norm(${stiffness})`,
    on,
    "The stress that the energy gives at rest, over its stiffness,",
    'zero (a preload is given as "initialStress")',
    ([ratio]) => !(ratio > 1e-9),
  );
  model.require(stiffness, on, "The energy is unstable at rest. Its stiffness there", "positive definite", (entries) =>
    isDefinite(entries),
  );
}

function checkRubber(model: Formulation, material: ElasticMaterial): void {
  const { on, bulk, poisson, mu, alpha, law } = material;
  if (bulk !== undefined && poisson !== undefined) fail('Give a rubber "bulk" or "poisson", not both.');
  model.requirePositive({ bulk }, on);
  if (poisson !== undefined)
    model.require(
      model.shaped(poisson, "poisson"),
      on,
      "poisson",
      "above -1, and 0.5 at most",
      ([nu]) => nu > -1 && nu <= 0.5,
    );
  if (law === "ogden") {
    const count = lengthOfProperty(model, material, "mu");
    if (count < 1 || count > MOST_TERMS || count !== lengthOfProperty(model, material, "alpha"))
      fail(`"mu" and "alpha" must be lists of one length, from 1 to ${MOST_TERMS}.`);
    model.shaped(mu as Quantity, "mu", count);
    model.require(
      model.shaped(alpha as Quantity, "alpha", count),
      on,
      "alpha",
      "other than 0",
      (all) => !all.includes(0),
    );
  } else
    for (const [key, value] of Object.entries(material))
      if (value !== undefined && lawOf(material).keys.includes(key)) model.shaped(value, key);
  const name = `This ${lawOf(material).title} rubber is unstable at rest. Its shear modulus there`;
  model.require(shearModulusOf(model, material) as Form, on, name, "positive", ([modulus]) => modulus > 0);
}

/** Whether a law has constants of its own, and no `young`. */
export function hasOwnConstants(material: ElasticMaterial): boolean {
  return material.law === "hyperelastic" || lawOf(material)?.shearModulus !== undefined;
}

export function checkOwnConstants(model: Formulation, material: ElasticMaterial): void {
  const { young, axes, expansion = 0, law } = material;
  if (young !== undefined)
    fail(`The law ${law} takes no "young". Its stiffness comes from "${lawOf(material).keys[0]}".`);
  if (axes !== undefined) fail(`The law ${law} takes no "axes".`);
  model.shaped(expansion, "expansion");
  if (law === "hyperelastic") checkEnergy(model, material);
  else checkRubber(model, material);
}
