// What is set for the problem as a whole: its physics, its options and its analysis.

import { html } from "@ritzfem/viewer/internal";
import { kindOf } from "../schema/kinds.ts";
import type { Schema } from "../schema/schema.ts";
import { inOrder, labelOf } from "../schema/words.ts";
import { setIn } from "../text/edit.ts";
import { entriesOf, lookUp, type Mapping, mappingOf, pathIn, signatureOf, spelledAs } from "../text/values.ts";
import { Fields, labelled } from "./fields.ts";
import { type Form, type Setting, typedFields } from "./item-forms.ts";
import type { Outline } from "./outline.ts";
import { textOf } from "./typed.ts";

const STEADY = "Steady";
/** Keys that have their own place in the panel, or are too long for a box. */
const NO_OPTIONS = [
  ...["physics", "mesh", "on", "parameters", "materials", "conditions", "analysis", "report", "outputs", "view"],
  ...["steps", "terms", "constraints", "interactions", "fields", "history", "residual", "energy"],
];

type Scope = Pick<Setting, "outline" | "section">;

/** What the file's labels are called, if they are those of a usual system of units. */
function systemOf({ data, kinds }: Outline): string | undefined {
  const { units = {} } = kindOf(kinds[0]?.kind ?? "");
  return Object.keys(units).find((name) => signatureOf(units[name]) === signatureOf(lookUp(data, "units")));
}

/** The text with another kind of physics. The model of a plane mesh follows, and the last kind's usual units go. */
export function withPhysics(
  text: string,
  outline: Outline,
  root: Schema,
  kind: string,
  dimension: number | undefined,
): string {
  const { data } = outline;
  const { choices } = root.forPhysics(kind).at("model");
  const model = lookUp(data, "model");
  const unlabelled = systemOf(outline) ? setIn(text, pathIn(data, ["units"]), undefined) : text;
  const changed = setIn(unlabelled, pathIn(data, ["physics"]), kind);
  if (model !== undefined && choices.includes(String(model).toLowerCase())) return changed;
  const needed = dimension === 2 ? choices.find((choice) => choice === "plane-stress") : undefined;
  return setIn(changed, pathIn(data, ["model"]), needed);
}

function optionsIn({ outline, section }: Scope): Mapping {
  const all = entriesOf(mappingOf(lookUp(outline.data, ...section.path)));
  return Object.fromEntries(all.filter(([key]) => !NO_OPTIONS.includes(key.toLowerCase())));
}

export function describeOptions(scope: Scope): string {
  const words = entriesOf(optionsIn(scope)).map(([key, value]) => {
    if (key.toLowerCase() === "units") return systemOf(scope.outline) ?? key;
    return key.toLowerCase() === "model" ? textOf(value) : `${key} ${textOf(value)}`;
  });
  return words.join("; ") || "Defaults";
}

export function optionsForm(setting: Setting): Form {
  const { section, dimension } = setting;
  const schema = setting.outline.schema.at(...section.path);
  const offered = schema.keys.filter((key) => !NO_OPTIONS.includes(key));
  const usual = [...(dimension === 2 ? ["model", "thickness"] : []), "order", "frequency"];
  const before = optionsIn(setting);
  const keys = usual.filter((key) => offered.includes(key));
  const { units = {} } = kindOf(section.kind);
  const system = systemOf(setting.outline);
  const choices = Object.keys(units).map((name) => html("option", { selected: name === system }, name));
  const systems = html("select", { "aria-label": "Unit labels" }, html("option", { value: "" }, "none"), ...choices);
  const hasSystems = choices.length > 0 && offered.includes("units") && (system ?? !lookUp(before, "units"));
  const fields = new Fields(
    { path: [section.kind], schema, dimension },
    before,
    keys,
    offered,
    hasSystems ? ["units"] : [],
  );
  const write = (text: string): string => {
    const labels = hasSystems && { [spelledAs("units", Object.keys(before))]: units[systems.value] };
    const after = { ...fields.read(), ...labels };
    const changed = Object.keys({ ...before, ...after }).filter((key) => before[key] !== after[key]);
    return changed.reduce((current, key) => setIn(current, [...section.path, key], after[key]), text);
  };
  const body = hasSystems ? [labelled("Unit labels", systems, "They name your units. Nothing is converted.")] : [];
  return { title: "options", body: [...body, fields.element], write };
}

export function describeAnalysis({ data }: Outline): string {
  const keys = Object.keys(mappingOf(lookUp(data, "analysis")));
  return keys.map((key) => labelOf(["analysis", key])).join(", ") || STEADY;
}

export function analysisForm({ outline, dimension }: Setting): Form {
  const slot = { path: ["analysis"], schema: outline.schema.at("analysis"), dimension };
  const path = pathIn(outline.data, ["analysis"]);
  const before = mappingOf(lookUp(outline.data, "analysis"));
  const [own = STEADY] = inOrder(slot.path, Object.keys(before));
  const typed = typedFields(slot.path, [STEADY, ...inOrder(slot.path, slot.schema.keys)], own, (type) =>
    type === STEADY ? new Fields(slot, {}, [], []) : new Fields(slot, type === own ? before : {}, [type]),
  );
  const write = (text: string): string => {
    typed.fields.require([typed.type]);
    return setIn(text, path, typed.type === STEADY ? undefined : typed.fields.read());
  };
  return { title: "analysis", body: typed.elements, write };
}
