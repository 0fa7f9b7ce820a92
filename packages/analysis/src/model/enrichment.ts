// A problem with every field one order higher, against which the error of its results is estimated.

import { InputError, SolveError } from "@ritzfem/base";
import type { SpaceField } from "@ritzfem/dof";
import { fail } from "../places.ts";
import type { Coupled } from "./coupling.ts";
import { disinherited } from "./inheritance.ts";
import type { AnyProblem, Member } from "./problem.ts";
import type { System } from "./system.ts";
import type { WeakProblem } from "./weak.ts";

function fieldsByMember(systems: readonly System[]): { member: Member; fields: SpaceField[] }[] {
  return systems.flatMap(({ group, seats, space }) =>
    group.members.map((member, at) => ({ member, fields: seats[at].fields.map((name) => space.field(name)) })),
  );
}

/** The options that raise a kind's order. A rule of quadrature that was chosen for the old order is dropped. */
function raisedOptions({ problem }: Member, [first]: readonly SpaceField[]): Partial<WeakProblem> {
  const { fields, mesh, order = fields ? mesh.order : first.order } = problem as WeakProblem;
  const raised = Object.entries(fields ?? {}).map(([name, field]) => [
    name,
    field.order === undefined ? field : { ...field, order: field.order + 1 },
  ]);
  return { order: order + 1, quadrature: undefined, ...(fields && { fields: Object.fromEntries(raised) }) };
}

/** It tells nobody of its frames or its warnings, and has no checkpoints. */
export function enrichedProblem(problem: AnyProblem, coupled: boolean, systems: readonly System[]): AnyProblem {
  const { onFrame: _frame, onCheckpoint: _checkpoint, resume: _resume, quadrature: _rule, ...rest } = problem;
  const quiet = { ...disinherited(rest), onWarning(): void {} };
  const raised = fieldsByMember(systems).map(
    ({ member, fields }) => [member.kind, raisedOptions(member, fields)] as const,
  );
  if (!coupled) return { ...quiet, ...raised[0][1] };
  const { physics } = problem as Coupled;
  const kinds = Object.fromEntries(raised.map(([kind, options]) => [kind, { ...physics[kind], ...options }]));
  return { ...quiet, physics: { ...physics, ...kinds } } as Coupled;
}

/** Refuses systems in which a field has kept its element. */
export function requireRaised(given: readonly System[], enriched: readonly System[]): void {
  const raised = fieldsByMember(enriched).flatMap(({ fields }) => fields);
  const higher = ({ name }: SpaceField): SpaceField => raised.find((field) => field.name === name) as SpaceField;
  for (const { fields } of fieldsByMember(given)) {
    // Taylor and Hood's element follows the MINI element, with the same pressure.
    const kept =
      higher(fields[0]).family === fields[0].family && fields.find((each) => higher(each).order <= each.order);
    if (kept) fail(`"${kept.name}" has no element of a higher order.`);
  }
}

/** Says of an error in some work that it is one of the enriched problem. */
export function asEnriched<T>(work: () => T): T {
  const context = "The error is estimated by solving again, one order higher, which fails here.";
  try {
    return work();
  } catch (error) {
    if (error instanceof SolveError) throw new SolveError(error.reason, `${context} ${error.message}`, error.index);
    throw error instanceof InputError ? new InputError(`${context} ${error.detail}`) : error;
  }
}
