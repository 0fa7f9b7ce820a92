// Keeps the parts of the page in step. The text is the one source: the panel, the pictures and the faults follow it.
import { DECK_FILE } from "@ritzfem/input/wording";
import type { Results } from "@ritzfem/mesh";
import { resultsOf } from "@ritzfem/mesh/internal";
import type { Viewer } from "@ritzfem/viewer";
import { html } from "@ritzfem/viewer/internal";
import { type Author, Editor } from "./editor/editor.ts";
import { Inspector } from "./jobs/inspector.ts";
import type { Layout, Tab } from "./layout.ts";
import type { Fault, Gallery, Input, Job, Reply } from "./messages.ts";
import { Pictures, type Side } from "./pictures.ts";
import { ResultsPane } from "./results-pane.ts";
import { RunBar } from "./run-bar.ts";
import { Schema } from "./schema/schema.ts";
import { Panel } from "./setup/panel.ts";
import { slidersFor } from "./setup/sliders.ts";
import { Solving, type Verdict } from "./solving.ts";
import { parse } from "./text/read.ts";
import { lookUp, signatureOf } from "./text/values.ts";
import type { Opening } from "./work/file-bar.ts";
import type { Problem } from "./work/storage.ts";
import type { Workspace } from "./work/workspace.ts";

/** A problem that was solved within so many seconds is solved again when it is next opened. */
const QUICK = 3;

export class Playground {
  private readonly layout: Layout;
  private readonly workspace: Workspace;
  private readonly editor: Editor;
  private readonly panel: Panel;
  private readonly pictures: Pictures;
  private readonly resultsPane: ResultsPane;
  private readonly bar: RunBar;
  private readonly sliders = html("div", { class: "sliders" });
  private readonly deckNote = html("p", { class: "muted note" }, "A deck is set up in its text.");
  private readonly solving: Solving;
  private readonly inspector = new Inspector(
    (reply, job) => this.hearInspector(reply, job),
    () => this.giveUpDrawing(),
  );
  private readonly onEdit: () => void;
  private problem: Problem;
  private input: Input = { name: "", text: "", files: new Map(), edition: 0, meaning: "", meshIsFile: false };
  private fault: Fault | undefined;
  /** Whether the inspector gave up on the mesh, and whether it has drawn the text that it is now checking. */
  private gaveUp = false;
  private hasDrawn = false;
  private isEnteringText = false;

  constructor(layout: Layout, workspace: Workspace, { schema: json, functions }: Gallery, onEdit: () => void) {
    const schema = new Schema(json);
    this.layout = layout;
    this.workspace = workspace;
    this.problem = workspace.latest;
    this.onEdit = onEdit;
    this.pictures = new Pictures(layout.stage);
    this.resultsPane = new ResultsPane(layout.panes.results, this.pictures.results);
    this.panel = new Panel(schema, {
      rewrite: (change) => this.rewrite(change(this.editor.text)),
      highlight: (region) => this.pictures.highlight(region),
    });
    const vocabulary = () => ({ schema, functions, ...this.panel.vocabulary, files: [...this.input.files.keys()] });
    this.editor = new Editor(vocabulary, (by) => this.edited(by));
    this.bar = new RunBar(layout.run, {
      solve: () => this.solve(),
      cancel: () => this.solving.cancel(this.input),
      undo: () => this.editor.undo(),
      redo: () => this.editor.redo(),
    });
    this.solving = new Solving({
      pictures: this.pictures,
      pane: this.resultsPane,
      bar: this.bar,
      onChange: (verdict) => (verdict ? this.concluded(verdict) : this.refresh()),
    });
    layout.onTab = (tab) => {
      this.turnTo(tab);
      if (tab === "model" && (this.gaveUp || !this.panel.places)) this.inspect("patiently");
    };
    layout.onJump = (line) => {
      this.turnTo("text");
      this.editor.reveal(line, true);
    };
    layout.panes.model.append(this.deckNote, this.panel.element);
    layout.panes.text.append(this.editor.element, this.sliders);
    this.pictures.model.onPick((reading) => {
      if (!reading) return true;
      this.panel.selection.click(reading);
      this.turnTo("model");
      return true;
    });
    layout.panes.text.addEventListener("focusin", (event) => this.enteredText(event));
    addEventListener("keydown", (event) => this.pressed(event));
  }

  /** The one in front. */
  get viewer(): Viewer {
    return this.pictures[this.pictures.front];
  }

  open({ problem, results, solve }: Opening): void {
    this.solving.reset();
    this.inspector.cancel();
    this.problem = problem;
    this.input = { ...this.input, files: this.workspace.filesOf(problem), edition: this.input.edition + 1 };
    this.editor.open(problem);
    this.panel.reset();
    this.pictures.reset();
    this.read(true);
    this.complain(undefined);
    const isFilled = results && Object.keys({ ...results.pointData, ...results.cellData, ...results.steps }).length > 0;
    if (isFilled) this.solving.show(this.input, results, { name: problem.name, results });
    this.turnTo(solve || isFilled ? "results" : "model");
    if (solve) this.solving.start(this.input, true);
    this.inspect(solve ? "later" : "now");
    this.refresh();
  }

  /** Applies what was typed in the open form, if it can be. */
  keepChanges(): void {
    this.panel.keepChanges();
  }

  rewrite(text: string): void {
    this.editor.write(text, "form");
  }

  /** Applies the open form, and says whether it could. If not, the form says why, and then the `outcome`. */
  finishForm(outcome: string): boolean {
    if (this.panel.hasForm) this.turnTo("model");
    return this.panel.finishForm(outcome);
  }

  /** What was typed in a form goes into the text before that is edited. A faulty form does not keep the focus from it. */
  private enteredText({ target }: FocusEvent): void {
    if (this.isEnteringText) return;
    this.isEnteringText = true;
    if (!this.panel.keepChanges()) (target as HTMLElement).focus();
    this.isEnteringText = false;
  }

  /** Turns to a tab because the user asks. */
  private turnTo(tab: Tab): void {
    if (tab !== "text") this.pictures.bring(tab);
    this.layout.show(this.layout.isNarrow ? tab : this.pictures.wanted, this.pictures.wanted);
  }

  /** Turns to a picture with its pane, but leaves one who types on a phone in the text. */
  private bring(side: Side): void {
    this.pictures.bring(side);
    this.layout.show(this.layout.tab === "text" ? "text" : side, side);
  }

  private get isDeck(): boolean {
    return DECK_FILE.test(this.problem.name);
  }

  private pressed(event: KeyboardEvent): void {
    const isInBox = event.composedPath().some((each) => each instanceof HTMLInputElement && each.type === "text");
    const key = event.key?.toLowerCase();
    if (!(event.ctrlKey || event.metaKey) || event.defaultPrevented) return;
    if (key === "enter") this.solve();
    else if (isInBox || (key !== "z" && key !== "y")) return;
    else if (key === "y" || event.shiftKey) this.editor.redo();
    else this.editor.undo();
    event.preventDefault();
  }

  private read(withSliders: boolean): void {
    const { text } = this.editor;
    const parsed = parse(this.isDeck ? "" : text);
    const meaning = this.isDeck || parsed.data === undefined ? text : signatureOf(parsed.data);
    const meshIsFile = typeof lookUp(parsed.data, "mesh") === "string";
    this.input = { ...this.input, name: this.problem.name, text, meaning, meshIsFile };
    this.panel.setText(parsed);
    this.panel.element.hidden = this.isDeck;
    this.deckNote.hidden = !this.isDeck;
    const slid = (changed: string): void => this.editor.write(changed, "slider");
    if (withSliders) this.sliders.replaceChildren(...slidersFor(parsed, () => this.editor.text, slid));
  }

  private edited(by: Author): void {
    this.read(by !== "slider");
    this.workspace.change(this.problem, { text: this.editor.file });
    this.onEdit();
    // The editor takes no change while it tells of one.
    queueMicrotask(() => {
      if (this.isDeck) this.complain(undefined);
      if (by === "slider") {
        this.solving.start(this.input, false);
        this.bring("results");
      }
      this.inspect(by === "form" ? "now" : "soon");
      this.refresh();
    });
  }

  private inspect(when: Parameters<Inspector["ask"]>[1]): void {
    this.gaveUp = false;
    if (!this.isDeck) this.inspector.ask(this.input, when);
  }

  private solve(): void {
    if (!this.finishForm("Nothing was solved.")) return;
    this.solving.start(this.input, true);
    this.turnTo("results");
    this.complain(undefined);
  }

  /** Brings the status and the dimming up to date. */
  private refresh(): void {
    const { solving, input } = this;
    const doubt = solving.doubtAbout(input);
    this.pictures.doubt("results", doubt);
    this.resultsPane.dim(doubt !== undefined);
    this.bar.allow(this.editor);
    if (!solving.busy) this.bar.tell(solving.verdictOn(input)?.status ?? this.advice);
  }

  private get advice(): string {
    if (this.gaveUp) return "This mesh takes long to make. Press Model to wait for it, or Solve.";
    if (this.fault) return "The problem has a fault.";
    return this.isDeck ? "Press Solve." : this.panel.advice;
  }

  private complain(fault: Fault | undefined): void {
    this.fault = fault;
    this.layout.complain(fault);
    this.editor.mark(fault);
    this.panel.markLine(fault?.line);
    this.refresh();
  }

  private giveUpDrawing(): void {
    this.gaveUp = true;
    this.pictures.doubt("model", "Out of date");
    this.refresh();
  }

  private hearInspector(reply: Reply, job: Job): void {
    if (job.text !== this.input.text) return;
    if (reply.kind === "started") this.hasDrawn = false;
    else if (reply.kind === "preview") this.showModel(resultsOf(reply.results));
    else {
      const found = reply.kind === "failed" ? reply.fault : undefined;
      const isEarly = this.hasDrawn && this.panel.isLackOfMaterial(found);
      const verdict = this.solving.verdictOn(job);
      if (!this.hasDrawn) this.pictures.doubt("model", "Out of date: the text has a fault");
      this.complain((verdict?.input.text === job.text && verdict.fault) || (isEarly ? undefined : found));
    }
  }

  /** Results give way to the model when its mesh, its supports or its loads have changed. */
  private showModel(preview: Results): void {
    const isFirst = this.panel.places === undefined;
    const change = this.pictures.setModel(preview);
    this.hasDrawn = true;
    this.pictures.doubt("model", undefined);
    if (change === "mesh") this.panel.setMesh(preview.mesh);
    if (change && !isFirst && !this.solving.busy && this.solving.doubtAbout(this.input)) this.bring("model");
    this.refresh();
  }

  private concluded({ input, fault, seconds }: Verdict): void {
    const isCurrent = input.text === this.input.text;
    if (isCurrent && seconds !== undefined) this.workspace.change(this.problem, { quick: seconds < QUICK });
    if (isCurrent && fault?.line) this.editor.reveal(fault.line, false);
    if (!this.pictures.hasResults && !this.isDeck) this.bring("model");
    if (fault) this.complain(isCurrent ? fault : { ...fault, line: undefined });
    else this.refresh();
  }
}
