// What depends on a few sums of DOFs in a way that is not linear: finite rotations, and the vectors that they turn.
import { type NodalRotations, ROTATION_SERIES } from "@ritzfem/analysis/internal";
import { cross, dot } from "@ritzfem/mesh/internal";
import type { Row } from "../connectors/ends.ts";
import { asVector } from "../connectors/values.ts";
import { added, crossOf, dotOf, Jet, type JetVector, scaledBy, unitOf } from "./jet.ts";

export interface Moving<T> {
  readonly inputs: readonly Row[];
  at(inputs: JetVector): T;
}

/** A unit quaternion. */
export interface Turn {
  readonly scalar: Jet;
  readonly vector: JetVector;
}

/** atan(x) / x as a polynomial in x², and the x² up to which that is exact to rounding. */
const ARCTANGENT = Array.from({ length: 10 }, (_, k) => (-1) ** k / (2 * k + 1));
const SMALL_SQUARE = 0.01;
/** A part of a vector below this fraction of it is rounding. */
const NEGLIGIBLE = 1e-9;

export const sumsOf = (inputs: readonly Row[]): Moving<JetVector> => ({ inputs, at: (jets) => jets });

export function mapped<A, T>({ inputs, at }: Moving<A>, map: (value: A) => T): Moving<T> {
  return { inputs, at: (jets) => map(at(jets)) };
}

export function both<A, B, T>(a: Moving<A>, b: Moving<B>, join: (a: A, b: B) => T): Moving<T> {
  const count = a.inputs.length;
  return {
    inputs: [...a.inputs, ...b.inputs],
    at: (jets) => join(a.at(jets.slice(0, count)), b.at(jets.slice(count))),
  };
}

/** What it is where each DOF has some value. */
export function evaluated<T>({ inputs, at }: Moving<T>, valueAt: (dof: number) => number): T {
  return at(Jet.inputs(inputs.map((row) => row.reduce((sum, [dof, weight]) => sum + weight * valueAt(dof), 0))));
}

/** The rotation `first`, and then the rotation `second`. */
function compound(second: Turn, first: { scalar: Jet | number; vector: readonly (Jet | number)[] }): Turn {
  const spread = first.vector.map((each) => second.scalar.times(each));
  return {
    scalar: second.scalar.times(first.scalar).plus(dotOf(second.vector, first.vector), -1),
    vector: added(added(spread, scaledBy(second.vector, first.scalar)), crossOf(second.vector, first.vector)),
  };
}

export const inverseOf = ({ scalar, vector }: Turn): Turn => ({ scalar, vector: scaledBy(vector, -1) });

/** How far one rotation is beyond another, about the axes that turn with that other. */
export const relativeTurn = (from: Turn, to: Turn): Turn => compound(inverseOf(from), to);

/** R a − a. */
export function swingOf({ scalar, vector }: Turn, arm: readonly (Jet | number)[]): Jet[] {
  const once = scaledBy(crossOf(vector, arm), 2);
  return added(scaledBy(once, scalar), crossOf(vector, once));
}

export const turned = (turn: Turn, arm: readonly (Jet | number)[]): Jet[] => added(swingOf(turn, arm), arm);

function withSign({ scalar, vector }: Turn, sign: number): Turn {
  return sign < 0 ? { scalar: scalar.times(-1), vector: scaledBy(vector, -1) } : { scalar, vector };
}

/** The rotation vector, of at most half a turn. */
export function vectorOfTurn(turn: Turn): Jet[] {
  const { scalar, vector } = withSign(turn, turn.scalar.value);
  const square = dotOf(vector, vector);
  const ratio =
    square.value < SMALL_SQUARE
      ? square.times(scalar.power(-2)).polynomial(ARCTANGENT).times(scalar.power(-1))
      : square.power(0.5).atan2(scalar).times(square.power(-0.5));
  return scaledBy(vector, ratio.times(2));
}

/** The angle about an axis, of at most half a turn, that is left once the swing of that axis is taken out. */
export function twistOfTurn(turn: Turn, axis: readonly number[]): Jet {
  const { scalar, vector } = withSign(turn, turn.scalar.value);
  return dotOf(vector, axis).atan2(scalar).times(2);
}

export const rowsFrom = (first: number): Row[] => [0, 1, 2].map((k) => [[first + k, 1]]);

/** The rotation vector by which a node has turned since the last increment. */
export function incrementAt(rotations: NodalRotations, first: number): Moving<JetVector> {
  return mapped(sumsOf(rowsFrom(first)), (own) => added(own, rotations.turnAt(first, [0, 0, 0])));
}

function turnOfNode(rotations: NodalRotations, first: number): Moving<Turn> {
  return mapped(incrementAt(rotations, first), (psi) => {
    const origin = asVector(rotations.turnAt(first, [0, 0, 0]).map((each) => -each));
    const [scalar, ...vector] = rotations.rotationAt(first, origin);
    const square = dotOf(psi, psi);
    const increment = {
      scalar: square.polynomial(ROTATION_SERIES.halfCosine),
      vector: scaledBy(psi, square.polynomial(ROTATION_SERIES.halfSine)),
    };
    return compound(increment, { scalar, vector });
  });
}

function turnInPlane(angle: Row): Moving<Turn> {
  return mapped(sumsOf([angle]), ([whole]) => {
    const half = whole.times(0.5);
    const cosine = Math.cos(half.value);
    const sine = Math.sin(half.value);
    const zero = half.times(0);
    return { scalar: half.through(cosine, -sine, -cosine), vector: [zero, zero, half.through(sine, cosine, -sine)] };
  });
}

/** The rotation of a node or a remote point, or the weighted mean of some, from the rows of its DOFs about x, y and z. */
export function turnOf(rotations: NodalRotations | undefined, rows: readonly Row[]): Moving<Turn> {
  if (!rotations || rows[0].length === 0) return turnInPlane(rows[2]);
  const turns = rows[0].map(([first]) => turnOfNode(rotations, first));
  if (turns.length === 1) return turns[0];
  return {
    inputs: turns.flatMap(({ inputs }) => inputs),
    at(jets) {
      const quaternions = turns
        .map(({ at }, node) => at(jets.slice(3 * node, 3 * node + 3)))
        .map(({ scalar, vector }) => [scalar, ...vector]);
      const weighted = quaternions.map((each, node) =>
        scaledBy(each, rows[0][node][1] * Math.sign(dotOf(each, quaternions[0]).value)),
      );
      const [scalar, ...vector] = unitOf(weighted.reduce((sum, each) => added(sum, each)));
      return { scalar, vector };
    },
  };
}

/** A tangent of a line or a surface, and its change along x, y and z. */
export interface Tangent {
  readonly initial: readonly number[];
  readonly change: readonly Row[];
}

function unitAlong(vector: readonly number[]): number[] {
  return vector.map((each) => each / Math.hypot(...vector));
}

/** The sum of some vectors, each times a number. */
function spanned(vectors: readonly JetVector[], factors: readonly number[]): Jet[] {
  return vectors.map((vector, at) => scaledBy(vector, factors[at])).reduce((sum, each) => added(sum, each));
}

/** A vector that turns with a surface, or with a line in the plane. With a line in space, it takes the least rotation. */
export function carriedBy(tangents: readonly Tangent[], arm: readonly number[], isFlat: boolean): Moving<JetVector> {
  const along = unitAlong(tangents[0].initial);
  const isLong = (part: number): boolean => Math.abs(part) > NEGLIGIBLE * Math.hypot(...arm);
  return mapped(sumsOf(tangents.flatMap(({ change }) => change)), (changes) => {
    const [first, second] = tangents.map(({ initial }, at) => added(changes.slice(3 * at, 3 * at + 3), initial));
    if (second) {
      const normal = unitAlong(cross(along, tangents[1].initial));
      const parts = [normal, along, cross(normal, along)].map((axis) => dot(axis, arm));
      const unitNormal = unitOf(crossOf(first, second));
      if (!parts.slice(1).some(isLong)) return scaledBy(unitNormal, parts[0]);
      return spanned([unitNormal, unitOf(first), crossOf(unitNormal, unitOf(first))], parts);
    }
    const line = unitOf(first);
    if (isFlat) return spanned([line, crossOf(line, [0, 0, 1])], [dot(along, arm), dot(cross(along, [0, 0, 1]), arm)]);
    const lengthwise = scaledBy(line, dot(along, arm));
    const across = arm.map((each, k) => each - dot(along, arm) * along[k]);
    if (!across.some(isLong)) return lengthwise;
    const tilt = dotOf(line, across).times(dotOf(line, along).plus(1).power(-1));
    return added(added(lengthwise, across), scaledBy(added(line, along), tilt), -1);
  });
}
