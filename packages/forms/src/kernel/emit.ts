// Writes the code for scalar expressions. Each value is a pair of doubles, one for each of two cells.

import { InputError } from "@ritzfem/base";
import {
  COMPARISONS,
  type Leaf,
  type LocalSystem,
  type Operation,
  type Root,
  reachable,
  type Scalar,
} from "../graph.ts";
import { type Code, call, f64x2, get, joined, type ModuleWriter, set } from "./wasm.ts";

/** Values share locals once they are dead, so a kernel may have more of them than an engine allows locals. */
const OPERATION_LIMIT = 150_000;

const DIRECT = ["add", "subtract", "multiply", "divide", "negate", "min", "max", "abs", "sqrt"] as const;

const among = <T extends Operation>(list: readonly T[], operation: string): operation is T =>
  list.includes(operation as T);

/** Writes the code that solves a system, and returns the locals of its solution. */
type Solver = (system: LocalSystem, args: readonly Code[]) => number[];

export class Emitter {
  private readonly writer: ModuleWriter;
  private readonly load: (leaf: Leaf) => Code;
  private readonly solve: Solver | undefined;
  private readonly locals = new Map<Scalar, number>();
  private readonly loads = new Map<Scalar, Code>();
  /** For each system, the locals of its solution by the nodes of its arguments. */
  private readonly solutions = new Map<LocalSystem, Map<string, number[]>>();

  /** `load` gives the code that reads a leaf. A `function` leaf may use `host` on the position, which is computed first. */
  constructor(writer: ModuleWriter, load: (leaf: Leaf) => Code, solve?: Solver) {
    this.solve = solve;
    this.writer = writer;
    this.load = load;
  }

  /** Computes whatever of `roots` has not been computed yet. */
  compute(roots: readonly Scalar[]): void {
    for (const node of reachable(roots)) {
      const isRead = node.value !== undefined || (node.leaf && node.leaf.kind !== "function");
      if (isRead || this.locals.has(node)) continue;
      if (this.writer.localCount > OPERATION_LIMIT) {
        throw new InputError(`The expression expands past the limit of ${OPERATION_LIMIT} operations at a point.`);
      }
      const local = node.root ? this.solved(node.root, node.args) : this.writer.vector();
      if (among(DIRECT, node.operation)) {
        for (const arg of node.args) this.writer.emit(this.value(arg));
        this.writer.emit(f64x2[node.operation], set(local));
      } else if (!node.root) this.writer.emit(node.leaf ? this.load(node.leaf) : this.operate(node), set(local));
      this.locals.set(node, local);
    }
  }

  /** The code that puts a computed node on the stack. */
  value(node: Scalar): Code {
    if (node.value !== undefined) return f64x2.constant(node.value);
    const local = this.locals.get(node);
    if (local !== undefined) return get(local);
    const code = this.loads.get(node) ?? this.load(node.leaf as Leaf);
    this.loads.set(node, code);
    return code;
  }

  /** The code that calls a function of the host once for each cell. */
  host(name: string, args: readonly Scalar[]): Code {
    const index = this.writer.host(name, args.length);
    const lane = (at: number): Code => [
      ...args.flatMap((arg) => [...this.value(arg), ...f64x2.extract(at)]),
      ...call(index),
    ];
    return [...lane(0), ...f64x2.splat, ...lane(1), ...f64x2.replace(1)];
  }

  private solved({ system, component }: Root, args: readonly Scalar[]): number {
    const known = this.solutions.get(system) ?? new Map<string, number[]>();
    const key = args.map(({ id }) => id).join();
    const values = args.map((arg) => this.value(arg));
    const locals = known.get(key) ?? (this.solve as Solver)(system, values);
    this.solutions.set(system, known.set(key, locals));
    return locals[component];
  }

  private operate({ operation, args }: Scalar): Code {
    const values = args.map((arg) => this.value(arg));
    if (among(COMPARISONS, operation)) return joined(...values, f64x2[operation], f64x2.constant(1), f64x2.and);
    if (operation === "held") return values[0];
    if (operation === "deviation") return f64x2.constant(0);
    if (operation !== "select") return this.host(operation, args);
    return joined(values[1], values[2], values[0], f64x2.constant(0), f64x2.notEqual, f64x2.bitselect);
  }
}
