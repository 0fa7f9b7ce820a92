// The boxes of a form, made from the schema of a mapping's keys.
import { InputError } from "@ritzfem/base";
import { html } from "@ritzfem/viewer/internal";
import { componentsOf, FIRST_KEYS } from "../schema/kinds.ts";
import type { Schema } from "../schema/schema.ts";
import { helpOf, inOrder, labelOf } from "../schema/words.ts";
import {
  entriesOf,
  isList,
  isMapping,
  lookUp,
  type Mapping,
  mappingOf,
  type Path,
  spelledAs,
  type Value,
} from "../text/values.ts";
import { textOf, valueTyped } from "./typed.ts";

const AXES = ["x", "y", "z"];

/** A place in a file. Its path starts with the kind of physics, and serves to find words. */
export interface Slot {
  readonly path: Path;
  readonly schema: Schema;
  readonly dimension: number;
}

interface Control {
  readonly element: HTMLElement;
  read(): Value | undefined;
}

export function labelled(label: string, control: HTMLElement, help?: string): HTMLElement {
  return html("div", { class: "field", title: help }, html("span", {}, label), control);
}

export function textBox(label: string, value: Value | undefined, placeholder?: string): HTMLInputElement {
  const attributes = { type: "text", spellcheck: "false", autocapitalize: "off", autocomplete: "off" };
  return html("input", { ...attributes, "aria-label": label, value: textOf(value), placeholder });
}

/** Refuses what is in a box, and puts the cursor there. */
export function refuse(box: HTMLElement, cause: string): never {
  box.setAttribute("aria-invalid", "true");
  box.addEventListener("input", () => box.removeAttribute("aria-invalid"), { once: true });
  box.focus();
  throw new InputError(cause);
}

export function valueIn(box: HTMLInputElement): Value | undefined {
  try {
    return valueTyped(box.value);
  } catch (error) {
    if (error instanceof InputError) refuse(box, error.message);
    throw error;
  }
}

/** A box for each axis. Where the key takes single components, an empty box leaves one free; elsewhere it is 0. */
function vectorControl(label: string, schema: Schema, count: number, value: Value | undefined): Control {
  const mayBeFree = schema.keys.includes("x");
  const boxes = AXES.slice(0, count).map((axis, at) =>
    textBox(`${label} ${axis}`, isList(value) ? value[at] : lookUp(value, axis), mayBeFree ? "free" : "0"),
  );
  const read = (): Value | undefined => {
    const values = boxes.map(valueIn);
    if (values.every((each) => each === undefined)) return undefined;
    if (!mayBeFree || !values.includes(undefined)) return values.map((each) => each ?? 0);
    return Object.fromEntries(entriesOf(Object.fromEntries(values.map((each, at) => [AXES[at], each]))));
  };
  const cells = boxes.map((box, at) => html("label", {}, html("span", {}, AXES[at]), box));
  return { element: html("div", { class: "vector" }, ...cells), read };
}

/** Fields for each item of a list of mappings. A new item starts as a copy of the last. */
function listControl(slot: Slot, value: readonly Value[]): Control {
  const own = { ...slot, schema: slot.schema.at(0) };
  const noun = labelOf(slot.path).replace(/s$/, "");
  const rows = html("div");
  const items: { fields: Fields; title: HTMLElement; remover: HTMLElement }[] = [];
  const changed = (): void => {
    for (const [at, { title, remover }] of items.entries()) {
      title.textContent = `${noun} ${at + 1}`;
      remover.ariaLabel = `Remove ${noun.toLowerCase()} ${at + 1}`;
    }
    element.dispatchEvent(new Event("input", { bubbles: true }));
  };
  const add = (given: Mapping): HTMLElement => {
    const fields = new Fields(own, given, firstKeysOf(own));
    const onclick = (): void => {
      items.splice(items.indexOf(item), 1);
      row.remove();
      changed();
      adder.focus();
    };
    const item = {
      fields,
      title: html("span"),
      remover: html("button", { type: "button", class: "remove", onclick }, "×"),
    };
    const row = html("div", {}, html("div", { class: "line" }, item.title, item.remover), fields.element);
    items.push(item);
    rows.append(row);
    return row;
  };
  const addAnother = (): void => {
    const row = add(items.at(-1)?.fields.read() ?? {});
    changed();
    boxIn(row).focus();
  };
  const adder = html("button", { type: "button", onclick: addAnother }, `+ ${noun}`);
  const element = html("div", { class: "fields" }, rows, adder);
  for (const each of value) add(mappingOf(each));
  changed();
  const read = (): Value | undefined => {
    for (const { fields } of items) fields.require(own.schema.required);
    return items.length > 0 ? items.map(({ fields }) => fields.read()) : undefined;
  };
  return { element, read };
}

/** The keys that an empty mapping shows. */
function firstKeysOf({ path, schema }: Slot): string[] {
  const usual = FIRST_KEYS[String(path.at(-1))]?.filter((key) => schema.keys.includes(key)) ?? [];
  if (usual.length > 0) return usual;
  return schema.required.length > 0 ? schema.required : schema.keys.slice(0, 2);
}

function controlFor(slot: Slot, value: Value | undefined): Control {
  const { path, schema, dimension } = slot;
  const { types, choices } = schema;
  const label = labelOf(path);
  const only = (type: string): boolean => types.length === 1 && types[0] === type;
  if (only("boolean")) {
    const element = html("input", { type: "checkbox", "aria-label": label, checked: value === true });
    return { element, read: () => element.checked || undefined };
  }
  if (choices.length > 0 && types.length === 0) {
    const chosen = String(value).toLowerCase();
    const options = choices.map((choice) => html("option", { selected: String(choice) === chosen }, String(choice)));
    const element = html("select", { "aria-label": label }, html("option", {}, "default"), ...options);
    return { element, read: () => choices[element.selectedIndex - 1] };
  }
  if (only("object") && schema.keys.length > 0 && (value === undefined || isMapping(value))) {
    // A section has one shape, so one that has any is not asked for another.
    const isChosen = path.at(-1) === "section" && Object.keys(mappingOf(value)).length > 0;
    const fields = new Fields(slot, mappingOf(value), isChosen ? [] : firstKeysOf(slot));
    const read = (): Value | undefined => {
      const given = fields.read();
      if (Object.keys(given).length === 0) return undefined;
      fields.require(schema.required);
      return given;
    };
    return { element: fields.element, read };
  }
  const isOfMappings = only("array") && schema.at(0).types.join() === "object" && schema.at(0).keys.length > 0;
  if (isOfMappings && (value === undefined || (isList(value) && value.every(isMapping))))
    return listControl(slot, value ?? []);
  const count = componentsOf(String(path.at(-1)), dimension) ?? 1;
  const fits = isList(value)
    ? value.length === count
    : value === undefined ||
      (isMapping(value) && Object.keys(value).every((key) => AXES.slice(0, count).includes(key)));
  if (count > 1 && types.includes("array") && fits) return vectorControl(label, schema, count, value);
  const element = textBox(label, value);
  return { element, read: () => valueIn(element) };
}

/** A field for each of some keys and of those that a mapping has, and a list from which to add the others. */
export class Fields {
  private readonly rows = html("div");
  private readonly more = html("select", { "aria-label": "More keys" });
  readonly element = html("div", { class: "fields" }, this.rows, this.more);
  private readonly slot: Slot;
  private readonly value: Mapping;
  private readonly controls = new Map<string, Control>();
  /** The keys whose fields were touched. The others keep their values as they were written. */
  private readonly touched = new Set<string>();

  /** The keys in `value` that are `elsewhere` get no field, and are passed on. */
  constructor(
    slot: Slot,
    value: Mapping,
    keys: readonly string[],
    offered = slot.schema.keys,
    elsewhere: readonly string[] = [],
  ) {
    const own = Object.keys(value).map((key) => spelledAs(key, [...slot.schema.keys, ...elsewhere]));
    this.slot = slot;
    this.value = value;
    for (const key of new Set([...keys, ...own])) if (!elsewhere.includes(key)) this.add(key);
    const rest = inOrder(slot.path, offered).filter((key) => !this.controls.has(key) && !elsewhere.includes(key));
    const options = rest.map((key) => html("option", { value: key }, labelOf([...slot.path, key])));
    this.more.append(html("option", { value: "" }, "More…"), ...options);
    this.more.hidden = rest.length === 0;
    this.more.addEventListener("change", () => {
      const { element } = this.add(this.more.value);
      this.more.selectedOptions[0].remove();
      this.more.hidden = this.more.length === 1;
      boxIn(element).focus();
    });
  }

  read(): Mapping {
    const changes = [...this.touched].map((key) => [
      spelledAs(key, Object.keys(this.value)),
      this.controls.get(key)?.read(),
    ]);
    const places = [...this.controls.keys()].map((key) => [spelledAs(key, Object.keys(this.value)), undefined]);
    const added = { ...Object.fromEntries(places), ...this.value, ...Object.fromEntries(changes) };
    return Object.fromEntries(entriesOf({ ...this.value, ...added }));
  }

  /** Refuses the first of some keys that has no value. */
  require(keys: readonly string[]): void {
    const given = this.read();
    for (const [key, { element }] of this.controls)
      if (keys.includes(key) && lookUp(given, key) === undefined)
        refuse(boxIn(element), `${labelOf([...this.slot.path, key])} needs a value.`);
  }

  private add(key: string): Control {
    const slot = { ...this.slot, path: [...this.slot.path, key], schema: this.slot.schema.at(key) };
    const control = controlFor(slot, lookUp(this.value, key));
    const help = helpOf(slot.path) ?? slot.schema.description;
    const row = labelled(labelOf(slot.path), control.element, help);
    for (const type of ["input", "change"]) row.addEventListener(type, () => this.touched.add(key));
    this.controls.set(key, control);
    this.rows.append(row);
    return control;
  }
}

function boxIn(element: HTMLElement): HTMLElement {
  return element.matches("input, select") ? element : (element.querySelector("input, select") ?? element);
}
