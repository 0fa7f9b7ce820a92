// What `ritzfem solve` takes and prints, on either engine.

import type { SolverSettings } from "@ritzfem/analysis";
import { InputError } from "@ritzfem/base";
import type { ProblemResult } from "@ritzfem/input";
import { describeSolve, describeValue } from "./wording.ts";

export interface SolveFlags extends SolverSettings {
  readonly out?: string[];
  readonly json?: boolean;
  readonly detailed?: boolean;
  readonly set?: string[];
  readonly engine?: string;
  readonly petsc?: string[];
}

type Summary = Pick<ProblemResult, "report" | "passes" | "seconds" | "warnings"> &
  Pick<ProblemResult["solution"], "solver"> &
  Partial<Pick<ProblemResult["solution"], "frequencies" | "eigenvalues" | "history">> & {
    readonly unknowns: number;
    readonly ranks?: number;
  };

export function parametersOf(assignments: readonly string[]): Record<string, string> {
  return Object.fromEntries(
    assignments.map((text) => {
      const at = text.indexOf("=");
      if (at < 1) throw new InputError(`--set ${text}: expected NAME=VALUE.`);
      return [text.slice(0, at).trim(), text.slice(at + 1)];
    }),
  );
}

export function printSummary(summary: Summary, json: boolean | undefined): void {
  const [{ unknowns, solver, frequencies, report, seconds }, total] = [summary, performance.now() / 1000];
  const lines = Object.entries({ ...(frequencies && { frequencies }), ...report }).map(
    ([name, value]) => `${name} = ${describeValue(value)}`,
  );
  console.log(
    json
      ? JSON.stringify({ ...summary, seconds: { ...seconds, total } })
      : [describeSolve(unknowns, solver, total), ...lines].join("\n"),
  );
}
