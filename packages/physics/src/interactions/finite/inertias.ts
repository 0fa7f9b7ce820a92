// Rotary inertias that turn with their points.
import type { NonlinearElement } from "@ritzfem/analysis";
import { type NodalRotations, ROTATION_SERIES } from "@ritzfem/analysis/internal";
import { cross } from "@ritzfem/mesh/internal";
import type { Row } from "../connectors/ends.ts";
import { UNIT_ROWS } from "../connectors/values.ts";
import { elementOn, squareOf } from "./elements.ts";
import { added, crossOf, dotOf, type Jet, type JetVector, scaledBy } from "./jet.ts";
import { incrementAt, inverseOf, type Turn, turned, turnOf } from "./moving.ts";

/** R J Rᵀ a. */
export function momentumOf(turn: Turn, tensor: readonly number[][], spin: readonly number[]): Jet[] {
  const own = turned(inverseOf(turn), spin);
  return turned(
    turn,
    tensor.map((row) => dotOf(own, row)),
  );
}

/** The force on the DOFs of a node that does the work of a moment, where the node has turned by ψ in this increment. */
function conjugateOf(psi: JetVector, moment: JetVector): Jet[] {
  const square = dotOf(psi, psi);
  const once = crossOf(psi, moment);
  const first = scaledBy(once, square.polynomial(ROTATION_SERIES.versine));
  return added(added(moment, first, -1), scaledBy(crossOf(psi, once), square.polynomial(ROTATION_SERIES.excess)));
}

interface RotaryInertia {
  /** The rows of its rotation, and its tensor before that. */
  readonly rotation: readonly Row[];
  readonly tensor: number[][];
  /** Rayleigh's factor. */
  readonly drag: number;
  /** Whether it is followed in time. Otherwise it only oscillates about a state at rest. */
  readonly inTime: boolean;
}

/** Euler's equations, with I = R J Rᵀ: the moment is I α + ω × I ω. */
export function inertiaElement(rotations: NodalRotations, inertia: RotaryInertia): NonlinearElement {
  const { rotation, tensor, drag, inTime } = inertia;
  const moving = turnOf(rotations, rotation);
  const nodes = rotation[0].map(([first, weight]) => ({ increment: incrementAt(rotations, first), weight }));
  const size = moving.inputs.length;
  const meanOf = (values: readonly number[]): number[] =>
    [0, 1, 2].map((k) => nodes.reduce((sum, { weight }, node) => sum + weight * values[3 * node + k], 0));
  return elementOn(moving.inputs, { symmetric: !inTime }, ({ values, rates, accelerations }) => {
    const turn = moving.at(values);
    const spin = meanOf(rates);
    const momentum = momentumOf(turn, tensor, spin);
    const spread = (moment: JetVector): Jet[] =>
      nodes.flatMap(({ increment, weight }, node) => {
        const psi = increment.at(values.slice(3 * node, 3 * node + 3));
        return scaledBy(inTime ? conjugateOf(psi, moment) : moment, weight);
      });
    const quickening = added(momentumOf(turn, tensor, meanOf(accelerations)), momentum, drag);
    const forces = spread(added(quickening, crossOf(momentum, spin), -1));
    const columns = UNIT_ROWS.map((unit) => momentumOf(turn, tensor, unit));
    const gyroscopic = columns.map((column, k) => {
      const ofAxis = cross(
        UNIT_ROWS[k],
        momentum.map(({ value }) => value),
      );
      return added(added(scaledBy(column, drag), ofAxis), crossOf(column, spin), -1);
    });
    const matrixOf = (moments: readonly JetVector[]): number[][] => {
      const spreads = moments.map(spread);
      return squareOf(size, (i, j) => spreads[j % 3][i].value * nodes[Math.floor(j / 3)].weight);
    };
    return {
      forces: forces.map(({ value }) => value),
      stiffness: forces.map(({ gradient }) => gradient),
      ...((inTime || drag !== 0) && { damping: matrixOf(gyroscopic) }),
      mass: matrixOf(columns),
    };
  });
}
