// The values that the leaves of a graph stand for: numbers, fields, functions, values by cell and committed history.

import type { Field, Value } from "@ritzfem/dof";
import type { Mesh } from "@ritzfem/mesh";
import type { Piecewise, PointFunction } from "./form.ts";
import { Graph, type Leaf, PREVIOUS, reachable, type Scalar, someNode } from "./graph.ts";
import { type Curve, LONG_TABLE, register, Table } from "./lookup.ts";
import type { Site } from "./site.ts";
import { identity, Mistake, scalar, type Tensor, tensor, zip } from "./tensor.ts";
import { mayReadTime, previousOfFunction, rateOfFunction } from "./time-function.ts";

/** The committed history: `width` numbers at each point of each cell, and where those of each cell start. */
export interface StoredHistory {
  readonly values: Float64Array;
  readonly width: number;
  readonly starts: ArrayLike<number>;
}

export function requireRising(xs: readonly number[]): void {
  const fall = xs.findIndex((x, at) => x <= xs[at - 1]);
  if (fall > 0)
    throw new Mistake(`The rows of a table must rise in x, but row ${fall + 1} has ${xs[fall]} after ${xs[fall - 1]}.`);
}

export function indexIn<T>(list: T[], item: T): number {
  return list.includes(item) ? list.indexOf(item) : list.push(item) - 1;
}

export class Bindings {
  readonly graph = new Graph();
  readonly mesh: Mesh | undefined;
  readonly numbers: number[] = [];
  readonly fields: Field<Value>[] = [];
  readonly functions: PointFunction[] = [];
  /** For each `cellValue` leaf: its pieces, and the number that it takes on each. */
  readonly cellValues: { piecewise: Piecewise; numbers: number[]; site: Site }[] = [];
  /** Where each node was first written, by the user if it was. */
  readonly sites = new Map<Scalar, Site>();
  /** The time, the time step, and the weights of a Jacobian's derivatives. */
  readonly clock = Float64Array.of(0, 1, 0, 0, 0);
  /** What the `stored` leaves read. */
  stored: StoredHistory | undefined;
  /** Puts the present state in place of the unknowns. A binding of the state sets it. */
  atState: (roots: readonly Scalar[]) => readonly Scalar[] = (roots) => roots;
  /** Whether equal values share a leaf, so that text which is lowered twice gives the same nodes. */
  protected sharing = false;
  private readonly running: boolean;
  private readonly tables = new Map<unknown, Scalar>();
  /** They last as long as this holds them. */
  private readonly curves: Curve[] = [];

  constructor(mesh: Mesh | undefined, running: boolean) {
    this.mesh = mesh;
    this.running = running;
  }

  /** The value of a node that depends on bound numbers alone. */
  constantOf(node: Scalar): number | undefined {
    const known = ({ kind, index }: Leaf): Scalar | undefined =>
      kind === "parameter" || (kind === "clock" && !this.running)
        ? this.graph.constant((kind === "clock" ? this.clock : this.numbers)[index])
        : undefined;
    return this.graph.substitute([node], known)[0].value;
  }

  /** Replaces leaves as the graph does. Each part keeps the place where it was written, for an error to point at. */
  substitute(roots: readonly Scalar[], replacement: (leaf: Leaf) => Scalar | undefined): Scalar[] {
    const written = reachable(roots).filter((node) => this.sites.has(node));
    const rebuilt = this.graph.substitute([...written, ...roots], replacement);
    for (const [at, node] of written.entries()) this.place(rebuilt[at], this.sites.get(node) as Site);
    return rebuilt.slice(written.length);
  }

  /** The leaf by which `lookUp` finds a curve. */
  numberOfCurve(curve: Curve): Scalar {
    this.curves.push(curve);
    return this.bindNumber(register(curve));
  }

  protected place(node: Scalar, site: Site): void {
    const first = this.sites.get(node);
    if (!first || (first.source.builtIn && !site.source.builtIn)) this.sites.set(node, site);
  }

  protected bindNumber(value: number): Scalar {
    if (Number.isNaN(value)) throw new Mistake("This value is NaN.");
    return this.graph.leaf("parameter", this.sharing ? indexIn(this.numbers, value) : this.numbers.push(value) - 1);
  }

  /** The number of a table, if it is a long list of plain numbers. */
  protected bindLongTable(rows: unknown): Scalar | undefined {
    if (!Array.isArray(rows) || rows.length < LONG_TABLE) return undefined;
    if (!rows.every((row) => Array.isArray(row) && row.length === 2 && row.every(Number.isFinite))) return undefined;
    requireRising(rows.map(([x]) => x));
    const number = this.tables.get(rows) ?? this.numberOfCurve(new Table(Float64Array.from(rows.flat())));
    this.tables.set(rows, number);
    return number;
  }

  /** The shape of a function's values is found by calling it at a node. */
  protected bindFunction(compute: PointFunction): Tensor {
    if (!this.mesh) throw new Mistake("A function of position is not a constant.");
    const axes = this.mesh.coordinateDimension;
    const first = this.mesh.blocks[0].nodes[0] * axes;
    const [x, y = 0, z = 0] = this.mesh.coordinates.subarray(first, first + axes);
    const shape: number[] = [];
    let sample: unknown = compute(x, y, z, this.clock[0]);
    for (; typeof sample === "object" && sample !== null; sample = (sample as unknown[])[0])
      shape.push((sample as unknown[]).length);
    if (typeof sample !== "number" && typeof sample !== "boolean") {
      throw new Mistake(`The function must return numbers, but gave ${String(sample)}.`);
    }
    const index = indexIn(this.functions, compute);
    return tensor(shape, (k) => this.graph.leaf("function", index, k));
  }

  /** Constant numbers become one value per cell. Anything else is chosen by the cell's piece. */
  protected bindPieces(piecewise: Piecewise, values: readonly Tensor[], site: Site): Tensor {
    const { graph } = this;
    if (values.length === 0) throw new Mistake(`No ${piecewise.what} is given.`);
    if (values.length === 1 && piecewise.pieces[0][0] === undefined) return values[0];
    // The results of shells and beams are large expressions, which would take long to fold.
    const mayBeConstant = ({ shape, entries }: Tensor): boolean =>
      shape.length === 0 &&
      !someNode(entries, ({ sampled, leaf }) => sampled !== undefined || leaf?.kind === "reference");
    const constants = values.map((value) => (mayBeConstant(value) ? this.constantOf(value.entries[0]) : undefined));
    if (constants.every((constant) => constant !== undefined)) return scalar(this.byCell(piecewise, constants, site));
    const piece = this.byCell(piecewise, [...values.keys()], site);
    const matrixSize = values.find((value) => value.shape.length === 2)?.shape[0];
    return values
      .map((value) => (matrixSize && value.shape.length === 0 ? identity(graph, matrixSize, value.entries[0]) : value))
      .reduce((others, value, at) => {
        const here = graph.apply("equal", piece, graph.constant(at));
        return zip(graph, "choose between", value, others, (yes, no) => graph.apply("select", here, yes, no));
      });
  }

  /** The rate or the previous value of a function. */
  protected givenInTime(leaf: Leaf): Scalar | undefined {
    if (leaf.rate === 0 || leaf.kind !== "function") return undefined;
    const compute = this.functions[leaf.index];
    const earlier = leaf.rate === PREVIOUS;
    if (!mayReadTime(compute)) return earlier ? this.graph.changed(leaf, { rate: 0 }) : this.graph.zero;
    const derived = (earlier ? previousOfFunction : rateOfFunction)(compute, () => this.clock[1]);
    return this.graph.changed(leaf, { index: indexIn(this.functions, derived), rate: 0 });
  }

  private byCell(piecewise: Piecewise, numbers: number[], site: Site): Scalar {
    const isSame = (other: Bindings["cellValues"][number]): boolean =>
      other.numbers.length === numbers.length &&
      other.numbers.every((number, at) => number === numbers[at]) &&
      other.piecewise.pieces.every(([on], at) => on === piecewise.pieces[at][0]);
    const known = this.sharing ? this.cellValues.findIndex(isSame) : -1;
    return this.graph.leaf("cellValue", known >= 0 ? known : this.cellValues.push({ piecewise, numbers, site }) - 1);
  }
}
