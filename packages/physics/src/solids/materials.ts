// The laws of elastic materials. Strain and stress are 3×3 in every model.

import { type Formulation, fail, isDefinite } from "@ritzfem/analysis/internal";
import { inspect } from "@ritzfem/assembly/internal";
import { requireChoice } from "@ritzfem/base";
import type { Form, Quantity } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import type { Selector } from "@ritzfem/mesh";
import { cross } from "@ritzfem/mesh/internal";
import { LAW_KEYS, LAWS } from "./laws/index.ts";
import type { Law } from "./laws/law.ts";
import { UNIT } from "./laws/law.ts";
import { stressTensor } from "./tensors.ts";

/** A solid: isotropic, orthotropic by lists of three, or with any `stiffness`. */
export interface ElasticMaterial {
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
  /** The default is `linear`. `neo-hookean` holds at large strain, for `young` and `poisson` as one number each. */
  readonly law?: "linear" | "neo-hookean";
  /**
   * The default is `standard`. `mixed` does not lock in a nearly incompressible material, `enhanced` is a first-order brick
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
  ...LAW_KEYS.filter((key) => key !== "stiffness"),
];

export const diagonal = (v: Form): Form => form`[[${v}[0], 0, 0], [0, ${v}[1], 0], [0, 0, ${v}[2]]]`;

const rankOf = (model: Formulation, value: Quantity): number =>
  inspect(model.space.mesh, model.quantity(value), model.space).shape.length;

export function lawOf({ law = "linear" }: ElasticMaterial): Law {
  return LAWS[law];
}

/** A property that a law has declared. */
export function propertyOf(material: ElasticMaterial, key: string): Quantity | undefined {
  return (material as Record<string, Quantity | undefined>)[key];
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

export function checkMaterial(model: Formulation, material: ElasticMaterial, planeStress: boolean): void {
  const { on, young, poisson, shear, stiffness, axes, density, expansion, law = "linear" } = material;
  if (stiffness !== undefined && (young ?? poisson ?? shear) !== undefined)
    fail('A material with a "stiffness" takes no "young", "poisson" or "shear".');
  if (stiffness === undefined && poisson === undefined) fail('A material needs "poisson".');
  if (density === undefined && model.dynamic) fail('This analysis needs a "density" for every material.');
  if (density !== undefined)
    model.require(density, on, "density", "0 or more", (entries) => entries.length === 1 && entries[0] >= 0);
  if (axes !== undefined) requireAxes(model, axes, on, false);
  if (expansion !== undefined)
    model.require(expansion, on, "expansion", "a number, three numbers or a 3×3 matrix", (_, shape) =>
      ["", "3", "3,3"].includes(shape.join()),
    );
  const isotropic = young !== undefined && rankOf(model, young) === 0;
  if (requireChoice("law", law, Object.keys(LAWS)) !== "linear" && (!isIsotropic(model, material) || planeStress))
    fail(`A ${LAWS[law].title ?? law} material is isotropic, and cannot be in plane stress.`);
  const stray = LAW_KEYS.find((key) => propertyOf(material, key) !== undefined && !LAWS[law].keys.includes(key));
  if (stray) fail(`The law ${law} takes no "${stray}".`);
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
      rest.length === 0 && nu > -1 && (nu < 0.5 || (nu === 0.5 && planeStress));
    model.require(poisson as Quantity, on, "poisson", "above -1 and below 0.5", possible);
  }
}

/** The strain per degree, as a matrix in the material's axes. */
export function expansionOf(model: Formulation, { expansion = 0 }: ElasticMaterial): Form {
  const alpha = model.quantity(expansion);
  return [form`${alpha} * ${UNIT}`, diagonal(alpha), alpha][rankOf(model, expansion)];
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
