// What is drawn between two points: springs, dashpots and the legs of remote points.
import type { ConditionSymbol, ShownRemote } from "@ritzfem/mesh";
import { cross, dot } from "@ritzfem/mesh/internal";
import { type Layer, offsetsOf, positionsOf, type Subject } from "../picture.ts";
import { Samples } from "./samples.ts";

/** The radius of a coil or a piston, in the frame, unless that is more than this fraction of its length. */
const RADIUS = 0.011;
const STOUTEST = 0.14;
const TURNS = 6;
const IN_TURN = 10;

/** A fraction of the way between the ends, and two distances across in units of the radius. */
type Station = readonly [along: number, first: number, second: number];

const coil = Array.from({ length: TURNS * IN_TURN + 1 }, (_, at): Station => {
  const angle = (2 * Math.PI * at) / IN_TURN;
  return [0.2 + (0.6 * at) / (TURNS * IN_TURN), Math.cos(angle), Math.sin(angle)];
});

/** A cup and a plate, in each of two planes. */
const piston = [0, 1].flatMap((plane): Station[][] => {
  const at = (along: number, across: number): Station => [along, plane * across, (1 - plane) * across];
  return [
    [at(0.62, 1), at(0.38, 1), at(0.38, -1), at(0.62, -1)],
    [at(0.52, 0.7), at(0.52, -0.7)],
  ];
});

const onAxis = (...fractions: number[]): Station[] => fractions.map((along) => [along, 0, 0]);

const STROKES: Partial<Record<ConditionSymbol, readonly (readonly Station[])[]>> = {
  spring: [[...onAxis(0, 0.17), ...coil, ...onAxis(0.83, 1)]],
  dashpot: [onAxis(0, 0.38), onAxis(0.52, 1), ...piston],
};

type Placed = Pick<Layer, "positions" | "offsets">;

const tripleAt = (array: ArrayLike<number>, point: number): number[] =>
  [0, 1, 2].map((axis) => array[3 * point + axis]);
const meanOf = (vectors: readonly number[][]): number[] =>
  [0, 1, 2].map((axis) => vectors.reduce((sum, vector) => sum + (vector[axis] || 0), 0) / vectors.length);

/** How a remote point moves: as the rigid body that fits its feet best. About an axis that they all lie on, it turns as they do. */
function offsetOfRemote({ cells, references }: ShownRemote, position: readonly number[], subject: Subject): number[] {
  const { body, motion } = subject;
  const samples = new Samples(body.mesh);
  for (const [at, cell] of cells.entries()) samples.addAt({ cell, reference: tripleAt(references, at) });
  const triplesOf = (array: ArrayLike<number>): number[][] => Array.from(cells, (_, at) => tripleAt(array, at));
  const feet = triplesOf(positionsOf(samples, subject));
  const moves = triplesOf(offsetsOf(samples, subject));
  const centre = meanOf(feet);
  const fromCentre = (point: readonly number[]): number[] => point.map((value, axis) => value - centre[axis]);
  const arms = feet.map(fromCentre);
  const own = motion?.rotation ? meanOf(triplesOf(samples.blend(motion.rotation))) : [0, 0, 0];
  const weight = 1e-6 * arms.reduce((sum, arm) => sum + dot(arm, arm), 1e-6);
  const inertia = [0, 1, 2].map((i) =>
    [0, 1, 2].map((j) =>
      arms.reduce((sum, arm) => sum + Number(i === j) * dot(arm, arm) - arm[i] * arm[j], i === j ? weight : 0),
    ),
  );
  const shift = meanOf(moves);
  const momentum = meanOf(
    arms.map((arm, at) =>
      cross(
        arm,
        moves[at].map((value, axis) => value - shift[axis]),
      ),
    ),
  ).map((value, axis) => cells.length * value + weight * (motion?.automatic ?? 0) * own[axis]);
  const cofactors = [0, 1, 2].map((i) => cross(inertia[(i + 1) % 3], inertia[(i + 2) % 3]));
  const turn = cofactors.map((row) => dot(row, momentum) / dot(cofactors[0], inertia[0]));
  return cross(turn, fromCentre(position)).map((value, axis) => value + shift[axis]);
}

/** Where some points are drawn. Those that have a remote point stand there. */
export function placedWith(
  samples: Samples,
  remotes: readonly (ShownRemote | null | undefined)[],
  subject: Subject,
): Placed {
  const { centre, size } = subject.frame;
  const positions = positionsOf(samples, subject);
  const offsets = offsetsOf(samples, subject);
  const known = new Map<Int32Array, number[]>();
  for (const [point, remote] of remotes.entries()) {
    if (!remote) continue;
    const position = remote.position.map((value, axis) => (value - centre[axis]) / size);
    const offset = known.get(remote.cells) ?? offsetOfRemote(remote, position, subject);
    known.set(remote.cells, offset);
    positions.set(position, 3 * point);
    offsets.set(offset, 3 * point);
  }
  return { positions, offsets };
}

/** The lines between pairs of ends, each with its symbol. */
export function strokesBetween(
  ends: Placed,
  symbols: readonly ConditionSymbol[],
): Placed & { readonly curves: Int32Array } {
  const positions: number[] = [];
  const offsets: number[] = [];
  const curves: number[] = [];
  for (const [pair, symbol] of symbols.entries()) {
    const between = (array: Float32Array, along: number): number[] =>
      tripleAt(array, 2 * pair).map((value, axis) => value + along * (array[6 * pair + 3 + axis] - value));
    const chord = between(ends.positions, 1).map((value, axis) => value - ends.positions[6 * pair + axis]);
    const length = Math.hypot(...chord);
    if (length === 0) continue;
    const radius = Math.min(RADIUS, STOUTEST * length);
    const side = cross(Math.abs(chord[2]) < 0.9 * length ? [0, 0, 1] : [1, 0, 0], chord);
    const first = side.map((value) => (radius * value) / Math.hypot(...side));
    const second = cross(chord, first).map((value) => value / length);
    for (const stroke of STROKES[symbol] ?? [onAxis(0, 1)])
      for (const [at, [along, a, b]] of stroke.entries()) {
        const point = positions.length / 3;
        positions.push(
          ...between(ends.positions, along).map((value, axis) => value + a * first[axis] + b * second[axis]),
        );
        offsets.push(...between(ends.offsets, along));
        if (at > 0) curves.push(point - 1, point);
      }
  }
  return {
    positions: Float32Array.from(positions),
    offsets: Float32Array.from(offsets),
    curves: Int32Array.from(curves),
  };
}
