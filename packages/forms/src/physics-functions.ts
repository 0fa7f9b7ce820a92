// Functions that only the library's own equations can call. Each treats an expression as a function of one scalar unknown.
import { fold, type Graph, reachable, type Scalar } from "./graph.ts";
import { interpreter, kinksOf } from "./interpret.ts";
import type { Curve } from "./lookup.ts";
import { Primitive } from "./primitive.ts";
import { scalar, type Tensor } from "./tensor.ts";

interface Setting {
  readonly graph: Graph;
  readonly numbers: readonly number[];
  numberOfCurve(curve: Curve): Scalar;
}

/** Gauss's rule of three points, on [0, 1]. */
const GAUSS = [
  [0.5 - Math.sqrt(0.15), 5 / 18],
  [0.5, 8 / 18],
  [0.5 + Math.sqrt(0.15), 5 / 18],
];

function withValue({ graph }: Setting, expression: Scalar, unknown: Scalar, value: Scalar): Scalar {
  return graph.substitute([expression], (leaf) => (leaf === unknown.leaf ? value : undefined))[0];
}

/**
 * The integral by the unknown between two of its values. Whatever depends on the unknown alone is integrated closely,
 * however narrow its peaks are. A part that depends on more, and is no sum or product of such, gets Gauss's rule.
 */
function integral(setting: Setting, integrand: Scalar, unknown: Scalar, from: Scalar, to: Scalar): Scalar {
  const { graph, numbers } = setting;
  const span = graph.subtract(to, from);
  const varies = fold<boolean>([integrand], (node, args) => node === unknown || args.includes(true));
  const factorsOf = (node: Scalar): Scalar[] => (node.operation === "multiply" ? node.args.flatMap(factorsOf) : [node]);
  const productOf = (factors: Scalar[]): Scalar => factors.reduce((a, b) => graph.multiply(a, b), graph.one);
  const isUnivariate = (root: Scalar): boolean =>
    reachable([root]).every((node) => !node.leaf || node === unknown || node.leaf.kind === "parameter");
  const tabulated = (node: Scalar): Scalar => {
    const compute = interpreter([node]);
    const valueAt = (x: number): number => compute((leaf) => (leaf === unknown.leaf ? x : numbers[leaf.index]))[0];
    const curve = setting.numberOfCurve(new Primitive(valueAt, kinksOf([node], unknown, numbers)));
    return graph.subtract(graph.apply("lookUp", to, curve, graph.zero), graph.apply("lookUp", from, curve, graph.zero));
  };
  const byGauss = (node: Scalar): Scalar =>
    graph.sum(GAUSS.length, (k) => {
      const point = graph.add(from, graph.multiply(graph.constant(GAUSS[k][0]), span));
      return productOf([graph.constant(GAUSS[k][1]), span, withValue(setting, node, unknown, point)]);
    });
  const integrate = (node: Scalar): Scalar => {
    const { operation, args } = node;
    if (!varies(node)) return graph.multiply(node, span);
    if (node.powers.trial[1] < 2 * GAUSS.length) return byGauss(node);
    if (isUnivariate(node)) return tabulated(node);
    if (operation === "add" || operation === "subtract" || operation === "negate")
      return graph.apply(operation, ...args.map(integrate));
    if (operation === "select" && !varies(args[0]))
      return graph.apply(operation, args[0], ...args.slice(1).map(integrate));
    if (operation === "divide" && !varies(args[1])) return graph.divide(integrate(args[0]), args[1]);
    if (operation !== "multiply") return byGauss(node);
    const varying = factorsOf(node).filter(varies);
    const rest = productOf(varying);
    const part = varying.length === 1 ? integrate(rest) : isUnivariate(rest) ? tabulated(rest) : byGauss(rest);
    return productOf([...factorsOf(node).filter((factor) => !varies(factor)), part]);
  };
  return integrate(integrand);
}

export const PHYSICS_FUNCTIONS = new Map<string, (setting: Setting, ...args: Scalar[]) => Tensor>([
  ["withValue", (setting, expression, unknown, value) => scalar(withValue(setting, expression, unknown, value))],
  ["integral", (setting, integrand, unknown, from, to) => scalar(integral(setting, integrand, unknown, from, to))],
]);
