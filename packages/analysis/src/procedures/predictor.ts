import type { Equations } from "../equations/equations.ts";
import type { Stage } from "../equations/stage.ts";
import type { SystemState } from "../state.ts";
import { combination } from "../vectors.ts";
import type { Attempt } from "./increments.ts";

/**
 * The stage, with Newton's method starting on the line through the last two states. That is left out where a prescribed value
 * turns back, and in every other try at an increment, since a load may have turned back too.
 */
export function predicted(equations: Equations, stage: Stage, past: readonly SystemState[], attempt: Attempt): Stage {
  const [last, before] = past;
  if (!before || equations.residual.linear) return stage;
  // A shell that turns would be stretched along that line. Its own first step is the better guess.
  if (equations.supports.lastStep) return { ...stage, origin: last.values };
  const { size, prescribed } = equations;
  const trend = attempt.length / attempt.lengthBefore;
  const guess = combination(size, [1 + trend, last.values], [-trend, before.values]);
  const distanceOf = (values: Float64Array): number => {
    const gaps = new Float64Array(size);
    for (const dof of prescribed) gaps[dof] = stage.targets[dof] - values[dof];
    return equations.largest(gaps);
  };
  const turnsBack = distanceOf(guess) > distanceOf(last.values) + 1e-9 * equations.largest(last.values);
  return { ...stage, origin: last.values, ...(!turnsBack && attempt.failures % 2 === 0 && { guess }) };
}
