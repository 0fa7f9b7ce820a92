// The inelastic properties of materials: what is refused or warned of, and their values over a group.
import { type Formulation, fail, rounded, within } from "@ritzfem/analysis/internal";
import { inspect, sampleCells } from "@ritzfem/assembly/internal";
import { requireKnownKeys } from "@ritzfem/base";
import type { Form, Quantity } from "@ritzfem/forms";
import { asForm, builtInForm as form } from "@ritzfem/forms/internal";
import { PLASTIC_STRAIN } from "../laws/law.ts";
import { type ElasticMaterial, isIsotropic, lawOf } from "../materials.ts";
import type { FlowLaw } from "./flow.ts";
import { type Creep, flows, isInelastic, type Plasticity, type Relaxation } from "./inelasticity.ts";
import type { PronyTerm } from "./prony.ts";

const MOST_TERMS = 20;
/** The plastic strains at which an expression is looked at for a fall. */
const PROBES = [0, ...Array.from({ length: 24 }, (_, k) => 2 * 1.5 ** (k - 23))];

/** How many rows a yield stress has that is a table, or else 0. */
function rowCountOf(model: Formulation, { yield: given }: Plasticity): number {
  const wanted = 'The table of "yield" must be rows of a plastic strain and a stress.';
  if (Array.isArray(given) && !(given.length > 0 && given.every((row) => row?.length === 2))) fail(wanted);
  const { shape } = inspect(model.space.mesh, asForm(model.quantity(given), { plasticStrain: 0 }), model.space);
  return shape.length === 0 ? 0 : shape.length === 2 && shape[1] === 2 ? shape[0] : fail(wanted);
}

function yieldStressAt(model: Formulation, plastic: Plasticity, plasticStrain: Quantity): Form {
  const given = model.quantity(plastic.yield);
  const count = rowCountOf(model, plastic);
  if (count === 0) return asForm(given, { plasticStrain });
  return count === 1 ? form`${given}[0, 1]` : form`table(${plasticStrain}, ${given})`;
}

/** The first two of some rows of a plastic strain and a stress between which the stress falls. */
function firstFall(model: Formulation, { on }: ElasticMaterial, rows: Form): string | undefined {
  const { mesh } = model.space;
  const { unknown, evolving, complex } = inspect(mesh, rows, model.space);
  if (unknown || evolving || complex) return undefined;
  let fall: string | undefined;
  sampleCells(mesh, rows, model.subdomain.clip(on), (sampled) => {
    const entries = Array.from(sampled);
    const at = entries.findIndex((stress, k) => k > 1 && k % 2 === 1 && stress < (1 - 1e-12) * entries[k - 2]);
    const point = (k: number): string => `${rounded(entries[k], 4)} at a plastic strain of ${rounded(entries[k - 1])}`;
    if (at >= 0) fall ??= `from ${point(at - 2)} to ${point(at)}`;
  });
  return fall;
}

function checkPlasticity(model: Formulation, material: ElasticMaterial, plastic: Plasticity): void {
  if (plastic?.yield === undefined) fail('"plastic" needs "yield", the yield stress.');
  requireKnownKeys(plastic, ["yield", "kinematic"]);
  const { on } = material;
  const isTable = rowCountOf(model, plastic) > 0;
  if (isTable) {
    const wanted = "rows of a plastic strain and a stress, with strains that rise from 0";
    const rises = (entries: number[]): boolean =>
      entries.every((each, k) => k % 2 === 1 || k < 2 || each > entries[k - 2]);
    model.require(plastic.yield, on, 'The table of "yield"', wanted, (entries) => entries[0] === 0 && rises(entries));
  }
  model.requirePositive({ "The first yield stress": yieldStressAt(model, plastic, 0) }, on);
  if (plastic.kinematic !== undefined) {
    model.require(model.shaped(plastic.kinematic, "kinematic"), on, "kinematic", "0 or more", ([slope]) => slope >= 0);
    if (material.creep) fail('A material with "creep" takes no "kinematic" hardening.');
  }
  const probed = (): Form =>
    form`${PROBES.map((plasticStrain) => [plasticStrain, asForm(model.quantity(plastic.yield), { plasticStrain })])}`;
  const fall =
    typeof plastic.yield !== "number" && firstFall(model, material, isTable ? model.quantity(plastic.yield) : probed());
  if (fall)
    model.warnings.add(
      `The yield stress falls ${fall}. Past that the strain gathers in single cells, and the answer depends on the mesh. ` +
        "If the curve is from a test in tension, give the true stress and the logarithmic plastic strain.",
      material,
    );
}

function checkCreep(model: Formulation, { on }: ElasticMaterial, creep: Creep): void {
  if (creep?.coefficient === undefined || creep.exponent === undefined)
    fail('"creep" needs "coefficient" and "exponent".');
  requireKnownKeys(creep, ["coefficient", "exponent", "timeExponent"]);
  const check = (key: keyof Creep, wanted: string, test: (value: number) => boolean): void =>
    model.require(model.shaped(creep[key] ?? 0, key), on, `The ${key} of creep`, wanted, ([value]) => test(value));
  check("coefficient", "0 or more", (value) => value >= 0);
  check("exponent", "1 or more", (value) => value >= 1);
  check("timeExponent", "above -1", (value) => value > -1);
}

function checkRelaxation(model: Formulation, material: ElasticMaterial, terms: readonly Relaxation[]): void {
  const { on } = material;
  if (!Array.isArray(terms) || terms.length === 0 || terms.length > MOST_TERMS)
    fail(`"viscoelastic" must be a list of 1 to ${MOST_TERMS} terms.`);
  if (flows(material)) fail('A "viscoelastic" material takes no "plastic" or "creep".');
  for (const term of terms)
    within(term, () => {
      requireKnownKeys(term, ["time", "shear", "bulk"]);
      if (term.time === undefined || (term.shear ?? term.bulk) === undefined)
        fail('A term of "viscoelastic" needs "time", and "shear" or "bulk".');
      model.requirePositive({ "A time of relaxation": term.time }, on);
    });
  for (const key of ["shear", "bulk"] as const)
    model.require(
      terms.map((term) => model.shaped(term[key] ?? 0, key)),
      on,
      `The fractions of the ${key} modulus that relax`,
      "0 or more, with a sum of 1 at most",
      (fractions) => fractions.every((each) => each >= 0) && fractions.reduce((a, b) => a + b) <= 1 + 1e-12,
    );
}

export function checkInelasticity(model: Formulation, material: ElasticMaterial): void {
  if (!isInelastic(material)) return;
  const { plastic, creep, viscoelastic, law, element } = material;
  const key = plastic !== undefined ? "plastic" : creep !== undefined ? "creep" : "viscoelastic";
  if (flows(material) && lawOf(material).large)
    fail(`The law ${law} takes no "${key}". Leave out "law", and give the problem "largeDisplacement: true".`);
  if (!lawOf(material).large && !isIsotropic(model, material)) fail(`A material with "${key}" must be isotropic.`);
  if (flows(material) && element === "enhanced")
    fail(`"element: enhanced" would lock under "${key}". Give "order: 2", or leave out "element".`);
  if (plastic !== undefined) checkPlasticity(model, material, plastic);
  if (creep !== undefined) checkCreep(model, material, creep);
  if (viscoelastic !== undefined) checkRelaxation(model, material, viscoelastic);
  const { analysis, steps = [] } = model.problem as { analysis?: { time?: object }; steps?: readonly object[] };
  if ((creep ?? viscoelastic) && !analysis?.time && !model.role.inStep && steps.length === 0)
    model.warnings.add(
      `"${creep ? "creep" : "viscoelastic"}" has no effect, as it acts only in an analysis with "time".`,
      material,
    );
}

/** Of materials that have the same inelastic keys. */
export function flowPropertiesOf(
  model: Formulation,
  materials: readonly ElasticMaterial[],
): Pick<FlowLaw, "yieldStress" | "kinematic" | "creep"> {
  const over = (pick: (material: Required<ElasticMaterial>) => Quantity): Form =>
    form`${model.property(materials as Required<ElasticMaterial>[], pick)}`;
  const ofCreep = (key: keyof Creep): Form => over(({ creep }) => creep[key] ?? 0);
  const isKinematic = materials.some(({ plastic }) => plastic?.kinematic !== undefined);
  return {
    yieldStress: materials[0].plastic && over(({ plastic }) => yieldStressAt(model, plastic, PLASTIC_STRAIN)),
    kinematic: isKinematic ? over(({ plastic }) => plastic.kinematic ?? 0) : undefined,
    creep: materials[0].creep && {
      coefficient: ofCreep("coefficient"),
      exponent: ofCreep("exponent"),
      timeExponent: ofCreep("timeExponent"),
    },
  };
}

/** A material with fewer terms than the others has some in which nothing relaxes. */
export function pronyTermsOf(model: Formulation, materials: readonly ElasticMaterial[]): PronyTerm[] {
  const length = Math.max(...materials.map(({ viscoelastic = [] }) => viscoelastic.length));
  return Array.from({ length }, (_, k) => {
    const over = (key: keyof Relaxation, otherwise: number): Form =>
      form`${model.property(materials, ({ viscoelastic }) => viscoelastic?.[k]?.[key] ?? otherwise)}`;
    return { time: over("time", 1), shear: over("shear", 0), bulk: over("bulk", 0) };
  });
}
