// The rigid levers of remote points and of ties. At small displacement, only a stress stiffness knows that they turn.
import type { LinearElement } from "@ritzfem/analysis";
import { dot } from "@ritzfem/mesh/internal";
import type { Row } from "./ends.ts";
import { elementOf } from "./lumps.ts";
import { AXES, UNIT_ROWS } from "./values.ts";

/** A force at the end of an arm resists or helps a turn of the arm, as on a pendulum. Each force is a residual. */
export function pendulumOf(
  rotation: readonly Row[],
  loaded: readonly { force: number[]; arm: readonly number[] }[],
): LinearElement {
  const matrix = AXES.map((i) =>
    AXES.map((j) =>
      loaded.reduce(
        (sum, { force, arm }) => sum + (force[i] * arm[j] + arm[i] * force[j]) / 2 - UNIT_ROWS[i][j] * dot(force, arm),
        0,
      ),
    ),
  );
  const { dofs, entries } = elementOf(rotation, matrix);
  return { dofs, stiffness: entries };
}
