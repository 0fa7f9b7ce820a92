// The faces of two surfaces that may touch, with all that stays the same as they move. In 2D a face is a line.
//
// A "point" is a corner of the faces that meet smoothly there. A node on a crease has one for each side, as has a node of a shell.
import { basisOf } from "@ritzfem/dof/internal";
import { cross, dot, referenceCell } from "@ritzfem/mesh/internal";
import { type Facet, minus, type Point, type Shapes, scaleOf, times, unit } from "../facet.ts";
import { rimOf } from "../segments.ts";

/** Faces have a point in common if the cosine of the angle between their normals there is above this. */
const SMOOTH = Math.cos((40 * Math.PI) / 180);
/** The roughness of a flat face, and what a free edge adds to it. */
const ROUGHNESS = { flat: 1e-12, rim: 0.01 };
const CHORDS = { error: 2e-3, most: 4 };
/** A direction along no axis and no diagonal. */
const SKEW = [0.4237, 0.8171, 0.3909];

/** A face has this many numbers in a list of frames: two unit tangents, the outward unit normal, and its stretch. */
export const FRAME = 10;

export interface FaceOptions {
  readonly facet: Facet;
  /** 0 or 1. */
  readonly group: number;
  /** 1 if it looks along the facet's own normal, and -1 if against it. */
  readonly sense: number;
  /** Of a shell: how far the face lies from each node, outwards. */
  readonly heights?: readonly number[];
  /** How far behind it another face may be, and still be inside its body for sure. */
  readonly margin: number;
  /** The thickness of a plane model, or 1. */
  readonly depth: number;
}

/** What faces with the same shape functions share. */
export interface FaceShapes {
  readonly basis: Shapes;
  /** The shape functions of first order, and their values at each node. */
  readonly corners: Shapes;
  readonly cornersAtNodes: readonly Float64Array[];
  readonly centre: Point;
  readonly centreValues: Float64Array;
  readonly centreGradients: Float64Array;
}

export interface Face extends FaceOptions {
  readonly index: number;
  readonly shapes: FaceShapes;
  /** Places in `Faces.nodes`. */
  readonly nodes: readonly number[];
  /** The point of each corner, and the first area that belongs to it. */
  readonly points: readonly number[];
  readonly areas: Float64Array;
  /** The values of the shape functions along its rim, if that is curved. */
  readonly outline: readonly Float64Array[] | undefined;
  /** Whether it is flat but not affine, so that its shape functions are no polynomials in space. */
  readonly isDistorted: boolean;
  /** Of two faces that overlap, that of the lower rank bears the pressure. */
  readonly rank: number;
  /** By about what angle its normal may differ from that of the true surface. */
  roughness: number;
}

export interface SurfacePoint {
  /** Its place in `Faces.nodes`. */
  readonly node: number;
  readonly group: number;
  readonly normal: Point;
  readonly corners: { readonly face: Face; readonly corner: number }[];
  /** That of its smallest face. */
  size: number;
}

export interface FacesOptions {
  /** The group that bears the pressure. Undefined for a surface that touches itself. */
  readonly bearing: number | undefined;
  readonly axisymmetric: boolean;
  /** Whether areas are those of the deformed surfaces. */
  readonly stretches: boolean;
  /** The diagonal of the box around the model. */
  readonly extent: number;
}

/** The normal that the order of a facet's nodes gives. */
export function ownNormalOf(tangents: readonly Point[]): Point {
  return unit(tangents.length === 2 ? cross(tangents[0], tangents[1]) : [tangents[0][1], -tangents[0][0], 0]);
}

function valuesAt(basis: Shapes, reference: Point): Float64Array {
  const values = new Float64Array(basis.nodeCount);
  basis.evaluate(reference, values);
  return values;
}

function shapesOf(facet: Facet): FaceShapes {
  const { basis, shape } = facet;
  const { centre } = referenceCell(shape);
  const corners = basisOf("lagrange", shape, 1, false);
  const { values, gradients } = facet.at(centre);
  const cornersAtNodes = basis.nodes.map((node) => valuesAt(corners, node));
  return { basis, corners, cornersAtNodes, centre, centreValues: values, centreGradients: gradients };
}

function outlineOf(facet: Facet): Float64Array[] | undefined {
  if (facet.dimension < 2 || facet.isAffine || facet.basis.degree === 1) return undefined;
  const rim = rimOf(facet, CHORDS);
  const isCurved = rim.some(({ corner }) => corner === undefined);
  return isCurved ? rim.map(({ reference }) => valuesAt(facet.basis, reference)) : undefined;
}

export class Faces {
  readonly options: FacesOptions;
  readonly list: Face[] = [];
  readonly points: SurfacePoint[] = [];
  /** The nodes of the space that the faces have, and the three coordinates of each. */
  readonly nodes: readonly number[];
  readonly coordinates: Float64Array;
  /** Of the faces. */
  readonly dimension: number;
  /** The median size of the faces. */
  readonly size: number;
  readonly hasShells: boolean;

  constructor(given: readonly FaceOptions[], options: FacesOptions) {
    const places = new Map<number, number>();
    const coordinates: number[] = [];
    const shapes = new Map<Shapes, FaceShapes>();
    const pointsAt: number[][] = [];
    const placeOf = (node: number, position: Point): number => {
      if (!places.has(node)) {
        places.set(node, pointsAt.push([]) - 1);
        coordinates.push(...position);
      }
      return places.get(node) as number;
    };
    const pointAt = (node: number, group: number, normal: Point): number => {
      const { points } = this;
      const known = pointsAt[node].find((at) => points[at].group === group && dot(points[at].normal, normal) > SMOOTH);
      if (known !== undefined) return known;
      pointsAt[node].push(points.length);
      return points.push({ node, group, normal, corners: [], size: Number.POSITIVE_INFINITY }) - 1;
    };
    this.options = options;
    for (const [index, each] of given.entries()) {
      const { facet, group, sense } = each;
      const own = shapes.get(facet.basis) ?? shapesOf(facet);
      const nodes = facet.nodes.map((node, k) => placeOf(node, facet.points[k]));
      const normal = ownNormalOf(facet.tangents);
      const points = own.corners.nodes.map((corner, k) =>
        pointAt(nodes[k], group, times(facet.isAffine ? normal : ownNormalOf(facet.at(corner).tangents), sense)),
      );
      const isFlat = facet.points.every(
        (point) => Math.abs(dot(normal, minus(point, facet.centre))) < 1e-9 * facet.size,
      );
      const anyOrder = sense * dot(normal, SKEW) + (0.1 * dot(facet.centre, SKEW)) / options.extent;
      const face: Face = {
        ...each,
        index,
        shapes: own,
        nodes,
        points,
        areas: this.areasOf(each, own),
        outline: outlineOf(facet),
        isDistorted: isFlat && !facet.isAffine,
        rank: options.bearing === undefined ? anyOrder : Number(group !== options.bearing),
        roughness: ROUGHNESS.flat,
      };
      shapes.set(facet.basis, own);
      this.list.push(face);
      for (const [corner, at] of points.entries()) {
        this.points[at].corners.push({ face, corner });
        this.points[at].size = Math.min(this.points[at].size, facet.size);
      }
    }
    this.nodes = [...places.keys()];
    this.coordinates = Float64Array.from(coordinates);
    this.dimension = given[0].facet.dimension;
    this.size = Float64Array.from(given, ({ facet }) => facet.size).sort()[given.length >> 1];
    this.hasShells = given.some(({ heights }) => heights);
    this.measureRoughness();
  }

  /** The frame at the centre of each face, when each node has moved by three numbers of `motion`. */
  framesAt(motion: Float64Array): Float64Array {
    const { coordinates, dimension, list, options } = this;
    const frames = new Float64Array(FRAME * list.length);
    const tangents = [0, 1].slice(0, dimension).map(() => [0, 0, 0]);
    for (const { index, nodes, shapes, sense, facet } of list) {
      const origin = 3 * nodes[0];
      for (let along = 0; along < dimension; along++)
        for (let axis = 0; axis < 3; axis++) {
          let sum = 0;
          for (let k = 1; k < nodes.length; k++) {
            const at = 3 * nodes[k] + axis;
            const arm = coordinates[at] - coordinates[origin + axis] + (motion[at] - motion[origin + axis]);
            sum += shapes.centreGradients[k * dimension + along] * arm;
          }
          tangents[along][axis] = sum;
        }
      let widening = 0;
      for (let k = 0; options.axisymmetric && k < nodes.length; k++)
        widening += (shapes.centreValues[k] * motion[3 * nodes[k]]) / facet.centre[0];
      const first = unit(tangents[0]);
      const normal = ownNormalOf(tangents);
      const second = cross(normal, first);
      for (let axis = 0; axis < 3; axis++) {
        frames[FRAME * index + axis] = first[axis];
        frames[FRAME * index + 3 + axis] = second[axis];
        frames[FRAME * index + 6 + axis] = sense * normal[axis];
      }
      frames[FRAME * index + 9] = ((1 + widening) * scaleOf(tangents)) / scaleOf(facet.tangents);
    }
    return frames;
  }

  private areasOf({ facet, depth }: FaceOptions, { corners, cornersAtNodes }: FaceShapes): Float64Array {
    const areas = new Float64Array(corners.nodeCount);
    const { axisymmetric } = this.options;
    if (facet.isAffine && !axisymmetric) return areas.fill((depth * facet.size ** facet.dimension) / areas.length);
    facet.integrate(({ values, position }, weight) => {
      const area = weight * (axisymmetric ? 2 * Math.PI * position[0] : depth);
      for (let k = 0; k < values.length; k++)
        for (let corner = 0; corner < areas.length; corner++)
          areas[corner] += area * values[k] * cornersAtNodes[k][corner];
    });
    return areas;
  }

  private measureRoughness(): void {
    const normals = this.list.map(({ facet, sense }) => times(ownNormalOf(facet.tangents), sense));
    for (const face of this.list) {
      let turn = 0;
      let isOnRim = false;
      for (const [corner, at] of face.points.entries()) {
        const next = face.points[(corner + 1) % face.points.length];
        const others = this.points[at].corners.filter((each) => each.face !== face);
        isOnRim ||= !others.some((each) => this.dimension === 1 || each.face.points.includes(next));
        for (const other of others)
          turn = Math.max(turn, Math.hypot(...minus(normals[face.index], normals[other.face.index])));
      }
      face.roughness += turn + (isOnRim ? ROUGHNESS.rim : 0);
    }
  }
}
