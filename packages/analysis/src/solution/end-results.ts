// What result files give for each member of a structure at its two ends.
import { valuesInCells } from "@ritzfem/assembly/internal";
import type { DataArray, DataArrays } from "@ritzfem/mesh";
import { bundleOf } from "./bundles.ts";
import type { Evaluated } from "./context.ts";

/** A section may jump at the end of a line, so that is read this fraction of the line inside. */
const INSET = 1e-12;
const ENDS = ["start", "end"];

/** Other cells have no value. */
export function endData(frame: Evaluated): DataArrays {
  const arrays: Record<string, DataArray> = {};
  for (const { atEnds, subdomain } of frame.parts.map(({ context }) => context)) {
    if (!atEnds) continue;
    const { mesh } = subdomain;
    const { cells } = atEnds;
    // With an underscore, the names are none of the user's.
    const own = Object.entries(atEnds.values).map(([name, value]) => [`_${name}`, value] as const);
    const { cache, context, parts, state } = frame;
    const widened = { cache, context, parts, state, names: { ...frame.names, ...Object.fromEntries(own) } };
    const bundle = bundleOf(
      widened,
      own.map(([name]) => name),
    );
    const rows = valuesInCells(mesh, bundle.value, cells, { points: [INSET, 1 - INSET], weights: [1, 1] }, true);
    for (const [title, { values: found, components }] of bundle.arraysOf(rows))
      for (const [end, prefix] of ENDS.entries()) {
        const values = new Float64Array(mesh.cellCount * components).fill(Number.NaN);
        for (const [at, cell] of cells.entries())
          values.set(found.subarray((2 * at + end) * components, (2 * at + end + 1) * components), cell * components);
        arrays[prefix + title.slice(1)] = { values, components };
      }
  }
  return arrays;
}
