// Whether the terms of a matrix are symmetric, without assembling it.
import type { Lowering } from "./field-lowering.ts";
import { CURVATURE, fold, type Leaf, OPERATIONS, type Scalar } from "./graph.ts";
import { coefficientsOf, type MatrixTerm } from "./kernel/work.ts";

const RATIONAL = ["add", "subtract", "multiply", "divide", "negate"] as const;

/** A value for each node. What is not rational has an arbitrary one, which is the same where its arguments are. */
function samplesOf({ numbers }: Lowering, roots: readonly Scalar[]): (node: Scalar) => number {
  const known = new Map<string, number>();
  return fold<number>(roots, (node, [a, b, c]) => {
    const { operation, leaf, value, root, sampled } = node;
    const arbitrary = 1.5 + Math.sin(node.id * node.id + 1) / 2;
    // A branch that is not taken may divide by zero.
    const ifFinite = (own: number): number => (Number.isFinite(own) ? own : arbitrary);
    if (leaf?.kind === "parameter") return numbers[leaf.index];
    if (leaf || root || sampled || value !== undefined) return ifFinite(value ?? arbitrary);
    if (operation === "deviation") return 0;
    if (operation === "select") return a * b + (2.5 - a) * c;
    const rational = RATIONAL.find((each) => each === operation);
    if (rational) return ifFinite(OPERATIONS[rational](a, b));
    const key = `${operation} ${a} ${b} ${c}`;
    if (!known.has(key)) known.set(key, arbitrary);
    return known.get(key) as number;
  });
}

/**
 * Whether swapping trial and test leaves the terms the same. The coefficients are compared as rational functions, at
 * arbitrary values of whatever varies, so the order in which a form multiplies things does not matter.
 */
function hasSymmetricSamples(lowering: Lowering, all: readonly MatrixTerm[]): boolean {
  // The change of a variation is a second derivative, which is symmetric.
  const terms = all.filter(({ trial }) => trial.through !== CURVATURE);
  const sample = samplesOf(lowering, coefficientsOf({ matrix: terms }));
  // To first order, rounding changes each value by less than this times the precision.
  const size = fold<number>(coefficientsOf({ matrix: terms }), (node, [a, b, c]) => {
    const { operation, args } = node;
    const own = Math.abs(sample(node));
    const sizeOf = (at: number): number => Math.abs(sample(args[at]));
    if (operation === "add" || operation === "subtract") return own + a + b;
    if (operation === "multiply") return own + a * sizeOf(1) + b * sizeOf(0);
    if (operation === "divide") return own + (sizeOf(1) > 0 ? (a + own * b) / sizeOf(1) : 0);
    if (operation === "select") return own + 2 * (b + c);
    return operation === "negate" ? a : own;
  });
  const key = (...leaves: Leaf[]): string =>
    leaves
      .map(({ index, through, component, axis, side }) => [
        through === undefined ? index : `n${through}`,
        component,
        axis,
        side,
      ])
      .join();
  const values = new Map(terms.map(({ test, trial, coefficient }) => [key(test, trial), sample(coefficient)]));
  // An assumed strain leaves terms that cancel, and whose values are then only rounding.
  const cancels = terms.some(({ test }) => test.through !== undefined);
  return terms.every(({ test, trial, coefficient }) => {
    const value = sample(coefficient);
    return (
      Math.abs(value - (values.get(key(trial, test)) ?? 0)) <=
      Math.min(1e-14 * size(coefficient), cancels ? Number.POSITIVE_INFINITY : 1e-9 * Math.abs(value))
    );
  });
}

/** Newton's method asks at every iteration. */
const answers = new WeakMap<readonly MatrixTerm[], boolean>();

export function isSymmetric(lowering: Lowering, terms: readonly MatrixTerm[]): boolean {
  const answer = answers.get(terms) ?? hasSymmetricSamples(lowering, terms);
  answers.set(terms, answer);
  return answer;
}
