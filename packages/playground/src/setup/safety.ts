// The safety factor against yield, for which each body has a strength of its own.
import { InputError } from "@ritzfem/base";
import { cellOfSide, type GroupKey } from "@ritzfem/mesh/internal";
import { html } from "@ritzfem/viewer/internal";
import { setIn } from "../text/edit.ts";
import { entriesOf, isMapping, listOf, lookUp, Numeral, pathIn, signatureOf } from "../text/values.ts";
import { labelled, refuse, textBox, valueIn } from "./fields.ts";
import type { Form, Setting } from "./item-forms.ts";
import type { Places } from "./places.ts";
import { keysIn } from "./selection.ts";
import { isWhole, type Place, peakRequests, placeOf, type Scene, selectedPlace, withReports } from "./usual-reports.ts";

const SAFETY = "safety";

/** The bodies that a place is, or lies on, if they all have names that a mapping can keep in order. */
function bodiesAt(places: Places | undefined, { on, at }: Place): string[] | undefined {
  if (!places) return undefined;
  const under = (name: GroupKey): GroupKey[] | undefined => {
    const { cells, sides } = places.region([name]);
    if (cells.length > 0) return [name];
    return sides.length > 0 ? places.bodiesWith(sides.map(cellOfSide)) : undefined;
  };
  const cell = at === undefined ? undefined : places.cellAt(listOf(at).map(Number));
  const found = at === undefined ? keysIn(on).flatMap(under) : cell === undefined ? [] : places.bodiesWith([cell]);
  const names = isWhole({ on, at }) ? places.bodiesWith(places.mesh.cells()) : found;
  return names?.length && names.every((name) => typeof name === "string") ? [...new Set(names)] : undefined;
}

function coversAll(places: Places | undefined, place: Place): boolean {
  if (isWhole(place)) return true;
  if (!places) return false;
  const bodies = bodiesAt(places, place);
  if (bodies) return places.region(bodies).cells.length === places.everything.cells.length;
  return places.groups.every((name) => places.region([name]).cells.length === 0);
}

/** The text in which the selection has a formula and the rest keeps its own, and the name of the output that holds it. */
function withFormula(text: string, scene: Scene, formula: string): { text: string; output: string } {
  const { outline, places } = scene;
  const path = pathIn(outline.data, ["outputs", SAFETY]);
  const old = lookUp(outline.data, ...path);
  const place = selectedPlace(scene);
  if (old === undefined && outline.names.includes(SAFETY))
    throw new InputError(`The name "${SAFETY}" is taken. Add the output in the text.`);
  if (signatureOf(old) === signatureOf(formula)) return { text, output: SAFETY };
  const reports = outline.items.filter(({ value }) => (lookUp(value, "min") ?? lookUp(value, "value")) === SAFETY);
  const isByBody = isMapping(old) || reports.some((item) => !coversAll(places, placeOf(item)));
  if (old !== undefined && isWhole(place) && isByBody)
    throw new InputError("Some bodies have a strength of their own. Select those that this one is for.");
  if (old === undefined || coversAll(places, place)) return { text: setIn(text, path, formula), output: SAFETY };

  const bodies = bodiesAt(places, place);
  const others = isMapping(old) ? entriesOf(old) : bodiesAt(places, {})?.map((name) => [name, old] as const);
  if (bodies && others) {
    // Where groups overlap the later holds, so the selected ones go last.
    const kept = others.filter(([name]) => !bodies.includes(name));
    const start = setIn(text, path, Object.fromEntries(kept));
    return { text: bodies.reduce((current, name) => setIn(current, [...path, name], formula), start), output: SAFETY };
  }
  // An output by group must cover the mesh. Where its groups do not, the selection gets an output of its own.
  const output = outline.freeName(SAFETY, outline.names);
  return { text: setIn(text, [...path.slice(0, -1), output], formula), output };
}

/** Adds the field of the safety factor, shows it unless the file has a view, and reports its least value and its place. */
export function withSafety(text: string, scene: Scene, strength: Numeral | string): string {
  const { data } = scene.outline;
  const formula = `${strength instanceof Numeral ? strength : `(${strength})`} / vonMises`;
  const { text: defined, output } = withFormula(text, scene, formula);
  const shown = lookUp(data, "view") ? defined : setIn(defined, pathIn(data, ["view"]), { field: output });
  return withReports(shown, scene, peakRequests(scene, { name: "leastSafety", of: output, least: true }));
}

export function safetyForm(setting: Setting): Form {
  const box = textBox("Yield strength", undefined, "235, for mild steel in MPa");
  const help = html("p", { class: "muted" }, "The first strength holds for every body that is given no other.");
  const write = (text: string): string => {
    const strength = valueIn(box) ?? refuse(box, "Yield strength needs a value.");
    if (typeof strength === "string" || (strength instanceof Numeral && strength.value > 0))
      return withSafety(text, setting, strength);
    return refuse(box, "The yield strength is a positive number, or an expression.");
  };
  return { title: "safety factor", body: [setting.selection.element, labelled("Yield strength", box), help], write };
}
