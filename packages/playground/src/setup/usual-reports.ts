// The reports that are added by one click.
import { InputError } from "@ritzfem/base";
import { kindOf, type Peak } from "../schema/kinds.ts";
import { setIn } from "../text/edit.ts";
import { lookUp, type Mapping, Numeral, pathIn, signatureOf } from "../text/values.ts";
import { labelled, refuse, textBox, valueIn } from "./fields.ts";
import type { Form, Setting } from "./item-forms.ts";
import { mainKeysOf } from "./outline.ts";

type Requests = readonly (readonly [name: string, request: Mapping])[];

/** Adds those of some requests that the file does not have yet. */
function withReports(text: string, { outline, section }: Setting, requests: Requests): string {
  const present = outline.items.filter(({ list }) => list === "report").map(({ value }) => signatureOf(value));
  const missing = requests.filter(([, request]) => !present.includes(signatureOf(request)));
  if (missing.length === 0) throw new InputError("That is among the reports already.");
  const names: string[] = [];
  return missing.reduce((current, [wanted, request]) => {
    names.push(outline.freeName(wanted, names));
    return setIn(current, [...outline.pathOf(section, "report"), names[names.length - 1]], request);
  }, text);
}

/** The value and its place, over the selection or else the whole model. */
export function withPeak(text: string, setting: Setting, { name, of, least }: Peak): string {
  const { names } = setting.selection;
  const on = names.length > 1 ? names : names[0];
  const key = least ? "min" : "max";
  return withReports(text, setting, [
    [name, { [key]: of, on }],
    [`${name}At`, { [`${key}At`]: of, on }],
  ]);
}

/** The reaction on the selection, or else on each support. */
export function withReactions(text: string, setting: Setting, name: string): string {
  const { outline, section, selection } = setting;
  const { prescribed, fields } = kindOf(section.kind);
  const supports = outline.items
    .filter((item) => item.list === "conditions" && item.section.kind === section.kind)
    .filter((item) => mainKeysOf(item).some((key) => prescribed.includes(key)))
    .map(({ value }) => lookUp(value, "on"))
    .filter((on) => on !== undefined);
  const { names } = selection;
  const places = names.length > 0 ? [names.length > 1 ? names : names[0]] : supports;
  if (places.length === 0)
    throw new InputError("A reaction needs a prescribed value on a face or a group. Add that first.");
  const field = outline.kinds.length > 1 ? fields[0] : undefined;
  const distinct = new Map(places.map((on) => [signatureOf(on), on]));
  return withReports(
    text,
    setting,
    [...distinct.values()].map((reaction) => [name, { reaction, field }]),
  );
}

/** Adds the field of the safety factor against yield, shows it unless the file has a view, and reports its least value and its place. */
export function safetyForm(setting: Setting): Form {
  const box = textBox("Yield strength", undefined, "235, for mild steel in MPa");
  const write = (text: string): string => {
    const { data, names } = setting.outline;
    const strength = valueIn(box) ?? refuse(box, "Yield strength needs a value.");
    if (strength instanceof Numeral ? strength.value <= 0 : typeof strength !== "string")
      refuse(box, "The yield strength is a positive number, or an expression.");
    const known = lookUp(data, "outputs", "safety") !== undefined;
    if (!known && names.includes("safety"))
      throw new InputError('The name "safety" is taken. Add the output in the text.');
    const formula = `${strength instanceof Numeral ? strength : `(${strength})`} / vonMises`;
    const defined = setIn(text, pathIn(data, ["outputs", "safety"]), formula);
    const changed = lookUp(data, "view") ? defined : setIn(defined, pathIn(data, ["view"]), { field: "safety" });
    const isReported = setting.outline.items.some(({ value }) => lookUp(value, "min") === "safety");
    return isReported
      ? changed
      : withPeak(changed, setting, { label: "", name: "leastSafety", of: "safety", least: true });
  };
  return { title: "safety factor", body: [labelled("Yield strength", box)], write };
}
