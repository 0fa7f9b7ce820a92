// Separates the terms of a form that use history, and so must be taken at its points, from those that need not be.

import type { Lowering } from "./field-lowering.ts";
import { fold, reachable, type Scalar } from "./graph.ts";

type Split = readonly [withHistory: Scalar, without: Scalar];

/** The first history variable in an expression, new or committed. */
export function historyIn(root: Scalar): Scalar | undefined {
  return reachable([root]).find(({ leaf }) => leaf?.kind === "history");
}

/**
 * The sum of the terms that use history, and that of the rest. A term is a summand, as it was written,
 * that has a test function. A stress such as `E * (strain - plastic)` is never taken apart, since its parts must cancel at
 * the same points. But a rate or a load is taken out of the factor of a bare test function, as in `(dt(T) - heat) * v`.
 */
export function splitByHistory(lowering: Lowering, whole: Scalar): Split {
  const { graph } = lowering;
  const contains = (test: (node: Scalar) => boolean): ((node: Scalar) => boolean) =>
    fold<boolean>([whole], (node, args) => test(node) || args.includes(true));
  const hasHistory = contains(({ leaf }) => leaf?.kind === "history");
  const hasUnknown = contains(({ leaf }) => leaf?.kind === "trial");
  const hasRate = contains(({ leaf }) => leaf?.kind === "trial" && leaf.rate > 0);
  const hasTest = contains(({ leaf }) => leaf?.kind === "test");
  const hasTestGradient = contains(({ leaf }) => leaf?.kind === "test" && leaf.axis >= 0);

  const known = new Map<Scalar, Split>();
  const split = (node: Scalar): Split => {
    const parts = known.get(node) ?? splitAnew(node);
    known.set(node, parts);
    return parts;
  };
  const splitAnew = (node: Scalar): Split => {
    const { operation, args } = node;
    const kept: Split = [node, graph.zero];
    if (!hasHistory(node)) return hasTest(node) || hasRate(node) || !hasUnknown(node) ? [graph.zero, node] : kept;
    const through = (isSplit: (arg: Scalar, at: number) => boolean): Split => {
      const half = (which: number): Scalar =>
        graph.rebuild(
          node,
          args.map((arg, at) => (isSplit(arg, at) ? split(arg)[which] : arg)),
        );
      return [half(0), half(1)];
    };
    if (operation === "negate") return through(() => true);
    if (operation === "select") return hasHistory(args[0]) ? kept : through((_, at) => at > 0);
    if (operation === "add" || operation === "subtract") {
      // The summands of an inner product were not written, and belong to one term.
      const isOneTerm = hasTestGradient(node) && !args.some((arg) => lowering.sites.has(arg));
      return isOneTerm ? kept : through(() => true);
    }
    if ((operation !== "multiply" && operation !== "divide") || args.every(hasHistory)) return kept;
    const other = args.find((arg) => !hasHistory(arg)) as Scalar;
    const isDivisor = operation === "divide" && other === args[0];
    const isCoefficient = hasUnknown(other) && !args.some((arg) => hasHistory(arg) && hasTest(arg));
    return isDivisor || isCoefficient || hasTestGradient(other) ? kept : through(hasHistory);
  };
  return split(whole);
}
