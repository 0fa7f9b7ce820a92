// The frame of the page: where each part stands, the tabs, the divider over the text, and the places for messages.
import { html } from "@ritzfem/viewer/internal";
import type { Fault } from "./messages.ts";
import { PLAYGROUND_STYLE } from "./style.ts";

export type Tab = "model" | "results" | "text";

const TABS: Readonly<Record<Tab, string>> = { model: "Model", results: "Results", text: "Text" };
/** In pixels: the least height of the picture, and how far a key moves the divider. */
const LEAST_PICTURE = 320;
const NUDGE = 24;

export class Layout {
  readonly header = html("header");
  readonly notices = html("div", { class: "notices" });
  readonly stage = html("main");
  readonly run = html("div", { class: "run" });
  readonly panes: Readonly<Record<Tab, HTMLElement>> = {
    model: html("div", { class: "pane model", role: "tabpanel", "aria-label": TABS.model }),
    results: html("div", { class: "pane results", role: "tabpanel", "aria-label": TABS.results }),
    text: html("div", { class: "pane text" }),
  };
  private readonly alert = html("p", { role: "alert" });
  private readonly jump = html("button", { onclick: () => this.onJump(this.line) }, "Go to line");
  private readonly fault = html("div", { class: "fault", hidden: true }, this.alert, this.jump);
  private line = 0;
  private readonly tabs: readonly HTMLElement[];

  onTab: (tab: Tab) => void = () => {};
  onJump: (line: number) => void = () => {};

  constructor() {
    this.tabs = Object.entries(TABS).map(([tab, label]) =>
      html("button", { role: "tab", "data-tab": tab, onclick: () => this.onTab(tab as Tab) }, label),
    );
    const bar = html("nav", { role: "tablist" }, ...this.tabs);
    const { model, results, text } = this.panes;
    const parts = [
      this.header,
      this.notices,
      this.stage,
      this.divider(),
      this.run,
      bar,
      model,
      results,
      text,
      this.fault,
    ];
    document.body.append(html("style", {}, PLAYGROUND_STYLE), ...parts);
  }

  /** Whether the text is a tab. On a wider screen it is always in sight. */
  get isNarrow(): boolean {
    return this.tabs[2].offsetParent !== null;
  }

  get tab(): Tab {
    return document.body.dataset.tab as Tab;
  }

  /** `side` is the pane that goes with the picture. */
  show(tab: Tab, side: Tab): void {
    Object.assign(document.body.dataset, { tab, side });
    for (const button of this.tabs) button.ariaSelected = String(button.dataset.tab === tab);
  }

  /** Shows what is wrong with the problem, or takes that away. */
  complain(fault: Fault | undefined): void {
    const message = fault?.message ?? "";
    if (this.alert.textContent !== message) this.alert.textContent = message;
    this.line = fault?.line ?? 0;
    this.fault.hidden = !fault;
    this.jump.hidden = this.line === 0;
  }

  /** Puts up a message, in place of the last on that topic, or takes it down. */
  notify(topic: string, message: string | undefined): void {
    const last = [...this.notices.children].find((each) => (each as HTMLElement).dataset.topic === topic);
    if (last?.firstChild?.textContent === message) return;
    last?.remove();
    if (message === undefined) return;
    const onclick = (): void => void notice.toggleAttribute("hidden", true);
    const closer = html("button", { class: "remove", "aria-label": "Dismiss", onclick }, "×");
    const notice = html("div", { "data-topic": topic }, html("p", { role: "alert" }, message), closer);
    this.notices.append(notice);
  }

  private divider(): HTMLElement {
    const { stage } = this;
    const moveTo = (y: number): void => {
      const room = innerHeight - stage.offsetTop - this.run.offsetHeight;
      const share = Math.min(room, Math.max(LEAST_PICTURE, y - stage.offsetTop)) / innerHeight;
      document.body.style.setProperty("--picture", `${100 * share}vh`);
      divider.ariaValueNow = String(Math.round(100 * share));
    };
    const divider = html("div", {
      class: "divider",
      role: "separator",
      tabindex: 0,
      "aria-label": "Height of the picture",
      "aria-valuenow": 62,
      onpointerdown: (event: PointerEvent) => {
        event.preventDefault();
        divider.setPointerCapture(event.pointerId);
      },
      onpointermove: ({ pointerId, clientY }: PointerEvent) => divider.hasPointerCapture(pointerId) && moveTo(clientY),
      onkeydown: ({ key }: KeyboardEvent) => {
        const way = { ArrowUp: -1, ArrowDown: 1 }[key];
        if (way) moveTo(stage.offsetTop + stage.offsetHeight + way * NUDGE);
      },
    });
    return divider;
  }
}
