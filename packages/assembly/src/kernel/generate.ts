// Generates the kernel for one cell type and one number of points. It works on two cells at once, one in each lane.
//
//   memory: | numbers | table: a row for each point | scratch | inputs: by pairs | matrices | vectors | values |
//
// The table holds the weights and the reference shape functions as data, so one kernel serves every side and point.
import type { CellType } from "@ritzfem/mesh";
import { nodalBasis, referenceCell } from "@ritzfem/mesh/internal";
import { fold, type Graph, type Leaf, reachable, type Scalar } from "../language/graph.ts";
import { determinant, dot, inner, inverse, matrix, type Tensor, tensor, transpose } from "../language/tensor.ts";
import { type Contraction, emitContraction } from "./contraction.ts";
import { Emitter } from "./emit.ts";
import { type Code, f64x2, get, i32, ModuleWriter, set } from "./wasm.ts";

const CHUNK_BYTES = 1 << 17;
/** Up to this many entries, an element matrix is summed in locals. Larger ones go through `emitContraction`. */
const SMALL_MATRIX = 36;

export interface VectorTerm {
  readonly test: Leaf;
  readonly coefficient: Scalar;
}

export interface MatrixTerm extends VectorTerm {
  readonly trial: Leaf;
}

/** What to compute on each cell. `values` are integrated, or else given at each point. */
export interface Work {
  readonly matrix?: readonly MatrixTerm[];
  readonly lowerOnly?: boolean;
  readonly vector?: readonly VectorTerm[];
  readonly values?: readonly Scalar[];
  readonly pointwise?: boolean;
}

interface Element {
  readonly type: CellType;
  readonly components: number;
}

export interface Setting {
  readonly geometry: CellType;
  readonly axes: number;
  readonly onSide: boolean;
  readonly points: number;
  readonly unknowns: readonly Element[];
  readonly fields: readonly Element[];
  readonly numbers: number;
  readonly cellValues: number;
}

/** Offsets and lengths are in doubles. */
export interface Layout {
  readonly types: readonly CellType[];
  readonly table: number;
  readonly inputs: number;
  readonly slots: number;
  readonly chunk: number;
  readonly dofs: number;
  readonly outputs: readonly { readonly start: number; readonly stride: number }[];
  readonly end: number;
}

const nodeCount = (type: CellType): number => nodalBasis(type).nodeCount;
const widthOf = ({ type, components }: Element): number => nodeCount(type) * components;

function runningTotal(first: number, sizes: readonly number[]): number[] {
  const offsets = [first];
  for (const size of sizes) offsets.push(offsets[offsets.length - 1] + size);
  return offsets;
}

export function coefficientsOf({ matrix = [], vector = [], values = [] }: Work): Scalar[] {
  return [...matrix, ...vector].map((term) => term.coefficient).concat(values);
}

/** The geometry and the shape functions at a point, as expressions in the table and the inputs. */
class PointGeometry {
  readonly types: CellType[];
  readonly columns: number[];
  readonly slots: number[];
  readonly position: Scalar[];
  readonly weight: Scalar;
  private readonly graph: Graph;
  private readonly setting: Setting;
  private readonly inverse: Tensor;
  private readonly normal: readonly Scalar[];

  constructor(g: Graph, setting: Setting) {
    const { geometry, axes, fields, unknowns } = setting;
    const { dimension } = nodalBasis(geometry);
    this.graph = g;
    this.setting = setting;
    this.types = [...new Set([geometry, ...[...unknowns, ...fields].map((element) => element.type)])];
    this.columns = runningTotal(
      1,
      this.types.map((type) => nodeCount(type) * (dimension + 1)),
    );
    this.slots = runningTotal(0, [nodeCount(geometry) * axes, ...fields.map(widthOf), setting.cellValues]);

    // Offsets from the first node keep their digits on a mesh far from the origin.
    const blend = (axis: number, along: number): Scalar =>
      g.sum(nodeCount(geometry) - 1, (k) =>
        g.multiply(this.reference(geometry, k + 1, along), this.offset(k + 1, 0, axis)),
      );
    this.position = Array.from({ length: axes }, (_, axis) => g.add(g.leaf("input", axis), blend(axis, -1)));
    const jacobian = matrix(axes, dimension, blend);
    const metric = dot(g, transpose(jacobian), jacobian);
    const solid = axes === dimension;
    this.inverse = solid ? inverse(g, jacobian) : dot(g, inverse(g, metric), transpose(jacobian));
    let scale = solid ? g.apply("abs", determinant(g, jacobian)) : g.apply("sqrt", determinant(g, metric));

    const at = (axis: number, along: number): Scalar => jacobian.entries[(axis % axes) * dimension + along];
    const across = (axis: number): Scalar => {
      if (axes === 2) return axis === 0 ? at(1, 0) : g.negate(at(0, 0));
      return g.subtract(g.multiply(at(axis + 1, 0), at(axis + 2, 1)), g.multiply(at(axis + 2, 0), at(axis + 1, 1)));
    };
    const referenceNormal = tensor([dimension], (along) => g.leaf("parameter", setting.numbers + along));
    const direction = setting.onSide
      ? dot(g, referenceNormal, this.inverse)
      : tensor([axes], (axis) => (axes === dimension + 1 ? across(axis) : g.zero));
    const length = g.apply("sqrt", inner(g, direction, direction));
    this.normal = direction.entries.map((entry) => g.divide(entry, length));
    if (setting.onSide) scale = g.multiply(scale, length); // Nanson's formula
    this.weight = g.multiply(g.leaf("table", 0), scale);
  }

  /** A shape function, or its derivative along an axis of space. */
  shape(type: CellType, node: number, axis: number): Scalar {
    return this.carry(axis, (along) => this.reference(type, node, along));
  }

  /** What a leaf of the language is in the kernel. */
  resolve({ kind, index, component, axis }: Leaf): Scalar | undefined {
    const { graph: g, setting, slots } = this;
    if (kind === "coordinate") return this.position[index];
    if (kind === "normal") return this.normal[index];
    if (kind === "cellSize") return this.diameter();
    if (kind === "cellValue") return g.leaf("input", slots[slots.length - 2] + index);
    if (kind !== "field") return undefined;
    const { type, components } = setting.fields[index];
    const value = (node: number): Scalar => g.leaf("input", slots[index + 1] + node * components + component);
    return this.carry(axis, (along) =>
      g.sum(nodeCount(type), (node) => g.multiply(this.reference(type, node, along), value(node))),
    );
  }

  private carry(axis: number, inReference: (along: number) => Scalar): Scalar {
    if (axis < 0) return inReference(-1);
    const [dimension, axes] = this.inverse.shape;
    return this.graph.sum(dimension, (along) =>
      this.graph.multiply(inReference(along), this.inverse.entries[along * axes + axis]),
    );
  }

  private reference(type: CellType, node: number, along: number): Scalar {
    const basis = nodalBasis(type);
    const { dimension } = basis;
    if (along >= 0 && basis.order === 1 && referenceCell(basis.shape).simplex) {
      const gradients = new Float64Array(basis.nodeCount * dimension);
      basis.evaluate(basis.nodes[0], new Float64Array(basis.nodeCount), gradients);
      return this.graph.constant(gradients[node * dimension + along]);
    }
    const column = along < 0 ? node : basis.nodeCount + node * dimension + along;
    return this.graph.leaf("table", this.columns[this.types.indexOf(type)] + column);
  }

  private offset(to: number, from: number, axis: number): Scalar {
    const { graph: g, setting } = this;
    return g.subtract(g.leaf("input", to * setting.axes + axis), g.leaf("input", from * setting.axes + axis));
  }

  private diameter(): Scalar {
    const { graph: g, setting } = this;
    const squares = referenceCell(nodalBasis(setting.geometry).shape).vertices.flatMap((_, a) =>
      Array.from({ length: a }, (_, b) =>
        g.sum(setting.axes, (axis) => g.apply("pow", this.offset(a, b, axis), g.constant(2))),
      ),
    );
    return g.apply(
      "sqrt",
      squares.reduce((a, b) => g.apply("max", a, b)),
    );
  }
}

/** One point's share of the outputs: sums by their place in each output, and factors to contract after the loop. */
interface Plan {
  readonly sums: Map<number, Scalar>[];
  readonly stored: Scalar[];
  readonly contractions: Contraction[];
}

function plan(g: Graph, work: Work, { unknowns, points }: Setting, geometry: PointGeometry): Plan {
  const roots = coefficientsOf(work);
  const resolved = new Map(g.substitute(roots, (leaf) => geometry.resolve(leaf)).map((node, at) => [roots[at], node]));
  const weighted = (node: Scalar): Scalar =>
    g.multiply(resolved.get(node) as Scalar, work.pointwise ? g.one : geometry.weight);
  const firsts = runningTotal(0, unknowns.map(widthOf));
  const size = firsts[unknowns.length];
  const { sums, stored, contractions }: Plan = {
    sums: [new Map(), new Map(), new Map()],
    stored: [],
    contractions: [],
  };
  const addTo = (output: number, place: number, share: Scalar): void => {
    sums[output].set(place, g.add(sums[output].get(place) ?? g.zero, share));
  };

  for (const [at, value] of (work.values ?? []).entries()) addTo(2, at, weighted(value));
  for (const { test, coefficient } of work.vector ?? []) {
    const { type, components } = unknowns[test.index];
    for (let node = 0; node < nodeCount(type); node++) {
      const share = g.multiply(weighted(coefficient), geometry.shape(type, node, test.axis));
      addTo(1, firsts[test.index] + node * components + test.component, share);
    }
  }

  for (const [f, row] of unknowns.entries()) {
    for (const [h, column] of unknowns.entries()) {
      const terms = (work.matrix ?? []).filter(({ test, trial }) => test.index === f && trial.index === h);
      if (terms.length === 0 || (work.lowerOnly && h > f)) continue;
      // An entry is the sum over points and over the test's derivatives of (test factor) × (flux of the trial).
      const axes = [...new Set(terms.map(({ test }) => test.axis))];
      const fluxes = new Map<string, MatrixTerm[]>();
      for (const term of terms) {
        const key = `${term.test.component} ${term.trial.component} ${term.test.axis}`;
        fluxes.set(key, [...(fluxes.get(key) ?? []), term]);
      }
      const groups = [...fluxes.values()];
      const factors = Array.from({ length: nodeCount(row.type) }, (_, i) =>
        axes.map((axis) => geometry.shape(row.type, i, axis)),
      );
      const flux = Array.from({ length: nodeCount(column.type) }, (_, j) =>
        groups.map((group) =>
          g.sum(group.length, (k) =>
            g.multiply(weighted(group[k].coefficient), geometry.shape(column.type, j, group[k].trial.axis)),
          ),
        ),
      );
      const products = groups.map(([{ test, trial }], at) => ({
        place: (firsts[f] + test.component) * size + firsts[h] + trial.component,
        factor: axes.indexOf(test.axis),
        flux: at,
      }));
      const triangular = work.lowerOnly === true && f === h;
      const steps = [row.components * size, column.components];
      if (size * size > (points === 1 ? 4 : 1) * SMALL_MATRIX) {
        const rows = { count: factors.length, start: stored.length, width: axes.length, step: steps[0] };
        stored.push(...factors.flat());
        const columns = { count: flux.length, start: stored.length, width: groups.length, step: steps[1] };
        stored.push(...flux.flat());
        contractions.push({ rows, columns, products, triangular });
        continue;
      }
      for (const [i, factor] of factors.entries()) {
        for (const [j, fluxOf] of flux.slice(0, triangular ? i + 1 : undefined).entries()) {
          for (const each of products) {
            addTo(0, each.place + i * steps[0] + j * steps[1], g.multiply(factor[each.factor], fluxOf[each.flux]));
          }
        }
      }
    }
  }
  return { sums, stored, contractions };
}

/** The kernel's `run(pairs)` returns 0, or NaN if some sum is not finite. */
export function generate(g: Graph, work: Work, setting: Setting): { bytes: Uint8Array<ArrayBuffer>; layout: Layout } {
  const geometry = new PointGeometry(g, setting);
  const { sums, stored, contractions } = plan(g, work, setting, geometry);
  const { points } = setting;
  const dofs = setting.unknowns.reduce((total, element) => total + widthOf(element), 0);
  const valueCount = work.values?.length ?? 0;
  const strides = [
    work.matrix?.length ? dofs * dofs : 0,
    work.vector?.length ? dofs : 0,
    valueCount * (work.pointwise ? points : 1),
  ];
  const [slots, row] = [geometry.slots.at(-1) as number, geometry.columns.at(-1) as number];
  const chunk = 2 * Math.max(4, Math.floor(CHUNK_BYTES / 16 / (slots + strides[0] + strides[1] + strides[2])));
  const sizes = [
    setting.numbers + 3,
    points * row,
    2 * points * stored.length,
    chunk * slots,
    ...strides.map((stride) => chunk * stride),
  ];
  const [, table, scratch, inputs, ...starts] = runningTotal(
    0,
    sizes.map((size) => size + (size % 2)),
  );
  const outputs = strides.map((stride, at) => ({ start: starts[at], stride }));

  const writer = new ModuleWriter();
  const [input, tableRow, scratchRow, sample, ...output] = Array.from({ length: 7 }, () => writer.integer());
  const [check, spare] = [writer.vector(), writer.vector()];
  const emitter: Emitter = new Emitter(writer, ({ kind, index, component }): Code => {
    if (kind === "input") return [...get(input), ...f64x2.load(8 * inputs + 16 * index)];
    if (kind === "table") return [...get(tableRow), ...f64x2.loadSplat(8 * (table + index))];
    if (kind === "function") return emitter.host(`${index} ${component}`, geometry.position);
    return [...i32.constant(0), ...f64x2.loadSplat(8 * index)];
  });
  const store = (to: number, address: number, place: number, value: Code): void => {
    const { start, stride } = outputs[to];
    writer.emit(value, set(spare), get(check), get(spare), f64x2.add, set(check));
    for (const lane of [0, 1])
      writer.emit(get(address), get(spare), f64x2.storeLane(8 * (start + lane * stride + place), lane));
  };

  const shares = sums.flatMap((sum, to) =>
    [...sum].map(([place, node]) => ({ to, place, node, total: writer.vector() })),
  );
  let roots = [...shares.map((share) => share.node), ...stored];
  const callsBack = reachable(roots).some((node) => node.leaf?.kind === "function");
  if (callsBack) roots = [...geometry.position, ...roots];
  const varies = fold<boolean>(
    roots,
    (node, args) => node.leaf?.kind === "table" || node.leaf?.kind === "function" || args.includes(true),
  );
  const direct = points === 1 || work.pointwise;

  writer.repeat(get(writer.argument), () => {
    writer.emit(i32.constant(0), set(tableRow), i32.constant(0), set(scratchRow), get(output[2]), set(sample));
    if (points > 1) emitter.compute(reachable(roots).filter((node) => !varies(node)));
    if (!direct) for (const { total } of shares) writer.emit(f64x2.constant(0), set(total));
    const atPoint = (): void => {
      if (callsBack) emitter.compute(geometry.position);
      emitter.compute(roots);
      for (const { to, place, node, total } of shares) {
        if (direct) store(to, work.pointwise ? sample : output[to], place, emitter.value(node));
        else writer.emit(get(total), emitter.value(node), f64x2.add, set(total));
      }
      for (const [at, node] of stored.entries())
        writer.emit(get(scratchRow), emitter.value(node), f64x2.store(8 * scratch + 16 * at));
      writer.emit(
        i32.increase(tableRow, 8 * row),
        i32.increase(scratchRow, 16 * stored.length),
        i32.increase(sample, 8 * valueCount),
      );
    };
    if (points === 1) atPoint();
    else writer.repeat(i32.constant(points), atPoint);
    if (!direct) for (const { to, place, total } of shares) store(to, output[to], place, get(total));
    for (const contraction of contractions) {
      const where = { points, scratch: 8 * scratch, pointStep: 16 * stored.length, matrix: output[0] };
      emitContraction(writer, contraction, where, (address, place, value) => store(0, address, place, value));
    }
    writer.emit(i32.increase(input, 16 * slots), ...strides.map((stride, to) => i32.increase(output[to], 16 * stride)));
  });
  writer.emit(
    get(check),
    get(check),
    f64x2.subtract,
    set(check),
    get(check),
    f64x2.extract(0),
    f64x2.splat,
    get(check),
    f64x2.add,
    f64x2.extract(1),
  );

  return {
    bytes: writer.finish(),
    layout: { types: geometry.types, table, inputs, slots, chunk, dofs, outputs, end: starts[3] },
  };
}
