// Marks the results and the table of a run that could not go on, so that they do not pass for its answer.

import type { ReportTable, Results } from "@ritzfem/mesh";

/** `failure` is undefined if the run came to its end. */
export function markedResults<R extends Results>(results: R, failure: string | undefined): R {
  if (failure === undefined) return results;
  const notice = `These results are partial: they end at the last increment that converged. ${failure}`;
  return { ...results, partial: true, warnings: [notice, ...(results.warnings ?? [])] };
}

export function markedTable({ columns, keys, rows }: ReportTable): ReportTable {
  return { columns: [...columns, { name: "partial" }], keys, rows: rows.map((row) => [...row, 1]) };
}
