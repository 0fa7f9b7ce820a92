// The supports and loads in force. A step's loads add to each other, and replace those that earlier steps left there.
import type { Card, Row } from "@ritzfem/formats/internal";
import { dofOf, keyOf, type Structure, TEMPERATURE } from "./structure.ts";
import { refuse, type Warn } from "./support.ts";

/** A load on the volume of some cells. `given` is a direction, which for CENTRIF follows a point of the axis. */
export interface Body {
  readonly kind: "GRAV" | "CENTRIF" | "force";
  readonly cells: readonly number[];
  readonly given: readonly number[];
}

/** `value` is what adds up and is ramped. It is NaN for a DOF that is held where it is. */
export interface Load {
  readonly value: number;
  readonly row: Row;
  readonly ambient?: number;
  readonly body?: Body;
}

/** Those at nodes are by `keyOf`, sources by cell, bodies by name, and the rest by side. */
const KINDS = [
  "fixed",
  "force",
  "power",
  "temperature",
  "pressure",
  "body",
  "flux",
  "source",
  "film",
  "radiation",
] as const;
export type LoadKind = (typeof KINDS)[number];
export type Loads = Readonly<Record<LoadKind, ReadonlyMap<number | string, Load>>>;

/** What OP=NEW clears, for each keyword. */
const FAMILIES: Readonly<Record<string, readonly LoadKind[]>> = {
  BOUNDARY: ["fixed"],
  CLOAD: ["force"],
  CFLUX: ["power"],
  TEMPERATURE: ["temperature"],
  DLOAD: ["pressure", "body"],
  DSLOAD: ["pressure", "body"],
  DFLUX: ["flux", "source"],
  DSFLUX: ["flux", "source"],
  FILM: ["film"],
  SFILM: ["film"],
  RADIATE: ["radiation"],
  SRADIATE: ["radiation"],
};
const NAMED_SUPPORTS: Readonly<Record<string, readonly number[]>> = {
  ENCASTRE: [1, 2, 3],
  PINNED: [1, 2, 3],
  XSYMM: [1],
  YSYMM: [2],
  ZSYMM: [3],
  XASYMM: [2, 3],
  YASYMM: [1, 3],
  ZASYMM: [1, 2],
};

/** Whether two loads of a kind in one place and one step add up. Otherwise the later replaces the earlier. */
const addsUp = (kind: LoadKind): boolean => !["fixed", "temperature", "film", "radiation"].includes(kind);

const byKind = <T>(make: (kind: LoadKind) => T): Record<LoadKind, T> =>
  Object.fromEntries(KINDS.map((kind) => [kind, make(kind)])) as Record<LoadKind, T>;

/** The loads a share of the way from one step's to the next one's. `start` gives the value that a support moves from. */
export function ramped(before: Loads, after: Loads, share: number, start: (key: number) => number): Loads {
  if (share === 1) return after;
  return byKind((kind) => {
    const all = kind === "fixed" ? after[kind] : new Map([...before[kind], ...after[kind]]);
    const from = (key: number | string): number =>
      kind === "fixed" ? start(key as number) : (before[kind].get(key)?.value ?? 0);
    return new Map(
      Array.from(all, ([key, load]) => [
        key,
        { ...load, value: (1 - share) * from(key) + share * (after[kind].get(key)?.value ?? 0) },
      ]),
    );
  });
}

export class Ledger {
  private readonly structure: Structure;
  private readonly warn: Warn;
  private readonly loads = byKind(() => new Map<number | string, Load>());
  /** What the present step has given. */
  private fresh = new Set<Load>();
  private keywords = new Set<string>();

  constructor(structure: Structure, warn: Warn) {
    this.warn = warn;
    this.structure = structure;
  }

  /** The loads so far. What is read after this belongs to a new step. */
  close(): Loads {
    this.fresh = new Set();
    this.keywords = new Set();
    return byKind((kind) => new Map(this.loads[kind]));
  }

  /** Returns whether the card is a support or a load. */
  read(card: Card): boolean {
    const family = FAMILIES[card.keyword];
    if (!family) return false;
    for (const kind of card.choice("OP") === "NEW" && !this.keywords.has(card.keyword) ? family : [])
      for (const [key, load] of this.loads[kind]) if (!this.fresh.has(load)) this.loads[kind].delete(key);
    this.keywords.add(card.keyword);
    for (const row of card.rows) {
      if (card.keyword === "BOUNDARY") this.readSupport(row, card.parameters.has("FIXED"));
      else if (["force", "power", "temperature"].includes(family[0])) this.readAtNodes(row, family[0]);
      else this.readSpread(row, family[0]);
    }
    return true;
  }

  private put(kind: LoadKind, key: number | string, given: Load, times = 1): void {
    const present = this.loads[kind].get(key);
    const earlier = present && this.fresh.has(present) ? present : undefined;
    let load = given;
    if (addsUp(kind) && (earlier || times > 1)) load = { ...given, value: (earlier?.value ?? 0) + times * given.value };
    if (earlier?.ambient !== undefined && (earlier.ambient !== given.ambient || earlier.value !== given.value))
      this.warn(
        given.row,
        `A face is given ${kind === "film" ? "a film" : kind} twice in one step. The later replaces the earlier, as in CalculiX.`,
      );
    this.loads[kind].set(key, load);
    this.fresh.add(load);
  }

  private readSupport(row: Row, held: boolean): void {
    const [field, first = "", last, given] = row.fields();
    const named = NAMED_SUPPORTS[first.toUpperCase()];
    const [from, to] = named ? [0, 0] : [row.label(first), row.label(last || first)];
    if (to < from || to > 11) throw row.error(`The degrees of freedom ${from} to ${to} are no range within 0 to 11.`);
    const dofs =
      named ??
      Array.from({ length: to - from + 1 }, (_, at) => from + at).filter((dof) => from === to || dof < 7 || dof === 11);
    const load = { row, value: held ? Number.NaN : row.number(given, 0) };
    const labels = this.structure.sets.labels("node", field, row);
    for (const dof of dofs.map((each) => dofOf(row, each))) {
      if (dof !== undefined && (dof !== 2 || this.structure.components === 3))
        for (const label of labels) this.put("fixed", keyOf(label, dof), load);
      else if (load.value) throw row.error("A motion is prescribed that these elements do not have.");
    }
  }

  private readAtNodes(row: Row, kind: LoadKind): void {
    const { structure } = this;
    const [field, ...rest] = row.fields();
    const load = { row, value: row.number(rest[kind === "temperature" ? 0 : 1], 0) };
    const dof = kind === "force" ? dofOf(row, row.label(rest[0])) : TEMPERATURE;
    if (kind === "temperature" && rest.slice(1).some((gradient) => row.number(gradient, 0) !== 0))
      refuse([["*TEMPERATURE with a gradient", row]]);
    if (dof === undefined || (kind === "force" && dof >= structure.components)) {
      if (load.value !== 0) throw row.error(`These elements have no degree of freedom ${rest[0]} to take a load.`);
      return;
    }
    for (const [label, times] of structure.sets.loaded("node", field, row, addsUp(kind))) {
      const key = keyOf(label, dof);
      if (structure.nodeOf(label) >= 0) this.put(kind, key, load, times);
      else if (kind !== "temperature" && load.value !== 0)
        refuse([[`a load on node ${label}, which is on no element`, row]]);
    }
  }

  private readSpread(row: Row, kind: LoadKind): void {
    const { structure } = this;
    const [field, given, ...rest] = row.fields();
    const label = given.toUpperCase();
    const numbers = rest.map((each) => row.number(each, 0));
    const [value = 0, second = 0] = numbers;
    if (/^[PSFR]\d?$/.test(label)) {
      const load = kind === "film" || kind === "radiation" ? { row, ambient: value, value: second } : { row, value };
      for (const [side, times] of structure.loadedSides(field, Number(label.slice(1)), row, addsUp(kind)))
        this.put(kind, side, load, times);
      return;
    }
    if (label === "BF") {
      const heated = field
        ? structure.sets
            .loaded("element", field, row, true)
            .map(([each, times]) => [structure.cellOf(each, row), times])
        : Array.from(structure.mesh.cells(), (cell) => [cell, 1]);
      for (const [cell, times] of heated) this.put("source", cell, { row, value }, times);
      return;
    }
    const cells = field ? structure.cells(field, row) : [...structure.mesh.cells()];
    const spins = label === "CENTRIF";
    const vector = (first: number): number[] => [0, 1, 2].map((k) => numbers[first + k] ?? 0);
    const line = label.startsWith("B") ? [..."XYZ"].map((axis) => Number(label[1] === axis)) : vector(spins ? 4 : 1);
    if (!line.some(Boolean)) throw row.error(`${label} needs a direction.`);
    const direction = line.map((entry) => entry / Math.hypot(...line));
    const body = {
      kind: spins || label === "GRAV" ? label : "force",
      cells,
      given: spins ? [...vector(1), ...direction] : direction,
    } as Body;
    if (spins && structure.model === "truss") refuse([["CENTRIF on T3D2", row]]);
    if (!spins && structure.components === 2 && value * direction[2] !== 0)
      throw row.error("This load is out of the plane of the elements.");
    this.put("body", `${field.toUpperCase()} ${label} ${spins ? "" : direction}`, { row, value, body });
  }
}
