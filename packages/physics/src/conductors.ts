// Sheets and wires beside the main cells, for the kinds with one potential. Each counts with the size that its material
// gives it, and takes supplies per area on the faces that it has of its own.

import type { Located } from "@ritzfem/analysis";
import { type Formulation, fail, type Outputs, sumOf, within } from "@ritzfem/analysis/internal";
import type { Form, Quantity } from "@ritzfem/forms";
import { builtInForm as form, Piecewise } from "@ritzfem/forms/internal";
import type { Mesh } from "@ritzfem/mesh";
import { Region, type Selector } from "@ritzfem/mesh";
import { holds, lowerGroupsIn, namesIn, sortedSet, VertexSets, verticesOf } from "@ritzfem/mesh/internal";
import { depthOf, type PlaneModel } from "./depth.ts";
import { borrowedSections, coveringSheets, stickingOut } from "./neighbours.ts";

/** The size of a material's cells across the directions that they lack. */
export interface ConductorSection {
  readonly on?: Selector;
  /** Of a sheet, which in a 2D model is a line. On main cells, it replaces the problem's `thickness`. */
  readonly thickness?: Quantity;
  /** The cross-section of a wire. */
  readonly area?: Quantity;
}

export const SECTION_KEYS = ["thickness", "area"];

/** The sides of a selection, and the cells whose own faces it has: lower cells that lie on none of those sides, or those of a rod. */
export interface Exposed {
  readonly sides: Int32Array;
  readonly cells: Int32Array;
}

function namesBoundary(mesh: Mesh, on: Selector | undefined): boolean {
  return namesIn(on).includes("boundary") && !mesh.plain.groups.has("boundary");
}

export class Conductors<M extends ConductorSection & { readonly perimeter?: Quantity }> {
  /** With each one's `on` narrowed to cells of one dimension, if lower cells take part. */
  readonly materials: readonly M[];
  /** What turns an integral over a cell or a side into one over a volume or an area. */
  readonly depth: Form;
  /** The measure of all its cells. */
  readonly dx: Form;
  readonly supplies: NonNullable<Outputs["supplies"]>[number][] = [];
  private readonly model: Formulation;
  /** The depth of the main cells. */
  private readonly modelDepth: Form;

  constructor(model: Formulation, problem: PlaneModel & { readonly materials: readonly M[] }) {
    this.model = model;
    this.modelDepth = depthOf(model, problem);
    this.dx = form`dx(${model.subdomain.spanned as Selector})`;
    const sizes: (readonly [Selector | undefined, Form])[] = [];
    this.materials = problem.materials.map((given) =>
      within(given, () => {
        const material = this.narrowed(given);
        model.reading(material, () => sizes.push([material.on, this.sizeOf(material, problem)]));
        return material;
      }),
    );
    const varies = sizes.some(([, size]) => size !== this.modelDepth);
    this.depth = varies ? form`${new Piecewise([[undefined, this.modelDepth], ...sizes])}` : this.modelDepth;
    model.traits.weight = this.depth;
  }

  /** With `faces`, "boundary" has the faces of the lower cells that stick out, and the sides of a rod that has a perimeter. */
  exposed(on: Selector | undefined, faces = true): Exposed {
    if (this.isRod) return this.exposedOfRod(on);
    const { subdomain } = this.model;
    const { mesh } = subdomain;
    const sides = subdomain.sides(on);
    if (!subdomain.spanned) return { sides, cells: new Int32Array() };
    const known = new VertexSets();
    for (const side of sides) known.give(mesh.sideVertices(side), 0);
    const named = subdomain.cells(lowerGroupsIn(mesh, on));
    const lower =
      faces && namesBoundary(mesh, on) ? subdomain.cells().filter((cell) => cell >= mesh.plain.cellCount) : undefined;
    const cells = lower ? sortedSet(named, stickingOut(mesh, lower)) : named;
    return { sides, cells: cells.filter((cell) => known.find(verticesOf(mesh, "cells", cell)) < 0) };
  }

  /** Adds what a condition lets out of the body, per area. */
  addOutflow(condition: Located, name: string, faces: boolean, value: Form): void {
    this.model.add(form`${value} * v * ${this.area(condition, name, faces)}`);
    this.supplies.push({ sides: () => this.exposed(condition.on).sides, perArea: form`-${value}` });
  }

  /** The area that a condition acts on, as a measure. Unless it may act on `faces`, it is refused on a lower cell that is no side. */
  area(condition: Located, name: string, faces: boolean): Form {
    const { model, depth } = this;
    const { mesh } = model.space;
    const { on, at } = condition;
    const plain = (): Form => form`${depth} * ${model.measure("sides", condition, name)}`;
    if (at !== undefined || !(this.isRod || (mesh.origin && on !== undefined))) return plain();
    const { sides, cells } = this.exposed(on, faces);
    const { sheets, bare } = coveringSheets(model, condition, name, sides);
    if (cells.length + sheets.length === 0) return plain();
    if (!faces && cells.length > 0)
      fail(
        `${name} acts on sides, but cell ${mesh.cellNumber(cells[0])} of "${on}" is a lower cell that lies on none. Give a supply per volume there.`,
      );
    const empty = namesIn(on).find((group) => Object.values(this.exposed(group)).every(({ length }) => length === 0));
    if (empty !== undefined) model.measure("sides", { on: empty }, name);
    const owners = this.owners();
    const terms = Array.from(new Set(cells.map((cell) => owners[cell])), (owner) => {
      const own = cells.filter((cell) => owners[cell] === owner);
      return form`${this.surfaceOf(this.materials[owner], own[0], name)} * dx(${new Region({ cells: own })})`;
    });
    if (sheets.length > 0) terms.push(form`${this.modelDepth} * dx(${new Region({ cells: sheets })})`);
    if (bare.length > 0) terms.push(form`${depth} * ds(${new Region({ sides: bare })})`);
    return sumOf(terms);
  }

  /** The volume that a supply acts in, as a measure. It may take in the sheets and wires of other kinds: see `borrowedSections`. */
  volume(condition: Located, name: string, follows: boolean): Form {
    const { model, depth } = this;
    const { mesh } = model.space;
    const borrowed = condition.at === undefined ? borrowedSections(model, condition, name, follows) : [];
    const terms = borrowed.map(({ cells, key, size }) => {
      const isLineInPlane = key === "thickness" && mesh.plain.coordinateDimension === 2;
      const across = isLineInPlane && mesh.cellDimension(cells[0]) === 1 ? this.modelDepth : 1;
      return form`${model.quantity(size)} * ${across} * dx(${new Region({ cells })})`;
    });
    const taken = sortedSet(...borrowed.map(({ cells }) => cells));
    const isOwn = (part: Selector): boolean =>
      model.subdomain.cells(part).length > 0 || !mesh.cells(part).some((cell) => holds(taken, cell));
    const parts =
      condition.on === undefined || borrowed.length === 0
        ? undefined
        : ([condition.on].flat() as Selector[]).filter(isOwn);
    if (parts?.length !== 0)
      terms.push(form`${depth} * ${model.measure("cells", parts ? { on: parts } : condition, name)}`);
    return sumOf(terms);
  }

  /** Whether the main cells are lines, of which some have a perimeter. */
  private get isRod(): boolean {
    return this.model.space.mesh.dimension === 1 && this.materials.some(({ perimeter }) => perimeter !== undefined);
  }

  /** The index of each cell's material. */
  private owners(): Int32Array {
    const { mesh } = this.model.space;
    const owners = new Int32Array(mesh.cellCount);
    for (const [at, { on }] of this.materials.entries()) for (const cell of mesh.cells(on)) owners[cell] = at;
    return owners;
  }

  /** A group of cells stands for their lateral surface alone. With no selection, it is that of all which have a perimeter. */
  private exposedOfRod(on: Selector | undefined): Exposed {
    const { subdomain } = this.model;
    const { mesh } = subdomain;
    const owners = this.owners();
    const lateral = subdomain.cells().filter((cell) => this.materials[owners[cell]].perimeter !== undefined);
    if (on === undefined) return { sides: new Int32Array(), cells: lateral };
    const parts = ([on].flat() as Selector[]).map((part): Exposed => {
      const sides = subdomain.sides(part);
      if (namesBoundary(mesh, part)) return { sides, cells: lateral };
      const selected = mesh.region(part).cells.filter((cell) => cell < mesh.plain.cellCount);
      const cells = subdomain.cells(new Region({ cells: selected }));
      return { sides: typeof part === "string" && cells.length > 0 ? new Int32Array() : sides, cells };
    });
    return {
      sides: sortedSet(...parts.map(({ sides }) => sides)),
      cells: sortedSet(...parts.map(({ cells }) => cells)),
    };
  }

  /** A material holds on lower cells only by naming them, and then on no others. */
  private narrowed(material: M): M {
    const { mesh } = this.model.space;
    if (!mesh.origin) return material;
    const lower = mesh.cells(lowerGroupsIn(mesh, material.on));
    const main = mesh.cells(material.on).filter((cell) => cell < mesh.plain.cellCount);
    const dimensions = new Set([...main.subarray(0, 1), ...lower].map((cell) => mesh.cellDimension(cell)));
    if (dimensions.size > 1)
      fail(`This material is on cells of dimension ${[...dimensions].join(" and ")}. Give one for each dimension.`);
    return main.length > 0 ? { ...material, on: new Region({ cells: main }) } : material;
  }

  private sizeOf({ on, thickness, area, perimeter }: M, { model: kind }: PlaneModel): Form {
    const { model, modelDepth } = this;
    const { mesh } = model.space;
    const [cell] = mesh.origin ? mesh.cells(on) : [];
    const dimension = cell === undefined ? mesh.dimension : mesh.cellDimension(cell);
    const isLower = dimension < mesh.dimension;
    const isRound = kind === "axisymmetric";
    const size = thickness ?? area;
    if (dimension === 0) fail(`"${on}" is made of points, which conduct nothing. Name lines or surfaces.`);
    if (thickness !== undefined && area !== undefined) fail('Give "thickness" or "area", not both.');
    if (area !== undefined && (dimension > 1 || isRound))
      fail('Only a line has an "area", and not in an axisymmetric model.');
    const isSheet = dimension === 2 || (area === undefined && isLower && mesh.plain.coordinateDimension === 2);
    if (perimeter !== undefined && (isSheet || dimension > 1 || isRound))
      fail('Only a wire or a rod has a "perimeter", and not in an axisymmetric model.');
    model.requirePositive({ perimeter }, on);
    if (size === undefined && isLower)
      fail(
        `"${on}" has no cells of dimension ${mesh.dimension}, but ${dimension === 2 ? "surfaces" : "lines"}. To let them conduct, give this material its ${isSheet ? '"thickness"' : '"area"'}.`,
      );
    if (size === undefined) return modelDepth;
    if (!isLower && (isRound || dimension === 3))
      fail("Only a plane model has a thickness, or a material that names lower cells or sides.");
    model.requirePositive({ thickness, area }, on);
    return isSheet && dimension === 1 ? form`${model.quantity(size)} * ${modelDepth}` : model.quantity(size);
  }

  /** The area of a lower cell's own faces, per unit of its measure: both of a sheet, or all round a wire. */
  private surfaceOf({ area, perimeter }: M, cell: number, name: string): Form {
    const { mesh } = this.model.space;
    if (perimeter !== undefined) return this.model.quantity(perimeter);
    if (mesh.cellDimension(cell) === 2) return form`2`;
    if (area === undefined && mesh.dimension === 2 && mesh.plain.coordinateDimension === 2)
      return form`2 * ${this.modelDepth}`;
    return fail(`${name} on a wire needs a "perimeter" in the material of cell ${mesh.cellNumber(cell)}.`);
  }
}
