// Finite rotations as forms.
//
// At large displacement, the three DOFs θ of `rotation` at a node, and the last three of a remote point in 3D, are the sum of
// the rotation vectors of all its increments. Only ψ = θ - origin, their change since the last increment was committed, is a
// rotation vector: the node's rotation is R = exp(ψ) attitude. The state keeps the origin and the attitude, and an increment
// in which ψ would reach half a turn is cut back. It follows that
//
// - about a fixed axis, θ is the angle, of any size; and `dt(rotation)` is the angular velocity about x, y and z;
// - a term is a function of R, and its variation by θ is its force, so that an energy has a symmetric tangent;
// - a moment m that keeps its direction does the work m · T(ψ) δθ, with the `spinOf` a test function;
// - `Equations.forces`, reactions and point loads are moments about x, y and z, which `analysis` converts;
// - about a committed state, as in modes and buckling, ψ is zero and a change of θ is a small rotation about x, y and z.
//
// Call `model.finiteRotations()` before adding a term that uses any of this. These forms hold at nodes, so sample them there.
// An element in JavaScript asks what that call returns for `turnAt` (ψ) and `rotationAt` (R) while it is evaluated, and has
// the functions of `analysis/src/rotations/algebra.ts`. Its residual is the `conjugateOf` its moment.
import { ROTATION_SERIES } from "@ritzfem/analysis/internal";
import type { Form } from "@ritzfem/forms";
import { asForm, builtInForm as form } from "@ritzfem/forms/internal";

/** A unit quaternion. */
export interface Turn {
  readonly scalar: Form;
  readonly vector: Form;
}

/** The coefficients are text, so that they are constants of the kernel. */
export function seriesAt(series: readonly number[], square: Form): Form {
  const coefficients = series.map((coefficient) => asForm(String(coefficient)));
  return coefficients.reduceRight((sum, coefficient) => form`${coefficient} + ${square} * ${sum}`);
}

/** The rotation about a vector by its length, which is at most half a turn. */
export function turnBy(psi: Form): Turn {
  const square = form`dot(${psi}, ${psi})`;
  return {
    scalar: seriesAt(ROTATION_SERIES.halfCosine, square),
    vector: form`${seriesAt(ROTATION_SERIES.halfSine, square)} * ${psi}`,
  };
}

/** The rotation `first`, and then the rotation `second` about axes that are fixed in space. */
export function compound(second: Turn, first: Turn): Turn {
  return {
    scalar: form`${second.scalar} * ${first.scalar} - dot(${second.vector}, ${first.vector})`,
    vector: form`${second.scalar} * ${first.vector} + ${first.scalar} * ${second.vector} + cross(${second.vector}, ${first.vector})`,
  };
}

/** The ψ of a node. */
export const NODAL_INCREMENT = form`rotation - rotation_origin`;

/** The rotation that has some modified Rodrigues parameters, as an attitude does. */
export function turnOfAttitude(attitude: Form): Turn {
  const square = form`dot(${attitude}, ${attitude})`;
  return { scalar: form`(1 - ${square}) / (1 + ${square})`, vector: form`2 / (1 + ${square}) * ${attitude}` };
}

/** The whole rotation of a node whose ψ is given. Its sign is arbitrary, and may differ from node to node. */
export function nodalTurnAfter(psi: Form): Turn {
  return compound(turnBy(psi), turnOfAttitude(form`rotation_attitude`));
}

export const NODAL_TURN = nodalTurnAfter(NODAL_INCREMENT);

/** R a - a: what a rotation adds to a vector. It keeps its digits however small the rotation is. */
export function swingOf({ scalar, vector }: Turn, arm: Form): Form {
  const once = form`2 * cross(${vector}, ${arm})`;
  return form`${scalar} * ${once} + cross(${vector}, ${once})`;
}

/** T(ψ) δψ: the small rotation about x, y and z that a change of the rotation vector ψ causes. */
export function spinOf(change: Form, psi: Form = NODAL_INCREMENT): Form {
  const square = form`dot(${psi}, ${psi})`;
  const once = form`cross(${psi}, ${change})`;
  return form`${change} + ${seriesAt(ROTATION_SERIES.versine, square)} * ${once} + ${seriesAt(ROTATION_SERIES.excess, square)} * cross(${psi}, ${once})`;
}
