import type { Form } from "@ritzfem/forms";
import { builtInForm as form, placeholder } from "@ritzfem/forms/internal";

export const UNIT = form`[[1, 0, 0], [0, 1, 0], [0, 0, 1]]`;

/** The constants of a material at rest, and any other property of it by its key. */
export interface Properties {
  readonly young: Form;
  readonly poisson: Form;
  readonly expansion: Form;
  /** Lamé's. */
  readonly mu: Form;
  readonly lambda: Form;
  /** A property that is left out is `otherwise`, or is refused. */
  of(key: string, otherwise?: Form): Form;
  /** How many entries a property has that is a list. */
  lengthOf(key: string): number;
  /** Whether the third axis is a principal one of every deformation. */
  readonly isPlane: boolean;
}

export type OwnProperties = Pick<Properties, "of" | "lengthOf">;

/** The law of an elastic solid. Its tangent follows by differentiation. */
export interface Law {
  /** As a sentence writes it, if that is not its key. */
  readonly title?: string;
  /** Whether it holds at large strain, so that loads follow the body. */
  readonly large: boolean;
  /** The keys that its materials may have, besides those of every solid. */
  readonly keys: readonly string[];
  /** Of a rubber, which is given its own constants and a `bulk` modulus in place of `young`. */
  shearModulus?(properties: OwnProperties): Form;
  /**
   * The stress at a 3×3 strain; or at large strain, the first Piola stress at a deformation gradient. The thermal part has
   * been taken out of either.
   */
  stress(deformation: Form, properties: Properties): Form;
}

/** What stands for the deformation gradient in a stored energy. */
export const DEFORMATION = form`${[0, 3, 6].map((row) => [0, 1, 2].map((column) => placeholder(row + column)))}`;
/** The other unknowns of laws. */
export const PLASTIC_STRAIN = placeholder(9);
export const LOCAL_UNKNOWN = placeholder(10);
/** The first that no law uses. */
export const FREE_PLACEHOLDER = 11;

/** The first Piola stress at a deformation gradient, of an energy per volume at rest that is written in `DEFORMATION`. */
export function stressOfEnergy(energy: Form, F: Form): Form {
  return form`replacing(derivativeBy(${energy}, ${DEFORMATION}), ${DEFORMATION}, ${F})`;
}
