// Beams and trusses: the family of a structure's line cells.

import { askedIn, type Formulation, fail, requireWhole, sumOf } from "@ritzfem/analysis/internal";
import { attempt } from "@ritzfem/base";
import type { Form, Quantity } from "@ritzfem/forms";
import { builtInForm as form, Piecewise } from "@ritzfem/forms/internal";
import { Region } from "@ritzfem/mesh";
import { cellsIn } from "../assignment.ts";
import type { Assigned, Body, Family, Place, SpreadKey } from "../body.ts";
import type { StructureProblem } from "../problem.ts";
import { type Resultant, thinLoads } from "../thin-loads.ts";
import { checkPoints, warnIfRough, warnOfShapeless } from "./checks.ts";
import {
  type Beam,
  balancedForces,
  centroidArm,
  centroidDisplacement,
  elasticStrains,
  forcesOf,
  lineDisplacement,
  listOf,
  rotaryInertiaOf,
  secondOrderStrains,
  strainsOf,
  swingOf,
  wagnerResultant,
} from "./element.ts";
import { holdReleasedJoints, type OrientedCells } from "./loose-motions.ts";
import { FRAME_KEYS, isTruss, takesShear } from "./material.ts";
import { axisOf, fieldNamed, INTERIOR, interiorField, motionOf, POSITION, plus, SHEAR, SHEAR_FIELD } from "./motion.ts";
import { type BeamPart, beamPartOf, beamPropertiesOf, checkLineMaterial, partOf } from "./properties.ts";
import { jumpsOf, releaseFields, releasesOf } from "./releases.ts";
import { beamResults, SECTION_STRESSES } from "./results.ts";
import { cross, vectorOf, ZERO_VECTOR } from "./series.ts";
import { trussBody } from "./trusses.ts";

/** The degrees of Gauss's rules. They are exact for a prismatic cell, with a point to spare for a taper. */
const STIFFNESS_DEGREE = 11;
const MASS_DEGREE = 15;

const areBeams = <A extends Assigned>(assigned: readonly A[]): A[] =>
  assigned.filter(({ material }) => !isTruss(material));

/** Gives the variation by a structure's own unknowns. */
function variationIn({ role }: Formulation): (value: Form) => Form {
  const unknowns = role.fields.filter((name) => /^(u|rotation|_beam.*|_release.*)$/.test(name)).map(fieldNamed);
  const all = sumOf(unknowns.map((field) => form`inner(${field}, ${field})`));
  return (value) => form`variationBy(${value}, ${all})`;
}

function addInertia(model: Formulation, { damping = {} }: StructureProblem, beam: Beam): void {
  const { properties, axis, motion } = beam;
  const virtual = variationIn(model);
  const drag = damping.mass === undefined ? undefined : model.quantity(damping.mass);
  const quickening = (value: Form): Form => plus(form`dt(dt(${value}))`, drag && form`${drag} * dt(${value})`);
  const centroid = centroidDisplacement(beam);
  const spin = form`${axis.axes} * ${vectorOf(motion.rotation)}`;
  const moving = form`${properties.profile.area} * dot(${quickening(centroid)}, ${virtual(centroid)})`;
  const turning = form`dot(${rotaryInertiaOf(properties)} * ${quickening(spin)}, ${virtual(spin)})`;
  model.add(form`${properties.density()} * (${moving} + ${turning}) * ${axis.ratio} * dx(degree = ${MASS_DEGREE})`);
}

/** The moment per length about the centroid that a spread load has. */
function momentOf(model: Formulation, beam: Beam, key: SpreadKey, load: Form, { on }: Place): Form[] {
  const arm = centroidArm(beam);
  const moment = key === "lineMoment" ? load : arm && cross(load, arm);
  if (!moment) return [];
  const pieces = new Piecewise([
    [undefined, ZERO_VECTOR],
    [on, model.ramped(moment)],
  ]);
  return [form`${pieces} / ${beam.axis.ratio}`];
}

/** Beams that all take shear strain, or of which none does. */
function beamBody(whole: Formulation, problem: StructureProblem, parts: readonly BeamPart[]): Body & OrientedCells {
  const { damping = {}, analysis = {} } = problem;
  const cells = cellsIn(parts);
  const model = whole.restrictedTo(cells);
  const properties = beamPropertiesOf(model, problem, parts);
  const { profile } = properties;
  const layout = {
    ...properties,
    order: model.space.field("u").order,
    hasShear: profile.shearAreas !== undefined,
    jumps: jumpsOf(releasesOf(model.space.mesh, parts)),
  };
  const axis = axisOf(layout);
  const beam = { properties, axis, motion: motionOf(layout, axis) };
  const virtual = variationIn(model);
  const measure = form`${axis.ratio} * dx(degree = ${STIFFNESS_DEGREE})`;
  const strains = strainsOf(beam);
  const elastic = elasticStrains(beam, strains);
  const forces = forcesOf(beam, elastic);
  const virtualStrains = virtual(listOf(strains));
  const internalForce = form`dot(${listOf(forces)}, ${virtualStrains}) * ${measure}`;
  model.add(internalForce);
  if (model.dynamic) addInertia(model, problem, beam);
  if (model.dynamic && damping.stiffness !== undefined) {
    const viscous = form`${model.quantity(damping.stiffness)} * dt(${listOf(forcesOf(beam, strains))})`;
    model.add(form`dot(${viscous}, ${virtualStrains}) * ${measure}`);
  }
  for (const { material, section, cells: own } of parts)
    warnIfRough(
      model,
      form`[1 / ${section.profile.inertia[0]}, 1 / ${section.profile.inertia[1]}]`,
      own,
      STIFFNESS_DEGREE,
      "The section",
      material,
    );

  const arm = centroidArm(beam);
  const rotation = vectorOf(beam.motion.rotation);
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
  const moments: Form[] = [];
  const balanced = (hasLoads: boolean): ReturnType<typeof balancedForces> =>
    balancedForces(beam, forces, hasLoads && moments.length > 0 ? sumOf(moments) : undefined);
  return {
    dimension: 1,
    cells,
    axes: axis.axes,
    internalForce: model.own(internalForce),
    motion,
    turning,
    completed: { u: displacement, rotation },
    takes: { cells: ["lineLoad", "lineMoment", "bodyForce", "gravity", "centrifugal"], sides: [] },
    addLoad(key: SpreadKey, value: Quantity, place, frame) {
      addLoad(key, value, place, frame);
      if (key === "centrifugal") return;
      const given = model.shaped(value, key, 3);
      warnIfRough(model, given, place.on.cells, STIFFNESS_DEGREE, `The ${key}`, model.source?.item as object);
      if (key === "lineLoad" || key === "lineMoment")
        moments.push(...momentOf(model, beam, key, frame ? form`dot(${given}, ${frame})` : given, place));
    },
    finish() {
      const ofSections = form`dot(previous(${listOf(balanced(true))}), ${virtual(listOf(secondOrderStrains(beam)))})`;
      const ofFibres = form`previous(${wagnerResultant(beam, elastic)}) * ${strains.torsion} * ${virtualStrains}[3]`;
      model.addStressStiffness(form`(${ofSections} + ${ofFibres}) * ${measure}`);
    },
    derived(changeOf) {
      const asked = askedIn(analysis);
      const isShape = asked.includes("modes") || asked.includes("buckling");
      const loaded = { elastic, forces: balanced(!isShape), amplitudes: asked.includes("harmonic") };
      return beamResults(beam, parts, loaded, changeOf);
    },
  };
}

export const beams: Family = {
  dimension: 1,
  keys: [
    "young",
    "poisson",
    "density",
    "expansion",
    "law",
    "section",
    ...FRAME_KEYS,
    "up",
    "offset",
    "releases",
    "warmingGradient",
  ],
  derived: ["axialForce", "shearForce", "moment", "beamAxes", "stress", "strain", ...SECTION_STRESSES],
  onDemand: ["beamAxes"],
  rotates: (material) => !isTruss(material),
  hingedCells: (assigned, { mesh }) => [...(attempt(() => releasesOf(mesh, areBeams(assigned)))?.keys() ?? [])],
  internalFields(assigned, { mesh }, order) {
    const own = areBeams(assigned);
    const shearing = own.filter(({ material }) => takesShear(material));
    const on = (some: readonly Assigned[]): Region => new Region({ cells: cellsIn(some) });
    return {
      ...(own.length > 0 && { [INTERIOR]: { ...interiorField(Math.min(order, 2)), on: on(own) } }),
      ...(shearing.length > 0 && { [SHEAR]: { ...SHEAR_FIELD, on: on(shearing) } }),
      ...releaseFields(mesh, own),
    };
  },
  formulate(model, problem, assigned) {
    const { mesh } = model.space;
    const { order } = model.space.field("u");
    if (order > 2) fail(`Beams and trusses are of order 1 or 2, not ${order}.`);
    const parts = assigned.map(partOf);
    const sectioned: BeamPart[] = [];
    for (const part of parts)
      model.reading(part.material, () => {
        checkLineMaterial(model, part);
        if (!isTruss(part.material)) sectioned.push(beamPartOf(model, part));
      });
    if (sectioned.length > 0) requireWhole(mesh, "the beams of a structure");
    if (problem.quadrature && sectioned.length === problem.materials.length)
      model.warnings.add('"quadrature" has no effect on the stiffness or the mass of beams.', problem.quadrature);
    checkPoints(model, problem, cellsIn(parts));
    warnOfShapeless(model, problem, sectioned, SECTION_STRESSES);
    const bars = parts.filter(({ material }) => isTruss(material));
    const kinds = [true, false].map((shears) => sectioned.filter(({ material }) => takesShear(material) === shears));
    const bodies = kinds.flatMap((own) => (own.length > 0 ? [beamBody(model, problem, own)] : []));
    const finishing = bodies.map(
      (body, at): Body => ({
        ...body,
        finish() {
          body.finish?.();
          if (at === 0) holdReleasedJoints(model, releasesOf(mesh, sectioned), bodies);
        },
      }),
    );
    return [...finishing, ...(bars.length > 0 ? [trussBody(model, problem, bars)] : [])];
  },
};
