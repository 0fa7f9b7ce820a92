// The nodes, elements, sets and surfaces of one part, by their numbers in the file.
import type { CellType } from "@ritzfem/mesh";
import { cross, nodalBasis } from "@ritzfem/mesh/internal";
import type { Card, Row } from "./cards.ts";
import { cellTypeOfElement, elementOrder } from "./elements.ts";
import { Members, type Mention, Named } from "./members.ts";

const DEGREE = Math.PI / 180;
const UNREAD = ["NGEN", "NFILL", "NCOPY", "NMAP", "ELGEN", "ELCOPY"];

export interface PartElement {
  /** Abaqus's name for its type. */
  readonly kind: string;
  readonly type: CellType;
  /** In our order. */
  readonly nodes: number[];
  readonly row: Row;
}

/** Finds a node or element of an instance. */
export type Shift = (instance: string, kind: "node" | "element", row: Row) => number;

export class Part {
  readonly nodes = new Map<number, readonly number[]>();
  readonly elements = new Map<number, PartElement>();
  readonly sets = { node: new Named<number>(), element: new Named<number>() };
  /** Each member is "ELEMENT FACE", with faces from 1 and 0 for the whole element. */
  readonly surfaces = new Named<string>();
  readonly nodeSurfaces = new Named<number>();
  shift: Shift | undefined;
  /** The numbers of an assembly's own nodes that an instance has too. They are on no cell, and are left out of sets. */
  shadowed: ReadonlySet<number> | undefined;
  /** The origin and the axes of the coordinates that nodes are given in. */
  private system: number[][] | undefined;

  /** Returns whether the card is about the mesh. */
  read(card: Card): boolean {
    if (UNREAD.includes(card.keyword))
      throw card.error(`${card.title} cannot be read. List the nodes and elements themselves.`);
    if (card.keyword === "NODE") this.readNodes(card);
    else if (card.keyword === "ELEMENT") this.readElements(card);
    else if (card.keyword === "NSET") this.readSet(card, "node", card.required("NSET"));
    else if (card.keyword === "ELSET") this.readSet(card, "element", card.required("ELSET"));
    else if (card.keyword === "SURFACE") this.readSurface(card);
    else if (card.keyword === "SYSTEM")
      this.system = card.rows.length > 0 ? frameOf(card.rows.flatMap((row) => row.numbers())) : undefined;
    else return false;
    return true;
  }

  /** What a field names: a number, a set, or either of an instance. */
  members(kind: "node" | "element", field: string, row: Row, instance?: string): Members<number> {
    const [, owner = instance, label] = /^(?:(.*)\.)?(\d+)$/.exec(field) ?? [];
    if (kind === "node" && owner === undefined && this.shadowed?.has(Number(label))) return new Members();
    const set = (instance && this.sets[kind].find(`${instance}.${field}`)) || this.sets[kind].find(field);
    if (label !== undefined && (owner === undefined || (this.shift && !set))) {
      const single = new Members<number>();
      this.list(
        single,
        kind,
        row.label(label) + (owner === undefined ? 0 : (this.shift as Shift)(owner, kind, row)),
        row,
      );
      return single;
    }
    if (!set) throw row.error(`There is no ${kind} set "${field}".`);
    return set;
  }

  defines(kind: "node" | "element", label: number): boolean {
    return this[`${kind}s`].has(label);
  }

  /** The numbers that a set names but nothing has. The end of a range counts only if it is past all that are defined. */
  undefinedIn(kind: "node" | "element", { mentions }: Members<unknown>): [label: number, mention: Mention][] {
    const missing = [...mentions].filter(([label]) => !this.defines(kind, label));
    let highest = 0;
    if (missing.some(([, { endsRange }]) => endsRange))
      for (const label of this[`${kind}s`].keys()) highest = Math.max(highest, label);
    return missing.filter(([label, { endsRange }]) => !endsRange || label > highest);
  }

  private list(set: Members<number>, kind: "node" | "element", label: number, row: Row): void {
    set.list(label, row);
    if (!this.defines(kind, label)) set.mentions.set(label, { row, endsRange: false });
  }

  private readNodes(card: Card): void {
    const name = card.parameters.get("NSET");
    const set = name ? this.sets.node.open(name) : undefined;
    const kind = card.choice("SYSTEM") ?? "R";
    for (const row of card.rows) {
      const fields = row.fields();
      let x = row.number(fields[1], 0);
      let y = row.number(fields[2], 0);
      let z = row.number(fields[3], 0);
      if (kind === "S") [x, z] = [x * Math.cos(z * DEGREE), x * Math.sin(z * DEGREE)];
      if (kind !== "R") [x, y] = [x * Math.cos(y * DEGREE), x * Math.sin(y * DEGREE)];
      const [origin, a, b, c] = this.system ?? [];
      const label = row.label(fields[0]);
      this.nodes.set(label, origin ? origin.map((start, k) => start + x * a[k] + y * b[k] + z * c[k]) : [x, y, z]);
      set?.list(label, row);
    }
  }

  private readElements(card: Card): void {
    card.required("TYPE");
    const kind = card.choice("TYPE") as string;
    const type = cellTypeOfElement(kind);
    if (!type) throw card.error(`The element type ${kind.slice(0, 30)} cannot be read.`);
    const order = elementOrder(type);
    const name = card.parameters.get("ELSET");
    const set = name ? this.sets.element.open(name) : undefined;
    for (let at = 0; at < card.rows.length; ) {
      const row = card.rows[at++];
      const fields = row.fields();
      while (fields.length <= order.length && at < card.rows.length) fields.push(...card.rows[at++].fields());
      // A beam may name one more node, for its orientation.
      const spare = nodalBasis(type).dimension <= 1 ? 1 : 0;
      if (fields.length <= order.length || fields.length > order.length + 1 + spare)
        throw row.error(
          `An element of the type ${kind} has ${order.length} nodes, but element ${fields[0]} lists ${fields.length - 1}.`,
        );
      const label = row.label(fields[0]);
      const nodes = order.slice();
      for (let k = 0; k < order.length; k++) {
        const field = fields[k + 1];
        nodes[order[k]] =
          this.shift && /^\D.*\.\d+$/.test(field) ? [...this.members("node", field, row)][0] : row.label(field);
      }
      if (this.elements.has(label)) throw row.error(`Element ${label} is defined twice.`);
      this.elements.set(label, { kind, type, nodes, row });
      set?.list(label, row);
    }
  }

  private readSet(card: Card, kind: "node" | "element", name: string): void {
    const set = this.sets[kind].open(name);
    set.unsorted ||= card.parameters.has("UNSORTED");
    const instance = card.parameters.get("INSTANCE");
    const shift = instance ? (this.shift?.(instance, kind, card) ?? 0) : 0;
    const source = kind === "node" && card.parameters.get("ELSET");
    for (const element of source ? this.members("element", source, card, instance) : [])
      for (const node of this.elements.get(element)?.nodes ?? []) set.add(node);
    for (const row of card.rows) {
      const fields = row.fields();
      if (!card.parameters.has("GENERATE")) {
        for (const field of fields) {
          if (!instance && !this.shadowed && /^\d{1,15}$/.test(field)) this.list(set, kind, Number(field), row);
          else if (field) set.include(this.members(kind, field, row, instance), row, Number);
        }
        continue;
      }
      const from = row.label(fields[0]);
      const to = row.label(fields[1]);
      const step = row.label(fields[2] || "1") || 1;
      if (to < from) throw row.error(`The range from ${from} to ${to} runs backwards.`);
      const last = to - ((to - from) % step) + shift;
      if (!this.defines(kind, last) && !set.mentions.has(last)) set.mentions.set(last, { row, endsRange: true });
      const known: ReadonlyMap<number, unknown> = kind === "node" ? this.nodes : this.elements;
      const takes = (label: number): boolean => label >= from && label <= to && (label - from) % step === 0;
      // A range may be far wider than what exists.
      if ((to - from) / step > 1e5 + known.size)
        for (const label of known.keys()) takes(label - shift) && set.list(label, row);
      else for (let label = from; label <= to; label += step) set.list(label + shift, row);
    }
  }

  private readSurface(card: Card): void {
    const name = card.required("NAME");
    const type = card.choice("TYPE") ?? "ELEMENT";
    if (card.parameters.has("COMBINE") || card.parameters.has("CROP"))
      throw card.error("A surface that is combined or cropped cannot be read.");
    if (type === "NODE") this.nodeSurfaces.open(name);
    else if (type === "ELEMENT") this.surfaces.open(name);
    for (const row of card.rows) {
      const [field = "", face = ""] = row.fields();
      if (type === "NODE") this.nodeSurfaces.open(name).include(this.members("node", field, row), row, Number);
      if (type !== "ELEMENT") continue;
      const [valid, number = "0"] = /^(?:[SE](\d)|SPOS|SNEG|SP|SN|END[12]|)$/i.exec(face) ?? [];
      if (valid === undefined) throw row.error(`The face "${face}" is not known. Faces are S1, S2 and so on.`);
      this.surfaces.open(name).include(this.members("element", field, row), row, (element) => `${element} ${number}`);
    }
  }
}

/** The origin and axes that *SYSTEM gives: the origin, a point on the x axis and one in the x-y plane. */
function frameOf(numbers: readonly number[]): number[][] {
  const point = (first: number): number[] => [0, 1, 2].map((k) => numbers[first + k] ?? 0);
  const origin = point(0);
  const towards = (first: number): number[] => point(first).map((value, k) => value - origin[k]);
  const x = numbers.length > 3 ? unit(towards(3)) : [1, 0, 0];
  const y = unit(cross(numbers.length > 6 ? cross(x, towards(6)) : [0, 0, 1], x));
  return [origin, x, y, cross(x, y)];
}

function unit(vector: readonly number[]): number[] {
  return vector.map((value) => value / Math.hypot(...vector));
}
