// A truss or a frame among other kinds of physics. If its members are cut, all the kinds are solved on the pieces.

import type { Analysis, CoupledStep, Problem, Solution } from "@ritzfem/analysis";
import { Model } from "@ritzfem/analysis";
import type { AnyProblem, Coupled, Member, Physics } from "@ritzfem/analysis/internal";
import {
  askedIn,
  derivedOf,
  membersOf,
  namesUsedBy,
  procedureOf,
  stepLoadsOf,
  stepsOf,
  Warnings,
  within,
} from "@ritzfem/analysis/internal";
import type { FieldOptions, Value } from "@ritzfem/dof";
import type { Selector } from "@ritzfem/mesh";
import { checkCoupling } from "../coupled-checks.ts";
import { reportOn } from "./divide.ts";
import type { Division } from "./division.ts";
import type { MemberProblem } from "./problem.ts";
import type { Restated, Surroundings } from "./restated.ts";

/** The unknowns of the other kinds, and stand-ins for what else of theirs is in `used`. What they derive on lines is a vector. */
function fieldsOf(others: readonly Member[], used: ReadonlySet<string>): Record<string, FieldOptions> {
  const entries = others.flatMap((member) => {
    const { physics, problem } = member;
    const unknowns = Object.entries(physics.space(problem).fields).map(([name, field]) => [
      name,
      { order: problem.order, on: problem.on, ...field, test: `${name}_test` },
    ]);
    const variables = Object.entries(physics.history?.(problem) ?? {}).map(([name, { components }]) => ({
      name,
      components,
    }));
    const derived = derivedOf(member).map((name) => ({ name, components: [problem.mesh.coordinateDimension] }));
    const standIns = [...variables, ...derived].filter(({ name }) => used.has(name));
    return [...unknowns, ...standIns.map(({ name, components }) => [name, { components }])];
  });
  return Object.fromEntries(entries);
}

/** The analysis that the members are to be cut for in a step, and whether their mass counts in it. */
function analysisIn(
  step: CoupledStep,
  problem: Coupled,
  members: readonly Member[],
  member: Member,
): { analysis: Analysis | undefined; dynamic: boolean } {
  const askedOf = ({ kind, problem: own }: Member): Analysis | undefined =>
    [step.physics?.[kind]?.analysis, step.analysis, own.analysis, problem.analysis].find(
      (each) => askedIn(each).length > 0,
    );
  const own = askedOf(member);
  const followed = members.map(askedOf).filter((each) => !("perturb" in procedureOf(each)));
  const analysis = own ?? followed.find((each) => each?.time) ?? followed.find(Boolean);
  const moves = own?.time !== undefined && member.physics.hasRates(member.problem);
  if (!analysis?.time || (moves && analysis.time.scheme === "central-difference"))
    return { analysis, dynamic: moves || (own?.modes ?? own?.harmonic) !== undefined };
  return { analysis: { time: { ...analysis.time, scheme: undefined } }, dynamic: moves };
}

/** A kind's options, without those that the whole problem gives. */
function ownOptions(problem: AnyProblem): Omit<AnyProblem, "mesh"> {
  const {
    mesh: _mesh,
    parameters: _parameters,
    outputs: _outputs,
    steps: _steps,
    resume: _resume,
    onProgress: _progress,
    onWarning: _warning,
    ...own
  } = problem;
  return own;
}

function optionsOn(division: Division, { problem }: Member): Omit<AnyProblem, "mesh"> {
  const { materials } = problem as { materials?: readonly { readonly on?: Selector }[] };
  return {
    ...division.carry(ownOptions(problem)),
    ...(Array.isArray(materials) && {
      materials: Object.assign(
        [],
        materials,
        materials.map((each) => division.onCells(each)),
      ),
    }),
  };
}

/** `restate` gives the members of `kind` their element, and cuts them. */
export function solveWithMembers<T extends Value, P extends MemberProblem>(
  problem: Coupled,
  registry: Readonly<Record<string, Physics>>,
  kind: string,
  restate: (problem: P, around: Surroundings) => Restated<P>,
): Solution<T> {
  const members = membersOf(problem, registry);
  const member = members.find((each) => each.kind === kind) as Member;
  const others = members.filter((each) => each !== member);
  const steps = stepsOf(problem);
  const analyses = (steps ?? [{}]).map((step) => analysisIn(step, problem, members, member));
  const { on, report: _report, ...own } = member.problem;
  // The problem's order and quadrature are for the other kinds.
  const { order, quadrature } = others.length > 0 ? (problem.physics[kind] ?? {}) : own;
  const alone = {
    ...own,
    order,
    quadrature,
    analysis: steps ? undefined : analyses[0].analysis,
    steps: steps?.map((step, at) => ({ ...stepLoadsOf(member, members, step), analysis: analyses[at].analysis })),
  };
  const warnings = new Warnings(problem);
  checkCoupling(members, warnings);
  const fields = fieldsOf(others, namesUsedBy([alone, alone.steps], alone));
  const around = { fields, on, warnings, dynamic: analyses.some(({ dynamic }) => dynamic) };
  const { physics, problem: restated, restriction } = within(own, () => restate(alone as Problem as P, around));
  const makeup = { registry: { ...registry, [kind]: physics }, warnings };
  if (!restriction) return new Model<T>(problem, makeup).solve();

  const { division } = restriction;
  const kinds = members.map((each) => {
    const { analysis, report, on: cells } = each.problem;
    const options = each === member ? ownOptions(restated) : optionsOn(division, each);
    return [
      each.kind,
      { ...options, analysis, report: reportOn(division, report), on: division.onCells({ on: cells }).on },
    ];
  });
  const stepOn = (step: CoupledStep, at: number): CoupledStep => {
    const loads = members.map((each) => {
      const { analysis, report } = step.physics?.[each.kind] ?? {};
      const given = each === member ? restated.steps?.[at] : division.carry(stepLoadsOf(each, members, step));
      return [each.kind, { ...step.physics?.[each.kind], ...given, analysis, report: reportOn(division, report) }];
    });
    const byKind = { ...step.physics, ...Object.fromEntries(loads) };
    return {
      ...step,
      conditions: undefined,
      terms: undefined,
      report: reportOn(division, step.report),
      physics: byKind,
    };
  };
  const { analysis, units, onProgress, onWarning, onCheckpoint, resume } = problem;
  const onPieces = {
    mesh: division.mesh,
    parameters: restated.parameters,
    outputs: restated.outputs,
    physics: Object.fromEntries(kinds),
    steps: steps?.map(stepOn),
    report: reportOn(division, problem.report),
    solver: { threads: problem.solver?.threads },
    onFrame: restriction.told(problem.onFrame),
    analysis,
    units,
    onProgress,
    onWarning,
    onCheckpoint,
    resume,
  };
  const solution = new Model(onPieces, { ...makeup, given: { options: problem } }).solve();
  return restriction.solution(solution) as Solution<Value> as Solution<T>;
}
