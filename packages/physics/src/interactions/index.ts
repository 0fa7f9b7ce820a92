// The interactions between the parts of a solid or a structure.

import { fail } from "@ritzfem/analysis/internal";
import { requireKnownKeys } from "@ritzfem/base";
import type { InteractionKind, Joined } from "./interaction.ts";
import { type Tie, tie } from "./tie.ts";

/** What joins the parts of a model. Each item is of one kind. */
export type Interaction = Tie;

/** Each by its key. They are added in this order: ties come last, as they give way at nodes that the others hold. */
const INTERACTIONS: Readonly<Record<string, InteractionKind<never>>> = {
  tie,
};

function kindOf(item: object): string {
  const names = Object.keys(INTERACTIONS);
  const given = names.filter((name) => (item as Record<string, unknown>)[name] !== undefined);
  if (given.length > 1) fail(`An interaction is of one kind, but this has both "${given[0]}" and "${given[1]}".`);
  requireKnownKeys(item, given.length > 0 ? [...given, ...INTERACTIONS[given[0]].keys] : names);
  return given[0] ?? fail(`This needs one of: ${names.join(", ")}.`);
}

/** Call this after the conditions have been added. */
export function addInteractions(interactions: readonly Interaction[] | undefined, joined: Joined): void {
  if (interactions === undefined) return;
  if (!Array.isArray(interactions)) fail('"interactions" must be a list.');
  const { model } = joined;
  const kinds: string[] = [];
  for (const item of interactions) model.reading(item, () => kinds.push(kindOf(item)));
  for (const [name, kind] of Object.entries(INTERACTIONS))
    for (const [at, item] of interactions.entries())
      if (kinds[at] === name) model.reading(item, () => kind.add(item as never, joined));
}
