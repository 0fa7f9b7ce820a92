// Supports and loads as the viewer draws them: a few symbols, each at a point of a cell.

/**
 * A `support` holds a direction, and a `clamp` the turn about one. An `arrow` is a force, a flux or a motion, and a `moment`
 * turns about its vector. The rest mark a prescribed `value`, an `exchange` with the surroundings, and a `source`.
 * Those from `spring` on stand for interactions. A `link` is a remote point, or one of its legs.
 */
export type ConditionSymbol =
  | "support"
  | "clamp"
  | "arrow"
  | "moment"
  | "value"
  | "exchange"
  | "source"
  | "spring"
  | "dashpot"
  | "mass"
  | "link"
  | "tie"
  | "contact"
  | "bolt";

/** A point that need not be in the mesh. It moves with some points of cells, its feet. */
export interface ShownRemote {
  /** With three coordinates, of which those that the mesh lacks are from its own line or plane. */
  readonly position: readonly number[];
  readonly cells: Int32Array;
  readonly references: Float64Array;
}

/** The symbols of one kind that stand for one key of a condition. */
export interface ShownCondition {
  /** The key, such as `pressure`. */
  readonly key: string;
  /** Its groups, its key and, if that is constant, its value. Symbols with one label share a colour. */
  readonly label: string;
  readonly symbol: ConditionSymbol;
  /** Whether it prescribes an unknown, and so is no load. */
  readonly prescribed: boolean;
  /** Whether it acts at points, and is not spread out. */
  readonly concentrated: boolean;
  /** The cell of each symbol. The other arrays have three numbers for each. */
  readonly cells: Int32Array;
  /** Its place in the reference cell. */
  readonly references: Float64Array;
  /** The outward unit normal there, or zeros away from the boundary. */
  readonly normals: Float64Array;
  /** Its direction, with its size relative to the largest at any place and time. A marker has zeros. */
  readonly vectors: Float64Array;
  /** Whether its symbols come in pairs, which are the ends of lines. */
  readonly paired?: boolean;
  /** For each symbol, the remote point that it stands on in place of its cell, if any. */
  readonly remotes?: readonly (ShownRemote | null)[];
}
