// The mathematics of bars and beams. With t the tangent, ' the derivative along it and R the local axes as rows:
//
//   strain      ε = R (u' + t × rotation) − (α ΔT, 0, 0)       section force    (N, V) = (EA, GAs, GAs) ε
//   curvature   κ = R rotation'                                section moment   M = (GJ, EIy, EIz) κ
//
// The mixed element (Hellinger–Reissner) takes the section forces and moments as unknowns of their own, and asks that
// ε and κ equal those times the flexibilities. A beam with no shear strain has the flexibility 0, so there is no penalty.
// Every equation is of first order, so rounding does not grow with the fourth power of the number of cells, as it does in a
// stiffness matrix. With quartic displacements and cubic forces, a prismatic piece under a uniform load is solved exactly.

import type { FieldOptions } from "@ritzfem/dof";
import type { Form } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";

/** The order of a beam's displacement and rotation. */
export const BEAM_ORDER = 4;

/** The field of the mixed element's section forces and moments. */
export const RESULTANTS = "_resultants";

/** How many coordinates the mesh has, and how many components a displacement. */
export interface Dimensions {
  readonly axes: number;
  readonly dimension: number;
}

export interface BarSection {
  readonly axialStiffness: Form;
  readonly thermalStrain: Form;
}

export interface BeamSection extends BarSection {
  /** The local x, y and z, as rows. */
  readonly localAxes: Form;
  /** About each local axis that the beam can turn about: z in 2D, and x, y and z in 3D. */
  readonly momentStiffness: readonly Form[];
  /** 1 / GAs, or 0. */
  readonly shearFlexibility: Form;
}

/** The virtual work of an element, and the section forces and moments in it, along and about the local axes. */
export interface Element {
  readonly work: Form;
  readonly forces: readonly Form[];
  readonly moments: readonly Form[];
}

/** A length and a stiffness typical of the structure. They give the mixed element's unknowns the units of a displacement. */
export interface Units {
  readonly length: number;
  readonly stiffness: number;
}

const along = (value: Form): Form => form`dot(grad(${value}), tangent)`;

/** A vector of `length` components, as one of three. */
export function padded(vector: Form, length: number): Form {
  return [form`[${vector}[0], 0, 0]`, form`[${vector}[0], ${vector}[1], 0]`, vector][length - 1];
}

/** The derivative of a vector along the member, with three components. */
function slopeOf(vector: Form, { dimension }: Dimensions): Form {
  return padded(along(vector), dimension);
}

function stretchOf(displacement: Form, dimensions: Dimensions): Form {
  return form`dot(${padded(form`tangent`, dimensions.axes)}, ${slopeOf(displacement, dimensions)})`;
}

/** The local axes of a beam, from a vector in the plane of its x and z. */
export function localAxesOf(up: Form, axes: number): Form {
  const x = padded(form`tangent`, axes);
  const y = form`cross(${up}, ${x}) / norm(cross(${up}, ${x}))`;
  return form`[${x}, ${y}, cross(${x}, ${y})]`;
}

/** A rotation's components about the local axes that the beam can turn about. */
function localRotation(rotation: Form, { localAxes }: BeamSection, { dimension }: Dimensions): Form[] {
  return dimension === 2 ? [rotation] : [0, 1, 2].map((axis) => form`dot(${localAxes}[${axis}], ${rotation})`);
}

/** The stretch, the shear strains and the curvatures that a motion makes. */
function strainsOf(displacement: Form, rotation: Form, section: BeamSection, dimensions: Dimensions): Form[] {
  const { localAxes } = section;
  const spin = dimensions.dimension === 2 ? form`[0, 0, ${rotation}]` : rotation;
  const slip = form`${slopeOf(displacement, dimensions)} + cross(${localAxes}[0], ${spin})`;
  const shears = [1, 2].slice(0, dimensions.dimension - 1).map((axis) => form`dot(${localAxes}[${axis}], ${slip})`);
  return [stretchOf(displacement, dimensions), ...shears, ...localRotation(along(rotation), section, dimensions)];
}

function beamStrains(section: BeamSection, dimensions: Dimensions): { elastic: Form[]; virtual: Form[] } {
  const [stretch, ...others] = strainsOf(form`u`, form`rotation`, section, dimensions);
  return {
    elastic: [form`${stretch} - ${section.thermalStrain}`, ...others],
    virtual: strainsOf(form`v`, form`rotation_test`, section, dimensions),
  };
}

/** The unknowns of a beam. */
export function beamFields(dimension: number, mixed: boolean): Record<string, FieldOptions> {
  const resultants = { family: "discontinuous", order: BEAM_ORDER - 1, components: 3 * dimension - 3 } as const;
  return {
    u: { components: dimension, order: BEAM_ORDER, test: "v" },
    rotation: { components: dimension === 2 ? 1 : 3, order: BEAM_ORDER },
    ...(mixed && { [RESULTANTS]: resultants }),
  };
}

/**
 * The mixed beam. `slack` is a matrix of shear flexibility along the global axes, for where supports along a member leave
 * its shear force undetermined.
 */
export function mixedBeam(section: BeamSection, dimensions: Dimensions, units: Units, slack?: Form): Element {
  const { dimension } = dimensions;
  const { elastic, virtual } = beamStrains(section, dimensions);
  const sized = (field: Form): Form[] =>
    elastic.map((_, k) => form`${units.stiffness * (k < dimension ? 1 : units.length)} * ${field}[${k}]`);
  const resultants = sized(form`_resultants`);
  const tests = sized(form`_resultants_test`);
  const forces = resultants.slice(0, dimension);
  const moments = resultants.slice(dimension);
  const strains = [
    form`${forces[0]} / ${section.axialStiffness}`,
    ...forces.slice(1).map((force) => form`${section.shearFlexibility} * ${force}`),
    ...moments.map((moment, k) => form`${moment} / ${section.momentStiffness[k]}`),
  ];
  const global = (local: Form[]): Form => form`dot(${padded(form`${local}`, dimension)}, ${section.localAxes})`;
  const slackWork = slack ? form`dot(${global(tests.slice(0, dimension))}, ${slack} * ${global(forces)})` : form`0`;
  const compatibility = form`dot(${tests}, ${elastic} - ${strains}) - ${slackWork}`;
  return { work: form`(dot(${resultants}, ${virtual}) + ${compatibility}) * dx`, forces, moments };
}

/**
 * The beam with only its motion as unknown, whose matrix is positive definite. In place of no shear flexibility, it has
 * `leastShear`, an area, over the bending stiffness in that plane.
 */
export function displacementBeam(section: BeamSection, dimensions: Dimensions, leastShear: Form): Element {
  const { axialStiffness, momentStiffness, shearFlexibility } = section;
  const { dimension } = dimensions;
  const { elastic, virtual } = beamStrains(section, dimensions);
  const shearStiffness = momentStiffness
    .toReversed()
    .slice(0, dimension - 1)
    .map((bending) => form`1 / (${shearFlexibility} + ${leastShear} / ${bending})`);
  const stiffness = [axialStiffness, ...shearStiffness, ...momentStiffness];
  const resultants = elastic.map((strain, k) => form`${stiffness[k]} * ${strain}`);
  return {
    work: form`dot(${resultants}, ${virtual}) * dx`,
    forces: resultants.slice(0, dimension),
    moments: resultants.slice(dimension),
  };
}

/** The virtual work of the sections' moments of inertia per length, about the same axes as the moments. */
export function rotaryInertia(section: BeamSection, dimensions: Dimensions, inertias: readonly Form[]): Form {
  const accelerations = localRotation(form`dt(dt(rotation))`, section, dimensions);
  const moments = inertias.map((inertia, k) => form`${inertia} * ${accelerations[k]}`);
  return form`dot(${moments}, ${localRotation(form`rotation_test`, section, dimensions)}) * dx`;
}

/**
 * The work of the shear forces and the moments of a preload on the strains of second order, which a finite rotation θ gives as
 * θ × (θ × t) / 2 - θ × u' and -θ × θ' / 2. The axial force acts on the slope as in a bar, so that tension can only stiffen.
 */
export function beamStressStiffness(
  { forces, moments }: Element,
  { localAxes }: BeamSection,
  dimensions: Dimensions,
): Form {
  const { dimension } = dimensions;
  const [axialForce, ...shears] = forces;
  const spin = dimension === 2 ? form`[0, 0, rotation]` : form`rotation`;
  const shear = form`previous(dot(${padded(form`${[form`0`, ...shears]}`, dimension)}, ${localAxes}))`;
  const strain = form`cross(${spin}, cross(${spin}, ${localAxes}[0]) / 2 - ${slopeOf(form`u`, dimensions)})`;
  const bending =
    dimension === 2 ? form`0` : form`dot(previous(dot(${moments}, ${localAxes})), cross(${along(spin)}, ${spin})) / 2`;
  return form`${barStressStiffness(axialForce, dimensions)} + variation(dot(${shear}, ${strain}) + ${bending}) * dx`;
}

/** The product of the slopes of two vectors across a bar. */
function slopesAcross(a: Form, b: Form, dimensions: Dimensions): Form {
  return form`dot(${along(a)}, ${along(b)}) - ${stretchOf(a, dimensions)} * ${stretchOf(b, dimensions)}`;
}

/** The axial force of a preload resists the turning of a bar. */
export function barStressStiffness(axialForce: Form, dimensions: Dimensions): Form {
  return form`previous(${axialForce}) * ${slopesAcross(form`u`, form`v`, dimensions)} * dx`;
}

/** The bar with only its displacement as unknown. */
export function displacementBar({ axialStiffness, thermalStrain }: BarSection, dimensions: Dimensions): Element {
  const force = form`${axialStiffness} * (${stretchOf(form`u`, dimensions)} - ${thermalStrain})`;
  return { work: form`${force} * ${stretchOf(form`v`, dimensions)} * dx`, forces: [force], moments: [] };
}

/** The field of the multiplier that keeps a mixed bar straight. Like a bending moment, it must be 0 at the joints. */
export const STRAIGHTENING = "_straightening";

export function mixedBarFields(dimension: number, order: number): Record<string, FieldOptions> {
  return {
    u: { components: dimension, order, test: "v" },
    [RESULTANTS]: { family: "discontinuous", order: order - 1 },
    [STRAIGHTENING]: { components: dimension, order },
  };
}

/** The mixed bar. It stays straight from joint to joint, and passes the loads across it to those as a lever does. */
export function mixedBar(section: BarSection, dimensions: Dimensions, { stiffness, length }: Units): Element {
  const force = form`${stiffness} * _resultants`;
  const misfit = form`${stretchOf(form`u`, dimensions)} - ${section.thermalStrain} - ${force} / ${section.axialStiffness}`;
  const stretching = form`${force} * ${stretchOf(form`v`, dimensions)} + ${stiffness} * _resultants_test * ${misfit}`;
  const axial = (a: Form, b: Form): Form => form`${stretchOf(a, dimensions)} * ${stretchOf(b, dimensions)}`;
  const across = (a: Form, b: Form): Form => slopesAcross(a, b, dimensions);
  const multiplier = form`_straightening`;
  const test = form`_straightening_test`;
  // The multiplier's part along the bar has no job, and the last term makes it zero.
  const straightening = form`${across(multiplier, form`v`)} + ${across(test, form`u`)} - ${axial(multiplier, test)}`;
  return { work: form`(${stretching} + ${stiffness * length} * ${straightening}) * dx`, forces: [force], moments: [] };
}
