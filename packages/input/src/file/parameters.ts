// The parameters of a problem file whose values are in other files: tables, fields of results, and the data of its mesh.

import { fail, placed, together, within } from "@ritzfem/analysis/internal";
import { interpolate } from "@ritzfem/assembly";
import type { SurfaceOptions } from "@ritzfem/assembly/internal";
import { isSurfaceData, surfaceField } from "@ritzfem/assembly/internal";
import type { Place } from "@ritzfem/base";
import { InputError } from "@ritzfem/base";
import { ComplexField, type DataChoice, type DataOptions, Field, Space, type Value } from "@ritzfem/dof";
import type { NamedData } from "@ritzfem/dof/internal";
import { dofsOfData, hasData, namedData } from "@ritzfem/dof/internal";
import { type ParseOptions, parseResults, parseTable, type TableOptions } from "@ritzfem/formats";
import { pathFrom } from "@ritzfem/formats/internal";
import type { Quantities, Quantity } from "@ritzfem/forms";
import { type DataArray, type Mesh, Region, type Results } from "@ritzfem/mesh";
import { partedCellData, positionOf } from "@ritzfem/mesh/internal";
import type { ProblemDocument } from "./document.ts";
import { orderIn } from "./document.ts";
import { meshInUse } from "./lower-cells.ts";

type FileReader = NonNullable<ParseOptions["readFile"]>;

/** A parameter that is a mapping. */
interface Entry extends DataChoice, DataOptions, Pick<TableOptions, "columns" | "decimal"> {
  readonly file?: string;
  readonly field?: string;
  readonly outside?: Value;
}

type FieldEntry = Entry & { readonly name: string; readonly field: string };

const TABLE_KEYS = ["columns", "decimal"];
const FIELD_KEYS = ["data", "step", "time", "components", "outside"];
const RESULT_FILE = /\.(p?vtu|pvd|vtk|msh)$/i;
/** The endings of the names under which a real array, or the two parts of a complex one, are stored. */
const REAL = [""];
const COMPLEX = [".real", ".imag"];

/** Stands for a field until there is a mesh, so that whatever needs a constant refuses it. */
const notYetKnown: Quantity = () => Number.NaN;

export async function resultsIn(name: string, readFile: FileReader): Promise<Results> {
  return parseResults(await readFile(name), { name, readFile: (named) => readFile(pathFrom(name, named)) });
}

function checkEntry(entry: Entry): void {
  const stray = (entry.field === undefined ? FIELD_KEYS : TABLE_KEYS).find((key) => key in entry);
  if (entry.field !== undefined && stray) fail(`"${stray}" is for a table, and this is a field.`);
  if (entry.field !== undefined) return;
  if (stray) fail(`"${stray}" is for a field. Name one with "field".`);
  if (entry.file === undefined) fail('This needs a "file", a "field", or both.');
  if (RESULT_FILE.test(entry.file)) fail(`${entry.file} is no table. Name one of its fields with "field".`);
}

function endingsOf(results: Results, field: string): string[] {
  return !hasData(results, field) && COMPLEX.every((ending) => hasData(results, field + ending)) ? COMPLEX : REAL;
}

/** The two parts of a complex field get one shape. */
function fieldsOf(parts: readonly NamedData[], { components }: Entry): Field<Value>[] {
  const read = ({ mesh, kind, array }: NamedData, shape: Entry["components"]): Field<Value> => {
    const { space, values } = dofsOfData(mesh, kind, array, { components: shape });
    return new Field(space, values);
  };
  const fields = parts.map((part) => read(part, components));
  const widths = fields.map(({ space }) => space.field().width);
  return new Set(widths).size === 1 ? fields : parts.map((part) => read(part, Math.max(...widths)));
}

/** Whether nodes at one place have different values, as on the two sides of an interface between materials. */
function jumps(field: Field<Value>): boolean {
  const { mesh } = field.space;
  const { firstDof, width } = field.space.field();
  const seen = new Map<string, number>();
  for (const node of mesh === mesh.plain ? mesh.nodes(new Region({ sides: mesh.sides() })) : mesh.nodes()) {
    if (firstDof[node] < 0) continue;
    const place = positionOf(mesh, node).join();
    const other = seen.get(place) ?? firstDof[node];
    seen.set(place, other);
    for (let k = 0; k < width; k++) if (field.values[other + k] !== field.values[firstDof[node] + k]) return true;
  }
  return false;
}

/** The order on a problem's mesh that loses nothing of a field if its cells are the same as the field's, or finer. */
function orderFor(mesh: Mesh, { space }: Field<Value>, problemOrder: number): number {
  const { order } = space.field();
  return order === 0 ? 0 : Math.max(order, mesh.order, problemOrder);
}

function spaceFor(mesh: Mesh, parts: readonly Field<Value>[], order: number, mayEnd: boolean): Space {
  const { shape } = parts[0].space.field();
  return new Space(mesh, {
    family: order === 0 || mayEnd || parts.some(jumps) ? "discontinuous" : "lagrange",
    order,
    components: shape.length > 0 ? shape : 1,
    serendipity: false,
    ordering: "natural",
  });
}

function requireEverywhere({ space }: Field<Value>): void {
  const cell = space.field().support?.indexOf(0);
  if (cell !== undefined)
    fail(
      `The field has no value in cell ${space.mesh.cellNumber(cell)} of ${space.mesh.name}. Give one for such cells with "outside".`,
    );
}

/** The imaginary part is 0 where the real part has the value for `outside`. */
function outsideOf(part: number, outside: Value | undefined): Value | undefined {
  return part === 0 || outside === undefined ? outside : 0;
}

function onSurface(mesh: Mesh, parts: readonly Field<Value>[], { outside, ...options }: SurfaceOptions): Quantity {
  const [real, imag] = parts.map((part, at) =>
    surfaceField(mesh, part, { ...options, outside: outsideOf(at, outside) }),
  );
  return imag
    ? Object.assign(new ComplexField(real.space, new Float64Array(2 * real.values.length)), { real, imag })
    : real;
}

function quantityOn(
  mesh: Mesh,
  parts: readonly Field<Value>[],
  problemOrder: number,
  { name, outside }: FieldEntry,
  place: Place,
): Quantity {
  const [first] = parts;
  const order = orderFor(mesh, first, problemOrder);
  const error = (sentence: string): InputError => new InputError(`"${name}" ${sentence}`, place);
  if (isSurfaceData(first, mesh)) return onSurface(mesh, parts, { order, outside, error });
  if (first.space.mesh === mesh && outside === undefined) requireEverywhere(first);
  const unchanged = parts.length === 1 && first.space.mesh === mesh && !first.space.field().support;
  if (unchanged) return first;
  const space = spaceFor(mesh, parts, order, outside !== undefined);
  const real = together(mesh, () => interpolate(space, first, { outside }));
  if (parts.length === 1) return real;
  const imag = together(mesh, () => interpolate(space, parts[1], { outside: outsideOf(1, outside) }));
  const pairs = new Float64Array(2 * space.dofCount).map((_, at) => (at % 2 ? imag : real).values[at >> 1]);
  return new ComplexField(space, pairs);
}

export class FileParameters {
  private readonly document: ProblemDocument;
  private readonly entries: FieldEntry[] = [];
  /** The parts of each field of a result file, on that file's mesh. */
  private readonly fromFiles = new Map<FieldEntry, Field<Value>[]>();
  /** Why each file of the mesh lacks a field. */
  private readonly lacks = new Map<FieldEntry, unknown>();
  private firstMesh: Mesh | undefined;

  private constructor(document: ProblemDocument) {
    this.document = document;
  }

  /** Reads the files, and puts the rows of tables among the document's parameters. What is overridden is not read. */
  static async read(
    document: ProblemDocument,
    readFile: FileReader,
    overridden: readonly string[] = [],
  ): Promise<FileParameters> {
    const read = new FileParameters(document);
    const parameters: Record<string, unknown> = document.content.parameters ?? {};
    const files = new Map<string, Results>();
    for (const [name, value] of Object.entries(parameters)) {
      if (typeof value !== "object" || Array.isArray(value)) continue;
      const entry = { ...value, name } as FieldEntry;
      const { file, field, columns, decimal } = entry;
      read.at(entry, () => checkEntry(entry));
      parameters[name] =
        field === undefined
          ? parseTable(await readFile(file as string), { name: file, columns, decimal })
          : notYetKnown;
      if (field === undefined || overridden.includes(name)) continue;
      read.entries.push(entry);
      if (file === undefined) continue;
      const results = files.get(file) ?? (await resultsIn(file, readFile));
      files.set(file, results);
      const parts = (): NamedData[] =>
        endingsOf(results, field).map((ending) => namedData(results, field + ending, entry, file));
      read.fromFiles.set(
        entry,
        read.at(entry, () => fieldsOf(parts(), entry)),
      );
    }
    return read;
  }

  /** Of the data in a file of the mesh, what the parameters ask for, under the parameters' names. */
  select(results: Results, file: string): Results {
    const selected = { point: {} as Record<string, DataArray>, cell: {} as Record<string, DataArray> };
    for (const entry of this.entries.filter(({ file }) => file === undefined)) {
      for (const ending of endingsOf(results, entry.field)) {
        try {
          const { mesh, kind, array } = this.at(entry, () => namedData(results, entry.field + ending, entry, file));
          if (mesh.plain !== results.mesh.plain)
            this.at(entry, () => fail(`That step of ${file} has another mesh than the first. Give "file" too.`));
          selected[kind][entry.name + ending] = array;
        } catch (error) {
          // Another of the meshes that are merged may have it.
          if (!(error instanceof InputError) || hasData(results, entry.field)) throw error;
          this.lacks.set(entry, error);
        }
      }
    }
    const { mesh } = results;
    const cellData = mesh === mesh.plain ? partedCellData(mesh, selected.cell) : { cellData: selected.cell };
    return { mesh, pointData: selected.point, ...cellData };
  }

  /** Gives the fields on the problem's mesh, on a part of it or on a refinement. `own` is that mesh, with what was selected. */
  fieldsOn(own: Results): (mesh: Mesh) => Quantities {
    this.requireStill(own.mesh);
    const sources = this.entries.map(
      (entry) => this.fromFiles.get(entry) ?? this.at(entry, () => this.ownFields(entry, own)),
    );
    const order = orderIn(this.document.content) ?? 1;
    return (given) => {
      const mesh = this.entries.length > 0 ? meshInUse(given, this.document.content) : given;
      const fields = this.entries.map((entry, at) => [
        entry.name,
        this.at(entry, () => quantityOn(mesh, sources[at], order, entry, this.placeOf(entry))),
      ]);
      return Object.fromEntries(fields);
    };
  }

  /** The next mesh is that of another problem, and not this one's after a small move. */
  forgetMesh(): void {
    this.firstMesh = undefined;
  }

  private ownFields(entry: FieldEntry, own: Results): Field<Value>[] {
    const endings = endingsOf(own, entry.name);
    if (!hasData(own, entry.name + endings[0]))
      throw (
        this.lacks.get(entry) ??
        new InputError(`There is no field "${entry.field}", as the mesh comes from no file. Give "file" too.`)
      );
    return fieldsOf(
      endings.map((ending) => namedData(own, entry.name + ending, {})),
      entry,
    );
  }

  /** A derivative by the shape makes the mesh again. Nothing tells whether a field of another file would move with it. */
  private requireStill(mesh: Mesh): void {
    this.firstMesh ??= mesh;
    const [entry] = this.fromFiles.keys();
    if (entry && this.firstMesh.coordinates.some((value, at) => value !== mesh.coordinates[at]))
      this.at(entry, () => fail(`"${entry.name}" is a field of ${entry.file}, which cannot follow a mesh that moves.`));
  }

  private placeOf({ name }: FieldEntry): Place {
    return this.document.placeOf(["parameters", name]);
  }

  private at<T>(entry: FieldEntry, work: () => T): T {
    return within(placed({}, this.placeOf(entry)), work);
  }
}
