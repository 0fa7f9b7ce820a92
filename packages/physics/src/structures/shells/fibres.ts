// A section whose law is not linear is integrated through its thickness, by Simpson's rule. Each point is in plane stress, with
// the law of a solid. The transverse shear stays elastic.

import { type Formulation, fail, sumOf } from "@ritzfem/analysis/internal";
import type { Form } from "@ritzfem/forms";
import { builtInForm as form, placeholder } from "@ritzfem/forms/internal";
import { Constitution } from "../../solids/constitution.ts";
import { INELASTIC_KEYS, INELASTIC_RESULTS, isInelastic } from "../../solids/inelastic/inelasticity.ts";
import { newNumber, type Updates } from "../../solids/inelastic/memory.ts";
import { frozenMemory, memoryIn, variable } from "../../solids/inelastic/variables.ts";
import { LAW_KEYS, LAWS } from "../../solids/laws/index.ts";
import { FREE_PLACEHOLDER, UNIT } from "../../solids/laws/law.ts";
import { lawOf } from "../../solids/materials.ts";
import { checkAnyMaterial } from "../../solids/solid.ts";
import type { StructureMaterial } from "../problem.ts";
import type { SectionForces, SectionStrains, Sections } from "./response.ts";
import { packed } from "./surface.ts";

const POINTS = { usual: 5, most: 21 };
/** What stands for the three strains at a point while its tangent is found. */
const STRAIN = form`${[0, 1, 2].map((k) => placeholder(FREE_PLACEHOLDER + k))}`;

/** The stress at a point, which at large displacement is Piola's second, and the strain across the shell there. */
export interface Fibre {
  readonly stress: Form;
  readonly across: Form;
}

export interface IntegratedSection {
  /** Those that the strains cause now, and those that a state has. The two differ if the material remembers its past. */
  readonly forces: Omit<SectionForces, "shear">;
  readonly shownForces: Omit<SectionForces, "shear">;
  /** As a state has them: at the bottom, in the middle and at the top. */
  readonly surfaces: readonly Fibre[];
  /** By point. */
  readonly updates: readonly Updates[];
  readonly results: Readonly<Record<string, Form>>;
}

export const INTEGRATED_KEYS = [
  ...INELASTIC_KEYS,
  ...LAW_KEYS.filter((key) => !LAWS.linear.keys.includes(key)),
  "sectionPoints",
];

export function isIntegrated(material: StructureMaterial): boolean {
  return isInelastic(material) || lawOf(material)?.large === true;
}

export function checkIntegrated(model: Formulation, material: StructureMaterial): void {
  const { layers, law, sectionPoints = POINTS.usual, membrane } = material;
  if (!isIntegrated(material) || membrane) {
    if (material.sectionPoints !== undefined)
      fail('"sectionPoints" is for a shell that bends, and whose law is not linear.');
  } else if (!(sectionPoints % 2 === 1 && sectionPoints >= 3 && sectionPoints <= POINTS.most))
    fail(`"sectionPoints" must be an odd number from 3 to ${POINTS.most}, not ${sectionPoints}.`);
  if (!isIntegrated(material)) return;
  if (layers) fail('A shell of "layers" is linear elastic. Give it one "thickness".');
  if (law === "hyperelastic")
    fail('A shell cannot have the law hyperelastic, whose "energy" is written along x, y and z.');
  checkAnyMaterial(model, material, true);
}

/** The heights, and the shares of the thickness, as fractions of that. */
function ruleOf({ membrane, sectionPoints = POINTS.usual }: StructureMaterial): { height: number; weight: number }[] {
  if (membrane) return [{ height: 0, weight: 1 }];
  const last = sectionPoints - 1;
  return Array.from({ length: sectionPoints }, (_, k) => ({
    height: k / last - 0.5,
    weight: (k === 0 || k === last ? 1 : k % 2 ? 4 : 2) / (3 * last),
  }));
}

/** A displacement gradient that has a strain, which is listed with its shear as an angle. Of Green's strain, it is triangular. */
function gradientOf(strain: Form, large: boolean): Form {
  if (!large) return form`[[${strain}[0], ${strain}[2], 0], [0, ${strain}[1], 0], [0, 0, 0]]`;
  const elongation = (twice: Form): Form => form`${twice} / (1 + sqrt(1 + ${twice}))`;
  const first = elongation(form`2 * ${strain}[0]`);
  const lean = form`${strain}[2] / (1 + ${first})`;
  return form`[[${first}, ${lean}, 0], [0, ${elongation(form`2 * ${strain}[1] - ${lean}^2`)}, 0], [0, 0, 0]]`;
}

export interface IntegratedSetting {
  readonly model: Formulation;
  readonly materials: readonly StructureMaterial[];
  readonly sections: Sections;
  /** Of the middle surface. */
  readonly warming: Form;
  /** What the names of its history variables start with. */
  readonly owner: string;
  /** Whether its forces are those of a state that buckling has changed elastically. */
  readonly frozen?: boolean;
}

export const ownerAt = (owner: string, point: number): string => `${owner}_${point}`;

function fibreAt(
  { model, materials, sections, warming, owner, frozen }: IntegratedSetting,
  point: number,
  height: Form,
  strain: Form,
): Fibre & {
  readonly tangent: Form;
  readonly updates: Updates;
} {
  const large = model.traits.largeDisplacement === true;
  const memory = frozen ? frozenMemory(ownerAt(owner, point)) : memoryIn(model, ownerAt(owner, point));
  const law = new Constitution(model, materials, {
    kind: "plane-stress",
    large,
    warming: sections.gradient ? form`${warming} + ${height} * ${sections.gradient}` : warming,
    memory: isInelastic(materials[0]) ? memory : undefined,
  });
  const gradient = gradientOf(STRAIN, large);
  const response = law.responseTo(gradient);
  const stress = packed(large ? form`inv(${UNIT} + ${gradient}) * ${response.firstPiola}` : response.stress);
  const at = (value: Form): Form => form`replacing(${value}, ${STRAIN}, held(${strain}))`;
  const updates = {
    ...response.updates,
    stress: { components: 3, value: stress },
    across: newNumber(form`${response.strain}[2, 2]`),
  };
  return {
    stress: at(stress),
    across: at(updates.across.value),
    tangent: at(form`sym(${[0, 1, 2].map((k) => form`derivativeBy(${stress}[${k}], ${STRAIN})`)})`),
    updates: Object.fromEntries(Object.entries(updates).map(([name, own]) => [name, { ...own, value: at(own.value) }])),
  };
}

/** The strains of a shell depend on dozens of values. So each law is differentiated by its own three, and the sums by the rest. */
export function integratedSection(setting: IntegratedSetting, { stretch, bend }: SectionStrains): IntegratedSection {
  const { materials, sections, owner } = setting;
  const thickness = sections.of((section) => section.thickness);
  const rule = ruleOf(materials[0]);
  const heights = rule.map(({ height }) => form`${height} * ${thickness}`);
  const fibres = heights.map((height, k) => fibreAt(setting, k, height, form`${stretch} + ${height} * ${bend}`));
  const scales = [thickness, form`${thickness}^2`, form`${thickness}^3`];
  const momentOf = (power: number, pick: (point: number) => Form): Form =>
    form`${scales[power]} * ${sumOf(rule.map(({ height, weight }, k) => form`${weight * height ** power} * ${pick(k)}`))}`;
  const stiffness = [0, 1, 2].map((power) => momentOf(power, (k) => fibres[k].tangent));
  const resultant = (power: number): Form =>
    form`${momentOf(power, (k) => fibres[k].stress)} + ${stiffness[power]} * deviation(${stretch}) + ${stiffness[power + 1]} * deviation(${bend})`;
  const forces = { force: resultant(0), moment: resultant(1) };
  const onSurfaces = [0, (rule.length - 1) / 2, rule.length - 1];
  if (!isInelastic(materials[0]))
    return { forces, shownForces: forces, surfaces: onSurfaces.map((k) => fibres[k]), updates: [], results: {} };

  const stored = (name: string, point: number): Form => variable(name, ownerAt(owner, point));
  const resultOf = (name: string): Form =>
    name === "dissipation"
      ? form`max(0, ${momentOf(0, (k) => stored(name, k))} / ${thickness})`
      : rule.reduce((most, _, k) => form`max(${most}, ${stored(name, k)})`, form`0`);
  const names = INELASTIC_RESULTS.filter((name) => name in fibres[0].updates);
  return {
    forces,
    shownForces: { force: momentOf(0, (k) => stored("stress", k)), moment: momentOf(1, (k) => stored("stress", k)) },
    surfaces: onSurfaces.map((k) => ({ stress: stored("stress", k), across: stored("across", k) })),
    updates: fibres.map(({ updates }) => updates),
    results: Object.fromEntries(names.map((name) => [name, resultOf(name)])),
  };
}
