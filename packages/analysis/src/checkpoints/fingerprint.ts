// Checksums of what the user gave, by which a checkpoint is known to be a model's own. They take no note of blanks in
// expressions, of the lines that things stand on, or of the order of keys where that has no meaning. Stored checkpoints hold
// these numbers, so the way in which they are worked out must never change.
import { SurfaceField } from "@ritzfem/assembly/internal";

import type { Space } from "@ritzfem/dof";
import { ComplexField, Field } from "@ritzfem/dof";
import { Form, Piecewise } from "@ritzfem/forms/internal";
import { Mesh, Region } from "@ritzfem/mesh";
import { crc32 } from "./checksum.ts";

/** By the path of an option, such as `analysis.time.end`. */
export type Fingerprints = Readonly<Record<string, number>>;

/** Options that have no effect on the numbers, or are judged elsewhere. */
const IGNORED =
  /^(physics\.[^.]+\.)?(mesh|steps|name|units|resume|on(Progress|Frame|Warning|Checkpoint)|solver\.threads)$/;
/** Options whose keys each have a fingerprint, so that a refusal can name them. */
const DIVIDED = /^physics(\.[^.]+)?$|^(physics\.[^.]+\.)?(parameters|solver|analysis(\.time)?)$/;
/** Options in which the order of the keys counts. */
const ORDERED = /^(physics\.[^.]+\.)?(fields|history|report)$/;
const NUMBER = /^-?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

const encoder = new TextEncoder();

export function checksumOfText(text: string, before = 0): number {
  return crc32(encoder.encode(text), before);
}

function combined(parts: readonly (number | string)[]): number {
  return checksumOfText(JSON.stringify(parts));
}

/** An expression without the blanks outside its quotes. A number is the same however it is written. */
function squeezed(expression: string): string {
  const text = expression.replace(/("[^"\n]*"|'[^'\n]*')|\s+/g, "$1");
  return NUMBER.test(text) ? `${Number(text)}` : text;
}

function isEmpty(value: unknown): boolean {
  const isPlain = Array.isArray(value) || value?.constructor === Object;
  return value === undefined || (isPlain && Object.keys(value as object).length === 0);
}

function ofRegion({ cells, sides, edges, nodes }: Region): number {
  return combined([cells, sides, edges, nodes].map((members) => crc32(members)));
}

function ofCells({ coordinates, blocks }: Mesh): number {
  return combined([crc32(coordinates), ...blocks.flatMap(({ type, nodes }) => [type, crc32(nodes)])]);
}

export class Fingerprinter {
  private readonly mesh: Mesh;
  private readonly meshes = new WeakMap<Mesh, number>();
  /** Those of the objects in the option at hand, which may stand in it many times. */
  private readonly known = new Map<object, number>();

  constructor(mesh: Mesh) {
    this.mesh = mesh;
  }

  /** One for each option of a problem or a step that is given. */
  ofOptions(options: object, prefix = ""): Fingerprints {
    const entries = Object.entries(options).flatMap(([key, value]): [string, number][] => {
      const path = prefix + key;
      if (isEmpty(value) || IGNORED.test(path)) return [];
      if (DIVIDED.test(path) && typeof value === "object") return Object.entries(this.ofOptions(value, `${path}.`));
      const fingerprint = this.of(ORDERED.test(path) ? Object.entries(value) : value);
      this.known.clear();
      return [[path, fingerprint]];
    });
    return Object.fromEntries(entries);
  }

  ofMesh(mesh = this.mesh): number {
    const known = this.meshes.get(mesh) ?? ofCells(mesh);
    this.meshes.set(mesh, known);
    return known;
  }

  /** One for each group, with the lower cells that take part in some spaces. */
  ofGroups(spaces: readonly Space[]): Fingerprints {
    const widened = spaces.map(({ mesh }) => mesh).filter(({ plain }) => plain === this.mesh.plain);
    const meshes = [...new Set([this.mesh, ...widened])];
    const entries = Array.from(this.mesh.groups.keys(), (key) => {
      const regions = meshes.flatMap(({ groups }) => groups.get(key) ?? []);
      return [JSON.stringify(key), combined(regions.map(ofRegion))];
    });
    return Object.fromEntries(entries);
  }

  /** Of what each DOF stands for: one for each space, by the names of its fields. */
  ofNumbering(spaces: readonly Space[]): Fingerprints {
    const entries = spaces.map((space) => {
      const { mesh, fields } = space;
      let dofs = 0;
      for (let cell = 0; cell < mesh.cellCount; cell++) dofs = crc32(space.cellDofs(cell), dofs);
      const elements = fields.flatMap(({ family, order }) => [family, order]);
      return [fields.map(({ name }) => name).join(", "), combined([this.ofMesh(mesh), dofs, ...elements])];
    });
    return Object.fromEntries(entries);
  }

  private of(value: unknown): number {
    if (typeof value === "string" && this.mesh.groups.has(value)) return checksumOfText(value);
    if (typeof value !== "object" || value === null) return checksumOfText(squeezed(String(value)));
    const { known } = this;
    // The first entry ends the walk through an object that holds itself, which the model then refuses.
    if (!known.has(value)) known.set(value, 0).set(value, this.ofObject(value));
    return known.get(value) as number;
  }

  private ofObject(value: object): number {
    if (ArrayBuffer.isView(value)) return crc32(value);
    if (Array.isArray(value)) return combined(value.map((item) => this.of(item)));
    if (value instanceof Region) return ofRegion(value);
    if (value instanceof Mesh) return this.ofMesh(value);
    if (value instanceof Piecewise) return this.of(value.pieces);
    if (value instanceof ComplexField) return this.of([value.real, value.imag]);
    if (value instanceof SurfaceField) return this.of(value.data.origin);
    if (value instanceof Field) {
      const { space, name = "", values } = value;
      const elements = space.fields.flatMap(({ family, order, width }) => [family, order, width]);
      return combined([this.ofMesh(space.mesh), name, ...elements, crc32(values)]);
    }
    if (value instanceof Form) {
      const { source, values, parameters } = value;
      const text = checksumOfText(squeezed(source.text));
      return isEmpty(values) && isEmpty(parameters)
        ? text
        : combined([text, this.of(values), this.of(parameters ?? {})]);
    }
    const entries = Object.entries(value).filter(([, item]) => item !== undefined);
    // Where groups overlap, the value of the later one holds.
    const { groups } = this.mesh;
    if (!entries.every(([key]) => groups.has(key) || groups.has(Number(key))))
      entries.sort(([a], [b]) => (a < b ? -1 : 1));
    return combined(entries.flatMap(([key, item]) => [key, this.of(item)]));
  }
}

/** The paths of the options that differ, or that only one has. */
export function differences(some: Fingerprints, others: Fingerprints): string[] {
  return Object.keys({ ...some, ...others }).filter((path) => some[path] !== others[path]);
}

/** The first key that both have, and at which they differ. */
export function firstConflict(some: Fingerprints, others: Fingerprints): string | undefined {
  return differences(some, others).find((key) => key in some && key in others);
}
