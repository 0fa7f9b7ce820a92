// Runs an Abaqus or CalculiX input deck, step by step.

import type { Problem, Solution } from "@ritzfem/analysis";
import { joinResults, joinTables, placed, rowOf, tell, within } from "@ritzfem/analysis/internal";
import { bytesOf, mapInLoop, requireKnownKeys, tracked, trackedAsync } from "@ritzfem/base";
import type { Value } from "@ritzfem/dof";
import type { ParseOptions } from "@ritzfem/formats";
import { assemble, type Row, readCards, withFiles } from "@ritzfem/formats/internal";
import type { ReportTable, Results } from "@ritzfem/mesh";
import { givenOf } from "./given.ts";
import { type Loads, ramped } from "./loads.ts";
import { modalTables, modeHeading } from "./modal.ts";
import { overviewOfDeck } from "./overview.ts";
import { canPrint, type Printable, printTable } from "./prints.ts";
import type { Common } from "./problems.ts";
import { Problems } from "./problems.ts";
import { readSteps, type Step } from "./steps.ts";
import { keyOf, partsOf, Structure, TEMPERATURE } from "./structure.ts";
import { checkSupport } from "./support.ts";

/** What surrounds a deck. */
export interface DeckOptions
  extends ParseOptions,
    Pick<Problem, "solver" | "onProgress" | "onWarning" | "onCheckpoint" | "resume"> {}

/** A solved deck. */
export interface DeckResult {
  /** One for each step, and for each printed increment of a step of heat. */
  readonly steps: readonly { readonly time: number; readonly solution: Solution<Value> }[];
  /** That of the last step. */
  readonly solution: Solution<Value>;
  /** The extremes of the last step's displacement or temperature. */
  readonly report: Record<string, number>;
  /** Over all the steps. `setup` includes reading the deck. */
  readonly seconds: Solution["seconds"];
  /** What was passed over or repaired, each with its place. */
  readonly warnings: readonly string[];
  /** The text of CalculiX's `.dat` file. */
  dat(): string;
  /** The extremes of every step and printed increment, and the frequency of every mode. */
  table(): ReportTable;
  /** The fields of every step and mode. */
  nodalResults(): Results;
  /** The same, with nodes of its own for each material. */
  detailedResults(): Results;
  /** All that the viewer shows. */
  shownResults(): Results;
}

/** Carries the displacements and temperatures from one step to the next. */
class Run {
  readonly solved: (Printable & { readonly step: Step })[] = [];
  private readonly structure: Structure;
  private readonly problems: Problems;
  /** By the numbers of nodes. */
  private temperatures: ReadonlyMap<number, number>;
  private displaced: Solution<Value> | undefined;
  /** The values of the supports that were told to stay where they were. */
  private readonly stayed = new Map<object, Map<number, number>>();

  constructor(structure: Structure, common: Common) {
    this.structure = structure;
    this.problems = new Problems(structure, common);
    this.temperatures = structure.initial;
  }

  solve(step: Step): void {
    const { procedure, increments, before, modes } = step;
    const start = this.temperatures;
    const end = this.held(step.loads);
    mapInLoop("Increment", increments, ({ share, time }) => {
      const loads = ramped(before, end, share, (key) => start.get(partsOf(key)[0]) ?? 0);
      if (procedure !== "heat") this.temperatures = this.given(step);
      const analysis = procedure === "frequency" ? { modes: modes.count } : undefined;
      const solved =
        procedure === "heat"
          ? this.problems.heat(loads, this.temperatures)
          : this.problems.solid(loads, this.temperatures, analysis);
      const { mesh } = this.structure;
      if (procedure === "static") this.displaced = solved.solution;
      if (procedure === "heat")
        this.temperatures = new Map(
          Array.from(solved.solution.field.nodeValues(), (value, node) => [mesh.nodeNumber(node), value || 0]),
        );
      const { temperatures } = this;
      const known = (label: number, dof: number): number =>
        dof === TEMPERATURE && procedure !== "heat"
          ? (temperatures.get(label) ?? 0)
          : analysis
            ? 0
            : (loads.fixed.get(keyOf(label, dof))?.value ?? 0);
      this.solved.push({ ...solved, step, time, known, of: procedure === "heat" ? "heat" : "solid" });
    });
  }

  /** The temperatures of a solid: those that the step gives, those that it takes away, and else as they were. */
  private given({ before, loads }: Step): ReadonlyMap<number, number> {
    const temperatures = new Map(this.temperatures);
    for (const [label] of Array.from(before.temperature.keys(), (key) => partsOf(key as number)))
      if (!loads.temperature.has(keyOf(label, TEMPERATURE)))
        temperatures.set(label, this.structure.initial.get(label) ?? 0);
    for (const [key, load] of loads.temperature)
      if (load !== before.temperature.get(key) || this.solved.at(-1)?.step.loads.temperature.get(key) !== load)
        temperatures.set(partsOf(key as number)[0], load.value);
    return temperatures;
  }

  /** The loads, with a value for each support that is to stay where it is. */
  private held(loads: Loads): Loads {
    const fixed = Array.from(loads.fixed, ([key, load]) => {
      if (!Number.isNaN(load.value)) return [key, load] as const;
      const values = this.stayed.get(load) ?? new Map<number, number>();
      this.stayed.set(
        load,
        values.set(key as number, values.get(key as number) ?? this.valueOf(...partsOf(key as number))),
      );
      return [key, { ...load, value: values.get(key as number) as number }] as const;
    });
    return { ...loads, fixed: new Map(fixed) };
  }

  private valueOf(label: number, dof: number): number {
    const { structure, displaced } = this;
    const node = structure.nodeOf(label);
    if (dof === TEMPERATURE) return this.temperatures.get(label) ?? 0;
    if (!displaced || node < 0) return 0;
    const first = displaced.field.space.dof(node);
    const moved = displaced.field.values.subarray(first, first + structure.components);
    return moved.reduce(
      (sum, value, axis) => sum + value * (structure.frames.get(label)?.[3 * dof + axis] ?? Number(axis === dof)),
      0,
    );
  }
}

function datOf(structure: Structure, from: Run["solved"][number]): string {
  const { step, solution, of } = from;
  const tables = (own: Solution<Value>): string =>
    step.prints
      .filter((print) => canPrint(print, of))
      .map((print) => printTable(structure, print, { ...from, solution: own }))
      .join("");
  if (!solution.frequencies) return tables(solution);
  const { frequencies, frames } = solution;
  const shown = [...frequencies.keys()].filter(
    (mode) => frequencies[mode] >= step.modes.from && frequencies[mode] <= step.modes.to,
  );
  return (
    modalTables(solution, shown) +
    shown.map((mode) => (step.prints.length > 0 ? modeHeading(mode) + tables(frames[mode]) : "")).join("")
  );
}

function extremesOf({ solution: { field, frequencies }, of }: Printable): Record<string, number> {
  const { values } = field;
  if (of === "heat")
    return {
      lowestTemperature: values.reduce((a, b) => Math.min(a, b)),
      highestTemperature: values.reduce((a, b) => Math.max(a, b)),
    };
  let largestDisplacement = 0;
  for (let first = 0, { components } = field.space.fields[0]; first < values.length; first += components)
    largestDisplacement = Math.max(largestDisplacement, Math.hypot(...values.subarray(first, first + components)));
  return frequencies ? {} : { largestDisplacement };
}

function tableOf(solved: Run["solved"], steps: readonly Step[]): ReportTable {
  const parts = solved.map((each) => ({
    keys: [steps.indexOf(each.step) + 1, each.time],
    table: each.solution.frequencies ? each.solution.table() : rowOf(extremesOf(each)),
  }));
  return joinTables([{ name: "step" }, { name: "time" }], parts);
}

function joinedResults(
  solved: Run["solved"],
  kind: "nodalResults" | "detailedResults" | "shownResults",
  warnings: string[],
): Results {
  const all = solved.map(({ solution, time }) => ({ results: solution[kind](), time }));
  return { ...(all.length === 1 ? all[0].results : joinResults(all)), ...(warnings.length > 0 && { warnings }) };
}

/** Solves the linear steps in the text or bytes of a deck. One that needs anything more is refused. */
export async function solveDeck(source: Uint8Array | string, options: DeckOptions = {}): Promise<DeckResult> {
  requireKnownKeys(options, ["name", "readFile", "solver", "onProgress", "onWarning", "onCheckpoint", "resume"]);
  return trackedAsync(options.onProgress, () => runDeck(source, options));
}

async function runDeck(source: Uint8Array | string, options: DeckOptions): Promise<DeckResult> {
  const { name = "deck", readFile, solver, ...listeners } = options;
  const started = performance.now();
  options.onProgress?.({ phase: "setup" });
  const cards = await withFiles(readCards(bytesOf(source), name), readFile);
  const warnings = new Map<string, string>();
  const warn = (row: Row, text: string): void =>
    void (warnings.has(text) || warnings.set(text, row.error(text).message));
  checkSupport(cards, warn);
  const assembly = assemble(cards);
  const structure = new Structure(assembly, name, warn);
  const steps = readSteps(structure, assembly, warn);
  const solvesOf = (isHeat: boolean): number =>
    steps.reduce(
      (sum, { procedure, increments }) => sum + ((procedure === "heat") === isHeat ? increments.length : 0),
      0,
    );
  let current = steps[0];
  const common = {
    ...listeners,
    // The tables have seven digits.
    solver: { ...solver, tolerance: solver?.tolerance ?? 1e-8 },
    onWarning: (text: string): void => warn(current.card, text),
    solves: { heat: solvesOf(true), solid: solvesOf(false) },
    given: (options.onCheckpoint ?? options.resume) ? givenOf(cards, steps, solver) : { options: {}, steps: [] },
  };
  const run = within(placed({}, current.card.place), () => new Run(structure, common));
  for (const { prints, procedure } of steps)
    for (const print of prints.filter((each) => !canPrint(each, procedure === "heat" ? "heat" : "solid")))
      warn(print.card, `${print.name} is not printed in a step that does not compute it.`);
  const solveStep = (step: Step): void => {
    current = step;
    within(placed({}, step.card.place), () => run.solve(step));
  };
  tracked(options.onProgress, () => mapInLoop("Step", steps, solveStep));
  const told = [...warnings.values(), ...structure.mesh.warnings.map((warning) => `${name}: ${warning}`)];
  for (const warning of told) tell(warning, { mesh: structure.mesh, onWarning: options.onWarning });

  const { solved } = run;
  const last = solved[solved.length - 1];
  const [assembling, solving] = (["assemble", "solve"] as const).map((phase) =>
    solved.reduce((sum, { solution }) => sum + solution.seconds[phase], 0),
  );
  return {
    steps: solved.map(({ time, solution }) => ({ time, solution })),
    solution: last.solution,
    report: extremesOf(last),
    seconds: {
      setup: (performance.now() - started) / 1000 - assembling - solving,
      assemble: assembling,
      solve: solving,
    },
    warnings: told,
    dat: () => solved.map((each) => datOf(structure, each)).join(""),
    table: () => tableOf(solved, steps),
    nodalResults: () => joinedResults(solved, "nodalResults", told),
    detailedResults: () => joinedResults(solved, "detailedResults", told),
    shownResults() {
      const results = joinedResults(solved, "shownResults", told);
      return { ...results, overview: overviewOfDeck(structure, solved, tableOf(solved, steps), results.mesh) };
    },
  };
}
