// The initial values and rates of a rigid body's point, from those of its nodes.
import {
  compounded,
  type Formulation,
  type Quaternion,
  quaternionOf,
  rotated,
  rotationVectorOf,
} from "@ritzfem/analysis/internal";
import { cross, dot } from "@ritzfem/mesh/internal";
import { fitRigidMotion } from "../rigid-fit.ts";
import type { Point } from "./connectors.ts";
import { type End, rowTimes } from "./ends.ts";
import { AXES, asVector } from "./values.ts";

/** A finite rotation is found by fitting small ones, until what is left is below this angle. */
const SETTLED = 1e-14;
const MOST_FITS = 200;

interface RigidMotion {
  readonly u: readonly number[];
  readonly rotation: readonly number[];
}

/** The small motion at a point that is nearest to that of some places. `own` counts about the axes that those tell nothing of. */
function fitted(
  places: number[][],
  motions: number[][],
  point: readonly number[],
  own: readonly number[],
): RigidMotion {
  const fit = fitRigidMotion({ positions: places.flat(), weights: places.map(() => 1) }, point);
  const moved = motions.flat();
  const sumBy = (factors: Float64Array): number => factors.reduce((sum, factor, at) => sum + factor * moved[at], 0);
  const untold = AXES.map((k) => fit.freeAxes.reduce((sum, axis) => sum + dot(own, axis) * axis[k], 0));
  const swing = cross(
    untold,
    AXES.map((k) => point[k] - fit.centroid[k]),
  );
  return {
    u: AXES.map((k) => sumBy(fit.translation[k]) + swing[k]),
    rotation: AXES.map((k) => sumBy(fit.rotation[k]) + untold[k]),
  };
}

/** The same for a motion of any size, from the nodes' own rotation on. */
function fittedFinitely(arms: number[][], motions: number[][], own: readonly number[]): RigidMotion {
  let turn: Quaternion = quaternionOf(asVector(own));
  let step: RigidMotion = { u: [0, 0, 0], rotation: [1, 0, 0] };
  for (let fits = 0; fits < MOST_FITS && Math.hypot(...step.rotation) > SETTLED; fits++) {
    const turned = arms.map((arm) => [...rotated(turn, asVector(arm))]);
    const left = motions.map((motion, at) => motion.map((each, k) => each + arms[at][k] - turned[at][k]));
    step = fitted(turned, left, [0, 0, 0], [0, 0, 0]);
    turn = compounded(quaternionOf(asVector(step.rotation)), turn);
  }
  return { u: step.u, rotation: rotationVectorOf(turn, asVector(own)) };
}

export function addRigidStart({ starters, traits }: Formulation, point: Point, ends: readonly End[]): void {
  let places = ends.map(({ position }) => [...position]);
  let origin = point.position;
  starters.push((initial, order) => {
    if (!ends.some(({ u, rotation = [] }) => [...u, ...rotation].some((row) => rowTimes(row, initial) !== 0))) return;
    const motions = ends.map(({ u }) => u.map((row) => rowTimes(row, initial)));
    const own = ends[0].rotation?.map((row) => rowTimes(row, initial)) ?? [0, 0, 0];
    const isLarge = order === 0 && traits.largeDisplacement;
    const armsOf = (): number[][] => places.map((place) => place.map((each, k) => each - origin[k]));
    const { u, rotation } = isLarge ? fittedFinitely(armsOf(), motions, own) : fitted(places, motions, origin, own);
    for (const k of AXES) {
      if (point.dofs.u[k] >= 0) initial[point.dofs.u[k]] = u[k];
      if (point.dofs.rotation[k] >= 0) initial[point.dofs.rotation[k]] = rotation[k];
    }
    if (!isLarge) return;
    places = places.map((place, at) => place.map((each, k) => each + motions[at][k]));
    origin = origin.map((each, k) => each + u[k]);
  });
}
