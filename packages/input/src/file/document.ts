// Reads the YAML of a problem file and checks it against the schema. Errors name the line.

import { placed, within } from "@ritzfem/analysis/internal";
import { decodeText, InputError, type Place, requireChoice, suggest } from "@ritzfem/base";
import { type Document, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, visit } from "yaml";
import type * as z from "zod";
import type { Content, KindName, Section } from "./schema.ts";
import { coupledSchemaOf, KIND_NAMES, schemaOf } from "./schema.ts";
import { foldCase, inOwnCase, keysAt } from "./schema-keys.ts";

const SIZE_LIMIT = 1 << 20;
const QUOTES = 'Inside { } or [ ], an expression with a comma or a bracket needs quotes, as in "stress[1, 1]".';

export type Path = readonly PropertyKey[];

export interface ProblemDocument {
  readonly content: Content;
  placeOf(path: Path): Place;
}

/** The offset of the key or item at `path`, or of the nearest one above it. */
function offsetOf(document: Document, path: Path): number {
  let node: unknown = document.contents;
  let offset = 0;
  for (const step of path) {
    const pairs = isMap(node) ? node.items : [];
    const keys = pairs.map(({ key }) => (isScalar(key) ? String(key.value) : ""));
    const pair = pairs[keys.indexOf(keys.includes(String(step)) ? String(step) : inOwnCase(String(step), keys))];
    node = isSeq(node) ? node.items[step as number] : pair?.value;
    const marker = pair?.key ?? node;
    if (isNode(marker)) offset = marker.range?.[0] ?? offset;
  }
  return offset;
}

/** The issue to tell: within a union, that of the option which fits best, and an unknown key before its effects. */
function firstIssue(issues: readonly z.core.$ZodIssue[], above: Path = []): z.core.$ZodIssue {
  const issue = issues.find(({ code }) => code === "unrecognized_keys") ?? issues[0];
  const path = [...above, ...issue.path];
  const options = issue.code === "invalid_union" ? issue.errors : [];
  const fitting = options.find((errors) =>
    errors.some((error) => error.path.length > 0 || error.code === "unrecognized_keys"),
  );
  return fitting ? firstIssue(fitting, path) : { ...issue, path };
}

function explain(issue: z.core.$ZodIssue, schema: z.ZodType, placeOf: (path: Path) => Place): InputError {
  const { path, input } = issue;
  const key = String(path.findLast((step) => typeof step === "string"));
  if (issue.code === "unrecognized_keys") {
    const [unknown] = issue.keys;
    return new InputError(
      `The key "${unknown}" is not known here. ${suggest(unknown, keysAt(schema, path))}`,
      placeOf([...path, unknown]),
    );
  }
  let cause = `"${key}": ${issue.message.replace("Invalid input: e", "E")}`;
  if (input === null && typeof path.at(-1) === "number")
    cause = `Item ${Number(path.at(-1)) + 1} of "${key}" is empty.`;
  else if (input === undefined || input === null) cause = `"${key}" is missing, or has no value.`;
  else if (issue.code === "invalid_value")
    cause = `"${key}" cannot be "${input}". ${suggest(String(input), issue.values.map(String))}`;
  return new InputError(cause, placeOf(path));
}

/** Mends the data of a file that is still being written, and tells whether it could. */
export type Mender = (data: unknown, issue: z.core.$ZodIssue) => boolean;

/** With `mend`, the physics may be missing too. */
export function readDocument(source: Uint8Array | string, file: string, mend?: Mender): ProblemDocument {
  if (source.length > SIZE_LIMIT)
    throw new InputError(`A problem file may have at most ${SIZE_LIMIT} bytes.`, { file });
  const text = (typeof source === "string" ? source : decodeText(source))
    .replace(/\r\n?/g, "\n")
    .replace(/\u00a0/g, " ");
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { lineCounter, prettyErrors: false, merge: true });
  const placeAt = (offset: number): Place => ({ file, line: lineCounter.linePos(offset).line });
  const placeOf = (path: Path): Place => placeAt(offsetOf(document, path));

  const [error] = document.errors;
  if (error) {
    const line = text.split("\n")[lineCounter.linePos(error.pos[0]).line - 1] ?? "";
    throw new InputError(
      `This is not valid YAML: ${error.message}.${/[{[]/.test(line) ? ` ${QUOTES}` : ""}`,
      placeAt(error.pos[0]),
    );
  }
  let data: unknown;
  try {
    visit(document, {
      Scalar(_, { value, type, range }, ancestors) {
        const inFlow = ancestors.some((node) => (isMap(node) || isSeq(node)) && node.flow);
        if (!inFlow || type !== "PLAIN" || typeof value !== "string" || text[range?.[1] ?? 0] !== ",") return;
        if (value.split("(").length > value.split(")").length)
          throw new InputError(`"${value}" is cut at a comma. ${QUOTES}`, placeAt(range?.[0] ?? 0));
      },
    });
    data = document.toJS();
  } catch (problem) {
    throw problem instanceof InputError
      ? problem
      : new InputError(`This YAML cannot be read: ${(problem as Error).message}.`, { file });
  }
  const names = KIND_NAMES;
  // A key with nothing under it, such as "report:", is as good as left out.
  const entries = Object.entries(typeof data === "object" ? (data ?? {}) : {}).filter(([, value]) => value !== null);
  if (mend && !entries.some(([key]) => key.toLowerCase() === "physics")) entries.push(["physics", "weak"]);
  const physics = entries.find(([key]) => key.toLowerCase() === "physics");
  if (!physics)
    throw new InputError(`A problem file needs the key "physics", with one of ${names.join(", ")}.`, placeAt(0));
  const choose = (given: unknown, path: Path): KindName =>
    within(placed({}, placeOf(path)), () => requireChoice("physics", inOwnCase(String(given), names), names));
  const isMapOfKinds = typeof physics[1] === "object" && !Array.isArray(physics[1]);
  const kinds = isMapOfKinds ? Object.keys(physics[1]).map((kind) => choose(kind, ["physics", kind])) : [];
  const schema =
    kinds.length > 0 ? coupledSchemaOf(kinds) : schemaOf(choose(isMapOfKinds ? "" : physics[1], ["physics"]));
  const filled = foldCase(schema, Object.fromEntries(entries));
  const result = schema.safeParse(filled, { reportInput: true, jitless: true });
  const issues = result.error?.issues.filter((issue) => !mend?.(filled, issue)) ?? [];
  if (issues.length > 0) throw explain(firstIssue(issues), schema, placeOf);
  return withSharedParameters({ content: (result.data ?? filled) as Content, placeOf });
}

/** All kinds of physics share their parameters, wherever those are written. */
function withSharedParameters({ content, placeOf }: ProblemDocument): ProblemDocument {
  const homes = new Map<PropertyKey, Path>();
  for (const [kind, own] of Object.entries(kindsIn(content))) {
    for (const [name, value] of Object.entries(own.parameters ?? {})) {
      if (Object.hasOwn(content.parameters ?? {}, name))
        throw new InputError(
          `The parameter "${name}" is given twice. All kinds share their parameters.`,
          placeOf(["physics", kind, "parameters", name]),
        );
      content.parameters = { ...content.parameters, [name]: value };
      homes.set(name, ["physics", kind]);
    }
    delete own.parameters;
  }
  return {
    content,
    placeOf: (path) => placeOf([...((path[0] === "parameters" && homes.get(path[1])) || []), ...path]),
  };
}

/** The kinds of a coupled problem, or else none. */
function kindsIn({ physics }: Section): Partial<Record<KindName, Section>> {
  return typeof physics === "object" ? physics : {};
}

/** A section, and all those within it. */
export function sectionsOf(section: Section): Section[] {
  return [section, ...[...Object.values(kindsIn(section)), ...(section.steps ?? [])].flatMap(sectionsOf)];
}

/** The highest order that a file asks for. */
export function orderIn(content: Content): number | undefined {
  const orders = sectionsOf(content).flatMap(({ order }) => order ?? []);
  return orders.length > 0 ? Math.max(...orders) : undefined;
}
