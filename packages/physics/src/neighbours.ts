// The sheets and wires of the other kinds in a coupled model, in which a supply of this kind may act.

import type { Located } from "@ritzfem/analysis";
import type { Neighbour } from "@ritzfem/analysis/internal";
import { type Formulation, fail } from "@ritzfem/analysis/internal";
import type { Quantity } from "@ritzfem/forms";
import { freeNames } from "@ritzfem/forms/internal";
import type { Mesh } from "@ritzfem/mesh";
import { holds, partsAmong, sortedSet, VertexSets, verticesOf } from "@ritzfem/mesh/internal";

/** Those of some lower cells that are no side and no edge of a main cell. */
export function stickingOut(mesh: Mesh, cells: Int32Array): Int32Array {
  if (cells.length === 0) return cells;
  const marked = new Uint8Array(mesh.nodeCount);
  for (const cell of cells) for (const node of verticesOf(mesh, "cells", cell)) marked[node] = 1;
  const sides = partsAmong(mesh.plain, "sides", marked);
  const edges = partsAmong(mesh.plain, "edges", marked);
  return cells.filter((cell) => [sides, edges].every((parts) => parts.find(verticesOf(mesh, "cells", cell)) < 0));
}

/** The names that one key of a condition uses. */
function namesOf({ problem }: Formulation, condition: Located, key: string): Set<string> {
  return freeNames((condition as Record<string, Quantity>)[key], problem.parameters);
}

function usesAny(used: ReadonlySet<string>, names: readonly string[]): boolean {
  return names.some((name) => used.has(name));
}

function cellsOf({ sections }: Neighbour): Int32Array {
  return sortedSet(...sections.map(({ cells }) => cells));
}

/**
 * The lower cells of other kinds in which a supply per volume acts, each with its size: those that it names. One that
 * names none and `follows` what it reads, as Joule heat does its current, acts in those of the kinds that it reads.
 */
export function borrowedSections(
  model: Formulation,
  condition: Located,
  key: string,
  follows: boolean,
): Neighbour["sections"] {
  const { role, subdomain, field } = model;
  const { mesh } = subdomain;
  const { on } = condition;
  if (!role.neighbours || (on === undefined && !follows)) return [];
  const used = namesOf(model, condition, key);
  const read = role.neighbours.filter(({ unknowns, derived }) => usesAny(used, [...unknowns, ...derived]));
  const free = new Set(mesh.cells(on).filter((cell) => cell >= mesh.plain.cellCount));
  for (const cell of subdomain.cells(on)) free.delete(cell);
  return (on === undefined ? read : [...read, ...role.neighbours]).flatMap(({ kind, sections }) =>
    // Where two materials overlap, the later holds.
    sections.toReversed().flatMap((section) => {
      const cells = section.cells.filter((cell) => free.delete(cell));
      const isReached = (cell: number): boolean => field.support?.[cell] !== 0;
      const beyond = cells.filter((cell) => !isReached(cell));
      const [lost] = stickingOut(mesh, beyond);
      if (lost !== undefined) {
        const cause = `${key} cannot act in the lower cell ${mesh.cellNumber(lost)} of ${kind}, which sticks out of the cells that "${field.name}" lives on. Give this kind a material there too.`;
        if (on !== undefined) fail(cause);
        model.warnings.add(`The ${cause}`, condition);
      }
      return beyond.length < cells.length ? [{ ...section, cells: cells.filter(isReached) }] : [];
    }),
  );
}

/**
 * Divides the sides of a supply per area. Where one is covered by a sheet of a kind whose fields the supply reads, and
 * those differ from the ones behind, the sheet's cell stands in for it. A supply that uses the normal reads what is behind.
 */
export function coveringSheets(
  model: Formulation,
  condition: Located,
  key: string,
  sides: Int32Array,
): { sheets: Int32Array; bare: Int32Array } {
  const { mesh } = model.subdomain;
  const { neighbours = [] } = model.role;
  const used = namesOf(model, condition, key);
  const differs = ({ unknowns, derived, isConfined }: Neighbour): boolean =>
    usesAny(used, derived) || (usesAny(used, unknowns) && (isConfined || used.has("grad()")));
  const read = usesAny(used, ["normal", "across()"]) ? [] : neighbours.filter(differs);
  if (read.length === 0) return { sheets: new Int32Array(), bare: sides };
  const known = new VertexSets();
  for (const kind of read) for (const cell of cellsOf(kind)) known.give(verticesOf(mesh, "cells", cell), cell);
  const covers = sides.map((side) => (mesh.sideVertices(side).length > 1 ? known.find(mesh.sideVertices(side)) : -1));
  const sheets = sortedSet(covers.filter((cell) => cell >= 0));
  for (const neighbour of read) {
    const own = cellsOf(neighbour);
    const name = neighbour.derived.find((each) => used.has(each));
    if (name && sheets.some((cell) => !holds(own, cell)))
      fail(
        `${key} reads the fields of a sheet, and also "${name}" of ${neighbour.kind}, which has no sheet there. Give it as two conditions.`,
      );
  }
  return { sheets, bare: sides.filter((_, at) => covers[at] < 0) };
}
