// The panel in which a model is set up. It holds no model: it shows what the text says, and its forms rewrite the text.
import { InputError } from "@ritzfem/base";
import type { Mesh, Region } from "@ritzfem/mesh";
import { html } from "@ritzfem/viewer/internal";
import type { Fault } from "../messages.ts";
import { kindOf, SUPPORTS } from "../schema/kinds.ts";
import type { Schema } from "../schema/schema.ts";
import { setIn } from "../text/edit.ts";
import { entriesAlong, lineAt, lineOf, type Parsed, parse } from "../text/read.ts";
import { listOf, lookUp, type Path, signatureOf, valueAt } from "../text/values.ts";
import { labelled } from "./fields.ts";
import { FormHolder } from "./form-holder.ts";
import {
  conditionForm,
  conditionTypes,
  type Form,
  interactionForm,
  materialForm,
  reportForm,
  type Setting,
} from "./item-forms.ts";
import { ItemList } from "./item-list.ts";
import { groupsOf, type Item, mainKeysOf, Outline, type Section } from "./outline.ts";
import { Places } from "./places.ts";
import { analysisForm, describeAnalysis, describeOptions, optionsForm, withPhysics } from "./problem-forms.ts";
import { safetyForm } from "./safety.ts";
import { keysIn, Selection } from "./selection.ts";
import { peakRequests, type Requests, reactionRequests, withNewReports } from "./usual-reports.ts";

/** What the panel needs of the page. */
export interface PanelHost {
  /** Changes the text. */
  rewrite(change: (text: string) => string): void;
  highlight(region: Region | undefined): void;
}

const LISTS = ["materials", "supports", "loads", "interactions", "reports"] as const;
type List = (typeof LISTS)[number];

function listFor(item: Item): List {
  if (item.list !== "conditions") return item.list === "report" ? "reports" : item.list;
  return mainKeysOf(item).some((key) => SUPPORTS.includes(key)) ? "supports" : "loads";
}

function describeMesh(mesh: Mesh): string {
  const { min, max } = mesh.bounds();
  const extent = max.map((high, axis) => Number((high - min[axis]).toPrecision(4))).join(" × ");
  return `${mesh.cellCount.toLocaleString("en")} cells of order ${mesh.order}, ${extent}`;
}

export class Panel {
  readonly selection = new Selection(() => this.selected());
  private readonly facts = html("span");
  private readonly physics = html("select", { "aria-label": "Physics", onchange: () => this.choosePhysics() });
  private readonly options = html("button", { class: "setting", onclick: () => this.openSetting(this.options) });
  private readonly analysis = html("button", { class: "setting", onclick: () => this.openSetting(this.analysis) });
  private readonly slot = html("div");
  private readonly home = html("section", {}, html("h2", {}, "Selection"), this.selection.element);
  private readonly lists = Object.fromEntries(LISTS.map((list) => [list, this.makeList(list)])) as Record<
    List,
    ItemList
  >;
  private readonly forms = new FormHolder((done) => this.closed(done));
  readonly element = html(
    "div",
    { class: "setup" },
    html(
      "section",
      {},
      labelled("Mesh", this.facts),
      labelled("Physics", this.physics),
      labelled("Options", this.options),
      labelled("Analysis", this.analysis),
      this.slot,
    ),
    this.home,
    ...LISTS.map((list) => this.lists[list].element),
  );
  private readonly root: Schema;
  private readonly host: PanelHost;
  private parsed = parse("");
  /** In a coupled problem, the kind that is added to. */
  private kindIndex = 0;
  /** What the open form is about. It closes if that changes in the text. */
  private watched: { readonly path: Path; readonly signature: string } | undefined;
  /** What was selected when the form of an item opened. */
  private loaded: string | undefined;
  private isAdding = false;
  outline: Outline;
  places: Places | undefined;

  constructor(root: Schema, host: PanelHost) {
    this.root = root;
    this.host = host;
    this.outline = new Outline({}, root);
  }

  /** Forgets the last problem. */
  reset(): void {
    this.forms.close();
    this.kindIndex = 0;
    this.outline = new Outline({}, this.root);
    this.selection.clear();
    this.setMesh(undefined);
    this.render();
  }

  setMesh(mesh: Mesh | undefined): void {
    this.places = mesh && new Places(mesh);
    this.facts.textContent = mesh ? describeMesh(mesh) : "…";
    this.selection.setPlaces(this.places);
  }

  /** While the text is no valid YAML, the panel keeps what it last said and takes no input. */
  setText(parsed: Parsed): void {
    this.parsed = parsed;
    this.element.inert = parsed.data === undefined;
    if (parsed.data === undefined) return;
    const kinds = this.kindNames;
    this.outline = new Outline(parsed.data, this.root);
    const isOutdated = this.watched && signatureOf(valueAt(parsed.data, this.watched.path)) !== this.watched.signature;
    if (isOutdated || kinds !== this.kindNames) this.forms.abandon();
    this.render();
  }

  get hasForm(): boolean {
    return this.forms.isOpen;
  }

  /** Puts what the open form says into the text, and says whether it could. `outcome` is told to the user if not. */
  finishForm(outcome: string): boolean {
    return this.isAdding || this.forms.isChanged ? this.forms.apply(outcome) : this.leaveForm();
  }

  /** Applies the open form if it was changed, and says whether nothing is left to lose. */
  keepChanges(): boolean {
    return !this.forms.isChanged || this.forms.apply();
  }

  /** The same, and it closes a form that was not changed. */
  private leaveForm(): boolean {
    if (!this.keepChanges()) return false;
    this.forms.close();
    return true;
  }

  private selected(): void {
    this.host.highlight(this.selection.region);
    this.forms.isChanged ||= this.loaded !== undefined && this.loaded !== this.selection.signature;
  }

  /** Marks the item that stands on a line, counted from 1. */
  markLine(line = 0): void {
    const { parsed } = this;
    const isOnLine = ({ path }: Item): boolean => {
      const entry = entriesAlong(parsed, path).at(path.length - 1);
      return entry !== undefined && lineAt(parsed.text, entry.start) <= line && line <= lineAt(parsed.text, entry.end);
    };
    for (const list of LISTS) this.lists[list].flag("wrong", isOnLine);
  }

  /** Whether a fault is only that there is no material yet, which the advice says more kindly. */
  isLackOfMaterial(fault: Fault | undefined): boolean {
    const lacking = this.outline.kinds.filter((section) => this.lacksMaterial(section));
    return lacking.some(({ path }) => fault?.line === lineOf(this.parsed, ...path, "materials"));
  }

  /** The names that the editor can offer. */
  get vocabulary(): { names: string[]; groups: string[] } {
    const { groups = [], faces = [], bodies = [] } = this.places ?? {};
    return { names: this.outline.names, groups: [...groups.map(String), "boundary", ...faces, ...bodies] };
  }

  /** What is still to do before a solve makes sense. */
  get advice(): string {
    const { items, data } = this.outline;
    const has = (list: List): boolean => items.some((item) => listFor(item) === list);
    const { mechanical, material } = kindOf(this.section.kind);
    const click = `Click ${this.selection.mode === "point" ? "a point" : `${this.selection.sideWord}s`}`;
    if (this.lacksMaterial(this.section)) return "Choose the physics, and add a material.";
    if (lookUp(data, "analysis") !== undefined || material.length === 0) return "Press Solve.";
    if (mechanical && !has("supports") && !has("interactions")) return `${click}, and add a support.`;
    return has("loads") ? "Press Solve." : `${click}, and add a ${mechanical ? "load" : "condition"}.`;
  }

  private lacksMaterial({ kind, path }: Section): boolean {
    return kindOf(kind).material.length > 0 && listOf(lookUp(this.outline.data, ...path, "materials")).length === 0;
  }

  private get kindNames(): string {
    return this.outline.kinds.map(({ kind }) => kind).join();
  }

  private get section(): Section {
    return this.outline.kinds[this.kindIndex] ?? this.outline.kinds[0] ?? { path: [], kind: "", title: "" };
  }

  private settingFor(section = this.section): Setting {
    const panel = this;
    const mesh = this.places?.mesh;
    const given = Number(lookUp(this.outline.data, ...section.path, "dimension") ?? Number.NaN);
    const isOfLines = this.outline.schema.at(...section.path).keys.includes("dimension");
    const isSpatial = !mesh || mesh.bounds().max[2] > mesh.bounds().min[2];
    return {
      get outline() {
        return panel.outline;
      },
      get places() {
        return panel.places;
      },
      section,
      selection: this.selection,
      dimension:
        kindOf(section.kind).dimension ??
        (given || (isOfLines ? 2 + Number(isSpatial) : (mesh?.coordinateDimension ?? 3))),
    };
  }

  private makeList(list: List): ItemList {
    return new ItemList({
      add: () => this.openItem(list),
      edit: ({ path }) => {
        // Leaving a form may change the item.
        const item =
          this.leaveForm() && this.outline.items.find((each) => signatureOf(each.path) === signatureOf(path));
        if (item) this.openItem(list, item);
      },
      remove: (item) => {
        if (signatureOf(this.watched?.path) === signatureOf(item.path)) this.forms.close();
        if (!this.leaveForm()) return;
        this.attempt(list, (text) => setIn(text, item.path, undefined));
        this.host.highlight(this.selection.region);
        this.lists[list].adder.focus();
      },
      pointAt: (item) => this.host.highlight(item ? this.regionOf(item) : this.selection.region),
    });
  }

  private regionOf(item: Item): Region | undefined {
    const at = lookUp(item.value, "at");
    const on = groupsOf(item) ?? lookUp(item.value, "along");
    if (on !== undefined) return this.places?.region(keysIn(on));
    if (at !== undefined) return this.places?.regionAt(listOf(at).map(Number));
    const isElsewhere =
      item.list === "report" || ["point", "bolt", "between"].some((key) => lookUp(item.value, key) !== undefined);
    return isElsewhere ? undefined : this.places?.everything;
  }

  private render(): void {
    const { outline, section, lists } = this;
    const isCoupled = section.path.length > 0;
    const names = isCoupled ? outline.kinds.map(({ kind }) => kind) : this.root.at("physics").choices.map(String);
    this.physics.replaceChildren(...names.map((name) => html("option", { value: name }, kindOf(name).label)));
    this.physics.value = section.kind;
    this.physics.title = isCoupled ? "The kind of this coupled problem that the forms add to" : "";
    this.options.textContent = describeOptions({ outline, section });
    this.analysis.textContent = describeAnalysis(outline);
    this.options.setAttribute("aria-label", `Options: ${this.options.textContent}`);
    this.analysis.setAttribute("aria-label", `Analysis: ${this.analysis.textContent}`);
    const { mechanical } = kindOf(section.kind);
    const itemsOf = (list: List): Item[] => outline.items.filter((item) => listFor(item) === list);
    const { keys } = outline.schema.at(...section.path);
    lists.materials.show("Materials", "material", itemsOf("materials"));
    lists.supports.show("Supports", "support", itemsOf("supports"));
    lists.loads.show(mechanical ? "Loads" : "Conditions", mechanical ? "load" : "condition", itemsOf("loads"));
    lists.interactions.show("Interactions", "interaction", itemsOf("interactions"));
    lists.interactions.adder.disabled = !keys.includes("interactions");
    lists.reports.show("Reports", "report", itemsOf("reports"));
    lists.materials.adder.disabled = !keys.includes("materials");
    lists.supports.adder.disabled = !mechanical;
    lists.loads.adder.disabled = conditionTypes(this.settingFor()).length === 0;
    for (const list of LISTS) lists[list].element.hidden = lists[list].adder.disabled && itemsOf(list).length === 0;
    if (lists.reports.shortcuts.dataset.kind !== section.kind)
      lists.reports.shortcuts.replaceChildren(...this.shortcuts());
    lists.reports.shortcuts.dataset.kind = section.kind;
  }

  private shortcuts(): HTMLElement[] {
    const { peaks, reaction, fields } = kindOf(this.section.kind);
    const shortcut = (label: string, onclick: () => void): HTMLElement =>
      html("button", { class: "chip offer", onclick }, `+ ${label}`);
    const adding = (label: string, requestsIn: (setting: Setting) => Requests): HTMLElement =>
      shortcut(label, () => {
        if (!this.leaveForm()) return;
        const setting = this.settingFor();
        if (this.attempt("reports", (text) => withNewReports(text, setting, requestsIn(setting))))
          this.selection.clear();
      });
    const safety = (): void =>
      this.open(this.lists.reports.slot, this.lists.reports.adder, "Add", () => safetyForm(this.settingFor()));
    return [
      ...peaks.map((peak) => adding(peak.label, (setting) => peakRequests(setting, peak))),
      ...(reaction ? [adding(reaction[0], (setting) => reactionRequests(setting, reaction[1]))] : []),
      ...(fields.includes("vonMises") ? [shortcut("Safety factor", safety)] : []),
    ];
  }

  /** Changes the text, or says under a list why it cannot. */
  private attempt(list: List | undefined, change: (text: string) => string): boolean {
    try {
      this.host.rewrite(change);
      return true;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.forms.complain(list ? this.lists[list].slot : this.slot, error.message);
      return false;
    }
  }

  private choosePhysics(): void {
    const { value, selectedIndex } = this.physics;
    if (!this.leaveForm()) {
      this.physics.value = this.section.kind;
      return;
    }
    if (this.section.path.length > 0) this.kindIndex = selectedIndex;
    else
      this.attempt(undefined, (text) => withPhysics(text, this.outline, this.root, value, this.places?.mesh.dimension));
    this.render();
  }

  private openSetting(button: HTMLElement): void {
    const make = button === this.options ? optionsForm : analysisForm;
    this.open(
      this.slot,
      button,
      "Set",
      () => make(this.settingFor()),
      button === this.options ? undefined : ["analysis"],
    );
  }

  private openItem(list: List, item?: Item): void {
    const setting = this.settingFor(item?.section);
    const { mechanical } = kindOf(setting.section.kind);
    const make = (): Form => {
      if (list === "materials") return materialForm(setting, item);
      if (list === "interactions") return interactionForm(setting, item);
      if (list === "reports") return reportForm(setting, item);
      const types = conditionTypes(setting).filter(
        (type) => !mechanical || SUPPORTS.includes(type) === (list === "supports"),
      );
      return conditionForm(setting, list === "supports" ? "support" : mechanical ? "load" : "condition", types, item);
    };
    if (!this.leaveForm()) return;
    this.open(this.lists[list].slot, this.lists[list].adder, item ? "Change" : "Add", make, item?.path);
    this.loaded = item && this.selection.signature;
    this.lists[list].flag("open", (each) => each === item);
  }

  private open(slot: HTMLElement, opener: HTMLElement, verb: string, make: () => Form, path?: Path): void {
    if (!this.leaveForm()) return;
    const form = make();
    this.isAdding = verb === "Add";
    this.watched = path && { path, signature: signatureOf(valueAt(this.outline.data, path)) };
    this.forms.open(slot, opener, verb, form, () => this.host.rewrite(form.write));
    this.home.hidden = form.body.includes(this.selection.element);
  }

  /** A selection outlasts a form that is cancelled, unless it was that of the item. */
  private closed(done: boolean): void {
    const { selection } = this;
    if (this.home.hidden) selection.clear(done || this.watched ? [selection.mode] : []);
    this.watched = this.loaded = undefined;
    this.home.append(selection.element);
    this.home.hidden = false;
    for (const list of LISTS) this.lists[list].flag("open", () => false);
  }
}
