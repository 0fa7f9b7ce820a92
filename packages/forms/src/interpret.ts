// Scalar expressions worked out in JavaScript, for the few values that are not worth a kernel.
import { fold, type Leaf, OPERATIONS, type Operation, reachable, type Scalar } from "./graph.ts";
import { curveOf } from "./lookup.ts";

/** Gives the values of `roots`, from those of the leaves. */
export function interpreter(roots: readonly Scalar[]): (valueOfLeaf: (leaf: Leaf) => number) => number[] {
  const nodes = reachable(roots);
  const places = new Map(nodes.map((node, at) => [node, at]));
  const placeOf = (node: Scalar): number => places.get(node) as number;
  const steps = nodes.map(({ leaf, value, operation, args }) => ({
    leaf,
    value,
    compute: OPERATIONS[operation as Operation],
    from: [0, 1, 2].map((k) => placeOf(args[k] ?? args[0] ?? nodes[0])),
  }));
  const results = roots.map(placeOf);
  const known = new Float64Array(nodes.length);
  return (valueOfLeaf) => {
    for (let at = 0; at < steps.length; at++) {
      const { leaf, value, compute, from } = steps[at];
      known[at] = leaf ? valueOfLeaf(leaf) : (value ?? compute(known[from[0]], known[from[1]], known[from[2]]));
    }
    return results.map((at) => known[at]);
  };
}

type Line = readonly [slope: number, offset: number];

const MOST_BRANCHES = 16;

/**
 * The values of a variable at which some expressions may have a kink or a jump: the rows of tables, and where the sides of a
 * comparison meet. Only those are found whose arguments are linear in it, piece by piece. `numbers` are the parameters' values.
 */
export function kinksOf(roots: readonly Scalar[], variable: Scalar, numbers: readonly number[]): number[] {
  const kinks = new Set<number>();
  const pairs = (left: Line[], right: Line[], join: (a: Line, b: Line) => Line[]): Line[] =>
    left.flatMap((a) => right.flatMap((b) => join(a, b)));
  const differences = (left: Line[], right: Line[]): Line[] =>
    pairs(left, right, (a, b) => [[a[0] - b[0], a[1] - b[1]]]);
  const negated = (lines: Line[]): Line[] => differences([[0, 0]], lines);
  const addZeros = (lines: Line[]): void => {
    for (const [slope, offset] of lines) if (slope !== 0) kinks.add(-offset / slope);
  };
  const branchesOf = (node: Scalar, args: Line[][]): Line[] => {
    const [a, b, c] = args;
    if (node === variable) return [[1, 0]];
    if (node.leaf) return node.leaf.kind === "parameter" ? [[0, numbers[node.leaf.index]]] : [];
    if (node.value !== undefined) return [[0, node.value]];
    switch (node.operation) {
      case "add":
        return differences(a, negated(b));
      case "subtract":
        return differences(a, b);
      case "negate":
        return negated(a);
      case "multiply":
        return pairs(a, b, (p, q) => (p[0] * q[0] === 0 ? [[p[0] * q[1] + p[1] * q[0], p[1] * q[1]]] : []));
      case "divide":
        return pairs(a, b, (p, q) => (q[0] === 0 ? [[p[0] / q[1], p[1] / q[1]]] : []));
      case "select":
        return [...b, ...c];
      case "abs":
        addZeros(a);
        return [...a, ...negated(a)];
      case "min":
      case "max":
        addZeros(differences(a, b));
        return [...a, ...b];
      case "less":
      case "atMost":
        addZeros(differences(a, b));
        return [];
      case "lookUp":
        for (const kink of curveOf(b[0][1]).kinks) addZeros(differences(a, [[0, kink]]));
        return [];
      default:
        return [];
    }
  };
  fold<Line[]>(roots, (node, args) => branchesOf(node, args).slice(0, MOST_BRANCHES));
  return [...kinks].filter(Number.isFinite).sort((a, b) => a - b);
}
