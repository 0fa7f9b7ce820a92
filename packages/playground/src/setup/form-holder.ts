// Shows one form at a time, with its buttons and what is wrong with it, and gives the focus back afterwards.
import { InputError } from "@ritzfem/base";
import { html } from "@ritzfem/viewer/internal";
import type { Form } from "./item-forms.ts";

export class FormHolder {
  private readonly onClose: (done: boolean) => void;
  private readonly complaint = html("p", { class: "complaint", role: "alert" });
  private element: HTMLElement | undefined;
  private applying = false;

  /** `onClose` is told whether the form was applied. */
  constructor(onClose: (done: boolean) => void) {
    this.onClose = onClose;
  }

  open(slot: HTMLElement, opener: HTMLElement, verb: string, { title, body }: Form, apply: () => void): void {
    const leave = (): void => {
      this.close();
      opener.focus();
    };
    const onsubmit = (event: Event): void => {
      event.preventDefault();
      this.applying = true;
      try {
        apply();
        leave();
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        this.complain(messages, error.message);
      } finally {
        this.applying = false;
      }
    };
    const onkeydown = ({ key }: KeyboardEvent): unknown => key === "Escape" && leave();
    const messages = html("div");
    this.element = html(
      "form",
      { "aria-label": `${verb} ${title}`, onsubmit, onkeydown },
      ...body,
      messages,
      html(
        "div",
        { class: "line actions" },
        html("button", { type: "button", onclick: leave }, "Close"),
        html("button", { class: "primary" }, `${verb} ${title}`),
      ),
    );
    slot.append(this.element);
    this.element.scrollIntoView({ block: "nearest" });
    // On a phone, a box that has the focus would bring up the keyboard over the model.
    const first = matchMedia("(pointer: coarse)").matches ? "select" : ".field input, .field select";
    this.element.querySelector<HTMLElement>(first)?.focus({ preventScroll: true });
  }

  /** Puts a message in an element, until a form is next opened or closed. */
  complain(slot: HTMLElement, message: string): void {
    this.complaint.textContent = message;
    slot.append(this.complaint);
    this.complaint.scrollIntoView({ block: "nearest" });
  }

  close(): void {
    const { element } = this;
    this.complaint.remove();
    this.element = undefined;
    if (element) this.onClose(this.applying);
    element?.remove();
  }
}
