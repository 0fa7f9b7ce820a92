// The terms, the loads and the results of beams that are alike in whether they take shear strain.

import { askedIn, type FormTerm, type Formulation, sumOf } from "@ritzfem/analysis/internal";
import { inspect } from "@ritzfem/assembly/internal";
import type { Form } from "@ritzfem/forms";
import { builtInForm as form, Piecewise } from "@ritzfem/forms/internal";
import { Region } from "@ritzfem/mesh";
import { cellsIn } from "../assignment.ts";
import type { Body, Place, SpreadKey } from "../body.ts";
import type { StructureProblem } from "../problem.ts";
import { type Resultant, thinLoads } from "../thin-loads.ts";
import { checkWaves, warnIfRough } from "./checks.ts";
import { drawnBeams } from "./drawn.ts";
import {
  atGaussPoints,
  type Beam,
  balancedForces,
  centroidArm,
  centroidDisplacement,
  elasticStrains,
  forcesOf,
  lineDisplacement,
  listOf,
  rotaryInertiaOf,
  type SectionState,
  STIFFNESS_DEGREE,
  secondOrderStrains,
  strainsOf,
  swingOf,
  wagnerResultant,
} from "./element.ts";
import type { OrientedCells } from "./loose-motions.ts";
import { axisOf, fieldNamed, motionOf, POSITION, plus } from "./motion.ts";
import { type BeamPart, beamPropertiesOf } from "./properties.ts";
import { jumpsOf, releasesOf } from "./releases.ts";
import { beamResults } from "./results.ts";
import { cross, fitted, ZERO_VECTOR } from "./series.ts";

/** The degree of Gauss's rule for the mass. It is exact for a prismatic cell. */
const MASS_DEGREE = 15;

/** Gives the variation by a structure's own unknowns. */
function variationIn({ role }: Formulation): (value: Form) => Form {
  const all = sumOf(role.fields.map(fieldNamed).map((field) => form`inner(${field}, ${field})`));
  return (value) => form`variationBy(${value}, ${all})`;
}

/** Adds the stiffness and the damping that goes with it, and gives the first. */
function addStiffness(model: Formulation, { damping = {} }: StructureProblem, given: Beam): Form {
  const beam = atGaussPoints(given);
  const strains = strainsOf(beam);
  const virtualStrains = variationIn(model)(listOf(strains));
  const workOf = (forces: Form): Form =>
    form`dot(${forces}, ${virtualStrains}) * ${beam.axis.ratio} * dx(degree = ${STIFFNESS_DEGREE})`;
  const internalForce = workOf(listOf(forcesOf(beam, elasticStrains(beam, strains))));
  model.add(internalForce);
  if (model.dynamic && damping.stiffness !== undefined)
    model.add(workOf(form`${model.quantity(damping.stiffness)} * dt(${listOf(forcesOf(beam, strains))})`));
  return internalForce;
}

function addStressStiffness(model: Formulation, given: Beam, forces: SectionState): void {
  const beam = atGaussPoints(given);
  const virtual = variationIn(model);
  const { torsion } = strainsOf(beam);
  const ofSections = form`dot(previous(${listOf(forces)}), ${virtual(listOf(secondOrderStrains(beam)))})`;
  const ofFibres = form`previous(${wagnerResultant(beam.properties.profile, forces)}) * ${torsion} * ${virtual(torsion)}`;
  model.addStressStiffness(form`(${ofSections} + ${ofFibres}) * ${beam.axis.ratio} * dx(degree = ${STIFFNESS_DEGREE})`);
}

function addInertia(model: Formulation, { damping = {} }: StructureProblem, beam: Beam): void {
  const { properties, axis, motion } = beam;
  const virtual = variationIn(model);
  const drag = damping.mass === undefined ? undefined : model.quantity(damping.mass);
  const quickening = (value: Form): Form => plus(form`dt(dt(${value}))`, drag && form`${drag} * dt(${value})`);
  const centroid = fitted(centroidDisplacement(beam), MASS_DEGREE);
  const spin = fitted(form`${axis.axes} * ${motion.rotation}`, MASS_DEGREE);
  const moving = form`${properties.profile.area} * dot(${quickening(centroid)}, ${virtual(centroid)})`;
  const turning = form`dot(${rotaryInertiaOf(properties)} * ${quickening(spin)}, ${virtual(spin)})`;
  model.add(form`${properties.density()} * (${moving} + ${turning}) * ${axis.ratio} * dx(degree = ${MASS_DEGREE})`);
}

/** A load that reads the motion, as a foundation does, with what the cell adds to that of its nodes. */
function withWholeMotion(load: Form, displacement: Form, rotation: Form): Form {
  const withRates = (both: Form): Form => form`[${both}, dt(${both}), dt(dt(${both}))]`;
  return form`replacing(${load}, ${withRates(form`[u, rotation]`)}, ${withRates(form`[${displacement}, ${rotation}]`)})`;
}

/** The moment per length about the centroid that a spread load has. */
function momentOf(beam: Beam, key: SpreadKey, load: Form, { on }: Place): Form[] {
  const arm = centroidArm(beam);
  const moment = key === "lineMoment" ? load : arm && cross(load, arm);
  if (!moment) return [];
  const pieces = new Piecewise([
    [undefined, ZERO_VECTOR],
    [on, moment],
  ]);
  return [form`${pieces} / ${beam.axis.ratio}`];
}

/** Beams that all take shear strain, or of which none does. */
export function beamBody(
  whole: Formulation,
  problem: StructureProblem,
  parts: readonly BeamPart[],
): Body & OrientedCells {
  const asked = askedIn(problem.analysis);
  const cells = cellsIn(parts);
  const model = whole.restrictedTo(cells);
  const properties = beamPropertiesOf(model, problem, parts);
  const { profile } = properties;
  const { inertia, shearAreas } = profile;
  const layout = {
    ...properties,
    order: model.space.field("u").order,
    shearReach: shearAreas && form`30 * min(${inertia[0]} / ${shearAreas[1]}, ${inertia[1]} / ${shearAreas[0]})`,
    jumps: jumpsOf(releasesOf(model.space.mesh, parts)),
  };
  const axis = axisOf(layout);
  const beam = { properties, axis, motion: motionOf(layout, axis) };
  const virtual = variationIn(model);
  const internalForce = addStiffness(model, problem, beam);
  if (model.dynamic) addInertia(model, problem, beam);
  if (asked.includes("modes")) checkWaves(model, properties, cells);
  for (const { material, section, cells: own } of parts) {
    const flexibility = form`${section.profile.inertia.map((each) => form`1 / ${each}`)} / ${model.quantity(material.young ?? 1)}`;
    warnIfRough(model, flexibility, own, STIFFNESS_DEGREE, "The bending stiffness", material);
  }

  const arm = centroidArm(beam);
  const rotation = beam.motion.rotation;
  const displacement = lineDisplacement(beam);
  const centroid = centroidDisplacement(beam);
  const resultant = (size: Form): Resultant => ({
    size: form`${size} * ${profile.area} * ${axis.ratio}`,
    position: plus(POSITION, arm),
    displacement: centroid,
    motion: virtual(centroid),
    swing: arm && virtual(swingOf(rotation, arm)),
  });
  const motion = virtual(displacement);
  const turning = virtual(rotation);
  const addLoad = thinLoads({
    model,
    motion,
    turning,
    volume: resultant(form`1`),
    mass: () => resultant(properties.density()),
  });
  const moments: FormTerm[] = [];
  const resistingMoments: Form[] = [];
  const appliedMoment = (): Form | undefined => {
    const acting = [...model.acting(`moments on the beams from cell ${cells[0]}`, moments), ...resistingMoments];
    return acting.length > 0 ? sumOf(acting) : undefined;
  };
  return {
    dimension: 1,
    cells,
    axes: axis.axes,
    internalForce: model.own(internalForce),
    motion,
    turning,
    completed: { u: displacement, rotation },
    takes: { cells: ["lineLoad", "lineMoment", "bodyForce", "gravity", "centrifugal"], sides: [] },
    addLoad(key, value, place, frame) {
      if (key === "centrifugal") return addLoad(key, value, place, frame);
      const given = model.shaped(value, key, 3);
      const follows = inspect(model.space.mesh, given, model.space).unknown;
      addLoad(key, follows ? withWholeMotion(given, displacement, rotation) : given, place, frame);
      warnIfRough(model, given, place.on.cells, STIFFNESS_DEGREE, `The ${key}`, model.source?.item as object);
      if (key === "lineLoad" || key === "lineMoment")
        for (const moment of momentOf(beam, key, frame ? form`dot(${given}, ${frame})` : given, place))
          moments.push({ form: moment, source: model.source });
    },
    addResistance(force, own) {
      const on = new Region({ cells: own });
      const resisting = withWholeMotion(force, displacement, rotation);
      const term = form`dot(${resisting}, ${motion}) * dx(${on}, degree = ${MASS_DEGREE})`;
      model.add(term);
      resistingMoments.push(...momentOf(beam, "lineLoad", form`-${resisting}`, { part: "cells", on }));
      return term;
    },
    finish: () => addStressStiffness(model, beam, balancedForces(beam, appliedMoment())),
    drawn: () => ({ beams: drawnBeams(beam, parts) }),
    derived(changeOf) {
      const isShape = asked.includes("modes") || asked.includes("buckling");
      const forces = balancedForces(beam, isShape ? undefined : appliedMoment());
      return beamResults(beam, parts, { forces, amplitudes: asked.includes("harmonic") }, changeOf);
    },
  };
}
