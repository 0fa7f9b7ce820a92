// The table of the modes' frequencies and effective masses.
import type { Overview } from "@ritzfem/mesh";
import { html } from "../dom.ts";
import { formatNumber } from "../overlay/text.ts";
import { heading } from "./parts.ts";
import { reportsIn } from "./values.ts";

/** The columns that the solver adds to the table of modes. */
export const PARTICIPATION = ["participationFactor", "effectiveMass", "totalMass"];
const MOTIONS = ["x", "y", "z", "rx", "ry", "rz"];
const NOTE = "As percentages of the whole, along the axes and about them through the origin.";

/** For the modes of one step of the problem, of which `step` of the results is one. A mode's number shows it. */
export function modesPart({ table, frames }: Overview, step: number, show: (step: number) => void): HTMLElement[] {
  const reports = reportsIn(table);
  const numbersIn = (at: number, name: string): number[] => {
    const cells = reports
      .findLast((report) => report.name === name)
      ?.columns.map((column) => table.rows[frames[at]?.row]?.[column]);
    return cells?.every((cell) => typeof cell === "number") ? cells : [];
  };
  const totals = numbersIn(step, "totalMass");
  const isOwn = (at: number): boolean =>
    frames[at].step === frames[step].step && numbersIn(at, "effectiveMass").length === MOTIONS.length;
  const modes = totals.length === MOTIONS.length && !frames[step].parameters ? [...frames.keys()].filter(isOwn) : [];
  if (modes.length === 0) return [];
  const motions = [...MOTIONS.keys()].filter((motion) => totals[motion] > 0);
  const percentages = (masses: readonly number[]): HTMLElement[] =>
    motions.map((motion) => html("td", {}, ((100 * masses[motion]) / totals[motion]).toFixed(1)));
  const rows = modes.map((at, index) =>
    html(
      "tr",
      { "data-step": at },
      html("th", { scope: "row" }, html("button", { type: "button", onclick: () => show(at) }, String(index + 1))),
      html("td", {}, formatNumber(numbersIn(at, "frequency")[0], 5)),
      ...percentages(numbersIn(at, "effectiveMass")),
    ),
  );
  const sums = totals.map((_, motion) => modes.reduce((sum, at) => sum + numbersIn(at, "effectiveMass")[motion], 0));
  const titles = ["frequency", ...motions.map((motion) => MOTIONS[motion])];
  const head = html("tr", { class: "key" }, html("td"), ...titles.map((title) => html("th", { scope: "col" }, title)));
  const foot = html("tr", {}, html("th", { scope: "row" }, "sum"), html("td"), ...percentages(sums));
  return [
    heading("Effective masses"),
    html("table", { class: "ranges masses" }, html("tbody", {}, head, ...rows, foot)),
    html("p", { class: "note" }, NOTE),
  ];
}
