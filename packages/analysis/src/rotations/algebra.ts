// Finite rotations on plain numbers. A rotation is a unit quaternion, with its scalar part first.

export type Vector3 = readonly [number, number, number];
export type Quaternion = readonly [number, number, number, number];

/** The coefficients of (-s / scale)^k / (2k + lowest)!, where s is the square of an angle. */
function seriesOf(count: number, lowest: number, scale: number): number[] {
  let coefficient = 1;
  for (let k = 2; k <= lowest; k++) coefficient /= k;
  const coefficients = [coefficient];
  for (let k = 1; k < count; k++) {
    coefficient /= -scale * (2 * k + lowest - 1) * (2 * k + lowest);
    coefficients.push(coefficient);
  }
  return coefficients;
}

/** Functions of an angle a, as polynomials in a². They are smooth at zero, and exact to rounding up to half a turn. */
export const ROTATION_SERIES = {
  /** cos(a / 2) */
  halfCosine: seriesOf(11, 0, 4),
  /** sin(a / 2) / a */
  halfSine: seriesOf(11, 1, 4).map((coefficient) => coefficient / 2),
  /** (1 - cos a) / a² */
  versine: seriesOf(14, 2, 1),
  /** (a - sin a) / a³ */
  excess: seriesOf(14, 3, 1),
};

const valueOfSeries = (series: readonly number[], s: number): number =>
  series.reduceRight((sum, coefficient) => sum * s + coefficient, 0);

const slopeOfSeries = (series: readonly number[], s: number): number =>
  series.reduceRight((sum, coefficient, k) => (k > 0 ? sum * s + k * coefficient : sum), 0);

const dot = (a: Vector3, b: Vector3): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

const cross = (a: Vector3, b: Vector3): Vector3 => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];

const scaled = (factor: number, a: Vector3): Vector3 => [factor * a[0], factor * a[1], factor * a[2]];

const plus = (a: Vector3, factor: number, b: Vector3): Vector3 => [
  a[0] + factor * b[0],
  a[1] + factor * b[1],
  a[2] + factor * b[2],
];

const vectorPart = (q: Quaternion): Vector3 => [q[1], q[2], q[3]];

/** v + first × (axis × v) + second × (axis × (axis × v)). */
function wound(axis: Vector3, first: number, second: number, v: Vector3): Vector3 {
  const once = cross(axis, v);
  return plus(plus(v, first, once), second, cross(axis, once));
}

/** The rotation about a vector by its length, which may be any. */
export function quaternionOf(vector: Vector3): Quaternion {
  const angle = Math.sqrt(dot(vector, vector));
  const factor = angle > 0 ? Math.sin(angle / 2) / angle : 0.5;
  return [Math.cos(angle / 2), factor * vector[0], factor * vector[1], factor * vector[2]];
}

/** The rotation `first`, and then the rotation `second` about axes that are fixed in space. */
export function compounded(second: Quaternion, first: Quaternion): Quaternion {
  const a = vectorPart(second);
  const b = vectorPart(first);
  const vector = plus(plus(cross(a, b), second[0], b), first[0], a);
  return [second[0] * first[0] - dot(a, b), vector[0], vector[1], vector[2]];
}

export function rotated(q: Quaternion, v: Vector3): Vector3 {
  return wound(vectorPart(q), 2 * q[0], 2, v);
}

/** The modified Rodrigues parameters: the axis times tan(a / 4), for the angle a of at most half a turn. */
export function parametersOfRotation(q: Quaternion): Vector3 {
  return scaled(1 / (q[0] < 0 ? q[0] - 1 : q[0] + 1), vectorPart(q));
}

export function quaternionOfParameters(p: Vector3): Quaternion {
  const square = dot(p, p);
  const factor = 2 / (1 + square);
  return [(1 - square) / (1 + square), factor * p[0], factor * p[1], factor * p[2]];
}

/** Within this angle of a whole number of turns, the least disturbance would swing the axis of a rotation vector. */
const NEAR_WHOLE_TURN = 0.3;

/** The rotation vector that is nearest to `near`. Close to a whole turn, it is that turn about `near` plus what is left. */
export function rotationVectorOf(q: Quaternion, near: Vector3): Vector3 {
  const p = parametersOfRotation(q);
  const tangent = Math.sqrt(dot(p, p));
  const angle = 4 * Math.atan(tangent);
  const least = scaled(tangent > 0 ? angle / tangent : 0, p);
  const along = angle > NEAR_WHOLE_TURN ? least : near;
  const axis = scaled(1 / (Math.sqrt(dot(along, along)) || 1), along);
  const turns = Math.round(dot(plus(near, -1, least), axis) / (2 * Math.PI));
  return plus(least, 2 * Math.PI * turns, axis);
}

/** What varies of such a rotation vector: close to a whole turn, only what is left. */
export function withoutWholeTurns(vector: Vector3): Vector3 {
  const least = rotationVectorOf(quaternionOf(vector), [0, 0, 0]);
  return dot(least, least) > NEAR_WHOLE_TURN ** 2 ? vector : least;
}

const versineOf = (s: number): number =>
  s < 1 ? valueOfSeries(ROTATION_SERIES.versine, s) : (1 - Math.cos(Math.sqrt(s))) / s;

const excessOf = (s: number): number =>
  s < 1 ? valueOfSeries(ROTATION_SERIES.excess, s) : (1 - Math.sin(Math.sqrt(s)) / Math.sqrt(s)) / s;

/** T(ψ) δψ: the small rotation about x, y and z that a change of the rotation vector ψ causes. */
export function spinOf(psi: Vector3, change: Vector3): Vector3 {
  const s = dot(psi, psi);
  return wound(psi, versineOf(s), excessOf(s), change);
}

/** T(ψ)ᵀ m: the force on the components of ψ that does the work of a moment about x, y and z. */
export function conjugateOf(psi: Vector3, moment: Vector3): Vector3 {
  return spinOf(scaled(-1, psi), moment);
}

/** The inverse of `conjugateOf`. It has none at a whole turn. */
export function momentOf(psi: Vector3, force: Vector3): Vector3 {
  const s = dot(psi, psi);
  const versine = versineOf(s);
  const excess = excessOf(s);
  const sinc = 1 - s * excess;
  return wound(psi, 0.5, s < 1 ? (versine / 2 - excess) / sinc : (1 - sinc / (2 * versine)) / s, force);
}

/** The derivatives of `conjugateOf` by each component of ψ, at a fixed moment. */
export function conjugateSlopes(psi: Vector3, moment: Vector3): Vector3[] {
  const { versine, excess } = ROTATION_SERIES;
  const s = dot(psi, psi);
  const once = cross(psi, moment);
  const bySquare = plus(scaled(-slopeOfSeries(versine, s), once), slopeOfSeries(excess, s), cross(psi, once));
  return psi.map((component, k) => {
    const unit: Vector3 = [Number(k === 0), Number(k === 1), Number(k === 2)];
    const changed = cross(unit, moment);
    const twice = plus(cross(unit, once), 1, cross(psi, changed));
    return plus(
      plus(scaled(2 * component, bySquare), -valueOfSeries(versine, s), changed),
      valueOfSeries(excess, s),
      twice,
    );
  });
}
