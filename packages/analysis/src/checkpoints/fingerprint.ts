// Checksums of what a model is made of, by which a checkpoint is known to be its own. They take no note of blanks in
// expressions, of the order of keys, or of the lines that things stand on.

import type { Space } from "@ritzfem/dof";
import { Field } from "@ritzfem/dof";
import { Form, Piecewise } from "@ritzfem/forms/internal";
import { Mesh } from "@ritzfem/mesh";
import { bytesIn, crc32 } from "./container.ts";

/** What has no effect on the numbers, or is judged step by step. */
const IGNORED = ["onProgress", "onFrame", "onWarning", "onCheckpoint", "resume", "steps", "threads", "name"];

export function fingerprintOf(value: unknown): number {
  const encoder = new TextEncoder();
  const seen = new Map<unknown, number>();
  const ofText = (text: string): number => crc32(encoder.encode(text));
  const partsOf = (item: object): unknown => {
    if (item instanceof Form) return [item.source.text.replace(/\s/g, ""), item.values, item.parameters];
    if (item instanceof Piecewise) return item.pieces;
    if (item instanceof Field) return [item.name, item.values];
    if (item instanceof Mesh) {
      const groups = Object.fromEntries(item.groups);
      return [item.coordinates, item.blocks.map(({ type, nodes }) => [type, nodes]), groups];
    }
    const entries = Object.entries(item).filter(([key, each]) => each !== undefined && !IGNORED.includes(key));
    return entries.sort(([a], [b]) => (a < b ? -1 : 1));
  };
  const of = (item: unknown): number => {
    if (typeof item !== "object" || item === null) return ofText(String(item).replace(/\s/g, ""));
    const known =
      seen.get(item) ??
      (ArrayBuffer.isView(item)
        ? crc32(bytesIn(item))
        : Array.isArray(item)
          ? ofText(item.map(of).join())
          : of(partsOf(item)));
    seen.set(item, known);
    return known;
  };
  return of(value);
}

/** One for each option of a problem, and one for the numbering of its DOFs. */
export function fingerprintsOf(problem: object, spaces: readonly Space[]): Record<string, number> {
  const isGiven = ([key, value]: [string, unknown]): boolean =>
    value !== undefined && !IGNORED.includes(key) && fingerprintOf(value) !== fingerprintOf({});
  const numbering = spaces.map(({ fields }) => fields.map(({ name, firstDof }) => [name, firstDof]));
  const entries = [...Object.entries(problem).filter(isGiven), ["fields and their numbering", numbering] as const];
  return Object.fromEntries(entries.map(([key, value]) => [key, fingerprintOf(value)]));
}
