// What `ritzfem solve` takes and prints, on either engine.
import type { Solution, SolverSettings } from "@ritzfem/analysis";
import { InputError } from "@ritzfem/base";
import type { Value } from "@ritzfem/dof";
import type { ProblemResult } from "@ritzfem/input";
import { describeCount, describeSolve, describeValue } from "@ritzfem/input/wording";

export interface SolveFlags extends SolverSettings {
  readonly out?: string[];
  readonly json?: boolean;
  readonly detailed?: boolean;
  readonly set?: string[];
  readonly checkpoint?: string;
  readonly resume?: string;
  readonly engine?: string;
  readonly petsc?: string[];
}

type Outcome = Pick<Solution<Value>, "solver" | "unknowns"> &
  Partial<Pick<Solution<Value>, "frequencies" | "eigenvalues" | "history">> &
  Pick<ProblemResult, "report">;

interface Summary extends Outcome, Pick<ProblemResult, "passes" | "seconds" | "warnings"> {
  readonly ranks?: number;
  readonly steps?: readonly (Outcome & { readonly name: string })[];
}

function outcomeOf({ unknowns, report, frequencies, eigenvalues, history, solver }: Solution<Value>): Outcome {
  return { unknowns, report, frequencies, eigenvalues, history, solver };
}

/** What a solution says of itself and of its steps. */
export function summaryOf(solution: Solution<Value>): Pick<Summary, keyof Outcome | "steps"> {
  return {
    ...outcomeOf(solution),
    steps: solution.steps?.map((step) => ({ name: step.name, ...outcomeOf(step.solution) })),
  };
}

/** Whether all the frames of a solution were told as they came. */
export function wasStreamed({ steps, history }: Solution<Value>): boolean {
  return steps ? steps.every(({ solution }) => solution.history) : history !== undefined;
}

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
  const { unknowns, solver, steps, seconds } = summary;
  const total = performance.now() / 1000;
  const linesOf = ({ frequencies, report, solver: own }: Outcome): string[] => [
    ...describeCount(own),
    ...Object.entries({ ...(frequencies && { frequencies }), ...report }).map(
      ([name, value]) => `${name} = ${describeValue(value)}`,
    ),
  ];
  const lines =
    steps?.flatMap((step) => [`Step ${step.name}`, ...linesOf(step).map((line) => `  ${line}`)]) ?? linesOf(summary);
  console.log(
    json
      ? JSON.stringify({ ...summary, seconds: { ...seconds, total } }, (_, value) =>
          value instanceof Float64Array ? [...value] : value,
        )
      : [describeSolve(unknowns, solver, total), ...lines].join("\n"),
  );
}
