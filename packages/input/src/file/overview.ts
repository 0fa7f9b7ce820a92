// What the result page tells of a problem file, beyond what its solution knows.

import { textOf } from "@ritzfem/analysis/internal";
import type { OverviewSection, ReportTable, Results } from "@ritzfem/mesh";
import type { Content } from "./schema.ts";

/** The keys of a file that its solution is not given. */
function completed([whole, ...others]: readonly OverviewSection[], { physics, analysis }: Content): OverviewSection[] {
  const settings = [...whole.settings];
  if (typeof physics === "string") settings.unshift(["physics", physics]);
  if (analysis?.adapt) settings.push(["adapt", textOf(analysis.adapt)]);
  return [{ ...whole, settings }, ...others];
}

/** `passes` is the table of a mesh that adapts, which ends with the rows of the solution. */
export function withFileOverview(results: Results, content: Content, passes?: ReportTable): Results {
  const { overview } = results;
  if (!overview) return results;
  const earlier = passes ? passes.rows.length - overview.table.rows.length : 0;
  const frames = overview.frames.map((frame) => ({
    ...frame,
    ...(frame.row >= 0 && { row: frame.row + earlier }),
    ...(frame.sections && { sections: completed(frame.sections, content) }),
  }));
  const sections = completed(overview.sections, content);
  return { ...results, overview: { ...overview, sections, frames, ...(passes && { table: passes, swept: 1 }) } };
}
