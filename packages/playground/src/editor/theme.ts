// The look of the editor, in the colours of the page.
import { HighlightStyle, syntaxHighlighting } from "@codemirror/language";
import type { Extension } from "@codemirror/state";
import { EditorView } from "@codemirror/view";
import { tags } from "@lezer/highlight";

const tint = (color: string, percent: number): string => `color-mix(in srgb, var(--${color}) ${percent}%, transparent)`;

export const THEME: Extension = [
  EditorView.theme({
    "&": { height: "100%", fontSize: "var(--code-size)" },
    "&.cm-focused": { outline: "none" },
    ".cm-scroller": { fontFamily: "ui-monospace, monospace", lineHeight: "1.55" },
    ".cm-content": { caretColor: "var(--ink)" },
    ".cm-gutters": { background: "var(--paper)", color: "var(--muted)", border: "none" },
    ".cm-lineNumbers .cm-gutterElement": { minWidth: "30px" },
    ".cm-activeLine": { background: "none" },
    "&.cm-focused .cm-activeLine": { background: tint("ink", 5) },
    ".cm-line.faulty, &.cm-focused .cm-line.faulty": { background: tint("fault", 14) },
    ".written": { background: tint("accent", 20) },
    ".cm-tooltip": {
      maxWidth: "min(460px, 92vw)",
      border: "1px solid var(--rule)",
      borderRadius: "6px",
      background: "var(--paper)",
      boxShadow: "0 4px 14px #0003",
      overflowWrap: "anywhere",
    },
    ".cm-tooltip-autocomplete > ul > li[aria-selected]": { background: "var(--button)", color: "#fff" },
    ".cm-completionDetail": { fontFamily: "system-ui, sans-serif", fontStyle: "normal", opacity: "0.75" },
    ".help": { padding: "8px 10px" },
    ".help p": { margin: "3px 0 0" },
    ".cm-panels": { background: "var(--paper)", color: "var(--ink)" },
  }),
  syntaxHighlighting(
    HighlightStyle.define([
      { tag: tags.definition(tags.propertyName), color: "var(--accent)" },
      { tag: tags.lineComment, color: "var(--muted)", fontStyle: "italic" },
      { tag: [tags.string, tags.labelName], color: "var(--quoted)" },
      { tag: [tags.separator, tags.punctuation, tags.bracket], color: "var(--muted)" },
    ]),
  ),
];
