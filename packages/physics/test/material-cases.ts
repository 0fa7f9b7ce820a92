// What the tests of nonlinear materials share.
import { box, rectangle, solveElasticity } from "ritzfem";
import { expect } from "vitest";
import { expectClose } from "../../../test/compare.ts";
import { seeded } from "../../../test/reference-matrix.ts";

export const solve = (problem) => solveElasticity({ onWarning: (warning) => expect.fail(warning), ...problem });

const square = () => rectangle({ size: [1, 1], cells: [1, 1] });
const FREE_TO_THIN = [
  { on: "xmin", displacement: { x: 0 } },
  { on: "ymin", displacement: { y: 0 } },
];

/** One cell in tension along y, with what is done to its top. */
export function specimen(model, material, top, more = {}) {
  const isSolid = model === "solid";
  return {
    mesh: isSolid ? box({ size: [1, 1, 1], cells: [1, 1, 1] }) : square(),
    model,
    materials: [material],
    conditions: [...FREE_TO_THIN, ...(isSolid ? [{ on: "zmin", displacement: { z: 0 } }] : []), { on: "ymax", ...top }],
    ...more,
  };
}

const middleOf = (solution) => [0.5, 0.5, 0.5].slice(0, solution.field.space.mesh.dimension);
export const valueIn = (solution, expression) => solution.value(expression, middleOf(solution));

/** At a state near a solution's last, in which the strain is uneven, the tangent is the derivative of the residual. */
export function expectExactTangent(solution, size, { symmetric = true, timeStep = 1 } = {}) {
  const { residual } = solution.context.equations;
  const random = seeded(3);
  const noisy = (scale) => solution.state.values.map(() => scale * (random() - 0.5));
  const moved = (values, factor, by) => values.map((value, dof) => value + factor * by[dof]);
  const values = moved(solution.state.values, 1, noisy(size));
  const direction = noisy(1);
  const at = (own) => ({ values: own, history: solution.state.advanced, time: 1, timeStep });
  const step = 1e-5 * size;
  const ahead = residual.vector(at(moved(values, step, direction)));
  const behind = residual.vector(at(moved(values, -step, direction)));
  const slope = ahead.map((force, dof) => (force - behind[dof]) / (2 * step));
  expectClose(residual.jacobian(at(values)).multiply(direction), slope, 1e-6);
  expect(residual.structureOf([1]).symmetric).toBe(symmetric);
}
