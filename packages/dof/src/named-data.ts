// Finds an array of results by its name, at a step or a time.
import { InputError, requireChoice } from "@ritzfem/base";
import type { DataArray, Mesh, Results } from "@ritzfem/mesh";
import { extendedResults, type Snapshot, snapshotOf, withStandaloneCells } from "@ritzfem/mesh/internal";
import type { DataKind } from "./mesh-data.ts";

/** Which array of a name is meant. */
export interface DataChoice {
  /** Needed only if the name is that of both point and cell data. */
  readonly data?: DataKind;
  /** A step or a mode, counted from 0. The default is the last that has the name. */
  readonly step?: number;
  /** Between two steps, the values are interpolated linearly. */
  readonly time?: number;
}

export interface NamedData {
  readonly mesh: Mesh;
  readonly kind: DataKind;
  readonly array: DataArray;
}

const KINDS = ["point", "cell"] as const;
/** A time is that of a step if it differs by less than this fraction of the largest, as files round their times. */
const SAME_TIME = 1e-9;

function snapshotsOf(given: Results): Snapshot[] {
  const results = extendedResults(given, withStandaloneCells);
  // The results of a file with one step may carry that step's time themselves.
  return results.steps?.length
    ? results.steps.map((_, at) => snapshotOf(results, at))
    : [{ ...results, ...snapshotOf(results) }];
}

function kindsWith(snapshot: Snapshot, name: string): DataKind[] {
  return KINDS.filter((kind) => Object.hasOwn(snapshot[`${kind}Data`], name));
}

export function hasData(results: Results, name: string): boolean {
  return snapshotsOf(results).some((snapshot) => kindsWith(snapshot, name).length > 0);
}

function missing(snapshots: readonly Snapshot[], what: string): InputError {
  const lists = KINDS.flatMap((kind) => {
    const names = new Set(snapshots.flatMap((snapshot) => Object.keys(snapshot[`${kind}Data`])));
    return names.size > 0 ? [`Its ${kind} data are ${[...names].join(", ")}.`] : [];
  });
  return new InputError(`There is no ${what}. ${lists.join(" ") || "It has no point or cell data."}`);
}

function dataIn(snapshot: Snapshot, name: string, wanted: DataKind | undefined, where: string): NamedData {
  const kinds = kindsWith(snapshot, name).filter((kind) => kind === (wanted ?? kind));
  if (kinds.length === 0) throw missing([snapshot], `${wanted ? `${wanted} data` : "field"} "${name}" in ${where}`);
  if (kinds.length > 1)
    throw new InputError(`"${name}" is both point and cell data in ${where}. Choose with data: "point" or "cell".`);
  return { mesh: snapshot.mesh, kind: kinds[0], array: snapshot[`${kinds[0]}Data`][name] };
}

function atTime(snapshots: Snapshot[], time: number, where: string, read: (step: Snapshot) => NamedData): NamedData {
  const steps = snapshots.filter((step): step is Snapshot & { time: number } => step.time !== undefined);
  if (steps.length === 0) throw new InputError(`There are no times in ${where}. Leave "time" out, or choose a "step".`);
  steps.sort((a, b) => a.time - b.time);
  const first = steps[0].time;
  const last = steps[steps.length - 1].time;
  const slack = SAME_TIME * Math.max(Math.abs(first), Math.abs(last));
  const exact = steps.findLast((step) => Math.abs(step.time - time) <= slack);
  if (exact) return read(exact);
  const next = steps.findIndex((step) => step.time > time);
  if (next <= 0) throw new InputError(`The time ${time} is outside those of ${where}, from ${first} to ${last}.`);
  const before = read(steps[next - 1]);
  const after = read(steps[next]);
  if (before.mesh !== after.mesh || before.kind !== after.kind || before.array.components !== after.array.components)
    throw new InputError(
      `The mesh or the field of ${where} changes between the times ${steps[next - 1].time} and ${steps[next].time}. Choose one of them.`,
    );
  const fraction = (time - steps[next - 1].time) / (steps[next].time - steps[next - 1].time);
  const values = before.array.values.map((value, at) => value + fraction * (after.array.values[at] - value));
  return { ...before, array: { ...before.array, values } };
}

/** `where` is what messages call the results. */
export function namedData(results: Results, name: string, choice: DataChoice, where = results.mesh.name): NamedData {
  const { step, time } = choice;
  const kind = choice.data === undefined ? undefined : requireChoice("data", choice.data, KINDS);
  if (step !== undefined && time !== undefined) throw new InputError('Give either "step" or "time", not both.');
  const snapshots = snapshotsOf(results);
  const having = snapshots.filter((snapshot) => kindsWith(snapshot, name).length > 0);
  if (having.length === 0) throw missing(snapshots, `field "${name}" in ${where}`);
  if (time !== undefined) return atTime(having, time, where, (snapshot) => dataIn(snapshot, name, kind, where));
  if (step === undefined) return dataIn(having[having.length - 1], name, kind, where);
  if (!snapshots[step])
    throw new InputError(`There is no step ${step} in ${where}, whose steps go from 0 to ${snapshots.length - 1}.`);
  return dataIn(snapshots[step], name, kind, `step ${step} of ${where}`);
}
