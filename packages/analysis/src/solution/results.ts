import { meansAtNodes, regionsOf, valuesInCells } from "@ritzfem/assembly/internal";
import { attempt, mapInLoop } from "@ritzfem/base";
import type { Space } from "@ritzfem/dof";
import { Field, type Value } from "@ritzfem/dof";
import { meshOfNodes } from "@ritzfem/dof/internal";
import type { Quantity } from "@ritzfem/forms";
import { asForm, builtInForm as form, Piecewise } from "@ritzfem/forms/internal";
import type { DataArray, DataArrays, Mesh, MeshData, ResultStep, Results } from "@ritzfem/mesh";
import { Region } from "@ritzfem/mesh";
import { mapArrays, pickRows, type SplitMesh, splitByRegion } from "@ritzfem/mesh/internal";
import { frequencyOf, type SystemState } from "../state.ts";
import { sumOf } from "../sums.ts";
import { bundleOf, byCells } from "./bundles.ts";
import type { Context, Detail, Evaluated, Materials } from "./context.ts";
import { foundIn, outputsOf, parametersOf, shownFieldsOf } from "./context.ts";
import { endData } from "./end-results.ts";
import { underMoreLoad, worstOf } from "./governing.ts";
import { derivedNames, outputFields, warnOfNaN } from "./outputs.ts";
import { piecesOf, sourceOf } from "./pieces.ts";

/** What a frame is known by in results, if it has no time: its frequency or its load factor. */
export function labelsOf({
  eigenvalue,
  frequency,
  loadFactor,
}: SystemState): Pick<ResultStep, "frequency" | "loadFactor"> | undefined {
  if (loadFactor !== undefined) return { loadFactor };
  if (eigenvalue !== undefined) return { frequency: frequencyOf(eigenvalue) };
  return frequency === undefined ? undefined : { frequency };
}

/** The space whose nodes results are given at: the one that has most. */
export function shownSpace({ parts }: Evaluated): Space {
  const spaces = parts.map(({ context }) => context.equations.residual.space);
  return spaces.reduce((best, space) => (space.nodes.shown > best.nodes.shown ? space : best));
}

/** The regions, parted by a kind's sheets, and with one more for each of its cells that stand apart. */
function partedBy(
  regions: Materials["regions"],
  { apart = new Int32Array(), sheets, subdomain }: Context,
): Materials["regions"] {
  if (apart.length === 0 && !sheets) return regions;
  const { cellCount } = subdomain.mesh;
  const sheetOf = sheets?.();
  const keys = new Float64Array(cellCount).map(
    (_, cell) => (sheetOf?.[cell] ?? 0) * cellCount + (regions?.ofCell[cell] ?? 0),
  );
  for (const cell of apart) keys[cell] = -1 - cell;
  const numbers = new Map<number, number>();
  for (const key of keys) if (!numbers.has(key)) numbers.set(key, numbers.size);
  if (numbers.size === 1) return regions;
  return { ofCell: Int32Array.from(keys, (key) => numbers.get(key) as number), inset: regions?.inset ?? 0 };
}

export function materialsOf(solution: Evaluated): Materials {
  const { cache, parts, names } = solution;
  cache.materials ??= parts.find(({ context }) => context.materials)?.context.materials;
  if (cache.materials) return cache.materials;
  const outputGroups = Object.values(outputsOf(parts)).flatMap((value) =>
    Object.getPrototypeOf(value) === Object.prototype ? Object.keys(value) : [],
  );
  const expressions = parts.flatMap(({ context: { derived = {}, onDemand, regions, subdomain } }) => {
    const selections = [undefined, ...(subdomain.region ? [subdomain.region] : []), ...regions, ...outputGroups];
    const values = Object.entries(derived).flatMap(([name, value]) => (onDemand?.includes(name) ? [] : [value]));
    return [...values, new Piecewise(selections.map((on, at) => [on, at]))];
  });
  // A test of position that also depends on t is no border between materials.
  const { t: _time, ...timeless } = names;
  // A law that is not linear has no value at a complex amplitude.
  const atRest = parts.flatMap(({ context, state: { about, complex } }) =>
    about && complex
      ? context.fields.map((name) => [name, new Field(context.equations.residual.space, about, name)])
      : [],
  );
  const scope = { ...timeless, ...Object.fromEntries(atRest), ...parametersOf(parts) };
  const space = shownSpace(solution);
  // In one form, what they have in common is translated only once.
  const all = sumOf(expressions.map((value) => form`inner(${value}, ${value})`));
  const regions = regionsOf(space, [asForm(all, scope)]);
  cache.materials = { regions: parts.reduce((found, { context }) => partedBy(found, context), regions) };
  return cache.materials;
}

function splitOf(solution: Evaluated): SplitMesh {
  const materials = materialsOf(solution);
  materials.split ??= splitByRegion(meshOfNodes(shownSpace(solution)), materials.regions?.ofCell);
  return materials.split;
}

/** For each node that was split, the copy at which some values are largest. */
function largestCopies({ values, components }: DataArray, { originals, originalCount }: SplitMesh): Int32Array {
  // A kind of physics has no value outside its own cells.
  const sizeAt = (node: number): number =>
    Number.isNaN(values[node * components])
      ? -1
      : Math.hypot(...values.subarray(node * components, (node + 1) * components));
  const chosen = originals.slice(0, originalCount);
  for (let copy = originalCount; copy < originals.length; copy++)
    if (sizeAt(copy) > sizeAt(chosen[originals[copy]])) chosen[originals[copy]] = copy;
  return chosen;
}

/** The same, but of an output it is the copy at which that is worst. */
function governingCopies(frame: Evaluated, name: string, array: DataArray, split: SplitMesh): Int32Array {
  const chosen = largestCopies(array, split);
  const output = outputFields(frame).find((each) => each.name === name);
  const raised = output && underMoreLoad(frame, name);
  if (!raised) return chosen;
  const { mesh } = shownSpace(frame);
  const loaded = attempt(() => meansAtNodes(mesh, raised, split.mesh, materialsOf(frame).regions, output.on, () => {}));
  if (!loaded) return chosen;
  const copiesOf = new Map<number, number[]>();
  for (let copy = split.originalCount; copy < split.originals.length; copy++) {
    const node = split.originals[copy];
    copiesOf.set(node, [...(copiesOf.get(node) ?? [node]), copy]);
  }
  for (const [node, copies] of copiesOf) {
    const valuesIn = ({ values }: DataArray): number[] => copies.map((copy) => values[copy]);
    const worst = worstOf(valuesIn(array), valuesIn(loaded));
    if (worst !== undefined) chosen[node] = copies[worst];
  }
  return chosen;
}

/** The unknowns that are plain real fields of the space that is shown. */
function plainUnknowns(frame: Evaluated): Field<Value>[] {
  const space = shownSpace(frame);
  const named = frame.parts.flatMap(({ context }) => shownFieldsOf(context).map((name) => frame.names[name]));
  return named.filter((value): value is Field<Value> => value instanceof Field && value.space === space);
}

/** On the mesh that is not split. */
function unknownData(frame: Evaluated): DataArrays {
  return Object.assign({}, ...plainUnknowns(frame).map((field) => field.nodalResults().pointData));
}

/** The cells of a kind in which one of its results has a value. Undefined stands for all the mesh's. */
export function cellsWithValue(
  { fields, equations, subdomain, supports }: Context,
  name: string,
  value: Quantity,
): Region | undefined {
  const given = value instanceof Field ? value.space.field(value.name) : undefined;
  const support = supports?.[name] ?? (fields.includes(name) ? equations.residual.space.field(name) : given)?.support;
  return support ? new Region({ cells: subdomain.cells().filter((cell) => support[cell]) }) : subdomain.region;
}

/** All but the plain unknowns, on the split mesh. */
function derivedData(
  frame: Evaluated,
  shown = (context: Context): string[] => derivedNames(frame, context, false),
): DataArrays {
  const { names, parts } = frame;
  const { mesh } = shownSpace(frame);
  const plain = plainUnknowns(frame).map(({ name }) => name);
  const arraysOf = (
    name: string,
    on: Region | undefined,
    onNaN?: ReturnType<typeof warnOfNaN>,
  ): [string, DataArray][] =>
    piecesOf(mesh, name, asForm(name, names)).map(([title, piece]) => [
      title,
      meansAtNodes(mesh, piece, splitOf(frame).mesh, materialsOf(frame).regions, on, onNaN),
    ]);
  const arrays = parts.flatMap(({ context, state }) => {
    const { alongLines, equations } = context;
    const others = [...(alongLines ? [] : shown(context)), ...Object.keys(foundIn({ context, state }))];
    const wanted = [
      ...shownFieldsOf(context).filter((name) => !plain.includes(name)),
      ...others,
      ...(equations.residual.history?.shown ?? []),
    ];
    const regionOf = (name: string): Region | undefined => cellsWithValue(context, name, names[name]);
    if (!context.thinCells) return wanted.flatMap((name) => arraysOf(name, regionOf(name)));
    const found = byCells(wanted, (name) => mesh.cells(regionOf(name))).flatMap(({ cells, names: own }) => {
      const { value, arraysOf: split } = bundleOf(frame, own);
      return split(
        meansAtNodes(mesh, value, splitOf(frame).mesh, materialsOf(frame).regions, new Region({ cells })).values,
      );
    });
    const rankOf = ([title]: [string, DataArray]): number => wanted.indexOf(sourceOf(title).name);
    return found.sort((a, b) => rankOf(a) - rankOf(b));
  });
  const outputs = outputFields(frame).flatMap(({ name, on, alongLines }) =>
    alongLines ? [] : arraysOf(name, on, warnOfNaN(frame, name)),
  );
  return Object.fromEntries([...arrays, ...outputs]);
}

function lineData(frame: Evaluated): DataArrays {
  const { parts, names, context } = frame;
  const { mesh } = context.subdomain;
  const wanted = [
    ...parts.flatMap((part) => Object.entries(part.context.alongLines ?? {})),
    ...outputFields(frame).flatMap(({ name, alongLines }) => (alongLines ? [[name, [name, 0.5]] as const] : [])),
  ];
  const arrays = wanted.map(([name, [of, at]]) => {
    const values = valuesInCells(mesh, asForm(of, names), mesh.cells(), { points: [at], weights: [1] }, true);
    return [name, { values, components: values.length / mesh.cellCount }];
  });
  return Object.fromEntries(arrays);
}

export function nodalData(frame: Evaluated, shown?: (context: Context) => string[]): MeshData {
  const split = splitOf(frame);
  const arrays = derivedData(frame, shown);
  const joined = Object.entries(arrays).map(([name, array]) => {
    // Both parts of a complex value come from the one material.
    const size = arrays[name.replace(/\.(real|imag)$/, ".abs")];
    const isSplit = split.originals.length > split.originalCount;
    return [name, isSplit ? pickRows(array, governingCopies(frame, name, size, split)) : array];
  });
  const derived = Object.fromEntries(joined);
  return {
    pointData: { ...unknownData(frame), ...derived },
    cellData: { ...lineData(frame), ...(!shown && endData(frame)) },
  };
}

function materialDetail(solution: Evaluated): Detail {
  const { mesh, originals, originalCount } = splitOf(solution);
  if (originals.length === originalCount) return { mesh, dataOf: nodalData };
  const dataOf: Detail["dataOf"] = (frame, shown) => ({
    pointData: {
      ...mapArrays(unknownData(frame), (array) => pickRows(array, originals)),
      ...derivedData(frame, shown),
    },
    cellData: lineData(frame),
  });
  return { mesh, dataOf };
}

/** The mesh that keeps what jumps, and the values on it. */
export function detailOf(solution: Evaluated): Detail {
  return solution.parts.find(({ context }) => context.detail)?.context.detail?.() ?? materialDetail(solution);
}

export type NodalResults = Results & { readonly pointData: DataArrays };

/** What `resultsOf` needs of a solution. */
export interface Framed extends Evaluated {
  readonly frames: readonly Framed[];
  readonly totalTime: number | undefined;
}

/** The results of a solution, with a step for each of its frames. */
export function resultsOf(solution: Framed, mesh: Mesh, dataOf: Detail["dataOf"]): NodalResults {
  const { frames } = solution;
  const warnings = solution.context.warnings.sentences;
  const shared = { mesh, pointData: {}, ...(warnings.length > 0 && { warnings }) };
  if (frames.length === 0) return { ...shared, ...dataOf(solution) };
  const steps = mapInLoop("Frame", frames, (frame) => {
    const when = labelsOf(frame.state) ?? { time: frame.totalTime };
    return { ...when, ...dataOf(frame) };
  });
  return { ...shared, steps };
}

/** The results of several steps, each with the time at its end, as one series. */
export function joinResults(all: readonly { results: Results; time: number | undefined }[]): NodalResults {
  const [{ results: first }] = all;
  const steps = all.flatMap(({ results: { mesh, pointData, cellData, steps: frames, conditions, sections }, time }) =>
    (frames ?? [{ time, pointData, cellData }]).map((step) => ({
      ...(conditions && { conditions }),
      ...(sections && { sections }),
      ...step,
      ...(mesh.nodeCount !== first.mesh.nodeCount && { mesh }),
    })),
  );
  const omitted = [...new Set(all.flatMap(({ results }) => results.omitted ?? []))];
  return {
    mesh: first.mesh,
    pointData: {},
    steps,
    ...(first.warnings && { warnings: first.warnings }),
    ...(omitted.length > 0 && { omitted }),
  };
}
