// The text of the open problem, in CodeMirror. Every change goes through it, and so can be undone.
import { autocompletion, closeBrackets, closeBracketsKeymap } from "@codemirror/autocomplete";
import {
  defaultKeymap,
  history,
  historyKeymap,
  isolateHistory,
  redo,
  redoDepth,
  undo,
  undoDepth,
} from "@codemirror/commands";
import { yaml } from "@codemirror/lang-yaml";
import { bracketMatching } from "@codemirror/language";
import { setDiagnostics } from "@codemirror/lint";
import { Annotation, EditorState, type Extension, StateEffect, StateField, Transaction } from "@codemirror/state";
import {
  Decoration,
  type DecorationSet,
  EditorView,
  highlightActiveLine,
  hoverTooltip,
  keymap,
  lineNumbers,
  tooltips,
} from "@codemirror/view";
import { DECK_FILE } from "@ritzfem/input/wording";
import { html } from "@ritzfem/viewer/internal";
import type { Fault } from "../messages.ts";
import type { Problem } from "../work/storage.ts";
import { complete, hover, type Vocabulary } from "./assistance.ts";
import { THEME } from "./theme.ts";

/** What changed the text: the keys or an undo, a form, or a slider. */
export type Author = "user" | "form" | "slider";

const author = Annotation.define<Author>();

/** Decorations that an effect sets, and that last until the text changes. */
function passingMarks(effect: ReturnType<typeof StateEffect.define<DecorationSet>>): Extension {
  return StateField.define<DecorationSet>({
    create: () => Decoration.none,
    update: (marks, { effects, docChanged }) =>
      effects.find((each) => each.is(effect))?.value ?? (docChanged ? Decoration.none : marks),
    provide: (field) => EditorView.decorations.from(field),
  });
}

const markWritten = StateEffect.define<DecorationSet>();
const markFaulty = StateEffect.define<DecorationSet>();

/** The one piece in which two texts differ. */
function difference(old: string, text: string): { from: number; to: number; insert: string } {
  const shorter = Math.min(old.length, text.length);
  let from = 0;
  while (from < shorter && old[from] === text[from]) from++;
  let tail = 0;
  while (tail < shorter - from && old[old.length - 1 - tail] === text[text.length - 1 - tail]) tail++;
  return { from, to: old.length - tail, insert: text.slice(from, text.length - tail) };
}

export class Editor {
  readonly element = html("div", { class: "editor" });
  private readonly view = new EditorView({ parent: this.element });
  /** Each problem keeps its cursor and its history while another is open. */
  private readonly states = new WeakMap<Problem, EditorState>();
  private readonly common: Extension;
  private readonly ofProblemFiles: Extension;
  private problem: Problem | undefined;
  private lineBreak = "\n";

  constructor(vocabulary: () => Vocabulary, onEdit: (by: Author) => void) {
    this.common = [
      lineNumbers(),
      history(),
      highlightActiveLine(),
      // The page takes Ctrl+Enter, to solve.
      keymap.of([...closeBracketsKeymap, ...defaultKeymap.filter(({ key }) => key !== "Mod-Enter"), ...historyKeymap]),
      tooltips({ parent: document.body }),
      passingMarks(markWritten),
      passingMarks(markFaulty),
      THEME,
      EditorView.contentAttributes.of({ "aria-label": "Problem file" }),
      EditorView.updateListener.of(({ docChanged, transactions }) => {
        if (docChanged) onEdit(transactions[0].annotation(author) ?? "user");
      }),
    ];
    this.ofProblemFiles = [
      yaml(),
      bracketMatching(),
      closeBrackets(),
      EditorView.lineWrapping,
      autocompletion({ override: [(context) => complete(vocabulary(), context)], icons: false }),
      hoverTooltip((view, at) => hover(vocabulary(), view, at)),
    ];
  }

  /** With a line feed between its lines. */
  get text(): string {
    return this.view.state.doc.toString();
  }

  /** With the line breaks that the file came with. */
  get file(): string {
    return this.view.state.doc.sliceString(0, undefined, this.lineBreak);
  }

  get canUndo(): boolean {
    return undoDepth(this.view.state) > 0;
  }

  get canRedo(): boolean {
    return redoDepth(this.view.state) > 0;
  }

  open(problem: Problem): void {
    if (this.problem) this.states.set(this.problem, this.view.state);
    this.problem = problem;
    this.lineBreak = problem.text.includes("\r\n") ? "\r\n" : "\n";
    const extensions = [this.common, DECK_FILE.test(problem.name) ? [] : this.ofProblemFiles];
    this.view.setState(this.states.get(problem) ?? EditorState.create({ doc: problem.text, extensions }));
    this.view.dispatch({ scrollIntoView: true });
  }

  /** Changes what differs, and shows it. One drag of a slider is one step to undo, and so is each form. */
  write(text: string, by: Author): void {
    const changes = difference(this.text, text);
    const end = changes.from + changes.insert.length;
    if (changes.from === changes.to && changes.insert === "") return;
    // Between two changes on different lines there may be text that stays as it was.
    const isAllNew = changes.from === changes.to || !changes.insert.includes("\n");
    const marks =
      isAllNew && end > changes.from ? [Decoration.mark({ class: "written" }).range(changes.from, end)] : [];
    this.view.dispatch({
      changes,
      effects: [markWritten.of(Decoration.set(by === "form" ? marks : [])), EditorView.scrollIntoView(end)],
      annotations: [
        author.of(by),
        by === "slider" ? Transaction.userEvent.of("input.type") : isolateHistory.of("full"),
      ],
    });
  }

  undo(): void {
    undo(this.view);
  }

  redo(): void {
    redo(this.view);
  }

  /** Marks the line of a fault, or none. */
  mark(fault: Fault | undefined): void {
    const { state } = this.view;
    const line = fault?.line && fault.line <= state.doc.lines ? state.doc.line(fault.line) : undefined;
    const isMarked = fault !== undefined && line !== undefined;
    const diagnostics = isMarked
      ? [{ from: line.from + line.text.search(/\S|$/), to: line.to, severity: "error", message: fault.detail } as const]
      : [];
    const lines = Decoration.set(isMarked ? [Decoration.line({ class: "faulty" }).range(line.from)] : []);
    // The message takes room from the editor, and must not cover what is being typed.
    const scrollIntoView = fault !== undefined && this.view.hasFocus;
    this.view.dispatch(setDiagnostics(state, diagnostics), { effects: markFaulty.of(lines), scrollIntoView });
  }

  /** Brings a line, counted from 1, into sight. With `focus`, the cursor goes there. */
  reveal(line: number, focus: boolean): void {
    const { doc } = this.view.state;
    const { to } = doc.line(Math.min(line, doc.lines));
    this.view.dispatch({ effects: EditorView.scrollIntoView(to), selection: focus ? { anchor: to } : undefined });
    if (focus) this.view.focus();
  }
}
