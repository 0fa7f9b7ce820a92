// What the tests of members and connections at large displacement share.
import { expect } from "vitest";
import { expectNear } from "./connector-cases.ts";

export const dot = (a, b) => a.reduce((sum, each, k) => sum + each * b[k], 0);
export const cross = (a, b) => [0, 1, 2].map((k) => a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3]);
export const plus = (a, b, factor = 1) => a.map((each, k) => each + factor * b[k]);

/** Rodrigues's formula. */
export function turned(rotation, vector) {
  const angle = Math.hypot(...rotation);
  const axis = rotation.map((each) => each / (angle || 1));
  return plus(
    plus(vector, cross(axis, vector), Math.sin(angle)),
    cross(axis, cross(axis, vector)),
    1 - Math.cos(angle),
  );
}

/** Once a correction is small, one of the next two is below about its square. */
export function expectQuadratic({ solver: { corrections } }) {
  const near = corrections.findIndex((size) => size < 1e-3);
  expect(corrections.length - near, `${corrections}`).toBeLessThan(5);
  expect(corrections.at(-1)).toBeLessThan(1e-8);
}

const wave = (size, phase, scale = 1) =>
  Float64Array.from({ length: size }, (_, k) => scale * Math.sin(phase * k * k + 1));

/** Compares the derivative of a vector along a direction with its central difference. */
function expectSlope(vectorAt, slopeAlong, values, direction) {
  const step = 1e-6;
  const ahead = vectorAt(plus(values, direction, step));
  const behind = vectorAt(plus(values, direction, -step));
  const difference = Array.from(ahead, (each, k) => (each - behind[k]) / (2 * step));
  expectNear(Array.from(slopeAlong(direction)), difference, 1e-7);
}

/** Leaves out the prescribed DOFs, as a rotation that is prescribed whole is counted in another way. */
const freeIn =
  ({ equations }) =>
  (vector) =>
    vector.map((each, dof) => (Number.isNaN(equations.constraints.values[dof]) ? each : 0));

/** The first and second derivatives of the equations between DOFs, near a solution. */
export function expectExactConstraints({ context, state }) {
  const { constraints } = context.equations;
  const free = freeIn(context);
  const at = (values) => constraints.linearizedAt({ values, history: state.advanced });
  const values = plus(state.values, free(wave(state.values.length, 0.3, 0.02)));
  const rates = free(wave(values.length, 0.7));
  const kept = (vector) => Array.from(constraints.elimination.sources, (equation) => vector[equation]);
  expectSlope(
    (near) => kept(at(near).gaps),
    (direction) => kept(at(values).derivativeOf(direction)),
    values,
    rates,
  );
  expectSlope(
    (near) => kept(at(near).derivativeOf(rates)),
    () => kept(at(values).derivativeOf(new Float64Array(values.length), rates)),
    values,
    rates,
  );
}

/** The Jacobian by the values, the rates and the accelerations, near a solution. */
export function expectExactTangent({ context, state }, orders = [0]) {
  const { residual, size } = context.equations;
  const names = ["values", "rates", "accelerations"];
  const near = {
    values: plus(state.values, freeIn(context)(wave(size, 0.3, 0.01))),
    rates: wave(size, 0.4),
    accelerations: wave(size, 0.5),
    history: state.advanced,
  };
  for (const order of orders) {
    const jacobian = residual.jacobian(near, { weights: names.map((_, each) => Number(each === order)) });
    expectSlope(
      (vector) => residual.vector({ ...near, [names[order]]: vector }),
      (direction) => jacobian.multiply(direction),
      near[names[order]],
      freeIn(context)(wave(size, 0.7)),
    );
  }
}
