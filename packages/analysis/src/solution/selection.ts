// Where an expression has a value, and what is left of a selection there.

import { cellPatches, lowerPatches, narrowed, type Patch, touchingPatches } from "@ritzfem/assembly/internal";
import { Field } from "@ritzfem/dof";
import type { Quantity } from "@ritzfem/forms";
import { freeNames } from "@ritzfem/forms/internal";
import type { Selector } from "@ritzfem/mesh";
import { PARTS, type Part, sortedSet } from "@ritzfem/mesh/internal";
import { anywhere, communicatorOf } from "../communicator.ts";
import { fail } from "../places.ts";
import type { Context, Evaluated } from "./context.ts";
import { expressionsOf, foundIn } from "./context.ts";
import { kindOf } from "./integrals.ts";

/** 1 for each of some cells. Undefined stands for all. */
type Marks = Uint8Array | undefined;

function marksOfKind({ subdomain: { mesh, region } }: Context): Marks {
  if (!region) return undefined;
  const marks = new Uint8Array(mesh.cellCount);
  for (const cell of region.cells) marks[cell] = 1;
  return marks;
}

function both(some: Marks, others: Marks): Marks {
  return some && others ? some.map((mark, cell) => mark & others[cell]) : (some ?? others);
}

function either(some: Marks, others: Marks): Marks {
  return some && others && some.map((mark, cell) => mark | others[cell]);
}

/** The cells of each field that an expression names. */
function supportsIn({ parts, names }: Evaluated, expression: Quantity): Marks[] {
  const used = freeNames(expression, expressionsOf(parts));
  return parts.flatMap(({ context, state }) => {
    const { fields, derived = {}, equations } = context;
    const { space, history } = equations.residual;
    const ofFound = (field: Quantity): Marks =>
      field instanceof Field ? field.space.field(field.name).support : undefined;
    const ofVariable = (name: string): Marks =>
      history?.groups
        .filter(({ present }) => present[history.names.indexOf(name)])
        .map(({ marks }) => marks)
        .reduce(either);
    return [...used].flatMap((name) => {
      if (fields.includes(name)) return [space.field(name).support];
      if (Object.hasOwn(derived, name)) return [context.supports?.[name] ?? marksOfKind(context)];
      if (Object.hasOwn(foundIn({ context, state }), name)) return [ofFound(names[name])];
      return history?.shown.includes(name) ? [ofVariable(name)] : [];
    });
  });
}

/** The cells that have every field which an expression names, or if there are none, any of them. */
export function marksOfValue(solution: Evaluated, confined: boolean, expression: Quantity): Marks {
  const { context } = solution;
  const supports = supportsIn(solution, expression);
  const common = supports.reduce(both, undefined);
  const marks = common && !anywhere(context.subdomain.mesh, common.includes(1)) ? supports.reduce(either) : common;
  return confined ? both(marks, marksOfKind(context)) : marks;
}

export interface Selection {
  readonly marks: Marks;
  /** Of each group, the first that it has of cells, sides, edges and nodes. */
  readonly members: ReadonlyMap<Part, Int32Array>;
}

export function selectionOf(solution: Evaluated, confined: boolean, expression: Quantity, on?: Selector): Selection {
  const { subdomain } = confined ? solution.context : kindOf(solution, expression);
  const { mesh } = subdomain;
  const marks = marksOfValue(solution, confined, expression);
  const cellsOf = (group?: Selector): Int32Array =>
    marks ? mesh.cells(group).filter((cell) => marks[cell]) : mesh.cells(group);
  if (on === undefined) return { marks, members: new Map([["cells", cellsOf()]]) };
  const members = new Map<Part, Int32Array>();
  const add = (group: Selector): void => {
    for (const part of PARTS) {
      const own = part === "cells" ? cellsOf(group) : mesh.has(part, group) ? mesh[part](group) : [];
      if (!anywhere(mesh, own.length > 0)) continue;
      members.set(part, sortedSet(members.get(part) ?? [], own));
      return;
    }
  };
  const groupsIn = (selector: Selector): Selector[] =>
    Array.isArray(selector) ? selector.flatMap(groupsIn) : [selector];
  for (const group of groupsIn(on)) add(subdomain.resolve(group));
  return { marks, members };
}

export function failAsEmpty(): never {
  return fail("The selection has nothing in the part of the mesh where this expression has a value.");
}

/** A selection in each cell that touches it, or `once`. On a divided mesh, the cells are those that this process owns. */
export function patchesOf({ context }: Evaluated, { marks, members }: Selection, once: boolean): Patch[] {
  const { mesh } = context.subdomain;
  const owned = communicatorOf(mesh)?.owned;
  const patches = [...members].flatMap(([part, own]) => {
    if (part === "cells") return cellPatches(mesh, own);
    const touching = touchingPatches(mesh, part, own, { allowed: marks, once });
    return once || part === "nodes" ? touching : [...touching, ...lowerPatches(mesh, part, own, marks)];
  });
  if (!anywhere(mesh, patches.length > 0)) failAsEmpty();
  if (!owned) return patches;
  return patches.map((patch) =>
    narrowed(
      patch,
      patch.batch.cells.filter((cell) => owned[cell]),
    ),
  );
}
