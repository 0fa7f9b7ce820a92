// Shows one form at a time, with its buttons and what is wrong with it, and gives the focus back afterwards.
import { InputError } from "@ritzfem/base";
import { html } from "@ritzfem/viewer/internal";
import type { Form } from "./item-forms.ts";

export class FormHolder {
  private readonly onClose: (done: boolean) => void;
  private readonly complaint = html("p", { class: "complaint", role: "alert" });
  private element: HTMLElement | undefined;
  /** Applies the open form and closes it, or else shows why it cannot, with some more words. */
  private submit: ((advice?: string) => boolean) | undefined;
  private applying = false;
  /** Whether the open form holds something that closing it would lose. */
  isChanged = false;

  /** `onClose` is told whether the form was applied. */
  constructor(onClose: (done: boolean) => void) {
    this.onClose = onClose;
  }

  open(slot: HTMLElement, opener: HTMLElement, verb: string, { title, body }: Form, apply: () => void): void {
    const leave = (): void => {
      this.close();
      opener.focus();
    };
    const submit = (advice = ""): boolean => {
      this.applying = true;
      try {
        apply();
        this.close();
        return true;
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        this.complain(messages, `${error.message} ${advice}`.trim());
        return false;
      } finally {
        this.applying = false;
      }
    };
    const onsubmit = (event: Event): void => {
      event.preventDefault();
      if (submit()) opener.focus();
    };
    // A selection outlasts a form.
    const oninput = ({ target }: Event): void => {
      this.isChanged ||= !(target as Element).closest(".selection");
    };
    this.submit = submit;
    const onkeydown = ({ key }: KeyboardEvent): unknown => key === "Escape" && leave();
    const messages = html("div");
    this.element = html(
      "form",
      { "aria-label": `${verb} ${title}`, onsubmit, oninput, onkeydown },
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

  get isOpen(): boolean {
    return this.element !== undefined;
  }

  /** Applies the open form, and says whether none is left open. `outcome` tells the user what a faulty one holds up. */
  apply(outcome = ""): boolean {
    return this.submit?.(`${outcome} Complete this form, or close it.`.trim()) ?? true;
  }

  /** Closes a form whose subject has changed under it, and says so if that loses something. */
  abandon(): void {
    const slot = this.isChanged && !this.applying && this.element?.parentElement;
    this.close();
    if (slot) this.complain(slot, "The form was closed without being applied, since the text changed under it.");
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
    this.element = this.submit = undefined;
    if (element) this.onClose(this.applying);
    this.isChanged = false;
    element?.remove();
  }
}
