// The grammar of the expression language, and a recursive-descent parser for it.
//
//   comparison := sum (("<" | "<=" | ">" | ">=" | "==" | "!=") sum)?
//   sum        := product (("+" | "-") product)*
//   product    := signed (("*" | "/") signed)*
//   signed     := ("+" | "-") signed | postfix ("^" signed)?
//   postfix    := primary ("[" comparison ("," comparison)* "]")*
//   primary    := number | string | value | name | name "(" arguments ")" | "(" comparison ")" | "[" list "]"
import { InputError, type Place } from "@ritzfem/base";

/** How deep brackets, signs, powers and parameters may nest. */
export const NESTING_LIMIT = 100;
const LENGTH_LIMIT = 100_000;
const EXCERPT_MARGIN = 60;

/** The text of an expression, in which `${…}` stands at each of the offsets `holes`. */
export interface Source {
  readonly text: string;
  readonly holes: readonly number[];
  readonly place?: Place;
  /** The text is the library's own, so an error does not show it. */
  readonly builtIn?: boolean;
}

export const HOLE = "$\u007b…}";

export interface Span {
  readonly start: number;
  readonly end: number;
}

export type Syntax = Span &
  (
    | { kind: "number"; value: number }
    | { kind: "string"; value: string }
    | { kind: "hole"; index: number }
    | { kind: "name"; name: string }
    | { kind: "negate"; operand: Syntax }
    | { kind: "chain"; first: Syntax; rest: { operator: string; operand: Syntax }[] }
    | { kind: "list"; items: Syntax[] }
    | { kind: "index"; operand: Syntax; indices: Syntax[] }
    | { kind: "call"; name: string; args: Syntax[]; keywords: Map<string, Syntax> }
  );

interface Token extends Span {
  readonly kind: "number" | "string" | "name" | "hole" | "symbol" | "end";
  readonly text: string;
}

/** An error that shows the line of the expression, with carets under the span. */
export function errorAt({ text, place, builtIn }: Source, { start, end }: Span, cause: string): InputError {
  if (builtIn) return new InputError(cause);
  const lineStart = start === 0 ? 0 : text.lastIndexOf("\n", start - 1) + 1;
  const lineEnd = text.includes("\n", start) ? text.indexOf("\n", start) : text.length;
  const from = Math.max(lineStart, start - EXCERPT_MARGIN);
  const marked = Math.max(1, Math.min(end, lineEnd, start + 2 * EXCERPT_MARGIN) - start);
  const to = Math.min(lineEnd, start + marked + EXCERPT_MARGIN);
  const lead = from > lineStart ? "…" : "";
  const line = `${lead}${text.slice(from, to).replace(/\s/g, " ")}${to < lineEnd ? "…" : ""}`;
  return new InputError(`${cause}\n  ${line}\n  ${" ".repeat(lead.length + start - from)}${"^".repeat(marked)}`, place);
}

const TOKEN_PATTERNS: [Token["kind"], RegExp][] = [
  ["number", /(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?/y],
  ["name", /[\p{L}_][\p{L}\p{N}_]*/uy],
  ["string", /"[^"\n]*"|'[^'\n]*'/y],
  ["symbol", /<=|>=|==|!=|\*\*|[-+*/^<>()[\],=]/y],
];

function tokenAt(source: Source, start: number): Token {
  if (source.holes.includes(start)) return { kind: "hole", text: HOLE, start, end: start + HOLE.length };
  for (const [kind, pattern] of TOKEN_PATTERNS) {
    pattern.lastIndex = start;
    const text = pattern.exec(source.text)?.[0];
    if (text) return { kind, text, start, end: start + text.length };
  }
  const character = String.fromCodePoint(source.text.codePointAt(start) ?? 0);
  const cause = `"'`.includes(character) ? "This quote is never closed." : `"${character}" has no meaning here.`;
  throw errorAt(source, { start, end: start + 1 }, cause);
}

function tokenize(source: Source): Token[] {
  const tokens: Token[] = [];
  const { length } = source.text;
  for (let at = 0; at < length; ) {
    if (/\s/.test(source.text[at])) {
      at++;
      continue;
    }
    const token = tokenAt(source, at);
    if (token.text === "**") throw errorAt(source, token, "A power is written with ^, as in x^2.");
    if (token.kind === "string" && source.holes.some((hole) => hole > token.start && hole < token.end)) {
      throw errorAt(source, token, "A value cannot stand inside quotes. Leave the quotes out.");
    }
    tokens.push(token);
    at = token.end;
  }
  const end = tokens.at(-1)?.end ?? 0;
  return [...tokens, { kind: "end", text: "", start: end, end }];
}

class Parser {
  private readonly source: Source;
  private readonly tokens: Token[];
  private position = 0;
  private depth = 0;

  constructor(source: Source) {
    this.source = source;
    this.tokens = tokenize(source);
  }

  whole(): Syntax {
    const syntax = this.comparison();
    if (this.next.kind !== "end") throw this.unexpected("an operator");
    return syntax;
  }

  private get next(): Token {
    return this.tokens[this.position];
  }

  private get consumed(): number {
    return this.tokens[this.position - 1].end;
  }

  private take(...symbols: string[]): Token | undefined {
    return this.next.kind === "symbol" && symbols.includes(this.next.text) ? this.tokens[this.position++] : undefined;
  }

  private unexpected(wanted: string): InputError {
    const { kind, text } = this.next;
    const found = kind === "end" ? "the expression ends" : `found "${text}"`;
    const hint = kind === "name" && wanted.includes("operator") ? " A product needs a *." : "";
    return errorAt(this.source, this.next, `Expected ${wanted}, but ${found}.${hint}`);
  }

  private close(bracket: string): void {
    if (!this.take(bracket)) throw this.unexpected(`an operator or "${bracket}"`);
  }

  private chain(operators: string[], operand: () => Syntax): Syntax {
    const first = operand();
    const rest: { operator: string; operand: Syntax }[] = [];
    for (let token = this.take(...operators); token; token = this.take(...operators)) {
      rest.push({ operator: token.text, operand: operand() });
    }
    return rest.length === 0 ? first : { kind: "chain", first, rest, start: first.start, end: this.consumed };
  }

  private comparison(): Syntax {
    const product = (): Syntax => this.chain(["*", "/"], () => this.signed());
    const comparisons = ["<", "<=", ">", ">=", "==", "!="];
    const syntax = this.chain(comparisons, () => this.chain(["+", "-"], product));
    if (syntax.kind === "chain" && syntax.rest.length > 1 && comparisons.includes(syntax.rest[0].operator)) {
      throw errorAt(this.source, syntax, "Comparisons do not chain. Write (a < b) * (b < c).");
    }
    return syntax;
  }

  private signed(): Syntax {
    if (++this.depth > NESTING_LIMIT) {
      throw errorAt(this.source, this.next, `The expression is nested deeper than the limit of ${NESTING_LIMIT}.`);
    }
    const { start } = this.next;
    const sign = this.take("+", "-");
    let syntax = sign ? this.signed() : this.postfix();
    if (sign?.text === "-") syntax = { kind: "negate", operand: syntax, start, end: this.consumed };
    if (!sign && this.take("^")) {
      const rest = [{ operator: "^", operand: this.signed() }];
      syntax = { kind: "chain", first: syntax, rest, start, end: this.consumed };
    }
    this.depth--;
    return syntax;
  }

  private list(): Syntax[] {
    const items = [this.comparison()];
    while (this.take(",")) items.push(this.comparison());
    this.close("]");
    return items;
  }

  private postfix(): Syntax {
    const operand = this.primary();
    const indices: Syntax[] = [];
    while (this.take("[")) indices.push(...this.list());
    return indices.length ? { kind: "index", operand, indices, start: operand.start, end: this.consumed } : operand;
  }

  private call({ text: name, start }: Token): Syntax {
    const args: Syntax[] = [];
    const keywords = new Map<string, Syntax>();
    do {
      const { kind, text } = this.next;
      if (kind === "name" && this.tokens[this.position + 1].text === "=") {
        this.position += 2;
        keywords.set(text, this.comparison());
      } else args.push(this.comparison());
    } while (this.take(","));
    this.close(")");
    return { kind: "call", name, args, keywords, start, end: this.consumed };
  }

  private primary(): Syntax {
    const token = this.next;
    const { kind, text, start, end } = token;
    if (this.take("[")) return { kind: "list", items: this.list(), start, end: this.consumed };
    if (this.take("(")) {
      const inner = this.comparison();
      this.close(")");
      return { ...inner, start, end: this.consumed };
    }
    if (kind === "symbol" || kind === "end") throw this.unexpected("a number, a name or a bracket");
    this.position++;
    if (kind === "number") return { kind, value: Number(text), start, end };
    if (kind === "string") return { kind, value: text.slice(1, -1), start, end };
    if (kind === "hole") return { kind, index: this.source.holes.indexOf(start), start, end };
    return this.take("(") ? this.call(token) : { kind, name: text, start, end };
  }
}

export function parse(source: Source): Syntax {
  if (source.text.length > LENGTH_LIMIT) {
    throw errorAt(
      source,
      { start: 0, end: 1 },
      `The expression is longer than the limit of ${LENGTH_LIMIT} characters.`,
    );
  }
  return new Parser(source).whole();
}
