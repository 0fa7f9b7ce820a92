// Several results as one list of numbers. Those of shells and beams share most of their work, which is then done only once.
import { type ValueShape, valueShapesOf } from "@ritzfem/assembly/internal";
import type { Form } from "@ritzfem/forms";
import { asForm } from "@ritzfem/forms/internal";
import type { DataArray } from "@ritzfem/mesh";
import { areEqual } from "../vectors.ts";
import type { Evaluated } from "./context.ts";

export interface Bundle {
  readonly value: Form;
  /** The arrays in some rows of that value. A complex result gives its real part, its imaginary part and its modulus. */
  arraysOf(rows: Float64Array): [title: string, array: DataArray][];
}

/** The shapes of those of some results that have a value. They are the same in all the frames of a step. */
export function shapesIn({ cache, context, names }: Evaluated, wanted: readonly string[]): Map<string, ValueShape> {
  cache.shapes ??= new Map();
  const { shapes } = cache;
  const missing = wanted.filter((name) => !shapes.has(name));
  for (const [at, shape] of valueShapesOf(context.subdomain.mesh, missing, names).entries())
    shapes.set(missing[at], shape);
  return new Map(wanted.flatMap((name) => (shapes.get(name) ? [[name, shapes.get(name) as ValueShape]] : [])));
}

function indicesOf(shape: readonly number[]): number[][] {
  if (shape.length === 0) return [[]];
  return Array.from({ length: shape[0] }, (_, first) =>
    indicesOf(shape.slice(1)).map((rest) => [first, ...rest]),
  ).flat();
}

export function bundleOf(frame: Evaluated, wanted: readonly string[]): Bundle {
  const shapes = shapesIn(frame, wanted);
  // A result with no shape is named as it is, so that its own error is raised.
  const parts = wanted.map((name) => {
    const { shape = [], complex = false } = shapes.get(name) ?? {};
    const entries = indicesOf(shape).map((index) => (index.length > 0 ? `${name}[${index.join(", ")}]` : name));
    return { name, entries, complex };
  });
  const all = parts.flatMap(({ entries }) => entries);
  const stride = parts.some(({ complex }) => complex) ? 2 : 1;
  const width = stride * all.length;
  const arraysOf: Bundle["arraysOf"] = (rows) => {
    const count = rows.length / width;
    let first = 0;
    return parts.flatMap(({ name, entries: { length: components }, complex }): [string, DataArray][] => {
      const taken = (offset: number): DataArray => {
        const values = new Float64Array(count * components);
        for (let row = 0; row < count; row++)
          for (let k = 0; k < components; k++) values[row * components + k] = rows[row * width + offset + stride * k];
        return { values, components };
      };
      const real = taken(first);
      const imag = complex ? taken(first + 1) : undefined;
      first += stride * components;
      if (!imag) return [[name, real]];
      const squares = new Float64Array(count);
      for (let at = 0; at < real.values.length; at++)
        squares[Math.floor(at / components)] += real.values[at] ** 2 + imag.values[at] ** 2;
      return [
        [`${name}.real`, real],
        [`${name}.imag`, imag],
        [`${name}.abs`, { values: squares.map(Math.sqrt), components: 1 }],
      ];
    });
  };
  return { value: asForm(`[${all.join(", ")}]`, frame.names), arraysOf };
}

/** Some results in groups that have values in the same cells. */
export function byCells(
  names: readonly string[],
  cellsOf: (name: string) => Int32Array,
): { cells: Int32Array; names: string[] }[] {
  const groups: { cells: Int32Array; names: string[] }[] = [];
  for (const name of names) {
    const cells = cellsOf(name);
    if (!groups.find((group) => areEqual(group.cells, cells))?.names.push(name)) groups.push({ cells, names: [name] });
  }
  return groups;
}
