// How much of a correction is taken: no more than carries an open point a little way into the other surface.
import { describePoint, SolveError } from "@ritzfem/base";
import { largestOf } from "@ritzfem/storage/internal";
import type { LinearizedSet } from "./linearized-set.ts";

/** A step may cause an overlap of this fraction of a face, or of the model's extent. */
const LEEWAY = { face: 0.25, extent: 2e-3 };
/** Only the faint springs resist a step that is so many times the model's extent and its prescribed motion. */
const RUNAWAY = 3;
/** Under small loads, such a step shows by the fraction of them that those springs take. */
const FAINT_SHARE = 1e-4;
/** As a fraction of a face: how far such a step is followed if it meets nothing, so that friction can turn round. */
const NUDGE = 0.01;
/** It meets nothing if it goes on for more than this fraction of the extent. */
const REACH = 1;

/** What to say should a body that runs away never be caught, and whether it still touches another. */
export interface Runaway {
  readonly error: SolveError;
  readonly touches: boolean;
}

export interface StepLength {
  readonly fraction: number;
  /** Only if nothing resists the step. */
  readonly runaway?: Runaway;
  /** Whether it also meets nothing. */
  readonly escapes?: boolean;
}

/** Whether nothing but the faint springs resists a change. `driven` is the largest change of a prescribed value. */
export function runsAway(contacts: readonly LinearizedSet[], change: Float64Array, driven: number): boolean {
  return contacts.some(({ set: { pair }, weight }) => {
    return largestOf(pair.motionOf(change, weight)) > RUNAWAY * (pair.faces.options.extent + weight * driven);
  });
}

function runawayOf(contacts: readonly LinearizedSet[], change: Float64Array): Runaway {
  const motions = contacts.map(({ set }) => set.pair.motionOf(change));
  const sizes = motions.map((motion) => largestOf(motion));
  const furthest = sizes.indexOf(Math.max(...sizes));
  const { set } = contacts[furthest];
  const { pair } = set;
  const node = Math.floor(motions[furthest].findIndex((each) => Math.abs(each) === sizes[furthest]) / 3);
  const motion = Array.from(motions[furthest].subarray(3 * node, 3 * node + pair.components));
  const direction = describePoint(motion.map((each) => Math.round((100 * each) / Math.hypot(...motion)) / 100 + 0));
  const touches = set.faced.some((point) => set.isClosed(point));
  const cause = touches
    ? `It slides or tips, as ${pair.title} cannot hold its load`
    : `It has lifted off at ${pair.title}`;
  const error = new SolveError(
    "no-convergence",
    `The part with ${pair.describeNode(node)} is not held: nothing stops it along ${direction}. ${cause}. Check the loads, or add a support.`,
  );
  return { error, touches };
}

/** `loads` are what is out of balance. */
export function stepLengthOf(
  contacts: readonly LinearizedSet[],
  change: Float64Array,
  driven: number,
  loads: Float64Array,
): StepLength {
  let fraction = 1;
  let travel = 0;
  for (const { set, weight } of contacts) {
    const { points, options } = set.pair.faces;
    const motion = set.pair.motionOf(change, weight);
    const open = set.faced.filter((point) => !set.isClosed(point));
    const motions = set.motionsOf(motion, open);
    travel = Math.max(travel, largestOf(motion));
    for (const point of open) {
      const room =
        Math.max(0, set.gaps[point]) + Math.max(LEEWAY.face * points[point].size, LEEWAY.extent * options.extent);
      if (-motions[3 * point] * fraction > room) fraction = room / -motions[3 * point];
    }
  }
  const { size, options } = contacts[0].set.pair.faces;
  const faintForce = (): number => contacts.reduce((sum, contact) => sum + contact.faintForceIn(change), 0);
  const drifts =
    driven === 0 &&
    travel > NUDGE * size &&
    faintForce() > FAINT_SHARE * loads.reduce((sum, load) => sum + Math.abs(load), 0);
  if (!drifts && !runsAway(contacts, change, driven)) return { fraction };
  const escapes = fraction * travel > REACH * options.extent;
  return { fraction: escapes ? (NUDGE * size) / travel : fraction, runaway: runawayOf(contacts, change), escapes };
}
