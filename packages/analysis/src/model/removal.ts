// What a step's `without` takes out of a model: cells, and the interactions that it names or that act on those cells.

import { attempt, suggest } from "@ritzfem/base";
import type { Mesh, Selector } from "@ritzfem/mesh";
import { cellOfSide } from "@ritzfem/mesh/internal";
import { requireWhole } from "../communicator.ts";
import { fail, within } from "../places.ts";

export interface Removal {
  /** 1 for each cell that is out. It is undefined if none is. */
  readonly cells: Uint8Array | undefined;
  readonly interactions: ReadonlySet<object>;
}

interface Interaction {
  readonly name?: string;
  readonly tie?: readonly Selector[];
  readonly contact?: readonly Selector[];
}

/** A kind of physics, as far as a removal looks into it. */
interface Owner {
  readonly physics: { readonly hasParts?: boolean };
  readonly problem: { readonly mesh: Mesh; readonly interactions?: readonly Interaction[] };
}

const REMOVABLE = ["tie", "contact", "spring", "dashpot", "rotationalSpring", "rotationalDashpot"];

/** Whether a tie or a contact has lost one of its surfaces. One that has lost a piece of it is refused. */
function hasLostSurface(item: Interaction, mesh: Mesh, out: Uint8Array): boolean {
  const surfaces = [item.tie ?? item.contact ?? []].flat().map((on) => {
    const cells = mesh.cells(on);
    return cells.length > 0 ? cells : mesh.sides(on).map(cellOfSide);
  });
  const touched = surfaces.filter((cells) => cells.some((cell) => out[cell]));
  if (touched.some((cells) => cells.every((cell) => out[cell]))) return true;
  if (touched.length > 0)
    within(item, () =>
      fail('A step is "without" a piece of one of these surfaces. Give that piece an interaction of its own.'),
    );
  return false;
}

export function removalOf(without: readonly (string | number)[], owners: readonly Owner[]): Removal {
  const { mesh } = owners[0].problem;
  if (!Array.isArray(without)) fail('"without" is a list of the names of groups of cells, and of interactions.');
  const all = owners.flatMap(({ problem }) => problem.interactions ?? []);
  const interactions = new Set<object>();
  let cells: Uint8Array | undefined;
  for (const name of without) {
    const named = all.filter((item) => item.name === String(name));
    if (named.some((item) => !REMOVABLE.some((key) => key in item)))
      fail(`A step can be "without" cells, ties, contacts, springs and dashpots, but "${name}" is none of those.`);
    for (const item of named) interactions.add(item);
    if (named.length > 0) continue;
    requireWhole(mesh, 'steps "without" some cells');
    const own = attempt(() => mesh.cells(name));
    if (!own) {
      const known = [...mesh.groupNames.map(String), ...all.flatMap((item) => item.name ?? [])];
      fail(`"without" names "${name}", which is no group and no interaction. ${suggest(String(name), known)}`);
    }
    if (own.length === 0) fail(`"without" names "${name}", which has no cells.`);
    cells ??= new Uint8Array(mesh.cellCount);
    for (const cell of own) cells[cell] = 1;
  }
  if (cells && owners.some(({ physics }) => !physics.hasParts))
    fail('A step can be "without" cells only in elasticity, structure and heat.');
  if (cells && !cells.includes(0)) fail('"without" leaves no cell.');
  for (const item of all)
    if (cells && !interactions.has(item) && hasLostSurface(item, mesh, cells)) interactions.add(item);
  return { cells, interactions };
}
