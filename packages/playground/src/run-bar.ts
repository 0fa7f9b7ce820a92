// The strip under the picture: Solve and Cancel, how far a run is, and Undo.
import { html } from "@ritzfem/viewer/internal";

interface Actions {
  solve(): void;
  cancel(): void;
  undo(): void;
  redo(): void;
}

export class RunBar {
  private readonly cancel: HTMLButtonElement;
  private readonly undo: HTMLButtonElement;
  private readonly redo: HTMLButtonElement;
  private readonly progress = html("progress", { hidden: true, "aria-label": "Progress" });
  private readonly status = html("p", { role: "status" });

  constructor(element: HTMLElement, actions: Actions) {
    const solve = html("button", { class: "primary", title: "Ctrl+Enter", onclick: actions.solve }, "Solve");
    this.cancel = html("button", { hidden: true, onclick: actions.cancel }, "Cancel");
    this.undo = html("button", { title: "Ctrl+Z", onclick: actions.undo }, "Undo");
    this.redo = html("button", { title: "Ctrl+Shift+Z", onclick: actions.redo }, "Redo");
    const line = html("div", { class: "line" }, solve, this.cancel, this.status, this.undo, this.redo);
    element.append(this.progress, line);
  }

  /** `running` is how much of a run is done, or true if that is not known. */
  tell(status: string, running: number | boolean = false): void {
    this.status.textContent = status;
    this.cancel.hidden = this.progress.hidden = running === false;
    if (typeof running === "number") this.progress.value = running;
    else this.progress.removeAttribute("value");
  }

  allow({ canUndo, canRedo }: { readonly canUndo: boolean; readonly canRedo: boolean }): void {
    this.undo.disabled = !canUndo;
    this.redo.disabled = !canRedo;
  }
}
