// Trusses: straight bars with pinned joints, on a mesh of lines in 2D or 3D.

import type { Located, Solution } from "@ritzfem/analysis";
import { fail, Model, type Outputs, rounded, within } from "@ritzfem/analysis/internal";
import { nodeAt } from "@ritzfem/assembly/internal";
import type { Form } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import { Region } from "@ritzfem/mesh";
import { addPointConditions, declareUnits, divide, problemOn, type Survey, surveyOf } from "./divide.ts";
import {
  type BarSection,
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
  lineLoadsOf,
  pointConditionsOf,
  typicalOf,
} from "./members.ts";
import { BAR_CONDITIONS, dimensionOf, needsDefiniteMatrix, type TrussProblem } from "./problem.ts";
import type { Distribution, Resolution } from "./resolution.ts";
import { detailOf } from "./results.ts";
import { LOAD_REACH, NOWHERE, type Site } from "./sites.ts";
import { Restriction } from "./solution.ts";

const OUTPUTS = ["u", "axialForce", "stress"];
/** A larger truss keeps its two-node bars, as the mixed ones have several times the unknowns. */
const MOST_MIXED_BARS = 20_000;
/** Two-node bars are said to mislead when their forces are off by this fraction of the largest. */
const NOTABLE = 0.05;

/** A checked truss, with two-node bars. */
interface Bars {
  readonly problem: TrussProblem;
  readonly model: Model;
  readonly dimensions: Dimensions;
  readonly section: BarSection;
}

const isUniform = ({ variation }: Resolution): boolean => variation < 1e-12;

function barsOf(problem: TrussProblem): Bars {
  const dimension = dimensionOf(problem);
  if ((problem.order ?? problem.mesh.order) !== 1) fail("A bar has two nodes, so a truss has the order 1.");
  const model = new Model(problem, { components: dimension }, OUTPUTS);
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
  return {
    derived,
    alongLines: { axialForce: ["axialForce", 0.5], stress: ["stress", 0.5] },
    materials: eachCellApart(model, derived),
  };
}

function solveTwoNode(bars: Bars): Solution<number[]> {
  const { problem, model, dimensions, section } = bars;
  const { work, forces } = displacementBar(section, dimensions);
  model.add(work);
  addLineTerms(model, problem, dimensions, BAR_CONDITIONS);
  for (const condition of pointConditionsOf(problem)) {
    const { item, key } = condition;
    within(item, () => addPointCondition(model, condition, item, item[key] as Form));
  }
  return model.solve({ ...outputsOf(bars, forces[0]), resistance: work });
}

/** Solves with the two-node bar, whose strain is uniform, whatever its loads. */
export function solveTwoNodeTruss(problem: TrussProblem): Solution<number[]> {
  return solveTwoNode(barsOf(problem));
}

function solveMixed(bars: Bars, survey: Survey): Solution<number[]> {
  const { problem, model: given, dimensions } = bars;
  const division = divide(given, survey, { shortest: LOAD_REACH, evenPieces: () => (survey.responsive ? 16 : 1) });
  const restriction = new Restriction(division, given.space, problem, displacementBar(bars.section, dimensions).work);
  const divided = problemOn(division, survey, problem, ["u"]);
  const order = !survey.responsive && survey.resolutions.every(isUniform) ? 2 : 4;
  const fields = mixedBarFields(dimensions.dimension, order);
  const model = new Model({ ...divided, solver: { ...problem.solver, method: "direct" } }, { fields }, OUTPUTS);
  model.warnings.sentences.push(...given.warnings.sentences);
  for (const material of divided.materials) within(material, () => checkBar(model, material));
  const section = barSectionOf(model, divided);
  const length = survey.spans.longest;
  const units = { length, stiffness: typicalOf(given, bars.section.axialStiffness) / length };
  const { work, forces } = mixedBar(section, dimensions, units);
  declareUnits(model.space, units);
  model.add(work);
  model.fix({ on: new Region({ nodes: problem.mesh.nodes() }) }, 0, { field: STRAIGHTENING });
  addLineTerms(model, divided, dimensions, BAR_CONDITIONS);
  addPointConditions(model, division, survey);
  const outputs = outputsOf({ problem: divided, model, dimensions, section }, forces[0]);
  return restriction.solution(model.solve({ ...outputs, detail: () => detailOf(division, survey.spans, OUTPUTS) }));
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
  if (model.problem.analysis?.modes) return;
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

/** Solves for the displacement `u`, and derives `axialForce` and `stress`. */
export function solveTruss(problem: TrussProblem): Solution<number[]> {
  const bars = barsOf(problem);
  const { model, section } = bars;
  const { mesh } = problem;
  const loads: Distribution[] = lineLoadsOf(model, problem, bars.dimensions, BAR_CONDITIONS);
  const properties = [{ value: form`1 / ${section.axialStiffness}`, local: true }, { value: section.thermalStrain }];
  const jointsOf = ({ on, at }: Located): Site =>
    at !== undefined && mesh.whole
      ? NOWHERE
      : { ...NOWHERE, nodes: [...mesh.nodes(at !== undefined ? nodeAt(model.space, at) : on)] };
  const survey = surveyOf(model, problem, [...loads, ...properties], jointsOf);
  // The two-node bar is exact if nothing acts on it or varies between its joints.
  const exact =
    !survey.responsive &&
    survey.conditions.every(({ site }) => site.stations.length === 0) &&
    survey.resolutions.every((each) => (loads.includes(each.distribution) ? each.zero : isUniform(each)));
  const plain = !model.dynamic && !needsDefiniteMatrix(problem) && !problem.quadrature;
  if (!exact && plain && mesh.cellCount <= MOST_MIXED_BARS) return solveMixed(bars, survey);
  if (!exact || mesh.whole) checkTwoNode(bars, survey, loads);
  if (problem.analysis?.modes) checkAxialWaves(bars);
  return solveTwoNode(bars);
}
