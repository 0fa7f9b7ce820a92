// The playground's page: examples, an editor and sliders on one side, and the viewer on the other.
import { decodeText } from "@ritzfem/base";
import { encodeResults } from "@ritzfem/formats";
import { DECK_FILE, describeProgress, describeValue, PROBLEM_FILE } from "@ritzfem/input/wording";
import type { Results } from "@ritzfem/mesh";
import { encodeHtml, Viewer } from "@ritzfem/viewer";
import {
  bytesOf,
  describeError,
  download,
  embeddedData,
  html,
  onDrop,
  resultsIn,
  unpack,
} from "@ritzfem/viewer/internal";
import { Editor } from "./editor.ts";
import type { Gallery, Job, Reply } from "./messages.ts";
import { Runner } from "./runner.ts";
import { slidersFor } from "./sliders.ts";
import { starterFor } from "./starter.ts";
import { PLAYGROUND_STYLE } from "./style.ts";

class Playground {
  readonly viewer: Viewer;
  /** The text of every problem by its name, with the user's edits, so that picking another loses nothing. */
  private readonly texts: Map<string, string>;
  private readonly files: Map<string, Uint8Array>;
  private readonly runner = new Runner((reply, job) => this.receive(reply, job));
  private readonly editor = new Editor(() => this.edited());
  private readonly picker = html("select", { "aria-label": "Example", onchange: () => this.choose(this.picker.value) });
  private readonly cancel = html("button", { disabled: true, onclick: () => this.stop("Cancelled.") }, "Cancel");
  private readonly sliders = html("div");
  private readonly progress = html("progress", { hidden: true, "aria-label": "Progress" });
  private readonly status = html("p", { role: "status" });
  private readonly fault = html("p", { role: "alert", hidden: true });
  private readonly report = html("table", { "aria-label": "Report" });
  private readonly datSaver = html("button", { hidden: true }, "Save .dat");
  private name = "";
  /** The problem whose results are shown, with its `view`. A new solve of the same keeps the camera. */
  private shownAs: string | undefined;
  private results: Results | undefined;

  constructor({ examples, files }: Gallery) {
    this.texts = new Map(examples.map(({ name, text }) => [name, text]));
    this.files = new Map(
      Object.entries(files).map(([name, text]) => [
        name,
        Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0)),
      ]),
    );
    const chooser = html("input", {
      type: "file",
      multiple: true,
      hidden: true,
      onchange: () => this.open([...(chooser.files ?? [])]).then(() => Object.assign(chooser, { value: "" })),
    });
    const saver = (label: string, extension: string, encode: (results: Results) => Uint8Array): HTMLElement =>
      html("button", { onclick: () => this.results && this.save(extension, encode(this.results)) }, label);
    const stage = html("main");
    const work = html(
      "section",
      {
        class: "work",
        onkeydown: (event: KeyboardEvent) => event.key === "Enter" && (event.ctrlKey || event.metaKey) && this.solve(),
      },
      html(
        "div",
        { class: "bar" },
        html("h1", {}, "ritzfem"),
        this.picker,
        html("button", { onclick: () => chooser.click(), title: "Or drop files on the page" }, "Open files…"),
        chooser,
      ),
      this.editor.element,
      html(
        "div",
        { class: "bar" },
        html("button", { class: "solve", title: "Ctrl+Enter", onclick: () => this.solve() }, "Solve"),
        this.cancel,
        html("button", { onclick: () => download(this.name, new Blob([this.editor.text])) }, "Save problem"),
        saver("Save page", "html", (results) =>
          encodeHtml(results, { title: this.name, view: { ...this.viewer.settings, theme: "auto" } }),
        ),
        saver("Save VTU", "vtu", (results) => encodeResults(results, "vtu").bytes),
        this.datSaver,
      ),
      html("div", { class: "results" }, this.sliders, this.progress, this.status, this.fault, this.report),
    );
    document.body.append(html("style", {}, PLAYGROUND_STYLE), work, stage);
    this.viewer = new Viewer(stage);
    onDrop((dropped) => this.open(dropped));
    const asked = `${location.hash.slice(1)}.yaml`;
    this.choose(this.texts.has(asked) ? asked : examples[0].name);
  }

  private choose(name: string, solve = true): void {
    this.name = name;
    this.picker.replaceChildren(
      ...Array.from(this.texts.keys(), (each) => html("option", { value: each, selected: each === name }, each)),
    );
    this.editor.text = this.texts.get(name) as string;
    this.report.replaceChildren();
    this.fault.hidden = true;
    this.edited();
    if (solve) this.solve();
  }

  private edited(): void {
    this.texts.set(this.name, this.editor.text);
    const slid = (text: string): void => {
      this.editor.text = text;
      this.texts.set(this.name, text);
      this.start();
    };
    this.sliders.replaceChildren(...(DECK_FILE.test(this.name) ? [] : slidersFor(() => this.editor.text, slid)));
  }

  private solve(): void {
    this.runner.cancel();
    this.start();
  }

  private start(): void {
    const { text } = this.editor;
    this.runner.queue({ name: this.name, text, files: this.files });
    this.report.classList.add("stale");
    this.tell("Starting…");
  }

  private stop(status: string): void {
    this.runner.cancel();
    this.tell(status);
  }

  private tell(status: string): void {
    this.status.textContent = status;
    this.cancel.disabled = this.progress.hidden = !this.runner.busy;
  }

  private complain(message: string, line?: number): void {
    this.fault.textContent = message;
    this.fault.hidden = false;
    this.editor.pointAt(line);
  }

  private receive(reply: Reply, job: Job): void {
    if (reply.kind === "progress") {
      this.tell(describeProgress(reply.progress));
      return;
    }
    this.tell(reply.kind === "solved" ? reply.summary : "Not solved.");
    if (reply.kind === "failed") {
      this.complain(reply.message, job.text === this.editor.text ? reply.line : undefined);
      return;
    }
    this.fault.hidden = true;
    this.datSaver.hidden = reply.dat === undefined;
    this.datSaver.onclick = () => this.save("dat", new TextEncoder().encode(reply.dat));
    const rows = Object.entries(reply.report).map(([name, value]) =>
      html("tr", {}, html("th", {}, name), html("td", { title: JSON.stringify(value) }, describeValue(value))),
    );
    this.report.replaceChildren(...rows);
    this.report.classList.toggle("stale", this.runner.busy);
    const { results, view } = unpack(reply.packed);
    const key = JSON.stringify([job.name, view]);
    this.results = results;
    try {
      if (key === this.shownAs) this.viewer.update(results);
      else this.viewer.show(results, view);
      this.shownAs = key;
    } catch (error) {
      this.viewer.show(results);
      this.complain(describeError(error), job.text.split("\n").findIndex((line) => /^view\b/i.test(line)) + 1);
    }
  }

  /** A problem file or a deck with a step is solved. Anything else is shown, and a mesh that no problem names gets one to start from. */
  private async open(dropped: File[]): Promise<void> {
    try {
      const files = await bytesOf(dropped);
      const names = [...files.keys()];
      const decks = new Map(
        names.filter((name) => DECK_FILE.test(name)).map((name) => [name, decodeText(files.get(name) as Uint8Array)]),
      );
      const isIncluded = (name: string): boolean =>
        [...decks.values()].some((text) =>
          (text.match(/^\s*\*.*input\s*=.*/gim) ?? []).some((line) => line.includes(name)),
        );
      const runs = [...decks.values()].some((text) => /^\s*\*step\b/im.test(text));
      const problem =
        names.find((name) => PROBLEM_FILE.test(name)) ?? [...decks.keys()].find((name) => runs && !isIncluded(name));
      const onlyTables = names.every((name) => /\.(csv|tsv|txt)$/i.test(name));
      const results = problem || onlyTables ? undefined : await resultsIn(files);
      for (const [name, bytes] of files) {
        if (name === problem || PROBLEM_FILE.test(name)) this.texts.set(name, decodeText(bytes));
        else this.files.set(name, bytes);
      }
      if (problem) this.choose(problem);
      else if (onlyTables && names.length > 0) this.solve();
      if (!results) return;
      const [first] = files.keys();
      this.viewer.show(results);
      this.results = results;
      this.shownAs = undefined;
      if ([...files.keys()].some((name) => this.editor.text.includes(name))) return this.solve();
      const name = `${first.replace(/\.\w+$/, "")}.yaml`;
      if (!this.texts.has(name)) this.texts.set(name, starterFor(results.mesh, first));
      this.choose(name, false);
      this.stop(`${first} has ${results.mesh.cellCount} cells. Edit the problem, then press Solve.`);
    } catch (error) {
      this.complain(describeError(error));
    }
  }

  private save(extension: string, bytes: Uint8Array): void {
    download(this.name.replace(/\w+$/, extension), new Blob([bytes as BlobPart]));
  }
}

const { viewer } = new Playground(JSON.parse(decodeText(embeddedData() as Uint8Array)));
Object.assign(window, { viewer });
