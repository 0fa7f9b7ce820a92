// The fields of some results, and the one number that a colour stands for.
import type { DataArray, Results } from "@ritzfem/mesh";
import type { Hit, Snapshot } from "@ritzfem/mesh/internal";
import { AXIAL_STRESS, type OverSections } from "./axial-stress.ts";
import type { SurfaceArray } from "./shells.ts";

export interface ViewField extends SurfaceArray {
  readonly inCells: boolean;
  /** The names of its components, where they are not along x, y and z. */
  readonly partNames?: readonly string[];
  readonly overSections?: OverSections;
  /** Whether it is like a safety factor: positive, and huge or infinite where its reciprocal vanishes. That is what is interpolated. */
  readonly reciprocal?: boolean;
}

export type Component = number | "magnitude";

const COMPONENT_NAMES: Record<number, string> = {
  2: "x y",
  3: "x y z",
  6: "xx yy zz xy yz xz",
  9: "xx xy xz yx yy yz zx zy zz",
};

/** Of results in the axes of a section or a layer. A file pads a vector of two to three, so the names may be too many or too few. */
const LOCAL_NAMES: readonly (readonly [fields: RegExp, components: number[], names: string])[] = [
  [/^(membraneForce|bendingMoment)\b/, [4], "11 12 21 22"],
  [/^transverseShear\b/, [2, 3], "13 23 33"],
  [/^layerStress(Top|Bottom)?\b/, [9], "11 12 13 21 22 23 31 32 33"],
  [/^principalStress(Top|Bottom)?$/, [3], "1 2 3"],
  [/^shearForce\b/, [2], "y z"],
  [/^(start|end)Force\b/, [3], "axial y z"],
];

function partNamesOf(name: string, { components }: DataArray): string[] | undefined {
  const [, , names] = LOCAL_NAMES.find(([fields, counts]) => fields.test(name) && counts.includes(components)) ?? [];
  return names?.split(" ").slice(0, components);
}

/** The least, the median and the greatest of some values, if all are positive. Infinity counts, and NaN does not. */
type Quantiles = readonly [least: number, median: number, greatest: number];

const quantiles = new WeakMap<Float64Array, Quantiles | undefined>();

function quantilesOf(values: Float64Array): Quantiles | undefined {
  let least = Number.POSITIVE_INFINITY;
  let greatest = 0;
  for (let at = 0; at < values.length && least > 0; at++) {
    if (values[at] < least) least = values[at];
    if (values[at] > greatest) greatest = values[at];
  }
  if (!(least > 0 && Number.isFinite(least))) return undefined;
  const count = Math.min(values.length, 1000);
  const sample = Float64Array.from({ length: count }, (_, at) => values[Math.floor((at * values.length) / count)]);
  const sorted = sample.filter((value) => value > 0).sort();
  return [least, sorted[(sorted.length - 1) >> 1], greatest];
}

export function isSafetyFactor(name: string): boolean {
  return /safety|reserve|\/\s*vonMises|^(fos|fs|sf|life)$/i.test(name);
}

export function isTemperature(name: string, unit?: string): boolean {
  return /^(T|NT\d*)$/.test(name) || /^(nd)?temp/i.test(name) || /^(°\s*[CF]|deg\s*[CF]|[CK℃℉])$/.test(unit ?? "");
}

/** Most of such a field lies near its least value. An unknown or a stress may too, and its peak matters, so it needs a far longer tail. */
function isReciprocal(name: string, { values, components }: DataArray, isFirst: boolean): boolean {
  if (
    components > 1 ||
    /^vonMises(Top|Middle|Bottom)?$/.test(name) ||
    name === AXIAL_STRESS ||
    name.endsWith(".abs") ||
    isTemperature(name)
  )
    return false;
  if (!quantiles.has(values)) quantiles.set(values, quantilesOf(values));
  const [least, median = 0, greatest = 0] = quantiles.get(values) ?? [];
  if (least === undefined) return false;
  if (isSafetyFactor(name) || greatest === Number.POSITIVE_INFINITY) return true;
  return median < 100 * least && greatest / median > Math.max(isFirst ? 1e4 : 20, (3 * median) / least);
}

/** Every field by name. One in cells that shares its name with one at nodes is called "NAME (cells)". */
export function fieldsOf({ pointData, cellData }: Snapshot): Map<string, ViewField> {
  const fields = new Map<string, ViewField>();
  const add = (name: string, array: DataArray, inCells: boolean): unknown =>
    fields.set(name, {
      ...array,
      inCells,
      partNames: partNamesOf(name, array),
      reciprocal: isReciprocal(name, array, fields.size === 0),
    });
  for (const [name, array] of Object.entries(pointData)) add(name, array, false);
  for (const [name, array] of Object.entries(cellData)) add(fields.has(name) ? `${name} (cells)` : name, array, true);
  return fields;
}

/** The stresses of shells and beams. */
const STRESSES =
  /^((stress|vonMises|principalStress)(Top|Middle|Bottom)|layerStress(Top|Bottom)?|(a|maxA|minA)xialStress|shearStress)$/;

/** The label of a field, or of the field that it is a part or a variant of. */
export function unitOf(units: Results["units"] = {}, name: string): string | undefined {
  const whole = name.replace(/\.(real|imag|abs)$| \(cells\)$/, "");
  const alike = STRESSES.test(whole) ? [whole.replace(/Top|Middle|Bottom/, ""), "stress", "vonMises"] : [];
  const key = [name, whole, ...alike].find((each) => Object.hasOwn(units, each));
  return key === undefined ? key : units[key];
}

/** Whether cells that meet may differ in a field. */
export function jumps({ inCells, polynomials }: ViewField): boolean {
  return inCells || polynomials !== undefined;
}

function changed(field: ViewField, change: (values: Float64Array) => Float64Array): ViewField {
  const { values, polynomials } = field;
  return {
    ...field,
    values: change(values),
    polynomials: polynomials && { ...polynomials, values: change(polynomials.values) },
  };
}

/** One number of a field, as a field. */
export function scalarField(field: ViewField, component: Component): ViewField {
  const { components } = field;
  return { ...changed(field, (values) => scalarOf({ values, components }, component)), components: 1 };
}

/** A field that goes no higher than `most` at its nodes. */
export function capped(field: ViewField, most: number): ViewField {
  return { ...changed(field, (values) => values.map((value) => Math.min(value, most))), reciprocal: false };
}

export function componentNames({
  components,
  partNames,
}: Pick<ViewField, "components" | "partNames">): readonly string[] {
  return (
    partNames ?? COMPONENT_NAMES[components]?.split(" ") ?? Array.from({ length: components }, (_, at) => String(at))
  );
}

/** One number for each row. The magnitude of a scalar is the scalar, with its sign. */
export function scalarOf({ values, components }: DataArray, component: Component): Float64Array {
  if (components === 1) return values;
  const scalars = new Float64Array(values.length / components);
  for (let row = 0, first = 0; row < scalars.length; row++, first += components) {
    if (component !== "magnitude") {
      scalars[row] = values[first + component];
      continue;
    }
    let sum = 0;
    for (let k = first; k < first + components; k++) sum += values[k] * values[k];
    scalars[row] =
      sum > 1e-300 && sum < 1e300
        ? Math.sqrt(sum)
        : sum === 0 && values[first] === 0
          ? 0
          : Math.hypot(...values.subarray(first, first + components));
  }
  return scalars;
}

/** A point of the mesh, or with an `arm` from there, one of a shell's or a beam's section. */
export interface SectionHit extends Hit {
  readonly arm?: readonly number[];
}

export interface Extremes {
  readonly min: number;
  readonly max: number;
  /** The rows that hold them, or -1 if no value is finite. */
  readonly lowest: number;
  readonly highest: number;
  /** Where they are, if that is at no node. */
  readonly places?: { readonly min: SectionHit; readonly max: SectionHit };
  readonly leastPositive: number;
  /** How many values are NaN or infinite, and how many of those are +∞. */
  readonly infinite: number;
  readonly missing: number;
}

export function extremesOf(scalars: Float64Array, rows: Int32Array): Extremes {
  let min = Number.POSITIVE_INFINITY;
  let max = Number.NEGATIVE_INFINITY;
  let lowest = -1;
  let highest = -1;
  let missing = 0;
  let infinite = 0;
  let leastPositive = Number.POSITIVE_INFINITY;
  for (let at = 0; at < rows.length; at++) {
    const value = scalars[rows[at]];
    if (!Number.isFinite(value)) {
      missing++;
      if (value > 0) infinite++;
      continue;
    }
    if (value < leastPositive && value > 0) leastPositive = value;
    if (value < min) {
      min = value;
      lowest = rows[at];
    }
    if (value > max) {
      max = value;
      highest = rows[at];
    }
  }
  return { min, max, lowest, highest, leastPositive, missing, infinite };
}
