// What a truss or a frame is given as, and the checks of it that the two share.

import type { Analysis, Located, Problem, Stepped } from "@ritzfem/analysis";
import type { Physics } from "@ritzfem/analysis/internal";
import { askedIn, fail, highestFrequency, isExplicit, modeSettingsOf, PROBLEM_KEYS } from "@ritzfem/analysis/internal";
import { requireKnownKeys } from "@ritzfem/base";
import type { Quantity } from "@ritzfem/forms";
import type { Selector } from "@ritzfem/mesh";
import { BAR_DEPICTIONS, BEAM_DEPICTIONS } from "../depictions.ts";

/** The material and the section of some bars. */
export interface BarMaterial {
  readonly on?: Selector;
  readonly young: Quantity;
  readonly area: Quantity;
  readonly density?: Quantity;
  /** Strain per degree. */
  readonly expansion?: Quantity;
}

/** The material and the section of some beams. */
export interface BeamMaterial extends BarMaterial {
  /** The second moment of area; in 3D, those about the local y and z axes. */
  readonly inertia: Quantity;
  /** The torsion constant, in 3D. */
  readonly torsion?: Quantity;
  /** Needed for torsion and for shear. */
  readonly poisson?: Quantity;
  /** Without it, the beam is Euler and Bernoulli's, with no shear strain and no rotary inertia in bending. */
  readonly shearArea?: Quantity;
  /** In 3D, a vector in the plane of the local x and z axes. The default is z, or x for a beam along z. */
  readonly up?: Quantity;
}

/** A support or a load. Vectors may be given as some of `{ x, y, z }` where they are prescribed. */
export interface BarCondition extends Located {
  readonly displacement?: Quantity;
  readonly force?: Quantity;
  /** Spread evenly along the selection's members, or else over its nodes. */
  readonly totalForce?: Quantity;
  /** Per length. */
  readonly lineLoad?: Quantity;
  /** The acceleration of gravity. */
  readonly gravity?: Quantity;
}

/** Bars with pinned joints. */
export interface TrussProblem<M = BarMaterial, C = BarCondition> extends Problem, Stepped<C> {
  /** 2 or 3. The default is 3 only if the mesh leaves the x-y plane. */
  readonly dimension?: number;
  /** The temperature above that at which the bars are free of stress. */
  readonly warming?: Quantity;
  readonly materials: readonly M[];
}

/** Beams with rigid joints. In 2D, a rotation and a moment are numbers. */
export type FrameProblem = TrussProblem<
  BeamMaterial,
  BarCondition & { readonly rotation?: Quantity; readonly moment?: Quantity }
>;

export type BeamCondition = NonNullable<FrameProblem["conditions"]>[number];

export type MemberProblem = TrussProblem<BarMaterial, BeamCondition>;

export const MEMBER_KEYS = ["materials", "dimension", "warming"];
export const BAR_CONDITIONS = ["displacement", "force", "totalForce", "lineLoad", "gravity"];
export const BEAM_CONDITIONS = [...BAR_CONDITIONS, "rotation", "moment"];

export function dimensionOf(problem: MemberProblem): number {
  const { mesh, dimension = Math.max(2, mesh.coordinateDimension) } = problem;
  if (mesh.dimension !== 1) fail(`Bars and beams need a mesh of lines, but ${mesh.name} has ${mesh.dimension}D cells.`);
  if (mesh.blocks.length > 1)
    fail(
      `Bars and beams need lines of one kind, but ${mesh.name} has ${mesh.blocks.map(({ type }) => type).join(" and ")} cells.`,
    );
  if (![2, 3].includes(dimension) || dimension < mesh.coordinateDimension)
    fail(`The dimension cannot be ${dimension} for ${mesh.name}.`);
  return dimension;
}

/** Whether the problem can be solved only with a positive definite matrix, which a mixed element does not have. */
export function needsDefiniteMatrix({ mesh, bounds = {}, solver = {} }: Problem): boolean {
  const { method = "direct", preconditioner = "none" } = solver;
  return Boolean(mesh.whole) || Object.keys(bounds).length > 0 || method !== "direct" || preconditioner !== "none";
}

/** The analysis of each step. */
export function analysesOf({ analysis, steps = [{}] }: MemberProblem): (Analysis | undefined)[] {
  return steps.map((step) => (askedIn(step.analysis).length > 0 ? step.analysis : analysis));
}

/** How many shapes of vibration or of buckling an analysis needs, from which ω² on. */
export function shapesSoughtIn(analysis: Analysis = {}): { count: number; above: number } | undefined {
  const { modes, buckling, harmonic, time } = analysis;
  const { count, above = 0 } = modeSettingsOf(analysis);
  if (modes !== undefined) return { count, above };
  if (harmonic) return { count: harmonic.modes ?? 0, above: (2 * Math.PI * highestFrequency(harmonic)) ** 2 };
  const asked = buckling ?? time?.modes;
  return asked === undefined ? undefined : { count: asked, above: 0 };
}

/** One problem with the conditions of every step, and an analysis that asks as much of the members as any of theirs. */
export function envelopeOf<P extends MemberProblem>(problem: P): P {
  requireKnownKeys(problem, [...PROBLEM_KEYS, ...MEMBER_KEYS]);
  const { steps, conditions = [] } = problem;
  if (!steps) return problem;
  const analyses = analysesOf(problem).map((analysis) => analysis ?? {});
  const times = analyses.flatMap(({ time }) => time ?? []).sort((a, b) => b.end - a.end);
  const modes = analyses.flatMap((each) => shapesSoughtIn(each) ?? []);
  const most = (key: "count" | "above"): number => Math.max(...modes.map((each) => each[key]));
  const vibrates = analyses.some((each) => (each.modes ?? each.harmonic ?? each.time) !== undefined);
  const sought = vibrates ? { modes: { count: most("count"), above: most("above") } } : { buckling: most("count") };
  const analysis = {
    time: times.find(isExplicit) ?? times[0],
    ...(modes.length > 0 && sought),
    loadSteps: 1,
  };
  return {
    ...problem,
    analysis,
    conditions: [...new Set([...conditions, ...steps.flatMap((step) => step.conditions ?? [])])],
  };
}

/** What bars and beams have in common as kinds of physics. */
export function memberPhysics<P extends MemberProblem>(
  own: Pick<Physics<P>, "derived" | "yielding" | "space" | "formulate">,
  conditionKeys: readonly string[],
): Physics<P> {
  return {
    ...own,
    keys: MEMBER_KEYS,
    conditionKeys: () => conditionKeys,
    depictions: conditionKeys.includes("rotation") ? BEAM_DEPICTIONS : BAR_DEPICTIONS,
    hasRates: ({ materials }) => materials.some(({ density }) => density !== undefined),
    inertial: true,
  };
}
