// What a space of displacements knows beyond its fields: which cells are stiff, and the free nodes, which no cell has.
import type { Cut } from "./cuts.ts";

/** A remote point, which moves and turns; or with no `position`, a single unknown such as the shortening of a bolt. */
export interface FreeNode {
  /** As messages call it, as in `the point "hub"`. */
  readonly title: string;
  /** Always three coordinates. */
  readonly position?: readonly number[];
}

/** A free node's DOFs follow those of the fields: its displacement and then its rotation, or its one unknown. */
export interface PlacedNode extends FreeNode {
  readonly first: number;
  /** A multiple of the displacement's components, so that the matrix keeps its blocks. Those left over must be prescribed. */
  readonly size: number;
}

/** The displacement is the field `u`, and cells that bend have `rotation` too. */
export interface KinematicsOptions {
  /** The cells that can move without strain only as rigid bodies: solids, and shells and beams that bend. */
  readonly solid: Int32Array;
  readonly bending: Int32Array;
  /** Cells whose other fields may take part in a motion without strain, as the angle of a hinge does. */
  readonly hinged?: Int32Array;
  readonly freeNodes?: readonly FreeNode[];
  /** Where `u` may jump. */
  readonly cuts?: readonly Cut[];
}

/** Gives the free nodes their DOFs, from `start` on. */
export function placeFreeNodes(nodes: readonly FreeNode[], start: number, components: number): PlacedNode[] {
  let next = start;
  return nodes.map((node) => {
    const first = next;
    next += node.position ? 2 * components : components;
    return { ...node, first, size: next - first };
  });
}
