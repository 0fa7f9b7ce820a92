// The forms that add or change a material, a condition or a report.
import { InputError } from "@ritzfem/base";
import { html } from "@ritzfem/viewer/internal";
import { AT_POINTS, componentsOf, IN_CELLS, kindOf, OF_SELECTIONS, QUALIFIERS } from "../schema/kinds.ts";
import { helpOf, inOrder, labelOf } from "../schema/words.ts";
import { renameIn, setIn } from "../text/edit.ts";
import {
  entriesOf,
  listOf,
  lookUp,
  type Mapping,
  mappingOf,
  type Path,
  pathIn,
  signatureOf,
  spelledAs,
  type Value,
} from "../text/values.ts";
import { Fields, labelled, refuse, type Slot, textBox } from "./fields.ts";
import {
  describeItem,
  groupsOf,
  type Item,
  type ListName,
  mainKeysOf,
  type Outline,
  type Section,
  selectionKeyOf,
} from "./outline.ts";
import type { Places } from "./places.ts";
import type { Mode, Selection } from "./selection.ts";

/** What a form is opened in. */
export interface Setting {
  /** As it is now: the text may change while a form is open. */
  readonly outline: Outline;
  readonly section: Section;
  readonly selection: Selection;
  /** It is undefined until the mesh is drawn. */
  readonly places: Places | undefined;
  readonly dimension: number;
}

export interface Form {
  readonly title: string;
  readonly body: readonly HTMLElement[];
  /** The text with what the form says. It throws an InputError for what is missing. */
  write(text: string): string;
}

const FIXED = "Fixed";
const PLACE = ["on", "at"];

function slotOf({ outline, section, dimension }: Setting, list: ListName): Slot {
  const schema = outline.schema.at(...section.path, list, list === "report" ? "name" : 0);
  return { path: [section.kind, list], schema, dimension };
}

/** A value with the selection under `key`, or the point under `at`. A place that is the same stays as it was written. */
function placed(value: Mapping, selection: Selection, key = "on"): { place: Mapping; rest: Mapping } {
  const { names, at } = selection;
  const isPlace = (name: string): boolean => [...PLACE, key].includes(name.toLowerCase());
  const given = entriesOf({ [key]: names.length > 1 ? names : names[0], at }).map(([name, now]) => {
    const before = lookUp(value, name);
    const isSame = signatureOf(listOf(before)) === signatureOf(listOf(now));
    return [spelledAs(name, Object.keys(value)), isSame ? before : now];
  });
  return {
    place: Object.fromEntries(given),
    rest: Object.fromEntries(entriesOf(value).filter(([name]) => !isPlace(name))),
  };
}

function putInList(
  { outline, section }: Setting,
  list: ListName,
  item: Item | undefined,
  text: string,
  value: Mapping,
): string {
  const count = listOf(lookUp(outline.data, ...section.path, list)).length;
  return setIn(text, item?.path ?? outline.pathOf(section, list, count), value);
}

/** A choice of type, under which stand the help and the fields for the one that is chosen. */
export function typedFields(
  path: Slot["path"],
  types: readonly string[],
  first: string,
  fieldsFor: (type: string) => Fields,
): { readonly elements: HTMLElement[]; type: string; fields: Fields } {
  const options = [...new Set([...types, first])].map((type) =>
    html("option", { value: type, selected: type === first }, labelOf([...path, type])),
  );
  const choice = html("select", { "aria-label": "Type" }, ...options);
  const help = html("p", { class: "muted" }, helpOf([...path, first]));
  const fields = fieldsFor(first);
  const state = { elements: [labelled("Type", choice), help, fields.element], type: first, fields };
  choice.addEventListener("change", () => {
    const next = fieldsFor(choice.value);
    state.fields.element.replaceWith(next.element);
    help.textContent = helpOf([...path, choice.value]) ?? "";
    Object.assign(state, { type: choice.value, fields: next });
  });
  return state;
}

export function materialForm(setting: Setting, item?: Item): Form {
  const { selection, section, dimension } = setting;
  const slot = slotOf(setting, "materials");
  const usual = kindOf(section.kind).material;
  const spatial = dimension === 3 && usual.includes("inertia") ? ["torsion", "poisson"] : [];
  const keys = inOrder(slot.path, usual.length > 0 ? [...usual, ...spatial] : slot.schema.keys.slice(1, 4));
  const fields = new Fields(slot, item?.value ?? {}, keys, slot.schema.keys, ["on"]);
  if (item) selection.load(lookUp(item.value, "on"), undefined, "cells");
  else selection.use("cells");
  const write = (text: string): string => {
    if (selection.mode === "point") throw new InputError("A material is put on bodies, not at a point.");
    const { place, rest } = placed(fields.read(), selection);
    if (Object.keys(rest).length === 0) fields.require(keys);
    return putInList(setting, "materials", item, text, { ...place, ...rest });
  };
  return { title: "material", body: [selection.element, fields.element], write };
}

/** The types of condition that a kind has. Those of a weak form are its fields. */
export function conditionTypes(setting: Setting): string[] {
  const { path, schema } = slotOf(setting, "conditions");
  const fields = lookUp(setting.outline.data, ...setting.section.path, "fields");
  return [...inOrder(path, schema.keys).filter((key) => !QUALIFIERS.includes(key)), ...Object.keys(mappingOf(fields))];
}

function modeFor(type: string, { mode, usualMode, names, at }: Selection): Mode {
  if (IN_CELLS.includes(type)) return "cells";
  if (AT_POINTS.includes(type)) return "point";
  return mode !== "cells" && (names.length > 0 || at !== undefined) ? mode : usualMode;
}

/** The reports of the reaction on a support follow it to its new place, unless another condition stays at the old. */
function withReactionsMoved(text: string, { outline }: Setting, support: Item, place: Mapping): string {
  const placeOf = (item: Item): string => signatureOf({ on: groupsOf(item), at: lookUp(item.value, "at") });
  const there = outline.items.filter((item) => placeOf(item) === placeOf(support));
  const on = lookUp(place, "on");
  const at = lookUp(place, "at");
  const isWhole = placeOf(support) === signatureOf({}) || (on ?? at) === undefined;
  if (isWhole || there.filter(({ list }) => list === "conditions").length > 1) return text;
  return there
    .filter((item) => (on === undefined ? selectionKeyOf(item) === "reaction" : selectionKeyOf(item) !== "on"))
    .reduce((current, item) => {
      const pathOf = (key: string): Path => pathIn(outline.data, [...item.path, key]);
      return setIn(setIn(current, pathOf(selectionKeyOf(item)), on ?? true), pathOf("at"), at);
    }, text);
}

export function conditionForm(setting: Setting, title: string, offered: readonly string[], item?: Item): Form {
  const { selection, section, dimension } = setting;
  const slot = slotOf(setting, "conditions");
  const { mechanical, prescribed } = kindOf(section.kind);
  const zero = (key: string): Value =>
    componentsOf(key, dimension) === 1 ? 0 : Array(componentsOf(key, dimension)).fill(0);
  const held = prescribed.filter((key) => slot.schema.keys.includes(key));
  const types = mechanical && offered.includes("displacement") ? [FIXED, ...offered] : offered;
  const own = item && (describeItem(item).title === FIXED ? FIXED : mainKeysOf(item)[0]);
  if (item) selection.load(lookUp(item.value, "on"), lookUp(item.value, "at"), "cells");
  const typed = typedFields(slot.path, types, own ?? types[0], (type) => {
    const isOwn = type === own || (own === FIXED && held.includes(type));
    if (!isOwn) selection.use(modeFor(type, selection));
    const isSwitch = slot.schema.at(type).types.join() === "boolean";
    const fresh =
      type === FIXED ? Object.fromEntries(held.map((key) => [key, zero(key)])) : isSwitch ? { [type]: true } : {};
    const value = item && isOwn ? item.value : fresh;
    if (type === FIXED) return new Fields(slot, value, [], [], [...PLACE, ...held]);
    return new Fields(slot, value, [type], slot.schema.keys, PLACE);
  });
  const write = (text: string): string => {
    typed.fields.require([typed.type]);
    const { place, rest } = placed(typed.fields.read(), selection);
    if (Object.keys(place).length === 0 && selection.mode !== "cells")
      throw new InputError(
        `Click ${selection.mode === "point" ? "a point" : `the ${selection.sideWord}s`} for this first.`,
      );
    const changed = putInList(setting, "conditions", item, text, { ...place, ...rest });
    return item ? withReactionsMoved(changed, setting, item, place) : changed;
  };
  return { title, body: [selection.element, ...typed.elements], write };
}

export function reportForm(setting: Setting, item?: Item): Form {
  const { selection, section } = setting;
  const slot = slotOf(setting, "report");
  const types = inOrder(slot.path, slot.schema.keys).filter((key) => !QUALIFIERS.includes(key));
  const own = item && mainKeysOf(item)[0];
  const oldName = item && String(item.path.at(-1));
  const name = textBox("Name", oldName ?? setting.outline.freeName("result"));
  if (item) selection.load(groupsOf(item), lookUp(item.value, "at"), "cells");
  const typed = typedFields(slot.path, types, own ?? types[0], (type) => {
    if (type !== own && (type === "value" || (selection.mode === "point" && type !== "reaction")))
      selection.use(type === "value" ? "point" : "sides");
    const keys = OF_SELECTIONS.includes(type) ? [] : type === "derivative" ? [type, "by"] : [type];
    const extra = slot.schema.keys.filter((key) => QUALIFIERS.includes(key));
    return new Fields(slot, item && type === own ? item.value : {}, keys, extra, [...PLACE, ...OF_SELECTIONS]);
  });
  const write = (text: string): string => {
    const { type, fields } = typed;
    const newName = name.value.trim() || refuse(name, "A report needs a name.");
    if (newName !== oldName && setting.outline.freeName(newName) !== newName)
      refuse(name, `There is a report named ${newName} already.`);
    fields.require([type, "by"]);
    const { place, rest } = placed(fields.read(), selection, OF_SELECTIONS.includes(type) ? type : "on");
    if (type === "value" && selection.at === undefined) throw new InputError("Click a point for this first.");
    const lacksGroups = OF_SELECTIONS.includes(type) && selection.names.length === 0;
    if (lacksGroups && type !== "reaction") throw new InputError(`Click the ${selection.sideWord}s for this first.`);
    const above = setting.outline.pathOf(section, "report");
    const renamed = item && newName !== oldName ? renameIn(text, item.path, newName) : text;
    return setIn(renamed, [...above, newName], {
      ...(lacksGroups && { reaction: true }),
      ...rest,
      ...(type !== "derivative" && place),
    });
  };
  return { title: "report", body: [labelled("Name", name), ...typed.elements, selection.element], write };
}
