// The labels that a problem gives to its quantities. Nothing is converted.

import { suggest } from "@ritzfem/base";
import type { Quantity } from "@ritzfem/forms";
import { soleName } from "@ritzfem/forms/internal";
import type { Results } from "@ritzfem/mesh";
import { fail, within } from "../places.ts";

/** Labels such as "mm" or "MPa", by the name of what they measure. */
export type Units = Readonly<Record<string, string>>;

const GENERAL = ["length", "time", "frequency", "force", "inflow"];
/** The keys of the requests whose answer is in the unit of their expression, and of those whose answer is a point. */
const IN_OWN_UNIT = ["value", "max", "min", "mean"];
const PLACES = ["maxAt", "minAt"];
/** Arrays of results that are in the unit of another field. */
const PARTS = /\.(real|imag|abs)$/;
const ENDS: Units = { startMoment: "moment", endMoment: "moment" };

export function unitOf(units: Units, name: string): string | undefined {
  return Object.hasOwn(units, name) ? units[name] : undefined;
}

/** Refuses a label that is for none of some names. */
export function checkUnits(units: Units, names: readonly string[]): void {
  const known = [...GENERAL, ...names];
  within(units, () => {
    for (const [name, label] of Object.entries(units)) {
      if (!known.includes(name))
        fail(`"${name}" has a unit, but is no field, output, report or parameter. ${suggest(name, known)}`);
      if (typeof label !== "string") fail(`The unit of "${name}" must be a text, such as "mm".`);
    }
  });
}

function impliedUnit(units: Units, request: object, soleField: string | undefined): string | undefined {
  const field = "field" in request ? (request.field ?? soleField) : soleField;
  if ("about" in request || "of" in request) return undefined;
  if ("force" in request || "tieForce" in request || ("reaction" in request && field === "u")) return units.force;
  if ("inflow" in request || "tieFlow" in request) return units.inflow;
  const given = Object.entries(request) as [string, Quantity][];
  if (given.some(([key]) => PLACES.includes(key))) return units.length;
  const expression = given.find(([key]) => IN_OWN_UNIT.includes(key))?.[1];
  const name = expression === undefined ? undefined : soleName(expression);
  if (name === undefined) return undefined;
  return unitOf(units, name) ?? (name === "t" ? units.time : /^[xyz]$/.test(name) ? units.length : undefined);
}

/**
 * The given labels, and those that follow from them for reports. Requests that share a name must agree on one. With one kind
 * of physics, `soleField` is what a reaction is of by default.
 */
export function withReportUnits(
  units: Units,
  requests: readonly { name: string; request: object }[],
  soleField?: string,
): Units {
  if (Object.keys(units).length === 0) return {};
  const unitOfError = (of: string): string | undefined =>
    unitOf(units, of) ?? impliedUnit(units, requests.find(({ name }) => name === of)?.request ?? {}, soleField);
  const implied = requests.map(
    ({ name, request }) =>
      [name, "error" in request ? unitOfError(`${request.error}`) : impliedUnit(units, request, soleField)] as const,
  );
  const agreed = implied.filter(
    ([name, unit]) => unit !== undefined && implied.every((other) => other[0] !== name || other[1] === unit),
  );
  return { ...(units.time === "s" && { frequency: "Hz" }), ...(Object.fromEntries(agreed) as Units), ...units };
}

/** Results with their labels. The parts of a complex field have the label of the whole. */
export function labelled(results: Results, units: Units): Results {
  if (Object.keys(units).length === 0) return results;
  const arrays = [results, ...(results.steps ?? [])].flatMap(({ pointData, cellData }) =>
    Object.keys({ ...pointData, ...cellData }),
  );
  const inherited = [...new Set(arrays)].flatMap((name) => {
    const unit = unitOf(units, unitOf(ENDS, name) ?? name.replace(PARTS, ""));
    return unit === undefined ? [] : [[name, unit]];
  });
  return { ...results, units: { ...Object.fromEntries(inherited), ...units } };
}
