// The stresses and strains in beams and trusses.

import type { Form } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import { Region } from "@ritzfem/mesh";
import { UNIT } from "../../solids/laws/law.ts";
import type { ChangeOf } from "../../solids/solid.ts";
import { cellsIn } from "../assignment.ts";
import type { Pair, SectionKind, StressPoints } from "../sections/section.ts";
import { axialStressOf, type Beam, listOf, type SectionState } from "./element.ts";
import { type BeamPart, byPart } from "./properties.ts";

/** The stresses at the worst points of a section. */
export const SECTION_STRESSES = ["maxAxialStress", "minAxialStress", "shearStress", "vonMises"] as const;

type SectionStresses = Readonly<Record<(typeof SECTION_STRESSES)[number], Form>>;

/** A balanced tree, so that many values do not nest deeply. */
function largestOf(values: readonly Form[]): Form {
  const half = values.length >> 1;
  return half === 0 ? values[0] : form`max(${largestOf(values.slice(0, half))}, ${largestOf(values.slice(half))})`;
}

/** `mean` is the axial stress at the centroid. Of `amplitudes`, the extremes are those over a period. */
function sectionStresses(
  { corners, points }: StressPoints,
  mean: Form,
  slopes: Pair,
  amplitudes: boolean,
): SectionStresses {
  const axialAt = ([y, z]: Pair): Form => form`${mean} + ${slopes[0]} * ${y} + ${slopes[1]} * ${z}`;
  const atCorners = corners.map(axialAt);
  const size = largestOf(atCorners.map((stress) => form`norm(${stress})`));
  const combined = points.map(({ at, shear }) => form`peak([${axialAt(at)}, sqrt(3) * ${shear}])`);
  return {
    maxAxialStress: amplitudes ? size : largestOf(atCorners),
    minAxialStress: form`-${amplitudes ? size : largestOf(atCorners.map((stress) => form`-${stress}`))}`,
    shearStress: largestOf(points.map(({ shear }) => form`peak(${shear})`)),
    vonMises: largestOf([size, ...combined]),
  };
}

/** What strains the material on the axis of a member. */
interface AxisState {
  /** The local x. */
  readonly along: Form;
  /** The section's force over its area, along the global axes. */
  readonly traction: Form;
  readonly young: Form;
  readonly poisson: Form;
  readonly thermalStrain: Form | undefined;
}

/** The mean stress of a section, and the strain that goes with it, along the global axes. */
export function tensorsOnAxis(state: AxisState): { stress: Form; strain: Form } {
  const { along, traction, young, poisson, thermalStrain = form`0` } = state;
  const axial = form`dot(${along}, ${traction})`;
  const stress = form`2 * sym(outer(${along}, ${traction})) - ${axial} * outer(${along}, ${along})`;
  const strain = form`(1 + ${poisson}) / ${young} * ${stress} + (${thermalStrain} - ${poisson} / ${young} * ${axial}) * ${UNIT}`;
  return { stress, strain };
}

/** The forces in a beam's sections, and whether they are complex amplitudes. */
interface Loaded {
  readonly forces: SectionState;
  readonly amplitudes: boolean;
  /** The local axes as they have turned, and those that results give. */
  readonly axes: { readonly turned: Form; readonly shown: Form };
}

export function beamResults(
  beam: Beam,
  parts: readonly BeamPart[],
  loaded: Loaded,
  changeOf: ChangeOf,
): Record<string, Form> {
  const { properties } = beam;
  const { forces, amplitudes, axes } = loaded;
  const all = changeOf(listOf(forces));
  const [mean, slopes] = axialStressOf(properties.profile, forces);
  const stressSlopes: Pair = [changeOf(slopes[0]), changeOf(slopes[1])];
  const shearForce: Pair = [form`${all}[1]`, form`${all}[2]`];
  const loads = { shearForce, torque: form`${all}[3]`, stressSlopes };
  const byKind = new Map<SectionKind, BeamPart[]>();
  for (const part of parts) byKind.set(part.section.kind, [...(byKind.get(part.section.kind) ?? []), part]);
  // The stress points of a kind of section are written out once, for the sizes of all its materials.
  const kinds = Array.from(byKind, ([kind, own]) => {
    const sizes = own[0].section.sizes.map((_, k) => byPart(own, ({ section }) => section.sizes[k]));
    const points = kind.stressPoints(sizes, properties.profile, loads);
    return {
      on: new Region({ cells: cellsIn(own) }),
      ...sectionStresses(points, changeOf(mean), stressSlopes, amplitudes),
    };
  });
  const traction = form`dot(${[forces.axial, ...forces.shear]}, ${axes.turned}) / ${properties.profile.area}`;
  const { stress, strain } = tensorsOnAxis({ ...properties, along: form`${axes.turned}[0]`, traction });
  return {
    axialForce: form`${all}[0]`,
    shearForce: form`${shearForce}`,
    moment: form`[${all}[3], ${all}[4], ${all}[5]]`,
    ...Object.fromEntries(SECTION_STRESSES.map((name) => [name, byPart(kinds, (kind) => kind[name])])),
    stress: changeOf(stress),
    strain: changeOf(strain),
    beamAxes: axes.shown,
  };
}
