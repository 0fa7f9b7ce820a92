// The values of a problem's options as text, close to how the user wrote them.

import { ComplexField, Field } from "@ritzfem/dof";
import { Form, HOLE } from "@ritzfem/forms/internal";
import { Mesh, Region } from "@ritzfem/mesh";
import { PARTS } from "@ritzfem/mesh/internal";

/** A longer list is only counted, and the text of a longer function is cut short. */
const LONGEST_LIST = 12;
const LONGEST_FUNCTION = 120;
/** A longer list, such as a measured table, is not put in a page as an expression. */
const LONGEST_COPIED = 200;

/** The shortest exact form, with a power of a thousand where that is as short: 210e3, 12e-6, 1e-4, 0.3. */
function numberText(value: number): string {
  const size = Math.abs(value);
  if (size === 0 || !Number.isFinite(size) || (size >= 1e-3 && size < 1e5)) return String(value);
  const [mantissa, power] = value.toExponential().split("e");
  const shift = ((Number(power) % 3) + 3) % 3;
  const forms = [`${Number(`${mantissa}e${shift}`)}e${Number(power) - shift}`, `${mantissa}e${Number(power)}`];
  return [...forms, String(value)].reduce((best, text) => (text.length < best.length ? text : best));
}

/** The text of a form, with that of each bound value in its place. */
function filled({ source, values }: Form, textOfValue: (value: unknown) => string): string {
  const starts = [0, ...source.holes.map((hole) => hole + HOLE.length)];
  const pieces = starts.map((start, at) => {
    const text = source.text.slice(start, source.holes[at]);
    if (at === source.holes.length) return text;
    const bound = textOfValue(values[at]);
    const isWhole = source.text === HOLE || /^[\w.]+$/.test(bound) || Array.isArray(values[at]);
    return text + (isWhole ? bound : `(${bound})`);
  });
  return pieces.join("").replace(/\s+/g, " ").trim();
}

function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || value instanceof Float64Array;
}

function isMapping(value: unknown): value is Readonly<Record<string, unknown>> {
  return typeof value === "object" && value !== null && Object.getPrototypeOf(value) === Object.prototype;
}

function nestedText(value: unknown): string {
  return isMapping(value) ? `{ ${textOf(value)} }` : textOf(value);
}

export function textOf(value: unknown): string {
  if (typeof value === "number") return numberText(value);
  if (value instanceof Form) return filled(value, nestedText);
  if (value instanceof Field || value instanceof ComplexField) return "a field";
  if (value instanceof Mesh) return `a mesh of ${value.cellCount} cells`;
  if (value instanceof Region) {
    const parts = PARTS.filter((part) => value[part].length > 0);
    return parts.map((part) => `${value[part].length} ${value[part].length > 1 ? part : part.slice(0, -1)}`).join(", ");
  }
  if (typeof value === "function") {
    const text = String(value).replace(/\s+/g, " ");
    return text.length > LONGEST_FUNCTION ? `${text.slice(0, LONGEST_FUNCTION)}…` : text;
  }
  if (isList(value)) {
    if (value.length <= LONGEST_LIST) return `[${Array.from(value, nestedText).join(", ")}]`;
    return isList(value[0]) ? `a table of ${value.length} rows` : `a list of ${value.length}`;
  }
  if (!isMapping(value)) return typeof value === "object" && value !== null ? "an object" : String(value);
  const given = Object.entries(value).filter(([, item]) => item !== undefined);
  return given.map(([key, item]) => `${key}: ${nestedText(item)}`).join(", ");
}

/** Whether a quantity is made of numbers and text alone. */
function isPlain(value: unknown): boolean {
  if (value instanceof Form) return !value.parameters && value.values.every(isPlain);
  if (isList(value)) return value.length <= LONGEST_COPIED && Array.from(value).every(isPlain);
  return typeof value === "string" || Number.isFinite(value);
}

/** A quantity as an expression that means the same, if there is one. */
export function expressionOf(quantity: unknown): string | undefined {
  const write = (value: unknown): string => {
    if (value instanceof Form) return filled(value, write);
    return isList(value) ? `[${Array.from(value, write).join(", ")}]` : String(value);
  };
  return isPlain(quantity) ? write(quantity) : undefined;
}
