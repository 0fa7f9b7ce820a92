// What a deck defines before its steps: the mesh, the sections, local frames, equations and initial temperatures.

import { asFunction } from "@ritzfem/assembly/internal";
import { InputError } from "@ritzfem/base";
import { type Assembly, type Card, meshOfAssembly, type NumberedMesh, type Row } from "@ritzfem/formats/internal";
import type { Form } from "@ritzfem/forms";
import { type Mesh, Region } from "@ritzfem/mesh";
import { cellOfSide, nodalBasis } from "@ritzfem/mesh/internal";
import { readAxes } from "./axes.ts";
import { ELEMENT_KINDS, type ElementKind } from "./elements.ts";
import { Material, PROPERTIES } from "./materials.ts";
import { type Counted, Sets } from "./sets.ts";
import { refuse, type Warn } from "./support.ts";

export const TEMPERATURE = 3;

/** A node's number and one of its DOFs, as one number: 0 to 2 for displacements, then `TEMPERATURE`. */
export const keyOf = (label: number, dof: number): number => 4 * label + dof;
export const partsOf = (key: number): [label: number, dof: number] => [Math.floor(key / 4), key % 4];

/** Our DOF for one of a deck's. There is none for a rotation. */
export function dofOf(row: Row, given: number): number | undefined {
  if (given === 0 || given === 11) return TEMPERATURE;
  if (!(given >= 1 && given <= 6))
    throw row.error(`There is no degree of freedom ${given}. They are 1 to 3, and 11 for the temperature.`);
  return given <= 3 ? given - 1 : undefined;
}

export interface Section {
  readonly card: Card;
  readonly on: Region;
  readonly material: Material;
  readonly orientation: { readonly name: string; readonly frame: Form } | undefined;
  /** A thickness, or the area of a bar. */
  readonly size: number;
}

export interface Tie {
  readonly row: Row;
  readonly terms: readonly (readonly [key: number, coefficient: number])[];
}

export class Structure {
  readonly mesh: Mesh;
  readonly numbered: NumberedMesh;
  readonly whole: Assembly["whole"];
  readonly sets: Sets;
  readonly model: ElementKind["model"];
  /** The cells of each kind of element. */
  readonly kinds: ReadonlyMap<ElementKind, Region>;
  readonly sections: Section[] = [];
  readonly ties: Tie[] = [];
  /** By the numbers of nodes. A frame has its axes one after another. */
  readonly frames = new Map<number, readonly number[]>();
  readonly initial = new Map<number, number>();
  readonly constants: { absoluteZero?: number; stefanBoltzmann?: number } = {};
  private readonly used: Uint8Array;

  constructor(assembly: Assembly, file: string, warn: Warn) {
    const { whole } = assembly;
    this.whole = whole;
    this.sets = new Sets(assembly, warn);
    // Meshers leave a few such elements, and CalculiX looks only at the integration points.
    this.numbered = meshOfAssembly(assembly, file, (label) =>
      warn(
        whole.elements.get(label)?.row as Row,
        "This element, the first of any such, is inside out at a node. Stresses near it are unsure.",
      ),
    );
    this.mesh = this.numbered.mesh;
    this.used = new Uint8Array(this.mesh.nodeCount);
    for (const node of this.mesh.nodes()) this.used[node] = 1;
    const cells = new Map<ElementKind, number[]>();
    const firsts = new Map<string, readonly [string, Row]>();
    const orders = new Map<number, readonly [string, Row]>();
    for (const [label, { kind: name, type, row }] of whole.elements) {
      const cell = this.numbered.cellOf(label);
      const kind = ELEMENT_KINDS.get(name) as ElementKind;
      if (cell < 0) continue;
      if (this.mesh.cellNumber(cell) !== label)
        throw row.error(`Element ${label} has the same nodes as element ${this.mesh.cellNumber(cell)}.`);
      cells.get(kind)?.push(cell) ?? cells.set(kind, [cell]);
      if (!firsts.has(kind.model)) firsts.set(kind.model, [`the element ${name} beside others of another kind`, row]);
      const { order } = nodalBasis(type);
      if (!orders.has(order)) orders.set(order, [`the element ${name} beside others of another order`, row]);
    }
    if (firsts.size > 1) refuse([...firsts.values()]);
    if (orders.size > 1) refuse([...orders.values()]);
    this.kinds = new Map(Array.from(cells, ([kind, own]) => [kind, new Region({ cells: own })]));
    this.model = [...cells.keys()][0].model;
    this.readSections(assembly);
    for (const { card, instances = [undefined] } of assembly.others)
      for (const instance of instances) this.read(card, instance, (point) => assembly.locate(point, instance));
  }

  /** How many components a displacement has. */
  get components(): number {
    return this.mesh.dimension === 2 ? 2 : 3;
  }

  /** The node of a number, or -1 if it is on no element. */
  nodeOf(label: number): number {
    const node = this.numbered.nodeOf(label);
    return this.used[node] ? node : -1;
  }

  cellOf(label: number, row: Row): number {
    const cell = this.numbered.cellOf(label);
    if (cell < 0)
      refuse([[`the element ${this.whole.elements.get(label)?.kind} beside others of more dimensions`, row]]);
    return cell;
  }

  cells(field: string | undefined, row: Row, instance?: string): number[] {
    return this.sets.labels("element", field, row, instance).map((label) => this.cellOf(label, row));
  }

  /** The sides under a load: those of a surface, or with a `face` from 1, those of some elements. */
  loadedSides(field: string, face: number, row: Row, add: boolean): Counted<number>[] {
    const sides: Counted<number>[] = [];
    const entire = new Map<number, number>();
    for (const [[label, own], times] of this.sets.loadedFaces(field, face, row, add)) {
      if (own === 0) {
        entire.set(this.numbered.cellOf(label), times);
        continue;
      }
      const side = this.numbered.sideOf(label, own);
      if (side < 0 || this.model === "truss")
        throw row.error(`Element ${label} has no face ${own} that can take a load.`);
      sides.push([side, times]);
    }
    if (entire.has(-1)) throw row.error(`The surface "${field}" is of elements that have no section.`);
    // A free face that the surface also lists by its number is still one face.
    const listed = new Set(sides.map(([side]) => side));
    for (const side of entire.size > 0 ? this.mesh.sides() : []) {
      const times = entire.get(cellOfSide(side));
      if (times && !listed.has(side)) sides.push([side, times]);
    }
    return sides;
  }

  private readSections({ others, locate }: Assembly): void {
    const materials = new Map<string, Material>();
    const orientations = new Map<string, Section["orientation"]>();
    let open: Material | undefined;
    for (const { card, instances = [undefined] } of others) {
      if (card.keyword === "MATERIAL") {
        open = new Material(card);
        if (materials.has(card.required("NAME").toUpperCase()))
          throw card.error(`The material ${card.required("NAME")} is defined twice.`);
        materials.set(card.required("NAME").toUpperCase(), open);
      } else if (PROPERTIES.includes(card.keyword)) {
        if (!open) throw card.error(`${card.title} must follow *MATERIAL.`);
        open.properties.set(card.keyword, card);
      }
      for (const instance of card.keyword === "ORIENTATION" ? instances : []) {
        const name = card.required("NAME").toUpperCase();
        orientations.set(`${instance}.${name}`, { name, frame: readAxes(card, (point) => locate(point, instance)) });
      }
    }
    // Sections that are alike are joined, as a deck may have one for each element.
    const owners = new Int32Array(this.mesh.cellCount).fill(-1);
    const alike = new Map<string, number>();
    const sections: Omit<Section, "on">[] = [];
    for (const { card, instances = [undefined] } of others.filter(({ card }) => card.keyword === "SOLIDSECTION")) {
      for (const instance of instances) {
        const name = card.required("MATERIAL").toUpperCase();
        const axes = card.parameters.get("ORIENTATION")?.toUpperCase();
        const material = materials.get(name);
        const orientation = orientations.get(`${instance}.${axes}`) ?? orientations.get(`undefined.${axes}`);
        if (!material) throw card.error(`There is no material "${card.required("MATERIAL")}".`);
        if (axes && !orientation) throw card.error(`There is no orientation "${card.required("ORIENTATION")}".`);
        const size = card.rows[0]?.number(card.rows[0].fields()[0], 1) ?? 1;
        const key = JSON.stringify([name, axes && [axes, instance], size]);
        if (!alike.has(key)) alike.set(key, sections.push({ card, material, orientation, size }) - 1);
        for (const cell of this.cells(card.required("ELSET"), card, instance)) owners[cell] = alike.get(key) as number;
      }
    }
    const bare = owners.indexOf(-1);
    if (bare >= 0) {
      const label = this.mesh.cellNumber(bare);
      throw new InputError(`Element ${label} has no *SOLID SECTION.`, this.whole.elements.get(label)?.row.place);
    }
    const cells = sections.map((): number[] => []);
    for (const [cell, owner] of owners.entries()) cells[owner].push(cell);
    for (const [at, section] of sections.entries())
      if (cells[at].length > 0) this.sections.push({ ...section, on: new Region({ cells: cells[at] }) });
  }

  private read(
    card: Card,
    instance: string | undefined,
    locate: (point: readonly number[]) => readonly number[],
  ): void {
    if (card.keyword === "TRANSFORM") {
      const frameAt = asFunction(readAxes(card, locate));
      for (const label of this.sets.labels("node", card.required("NSET"), card, instance)) {
        const frame = frameAt(...(this.whole.nodes.get(label) as number[]));
        if (this.components === 2 && Math.abs(frame[8]) < 1 - 1e-9)
          refuse([["*TRANSFORM out of the plane of the elements", card]]);
        this.frames.set(label, frame);
      }
    } else if (card.keyword === "INITIALCONDITIONS") {
      card.required("TYPE");
      for (const row of card.rows) {
        const [field, value] = row.fields();
        for (const label of this.sets.labels("node", field, row, instance))
          this.initial.set(label, row.number(value, 0));
      }
    } else if (card.keyword === "PHYSICALCONSTANTS") {
      for (const name of ["absoluteZero", "stefanBoltzmann"] as const)
        if (card.parameters.has(name.toUpperCase()))
          this.constants[name] = card.number(card.parameters.get(name.toUpperCase()));
    } else if (card.keyword === "EQUATION") this.readEquations(card, instance);
  }

  /** A term may name a set. The equation then holds for each node of the first, with the same place in the others. */
  private readEquations({ rows }: Card, instance: string | undefined): void {
    for (let at = 0; at < rows.length; ) {
      const row = rows[at++];
      const count = row.label(row.fields()[0]);
      const fields: string[] = [];
      while (fields.length < 3 * count && at < rows.length) fields.push(...rows[at++].fields());
      if (count === 0 || fields.length !== 3 * count)
        throw row.error(`This equation needs ${count} terms, each a node, a degree of freedom and a number.`);
      const terms = Array.from({ length: count }, (_, k) => ({
        labels: this.sets.ordered("node", fields[3 * k], row, instance),
        dof: dofOf(row, row.label(fields[3 * k + 1])) ?? refuse([["*EQUATION for a rotation", row]]),
        coefficient: row.number(fields[3 * k + 2]),
      }));
      if (terms.some(({ labels }) => labels.length !== 1 && labels.length !== terms[0].labels.length))
        throw row.error("Each set in an equation must have one node, or as many as the first.");
      if (new Set(terms.map(({ dof }) => dof === TEMPERATURE)).size > 1)
        refuse([["*EQUATION between a temperature and a displacement", row]]);
      for (const place of terms[0].labels.keys())
        this.ties.push({
          row,
          terms: terms.map(({ labels, dof, coefficient }) => [keyOf(labels[place] ?? labels[0], dof), coefficient]),
        });
    }
  }
}
