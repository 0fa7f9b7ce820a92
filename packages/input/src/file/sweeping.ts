// The sweep of a problem file, with what overrides it.

import type { Sweep } from "@ritzfem/analysis";
import { fail, placed } from "@ritzfem/analysis/internal";
import { InputError, suggest } from "@ritzfem/base";
import type { Quantities } from "@ritzfem/forms";
import type { ProblemDocument } from "./document.ts";
import { namesIn, namesReached } from "./names.ts";

/** Undefined if nothing is swept. A parameter that is `set` to one value leaves the file's sweep. */
export function sweepOf(
  { content, placeOf }: ProblemDocument,
  asked: Sweep = {},
  set: Quantities = {},
): Sweep | undefined {
  const known = Object.keys(content.parameters ?? {});
  const own = (content.sweep ?? {}) as Sweep;
  for (const name of Object.keys({ ...own, ...asked })) {
    if (!known.includes(name))
      throw new InputError(
        `There is no parameter "${name}" to sweep. ${known.length > 0 ? suggest(name, known) : 'Give it a value under "parameters".'}`,
        placeOf(Object.hasOwn(own, name) ? ["sweep", name] : ["parameters"]),
      );
    if (Object.hasOwn(asked, name) && Object.hasOwn(set, name)) fail(`"${name}" cannot be both set and swept.`);
  }
  const entries = Object.entries({ ...own, ...asked }).filter(([name]) => !Object.hasOwn(set, name));
  if (entries.length === 0) return undefined;
  const sweep = Object.fromEntries(entries);
  return Object.keys(asked).length > 0 ? sweep : placed(sweep, placeOf(["sweep"]));
}

/** A warning for each swept parameter that nothing uses. `ofMesh` are the names that the mesh may use. */
export function unusedIn(
  sweep: Sweep,
  { content, placeOf }: ProblemDocument,
  set: Quantities = {},
  ofMesh: readonly string[] = [],
): string[] {
  const { parameters, sweep: _sweep, view: _view, mesh: _mesh, ...rest } = content;
  const used = namesReached([...namesIn(rest), ...ofMesh], { ...parameters, ...set, ...sweep });
  return Object.keys(sweep)
    .filter((name) => !used.has(name))
    .map(
      (name) =>
        new InputError(`Nothing uses "${name}", so its sweep changes nothing.`, placeOf(["parameters", name])).message,
    );
}
