// The fields that results hold besides those of the physics: the problem's outputs, and derived fields that it asks for.

import { inspect } from "@ritzfem/assembly/internal";
import { attempt, type InputError } from "@ritzfem/base";
import { asForm, freeNames } from "@ritzfem/forms/internal";
import { Region } from "@ritzfem/mesh";
import { markedIndices } from "@ritzfem/mesh/internal";
import { fail, within } from "../places.ts";
import type { Context, Evaluated, OutputField } from "./context.ts";
import { expressionsOf, outputsOf } from "./context.ts";
import { marksOfValue } from "./selection.ts";

export function outputFields(frame: Evaluated): readonly OutputField[] {
  const { parts, cache } = frame;
  const ofMembers = parts.flatMap(({ context }) => Object.keys((context.alongLines && context.derived) ?? {}));
  cache.outputs ??= Object.keys(outputsOf(parts)).map((name) => {
    const marks = marksOfValue(frame, false, name);
    const used = freeNames(name, expressionsOf(parts));
    return {
      name,
      on: marks && new Region({ cells: markedIndices(marks) }),
      alongLines: ofMembers.some((force) => used.has(force)),
    };
  });
  return cache.outputs;
}

/** The names that a kind's reports and outputs use. */
export function askedNames({ parts }: Evaluated, { problem }: Context): ReadonlySet<string> {
  return freeNames([problem.report, problem.outputs], expressionsOf(parts));
}

/** The names of what a kind derives. One that is found on demand is among them if `all` are wanted, or a report or an output uses it. */
export function derivedNames(frame: Evaluated, context: Context, all: boolean): string[] {
  const { names } = frame;
  const { derived = {}, onDemand = [], subdomain } = context;
  const asked = onDemand.length > 0 ? askedNames(frame, context) : undefined;
  // A complex stress has no principal values.
  const hasValue = (name: string): boolean => attempt(() => inspect(subdomain.mesh, asForm(name, names))) !== undefined;
  return Object.keys(derived).filter(
    (name) => !onDemand.includes(name) || ((all || asked?.has(name)) && hasValue(name)),
  );
}

/** An output that is NaN somewhere is written as it is, so that no result is lost, with one warning. */
export function warnOfNaN({ cache, context }: Evaluated, name: string): (explain: () => InputError) => void {
  const key = `output ${name}`;
  return (explain) => {
    cache.warned ??= new Set();
    if (cache.warned.has(key)) return;
    cache.warned.add(key);
    context.warnings.add(
      `The output "${name}" has no value at some nodes. ${explain().detail}`,
      context.problem.outputs,
    );
  };
}

/** Translates each output on a solution of zeros, so that no solve is spent before a mistake in one is found. */
export function proveOutputs(blank: Evaluated): void {
  const { parts, names, context } = blank;
  const { mesh } = context.subdomain;
  const outputs = outputsOf(parts);
  within(context.problem.outputs ?? {}, () => {
    for (const [name, value] of Object.entries(outputs)) {
      if (parts.some((part) => Object.hasOwn(part.context.alongLines ?? {}, name)))
        fail(`An output cannot be called "${name}": the name is in use.`);
      inspect(mesh, asForm(name, names));
      if (Object.getPrototypeOf(value) !== Object.prototype) continue;
      const marks = marksOfValue(blank, false, name) ?? new Uint8Array(mesh.cellCount).fill(1);
      const covered = new Set(mesh.cells(Object.keys(value)));
      const bare = marks.findIndex((mark, cell) => mark === 1 && !covered.has(cell) && cell < mesh.plain.cellCount);
      if (bare >= 0)
        fail(`The output "${name}" is given by group, but cell ${mesh.cellNumber(bare)} is in none of them.`);
    }
  });
}
