// The terms, the loads and the results of beams that are alike in whether they take shear strain.

import { askedIn, type FormTerm, type Formulation, sumOf } from "@ritzfem/analysis/internal";
import { inspect } from "@ritzfem/assembly/internal";
import type { Form } from "@ritzfem/forms";
import { builtInForm as form, Piecewise } from "@ritzfem/forms/internal";
import { Region } from "@ritzfem/mesh";
import { cellsIn } from "../assignment.ts";
import type { Body } from "../body.ts";
import type { StructureProblem } from "../problem.ts";
import { measureOf, type Resultant, thinLoads } from "../thin-loads.ts";
import { addStiffness, addStressStiffness, variationIn, virtualRotation } from "./beam-terms.ts";
import { checkBends, checkWaves, warnIfRough } from "./checks.ts";
import { drawnBeams } from "./drawn.ts";
import {
  type Beam,
  balancedForces,
  centroidArm,
  centroidDisplacement,
  lineDisplacement,
  seenFromSection,
  swingOf,
  turnedAxes,
} from "./element.ts";
import { finiteMotionOf } from "./finite-motion.ts";
import { addInertia } from "./inertia.ts";
import type { OrientedCells } from "./loose-motions.ts";
import { axisOf, MASS_DEGREE, motionOf, POSITION, plus, STIFFNESS_DEGREE } from "./motion.ts";
import { type BeamPart, beamPropertiesOf } from "./properties.ts";
import { jumpsOf, releasesOf } from "./releases.ts";
import { beamResults } from "./results.ts";
import { cross, ZERO_VECTOR } from "./series.ts";

/** A load that reads the motion, as a foundation does, with what the cell adds to that of its nodes. */
function withWholeMotion(load: Form, displacement: Form, rotation: Form): Form {
  const withRates = (both: Form): Form => form`[${both}, dt(${both}), dt(dt(${both}))]`;
  return form`replacing(${load}, ${withRates(form`[u, rotation]`)}, ${withRates(form`[${displacement}, ${rotation}]`)})`;
}

/** A force or a moment per length of the axis, which is zero away from where it acts. */
function spreadOn(beam: Beam, load: Form, on: Region): Form {
  const pieces = new Piecewise([
    [undefined, ZERO_VECTOR],
    [on, load],
  ]);
  return form`${pieces} / ${beam.axis.ratio}`;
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
  const releases = releasesOf(model.space.mesh, parts);
  const layout = {
    ...properties,
    order: model.space.field("u").order,
    shearReach: shearAreas && form`30 * min(${inertia[0]} / ${shearAreas[1]}, ${inertia[1]} / ${shearAreas[0]})`,
    jumps: jumpsOf(releases),
    staged: model.traits.largeDisplacement,
  };
  const axis = axisOf(layout);
  const finite = model.traits.largeDisplacement ? finiteMotionOf(layout, axis) : undefined;
  const beam = { properties, axis, motion: finite ?? motionOf(layout, axis), finite };
  const virtual = variationIn(model);
  const internalForce = addStiffness(model, problem, beam);
  if (model.dynamic) addInertia(model, problem, beam, layout);
  if (finite)
    checkBends(
      model,
      cells.filter((cell) => !releases.has(cell)),
    );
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
    ...(finite ? { follows: true } : { swing: arm && virtual(swingOf(rotation, arm)) }),
  });
  const motion = virtual(displacement);
  const turning = virtualRotation(model, beam);
  const addLoad = thinLoads({
    model,
    motion,
    turning,
    volume: resultant(form`1`),
    mass: () => resultant(properties.density()),
    ...(finite && { degree: MASS_DEGREE }),
  });
  const spread = { lineMoment: [] as FormTerm[], lineLoad: [] as FormTerm[] };
  const resistances: Form[] = [];
  /** Per length, about the centroid. */
  const appliedMoment = (): Form | undefined => {
    const moments = model.acting(`moments on the beams from cell ${cells[0]}`, spread.lineMoment);
    const forces = [...model.acting(`forces on the beams from cell ${cells[0]}`, spread.lineLoad), ...resistances];
    const all = [
      ...moments.map((moment) => seenFromSection(beam, moment)),
      ...(arm ? forces.map((force) => cross(seenFromSection(beam, force), arm)) : []),
    ];
    return all.length > 0 ? sumOf(all) : undefined;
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
      const isAlongLine = key === "lineLoad" || key === "lineMoment";
      const load = frame ? form`dot(${given}, ${frame})` : given;
      // The motion that it works on turns with the beam, so even a load that keeps its direction has a stiffness.
      if (finite && isAlongLine && !follows)
        model.addFollowerLoad(
          form`-dot(${load}, ${key === "lineLoad" ? motion : turning}) * ${measureOf(place, MASS_DEGREE)}`,
        );
      else addLoad(key, follows ? withWholeMotion(given, displacement, rotation) : given, place, frame);
      warnIfRough(model, given, place.on.cells, STIFFNESS_DEGREE, `The ${key}`, model.source?.item as object);
      if (key === "lineMoment" || (key === "lineLoad" && arm))
        spread[key].push({ form: spreadOn(beam, load, place.on), source: model.source });
    },
    addResistance(force, own) {
      const on = new Region({ cells: own });
      const resisting = withWholeMotion(force, displacement, rotation);
      const term = form`dot(${resisting}, ${motion}) * dx(${on}, degree = ${MASS_DEGREE})`;
      model.add(term);
      resistances.push(spreadOn(beam, form`-${resisting}`, on));
      return term;
    },
    finish: () => addStressStiffness(model, beam, balancedForces(beam, appliedMoment())),
    drawn: () => ({ beams: drawnBeams(beam, parts) }),
    derived(changeOf) {
      const isShape = asked.includes("modes") || asked.includes("buckling");
      const forces = balancedForces(beam, isShape ? undefined : appliedMoment());
      const amplitudes = asked.includes("harmonic");
      const axes = { turned: turnedAxes(beam), shown: isShape || amplitudes ? axis.axes : turnedAxes(beam) };
      return beamResults(beam, parts, { forces, amplitudes, axes }, changeOf);
    },
  };
}
