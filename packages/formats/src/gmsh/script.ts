// Adapts the text of a .geo file so that a copy of it can run from another folder, take parameters and leave a mesh.
// Every edit stays on its line, so that Gmsh's messages have the lines of the original.

/** A statement `name = …;` that is the first mention of a parameter. Gmsh's `-setnumber` has no effect on those. */
export interface Assignment {
  readonly name: string;
  readonly line: number;
  /** Whether the value is a `DefineNumber`, by which the file offers it as a parameter. */
  readonly offered: boolean;
}

/** What to put in a script. */
export interface Edits {
  /** The folder of the original, with a slash at its end. */
  readonly folder: string;
  /** The parameters that have not been mentioned yet. Those that this script mentions are removed. */
  readonly unseen: Set<string>;
  /** The statements that follow an assignment. */
  afterAssignment(assignment: Assignment): string;
  /** The statements that precede `Exit`. */
  beforeExit(): string;
  /** Is told of each `Mesh` command. */
  onMesh(): void;
  /** The file to include in place of one, if there is any. */
  copyOf(path: string): string | undefined;
}

const TOKENS = /\/\/[^\r\n]*|\/\*[\s\S]*?\*\/|"[^"]*"|'[^']*'|[\w.]+|==|\S/g;
const FILE_COMMANDS = ["Include", "Merge", "MergeWithBoundingBox"];
const FILE_FUNCTIONS = ["ShapeFromFile", "ListFromFile", "FileExists"];

interface Token {
  readonly text: string;
  readonly start: number;
  /** The number of brackets around it. */
  readonly depth: number;
}

function tokensOf(script: string): Token[] {
  let depth = 0;
  return Array.from(script.matchAll(TOKENS))
    .filter(([text]) => !/^\/[/*]/.test(text))
    .map(({ 0: text, index }) => {
      if (/^[)\]}]/.test(text)) depth--;
      return { text, start: index, depth: /^[([{]/.test(text) ? depth++ : depth };
    });
}

/** A path as a string of Gmsh's language. */
export function quoted(path: string): string {
  const text = path.replaceAll("\\", "/");
  return text.includes('"') ? `'${text}'` : `"${text}"`;
}

export function adaptScript(script: string, edits: Edits): string {
  const tokens = tokensOf(script);
  const folder = quoted(edits.folder);
  let adapted = "";
  let copied = 0;
  const replace = (from: number, to: number, text: string): void => {
    adapted += script.slice(copied, from) + text + script.slice(from, to).replace(/[^\n]/g, "");
    copied = to;
  };
  /** The next token after `at` that is outside any bracket opened since, and passes the test. */
  const next = (at: number, test: RegExp): Token | undefined => {
    let end = at + 1;
    while (end < tokens.length && !(tokens[end].depth === tokens[at].depth && test.test(tokens[end].text))) end++;
    return tokens[end];
  };
  const afterStatement = new Map<Token | undefined, string>();
  for (const [at, token] of tokens.entries()) {
    const { text, start, depth } = token;
    const following = tokens[at + 1]?.text;
    const isFirstMention = edits.unseen.delete(text);
    if (start < copied) continue;
    if (isFirstMention && depth === 0 && following === "=") {
      const value = tokens[at + 2]?.text;
      const line = script.slice(0, start).split("\n").length;
      if (!/^["'{]|^Str(Cat)?$|^Sprintf$|^DefineString$/.test(value))
        afterStatement.set(
          next(at, /^;/),
          edits.afterAssignment({ name: text, line, offered: value === "DefineNumber" }),
        );
    } else if (afterStatement.has(token)) replace(start + 1, start + 1, afterStatement.get(token) as string);
    else if (text === "Mesh" && /^[123]$/.test(following)) edits.onMesh();
    else if (text === "Exit" && depth === 0) replace(start, start, edits.beforeExit());
    else if (/^CurrentDir(ectory)?$/.test(text)) replace(start, start + text.length, folder);
    else if (FILE_COMMANDS.includes(text) || FILE_FUNCTIONS.includes(text)) {
      const isCommand = FILE_COMMANDS.includes(text);
      const end = next(at, isCommand ? /^;/ : /^[)\]]/);
      if (!end) continue;
      const argument = tokens.slice(at + (isCommand ? 1 : 2), tokens.indexOf(end, at));
      if (argument.length === 0) continue;
      const path = argument.map((each) => (/^CurrentDir(ectory)?$/.test(each.text) ? folder : each.text)).join(" ");
      const copy = text === "Include" && /^"[^"]*"$/.test(path) ? edits.copyOf(path.slice(1, -1)) : undefined;
      const beside = `StrCat(${folder}, ${path})`;
      const located = copy ? quoted(copy) : `StrChoice(FileExists(${beside}), ${beside}, ${path})`;
      replace(argument[0].start, end.start, ` ${located}`);
    }
  }
  return `${adapted}${script.slice(copied)}\n`;
}

/**
 * A line to run after a script. Gmsh saves only physical groups if there are any, so where the highest dimension has
 * none, it gets one, and `log` gets the line "whole KIND".
 */
export function closingScript(log: string): string {
  const kinds = ["Point", "Curve", "Surface", "Volume"];
  const branches = ["Volume", "Surface", "Curve"].map(
    (kind) => `If (#ritzfemAll${kind}() > 0)
      If (#ritzfemNamed${kind}() == 0)
        Physical ${kind}(newreg) = {ritzfemAll${kind}()};
        Printf("whole ${kind}") >> ${quoted(log)};
      EndIf`,
  );
  const script = `SyncModel; Mesh.Format = 1; Mesh.MshFileVersion = 4.1;
    ${kinds.map((kind) => `ritzfemAll${kind}() = ${kind}{:}; ritzfemNamed${kind}() = Physical ${kind}{:};`).join(" ")}
    If (!Mesh.SaveAll && ${kinds.map((kind) => `#ritzfemNamed${kind}()`).join(" + ")} > 0)
      ${branches.join(" Else")}
      EndIf
    EndIf`;
  return script.replace(/\n */g, " ");
}
