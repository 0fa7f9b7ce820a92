// Beams and trusses: the family of a structure's line cells.

import { fail, requireWhole } from "@ritzfem/analysis/internal";
import { attempt } from "@ritzfem/base";
import { Region } from "@ritzfem/mesh";
import { cellsIn } from "../assignment.ts";
import type { Assigned, Family } from "../body.ts";
import { beamBody } from "./beam-body.ts";
import { checkLinearity, checkPoints, warnOfCoarseCouplings, warnOfShapeless } from "./checks.ts";
import { holdReleasedJoints } from "./loose-motions.ts";
import { FRAME_KEYS, isTruss, takesShear } from "./material.ts";
import { INTERIOR, interiorField, SHEAR, SHEAR_FIELD } from "./motion.ts";
import { type BeamPart, beamPartOf, checkLineMaterial, partOf } from "./properties.ts";
import { releaseFields, releasesOf } from "./releases.ts";
import { SECTION_STRESSES } from "./results.ts";
import { trussBody } from "./trusses.ts";

const areBeams = <A extends Assigned>(assigned: readonly A[]): A[] =>
  assigned.filter(({ material }) => !isTruss(material));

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
    if (sectioned.length > 0) {
      requireWhole(mesh, "the beams of a structure");
      if (Object.values(problem.report ?? {}).some((request) => "error" in request))
        fail('A report of an "error" needs elements of a higher order, which beams lack. Compare with more cells.');
      model.traits.consistentMass = true;
    }
    if (problem.quadrature && sectioned.length === problem.materials.length)
      model.warnings.add('"quadrature" has no effect on the stiffness or the mass of beams.', problem.quadrature);
    checkPoints(model, problem, cellsIn(parts));
    warnOfCoarseCouplings(model, problem, cellsIn(sectioned));
    checkLinearity(model, parts);
    if (model.traits.largeDisplacement) model.traits.stability = "sought";
    warnOfShapeless(model, problem, sectioned, SECTION_STRESSES);
    const bars = parts.filter(({ material }) => isTruss(material));
    const kinds = [true, false].map((shears) => sectioned.filter(({ material }) => takesShear(material) === shears));
    const bodies = kinds.flatMap((own) => (own.length > 0 ? [beamBody(model, problem, own)] : []));
    const holdJoints = (): void => holdReleasedJoints(model, releasesOf(mesh, sectioned), bodies);
    const finishing = bodies.map((body, at) => ({
      ...body,
      finish(): void {
        body.finish?.();
        if (at === 0) holdJoints();
      },
    }));
    return [...finishing, ...(bars.length > 0 ? [trussBody(model, problem, bars)] : [])];
  },
};
