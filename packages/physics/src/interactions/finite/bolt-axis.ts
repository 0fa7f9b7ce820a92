// The axis of a bolt at large displacement, which turns with the section that it is cut at.
import type { Formulation } from "@ritzfem/analysis/internal";
import { elementOn } from "@ritzfem/dof/internal";
import { cross } from "@ritzfem/mesh/internal";
import { combined, type End, endAtNode } from "../connectors/ends.ts";
import { AXES } from "../connectors/values.ts";
import type { JetVector } from "./jet.ts";
import { carriedBy, type Moving, mapped, type Tangent, turned, turnOf } from "./moving.ts";

interface Section {
  readonly twins: ReadonlyMap<number, number>;
  /** The cells behind it. */
  readonly cells: Int32Array;
  readonly axis: readonly number[];
}

function chordBetween(from: End, to: End): Tangent {
  return {
    initial: AXES.map((k) => to.position[k] - from.position[k]),
    change: AXES.map((k) => combined([to.u[k], from.u[k]], [1, -1])),
  };
}

function greatest<T>(all: readonly T[], vectorOf: (each: T) => readonly number[]): T {
  return all.reduce((best, each) => (Math.hypot(...vectorOf(each)) > Math.hypot(...vectorOf(best)) ? each : best));
}

/** That of a beam turns with its node, that of a bar with its cell, and that of a solid with a wide triangle of its section. */
export function boltAxisOf(
  { space, field, supports }: Formulation,
  { twins, cells, axis }: Section,
): Moving<JetVector> {
  const isFlat = field.components === 2;
  const ends = Array.from(twins.keys(), (node) => endAtNode(space, node));
  const [first] = ends;
  if (ends.length === 1) {
    if (first.rotation) return mapped(turnOf(supports.rotations, first.rotation), (turn) => turned(turn, axis));
    const [start, end] = elementOn(space, field, cells[0]).nodes;
    return carriedBy([chordBetween(endAtNode(space, start), endAtNode(space, end))], axis, isFlat);
  }
  const corner = greatest(ends, (end) => chordBetween(first, end).initial);
  const chords = ends.map((end) => chordBetween(corner, end));
  const longest = greatest(chords, ({ initial }) => initial);
  const widest = greatest(chords, ({ initial }) => cross(initial, longest.initial));
  return carriedBy(isFlat ? [longest] : [longest, widest], axis, isFlat);
}
