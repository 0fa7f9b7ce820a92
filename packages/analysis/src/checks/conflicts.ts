// Names the items of a problem that contradict each other.

import { type Elimination, hintsOf, isPoint, nodeAt } from "@ritzfem/assembly/internal";
import { describePoint, InputError } from "@ritzfem/base";
import type { Space } from "@ritzfem/dof";
import { holds, namesIn } from "@ritzfem/mesh/internal";
import { describeNode } from "@ritzfem/storage/internal";
import { placeOf } from "../places.ts";
import type { Located } from "../settings.ts";
import type { Supports } from "../supports.ts";

const MOST_NAMED = 4;
/** The search for the items behind an equation gives up after so many DOFs. */
const MOST_VISITED = 2000;
/** The keys of an item that do not say what kind it is. */
const DETAILS = ["on", "at", "axes", "value", "field", "rotate", "name", "tolerance", "partial"];

/** An item as in `"displacement" on "left" (line 7)`. */
export function describeItem(item: object): string {
  const { on, at } = item as Located;
  const [key, value] = Object.entries(item).find(([name, each]) => each !== undefined && !DETAILS.includes(name)) ?? [];
  const groups = namesIn(key === "tie" || key === "periodic" ? value : on);
  const where = at ? ` at ${describePoint(at)}` : groups.length > 0 ? ` on "${groups.join('" and "')}"` : "";
  const line = placeOf(item)?.line;
  return `"${key}"${where}${line === undefined ? "" : ` (line ${line})`}`;
}

/** The node of a DOF as in "node 17 at (0.5, 1)". */
export function describeNodeOf(space: Space, dof: number): string {
  const { node } = space.locate(dof);
  return space.freeNodes[node - space.nodes.count]?.title ?? describeNode(hintsOf(space).nodes, node);
}

/** The conditions and the other items that settle the DOFs of an equation, the nearest first. */
export function itemsBehind(supports: Supports, elimination: Elimination, equation: number): object[] {
  const { constraints, links, fixes } = supports;
  const { space, equations, values } = constraints;
  const { dependents, sources } = elimination;
  const dofsOf = (index: number): number[] =>
    equations
      .at(index)
      .terms.filter(([, coefficient]) => Math.abs(coefficient) > 1e-10)
      .map(([dof]) => dof);
  const prescribing = fixes.map(({ where, which, item }) => ({
    item,
    dofs: space.dofs(isPoint(where) ? nodeAt(space, where.at, which.field) : where, which),
  }));
  const own = links.of(equation)?.item;
  const items = new Set<object>();
  const reached = new Set(dofsOf(equation));
  for (const dof of reached) {
    const source = dependents.has(dof) ? sources[dependents.rowOf[dof]] : undefined;
    const condition = Number.isNaN(values[dof]) ? undefined : prescribing.findLast(({ dofs }) => holds(dofs, dof));
    const item = (source === undefined ? condition : links.of(source))?.item;
    if (item && item !== own) items.add(item);
    if (items.size === MOST_NAMED) break;
    if (source !== undefined && reached.size < MOST_VISITED) for (const other of dofsOf(source)) reached.add(other);
  }
  return [...items];
}

export function describeItems(items: readonly object[]): string {
  const names = items.map(describeItem);
  return names.length > 1 ? `${names.slice(0, -1).join(", ")} and ${names.at(-1)}` : names.join();
}

/** The error for an equation that the others rule out. */
export function contradictionOf(supports: Supports, elimination: Elimination, equation: number): InputError {
  const { space, equations } = supports.constraints;
  const [dof] = equations.dofsOf(equation, equation + 1);
  const own = supports.links.of(equation)?.item;
  const others = itemsBehind(supports, elimination, equation);
  const subject = own ? describeItem(own) : "An equation";
  const rivals = others.length > 0 ? describeItems(others) : "the other constraints";
  return new InputError(
    `${subject} contradicts ${rivals}, in ${space.locate(dof).field} of ${describeNodeOf(space, dof)}. Leave out one of them, or give values that agree.`,
    placeOf(own),
  );
}
