import { type Form, builtInForm as form } from "@ritzfem/forms/internal";

/** A balanced sum, so that many terms do not nest deeply. */
export function sumOf(terms: readonly Form[]): Form {
  if (terms.length === 0) return form`0`;
  const half = terms.length >> 1;
  return half === 0 ? terms[0] : form`${sumOf(terms.slice(0, half))} + ${sumOf(terms.slice(half))}`;
}
