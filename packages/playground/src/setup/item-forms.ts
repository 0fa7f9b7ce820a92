// The forms that add or change a material, an interaction, a condition or a report.
import { InputError } from "@ritzfem/base";
import { html } from "@ritzfem/viewer/internal";
import {
  AT_POINTS,
  componentsOf,
  IN_CELLS,
  INTERACTIONS,
  kindOf,
  OF_SELECTIONS,
  ON_SELECTIONS,
  QUALIFIERS,
} from "../schema/kinds.ts";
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

/** What a structure's material needs besides its constants: on surfaces a thickness, and on lines a section. */
function thinKeys({ places }: Setting): string[] {
  const dimensions = places?.dimensions ?? [2];
  return [...(dimensions.includes(2) ? ["thickness"] : []), ...(dimensions.includes(1) ? ["section"] : [])];
}

export function materialForm(setting: Setting, item?: Item): Form {
  const { selection, section, dimension } = setting;
  const slot = slotOf(setting, "materials");
  const usual = kindOf(section.kind).material;
  const spatial = dimension === 3 && usual.includes("inertia") ? ["torsion", "poisson"] : [];
  if (item) selection.load(lookUp(item.value, "on"), undefined, "cells");
  else selection.use("cells");
  const thin = item || !slot.schema.keys.includes("section") ? [] : thinKeys(setting);
  const keys = inOrder(slot.path, usual.length > 0 ? [...usual, ...spatial, ...thin] : slot.schema.keys.slice(1, 4));
  const fields = new Fields(slot, item?.value ?? {}, keys, slot.schema.keys, ["on"]);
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

function modeFor(type: string, { selection, section, places }: Setting): Mode {
  const { mode, usualMode, names, at } = selection;
  // On shells, a load per area acts on cells and one per length on their edges, unless something else is selected.
  const isOfShells = section.kind === "structure" && places?.mesh.dimension === 2;
  const isSelected = mode !== "point" && names.length > 0;
  if (section.kind === "structure" && ["pressure", "traction", "lineLoad", "lineMoment"].includes(type)) {
    if (isSelected) return mode;
    if (isOfShells) return type.startsWith("line") ? "sides" : "cells";
  }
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
  const hasRotations = section.kind !== "structure" || (setting.places?.dimensions.some((each) => each < 3) ?? true);
  const held = prescribed.filter((key) => slot.schema.keys.includes(key) && (key !== "rotation" || hasRotations));
  const types = mechanical && offered.includes("displacement") ? [FIXED, ...offered] : offered;
  const own = item && (describeItem(item).title === FIXED ? FIXED : mainKeysOf(item)[0]);
  if (item) selection.load(lookUp(item.value, "on"), lookUp(item.value, "at"), "cells");
  const typed = typedFields(slot.path, types, own ?? types[0], (type) => {
    const isOwn = type === own || (own === FIXED && held.includes(type));
    if (!isOwn) selection.use(modeFor(type, setting));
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
    const isPlaced = ["point", "bolt"].some((key) => lookUp(rest, key) !== undefined);
    if (Object.keys(place).length === 0 && selection.mode !== "cells" && !isPlaced)
      throw new InputError(
        `Click ${selection.mode === "point" ? "a point" : `the ${selection.sideWord}s`} for this first.`,
      );
    const changed = putInList(setting, "conditions", item, text, { ...place, ...rest });
    return item ? withReactionsMoved(changed, setting, item, place) : changed;
  };
  return { title, body: [selection.element, ...typed.elements], write };
}

/** The kinds of interaction that a kind of physics has. */
function interactionTypes(setting: Setting): string[] {
  const { keys } = slotOf(setting, "interactions").schema;
  return Object.keys(INTERACTIONS).filter((key) => keys.includes(key));
}

/** A tie takes two names from the selection. A remote point's `at` need not be in the mesh, so it is typed. */
export function interactionForm(setting: Setting, item?: Item): Form {
  const { selection } = setting;
  const slot = slotOf(setting, "interactions");
  const types = interactionTypes(setting);
  const own = item && mainKeysOf(item)[0];
  const ownsSelection = (type: string): boolean => ON_SELECTIONS.includes(type);
  if (item) selection.load(groupsOf(item), ownsSelection(own ?? "") ? undefined : lookUp(item.value, "at"), "sides");
  const loaded = selection.signature;
  const typed = typedFields(slot.path, types, own ?? types[0], (type) => {
    const isOwn = item && type === own;
    if (!isOwn && selection.names.length === 0)
      selection.use(ownsSelection(type) || type === "foundation" ? (type === "bolt" ? "cells" : "sides") : "point");
    const keys = [...(ownsSelection(type) ? [] : [type]), ...(isOwn ? [] : (INTERACTIONS[type] ?? []))];
    return new Fields(
      slot,
      isOwn ? item.value : {},
      keys,
      slot.schema.keys,
      ownsSelection(type) ? ["on", ...ON_SELECTIONS] : [...PLACE, ...ON_SELECTIONS],
    );
  });
  const write = (text: string): string => {
    const { type, fields } = typed;
    fields.require([type]);
    const given = fields.read();
    if (item && type === own && selection.signature === loaded)
      return putInList(setting, "interactions", item, text, given);
    const { names, sideWord } = selection;
    if (ownsSelection(type)) {
      if (type === "tie" && names.length !== 2) throw new InputError(`Select the two ${sideWord}s or groups to tie.`);
      if (type === "contact" && names.length > 2)
        throw new InputError(`Select the two ${sideWord}s or groups that touch.`);
      if (names.length === 0) throw new InputError(`Select ${sideWord}s or bodies for this first.`);
      const key = spelledAs(type, Object.keys(given));
      const { [key]: _before, ...rest } = given;
      return putInList(setting, "interactions", item, text, { [key]: names.length > 1 ? names : names[0], ...rest });
    }
    const { place, rest } = placed(given, selection);
    const isPlaced = ["between", "along", "point"].some((key) => lookUp(rest, key) !== undefined);
    if (Object.keys(place).length === 0 && !isPlaced)
      throw new InputError("Select a place for this first, or give its ends.");
    return putInList(setting, "interactions", item, text, { ...rest, ...place });
  };
  return { title: "interaction", body: [selection.element, ...typed.elements], write };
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
    if (type === "value" && selection.at === undefined && lookUp(rest, "of") === undefined)
      throw new InputError("Click a point for this first.");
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
