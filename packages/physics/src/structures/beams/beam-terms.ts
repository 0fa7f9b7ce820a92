// The stiffness and the stress stiffness of beams.

import { type Formulation, isExplicit, sumOf } from "@ritzfem/analysis/internal";
import type { Form } from "@ritzfem/forms";
import { asForm, builtInForm as form } from "@ritzfem/forms/internal";
import type { StructureProblem } from "../problem.ts";
import { compound, type Turn } from "../rotations.ts";
import {
  atGaussPoints,
  type Beam,
  elasticStrains,
  forcesOf,
  listOf,
  type SectionState,
  secondOrderStrains,
  stateOf,
  strainsOf,
  wagnerResultant,
} from "./element.ts";
import { inverseOf } from "./finite-motion.ts";
import { fieldNamed, STIFFNESS_DEGREE } from "./motion.ts";

/** The fraction of a step over which the slope of a strain is found. */
const NUDGE = 1e-5;

/** Gives the variation by a structure's own unknowns. */
export function variationIn({ role }: Formulation): (value: Form) => Form {
  const all = sumOf(role.fields.map(fieldNamed).map((field) => form`inner(${field}, ${field})`));
  return (value) => form`variationBy(${value}, ${all})`;
}

/** A derivative of each entry of a quaternion. */
export function changeOfTurn({ scalar, vector }: Turn, change: (value: Form) => Form): Turn {
  return { scalar: change(scalar), vector: change(vector) };
}

/** The small rotation of a section about x, y and z that the test functions stand for. */
export function virtualRotation(model: Formulation, { motion, finite }: Beam): Form {
  const virtual = variationIn(model);
  if (!finite) return virtual(motion.rotation);
  return form`2 * ${compound(changeOfTurn(finite.turn, virtual), inverseOf(finite.turn)).vector}`;
}

/**
 * What the last step of Newton's method predicted of some strains, less what they have become. A beam that turns is stretched by a
 * linear step, and a tangent without the force of that lets the method take far longer ones. In the residual this is zero.
 */
function shortfallOf(model: Formulation, strains: Form): Form {
  const step = model.lastNewtonStep();
  const at = (fraction: number): Form => asForm(strains, step.namesAt(fraction, model.role.fields));
  const before = at(0);
  return form`${before} + (${at(NUDGE)} - ${before}) / ${NUDGE} - ${at(1)}`;
}

/** Adds the stiffness and the damping that goes with it, and gives the first. */
export function addStiffness(model: Formulation, { damping = {} }: StructureProblem, given: Beam): Form {
  const beam = atGaussPoints(given);
  const strains = strainsOf(beam);
  const virtualStrains = variationIn(model)(listOf(strains));
  const workOf = (forces: Form): Form =>
    form`dot(${forces}, ${virtualStrains}) * ${beam.axis.ratio} * dx(degree = ${STIFFNESS_DEGREE})`;
  const internalForce = workOf(listOf(forcesOf(beam, elasticStrains(beam, strains))));
  const iterates = beam.finite && !isExplicit(model.problem.analysis?.time);
  const predicted = iterates && stateOf(form`${listOf(strains)} + ${shortfallOf(model, listOf(strains))}`);
  model.add(predicted ? workOf(listOf(forcesOf(beam, elasticStrains(beam, predicted)))) : internalForce);
  if (model.dynamic && damping.stiffness !== undefined)
    model.add(workOf(form`${model.quantity(damping.stiffness)} * dt(${listOf(forcesOf(beam, strains))})`));
  return internalForce;
}

/** The work of the forces of a preload on the strains about it. */
function preloadedWork(model: Formulation, beam: Beam): Form {
  const strains = strainsOf(beam);
  const beyond = model.role.fields
    .map(fieldNamed)
    .reduce((value, field) => form`replacing(${value}, ${field}, previous(${field}) + ${field})`, listOf(strains));
  return form`dot(previous(${listOf(forcesOf(beam, elasticStrains(beam, strains)))}), ${variationIn(model)(beyond)})`;
}

/** The work of some forces on the second order of the strains. */
function secondOrderWork(model: Formulation, beam: Beam, forces: SectionState): Form {
  const virtual = variationIn(model);
  const { torsion } = strainsOf(beam);
  const ofSections = form`dot(previous(${listOf(forces)}), ${virtual(listOf(secondOrderStrains(beam)))})`;
  const ofFibres = form`previous(${wagnerResultant(beam.properties.profile, forces)}) * ${torsion} * ${virtual(torsion)}`;
  return form`${ofSections} + ${ofFibres}`;
}

export function addStressStiffness(model: Formulation, beam: Beam, forces: SectionState): void {
  const work = beam.finite ? preloadedWork(model, beam) : secondOrderWork(model, atGaussPoints(beam), forces);
  model.addStressStiffness(form`(${work}) * ${beam.axis.ratio} * dx(degree = ${STIFFNESS_DEGREE})`);
}
