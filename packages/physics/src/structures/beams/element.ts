// The beam of Simo and Reissner, expanded about its unloaded state. With R the rotation of a section, Y + w its shear centre,
// and ' the derivative along the axis, the strains along the local axes are
//
//   Γ = Rᵀ (Y + w)' − Y'  =  (w' + Y' × θ)  +  (½ θ × (θ × Y') − θ × w')  +  …
//   κ = axial(Rᵀ R')      =  θ'             −  ½ θ × θ'                   +  …
//
// A fibre at p from the shear centre is stretched by Γ₁ + (κ × p)₁ + ½ κ₁² |p|², of which the last is Wagner's term. The
// first order gives the stiffness, and the second the stress stiffness. At large displacement, the strains are whole.

import { sumOf } from "@ritzfem/analysis/internal";
import type { Form } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import type { Pair, Profile } from "../sections/section.ts";
import { type FiniteMotion, inverseOf, turned } from "./finite-motion.ts";
import {
  type Axis,
  CURVATURE_DEGREE,
  inSection,
  type Motion,
  plus,
  STIFFNESS_DEGREE,
  STRAIN_DEGREE,
} from "./motion.ts";
import type { BeamProperties } from "./properties.ts";
import { combined, cross, derivativeOf, fitted, type Series, throughNodes, vectorOf, ZERO_VECTOR } from "./series.ts";

export interface Beam {
  readonly properties: BeamProperties;
  readonly axis: Axis;
  readonly motion: Motion;
  /** At large displacement: the same motion, with the rotations of the sections. */
  readonly finite?: FiniteMotion;
}

/** The strains of a section, or the forces that work on them: along the local axes, and about them. */
export interface SectionState {
  /** At the centroid. */
  readonly axial: Form;
  /** At the shear centre. */
  readonly shear: Pair;
  readonly torsion: Form;
  /** About y and z, through the centroid. */
  readonly bending: Pair;
}

export const listOf = ({ axial, shear, torsion, bending }: SectionState): Form =>
  form`${[axial, ...shear, torsion, ...bending]}`;

/** The inverse of `listOf`. */
export function stateOf(list: Form): SectionState {
  const entry = (at: number): Form => form`${list}[${at}]`;
  return { axial: entry(0), shear: [entry(1), entry(2)], torsion: entry(3), bending: [entry(4), entry(5)] };
}

/** The strains of a section, from Γ and κ along the global axes and per unit of η. */
function localStrains({ axis, properties }: Beam, stretch: Form, curvature: Form): SectionState {
  const linear = form`${axis.axes} * ${stretch} / ${axis.length}`;
  const angular = form`${axis.axes} * ${curvature} / ${axis.length}`;
  const { shearCenter } = properties.profile;
  return {
    axial: plus(
      form`${linear}[0]`,
      shearCenter && form`${angular}[2] * ${shearCenter[0]} - ${angular}[1] * ${shearCenter[1]}`,
    ),
    shear: [form`${linear}[1]`, form`${linear}[2]`],
    torsion: form`${angular}[0]`,
    bending: [form`${angular}[1]`, form`${angular}[2]`],
  };
}

export function strainsOf(beam: Beam): SectionState {
  const strains = localStrains(beam, beam.motion.strain, beam.motion.curvature);
  if (!beam.finite) return strains;
  const zero = form`0`;
  // The fibres of a twisted beam are helices. Each force works on the part of their stretch that is like its own strain.
  const withWagner = (strain: Form, axial: Form, bending: Pair): Form => {
    const share = wagnerResultant(beam.properties.profile, { axial, shear: [zero, zero], torsion: zero, bending });
    return form`${strain} + ${share} * ${strains.torsion}^2 / 2`;
  };
  return {
    ...strains,
    axial: withWagner(strains.axial, form`1`, [zero, zero]),
    bending: [
      withWagner(strains.bending[0], zero, [form`1`, zero]),
      withWagner(strains.bending[1], zero, [zero, form`1`]),
    ],
  };
}

/** A vector that is fixed in space, as it is seen from a section that has turned. */
export function seenFromSection({ finite }: Beam, vector: Form): Form {
  return finite ? turned(inverseOf(finite.turn), vector) : vector;
}

/** The local axes as rows, as they have turned. */
export function turnedAxes({ axis: { axes }, finite }: Beam): Form {
  return finite ? form`${[0, 1, 2].map((row) => turned(finite.turn, form`${axes}[${row}]`))}` : axes;
}

/** The same beam at the points of the stiffness, in a form that compiles faster. */
export function atGaussPoints(beam: Beam): Beam {
  if (beam.finite) return beam;
  const { rotation, curvature, strain } = beam.motion;
  const at = (value: Form): Form => fitted(value, STIFFNESS_DEGREE);
  return { ...beam, motion: { ...beam.motion, rotation: at(rotation), curvature: at(curvature), strain: at(strain) } };
}

/** The strains less those that warming makes without stress. */
export function elasticStrains({ properties }: Beam, strains: SectionState): SectionState {
  const { thermalStrain, thermalSlopes } = properties;
  const { axial, bending } = strains;
  return {
    ...strains,
    axial: thermalStrain ? form`${axial} - ${thermalStrain}` : axial,
    bending: thermalSlopes
      ? [form`${bending[0]} - ${thermalSlopes[1]}`, form`${bending[1]} + ${thermalSlopes[0]}`]
      : bending,
  };
}

function shearForcesOf({ shearModulus, profile }: BeamProperties, strains: Pair): Pair {
  const { shearAreas, shearCoupling } = profile;
  if (!shearAreas) return [form`0`, form`0`];
  const flexibility = form`[[1 / ${shearAreas[0]}, ${shearCoupling ?? form`0`}], [${shearCoupling ?? form`0`}, 1 / ${shearAreas[1]}]]`;
  const forces = form`${shearModulus} * (inv(${flexibility}) * ${strains})`;
  return [form`${forces}[0]`, form`${forces}[1]`];
}

/** The forces of elastic strains. Those of shear are zero where the section takes no shear strain. */
export function forcesOf({ properties }: Beam, { axial, shear, torsion, bending }: SectionState): SectionState {
  const { young, shearModulus, profile } = properties;
  const { area, inertia, product } = profile;
  const moment = (k: number): Form =>
    form`${young} * ${plus(form`${inertia[k]} * ${bending[k]}`, product && form`-${product} * ${bending[1 - k]}`)}`;
  return {
    axial: form`${young} * ${area} * ${axial}`,
    shear: shearForcesOf(properties, shear),
    torsion: form`${shearModulus} * ${profile.torsion} * ${torsion}`,
    bending: [moment(0), moment(1)],
  };
}

/**
 * The section forces as results. A cell is in equilibrium with their parts of the degrees that its strains have, so those are
 * right even where a taper makes the strains inexact. Where no shear strain tells the shear force, it is what balances the
 * change of the moment and the `applied` moment per length.
 */
export function balancedForces(beam: Beam, applied: Form | undefined): SectionState {
  const { axes, length } = beam.axis;
  const { finite } = beam;
  const strains = strainsOf(beam);
  const forces = forcesOf(beam, elasticStrains(beam, strains));
  const { axial, shear, bending } = forces;
  const torque = plus(
    forces.torsion,
    finite && form`${wagnerResultant(beam.properties.profile, forces)} * ${strains.torsion}`,
  );
  const moment = fitted(form`dot(${[torque, ...bending]}, ${axes})`, STIFFNESS_DEGREE, CURVATURE_DEGREE);
  const change = plus(form`slope(${moment}, 0) / (2 * ${length})`, applied);
  const stretch = form`1 + dot(${axes}[0], ${beam.motion.strain}) / ${length}`;
  const unbalanced = finite ? form`(${change} + ${cross(finite.curvature, moment)} / ${length}) / ${stretch}` : change;
  const across = beam.properties.profile.shearAreas
    ? fitted(inSection(shear, axes), STIFFNESS_DEGREE, STRAIN_DEGREE)
    : cross(form`${axes}[0]`, unbalanced);
  const along = (vector: Form, axis: number): Form => form`dot(${axes}[${axis}], ${vector})`;
  return {
    axial: fitted(axial, STIFFNESS_DEGREE, STRAIN_DEGREE),
    shear: [along(across, 1), along(across, 2)],
    torsion: along(moment, 0),
    bending: [along(moment, 1), along(moment, 2)],
  };
}

/** The integrals of the products of y and z over a section. */
function secondMomentsOf({ inertia, product = form`0` }: Profile): Form {
  return form`[[${inertia[1]}, ${product}], [${product}, ${inertia[0]}]]`;
}

/** The axial stress at the centroid, and its derivatives by y and z. */
export function axialStressOf(profile: Profile, { axial, bending }: SectionState): [Form, Pair] {
  const slopes = form`inv(${secondMomentsOf(profile)}) * [-${bending[1]}, ${bending[0]}]`;
  return [form`${axial} / ${profile.area}`, [form`${slopes}[0]`, form`${slopes}[1]`]];
}

/** The integral over the section of the axial stress times the square of the distance from the shear centre. */
export function wagnerResultant(profile: Profile, forces: SectionState): Form {
  const { inertia, shearCenter, thirdMoments } = profile;
  const [mean, slopes] = axialStressOf(profile, forces);
  const terms = [form`${mean} * (${inertia[0]} + ${inertia[1]})`];
  if (thirdMoments) terms.push(form`dot(${slopes}, ${thirdMoments})`);
  if (shearCenter)
    terms.push(
      form`dot(${forces.axial} * ${shearCenter} - 2 * [-${forces.bending[1]}, ${forces.bending[0]}], ${shearCenter})`,
    );
  return sumOf(terms);
}

/** The second order of how a rotation moves the end of an arm. */
export const swingOf = (rotation: Form, arm: Form): Form => form`${cross(rotation, cross(rotation, arm))} / 2`;

/** The second order of what releases add to the motion, as they slide and turn along axes that turn with their nodes. */
function releasedMotion({ nodes }: Motion): { displacement: Series; rotation: Series } {
  const along = (values: readonly (Form | undefined)[]): Series =>
    values.some(Boolean) ? throughNodes(values.map((value) => value ?? ZERO_VECTOR)) : [];
  return {
    displacement: along(nodes.map(({ rotation, slide }) => slide && cross(rotation, slide))),
    rotation: along(nodes.map(({ rotation, turn }) => turn && form`${cross(rotation, turn)} / 2`)),
  };
}

export function secondOrderStrains(beam: Beam): SectionState {
  const { motion, axis } = beam;
  const { rotation, curvature } = motion;
  const tangent = vectorOf(axis.tangent);
  const slope = form`${motion.strain} + ${cross(rotation, tangent)}`;
  const released = releasedMotion(motion);
  const stretch = [
    form`${swingOf(rotation, tangent)} - ${cross(rotation, slope)}`,
    vectorOf([...derivativeOf(released.displacement), ...combined(axis.tangent, released.rotation, cross)]),
  ];
  if (axis.arms) {
    // The axis swings about the line of the nodes, which is where loads act.
    const arms = throughNodes(axis.arms);
    const arm = vectorOf(arms);
    stretch.push(
      form`(${cross(curvature, cross(rotation, arm))} + ${cross(rotation, cross(curvature, arm))}) / 2`,
      swingOf(rotation, vectorOf(derivativeOf(arms))),
      vectorOf(derivativeOf(combined(released.rotation, arms, cross))),
    );
  }
  const bending = form`${vectorOf(derivativeOf(released.rotation))} - ${cross(rotation, curvature)} / 2`;
  return localStrains(beam, sumOf(stretch), bending);
}

/** From the line of the nodes to the centroid, unless that is zero everywhere. */
export function centroidArm({ axis, properties }: Beam): Form | undefined {
  const { shearCenter } = properties.profile;
  const toAxis = axis.arms && vectorOf(throughNodes(axis.arms));
  return toAxis && plus(toAxis, shearCenter && form`-${inSection(shearCenter, axis.axes)}`);
}

/** The displacement of the point from which an arm leads to the axis. */
function displacementBefore({ motion, finite }: Beam, arm: Form | undefined): Form {
  return finite?.displacementBefore(arm) ?? plus(motion.displacement, arm && cross(arm, motion.rotation));
}

/** The displacement of the line of the nodes. */
export function lineDisplacement(beam: Beam): Form {
  const { arms } = beam.axis;
  return displacementBefore(beam, arms && vectorOf(throughNodes(arms)));
}

export function centroidDisplacement(beam: Beam): Form {
  const { shearCenter } = beam.properties.profile;
  return displacementBefore(beam, shearCenter && inSection(shearCenter, beam.axis.axes));
}

/** The moments of inertia about the centroid and the local axes, per length and density. Euler and Bernoulli's beam has none in bending. */
export function rotaryInertiaOf({ profile }: BeamProperties): Form {
  const { inertia, product = form`0` } = profile;
  const bent = (value: Form): Form => (profile.shearAreas ? value : form`0`);
  const coupling = bent(form`-${product}`);
  return form`[[${inertia[0]} + ${inertia[1]}, 0, 0], [0, ${bent(inertia[0])}, ${coupling}], [0, ${coupling}, ${bent(inertia[1])}]]`;
}
