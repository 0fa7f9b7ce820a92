// The binary operators of the language.
import { type Graph, type Operation, reachable, type Scalar } from "./graph.ts";
import { asScalar, map, product, scalar, type Tensor, zip } from "./tensor.ts";

/** Far below any physical quantity, and yet its fourth power and their reciprocals are numbers. */
const TINY = 1e-60;

/** Whether a node is by its form zero only where a norm, a root or an absolute value is. */
function isSize(root: Scalar): boolean {
  const known = new Map<Scalar, boolean>();
  const test = (node: Scalar): boolean => {
    const { operation, args } = node;
    if (operation === "sqrt" || operation === "abs") return true;
    if (operation === "pow" || operation === "divide" || operation === "negate") return visit(args[0]);
    if (operation === "multiply") return args[0] === args[1] || args.some(visit);
    if (operation === "select") return args.slice(1).some(visit);
    return operation === "add" && args.every((arg) => arg.leaf?.kind === "variable" || visit(arg));
  };
  const visit = (node: Scalar): boolean => {
    if (!known.has(node)) known.set(node, test(node));
    return known.get(node) as boolean;
  };
  return visit(root);
}

/** A divisor that is tiny in place of zero, if it is a size of the state. So `s / norm(s)` is 0 at zero stress. */
function awayFromZero(graph: Graph, divisor: Scalar): Scalar {
  const isState = ({ leaf }: Scalar): boolean => ["trial", "history", "field"].includes(leaf?.kind ?? "");
  if (!isSize(divisor) || !reachable([divisor]).some(isState)) return divisor;
  return graph.add(divisor, graph.multiply(graph.constant(TINY), graph.apply("equal", divisor, graph.zero)));
}

/** In a law with history, which must start from zero stress, a division by a size is `guarded`. */
export function operate(graph: Graph, operator: string, a: Tensor, b: Tensor, guarded: boolean): Tensor {
  const apply = (operation: Operation, left = a, right = b): Scalar =>
    graph.apply(operation, asScalar(left), asScalar(right));
  const asDivisor = (value: Tensor): Scalar => (guarded ? awayFromZero(graph, asScalar(value)) : asScalar(value));
  switch (operator) {
    case "+":
      return zip(graph, "add", a, b, (left, right) => graph.add(left, right));
    case "-":
      return zip(graph, "subtract", a, b, (left, right) => graph.subtract(left, right));
    case "*":
      return product(graph, a, b);
    case "/": {
      const divisor = asDivisor(b);
      return map(a, (entry) => graph.divide(entry, divisor));
    }
    case "^": {
      const exponent = asScalar(b);
      const mayDivide = exponent.value === undefined || exponent.value < 0;
      if (!guarded || !mayDivide) return scalar(apply("pow"));
      const base = graph.apply("select", graph.apply("less", exponent, graph.zero), asDivisor(a), asScalar(a));
      return scalar(graph.apply("pow", base, exponent));
    }
    case "==":
      return scalar(apply("equal"));
    case "!=":
      return scalar(graph.subtract(graph.one, apply("equal")));
    default: {
      const operation = operator.endsWith("=") ? "atMost" : "less";
      return scalar(operator.startsWith("<") ? apply(operation) : apply(operation, b, a));
    }
  }
}
