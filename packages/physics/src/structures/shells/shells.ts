// Shells and membranes: the family of a structure's surface cells.

import { type Formulation, fail, isExplicit, requireWhole, sumOf } from "@ritzfem/analysis/internal";
import type { Form } from "@ritzfem/forms";
import { byShape, builtInForm as form, sampled } from "@ritzfem/forms/internal";
import { type Mesh, Region } from "@ritzfem/mesh";
import { blockOf, nodalBasis } from "@ritzfem/mesh/internal";
import { atRest } from "../../solids/at-rest.ts";
import { formulasOf } from "../../solids/groups.ts";
import { isInelastic } from "../../solids/inelastic/inelasticity.ts";
import type { Updates } from "../../solids/inelastic/memory.ts";
import { joinedUpdates } from "../../solids/inelastic/memory.ts";
import { addVariables } from "../../solids/inelastic/variables.ts";
import { requireAxes } from "../../solids/materials.ts";
import { cellsIn } from "../assignment.ts";
import type { Assigned, Body, Family } from "../body.ts";
import type { StructureMaterial, StructureProblem } from "../problem.ts";
import { checkInsideOut, checkShells, type Gauges, warnOfTurnedCells } from "./checks.ts";
import { type Directors, directorsOf } from "./directors.ts";
import type { IntegratedSection, IntegratedSetting } from "./fibres.ts";
import { checkIntegrated, INTEGRATED_KEYS, integratedSection, isIntegrated, ownerAt } from "./fibres.ts";
import { addInertia } from "./inertia.ts";
import { shellLoads } from "./loads.ts";
import { LARGE_DISPLACEMENT, SMALL_DISPLACEMENT, type Theory } from "./motion.ts";
import { overshootOf } from "./overshoot.ts";
import { strainRatesOf } from "./rates.ts";
import {
  contractionOf,
  DRILLING,
  type SectionForces,
  type SectionStrains,
  type Sections,
  sectionForcesOf,
  sectionStrainsOf,
  sectionsOf,
  typicalStiffnesses,
} from "./response.ts";
import { type Loaded, SHELL_RESULTS, SHELL_RESULTS_ON_DEMAND, shellResults, withSection } from "./results.ts";
import { warnOfRoughness } from "./roughness.ts";
import { checkLayers, LAYER_KEYS, layersOf } from "./section.ts";
import { sheetsOf } from "./sheets.ts";
import { bondSkins } from "./skins.ts";
import { type Element, membraneStrainsOf, strainsOf, swingBetweenNodes } from "./strains.ts";
import { deformedNormalOf, surfaceOf } from "./surface.ts";
import { atNodes, degreeOf, type ShellOrder, type ShellShape } from "./tying.ts";

/** Beyond this angle the spring against drilling hardens, or a moment with a part along the normal would spin its node round. */
const FREE_DRILLING = 0.05;

const SHAPES: readonly ShellShape[] = ["triangle", "quadrilateral"];

/** The cells of one body that have one shape. */
interface Patch {
  readonly model: Formulation;
  readonly problem: StructureProblem;
  readonly element: Element;
  readonly sections: Sections;
  readonly measure: Form;
  readonly bends: boolean;
  readonly theory: Theory;
  /** The materials as they were given, if their law is integrated through the thickness; and what their variables are called. */
  readonly integrated?: Pick<IntegratedSetting, "materials" | "owner">;
}

function checkMaterial(model: Formulation, { material, cells }: Assigned): void {
  const { mesh } = model.space;
  const { on, thickness, layers, axes, membrane, offset, warmingGradient } = material;
  if (thickness === undefined && layers === undefined)
    fail(
      `Cell ${mesh.cellNumber(cells[0])} of ${mesh.name} has no thickness. A material on surfaces needs "thickness" or "layers".`,
    );
  if (membrane !== undefined && typeof membrane !== "boolean") fail('"membrane" must be true or false.');
  if (membrane && (offset ?? warmingGradient) !== undefined)
    fail('A membrane does not bend, so it takes no "offset" or "warmingGradient".');
  checkIntegrated(model, material);
  checkLayers(model, atRest(model, material));
  if (warmingGradient !== undefined && layersOf(material).every(({ expansion }) => expansion === undefined))
    model.warnings.add('"warmingGradient" has no effect, as the material has no "expansion".', material);
  if (axes === undefined) return;
  requireAxes(model, axes, on, false);
  const first = form`${model.quantity(axes)}[0]`;
  const normal = form`cross(slope([x, y, z], 0), slope([x, y, z], 1))`;
  const sine = form`norm(cross(${first}, ${normal})) / norm(${first}) / norm(${normal})`;
  model.require(
    sine,
    new Region({ cells }),
    'The angle between the first of "axes" and the normal',
    "above 0",
    ([angle]) => angle > 1e-6,
  );
}

/** The stiffness against drilling is never above a fraction of that in shear, as it would be in a cell that is smaller than it is thick. */
function drillingStiffnessOf(sections: Sections): Form {
  const typical = typicalStiffnesses(sections);
  return form`${DRILLING} * ${typical}[0] / (cellSize^2 + 4 * ${typical}[0] / ${typical}[1])`;
}

/** The warming whose linear expansion is Green's strain of the true one, so that a free shell grows just as a solid does. */
function warmingAtLargeStrain(rise: Form, sections: Sections): Form {
  if (!sections.isotropic) return rise;
  return form`${rise} * (1 + ${sections.of(({ plies }) => plies[0].swelling)} * ${rise} / 2)`;
}

/** Adds the stiffness, the damping and the stress stiffness, and gives the first of them and the state. */
function addStiffness({ model, problem, element, sections, measure, bends, theory, integrated }: Patch): {
  internalForce: Form;
  loaded: Loaded;
  /** The same if the materials stayed elastic, as they do in a small vibration. */
  vibrating: Loaded;
  section: IntegratedSection | undefined;
  gauges: Gauges;
} {
  const { warming, damping = {} } = problem;
  const { surface } = element;
  const large = theory === LARGE_DISPLACEMENT;
  const given =
    warming === undefined ? sections.gradient && form`0` : model.rampedWarming(model.shaped(warming, "warming"));
  const rise = given && large ? warmingAtLargeStrain(given, sections) : given;
  const axes = sections.axesIn(surface);
  const workAxes = sections.isotropic ? undefined : axes;
  const kinematics = bends ? strainsOf : membraneStrainsOf;
  const strains = kinematics(element, theory.actual);
  const virtual = (strain: Form): Form =>
    bends ? form`variationBy(${strain}, u, rotation)` : form`variationBy(${strain}, u)`;
  const forcesOf = (own: SectionStrains, heated: Form | undefined): SectionForces => {
    const forces = sectionForcesOf(element, sections, own, heated);
    return bends ? forces : { ...forces, moment: form`0 * ${forces.moment}` };
  };
  const workOf = (
    { force, moment, shear }: SectionForces,
    { stretch, bend, shear: slip }: SectionStrains,
    as: (force: Form) => Form,
  ): Form =>
    form`dot(${as(force)}, ${virtual(stretch)}) + dot(${as(moment)}, ${virtual(bend)}) + dot(${as(shear)}, ${virtual(slip)})`;
  const own = sectionStrainsOf(strains, workAxes);
  const overshoot =
    large && bends && !isExplicit(problem.analysis?.time) && overshootOf(element, model.lastNewtonStep());
  const iterated = overshoot ? sectionStrainsOf(strainsOf(element, theory.actual, overshoot), workAxes) : own;
  const sectionOf = (of: SectionStrains, frozen: boolean): IntegratedSection | undefined =>
    integrated && integratedSection({ ...integrated, model, sections, warming: given ?? form`0`, frozen }, of);
  const section = sectionOf(iterated, false);
  const forces = { ...forcesOf(own, rise), ...section?.forces };
  const slight = form`${drillingStiffnessOf(sections)} * ${strains.drilling}`;
  const twist = large ? form`${slight} * (1 + (${strains.drilling} / ${FREE_DRILLING})^2)` : slight;
  const resistance = (of: SectionForces, as: (force: Form) => Form, on = own): Form =>
    form`(${workOf(of, on, as)} + ${as(twist)} * ${virtual(strains.drilling)}) * ${measure}`;
  const internalForce = resistance(forces, (force) => force);
  model.add(
    iterated === own
      ? internalForce
      : resistance({ ...forcesOf(iterated, rise), ...section?.forces }, (force) => force, iterated),
  );
  const dampingForce = (): Form => {
    if (!large || !bends) return resistance(forcesOf(own, undefined), (force) => form`dt(${force})`);
    const rates = strainRatesOf(element, theory.actual);
    const work = workOf(forcesOf(sectionStrainsOf(rates, workAxes), undefined), iterated, (force) => force);
    return form`(${work} + ${drillingStiffnessOf(sections)} * ${rates.drilling} * ${virtual(strains.drilling)}) * ${measure}`;
  };
  if (model.dynamic && damping.stiffness !== undefined)
    model.add(form`${model.quantity(damping.stiffness)} * ${dampingForce()}`);
  const perturbed = kinematics(element, theory.perturbed);
  const stiffening = workOf(
    { ...forces, ...sectionOf(own, true)?.forces },
    sectionStrainsOf(perturbed, workAxes),
    (force) => form`previous(${force})`,
  );
  const ofTwist = large ? form`previous(${twist}) * ${virtual(perturbed.drilling)}` : undefined;
  model.addStressStiffness(form`${ofTwist && bends ? form`${stiffening} + ${ofTwist}` : stiffening} * ${measure}`);
  const shown = sectionStrainsOf(strains, axes);
  const linear = {
    surface,
    sections,
    axes,
    strains: shown,
    forces: forcesOf(shown, rise),
    warming: rise ?? form`0`,
    stretched: large ? form`${axes} * ${strains.stretched}` : undefined,
  };
  const loaded = section ? withSection(linear, section) : linear;
  const elastic = forcesOf(own, undefined);
  const drilling = form`${surface.area} * ${twist} * ${strains.drilling}`;
  const energy = form`dot(${elastic.force}, ${own.stretch}) + dot(${elastic.moment}, ${own.bend}) + dot(${elastic.shear}, ${own.shear})`;
  const gauges = {
    energy: form`${surface.area} * (${energy}) + ${drilling}`,
    drilling,
    strain: form`norm(${strains.membrane})`,
    scale: form`${sections.of(({ stretching }) => form`${stretching}[0, 0]`)} * dot(u, u)`,
  };
  return { internalForce, loaded, vibrating: section?.updates.length ? linear : loaded, section, gauges };
}

function ofShape(mesh: Mesh, cells: Int32Array, shape: ShellShape): Int32Array {
  return cells.filter((cell) => nodalBasis(blockOf(mesh, cell).type).shape === shape);
}

function bodyOf(
  whole: Formulation,
  problem: StructureProblem,
  assigned: readonly Assigned[],
  directors: Directors,
  owner: string,
): Body {
  const cells = cellsIn(assigned);
  const model = whole.restrictedTo(cells);
  const given = assigned.map(({ material }) => material);
  const integrated = isIntegrated(given[0]) ? { materials: given, owner } : undefined;
  const materials = given.map((material): StructureMaterial => atRest(model, material));
  const bends = !materials[0].membrane;
  const order = model.space.field("u").order as ShellOrder;
  const sections = sectionsOf(model, materials);
  const director = form`${directors.field}`;
  const large = model.traits.largeDisplacement === true;
  const theory = large ? LARGE_DISPLACEMENT : SMALL_DISPLACEMENT;
  const patches = SHAPES.flatMap((shape) => {
    const own = ofShape(model.space.mesh, cells, shape);
    if (own.length === 0) return [];
    const { offset } = sections;
    const ofNodes = surfaceOf(shape, director);
    const surface = offset
      ? surfaceOf(shape, director, sampled(atNodes(shape, order), form`${offset} * ${director}`))
      : ofNodes;
    const growth = offset ? form`${surface.area} / ${ofNodes.area}` : form`1`;
    const element = { shape, order, surface, offset, poisson: contractionOf(sections) };
    const measure = form`${growth} * dx(${new Region({ cells: own })}, degree = ${degreeOf(shape, order)})`;
    const patch = { model, problem, element, sections, measure, bends, theory, integrated };
    const swing = large && bends ? swingBetweenNodes(element, theory.actual, director) : undefined;
    const fibre = swing ? form`${director} + ${swing}` : surface.normal;
    if (model.dynamic) addInertia({ ...patch, fibre: bends ? fibre : undefined });
    if (isInelastic(given[0])) model.historyRules.push({ cells: own, degree: degreeOf(shape, order) });
    return [{ shape, ofNodes, growth, swing, ...addStiffness(patch) }];
  });
  const joined = (pick: (patch: (typeof patches)[number], at: number) => Form): Form =>
    patches.length === 1
      ? pick(patches[0], 0)
      : byShape(Object.fromEntries(patches.map((patch, at) => [patch.shape, pick(patch, at)])));
  for (const point of patches[0].section?.updates.keys() ?? []) {
    const all = patches.map(({ section }) => section?.updates[point] as Updates);
    const updates = joinedUpdates(all, (pick) => joined((_, at) => pick(at)));
    addVariables(model, [{ model, updates, initial: {} }], ownerAt(owner, point));
  }
  const { normal } = patches[0].ofNodes;
  const growth = sections.offset && joined((patch) => patch.growth);
  const swing = patches[0].swing && joined((patch) => patch.swing as Form);
  const addLoad = shellLoads({ model, materials, sections, normal, growth, bends, swing });
  if (large) {
    model.traits.stability = "sought";
    checkInsideOut(
      model,
      cells,
      swing
        ? form`${director} + ${swing}`
        : joined(({ ofNodes }) => ofNodes.atCentre(deformedNormalOf(ofNodes.normal))),
      normal,
    );
  }
  if (bends)
    warnOfRoughness(model, { materials, cells, director, thickness: sections.of(({ thickness }) => thickness) });
  checkShells(model, { materials: given, cells, gauge: (name) => joined(({ gauges }) => gauges[name]) });
  return {
    dimension: 2,
    cells,
    internalForce: model.own(sumOf(patches.map(({ internalForce }) => internalForce))),
    motion: form`v`,
    turning: bends ? form`rotation_test` : undefined,
    takes: {
      cells: ["pressure", "traction", "bodyForce", "gravity", "centrifugal"],
      sides: ["pressure", "traction", "lineLoad", "lineMoment"],
    },
    addLoad(key, value, place, frame) {
      if (key === "pressure")
        warnOfTurnedCells(model, directors, place.on.cells, "which decides the side of the pressure");
      addLoad(key, value, place, frame);
    },
    finish: () => bondSkins(model, cells),
    drawn() {
      const { offset = form`0` } = sections;
      const half = sections.of(({ thickness }) => form`${thickness} / 2`);
      return { shells: { cells, fibres: form`outer([${offset} - ${half}, ${offset} + ${half}], ${director})` } };
    },
    derived(changeOf) {
      // Only in a mode does `changeOf` give another form.
      const inMode = changeOf(director) !== director;
      const all = patches.map(({ loaded, vibrating }) => shellResults(inMode ? vibrating : loaded, changeOf));
      const inelastic = Object.entries(patches[0].section?.results ?? {}).map(([name, value]) => [
        name,
        changeOf(value),
      ]);
      return Object.fromEntries([
        ...SHELL_RESULTS.map((name) => [name, joined((_, at) => all[at][name])]),
        ...inelastic,
      ]);
    },
  };
}

export const shells: Family = {
  dimension: 2,
  keys: [...LAYER_KEYS, "layers", "axes", "law", "offset", "membrane", "warmingGradient", ...INTEGRATED_KEYS],
  derived: SHELL_RESULTS,
  onDemand: SHELL_RESULTS_ON_DEMAND,
  rotates: ({ membrane }) => !membrane,
  formulate(model, problem, assigned) {
    const { space } = model;
    requireWhole(space.mesh, "shells");
    const { order } = space.field("u");
    if (order > 2) fail(`Shells are of order 1 or 2, not ${order}.`);
    if (problem.quadrature && assigned.length === problem.materials.length)
      model.warnings.add('"quadrature" has no effect on the stiffness of shells.', problem.quadrature);
    for (const each of assigned) model.reading(each.material, () => checkMaterial(model, each));
    const directors = directorsOf(space, cellsIn(assigned));
    for (const { material, cells } of assigned) {
      const sided = (["offset", "layers", "warmingGradient"] as const).find((key) => material[key] !== undefined);
      if (sided) warnOfTurnedCells(model, directors, cells, `which decides the side of "${sided}"`, material);
    }
    const keys = assigned.map(({ material }) =>
      [Boolean(material.membrane), material.sectionPoints, formulasOf(model, material)].join(),
    );
    const kinds = [...new Set(keys)].sort().map((key) => assigned.filter((_, at) => keys[at] === key));
    const sheets = (): Int32Array => sheetsOf(directors, cellsIn(assigned));
    return kinds.map((own, at) => ({ ...bodyOf(model, problem, own, directors, `shell${at}`), sheets }));
  },
};
