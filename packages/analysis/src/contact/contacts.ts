// The contacts between bodies in one system. Their forces are no function of the values, so the residual takes them from a
// state's history, unless the state is the one that has just been solved for.
import type { State } from "@ritzfem/assembly";
import type { Field, Space } from "@ritzfem/dof";
import { concatenate } from "@ritzfem/mesh/internal";
import type { Matrix } from "@ritzfem/storage";
import { largestOf } from "@ritzfem/storage/internal";
import type { SystemState } from "../state.ts";
import { combination } from "../vectors.ts";
import { ActiveSet } from "./active-set.ts";
import { ContactFields } from "./fields.ts";
import type { ContactPair } from "./pair.ts";
import { ContactRecord, STATUS, TOTALS } from "./record.ts";
import { addSprings, type Cliques, cliquesOf, linksOf } from "./springs.ts";

/** In small motions about a state, a closed point is a spring of so many times the stiffness of its cells. */
const BONDED = 1e5;
/** An overlap is clear if it is this fraction of the motion that caused it. */
const CROSSED = 1e-3;

/** What contacts have kept, by their keys. */
export type ContactHistories = ReadonlyMap<unknown, Float64Array>;

export class Contacts {
  readonly pairs: readonly ContactPair[];
  readonly initialHistory: Float64Array;
  private readonly space: Space;
  private fields: ContactFields | undefined;
  private shown: { readonly history: Float64Array | undefined; readonly fields: Record<string, Field> } | undefined;
  private latest: { readonly values: Float64Array; readonly records: readonly ContactRecord[] } | undefined;
  /** In a step of small motions: the closed points, and once the bodies' stiffness is known, that of their rows. */
  private bonds: { readonly set: ActiveSet; readonly cliques: Cliques; stiffnesses?: Float64Array }[] | undefined;

  constructor(space: Space, pairs: readonly ContactPair[]) {
    this.space = space;
    this.pairs = pairs;
    this.initialHistory = concatenate(pairs.map(({ initial }) => initial.values));
  }

  get hasFriction(): boolean {
    return this.pairs.some(({ friction, isOut }) => friction > 0 && !isOut);
  }

  /** Theirs are the last values of a system's history. */
  recordsIn(history = this.initialHistory): ContactRecord[] {
    let end = history.length - this.initialHistory.length;
    return this.pairs.map(({ faces, initial: { values } }) => {
      end += values.length;
      return new ContactRecord(faces, history.subarray(end - values.length, end));
    });
  }

  historiesIn(history: Float64Array | undefined): ContactHistories {
    return new Map(this.recordsIn(history).map(({ values }, at) => [this.pairs[at].key, values]));
  }

  /** Gives each contact that goes on from an earlier step its part of a history. One that is out keeps only its work. */
  resume(history: Float64Array, earlier: ContactHistories | undefined): void {
    for (const [at, { values, totals }] of this.recordsIn(history).entries()) {
      const { key, initial, isOut } = this.pairs[at];
      const known = earlier?.get(key) ?? initial.values;
      values.set(isOut ? initial.values : known);
      totals[TOTALS.dissipation] = known[TOTALS.dissipation];
    }
  }

  /** Notes what acts at some values, or with none, forgets it. */
  act(values?: Float64Array, records: readonly ContactRecord[] = []): void {
    this.latest = values && { values, records };
  }

  /** The records that go with a state. */
  recordsOf({ values, history, advanced = history }: SystemState): readonly ContactRecord[] {
    return this.latest?.values === values ? this.latest.records : this.recordsIn(advanced);
  }

  addResidual(residual: Float64Array, state: State): void {
    for (const [at, record] of this.recordsOf(state).entries()) this.pairs[at].addTo(residual, record);
  }

  /** Their part of the history after an increment. */
  advance({ values, history }: State): Float64Array {
    return concatenate(this.recordsOf({ values, history }).map((record) => record.values));
  }

  /** A history from which the residual at some values can still be found when later ones have been solved for. */
  lasting(values: Float64Array | undefined, history: Float64Array | undefined): Float64Array | undefined {
    if (!history || !values || this.latest?.values !== values) return history;
    const lasting = history.slice();
    lasting.set(this.advance({ values }), history.length - this.initialHistory.length);
    return lasting;
  }

  fieldsIn(history: Float64Array | undefined): Record<string, Field> {
    this.fields ??= new ContactFields(this.space, this.pairs);
    if (!this.shown || this.shown.history !== history)
      this.shown = { history, fields: this.fields.fieldsOf(this.recordsIn(history)) };
    return this.shown.fields;
  }

  /** Whether some values carry a surface clearly further into another than a state has it. */
  areCrossed({ values: previous, advanced }: SystemState, values: Float64Array): boolean {
    const prescribed = new Float64Array(values.length).fill(Number.NaN);
    return this.recordsIn(advanced).some((last, at) => {
      const set = new ActiveSet(this.pairs[at], { previous, last, prescribed, friction: 0, overlapLeft: 1, share: 1 });
      set.look(values);
      const travel = largestOf(set.pair.motionOf(combination(values.length, [1, values], [-1, previous])));
      return set.faced.some((point) => -set.gaps[point] > CROSSED * travel + set.roundingAt(point));
    });
  }

  /** For small motions about a state: what is closed there stays so, and with friction it sticks. */
  bondAt({ values, advanced }: SystemState, prescribed: Float64Array): void {
    this.bonds = this.recordsIn(advanced).map((last, at) => {
      const pair = this.pairs[at];
      const set = new ActiveSet(pair, {
        previous: values,
        last,
        prescribed,
        friction: pair.friction,
        overlapLeft: 0,
        share: 1,
      });
      set.look(values);
      const closed = set.faced.filter((point) => set.isClosed(point));
      for (const point of closed) set.statuses[point] = STATUS.sticking;
      set.classify({ isFirst: true, doubt: 0, allows: () => false });
      return { set, cliques: cliquesOf(set, closed) };
    });
  }

  /** The DOFs that each bond joins, in a step of small motions. */
  get links(): number[][] | undefined {
    return this.bonds?.flatMap(({ set, cliques }) => linksOf(set.pair, cliques));
  }

  /** Adds the bonds to a Jacobian in which the values have some weight. */
  addBonds(matrix: Matrix, weight: number): void {
    for (const bond of (weight !== 0 && this.bonds) || []) {
      const { set, cliques } = bond;
      if (!bond.stiffnesses) set.scale(matrix.diagonal(), Math.abs(weight));
      bond.stiffnesses ??= set.multipliers.map((_, row) => BONDED * set.stiffnesses[Math.floor(row / 3)]);
      addSprings(
        matrix,
        set,
        cliques,
        bond.stiffnesses.map((stiffness) => weight * stiffness),
      );
    }
  }
}
