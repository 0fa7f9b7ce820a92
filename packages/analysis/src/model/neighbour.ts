import type { Quantity } from "@ritzfem/forms";

/** What a kind knows of another in a model with lower cells. */
export interface Neighbour {
  readonly kind: string;
  readonly unknowns: readonly string[];
  readonly derived: readonly string[];
  /** Whether it is put `on` some cells. */
  readonly isConfined: boolean;
  /** The lower cells of each of its materials that gives them a size, with the key of that. */
  readonly sections: readonly { readonly cells: Int32Array; readonly key: string; readonly size: Quantity }[];
}
