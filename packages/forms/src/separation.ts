// Writes an expression as a sum of products of a factor in time and a shape in space, as most loads are.
import { fold, type Graph, type Scalar } from "./graph.ts";

/** The shape that goes with each factor in time. What cannot be taken apart is a shape that still changes. */
export type Separated = ReadonlyMap<Scalar, Scalar>;

const MOST_PRODUCTS = 8;

/** Gives the products that each of some expressions is the sum of. A factor has only the clock and numbers in it. */
export function separateTime(graph: Graph, roots: readonly Scalar[]): Separated[] {
  const has = (test: (node: Scalar) => boolean): ((node: Scalar) => boolean) =>
    fold<boolean>(roots, (node, args) => test(node) || args.includes(true));
  const hasClock = has(({ leaf }) => leaf?.kind === "clock");
  const hasMore = has(({ leaf, sampled }) =>
    leaf ? !["clock", "parameter"].includes(leaf.kind) : sampled !== undefined,
  );
  const whole = (node: Scalar): Separated => new Map([[graph.one, node]]);
  /** Applies an operation that is linear in its last arguments to the shapes of each factor. */
  const byFactor = (node: Scalar, fixed: readonly Scalar[], args: readonly Separated[]): Separated => {
    const factors = new Set(args.flatMap((arg) => [...arg.keys()]));
    const shapeOf = (factor: Scalar): Scalar =>
      graph.rebuild(node, [...fixed, ...args.map((arg) => arg.get(factor) ?? graph.zero)]);
    return new Map(Array.from(factors, (factor) => [factor, shapeOf(factor)]));
  };
  const byPair = (node: Scalar, left: Separated, right: Separated): Separated => {
    const products = new Map<Scalar, Scalar>();
    for (const [leftFactor, leftShape] of left)
      for (const [rightFactor, rightShape] of right) {
        const factor = graph.rebuild(node, [leftFactor, rightFactor]);
        const shape = graph.rebuild(node, [leftShape, rightShape]);
        products.set(factor, graph.add(products.get(factor) ?? graph.zero, shape));
      }
    return products;
  };
  const separated = fold<Separated>(roots, (node, args) => {
    if (!hasClock(node)) return whole(node);
    if (!hasMore(node)) return new Map([[node, graph.one]]);
    const { operation } = node;
    const [first, second] = args;
    if (["add", "subtract", "negate", "sampled"].includes(operation)) return byFactor(node, [], args);
    if (operation === "select" && !hasClock(node.args[0])) return byFactor(node, [node.args[0]], args.slice(1));
    const distributes = operation === "multiply" || (operation === "divide" && second.size === 1);
    return distributes && first.size * second.size <= MOST_PRODUCTS ? byPair(node, first, second) : whole(node);
  });
  return roots.map(separated);
}
