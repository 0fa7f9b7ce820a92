// Materials that share their formulas are worked out together, and each such group has kernels of its own. So the elastic
// parts of a model pay nothing for the rubber or the plasticity of others.
import { type Formulation, requireWhole, within } from "@ritzfem/analysis/internal";
import type { Form } from "@ritzfem/forms";
import { builtInForm as form, Piecewise } from "@ritzfem/forms/internal";
import { Region } from "@ritzfem/mesh";
import { lengthOfProperty } from "./at-rest.ts";
import { INELASTIC_KEYS } from "./inelastic/inelasticity.ts";
import type { ElasticMaterial } from "./materials.ts";

export interface Group {
  /** On the cells of its materials. */
  readonly model: Formulation;
  readonly materials: readonly ElasticMaterial[];
}

/** For each cell, the index of the last material that has it, or -1. */
export function ownersOf(model: Formulation, materials: readonly ElasticMaterial[]): Int32Array {
  const owners = new Int32Array(model.space.mesh.cellCount).fill(-1);
  for (const [at, material] of materials.entries())
    within(material, () => {
      for (const cell of model.subdomain.cells(material.on)) owners[cell] = at;
    });
  return owners;
}

/** Equal for materials that share their formulas. */
export function formulasOf(model: Formulation, material: ElasticMaterial): string {
  const { law = "linear" } = material;
  const terms = law === "ogden" ? lengthOfProperty(model, material, "mu") : 0;
  return [law, terms, ...INELASTIC_KEYS.filter((key) => material[key] !== undefined)].join();
}

export function groupsOf(model: Formulation, materials: readonly ElasticMaterial[]): Group[] {
  const keys = materials.map((material) => formulasOf(model, material));
  if (keys.every((key) => key === keys[0])) return [{ model, materials }];
  requireWhole(model.space.mesh, "materials of different laws in one solid");
  // This refuses a cell that has no material.
  model.property(materials, () => 0);
  const owners = ownersOf(model, materials);
  return [...new Set(keys)].flatMap((key) => {
    const cells = model.subdomain.cells().filter((cell) => keys[owners[cell]] === key);
    if (cells.length === 0) return [];
    return { model: model.restrictedTo(cells), materials: materials.filter((_, at) => keys[at] === key) };
  });
}

/** The value of each group in its own cells. */
export function byGroup(values: readonly (readonly [Formulation, Form])[]): Form {
  if (values.length === 1) return values[0][1];
  const pieces = values.map(
    ([{ subdomain }, value], at) => [at > 0 ? new Region({ cells: subdomain.cells() }) : undefined, value] as const,
  );
  return form`${new Piecewise(pieces)}`;
}
