// One list of the panel, such as the supports: a row for each item, and a place for its form.
import { html } from "@ritzfem/viewer/internal";
import { signatureOf } from "../text/values.ts";
import { describeItem, type Item } from "./outline.ts";

export interface ItemActions {
  add(): void;
  edit(item: Item): void;
  remove(item: Item): void;
  /** With nothing, the pointer has left. */
  pointAt(item: Item | undefined): void;
}

export class ItemList {
  private readonly heading = html("h2");
  private readonly list = html("ul");
  readonly adder: HTMLButtonElement;
  /** For buttons that add something at once. */
  readonly shortcuts = html("div", { class: "chips" });
  readonly slot = html("div");
  readonly element: HTMLElement;
  private readonly actions: ItemActions;
  private items: readonly Item[] = [];
  private shown = "";

  constructor(actions: ItemActions) {
    this.actions = actions;
    this.adder = html("button", { onclick: () => actions.add() }, "+ Add");
    const head = html("div", { class: "line" }, this.heading, this.adder);
    this.element = html("section", { class: "items" }, head, this.shortcuts, this.list, this.slot);
  }

  show(title: string, noun: string, items: readonly Item[]): void {
    this.heading.textContent = title;
    this.adder.setAttribute("aria-label", `Add ${noun}`);
    this.items = items;
    // Rows that stay the same keep the focus.
    const shown = signatureOf(items.map((item) => [item.path, item.section.title, describeItem(item)]));
    if (shown !== this.shown) this.list.replaceChildren(...items.map((item, at) => this.rowOf(item, at)));
    this.shown = shown;
  }

  /** Gives a class to the rows of the items that pass a test, and takes it from the others. */
  flag(name: "open" | "wrong", test: (item: Item) => boolean): void {
    for (const [at, item] of this.items.entries()) this.list.children[at].classList.toggle(name, test(item));
  }

  private rowOf(item: Item, at: number): HTMLElement {
    const { actions } = this;
    const { title, values, place } = describeItem(item);
    const where = [item.section.title, place].filter(Boolean).join(": ");
    const name = [title, where].filter(Boolean).join(", ");
    const enter = (): void => actions.pointAt(this.items[at]);
    const leave = (): void => actions.pointAt(undefined);
    const summary = html(
      "button",
      { class: "summary", title: "Edit", onclick: () => actions.edit(this.items[at]) },
      html("strong", {}, title),
      " ",
      html("span", { class: "place" }, where),
      " ",
      html("span", { class: "muted" }, values),
    );
    const onclick = (): void => actions.remove(this.items[at]);
    const remover = html("button", { class: "remove", "aria-label": `Remove ${name}`, title: "Remove", onclick }, "×");
    return html(
      "li",
      { onpointerenter: enter, onpointerleave: leave, onfocusin: enter, onfocusout: leave },
      summary,
      remover,
    );
  }
}
