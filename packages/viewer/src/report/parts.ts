// The parts of a report that tell of the model: tables of text, whose rows can point at their places.
import type { OverviewEntry, OverviewMesh, OverviewSection, OverviewSetting } from "@ritzfem/mesh";
import { html } from "../dom.ts";
import { formatNumber } from "../overlay/text.ts";

/** The rest of a longer list is folded away. */
const MOST_OPEN = 12;

type Child = Node | string | false | undefined;

/** Shows an entry's place on the model, or none. */
export type Pointer = (entry: OverviewEntry | undefined) => void;

export function heading(title: string, ...beside: Child[]): HTMLElement {
  return html("h2", {}, html("span", {}, title), ...beside);
}

export function countText(count: number): string {
  return count.toLocaleString("en-US");
}

/** A row that shows its place while it has the pointer or the focus. */
export function pointingRow(entry: OverviewEntry | undefined, point: Pointer, ...cells: HTMLElement[]): HTMLElement {
  if (!entry?.groups && !entry?.members && !entry?.point) return html("tr", {}, ...cells);
  const show = (): void => point(entry);
  const hide = (): void => point(undefined);
  return html("tr", { tabindex: 0, onpointerenter: show, onfocus: show, onpointerleave: hide, onblur: hide }, ...cells);
}

export function table(kind: string, rows: readonly HTMLElement[]): HTMLElement[] {
  const tableOf = (some: readonly HTMLElement[]): HTMLElement =>
    html("table", { class: kind }, html("tbody", {}, ...some));
  if (rows.length <= MOST_OPEN + 2) return rows.length > 0 ? [tableOf(rows)] : [];
  const rest = html(
    "details",
    {},
    html("summary", {}, `${rows.length - MOST_OPEN} more`),
    tableOf(rows.slice(MOST_OPEN)),
  );
  return [tableOf(rows.slice(0, MOST_OPEN)), rest];
}

export function facts(settings: readonly OverviewSetting[]): HTMLElement[] {
  const rows = settings.map(([key, value]) => html("tr", {}, html("th", { scope: "row" }, key), html("td", {}, value)));
  return table("facts", rows);
}

/** Some content under its heading, or nothing if there is none. */
export function titled(title: string, content: readonly HTMLElement[]): HTMLElement[] {
  return content.length > 0 ? [heading(title), ...content] : [];
}

function settingsText(settings: readonly OverviewSetting[]): HTMLElement[] {
  return settings.map(([key, value]) =>
    html("span", {}, key !== "" && html("span", { class: "key" }, `${key} `), value),
  );
}

function entries(list: readonly OverviewEntry[], point: Pointer): HTMLElement[] {
  const rows = list.map((entry) =>
    pointingRow(
      entry,
      point,
      html("th", { scope: "row" }, entry.title),
      html("td", {}, ...settingsText(entry.settings)),
    ),
  );
  return table("entries", rows);
}

/** What `contentOf` gives for each section, under the names of its step and its kind of physics. */
function bySection(
  sections: readonly OverviewSection[],
  contentOf: (section: OverviewSection) => HTMLElement[],
): HTMLElement[] {
  const filled = sections
    .map((section) => ({ section, content: contentOf(section) }))
    .filter(({ content }) => content.length > 0);
  const hasSteps = filled.some(({ section }) => section.step !== undefined);
  return filled.flatMap(({ section: { step, physics }, content }) => {
    const when = step === undefined ? hasSteps && "Every step" : `Step ${step}`;
    const title = [when, physics].filter(Boolean).join(" · ");
    return title ? [html("h3", { "data-step": step }, title), ...content] : content;
  });
}

export function modelPart(sections: readonly OverviewSection[]): HTMLElement[] {
  return titled(
    "Model",
    bySection(sections, ({ step, settings }) => (step === undefined ? facts(settings) : [])),
  );
}

export function materialsPart(sections: readonly OverviewSection[], point: Pointer): HTMLElement[] {
  return titled(
    "Materials",
    bySection(sections, ({ materials }) => entries(materials, point)),
  );
}

export function interactionsPart(sections: readonly OverviewSection[], point: Pointer): HTMLElement[] {
  return titled(
    "Interactions",
    bySection(sections, ({ interactions = [] }) => entries(interactions, point)),
  );
}

/** A step's own settings, such as its analysis, stand with its loads. A step with neither still has its heading. */
export function conditionsPart(sections: readonly OverviewSection[], point: Pointer): HTMLElement[] {
  const contentOf = ({ step, physics, settings, conditions }: OverviewSection): HTMLElement[] => {
    const own = [...(step === undefined ? [] : facts(settings)), ...entries(conditions, point)];
    const isBare =
      own.length === 0 &&
      step !== undefined &&
      !physics &&
      !sections.some((other) => other.step === step && other.physics);
    return isBare ? [html("p", { class: "note" }, "Nothing of its own.")] : own;
  };
  return titled("Supports and loads", bySection(sections, contentOf));
}

export function meshPart({ cells, nodes, size }: OverviewMesh, unit: string | undefined): HTMLElement[] {
  const counts = cells.map(([type, count]) => `${countText(count)} ${type}`);
  const lengths = size.map((length) => formatNumber(length, 4)).join(" × ");
  return titled(
    "Mesh",
    facts([
      ["cells", counts.join(", ")],
      ["nodes", countText(nodes)],
      ["size", unit ? `${lengths} ${unit}` : lengths],
    ]),
  );
}
