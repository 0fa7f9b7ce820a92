// What the material of a beam or a truss is given as.

import type { Located } from "@ritzfem/analysis";
import type { Quantity } from "@ritzfem/forms";
import type { BeamSection, SectionNumbers } from "../sections/section.ts";

/** The forces along the local axes, and then the moments about them. */
export const SECTION_FORCES = ["axial", "shearY", "shearZ", "torsion", "momentY", "momentZ"] as const;

/** The ends of a material's cells that lie `at` a point or `on` some nodes, or else all of them, pass on less than six forces. */
export interface BeamRelease extends Located {
  /** Those that are zero there. */
  readonly free: readonly (typeof SECTION_FORCES)[number][];
}

/** The keys of a material on lines. The numbers of a section may stand here, as they do in a frame. */
export interface LineMaterial extends Pick<SectionNumbers, (typeof FRAME_KEYS)[number]> {
  readonly section?: BeamSection;
  /** A vector in the plane of a beam's local x and z. The default is z, or x for a beam along z. */
  readonly up?: Quantity;
  readonly releases?: readonly BeamRelease[];
}

export const FRAME_KEYS = ["area", "inertia", "torsion", "shearArea"] as const;

function givenKeys(options: object): string[] {
  return Object.entries(options ?? {}).flatMap(([key, value]) => (value === undefined ? [] : [key]));
}

/** The section, wherever its keys stand. */
export function sectionOf(material: LineMaterial): BeamSection {
  return material.section ?? Object.fromEntries(FRAME_KEYS.map((key) => [key, material[key]]));
}

export function isTruss(material: LineMaterial): boolean {
  return givenKeys(sectionOf(material)).join() === "area";
}

/** Whether a beam is Timoshenko's. */
export function takesShear(material: LineMaterial): boolean {
  const section = sectionOf(material);
  return section.inertia === undefined || section.shearArea !== undefined;
}
