// What the library's own material laws can ask for. A placeholder is an unknown of the law alone: it is solved for,
// differentiated by or replaced before the form is whole.
import type { Bindings } from "./bindings.ts";
import { partials } from "./derivative.ts";
import { type Form, builtInForm as form } from "./form.ts";
import { solveLocally } from "./local-system.ts";
import { asScalar, map, scalar, type Tensor } from "./tensor.ts";

/** Placeholders that are in use together need different numbers. */
export function placeholder(index: number): Form {
  return form`placeholder(${index})`;
}

/** The derivatives of a number by a tensor of placeholders. */
function derivativeBy({ graph }: Bindings, value: Tensor, unknowns: Tensor): Tensor {
  const leaves = new Set(unknowns.entries.map(({ leaf }) => leaf));
  const slopes = partials(graph, asScalar(value), (leaf) => leaves.has(leaf));
  return map(unknowns, (unknown) => slopes.get(unknown) ?? graph.zero);
}

/** The value of a placeholder at which a number is zero, by Newton's method from a start. Such equations cannot be nested. */
function rootOf({ graph }: Bindings, residual: Tensor, unknown: Tensor, start: Tensor): Tensor {
  const variable = {
    name: "stress",
    unknowns: unknown.entries,
    residuals: residual.entries,
    starts: start.entries.map((entry) => graph.apply("held", entry)),
  };
  return scalar(solveLocally(graph, [variable])[0]);
}

export const LAW_FUNCTIONS = new Map<string, (bindings: Bindings, ...args: Tensor[]) => Tensor>([
  // The variables of `diff` are counted from 0 up.
  [
    "placeholder",
    (bindings, index) => scalar(bindings.graph.leaf("variable", -1 - (bindings.constantOf(asScalar(index)) as number))),
  ],
  ["derivativeBy", derivativeBy],
  ["rootOf", rootOf],
  ["held", ({ graph }, value) => map(value, (entry) => graph.apply("held", entry))],
  ["deviation", ({ graph }, value) => map(value, (entry) => graph.apply("deviation", entry))],
]);
