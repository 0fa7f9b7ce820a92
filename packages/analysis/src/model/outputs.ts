// Checks the names of a problem's outputs, and how they use each other.

import { Form, freeNames } from "@ritzfem/forms/internal";
import { fail, placed, within } from "../places.ts";
import type { Member } from "./problem.ts";
import { namesUsedBy } from "./problem.ts";
import { modelNames } from "./proofread.ts";

const NAME = /^[\p{L}_][\p{L}\p{N}_]*$/u;
const OF_SIDES = ["normal", "jump()", "avg()", "across()"];

/** Follows the names that the last of a path uses. `cleared` has those that are known to lead to no circle. */
function requireNoCircle(
  path: readonly string[],
  uses: ReadonlyMap<string, readonly string[]>,
  cleared: Set<string>,
): void {
  const last = path[path.length - 1];
  for (const name of uses.get(last) ?? []) {
    if (path.includes(name))
      fail(
        `The output "${name}" is defined in terms of itself: ${[...path.slice(path.indexOf(name)), name].join(" → ")}.`,
      );
    if (!cleared.has(name)) requireNoCircle([...path, name], uses, cleared);
  }
  cleared.add(last);
}

/** `loads` has the conditions and terms of the steps. */
export function checkOutputs(members: readonly Member[], loads: unknown): void {
  const [{ problem }] = members;
  const { outputs = {}, parameters, mesh } = problem;
  if (Object.keys(outputs).length === 0) return;
  const taken = modelNames(members);
  const inEquations = namesUsedBy([members.map((member) => member.problem), loads], problem);
  const hasNormal = mesh.coordinateDimension === mesh.dimension + 1;
  const uses = new Map(Object.entries(outputs).map(([name, value]) => [name, [...freeNames(value, parameters)]]));
  const cleared = new Set<string>();
  for (const [name, used] of uses) {
    const value = outputs[name];
    const place = value instanceof Form ? value.source.place : undefined;
    within(place ? placed({}, place) : outputs, () => {
      if (!NAME.test(name)) fail(`"${name}" cannot name an output. Use letters, digits and underscores.`);
      if (taken.includes(name)) fail(`An output cannot be called "${name}": the name is in use.`);
      if (inEquations.has(name))
        fail(`The equations use "${name}", but an output is found only after the solve. Make it a parameter.`);
      const ofSides = used.find((each) => OF_SIDES.includes(each) && !(hasNormal && each === "normal"));
      if (ofSides)
        fail(
          `The output "${name}" uses ${ofSides}, which exists only on sides. Make it a parameter, for reports on sides.`,
        );
      requireNoCircle([name], uses, cleared);
    });
  }
}
