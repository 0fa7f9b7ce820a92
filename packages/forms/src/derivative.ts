// Symbolic derivatives, by the chain rule in forward mode, with respect to many leaves in one pass.
import { factorize } from "./factor.ts";
import {
  fold,
  type Graph,
  isNeverNegative,
  isSampled,
  type Leaf,
  type LocalSystem,
  reachable,
  type Scalar,
} from "./graph.ts";

/** The derivative of a function of one argument `a`, whose value is `f`. */
function slope(g: Graph, f: Scalar, a: Scalar): Scalar {
  const oneMinusSquare = (value: Scalar): Scalar => g.subtract(g.one, g.multiply(value, value));
  switch (f.operation) {
    case "abs":
      return g.subtract(g.apply("less", g.zero, a), g.apply("less", a, g.zero));
    case "sin":
      return g.apply("cos", a);
    case "cos":
      return g.negate(g.apply("sin", a));
    case "tan":
      return g.add(g.one, g.multiply(f, f));
    case "asin":
    case "acos":
      return g.divide(g.constant(f.operation === "asin" ? 1 : -1), g.apply("sqrt", oneMinusSquare(a)));
    case "atan":
      return g.divide(g.one, g.add(g.one, g.multiply(a, a)));
    case "sinh":
      return g.apply("cosh", a);
    case "cosh":
      return g.apply("sinh", a);
    case "tanh":
      return oneMinusSquare(f);
    case "exp":
      return f;
    case "log":
      return g.divide(g.one, a);
    default:
      return g.zero; // comparisons
  }
}

/**
 * The derivative of `f`, given those of its arguments. A root or a power below 1 has an infinite slope at zero. That is
 * taken as 0 where the base is at its least, as in a norm, and by an unknown, where Newton's method needs only a finite one.
 */
export function chain(g: Graph, f: Scalar, slopes: readonly Scalar[], byUnknown: boolean): Scalar {
  if (f.root) return solutionSlopes(g, f.root.system, f.args, slopes)[f.root.component];
  if (f.sampled) return g.sampled(f.sampled, slopes);
  const [da, db, dc] = slopes;
  const [a, b] = f.args;
  const atZero = (): Scalar => g.apply("equal", a, g.zero);
  const atFlatZero = (): Scalar => (byUnknown || isNeverNegative(a) ? atZero() : g.zero);
  switch (f.operation) {
    case "add":
    case "subtract":
      return g.apply(f.operation, da, db);
    case "negate":
      return g.negate(da);
    case "held":
      return g.zero;
    case "deviation":
      return da;
    case "multiply":
      return g.add(g.multiply(da, b), g.multiply(a, db));
    case "divide":
      return g.divide(g.subtract(da, g.multiply(f, db)), b);
    case "select":
      return g.apply("select", a, db, dc);
    case "min":
      return g.apply("select", g.apply("atMost", a, b), da, db);
    case "max":
      return g.apply("select", g.apply("atMost", b, a), da, db);
    case "sqrt":
      return g.multiply(g.apply("select", atFlatZero(), g.zero, g.divide(g.constant(0.5), f)), da);
    case "pow": {
      const steep = g.multiply(atFlatZero(), g.apply("less", b, g.one));
      const byBase = g.apply("select", steep, g.zero, g.multiply(b, g.apply("pow", a, g.subtract(b, g.one))));
      const byExponent = g.apply("select", atZero(), g.zero, g.multiply(f, g.apply("log", a)));
      return g.add(g.multiply(byBase, da), g.multiply(byExponent, db));
    }
    case "lookUp":
      return f.args[2] === g.zero ? g.multiply(g.apply("lookUp", a, b, g.one), da) : g.zero;
    case "atan2":
      return g.divide(g.subtract(g.multiply(b, da), g.multiply(a, db)), g.add(g.multiply(a, a), g.multiply(b, b)));
    default:
      return g.multiply(slope(g, f, a), da);
  }
}

/** The derivatives of a system's residuals, given those of its leaves. */
function residualSlopes({ graph, residuals }: LocalSystem, slopeOf: (leaf: Leaf) => Scalar): Scalar[] {
  const slopes = fold<Scalar>(residuals, (node, args) => {
    if (node.leaf) return slopeOf(node.leaf);
    return args.every((arg) => arg === graph.zero) ? graph.zero : chain(graph, node, args, true);
  });
  return residuals.map(slopes);
}

/** The derivatives of a system's residuals by each of its unknowns. */
export function jacobianOf(system: LocalSystem): Scalar[][] {
  const { graph, residuals } = system;
  return residuals.map((_, column) =>
    residualSlopes(system, ({ kind, index }) => (kind === "trial" && index === column ? graph.one : graph.zero)),
  );
}

/** The implicit function theorem: the solution z of R(z, a) = 0 has the derivative −(∂R/∂z)⁻¹ (∂R/∂a) da. */
function solutionSlopes(g: Graph, system: LocalSystem, args: readonly Scalar[], slopes: readonly Scalar[]): Scalar[] {
  const key = [...args, ...slopes].map(({ id }) => id).join();
  const known = system.slopes.get(key);
  if (known) return known;
  const body = system.graph;
  const right = residualSlopes(system, ({ kind, index }) =>
    kind === "input" && slopes[index] !== g.zero ? body.leaf("seed", index) : body.zero,
  );
  const solved = g.copy(factorize(body, jacobianOf(system)).solve(right), ({ kind, index }) => {
    if (kind === "trial") return g.root({ system, component: index }, args);
    return (kind === "seed" ? slopes : args)[index];
  });
  const result = solved.map((entry) => g.negate(entry));
  system.slopes.set(key, result);
  return result;
}

/**
 * The derivatives of each root that are not zero, by each leaf that `isVariable` accepts. The leaves change alike all over the
 * cell, unless `isSampledVariable` is given: then a sampled node that it accepts is itself a variable, and any other is constant.
 */
export function partialsOfEach(
  graph: Graph,
  roots: readonly Scalar[],
  isVariable: (leaf: Leaf) => boolean,
  isSampledVariable?: (node: Scalar) => boolean,
): ReadonlyMap<Scalar, Scalar>[] {
  const none = new Map<Scalar, Scalar>();
  const visit = (node: Scalar, args: Map<Scalar, Scalar>[]): Map<Scalar, Scalar> => {
    if (node.sampled && isSampledVariable) return isSampledVariable(node) ? new Map([[node, graph.one]]) : none;
    if (node.leaf) return isVariable(node.leaf) ? new Map([[node, graph.one]]) : none;
    if (args.every(({ size }) => size === 0)) return none;
    const result = new Map<Scalar, Scalar>();
    const variables = new Set<Scalar>();
    for (const arg of args) for (const variable of arg.keys()) variables.add(variable);
    for (const variable of variables) {
      const inner = args.map((arg) => arg.get(variable) ?? graph.zero);
      const kind = variable.leaf?.kind ?? "trial";
      const derivative = chain(graph, node, inner, kind === "trial" || kind === "variable");
      if (derivative.value !== 0) result.set(variable, derivative);
    }
    return result;
  };
  return roots.map(fold(roots, visit, isSampledVariable && isSampled));
}

/** The same of one expression. */
export function partials(
  graph: Graph,
  root: Scalar,
  isVariable: (leaf: Leaf) => boolean,
  isSampledVariable?: (node: Scalar) => boolean,
): ReadonlyMap<Scalar, Scalar> {
  return partialsOfEach(graph, [root], isVariable, isSampledVariable)[0];
}

/** A test of whether a node has a leaf of some sort in it. It remembers its answers. */
export function dependenceOn(isVariable: (leaf: Leaf) => boolean): (node: Scalar) => boolean {
  const known = new Map<Scalar, boolean>();
  return (root) => {
    for (const node of reachable([root], (each) => known.has(each)))
      if (!known.has(node))
        known.set(node, node.leaf ? isVariable(node.leaf) : node.args.some((arg) => known.get(arg)));
    return known.get(root) as boolean;
  };
}

/**
 * Gives the changes of any expressions, from that of each leaf that `isVariable` accepts. `ordered` puts the summands in an
 * order that depends on those changes alone, so that changes that are equal are one node.
 */
export function changeBy(
  graph: Graph,
  isVariable: (leaf: Leaf) => boolean,
  change: (leaf: Leaf) => Scalar,
  ordered = false,
): (roots: readonly Scalar[]) => Scalar[] {
  const depends = dependenceOn(isVariable);
  const known = new Map<Scalar, Scalar>();
  const ofVariable = (node: Scalar): Scalar =>
    node.leaf ? change(node.leaf) : graph.rebuild(node, changesOf(node.args));
  const changesOf = (roots: readonly Scalar[]): Scalar[] => {
    const unknown = roots.filter((root) => !known.has(root));
    for (const [at, own] of partialsOfEach(graph, unknown, isVariable, depends).entries()) {
      const terms = Array.from(own, ([variable, slope]) => ({ slope, change: ofVariable(variable) }));
      if (ordered) terms.sort((a, b) => a.change.id - b.change.id);
      const sum = graph.sum(terms.length, (k) => graph.multiply(terms[k].slope, terms[k].change));
      known.set(unknown[at], sum);
    }
    return roots.map((root) => known.get(root) as Scalar);
  };
  return changesOf;
}
