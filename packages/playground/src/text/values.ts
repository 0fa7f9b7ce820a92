// The data of a problem file, in which numbers remember how they were written.

/** A number with its spelling, so that 210e3 does not come back as 210000. */
export class Numeral {
  readonly text: string;
  readonly value: number;

  constructor(text: string, value: number = Number(text)) {
    this.text = text;
    this.value = value;
  }

  toJSON(): number {
    return this.value;
  }

  toString(): string {
    return this.text;
  }
}

export type Value = null | boolean | number | string | Numeral | readonly Value[] | Mapping;
export interface Mapping {
  readonly [key: string]: Value | undefined;
}
export type Path = readonly (string | number)[];

export function isList(value: Value | undefined): value is readonly Value[] {
  return Array.isArray(value);
}

export function isMapping(value: Value | undefined): value is Mapping {
  return typeof value === "object" && value !== null && !isList(value) && !(value instanceof Numeral);
}

export function mappingOf(value: Value | undefined): Mapping {
  return isMapping(value) ? value : {};
}

/** The items of a list, or a single value as a list of one. */
export function listOf(value: Value | undefined): readonly Value[] {
  if (isList(value)) return value;
  return value === undefined || value === null ? [] : [value];
}

export function entriesOf(mapping: Mapping): [string, Value][] {
  return Object.entries(mapping).filter((entry): entry is [string, Value] => entry[1] !== undefined);
}

export function valueAt(data: Value | undefined, path: Path): Value | undefined {
  if (path.length === 0) return data;
  const holds = (isList(data) || isMapping(data)) && Object.hasOwn(data, path[0]);
  return holds ? valueAt((data as Mapping)[path[0]], path.slice(1)) : undefined;
}

/** A copy of some data with another value at a path, or with none. */
export function withValue(data: Value | undefined, path: Path, value: Value | undefined): Value | undefined {
  if (path.length === 0) return value;
  const [step] = path;
  const inner = withValue(valueAt(data, [step]), path.slice(1), value);
  if (typeof step === "string") return Object.fromEntries(entriesOf({ ...mappingOf(data), [step]: inner }));
  return (isList(data) ? data : []).toSpliced(step, 1, ...(inner === undefined ? [] : [inner]));
}

/** A text that is equal for equal data, whatever the order of their keys and the spelling of their numbers. */
export function signatureOf(data: Value | undefined): string {
  const sorted = (_: string, value: Value): Value =>
    isMapping(value) ? Object.fromEntries(entriesOf(value).sort(([a], [b]) => (a < b ? -1 : 1))) : value;
  return JSON.stringify(data, sorted) ?? "";
}

/** One of some words that differs from this one at most in letter case, or else this one. */
export function spelledAs(word: string, known: readonly string[]): string {
  return known.includes(word) ? word : (known.find((each) => each.toLowerCase() === word.toLowerCase()) ?? word);
}

/** A path of the schema's keys, in the letter case that some data has them in. */
export function pathIn(data: Value | undefined, path: Path): Path {
  if (path.length === 0) return [];
  const step = typeof path[0] === "string" ? spelledAs(path[0], Object.keys(mappingOf(data))) : path[0];
  return [step, ...pathIn(valueAt(data, [step]), path.slice(1))];
}

/** The value under some of the schema's keys, in any letter case. */
export function lookUp(data: Value | undefined, ...path: Path): Value | undefined {
  return valueAt(data, pathIn(data, path));
}
