// Generates the kernel for one cell type and one number of points. It works on two cells at once, one in each lane.
//
//   memory: | numbers | table: a row for each point | scratch | inputs: by pairs | matrices | vectors | values |
//
// The first three are found from `base` on, and the inputs and the outputs from addresses of their own, so that threads
// can share one memory.
// The table holds the weights and the reference shape functions as data, so one kernel serves every side and point.
import { fold, type Graph, type Leaf, type LocalSystem, reachable, type Scalar } from "../graph.ts";
import { type Contraction, emitContraction } from "./contraction.ts";
import { Emitter } from "./emit.ts";
import { CLOCK_LENGTH, PointGeometry, runningTotal, type Setting, widthOf } from "./geometry.ts";
import { emitLocalNewton } from "./local-newton.ts";
import { type Code, f64x2, get, i32, ModuleWriter, set } from "./wasm.ts";

const CHUNK_BYTES = 1 << 17;
const MATRIX_PAIRS = 32;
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

/** Offsets and lengths are in doubles. */
export interface Layout {
  /** For each cell: the bases in a row of the table, and where its inputs start. */
  readonly cells: readonly Pick<PointGeometry, "bases" | "slots">[];
  readonly table: number;
  readonly inputs: number;
  readonly slots: number;
  /** The slot at which the committed history starts, point after point. */
  readonly stored: number;
  readonly chunk: number;
  readonly dofs: number;
  readonly outputs: readonly { readonly start: number; readonly stride: number }[];
  readonly end: number;
}

export function coefficientsOf({ matrix = [], vector = [], values = [] }: Work): Scalar[] {
  return [...matrix, ...vector].map((term) => term.coefficient).concat(values);
}

/** One point's share of the outputs: sums by their place in each output, and factors to contract after the loop. */
interface Plan {
  readonly sums: Map<number, Scalar>[];
  readonly stored: Scalar[];
  readonly contractions: Contraction[];
}

function plan(g: Graph, work: Work, { cells, points }: Setting, geometries: readonly PointGeometry[]): Plan {
  const roots = coefficientsOf(work);
  const resolved = new Map(
    g.substitute(roots, (leaf) => geometries[leaf.side].resolve(leaf)).map((node, at) => [roots[at], node]),
  );
  const weighted = (node: Scalar): Scalar =>
    g.multiply(resolved.get(node) as Scalar, work.pointwise ? g.one : geometries[0].weight);
  // The unknowns of the cell across a side count as further fields.
  const unknowns = cells.flatMap((cell) => cell.unknowns);
  const fieldOf = ({ index, side }: Leaf): number => index + side * cells[0].unknowns.length;
  const shapeOf = (leaf: Leaf, node: number): Scalar =>
    geometries[leaf.side].shape(unknowns[fieldOf(leaf)].basis, node, leaf.component, leaf.axis);
  /** The place of a leaf's DOF among those of its node. */
  const dofOf = (leaf: Leaf): number => leaf.component % unknowns[fieldOf(leaf)].components;
  const factorOf = (leaf: Leaf): string => `${leaf.axis} ${leaf.component - dofOf(leaf)}`;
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
    const { basis, components } = unknowns[fieldOf(test)];
    for (let node = 0; node < basis.nodeCount; node++)
      addTo(
        1,
        firsts[fieldOf(test)] + node * components + dofOf(test),
        g.multiply(weighted(coefficient), shapeOf(test, node)),
      );
  }

  for (const [f, row] of unknowns.entries()) {
    for (const [h, column] of unknowns.entries()) {
      const terms = (work.matrix ?? []).filter(({ test, trial }) => fieldOf(test) === f && fieldOf(trial) === h);
      if (terms.length === 0 || (work.lowerOnly && h > f)) continue;
      // An entry is the sum over points and over the test's derivatives of (test factor) × (flux of the trial).
      const tests = new Map(terms.map(({ test }) => [factorOf(test), test]));
      const axes = [...tests.keys()];
      const fluxes = new Map<string, MatrixTerm[]>();
      for (const term of terms) {
        const key = `${dofOf(term.test)} ${dofOf(term.trial)} ${factorOf(term.test)}`;
        fluxes.set(key, [...(fluxes.get(key) ?? []), term]);
      }
      const groups = [...fluxes.values()];
      const factors = row.basis.nodes.map((_, i) => [...tests.values()].map((test) => shapeOf(test, i)));
      const flux = column.basis.nodes.map((_, j) =>
        groups.map((group) =>
          g.sum(group.length, (k) => g.multiply(weighted(group[k].coefficient), shapeOf(group[k].trial, j))),
        ),
      );
      const products = groups.map(([{ test, trial }], at) => ({
        place: (firsts[f] + dofOf(test)) * size + firsts[h] + dofOf(trial),
        factor: axes.indexOf(factorOf(test)),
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

/** The kernel's `run(pairs, base, inputs, outputs)` returns 0, or NaN if some sum is not finite or some local system was not solved. */
export function generate(
  g: Graph,
  work: Work,
  setting: Setting,
): { bytes: Uint8Array<ArrayBuffer>; layout: Layout; hostNames: string[] } {
  const geometries: PointGeometry[] = [];
  for (const cell of setting.cells) geometries.push(new PointGeometry(g, setting, cell, geometries[0]));
  const [geometry] = geometries;
  const last = geometries[geometries.length - 1];
  const { sums, stored, contractions } = plan(g, work, setting, geometries);
  const { points } = setting;
  const dofs = setting.cells.flatMap((cell) => cell.unknowns).reduce((total, element) => total + widthOf(element), 0);
  const valueCount = work.values?.length ?? 0;
  const strides = [
    work.matrix?.length ? dofs * dofs : 0,
    work.vector?.length ? dofs : 0,
    valueCount * (work.pointwise ? points : 1),
  ];
  const historySlot = last.slots.at(-1) as number;
  const slots = historySlot + points * setting.stored;
  const row = last.columns.at(-1) as number;
  const pairs = CHUNK_BYTES / 16 / (slots + strides[0] + strides[1] + strides[2]);
  // Threads that take turns at short chunks of large matrices would pass the same rows to and fro between their caches.
  const chunk = 2 * Math.floor(Math.max(4, pairs, strides[0] > 0 ? Math.min(4 * pairs, MATRIX_PAIRS) : 0));
  const sizes = [
    setting.numbers + CLOCK_LENGTH + 3,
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
  const { parameters } = writer;
  const { count, base } = parameters;
  writer.emit(get(parameters.inputs), set(input));
  for (const address of output) writer.emit(get(parameters.outputs), set(address));
  const historyRow = writer.integer();
  const check = writer.vector();
  const spare = writer.vector();
  const load = ({ kind, index, component }: Leaf): Code => {
    if (kind === "stored") return [...get(historyRow), ...f64x2.load(16 * (historySlot + index))];
    if (kind === "input") return [...get(input), ...f64x2.load(16 * index)];
    if (kind === "table") return [...get(tableRow), ...f64x2.loadSplat(8 * (table + index))];
    if (kind === "function") return emitter.host(`${index} ${component}`, geometry.position);
    return [...get(base), ...f64x2.loadSplat(8 * index)];
  };
  const solve = (system: LocalSystem, args: readonly Code[]): number[] => {
    const solution = emitLocalNewton(writer, system, args);
    // A failure must be seen even if a comparison keeps it from the outputs.
    writer.emit(get(check), get(solution[0]), f64x2.add, set(check));
    return solution;
  };
  const emitter: Emitter = new Emitter(writer, load, solve);
  const store = (to: number, address: number, place: number, value: Code): void => {
    const { start, stride } = outputs[to];
    writer.emit(value, set(spare), get(check), get(spare), f64x2.add, set(check));
    for (const lane of [0, 1])
      writer.emit(get(address), get(spare), f64x2.storeLane(8 * (start - starts[0] + lane * stride + place), lane));
  };

  const shares = sums.flatMap((sum, to) =>
    [...sum].map(([place, node]) => ({ to, place, node, total: writer.vector() })),
  );
  let roots = [...shares.map((share) => share.node), ...stored];
  const callsBack = reachable(roots).some((node) => node.leaf?.kind === "function");
  if (callsBack) roots = [...geometry.position, ...roots];
  const varies = fold<boolean>(roots, ({ leaf }, args) =>
    leaf ? ["table", "function", "stored"].includes(leaf.kind) : args.includes(true),
  );
  const direct = points === 1 || work.pointwise;

  writer.repeat(get(count), () => {
    writer.emit(get(base), set(tableRow), get(base), set(scratchRow), get(output[2]), set(sample));
    if (setting.stored > 0) writer.emit(get(input), set(historyRow));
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
        setting.stored > 0 ? i32.increase(historyRow, 16 * setting.stored) : [],
      );
    };
    if (points === 1) atPoint();
    else writer.repeat(i32.constant(points), atPoint);
    if (!direct) for (const { to, place, total } of shares) store(to, output[to], place, get(total));
    for (const contraction of contractions) {
      const where = { base, points, scratch: 8 * scratch, pointStep: 16 * stored.length, matrix: output[0] };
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
    hostNames: writer.hostNames,
    layout: {
      cells: geometries.map(({ bases, slots: own }) => ({ bases, slots: own })),
      table,
      inputs,
      slots,
      stored: historySlot,
      chunk,
      dofs,
      outputs,
      end: starts[3],
    },
  };
}
