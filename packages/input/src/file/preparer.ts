// Makes a problem file ready to solve, with any values of its parameters. The mesh is kept while those that it uses stay.

import type { Problem } from "@ritzfem/analysis";
import { fail, placed } from "@ritzfem/analysis/internal";
import { decodeText, InputError } from "@ritzfem/base";
import type { ParseOptions } from "@ritzfem/formats";
import type { Quantities } from "@ritzfem/forms";
import type { Mesh, Results } from "@ritzfem/mesh";
import { resultsOf } from "@ritzfem/mesh/internal";
import { orderIn, type ProblemDocument } from "./document.ts";
import { meshInUse } from "./lower-cells.ts";
import { type Divider, Mesher, type MeshReader } from "./meshing.ts";
import { namesIn, namesReached, wordsIn } from "./names.ts";
import { meshOutlines } from "./outlines.ts";
import { FileParameters, resultsIn } from "./parameters.ts";
import type { Prepared } from "./shape-derivatives.ts";
import { Translator } from "./translator.ts";

/** Where the files and the values of a problem come from. */
export interface Sources extends Pick<ParseOptions, "readFile"> {
  /** Gives the mesh of a file, with its data if the problem uses any, in place of parsing what `readFile` gives. */
  readonly readMesh?: MeshReader;
  /** New values for the file's parameters. */
  readonly parameters?: Quantities;
}

/** A mesh, with what was worked out for it. */
interface Meshed extends Pick<Prepared, "fieldsOn"> {
  readonly mesh: Mesh;
  readonly fields: Quantities;
  readonly frozen: Translator["frozen"];
}

function problemOn(mesh: Mesh, document: ProblemDocument, translator: Translator): Problem {
  const {
    physics,
    units,
    mesh: _mesh,
    parameters: _parameters,
    sweep: _sweep,
    view: _view,
    ...rest
  } = document.content;
  const { adapt: _adapt, ...analysis } = rest.analysis ?? {};
  const given = Object.entries({ ...rest, analysis, ...(typeof physics === "object" && { physics }) });
  const inUse = meshInUse(mesh, document.content);
  const translated = given.map(([key, value]) => [key, translator.part(inUse, value, [key])]);
  const labels = Object.entries(units ?? {}).map(([name, label]) => [name, String(label)]);
  const problem = {
    ...Object.fromEntries(translated),
    ...(units && { units: placed(Object.fromEntries(labels), document.placeOf(["units"])) }),
    mesh,
    parameters: translator.parameters,
  };
  return placed(problem, document.placeOf(["physics"]));
}

function geometriesIn(value: unknown): string[] {
  if (typeof value === "string") return /\.geo$/i.test(value) ? [value] : [];
  return typeof value === "object" ? Object.values(value ?? {}).flatMap(geometriesIn) : [];
}

export class Preparer {
  private readonly document: ProblemDocument;
  private readonly files: FileParameters;
  private readonly sources: Required<Sources>;
  private readonly divider: Divider | undefined;
  private known: Promise<string[]> | undefined;
  private kept: { readonly key: string; readonly meshed: Meshed } | undefined;

  private constructor(document: ProblemDocument, files: FileParameters, sources: Required<Sources>, divider?: Divider) {
    this.document = document;
    this.files = files;
    this.sources = sources;
    this.divider = divider;
  }

  /** Reads the files of the parameters, but for those that are overridden or `swept`. */
  static async of(
    document: ProblemDocument,
    given: Sources,
    swept: readonly string[],
    divider?: Divider,
  ): Promise<Preparer> {
    const { readFile = (path: string): never => fail(`Reading ${path} needs the option readFile.`) } = given;
    const { readMesh = (name: string): Promise<Results> => resultsIn(name, readFile), parameters = {} } = given;
    const files = await FileParameters.read(document, readFile, [...Object.keys(parameters), ...swept]);
    return new Preparer(document, files, { readFile, readMesh, parameters }, divider);
  }

  /** With a mesh that is made anew. */
  async prepare(values: Quantities = {}): Promise<Prepared> {
    const started = performance.now();
    const translator = new Translator(this.document, { ...this.sources.parameters, ...values });
    return this.on(await this.mesh(translator), translator, started);
  }

  /** The mesh and the parameters, for which the rest of the file need not be right. */
  async prepareMesh(): Promise<{ mesh: Mesh; translator: Translator }> {
    const translator = new Translator(this.document, this.sources.parameters);
    const { mesh, fields } = await this.mesh(translator);
    Object.assign(translator.parameters, fields);
    return { mesh, translator };
  }

  /** For a point of a sweep, with the mesh of the point before if that would be the same. */
  async preparePoint(values: Quantities): Promise<Prepared> {
    const started = performance.now();
    const overrides = { ...this.sources.parameters, ...values };
    const translator = new Translator(this.document, overrides);
    const used = namesReached(await this.namesOfMesh(), { ...this.document.content.parameters, ...overrides });
    const key = JSON.stringify(Object.entries(values).filter(([name]) => used.has(name)));
    if (this.kept?.key === key) translator.frozen.push(...this.kept.meshed.frozen);
    else {
      this.kept = undefined;
      this.files.forgetMesh();
      this.kept = { key, meshed: await this.mesh(translator) };
    }
    return this.on(this.kept.meshed, translator, started);
  }

  /** The names in the description of the mesh and in its geometries. One that includes others may use any parameter. */
  namesOfMesh(): Promise<string[]> {
    const { mesh, parameters = {} } = this.document.content;
    const namesOfGeometry = async (path: string): Promise<string[]> => {
      try {
        const content = await this.sources.readFile(path);
        const names = wordsIn(typeof content === "string" ? content : decodeText(content));
        return names.includes("Include") || names.includes("Merge") ? Object.keys(parameters) : names;
      } catch (error) {
        // A program may give `readMesh` alone.
        if (error instanceof InputError) return Object.keys(parameters);
        throw error;
      }
    };
    this.known ??= Promise.all(geometriesIn(mesh).map(namesOfGeometry)).then((lists) => [
      ...(typeof mesh === "string" ? [] : namesIn(mesh)),
      ...lists.flat(),
    ]);
    return this.known;
  }

  private async mesh(translator: Translator): Promise<Meshed> {
    const { files, sources, divider } = this;
    const { content } = this.document;
    const readOwn = async (...given: Parameters<MeshReader>): Promise<Results> =>
      files.select(resultsOf(await sources.readMesh(...given)), given[0]);
    const { sweep: _sweep, ...unknowns } = { ...content, order: orderIn(content) };
    const { mesh, whole } = await new Mesher(translator, readOwn, unknowns).make(content.mesh, ["mesh"], divider);
    const fieldsOn = files.fieldsOn(whole);
    return { mesh, fieldsOn, fields: fieldsOn(mesh), frozen: [...translator.frozen] };
  }

  private async on({ mesh, fields, fieldsOn }: Meshed, translator: Translator, started: number): Promise<Prepared> {
    Object.assign(translator.parameters, fields);
    await meshOutlines(this.document.content, translator, this.sources.readMesh);
    const problem = problemOn(mesh, this.document, translator);
    return { problem, fieldsOn, translator, seconds: (performance.now() - started) / 1000 };
  }
}
