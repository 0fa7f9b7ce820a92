// What each step of some results is called.
import type { Results } from "@ritzfem/mesh";
import { isMode } from "./cycles.ts";
import { formatNumber } from "./overlay/text.ts";

/** Each has its label, or else the name of the problem's step and its time, its mode or its frequency. */
export function stepNames({ steps = [], overview, units }: Results): string[] {
  // In static steps the time is a load factor, which has no unit.
  const timeUnit = overview ? overview.table.columns.find(({ name }) => name === "time")?.unit : units?.time;
  let mode = 0;
  return steps.map((own, at) => {
    const { label, time, frequency, loadFactor } = own;
    const step = overview?.frames[at]?.step;
    const goesOn =
      step === overview?.frames[at - 1]?.step &&
      (loadFactor === undefined) === (steps[at - 1]?.loadFactor === undefined);
    mode = isMode(own) ? (goesOn ? mode : 0) + 1 : 0;
    const moment = time === undefined ? `frame ${at + 1}` : `t = ${formatNumber(time, 7)} ${timeUnit ?? ""}`;
    const rate = frequency === undefined ? undefined : `${formatNumber(frequency)} ${units?.frequency ?? "Hz"}`;
    const measure = loadFactor === undefined ? rate : `load factor ${formatNumber(loadFactor)}`;
    const when = mode > 0 ? `mode ${mode}, ${measure}` : (measure ?? moment);
    if (label !== undefined) return label;
    return step === undefined ? when.trim() : `${/^\d+$/.test(step) ? "step " : ""}${step}: ${when.trim()}`;
  });
}
