// A truss or a frame as it is solved: with the element that suits it, and on pieces of its members if they need to be cut.

import type { Solution } from "@ritzfem/analysis";
import type { Formulation, Physics, Warnings } from "@ritzfem/analysis/internal";
import { solveWith, standalone } from "@ritzfem/analysis/internal";
import type { FieldOptions } from "@ritzfem/dof";
import type { Selector } from "@ritzfem/mesh";
import type { MemberProblem } from "./problem.ts";
import type { Restriction } from "./solution.ts";

export interface Restated<P extends MemberProblem> {
  readonly physics: Physics<P>;
  readonly problem: P;
  readonly warnings?: Warnings;
  /** If the problem is on pieces. */
  readonly restriction?: Restriction;
}

/** What members share a model with. */
export interface Surroundings {
  /** The fields of the other kinds of physics. */
  readonly fields: Readonly<Record<string, FieldOptions>>;
  readonly on: Selector | undefined;
  /** Whether the mass of the members counts in any step. */
  readonly dynamic: boolean;
  readonly warnings: Warnings;
}

/** The members on the user's own mesh, to be looked at. The fields of other kinds count as unknowns there. */
export function surveyedModel(
  problem: MemberProblem,
  fields: Record<string, FieldOptions>,
  around: Surroundings | undefined,
): Formulation {
  if (!around) return standalone(problem, { fields });
  return standalone(problem, { fields: { ...fields, ...around.fields } }, { ...around, fields: Object.keys(fields) });
}

export function solveRestated<P extends MemberProblem>(restated: Restated<P>, original: P): Solution<number[]> {
  const { physics, problem, warnings, restriction } = restated;
  if (!restriction) return solveWith(physics, problem, warnings);
  return restriction.solution(
    solveWith(physics, { ...problem, onFrame: restriction.told(original.onFrame) }, warnings, original),
  );
}
