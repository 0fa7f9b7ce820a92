// Scalar expressions as a graph in which equal subexpressions are one node, simplified as they are built.
// A node is younger than its arguments, so every pass is a loop in order of age and none recurses.
import { InputError } from "@ritzfem/base";
import { lookUp } from "./lookup.ts";
import type { Sampled } from "./sampled-node.ts";
import { TripleTable } from "./triple-table.ts";

/** The most nodes that one piece of work may add to a graph, and the most that it may have in all. */
const NODE_LIMIT = 200_000;
const GRAPH_LIMIT = 2 ** 22;

/** What each operation computes. Comparisons give 1 or 0. */
export const OPERATIONS = {
  add: (a: number, b: number): number => a + b,
  subtract: (a: number, b: number): number => a - b,
  multiply: (a: number, b: number): number => a * b,
  divide: (a: number, b: number): number => a / b,
  negate: (a: number): number => -a,
  less: (a: number, b: number): number => Number(a < b),
  atMost: (a: number, b: number): number => Number(a <= b),
  equal: (a: number, b: number): number => Number(a === b),
  select: (condition: number, a: number, b: number): number => (condition !== 0 ? a : b),
  min: Math.min,
  max: Math.max,
  abs: Math.abs,
  sqrt: Math.sqrt,
  pow: Math.pow,
  sin: Math.sin,
  cos: Math.cos,
  tan: Math.tan,
  asin: Math.asin,
  acos: Math.acos,
  atan: Math.atan,
  atan2: Math.atan2,
  sinh: Math.sinh,
  cosh: Math.cosh,
  tanh: Math.tanh,
  exp: Math.exp,
  log: Math.log,
  lookUp,
  // A value is the sum of these two. The first has no derivative, and the second has all of it. So a function that cannot be
  // differentiated as it is computed, such as one of eigenvalues, can be written as its Taylor series about the held value.
  held: (a: number): number => a,
  deviation: (): number => 0,
};
export type Operation = keyof typeof OPERATIONS;
export const COMPARISONS = ["less", "atMost", "equal"] as const;
const OPERATION_CODES = Object.fromEntries(Object.keys(OPERATIONS).map((name, code) => [name, code]));

/**
 * What a leaf stands for. `index` and `component` say which one; `axis` is that of a derivative, or -1. A `variable` is what
 * `diff` differentiates by, and `stored` is a committed number of history at the point.
 */
export interface Leaf {
  readonly kind:
    | "measure"
    | "test"
    | "trial"
    | "field"
    | "function"
    | "coordinate"
    | "normal"
    | "tangent"
    | "reference"
    | "jacobian"
    | "hasShape"
    | "clock"
    | "seed"
    | "variable"
    | "history"
    | "stored"
    | "weight"
    | "imaginary"
    | "cellSize"
    | "cellMetric"
    | "parameter"
    | "cellValue"
    | "input"
    | "kept"
    | "sampleWeight"
    | "table";
  readonly index: number;
  readonly component: number;
  readonly axis: number;
  /** 1 in the cell across an interior side. */
  readonly side: number;
  /** Of an unknown or a history variable: how often it is differentiated in time, or `PREVIOUS`. */
  readonly rate: number;
  /** Only in a term: the id of the sampled node that stands for the function, or `CURVATURE`. `component` is then of that. */
  readonly through?: number;
}

/** The `axis` of a derivative along the first axis of the reference cell. The others follow. */
export const ALONG_REFERENCE = 3;

/** As a term's trial function: the change of its test function, which is sampled and depends on the unknowns. */
export const CURVATURE = -1;

/** The rate of an unknown's value at the last time step. */
export const PREVIOUS = 3;

/** The lowest and highest power of some kind of leaf among an expression's terms. Infinity if not a polynomial. */
type Powers = readonly [number, number];
const COUNTED = ["measure", "test", "trial", "imaginary"] as const;
const NONE: Powers = [0, 0];
/** What most nodes have. */
const NO_POWERS = { measure: NONE, test: NONE, trial: NONE, imaginary: NONE };

/** Equations that are solved at each point. */
export interface LocalSystem {
  /** The unknowns are the components of these, in order. */
  readonly variables: readonly { readonly name: string; readonly size: number }[];
  /** A graph of its own, whose `trial` leaves are the unknowns and whose `input` leaves are the arguments. */
  readonly graph: Graph;
  readonly residuals: readonly Scalar[];
  /** The derivatives of the solution that have been found, by the arguments and their derivatives. */
  readonly slopes: Map<string, Scalar[]>;
}

/** A component of the solution of a system. The first arguments of its node are where the iteration starts. */
export interface Root {
  readonly system: LocalSystem;
  readonly component: number;
}

export interface Scalar {
  readonly id: number;
  readonly operation: Operation | "constant" | "leaf" | "root" | "sampled";
  readonly args: readonly Scalar[];
  readonly value?: number;
  readonly leaf?: Leaf;
  readonly root?: Root;
  readonly sampled?: Sampled;
  readonly powers: Record<(typeof COUNTED)[number], Powers>;
  /** The last search that met it, and its place in what that found. These spare every pass a set and a map. */
  search: number;
  place: number;
}

type NewScalar = Omit<Scalar, "id" | "search" | "place">;

function powersOf(kind: (typeof COUNTED)[number], operation: Scalar["operation"], args: readonly Scalar[]): Powers {
  const powers = args.map((arg) => arg.powers[kind]);
  if (powers.every((power) => power[1] === 0)) return NONE;
  const [a, b] = powers;
  if (operation === "multiply") return [a[0] + b[0], a[1] + b[1]];
  if (operation === "negate" || (operation === "divide" && b[1] === 0)) return a;
  const isSum = operation === "add" || operation === "subtract" || operation === "sampled";
  if (isSum || (operation === "select" && a[1] === 0)) {
    const terms = args.slice(isSum ? 0 : 1).flatMap((arg) => (arg.value === 0 ? [] : arg.powers[kind]));
    return [Math.min(...terms), Math.max(...terms)];
  }
  return [0, Number.POSITIVE_INFINITY];
}

function allPowersOf(operation: Scalar["operation"], args: readonly Scalar[]): Scalar["powers"] {
  if (args.every(({ powers }) => powers === NO_POWERS)) return NO_POWERS;
  const [measure, test, trial, imaginary] = COUNTED.map((kind) => powersOf(kind, operation, args));
  return { measure, test, trial, imaginary };
}

/** Whether a node is by its form a size or a sum of squares, such as the argument of a norm's root. */
export function isNeverNegative(root: Scalar): boolean {
  const pending = new Set([root]);
  for (const { operation, args, value } of pending) {
    if (operation === "abs" || operation === "sqrt" || (operation === "multiply" && args[0] === args[1])) continue;
    if (operation === "add" || operation === "multiply") for (const arg of args) pending.add(arg);
    else if (value === undefined || value < 0) return false;
  }
  return true;
}

let searches = 0;

function inOrderOfAge(nodes: Scalar[]): Scalar[] {
  let oldest = GRAPH_LIMIT;
  let youngest = 0;
  for (const { id } of nodes) {
    oldest = Math.min(oldest, id);
    youngest = Math.max(youngest, id);
  }
  if (nodes.length < 16 || youngest - oldest > 64 * nodes.length) return nodes.sort((a, b) => a.id - b.id);
  const places = new Int32Array(youngest - oldest + 1);
  for (let at = 0; at < nodes.length; at++) places[nodes[at].id - oldest] = at + 1;
  const ordered: Scalar[] = [];
  for (let at = 0; at < places.length; at++) if (places[at] > 0) ordered.push(nodes[places[at] - 1]);
  return ordered;
}

/** The nodes that `roots` depend on, arguments first. It does not look at the arguments of a node at which it `stops`. */
export function reachable(roots: readonly Scalar[], stops?: (node: Scalar) => boolean): Scalar[] {
  const search = ++searches;
  const found: Scalar[] = [];
  for (let at = -1; at < found.length; at++) {
    if (at >= 0 && stops?.(found[at])) continue;
    const next = at < 0 ? roots : found[at].args;
    for (let k = 0; k < next.length; k++) {
      if (next[k].search !== search) found.push(next[k]);
      next[k].search = search;
    }
  }
  return inOrderOfAge(found);
}

/** To stop at these leaves out what is only needed at other points of the cell. */
export function isSampled({ sampled }: Scalar): boolean {
  return sampled !== undefined;
}

/** Whether any node that `roots` depend on passes a test. It stops at the first. */
export function someNode(roots: readonly Scalar[], test: (node: Scalar) => boolean): boolean {
  const seen = new Set(roots);
  for (const node of seen) {
    if (test(node)) return true;
    for (const arg of node.args) seen.add(arg);
  }
  return false;
}

function placeIn(nodes: readonly Scalar[], node: Scalar): number {
  if (nodes[node.place] === node) return node.place;
  let low = 0;
  for (let high = nodes.length - 1; low < high; ) {
    const middle = (low + high) >> 1;
    if (nodes[middle].id < node.id) low = middle + 1;
    else high = middle;
  }
  return nodes[low] === node ? low : nodes.length;
}

/** One result for each node under `roots`, made from the results of its arguments. A node at which it `stops` is given none. */
export function fold<T>(
  roots: readonly Scalar[],
  visit: (node: Scalar, args: T[]) => T,
  stops?: (node: Scalar) => boolean,
): (node: Scalar) => T {
  const nodes = reachable(roots, stops);
  const results: T[] = [];
  const resultOf = (node: Scalar): T => results[placeIn(nodes, node)];
  for (const node of nodes) {
    node.place = results.length;
    results.push(visit(node, stops?.(node) ? [] : node.args.map(resultOf)));
  }
  return resultOf;
}

export class Graph {
  private readonly nodes: Scalar[] = [];
  /** The ids of the nodes that are operations. The others are found by a text, or by their value. */
  private readonly applied = new TripleTable();
  private readonly named = new Map<string | number, Scalar>();
  private readonly systems: LocalSystem[] = [];
  /** By their ids. */
  readonly sampledNodes = new Map<number, Scalar>();
  /** The real and the imaginary part of each complex node that has been taken apart. */
  readonly complexParts = new Map<Scalar, readonly [Scalar, Scalar]>();
  /** The kinds of leaves that it has. */
  readonly leafKinds = new Set<Leaf["kind"]>();
  private limit = NODE_LIMIT;
  readonly zero: Scalar = this.constant(0);
  readonly one: Scalar = this.constant(1);

  /** Begins a new piece of work, such as a kernel. A model of many kinds of element has dozens. */
  renewLimit(): void {
    this.limit = Math.min(GRAPH_LIMIT, this.nodes.length + NODE_LIMIT);
  }

  private intern(key: string | number, make: () => NewScalar): Scalar {
    const known = this.named.get(key);
    if (known) return known;
    const node = this.register(make());
    this.named.set(key, node);
    return node;
  }

  private register({ operation, args, value, leaf, root, sampled, powers }: NewScalar): Scalar {
    if (this.nodes.length >= this.limit)
      throw new InputError(`The expression expands past the limit of ${NODE_LIMIT} operations.`);
    // Nodes of one shape keep the passes over them quick.
    const node = { id: this.nodes.length, operation, args, value, leaf, root, sampled, powers, search: 0, place: 0 };
    this.nodes.push(node);
    return node;
  }

  constant(value: number): Scalar {
    return this.intern(value, () => ({ operation: "constant", args: [], value, powers: NO_POWERS }));
  }

  leaf(kind: Leaf["kind"], index = 0, component = 0, axis = -1, side = 0, rate = 0): Scalar {
    return this.intern(`${kind} ${index} ${component} ${axis} ${side} ${rate}`, () => {
      this.leafKinds.add(kind);
      const [measure, test, trial, imaginary] = COUNTED.map(
        (counted): Powers => (kind === counted && rate !== PREVIOUS ? [1, 1] : NONE),
      );
      return {
        operation: "leaf",
        args: [],
        leaf: { kind, index, component, axis, side, rate },
        powers: (COUNTED as readonly string[]).includes(kind) ? { measure, test, trial, imaginary } : NO_POWERS,
      };
    });
  }

  /** A leaf that differs from another in some ways. */
  changed(leaf: Leaf, changes: Partial<Leaf>): Scalar {
    const { kind, index, component, axis, side, rate } = { ...leaf, ...changes };
    return this.leaf(kind, index, component, axis, side, rate);
  }

  apply(operation: Operation, ...args: Scalar[]): Scalar {
    if (args[0].value !== undefined && args.every((arg) => arg.value !== undefined)) {
      const compute: (...values: number[]) => number = OPERATIONS[operation];
      return this.constant(compute(...args.map((arg) => arg.value as number)));
    }
    const simpler = this.simplify(operation, args[0], args[1], args[2]);
    if (simpler) return simpler;
    if ((operation === "add" || operation === "multiply") && args[0].id > args[1].id) args.reverse();
    const first = OPERATION_CODES[operation] * GRAPH_LIMIT + args[0].id;
    const second = args.length > 1 ? args[1].id : 0;
    const third = args.length > 2 ? args[2].id : 0;
    const known = this.applied.get(first, second, third);
    if (known >= 0) return this.nodes[known];
    const node = this.register({ operation, args, powers: allPowersOf(operation, args) });
    this.applied.set(first, second, third, node.id);
    return node;
  }

  root(root: Root, args: readonly Scalar[]): Scalar {
    if (!this.systems.includes(root.system)) this.systems.push(root.system);
    const key = `root ${this.systems.indexOf(root.system)} ${root.component} ${args.map((arg) => arg.id).join(" ")}`;
    return this.intern(key, () => ({ operation: "root", args, root, powers: allPowersOf("root", args) }));
  }

  sampled(sampled: Sampled, args: readonly Scalar[]): Scalar {
    if (args.every((arg) => arg === this.zero)) return this.zero;
    const key = `${sampled.sampling.key}: ${sampled.component} ${sampled.along} ${args.map((arg) => arg.id).join(" ")}`;
    const node = this.intern(key, () => ({
      operation: "sampled",
      args,
      sampled,
      powers: allPowersOf("sampled", args),
    }));
    this.sampledNodes.set(node.id, node);
    return node;
  }

  /** The operation of a node, on other arguments. */
  rebuild({ operation, root, sampled }: Scalar, args: readonly Scalar[]): Scalar {
    if (sampled) return this.sampled(sampled, args);
    return root ? this.root(root, args) : this.apply(operation as Operation, ...args);
  }

  add(a: Scalar, b: Scalar): Scalar {
    return this.apply("add", a, b);
  }

  subtract(a: Scalar, b: Scalar): Scalar {
    return this.apply("subtract", a, b);
  }

  multiply(a: Scalar, b: Scalar): Scalar {
    return this.apply("multiply", a, b);
  }

  divide(a: Scalar, b: Scalar): Scalar {
    return this.apply("divide", a, b);
  }

  negate(a: Scalar): Scalar {
    return this.apply("negate", a);
  }

  /** The sum of `term(0)` … `term(count - 1)`. */
  sum(count: number, term: (index: number) => Scalar): Scalar {
    let total = this.zero;
    for (let index = 0; index < count; index++) total = this.add(total, term(index));
    return total;
  }

  /** `roots` with the leaves replaced for which `replacement` gives something. */
  substitute(roots: readonly Scalar[], replacement: (leaf: Leaf) => Scalar | undefined): Scalar[] {
    const rebuilt = fold<Scalar>(roots, (node, args) => {
      if (node.leaf) return replacement(node.leaf) ?? node;
      return args.every((arg, at) => arg === node.args[at]) ? node : this.rebuild(node, args);
    });
    return roots.map(rebuilt);
  }

  /** Expressions of another graph in this one, with every leaf replaced. */
  copy(roots: readonly Scalar[], replacement: (leaf: Leaf) => Scalar): Scalar[] {
    const copied = fold<Scalar>(roots, (node, args) => {
      if (node.leaf) return replacement(node.leaf);
      return node.value === undefined ? this.rebuild(node, args) : this.constant(node.value);
    });
    return roots.map(copied);
  }

  private simplify(operation: Operation, a: Scalar, b: Scalar, c: Scalar): Scalar | undefined {
    switch (operation) {
      case "add":
        if (a.value === 0 || b.value === 0) return a.value === 0 ? b : a;
        if (b.operation === "negate") return this.subtract(a, b.args[0]);
        return a.operation === "negate" ? this.subtract(b, a.args[0]) : undefined;
      case "subtract":
        if (b.value === 0) return a;
        return a.value === 0 ? this.negate(b) : undefined;
      case "multiply":
        // The square of a size is smooth at zero, although the size is not.
        if (a === b && a.operation === "sqrt" && isNeverNegative(a.args[0])) return a.args[0];
        if (a === b && a.operation === "abs") return this.multiply(a.args[0], a.args[0]);
        if (b.value !== undefined) [a, b] = [b, a];
        if (a.value === 0 || a.value === 1) return a.value === 0 ? a : b;
        return a.value === -1 ? this.negate(b) : undefined;
      case "divide":
        return a.value === 0 || b.value === 1 ? a : undefined;
      case "negate":
        return a.operation === "negate" ? a.args[0] : undefined;
      case "select":
        if (a.value !== undefined) return a.value !== 0 ? b : c;
        return b === c ? b : undefined;
      case "pow":
        return b.value === undefined ? undefined : this.constantPower(a, b.value);
      default:
        return undefined;
    }
  }

  /** Small whole powers become products, which are exact polynomials and need no call. */
  private constantPower(base: Scalar, exponent: number): Scalar | undefined {
    if (exponent === 0.5) return this.apply("sqrt", base);
    if (!Number.isInteger(exponent) || Math.abs(exponent) > 64) return undefined;
    let power = this.one;
    for (let rest = Math.abs(exponent), square = base; rest > 0; rest >>= 1) {
      if (rest & 1) power = this.multiply(power, square);
      if (rest > 1) square = this.multiply(square, square);
    }
    return exponent < 0 ? this.divide(this.one, power) : power;
  }
}
