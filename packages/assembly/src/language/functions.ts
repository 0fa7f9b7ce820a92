// The functions that expressions can call.
import { partials } from "./derivative.ts";
import type { Graph, Leaf, Operation, Scalar } from "./graph.ts";
import * as algebra from "./tensor.ts";
import { asScalar, describeShape, Mistake, scalar, type Tensor, tensor } from "./tensor.ts";

interface Setting {
  readonly graph: Graph;
  readonly dimension: number;
}

interface Builtin {
  readonly arity: number | "two or more";
  compute(setting: Setting, ...args: Tensor[]): Tensor;
}

const VARIES = new Set<Leaf["kind"]>(["coordinate", "field", "trial", "test", "function", "normal"]);

function leafDerivative(graph: Graph, { kind, index, component, axis }: Leaf, along: number): Scalar {
  if (kind === "coordinate") return index === along ? graph.one : graph.zero;
  if (kind === "function") throw new Mistake("A JavaScript function has no derivative. Interpolate it into a field.");
  if (kind === "normal") throw new Mistake("The normal has no derivative here.");
  if (axis >= 0) throw new Mistake("Second derivatives of a field are not available. Integrate by parts.");
  return graph.leaf(kind, index, component, along);
}

function gradient({ graph, dimension }: Setting, value: Tensor): Tensor {
  const byLeaf = value.entries.map((entry) => [...partials(graph, entry, (leaf) => VARIES.has(leaf.kind))]);
  return tensor([...value.shape, dimension], (at) => {
    const terms = byLeaf[Math.floor(at / dimension)];
    return graph.sum(terms.length, (k) =>
      graph.multiply(terms[k][1], leafDerivative(graph, terms[k][0].leaf as Leaf, at % dimension)),
    );
  });
}

function divergence(setting: Setting, value: Tensor): Tensor {
  const { graph, dimension } = setting;
  if ((value.shape.at(-1) ?? 1) !== dimension) {
    throw new Mistake(`div in ${dimension}D needs rows of ${dimension}, but got ${describeShape(value.shape)}.`);
  }
  const { entries } = gradient(setting, value);
  return tensor(value.shape.slice(0, -1), (row) =>
    graph.sum(dimension, (axis) => entries[(row * dimension + axis) * dimension + axis]),
  );
}

function curl(setting: Setting, value: Tensor): Tensor {
  const { graph, dimension } = setting;
  const { entries, shape } = gradient(setting, value);
  const spin = (i: number, j: number): Scalar => graph.subtract(entries[j * dimension + i], entries[i * dimension + j]);
  if (shape.join() === "3,3") return tensor([3], (i) => spin((i + 1) % 3, (i + 2) % 3));
  if (shape.join() === "2,2") return scalar(spin(0, 1));
  if (shape.join() === "2") return { shape, entries: [entries[1], graph.negate(entries[0])] };
  throw new Mistake(`There is no curl of ${describeShape(value.shape)} in ${dimension}D.`);
}

function onNumbers(operation: Operation, arity: number): [string, Builtin] {
  return [operation, { arity, compute: ({ graph }, ...args) => scalar(graph.apply(operation, ...args.map(asScalar))) }];
}

function extreme(operation: "min" | "max"): Builtin {
  return {
    arity: "two or more",
    compute: ({ graph }, ...args) => scalar(args.map(asScalar).reduce((a, b) => graph.apply(operation, a, b))),
  };
}

function symmetricPart({ graph }: Setting, value: Tensor): Tensor {
  algebra.squareSize(value);
  const mean = (a: Scalar, b: Scalar): Scalar => (a === b ? a : graph.multiply(graph.constant(0.5), graph.add(a, b)));
  return algebra.zip(graph, "add", value, algebra.transpose(value), mean);
}

function trace({ graph }: Setting, value: Tensor): Tensor {
  const size = algebra.squareSize(value);
  return scalar(graph.sum(size, (i) => value.entries[i * size + i]));
}

function choose({ graph }: Setting, condition: Tensor, a: Tensor, b: Tensor): Tensor {
  return algebra.zip(graph, "choose between", a, b, (yes, no) => graph.apply("select", asScalar(condition), yes, no));
}

const OF_ONE_NUMBER = "sin cos tan asin acos atan sinh cosh tanh exp log sqrt abs".split(" ") as Operation[];

export const FUNCTIONS: ReadonlyMap<string, Builtin> = new Map<string, Builtin>([
  ...OF_ONE_NUMBER.map((operation) => onNumbers(operation, 1)),
  onNumbers("atan2", 2),
  ["min", extreme("min")],
  ["max", extreme("max")],
  ["if", { arity: 3, compute: choose }],
  ["grad", { arity: 1, compute: gradient }],
  ["div", { arity: 1, compute: divergence }],
  ["curl", { arity: 1, compute: curl }],
  ["dot", { arity: 2, compute: ({ graph }, a, b) => algebra.dot(graph, a, b) }],
  ["inner", { arity: 2, compute: ({ graph }, a, b) => scalar(algebra.inner(graph, a, b)) }],
  ["outer", { arity: 2, compute: ({ graph }, a, b) => algebra.outer(graph, a, b) }],
  ["cross", { arity: 2, compute: ({ graph }, a, b) => algebra.cross(graph, a, b) }],
  ["sym", { arity: 1, compute: symmetricPart }],
  ["tr", { arity: 1, compute: trace }],
  ["transpose", { arity: 1, compute: (_, a) => algebra.transpose(a) }],
  ["det", { arity: 1, compute: ({ graph }, a) => scalar(algebra.determinant(graph, a)) }],
  ["inv", { arity: 1, compute: ({ graph }, a) => algebra.inverse(graph, a) }],
  ["norm", { arity: 1, compute: ({ graph }, a) => scalar(graph.apply("sqrt", algebra.inner(graph, a, a))) }],
]);
