// The materials of beams: their checks, and the properties of the sections that follow from them.

import { type Formulation, fail, isExplicit } from "@ritzfem/analysis/internal";
import type { Form, Quantity } from "@ritzfem/forms";
import { asForm, builtInForm as form } from "@ritzfem/forms/internal";
import { type BeamSection, type Dimensions, localAxesOf, padded } from "./element.ts";
import { barSectionOf, checkBar, lineLoadsOf, massOf } from "./members.ts";
import { BEAM_CONDITIONS, type BeamMaterial, type FrameProblem } from "./problem.ts";
import type { Distribution } from "./resolution.ts";

const MATERIAL_KEYS = ["on", "area", "density", "expansion", "inertia", "torsion", "poisson", "shearArea", "up"];

function checkBeam(model: Formulation, material: BeamMaterial, { axes, dimension }: Dimensions): void {
  const { on, inertia, torsion, poisson, shearArea, up } = material;
  const flat = dimension === 2;
  checkBar(model, material);
  model.requirePositive({ torsion }, on, !flat);
  model.requirePositive({ shearArea }, on);
  model.require(
    inertia ?? fail('A beam needs "inertia".'),
    on,
    "inertia",
    flat ? "a positive number" : "two positive numbers",
    (entries) => entries.length === dimension - 1 && entries.every((entry) => entry > 0),
  );
  if (poisson !== undefined)
    model.require(
      poisson,
      on,
      "poisson",
      "above -1 and at most 0.5",
      ([ratio, more]) => ratio > -1 && ratio <= 0.5 && more === undefined,
    );
  else if (!flat || shearArea !== undefined) fail('A beam that twists or shears needs "poisson".');
  for (const key of flat ? (["torsion", "up"] as const) : [])
    if (material[key] !== undefined)
      model.warnings.add(
        `"${key}" has no effect in 2D. For a frame that can leave its plane, give "dimension: 3".`,
        material,
      );
  if (flat || up === undefined) return;
  const given = model.shaped(up, "up", 3);
  const sine = form`if(norm(${given}) > 0, norm(cross(${given}, ${padded(form`tangent`, axes)})) / norm(${given}), 0)`;
  model.require(sine, on, 'The angle between "up" and its member', "above 0", ([angle]) => angle > 1e-6);
}

/** What depends on the motion or on time is checked in each state that the model comes to. */
export function checkBeams(
  model: Formulation,
  { materials, analysis: { time } = {} }: FrameProblem,
  dimensions: Dimensions,
): void {
  model.each(materials, ["young"], MATERIAL_KEYS, (material) => {
    checkBeam(model, material, dimensions);
    if (isExplicit(time) && material.shearArea === undefined)
      fail(
        `The scheme ${time?.scheme} needs a "shearArea", as without one a beam has no rotary inertia. Give it, or take newmark.`,
      );
  });
}

/** For each local axis that a beam can turn about, a property of its section. */
function aboutEachAxis(
  model: Formulation,
  { materials }: FrameProblem,
  { dimension }: Dimensions,
  twisting: (material: BeamMaterial, inertia: Form) => Quantity,
  bending: (material: BeamMaterial, inertia: Form) => Quantity,
): Form[] {
  const property = (of: typeof bending, part: (inertia: Form) => Form): Form =>
    asForm(model.property(materials, (material) => of(material, part(model.quantity(material.inertia)))));
  if (dimension === 2) return [property(bending, (inertia) => inertia)];
  return [
    property(twisting, (inertia) => form`${inertia}[0] + ${inertia}[1]`),
    ...[0, 1].map((axis) => property(bending, (inertia) => form`${inertia}[${axis}]`)),
  ];
}

export function beamSectionOf(model: Formulation, problem: FrameProblem, dimensions: Dimensions): BeamSection {
  const { materials } = problem;
  const shearModulus = ({ young, poisson = 0 }: BeamMaterial): Form =>
    form`${model.quantity(young)} / (2 + 2 * ${model.quantity(poisson)})`;
  const vertical = form`if(abs(${padded(form`tangent`, dimensions.axes)}[2]) > 0.999999, [1, 0, 0], [0, 0, 1])`;
  const oriented = dimensions.dimension === 3 && materials.some(({ up }) => up !== undefined);
  const up = oriented ? asForm(model.property(materials, (material) => material.up ?? vertical)) : vertical;
  const shearFlexibility = model.property(materials, (material) =>
    material.shearArea === undefined
      ? 0
      : form`1 / (${shearModulus(material)} * ${model.quantity(material.shearArea)})`,
  );
  return {
    ...barSectionOf(model, problem),
    localAxes: localAxesOf(up, dimensions.axes),
    momentStiffness: aboutEachAxis(
      model,
      problem,
      dimensions,
      (material) => form`${shearModulus(material)} * ${model.quantity(material.torsion ?? 0)}`,
      ({ young }, inertia) => form`${model.quantity(young)} * ${inertia}`,
    ),
    shearFlexibility: asForm(shearFlexibility),
  };
}

/** All that can vary along a beam. */
export function distributionsOf(
  model: Formulation,
  problem: FrameProblem,
  section: BeamSection,
  dimensions: Dimensions,
): Distribution[] {
  const stiffnesses = [section.axialStiffness, ...section.momentStiffness];
  const properties = [
    ...stiffnesses.map((stiffness) => form`1 / ${stiffness}`),
    section.shearFlexibility,
    section.localAxes,
    ...(model.dynamic ? [massOf(model, problem)] : []),
  ];
  return [
    ...lineLoadsOf(model, problem, dimensions, BEAM_CONDITIONS),
    { value: section.thermalStrain },
    ...properties.map((value) => ({ value, local: true })),
  ];
}

/** The moments of inertia per length. In bending, a beam with no shear area has only the fraction `trace` of its own. */
export function rotaryInertiasOf(
  model: Formulation,
  problem: FrameProblem,
  dimensions: Dimensions,
  trace: number,
): Form[] {
  const twisting = ({ density = 0 }: BeamMaterial, inertia: Form): Form =>
    form`${model.quantity(density)} * ${inertia}`;
  const bending = (material: BeamMaterial, inertia: Form): Form =>
    form`${material.shearArea === undefined ? trace : 1} * ${twisting(material, inertia)}`;
  return aboutEachAxis(model, problem, dimensions, twisting, bending);
}
