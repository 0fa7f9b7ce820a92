import type { Analysis } from "../settings.ts";
import { arcLength } from "./arc-length.ts";
import { buckling } from "./buckling.ts";
import { harmonic } from "./harmonic.ts";
import { vibration } from "./modes.ts";
import type { Procedure } from "./procedure.ts";
import { steady } from "./steady.ts";
import { transient } from "./transient.ts";

/** Every procedure, by the key of `analysis` that asks for it. The first that is asked for runs. */
export const PROCEDURES: Readonly<Record<string, Procedure>> = {
  buckling,
  harmonic,
  modes: vibration,
  time: transient,
  arcLength,
  increments: steady,
  loadSteps: steady,
};

/** The keys by which an analysis asks for procedures. */
export function askedIn(analysis: Analysis = {}): string[] {
  return Object.keys(PROCEDURES).filter((key) => analysis[key as keyof Analysis] !== undefined);
}

export function procedureOf(analysis: Analysis | undefined): Procedure {
  const [key = "loadSteps"] = askedIn(analysis);
  return PROCEDURES[key];
}

/** Whether an analysis asks for a static step that goes from no load to the full one, and for nothing else. */
export function isRamped(analysis: Analysis | undefined): boolean {
  const asked = askedIn(analysis);
  return asked.length > 0 && asked.every((key) => ["arcLength", "increments", "loadSteps"].includes(key));
}

export const ANALYSIS_KEYS = [...Object.keys(PROCEDURES), "newton"];
