// A linear response in time by modes. The values are s + Φ q + r, where s follows the supports statically, and r is the static
// response of the modes that are left out. The oscillators are z = Φᵀ M u = q + m, with m = Φᵀ M s:
//
//   z̈ + D ż + Λ z = Φᵀ f + Λ m + (D ṁ - Φᵀ C ṡ)
//
// That has no acceleration of the supports in it, so a step is exact if they and the loads are linear over it.

import { freeNames } from "@ritzfem/forms/internal";
import type { Matrix } from "@ritzfem/storage";
import { addScaled, dot } from "@ritzfem/storage/internal";
import type { Equations } from "../equations/equations.ts";
import { fail } from "../places.ts";
import type { TimeSettings } from "../settings.ts";
import { describePassing, LoadHistory } from "../time/load-history.ts";
import { hasMixedOrders } from "../time/mixed-orders.ts";
import { type Motion, OscillatorStep } from "../time/oscillators.ts";
import { remembered } from "../time/remembered-map.ts";
import { gapFor, prescribedRates, residualForces, type TimeState, withPrescribed, withRates } from "../time/stages.ts";
import { combination } from "../vectors.ts";
import { rounded } from "../warnings.ts";
import type { Attempt, Integrator, Schedule } from "./increments.ts";
import { requireLinearizable, weightsOf } from "./linearization.ts";
import { coupledIn, dampingRatios, ModalBasis, projectMatrix, projectOn, superpose } from "./modal-basis.ts";
import { type Operator, onFreeDofs, operatorOf } from "./operator.ts";
import { NEEDS_REAL } from "./procedure.ts";
import type { Start } from "./ramp.ts";

/** The modes must hold all but this fraction of the initial motion, in the square of the norm of the mass. */
const MOST_LOST = 0.1;

/** What goes with some values of the constrained DOFs, or with their rates. */
interface Support {
  /** s, on all the DOFs. */
  readonly motion: Float64Array;
  /** m and Φᵀ C s. */
  readonly modal: Float64Array;
  readonly drag: Float64Array;
  /** The static corrections for M s and C s. */
  readonly ofInertia: Float64Array;
  readonly ofDrag: Float64Array;
}

/** What acts at one time. */
interface Drive {
  /** Φᵀ f + Λ m. */
  readonly forces: Float64Array;
  /** The values, the rates and the accelerations of the supports. The last two are left out if those stand still. */
  readonly supports: readonly (Support | undefined)[];
  /** r. */
  readonly correction: Float64Array;
}

function requireModal(equations: Equations): void {
  const { residual, complex } = equations;
  const advice = 'Leave out "modes", and it is solved by a scheme.';
  if (complex) fail(NEEDS_REAL);
  requireLinearizable(equations, "A response by modes");
  if (!residual.orders.includes(2) || hasMixedOrders(equations))
    fail(`A response by modes needs equations of second order in time. ${advice}`);
  if (
    !residual.linear ||
    residual.unsteadyJacobian ||
    residual.initialHistory ||
    freeNames(residual.form).has("previous()")
  )
    fail(`A response by modes needs linear equations whose coefficients stay as they are. ${advice}`);
}

export class ModalTransient implements Integrator<TimeState> {
  readonly first: TimeState;
  readonly memory = 1;
  readonly cutsBack = false;
  readonly notes = { warned: false };
  private readonly equations: Equations;
  private readonly settings: TimeSettings;
  private readonly longest: number;
  private readonly loads: LoadHistory;
  private readonly basis: ModalBasis;
  /** Those of the basis, and then the pseudo-modes that dampers call for. */
  private readonly modes: readonly Float64Array[];
  private readonly eigenvalues: Float64Array;
  /** The mass without its constraints, and with them. */
  private readonly wholeMass: Matrix;
  private readonly mass: Operator;
  private readonly dampers: Operator | undefined;
  /** The columns of D, and the modes that it couples. */
  private readonly damping: readonly Float64Array[];
  private readonly coupled: readonly number[];
  private readonly ofLoads: (loads: Float64Array) => Float64Array[];
  private readonly ofSupports: (values: Float64Array) => Float64Array[];
  private step: OscillatorStep | undefined;
  /** The oscillators in the latest state. In any other, as one from a checkpoint, they are found from its values. */
  private latest: { readonly state: TimeState; readonly motion: Motion; readonly drive: Drive } | undefined;

  constructor(equations: Equations, start: Start, { end, count }: Schedule) {
    const { residual, solves, size, problem } = equations;
    const settings = problem.analysis?.time as TimeSettings;
    const ratios = dampingRatios(settings.damping, settings.modes as number);
    requireModal(equations);
    const matrixOf = (order: number): Matrix =>
      solves.timed("assemble", () =>
        residual.jacobian({ values: new Float64Array(size) }, { weights: weightsOf(order) }),
      );
    this.equations = equations;
    this.settings = settings;
    this.longest = end / count;
    this.loads = new LoadHistory(equations, end, count);
    this.wholeMass = matrixOf(2);
    this.mass = operatorOf(equations, this.wholeMass.copy(), "other");
    this.dampers = residual.hasRates ? operatorOf(equations, matrixOf(1), "other") : undefined;
    const basis = new ModalBasis(
      equations,
      operatorOf(equations, matrixOf(0), "stiffness"),
      this.mass.matrix,
      ratios.length,
    );
    const added = this.dampers && basis.pseudoModes(this.dampers.matrix);
    const modes = [...basis.modes, ...(added?.modes ?? [])];
    const eigenvalues = Float64Array.of(...basis.eigenvalues, ...(added?.eigenvalues ?? []));
    this.basis = basis;
    this.modes = modes;
    this.eigenvalues = eigenvalues;
    this.damping = this.dampers
      ? projectMatrix(modes, this.dampers.matrix)
      : modes.map(() => new Float64Array(modes.length));
    for (const [at, ratio] of ratios.entries()) this.damping[at][at] += 2 * ratio * Math.sqrt(eigenvalues[at]);
    this.coupled = coupledIn([this.damping], modes.length);
    this.ofLoads = remembered((loads) => [projectOn(modes, loads), this.correctionFor(loads)], [modes.length, size]);
    this.ofSupports = remembered((values) => this.followersOf(values), [size, modes.length, modes.length, size, size]);
    residual.expect(count);
    this.first = this.firstState(start);
  }

  admits(_past: readonly TimeState[], { from, to }: Attempt): boolean {
    if (!this.notes.warned && this.loads.passesOver(from, to)) {
      this.notes.warned = true;
      this.equations.warnings.add(`${describePassing(from, to)} Shorten the step.`, this.settings);
    }
    return true;
  }

  advance([last]: readonly TimeState[], { to, length }: Attempt): TimeState {
    const { equations, damping, coupled } = this;
    const { size } = equations;
    const count = this.modes.length;
    const before = this.latest?.state === last ? this.latest : this.startingFrom(last as Motion, last.time);
    const drive = this.driveAt(to);
    const slopeOf = (key: "modal" | "drag"): Float64Array =>
      combination(count, [1 / length, drive.supports[0]?.[key]], [-1 / length, before.drive.supports[0]?.[key]]);
    const dragging = combination(count, [1, superpose(damping, slopeOf("modal"))], [-1, slopeOf("drag")]);
    const forcesOf = ({ forces }: Drive): Float64Array => combination(count, [1, forces], [1, dragging]);
    if (this.step?.length !== length) this.step = new OscillatorStep(this.eigenvalues, damping, coupled, length);
    const motion = this.step.advance(before.motion, forcesOf(before.drive), forcesOf(drive));
    const creep = combination(size, [1 / length, drive.correction], [-1 / length, before.drive.correction]);
    const moved = {
      values: this.expanded(0, motion.values, drive, drive.correction),
      rates: this.expanded(1, motion.rates, drive, creep),
      accelerations: this.expanded(2, this.accelerationsOf(motion, drive), drive),
      time: to,
      timeStep: length,
    };
    const state = { ...moved, forces: residualForces(equations, moved) };
    this.latest = { state, motion, drive };
    return state;
  }

  private firstState({ state }: Start): TimeState {
    const { equations, longest } = this;
    const values = withPrescribed(equations, state.values.slice(), 0);
    const given = prescribedRates(equations, 0, gapFor(1, longest))[0];
    const rates = withRates(equations, combination(equations.size, [1, state.rates]), given);
    const { motion, drive } = this.startingFrom({ values, rates }, 0);
    const followed = combination(
      equations.size,
      [1, this.mass.expand(drive.correction.slice())],
      [1, drive.supports[0]?.motion],
    );
    this.warnIfLost("displacement", state.values, followed);
    this.warnIfLost("velocity", state.rates, drive.supports[1]?.motion);
    const accelerations = this.expanded(2, this.accelerationsOf(motion, drive), drive);
    const first = { values, rates, accelerations, time: 0, beforeJump: state.values };
    this.latest = { state: first, motion, drive };
    return first;
  }

  /** Warns if the modes cannot hold an initial value, less what is `followed` at once with the supports and the loads. */
  private warnIfLost(name: string, initial: Float64Array | undefined, followed: Float64Array | undefined): void {
    const { equations, wholeMass, settings } = this;
    if (!initial || equations.largest(initial) === 0) return;
    const squareOf = (values: Float64Array): number => dot(values, wholeMass.multiply(values));
    const free = combination(equations.size, [1, initial], [-1, followed]);
    const held = this.project(free);
    const whole = squareOf(free);
    const lost = (whole - dot(held, held)) / Math.max(whole, squareOf(initial));
    if (lost > MOST_LOST)
      equations.warnings.add(
        `The modes miss ${rounded(100 * lost, 2)}% of the initial ${name}, weighed by the mass. Ask for more modes.`,
        settings,
      );
  }

  /** The fields of `Support`, in their order. */
  private followersOf(held: Float64Array): Float64Array[] {
    const { equations, basis, mass, dampers } = this;
    const { size, supports } = equations;
    const free = basis.following(held);
    const productWith = ({ border, matrix }: Operator): Float64Array =>
      combination(size, [1, onFreeDofs(equations, border(held))], [1, matrix.multiply(free)]);
    const inertia = productWith(mass);
    const drag = dampers ? productWith(dampers) : new Float64Array(size);
    const correctionFor = (load: Float64Array): Float64Array =>
      supports.moving ? this.correctionFor(load) : new Float64Array(size);
    return [
      combination(size, [1, held], [1, mass.expand(free.slice())]),
      projectOn(this.modes, inertia),
      projectOn(this.modes, drag),
      correctionFor(inertia),
      correctionFor(drag),
    ];
  }

  private supportOf(held: Float64Array): Support | undefined {
    if (this.equations.largest(held) === 0) return undefined;
    const [motion, modal, drag, ofInertia, ofDrag] = this.ofSupports(held);
    return { motion, modal, drag, ofInertia, ofDrag };
  }

  private driveAt(time: number): Drive {
    const { equations, longest } = this;
    const { size } = equations;
    const loads = onFreeDofs(
      equations,
      combination(size, [-1, equations.forces({ values: new Float64Array(size), time, timeStep: longest })]),
    );
    const [forces, correction] = this.ofLoads(loads);
    const rateOf = (order: number): Float64Array =>
      withRates(equations, new Float64Array(size), prescribedRates(equations, time, gapFor(order, longest))[order - 1]);
    const held = [
      withPrescribed(equations, new Float64Array(size), time),
      ...(equations.supports.moving ? [1, 2].map(rateOf) : []),
    ];
    const supports = held.map((values) => this.supportOf(values));
    const [values, rates, accelerations] = supports;
    for (const [at, share] of values?.modal.entries() ?? []) forces[at] += this.eigenvalues[at] * share;
    if (rates) addScaled(correction, -1, rates.ofDrag);
    if (accelerations) addScaled(correction, -1, accelerations.ofInertia);
    return { forces, supports, correction };
  }

  /** The static response of all that the modes and the pseudo-modes leave out. */
  private correctionFor(load: Float64Array): Float64Array {
    const { basis, modes, eigenvalues } = this;
    const correction = basis.correctionFor(load);
    for (let at = basis.modes.length; at < modes.length; at++)
      addScaled(correction, -dot(modes[at], load) / eigenvalues[at], modes[at]);
    return correction;
  }

  /** Φᵀ M times some values of all the DOFs. */
  private project(values: Float64Array): Float64Array {
    return projectOn(this.modes, onFreeDofs(this.equations, this.wholeMass.multiply(values)));
  }

  /** z and ż in a state, and what acts on them. */
  private startingFrom({ values, rates }: Motion, time: number): { motion: Motion; drive: Drive } {
    const drive = this.driveAt(time);
    const dynamic = combination(values.length, [1, values], [-1, this.mass.expand(drive.correction.slice())]);
    return { motion: { values: this.project(dynamic), rates: this.project(rates) }, drive };
  }

  private accelerationsOf({ values, rates }: Motion, { forces, supports }: Drive): Float64Array {
    const { damping } = this;
    const count = values.length;
    const relative = combination(count, [1, rates], [-1, supports[1]?.modal]);
    const elastic = values.map((value, at) => this.eigenvalues[at] * value);
    return combination(count, [1, forces], [-1, elastic], [-1, superpose(damping, relative)], [-1, supports[1]?.drag]);
  }

  /** The derivative of some order of the values, from that of the oscillators and of the correction. */
  private expanded(
    order: number,
    oscillators: Float64Array,
    { supports }: Drive,
    correction?: Float64Array,
  ): Float64Array {
    const { mass } = this;
    const support = supports[order];
    const sum = superpose(this.modes, combination(oscillators.length, [1, oscillators], [-1, support?.modal]));
    if (correction) addScaled(sum, 1, correction);
    mass.expand(sum);
    if (support) addScaled(sum, 1, support.motion);
    return sum;
  }
}
