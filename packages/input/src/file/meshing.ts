// Makes the mesh that a problem file describes: a source, then steps that change it.

import { fail, requireWhole } from "@ritzfem/analysis/internal";
import { asFunction } from "@ritzfem/assembly/internal";
import { tellTask } from "@ritzfem/base";
import { Mesh, Region, type Results } from "@ritzfem/mesh";
import { type Census, censusOf, nodalBasis } from "@ritzfem/mesh/internal";
import {
  extract,
  extrude,
  type Grid,
  merge,
  mirror,
  refine,
  revolve,
  rotate,
  scale,
  toQuadrilaterals,
  translate,
} from "@ritzfem/meshing";
import { censusOfGrid, type GridKind, latticeOf, meshOfBricks, triangulateChecked } from "@ritzfem/meshing/internal";
import { carriedThrough, carriedToMerge, requireCarried } from "./carry.ts";
import type { Path } from "./document.ts";
import { censusAfter, requireRoomOn, type Unknowns } from "./forecast.ts";
import { meshInUse } from "./lower-cells.ts";
import { entitiesIn, namesIn } from "./names.ts";
import type { Translator } from "./translator.ts";

/** Fetches a mesh by its path, alone or with its data. The options are for a `.geo` file. */
export type MeshReader = (
  path: string,
  options: {
    readonly order?: number;
    readonly parameters: Readonly<Record<string, number>>;
    readonly ambiguous?: readonly string[];
  },
) => Mesh | Results | Promise<Mesh | Results>;

/** Fetches a mesh with the data that are to follow it through its steps. */
type DataReader = (...given: Parameters<MeshReader>) => Promise<Results>;

/** Gives this process its part of a mesh. */
export interface Divider {
  grid(kind: GridKind, options: Grid): Mesh;
  divide(mesh: Mesh): Mesh;
}

type Spec = Record<string, unknown>;

interface Step {
  readonly kind: string;
  readonly given: unknown;
  readonly path: Path;
}

/** What is still to come for a mesh: the steps, and whether it is then divided among processes. */
interface Future {
  readonly steps: readonly Step[];
  readonly divided: boolean;
}

const WORDS = ["name", "shape", "start", "end", "on"];
const LISTS = ["size", "cells", "origin"];

/** The sides, edges and nodes of a group at which a test holds. With no group, the test alone picks them, or cells. */
function groupOf(
  mesh: Mesh,
  on: string | undefined,
  where: (x: number, y: number, z: number) => number,
): Parameters<Mesh["addGroup"]>[1] {
  const test = (x: number, y: number, z: number): boolean => where(x, y, z) !== 0;
  if (on === undefined) return test;
  if (mesh.cells(on).length > 0)
    return new Region({ cells: mesh.cells(test).filter(Set.prototype.has, new Set(mesh.cells(on))) });
  const nodes = new Set(mesh.nodes(test).filter(Set.prototype.has, new Set(mesh.nodes(on))));
  return new Region({
    sides: mesh.sides(on).filter((side) => mesh.sideVertices(side).every((node) => nodes.has(node))),
    edges: mesh.edges(test).filter((edge) => mesh.edgeNodes(edge).every((node) => nodes.has(node))),
    nodes: [...nodes],
  });
}

/** A part of a divided mesh has only groups, so the entities and patches that a problem names become those. */
function withEntitiesOf(content: object, mesh: Mesh): Mesh {
  for (const name of entitiesIn(content)) {
    const region = mesh.named(name);
    if (region) mesh.addGroup(name, region);
  }
  return mesh;
}

const STEPS: Record<string, (mesh: Mesh, given: never) => Mesh> = {
  translate,
  rotate,
  scale,
  mirror,
  extrude,
  revolve,
  extract,
  toQuadrilaterals: (mesh, wanted: boolean) => (wanted ? toQuadrilaterals(mesh) : mesh),
  group(mesh, { name, on, where }: { name: string; on?: string; where: Parameters<typeof groupOf>[2] }) {
    if (mesh.addGroup(name, groupOf(mesh, on, where)).nodes(name).length === 0)
      fail(`Nothing of ${mesh.name} is in the group "${name}".`);
    return mesh;
  },
};

function merged(parts: readonly Results[]): Results {
  return carriedToMerge(parts, merge(parts.map(({ mesh }) => mesh)));
}

function takeStep(old: Results, { kind, given }: Step): Results {
  requireCarried(old, kind, given);
  tellTask(`Making the mesh (${kind})`);
  if (kind === "refine") return refine(old, typeof given === "number" ? { times: given } : (given as object));
  if (kind === "mirrorAndMerge") return merged([old, { ...old, mesh: mirror(old.mesh, given as never) }]);
  return carriedThrough(old, STEPS[kind](old.mesh, given as never), kind, given);
}

export class Mesher {
  private readonly translator: Translator;
  private readonly read: DataReader;
  private readonly content: Unknowns;
  /** Those of the meshes that were read, which steps would lose. */
  private readonly warnings: string[] = [];
  private readonly order: number | undefined;

  /** A mesh with curves gets the problem's order, up to 2. */
  constructor(translator: Translator, read: DataReader, content: Unknowns) {
    this.translator = translator;
    this.read = read;
    this.content = content;
    this.order = content.order ? Math.min(content.order, 2) : undefined;
  }

  /** Gives the mesh of this process, and that mesh with its data as it was before it was divided. */
  async make(given: string | Spec, path: Path, divider?: Divider): Promise<{ mesh: Mesh; whole: Results }> {
    const whole = await this.build(given, path, { steps: [], divided: divider !== undefined }, divider);
    const { mesh } = whole;
    const part = divider && !mesh.whole ? divider.divide(withEntitiesOf(this.content, mesh)) : mesh;
    part.notes.push(...this.warnings.filter((warning) => !part.warnings.includes(warning)));
    return { mesh: part, whole };
  }

  private async build(given: string | Spec, path: Path, after: Future, divider?: Divider): Promise<Results> {
    const { steps: listed = [], ...sources } = typeof given === "string" ? { file: given } : given;
    const only = (spec: object, here: Path, advice: string): [string, unknown] =>
      this.translator.at(here, () => (Object.keys(spec).length === 1 ? Object.entries(spec)[0] : fail(advice)));
    const steps = (listed as Spec[]).map((step, at): Step => {
      const [kind, value] = only(step, [...path, "steps", at], "A step does exactly one thing.");
      const here = [...path, "steps", at, kind];
      const given = kind === "extract" ? value : this.translator.at(here, () => this.numbers(value, here));
      return { kind, given, path: here };
    });
    const futureFrom = (step: number): Future => ({ ...after, steps: [...steps.slice(step), ...after.steps] });
    let results = await this.source(
      ...only(sources, path, "A mesh is exactly one of file, arrays, interval, rectangle, box, triangulate and merge."),
      path,
      futureFrom(0),
      steps.length === 0 ? divider : undefined,
    );
    for (const [at, step] of steps.entries()) {
      const { mesh } = results;
      this.translator.at(step.path, () => requireWhole(mesh, "steps on a mesh that is already divided"));
      const serendipity = mesh.blocks.some(({ type }) => nodalBasis(type).serendipity);
      this.forecast(censusOf(mesh), futureFrom(at), serendipity);
      results = this.translator.at(step.path, () => takeStep(results, step));
    }
    return results;
  }

  /** Refuses cells that are sure to become too many, for a step or for the problem. */
  private forecast(start: Census, { steps, divided }: Future, serendipity = false): void {
    let census = start;
    for (const { kind, given, path } of steps) {
      const next: Census | undefined = this.translator.at(path, () => censusAfter(census, kind, given));
      if (!next) return;
      census = next;
    }
    if (!divided) requireRoomOn(census, this.content, serendipity);
  }

  private async source(kind: string, value: unknown, above: Path, future: Future, divider?: Divider): Promise<Results> {
    const path = [...above, kind];
    if (kind === "file") return this.readFile(value as string);
    if (kind !== "merge")
      return { mesh: this.translator.at(path, () => this.generate(kind, value, path, future, divider)) };
    const parts: Results[] = [];
    for (const [at, part] of (value as Spec[]).entries()) parts.push(await this.build(part, [...path, at], future));
    return this.translator.at(path, () => {
      for (const { mesh } of parts) requireWhole(mesh, "a merge of meshes that are already divided");
      return merged(parts);
    });
  }

  private generate(kind: string, value: unknown, path: Path, future: Future, divider?: Divider): Mesh {
    const { translator, order } = this;
    tellTask("Making the mesh");
    if (kind === "arrays") {
      const {
        coordinates,
        cells,
        groups = {},
      } = value as { coordinates: unknown; cells: object; groups?: Record<string, object> };
      const regions = Object.entries(groups).map(([name, members]) => [name, new Region(members)]);
      return new Mesh({
        coordinates: this.numbers(coordinates, [...path, "coordinates"]) as number[][],
        cells,
        groups: Object.fromEntries(regions),
      });
    }
    if (kind === "triangulate") {
      const options = { order, ...(this.numbers(value, path) as object) };
      return triangulateChecked(options, (census) => this.forecast(census, future));
    }
    const { shape, ...numbers } = value as Spec;
    const grid = Object.fromEntries(
      LISTS.flatMap((key) => (key in numbers ? [[key, translator.constants(numbers[key], [...path, key])]] : [])),
    );
    const options = { ...grid, shape } as unknown as Grid;
    if (divider) return divider.grid(kind as GridKind, options);
    const lattice = latticeOf(kind as GridKind, options);
    this.forecast(censusOfGrid(lattice), future);
    return meshOfBricks(lattice);
  }

  /** A parameter that the problem itself uses may only share its name with a variable of a geometry. */
  private async readFile(path: string): Promise<Results> {
    const parameters = this.translator.constantParameters();
    const used = new Set(namesIn(this.content));
    const ambiguous = Object.keys(parameters).filter((name) => used.has(name));
    const results = await this.read(path, {
      order: this.order,
      parameters,
      ...(/\.geo$/i.test(path) && { ambiguous }),
    });
    this.warnings.push(...meshInUse(results.mesh, this.content).warnings);
    return results;
  }

  /** A value with its expressions worked out, or turned into functions where they may vary. */
  private numbers(value: unknown, path: Path): unknown {
    const { translator } = this;
    const key = path.at(-1) as string;
    if (WORDS.includes(key) || typeof value === "boolean" || typeof value === "number") return value;
    if (key === "curve") return translator.at(path, () => asFunction(translator.form(value, path), ["t"]));
    if (key === "size" || key === "where") {
      const compute = translator.at(path, () => asFunction(translator.form(value, path)));
      return key === "size" && !compute.varies
        ? compute()[0]
        : (x: number, y: number, z = 0): number => compute(x, y, z)[0];
    }
    if (Array.isArray(value)) return value.map((item, at) => this.numbers(item, [...path, at]));
    if (typeof value !== "string")
      return Object.fromEntries(
        Object.entries(value as Spec).map(([name, item]) => [name, this.numbers(item, [...path, name])]),
      );
    const constants = translator.constants(value, path);
    return constants.length === 1 ? constants[0] : constants;
  }
}
