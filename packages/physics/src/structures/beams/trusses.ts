// Trusses: bars that carry an axial force alone, and have no rotation.

import { type Formulation, fail } from "@ritzfem/analysis/internal";
import type { Form } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import { cellsIn } from "../assignment.ts";
import type { Body } from "../body.ts";
import type { StructureProblem } from "../problem.ts";
import { positiveSize } from "../sections/section.ts";
import { type Resultant, thinLoads } from "../thin-loads.ts";
import { straightenBars } from "./loose-motions.ts";
import { sectionOf } from "./material.ts";
import { POSITION } from "./motion.ts";
import { byPart, linePropertiesOf, type Part, readerOn } from "./properties.ts";
import { tensorsOnAxis } from "./results.ts";

const OF_BEAMS = ["up", "offset", "releases", "warmingGradient"] as const;

function areaOf(model: Formulation, { material, on }: Part): Form {
  let area = form`0`;
  model.reading(material, () => {
    const stray = OF_BEAMS.find((key) => material[key] !== undefined);
    if (stray)
      fail(`With an "area" alone this is a truss, which takes no "${stray}". A beam also has "inertia" and "torsion".`);
    area = positiveSize(readerOn(model, on), sectionOf(material).area ?? 0, "area");
  });
  return area;
}

export function trussBody(whole: Formulation, problem: StructureProblem, parts: readonly Part[]): Body {
  const cells = cellsIn(parts);
  const model = whole.restrictedTo(cells);
  const { damping = {} } = problem;
  const properties = linePropertiesOf(model, problem, parts);
  const { young, thermalStrain } = properties;
  const area = byPart(parts, (part) => areaOf(model, part));
  const length = form`norm(slope(${POSITION}, 0))`;
  const slopeOf = (vector: Form): Form => form`slope(${vector}, 0) / ${length}`;
  const along = slopeOf(POSITION);
  const { largeDisplacement } = model.traits;
  const change = slopeOf(form`u`);
  const tangent = largeDisplacement ? form`${along} + ${change}` : along;
  const ratio = largeDisplacement ? form`norm(${tangent})` : form`1`;
  const direction = largeDisplacement ? form`${tangent} / ${ratio}` : along;
  // The change of length per first length. This form keeps its digits however small that is.
  const stretch = largeDisplacement
    ? form`dot(${along} + ${tangent}, ${change}) / (1 + ${ratio})`
    : form`dot(${along}, ${change})`;
  const virtualStretch = form`dot(${direction}, ${slopeOf(form`v`)})`;
  const stress = form`${young} * (${stretch} - ${thermalStrain ?? form`0`})`;
  // A curved bar would lock with more points than its stretch has terms.
  const measure = model.space.field("u").order === 2 ? form`dx(degree = 3)` : form`dx`;
  const internalForce = form`${area} * ${stress} * ${virtualStretch} * ${measure}`;
  model.add(internalForce);
  const preloaded = largeDisplacement ? form`previous(${direction})` : along;
  const swing = form`dot(${change} - dot(${preloaded}, ${change}) * ${preloaded}, ${slopeOf(form`v`)})`;
  model.addStressStiffness(form`previous(${area} * ${stress} / ${ratio}) * ${swing} * ${measure}`);
  const resultant = (size: Form): Resultant => ({ size, position: POSITION, displacement: form`u`, motion: form`v` });
  const mass = (): Resultant => resultant(form`${properties.density()} * ${area}`);
  if (model.dynamic) {
    const drag = damping.mass === undefined ? form`0` : model.quantity(damping.mass);
    model.add(form`${mass().size} * dot(dt(dt(u)) + ${drag} * dt(u), v) * dx`);
    if (damping.stiffness !== undefined)
      model.add(
        form`${model.quantity(damping.stiffness)} * ${young} * ${area} * dt(${stretch}) * ${virtualStretch} * ${measure}`,
      );
  }
  return {
    dimension: 1,
    cells,
    internalForce: model.own(internalForce),
    motion: form`v`,
    takes: { cells: ["lineLoad", "bodyForce", "gravity", "centrifugal"], sides: [] },
    addLoad: thinLoads({ model, motion: form`v`, volume: resultant(area), mass }),
    finish: () => straightenBars(model, cells),
    derived(changeOf) {
      const axial = changeOf(stress);
      const tensors = tensorsOnAxis({ ...properties, along: direction, traction: form`${stress} * ${direction}` });
      return {
        axialForce: form`${area} * ${axial}`,
        shearForce: form`[0, 0]`,
        moment: form`[0, 0, 0]`,
        maxAxialStress: axial,
        minAxialStress: axial,
        shearStress: form`0`,
        vonMises: form`norm(${axial})`,
        stress: changeOf(tensors.stress),
        strain: changeOf(tensors.strain),
      };
    },
  };
}
