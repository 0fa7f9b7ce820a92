// What a kind of interaction is, and what it has to work with.

import type { Formulation } from "@ritzfem/analysis/internal";
import type { Form } from "@ritzfem/forms";

/** How far the material of a shell or a beam reaches from a point of its cell. */
export interface ThinSize {
  /** Of a shell. The offset is along the normal that the order of the cell's nodes gives. */
  readonly thickness: number;
  readonly offset: number;
  /** The polar radius of gyration of a beam's section, or half the thickness of a shell. */
  readonly gyration: number;
  readonly reach: number;
}

export interface ThinSizes {
  /** Whether a cell is of a shell or a beam that has rotations. */
  bends(cell: number): boolean;
  /** It is undefined for any other cell than a shell's or a line's, and if the size depends on the unknowns. */
  at(cell: number, reference: readonly number[]): ThinSize | undefined;
  /** Notes that a shell's size has gone into equations as plain numbers. */
  freeze(cell: number): void;
}

/** The model whose parts are joined. Its supports have all been read. */
export interface Joined {
  readonly model: Formulation;
  /** What a length or an area of a 2D model is multiplied by: its thickness, or the hoop. It is 1 in 3D. */
  readonly depth: Form;
  readonly axisymmetric: boolean;
  /** Only a structure has them. */
  readonly sizes?: ThinSizes;
}

/** What one key of `interactions` adds to a model. */
export interface InteractionKind<I, J = Joined> {
  /** The other keys that an item of this kind may have. */
  readonly keys: readonly string[];
  add(item: I, joined: J): void;
}
