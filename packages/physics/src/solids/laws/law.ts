import type { Form } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";

export const UNIT = form`[[1, 0, 0], [0, 1, 0], [0, 0, 1]]`;

/** Lamé's constants, from `young` and `poisson`, and any other property of the material by its key. */
export interface Properties {
  readonly young: Form;
  readonly poisson: Form;
  readonly expansion: Form;
  readonly mu: Form;
  readonly lambda: Form;
  of(key: string): Form;
}

/** The law of an isotropic solid. Its tangent follows by differentiation. */
export interface Law {
  /** As a sentence writes it, if that is not its key. */
  readonly title?: string;
  /** Whether it holds at large strain, so that loads follow the body. */
  readonly large: boolean;
  /** The keys that its materials may have, besides those of every solid. */
  readonly keys: readonly string[];
  /**
   * The stress at a 3×3 strain; or at large strain, the first Piola stress at a deformation gradient. The thermal part has
   * been taken out of either.
   */
  stress(deformation: Form, properties: Properties): Form;
}
