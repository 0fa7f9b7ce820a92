// The faces of a mesh: the parts of its boundary that a user would point at.

/** A part of the boundary. Any selector takes its name. */
export interface Face {
  readonly name: string;
  readonly sides: Int32Array;
}
