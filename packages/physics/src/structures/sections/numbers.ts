// A section that is known only by its constants.

import { fail } from "@ritzfem/analysis/internal";
import type { Form, Quantity } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import type { KnownSection, Pair, SectionKind, SectionNumbers, SectionReader } from "./section.ts";
import { positiveSize } from "./section.ts";

export const NUMBER_KEYS = [
  "area",
  "inertia",
  "product",
  "torsion",
  "shearArea",
  "shearCenter",
  "thirdMoments",
  "points",
] as const;

const pairOf = (vector: Form): Pair => [form`${vector}[0]`, form`${vector}[1]`];

/** Reads a point of a section. */
export function pointIn(reader: SectionReader, value: Quantity, name: string): Pair {
  reader.require(value, name, "[y, z], two numbers", (entries) => entries.length === 2);
  return pairOf(reader.quantity(value));
}

/** With no shape to tell how it is spread, the shear stress is the mean of the shear force. */
function kindWith(points: readonly Pair[]): SectionKind {
  return {
    stressPoints(_sizes, { area }, { shearForce }) {
      const shear = form`norm(${shearForce}) / ${area}`;
      return { corners: points, points: points.map((at) => ({ at, shear })) };
    },
    loops: () => [],
  };
}

/** The kind of a section that has no `points`. Its stresses are those at the centroid. */
export const SHAPELESS = kindWith([[form`0`, form`0`]]);

function shearAreasOf(given: Quantity, reader: SectionReader): Pair {
  let count = 1;
  reader.require(given, "shearArea", "one or two positive numbers", (entries) => {
    count = entries.length;
    return count <= 2 && entries.every((entry) => entry > 0);
  });
  const areas = reader.quantity(given);
  return count === 2 ? pairOf(areas) : [areas, areas];
}

export function numbers(given: SectionNumbers, reader: SectionReader): KnownSection {
  const needed = (key: "area" | "inertia" | "torsion"): Quantity =>
    given[key] ?? fail(`A beam whose section is given by numbers needs "${key}".`);
  const area = positiveSize(reader, needed("area"), "area");
  const arePositive = (entries: number[]): boolean => entries.length === 2 && entries.every((entry) => entry > 0);
  reader.require(needed("inertia"), "inertia", "two positive numbers", arePositive);
  const inertia = pairOf(reader.quantity(needed("inertia")));
  const torsion = positiveSize(reader, needed("torsion"), "torsion");
  const { shearArea, shearCenter, thirdMoments, points } = given;
  const product = given.product === undefined ? undefined : reader.quantity(given.product);
  if (product)
    reader.require(
      form`${product} / sqrt(${inertia[0]} * ${inertia[1]})`,
      "The product over the root of the two second moments",
      "between -1 and 1",
      (entries) => entries.length === 1 && Math.abs(entries[0]) < 1,
    );
  if (points !== undefined && !(Array.isArray(points) && points.length > 0)) fail('"points" must be a list of [y, z].');
  return {
    kind: points ? kindWith(points.map((point) => pointIn(reader, point, 'Each of the "points"'))) : SHAPELESS,
    sizes: [],
    profile: {
      area,
      inertia,
      torsion,
      product,
      shearAreas: shearArea === undefined ? undefined : shearAreasOf(shearArea, reader),
      shearCenter: shearCenter === undefined ? undefined : pointIn(reader, shearCenter, "shearCenter"),
      thirdMoments: thirdMoments === undefined ? undefined : pointIn(reader, thirdMoments, "thirdMoments"),
    },
  };
}
