// Rows of native controls that read and write one setting each, and stay in step with it.
import { InputError, parseNumber } from "@ritzfem/base";
import { html } from "./dom.ts";

export type Choice<T> = readonly [label: string, value: T];

export class Controls {
  private readonly updates: (() => void)[] = [];

  /** Runs `update` now, and whenever the settings change. */
  watch(update: () => void): void {
    this.updates.push(update);
    update();
  }

  refresh(): void {
    for (const update of this.updates) update();
  }

  /** Shows an element only while the test holds. */
  when<T extends HTMLElement>(test: () => unknown, element: T): T {
    this.watch(() => {
      element.hidden = !test();
    });
    return element;
  }

  select<T>(label: string, choices: () => readonly Choice<T>[], get: () => T, set: (value: T) => void): HTMLElement {
    const select = html("select", { "aria-label": label, onchange: () => set(choices()[select.selectedIndex][1]) });
    let listed = "";
    this.watch(() => {
      const labels = choices().map(([text]) => text);
      if (listed !== JSON.stringify(labels)) select.replaceChildren(...labels.map((text) => html("option", {}, text)));
      listed = JSON.stringify(labels);
      select.selectedIndex = choices().findIndex(([, value]) => value === get());
    });
    return html("label", { class: "row" }, html("span", {}, label), select);
  }

  check(label: string, get: () => boolean, set: (value: boolean) => void): HTMLElement {
    const input = html("input", { type: "checkbox", onchange: () => set(input.checked) });
    this.watch(() => {
      input.checked = get();
    });
    return html("label", { class: "row" }, input, html("span", {}, label));
  }

  slider(
    label: string,
    range: () => readonly [low: number, high: number, step: number | "any"],
    get: () => number,
    set: (value: number) => void,
  ): HTMLInputElement {
    const input = html("input", { type: "range", "aria-label": label, oninput: () => set(input.valueAsNumber) });
    this.watch(() => {
      [input.min, input.max, input.step] = range().map(String);
      input.value = String(get());
    });
    return input;
  }

  /** A text box that is taken at Enter or when it is left, and under it the reason why `set` refused the text. */
  text(label: string, placeholder: string, get: () => string | undefined, set: (text: string) => void): HTMLElement[] {
    const fault = html("p", { class: "fault", role: "alert", hidden: true });
    const mark = (message: string): void => {
      // The lines after the first quote the text, with carets under the mistake.
      const [cause, ...excerpt] = message.split("\n  ");
      fault.replaceChildren(cause, html("code", {}, excerpt.join("\n")));
      fault.hidden = message === "";
      input.setAttribute("aria-invalid", String(message !== ""));
    };
    const take = (): void => {
      try {
        if (input.value.trim() !== "") set(input.value.trim());
        mark("");
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        mark(error.message);
      }
    };
    const onkeydown = ({ key }: KeyboardEvent): unknown => key === "Enter" && take();
    const plain = { spellcheck: "false", autocapitalize: "off", autocomplete: "off" };
    const input = html("input", {
      type: "text",
      "aria-label": label,
      placeholder,
      ...plain,
      onchange: take,
      onkeydown,
    });
    let shown: string | undefined;
    this.watch(() => {
      if (get() === shown) return;
      shown = get();
      if (shown !== undefined) input.value = shown;
      mark("");
    });
    return [row(label, input), fault];
  }

  /** A text box of numbers apart by commas or spaces. What `set` refuses is marked, with the reason. */
  numbers(
    label: string,
    get: () => readonly number[],
    set: (values: number[]) => void,
    exact = false,
  ): HTMLInputElement {
    const mark = (cause: string): void => {
      input.setAttribute("aria-invalid", String(cause !== ""));
      input.title = cause;
    };
    const onchange = (): void => {
      try {
        const words = input.value.replaceAll("−", "-").match(/[^\s,;]+/g) ?? [];
        set(words.map((word) => parseNumber(word) ?? Number.NaN));
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        mark(error.message);
      }
    };
    const input = html("input", { type: "text", "aria-label": label, spellcheck: "false", onchange });
    let shown: string | undefined;
    this.watch(() => {
      const short = (value: number): string =>
        value !== 0 && (Math.abs(value) < 1e-3 || Math.abs(value) >= 1e6)
          ? value.toExponential().replace("e+", "e")
          : String(value);
      const text = get()
        .map((value) => short(Number(value.toPrecision(exact ? 15 : 6))))
        .join(", ");
      if (text === shown) return;
      input.value = shown = text;
      mark("");
    });
    return input;
  }
}

export function row(label: string, ...controls: HTMLElement[]): HTMLElement {
  return html("div", { class: "row" }, label !== "" && html("span", {}, label), ...controls);
}

export function button(label: string, onclick: () => void, title?: string): HTMLButtonElement {
  return html("button", { type: "button", onclick, title }, label);
}
