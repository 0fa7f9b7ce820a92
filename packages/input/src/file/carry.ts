// Carries the point and cell data of a problem's mesh through the steps that change it. A new cell has the data of the
// cell that it came from, and a new node that of the node of that cell which it came from.

import { fail } from "@ritzfem/analysis/internal";
import { describePoint } from "@ritzfem/base";
import type { DataArray, Mesh, Results, Selector } from "@ritzfem/mesh";
import {
  blockOf,
  cross,
  lowerElement,
  MEMBERS,
  nodesOfCell,
  pickRows,
  positionOf,
  triple,
} from "@ritzfem/mesh/internal";

/** Values at nodes that a merge joins must agree to this fraction of the largest. */
const AGREEMENT = 1e-6;
/** These steps turn a mesh, and nothing tells whether the components of its data should turn with it. */
const TURNING = ["rotate", "mirror", "mirrorAndMerge"];
/** These steps keep the order of the nodes and of the cells. */
const KEEPING = ["translate", "rotate", "scale", "mirror", "group"];

/** A cell of one of the old meshes. */
interface Parent {
  readonly part: number;
  readonly cell: number;
  /** Cells of one type are kept together in the new mesh. */
  readonly type: string;
}

/** How far a new position is from being the image of an old one. */
type Mismatch = (offset: number[]) => number;

function arraysOf({ pointData, cellData }: Results): [string, DataArray][] {
  return [...Object.entries(pointData ?? {}), ...Object.entries(cellData ?? {})];
}

function parentsIn(mesh: Mesh, part = 0): Parent[] {
  return Array.from(mesh.cells(), (cell) => ({ part, cell, type: blockOf(mesh, cell).type }));
}

/** Pairs each node of a new cell with the node of its parent that it came from. */
function matchNodes(
  old: Mesh,
  parent: number,
  mesh: Mesh,
  cell: number,
  mismatch: Mismatch,
): [node: number, from: number][] {
  const candidates = nodesOfCell(old, parent);
  const positions = Array.from(candidates, (node) => positionOf(old, node));
  return Array.from(nodesOfCell(mesh, cell), (node) => {
    const here = positionOf(mesh, node);
    const misses = positions.map((position) => mismatch(position.map((value, axis) => value - here[axis])));
    return [node, candidates[misses.indexOf(Math.min(...misses))]];
  });
}

/** For each part, its node that each new node came from, or -1. */
function nodeOrigins(
  parts: readonly Results[],
  mesh: Mesh,
  parents: readonly Parent[],
  mismatch: Mismatch,
): Int32Array[] {
  const origins = parts.map(() => new Int32Array(mesh.nodeCount).fill(-1));
  for (const [cell, { part, cell: parent }] of parents.entries()) {
    if (nodesOfCell(mesh, cell).every((node) => origins[part][node] >= 0)) continue;
    for (const [node, from] of matchNodes(parts[part].mesh, parent, mesh, cell, mismatch)) origins[part][node] = from;
  }
  return origins;
}

/** One array from the rows of those of the parts. It is NaN where no part has the array. */
function joined(
  name: string,
  arrays: readonly (DataArray | undefined)[],
  origins: readonly Int32Array[],
  mesh: Mesh,
): DataArray {
  const { components } = arrays.find((array) => array) as DataArray;
  const values = new Float64Array(origins[0].length * components).fill(Number.NaN);
  for (const [part, array] of arrays.entries()) {
    if (!array) continue;
    if (array.components !== components)
      fail(`"${name}" has ${components} components in one mesh and ${array.components} in another.`);
    const slack = AGREEMENT * array.values.reduce((most, value) => Math.max(most, Math.abs(value) || 0), 0);
    const picked = pickRows(array, origins[part]).values;
    for (let at = 0; at < values.length; at++) {
      const row = Math.floor(at / components);
      if (origins[part][row] < 0 || Number.isNaN(picked[at])) continue;
      if (Math.abs(values[at] - picked[at]) > slack)
        fail(
          `The point data "${name}" is both ${values[at]} and ${picked[at]} at ${describePoint(positionOf(mesh, row))}, where the meshes are joined.`,
        );
      values[at] = picked[at];
    }
  }
  return { values, components };
}

/** `made` has the parent of each new cell, in the order in which the cells were made. */
function inherit(parts: readonly Results[], mesh: Mesh, made: readonly Parent[], mismatch: Mismatch): Results {
  const isMixed = ({ mesh: each }: Results): boolean => each.lower.standalone || each !== each.plain;
  if ([...parts, { mesh }].some(isMixed))
    fail(
      `The field "${parts.flatMap(arraysOf)[0][0]}" cannot follow this step on a mesh that has cells of several dimensions.`,
    );
  const parents = [...new Set(made.map(({ type }) => type))].flatMap((type) =>
    made.filter((parent) => parent.type === type),
  );
  const join = (kind: "pointData" | "cellData", find: () => Int32Array[]): Results["pointData"] => {
    const names = [...new Set(parts.flatMap((part) => Object.keys(part[kind] ?? {})))];
    const origins = names.length > 0 ? find() : [];
    const arraysNamed = (name: string): (DataArray | undefined)[] => parts.map((part) => part[kind]?.[name]);
    return Object.fromEntries(names.map((name) => [name, joined(name, arraysNamed(name), origins, mesh)]));
  };
  return {
    mesh,
    pointData: join("pointData", () => nodeOrigins(parts, mesh, parents, mismatch)),
    cellData: join("cellData", () =>
      parts.map((_, at) => Int32Array.from(parents, ({ part, cell }) => (part === at ? cell : -1))),
    ),
  };
}

const distance: Mismatch = (offset) => Math.hypot(...offset);

/** The data of some meshes on their merge. */
export function carriedToMerge(parts: readonly Results[], mesh: Mesh): Results {
  if (parts.every((part) => arraysOf(part).length === 0)) return { mesh };
  return inherit(
    parts,
    mesh,
    parts.flatMap((part, at) => parentsIn(part.mesh, at)),
    distance,
  );
}

function carriedToExtract(old: Results, mesh: Mesh, selector: Selector): Results {
  const part = (["cells", "sides", "edges"] as const).find((each) => old.mesh[each](selector).length > 0) ?? "cells";
  const made = Array.from(old.mesh[part](selector), (member) => ({
    part: 0,
    cell: MEMBERS[part].cell(member),
    type: lowerElement(old.mesh, part, member).type,
  }));
  return inherit([old], mesh, made, distance);
}

function carriedToExtrusion(old: Results, mesh: Mesh, by: number | number[]): Results {
  const along = triple("by", typeof by === "number" ? [0, 0, by] : by);
  const layer = parentsIn(old.mesh);
  const made = Array.from({ length: mesh.cellCount }, (_, cell) => layer[cell % layer.length]);
  return inherit([old], mesh, made, (offset) => distance(cross(offset, along)));
}

/** Refuses a step that the data cannot follow. */
export function requireCarried(old: Results, step: string, given: unknown): void {
  for (const [name, { components }] of arraysOf(old)) {
    if (step === "revolve" || (step === "toQuadrilaterals" && given))
      fail(`The field "${name}" of the mesh cannot follow the step ${step}.`);
    if (TURNING.includes(step) && components > 1)
      fail(
        `The field "${name}" of the mesh has components, which the step ${step} would not turn. Store it for the mesh as it ends up.`,
      );
  }
}

/** The data on the mesh that a step has made. Refinement and merges carry their own. */
export function carriedThrough(old: Results, mesh: Mesh, step: string, given: unknown): Results {
  if (arraysOf(old).length === 0 || mesh === old.mesh || KEEPING.includes(step)) return { ...old, mesh };
  return step === "extract"
    ? carriedToExtract(old, mesh, given as Selector)
    : carriedToExtrusion(old, mesh, (given as { by: number | number[] }).by);
}
