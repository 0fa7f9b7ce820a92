// What the result page tells of a solution: the problem as it was given, the mesh, the solver and the reports.

import { InputError } from "@ritzfem/base";
import type {
  Mesh,
  Overview,
  OverviewEntry,
  OverviewFrame,
  OverviewParameter,
  OverviewReport,
  OverviewSection,
  OverviewSetting,
  ReportTable,
  Selector,
} from "@ritzfem/mesh";
import { overviewOfMesh, type Part } from "@ritzfem/mesh/internal";
import type { SolverReport } from "../equations/linear-solves.ts";
import { timeOf } from "../state.ts";
import { expressionOf, textOf } from "./as-written.ts";

/** A longer list of materials or conditions is cut short, as each costs a search of the mesh. */
const MOST_ENTRIES = 300;
/** The options that are told elsewhere, or say nothing of the model. */
const UNLISTED =
  /^(mesh|name|units|physics|steps|parameters|materials|conditions|constraints|interactions|report|solver|resume|on[A-Z]\w+)$/;
/** The keys that say where a report is taken. They are told last. */
const PLACING = ["on", "at", "field", "by"];
/** The keys that hold a selection. */
const SELECTING = ["on", "reaction", "force", "inflow", "periodic", "slide", "tie", "tieForce", "tieMoment", "tieFlow"];

/** The same of an interaction, and its other keys that only say where it acts. */
const JOINING = ["on", "tie", "contact", "rigid", "distributed", "bolt", "along"];
const ENDS = ["between", "along", "point", "axes", "direction"];

/** The options of a problem, of one of its kinds of physics, or of a step. */
type Options = Readonly<Record<string, unknown>>;

interface Level {
  readonly options: Options;
  readonly physics?: string;
  /** The index of its step, or -1. */
  readonly step: number;
}

/** What an overview needs of a solution. */
export interface Described {
  readonly field: { readonly space: { readonly mesh: Mesh } };
  readonly unknowns: number;
  readonly solver: SolverReport;
  readonly time: number | undefined;
  readonly frequencies: readonly number[] | undefined;
  readonly loadFactors: readonly number[] | undefined;
  readonly steps: readonly { readonly name: string; readonly solution: Described }[] | undefined;
  readonly findings: {
    readonly given?: { readonly problem: object; readonly step?: number | object };
    readonly startTime?: number;
    readonly frames?: readonly (readonly {
      readonly state: { readonly time?: number; readonly elapsed?: number; readonly frequency?: number };
    }[])[];
  };
  table(): ReportTable;
}

/** The mesh that was solved on, and the one that its results are shown on. */
export interface Meshes {
  readonly own: Mesh;
  readonly shown: Mesh;
}

/** What tells a row of a table from the others of its solve. With no time, frequency or mode, it is the last of its step. */
export interface RowKeys {
  readonly step?: string | number;
  readonly time?: number;
  readonly frequency?: number;
  readonly mode?: number;
}

const listIn = (value: unknown): Options[] => (Array.isArray(value) ? value : []);
const entriesIn = (value: unknown): [string, unknown][] =>
  Object.entries(value ?? {}).filter(([, item]) => item !== undefined);

function levelsIn(level: Level): Level[] {
  const { physics, steps } = level.options;
  const kinds = entriesIn(physics).map(([kind, own]) => ({ ...level, options: own as Options, physics: kind }));
  const inSteps = listIn(steps).map((options, step) => ({ ...level, options, step }));
  return [level, ...[...kinds, ...inSteps].flatMap(levelsIn)];
}

/** A selection in the mesh that is shown. Of the members of a test of position, it has the first of `parts` that there are. */
export function shownPlace(
  { own, shown }: Meshes,
  on: Selector,
  parts: readonly Part[],
): Pick<OverviewEntry, "groups" | "members"> {
  const names = [on].flat();
  if (names.every((name) => typeof name === "string" && shown.groups.has(name))) return { groups: names as string[] };
  const isByIndex = names.some((each) => typeof each === "object");
  const mesh = own.cellCount === shown.cellCount ? own : isByIndex ? undefined : shown;
  try {
    const part = mesh && parts.find((each) => mesh.has(each, on));
    return part ? { members: { [part]: part === "nodes" ? mesh.nodes(on) : mesh[part](on) } } : {};
  } catch (error) {
    if (error instanceof InputError) return {};
    throw error;
  }
}

function entryOf(options: Options, meshes: Meshes, parts: readonly Part[]): OverviewEntry {
  const { on, at, ...rest } = options;
  const key = SELECTING.find(
    (each) =>
      options[each] !== undefined && options[each] !== true && (each !== "force" || entriesIn(options).length === 1),
  );
  const places = [on ?? options.point ?? options.bolt ?? []].flat().map(textOf);
  const isPoint = Array.isArray(at) && at.every(Number.isFinite);
  return {
    title: at === undefined ? places.join(", ") || "everywhere" : `at ${textOf(at)}`,
    settings: settingsOf(rest),
    ...(isPoint && { point: at }),
    ...(key && shownPlace(meshes, options[key] as Selector, parts)),
  };
}

/** Each layer of a shell is a setting of its own, however many there are. */
function settingsOf(options: Options): OverviewSetting[] {
  return entriesIn(options).flatMap(([key, value]): OverviewSetting[] =>
    key === "layers" && Array.isArray(value)
      ? value.map((layer, at) => [`layer ${at + 1}`, textOf(layer)])
      : [[key, textOf(value)]],
  );
}

/** An interaction goes by its name, or else by its kind. */
function interactionOf({ name, ...options }: Options, meshes: Meshes): OverviewEntry {
  const { at } = options;
  const key = JOINING.find((each) => options[each] !== undefined);
  const kind = entriesIn(options).find(([each]) => !PLACING.includes(each) && !ENDS.includes(each))?.[0] ?? "";
  return {
    title: String(name ?? kind),
    settings: settingsOf(options),
    ...(Array.isArray(at) && at.every(Number.isFinite) && { point: at }),
    ...(key && shownPlace(meshes, options[key] as Selector, SIDES_FIRST)),
  };
}

export function entriesOf<T>(list: readonly T[], make: (item: T) => OverviewEntry): OverviewEntry[] {
  const rest = list.length - MOST_ENTRIES;
  return [...list.slice(0, MOST_ENTRIES).map(make), ...(rest > 0 ? [{ title: `and ${rest} more`, settings: [] }] : [])];
}

const SIDES_FIRST: readonly Part[] = ["sides", "cells", "edges", "nodes"];

function sectionOf({ options, physics }: Level, step: string | undefined, meshes: Meshes): OverviewSection {
  const listed = entriesIn(options).filter(([key]) => !UNLISTED.test(key));
  const spread = listed.flatMap(([key, value]): [string, unknown][] => {
    if (key === "analysis" || key === "outputs") return entriesIn(value);
    return key === "terms" ? listIn(value).map((term) => ["term", term]) : [[key, value]];
  });
  const conditions = [
    ...entriesOf(listIn(options.conditions), (each) => entryOf(each, meshes, SIDES_FIRST)),
    ...entriesOf(listIn(options.constraints), (each) => ({
      ...entryOf(each, meshes, SIDES_FIRST),
      title: "constraint",
    })),
  ];
  const interactions = entriesOf(listIn(options.interactions), (each) => interactionOf(each, meshes));
  return {
    step,
    physics,
    settings: spread.map(([key, value]) => [key, textOf(value)]),
    materials: entriesOf(listIn(options.materials), (each) => entryOf(each, meshes, ["cells"])),
    conditions,
    ...(interactions.length > 0 && { interactions }),
  };
}

function reportsOf(levels: readonly Level[], meshes: Meshes): OverviewReport[] {
  const requests = new Map(levels.flatMap(({ options }) => entriesIn(options.report)) as [string, Options][]);
  const inWords = (request: Options): Options =>
    request.reaction === true ? { ...request, reaction: request.at ? "the support" : "all supports" } : request;
  return Array.from(requests, ([title, request]) => ({
    ...entryOf(
      request,
      meshes,
      ["reaction", "force", "inflow"].some((key) => key in request) ? SIDES_FIRST : ["cells", ...SIDES_FIRST],
    ),
    title,
    settings: settingsOf(inWords(request)).sort(
      ([a], [b]) => Number(PLACING.includes(a)) - Number(PLACING.includes(b)),
    ),
    isPlace: "maxAt" in request || "minAt" in request,
  }));
}

export function parameterOf([name, value]: readonly [string, unknown]): OverviewParameter {
  return { name, text: textOf(value), expression: expressionOf(value) };
}

function parametersIn(levels: readonly Level[]): OverviewParameter[] {
  const given = levels.flatMap(({ options }) => entriesIn(options.parameters));
  return given.map(parameterOf);
}

export function solverSettingsOf({ solver, unknowns }: Described): OverviewSetting[] {
  const { method, preconditioner, iterations, residual, corrections, inertia } = solver;
  const isDirect = method === "direct";
  const settings = {
    unknowns: unknowns.toLocaleString("en-US"),
    method: isDirect ? method : `${method}, preconditioned by ${preconditioner}`,
    iterations: isDirect ? undefined : String(iterations),
    "relative residual": residual > 0 ? residual.toExponential(1) : undefined,
    "Newton iterations":
      corrections && corrections.length > 1 ? `${corrections.length} in the last increment` : undefined,
    "missed modes": inertia === undefined ? undefined : inertia ? "none, by a count of inertia" : "not checked",
  };
  return settingsOf(settings);
}

/** Gives the index of a row in the table of one solve, or -1. */
export function rowFinder({ columns, keys, rows }: ReportTable): (wanted: RowKeys) => number {
  const indexOf = (key: string): number => columns.slice(0, keys).findIndex(({ name }) => name === key);
  const step = indexOf("step");
  const time = indexOf("time");
  const frequency = indexOf("frequency");
  const mode = indexOf("mode");
  const idOf = (keysOfRow: { [key in keyof RowKeys]: unknown }): string =>
    JSON.stringify([keysOfRow.step, keysOfRow.mode, keysOfRow.frequency, keysOfRow.mode ? undefined : keysOfRow.time]);
  const found = new Map<string, number>();
  for (const [at, row] of rows.entries()) {
    found.set(idOf({ step: row[step], time: row[time], frequency: row[frequency], mode: row[mode] }), at);
    found.set(idOf({ step: row[step] }), at);
  }
  return (wanted) => found.get(idOf(wanted)) ?? -1;
}

/** The keys of each step of a solution's own results, with its time from the start of its step. */
export function framesOf({
  findings,
  time,
  frequencies,
  loadFactors,
}: Described): (RowKeys & { localTime?: number })[] {
  const { frames = [], startTime = 0 } = findings;
  if (frequencies ?? loadFactors) return frames.map((_, at) => ({ mode: at + 1 }));
  if (frames.length === 0) return [{ localTime: time }];
  return frames.map((parts) => {
    const { frequency, ...state } = parts.at(-1)?.state ?? {};
    const localTime = timeOf(state);
    return frequency !== undefined ? { frequency } : { time: startTime + (localTime ?? 1), localTime };
  });
}

/** `shown` is the mesh of the solution's results. */
export function overviewOf(solution: Described, shown: Mesh): Overview {
  const { problem = {}, step: last } = solution.findings.given ?? {};
  const meshes = { own: solution.field.space.mesh, shown };
  const options = typeof last === "object" ? { ...problem, steps: [last] } : problem;
  const levels = levelsIn({ options: options as Options, step: -1 }).sort((a, b) => a.step - b.step);
  const nameOf = (index: number): string | undefined => {
    const named = levels.find(({ step, options: own }) => step === index && own.name !== undefined);
    return index < 0 ? undefined : String(named?.options.name ?? index + 1);
  };
  const solved = solution.steps?.map((step, index) => ({ ...step, index })) ?? [
    { name: undefined, solution, index: typeof last === "object" ? 0 : (last ?? -1) },
  ];
  const table = solution.table();
  const rowOf = rowFinder(table);
  const frames = solved.flatMap(({ name, solution: own, index }) => {
    const inForce = levels.filter(({ step }) => step < 0 || step === index);
    const restated = {
      ...(solved.length > 1 && { solver: solverSettingsOf(own) }),
      ...(inForce.some(({ step, options }) => step >= 0 && options.report) && { reports: reportsOf(inForce, meshes) }),
    };
    return framesOf(own).map(
      ({ localTime, ...keys }): OverviewFrame => ({
        row: rowOf({ ...keys, step: name }),
        step: nameOf(index),
        time: localTime,
        ...restated,
      }),
    );
  });
  return {
    parameters: parametersIn(levels),
    sections: levels.map((level) => sectionOf(level, nameOf(level.step), meshes)),
    reports: reportsOf(
      levels.filter(({ step }) => step < 0),
      meshes,
    ),
    mesh: overviewOfMesh(meshes.own),
    solver: solverSettingsOf(solution),
    table,
    swept: 0,
    frames,
  };
}
