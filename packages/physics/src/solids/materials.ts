// The laws of elastic materials. Strain and stress are 3×3 in every model.

import { type Formulation, fail, isDefinite } from "@ritzfem/analysis/internal";
import { inspect } from "@ritzfem/assembly/internal";
import { requireChoice } from "@ritzfem/base";
import type { Form, Quantity } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import type { Selector } from "@ritzfem/mesh";
import { cross } from "@ritzfem/mesh/internal";
import { INELASTIC_KEYS, type Inelasticity } from "./inelastic/inelasticity.ts";
import { LAW_KEYS, LAWS } from "./laws/index.ts";
import type { Law } from "./laws/law.ts";
import { UNIT } from "./laws/law.ts";
import { stressTensor } from "./tensors.ts";

/** A solid: isotropic, orthotropic by lists of three, or with any `stiffness`. */
export interface ElasticMaterial extends Inelasticity {
  readonly on?: Selector;
  /** One number, or those along the three axes. */
  readonly young?: Quantity;
  /** One number, or ν₁₂, ν₁₃ and ν₂₃. */
  readonly poisson?: Quantity;
  /** G₁₂, G₁₃ and G₂₃, of an orthotropic material. */
  readonly shear?: Quantity;
  /** 6×6, in the order 11, 22, 33, 12, 13, 23, for shear strains that are angles. */
  readonly stiffness?: Quantity;
  /** Two vectors of three: the material's first axis, and one in the plane of its first two. They may vary in space. */
  readonly axes?: Quantity;
  /** Strain per degree: one number, three along the axes, or a matrix in them. */
  readonly expansion?: Quantity;
  readonly density?: Quantity;
  /** The default is `linear`. The others hold at large strain: `neo-hookean` for `young` and `poisson`, and the rest for the constants below. */
  readonly law?: "linear" | "neo-hookean" | "mooney-rivlin" | "yeoh" | "ogden" | "hyperelastic";
  /** Of `mooney-rivlin`, `c10` and `c01`; of `yeoh`, `c10`, `c20` and `c30`. All but the first are 0 by default. */
  readonly c10?: Quantity;
  readonly c01?: Quantity;
  readonly c20?: Quantity;
  readonly c30?: Quantity;
  /** Of `ogden`: a list of moduli, whose sum is the shear modulus at rest, and a list of their exponents. */
  readonly mu?: Quantity;
  readonly alpha?: Quantity;
  /** The bulk modulus of those three rubbers. Without it or `poisson`, they are incompressible. */
  readonly bulk?: Quantity;
  /** Of `hyperelastic`: the stored energy per volume at rest, in `F`, `C`, `J`, `I1` and `I2`. */
  readonly energy?: Quantity;
  /** What the body has before it moves: one number, three along x, y and z, or a matrix. */
  readonly initialStress?: Quantity;
  /** A strain that is free of stress, as that of a warming is. It is given in the same way. */
  readonly initialStrain?: Quantity;
  /**
   * The default is `standard`, but `mixed` for rubber, plasticity and creep where that helps. `mixed` does not lock in a nearly incompressible material, `enhanced` is a first-order brick
   * for bending, and `reduced` is a brick with reduced integration and hourglass control.
   */
  readonly element?: "standard" | "mixed" | "enhanced" | "reduced";
}

export const MATERIAL_KEYS = [
  "on",
  "poisson",
  "axes",
  "expansion",
  "density",
  "law",
  "element",
  "initialStress",
  "initialStrain",
  ...INELASTIC_KEYS,
  ...LAW_KEYS.filter((key) => key !== "stiffness"),
];

export const diagonal = (v: Form): Form => form`[[${v}[0], 0, 0], [0, ${v}[1], 0], [0, 0, ${v}[2]]]`;

const rankOf = (model: Formulation, value: Quantity): number =>
  inspect(model.space.mesh, model.quantity(value), model.space).shape.length;

export function lawOf({ law = "linear" }: ElasticMaterial): Law {
  return LAWS[law];
}

export function isIsotropic(model: Formulation, { young, expansion = 0 }: ElasticMaterial): boolean {
  return young !== undefined && rankOf(model, young) === 0 && rankOf(model, expansion) === 0;
}

/** Two vectors of three make axes, which come as the rows of a matrix. */
export function frameOf(axes: Form): Form {
  const [first, third] = [form`${axes}[0]`, form`cross(${axes}[0], ${axes}[1])`].map(
    (vector) => form`${vector} / norm(${vector})`,
  );
  return form`[${first}, cross(${third}, ${first}), ${third}]`;
}

/** Refuses vectors that span no plane, or with `flat`, another than the x-y plane. */
export function requireAxes(model: Formulation, axes: Quantity, on: Selector | undefined, flat: boolean): void {
  const wanted = `two vectors of three that are not parallel${flat ? ", in the x-y plane" : ""}`;
  model.require(axes, on, "axes", wanted, (entries, shape) => {
    if (shape.join() !== "2,3") return false;
    const normal = cross(entries.slice(0, 3), entries.slice(3));
    const size = Math.hypot(...normal);
    const spans = size > 1e-9 * Math.hypot(...entries.slice(0, 3)) * Math.hypot(...entries.slice(3));
    return spans && (!flat || Math.hypot(normal[0], normal[1]) <= 1e-9 * size);
  });
}

export function stiffnessOf(model: Formulation, { young, poisson, shear, stiffness }: ElasticMaterial): Form {
  if (stiffness !== undefined) return model.quantity(stiffness);
  const thrice = (value: Quantity): Form =>
    rankOf(model, value) === 0 ? form`${model.quantity(value)} * [1, 1, 1]` : model.quantity(value);
  const E = thrice(young as Quantity);
  const nu = thrice(poisson as Quantity);
  const G = thrice(shear ?? form`${E}[0] / (2 + 2 * ${nu}[0])`);
  const a = form`-${nu}[0] / ${E}[0]`;
  const b = form`-${nu}[1] / ${E}[0]`;
  const c = form`-${nu}[2] / ${E}[1]`;
  const C = form`inv([[1 / ${E}[0], ${a}, ${b}], [${a}, 1 / ${E}[1], ${c}], [${b}, ${c}, 1 / ${E}[2]]])`;
  const row = (i: number): Form => form`[${C}[${i}, 0], ${C}[${i}, 1], ${C}[${i}, 2], 0, 0, 0]`;
  return form`[${row(0)}, ${row(1)}, ${row(2)}, [0, 0, 0, ${G}[0], 0, 0], [0, 0, 0, 0, ${G}[1], 0], [0, 0, 0, 0, 0, ${G}[2]]]`;
}

/** What does not depend on the law. */
export function checkShared(model: Formulation, material: ElasticMaterial): void {
  const { on, axes, density, law = "linear" } = material;
  if (density === undefined && model.dynamic) fail('This analysis needs a "density" for every material.');
  if (density !== undefined)
    model.require(density, on, "density", "0 or more", (entries) => entries.length === 1 && entries[0] >= 0);
  if (axes !== undefined) requireAxes(model, axes, on, false);
  for (const key of ["expansion", "initialStress", "initialStrain"] as const)
    if (material[key] !== undefined)
      model.require(material[key], on, key, "a number, three numbers or a 3×3 matrix", (_, shape) =>
        ["", "3", "3,3"].includes(shape.join()),
      );
  const { keys } = LAWS[requireChoice("law", law, Object.keys(LAWS))];
  const stray = LAW_KEYS.find((key) => Reflect.get(material, key) !== undefined && !keys.includes(key));
  if (stray) fail(`The law ${law} takes no "${stray}".`);
}

/** Of a material that is given by `young` or `stiffness`. */
export function checkMaterial(model: Formulation, material: ElasticMaterial, planeStress: boolean): void {
  const { on, young, poisson, shear, stiffness, law = "linear" } = material;
  if (stiffness !== undefined && (young ?? poisson ?? shear) !== undefined)
    fail('A material with a "stiffness" takes no "young", "poisson" or "shear".');
  checkShared(model, material);
  if ((young ?? stiffness) === undefined) fail("This needs one of: young, stiffness.");
  if (stiffness === undefined && poisson === undefined) fail('A material needs "poisson".');
  const isotropic = young !== undefined && rankOf(model, young) === 0;
  if (law !== "linear" && !isIsotropic(model, material)) fail(`A ${LAWS[law].title ?? law} material is isotropic.`);
  if (isotropic === (shear !== undefined) && stiffness === undefined)
    fail('An orthotropic material has three each of "young", "poisson" and "shear".');
  if (!isotropic)
    model.require(
      stiffnessOf(model, material),
      on,
      "The stiffness",
      "6×6, symmetric and positive definite",
      (entries, shape) => shape.join() === "6,6" && isDefinite(entries),
    );
  else {
    model.requirePositive({ young }, on);
    const possible = ([nu, ...rest]: number[]): boolean =>
      rest.length === 0 && nu > -1 && (nu < 0.5 || (nu === 0.5 && planeStress && law === "linear"));
    model.require(poisson as Quantity, on, "poisson", "above -1 and below 0.5", possible);
  }
}

/** One number, three or a matrix, as a matrix. */
export function asMatrix(model: Formulation, value: Quantity = 0): Form {
  const given = model.quantity(value);
  return [form`${given} * ${UNIT}`, diagonal(given), given][rankOf(model, value)];
}

/** The strain per degree, as a matrix in the material's axes. */
export function expansionOf(model: Formulation, { expansion }: ElasticMaterial): Form {
  return asMatrix(model, expansion);
}

/** The 3×3 strain that a warming makes without stress, in the axes of space. */
export function thermalStrainOf(model: Formulation, materials: readonly ElasticMaterial[], warming: Form): Form {
  if (materials.every(({ expansion = 0 }) => rankOf(model, expansion) === 0))
    return form`${model.property(materials, ({ expansion = 0 }) => expansion)} * ${warming} * ${UNIT}`;
  const expansion = model.property(materials, (material) => {
    const axes = material.axes === undefined ? UNIT : frameOf(model.quantity(material.axes));
    return form`transpose(${axes}) * ${expansionOf(model, material)} * ${axes}`;
  });
  return form`${warming} * ${expansion}`;
}

/** The stress that any linear material has at a strain and a rise in temperature. */
export function linearLaw(model: Formulation, material: ElasticMaterial): (strain: Form, warming: Form) => Form {
  const { axes } = material;
  const C = stiffnessOf(model, material);
  const R = axes === undefined ? UNIT : frameOf(model.quantity(axes));
  const thermal = expansionOf(model, material);
  return (strain, warming) => {
    const e = form`${R} * ${strain} * transpose(${R}) - ${warming} * ${thermal}`;
    const s = form`${C} * [${e}[0, 0], ${e}[1, 1], ${e}[2, 2], 2 * ${e}[0, 1], 2 * ${e}[0, 2], 2 * ${e}[1, 2]]`;
    return form`transpose(${R}) * ${stressTensor(s)} * ${R}`;
  };
}
