// What a model is given: its options, its steps and its kinds of physics.

import type { HistoryVariable } from "@ritzfem/assembly";
import type { SpaceOptions, Value } from "@ritzfem/dof";
import type { KinematicsOptions } from "@ritzfem/dof/internal";
import { freeNames } from "@ritzfem/forms/internal";
import type { Selector } from "@ritzfem/mesh";
import type { Term } from "../equations/elements.ts";
import type { ConditionKeys, Depictions } from "../picture/depiction.ts";
import type { Analysis, Located, ReportRequest, Settings } from "../settings.ts";
import type { Outputs } from "../solution/context.ts";
import type { Solution } from "../solution/solution.ts";
import type { Units } from "../solution/units.ts";
import type { Warnings } from "../warnings.ts";
import type { Formulation } from "./formulation.ts";
import type { Neighbour } from "./neighbour.ts";

/** The options of every problem. */
export interface Problem extends Settings {
  /** Further terms of the residual. In a form, `v` tests the first field. */
  readonly terms?: readonly Term[];
  /** Labels for fields, outputs, reports and parameters, and for `length`, `time` and `frequency`. Nothing is converted. */
  readonly units?: Units;
  /** Told of each increment that is kept as a frame, as soon as it is computed. */
  readonly onFrame?: (frame: Solution<Value>) => void;
  /** Given each checkpoint, as pieces to be written one after another. They come as often as takes under a tenth of the time. */
  readonly onCheckpoint?: (pieces: readonly Uint8Array[]) => void;
  /** A checkpoint of the same problem to go on from, whole or in pieces. */
  readonly resume?: Uint8Array | readonly Uint8Array[];
}

/** A step starts from the state that the last one left. What it gives is added to the problem's own, for this step alone. */
export interface Step<C = Located> {
  readonly name?: string;
  readonly conditions?: readonly C[];
  readonly terms?: readonly Term[];
  /** The groups of cells, and the named ties, contacts and springs, that are out in this step. What comes back is free of strain. */
  readonly without?: readonly (string | number)[];
  /** The default is the problem's. */
  readonly analysis?: Analysis;
  readonly report?: Readonly<Record<string, ReportRequest>>;
}

/** Supports and loads, and the steps in which they change. */
export interface Stepped<C> {
  /** They hold in every step. Where two prescribe one value, the later one holds. */
  readonly conditions?: readonly C[];
  readonly steps?: readonly Step<C>[];
}

/** A step of coupled physics. Each of its own `conditions` goes to the kind that has its keys. */
export interface CoupledStep<C = Located> extends Step<C> {
  readonly physics?: Readonly<Record<string, Omit<Step<C>, "name" | "without"> | undefined>>;
}

/** Any kind's problem, as far as a model looks into it. */
export interface AnyProblem extends Problem, Stepped<Located> {
  /** Of a kind among several: its cells. */
  readonly on?: Selector;
}

export const PROBLEM_KEYS = [
  "mesh",
  "order",
  "quadrature",
  "parameters",
  "constraints",
  "bounds",
  "analysis",
  "initial",
  "initialRate",
  "solver",
  "outputs",
  "report",
  "terms",
  "units",
  "onProgress",
  "onFrame",
  "onWarning",
  "onCheckpoint",
  "resume",
  "conditions",
  "steps",
];

/** A kind of physics: what it adds to a model. */
export interface Physics<P extends Problem = Problem> {
  /** What tells it from another kind with the same fields and options, as a checkpoint must. */
  readonly variant?: string;
  /** Its options, besides those of every problem. */
  readonly keys: readonly string[];
  /** The keys of which a condition needs one. */
  conditionKeys(problem: P): readonly string[];
  /** What those look like in the viewer. A key that is left out is marked as a prescribed value. */
  readonly depictions?: Depictions;
  readonly vectorComponents?: ConditionKeys["vectorComponents"];
  readonly placeOf?: ConditionKeys["placeOf"];
  readonly connections?: ConditionKeys["connections"];
  /** Its unknowns. It refuses a mesh that it cannot be solved on. */
  space(problem: P): SpaceOptions & Required<Pick<SpaceOptions, "fields">>;
  /** How its cells can move, and its free nodes, if it has displacements that the solvers are to know of. */
  kinematics?(problem: P, cells: Int32Array): KinematicsOptions | undefined;
  /** The names of what it derives from them, which no parameter can have. */
  readonly derived: readonly string[];
  /** The same, but a parameter of such a name keeps its meaning. */
  readonly yielding?: readonly string[];
  /** The keys by which a material gives lower cells their size. A kind without any refuses a material that names such cells. */
  readonly sectionKeys?: readonly string[];
  /** The keys of its conditions that can read the fields of another kind's sheet. */
  readonly supplyKeys?: readonly string[];
  /** Whether lower cells take part by being named in a `dx` of its forms. */
  readonly measuresLowerCells?: boolean;
  /** Undefined if it remembers nothing. Its formulation may add variables that have no name in results. */
  history?(problem: P): Readonly<Record<string, HistoryVariable>> | undefined;
  /** Whether it is given an inertia or a capacity. In a coupled model in time, one that is not is steady at each time. */
  hasRates(problem: P): boolean;
  /** Whether a step can be without some of its cells. */
  readonly hasParts?: boolean;
  /** Whether it is a nonlinear body that chooses its own increments, and that without a density is quasi-static in time. */
  isIncremental?(problem: P): boolean;
  /** Whether its equations in time are of second order. */
  readonly inertial?: boolean;
  /** The problem of a step as it is to be taken, with the defaults of this kind. */
  prepare?(problem: P, step: { readonly first: boolean; readonly warnings: Warnings }): P;
  formulate(model: Formulation, problem: P): Outputs;
}

/** A kind of physics in a model, with its options and the shared ones. */
export interface Member {
  readonly kind: string;
  readonly physics: Physics;
  readonly problem: AnyProblem;
  /** If lower cells take part in the model: its own, and those on which a field lives that names no cells. */
  readonly lower?: { readonly cells: Int32Array; readonly byDefault: Int32Array };
  /** The other kinds, in such a model. */
  readonly neighbours?: readonly Neighbour[];
}

/** The names of a member's unknowns and history variables. */
export function unknownsOf({ physics, problem }: Member): string[] {
  return [...Object.keys(physics.space(problem).fields), ...Object.keys(physics.history?.(problem) ?? {})];
}

/** The names of what a member derives. */
export function derivedOf({ physics, problem }: Member): string[] {
  const { parameters = {} } = problem;
  return [...physics.derived, ...(physics.yielding ?? []).filter((name) => !(name in parameters))];
}

/** Whether a member has history variables, or elements, which may have some. */
export function remembers({ physics }: Member, problem: AnyProblem): boolean {
  return physics.history?.(problem) !== undefined || (problem.terms ?? []).some((term) => typeof term === "function");
}

/** Keys whose text is a name or a choice, and no expression. */
export const WORD_KEYS = ["field", "test", "family", "model", "law", "element", "zeroMean", "free"];
const NAMING = ["on", "periodic", "slide", "tie", "name", "without"];
/** Keys whose values name groups or interactions, in `interactions` and in their conditions. */
const CONNECTING = ["rigid", "distributed", "bolt", "point", "along", "between"];
const SETTINGS = [
  "parameters",
  "analysis",
  "solver",
  "outputs",
  "report",
  "steps",
  "units",
  "onProgress",
  "onFrame",
  "onWarning",
  "onCheckpoint",
  "resume",
];

export const NO_QUANTITIES = [...WORD_KEYS, ...NAMING, ...CONNECTING, ...SETTINGS];

/** The names that some options use, through their parameters too. */
export function namesUsedBy(options: unknown, { parameters }: Settings): Set<string> {
  return freeNames(options, parameters, NO_QUANTITIES);
}
