// Where in a form's text something was written.
import type { InputError } from "@ritzfem/base";
import { errorAt, type Source, type Span } from "./syntax.ts";

/** A piece of an expression's text. */
export interface Site {
  readonly source: Source;
  readonly span: Span;
}

export function errorIn({ source, span }: Site, cause: string): InputError {
  return errorAt(source, span, cause);
}
