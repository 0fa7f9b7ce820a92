import { InputError } from "./errors.ts";

const LONGEST_COMPARED = 64;
const MOST_LISTED = 20;

/** Edits (insert, delete, replace, swap two neighbours) between two words. */
function editDistance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(row[j - 1] + 1, rows[i - 1][j] + 1, rows[i - 1][j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) {
        row[j] = Math.min(row[j], rows[i - 2][j - 2] + 1);
      }
    }
    rows.push(row);
  }
  return rows[a.length][b.length];
}

/** The sentence that ends an error about an unknown name: the nearest known one, or else a list of them. */
export function suggest(name: string, known: Iterable<string>): string {
  const names = [...new Set(known)];
  if (names.length === 0) return "There are none to choose from.";
  const typed = name.slice(0, LONGEST_COMPARED).toLowerCase();
  let nearest: string | undefined;
  let least = Number.POSITIVE_INFINITY;
  for (const candidate of names) {
    const other = candidate.slice(0, LONGEST_COMPARED).toLowerCase();
    const distance = editDistance(typed, other);
    const shared = Math.min(typed.length, other.length);
    const close =
      distance <= Math.floor(Math.max(typed.length, other.length) / 3 + 0.34) ||
      (shared >= 3 && typed.slice(0, shared) === other.slice(0, shared));
    if (close && distance < least) {
      nearest = candidate;
      least = distance;
    }
  }
  if (nearest !== undefined) return `Did you mean "${nearest}"?`;
  const listed = names.slice(0, MOST_LISTED).map((candidate) => `"${candidate}"`);
  const rest = names.length > MOST_LISTED ? ` and ${names.length - MOST_LISTED} more` : "";
  return `Choose from ${listed.join(", ")}${rest}.`;
}

/** Refuses a value that is not one of `choices`. `what` names the option, as in "storage". */
export function requireChoice<T extends string>(what: string, value: unknown, choices: readonly T[]): T {
  if (choices.includes(value as T)) return value as T;
  throw new InputError(`There is no ${what} "${String(value)}". ${suggest(String(value), choices)}`);
}

/** Refuses a misspelt key of an options object, which JavaScript would silently ignore. */
export function requireKnownKeys(options: object, keys: readonly string[]): void {
  for (const key of Object.keys(options)) requireChoice("option", key, keys);
}
