// The options that every kind of physics shares, as far as the equations need them.

import type { StorageOptions } from "@ritzfem/assembly";
import type { Progress } from "@ritzfem/base";
import type { QuadratureChoice } from "@ritzfem/dof";
import type { Quantities, Quantity } from "@ritzfem/forms";
import type { Mesh, Selector, Turn } from "@ritzfem/mesh";
import type { Method, PreconditionerKind } from "@ritzfem/solvers";
import type { DirichletMethod } from "@ritzfem/storage/internal";

export const SCHEMES = [
  "bdf2",
  "backward-euler",
  "crank-nicolson",
  "forward-euler",
  "rk4",
  "newmark",
  "central-difference",
  "hht",
] as const;

/** How to solve linear systems. What is left out is chosen from the problem. */
export interface SolverSettings {
  readonly storage?: StorageOptions["storage"];
  readonly dirichlet?: DirichletMethod;
  readonly penalty?: number;
  readonly method?: Method;
  readonly preconditioner?: PreconditionerKind;
  readonly tolerance?: number;
  readonly maxIterations?: number;
  readonly threads?: number;
}

/** A run in time, from t = 0. */
export interface TimeSettings {
  readonly end: number;
  /** It is shortened to divide `end`. With a `tolerance`, it is the longest step. */
  readonly step: number;
  /** The default is `bdf2`, or `newmark` for equations of second order in time. */
  readonly scheme?: (typeof SCHEMES)[number];
  /** Makes the steps adapt, so that the error of each is about this share of the largest value so far. */
  readonly tolerance?: number;
  /** About how many steps are kept for the results, evenly spread. The default is 200. */
  readonly frames?: number;
  /** With `false`, a solid or a structure is in equilibrium at each time, whatever its density. */
  readonly inertia?: boolean;
  /** Of the scheme `hht`: from -1/3, which damps high frequencies most, to 0, which is Newmark's. The default is -0.05. */
  readonly alpha?: number;
  /** Superposes so many of the lowest modes of a linear problem, in place of a scheme. */
  readonly modes?: number;
  /** By modes: the fraction of critical damping in all of them, or in each. It adds to the problem's own damping. */
  readonly damping?: number | readonly number[];
}

/** Which modes to find. */
export interface ModeSettings {
  readonly count: number;
  /** Seeks the lowest of those whose eigenvalue ω² is above this. */
  readonly above?: number;
  /** Asks for a count that shows that none was missed, which a large model otherwise goes without, as it takes a factorisation. */
  readonly inertia?: boolean;
  /** Whether the loads stiffen or soften the body. By default they do in a structure, and at large strain. */
  readonly preload?: boolean;
  /** Whether the table and the summary list participation factors and effective masses. By default they do for a structure. */
  readonly participation?: boolean;
}

/** The steady response to loads and prescribed values that oscillate. They and the unknowns are amplitudes of exp(iωt). */
export interface HarmonicSettings {
  /** In hertz. By modes, a range gains points around each resonance. */
  readonly frequencies: readonly number[] | { readonly from: number; readonly to: number; readonly count: number };
  /** Superposes so many of the lowest modes. The default is a direct solve at each frequency. */
  readonly modes?: number;
  /** By modes: the fraction of critical damping in all of them, or in each. It adds to the problem's own damping. */
  readonly damping?: number | readonly number[];
  /** Structural damping: the stiffness is multiplied by 1 + i times this. */
  readonly lossFactor?: number;
  /** Whether the loads of the steps before stiffen or soften the body. The default is as for modes. */
  readonly preload?: boolean;
  /** At most about so many frequencies are kept for the results. By default all are, unless the model is large. */
  readonly frames?: number;
}

/** Increments of the load that are chosen as the step goes. Lengths are fractions of the step. */
export interface IncrementSettings {
  /** The default is the longest. */
  readonly first?: number;
  /** The default is 1, or 1/8 where there are history variables. */
  readonly longest?: number;
  /** The run stops where an increment this short does not converge. The default is 3e-5. */
  readonly shortest?: number;
  /** The error of the history variables over the step, relative to the loads. The default is 2e-4, and up to 5e-3 in a large model. */
  readonly tolerance?: number;
}

/** A path on which the load may fall. It ends at the first of the ends that are given, or else at the full load. */
export interface ArcLengthSettings {
  /** Ends at this multiple of the step's change of the loads. */
  readonly loadFactor?: number;
  /** Ends when any node has moved this far in the step. */
  readonly displacement?: number;
  /** Ends when a report reaches a value. A component is named as in a table: `{ "force[1]": 0 }`. */
  readonly until?: Readonly<Record<string, number>>;
  /** Ends after so many. */
  readonly increments?: number;
  /** The first increment, as a fraction of the load. The default is 0.05. */
  readonly first?: number;
  /** The longest, as a fraction of the load or of the path so far. The default is 0.1. */
  readonly longest?: number;
  /** As in `IncrementSettings`. */
  readonly tolerance?: number;
}

/** What to compute. The default is the steady state. */
export interface Analysis {
  readonly time?: TimeSettings;
  /** How many of the lowest modes to find. */
  readonly modes?: number | ModeSettings;
  /** How many of the lowest load factors of linear buckling to find. */
  readonly buckling?: number;
  readonly harmonic?: HarmonicSettings;
  /** In how many steps a nonlinear steady problem is loaded. Any that fails is halved. */
  readonly loadSteps?: number;
  /** Chooses the load steps by itself, as large displacement, plasticity and contact do unless they are given `loadSteps`. */
  readonly increments?: IncrementSettings;
  readonly arcLength?: ArcLengthSettings;
  readonly newton?: { readonly tolerance?: number; readonly maxIterations?: number; readonly reuse?: number };
}

/** Where a condition acts: on a selection, by default every cell, or at a point. */
export interface Located {
  readonly on?: Selector;
  readonly at?: readonly number[];
}

/** A tie between DOFs. Give one of `periodic`, `slide`, `equation` and `zeroMean`. */
export interface ProblemConstraint {
  /** The second selection repeats the first, shifted or turned by `rotate`. */
  readonly periodic?: readonly Selector[];
  readonly rotate?: Turn;
  /** Sides along which a vector field can only slide. */
  readonly slide?: Selector;
  /** Values at points, or at a selection's one node, whose sum with their coefficients is `value`, by default 0. */
  readonly equation?: readonly (Located & {
    readonly field?: string;
    readonly component?: number;
    readonly coefficient?: number;
  })[];
  readonly value?: number;
  /** The name of a field. */
  readonly zeroMean?: string;
  /** What `periodic` or `slide` holds for, if not for every field. */
  readonly field?: string;
}

/**
 * A value at a point, or `of` a named interaction; an integral, a mean, an extreme or its place; a reaction, or the force on a support; what flows in
 * through sides; the derivative of another report by a parameter, or its estimated discretisation error. `reaction: true` is
 * that of all supports, or of the node `at` a point, and with `about` it is their moment about a point. Of a tie, it is what the second group exerts on the first, or lets flow into it.
 */
export type ReportRequest =
  | { readonly value: Quantity; readonly at: readonly number[] }
  | { readonly value: Quantity; readonly of: string }
  | { readonly integral: Quantity; readonly on?: Selector }
  | { readonly mean: Quantity; readonly on?: Selector }
  | { readonly max: Quantity; readonly on?: Selector }
  | { readonly min: Quantity; readonly on?: Selector }
  | { readonly maxAt: Quantity; readonly on?: Selector }
  | { readonly minAt: Quantity; readonly on?: Selector }
  | { readonly reaction: Selector; readonly field?: string }
  | { readonly reaction: true; readonly at?: readonly number[]; readonly field?: string }
  | { readonly reaction: Selector | true; readonly about: readonly number[] }
  | { readonly force: Selector }
  | { readonly inflow: Selector; readonly field?: string }
  | { readonly tieForce: readonly Selector[] }
  | { readonly tieMoment: readonly Selector[]; readonly about?: readonly number[] }
  | { readonly tieFlow: readonly Selector[] }
  | { readonly derivative: string; readonly by: string }
  | { readonly error: string };

/** A request by its name. One that stands under a kind of physics is confined to that kind. */
export interface NamedRequest {
  readonly name: string;
  readonly request: ReportRequest;
  readonly kind?: string;
}

/** The options of a problem that its equations depend on. */
export interface Settings {
  readonly mesh: Mesh;
  /** From 1 to 4. The default is the order of the mesh. */
  readonly order?: number;
  /** In place of the quadrature that the equations would need, as for reduced integration. */
  readonly quadrature?: readonly QuadratureChoice[];
  /** Names for the problem's expressions. */
  readonly parameters?: Quantities;
  readonly constraints?: readonly ProblemConstraint[];
  /** By field: limits that hold at the nodes, of every cell or `on` a selection. */
  readonly bounds?: Readonly<
    Record<
      string,
      { readonly lower?: Quantity; readonly upper?: Quantity; readonly on?: Selector; readonly component?: number }
    >
  >;
  readonly analysis?: Analysis;
  /** By field: its value at t = 0, or where Newton's method starts. The default is 0. */
  readonly initial?: Readonly<Record<string, Quantity>>;
  /** By field: `dt` of it at t = 0, for equations of second order in time. */
  readonly initialRate?: Readonly<Record<string, Quantity>>;
  readonly solver?: SolverSettings;
  /** More fields, for reports and results. They may use the unknowns, what is derived from those, and each other. */
  readonly outputs?: Quantities;
  readonly report?: Readonly<Record<string, ReportRequest>>;
  readonly onProgress?: (progress: Progress) => void;
  /** Told of each warning. The default prints it to standard error. */
  readonly onWarning?: (warning: string) => void;
}

/** What t is in a steady state: 1 at the end of load steps, and otherwise 0. */
export function steadyTime({ analysis }: Settings): number {
  return analysis?.loadSteps === undefined ? 0 : 1;
}

export function modeSettingsOf({ modes = 0 }: Analysis = {}): ModeSettings {
  return typeof modes === "number" ? { count: modes } : modes;
}

/** The highest frequency of a harmonic analysis. Settings that are wrong give 0, and are refused when it runs. */
export function highestFrequency({ frequencies }: HarmonicSettings): number {
  const all: readonly number[] = Array.isArray(frequencies) ? frequencies : [(frequencies as { to: number })?.to];
  return all.reduce((most, each) => (Number.isFinite(each) ? Math.max(most, each) : most), 0);
}

/** The names that stand for the frequency of a harmonic response. The second is the library's, which no parameter hides. */
export function frequencyNames(frequency: number): Quantities {
  return { frequency, _frequency: frequency };
}
