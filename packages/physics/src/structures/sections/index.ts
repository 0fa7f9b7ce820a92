// The kinds of section, by their keys.

import { fail } from "@ritzfem/analysis/internal";
import { evaluateConstant } from "@ritzfem/assembly/internal";
import { requireKnownKeys } from "@ritzfem/base";
import type { Form, Quantities } from "@ritzfem/forms";
import { asForm } from "@ritzfem/forms/internal";
import { NUMBER_KEYS, numbers } from "./numbers.ts";
import { outline } from "./outline.ts";
import { rectangle } from "./rectangle.ts";
import { circle, pipe } from "./round.ts";
import type { BeamSection, KnownSection, SectionReader } from "./section.ts";
import { box, iSection } from "./walls.ts";

const SHAPES: Readonly<Record<string, (given: never, reader: SectionReader) => KnownSection>> = {
  rectangle,
  circle,
  pipe,
  box,
  i: iSection,
  outline,
};

/** Checks a section, and works out its constants. */
export function readSection(section: BeamSection, reader: SectionReader): KnownSection {
  const shapes = Object.keys(SHAPES);
  const keys = Object.entries(section ?? {}).flatMap(([key, value]) => (value === undefined ? [] : [key]));
  if (typeof section !== "object" || Array.isArray(section) || keys.length === 0)
    fail(`A section needs one of ${shapes.join(", ")}, or an area.`);
  requireKnownKeys(section, [...shapes, ...NUMBER_KEYS]);
  const shape = keys.find((key) => shapes.includes(key));
  if (shape === undefined) return numbers(section, reader);
  const other = keys.find((key) => key !== shape);
  if (other) fail(`A section with "${shape}" takes no "${other}".`);
  return SHAPES[shape](section[shape as keyof BeamSection] as never, reader);
}

/** The constants of a section, along the beam's local y and z. */
export interface SectionConstants {
  readonly area: number;
  /** In the coordinates of an outline's mesh. That of a shape is its centre, [0, 0]. */
  readonly centroid: number[];
  /** About y and z through the centroid: ∫z² and ∫y². */
  readonly inertia: number[];
  /** ∫yz. */
  readonly product: number;
  /** Saint-Venant's torsion constant. */
  readonly torsion: number;
  /** Along y and z. Numbers that are given without one have none. */
  readonly shearArea: number[] | undefined;
  /** From the centroid. */
  readonly shearCenter: number[];
  /** ∫y(y² + z²) and ∫z(y² + z²). */
  readonly thirdMoments: number[];
}

/**
 * The constants that a beam with this section is given.
 *
 * @example
 * const { area, inertia, torsion } = sectionConstants({ i: { width: 100, height: 200, web: 5.6, flange: 8.5 } });
 */
export function sectionConstants(section: BeamSection, parameters: Quantities = {}): SectionConstants {
  const { profile } = readSection(section, {
    quantity: (value) => asForm(value, parameters),
    require(value, name, wanted, test) {
      const entries = [evaluateConstant<number | number[]>(asForm(value, parameters))].flat(2);
      if (!test(entries)) fail(`${name} must be ${wanted}, but is ${entries.join(", ")}.`);
    },
    typical: (value) => evaluateConstant(value),
  });
  const numbersOf = (values: readonly Form[]): number[] => evaluateConstant<number[]>(values);
  return {
    area: evaluateConstant(profile.area),
    centroid: section.outline ? [...outline(section.outline).centroid] : [0, 0],
    inertia: numbersOf(profile.inertia),
    product: evaluateConstant(profile.product ?? 0),
    torsion: evaluateConstant(profile.torsion),
    shearArea: profile.shearAreas && numbersOf(profile.shearAreas),
    shearCenter: profile.shearCenter ? numbersOf(profile.shearCenter) : [0, 0],
    thirdMoments: profile.thirdMoments ? numbersOf(profile.thirdMoments) : [0, 0],
  };
}
