// Between the text of a box in a form and the value in the file.
import { InputError } from "@ritzfem/base";
import { parse } from "../text/read.ts";
import { Numeral, type Value } from "../text/values.ts";
import { inline } from "../text/write.ts";

const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

export function textOf(value: Value | undefined): string {
  if (value === undefined || value === null) return "";
  return typeof value === "string" ? value : inline(value);
}

/** A number, a list in brackets, a mapping in braces, or else an expression. An empty box gives nothing. */
export function valueTyped(typed: string): Value | undefined {
  const text = typed.replaceAll("−", "-").trim();
  if (text === "") return undefined;
  if (NUMBER.test(text) && !Number.isFinite(Number(text))) throw new InputError(`${text} is too large a number.`);
  if (NUMBER.test(text)) return new Numeral(text);
  if (/^[-+\d.e]+([,; ]+[-+]?[\d.][-+\d.e]*)+$/i.test(text) && /[,;]|\d +\d/.test(text))
    throw new InputError(`"${text}" is not one number. Write decimals with a point, and a list in brackets.`);
  if (!/^[[{]/.test(text)) return text;
  const { data } = parse(text);
  // A list whose expressions have commas of their own is cut wrongly by YAML, but is one expression as it stands.
  const isCut = JSON.stringify(data ?? "")
    .match(/"[^"]*"/g)
    ?.some((each) => each.split("(").length !== each.split(")").length);
  if (data === undefined && text.startsWith("{")) throw new InputError(`${text} is no mapping such as { x: 1 }.`);
  return data === undefined || isCut ? text : data;
}
