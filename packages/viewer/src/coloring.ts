// What the colours stand for: one number of a field over a range, or the groups.

import type { Mesh } from "@ritzfem/mesh";
import { cellOfSide, localSide } from "@ritzfem/mesh/internal";
import { armOf, type OverSections, peakOverSection } from "./axial-stress.ts";
import type { ColorScale } from "./color-scale.ts";
import { isConstant, shareOf } from "./color-scale.ts";
import type { Component, SectionHit } from "./fields.ts";
import { componentNames, type Extremes, extremesOf, scalarField, scalarOf, type ViewField } from "./fields.ts";
import { hasPolynomials, polynomialExtremes } from "./polynomials.ts";
import { type Body, hitOfRow } from "./shapes/body.ts";
import { NO_SIDE, type Samples } from "./shapes/samples.ts";
import { placesInThickness } from "./shells.ts";

/**
 * `encode` gives four numbers for each point. The length of the first three, or else the first, runs from 0 to 1 over
 * the colour map once `window` is mapped to that. The fourth is 1 where there is no value.
 */
interface Encoding {
  readonly lengths: boolean;
  readonly window: readonly [number, number];
  encode(samples: Samples): Float32Array;
}

export interface FieldColoring extends Encoding, ColorScale {
  readonly kind: "field";
  readonly title: string;
  readonly field: ViewField;
  readonly unit: string | undefined;
  /** The number that the colours stand for. */
  readonly scalar: ViewField;
  readonly extremes: Extremes;
  readonly constant: boolean;
}

export interface GroupColoring extends Encoding {
  readonly kind: "groups";
  /** Every group that has members. Its place here picks its colour. */
  readonly names: readonly string[];
}

export type Coloring = FieldColoring | GroupColoring;

function extremesOverSections(body: Body, { values }: ViewField, over: OverSections): Extremes {
  const extremesFor = (sign: number): Extremes => {
    const peaks = values.slice();
    for (const node of body.nodes) peaks[node] = peakOverSection(over, node, sign)?.value ?? values[node];
    return extremesOf(peaks, body.nodes);
  };
  const { min, lowest } = extremesFor(-1);
  const upper = extremesFor(1);
  const placeOf = (node: number, sign: number): SectionHit => {
    const peak = peakOverSection(over, node, sign);
    return { ...(hitOfRow(body, node, false) as SectionHit), arm: peak && armOf(over.beams, node, peak.corner) };
  };
  return lowest < 0
    ? upper
    : { ...upper, min, lowest, places: { min: placeOf(lowest, -1), max: placeOf(upper.highest, 1) } };
}

/** In the cells that are shown. */
export function extremesAcross(body: Body, field: ViewField, component: Component): Extremes {
  if (field.overSections) return extremesOverSections(body, field, field.overSections);
  if (hasPolynomials(field)) return polynomialExtremes(body, field, component);
  return extremesOf(scalarOf(field, component), field.inCells ? body.cells : body.nodes);
}

/** One number of a field, to colour by. */
interface Chosen {
  readonly name: string;
  readonly unit: string | undefined;
  readonly field: ViewField;
  readonly component: Component;
}

export function colorByField(body: Body, { name, unit, field, component }: Chosen, scale: ColorScale): FieldColoring {
  const { components, reciprocal } = field;
  const scalar = scalarField(field, component);
  const extremes = extremesAcross(body, field.polynomials ? field : scalar, component);
  const [low, high] = scale.range;
  // The length of a vector is taken for each pixel, unless its range is too narrow for single precision.
  const isVector = component === "magnitude" && components > 1 && components <= 3;
  const lengths = isVector && !scale.logarithmic && high - low > 1e-3 * Math.abs(high);
  const extent = high - low;
  // A value far beyond the range would push its colour across the whole of a triangle.
  const overshoot = reciprocal || scale.logarithmic ? 0.25 : 1e15;
  const part = component === "magnitude" ? component : componentNames(field)[component];
  const notes = [...(components > 1 ? [part] : []), ...placesInThickness(field)];
  return {
    ...scale,
    kind: "field",
    title: notes.length > 0 ? `${name} (${notes.join(", ")})` : name,
    field,
    unit,
    scalar,
    extremes,
    constant: extremes.lowest >= 0 && isConstant(extremes.min, extremes.max) && !(reciprocal && extremes.infinite > 0),
    lengths,
    window: lengths ? [low / extent, high / extent] : [0, 1],
    encode(samples) {
      const width = lengths ? components : 1;
      const source = component === "magnitude" ? field : scalar;
      const blended = samples.blend(source);
      const values = lengths ? blended : scalarOf({ values: blended, components: source.components }, component);
      const encoded = new Float32Array(4 * samples.count);
      for (let point = 0; point < samples.count; point++) {
        for (let k = 0; k < width; k++) {
          const value = values[point * width + k];
          const share = lengths ? value / extent : shareOf(scale, value);
          if (Number.isFinite(value) || (reciprocal && value > 0))
            encoded[4 * point + k] = Math.max(-overshoot, Math.min(1 + overshoot, share));
          else encoded[4 * point + 3] = 1;
        }
      }
      return encoded;
    },
  };
}

/** Every point in the colour at `place` in the map, or in none. */
export function encodeUniform(count: number, place: number | undefined): Float32Array {
  const encoded = new Float32Array(4 * count);
  for (let point = 0; point < count; point++) encoded[4 * point + (place === undefined ? 3 : 0)] = place ?? 1;
  return encoded;
}

export function groupsWithMembers(mesh: Mesh): string[] {
  return mesh.groupNames.filter((name) => Object.values(mesh.region(name)).some((part) => part.length > 0));
}

/** Where groups overlap, sides win over cells, and a smaller group over a larger. */
export function colorByGroup(mesh: Mesh, hidden: readonly string[]): GroupColoring {
  const names = groupsWithMembers(mesh);
  const ofCell = new Int32Array(mesh.cellCount).fill(-1);
  const ofSide = new Map<number, number>();
  const largestFirst = (part: "cells" | "sides"): string[] =>
    names.filter((name) => !hidden.includes(name)).sort((a, b) => mesh[part](b).length - mesh[part](a).length);
  for (const name of largestFirst("cells")) {
    const index = names.indexOf(name);
    for (const cell of mesh.cells(name)) ofCell[cell] = index;
  }
  for (const name of largestFirst("sides")) {
    const index = names.indexOf(name);
    for (const side of mesh.sides(name)) ofSide.set(side, index);
  }
  return {
    kind: "groups",
    names,
    lengths: false,
    window: [0, 1],
    encode({ owners }) {
      const encoded = new Float32Array(4 * owners.length);
      for (const [point, owner] of owners.view().entries()) {
        const index = (localSide(owner) === NO_SIDE ? undefined : ofSide.get(owner)) ?? ofCell[cellOfSide(owner)];
        encoded[4 * point + (index < 0 ? 3 : 0)] = index < 0 ? 1 : (index + 0.5) / names.length;
      }
      return encoded;
    },
  };
}
