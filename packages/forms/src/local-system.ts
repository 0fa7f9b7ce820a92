// Turns equations at a point into expressions for their solution.
import { jacobianOf } from "./derivative.ts";
import { factorize } from "./factor.ts";
import { fold, Graph, type LocalSystem, type Scalar } from "./graph.ts";

/** One variable of a system, with an entry of each list for each of its components. */
export interface LocalVariable {
  readonly name: string;
  /** The leaves that stand for it in the residuals. */
  readonly unknowns: readonly Scalar[];
  readonly residuals: readonly Scalar[];
  readonly starts: readonly Scalar[];
}

/**
 * The components of the variables at which the residuals are zero. Equations that are linear in them are solved in closed
 * form, so that a linear law stays linear. Others give `root` nodes, for which a kernel runs Newton's method.
 */
export function solveLocally(graph: Graph, variables: readonly LocalVariable[]): Scalar[] {
  const unknowns = variables.flatMap((variable) => variable.unknowns);
  const starts = variables.flatMap((variable) => variable.starts);
  const given = variables.flatMap((variable) => variable.residuals);
  const body = new Graph();
  const args = [...starts];
  // Whatever does not depend on the unknowns is an argument, which is computed once, before the iteration.
  const asArgument = (node: Scalar): Scalar => {
    if (node.value !== undefined) return body.constant(node.value);
    if (!args.includes(node)) args.push(node);
    return body.leaf("input", args.indexOf(node));
  };
  const inBody = fold<Scalar | undefined>(given, (node, inner) => {
    if (unknowns.includes(node)) return body.leaf("trial", unknowns.indexOf(node));
    if (inner.every((arg) => arg === undefined)) return undefined;
    return body.rebuild(
      node,
      inner.map((arg, at) => arg ?? asArgument(node.args[at])),
    );
  });
  const residuals = given.map((node) => inBody(node) ?? asArgument(node));
  const system: LocalSystem = {
    variables: variables.map(({ name, unknowns: own }) => ({ name, size: own.length })),
    graph: body,
    residuals,
    slopes: new Map(),
  };
  const factor = factorize(body, jacobianOf(system));
  if (residuals.some(({ powers }) => powers.trial[1] > 1))
    return starts.map((_, component) => graph.root({ system, component }, args));
  const steps = graph.copy(factor.solve(residuals), ({ index }) => args[index]);
  return starts.map((start, at) => graph.subtract(start, steps[at]));
}

/** The residuals of a `root` node's system where its iteration starts. */
export function residualsAtStart(graph: Graph, { root, args }: Scalar): Scalar[] {
  return graph.copy(root?.system.residuals ?? [], ({ index }) => args[index]);
}
