// What a solve has to say about a model that it could solve, but whose numbers may mislead.

import type { Place } from "@ritzfem/base";
import { InputError } from "@ritzfem/base";
import { communicatorOf } from "./communicator.ts";
import { placeOf } from "./places.ts";
import type { Settings } from "./settings.ts";

const REMEMBERED = 1000;
const printed = new Set<string>();

/**
 * Passes a warning to `onWarning`, or else prints it to standard error. It is printed by the first rank alone, and not if
 * it was printed lately, as a loop of solves would repeat it.
 */
export function tell(warning: string, { mesh, onWarning }: Partial<Pick<Settings, "mesh" | "onWarning">>): void {
  if (onWarning) onWarning(warning);
  if (onWarning || printed.has(warning) || (mesh && communicatorOf(mesh)?.rank)) return;
  if (printed.size === REMEMBERED) printed.clear();
  printed.add(warning);
  console.warn(warning);
}

/** A number as a message shows it. */
export function rounded(value: number, digits = 3): string {
  return `${Number(value.toPrecision(digits))}`;
}

export interface Raised {
  readonly text: string;
  readonly place: Place | undefined;
}

export class Warnings {
  readonly sentences: string[] = [];
  /** The same, with their places apart. */
  readonly raised: Raised[] = [];
  private readonly problem: Settings;

  constructor(problem: Settings) {
    this.problem = problem;
  }

  /** In a problem file, the warning starts with the line of `item`: a material, a condition or another part of the problem. */
  add(text: string, item?: object): void {
    const place = placeOf(item) ?? placeOf(this.problem);
    const { message } = new InputError(text, place);
    if (this.sentences.includes(message)) return;
    this.raised.push({ text, place });
    this.sentences.push(message);
    tell(message, this.problem);
  }
}
