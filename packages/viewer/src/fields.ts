// The fields of some results, and the one number that a colour stands for.
import type { DataArray } from "@ritzfem/mesh";
import type { Snapshot } from "@ritzfem/mesh/internal";

export interface ViewField extends DataArray {
  readonly inCells: boolean;
}

export type Component = number | "magnitude";

const COMPONENT_NAMES: Record<number, string> = {
  2: "x y",
  3: "x y z",
  6: "xx yy zz xy yz xz",
  9: "xx xy xz yx yy yz zx zy zz",
};

/** Every field by name. One in cells that shares its name with one at nodes is called "NAME (cells)". */
export function fieldsOf({ pointData, cellData }: Snapshot): Map<string, ViewField> {
  const fields = new Map(Object.entries(pointData).map(([name, array]) => [name, { ...array, inCells: false }]));
  for (const [name, array] of Object.entries(cellData))
    fields.set(fields.has(name) ? `${name} (cells)` : name, { ...array, inCells: true });
  return fields;
}

export function vectorFields(snapshot: Snapshot): string[] {
  const fits = ({ components }: ViewField): boolean => components >= 2 && components <= 3;
  return [...fieldsOf(snapshot)].filter(([, field]) => fits(field)).map(([name]) => name);
}

export function componentNames(components: number): string[] {
  return COMPONENT_NAMES[components]?.split(" ") ?? Array.from({ length: components }, (_, at) => String(at));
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

export interface Extremes {
  readonly min: number;
  readonly max: number;
  /** The rows that hold them, or -1 if no value is finite. */
  readonly lowest: number;
  readonly highest: number;
  /** How many values are NaN or infinite. */
  readonly missing: number;
}

export function extremesOf(scalars: Float64Array, rows: Int32Array): Extremes {
  let min = Number.POSITIVE_INFINITY;
  let max = Number.NEGATIVE_INFINITY;
  let lowest = -1;
  let highest = -1;
  let missing = 0;
  for (let at = 0; at < rows.length; at++) {
    const value = scalars[rows[at]];
    if (!Number.isFinite(value)) {
      missing++;
      continue;
    }
    if (value < min) {
      min = value;
      lowest = rows[at];
    }
    if (value > max) {
      max = value;
      highest = rows[at];
    }
  }
  return { min, max, lowest, highest, missing };
}
