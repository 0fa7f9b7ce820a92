// Completion and hover help in a problem file.
import type { Completion, CompletionContext, CompletionResult } from "@codemirror/autocomplete";
import type { EditorView, Tooltip } from "@codemirror/view";
import { html } from "@ritzfem/viewer/internal";
import type { Schema } from "../schema/schema.ts";
import { helpOf, inOrder, labelOf } from "../schema/words.ts";
import { type Spot, spotAt } from "../text/cursor.ts";
import type { Path } from "../text/values.ts";
import { inline } from "../text/write.ts";

/** What the words of the open problem can be. */
export interface Vocabulary {
  readonly schema: Schema;
  readonly functions: readonly string[];
  /** Of parameters and fields. */
  readonly names: readonly string[];
  readonly groups: readonly string[];
  readonly files: readonly string[];
}

const BUILT_IN = ["x", "y", "z", "t", "pi", "normal"];
const GROUP_KEYS = /^(on|reaction|periodic|slide|extract)$/i;
/** Keys whose entries have the user's own names. */
const NAMED = /^(parameters|report|outputs|sweep|units|fields|history|initial|initialRate|bounds|groups|view)$/i;

function schemaAt({ schema }: Vocabulary, { physics }: Spot, path: Path): Schema {
  return (physics === undefined ? schema : schema.forPhysics(physics)).at(...path);
}

function keysFor(vocabulary: Vocabulary, spot: Spot, hasColon: boolean): Completion[] {
  const here = schemaAt(vocabulary, spot, spot.path);
  const above = [spot.physics ?? "", ...spot.path];
  const taken = spot.siblings.map((key) => key.toLowerCase());
  return inOrder(above, here.keys)
    .filter((key) => !taken.includes(key.toLowerCase()))
    .map((key, rank) => ({
      label: key,
      apply: hasColon ? key : `${key}: `,
      detail: labelOf([...above, key]).toLowerCase() === key ? undefined : labelOf([...above, key]),
      info: helpOf([...above, key]) ?? here.at(key).description,
      boost: -rank,
    }));
}

/** Names and choices, which are whole values. */
function choicesFor(vocabulary: Vocabulary, spot: Spot): Completion[] {
  const here = schemaAt(vocabulary, spot, spot.path);
  const keys = spot.path.filter((step) => typeof step === "string");
  const key = keys.at(-1) ?? "";
  const isGroup = GROUP_KEYS.test(key) || (key === "force" && keys.includes("report"));
  const names = isGroup ? vocabulary.groups : /^(mesh|file)$/i.test(key) ? vocabulary.files : [];
  const fixed = [...here.choices, ...(here.types.includes("boolean") ? [true, false] : [])];
  return [
    ...names.map((name, rank) => ({ label: name, apply: inline(name), boost: Math.max(-99, -rank) })),
    ...fixed.map((choice) => ({ label: String(choice) })),
  ];
}

export function complete(vocabulary: Vocabulary, context: CompletionContext): CompletionResult | null {
  const text = context.state.doc.toString();
  const from = context.matchBefore(/\w*/)?.from ?? context.pos;
  if (/^\d/.test(text.slice(from, context.pos)) && !context.matchBefore(/[a-z]:\d+/)) return null;
  const rest = /^\w*/.exec(text.slice(context.pos))?.[0].length ?? 0;
  const spot = spotAt(text, from, context.pos + rest);
  const isAsked = context.explicit || from < context.pos;
  if (!spot) return null;
  const keys = spot.isKey ? keysFor(vocabulary, spot, text[context.pos + rest] === ":") : [];
  if (keys.length > 0) return isAsked ? { from, options: keys, validFor: /^\w*$/ } : null;
  if (spot.isKey && typeof spot.path.at(-1) !== "number") return null;
  const choices = choicesFor(vocabulary, spot);
  const start = context.matchBefore(/\w[\w:.-]*/)?.from ?? from;
  if (choices.length > 0) return { from: start, options: choices, validFor: /^[\w:.-]*$/ };
  if (!isAsked || !schemaAt(vocabulary, spot, spot.path).types.includes("string")) return null;
  const options = [
    ...[...vocabulary.names, ...BUILT_IN].map((label) => ({ label, boost: 1 })),
    ...vocabulary.functions.map((label) => ({ label, detail: "function" })),
  ];
  return { from, options, validFor: /^\w*$/ };
}

export function hover(vocabulary: Vocabulary, { state }: EditorView, at: number): Tooltip | null {
  const word = state.wordAt(at);
  const spot = word && spotAt(state.doc.toString(), word.from, word.to);
  if (!word || !spot?.isKey || NAMED.test(String(spot.path.at(-1)))) return null;
  const key = state.sliceDoc(word.from, word.to);
  const here = schemaAt(vocabulary, spot, [...spot.path, key]);
  const path = [spot.physics ?? "", ...spot.path, key];
  if (here.summary === "") return null;
  const dom = html(
    "div",
    { class: "help" },
    html("strong", {}, labelOf(path)),
    html("p", {}, helpOf(path) ?? here.description),
    html("p", { class: "muted" }, `It takes ${here.summary}.`),
  );
  return { pos: word.from, end: word.to, above: true, create: () => ({ dom }) };
}
