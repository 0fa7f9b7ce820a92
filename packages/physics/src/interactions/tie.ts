// Ties between meshes that need not match.

import { fail } from "@ritzfem/analysis/internal";
import type { Selector } from "@ritzfem/mesh";
import type { InteractionKind } from "./interaction.ts";

/** Joins two selections that touch, whether or not their nodes match. */
export interface Tie {
  /** In either order. */
  readonly tie: readonly Selector[];
}

export const tie: InteractionKind<Tie> = {
  keys: [],
  add: () => fail("A tie is not available yet."),
};
