// What the library's own equations can ask of the reference cell, for elements that are written in its coordinates.
import type { Bindings } from "./bindings.ts";
import { changeBy } from "./derivative.ts";
import { slopesAlong } from "./functions.ts";
import { ALONG_REFERENCE, type Graph, type Leaf, reachable, someNode } from "./graph.ts";
import { copiesIn, type Sampling } from "./sampled-node.ts";
import { asScalar, Mistake, scalar, type Tensor, tensor } from "./tensor.ts";

function wholeNumber(bindings: Bindings, value: Tensor): number {
  return bindings.constantOf(asScalar(value)) as number;
}

/** The derivative along an axis of the reference cell. */
function slope(bindings: Bindings, value: Tensor, axis: Tensor): Tensor {
  const along = ALONG_REFERENCE + wholeNumber(bindings, axis);
  return { shape: value.shape, entries: slopesAlong(bindings.graph, value.entries, along) };
}

/** The variation by the unknowns that the other arguments have, so that those of other physics are held. */
function variationBy({ graph }: Bindings, value: Tensor, ...fields: Tensor[]): Tensor {
  const nodes = reachable(fields.flatMap(({ entries }) => entries));
  const varied = new Set(nodes.flatMap(({ leaf }) => (leaf?.kind === "trial" ? leaf.index : [])));
  const isVaried = ({ kind, index, rate }: Leaf): boolean => kind === "trial" && rate === 0 && varied.has(index);
  const changesOf = changeBy(graph, isVaried, (leaf) => graph.changed(leaf, { kind: "test" }), true);
  return { ...value, entries: changesOf(value.entries) };
}

/** An expression in which each entry of `unknowns` stands for that of `values`, which may hold the unknowns themselves. */
function replacing(bindings: Bindings, value: Tensor, unknowns: Tensor, values: Tensor): Tensor {
  const replacements = new Map(unknowns.entries.map(({ leaf }, at) => [leaf, values.entries[at]]));
  return { ...value, entries: bindings.substitute(value.entries, (leaf) => replacements.get(leaf)) };
}

export const CELL_FUNCTIONS = new Map<string, (bindings: Bindings, ...args: Tensor[]) => Tensor>([
  ["slope", slope],
  ["variationBy", variationBy],
  ["replacing", replacing],
  ["hasShape", (bindings, shape) => scalar(bindings.graph.leaf("hasShape", wholeNumber(bindings, shape)))],
]);

export function referencePoint(graph: Graph): Tensor {
  return tensor([3], (axis) => graph.leaf("reference", axis));
}

export function sampledTensor(graph: Graph, sampling: Sampling, { shape, entries }: Tensor): Tensor {
  if (graph.leafKinds.has("history") && someNode(entries, ({ leaf }) => leaf?.kind === "history"))
    throw new Mistake("A history variable exists only at quadrature points, and this element needs it at others.");
  const outputs = sampling.functions[0].length;
  const isAlike = outputs === 1 && copiesIn(sampling, entries) === entries.length;
  return tensor(isAlike ? shape : [outputs], (component) => graph.sampled({ sampling, component, along: -1 }, entries));
}
