// Tries every pair of a kind's options, with checks that need no reference. A kind joins by describing:
//
//   factors    its options. Each has levels, and a level gives its part of a problem in a world (see `problemOf`).
//   base       what every problem has.
//   observe    the numbers to compare, in the body's own axes and units.
//   peaks      extremes and means, which are compared only on the same cells, and only in a steady row.
//   excluded   pairs of levels that cannot be said together, such as wedges and a 2D model.
//   costly     three levels that would be slow together. Each pair of them is still tried, in other rows.
//   apart      factors whose levels are tried in rows of their own, so that the other rows do without them.
//   rare       levels, by factor, that are tried in rows of their own.
//   few        the same of levels that are slow to solve. Each has one row, unless every pair is asked for.
//   sample     how many `rows` to try if all would take too long, and levels to do `without`. It has every level, but not every pair.
//   elsewhere  keys whose code is that of another kind, which tries them.
//   refused    levels that are refused together, with the message.
//   refusedInRows  the same of three levels, which are tried if a row happens to have them.
//   warned     levels that are warned of together, with the message. Nothing else may warn.
//   balance    what flows into the body and what its supports give, which must add up to zero.
//   adapts     whether a steady row of triangles or tetrahedra is also solved on a mesh that adapts.
//   World      a class of worlds with another body.
import { adapt } from "ritzfem";
import { describe, expect, test } from "vitest";
import { schemaOf } from "../../packages/input/src/file/schema.ts";
import { keysAt } from "../../packages/input/src/file/schema-keys.ts";
import { expectClose } from "../compare.ts";
import { coveringRows } from "./rows.ts";
import { DIMENSIONS, World } from "./world.ts";

/** Another seed tries other rows, turns and numberings. */
const SEED = Number(process.env.RITZFEM_SEED ?? 1);
/** With this, a kind that has a `sample` or `few` tries all its rows. */
const EVERY_PAIR = Boolean(process.env.RITZFEM_EVERY_PAIR);

const nothing = () => ({});

/** An option that is given or not. */
export const optional = (level) => ({ no: nothing, yes: level });

export const SHAPES = { simplex: nothing, brick: nothing, wedge: nothing, pyramid: nothing };
export const orders = (...list) =>
  Object.fromEntries(list.map((order) => [order, (w) => ({ order: w.kind === "refined" ? 2 : order })]));

/** Only the plain world takes these, so that each is compared with the default. */
export const SOLVERS = Object.fromEntries(
  Object.entries({
    default: {},
    skyline: { storage: "skyline" },
    "band by penalty": { storage: "band", dirichlet: "penalty" },
    gmres: { method: "gmres", preconditioner: "ilut", tolerance: 1e-11 },
  }).map(([name, solver]) => [name, (w) => (w.kind === "plain" ? { solver } : {})]),
);

export const DIRECT_SOLVERS = Object.fromEntries(Object.entries(SOLVERS).filter(([name]) => name !== "gmres"));

/** A rule that is at least as exact as the default, so that only the plain world need take it. */
export const QUADRATURE = optional((w) =>
  w.kind === "plain" ? { quadrature: [{ on: "layer", degree: 2 * Number(w.row.order ?? 1) + 3 }] } : {},
);

export function isBrief({ analysis, melting, specificHeat, joint }) {
  if (analysis === "central-difference") return joint !== undefined;
  return analysis === "rk4" || (analysis === "forward-euler" && (melting === "yes" || specificHeat === "table"));
}

/**
 * Runs in time from tau = 0 to 1. The refined world takes the default scheme, so that all must converge to one answer. The
 * steps of an explicit scheme with a consistent mass are so short and costly that its run is brief, and is compared on the
 * same mesh, in the world "implicit".
 */
export function inTime(schemes, step) {
  const run = (scheme, more) => (w) => {
    const end = w.q(isBrief(w.row) ? 0.04 : 1, "T");
    const byDefault = w.kind === "refined" || w.kind === "implicit";
    const own = byDefault ? { scheme: schemes[0], step: (end * step) / 2 } : { scheme, step: end * step, ...more };
    return { analysis: { time: { end, ...own } }, parameters: { tau: `t / ${end}` } };
  };
  return {
    ...Object.fromEntries(schemes.map((scheme) => [scheme, run(scheme)])),
    adaptive: run(schemes[0], { tolerance: 3e-3 }),
  };
}

export const STEADY = {
  steady: () => ({ parameters: { tau: 1 } }),
  loadSteps: () => ({ analysis: { loadSteps: 2 }, parameters: { tau: "t" } }),
};
export const MODES = { modes: () => ({ analysis: { modes: 2 }, parameters: { tau: 1 } }) };
export const BUCKLING = { buckling: () => ({ analysis: { buckling: 2 }, parameters: { tau: 1 } }) };

/** Responses at a frequency, after one at half of it. The refined world solves directly, so that both ways must give one answer. */
export function harmonic(frequency, modes) {
  const run = (more) => (w) => {
    const frequencies = w.q([frequency / 2, frequency], "T-1");
    return {
      analysis: { harmonic: { frequencies, lossFactor: 0.05, ...(w.kind !== "refined" && more) } },
      parameters: { tau: 1 },
    };
  };
  return { harmonic: run({}), "harmonic by modes": run({ modes }) };
}

export const SOLID_SHAPES = [
  { shape: ["wedge", "pyramid"], model: Object.keys(DIMENSIONS).filter((model) => model !== "solid") },
];
export const PYRAMID_ORDERS = [{ shape: "pyramid", order: "3" }, /order/];

const EXPLICIT = ["forward-euler", "rk4", "central-difference"];
const BY_EIGENVALUES = ["modes", "buckling", "harmonic by modes", "by modes in time"];
const WARNED = [[{ analysis: BY_EIGENVALUES, solver: "gmres" }, /with a direct solver/]];

function matches(row, rule) {
  for (const name in rule) {
    const levels = rule[name];
    if (Array.isArray(levels) ? !levels.includes(row[name]) : levels !== row[name]) return false;
  }
  return true;
}

const worldOf = (kind, name, row, seed) => new (kind.World ?? World)(name, row, seed, kind.world?.(row));

/** Lists are joined, forms are added up, and `material` goes into every material, the `layer` of the right half and that of `lower` cells among them. Or else `groups` has the keys of each group's material. */
function problemOf(kind, w) {
  const parts = [kind.base(w), ...Object.entries(w.row).map(([name, level]) => kind.factors[name][level](w))];
  const merged = (key) => Object.assign({}, ...parts.map((part) => part[key]));
  const joined = (key) => parts.flatMap((part) => part[key] ?? []);
  const { material, layer, lower, groups, loads, ...whole } = Object.assign({}, ...parts);
  const problem = {
    ...whole,
    parameters: { ...w.parameters, ...merged("parameters") },
    materials: [
      merged("material"),
      ...(layer ? [{ ...merged("material"), on: "layer", ...merged("layer") }] : []),
      ...(lower ? [{ ...merged("material"), ...lower }] : []),
    ],
    conditions: joined("conditions"),
    constraints: joined("constraints"),
    onWarning() {},
  };
  if (whole.interactions) problem.interactions = joined("interactions");
  if (!material) delete problem.materials;
  if (groups)
    problem.materials = Object.keys(merged("groups")).map((on) =>
      Object.assign({ on }, ...parts.map((part) => part.groups?.[on])),
    );
  for (const key of ["residual", "energy"]) if (key in whole) problem[key] = joined(key).join(" + ");
  for (const key of ["fields", "initial"]) if (key in whole) problem[key] = merged(key);
  return { problem, loads: joined("loads") };
}

/** An explicit scheme is told its longest stable step when it is refused one. */
function solveIn(kind, w, steps = {}) {
  const { problem, loads } = problemOf(kind, w);
  const { time } = problem.analysis ?? {};
  const withStep = () =>
    kind.solve(w)(
      steps.longest && w.kind !== "refined" && w.kind !== "implicit"
        ? { ...problem, analysis: { time: { ...time, step: w.q(steps.longest, "T") } } }
        : problem,
    );
  for (let tries = 0; ; tries++) {
    try {
      const solution = withStep();
      const limit = /steps longer than ([\d.e+-]+\d)/.exec(solution.warnings.join());
      if (!limit || tries > 2) return { solution, loads };
      steps.longest = (0.7 * limit[1]) / w.unit("T");
    } catch (error) {
      const limit = /stability limit of ([\d.e+-]+\d)/.exec(error.message);
      if (!limit || tries > 2) throw error;
      steps.longest = (0.7 * limit[1]) / w.unit("T");
    }
  }
}

/** The real and the imaginary part of a harmonic response, as if each were a solution. */
function partsOf(solution) {
  const picked = (value, k) => (typeof value[0] === "number" ? value[k] : value.map((each) => picked(each, k)));
  return ["real", "imag"].map((part, k) => ({
    value: (expression, at) => solution.value(`${part}(${expression})`, at),
    integral: (expression, on) => solution.integral(`${part}(${expression})`, on),
    reaction: (...selection) => picked(solution.reaction(...selection), k),
  }));
}

function numbersOf(kind, solution, w) {
  const { eigenvalues, loadFactors, frequency } = solution;
  if (loadFactors) return { loadFactors };
  if (eigenvalues) return { eigenvalues: eigenvalues.map((value) => value / w.unit(kind.eigenvalue)) };
  if (frequency === undefined) return kind.observe(solution, w);
  const [real, imag] = partsOf(solution).map((part) => kind.observe(part, w));
  return Object.fromEntries(Object.keys(real).map((name) => [name, [...real[name], ...imag[name]]]));
}

function expectSame(actual, expected, tolerance, what) {
  for (const [name, values] of Object.entries(expected)) {
    const factor = typeof tolerance === "number" ? tolerance : (tolerance[name] ?? tolerance.default);
    if (factor !== Number.POSITIVE_INFINITY) expectClose(actual[name], values, factor, `${name}, ${what}`);
  }
}

function checkRow(kind, row, seed) {
  const plain = worldOf(kind, "plain", row, seed);
  const steps = {};
  const { solution, loads } = solveIn(kind, plain, steps);
  const numbers = numbersOf(kind, solution, plain);
  const other = (name, numbersIn = numbersOf) => {
    const w = worldOf(kind, name, row, seed);
    return numbersIn(kind, solveIn(kind, w, steps).solution, w);
  };
  const allowed = [...WARNED, ...(kind.warned ?? [])]
    .filter(([rule]) => matches(row, rule))
    .map(([, message]) => message);
  const unexpected = solution.warnings.filter((warning) => !allowed.some((message) => message.test(warning)));
  expect(unexpected, unexpected.join()).toEqual([]);
  const tolerances = kind.tolerances(row);
  const withPeaks = (_, each, w) => ({
    ...numbersOf(kind, each, w),
    ...(row.analysis in STEADY && kind.peaks?.(each, w)),
  });
  const moved = other("moved", withPeaks);
  // Positive load factors are sought as far as the box around the mesh suggests, and a turn changes that box.
  if (moved.loadFactors?.[0] * numbers.loadFactors?.[0] < 0) return;
  expectSame(moved, withPeaks(kind, solution, plain), tolerances.moved, "turned, moved, renumbered and in other units");
  // A slice is too thin for the steps of an explicit scheme.
  if (tolerances.slice && plain.dimension === 2 && !EXPLICIT.includes(row.analysis))
    expectSame(other("slice"), numbers, tolerances.slice, "in 3D");
  const refined = tolerances.refined && other(isBrief(row) ? "implicit" : "refined");
  if (refined) expectSame(refined, numbers, tolerances.refined, "on a stretched mesh by the default scheme");
  if (refined && kind.adapts?.(row) && row.shape === "simplex" && (row.analysis in STEADY || row.analysis in MODES))
    expectSame(numbersOf(kind, adaptedOnce(kind, solution, plain), plain), refined, tolerances.refined, "adapted");
  if (!(row.analysis in STEADY)) return;
  expectSame(numbersOf(kind, inSteps(kind, plain), plain), numbers, tolerances.moved, "in two steps");
  const terms = kind.balance?.(solution, plain, loads);
  if (terms) {
    const sum = terms.reduce((a, b) => a.map((each, k) => each + b[k]));
    const size = Math.max(...terms.flat().map(Math.abs));
    expect(Math.hypot(...sum) / size, `the balance of ${terms.join("; ")}`).toBeLessThan(tolerances.balance ?? 1e-6);
  }
  if (kind.gradient && ![kind.gradient.unless ?? []].flat().some((rule) => matches(row, rule)))
    checkGradient(kind, solution, plain);
}

/** The conditions come with the first step, and the second lists them again. */
function inSteps(kind, w) {
  const { conditions, ...problem } = problemOf(kind, w).problem;
  return kind.solve(w)({ ...problem, steps: [{ conditions }, { conditions, analysis: { loadSteps: 2 } }] });
}

function adaptedOnce(kind, first, w) {
  const { problem } = problemOf(kind, w);
  const solve = (mesh) => (mesh === problem.mesh ? first : kind.solve(w)({ ...problem, mesh }));
  return adapt(problem.mesh, solve, { unknowns: first.field.space.dofCount + 1 }).solution;
}

/** Every kind's problems have a parameter `s`, which is 1. */
function checkGradient(kind, solution, w) {
  const request = kind.gradient.of(w);
  const { problem } = problemOf(kind, w);
  const [above, below] = [1.0001, 0.9999].map(
    (s) => kind.solve(w)({ ...problem, parameters: { ...problem.parameters, s }, report: { request } }).report.request,
  );
  const size = Math.abs(above);
  expectClose([solution.gradient(request, ["s"]).s, size], [(above - below) / 2e-4, size], 1e-4, "the gradient");
}

const SHARED_KEYS = keysAt(schemaOf("weak"), []).filter((key) => keysAt(schemaOf("heat"), []).includes(key));

/** The keys of a kind's own that its problem files may have, and those that some level uses. */
function keysOf(kind, rows) {
  const own = (schema) => keysAt(schema, []).filter((key) => !SHARED_KEYS.includes(key));
  const known = kind.physics.flatMap((name) => [
    ...own(schemaOf(name)),
    ...["materials", "conditions"].flatMap((list) => keysAt(schemaOf(name), [list, 0])),
  ]);
  const used = rows.flatMap((row) => {
    const { problem } = problemOf(kind, worldOf(kind, "plain", row, SEED));
    const items = [...(problem.materials ?? []), ...problem.conditions, ...(problem.interactions ?? [])];
    return [problem, ...items].flatMap(Object.keys);
  });
  return known.filter((key) => !used.includes(key) && !kind.elsewhere?.includes(key) && key !== "at" && key !== "on");
}

function rowsOf(all, allows, { apart = [], rare = {}, few = {}, sample }) {
  if (sample && EVERY_PAIR) return coveringRows(all, allows, SEED, { dense: true });
  if (sample) {
    const isWanted = (row) => allows(row) && !sample.without.some((rule) => matches(row, rule));
    return coveringRows(all, isWanted, SEED, { dense: true, most: sample.rows });
  }
  const levels = Object.fromEntries(
    Object.entries(all).map(([name, own]) => [
      name,
      own.filter((level) => !(rare[name] ?? few[name])?.includes(level)),
    ]),
  );
  const names = [apart].flat();
  const others = Object.fromEntries(Object.entries(levels).filter(([name]) => !names.includes(name)));
  const without = Object.fromEntries(names.map((name) => [name, levels[name][0]]));
  const rowsFor = (name, factors, dense) =>
    coveringRows(factors, allows, SEED, { wants: (pair) => name in pair, dense });
  const fewRowsFor = ([name, own]) => {
    const { [name]: _, ...rest } = levels;
    const most = EVERY_PAIR ? Infinity : own.length;
    return coveringRows({ [name]: own, ...rest }, allows, SEED, { wants: (pair) => name in pair, dense: true, most });
  };
  return [
    ...coveringRows(others, allows, SEED),
    ...names.flatMap((name) => rowsFor(name, { ...others, [name]: levels[name].slice(1) })),
    ...Object.entries(rare).flatMap(([name, own]) => rowsFor(name, { ...levels, [name]: own }, true)),
    ...Object.entries(few).flatMap(fewRowsFor),
  ].map((row) => ({ ...row, ...without, ...row }));
}

export function describePairs(kind) {
  const levels = Object.fromEntries(Object.entries(kind.factors).map(([name, own]) => [name, Object.keys(own)]));
  const refused = kind.refused ?? [];
  const allowing = (rules) => (row) => !rules.some((rule) => matches(row, rule));
  const forbidden = [...kind.excluded, ...(kind.costly ?? []), ...refused.map(([rule]) => rule)];
  const rows = rowsOf(levels, allowing(forbidden), kind);
  const titleOf = (row) =>
    Object.entries(row)
      .flatMap(([name, level]) => (level === "no" ? [] : level === "yes" ? name : `${name} ${level}`))
      .join(", ");
  describe(kind.title ?? kind.physics.join(" and "), () => {
    test("every key of its problem files is among the options", () => expect(keysOf(kind, rows)).toEqual([]));
    if (kind.sample)
      test("its sample has every level", () => {
        const missing = Object.entries(levels).flatMap(([name, own]) =>
          own.filter((level) => !rows.some((row) => row[name] === level)).map((level) => `${name} ${level}`),
        );
        expect(missing).toEqual([]);
      });
    for (const [at, row] of rows.entries())
      test(`${at}: ${titleOf(row)}`, () => {
        const message = kind.refusedInRows?.find(([rule]) => matches(row, rule))?.[1];
        if (message) expect(() => checkRow(kind, row, SEED + at)).toThrow(message);
        else checkRow(kind, row, SEED + at);
      });
    for (const [rule, message] of refused) {
      const others = forbidden.filter((other) => other !== rule);
      const narrowed = Object.fromEntries(
        Object.entries(levels).map(([name, own]) => [name, name in rule ? [rule[name]].flat() : own]),
      );
      for (const [name, own] of Object.entries(kind.few ?? {}))
        if (!(name in rule)) narrowed[name] = narrowed[name].filter((level) => !own.includes(level));
      for (const name of [kind.apart ?? []].flat().slice(1)) if (!(name in rule)) narrowed[name] = [levels[name][0]];
      // Each choice of the rule's own levels needs one row.
      const wants = (pair) => Object.keys(pair).every((name) => name in rule || Object.keys(rule).length === 1);
      const all = coveringRows(narrowed, allowing(others), SEED, kind.sample ? { wants } : {});
      const distinct = new Map(
        all.map((row) => [titleOf(Object.fromEntries(Object.keys(rule).map((name) => [name, row[name]]))), row]),
      );
      test.each([...distinct])("%s is refused by name", (_, row) => {
        expect(() => solveIn(kind, worldOf(kind, "plain", row, SEED))).toThrow(message);
      });
    }
  });
}
