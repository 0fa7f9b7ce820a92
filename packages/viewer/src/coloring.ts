// What the colours stand for: one number of a field over a range, or the groups.

import type { Mesh } from "@ritzfem/mesh";
import { cellOfSide, localSide } from "@ritzfem/mesh/internal";
import { componentNames, type Extremes, extremesOf, scalarOf, type ViewField } from "./fields.ts";
import type { ViewSettings } from "./settings.ts";
import type { Body } from "./shapes/body.ts";
import { NO_SIDE, type Samples } from "./shapes/samples.ts";

/** A field whose values differ by less than this share is constant. */
const CONSTANT = 1e-9;

/**
 * `encode` gives four numbers for each point. The length of the first three, or else the first, runs from 0 to 1 over
 * the colour map once `window` is mapped to that. The fourth is 1 where there is no value.
 */
interface Encoding {
  readonly lengths: boolean;
  readonly window: readonly [number, number];
  encode(samples: Samples): Float32Array;
}

export interface FieldColoring extends Encoding {
  readonly kind: "field";
  readonly title: string;
  readonly field: ViewField;
  /** At each node or cell. */
  readonly scalars: Float64Array;
  readonly extremes: Extremes;
  readonly range: readonly [number, number];
  readonly constant: boolean;
}

export interface GroupColoring extends Encoding {
  readonly kind: "groups";
  /** Every group that has members. Its place here picks its colour. */
  readonly names: readonly string[];
}

export type Coloring = FieldColoring | GroupColoring;

export function extremesIn(body: Body, field: ViewField, scalars: Float64Array): Extremes {
  return extremesOf(scalars, field.inCells ? body.cells : body.nodes);
}

function isConstant(min: number, max: number): boolean {
  return max - min <= CONSTANT * Math.max(Math.abs(min), Math.abs(max));
}

function automaticRange([min, max]: readonly [number, number], diverging: boolean): [number, number] {
  if (!(min <= max)) return [0, 1];
  if (isConstant(min, max)) return [min - (Math.abs(min) / 10 || 1), max + (Math.abs(max) / 10 || 1)];
  const reach = Math.max(-min, max);
  return diverging && min < -0.01 * reach && max > 0.01 * reach ? [-reach, reach] : [min, max];
}

/** `span` is the least and the greatest value over all the steps that share a range. */
export function colorByField(
  body: Body,
  field: ViewField,
  settings: ViewSettings,
  span?: readonly [number, number],
): FieldColoring {
  const { component, colorMap } = settings;
  const { components } = field;
  const scalars = scalarOf(field, component);
  const extremes = extremesIn(body, field, scalars);
  const range = settings.range ?? automaticRange(span ?? [extremes.min, extremes.max], colorMap.includes("-"));
  const [low, high] = range;
  // The length of a vector is taken for each pixel, unless its range is too narrow for single precision.
  const lengths = component === "magnitude" && components > 1 && components <= 3 && high - low > 1e-3 * Math.abs(high);
  const origin = lengths ? 0 : low;
  const unit = high - low;
  const part = component === "magnitude" ? component : componentNames(components)[component];
  return {
    kind: "field",
    title: components > 1 ? `${settings.field} (${part})` : `${settings.field}`,
    field,
    scalars,
    extremes,
    range,
    constant: extremes.lowest >= 0 && isConstant(extremes.min, extremes.max),
    lengths,
    window: [(low - origin) / unit, (high - origin) / unit],
    encode(samples) {
      const width = lengths ? components : 1;
      const source = component === "magnitude" ? field : { ...field, values: scalars, components: 1 };
      const blended = samples.blend(source);
      const values = lengths ? blended : scalarOf({ values: blended, components: source.components }, component);
      const encoded = new Float32Array(4 * samples.count);
      for (let point = 0; point < samples.count; point++) {
        for (let k = 0; k < width; k++) {
          const value = values[point * width + k];
          if (Number.isFinite(value)) encoded[4 * point + k] = Math.max(-1e15, Math.min(1e15, (value - origin) / unit));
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
