// Gathers the terms, loads and supports that a kind of physics makes of a problem, and hands them to an analysis.

import { Residual } from "@ritzfem/assembly";
import { inspect } from "@ritzfem/assembly/internal";
import { requireChoice, requireKnownKeys } from "@ritzfem/base";
import { type Component, Field, Space, type SpaceOptions, type Value } from "@ritzfem/dof";
import { requireRoomFor } from "@ritzfem/dof/internal";
import type { Form, Quantity } from "@ritzfem/forms";
import { asForm, builtInForm as form, Piecewise, RESERVED_NAMES } from "@ritzfem/forms/internal";
import { withThreads } from "@ritzfem/kernels";
import { type Mesh, Region, type Selector } from "@ritzfem/mesh";
import { analyse } from "./analyse.ts";
import { checkTiedBounds, checkTies, checkZeroMeans } from "./checks/constraints.ts";
import { breachCheck } from "./checks/inequalities.ts";
import { checkJoints } from "./checks/joints.ts";
import { firstFailure, firstFailureInState, isDefinite, type PropertyTest } from "./checks/properties.ts";
import { anywhere, requireWhole, together } from "./communicator.ts";
import { Equations } from "./equations.ts";
import { Inequalities } from "./inequalities/inequalities.ts";
import { within } from "./places.ts";
import { fail, type Located, type Problem } from "./problem.ts";
import { planReport } from "./report.ts";
import type { Check, Outputs, Solution } from "./solution.ts";
import { Supports } from "./supports.ts";
import { isExplicit } from "./time/schemes.ts";
import { rounded, Warnings } from "./warnings.ts";

const SOLVER_KEYS = [
  "storage",
  "dirichlet",
  "penalty",
  "method",
  "preconditioner",
  "tolerance",
  "maxIterations",
  "threads",
];

/** Whether cells join nodes of near indices, as in a grid. Renumbering such a mesh gains an iteration nothing. */
function isLocallyNumbered({ blocks, nodeCount, dimension }: Mesh): boolean {
  const near = 8 * nodeCount ** (1 - 1 / dimension);
  return blocks.every(({ nodes, count }) => {
    const stride = nodes.length / count;
    for (let cell = 0; cell < count; cell += 1 + (count >> 8)) {
      const own = nodes.subarray(cell * stride, (cell + 1) * stride);
      if (Math.max(...own) - Math.min(...own) > near) return false;
    }
    return true;
  });
}

export class Model {
  readonly space: Space;
  readonly problem: Problem;
  readonly warnings: Warnings;
  /** Each looks at the answer, and may warn or refuse. */
  readonly finalChecks: Check[] = [];
  /** The same for the steady state or every time step, so these must be cheap. */
  readonly stepChecks: Check[] = [checkTies, checkTiedBounds, breachCheck()];
  private readonly terms: Form[] = [];
  readonly supports: Supports;
  readonly inequalities: Inequalities;
  /** Whether the analysis is in time or of modes. */
  readonly dynamic: boolean;
  private readonly started = performance.now();
  private readonly setUp: number;
  /** The material or condition that is being read. */
  private current: object | undefined;
  private regions: Selector[] = [];

  constructor(problem: Problem, options: SpaceOptions, outputs: readonly string[]) {
    const { mesh, order, quadrature, solver = {}, parameters = {} } = problem;
    requireKnownKeys(solver, SOLVER_KEYS);
    const taken = Object.keys(parameters).find((name) => RESERVED_NAMES.includes(name) || outputs.includes(name));
    if (taken) within(parameters, () => fail(`A parameter cannot be called "${taken}": the name is in use.`));
    const { constraints = [], bounds = {}, analysis: { modes, time } = {} } = problem;
    const lacking = {
      constraints: constraints.length,
      bounds: Object.keys(bounds).length,
      modes,
      "explicit schemes in time": isExplicit(time),
    };
    for (const [what, asked] of Object.entries(lacking)) if (asked) requireWhole(mesh, what);
    problem.onProgress?.({ phase: "setup" });
    const natural = (solver.storage ?? "csr") === "csr" && isLocallyNumbered(mesh);
    this.problem = problem;
    this.warnings = new Warnings(problem);
    requireRoomFor(mesh, { order, ...options });
    this.space = new Space(mesh, { order, quadrature, ordering: natural ? "natural" : "rcm", ...options });
    this.supports = new Supports(this.space);
    this.dynamic = Boolean(problem.analysis?.time ?? problem.analysis?.modes);
    if (problem.analysis?.time && "t" in parameters)
      within(parameters, () => fail('A parameter cannot be called "t" in an analysis in time.'));
    this.each(
      problem.constraints as Located[],
      ["periodic", "slide", "equation", "zeroMean"],
      ["rotate", "value", "field"],
      (tie) => this.supports.tie(tie as never),
    );
    this.inequalities = new Inequalities(this.space);
    for (const [field, given] of Object.entries(bounds)) {
      this.each(
        [given],
        ["lower", "upper"],
        ["on", "component"],
        ({ lower, upper, on = new Region({ cells: mesh.cells() }), component }) => {
          for (const [side, value] of [lower, upper].entries())
            if (value !== undefined)
              this.inequalities.bound({
                item: given,
                side,
                on,
                value: this.quantity(value),
                which: { field, component },
              });
        },
      );
    }
    this.setUp = performance.now();
  }

  /** The diagonal of the box around the mesh. */
  get extent(): number {
    const { min, max } = this.space.mesh.bounds();
    return Math.hypot(...max.map((high, axis) => high - min[axis]));
  }

  /** A user's quantity, with the problem's parameters in scope. */
  quantity(value: Quantity): Form {
    return asForm(value, this.problem.parameters ?? {});
  }

  /** A user's quantity that must be a number, or a vector of `length`. */
  shaped(value: Quantity, name: string, length?: number): Form {
    const quantity = this.quantity(value);
    const shape = inspect(this.space.mesh, quantity, this.space).shape.join();
    if (length === 1 && shape === "") return form`[${quantity}]`;
    if (shape !== `${length ?? ""}`) {
      fail(`${name} must be ${length ? `a list of ${length} components` : "a number"}.`);
    }
    return quantity;
  }

  /**
   * Refuses a real quantity whose shape or values on some cells fail the test. One that depends on the unknowns or on time
   * is tested in each state that is found.
   */
  require(value: Quantity, on: Selector | undefined, name: string, wanted: string, test: PropertyTest): void {
    const { mesh } = this.space;
    const quantity = this.quantity(value);
    const { unknown, unsteady, complex, rates } = inspect(mesh, quantity, this.space);
    if (complex) return;
    const failure = unknown ? undefined : firstFailure(quantity, { mesh, on }, test);
    if (failure !== undefined) fail(`${name} must be ${wanted}, but is ${failure}.`);
    if (rates || !(unknown || (unsteady && this.problem.analysis))) return;
    const item = this.current ?? {};
    const end = this.problem.analysis?.time?.end;
    let warned = false;
    this.stepChecks.push(({ names, time, imag }) => {
      // An unknown may undershoot for a while, as it does beside a wall that is suddenly heated.
      const passing = unknown && end !== undefined && time !== end;
      if (imag || (passing && warned)) return;
      const check = (): void => {
        const later = firstFailureInState(asForm(quantity, names), { mesh, on, nearVertices: end === undefined }, test);
        if (later === undefined) return;
        const when = end === undefined ? "in the solution" : `at t = ${rounded(time as number)}`;
        const text = `${name} must be ${wanted}, but ${when} it is ${later}.`;
        if (!passing) fail(text);
        warned = true;
        this.warnings.add(`${text} If the solution undershoots there after a sudden change, refine the mesh.`, item);
      };
      together(mesh, () => within(item, check));
    });
  }

  /** Refuses any of these that is no positive number, or if they are `needed`, that is left out. */
  requirePositive(values: Readonly<Record<string, Quantity | undefined>>, on?: Selector, needed = false): void {
    for (const [name, value] of Object.entries(values)) {
      if (value !== undefined)
        this.require(value, on, name, "a positive number", (entries) => entries.length === 1 && entries[0] > 0);
      else if (needed) fail(`This problem needs "${name}" for every material.`);
    }
  }

  /** A property that is a number, one for each axis or a matrix, and must be positive. It comes as a number or a matrix. */
  conductance<M extends { on?: Selector }>(materials: readonly M[], name: keyof M & string): Piecewise {
    const axes = this.space.mesh.coordinateDimension;
    return this.property(materials, (material) => {
      const given = this.quantity(material[name] as Quantity);
      const { shape } = inspect(this.space.mesh, given, this.space);
      const wanted =
        shape.length === 0
          ? "a positive number"
          : `${axes} positive numbers, or a positive definite ${axes}×${axes} matrix`;
      this.require(
        given,
        material.on,
        name,
        wanted,
        (entries) =>
          shape.every((length) => length === axes) &&
          (shape.length === 2 ? isDefinite(entries) : entries.every((entry) => entry > 0)),
      );
      const range = [0, 1, 2].slice(0, axes);
      return shape.length === 1
        ? range.map((i) => range.map((j) => (i === j ? form`${given}[${i}]` : form`0`)))
        : given;
    });
  }

  /** One property over all materials. Every cell must have a material, and where two overlap the later holds. */
  property<M extends { on?: Selector }>(
    materials: readonly M[],
    pick: (keyof M & string) | ((material: M, at: number) => Quantity),
  ): Piecewise {
    const { mesh } = this.space;
    const picked = (material: M, at: number): Quantity => {
      this.current = material;
      if (typeof pick === "function") return pick(material, at);
      return (material[pick] as Quantity) ?? fail(`This problem needs "${pick}" for every material.`);
    };
    const pieces = materials.map(
      (material, at) => [material.on, this.quantity(within(material, () => picked(material, at)))] as const,
    );
    this.current = undefined;
    this.regions = materials.flatMap(({ on }) => (on === undefined ? [] : [on]));
    if (pieces.every(([on]) => on !== undefined)) {
      const covered = new Uint8Array(mesh.cellCount);
      for (const [on] of pieces) for (const cell of mesh.cells(on)) covered[cell] = 1;
      const bare = covered.indexOf(0);
      if (bare >= 0) {
        const groups = mesh.groupNames.filter((group) => mesh.cells(group).includes(bare));
        const advice = groups.length > 0 ? `It is in "${groups.join('", "')}".` : "It is in no named group.";
        within(materials, () => fail(`Cell ${mesh.cellNumber(bare)} of ${mesh.name} has no material. ${advice}`));
      }
    }
    return new Piecewise(pieces, "material");
  }

  /** Checks each item's keys, of which one of `kinds` must be there, and passes it on. */
  each<T extends Located>(
    items: readonly T[] = [],
    kinds: readonly string[],
    others: readonly string[],
    use: (item: T) => void,
  ): void {
    for (const item of items) {
      within(item, () => {
        for (const key of Object.keys(item)) requireChoice("key", key, [...kinds, ...others]);
        if (!kinds.some((kind) => item[kind as keyof T] !== undefined)) fail(`This needs one of: ${kinds.join(", ")}.`);
        if (item.on !== undefined && item.at !== undefined) fail('Give "on" or "at", not both.');
        this.current = item;
        use(item);
        this.current = undefined;
      });
    }
  }

  /** The measure of a distributed condition. */
  measure(kind: "cells" | "sides", { on, at }: Located, name: string): Form {
    if (at !== undefined) fail(`${name} is spread over ${kind}, so it needs "on" and not "at".`);
    if (on === undefined) return kind === "cells" ? form`dx` : fail(`${name} needs "on", to name its sides.`);
    const { mesh } = this.space;
    for (const part of [on].flat() as Selector[]) {
      if (!anywhere(mesh, mesh[kind](part).length > 0))
        fail(`${name} acts on ${kind}, but "${part}" has none in ${mesh.name}.`);
    }
    return kind === "cells" ? form`dx(${on})` : form`ds(${on})`;
  }

  add(term: Form): void {
    this.terms.push(term);
  }

  fix({ on, at }: Located, value: Quantity, which: Component = {}): void {
    this.supports.fix(at !== undefined ? { at } : (on ?? (() => true)), this.quantity(value), which);
  }

  /** Prescribes a whole field, or the components that `{ x, y, z }` names. Those may be along the rows of a `frame`. */
  fixComponents(where: Located, value: Quantity, field?: string, frame?: Form): void {
    const entries = Object.getPrototypeOf(value) === Object.prototype ? Object.entries(value) : [];
    const named = entries.every(([key]) => ["x", "y", "z"].includes(key)) ? entries : [];
    if (named.length === 0) this.fix(where, frame ? form`dot(${this.quantity(value)}, ${frame})` : value, { field });
    for (const [axis, each] of named) {
      const component = "xyz".indexOf(axis);
      if (frame) this.supports.fixAlong(where, form`${frame}[${component}]`, this.quantity(each), field);
      else this.fix(where, each, { field, component });
    }
  }

  load({ on, at }: Located, value: Quantity, name: string, field?: string): void {
    this.supports.load(at !== undefined ? { at } : (on ?? fail(`${name} needs "at" or "on".`)), this.quantity(value), {
      field,
    });
  }

  /** `guess` is where Newton's method starts if the problem gives no initial values. */
  solve<T extends Value>(outputs: Outputs = {}, guess?: Problem["initial"]): Solution<T> {
    const { problem, space, supports, regions, warnings, stepChecks } = this;
    const unknowns = Object.fromEntries(space.fields.map(({ name }) => [name, new Field(space, undefined, name)]));
    const report = planReport(problem.report ?? {}, space, {
      ...problem.parameters,
      ...outputs.derived,
      ...this.inequalities.found(),
      ...unknowns,
    });
    return withThreads(problem.solver?.threads, () => {
      const whole = sumOf(this.terms);
      if (outputs.weight) supports.constraints.weighMeans(outputs.weight);
      const equations = new Equations(problem, whole, new Residual(space, whole), supports, this.inequalities);
      equations.storage = outputs.storage && new Residual(space, outputs.storage);
      equations.wrapSolve = outputs.wrapSolve;
      equations.seconds.assemble = (performance.now() - this.setUp) / 1000;
      if (outputs.multiplier) equations.multipliers = space.dofs(undefined, { field: outputs.multiplier });
      checkJoints(problem, space, equations.residual.sideSelections, warnings);
      const setupSeconds = (this.setUp - this.started) / 1000;
      const context = { ...outputs, equations, report, regions, warnings, stepChecks, setupSeconds };
      const solution = analyse<T>(equations, context, guess);
      checkZeroMeans(solution, outputs.derived === undefined);
      for (const check of this.finalChecks) check(solution);
      // A report that fails is an error of the solve.
      void solution.report;
      equations.shared?.release();
      return solution;
    });
  }
}

/** A balanced sum, so that many terms do not nest deeply. */
export function sumOf(terms: readonly Form[]): Form {
  const half = terms.length >> 1;
  return half === 0 ? terms[0] : form`${sumOf(terms.slice(0, half))} + ${sumOf(terms.slice(half))}`;
}
