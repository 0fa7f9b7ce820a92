// A text box with line numbers, which can point at a line.
import { html } from "@ritzfem/viewer/internal";

export class Editor {
  private readonly area = html("textarea", {
    "aria-label": "Problem file",
    spellcheck: "false",
    wrap: "off",
    autocapitalize: "off",
  });
  private readonly lines = html("div", { class: "lines", "aria-hidden": "true" });
  readonly element = html("div", { class: "editor" }, this.lines, this.area);

  constructor(onEdit: () => void) {
    this.area.addEventListener("input", () => {
      this.pointAt(undefined);
      onEdit();
    });
    this.area.addEventListener("scroll", () => this.follow());
  }

  get text(): string {
    return this.area.value;
  }

  set text(text: string) {
    this.area.value = text;
    this.pointAt(undefined);
  }

  /** Marks a line, counted from 1, and brings it into sight. */
  pointAt(line: number | undefined): void {
    // A deck may have a million lines, so the numbers are three pieces of text and not an element each.
    const numbers = this.text.split("\n").map((_, at) => at + 1);
    const at = line && line <= numbers.length ? line - 1 : numbers.length;
    const [before, own, after] = [numbers.slice(0, at), numbers.slice(at, at + 1), numbers.slice(at + 1)].map(
      (some, k) =>
        html("div", { class: k === 1 && some.length > 0 && "faulty", style: "white-space: pre" }, some.join("\n")),
    );
    this.lines.replaceChildren(before, own, after);
    if (at < numbers.length) this.area.scrollTop = own.offsetTop - this.area.clientHeight / 2;
    this.follow();
  }

  private follow(): void {
    this.lines.style.transform = `translateY(${-this.area.scrollTop}px)`;
  }
}
