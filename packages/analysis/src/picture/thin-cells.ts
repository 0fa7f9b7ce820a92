// How a kind of physics says what its shells and beams look like.
import type { Form } from "@ritzfem/forms";
import type { SectionOutline } from "@ritzfem/mesh";

export interface DrawnShells {
  readonly cells: Int32Array;
  /** The rows are the vectors from the surface of the nodes to the bottom and to the top. */
  readonly fibres: Form;
}

/** Cells whose sections differ only in some sizes. */
export interface DrawnSection {
  readonly cells: Int32Array;
  readonly sizes: readonly Form[];
  outline(sizes: readonly number[]): SectionOutline;
}

export interface DrawnBeams {
  readonly cells: Int32Array;
  /** The rows are the vector from the line of the nodes to the centroid, and the local y and z. */
  readonly axes: Form;
  /** The area, ∫z², ∫y² and ∫yz. */
  readonly constants: Form;
  readonly sections: readonly DrawnSection[];
}

export interface ThinCells {
  readonly shells: readonly DrawnShells[];
  readonly beams: readonly DrawnBeams[];
  /** The results that a page holds only while it has room, the most wanted first. Those of one list go together. */
  readonly optional: readonly (readonly string[])[];
}
