// Trusses: straight bars with pinned joints, on a mesh of lines in 2D or 3D.

import type { Located, Solution } from "@ritzfem/analysis";
import type { Physics } from "@ritzfem/analysis/internal";
import {
  type Formulation,
  fail,
  type Outputs,
  procedureOf,
  requireFreeNames,
  rounded,
  within,
} from "@ritzfem/analysis/internal";
import { nodeAt } from "@ritzfem/assembly/internal";
import type { FieldOptions } from "@ritzfem/dof";
import type { Form } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import { Region } from "@ritzfem/mesh";
import { declareUnits, divide, problemOn, type Survey, surveyOf } from "./divide.ts";
import {
  type BarSection,
  barStressStiffness,
  type Dimensions,
  displacementBar,
  mixedBar,
  mixedBarFields,
  padded,
  STRAIGHTENING,
} from "./element.ts";
import { checkLinearity, peakOf } from "./linearity.ts";
import {
  addLineTerms,
  addPointCondition,
  barSectionOf,
  checkBar,
  checkWarming,
  eachCellApart,
  inModeOf,
  lineLoadsOf,
  PRELOAD_ADVICE,
  pointConditionsOf,
  typicalOf,
} from "./members.ts";
import {
  BAR_CONDITIONS,
  dimensionOf,
  envelopeOf,
  memberPhysics,
  needsDefiniteMatrix,
  type TrussProblem,
} from "./problem.ts";
import type { Distribution, Resolution } from "./resolution.ts";
import { type Restated, type Surroundings, solveRestated, surveyedModel } from "./restated.ts";
import { detailOf } from "./results.ts";
import { LOAD_REACH, NOWHERE, type Site } from "./sites.ts";
import { Restriction } from "./solution.ts";

const DERIVED = ["axialForce", "stress"];
/** A larger truss keeps its two-node bars, as the mixed ones have several times the unknowns. */
const MOST_MIXED_BARS = 20_000;
/** Two-node bars are said to mislead when their forces are off by this fraction of the largest. */
const NOTABLE = 0.05;

/** A checked truss, with two-node bars. */
interface Bars {
  readonly problem: TrussProblem;
  readonly model: Formulation;
  readonly dimensions: Dimensions;
  readonly section: BarSection;
}

const isUniform = ({ variation }: Resolution): boolean => variation < 1e-12;

function spaceOf(problem: TrussProblem): { fields: Record<string, FieldOptions> } {
  const dimension = dimensionOf(problem);
  if ((problem.order ?? problem.mesh.order) !== 1) fail("A bar has two nodes, so a truss has the order 1.");
  return { fields: { u: { components: dimension, test: "v" } } };
}

function barsOf(model: Formulation, problem: TrussProblem): Bars {
  const dimension = dimensionOf(problem);
  model.each(problem.materials, ["young"], ["on", "area", "density", "expansion"], (material) =>
    checkBar(model, material),
  );
  checkWarming(model, problem);
  const dimensions = { axes: problem.mesh.coordinateDimension, dimension };
  return { problem, model, dimensions, section: barSectionOf(model, problem) };
}

function outputsOf({ problem, model, dimensions, section }: Bars, axialForce: Form): Outputs {
  const derived = { axialForce, stress: form`${axialForce} / ${model.property(problem.materials, "area")}` };
  const slope = padded(form`dot(grad(u), tangent)`, dimensions.dimension);
  const rotation = form`norm(cross(${padded(form`tangent`, dimensions.axes)}, ${slope}))`;
  checkLinearity(model, problem, form`norm(${axialForce} / ${section.axialStiffness})`, rotation);
  model.addStressStiffness(barStressStiffness(axialForce, dimensions));
  model.traits.rigidMotions = { displacement: "u" };
  model.traits.preloadAdvice = PRELOAD_ADVICE;
  return {
    derived,
    ...inModeOf(problem, derived),
    alongLines: { axialForce: ["axialForce", 0.5], stress: ["stress", 0.5] },
    materials: eachCellApart(model, derived),
  };
}

function formulateTwoNode(bars: Bars): Outputs {
  const { problem, model, dimensions, section } = bars;
  const { work, forces } = displacementBar(section, dimensions);
  model.add(work);
  addLineTerms(model, problem, dimensions, BAR_CONDITIONS);
  for (const condition of pointConditionsOf(problem)) {
    const { item, key } = condition;
    model.reading(item, () => addPointCondition(model, condition, item, item[key] as Form));
  }
  return { ...outputsOf(bars, forces[0]), internalForce: work };
}

function trussOf(formulate: (bars: Bars) => Outputs): Physics<TrussProblem> {
  const own = { derived: DERIVED, space: spaceOf };
  return memberPhysics({ ...own, formulate: (model, problem) => formulate(barsOf(model, problem)) }, BAR_CONDITIONS);
}

/** The two-node bar, whose strain is uniform, whatever its loads. */
export const twoNodeTruss: Physics<TrussProblem> = trussOf(formulateTwoNode);

function withMixedBars(problem: TrussProblem, bars: Bars, survey: Survey): Restated<TrussProblem> {
  const { model: given, dimensions } = bars;
  const division = divide(given, survey, { shortest: LOAD_REACH, evenPieces: () => (survey.responsive ? 16 : 1) });
  const restriction = new Restriction(division, given.space, problem, displacementBar(bars.section, dimensions).work);
  const divided = problemOn(division, survey, problem, ["u"]);
  const order = !survey.responsive && survey.resolutions.every(isUniform) ? 2 : 4;
  const length = survey.spans.longest;
  const units = { length, stiffness: typicalOf(given, bars.section.axialStiffness) / length };
  const formulate = (model: Formulation, pieces: TrussProblem): Outputs => {
    for (const material of pieces.materials) within(material, () => checkBar(model, material));
    const section = barSectionOf(model, pieces);
    const { work, forces } = mixedBar(section, dimensions, units);
    declareUnits(model.space, units);
    model.add(work);
    model.fix({ on: new Region({ nodes: problem.mesh.nodes() }) }, 0, { field: STRAIGHTENING });
    addLineTerms(model, pieces, dimensions, BAR_CONDITIONS);
    divided.addPointConditions(model, pieces.conditions);
    const outputs = outputsOf({ problem: pieces, model, dimensions, section }, forces[0]);
    return { ...outputs, placeOf: divided.placeOf, detail: () => detailOf(division, survey.spans) };
  };
  const space = (): { fields: Record<string, FieldOptions> } => ({
    fields: mixedBarFields(dimensions.dimension, order),
  });
  return {
    physics: memberPhysics({ derived: DERIVED, space, formulate }, BAR_CONDITIONS),
    problem: { ...divided.problem, solver: { ...problem.solver, method: "direct" } },
    warnings: given.warnings,
    restriction,
  };
}

/** Warns of what two-node bars miss between their joints. */
function checkTwoNode({ model, dimensions }: Bars, survey: Survey, loads: readonly Distribution[]): void {
  const advice =
    "Here a bar has two nodes and one axial force, its mean. Only a direct solve of a steady state gives the force along it.";
  for (const { item, site } of survey.conditions)
    if (site.stations.some(({ at }) => Math.min(at, 1 - at) > NOTABLE))
      model.warnings.add(`This force acts between the joints of a bar. ${advice}`, item);
  const varying = survey.resolutions.find(
    ({ distribution, variation }) => !loads.includes(distribution) && variation > NOTABLE,
  );
  if (varying) model.warnings.add(`A section or the warming varies along a bar. ${advice}`);
  if (model.problem.analysis?.modes || model.problem.analysis?.buckling) return;
  for (const { distribution, jumps } of survey.resolutions)
    if (jumps.length > 0 && loads.includes(distribution))
      model.warnings.add(
        `This load jumps within a bar, so its total and the reactions are only as good as the quadrature. ${advice}`,
        distribution.item,
      );
  model.finalChecks.push((solution) => {
    const largest = peakOf(solution, form`norm(axialForce)`);
    for (const { value, on, item } of loads) {
      const along = form`dot(${padded(value, dimensions.dimension)}, ${padded(form`tangent`, dimensions.axes)})`;
      const missed = peakOf(solution, form`norm(${along}) * cellSize / 2`, model.space.mesh.cells(on));
      if (missed > NOTABLE * largest)
        model.warnings.add(`This load changes the force along a bar by ${rounded(2 * missed)}. ${advice}`, item);
    }
  });
}

/** The frequency of an axial wave of wavenumber k is too high by (k h)² / 24. Each bar counts by its share of a mode's energy. */
function checkAxialWaves({ problem, model, section }: Bars): void {
  const { materials } = problem;
  const slowness = form`${model.property(materials, "density")} / ${model.property(materials, "young")}`;
  model.finalChecks.push(({ frames, eigenvalues = [] }) => {
    for (const [at, mode] of frames.entries()) {
      const [weighted, energy] = mode.integral<number[]>(
        form`axialForce^2 / ${section.axialStiffness} * [${slowness} * cellSize^2, 1]`,
      );
      const excess = (eigenvalues[at] * weighted) / energy / 24;
      if (!(excess > NOTABLE)) continue;
      model.warnings.add(
        `The frequency of mode ${at + 1} is too high by roughly ${rounded(100 * excess, 1)}%, as the bars are long for its axial waves. ` +
          "Divide the bars and hold the new joints sideways, or use a frame.",
        problem.analysis,
      );
      return;
    }
  });
}

/** What acts on the bars between their joints, and whether two-node bars are exact: they are if nothing does, or varies there. */
function surveyBars(bars: Bars): { survey: Survey; loads: Distribution[]; exact: boolean } {
  const { problem, model, section } = bars;
  const { mesh } = problem;
  const loads: Distribution[] = lineLoadsOf(model, problem, bars.dimensions, BAR_CONDITIONS);
  const properties = [{ value: form`1 / ${section.axialStiffness}`, local: true }, { value: section.thermalStrain }];
  const jointsOf = ({ on, at }: Located): Site =>
    at !== undefined && mesh.whole
      ? NOWHERE
      : { ...NOWHERE, nodes: [...mesh.nodes(at !== undefined ? nodeAt(model.space, at, "u") : on)] };
  const survey = surveyOf(model, problem, [...loads, ...properties], jointsOf);
  const exact =
    !survey.responsive &&
    survey.conditions.every(({ site }) => site.stations.length === 0) &&
    survey.resolutions.every((each) => (loads.includes(each.distribution) ? each.zero : isUniform(each)));
  return { survey, loads, exact };
}

/** Two-node bars, with warnings of what they miss. */
export const truss: Physics<TrussProblem> = trussOf((bars) => {
  const { survey, loads, exact } = surveyBars(bars);
  if (!exact || bars.problem.mesh.whole) checkTwoNode(bars, survey, loads);
  if (bars.problem.analysis?.modes) checkAxialWaves(bars);
  return formulateTwoNode(bars);
});

export function restateTruss(problem: TrussProblem, around?: Surroundings): Restated<TrussProblem> {
  const whole = envelopeOf(problem);
  const byElements = [problem, ...(problem.steps ?? [])].some(({ terms = [] }) =>
    terms.some((term) => typeof term === "function"),
  );
  const dynamic = around?.dynamic ?? procedureOf(whole.analysis).dynamic;
  const plain = !dynamic && !needsDefiniteMatrix(problem) && !problem.quadrature && !byElements;
  if (!plain || problem.mesh.cellCount > MOST_MIXED_BARS) return { physics: truss, problem };
  requireFreeNames(problem, ["u", ...DERIVED]);
  const bars = barsOf(surveyedModel(whole, spaceOf(whole).fields, around), whole);
  const { survey, exact } = surveyBars(bars);
  return exact
    ? { physics: twoNodeTruss, problem, warnings: bars.model.warnings }
    : withMixedBars(problem, bars, survey);
}

/** Solves for the displacement `u`, and derives `axialForce` and `stress`. */
export function solveTruss(problem: TrussProblem): Solution<number[]> {
  return solveRestated(restateTruss(problem), problem);
}
