// How the command and the playground tell of a solve. It loads no other code, so the command can import it cheaply.

import type { Progress, SolverReport } from "@ritzfem/analysis";
import type { ProblemResult } from "./index.ts";

export const PROBLEM_FILE = /\.(ya?ml|json)$/i;
export const DECK_FILE = /\.inp$/i;

const INTERVAL_MS = 100;
const PHASES = { setup: "Setting up", assemble: "Assembling", solve: "Solving" };

export function describeProgress({ phase, iteration, residual, time }: Progress): string {
  if (time !== undefined) return `${PHASES[phase]}: t = ${Number(time.toPrecision(4))}`;
  return `${PHASES[phase]}${iteration === undefined ? "…" : `: iteration ${iteration}, residual ${residual?.toExponential(1)}`}`;
}

/** Passes on every new phase, but iterations only now and then. */
export function throttled(show: (progress: Progress) => void): (progress: Progress) => void {
  let shown = 0;
  return (progress) => {
    if ((progress.iteration ?? progress.time) !== undefined && performance.now() - shown < INTERVAL_MS) return;
    shown = performance.now();
    show(progress);
  };
}

export function describeSolve(unknowns: number, solver: Omit<SolverReport, "dirichlet">, seconds: number): string {
  const notes = [
    solver.backend !== "WebAssembly" && solver.backend,
    solver.precision === "float32" && "float32, refined",
  ].filter(Boolean);
  const how =
    solver.method === "direct"
      ? `directly${notes.length > 0 ? ` (${notes.join(", ")})` : ""}`
      : `by ${solver.iterations} iterations of ${solver.method} (${solver.preconditioner})`;
  return `Solved ${unknowns} unknowns ${how} in ${seconds.toFixed(2)} s.`;
}

/** Says so if modes were found without a count by inertia. */
export function describeCount({ inertia }: Pick<SolverReport, "inertia">): string[] {
  return inertia === false
    ? ['The modes were not counted by inertia. For that, solve directly, or give "modes" the option "inertia: true".']
    : [];
}

export function describeValue(value: ProblemResult["report"][string]): string {
  return typeof value === "number" ? `${Number(value.toPrecision(7))}` : `[${value.map(describeValue).join(", ")}]`;
}
