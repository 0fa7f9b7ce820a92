// Generates the kernel for one cell type and one number of points. It works on two cells at once, one in each lane.
//
//   memory: | numbers | table: a row for each point | samples | scratch | kept | inputs: by pairs | matrices | vectors | values |
//
// The first five are found from `base` on, and the inputs and the outputs from addresses of their own, so that threads
// can share one memory.
// The table holds the weights and the reference shape functions as data, so one kernel serves every side and point.
// Only work that is sampled has tables for further points, and numbers that it keeps from one loop to the next.
import type { Graph, Leaf, Scalar } from "../graph.ts";
import type { Sampling } from "../sampled-node.ts";
import { Condensation, type Resolved } from "./condensation.ts";
import { CLOCK_LENGTH, PointGeometry, runningTotal, type Setting, widthOf } from "./geometry.ts";
import { type Loop, LoopWriter, type Store } from "./loops.ts";
import { addShare, type Factor, planMatrix, planVector, type Shares } from "./plan.ts";
import { emitProduct } from "./product.ts";
import { type SamplePass, Samples } from "./samples.ts";
import { writeTable } from "./table.ts";
import { type Code, f64x2, get, i32, set } from "./wasm.ts";
import { coefficientsOf, type Work } from "./work.ts";

const CHUNK_BYTES = 1 << 17;
const MATRIX_PAIRS = 32;
/** Up to this many entries, an element matrix is summed in locals. Larger ones go through `emitContraction`. */
const SMALL_MATRIX = 36;
const OUTPUTS = { matrices: 0, vectors: 1, values: 2 };

/** Offsets and lengths are in doubles. */
export interface Layout {
  /** For each cell: the bases in a row of the table, and where its inputs start. */
  readonly cells: readonly Pick<PointGeometry, "bases" | "slots">[];
  readonly table: number;
  /** The tables and the weights of the sample points, which never change. */
  readonly samples: { readonly start: number; readonly values: Float64Array };
  readonly inputs: number;
  readonly slots: number;
  /** The slot at which the committed history starts, point after point. */
  readonly stored: number;
  readonly chunk: number;
  readonly dofs: number;
  readonly outputs: readonly { readonly start: number; readonly stride: number }[];
  readonly end: number;
}

/** What a kernel does. With a `condensation`, its own loop adds to what is kept; without, it writes the outputs. */
interface Plan {
  readonly samples: Samples;
  readonly condensation: Condensation | undefined;
  readonly shares: Shares;
  readonly vector: Shares["sums"];
  readonly values: Shares["sums"];
  /** Where the DOFs of each field start, and where the last end. */
  readonly firsts: readonly number[];
}

function plan(g: Graph, work: Work, { cells, points }: Setting, geometries: readonly PointGeometry[]): Plan {
  const samples = new Samples(g, geometries);
  const atPoint = samples.resolve(coefficientsOf(work));
  const weighted = (node: Scalar): Scalar => g.multiply(atPoint(node), work.pointwise ? g.one : geometries[0].weight);
  // The unknowns of the cell across a side count as further fields.
  const fields: Resolved["fields"] = cells.flatMap(({ unknowns }, side) =>
    unknowns.map(({ basis, components }) => ({
      count: basis.nodeCount,
      components,
      at: (node: number, component: number, axis: number) => geometries[side].shape(basis, node, component, axis),
    })),
  );
  const fieldOf = ({ index, side }: Leaf): number => index + side * cells[0].unknowns.length;
  const firsts = runningTotal(
    0,
    cells.flatMap(({ unknowns }) => unknowns.map(widthOf)),
  );
  const vector = new Map<number, Scalar>();
  const values = new Map<number, Scalar>();
  for (const [at, value] of (work.values ?? []).entries()) addShare(g, values, at, weighted(value));
  if (work.sampled?.length) {
    const condensation = new Condensation(g, work, samples, { fields, fieldOf, atPoint, weighted });
    return { samples, condensation, shares: condensation.shares, vector, values, firsts };
  }

  const size = firsts[fields.length];
  const factorOf = (leaf: Leaf): Factor => ({ shapes: fieldOf(leaf), component: leaf.component, axis: leaf.axis });
  const shares: Shares = { sums: new Map(), stored: [], contractions: [] };
  planVector(
    g,
    (work.vector ?? []).map(({ test, coefficient }) => ({ test: factorOf(test), coefficient: weighted(coefficient) })),
    fields,
    (field) => firsts[field],
    vector,
  );
  planMatrix(
    g,
    (work.matrix ?? []).map(({ test, trial, coefficient }) => ({
      test: factorOf(test),
      trial: factorOf(trial),
      coefficient: weighted(coefficient),
    })),
    {
      shapes: fields,
      blockOf: (row, column) =>
        work.lowerOnly && column > row ? undefined : { start: firsts[row] * size + firsts[column], stride: size },
      isTriangular: () => work.lowerOnly === true,
      unrolled: size * size <= (points === 1 ? 4 : 1) * SMALL_MATRIX,
    },
    shares,
  );
  return { samples, condensation: undefined, shares, vector, values, firsts };
}

/** For each sampling, a table like the kernel's own and then its weights, point after point. */
function sampleTables(
  passes: readonly SamplePass[],
  geometries: readonly PointGeometry[],
  row: number,
): { values: Float64Array; startOf(sampling: Sampling): number } {
  const samplings = [...new Map(passes.map(({ sampling }) => [sampling.key, sampling])).values()];
  const starts = runningTotal(
    0,
    samplings.map(({ points, weights }) => points.length * (row + weights.flat().length)),
  );
  const values = new Float64Array(starts[samplings.length]);
  for (const [at, { points, weights }] of samplings.entries()) {
    writeTable({ points: points.flat(), weights: points.map(() => 1) }, geometries, values, starts[at]);
    values.set(
      points.flatMap((_, point) => weights.flat().map((each) => each[point])),
      starts[at] + points.length * row,
    );
  }
  return { values, startOf: ({ key }) => starts[samplings.findIndex((each) => each.key === key)] };
}

/** The kernel's `run(pairs, base, inputs, outputs)` returns 0, or NaN if some sum is not finite or some local system was not solved. */
export function generate(
  g: Graph,
  work: Work,
  setting: Setting,
): { bytes: Uint8Array<ArrayBuffer>; layout: Layout; hostNames: string[] } {
  g.renewLimit();
  const geometries: PointGeometry[] = [];
  for (const cell of setting.cells) geometries.push(new PointGeometry(g, setting, cell, geometries[0]));
  const last = geometries[geometries.length - 1];
  const { samples, condensation, shares, vector, values, firsts } = plan(g, work, setting, geometries);
  const before = samples.passes.toSorted((a, b) => a.depth - b.depth);
  const after = condensation?.passes ?? [];
  const { points } = setting;
  const dofs = firsts[firsts.length - 1];
  const valueCount = work.values?.length ?? 0;
  const strides = [
    work.matrix?.length ? dofs * dofs : 0,
    work.vector?.length ? dofs : 0,
    valueCount * (work.pointwise ? points : 1),
  ];
  const history = last.slots.at(-1) as number;
  const slots = history + points * setting.stored;
  const row = last.columns.at(-1) as number;
  const tables = sampleTables([...before, ...after], geometries, row);
  const pairs = CHUNK_BYTES / 16 / (slots + strides[0] + strides[1] + strides[2]);
  // Threads that take turns at short chunks of large matrices would pass the same rows to and fro between their caches.
  const chunk = 2 * Math.floor(Math.max(4, pairs, strides[0] > 0 ? Math.min(4 * pairs, MATRIX_PAIRS) : 0));
  const sizes = [
    setting.numbers + CLOCK_LENGTH + 3,
    points * row,
    tables.values.length,
    2 *
      Math.max(
        points * shares.stored.length,
        ...after.map(({ sampling, stored }) => sampling.points.length * stored.length),
      ),
    2 * samples.size,
    chunk * slots,
    ...strides.map((stride) => chunk * stride),
  ];
  const [, table, sampleStart, scratch, kept, inputs, ...starts] = runningTotal(
    0,
    sizes.map((size) => size + (size % 2)),
  );
  const outputs = strides.map((stride, at) => ({ start: starts[at], stride }));

  const loops = new LoopWriter({ scratch, kept, row, history }, geometries[0].position);
  const { writer, input, check } = loops;
  const { count, base } = writer.parameters;
  const output = strides.map(() => writer.integer());
  const moving = writer.integer();
  const keptRow = writer.integer();
  const spare = writer.vector();
  const storeIn =
    (to: number): Store =>
    (address, place, value) => {
      const { start, stride } = outputs[to];
      writer.emit(value, set(spare), get(check), get(spare), f64x2.add, set(check));
      for (const lane of [0, 1])
        writer.emit(get(address), get(spare), f64x2.storeLane(8 * (start - starts[0] + lane * stride + place), lane));
    };
  const keptAt = (address: number, place: number): Code => [...get(address), ...f64x2.load(8 * kept + 16 * place)];
  const addToKept: Store = (address, place, value) =>
    writer.emit(get(address), value, keptAt(address, place), f64x2.add, f64x2.store(8 * kept + 16 * place));
  const written = (sums: Shares["sums"], store: Store, address: number): Loop["shares"] =>
    Array.from(sums, ([place, node]) => ({ node, write: (value: Code) => store(address, place, value) }));
  const keeping = ({
    sums,
    stored,
    contractions,
  }: Shares): Pick<Loop, "shares" | "stored" | "contractions" | "matrix"> => ({
    shares: written(sums, addToKept, base),
    stored,
    contractions,
    matrix: { address: base, entryBytes: 16, store: addToKept },
  });
  const emitPass = (pass: SamplePass): void => {
    const own = pass.sampling.points.length;
    const start = sampleStart + tables.startOf(pass.sampling);
    const weights = { start: start + own * row, count: pass.sampling.weights.flat().length };
    loops.emit({ ...keeping(pass), points: own, table: start, weights, history: 0, direct: own === 1 });
  };
  const emitOwnLoop = (): void => {
    const own = { points, table, history: setting.stored };
    if (condensation) {
      loops.emit({ ...own, ...keeping(shares), direct: points === 1 });
      return;
    }
    const addressOf = (to: number): number => (work.pointwise ? moving : output[to]);
    writer.emit(get(output[OUTPUTS.values]), set(moving));
    loops.emit({
      ...own,
      ...shares,
      shares: [shares.sums, vector, values].flatMap((sums, to) => written(sums, storeIn(to), addressOf(to))),
      direct: points === 1 || work.pointwise === true,
      next: i32.increase(moving, 8 * valueCount),
      matrix: { address: output[OUTPUTS.matrices], entryBytes: 8, store: storeIn(OUTPUTS.matrices) },
    });
  };
  /** Copies some rows of what is kept to an output. */
  const emitCopy = (to: number, from: number, place: number, rows: number, width: number): void => {
    writer.emit(get(base), set(keptRow), get(output[to]), set(moving));
    writer.repeat(i32.constant(rows), () => {
      for (let k = 0; k < width; k++) storeIn(to)(moving, place + k, keptAt(keptRow, from + k));
      writer.emit(i32.increase(keptRow, 16 * width), i32.increase(moving, 8 * dofs));
    });
  };
  const emitCondensed = (done: Condensation): void => {
    const widths = firsts.slice(1).map((end, field) => end - firsts[field]);
    for (const pass of after) emitPass(pass);
    for (const product of done.products) emitProduct(writer, product, base, 8 * kept);
    for (const [field, width] of widths.entries()) {
      const forces = done.keptVector(field);
      if (forces !== undefined && work.vector?.length) emitCopy(OUTPUTS.vectors, forces, firsts[field], 1, width);
      for (const other of widths.keys()) {
        const block = done.keptBlock(field, other);
        if (block) emitCopy(OUTPUTS.matrices, block.start, firsts[field] * dofs + firsts[other], width, widths[other]);
      }
    }
  };

  writer.emit(get(writer.parameters.inputs), set(input));
  for (const address of output) writer.emit(get(writer.parameters.outputs), set(address));
  writer.repeat(get(count), () => {
    if (samples.size > 0)
      writer.emit(
        get(base),
        i32.constant(8 * kept),
        i32.add,
        i32.constant(0),
        i32.constant(16 * samples.size),
        i32.fill,
      );
    for (const pass of before) emitPass(pass);
    emitOwnLoop();
    if (condensation) emitCondensed(condensation);
    writer.emit(i32.increase(input, 16 * slots), ...strides.map((stride, to) => i32.increase(output[to], 16 * stride)));
  });
  writer.emit(get(check), get(check), f64x2.subtract, set(check));
  writer.emit(get(check), f64x2.extract(0), f64x2.splat, get(check), f64x2.add, f64x2.extract(1));

  return {
    bytes: writer.finish(),
    hostNames: writer.hostNames,
    layout: {
      cells: geometries.map(({ bases, slots: own }) => ({ bases, slots: own })),
      table,
      samples: { start: sampleStart, values: tables.values },
      inputs,
      slots,
      stored: history,
      chunk,
      dofs,
      outputs,
      end: starts[3],
    },
  };
}
