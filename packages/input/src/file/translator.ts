// Turns the values of a problem file into quantities whose errors name their line.
import { findPoint, placed, WORD_KEYS, within } from "@ritzfem/analysis/internal";
import { evaluateConstant, inspect } from "@ritzfem/assembly/internal";
import { InputError, suggest } from "@ritzfem/base";
import { probe } from "@ritzfem/dof/internal";
import { type Form, parseForm, type Quantities, type Quantity } from "@ritzfem/forms";
import { asForm, seeded } from "@ritzfem/forms/internal";
import type { Mesh, Selector } from "@ritzfem/mesh";
import type { Path, ProblemDocument } from "./document.ts";
import { sectionsOf } from "./document.ts";

const GROUPS = ["on", "reaction", "periodic", "slide", "tie"];
const REPORTED_GROUPS = ["force", "inflow", "tieForce", "tieMoment", "tieFlow"];
/** Those of the physics, and those of analyses and reports. */
const WORDS = [...WORD_KEYS, "scheme", "derivative", "by", "error"];
const CONNECTED_GROUPS = ["rigid", "distributed", "bolt", "along", "contact"];
/** In each part of a file, the keys that hold the name of an interaction. */
const NAMING: Readonly<Record<string, readonly string[]>> = {
  interactions: ["name", "point"],
  conditions: ["point", "bolt"],
  report: ["of"],
};
const NAMED = ["report", "bounds", "fields", "history", "initial", "initialRate"];
/** Keys under which expressions are worked out to numbers. */
const PLAIN = ["analysis", "constraints"];

/** A path as it would be at the top of a file, without the steps and the kinds of physics that it lies in. */
function localOf(path: Path): Path {
  return path.length > 2 && (path[0] === "steps" || path[0] === "physics") ? localOf(path.slice(2)) : path;
}

/** Replaces the text in a file's values by forms that know their line. */
export class Translator {
  readonly parameters: Record<string, Quantity>;
  /** The values that have been worked out. */
  readonly frozen: { readonly form: Form; readonly selects: boolean }[] = [];
  /** The meshes of sections, by their paths. */
  readonly outlines = new Map<string, Mesh>();
  private readonly document: ProblemDocument;

  constructor(document: ProblemDocument, overrides: Quantities) {
    this.document = document;
    const given = document.content.parameters ?? {};
    this.parameters = this.quantity(given, ["parameters"]) as Record<string, Quantity>;
    for (const [name, value] of Object.entries(overrides)) {
      if (!Object.hasOwn(given, name)) {
        throw new InputError(
          `There is no parameter "${name}" to set. ${suggest(name, Object.keys(given))}`,
          document.placeOf(["parameters"]),
        );
      }
      this.parameters[name] =
        typeof value === "string" ? parseForm(value, undefined, { file: `The value set for ${name}` }) : value;
    }
  }

  at<T>(path: Path, work: () => T): T {
    return within(placed({}, this.document.placeOf(path)), work);
  }

  quantity(value: unknown, path: Path): Quantity {
    if (typeof value === "string") return parseForm(value, undefined, this.document.placeOf(path));
    if (typeof value !== "object" || value === null) return value as number;
    if (Array.isArray(value)) return value.map((item, at) => this.quantity(item, [...path, at]));
    return placed(
      Object.fromEntries(Object.entries(value).map(([key, item]) => [key, this.quantity(item, [...path, key])])),
      this.document.placeOf(path),
    );
  }

  /** A value that is to be worked out now, and so does not reach the equations as an expression. */
  form(value: unknown, path: Path): Form {
    const form = asForm(this.quantity(value, path), this.parameters);
    if (typeof value !== "number") this.frozen.push({ form, selects: path.at(-1) === "where" });
    return form;
  }

  /** Whether a parameter has gone into a value that was worked out, or with `selecting`, into a test that picks a group. */
  isFrozen(name: string, selecting = false): boolean {
    return this.frozen.some(
      ({ form, selects }) => (selects || !selecting) && inspect(undefined, seeded(form, { names: [name] })).seeded,
    );
  }

  /** Whether any mesh comes from a geometry, which takes the parameters too. */
  get meshesGeometry(): boolean {
    return /\.geo"/i.test(JSON.stringify(this.document.content.mesh));
  }

  /** Whether t changes anywhere. */
  private get hasTime(): boolean {
    return sectionsOf(this.document.content).some(
      ({ steps, analysis }) =>
        steps ?? analysis?.time ?? analysis?.loadSteps ?? analysis?.increments ?? analysis?.arcLength,
    );
  }

  /** The parameters that are plain numbers. */
  constantParameters(): Record<string, number> {
    const entries = Object.keys(this.parameters).flatMap((name) => {
      try {
        if (Array.isArray(this.parameters[name])) return [];
        const value = evaluateConstant(parseForm(name, this.parameters));
        return typeof value === "number" ? [[name, value]] : [];
      } catch (error) {
        if (error instanceof InputError) return [];
        throw error;
      }
    });
    return Object.fromEntries(entries);
  }

  constants(value: unknown, path: Path): number[] {
    return this.at(path, () => {
      const form = this.form(value, path);
      if (typeof value !== "number" && this.hasTime && inspect(undefined, form).timed)
        throw new InputError(
          "This is worked out once, so it cannot depend on t. A load that moves can be spread over cells or sides, as an expression in x and t.",
        );
      return [evaluateConstant<number | number[]>(form)].flat();
    });
  }

  /** Any part of the file, with its expressions as forms. Groups and points are checked before anything is solved. */
  part(mesh: Mesh, value: unknown, path: Path): unknown {
    const local = localOf(path);
    const key = path.at(-1) as string;
    const plain = PLAIN.includes(local[0] as string);
    // Here the keys are the user's own names.
    const named = (local.length === 2 && NAMED.includes(local[0] as string)) || (plain && local[2] === "until");
    if (local[0] === "solver" || local[0] === "without") return value;
    if (key === "outline" && this.outlines.has(path.join())) return this.outlines.get(path.join());
    if (local[0] === "outputs") return this.quantity(value, path);
    if (local.length === 1 && key === "name") return String(value);
    if (!named && key === "about" && local[0] === "report") return this.constants(value, path);
    if (local.length === 3 && NAMING[local[0] as string]?.includes(key) && typeof value !== "object")
      return String(value);
    if (local[0] === "interactions" && local.length === 3) {
      // A remote point may lie outside the mesh.
      if (key === "at" || key === "axis") return this.constants(value, path);
      const end = (each: unknown, at: number): unknown =>
        Array.isArray(each) ? this.constants(each, [...path, at]) : String(each);
      if (key === "between") return (value as unknown[]).map(end);
    }
    if (!named && key === "at") {
      const point = this.constants(value, path);
      this.at(path, () => (mesh.whole ? findPoint : probe)(mesh, point));
      return point;
    }
    if (
      !named &&
      value !== true &&
      (GROUPS.includes(key) ||
        (CONNECTED_GROUPS.includes(key) && local[0] === "interactions") ||
        (REPORTED_GROUPS.includes(key) && local[0] === "report"))
    ) {
      this.at(path, () => mesh.cells(value as Selector));
      return value;
    }
    if ((!named && WORDS.includes(key)) || (typeof value !== "object" && typeof value !== "string")) return value;
    if (typeof value === "string") return plain ? this.constants(value, path)[0] : this.quantity(value, path);
    const inner = (item: unknown, step: PropertyKey): unknown => this.part(mesh, item, [...path, step]);
    const translated = Array.isArray(value)
      ? value.map(inner)
      : Object.fromEntries(Object.entries(value as object).map(([name, item]) => [name, inner(item, name)]));
    return placed(translated, this.document.placeOf(path));
  }
}
