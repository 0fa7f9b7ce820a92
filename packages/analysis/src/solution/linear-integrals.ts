// An integral that is linear in the unknowns is a weighted sum of their values. A run that reports it at every step finds
// the weights once.

import { assembleVector } from "@ritzfem/assembly";
import { RitzfemError } from "@ritzfem/base";
import type { Space, Value } from "@ritzfem/dof";
import type { Form, Quantity } from "@ritzfem/forms";
import { asForm, builtInForm as form, type Leaf, Lowering, reachable } from "@ritzfem/forms/internal";
import type { Selector } from "@ritzfem/mesh";
import { dot } from "@ritzfem/storage/internal";
import { noise } from "../vectors.ts";
import { expressionsOf } from "./context.ts";
import { integralOf } from "./integrals.ts";
import type { Solution } from "./solution.ts";

const STEADY: readonly Leaf["kind"][] = ["measure", "trial", "coordinate", "normal", "parameter", "cellValue"];

/** The components of an integral, if it is a number or a vector that is linear in the unknowns and has nothing else that changes. */
function linearParts(space: Space, integral: Form): Form[] | undefined {
  const { entries, shape } = new Lowering(space.mesh, space).lower(integral);
  const isSteady = reachable(entries).every(({ leaf }) => !leaf || (STEADY.includes(leaf.kind) && leaf.rate === 0));
  if (!isSteady || shape.length > 1 || entries.some(({ powers }) => powers.trial[1] !== 1)) return undefined;
  return shape.length === 0 ? [integral] : entries.map((_, at) => form`${integral}[${at}]`);
}

function weighted(
  solution: Solution<Value>,
  expression: Quantity,
  on: Selector | undefined,
): ((solution: Solution<Value>) => Value) | undefined {
  const { context, parts } = solution;
  const { space } = context.equations.residual;
  const scope = { ...expressionsOf(parts), ...context.derived };
  const components = linearParts(space, asForm(integralOf(solution, solution.confined, expression, on), scope));
  if (!components) return undefined;
  const weights = components.map((component) => assembleVector(space, form`variation(${component})`));
  const exactAt = (values: Float64Array): Value => solution.withValues(values).integral<Value>(expression, on);
  const atZero = exactAt(new Float64Array(space.dofCount));
  const offsets = [atZero].flat() as number[];
  const sumsAt = (values: Float64Array): number[] => weights.map((each, at) => offsets[at] + dot(each, values));
  // The weights may have another rule of quadrature, or see a side from another cell. Any values show that.
  const trial = noise(space.dofCount);
  const sums = sumsAt(trial);
  const agrees = ([exactAt(trial)].flat() as number[]).every(
    (exact, at) => Math.abs(exact - sums[at]) <= 1e-11 * dot(weights[at].map(Math.abs), trial),
  );
  if (!agrees) return undefined;
  return (each) => {
    if (each.state.tail) return each.integral(expression, on);
    const found = sumsAt(each.state.values);
    return typeof atZero === "number" ? found[0] : found;
  };
}

/** Gives an integral of any solution of the same step, or is undefined if that has to be integrated each time. */
export function linearIntegral(
  solution: Solution<Value>,
  expression: Quantity,
  on: Selector | undefined,
): ((solution: Solution<Value>) => Value) | undefined {
  try {
    return weighted(solution, expression, on);
  } catch (error) {
    // It uses names that are not this system's.
    if (error instanceof RitzfemError) return undefined;
    throw error;
  }
}
