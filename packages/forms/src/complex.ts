// Complex expressions are built with the imaginary unit as a leaf, and taken apart into two real ones when needed.
import type { Graph, Operation, Scalar } from "./graph.ts";
import { Mistake } from "./tensor.ts";

export type Parts = readonly [real: Scalar, imaginary: Scalar];

export const isComplex = (node: Scalar): boolean => node.powers.imaginary[1] > 0;

function apply(g: Graph, operation: Operation, [first, second, third]: readonly Parts[]): Parts {
  const [a, b] = first;
  const [c, d] = second ?? first;
  const of = (name: Operation, ...args: Scalar[]): Scalar => g.apply(name, ...args);
  const squared = (re: Scalar, im: Scalar): Scalar => g.add(g.multiply(re, re), g.multiply(im, im));
  const products = (re: Operation, im: Operation, x: Scalar, y: Scalar, [even, odd]: readonly Operation[]): Parts => [
    g.multiply(of(re, x), of(even, y)),
    g.multiply(of(im, x), of(odd, y)),
  ];
  switch (operation) {
    case "add":
    case "subtract":
      return [of(operation, a, c), of(operation, b, d)];
    case "negate":
      return [g.negate(a), g.negate(b)];
    case "multiply":
      return [g.subtract(g.multiply(a, c), g.multiply(b, d)), g.add(g.multiply(a, d), g.multiply(b, c))];
    case "divide": {
      const [[re, im], by] =
        d.value === 0 ? [first, c] : [apply(g, "multiply", [first, [c, g.negate(d)]]), squared(c, d)];
      return [g.divide(re, by), g.divide(im, by)];
    }
    case "abs":
      return [of("sqrt", squared(a, b)), g.zero];
    case "exp":
      return products("exp", "exp", a, b, ["cos", "sin"]);
    case "sinh":
      return products("sinh", "cosh", a, b, ["cos", "sin"]);
    case "cosh":
      return products("cosh", "sinh", a, b, ["cos", "sin"]);
    case "sin":
      return products("sin", "cos", a, b, ["cosh", "sinh"]);
    case "cos":
      return products("cos", "sin", a, g.negate(b), ["cosh", "sinh"]);
    case "tan":
    case "tanh":
      return apply(
        g,
        "divide",
        (operation === "tan" ? (["sin", "cos"] as const) : (["sinh", "cosh"] as const)).map((name) =>
          apply(g, name, [first]),
        ),
      );
    case "log":
      return [g.multiply(g.constant(0.5), of("log", squared(a, b))), of("atan2", b, a)];
    case "sqrt":
    case "pow":
      return apply(g, "exp", [apply(g, "multiply", [second ?? [g.constant(0.5), g.zero], apply(g, "log", [first])])]);
    default:
      if (operation === "select" && b.value === 0) return [of("select", a, c, third[0]), of("select", a, d, third[1])];
      throw new Mistake("Complex numbers cannot be compared, or given to an inverse trigonometric function.");
  }
}

function takeApart(g: Graph, node: Scalar, args: readonly Parts[]): Parts {
  if (node.leaf) return [g.zero, g.one];
  if (!node.sampled) return apply(g, node.operation as Operation, args);
  const rebuilt = (part: 0 | 1): Scalar =>
    g.rebuild(
      node,
      args.map((each) => each[part]),
    );
  return [rebuilt(0), rebuilt(1)];
}

/** Each node is taken apart only once, as many norms may be taken of values that share a large expression. */
export function partsOf(g: Graph, roots: readonly Scalar[]): Parts[] {
  const { complexParts } = g;
  const known = (node: Scalar): Parts => complexParts.get(node) ?? [node, g.zero];
  const isNew = (node: Scalar): boolean => isComplex(node) && !complexParts.has(node);
  const fresh = new Set(roots.filter(isNew));
  for (const { args } of fresh) for (const arg of args) if (isNew(arg)) fresh.add(arg);
  for (const node of [...fresh].sort((a, b) => a.id - b.id))
    complexParts.set(node, takeApart(g, node, node.args.map(known)));
  return roots.map(known);
}

export function joinParts(g: Graph, [re, im]: Parts): Scalar {
  return g.add(re, g.multiply(g.leaf("imaginary"), im));
}
