// What each bolt does in a step: it is tightened to a force or by a length, or it keeps the length that it has.
import type { Solution } from "@ritzfem/analysis";
import {
  type AnyProblem,
  disinherited,
  type Formulation,
  fail,
  namedComponents,
  namesUsedBy,
  procedureOf,
  solveWith,
  within,
} from "@ritzfem/analysis/internal";
import { requireChoice, requireKnownKeys, SolveError } from "@ritzfem/base";
import type { Value } from "@ritzfem/dof";
import type { Quantity } from "@ritzfem/forms";
import { asForm, defaultsOf, builtInForm as form, freeNames } from "@ritzfem/forms/internal";
import type { ElasticCondition } from "../../solids/conditions/condition.ts";
import type { Connecting } from "./connectors.ts";
import { requireOneOf } from "./connectors.ts";
import { type Bolt, isBolt, nameOf, type Tightening } from "./items.ts";

interface Loaded extends AnyProblem {
  readonly conditions?: readonly ElasticCondition[];
  readonly interactions: readonly object[];
  readonly thickness?: Quantity;
  readonly warming?: Quantity;
  readonly materials: readonly { readonly warmingGradient?: Quantity }[];
}

const PLACING = ["on", "at", "point", "axes"];
const HOLDING = ["displacement", "rotation"];

const isTightened = ({ preload, shortening }: Tightening): boolean => (preload ?? shortening) !== undefined;
const isZero = (value: unknown): boolean =>
  value === 0 ||
  ((Array.isArray(value) || value?.constructor === Object) && Object.values(value as object).every(isZero));

/** Whether anything acts beside the bolts and the supports at rest. */
function hasLoads({ conditions = [], warming, materials }: Loaded): boolean {
  const acts = ([key, value]: [string, unknown]): boolean =>
    value !== undefined && !PLACING.includes(key) && key !== "contact" && !(HOLDING.includes(key) && isZero(value));
  return (
    warming !== undefined ||
    materials.some(({ warmingGradient }) => warmingGradient !== undefined) ||
    conditions.some((condition) => Object.entries(condition).some(acts))
  );
}

/** The same problem, at rest on its supports and with no load but that of its bolts. */
function unloaded(problem: Loaded): Loaded {
  const { mesh, parameters = {}, conditions = [], materials, analysis } = problem;
  const atRest = (value: Quantity): Quantity => {
    const named = namedComponents(value);
    return named.length > 0 ? Object.fromEntries(named.map(([axis]) => ["xyz"[axis], 0])) : 0;
  };
  const supports = conditions.flatMap((condition) => {
    const kept = Object.entries(condition).flatMap(([key, value]) => {
      if (value === undefined) return [];
      if (HOLDING.includes(key))
        return [
          [
            key,
            condition.axes !== undefined && atRest(value) === 0 ? form`0 * ${asForm(value, { t: 0 })}` : atRest(value),
          ],
        ];
      return PLACING.includes(key) || key === "contact" ? [[key, value]] : [];
    });
    return kept.some(([key]) => !PLACING.includes(key)) ? [Object.fromEntries(kept)] : [];
  });
  const dropped = [
    "steps",
    "report",
    "outputs",
    "units",
    "initial",
    "initialRate",
    "warming",
    "onFrame",
    "onProgress",
    "onCheckpoint",
    "resume",
  ];
  return disinherited({
    ...problem,
    ...Object.fromEntries(dropped.map((key) => [key, undefined])),
    mesh: mesh.origin?.keys ? mesh.origin.mesh : mesh,
    parameters: { ...defaultsOf(parameters), ...parameters },
    materials: materials.map((material) =>
      material.warmingGradient === undefined ? material : { ...material, warmingGradient: undefined },
    ),
    conditions: supports,
    interactions: problem.interactions.map((item) => {
      if ("conductance" in item) return { ...item, conductance: undefined };
      return isBolt(item) && !isTightened(item) ? { ...item, shortening: 0 } : item;
    }),
    analysis: { newton: analysis?.newton },
    onWarning: () => undefined,
  });
}

function tighten(model: Formulation, dof: number, { preload, shortening }: Tightening): void {
  if (shortening !== undefined) model.supports.fixDofs([dof], form`[${model.shaped(shortening, "shortening")}]`);
  else
    model.supports.loadDofs({
      rows: [[[dof, 1]]],
      value: form`[${model.shaped(preload as Quantity, "preload")}]`,
      source: model.source,
    });
}

/** Solves for the tightened state, which the first step then starts from. It gives the shortening of each bolt. */
function tightenFirst({ model, connectors, physics }: Connecting): Map<object, number> {
  const problem = model.problem as Loaded;
  if (problem.terms?.length)
    fail(
      'Among "terms", loads cannot be told from supports, so bolts cannot be tightened before the loads. Tighten them in a step of their own.',
    );
  const alone = unloaded(problem);
  let solution: Solution<Value>;
  try {
    solution = solveWith({ ...physics, keys: [...physics.keys, "on"] }, alone);
  } catch (error) {
    if (!(error instanceof SolveError)) throw error;
    throw new SolveError(error.reason, `While the bolts are tightened: ${error.message}`, error.index);
  }
  const { values, forces } = solution.state;
  const shift = values.length - model.space.dofCount;
  const { conditions, materials, interactions, thickness } = alone;
  const used = namesUsedBy([conditions, materials, interactions, thickness], {
    mesh: alone.mesh,
  });
  for (const name of used) {
    model.refuseGradient(name, "the length at which a bolt is locked depends on it");
    for (const other of freeNames(problem.parameters?.[name])) used.add(other);
  }
  if (shift === 0 && forces) {
    const residual = forces().slice();
    // The preload is gone, and the lock takes its place.
    for (const dof of connectors.bolts.values()) residual[dof] = 0;
    const contacts = solution.context.equations.residual.contacts?.historiesIn(solution.state.advanced);
    model.startFrom = { values, forces: residual, contacts };
  } else if (problem.analysis?.time)
    fail(
      "Among kinds of physics that are solved together, a run in time cannot start from tightened bolts. Tighten them in a step before it.",
    );
  return new Map(Array.from(connectors.bolts, ([item, dof]) => [item, values[dof + shift]]));
}

/** Reads the conditions of a step that tighten bolts, and settles what every other bolt does. */
export function tightenBolts(conditions: readonly ElasticCondition[], joined: Connecting): void {
  const { model, connectors } = joined;
  const { earlier, inStep } = model.role;
  const { analysis } = model.problem;
  const bolts = [...connectors.bolts.keys()] as Bolt[];
  const procedure = procedureOf(analysis);
  const perturbs = "perturb" in procedure;
  const ordered = new Map<Bolt, ElasticCondition>();
  for (const condition of conditions)
    model.reading(condition, () => {
      requireKnownKeys(condition, ["bolt", "preload", "shortening"]);
      requireOneOf(condition, ["preload", "shortening"]);
      if (bolts.length === 0) fail(`There is no bolt "${condition.bolt}". Make one in "interactions".`);
      const name = requireChoice(
        "bolt",
        String(condition.bolt),
        bolts.flatMap((each) => nameOf(each) ?? []),
      );
      if (perturbs && !earlier)
        fail("This step leaves the state as it is, so it cannot tighten a bolt. Do that in a step before it.");
      if (!perturbs) ordered.set(bolts.find((each) => nameOf(each) === name) as Bolt, condition);
    });
  const first = earlier ? [] : bolts.filter(isTightened);
  for (const item of bolts)
    within(item, () => {
      if (item.preload !== undefined) requireOneOf(item, ["preload", "shortening"]);
      if (freeNames([item.preload, item.shortening], model.problem.parameters).has("t"))
        fail("A bolt is tightened before all else, so this cannot depend on t. Tighten it by a condition of a step.");
      if (!inStep && !first.includes(item)) fail('A bolt needs a "preload" or a "shortening".');
    });
  // Where only the end counts, a given shortening needs no solve before the loads.
  const isPlain = !perturbs && !analysis?.time;
  const onlyLengths =
    first.every(({ preload }) => preload === undefined) && !inStep && analysis?.loadSteps === undefined;
  const atOnce = first.length === 0 || (isPlain && (onlyLengths || !hasLoads(model.problem as Loaded)));
  const lengths = atOnce ? undefined : within(first[0], () => tightenFirst(joined));
  for (const item of bolts) {
    const dof = connectors.bolts.get(item) as number;
    const given = ordered.get(item) ?? (atOnce && first.includes(item) ? item : undefined);
    const length = earlier?.[dof] ?? lengths?.get(item) ?? 0;
    model.reading(given ?? item, () => tighten(model, dof, given ?? { shortening: length }));
    for (const name of earlier && !given && length !== 0 ? Object.keys(model.problem.parameters ?? {}) : [])
      model.refuseGradient(name, "a bolt is locked at the length that an earlier step left");
  }
}
