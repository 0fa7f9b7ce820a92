// Gives each cell of a structure its material, and each material its family of elements.
import { type Formulation, fail, within } from "@ritzfem/analysis/internal";
import { attempt } from "@ritzfem/base";
import type { Mesh, Selector } from "@ritzfem/mesh";
import { lowerGroupsIn, nodalBasis, referenceCell, sortedSet, usedNodes } from "@ritzfem/mesh/internal";
import { springLinesOf } from "../interactions/connectors/index.ts";
import type { Assigned } from "./body.ts";
import type { StructureMaterial, StructureProblem } from "./problem.ts";

export const CELL_NAMES = ["points", "lines", "surfaces", "solids"];

/** A material holds on lower cells only by naming a group that has no main cells. */
function cellsOf(mesh: Mesh, on: Selector | undefined): Int32Array {
  const first = mesh.plain.cellCount;
  const main = mesh.cells(on).filter((cell) => cell < first);
  const lower = lowerGroupsIn(mesh, on);
  return lower.length > 0 ? sortedSet(main, mesh.cells(lower)) : main;
}

/** It refuses nothing, since it is also asked before the lower cells take part. `limit` has the cells of the kind of physics. */
export function assignedIn({ mesh, materials }: StructureProblem, limit?: Int32Array): Assigned[] {
  const listed: readonly StructureMaterial[] = Array.isArray(materials) ? materials : [];
  const owners = new Int32Array(mesh.cellCount).fill(-1);
  for (const [at, material] of listed.entries())
    for (const cell of attempt(() => cellsOf(mesh, material?.on)) ?? []) owners[cell] = at;
  const cells = listed.map((): number[] => []);
  for (const cell of limit ?? owners.keys()) cells[owners[cell]]?.push(cell);
  return listed.flatMap((material, at) =>
    cells[at].length > 0 ? { material, cells: Int32Array.from(cells[at]) } : [],
  );
}

/** The cells of some materials or bodies, ascending. */
export function cellsIn(parts: readonly Pick<Assigned, "cells">[]): Int32Array {
  return sortedSet(...parts.map(({ cells }) => cells));
}

/** 1 for each of some cells. */
export function marksOf(mesh: Mesh, cells: Int32Array): Uint8Array {
  const marks = new Uint8Array(mesh.cellCount);
  for (const cell of cells) marks[cell] = 1;
  return marks;
}

export function dimensionOf(mesh: Mesh, { cells }: Assigned): number {
  return mesh.cellDimension(cells[0]);
}

/** A lower cell that lies on no other names no side, so it is a part of the structure. */
function requireNoStrayCell(mesh: Mesh, materials: object): void {
  const { lower } = mesh;
  const dangling = new Set(lower.dangling);
  const used = usedNodes(mesh.blocks, mesh.nodeCount);
  let stray: number | undefined;
  for (const { type, nodes, firstCell, count } of lower.blocks) {
    const { shape, nodeCount } = nodalBasis(type);
    const corners = shape === "point" ? 0 : referenceCell(shape).vertices.length;
    for (let cell = 0; cell < count; cell++)
      for (let k = 0; k < corners; k++)
        if (!used[nodes[cell * nodeCount + k]] || dangling.has(firstCell + cell)) stray ??= firstCell + cell;
  }
  if (stray === undefined) return;
  const groups = [...lower.groups].flatMap(([name, { cells }]) =>
    typeof name === "string" && cells.includes(stray) ? name : [],
  );
  const place = groups.length > 0 ? `It is in "${groups.join('", "')}".` : "It is in no named group.";
  within(materials, () =>
    fail(
      `Cell ${lower.numbers[stray]} of ${mesh.name} lies on no other cell, and has no material with a thickness or a section. ${place}`,
    ),
  );
}

/** The materials that have cells, each of which is of one dimension. Every cell has one. */
export function checkedAssignment(model: Formulation, problem: StructureProblem): Assigned[] {
  const { mesh, materials } = problem;
  if (!Array.isArray(materials) || materials.length === 0) fail('A structure needs "materials".');
  for (const material of materials)
    within(material, () => {
      const dimensions = new Set(Array.from(cellsOf(mesh, material.on), (cell) => mesh.cellDimension(cell)));
      if (dimensions.size === 0)
        fail(
          `A material is given for "${material.on}", which has no cells. To make sides a shell or edges a beam, give a "thickness" or a "section".`,
        );
      if (dimensions.size > 1)
        fail(
          `This material is given for both ${[...dimensions].map((each) => CELL_NAMES[each]).join(" and ")}. Give each its own.`,
        );
    });
  const own = model.subdomain.cells();
  const assigned = assignedIn(problem, own);
  const covered = marksOf(mesh, cellsIn(assigned));
  for (const cell of attempt(() => mesh.cells(springLinesOf(problem))) ?? [])
    covered[cell] ||= Number(mesh.cellDimension(cell) === 1);
  const bare = own.find((cell) => !covered[cell]);
  if (bare !== undefined) {
    const groups = mesh.groupNames.filter((group) => mesh.cells(group).includes(bare));
    const place = groups.length > 0 ? `It is in "${groups.join('", "')}".` : "It is in no named group.";
    const lack = ["", ", and so no section", ", and so no thickness", ""][mesh.cellDimension(bare)];
    within(materials, () => fail(`Cell ${mesh.cellNumber(bare)} of ${mesh.name} has no material${lack}. ${place}`));
  }
  if (!model.subdomain.region) requireNoStrayCell(mesh, materials);
  return assigned;
}
