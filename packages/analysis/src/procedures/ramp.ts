// How the loads and the prescribed values of a static step go from where the last step left them to their own.
//
// At the load factor f, the residual is made to equal 1 - f times what is out of balance at the start. For loads that do not
// depend on the unknowns, that is the linear ramp itself: of those that are new, those that are gone, and the forces of
// supports that are released. What depends on t is taken as written, so its jump at the start is left out of that imbalance.
import type { Constraints, State } from "@ritzfem/assembly";
import type { Form, Quantities } from "@ritzfem/forms";
import type { Equations } from "../equations/equations.ts";
import type { Stage } from "../equations/stage.ts";
import type { Obstacle } from "../inequalities/contact.ts";
import type { FormTerm, StressElements } from "../model/formulation.ts";
import type { Presence } from "../model/presence.ts";
import type { SystemState } from "../state.ts";
import { atRestIn, INSTANT, slightlyUnloaded } from "../state.ts";
import type { Given, GivenByDof } from "../supports.ts";
import { combination } from "../vectors.ts";
import type { Attempt } from "./increments.ts";
import { restates, type Sourced, Succession, sourceOfCondition } from "./sources.ts";

/** One part of a complex load, and the values of the names that it takes from the analysis. */
export interface Amplitude {
  readonly part: "real" | "imag";
  readonly names: Quantities;
}

/** A part of the residual, or a point load. */
export interface Load extends Sourced {
  readonly kind: "term" | "point" | "dofs" | "elements";
  /** The term or the value, unless it is given by elements. */
  readonly form?: Form;
  readonly follower?: boolean;
  /** Whether it is a term of an elastic body itself, whose only load is that of its warming. */
  readonly ofBody?: boolean;
  /** What it adds to the residual. */
  vector(state: State, amplitude?: Amplitude): Float64Array;
}

/** What acted on a system in a step. */
export interface Loading {
  readonly loads: readonly Load[];
  readonly constraints: Constraints;
  readonly obstacles: readonly Obstacle[];
  readonly fixes: readonly Given[];
  readonly fixesByDof: readonly GivenByDof[];
  readonly stressStiffness: readonly FormTerm[];
  readonly stressElements: readonly StressElements[];
  readonly followers: readonly FormTerm[];
  /** Those of them that rise with t, each with the fraction of it that acts at the start. */
  readonly rising: ReadonlyMap<FormTerm, number>;
  readonly presence: Presence | undefined;
  /** The loads that results read. */
  readonly shown: ReadonlyMap<string, readonly FormTerm[]>;
  /** The conditions, terms, materials and interactions that all of those came from. */
  readonly items: ReadonlySet<unknown>;
}

/** Where a system stands when a step begins. */
export interface Start {
  readonly state: SystemState;
  readonly loading: Loading;
  /** That of the last step, if there was one. */
  readonly before: Loading | undefined;
  /** Whether the path matters, and not only its end: every increment is then taken, and reported. */
  readonly tracked: boolean;
  /** Whether, in a coupled model in time, it has no memory of its own and only follows the others. */
  readonly quasiStatic: boolean;
  /** About how many static increments the model will take, in all its steps. */
  readonly increments: number;
}

/** The forces of the supports and contacts that go on acting. */
function lastingForces({ constraints, residual }: Equations, start: Start, before: Loading): Float64Array | undefined {
  const { space } = residual;
  const forces = start.state.forces?.();
  if (!forces) return undefined;
  const released = before.constraints.held();
  const isGone = ({ item }: Obstacle): boolean =>
    !start.loading.obstacles.some((each) => restates(sourceOfCondition(each.item), sourceOfCondition(item)));
  for (const { on } of before.obstacles.filter(isGone))
    for (const dof of space.dofs(on, { field: space.fields[0].name })) released[dof] = 1;
  const { elimination } = constraints.tangentAt({ values: start.state.values, history: start.state.advanced });
  const unresisted = elimination.gather(forces.map((force, dof) => released[dof] * force));
  return forces.map((force, dof) => (Number.isNaN(constraints.values[dof]) ? force - unresisted[dof] : force));
}

/** Where Newton's method starts. The step back from the last step's state must not break this one's equations. */
export function nearLast({ size, constraints }: Equations, last: SystemState): Float64Array {
  if (!last.advanced) return last.values;
  const back = combination(size, [1, slightlyUnloaded(last)], [-1, last.values]);
  return combination(size, [1, last.values], [1, constraints.elimination.expand(back, false)]);
}

export class Ramp {
  private readonly equations: Equations;
  private readonly start: Start;
  /** Whether t is the load factor, and not 0. */
  private readonly timed: boolean;
  /** What the start lacks of meeting the equations between DOFs. */
  readonly gap: Float64Array;
  private readonly moving: Uint8Array | undefined;
  private imbalance: Float64Array | undefined;

  constructor(equations: Equations, start: Start) {
    const { constraints, problem, size, supports } = equations;
    const { values } = start.state;
    this.equations = equations;
    this.start = start;
    this.timed = problem.analysis?.loadSteps !== undefined && !problem.analysis.time;
    this.gap = combination(size, [1, constraints.satisfy(values.slice(), start.state.advanced)], [-1, values]);
    this.moving = this.timed && supports.moving ? supports.movingDofs() : undefined;
    // The fields of other systems will have moved on.
    if (equations.follows) this.imbalance = this.imbalanceAtStart();
  }

  /** The stage that takes a state to the end of an increment. */
  stage(last: SystemState, { to, length, isLast }: Pick<Attempt, "to" | "length" | "isLast">): Stage {
    const { equations, start, moving } = this;
    const { size, constraints, supports } = equations;
    const targets = combination(size, [to, constraints.values], [1 - to, start.state.values]);
    const written = moving && supports.valuesAt(to);
    for (let dof = 0; written && dof < size; dof++) if (moving[dof]) targets[dof] = written[dof];
    if (!isLast) this.imbalance ??= this.imbalanceAtStart();
    return {
      time: this.timed ? to : 0,
      known: [],
      weights: [1],
      history: last.advanced,
      ...(equations.residual.contacts && { contact: { overlapLeft: (1 - to) / (1 - to + length) } }),
      ...((equations.residual.remembers || equations.residual.contacts) && {
        previous: last.values,
        timeStep: equations.problem.analysis?.time ? INSTANT : length,
      }),
      guess: combination(size, [1, nearLast(equations, last)], [length, this.gap]),
      targets,
      remainder: combination(size, [1 - to, this.imbalance]),
    };
  }

  /** The residual in a state on the way, which has no history variables. */
  forcesAt(state: SystemState): Float64Array {
    const { equations } = this;
    this.imbalance ??= this.imbalanceAtStart();
    return combination(
      equations.size,
      [1, equations.forces({ ...state, history: state.advanced })],
      [(state.time ?? 0) - 1, this.imbalance],
    );
  }

  private imbalanceAtStart(): Float64Array {
    const { equations, start } = this;
    const { state, loading, before } = start;
    const now = atRestIn(state, 0);
    const then = atRestIn(state, state.time ?? 0);
    const succession = new Succession(loading.loads, before?.loads ?? []);
    // In the first step, the body's own terms may hold loads that have no t beside those that have.
    const written = loading.loads.filter((load) => this.timed && succession.isWritten(load) && (load.source || before));
    const replaced = (before?.loads ?? []).filter((load) => this.timed && succession.isReplaced(load));
    return combination(
      equations.size,
      [1, equations.forces(now)],
      [-1, before ? lastingForces(equations, start, before) : state.forces?.()],
      ...written.map((load) => [-1, load.vector(now)] as const),
      ...replaced.map((load) => [1, load.vector(then)] as const),
    );
  }
}
