// The functions that expressions can call.

import { isComplex, joinParts, type Parts, partsOf } from "./complex.ts";
import { chain, changeBy, partialsOfEach } from "./derivative.ts";
import {
  ALONG_REFERENCE,
  COMPARISONS,
  fold,
  type Graph,
  isSampled,
  type Leaf,
  type Operation,
  PREVIOUS,
  reachable,
  type Scalar,
} from "./graph.ts";
import * as algebra from "./tensor.ts";
import { asScalar, describeShape, Mistake, scalar, type Tensor, tensor } from "./tensor.ts";

export interface Setting {
  readonly graph: Graph;
  readonly dimension: number;
}

interface Builtin {
  readonly arity: number | "two or more";
  compute(setting: Setting, ...args: Tensor[]): Tensor;
}

const VARIES = new Set<Leaf["kind"]>([
  "coordinate",
  "reference",
  "jacobian",
  "field",
  "trial",
  "test",
  "seed",
  "function",
  "normal",
  "history",
]);
const NO_SECOND_DERIVATIVES = "Second derivatives of a field are not available. Integrate by parts.";

/** `along` is an axis of space, or one of the reference cell. */
function leafDerivative(graph: Graph, leaf: Leaf, along: number): Scalar {
  const { kind, index, axis } = leaf;
  const inReference = along - ALONG_REFERENCE;
  if (kind === "coordinate" && inReference >= 0) return graph.leaf("jacobian", index, inReference);
  if (kind === "coordinate") return index === along ? graph.one : graph.zero;
  if (kind === "function") throw new Mistake("A JavaScript function has no derivative. Interpolate it into a field.");
  if (kind === "history")
    throw new Mistake("A history variable exists only at quadrature points, so it has no derivative in space.");
  if (kind === "normal") throw new Mistake("The normal has no derivative here.");
  if (axis >= 0 || kind === "jacobian") throw new Mistake(NO_SECOND_DERIVATIVES);
  if (kind === "reference" && inReference >= 0) return index === inReference ? graph.one : graph.zero;
  return graph.changed(leaf, { axis: along });
}

/** Of a leaf, or of the polynomial that a sampled node is. */
function variableDerivative(graph: Graph, { leaf, sampled, args }: Scalar, along: number): Scalar {
  if (!sampled) return leafDerivative(graph, leaf as Leaf, along);
  if (sampled.along >= 0) throw new Mistake(NO_SECOND_DERIVATIVES);
  return graph.sum(sampled.sampling.points[0].length, (k) =>
    graph.multiply(
      graph.sampled({ ...sampled, along: k }, args),
      leafDerivative(graph, graph.leaf("reference", k).leaf as Leaf, along),
    ),
  );
}

/** The derivatives of each entry along some axes. */
function derivativesAlong(graph: Graph, { entries }: Tensor, axes: readonly number[]): Scalar[] {
  const varies = (leaf: Leaf): boolean => VARIES.has(leaf.kind);
  return partialsOfEach(graph, entries, varies, () => true)
    .map((slopes) => [...slopes])
    .flatMap((terms) =>
      axes.map((axis) =>
        graph.sum(terms.length, (k) => graph.multiply(terms[k][1], variableDerivative(graph, terms[k][0], axis))),
      ),
    );
}

/** The same along one axis, by one pass of the chain rule. For a long expression in many fields, that makes far fewer nodes. */
export function slopesAlong(graph: Graph, roots: readonly Scalar[], along: number): Scalar[] {
  const slopeOf = fold<Scalar>(
    roots,
    (node, args) => {
      if (node.sampled || (node.leaf && VARIES.has(node.leaf.kind))) return variableDerivative(graph, node, along);
      return args.every((arg) => arg === graph.zero) ? graph.zero : chain(graph, node, args, true);
    },
    (node) => isSampled(node) || COMPARISONS.some((name) => name === node.operation),
  );
  return roots.map(slopeOf);
}

function gradient({ graph, dimension }: Setting, value: Tensor): Tensor {
  return { shape: [...value.shape, dimension], entries: derivativesAlong(graph, value, [0, 1, 2].slice(0, dimension)) };
}

/** The derivative along one axis of space. */
export function alongAxis({ graph, dimension }: Setting, value: Tensor, axis: number): Tensor {
  if (axis >= dimension) return algebra.map(value, () => graph.zero);
  return { shape: value.shape, entries: derivativesAlong(graph, value, [axis]) };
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

/** The deviator, by the matrix's own size. */
function deviator(setting: Setting, value: Tensor): Tensor {
  const { graph } = setting;
  const size = algebra.squareSize(value);
  const mean = graph.multiply(graph.constant(1 / size), asScalar(trace(setting, value)));
  return algebra.zip(graph, "subtract", value, algebra.identity(graph, size, mean), (a, b) => graph.subtract(a, b));
}

function choose({ graph }: Setting, condition: Tensor, a: Tensor, b: Tensor): Tensor {
  return algebra.zip(graph, "choose between", a, b, (yes, no) => graph.apply("select", asScalar(condition), yes, no));
}

/** The chain rule over the leaves that `change` gives a derivative for. */
function differentiate(
  graph: Graph,
  value: Tensor,
  kinds: readonly Leaf["kind"][],
  change: (leaf: Leaf) => Scalar,
): Tensor {
  return { ...value, entries: changeBy(graph, (leaf) => kinds.includes(leaf.kind), change)(value.entries) };
}

export function rateOf({ graph }: Setting, value: Tensor): Tensor {
  return differentiate(graph, value, ["trial", "clock", "field", "function", "history"], (leaf) => {
    if (leaf.kind === "history") {
      if (leaf.rate > 0)
        throw new Mistake("Only the new value of a history variable has a rate, and only a first one.");
      const change = graph.subtract(graph.changed(leaf, {}), graph.changed(leaf, { rate: PREVIOUS }));
      return graph.divide(change, graph.leaf("clock", 1));
    }
    if (leaf.kind === "clock") return leaf.index === 0 ? graph.one : graph.zero;
    if (leaf.rate >= 2) throw new Mistake("Only the first and second derivatives in time are available.");
    return graph.changed(leaf, { rate: leaf.rate + 1 });
  });
}

function variation({ graph }: Setting, value: Tensor): Tensor {
  return differentiate(graph, value, ["trial"], (leaf) =>
    leaf.rate === 0 ? graph.changed(leaf, { kind: "test" }) : graph.zero,
  );
}

export function previous({ graph }: Setting, value: Tensor): Tensor {
  const earlier = (leaf: Leaf): Scalar | undefined => {
    if (leaf.rate > 0)
      throw new Mistake("Only the unknowns themselves have a previous value, and the new values of history variables.");
    if (leaf.kind === "clock" && leaf.index === 0)
      return graph.subtract(graph.leaf("clock", 0), graph.leaf("clock", 1));
    if (leaf.kind === "variable") return graph.zero;
    const changes = ["trial", "history", "field", "function"].includes(leaf.kind);
    return changes ? graph.changed(leaf, { rate: PREVIOUS }) : undefined;
  };
  return { ...value, entries: graph.substitute(value.entries, earlier) };
}

/** Joins a value with itself as the cell across an interior side has it. */
function withAcross(join: (graph: Graph, near: Scalar, far: Scalar) => Scalar): Builtin {
  const compute: Builtin["compute"] = ({ graph }, value) => {
    if (reachable(value.entries).some(({ sampled }) => sampled))
      throw new Mistake("This is known only from within each cell, so jump, avg and across cannot take it.");
    const far = graph.substitute(value.entries, (leaf) => {
      if (leaf.kind === "normal") return graph.negate(graph.changed(leaf, {}));
      return [
        "test",
        "trial",
        "seed",
        "variable",
        "field",
        "cellValue",
        "cellSize",
        "tangent",
        "reference",
        "jacobian",
        "hasShape",
      ].includes(leaf.kind)
        ? graph.changed(leaf, { side: 1 - leaf.side })
        : undefined;
    });
    return { ...value, entries: value.entries.map((entry, at) => join(graph, entry, far[at])) };
  };
  return { arity: 1, compute };
}

function ofParts(graph: Graph, value: Tensor, pick: (parts: Parts) => Scalar): Tensor {
  if (value.entries.some(({ powers }) => powers.trial[1] > 0))
    throw new Mistake("The unknown cannot be taken apart or conjugated.");
  return { ...value, entries: partsOf(graph, value.entries).map(pick) };
}

function norm({ graph }: Setting, value: Tensor): Tensor {
  const entries = value.entries.some(isComplex) ? partsOf(graph, value.entries).flat() : value.entries;
  return scalar(
    graph.apply(
      "sqrt",
      graph.sum(entries.length, (k) => graph.multiply(entries[k], entries[k])),
    ),
  );
}

/** The greatest norm, over a cycle, of what oscillates with a complex amplitude. Of a real value, it is the norm. */
function peak(setting: Setting, value: Tensor): Tensor {
  const { graph } = setting;
  if (!value.entries.some(isComplex)) return norm(setting, value);
  const size = asScalar(norm(setting, value));
  const swing = asScalar(norm(setting, scalar(algebra.inner(graph, value, value))));
  return scalar(graph.apply("sqrt", graph.multiply(graph.constant(0.5), graph.add(graph.multiply(size, size), swing))));
}

/** Straight lines between the rows [x, y], found by bisection. Beyond the ends it is level. */
function table({ graph }: Setting, argument: Tensor, { shape, entries }: Tensor): Tensor {
  if (shape.length !== 2 || shape[1] !== 2)
    throw new Mistake(`A table is a list of rows [x, y], not ${describeShape(shape)}.`);
  const x = graph.apply("min", graph.apply("max", asScalar(argument), entries[0]), entries[entries.length - 2]);
  const between = (low: number, high: number): Scalar => {
    const middle = (low + high) >> 1;
    const [a, b] = entries.slice(2 * low, 2 * low + 2);
    const [c, d] = entries.slice(2 * high, 2 * high + 2);
    if (high - low > 1)
      return graph.apply(
        "select",
        graph.apply("less", x, entries[2 * middle]),
        between(low, middle),
        between(middle, high),
      );
    return low === high
      ? b
      : graph.add(b, graph.multiply(graph.subtract(x, a), graph.divide(graph.subtract(d, b), graph.subtract(c, a))));
  };
  return scalar(between(0, shape[0] - 1));
}

const OF_ONE_NUMBER = "sin cos tan asin acos atan sinh cosh tanh exp log sqrt".split(" ") as Operation[];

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
  ["dev", { arity: 1, compute: deviator }],
  ["transpose", { arity: 1, compute: (_, a) => algebra.transpose(a) }],
  ["det", { arity: 1, compute: ({ graph }, a) => scalar(algebra.determinant(graph, a)) }],
  ["inv", { arity: 1, compute: ({ graph }, a) => algebra.inverse(graph, a) }],
  ["norm", { arity: 1, compute: norm }],
  ["peak", { arity: 1, compute: peak }],
  [
    "abs",
    {
      arity: 1,
      compute: (setting, a) =>
        isComplex(asScalar(a)) ? norm(setting, a) : scalar(setting.graph.apply("abs", asScalar(a))),
    },
  ],
  ["real", { arity: 1, compute: ({ graph }, a) => ofParts(graph, a, ([re]) => re) }],
  ["imag", { arity: 1, compute: ({ graph }, a) => ofParts(graph, a, ([, im]) => im) }],
  [
    "conj",
    { arity: 1, compute: ({ graph }, a) => ofParts(graph, a, ([re, im]) => joinParts(graph, [re, graph.negate(im)])) },
  ],
  ["table", { arity: 2, compute: table }],
  ["dt", { arity: 1, compute: rateOf }],
  ["previous", { arity: 1, compute: previous }],
  ["variation", { arity: 1, compute: variation }],
  ["across", withAcross((_, _near, far) => far)],
  ["jump", withAcross((graph, near, far) => graph.subtract(near, far))],
  ["avg", withAcross((graph, near, far) => graph.multiply(graph.constant(0.5), graph.add(near, far)))],
]);
