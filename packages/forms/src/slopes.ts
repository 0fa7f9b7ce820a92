// The derivatives that a form's terms are made of. A sampled node that holds a test function or an unknown is a function of
// its own to them, which a leaf names by `through`.
import { changeBy, dependenceOn, partialsOfEach } from "./derivative.ts";
import { ALONG_REFERENCE, type Graph, type Leaf, reachable, type Scalar } from "./graph.ts";
import type { Sampled } from "./sampled-node.ts";

export type Slope = readonly [function_: Leaf, coefficient: Scalar];

/** The node that a term's function goes through. Its arguments are linear in test functions. */
export function nodeThrough({ sampledNodes }: Graph, { through }: Leaf): Scalar | undefined {
  return through === undefined ? undefined : sampledNodes.get(through);
}

/** Gives the derivatives of each of some expressions by the leaves that `isVariable` accepts. */
export function slopesBy(graph: Graph, isVariable: (leaf: Leaf) => boolean): (roots: readonly Scalar[]) => Slope[][] {
  const depends = dependenceOn(isVariable);
  const changes = new Map<number, (roots: readonly Scalar[]) => Scalar[]>();
  const changeAt = (rate: number): ((roots: readonly Scalar[]) => Scalar[]) => {
    const isOwn = (leaf: Leaf): boolean => isVariable(leaf) && leaf.rate === rate;
    const change =
      changes.get(rate) ?? changeBy(graph, isOwn, (leaf) => graph.changed(leaf, { kind: "test", rate: 0 }), true);
    changes.set(rate, change);
    return change;
  };
  const known = new Map<Scalar, Leaf[]>();
  /** One for each rate that the node has. */
  const functionsOf = (node: Scalar): Leaf[] => {
    if (node.leaf) return [node.leaf];
    if (known.has(node)) return known.get(node) as Leaf[];
    const { sampling, component, along } = node.sampled as Sampled;
    const variables = reachable(node.args).flatMap(({ leaf }) => (leaf && isVariable(leaf) ? leaf : []));
    const byRate = new Map(variables.map((leaf) => [leaf.rate, leaf]));
    const functions = [...byRate].flatMap(([rate, leaf]) => {
      const linear = graph.sampled({ sampling, component: 0, along: -1 }, changeAt(rate)(node.args));
      const axis = along < 0 ? -1 : ALONG_REFERENCE + along;
      return linear === graph.zero ? [] : { ...leaf, component, axis, through: linear.id };
    });
    known.set(node, functions);
    return functions;
  };
  return (roots) =>
    partialsOfEach(graph, roots, isVariable, depends).map((slopes) =>
      [...slopes].flatMap(([node, slope]) => functionsOf(node).map((each): Slope => [each, slope])),
    );
}
