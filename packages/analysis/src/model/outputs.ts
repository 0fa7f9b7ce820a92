// Checks the names of a problem's outputs, and how they use each other.

import { freeNames } from "@ritzfem/forms/internal";
import { fail, within } from "../places.ts";
import type { Member } from "./problem.ts";
import { namesUsedBy } from "./problem.ts";
import { modelNames } from "./proofread.ts";

const NAME = /^[\p{L}_][\p{L}\p{N}_]*$/u;
const OF_SIDES = ["normal", "jump()", "avg()", "across()"];

function requireNoCircle(uses: ReadonlyMap<string, readonly string[]>): void {
  const cleared = new Set<string>();
  const visit = (path: readonly string[], name: string): void => {
    if (cleared.has(name)) return;
    if (path.includes(name))
      fail(
        `The output "${name}" is defined in terms of itself: ${[...path.slice(path.indexOf(name)), name].join(" → ")}.`,
      );
    for (const used of uses.get(name) ?? []) visit([...path, name], used);
    cleared.add(name);
  };
  for (const name of uses.keys()) visit([], name);
}

/** `loads` has the conditions and terms of the steps. */
export function checkOutputs(members: readonly Member[], loads: unknown): void {
  const [{ problem }] = members;
  const { outputs = {}, parameters, mesh } = problem;
  if (Object.keys(outputs).length === 0) return;
  const taken = modelNames(members);
  const inEquations = namesUsedBy([members.map((member) => member.problem), loads], problem);
  const hasNormal = mesh.coordinateDimension === mesh.dimension + 1;
  within(outputs, () => {
    const uses = new Map(Object.entries(outputs).map(([name, value]) => [name, [...freeNames(value, parameters)]]));
    for (const [name, used] of uses) {
      if (!NAME.test(name)) fail(`"${name}" cannot name an output. Use letters, digits and underscores.`);
      if (taken.includes(name)) fail(`An output cannot be called "${name}": the name is in use.`);
      if (inEquations.has(name))
        fail(`The equations use "${name}", but an output is found only after the solve. Make it a parameter.`);
      const ofSides = used.find((each) => OF_SIDES.includes(each) && !(hasNormal && each === "normal"));
      if (ofSides)
        fail(
          `The output "${name}" uses ${ofSides}, which exists only on sides. Make it a parameter, for reports on sides.`,
        );
    }
    requireNoCircle(uses);
  });
}
