/** Where in a user's file something is wrong. Lines and columns count from 1. */
export interface Place {
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
}

/** The base of every error that ritzfem throws on purpose. */
export class RitzfemError extends Error {
  override name = "RitzfemError";
}

/** The input is wrong: a file, an expression or an argument. The message starts with the place, if one is known. */
export class InputError extends RitzfemError {
  override name = "InputError";
  /** The message without its place. */
  readonly detail: string;
  readonly place: Place | undefined;

  constructor(detail: string, place?: Place) {
    const where = place ? describePlace(place) : "";
    super(where ? `${where}: ${detail}` : detail);
    this.detail = detail;
    this.place = place;
  }
}

/** Why a well-formed problem could not be solved. */
export type SolveFailure = "singular" | "not-positive-definite" | "no-convergence" | "too-large";

/** The input is well formed, but there is no answer to give. */
export class SolveError extends RitzfemError {
  override name = "SolveError";
  readonly reason: SolveFailure;
  /** The row at which a factorisation or a preconditioner failed, where there is one. */
  readonly index: number | undefined;

  constructor(reason: SolveFailure, message: string, index?: number) {
    super(message);
    this.reason = reason;
    this.index = index;
  }
}

function describePlace({ file, line, column }: Place): string {
  if (line === undefined) return file ?? "";
  if (file === undefined) return `line ${line}`;
  return column === undefined ? `${file}:${line}` : `${file}:${line}:${column}`;
}

/** The result of some work, or undefined if its input is refused. */
export function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
