// The facets that a continuous field has on cells, sides, edges and nodes.
import type { Space, SpaceField } from "@ritzfem/dof";
import { type Basis, basisOf, elementOn } from "@ritzfem/dof/internal";
import type { CellShape } from "@ritzfem/mesh";
import { blockOf, frameOf, meanOf, nodalBasis, pointInFrame, referenceCell } from "@ritzfem/mesh/internal";
import { Facet, type Point } from "./facet.ts";

/** A part of an element: its shape functions, and the element's node for each. */
interface Trace {
  readonly shape: CellShape;
  readonly basis: Basis;
  readonly locals: readonly number[];
  readonly inCell: Point;
}

function traceOf(shape: CellShape, element: Basis, corners: readonly number[], count: number): Trace {
  const inCell = meanOf(corners.map((corner) => referenceCell(shape).vertices[corner]));
  if (corners.length === 1)
    return { shape: "point", basis: basisOf("lagrange", "point", 1, false), locals: corners, inCell };
  const frame = frameOf(shape, corners);
  const basis = basisOf("lagrange", frame.shape, element.degree, count === 8);
  const locals = basis.nodes.map((node) => {
    const point = pointInFrame(frame, node);
    return element.nodes.findIndex((other) => other.every((value, axis) => Math.abs(value - point[axis]) < 1e-9));
  });
  return { shape: frame.shape, basis, locals, inCell };
}

export function pointOfNode({ nodes: { coordinates }, mesh }: Space, node: number): number[] {
  const axes = mesh.coordinateDimension;
  const first = node * axes;
  return [
    coordinates[first],
    axes > 1 ? coordinates[first + 1] : 0,
    axes > 2 ? coordinates[first + 2] : mesh.planeOffset,
  ];
}

export class FacetMaker {
  private readonly space: Space;
  private readonly field: SpaceField;
  /** The dimension of the cells that fill space, and so have an outside. */
  private readonly solid: number;
  private readonly traces = new Map<string, Trace>();

  constructor(space: Space, field: SpaceField, solid: number) {
    this.space = space;
    this.field = field;
    this.solid = solid;
  }

  ofCell(cell: number): Facet {
    const { basis, nodes } = elementOn(this.space, this.field, cell);
    const shape = this.shapeOf(cell);
    return this.made(cell, { shape, basis, locals: [...nodes.keys()], inCell: referenceCell(shape).centre });
  }

  ofSide(cell: number, side: number): Facet {
    const { mesh } = this.space;
    const { sides, vertices, dimension } = referenceCell(this.shapeOf(cell));
    const corners = mesh.cellNodes(cell).slice(0, vertices.length);
    const behind = dimension === this.solid ? meanOf(corners.map((node) => pointOfNode(this.space, node))) : undefined;
    return this.made(
      cell,
      this.traceOn(cell, sides[side], (basis) => basis.sideNodes[side].length),
      behind,
    );
  }

  ofEdge(cell: number, edge: number): Facet {
    const { edges } = referenceCell(this.shapeOf(cell));
    return this.made(
      cell,
      this.traceOn(cell, edges[edge], (basis) => basis.edgeNodes[edge].length),
    );
  }

  /** `local` is the node's place in the element. */
  ofNode(cell: number, local: number): Facet {
    const inCell = elementOn(this.space, this.field, cell).basis.nodes[local];
    return this.made(cell, { shape: "point", basis: basisOf("lagrange", "point", 1, false), locals: [local], inCell });
  }

  private shapeOf(cell: number): CellShape {
    return nodalBasis(blockOf(this.space.mesh, cell).type).shape;
  }

  private traceOn(cell: number, corners: readonly number[], countOf: (basis: Basis) => number): Trace {
    const { basis } = elementOn(this.space, this.field, cell);
    const key = `${basis.key} ${corners}`;
    const trace = this.traces.get(key) ?? traceOf(this.shapeOf(cell), basis, corners, countOf(basis));
    this.traces.set(key, trace);
    return trace;
  }

  private made(cell: number, { shape, basis, locals, inCell }: Trace, behind?: Point): Facet {
    const all = elementOn(this.space, this.field, cell).nodes;
    const nodes = locals.map((local) => all[local]);
    const points = nodes.map((node) => pointOfNode(this.space, node));
    return new Facet({ cell, inCell, shape, basis, nodes, points, behind });
  }
}
