// Frames: beams with rigid joints, on a mesh of lines in 2D or 3D.

import type { Solution } from "@ritzfem/analysis";
import type { Formulation, Outputs, Physics } from "@ritzfem/analysis/internal";
import { fail, isExplicit, requireFreeNames } from "@ritzfem/analysis/internal";
import type { FieldOptions } from "@ritzfem/dof";
import { Field, Space } from "@ritzfem/dof";
import type { Form } from "@ritzfem/forms";
import { builtInForm as form, freeNames } from "@ritzfem/forms/internal";
import { type Cutting, declareUnits, divide, problemOn, type Survey, surveyOf } from "./divide.ts";
import type { Division } from "./division.ts";
import {
  type BeamSection,
  beamFields,
  beamStressStiffness,
  type Dimensions,
  displacementBeam,
  type Element,
  mixedBeam,
  RESULTANTS,
  rotaryInertia,
} from "./element.ts";
import { requireHeld } from "./held.ts";
import { checkLinearity } from "./linearity.ts";
import { addLineTerms, checkWarming, eachCellApart, inModeOf, massOf, PRELOAD_ADVICE, typicalOf } from "./members.ts";
import {
  BEAM_CONDITIONS,
  dimensionOf,
  envelopeOf,
  type FrameProblem,
  memberPhysics,
  needsDefiniteMatrix,
  shapesSoughtIn,
} from "./problem.ts";
import { type Restated, type Surroundings, solveRestated, surveyedModel } from "./restated.ts";
import { detailOf, diagramsOf } from "./results.ts";
import { beamSectionOf, checkBeams, distributionsOf, rotaryInertiasOf } from "./sections.ts";
import { LOAD_REACH, supportSite } from "./sites.ts";
import { slackOf } from "./slack.ts";
import { Restriction } from "./solution.ts";

const UNKNOWNS = ["u", "rotation"];
const DERIVED = ["axialForce", "moment"];
/** What is left out of the model on the user's own mesh, which is only looked at and never solved. */
const LEFT_OUT = { order: undefined, quadrature: undefined, constraints: [], bounds: {}, onProgress: undefined };

/** With this many quartic pieces in half a wave, a frequency is right to about 1e-6. */
const PIECES_IN_HALF_WAVE = 4;
/** For a span whose load or section depends on its motion, or travels along it. */
const CLOSE_PIECES = 64;
/** Spans get fewer pieces than they would like when there would be more than about this many in all. */
const MOST_EVEN_PIECES = 640;
/** No mode is given more pieces than this, as beam theory fails long before. */
const MOST_WAVE_PIECES = 1e4;
/** Without the mixed element, a run in time cannot start unless every unknown has some mass. */
const TRACE_OF_INERTIA = 1e-8;

/** A checked frame on one mesh. */
interface Beams {
  readonly problem: FrameProblem;
  readonly model: Formulation;
  readonly dimensions: Dimensions;
  readonly section: BeamSection;
}

function beamsOf(model: Formulation, problem: FrameProblem): Beams {
  const dimensions = { axes: problem.mesh.coordinateDimension, dimension: dimensionOf(problem) };
  checkBeams(model, problem, dimensions);
  return { problem, model, dimensions, section: beamSectionOf(model, problem, dimensions) };
}

/** How many half waves there are in a unit of length, at most, in a vibration whose eigenvalue is ω². */
function halfWavesAt({ problem, model, section, dimensions }: Beams, eigenvalue: number): number {
  const mass = massOf(model, problem);
  const inertias = rotaryInertiasOf(model, problem, dimensions, 0);
  const wavenumberSquares = [
    form`${eigenvalue} * ${mass} * (1 / ${section.axialStiffness} + ${section.shearFlexibility})`,
    ...section.momentStiffness.map((stiffness, k) => form`${eigenvalue} * ${inertias[k]} / ${stiffness}`),
    ...section.momentStiffness
      .slice(1 - dimensions.dimension)
      .map((bending) => form`sqrt(${eigenvalue} * ${mass} / ${bending})`),
  ];
  return Math.sqrt(typicalOf(model, form`${wavenumberSquares}`)) / Math.PI;
}

function cuttingOf(beams: Beams, { spans, responsive, travelling }: Survey, mixed: boolean): Cutting {
  const { analysis = {}, mesh } = beams.problem;
  const { time } = analysis;
  const modes = shapesSoughtIn(analysis);
  // An explicit step is limited by the shortest piece.
  if (isExplicit(time)) return { shortest: 0.2, evenPieces: () => 1 };
  const { count = 0, above = 0 } = modes ?? {};
  const total = spans.cellLengths.reduce((a, b) => a + b);
  const halfWaves = (count + 1) / total + (above > 0 ? halfWavesAt(beams, above) : 0);
  const wanted = Math.max(modes || time ? 2 * PIECES_IN_HALF_WAVE : 0, responsive || travelling ? CLOSE_PIECES : 0);
  const inSpan = mesh.whole ? 0 : Math.min(wanted, Math.max(2, MOST_EVEN_PIECES / spans.count));
  const perLength = modes ? Math.min(PIECES_IN_HALF_WAVE * halfWaves, MOST_WAVE_PIECES / total) : 0;
  return {
    shortest: mixed ? LOAD_REACH : 1e-4,
    evenPieces: (cell) => spans.cellLengths[cell] * Math.max(inSpan / spans.spanLengths[cell], perLength),
  };
}

/**
 * The shear flexibility that stands for none in a definite matrix, times the bending stiffness. Its error grows with it, and
 * that of rounding falls; this makes each about 1e-7 times the number of pieces in the span.
 */
function leastShearOf({ mesh, pieces }: Division, { spans }: Survey): Form {
  const areas = new Field(new Space(mesh, { family: "discontinuous", order: 0 }));
  for (const [piece, { cell, from, to }] of pieces.entries())
    areas.values[areas.space.cellDofs(piece)[0]] =
      (5e-9 * spans.spanLengths[cell] ** 3) / ((to - from) * spans.cellLengths[cell]);
  return form`${areas}`;
}

function mixedElementOf({ model, section, dimensions }: Beams, division: Division, survey: Survey): Element {
  const { dimension } = dimensions;
  const length = survey.spans.longest;
  const units = {
    length,
    stiffness: typicalOf(model, form`${section.momentStiffness.slice(1 - dimension)}`) / length ** 3,
  };
  declareUnits(model.space, units);
  return mixedBeam(section, dimensions, units, slackOf(division, survey, dimension, units));
}

function derivedOf(
  { forces: [axialForce, ...shears], moments }: Element,
  { parameters = {} }: FrameProblem,
): Record<string, Form> {
  const whole = (parts: readonly Form[]): Form => (parts.length === 1 ? parts[0] : form`${parts}`);
  // A parameter may be called shearForce, and then keeps the name.
  const shear = "shearForce" in parameters ? undefined : { shearForce: whole(shears) };
  return { axialForce, ...shear, moment: whole(moments) };
}

const NAMES = { derived: DERIVED, yielding: ["shearForce"] };

export function restateFrame(problem: FrameProblem, around?: Surroundings): Restated<FrameProblem> {
  const whole = { ...envelopeOf(problem), ...LEFT_OUT };
  const dimension = dimensionOf(whole);
  requireFreeNames(problem, [...UNKNOWNS, ...DERIVED]);
  const given = beamsOf(surveyedModel(whole, beamFields(dimension, false), around), whole);
  const { dimensions } = given;
  const { warnings } = given.model;
  checkWarming(given.model, problem);
  for (const key of ["order", "quadrature"] as const)
    if (problem[key] !== undefined) warnings.add(`"${key}" has no effect on a frame, whose element is exact.`);

  const mixed = !isExplicit(whole.analysis?.time) && !needsDefiniteMatrix(problem);
  const surveyed = { ...whole, constraints: problem.constraints };
  const distributions = distributionsOf(given.model, surveyed, given.section, dimensions);
  const survey = surveyOf(given.model, surveyed, distributions, (where) => supportSite(given.model, where));
  const division = divide(given.model, survey, cuttingOf(given, survey, mixed));
  const restriction = new Restriction(division, given.model.space, problem);
  const divided = problemOn(division, survey, problem, UNKNOWNS);
  const isFounded =
    survey.responsive && distributions.some(({ value }) => UNKNOWNS.some((name) => freeNames(value).has(name)));

  const formulate = (model: Formulation, pieces: FrameProblem): Outputs => {
    const beams = beamsOf(model, pieces);
    const { section } = beams;
    const element = mixed
      ? mixedElementOf(beams, division, survey)
      : displacementBeam(section, dimensions, leastShearOf(division, survey));
    model.add(element.work);
    model.addStressStiffness(beamStressStiffness(element, section, dimensions));
    model.traits.rigidMotions = { displacement: "u", rotation: "rotation" };
    model.traits.preloadAdvice = PRELOAD_ADVICE;
    addLineTerms(model, pieces, dimensions, BEAM_CONDITIONS);
    divided.addPointConditions(model, pieces.conditions);
    if (model.dynamic) {
      const inertias = rotaryInertiasOf(model, pieces, dimensions, mixed ? 0 : TRACE_OF_INERTIA);
      model.add(rotaryInertia(section, dimensions, inertias));
    } else if (!isFounded && model.inequalities.empty && !problem.mesh.whole && !pieces.terms?.length)
      requireHeld(model);

    const derived = derivedOf(element, problem);
    checkLinearity(model, pieces, form`norm(${derived.axialForce} / ${section.axialStiffness})`, form`norm(rotation)`);
    model.traits.multiplier = mixed ? RESULTANTS : undefined;
    return {
      derived,
      ...inModeOf(problem, derived),
      alongLines: {
        axialForce: ["axialForce", 0.5],
        moment: ["moment", 0.5],
        startMoment: ["moment", 0],
        endMoment: ["moment", 1],
      },
      materials: eachCellApart(model, derived),
      placeOf: divided.placeOf,
      detail: () => detailOf(division, survey.spans, diagramsOf(section, dimensions, derived)),
    };
  };
  const space = (): { fields: Record<string, FieldOptions> } => ({ fields: beamFields(dimension, mixed) });
  const { method = problem.solver?.preconditioner ? undefined : "direct" } = problem.solver ?? {};
  return {
    physics: memberPhysics({ ...NAMES, space, formulate }, BEAM_CONDITIONS),
    problem: { ...divided.problem, solver: { ...problem.solver, method } },
    warnings,
    restriction,
  };
}

/** A frame before it is cut. It has the keys and the names, but no equations. */
export const frame: Physics<FrameProblem> = memberPhysics(
  {
    ...NAMES,
    space: (problem) => ({ fields: beamFields(dimensionOf(problem), false) }),
    formulate: () =>
      fail(
        'The members of a frame are cut for the loads of all its steps, so it cannot be run by hand. Give "steps" to solveFrame or solveCoupled.',
      ),
  },
  BEAM_CONDITIONS,
);

/**
 * Solves for `u` and `rotation`, and derives `axialForce`, `shearForce` and `moment`. In 3D the shear force is along the
 * local y and z, and the moment about the local x, y and z.
 */
export function solveFrame(problem: FrameProblem): Solution<number[]> {
  return solveRestated(restateFrame(problem), problem);
}
