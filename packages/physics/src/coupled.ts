// Several kinds of physics on one mesh.

import type { CoupledStep, Problem, Solution, WeakProblem } from "@ritzfem/analysis";
import { Model } from "@ritzfem/analysis";
import { type Coupled, fail, membersOf, Warnings, within } from "@ritzfem/analysis/internal";
import type { Value } from "@ritzfem/dof";
import type { Selector } from "@ritzfem/mesh";
import type { AcousticProblem } from "./acoustics.ts";
import { checkCoupling } from "./coupled-checks.ts";
import type { ElasticityProblem } from "./elasticity.ts";
import type { FlowProblem } from "./flow.ts";
import { solveWithMembers } from "./frames/coupled.ts";
import { restateFrame } from "./frames/frame.ts";
import type { FrameProblem, TrussProblem } from "./frames/problem.ts";
import { restateTruss } from "./frames/truss.ts";
import type { HeatProblem } from "./heat.ts";
import type { Interaction } from "./interactions/index.ts";
import { COUPLED } from "./kinds.ts";
import type { MagneticProblem } from "./magnetics.ts";
import type { DarcyProblem, ElectrostaticProblem } from "./potentials.ts";
import type { StructureProblem } from "./structures/problem.ts";

type Own<P> = Omit<P, "mesh" | "units" | "onProgress" | "onFrame" | "onWarning" | "onCheckpoint" | "resume"> & {
  /** The cells that it is limited to. Its fields are zero elsewhere. */
  readonly on?: Selector;
};

/** The options of each kind of physics that can be coupled. */
export interface CoupledPhysics {
  readonly heat?: Own<HeatProblem>;
  readonly elasticity?: Own<ElasticityProblem>;
  readonly structure?: Own<StructureProblem>;
  readonly truss?: Own<TrussProblem>;
  readonly frame?: Own<FrameProblem>;
  readonly stokes?: Own<FlowProblem>;
  readonly "navier-stokes"?: Own<FlowProblem>;
  readonly darcy?: Own<DarcyProblem>;
  readonly acoustics?: Own<AcousticProblem>;
  readonly electrostatics?: Own<ElectrostaticProblem>;
  readonly magnetics?: Own<MagneticProblem>;
  readonly weak?: Own<WeakProblem>;
}

/** A condition of any kind of physics. */
export type CoupledCondition = NonNullable<NonNullable<CoupledPhysics[keyof CoupledPhysics]>["conditions"]>[number];

/** Any quantity may use any kind's fields. Kinds that depend on each other one way are solved in turn, and the others together. */
export interface CoupledProblem extends Omit<Problem, "terms"> {
  readonly physics: CoupledPhysics;
  /** Each goes to the kind that has its keys. */
  readonly conditions?: readonly CoupledCondition[];
  /** A tie holds for heat and for the solid or the structure alike. */
  readonly interactions?: readonly Interaction[];
  readonly steps?: readonly CoupledStep<CoupledCondition>[];
}

/** Refuses kinds of which some take the mesh for a body of revolution, and some do not. */
function requireSameGeometry({ physics }: CoupledProblem): void {
  const kinds = Object.entries(physics ?? {}).filter(([kind, own]) => own && kind !== "weak");
  const round = kinds.find(([, own]) => own.model === "axisymmetric");
  const flat = kinds.find(([, own]) => own.model !== "axisymmetric");
  if (round && flat)
    within(flat[1], () =>
      fail(`${round[0]} is axisymmetric, but ${flat[0]} is plane. All kinds must mean the same body.`),
    );
}

/** The problem's order is for the other kinds, since a bar has two nodes. */
function withBarOrder(problem: CoupledProblem): CoupledProblem {
  const { physics, order } = problem;
  if (!physics?.truss || order === undefined || Object.keys(physics).length === 1) return problem;
  return { ...problem, physics: { ...physics, truss: { ...physics.truss, order: physics.truss.order ?? 1 } } };
}

/** A model of one or more kinds of physics, to be run step by step. A frame is solved only by `solveCoupled`. */
export function createModel<T extends Value = Value>(problem: CoupledProblem): Model<T> {
  requireSameGeometry(problem);
  const warnings = new Warnings(problem);
  const model = new Model<T>(withBarOrder(problem), { registry: COUPLED, warnings });
  checkCoupling(membersOf(problem as Coupled, COUPLED), warnings);
  return model;
}

/** Solves one or more kinds of physics on one mesh. */
export function solveCoupled<T extends Value = Value>(problem: CoupledProblem): Solution<T> {
  const { frame, truss } = problem.physics ?? {};
  if (!frame && !truss) return createModel<T>(problem).solve();
  requireSameGeometry(problem);
  const given = withBarOrder(problem) as Coupled;
  return frame
    ? solveWithMembers(given, COUPLED, "frame", restateFrame)
    : solveWithMembers(given, COUPLED, "truss", restateTruss);
}
