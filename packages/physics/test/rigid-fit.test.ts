import { cross } from "@ritzfem/mesh/internal";
import { expect, test } from "vitest";
import { fitRigidMotion } from "../src/interactions/rigid-fit.ts";

const times = (rows: readonly Float64Array[], values: number[]) =>
  rows.map((row) => row.reduce((sum, factor, at) => sum + factor * values[at], 0));
const near = (values: number[]) => values.map((value) => expect.closeTo(value, 12));

test("the fit gives back a rigid motion, and takes no note of a swelling", () => {
  const points = [
    [1, 0, 2],
    [3, 1, 0],
    [0, 4, 1],
    [2, 2, 5],
  ];
  const fit = fitRigidMotion({ positions: points.flat(), weights: [1, 2, 0.5, 3] }, [7, 8, 9]);
  const turn = [0.3, -0.2, 0.7];
  const moved = (x: number[]) => cross(turn, x).map((value, axis) => value + axis);
  expect(times(fit.rotation, points.flatMap(moved))).toEqual(near(turn));
  expect(times(fit.translation, points.flatMap(moved))).toEqual(near(moved([7, 8, 9])));
  expect(times(fit.rotation, points.flat())).toEqual(near([0, 0, 0]));
  expect(fit.freeAxes).toEqual([]);
});

test("nodes in a line leave the rotation about it free", () => {
  const fit = fitRigidMotion({ positions: [0, 0, 0, 0, 2, 0], weights: [1, 1] }, [0, 1, 0]);
  expect(fit.freeAxes.map((axis) => axis.map(Math.abs))).toEqual([near([0, 1, 0])]);
  expect(times(fit.rotation, [1, 0, 0, -1, 0, 0])).toEqual(near([0, 0, 1]));
});
