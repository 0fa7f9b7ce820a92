// A load that is given on some cells, as an expression that holds everywhere.
import type { Form } from "@ritzfem/forms";
import { builtInForm as form, Piecewise } from "@ritzfem/forms/internal";
import type { Selector } from "@ritzfem/mesh";

/** A number, or a vector of `length`, on a selection's cells, and zero on the others. */
export function onCells(value: Form, on: Selector | undefined, length?: number): Form {
  const elsewhere = [undefined, length === undefined ? 0 : Array(length).fill(0)] as const;
  return on === undefined ? value : form`${new Piecewise([elsewhere, [on, value]])}`;
}
