// What a kind of interaction is, and what it has to work with.

import type { Formulation } from "@ritzfem/analysis/internal";
import type { Form } from "@ritzfem/forms";

/** The model whose parts are joined. Its supports have all been read. */
export interface Joined {
  readonly model: Formulation;
  /** What a length or an area of a 2D model is multiplied by: its thickness, or the hoop. It is 1 in 3D. */
  readonly depth: Form;
  readonly axisymmetric: boolean;
}

/** What one key of `interactions` adds to a model. */
export interface InteractionKind<I> {
  /** The other keys that an item of this kind may have. */
  readonly keys: readonly string[];
  add(item: I, joined: Joined): void;
}
