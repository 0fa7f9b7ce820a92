// The thickness of shells and the cross-sections of beams, as the viewer draws them.

/** The boundary of a cross-section as loops of [y, z] from its centroid. Those round holes run clockwise. */
export type SectionOutline = readonly (readonly (readonly number[])[])[];

/** Each array has a row for each node, which is NaN away from beams. */
export interface ShownBeams {
  /** Nine numbers: the vector from the node to the centroid, and the local y and z. */
  readonly axes: Float64Array;
  /** Four numbers: the area, ∫z², ∫y² and ∫yz. */
  readonly constants: Float64Array;
  readonly outlines: readonly SectionOutline[];
  /** The index of each node's outline, or -1 where the section has no shape. */
  readonly outlineAt: Int32Array;
}

/** What the cells of a structure stand for. */
export interface ShownSections {
  /** Six numbers for each node: the vectors to the bottom and to the top of a shell. They are NaN away from shells. */
  readonly fibres?: Float64Array;
  readonly beams?: ShownBeams;
}
