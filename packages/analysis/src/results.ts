// A solution's fields at the nodes, for files and for the viewer. What is derived is averaged over the cells of one material
// at a node, and never across materials.

import { type CellRegions, inspect, meansAtNodes, regionsOf, valuesInCells } from "@ritzfem/assembly/internal";
import { Field, type Value } from "@ritzfem/dof";
import { meshOfNodes } from "@ritzfem/dof/internal";
import type { Form } from "@ritzfem/forms";
import { asForm, builtInForm as form, Piecewise } from "@ritzfem/forms/internal";
import type { DataArray, DataArrays, Mesh, MeshData, Results } from "@ritzfem/mesh";
import { mapArrays, pickRows, type SplitMesh, splitByRegion } from "@ritzfem/mesh/internal";
import type { Context, Solution } from "./solution.ts";

/** Where a model's properties jump. */
export interface Materials {
  /** Undefined if they jump nowhere. */
  readonly regions: CellRegions | undefined;
  split?: SplitMesh;
}

/** A mesh to show a solution on, and the values of any of its frames there. */
export interface Detail {
  readonly mesh: Mesh;
  dataOf(frame: Solution<Value>): MeshData;
}

export function frequencyOf(eigenvalue: number): number {
  return Math.sqrt(Math.max(0, eigenvalue)) / (2 * Math.PI);
}

export function materialsOf(context: Context): Materials {
  if (context.materials) return context.materials;
  const { derived = {}, equations } = context;
  const { space } = equations.residual;
  const expressions = Object.values(derived).map((value) => asForm(value, equations.problem.parameters));
  const materials = new Piecewise([undefined, ...context.regions].map((on, at) => [on, at]));
  context.materials = { regions: regionsOf(space, [...expressions, asForm(materials)]) };
  return context.materials;
}

function splitOf(context: Context): SplitMesh {
  const materials = materialsOf(context);
  materials.split ??= splitByRegion(meshOfNodes(context.equations.residual.space), materials.regions?.ofCell);
  return materials.split;
}

/** For each node that was split, the copy at which some values are largest. */
function largestCopies({ values, components }: DataArray, { originals, originalCount }: SplitMesh): Int32Array {
  const sizeAt = (node: number): number => Math.hypot(...values.subarray(node * components, (node + 1) * components));
  const chosen = originals.slice(0, originalCount);
  for (let copy = originalCount; copy < originals.length; copy++)
    if (sizeAt(copy) > sizeAt(chosen[originals[copy]])) chosen[originals[copy]] = copy;
  return chosen;
}

/** The real unknowns, on the mesh that is not split. */
function unknownData({ field, imag }: Solution<Value>): DataArrays {
  return imag ? {} : field.nodalResults().pointData;
}

/** All but the real unknowns, on the split mesh. */
function derivedData({ field: { space }, context, moment, names }: Solution<Value>): DataArrays {
  const { mesh } = space;
  const shown = (value: Form): DataArray =>
    meansAtNodes(mesh, value, splitOf(context).mesh, materialsOf(context).regions);
  const unknowns = space.fields.map(({ name }) => name).filter((name) => !(names[name] instanceof Field));
  const derived = Object.keys({ ...(!context.alongLines && context.derived), ...moment.found });
  const arrays = [...unknowns, ...derived].flatMap((name): [string, DataArray][] => {
    const value = asForm(name, names);
    if (!inspect(mesh, value).complex) return [[name, shown(value)]];
    const parts = { real: form`real(${value})`, imag: form`imag(${value})`, abs: form`norm(${value})` };
    return Object.entries(parts).map(([part, each]) => [`${name}.${part}`, shown(each)]);
  });
  return Object.fromEntries(arrays);
}

function lineData({ field, context, names }: Solution<Value>): DataArrays {
  const { mesh } = field.space;
  const arrays = Object.entries(context.alongLines ?? {}).map(([name, [of, at]]) => {
    const values = valuesInCells(mesh, asForm(of, names), mesh.cells(), { points: [at], weights: [1] }, true);
    return [name, { values, components: values.length / mesh.cellCount }];
  });
  return Object.fromEntries(arrays);
}

export function nodalData(frame: Solution<Value>): MeshData {
  const split = splitOf(frame.context);
  const arrays = derivedData(frame);
  const joined = Object.entries(arrays).map(([name, array]) => {
    // Both parts of a complex value come from the one material.
    const size = arrays[name.replace(/\.(real|imag)$/, ".abs")];
    return [name, split.originals.length > split.originalCount ? pickRows(array, largestCopies(size, split)) : array];
  });
  const derived = Object.fromEntries(joined);
  return { pointData: { ...unknownData(frame), ...derived }, cellData: lineData(frame) };
}

export function materialDetail(context: Context): Detail {
  const { mesh, originals, originalCount } = splitOf(context);
  if (originals.length === originalCount) return { mesh, dataOf: nodalData };
  const dataOf = (frame: Solution<Value>): MeshData => ({
    pointData: { ...mapArrays(unknownData(frame), (array) => pickRows(array, originals)), ...derivedData(frame) },
    cellData: lineData(frame),
  });
  return { mesh, dataOf };
}

/** The results of a solution, with a step for each of its frames. */
export function resultsOf(
  solution: Solution<Value>,
  mesh: Mesh,
  dataOf: Detail["dataOf"],
): Results & { readonly pointData: DataArrays } {
  const { frames, warnings } = solution;
  const shared = { mesh, pointData: {}, ...(warnings.length > 0 && { warnings }) };
  if (frames.length === 0) return { ...shared, ...dataOf(solution) };
  const steps = frames.map((frame) => {
    const { time, eigenvalue } = frame.moment;
    return { ...(eigenvalue === undefined ? { time } : { frequency: frequencyOf(eigenvalue) }), ...dataOf(frame) };
  });
  return { ...shared, steps };
}
