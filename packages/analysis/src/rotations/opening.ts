// Makes the rotations of a system ready for a step.
import type { Equations } from "../equations/equations.ts";
import type { SystemState } from "../state.ts";
import type { Supports } from "../supports.ts";

function hasMoments({ loads, byDof, rotations }: Supports): boolean {
  if (!rotations || rotations.hasSpreadMoments) return rotations !== undefined;
  const loaded = new Set(byDof.loads.flatMap(({ rows }) => rows.flat().map(([dof]) => dof)));
  return loads.some(({ which }) => which.field === "rotation") || rotations.some((dof) => loaded.has(dof));
}

/**
 * The state that a step starts from, with its anchors. A node whose rotation is now prescribed as a whole starts from its
 * rotation vector. `before` has the supports of the last step, whose moments fade in this one.
 */
export function withAnchors({ supports }: Equations, state: SystemState, before: Supports | undefined): SystemState {
  const { rotations, constraints } = supports;
  if (!rotations || !state.advanced) return state;
  rotations.close();
  const held = constraints.held();
  const wasHeld = before?.constraints.held();
  rotations.hasMoments =
    [supports, before].some((each) => each && hasMoments(each)) ||
    rotations.some((dof) => wasHeld?.[dof] === 1 && !held[dof]);
  const history = before?.rotations && state.advanced;
  const values = rotations.withRotationVectors({ values: state.values, history }, true);
  const advanced = state.advanced.slice();
  advanced.set(rotations.advance({ values, history }), rotations.offset);
  return { ...state, values, advanced };
}
