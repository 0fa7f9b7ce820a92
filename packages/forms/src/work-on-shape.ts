// Makes work ready for the cells of one shape: drops what belongs to others, and writes out its sampled functions.
import type { CellShape } from "@ritzfem/mesh";
import { SHAPES } from "@ritzfem/mesh/internal";
import type { Bindings } from "./bindings.ts";
import { CURVATURE, fold, type Leaf, PREVIOUS, reachable, type Scalar } from "./graph.ts";
import {
  coefficientsOf,
  type MatrixTerm,
  type SampledFunction,
  termsOf,
  type VectorTerm,
  type Work,
} from "./kernel/work.ts";
import type { Sampled } from "./sampled-node.ts";
import { nodeThrough, slopesBy } from "./slopes.ts";

type Term = VectorTerm & Partial<MatrixTerm>;

function onShape(bindings: Bindings, roots: readonly Scalar[], shape: CellShape): readonly Scalar[] {
  const { graph } = bindings;
  const chosen = bindings.substitute(roots, ({ kind, index }) =>
    kind === "hasShape" ? graph.constant(Number(SHAPES[index] === shape)) : undefined,
  );
  const isForeign = ({ sampled }: Scalar): boolean => sampled !== undefined && sampled.sampling.shape !== shape;
  if (!reachable(chosen).some(isForeign)) return chosen;
  const kept = fold<Scalar>(chosen, (node, args) => {
    if (isForeign(node)) return graph.zero;
    return args.every((arg, at) => arg === node.args[at]) ? node : graph.rebuild(node, args);
  });
  return chosen.map(kept);
}

function depthOf(root: Scalar): number {
  return fold<number>([root], ({ sampled }, args) => Math.max(0, ...args) + Number(sampled !== undefined))(root);
}

/** The same work, if it has nothing that is sampled or chosen by the shape. */
export function workOnShape(bindings: Bindings, work: Work, shape: CellShape): Work {
  const { graph } = bindings;
  const isPlain =
    termsOf(work).every(({ test, trial }: Term) => test.through === undefined && trial?.through === undefined) &&
    !reachable(coefficientsOf(work)).some(({ leaf, sampled }) => sampled || leaf?.kind === "hasShape");
  if (isPlain) return work;

  const nodes: Scalar[] = [];
  const isHere = (leaf?: Leaf): boolean =>
    ((leaf && nodeThrough(graph, leaf)?.sampled?.sampling.shape) ?? shape) === shape;
  const listed = (leaf: Leaf): Leaf => {
    const node = nodeThrough(graph, leaf);
    if (node && !nodes.includes(node)) nodes.push(node);
    return node ? { ...leaf, through: nodes.indexOf(node) } : leaf;
  };
  const ownTerms = <T extends Term>(given: readonly T[]): T[] => {
    const terms = given.filter(({ test, trial }) => isHere(test) && isHere(trial));
    const coefficients = onShape(
      bindings,
      terms.map(({ coefficient }) => coefficient),
      shape,
    );
    return terms
      .map((term, at) => ({ ...term, coefficient: coefficients[at] }))
      .filter(({ coefficient }) => coefficient !== graph.zero)
      .map((term) => ({ ...term, test: listed(term.test), ...(term.trial && { trial: listed(term.trial) }) }));
  };
  const atState = <T extends Term>(terms: readonly T[]): T[] => {
    const coefficients = bindings.atState(terms.map(({ coefficient }) => coefficient));
    return terms.map((term, at) => ({ ...term, coefficient: coefficients[at] }));
  };

  const matrix = work.matrix && ownTerms(work.matrix);
  const vector = work.vector && ownTerms(work.vector);
  const isCurved = matrix?.some(({ trial }) => trial.through === CURVATURE);
  const byTests = slopesBy(graph, ({ kind }) => kind === "test");
  const byUnknowns = slopesBy(graph, ({ kind, rate }) => kind === "trial" && rate !== PREVIOUS);
  const sampled: SampledFunction[] = [];
  // The list grows by the functions that those in it are sampled from.
  for (const node of nodes) {
    const inputs = byTests(node.args).map((slopes) => {
      const parts = slopes.map(([test, coefficient]) => ({ test, coefficient }));
      const changes = byUnknowns(isCurved ? parts.map(({ coefficient }) => coefficient) : []).flatMap((own, at) =>
        own.map(([trial, coefficient]) => ({ test: parts[at].test, trial, coefficient })),
      );
      return { vector: ownTerms(atState(parts)), matrix: ownTerms(atState(changes)) };
    });
    sampled.push({ sampling: (node.sampled as Sampled).sampling, depth: depthOf(node), inputs });
  }
  return { ...work, matrix, vector, values: work.values && onShape(bindings, work.values, shape), sampled };
}
