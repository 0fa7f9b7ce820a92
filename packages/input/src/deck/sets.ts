// What a line of a deck acts on. A set that is empty, or lists what is not defined, or repeats a member, gives a warning.
import type { Assembly, Members, Row } from "@ritzfem/formats/internal";
import type { Warn } from "./support.ts";

type Kind = "node" | "element";

/** A member, and how many times a load acts on it. */
export type Counted<T> = readonly [member: T, times: number];

/** An element's number, and one of its faces from 1, or 0 for all its free faces. */
type Face = readonly [element: number, face: number];

export class Sets {
  private readonly whole: Assembly["whole"];
  private readonly warn: Warn;
  /** CalculiX counts each listing of a member. Only Abaqus has instances, and it counts a member once. */
  private readonly countsRepeats: boolean;

  constructor({ whole, instances }: Assembly, warn: Warn) {
    this.whole = whole;
    this.warn = warn;
    this.countsRepeats = instances.length === 0;
  }

  /** The defined nodes or elements that a field names, each once. */
  labels(kind: Kind, field: string | undefined, row: Row, instance?: string): number[] {
    return [...this.find(kind, field, row, instance)].filter((label) => this.whole.defines(kind, label));
  }

  /** The nodes or elements that a field names, in rising order unless their set is UNSORTED. */
  ordered(kind: Kind, field: string, row: Row, instance?: string): number[] {
    const labels = this.labels(kind, field, row, instance);
    return this.whole.members(kind, field, row, instance).unsorted ? labels : labels.sort((a, b) => a - b);
  }

  /** The nodes or elements under a load. A load that does not `add` up acts once on each. */
  loaded(kind: Kind, field: string, row: Row, add: boolean): Counted<number>[] {
    const members = this.find(kind, field, row);
    const labels = [...members].filter((label) => this.whole.defines(kind, label));
    return add
      ? this.counted(members, labels, field, (label) => `${kind} ${label}`)
      : labels.map((label) => [label, 1]);
  }

  /** The faces of a surface, or with a `face` from 1, that face of each element of a set. */
  loadedFaces(field: string, face: number, row: Row, add: boolean): Counted<Face>[] {
    if (face > 0) return this.loaded("element", field, row, add).map(([label, times]) => [[label, face], times]);
    const surface = this.whole.surfaces.find(field);
    if (!surface) throw row.error(`There is no surface of element faces called "${field}".`);
    this.check("element", surface, field, row);
    const faces = [...surface].filter((member) => this.whole.defines("element", faceOf(member)[0]));
    if (!add) return faces.map((member) => [faceOf(member), 1]);
    const counted = this.counted(surface, faces, field, (member) => `a face of element ${faceOf(member)[0]}`);
    return counted.map(([member, times]) => [faceOf(member), times]);
  }

  /** The numbers of a set, defined or not, each once. If one repeats, their sum differs from CalculiX's. */
  printed(kind: Kind, field: string, row: Row, summed: boolean): number[] {
    const members = this.find(kind, field, row);
    for (const [label, repeat] of summed && this.countsRepeats ? [...members.repeats].slice(0, 1) : [])
      this.warn(
        repeat.row,
        `The set ${field} lists ${kind} ${label} more than once. Its total counts each ${kind} once, unlike CalculiX's.`,
      );
    return [...members];
  }

  private find(kind: Kind, field: string | undefined, row: Row, instance?: string): Members<number> {
    if (!field) throw row.error(`The ${kind} or its set is missing.`);
    const members = this.whole.members(kind, field, row, instance);
    const isNumber = /^(.*\.)?\d+$/.test(field) && !this.whole.sets[kind].find(field);
    if (isNumber && (members.size === 0 || this.whole.undefinedIn(kind, members).length > 0))
      throw row.error(`There is no ${kind} ${field}.`);
    this.check(kind, members, field, row);
    return members;
  }

  private check(kind: Kind, members: Members<unknown>, name: string, row: Row): void {
    const missing = this.whole.undefinedIn(kind, members);
    if (missing.length > 0) {
      const [label, { row: listed, endsRange }] = missing[0];
      const more = missing.length > 1 ? ` So are ${missing.length - 1} more.` : "";
      const cause = endsRange ? `has a range up to ${kind} ${label}` : `lists ${kind} ${label}`;
      this.warn(listed, `The set ${name} ${cause}, which is not defined, and is left out.${more}`);
    } else if (members.size === 0) this.warn(row, `The set ${name} is empty, so this line has no effect.`);
  }

  private counted<T>(members: Members<T>, defined: T[], name: string, describe: (member: T) => string): Counted<T>[] {
    const repeated = this.countsRepeats ? defined.filter((member) => members.repeats.has(member)) : [];
    const first = members.repeats.get(repeated[0]);
    if (!first) return defined.map((member) => [member, 1]);
    const more = repeated.length > 1 ? `, and repeats ${repeated.length - 1} more` : "";
    this.warn(
      first.row,
      `The set ${name} lists ${describe(repeated[0])} more than once${more}. A load acts once for each listing, as in CalculiX. To load each member once, list it once.`,
    );
    return defined.map((member) => [member, members.timesListed(member)]);
  }
}

function faceOf(member: string): Face {
  const [element, face] = member.split(" ").map(Number);
  return [element, face];
}
