// Flattens parts and their instances into one part. The first instance keeps its numbers, and each further one has its
// own raised past all that came before, to a round number.
import { type Placement, placed, rotation, translation } from "@ritzfem/mesh/internal";
import type { Card } from "./cards.ts";
import type { Named } from "./members.ts";
import { Part } from "./part.ts";

type Shifts = Record<"node" | "element", number>;

function placementsOf({ rows }: Card): Placement[] {
  return rows.map((row) => {
    const numbers = row.numbers();
    const point = (first: number): number[] => [0, 1, 2].map((k) => numbers[first + k] ?? 0);
    if (numbers.length < 7) return translation(point(0));
    const axis = point(3).map((value, k) => value - numbers[k]);
    if (!axis.some(Boolean)) throw row.error("The two points of the axis of rotation are the same.");
    return rotation({ angle: numbers[6], axis, center: point(0) });
  });
}

function roundPast(labels: Iterable<number>): number {
  let highest = 0;
  for (const label of labels) highest = Math.max(highest, label);
  const step = 10 ** Math.floor(Math.log10(Math.max(highest, 1)));
  return Math.ceil(highest / step) * step;
}

function copyInto(whole: Part, part: Part, instance: string, shifts: Shifts, placements: readonly Placement[]): void {
  for (const [label, point] of part.nodes) whole.nodes.set(label + shifts.node, placements.reduce(placed, point));
  for (const [label, element] of part.elements) {
    whole.elements.set(label + shifts.element, { ...element, nodes: element.nodes.map((node) => node + shifts.node) });
    whole.sets.element.open(`${instance}.`).add(label + shifts.element);
  }
  const copy = <T>(from: Named<T>, to: Named<T>, shift: number, shifted: (member: T) => T): void => {
    for (const { name, members } of from.values()) {
      const target = to.open(`${instance}.${name}`);
      target.unsorted ||= members.unsorted;
      for (const member of members) target.add(shifted(member));
      for (const [label, mention] of members.mentions) target.mentions.set(label + shift, mention);
    }
  };
  for (const kind of ["node", "element"] as const)
    copy(part.sets[kind], whole.sets[kind], shifts[kind], (label) => label + shifts[kind]);
  copy(part.nodeSurfaces, whole.nodeSurfaces, shifts.node, (label) => label + shifts.node);
  copy(part.surfaces, whole.surfaces, shifts.element, (member) =>
    member.replace(/\d+/, (label) => `${Number(label) + shifts.element}`),
  );
}

export interface Assembly {
  /** The sets of an instance are named INSTANCE.SET, and all its elements INSTANCE. with nothing after the dot. */
  readonly whole: Part;
  readonly instances: readonly string[];
  /** Where a point of an instance, if it is of one, lies in the whole. */
  locate(point: readonly number[], instance?: string): readonly number[];
  /** The cards that are not about the mesh, with the instances that each holds for if it lies in a part. */
  readonly others: readonly { readonly card: Card; readonly instances?: readonly string[] }[];
}

export function assemble(cards: readonly Card[]): Assembly {
  const whole = new Part();
  const parts = new Map<string, { part: Part; instances: string[] }>();
  const shifts = new Map<string, Shifts>();
  const moves = new Map<string | undefined, readonly Placement[]>();
  const instances: string[] = [];
  const others: Assembly["others"][number][] = [];
  const place = (name: string, sources: readonly Part[], placements: readonly Placement[]): void => {
    const own = { node: roundPast(whole.nodes.keys()), element: roundPast(whole.elements.keys()) };
    for (const source of sources) copyInto(whole, source, name, own, placements);
    shifts.set(name.toUpperCase(), own);
    instances.push(name);
    moves.set(name, placements);
  };
  whole.shift = (instance, kind, row) => {
    const found = shifts.get(instance.toUpperCase());
    if (!found) throw row.error(`There is no instance "${instance}".`);
    return found[kind];
  };
  let open: { card: Card; part: Part; instances: string[] } | undefined;
  for (const card of cards) {
    if (card.keyword === "PART" || card.keyword === "INSTANCE") {
      if (open) throw card.error(`${open.card.title} on line ${open.card.line} is not ended.`);
      open = { card, part: new Part(), instances: card.keyword === "PART" ? [] : [card.required("NAME")] };
      if (card.keyword === "PART") parts.set(card.required("NAME").toUpperCase(), open);
    } else if (card.keyword === "ENDPART") open = undefined;
    else if (card.keyword === "ENDINSTANCE" && open) {
      const source = parts.get(open.card.required("PART").toUpperCase());
      if (!source) throw open.card.error(`There is no part "${open.card.required("PART")}".`);
      place(open.card.required("NAME"), [source.part, open.part], placementsOf(open.card));
      source.instances.push(open.card.required("NAME"));
      open = undefined;
    } else if (open ? !open.part.read(card) : !readOutside(whole, card, instances.length > 0))
      others.push({ card, instances: open?.instances });
  }
  if (open) throw open.card.error(`${open.card.title} is not ended. Is the file cut off?`);
  // A file of parts alone stands for one instance of each.
  for (const [name, entry] of instances.length === 0 ? parts : []) {
    place(name, [entry.part], []);
    entry.instances.push(name);
  }
  return { whole, instances, others, locate: (point, instance) => (moves.get(instance) ?? []).reduce(placed, point) };
}

/** A node of the assembly itself, such as a reference point, must not move the instance's node of that number. */
function readOutside(whole: Part, card: Card, hasInstances: boolean): boolean {
  const clashes = (): boolean => card.rows.some((row) => whole.nodes.has(row.label(row.fields()[0])));
  if (hasInstances && card.keyword === "NODE" && clashes()) {
    whole.shadowed = new Set([...(whole.shadowed ?? []), ...card.rows.map((row) => row.label(row.fields()[0]))]);
    return true;
  }
  return whole.read(card);
}
