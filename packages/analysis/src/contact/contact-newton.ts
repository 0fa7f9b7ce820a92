// Newton's method for a stage with contacts between bodies. Each iteration finds the geometry and the active sets anew, and solves
// for the change of the values and of the contacts' forces together.
import { attempt, InputError, requireKnownKeys, SolveError } from "@ritzfem/base";
import { NEWTON_TOLERANCE, requireLimits } from "@ritzfem/solvers/internal";
import { addScaled, dot, largestOf } from "@ritzfem/storage/internal";
import { closingAt, loadsIn } from "../equations/correction.ts";
import type { Equations } from "../equations/equations.ts";
import { type Stage, stateAt } from "../equations/stage.ts";
import { combination } from "../vectors.ts";
import { rounded } from "../warnings.ts";
import { ActiveSet } from "./active-set.ts";
import { Augmented } from "./augmented.ts";
import { ContactSystem } from "./contact-system.ts";
import type { Contacts } from "./contacts.ts";
import { flexibleGmres } from "./flexible-gmres.ts";
import { LinearizedSet } from "./linearized-set.ts";
import { TOTALS } from "./record.ts";
import { type Runaway, runsAway, stepLengthOf } from "./step-length.ts";

/** From so many unknowns a factor is costly. It then serves for as long as it can, and the default tolerance is looser. */
const MANY_UNKNOWNS = 1e4;
const LOOSER_TOLERANCE = 1e-8;
/** What a linear solve must gain while points still change, and at most and at least once they do not. */
const FORCING = { changing: 1e-6, costly: 1e-2, loosest: 1e-3, tightest: 1e-7 };
const MOST_KRYLOV = 40;
/** After a solve with more iterations than this, the matrix is factored again if the bodies' Jacobian has changed, or at all. */
const SLOW = { changed: 5, same: 12 };
/** Corrections this small that no longer shrink are rounding. Up to the second, they may come of a kink in the geometry. */
const ROUNDING = 1e-7;
const KINK = 1e-4;
/** A correction stalls unless it is below this fraction of the last. It gives up after so many, or so many steps that run away. */
const PROGRESS = 0.8;
const MOST = { stalls: 8, escapes: 5, halvings: 4 };
/** By what fraction the bodies may resist a step more than was foretold. */
const OVERSHOOT = 0.8;
/** The forces of the contacts need settle only to so many times the tolerance. */
const FORCE_SLACK = 100;
/** As a fraction of a face: an overlap that a run in time tells of. */
const NOTABLE_OVERLAP = 0.01;

interface Correction {
  readonly change: Float64Array;
  /** By contact: the change of the force of each row. */
  readonly forces: readonly Float64Array[];
  /** Relative to the solution. */
  readonly size: number;
}

export class ContactNewton {
  readonly corrections: number[] = [];
  private readonly equations: Equations;
  private readonly stage: Stage;
  private readonly contacts: Contacts;
  private readonly augmented: Augmented;
  private readonly sets: readonly ActiveSet[];
  /** A change of the unknowns times this is a motion. */
  private readonly weight: number;
  private readonly isCostly: boolean;
  private readonly tolerance: number;
  private readonly maxIterations: number;
  private linearized: LinearizedSet[] = [];
  /** Whether the geometry stays as it was last found, and whether the tangent has the part that comes of it. */
  private isFrozen = false;
  private turns: boolean;
  /** Whether every point with something across from it has springs, and not only the nearest. */
  private reachesAll = false;
  /** The active sets that have been tried. Once one comes again, only some of the points change at a time. */
  private readonly tried = new Set<number>();
  private cycles = 0;
  /** If x is an acceleration: the loads where it is zero, without those of the contacts. */
  private unaccelerated: Float64Array | undefined;
  /** The latest step that nothing resisted. One with the bodies in contact tells more than the fall that follows it. */
  private runaway: Runaway | undefined;
  private doubt = 0;
  private krylovIterations = 0;

  constructor(equations: Equations, contacts: Contacts, stage: Stage) {
    const { problem, unknowns, jacobians, solves, constraints } = equations;
    const settings = problem.analysis?.newton ?? {};
    const { ahead, share = 1, overlapLeft = Number(stage.weights.length > 2) } = stage.contact ?? {};
    const key = [stage.weights.map(Boolean), stage.lumped].join();
    const previous = ahead?.from ?? stage.previous ?? stage.guess;
    const prescribed = constraints.values.map((value, dof) => (Number.isNaN(value) ? value : stage.targets[dof]));
    requireKnownKeys(settings, ["tolerance", "maxIterations", "reuse"]);
    this.equations = equations;
    this.stage = stage;
    this.contacts = contacts;
    this.augmented = equations.augmented.get(key) ?? new Augmented(jacobians, solves);
    equations.augmented.set(key, this.augmented);
    this.sets = contacts.recordsIn(stage.history).map((last, at) => {
      const pair = contacts.pairs[at];
      const friction = ahead?.isTrial ? 0 : pair.friction;
      return new ActiveSet(pair, { previous, last, prescribed, friction, overlapLeft, share });
    });
    this.weight = ahead?.weight ?? 1;
    this.isCostly = unknowns > MANY_UNKNOWNS;
    this.turns = !this.isCostly;
    const usual = stage.weights.length > 1 ? LOOSER_TOLERANCE : NEWTON_TOLERANCE;
    this.tolerance = settings.tolerance ?? (this.isCostly ? LOOSER_TOLERANCE : usual);
    this.maxIterations = settings.maxIterations ?? 60;
    requireLimits(this.tolerance, this.maxIterations);
  }

  solve(onIteration?: (iteration: number, correction: number) => void): Float64Array {
    const { contacts, stage } = this;
    try {
      const x = this.iterate(onIteration);
      if (stage.contact?.ahead?.isTrial) contacts.act();
      else this.commit(x);
      return x;
    } catch (error) {
      contacts.act();
      throw error;
    }
  }

  private iterate(onIteration?: (iteration: number, correction: number) => void): Float64Array {
    const { equations, corrections, sets, stage } = this;
    const counts = { stalls: 0, escapes: 0 };
    let x = stage.guess;
    let { loads, changes } = this.linearize(x);
    for (let wasWhole = false; ; ) {
      const isSettled = changes === 0 && wasWhole;
      const last = corrections.at(-1) ?? 1;
      const { change, forces, size } = this.correct(x, loads, isSettled);
      const length = stepLengthOf(this.linearized, change, this.drivenAt(x), loads);
      const stalls = isSettled && !(size < PROGRESS * last);
      corrections.push(size);
      onIteration?.(corrections.length, size);
      const isSmall = size <= this.tolerance || (stalls && size < ROUNDING);
      if (isSmall && (changes === 0 || (this.cycles === 0 && corrections.length > 1))) {
        for (const [at, set] of sets.entries()) set.advance(forces[at], 1);
        return combination(equations.size, [1, x], [1, change]);
      }
      counts.stalls += Number(stalls);
      counts.escapes += Number(length.escapes === true);
      if (length.runaway?.touches || (length.escapes && !this.runaway?.touches)) this.runaway = length.runaway;
      if (length.escapes && (counts.escapes >= MOST.escapes || (counts.escapes > 1 && changes === 0)))
        throw this.runaway?.error;
      if (counts.stalls >= MOST.stalls || corrections.length >= this.maxIterations || !Number.isFinite(size))
        throw (length.runaway && this.runaway?.error) ?? this.failure(change);
      this.turns ||= isSettled && size > 0.05 * last;
      this.isFrozen ||= (stalls && size < KINK) || stage.contact?.ahead !== undefined;
      const damped = Math.min(length.fraction, stalls && size >= KINK ? 0.5 : 1);
      const fraction = size >= KINK ? this.searched(x, change, loads, damped) : damped;
      for (const [at, set] of sets.entries()) set.advance(forces[at], fraction);
      const next = this.stepFrom(x, change, fraction);
      x = next.x;
      loads = next.loads;
      changes = next.changes;
      wasWhole = length.fraction === 1;
    }
  }

  /**
   * A material that has yielded is far stiffer than its tangent where a step unloads it. The step is halved while the bodies resist
   * it much more than their Jacobian has foretold.
   */
  private searched(x: Float64Array, change: Float64Array, loads: Float64Array, most: number): number {
    const { equations, stage, contacts, augmented } = this;
    if (!equations.residual.history || stage.contact?.ahead || this.corrections.length === 1) return most;
    const stiffness = dot(change, augmented.body.multiply(change));
    const acting = this.linearized.map((each) => each.acting());
    let fraction = most;
    for (let halvings = 0; stiffness > 0 && halvings < MOST.halvings; halvings++, fraction /= 2) {
      const trial = combination(x.length, [1, x], [fraction, change]);
      contacts.act(stateAt(stage, trial).values, acting);
      const left = attempt(() => loadsIn(equations, stage, trial));
      if (left && dot(loads, change) - dot(left, change) <= (1 + OVERSHOOT) * stiffness * most) break;
    }
    return fraction;
  }

  /** A step may end where the residual has no value, and is then shortened. */
  private stepFrom(
    from: Float64Array,
    change: Float64Array,
    fraction: number,
  ): { x: Float64Array; loads: Float64Array; changes: number } {
    for (let halvings = 0; ; halvings++) {
      const x = combination(from.length, [1, from], [fraction / 2 ** halvings, change]);
      try {
        return { x, ...this.linearize(x, from) };
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        if (halvings === MOST.halvings)
          throw new SolveError("no-convergence", this.equations.inversionIn(x) ?? error.detail);
      }
    }
  }

  /** Finds the geometry, the bodies' Jacobian and the active sets at x. It gives the loads, and how many points were amiss. */
  private linearize(x: Float64Array, from?: Float64Array): { loads: Float64Array; changes: number } {
    const { equations, stage, sets, augmented, contacts, weight, corrections } = this;
    const { residual, jacobians, solves, constraints, follows } = equations;
    const ahead = stage.contact?.ahead;
    const positions = ahead ? combination(x.length, [1, ahead.values], [weight, x]) : x;
    const { values } = stateAt(stage, x);
    for (const set of sets) solves.timed("assemble", () => set.look(positions, this.isFrozen));
    const near = sets.map((set) => this.nearPointsOf(set));
    const isConstant = stage.weights[0] ? residual.hasConstantBodies : residual.mass === "constant";
    const isKnown =
      (isConstant && !follows && !constraints.nonlinear) || (ahead !== undefined && corrections.length > 0);
    if (corrections.length > 0)
      contacts.act(
        values,
        this.linearized.map((each) => each.acting()),
      );
    augmented.assemble(jacobians.pointOf(stage, x, from), sets, near, isKnown);
    for (const set of sets) set.scale(augmented.diagonal, weight);
    const changes = this.classify();
    this.linearized = sets.map((set, at) => new LinearizedSet(set, near[at], weight, positions, augmented.diagonal));
    return { loads: this.loadsAt(x, values), changes };
  }

  /** The bodies are linear in their accelerations, and their mass may be lumped, which it is not in their residual. */
  private loadsAt(x: Float64Array, values: Float64Array): Float64Array {
    const { equations, stage, contacts } = this;
    const acting = this.linearized.map((each) => each.acting());
    const isAhead = stage.contact?.ahead !== undefined;
    contacts.act(values, isAhead ? [] : acting);
    if (!isAhead) return loadsIn(equations, stage, x);
    this.unaccelerated ??= loadsIn(equations, stage, new Float64Array(x.length));
    const residual = this.augmented.body.multiply(x);
    for (const [at, record] of acting.entries()) contacts.pairs[at].addTo(residual, record);
    return combination(x.length, [1, this.unaccelerated], [-1, residual]);
  }

  /** The points that touch or soon may. The nearest are among them, as they may be all that is to hold a body. */
  private nearPointsOf(set: ActiveSet): readonly number[] {
    const { faced, gaps, pair } = set;
    if (this.reachesAll || pair.conductance?.bridges) return faced;
    const least = faced.reduce((gap, point) => Math.min(gap, gaps[point]), Number.POSITIVE_INFINITY);
    const reach = this.stage.weights.length > 2 ? 0 : Math.max(0, least);
    return faced.filter((point) => set.isClosed(point) || gaps[point] <= reach + 0.5 * pair.faces.points[point].size);
  }

  private classify(): number {
    const { sets, corrections, cycles } = this;
    // The sine mixes its argument well enough to pick points without pattern.
    const allows = (point: number): boolean =>
      cycles === 0 || Math.sin(1e3 * (point + 1) * (corrections.length + 0.37)) > 0;
    const judgement = { isFirst: corrections.length === 0, doubt: Math.max(1e-9, this.doubt), allows };
    const changes = sets.reduce((sum, set) => sum + set.classify(judgement), 0);
    const signature = sets.reduce(
      (hash, { statuses }) => statuses.reduce((own, status) => (Math.imul(own, 31) + status) | 0, hash),
      1,
    );
    if (changes > 0 && this.tried.has(signature)) this.cycles++;
    this.tried.add(signature);
    return changes;
  }

  /** The largest change that a prescribed value has still to make. */
  private drivenAt(x: Float64Array): number {
    return this.equations.prescribed.reduce(
      (most, dof) => Math.max(most, Math.abs(this.stage.targets[dof] - x[dof])),
      0,
    );
  }

  private correct(x: Float64Array, loads: Float64Array, isSettled: boolean): Correction {
    const { augmented, linearized, isCostly, corrections, krylovIterations } = this;
    const hasMoved = !isCostly || (corrections.at(-1) ?? 1) > 1e-2;
    const isStale =
      augmented.changedRows(linearized) > 0 ||
      krylovIterations > SLOW.same ||
      (augmented.isOld && (hasMoved || krylovIterations > SLOW.changed));
    const kept = isStale ? undefined : this.solveSystem(x, loads, isSettled);
    if (kept?.converged) return kept;
    try {
      augmented.refactor(linearized);
      return this.solveSystem(x, loads, isSettled);
    } catch (error) {
      if (!(error instanceof SolveError) || error.reason !== "singular") throw error;
      augmented.factor = undefined;
      if (this.reachesAll) throw this.runaway?.error ?? this.notHeld(error);
      this.reachesAll = true;
      return this.correct(x, this.linearize(x).loads, false);
    }
  }

  private solveSystem(x: Float64Array, loads: Float64Array, isSettled: boolean): Correction & { converged: boolean } {
    const { equations, stage, linearized, tolerance } = this;
    const system = new ContactSystem(this.augmented, linearized);
    const prescribed = new Float64Array(x.length);
    for (const dof of equations.prescribed) prescribed[dof] = stage.targets[dof] - x[dof];
    const step = system.lifted(prescribed);
    const closing = closingAt(equations, stage, x)?.change;
    if (closing) addScaled(step.subarray(0, x.length), 1, closing);
    const wanted = system.loadsOf(loads);
    const leftBy = (some: Float64Array): Float64Array =>
      largestOf(some) === 0 ? wanted : combination(wanted.length, [1, wanted], [-1, system.multiply(some)]);
    const correctionOf = (some: Float64Array): Correction => {
      const { dofs, rows } = system.split(some);
      const forces = linearized.map((contact, at) => contact.forcesOf(rows[at], contact.motionsOf(dofs)));
      return { change: dofs, forces, size: this.sizeOf(x, dofs, forces) };
    };
    const first = leftBy(step);
    addScaled(step, 1, system.precondition(first));
    const rough = correctionOf(step);
    const usual = isSettled
      ? Math.min(FORCING.loosest, Math.max(FORCING.tightest, 0.1 * rough.size))
      : FORCING[this.isCostly ? "costly" : "changing"];
    const forcing = Math.max(usual, (0.01 * tolerance) / rough.size);
    this.krylovIterations = 0;
    this.doubt = 0;
    if (forcing >= 0.1 || runsAway(linearized, rough.change, this.drivenAt(x))) return { ...rough, converged: true };
    system.turns = isSettled && this.turns && !this.isFrozen;
    const left = leftBy(step);
    const normOf = (vector: Float64Array): number => Math.sqrt(dot(vector, vector));
    // The first step has spread what the prescribed values did to the cells beside them, which was no measure of the error.
    const target = Math.max(
      forcing * Math.min(normOf(first), 30 * normOf(left)),
      10 * Number.EPSILON * system.sizeOf(step),
    );
    const { x: rest, iterations, converged } = flexibleGmres(system, left, target, MOST_KRYLOV);
    addScaled(step, 1, rest);
    const found = correctionOf(step);
    this.krylovIterations = iterations;
    this.doubt = 0.1 * forcing * Math.min(1, found.size);
    return { ...found, converged };
  }

  /** The size of a correction relative to the solution: the largest of any kind of physics, and of the contacts' forces. */
  private sizeOf(x: Float64Array, change: Float64Array, forces: readonly Float64Array[]): number {
    const { equations, stage, sets, weight } = this;
    const whole = combination(x.length, [1, x], [1, change]);
    const start = stage.contact?.ahead ? x : (stage.previous ?? stage.guess);
    const rounding = Math.min(...sets.map((set) => set.roundingAt(0))) / weight;
    let size = 0;
    for (const dofs of equations.kinds.length > 0 ? equations.kinds : [undefined]) {
      const step = equations.largest(change, dofs);
      if (!(step <= rounding))
        size = Math.max(size, step / Math.max(equations.largest(whole, dofs), equations.largest(start, dofs)));
    }
    for (const [at, set] of sets.entries())
      for (const point of set.faced.filter((each) => set.isClosed(each))) {
        const step = Math.abs(forces[at][3 * point]) - FORCE_SLACK * set.stiffnesses[point] * set.roundingAt(point);
        if (step > 0) size = Math.max(size, step / (FORCE_SLACK * Math.max(step, set.forceScaleAt(point))));
      }
    return size;
  }

  private commit(x: Float64Array): void {
    const { equations, stage, linearized, corrections, sets } = this;
    const records = linearized.map(({ set, conduction }) => {
      const record = set.record(stage.weights.length > 2);
      record.flows.set(conduction?.flows ?? []);
      return record;
    });
    this.contacts.act(stateAt(stage, x).values, records);
    equations.solves.report = { ...equations.solves.report, corrections };
    for (const { overlap, pair, increment } of stage.weights.length > 2 ? sets : [])
      if (overlap > NOTABLE_OVERLAP && !increment.last.totals[TOTALS.hasBegun])
        equations.warnings.add(
          `The surfaces of ${pair.title} overlap at the start, by up to ${rounded(100 * overlap, 2)}% of a face. A run in time leaves that as it is. To resolve it, take a static step first.`,
        );
  }

  /** At the start, a singular matrix means that contact could not hold a body even if it were closed. */
  private notHeld(error: SolveError): SolveError {
    const isSmooth = this.sets.some(({ pair }) => pair.friction === 0);
    const apart = this.sets.find(({ faced, pair }) => faced.length === 0 && !pair.isOut);
    const advice = apart
      ? ` The surfaces of ${apart.pair.title} do not face each other.`
      : isSmooth
        ? " Contact without friction holds nothing along its surfaces."
        : "";
    return new SolveError(
      this.corrections.length > 0 ? "no-convergence" : "singular",
      error.message + advice,
      error.index,
    );
  }

  private failure(change: Float64Array): SolveError {
    const mosts = this.sets.map(({ changes }) => changes.reduce((a, b) => Math.max(a, b)));
    const most = Math.max(...mosts);
    const { pair, changes } = this.sets[mosts.indexOf(most)];
    const count = this.corrections.length;
    if (most < Math.max(3, count / 8))
      return new SolveError(
        "no-convergence",
        `Newton's method did not converge in ${count} iterations.${this.equations.metric.describeLargest(change)}`,
      );
    const node = pair.describeNode(pair.faces.points[changes.indexOf(most)].node);
    return new SolveError(
      "no-convergence",
      `At ${node}, ${pair.title} chatters: it opened, closed, stuck or slipped ${most} times in ${count} iterations.`,
    );
  }
}
