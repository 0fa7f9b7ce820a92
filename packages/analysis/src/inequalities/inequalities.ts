// Bounds at the nodes, and contact with rigid shapes. Each correction of an analysis is then a bounded problem. For a node
// that may touch, the motion along each normal takes the place of one of its DOFs, so that contact is a bound too.

import { type Constraints, Dirichlet } from "@ritzfem/assembly";
import { congruence, type IncrementalSystem } from "@ritzfem/assembly/internal";
import { SolveError } from "@ritzfem/base";
import type { Component, Field, Space } from "@ritzfem/dof";
import { describePoint } from "@ritzfem/dof/internal";
import type { Form } from "@ritzfem/forms";
import { asForm } from "@ritzfem/forms/internal";
import type { Selector } from "@ritzfem/mesh";
import { type BoundedOptions, type BoundedProgram, type BoundedResult, solveBounded } from "@ritzfem/optimize";
import type { SolveOptions } from "@ritzfem/solvers";
import { fail } from "../places.ts";
import { type Candidate, candidatesOf, contactPressure, extentOf, type Obstacle, type Touch } from "./contact.ts";
import { type Limit, NEGLIGIBLE, Substitution } from "./substitution.ts";

interface Bound {
  /** The part of the problem that it came from. */
  readonly item: object;
  /** 0 for a lower bound, and 1 for an upper one. */
  readonly side: number;
  readonly on: Selector;
  readonly value: Form;
  readonly which: Component;
}

/** Nodes that pass a bound or a contact, which could not be imposed on them. */
export interface Breach {
  readonly item: object;
  /** The first place of that item among the bounds and then the contacts. */
  readonly index: number;
  readonly what: string;
  readonly field: string;
  readonly nodes: ReadonlySet<number>;
  readonly cause: string;
}

/** A candidate, whose `terms` in the bounded variables must add up to `least` or more. */
interface Contact extends Candidate, Touch {
  readonly least: number;
}

interface Correction extends BoundedResult {
  /** The values after it. */
  readonly values: Float64Array;
  readonly touches: readonly Touch[];
  /** The contacts that it did not impose, and the DOFs whose bounds gave way to a contact. */
  readonly unimposed: { readonly contacts: readonly Contact[]; readonly dofs: ReadonlySet<number> };
}

export const NEEDS_IMPLICIT = "Bounds and contact need a real steady state, or an implicit scheme in time.";
const PRESCRIBED = "a prescribed value carries it there";
const CROWDED = "other contacts or constraints leave it no freedom to obey";

/** The limit that a candidate's gap sets on the free, independent DOFs. `changeOf` gives the change of a prescribed one. */
function limitOf({ node, normal, gap }: Candidate, constraints: Constraints, changeOf: (dof: number) => number): Limit {
  const { space, elimination, values } = constraints;
  const first = space.fields[0].firstDof[node];
  const terms = normal.flatMap((share, k) =>
    Array.from(
      elimination.dependents.get(first + k)?.independents ?? [[first + k, 1]],
      ([dof, weight]) => [dof, share * weight] as const,
    ),
  );
  const isFree = ([dof]: readonly number[]): boolean => Number.isNaN(values[dof]);
  const moved = terms.reduce((sum, term) => sum + (isFree(term) ? 0 : term[1] * changeOf(term[0])), 0);
  return { terms: terms.filter(isFree), lower: -gap - moved, upper: Infinity };
}

/** The nearest nodes start in contact, since they may be all that holds the body. */
function nearestActive(contacts: readonly Contact[], size: number): Int8Array {
  const nearest = contacts.reduce((least, { gap }) => Math.min(least, gap), Infinity);
  return activeFor(
    contacts.filter(({ gap }) => gap <= Math.max(0, nearest * (1 + 1e-9))),
    size,
  );
}

function activeFor(contacts: readonly Contact[], size: number): Int8Array {
  const active = new Int8Array(size);
  for (const { terms } of contacts) active[terms[0][0]] ||= -Math.sign(terms[0][1]);
  return active;
}

/** Solves, and says why if the body is not held. It has lifted off if it would be held with every contact closed. */
function solveInContact(
  program: BoundedProgram & { lower: Float64Array; upper: Float64Array },
  contacts: readonly Contact[],
  options: BoundedOptions,
): BoundedResult {
  const isSingular = (error: unknown): error is SolveError =>
    error instanceof SolveError && error.reason === "singular";
  try {
    return solveBounded(program, options);
  } catch (error) {
    if (!isSingular(error) || contacts.length === 0) throw error;
    const active = activeFor(contacts, program.lower.length);
    const lower = program.lower.map((low, at) => (active[at] ? 0 : low));
    const upper = program.upper.map((high, at) => (active[at] ? 0 : high));
    try {
      solveBounded({ ...program, lower, upper }, { ...options, active });
    } catch (closed) {
      throw isSingular(closed)
        ? new SolveError(
            "singular",
            `${closed.message} Contact has no friction, so it holds nothing along its surface.`,
            closed.index,
          )
        : error;
    }
    throw new SolveError(
      "singular",
      "The body has lifted off its contact, and nothing else holds it, so it is free to move. Check the direction of the loads, or add a support.",
    );
  }
}

/** 1 for each DOF that is prescribed, or depends on others. */
function heldBy(constraints: Constraints): Uint8Array {
  const held = constraints.fixed();
  for (const dof of constraints.elimination.dependents.keys()) held[dof] = 1;
  return held;
}

export class Inequalities {
  readonly obstacles: Obstacle[] = [];
  private readonly space: Space;
  private readonly bounds: Bound[] = [];
  private last: Correction | undefined;
  /** The active set that the first correction starts from. */
  private warmStart: Int8Array | undefined;

  constructor(space: Space) {
    this.space = space;
  }

  get empty(): boolean {
    return this.bounds.length + this.obstacles.length === 0;
  }

  /** The bounds and the distances. */
  get forms(): Form[] {
    return [...this.bounds.map(({ value }) => value), ...this.obstacles.map(({ distance }) => asForm(distance))];
  }

  bound(bound: Bound): void {
    this.bounds.push(bound);
    const [lower, upper] = this.limitsAt(0);
    const crossed = lower.findIndex((low, dof) => low > upper[dof]);
    if (crossed >= 0)
      fail(
        `The lower bound ${lower[crossed]} is above the upper bound ${upper[crossed]} at (${this.space.locate(crossed).position.join(", ")}).`,
      );
  }

  /** Whether any of them exerted a force in the last correction. */
  get active(): boolean {
    return this.last?.active.some(Boolean) ?? false;
  }

  activeSet(): Int8Array | undefined {
    return (this.last?.active ?? this.warmStart)?.slice();
  }

  startFrom(active: Int8Array | undefined): void {
    this.last = undefined;
    this.warmStart = active;
  }

  areBrokenBy(x: Float64Array, time: number, constraints: Constraints): boolean {
    const held = heldBy(constraints);
    const { lower, upper } = this.roomAt(x, time, constraints, held);
    if (lower.some((room, dof) => room > 0 || upper[dof] < 0)) return true;
    const canMove = (candidate: Candidate): boolean =>
      limitOf(candidate, constraints, () => 0).terms.some(([, weight]) => Math.abs(weight) > NEGLIGIBLE);
    return this.candidatesAt(x, time).some((candidate) => candidate.gap < 0 && canMove(candidate));
  }

  /** The correction with no loads. It is not remembered as the last. */
  projection(
    system: IncrementalSystem,
    constraints: Constraints,
    x: Float64Array,
    time: number,
    options: SolveOptions,
  ): BoundedResult {
    const { last } = this;
    const result = this.correction(system, constraints, new Float64Array(x.length), x, time, options);
    this.last = last;
    return result;
  }

  /** The change of x, from the loads of an incremental system. */
  correction(
    system: IncrementalSystem,
    constraints: Constraints,
    loads: Float64Array,
    x: Float64Array,
    time: number,
    options: SolveOptions,
  ): BoundedResult {
    const room = this.roomAt(x, time, constraints, heldBy(constraints));
    const substitution = new Substitution(room.lower, room.upper);
    const { rows, lower, upper } = substitution;
    const { firstDof, components } = this.space.fields[0];
    const { dependents } = constraints.elimination;
    const follows = ({ node }: Candidate): number =>
      Number(Array.from({ length: components }, (_, k) => firstDof[node] + k).every((dof) => dependents.has(dof)));
    const changeOf = (dof: number): number => loads[dof] / system.prescription.loadFor(dof, 1);
    // A node has room for one contact in each direction. Independent nodes come first, and the nearest shapes.
    const contacts = this.candidatesAt(x, time)
      .sort((a, b) => (dependents.size > 0 ? follows(a) - follows(b) : 0) || a.gap - b.gap)
      .map((candidate): Contact => {
        const limit = limitOf(candidate, constraints, changeOf);
        return { ...candidate, terms: substitution.impose(limit), least: limit.lower };
      });
    const unbounded = new Set<number>();
    for (const dof of rows.keys()) {
      const limit = { terms: [[dof, 1] as const], lower: room.lower[dof], upper: room.upper[dof] };
      if ((limit.lower > -Infinity || limit.upper < Infinity) && substitution.impose(limit).length !== 1)
        unbounded.add(dof);
    }

    const imposed = contacts.filter(({ terms }) => terms.length === 1);
    const transform = new Map(Array.from(rows, ([dof, row]) => [dof, [...row]]));
    const hessian = rows.size > 0 ? congruence(system.matrix, transform) : system.matrix;
    const gradient = substitution.gather(loads).map((load) => -load);
    const active =
      this.last?.active ?? this.warmStart ?? (imposed.length > 0 ? nearestActive(imposed, x.length) : undefined);
    const result = solveInContact({ hessian, gradient, lower, upper }, imposed, { ...options, active });
    const change = substitution.expand(result.x);

    const rounding = contacts.length > 0 ? 1e-11 * extentOf(this.space) : 0;
    const touches = contacts.filter(({ terms, least }) => {
      const gap = terms.reduce((sum, [variable, weight]) => sum + weight * result.x[variable], -least);
      // A node between others, as on periodic sides that do not match, has the mean of their motions.
      const isMean = Math.abs(terms.reduce((sum, [, weight]) => sum + weight, -1)) < 1e-6;
      return (terms.length === 1 || isMean) && gap <= rounding + 1e-8 * Math.abs(least);
    });
    const values = system.expand(change.slice()).map((value, dof) => value + x[dof]);
    const unimposed = { contacts: contacts.filter(({ terms }) => terms.length !== 1), dofs: unbounded };
    this.last = { ...result, values, touches, unimposed };
    return { ...result, x: change };
  }

  /** The DOFs that a bound or a contact may limit. */
  limitedDofs(): number[] {
    const { space } = this;
    return [
      ...this.bounds.flatMap(({ on, which }) => [...space.dofs(on, which)]),
      ...this.obstacles.flatMap(({ on }) => [...space.dofs(on, { field: space.fields[0].name })]),
    ];
  }

  /** The pressure of the last correction. */
  found(): Record<string, Field> {
    return this.obstacles.length > 0 ? { contactPressure: contactPressure(this.space, this.obstacles, this.last) } : {};
  }

  /** Where some values pass what the last correction could not impose. */
  breaches(constraints: Constraints, values: Float64Array, time: number): Breach[] {
    const { space, last } = this;
    if (!last) return [];
    const largest = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    const fixed = constraints.fixed();
    const isPrescribed = (dof: number): boolean =>
      [...(constraints.elimination.dependents.get(dof)?.independents.keys() ?? [dof])].every(
        (independent) => fixed[independent],
      );
    const items = [...this.bounds, ...this.obstacles].map(({ item }) => item);
    const ofBounds = this.bounds.map((bound): Breach => {
      const limits = this.limitsAt(time, [bound])[bound.side];
      const dofs = [...limits.keys()].filter((dof) => {
        const excess = (bound.side ? 1 : -1) * (values[dof] - limits[dof]);
        const passes = excess > 1e-6 * Math.abs(limits[dof]) + 1e-9 * largest;
        return passes && (isPrescribed(dof) || last.unimposed.dofs.has(dof));
      });
      return {
        item: bound.item,
        index: items.indexOf(bound.item),
        what: bound.side ? "upper bound" : "lower bound",
        field: space.field(bound.which.field).name,
        nodes: new Set(dofs.map((dof) => space.locate(dof).node)),
        cause: dofs.every(isPrescribed) ? PRESCRIBED : CROWDED,
      };
    });
    const ofContacts = this.obstacles.map((obstacle): Breach => {
      const unimposed = new Set(
        last.unimposed.contacts.flatMap((each) => (each.obstacle === obstacle ? [each.node] : [])),
      );
      const slack = 1e-3 * largest + 1e-9 * extentOf(space);
      const inside = (unimposed.size > 0 ? candidatesOf(space, obstacle, values, time) : []).filter(
        ({ node, gap }) => gap < -slack && unimposed.has(node),
      );
      const { name, firstDof } = space.fields[0];
      const isCarried = ({ node, normal }: Candidate): boolean =>
        normal.every((share, k) => Math.abs(share) <= NEGLIGIBLE || isPrescribed(firstDof[node] + k));
      return {
        item: obstacle.item,
        index: items.indexOf(obstacle.item),
        what: "contact",
        field: name,
        nodes: new Set(inside.map(({ node }) => node)),
        cause: inside.every(isCarried) ? PRESCRIBED : CROWDED,
      };
    });
    return [...ofBounds, ...ofContacts].filter(({ nodes }) => nodes.size > 0);
  }

  /** Refuses values that pass a bound at a dependent DOF, which can be imposed only if it follows a single other. */
  requireMet(constraints: Constraints, values: Float64Array, time: number): void {
    const { elimination } = constraints;
    if (this.bounds.length === 0 || elimination.dependents.size === 0) return;
    const [lower, upper] = this.limitsAt(time);
    const slack = 1e-6 * values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    const fixed = constraints.fixed();
    const passes = (dof: number): boolean => values[dof] < lower[dof] - slack || values[dof] > upper[dof] + slack;
    for (const [dof, { independents }] of elimination.dependents)
      if ([...independents.keys()].some((independent) => !fixed[independent]) && passes(dof))
        fail(
          `The bound at ${describePoint(this.space.locate(dof).position)} cannot be imposed, as a constraint ties that value to others. Leave out the constraint or the bound there.`,
        );
  }

  /** How far each independent DOF may change. One that follows a single other passes its bounds on to that. */
  private roomAt(
    x: Float64Array,
    time: number,
    { elimination }: Constraints,
    held: Uint8Array,
  ): { lower: Float64Array; upper: Float64Array } {
    const [lower, upper] = this.limitsAt(time).map((limits, side) =>
      limits.map((limit, dof) => (Number.isNaN(limit) ? (side ? Infinity : -Infinity) : limit - x[dof])),
    );
    for (const [dof, { independents }] of elimination.dependents) {
      if (independents.size !== 1) continue;
      const [[independent, weight]] = independents;
      const ends = [lower[dof] / weight, upper[dof] / weight];
      lower[independent] = Math.max(lower[independent], Math.min(...ends));
      upper[independent] = Math.min(upper[independent], Math.max(...ends));
      // Bounds that are equal may cross by rounding.
      lower[independent] = Math.min(lower[independent], upper[independent]);
    }
    return {
      lower: lower.map((room, dof) => (held[dof] ? -Infinity : room)),
      upper: upper.map((room, dof) => (held[dof] ? Infinity : room)),
    };
  }

  private limitsAt(t: number, bounds = this.bounds): Float64Array[] {
    const limits = [new Dirichlet(this.space), new Dirichlet(this.space)];
    for (const { side, on, value, which } of bounds) limits[side].fix(on, asForm(value, { t }), which);
    return limits.map(({ values }) => values);
  }

  private candidatesAt(x: Float64Array, time: number): Candidate[] {
    return this.obstacles.flatMap((obstacle) => candidatesOf(this.space, obstacle, x, time));
  }
}
