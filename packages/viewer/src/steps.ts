// What each step of some results is called.
import type { Results } from "@ritzfem/mesh";
import { formatNumber } from "./overlay/text.ts";

/** Each has its label, or else the name of the problem's step and its time or its mode. */
export function stepNames({ steps = [], overview, units }: Results): string[] {
  // In static steps the time is a load factor, which has no unit.
  const timeUnit = overview ? overview.table.columns.find(({ name }) => name === "time")?.unit : units?.time;
  let mode = 0;
  return steps.map(({ label, time, frequency }, at) => {
    const step = overview?.frames[at]?.step;
    if (frequency === undefined || step !== overview?.frames[at - 1]?.step) mode = 0;
    const moment = time === undefined ? `frame ${at + 1}` : `t = ${formatNumber(time, 7)} ${timeUnit ?? ""}`;
    const when =
      frequency === undefined ? moment : `mode ${++mode}, ${formatNumber(frequency)} ${units?.frequency ?? "Hz"}`;
    if (label !== undefined) return label;
    return step === undefined ? when.trim() : `${/^\d+$/.test(step) ? "step " : ""}${step}: ${when.trim()}`;
  });
}
