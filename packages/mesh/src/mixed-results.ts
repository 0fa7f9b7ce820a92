// The values that a file has in lower cells, and results in which those cells take part.
import type { Mesh } from "./mesh.ts";
import { withStandaloneCells } from "./mixed.ts";
import { type DataArrays, type MeshData, mapArrays, type ResultSource, type Results, resultsOf } from "./results.ts";

/** Cell data on a mesh in which more lower cells take part than in its own. It is NaN where none is given. */
export function cellDataOn(mesh: Mesh, { cellData = {}, lowerCellData = {} }: MeshData): DataArrays {
  const first = mesh.plain.cellCount;
  const arrays = Object.entries(cellData).map(([name, { values: given, components }]) => {
    const values = new Float64Array(mesh.cellCount * components).fill(Number.NaN);
    const lower = lowerCellData[name]?.values;
    values.set(given);
    for (const [at, source] of mesh.sources.entries())
      if (lower && source >= 0)
        values.set(lower.subarray(source * components, (source + 1) * components), (first + at) * components);
    return [name, { values, components }];
  });
  return Object.fromEntries(arrays);
}

/** The same results on meshes that `extend` gives for theirs. */
export function extendedResults(results: Results, extend: (mesh: Mesh) => Mesh): Results {
  const extended = <T extends MeshData & { mesh?: Mesh }>(data: T): T => {
    const given = data.mesh ?? results.mesh;
    const mesh = extend(given);
    if (mesh === given) return data;
    return { ...data, ...(data.mesh && { mesh }), cellData: cellDataOn(mesh, data), lowerCellData: undefined };
  };
  return { ...extended(results), ...(results.steps && { steps: results.steps.map(extended) }) };
}

/** What is written of a source. A bare mesh and the contents of a file come with their lower cells. */
export function wholeResultsOf(source: ResultSource): Results {
  const results = resultsOf(source);
  const all = [results, ...(results.steps ?? [])];
  const isBare = all.every(({ pointData, cellData }) => Object.keys({ ...pointData, ...cellData }).length === 0);
  const isWhole = isBare || all.some(({ lowerCellData }) => lowerCellData);
  return isWhole ? extendedResults(results, withStandaloneCells) : results;
}

/** The same for the viewer, which takes the detailed results of a source that has them. */
export function shownResultsOf(source: ResultSource): Results {
  const solved = source as Exclude<ResultSource, Results | Mesh> | undefined;
  return wholeResultsOf(solved?.shownResults?.() ?? solved?.detailedResults?.() ?? source);
}

/** Cell data in the main cells of a plain mesh and then in all its lower cells, which are left out unless they are `kept`. */
export function partedCellData(
  mesh: Mesh,
  arrays: DataArrays,
  kept: boolean = mesh.lower.standalone,
): { readonly cellData: DataArrays; readonly lowerCellData?: DataArrays } {
  const rows = (from: number, to: number): DataArrays =>
    mapArrays(arrays, ({ values, components }) => ({
      values: values.subarray(from * components, to * components),
      components,
    }));
  const cellData = rows(0, mesh.cellCount);
  return kept ? { cellData, lowerCellData: rows(mesh.cellCount, Number.POSITIVE_INFINITY) } : { cellData };
}
