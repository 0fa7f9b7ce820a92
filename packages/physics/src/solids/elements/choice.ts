// Gives each cell of a solid the element that its material asks for, or says why it cannot.

import { anywhere, type Formulation, fail, together, within } from "@ritzfem/analysis/internal";
import { requireChoice } from "@ritzfem/base";
import type { CellShape } from "@ritzfem/mesh";
import { nodalBasis, sortedSet } from "@ritzfem/mesh/internal";
import { hasOwnConstants } from "../at-rest.ts";
import { ownersOf } from "../groups.ts";
import { flows } from "../inelastic/inelasticity.ts";
import type { ElasticMaterial } from "../materials.ts";
import type { SolidModel } from "../response.ts";
import { type CellKind, type Element, isBrick } from "./element.ts";
import { ELEMENT_NAMES, ELEMENTS } from "./index.ts";
import { mixed } from "./mixed.ts";

/** The cells of one shape that have one element. That is undefined for the standard one. */
export interface Choice {
  readonly element: Element | undefined;
  readonly shape: CellShape;
  readonly cells: Int32Array;
}

/** The cells in which no later material replaces each, by their shape. */
function cellsByMaterial(model: Formulation, materials: readonly ElasticMaterial[]): Omit<Choice, "element">[][] {
  const { mesh } = model.space;
  const owners = ownersOf(model, materials);
  const parts = materials.map((): Omit<Choice, "element">[] => []);
  for (const { type, firstCell, count } of mesh.blocks) {
    const own = materials.map((): number[] => []);
    for (let cell = firstCell; cell < firstCell + count; cell++) own[owners[cell]]?.push(cell);
    for (const [at, cells] of own.entries())
      if (cells.length > 0) parts[at].push({ shape: nodalBasis(type).shape, cells: Int32Array.from(cells) });
  }
  return parts;
}

/** A few cells of other shapes may fill a mesh of bricks, unless they would lock it. */
function checkChoices(
  model: Formulation,
  material: ElasticMaterial,
  choices: readonly Choice[],
  kind: SolidModel,
): void {
  const { mesh } = model.space;
  const asked = `"element: ${material.element}"`;
  const bricks = kind === "solid" ? "hexahedra" : "quadrilaterals";
  const other = choices.find(({ element }) => !element);
  if (material.element === "mixed") {
    if (kind === "plane-stress") fail(`${asked} has no meaning in plane stress, where no change of volume can lock.`);
    if (kind === "solid" && model.traits.largeDisplacement && model.field.order > 2)
      fail(`At large strain in 3D, ${asked} is of order 1 or 2, not ${model.field.order}.`);
    together(mesh, () => {
      if (other)
        fail(
          `${asked} cannot keep a first-order ${other.shape} from locking, such as cell ${mesh.cellNumber(other.cells[0])} of ${mesh.name}. Give "order: 2", or mesh with ${bricks}.`,
        );
    });
  }
  const applies = choices.some(({ element }) => element);
  if (anywhere(mesh, applies) || !anywhere(mesh, other !== undefined)) return;
  if (model.field.order === 1) fail(`${asked} is for ${bricks}, and this material has none. Give "order: 2" instead.`);
  const meant = material.element === "enhanced" ? `${bricks} of order 1` : `${bricks} of order 1 or 2`;
  model.warnings.add(`${asked} has no effect, as it is for ${meant}. These cells do not lock in bending.`, material);
}

function warnOfQuadrature(model: Formulation, choices: readonly Choice[]): void {
  const { quadrature } = model.space;
  const isChosen = (cell: number): boolean => quadrature?.choices[quadrature.ofCell[cell]]?.degree !== undefined;
  if (quadrature && choices.some(({ element, cells }) => element && cells.some(isChosen)))
    model.warnings.add(
      '"quadrature" has no effect on the stiffness of a material with an "element", which has its own rule.',
      model.problem.quadrature,
    );
}

/**
 * Rubber and plastic flow keep the volume, so the standard element would lock. Quadratic simplices have few enough points to
 * bear plastic flow, and the mixed ones would not do better.
 */
function defaultElementOf(material: ElasticMaterial, kind: SolidModel, cells: CellKind): Element | undefined {
  if (material.element !== undefined || kind === "plane-stress" || cells.order > 2) return undefined;
  const isNeeded = hasOwnConstants(material) || (flows(material) && (cells.order === 1 || isBrick(cells)));
  return isNeeded && mixed.appliesTo(cells) ? mixed : undefined;
}

/** Undefined if every material has the standard element. */
export function choicesOf(
  model: Formulation,
  materials: readonly ElasticMaterial[],
  kind: SolidModel,
): Choice[] | undefined {
  const elements = materials.map((material): Element | undefined =>
    within(material, () => ELEMENTS[requireChoice("element", material.element ?? "standard", ELEMENT_NAMES)]),
  );
  if (!elements.some((element) => element) && !materials.some((each) => hasOwnConstants(each) || flows(each)))
    return undefined;
  const { order } = model.field;
  const all = cellsByMaterial(model, materials).flatMap((parts, at) => {
    const asked = elements[at];
    const choices = parts.map((part) => ({
      ...part,
      element: asked?.appliesTo({ ...part, order }) ? asked : defaultElementOf(materials[at], kind, { ...part, order }),
    }));
    if (asked) within(materials[at], () => checkChoices(model, materials[at], choices, kind));
    return choices;
  });
  warnOfQuadrature(model, all);
  const alike = (choice: Choice): Choice[] =>
    all.filter(({ element, shape }) => element === choice.element && shape === choice.shape);
  return all
    .filter((choice) => alike(choice)[0] === choice)
    .map((choice) => ({ ...choice, cells: sortedSet(...alike(choice).map(({ cells }) => cells)) }));
}
