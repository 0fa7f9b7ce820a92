// Writes a kernel's loops over points, for one pair of cells.
import { fold, type Leaf, type LocalSystem, reachable, type Scalar } from "../graph.ts";
import { type Contraction, emitContraction } from "./contraction.ts";
import { Emitter } from "./emit.ts";
import { emitLocalNewton } from "./local-newton.ts";
import { type Code, f64x2, get, i32, ModuleWriter, set } from "./wasm.ts";

/** Where things start, in doubles from the base, and the length of a row of the table. */
export interface Places {
  readonly scratch: number;
  readonly kept: number;
  readonly row: number;
  /** The slot of the inputs at which the committed history starts. */
  readonly history: number;
}

/** Takes a value to the place that an address and an offset name. */
export type Store = (address: number, place: number, value: Code) => void;

export interface Loop {
  readonly points: number;
  /** Where its table starts. */
  readonly table: number;
  /** Where the weights of a sampling start, and how many each point has. */
  readonly weights?: { readonly start: number; readonly count: number };
  /** How many numbers of history each point has. */
  readonly history: number;
  /** Each is summed over the points and then written, unless the loop is `direct`. */
  readonly shares: readonly { readonly node: Scalar; write(value: Code): void }[];
  readonly direct: boolean;
  /** It moves further addresses on to the next point. */
  readonly next?: Code;
  readonly stored: readonly Scalar[];
  readonly contractions: readonly Contraction[];
  /** What the contractions write to: the local with its address, and the size of an entry. */
  readonly matrix: { readonly address: number; readonly entryBytes: number; readonly store: Store };
}

const AT_EACH_POINT: readonly Leaf["kind"][] = ["table", "sampleWeight", "function", "stored"];

export class LoopWriter {
  readonly writer = new ModuleWriter();
  /** The address of the inputs of the present pair. */
  readonly input: number = this.writer.integer();
  /** The sum of all that must be finite. */
  readonly check: number = this.writer.vector();
  private readonly tableRow = this.writer.integer();
  private readonly weightRow = this.writer.integer();
  private readonly scratchRow = this.writer.integer();
  private readonly historyRow = this.writer.integer();
  private readonly places: Places;
  private readonly position: readonly Scalar[];

  constructor(places: Places, position: readonly Scalar[]) {
    this.places = places;
    this.position = position;
  }

  emit(loop: Loop): void {
    const { writer, tableRow, weightRow, scratchRow, historyRow, places, position } = this;
    const { points, shares, direct, stored, weights, history, matrix } = loop;
    const { base } = writer.parameters;
    const emitter = this.emitterFor(loop);
    const totals = shares.map(() => writer.vector());
    const own = [...shares.map((share) => share.node), ...stored];
    const callsBack = reachable(own).some((node) => node.leaf?.kind === "function");
    const roots = callsBack ? [...position, ...own] : own;
    const varies = fold<boolean>(roots, ({ leaf }, args) =>
      leaf ? AT_EACH_POINT.includes(leaf.kind) : args.includes(true),
    );

    writer.emit(get(base), set(tableRow), get(base), set(scratchRow));
    if (weights) writer.emit(get(base), set(weightRow));
    if (history > 0) writer.emit(get(this.input), set(historyRow));
    if (points > 1) emitter.compute(reachable(roots).filter((node) => !varies(node)));
    if (!direct) for (const total of totals) writer.emit(f64x2.constant(0), set(total));
    const atPoint = (): void => {
      if (callsBack) emitter.compute(position);
      emitter.compute(roots);
      for (const [at, { node, write }] of shares.entries()) {
        if (direct) write(emitter.value(node));
        else writer.emit(get(totals[at]), emitter.value(node), f64x2.add, set(totals[at]));
      }
      for (const [at, node] of stored.entries())
        writer.emit(get(scratchRow), emitter.value(node), f64x2.store(8 * places.scratch + 16 * at));
      writer.emit(
        i32.increase(tableRow, 8 * places.row),
        i32.increase(scratchRow, 16 * stored.length),
        weights ? i32.increase(weightRow, 8 * weights.count) : [],
        history > 0 ? i32.increase(historyRow, 16 * history) : [],
        loop.next ?? [],
      );
    };
    if (points === 1) atPoint();
    else writer.repeat(i32.constant(points), atPoint);
    if (!direct) for (const [at, { write }] of shares.entries()) write(get(totals[at]));
    const where = { base, points, scratch: 8 * places.scratch, pointStep: 16 * stored.length };
    for (const contraction of loop.contractions)
      emitContraction(
        writer,
        contraction,
        { ...where, matrix: matrix.address, entryBytes: matrix.entryBytes },
        matrix.store,
      );
  }

  private emitterFor({ table, weights }: Loop): Emitter {
    const { writer, places, check } = this;
    const { base } = writer.parameters;
    const load = ({ kind, index, component }: Leaf): Code => {
      if (kind === "stored") return [...get(this.historyRow), ...f64x2.load(16 * (places.history + index))];
      if (kind === "input") return [...get(this.input), ...f64x2.load(16 * index)];
      if (kind === "table") return [...get(this.tableRow), ...f64x2.loadSplat(8 * (table + index))];
      if (kind === "kept") return [...get(base), ...f64x2.load(8 * places.kept + 16 * index)];
      if (kind === "sampleWeight" && weights)
        return [...get(this.weightRow), ...f64x2.loadSplat(8 * (weights.start + index))];
      if (kind === "function") return emitter.host(`${index} ${component}`, this.position);
      return [...get(base), ...f64x2.loadSplat(8 * index)];
    };
    const solve = (system: LocalSystem, args: readonly Code[]): number[] => {
      const solution = emitLocalNewton(writer, system, args);
      // A failure must be seen even if a comparison keeps it from the outputs.
      writer.emit(get(check), get(solution[0]), f64x2.add, set(check));
      return solution;
    };
    const emitter: Emitter = new Emitter(writer, load, solve);
    return emitter;
  }
}
