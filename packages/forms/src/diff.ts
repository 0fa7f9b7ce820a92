// The derivative by a named quantity. The expression is lowered with that quantity as its value plus a variable, which is
// differentiated by and then set to zero. So the quantity may stand for any expression, as with UFL's `variable`.
import type { Bindings } from "./bindings.ts";
import { partials } from "./derivative.ts";
import { Form } from "./form.ts";
import type { Graph, Leaf } from "./graph.ts";
import type { Syntax } from "./syntax.ts";
import { Mistake, type Tensor, tensor } from "./tensor.ts";

/** What `diff` is by: a name with the parameter that it means, if any; or with no name, an object that is bound. */
export interface Target {
  readonly name: string | undefined;
  readonly quantity: unknown;
}

/** A target of a `diff` in progress, and the index of its `variable` leaves. */
export interface Variable extends Target {
  readonly index: number;
}

/** The name or the bound object that the second argument of `diff` is. A form that is only a name counts as that name. */
export function targetOf(syntax: Syntax, form: Form): Target {
  if (syntax.kind === "name") return { name: syntax.name, quantity: undefined };
  const quantity = syntax.kind === "hole" ? form.values[syntax.index] : undefined;
  if (quantity instanceof Form && !quantity.parameters && quantity.syntax.kind === "name")
    return targetOf(quantity.syntax, quantity);
  if (typeof quantity === "object" || typeof quantity === "function") return { name: undefined, quantity };
  throw new Mistake(
    "The second argument of diff must be a name. Make this a parameter, and use that in both arguments.",
  );
}

/** A value plus each variable that it is the target of. */
export function withVariables(graph: Graph, value: Tensor, variables: readonly Variable[], target: Target): Tensor {
  const own = variables.filter(({ name, quantity }) => name === target.name && quantity === target.quantity);
  if (own.length === 0) return value;
  return tensor(value.shape, (k) =>
    own.reduce((sum, { index }) => graph.add(sum, graph.leaf("variable", index, k)), value.entries[k]),
  );
}

/** The derivative of a value by the variable of this index and shape, where that variable is zero. */
export function byVariable(bindings: Bindings, value: Tensor, index: number, shape: readonly number[]): Tensor {
  const { graph } = bindings;
  const isOwn = (leaf: Leaf): boolean => leaf.kind === "variable" && leaf.index === index;
  const variables = tensor(shape, (k) => graph.leaf("variable", index, k)).entries;
  const slopes = value.entries.flatMap((entry) => {
    const byLeaf = partials(graph, entry, isOwn);
    return variables.map((variable) => byLeaf.get(variable) ?? graph.zero);
  });
  const entries = bindings.substitute(slopes, (leaf) => (isOwn(leaf) ? graph.zero : undefined));
  return tensor([...value.shape, ...shape], (at) => entries[at]);
}
