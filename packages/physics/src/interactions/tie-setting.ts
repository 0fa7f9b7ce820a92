// What the ties of a model share: the field that they join, and how near two facets must be.

import { type Formulation, facetKey } from "@ritzfem/analysis/internal";
import {
  type CellSampler,
  cellSampler,
  type Facet,
  FacetMaker,
  type Foot,
  inspect,
  Segmenter,
  type Sum,
  Surface,
} from "@ritzfem/assembly/internal";
import type { Space, SpaceField } from "@ritzfem/dof";
import type { Form } from "@ritzfem/forms";
import { asForm } from "@ritzfem/forms/internal";
import { referenceCell } from "@ritzfem/mesh/internal";
import { type FiniteLinks, finiteLinksOf } from "./finite/links.ts";
import { rowsFrom } from "./finite/moving.ts";
import type { Joined, ThinSize, ThinSizes } from "./interaction.ts";

/** As fractions of the smaller facet: the default tolerance, and the least. */
const TOLERANCE = { usual: 0.05, least: 1e-9 };

export class TieSetting {
  readonly model: Formulation;
  readonly space: Space;
  readonly field: SpaceField;
  readonly rotation: SpaceField | undefined;
  readonly axisymmetric: boolean;
  /** Only a structure has them. */
  readonly sizes: ThinSizes | undefined;
  /** The dimension of the cells that are solids. */
  readonly solid: number;
  readonly maker: FacetMaker;
  /** Only at large displacement. */
  readonly finite: FiniteLinks | undefined;
  readonly segmenter = new Segmenter();
  private readonly depth: Form;
  private depths: CellSampler | undefined;

  constructor({ model, depth, axisymmetric, sizes }: Joined) {
    const { space, field, role } = model;
    this.model = model;
    this.space = space;
    this.field = field;
    this.rotation = role.fields.includes("rotation") ? space.field("rotation") : undefined;
    this.axisymmetric = axisymmetric;
    this.sizes = sizes;
    this.depth = depth;
    this.finite = finiteLinksOf(model);
    this.solid = sizes ? 3 : space.mesh.coordinateDimension;
    this.maker = new FacetMaker(space, field, this.solid);
  }

  keyOf({ nodes, shape }: Facet): string {
    return facetKey(this.field.name, nodes.slice(0, referenceCell(shape).vertices.length));
  }

  rotates(node: number): boolean {
    return this.rotation !== undefined && this.rotation.firstDof[node] >= 0;
  }

  /** Whether a facet is of a shell or a beam that has rotations. */
  bends({ outward, nodes }: Facet): boolean {
    return !outward && nodes.every((node) => this.rotates(node));
  }

  /** Whether it is a shell that bends, or a part of one. */
  isOfShell(facet: Facet): boolean {
    return this.space.mesh.cellDimension(facet.cell) === 2 && this.bends(facet);
  }

  sizeOf({ cell, inCell }: Facet): ThinSize | undefined {
    return this.space.mesh.cellDimension(cell) < this.solid ? this.sizes?.at(cell, inCell) : undefined;
  }

  /** The area of a wire, or the thickness of a sheet or a plane model. It is NaN if it depends on the unknowns. */
  depthOf({ cell, inCell }: Facet): number {
    const { space, depth } = this;
    if (!this.depths && inspect(space.mesh, depth, space).unknown) return Number.NaN;
    this.depths ??= cellSampler(space.mesh, asForm(depth, { t: 0 }), true);
    return this.depths(Int32Array.of(cell), { points: inCell, weights: [1] })[0];
  }

  /** An equation that small rigid motions meet. At large displacement, it turns with a node that has a rotation. */
  turningWith(node: number, equation: Sum): Sum {
    return this.finite?.corotated(equation, rowsFrom(this.dofOf(node, 3))) ?? equation;
  }

  /** The DOFs of a node are numbered 0 to 2 for the field, and 3 to 5 for the rotation. */
  dofOf(node: number, slot: number): number {
    return slot < 3 ? this.field.firstDof[node] + slot : (this.rotation as SpaceField).firstDof[node] + slot - 3;
  }
}

/** One side of a tie. */
export class TieSide extends Surface {
  private readonly setting: TieSetting;
  /** The distance that the user allows, if any. */
  private readonly given: number | undefined;
  private readonly margins = new Map<Facet, number>();
  private widest: number | undefined;

  constructor(setting: TieSetting, facets: readonly Facet[], given: number | undefined) {
    super(setting.space.mesh, facets);
    this.setting = setting;
    this.given = given;
  }

  withFacets(facets: readonly Facet[]): TieSide {
    return facets.length === this.facets.length && facets[0] === this.facets[0]
      ? this
      : new TieSide(this.setting, facets, this.given);
  }

  /** How far from one of its own facets a facet of another side may be. */
  toleranceOf(own: Facet, side: TieSide, other: Facet): number {
    const size = Math.min(own.size || other.size, other.size || own.size) || 1e-4 * this.setting.model.extent;
    return this.baseFor(size) + this.marginOf(own) + side.marginOf(other);
  }

  /** The most that this can be for any facet of that side. */
  reachOf(own: Facet, side: TieSide): number {
    side.widest ??= side.facets.reduce((most, facet) => Math.max(most, side.marginOf(facet)), 0);
    const size = own.size || this.setting.model.extent;
    // A curved facet reaches beyond the box around its nodes.
    const bulge = own.isAffine ? 0 : TOLERANCE.usual * size;
    return this.baseFor(size) + this.marginOf(own) + side.widest + bulge;
  }

  /** A point of another side that is within the tolerance of a node: the nearest, or the first that is found. */
  partnerOf(node: number, side: TieSide, which: "nearest" | "any"): Foot | undefined {
    const [own] = this.around.get(node) as Facet[];
    const isNear = ({ facet, distance }: Foot): boolean => distance <= this.toleranceOf(own, side, facet);
    const foot = side.nearest(this.pointOf(node), this.reachOf(own, side), which === "any" ? isNear : undefined);
    return foot && isNear(foot) ? foot : undefined;
  }

  private baseFor(size: number): number {
    return Math.max(this.given ?? TOLERANCE.usual * size, TOLERANCE.least * size);
  }

  /** The material of a shell or a beam reaches beyond its nodes, and by default the chords of a curve are allowed for. */
  private marginOf(facet: Facet): number {
    const margin =
      this.margins.get(facet) ??
      (this.setting.sizeOf(facet)?.reach ?? 0) + (this.given === undefined ? this.sagOf(facet) : 0);
    this.margins.set(facet, margin);
    return margin;
  }
}
