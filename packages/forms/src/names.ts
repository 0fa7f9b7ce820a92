// The names that a quantity uses, as told from its text, before anything is known of what they stand for.

import { InputError } from "@ritzfem/base";
import type { Selector } from "@ritzfem/mesh";
import type { GroupKey } from "@ritzfem/mesh/internal";
import { namesIn } from "@ritzfem/mesh/internal";
import { Form, Piecewise, type PointFunction, parseForm, type Quantities } from "./form.ts";
import type { Syntax } from "./syntax.ts";
import { mayReadTime } from "./time-function.ts";

function childrenOf(syntax: Syntax): Syntax[] {
  switch (syntax.kind) {
    case "negate":
      return [syntax.operand];
    case "chain":
      return [syntax.first, ...syntax.rest.map(({ operand }) => operand)];
    case "list":
      return syntax.items;
    case "index":
      return [syntax.operand, ...syntax.indices];
    case "call":
      return [...syntax.args, ...syntax.keywords.values()];
    default:
      return [];
  }
}

/** Text that is no expression uses no names. Its error is raised where it is used. */
function parsed(text: string): Form | undefined {
  try {
    return parseForm(text);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** Is shown each part of an expression that is no parameter, with its form; or `t` for a function that may read the time. */
type Visitor = (syntax: Syntax | "t", form?: Form) => void;

/** Goes through a quantity, or lists and maps of them. Parameters are followed, and values under the keys `skipped` are not. */
function walk(value: unknown, parameters: Quantities, skipped: readonly string[], visitor: Visitor): void {
  const seen = new Set<unknown>();
  const visitSyntax = (syntax: Syntax, form: Form, scope: Quantities): void => {
    if (syntax.kind === "name" && Object.hasOwn(scope, syntax.name)) visit(scope[syntax.name], scope);
    else visitor(syntax, form);
    for (const child of childrenOf(syntax)) visitSyntax(child, form, scope);
  };
  const visit = (item: unknown, scope: Quantities): void => {
    if (typeof item === "number" || !item || seen.has(item)) return;
    seen.add(item);
    if (typeof item === "string") visit(parsed(item), scope);
    else if (typeof item === "function" && mayReadTime(item as PointFunction)) visitor("t");
    else if (item instanceof Form) {
      const inner = item.parameters ? { ...scope, ...item.parameters } : scope;
      visitSyntax(item.syntax, item, inner);
      for (const bound of item.values) if (typeof bound !== "string") visit(bound, inner);
    } else if (item instanceof Piecewise) for (const [, piece] of item.pieces) visit(piece, scope);
    else if (Array.isArray(item)) for (const each of item) visit(each, scope);
    else if (Object.getPrototypeOf(item) === Object.prototype)
      for (const [key, each] of Object.entries(item)) if (!skipped.includes(key)) visit(each, scope);
  };
  visit(value, parameters);
}

/**
 * The names in a quantity, or in lists and maps of them, that no parameter explains. Parameters are followed, a call comes as
 * `name()`, a JavaScript function that may read the time counts as `t`, and values under the keys `skipped` are passed over.
 */
export function freeNames(value: unknown, parameters: Quantities = {}, skipped: readonly string[] = []): Set<string> {
  const names = new Set<string>();
  walk(value, parameters, skipped, (syntax) => {
    if (syntax === "t") names.add("t");
    else if (syntax.kind === "call") names.add(`${syntax.name}()`);
    else if (syntax.kind === "name") names.add(syntax.name);
  });
  return names;
}

/** Functions whose value is in the unit of their one argument. */
const UNIT_KEEPING = ["abs", "norm", "peak", "real", "imag"];

/** The name of which a quantity is only the value, a component, the opposite or the size. */
export function soleName(value: unknown): string | undefined {
  const nameIn = (syntax: Syntax): string | undefined => {
    if (syntax.kind === "name") return syntax.name;
    if (syntax.kind === "negate" || syntax.kind === "index") return nameIn(syntax.operand);
    const keepsUnit = syntax.kind === "call" && syntax.args.length === 1 && UNIT_KEEPING.includes(syntax.name);
    return keepsUnit ? nameIn(syntax.args[0]) : undefined;
  };
  const form = typeof value === "string" ? parsed(value) : value;
  return form instanceof Form ? nameIn(form.syntax) : undefined;
}

/** The measures in the same, each with the selections that it names. */
export function measuresIn(
  value: unknown,
  parameters: Quantities = {},
  skipped: readonly string[] = [],
): { kind: string; on: Selector[] }[] {
  const measures: { kind: string; on: Selector[] }[] = [];
  walk(value, parameters, skipped, (syntax, form) => {
    if (syntax === "t" || (syntax.kind !== "call" && syntax.kind !== "name")) return;
    if (!["dx", "ds", "dS"].includes(syntax.name)) return;
    const on = (syntax.kind === "call" ? syntax.args : []).flatMap((arg): Selector[] => {
      if (arg.kind === "hole") return [form?.values[arg.index] as Selector];
      return arg.kind === "string" || arg.kind === "number" ? [arg.value] : [];
    });
    measures.push({ kind: syntax.name, on });
  });
  return measures;
}

/** The names and numbers of the groups that any `dx` in the same is over. */
export function measuredGroups(
  value: unknown,
  parameters: Quantities = {},
  skipped: readonly string[] = [],
): GroupKey[] {
  return measuresIn(value, parameters, skipped).flatMap(({ kind, on }) => (kind === "dx" ? on.flatMap(namesIn) : []));
}
