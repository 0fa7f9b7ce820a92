// The points of a selection at which a symbol could stand. They are about equally dense, however fine the mesh is.
import { mapPoint, probe, pushForward } from "@ritzfem/dof/internal";
import { type Mesh, Region, type Selector, type ShownRemote } from "@ritzfem/mesh";
import {
  blockOf,
  boundaryOf,
  cellOfEdge,
  cellOfSide,
  cellTypeOf,
  dot,
  type Hit,
  localEdge,
  localSide,
  nodalBasis,
  referenceCell,
  sideOf,
  sideQuadrature,
} from "@ritzfem/mesh/internal";
import { once } from "../once.ts";
import type { Located } from "../settings.ts";
import type { Subdomain } from "../subdomain.ts";
import type { Depiction } from "./depiction.ts";
import { squareBetween } from "./spread.ts";

/** The distance between symbols lies between these fractions of the mesh's diagonal. */
const WIDEST = 1 / 15;
const CLOSEST = 1 / 45;
/** How many sites there are in that distance along a line, and across the whole of a surface. */
const ALONG_LINES = 8;
const ACROSS_SURFACES = 44;
const MOST_MEMBERS = 50_000;
const MOST_POINTS = 60_000;
const FINEST = 128;

export interface Site extends Hit {
  /** With three coordinates. */
  readonly position: readonly number[];
  /** The index in its cell of the side that it stands for. */
  readonly side?: number;
  /** The remote point that its symbol is drawn at, of which it is a foot. */
  readonly remote?: ShownRemote;
}

/** Where a condition acts. */
export interface Extent {
  readonly sites: readonly Site[];
  /** 0 for points, 1 for lines and 2 for surfaces. */
  readonly dimension: number;
  /** How far apart its symbols should be. */
  readonly spacing: number;
}

/** A vertex, an edge or a polygon of a cell. */
interface Patch {
  readonly cell: number;
  readonly corners: readonly number[];
  readonly side?: number;
}

const distance = (a: readonly number[], b: readonly number[]): number => Math.sqrt(squareBetween(a, b));

/** Points with `level` steps along each edge of a vertex, an edge or a polygon. */
function latticeOn(corners: readonly (readonly number[])[], level: number): number[][] {
  const [origin, first = origin] = corners;
  const last = corners[corners.length - 1];
  const points: number[][] = [];
  for (let j = 0; j <= (corners.length > 2 ? level : 0); j++) {
    const end = corners.length === 1 ? 0 : level - (corners.length === 3 ? j : 0);
    for (let i = 0; i <= end; i++)
      points.push(origin.map((x, axis) => x + (i * (first[axis] - x) + j * (last[axis] - x)) / (level || 1)));
  }
  return points;
}

function thinned(members: Int32Array): number[] {
  const count = Math.min(members.length, MOST_MEMBERS);
  return Array.from({ length: count }, (_, at) => members[Math.floor((at * members.length) / count)]);
}

export class Sites {
  readonly mesh: Mesh;
  private readonly subdomain: Subdomain;
  readonly diagonal: number;
  /** A cell at each node, or -1. It is one of the kind's own if there is any. */
  private readonly homes = once(() => {
    const homes = new Int32Array(this.mesh.nodeCount).fill(-1);
    for (const cell of this.subdomain.cells().toReversed()) {
      const { nodes, count, firstCell } = blockOf(this.mesh, cell);
      const width = nodes.length / count;
      for (let k = 0; k < width; k++) homes[nodes[(cell - firstCell) * width + k]] = cell;
    }
    return homes;
  });
  /** The sides of the boundary at each vertex. Among lines, every end counts, so that a joint faces away from its members. */
  private readonly outerSides = once(() => {
    const sides = new Map<number, number[]>();
    const ends = (): number[] =>
      [...this.subdomain.cells()].flatMap((cell) => this.shapeOf(cell).sides.map((_, end) => sideOf(cell, end)));
    for (const side of this.mesh.dimension === 1 ? ends() : this.subdomain.sides())
      for (const vertex of this.mesh.sideVertices(side)) sides.set(vertex, [...(sides.get(vertex) ?? []), side]);
    return sides;
  });

  constructor(subdomain: Subdomain) {
    const { min, max } = subdomain.mesh.bounds();
    this.mesh = subdomain.mesh;
    this.subdomain = subdomain;
    this.diagonal = Math.hypot(...max.map((high, axis) => high - min[axis]));
  }

  of({ on, at }: Located, over: Depiction["over"]): Extent {
    if (at !== undefined) return { sites: [this.siteAt(probe(this.mesh, at)[0])], dimension: 0, spacing: 0 };
    const { cells, sides, edges, nodes } = this.membersOf(on, over);
    const patches = [...this.patchesOfCells(cells), ...this.patchesOfSides(sides), ...this.patchesOfEdges(edges)];
    const atNodes = thinned(nodes).flatMap((node) => this.siteOfNode(node) ?? []);
    const dimension = patches.reduce((most, { corners }) => Math.max(most, Math.min(2, corners.length - 1)), 0);
    const low = [1 / 0, 1 / 0, 1 / 0];
    const high = [-1 / 0, -1 / 0, -1 / 0];
    const enclose = (position: readonly number[]): void => {
      for (let axis = 0; axis < 3; axis++) {
        low[axis] = Math.min(low[axis], position[axis]);
        high[axis] = Math.max(high[axis], position[axis]);
      }
    };
    for (const { position } of atNodes) enclose(position);
    const sizes = patches.map((patch) => {
      const corners = this.cornersOf(patch);
      corners.forEach(enclose);
      return Math.max(...corners.map((corner) => distance(corner, corners[0])));
    });
    const widest = this.diagonal * WIDEST * (this.mesh.dimension === 1 ? 0.6 : 1);
    const spacing = Math.max(this.diagonal * CLOSEST, Math.min(widest, distance(low, high) / 6));
    const grain = dimension === 2 ? distance(low, high) / ACROSS_SURFACES : spacing / ALONG_LINES;
    const sites = [...this.sitesOn(patches, sizes, grain), ...atNodes];
    if (dimension === 0) return { sites, dimension, spacing };
    // Of the sites in each box of a grid, the outermost is kept, so that corners and rims survive.
    const middle = low.map((value, axis) => (value + high[axis]) / 2);
    const boxes = new Map<number, Site>();
    for (const site of sites) {
      const box = site.position.reduce((key, x, axis) => 1024 * key + Math.round((x - middle[axis]) / grain), 0);
      const other = boxes.get(box);
      if (!other || distance(site.position, middle) > distance(other.position, middle)) boxes.set(box, site);
    }
    return { sites: [...boxes.values()], dimension, spacing };
  }

  siteOfNode(node: number): Site | undefined {
    const cell = this.homes()[node];
    if (!(cell >= 0)) return undefined;
    const { nodes } = nodalBasis(blockOf(this.mesh, cell).type);
    return this.siteAt({ cell, reference: nodes[this.mesh.cellNodes(cell).indexOf(node)] as number[] });
  }

  /** The outward unit normal: that of a site's own side, or the mean of the outer sides that it lies on. Zero if there is none. */
  normalAt({ cell, reference, side }: Site): number[] {
    const { mesh } = this;
    const { shape } = nodalBasis(blockOf(mesh, cell).type);
    const unit = ([x, y = 0, z = 0]: readonly number[]): number[] => {
      const length = Math.hypot(x, y, z);
      return length > 0 ? [x / length, y / length, z / length] : [0, 0, 0];
    };
    if (side !== undefined)
      return unit(pushForward(mapPoint(mesh, cell, reference), sideQuadrature(shape, side, 0).normal));
    const linear = nodalBasis(cellTypeOf(shape, 1));
    const weights = new Float64Array(linear.nodeCount);
    linear.evaluate(reference, weights);
    const vertices = mesh.cellNodes(cell).filter((_, at) => at < linear.nodeCount && weights[at] > 1e-6);
    const [first, ...others] = vertices.map((vertex) => this.outerSides().get(vertex) ?? []);
    const normals = first
      .filter((each) => others.every((sides) => sides.includes(each)))
      .map((each) => mesh.normal(each));
    const distinct = normals.filter((normal, at) => normals.findIndex((other) => dot(other, normal) > 0.99) === at);
    const sum = [0, 1, 2].map((axis) => distinct.reduce((total, normal) => total + (normal[axis] ?? 0), 0));
    return Math.hypot(...sum) > 1e-6 ? unit(sum) : [0, 0, 0];
  }

  /** What a selection holds, without the members that are only the parts of others. */
  private membersOf(on: Selector | undefined, over: Depiction["over"]): Region {
    const { mesh, subdomain } = this;
    if (typeof over === "function") {
      const sides =
        on === undefined ? [] : subdomain.sides(new Region({ sides: mesh.region(subdomain.resolve(on)).sides }));
      return over(new Region({ cells: subdomain.cells(on), sides }), mesh);
    }
    if (over === "nodes")
      return new Region({ nodes: mesh.nodes(on === undefined ? subdomain.region : subdomain.resolve(on)) });
    if (on === undefined || over === "cells") return new Region({ cells: subdomain.cells(on) });
    if (over === "sides") {
      const sides = subdomain.sides(on);
      return new Region(sides.length > 0 ? { sides } : { cells: subdomain.cells(on) });
    }
    const region = mesh.region(subdomain.resolve(on));
    const cells = subdomain.cells(region);
    const covered = new Uint8Array(mesh.nodeCount);
    const cover = (members: Region): void => {
      for (const node of mesh.nodes(members)) covered[node] = 1;
    };
    const isNew = (node: number): boolean => !covered[node];
    cover(new Region({ cells }));
    const sides = subdomain.sides(region).filter((side) => mesh.sideVertices(side).some(isNew));
    cover(new Region({ sides }));
    const edges = region.edges.filter((edge) => mesh.edgeNodes(edge).some(isNew));
    cover(new Region({ edges }));
    return new Region({ cells, sides, edges, nodes: region.nodes.filter(isNew) });
  }

  private shapeOf(cell: number): ReturnType<typeof referenceCell> {
    return referenceCell(nodalBasis(blockOf(this.mesh, cell).type).shape);
  }

  /** Solids are stood for by their outer sides. */
  private patchesOfCells(cells: Int32Array): Patch[] {
    const { mesh } = this;
    const solidCount = mesh.dimension === 3 ? mesh.plain.cellCount : 0;
    const solids = cells.filter((cell) => cell < solidCount);
    const outer = solids.length === 0 ? solids : solids.length === solidCount ? mesh.sides() : boundaryOf(mesh, solids);
    const thin = thinned(cells.subarray(solids.length));
    return [
      ...this.patchesOfSides(outer),
      ...thin.map((cell) => ({ cell, corners: [...this.shapeOf(cell).vertices.keys()] })),
    ];
  }

  private patchesOfSides(sides: Int32Array): Patch[] {
    return thinned(sides).map((side) => {
      const cell = cellOfSide(side);
      return { cell, side: localSide(side), corners: this.shapeOf(cell).sides[localSide(side)] };
    });
  }

  private patchesOfEdges(edges: Int32Array): Patch[] {
    return thinned(edges).map((edge) => {
      const cell = cellOfEdge(edge);
      return { cell, corners: this.shapeOf(cell).edges[localEdge(edge)] };
    });
  }

  private cornersOf({ cell, corners }: Patch): number[][] {
    const { coordinates, coordinateDimension: axes } = this.mesh;
    const nodes = this.mesh.cellNodes(cell);
    return corners.map((corner) =>
      [0, 1, 2].map((axis) => (axis < axes ? coordinates[nodes[corner] * axes + axis] : 0)),
    );
  }

  /** About `grain` apart. */
  private sitesOn(patches: readonly Patch[], sizes: readonly number[], grain: number): Site[] {
    const lattices = new Map<string, { reference: number[]; weights: Float64Array }[]>();
    const sites: Site[] = [];
    for (const [at, { cell, corners, side }] of patches.entries()) {
      const { type } = blockOf(this.mesh, cell);
      const steps = sizes[at] / grain;
      const affordable = (MOST_POINTS / patches.length) ** (corners.length > 2 ? 0.5 : 1);
      const level = steps < 0.7 ? 0 : 2 ** Math.ceil(Math.log2(Math.max(1, Math.min(steps, affordable / 2, FINEST))));
      const key = `${type} ${corners} ${level}`;
      if (!lattices.has(key)) {
        const { vertices } = this.shapeOf(cell);
        const points = latticeOn(
          corners.map((corner) => vertices[corner]),
          level,
        );
        lattices.set(
          key,
          points.map((reference) => ({ reference, weights: this.weightsAt({ cell, reference }) })),
        );
      }
      for (const { reference, weights } of lattices.get(key) ?? [])
        sites.push(this.siteAt({ cell, reference }, side, weights));
    }
    return sites;
  }

  private weightsAt({ cell, reference }: Hit): Float64Array {
    const { nodeCount, evaluate } = nodalBasis(blockOf(this.mesh, cell).type);
    const weights = new Float64Array(nodeCount);
    evaluate(reference, weights);
    return weights;
  }

  private siteAt({ cell, reference }: Hit, side?: number, weights = this.weightsAt({ cell, reference })): Site {
    const { coordinates, coordinateDimension: axes } = this.mesh;
    const { nodes, firstCell } = blockOf(this.mesh, cell);
    const nodeCount = weights.length;
    const position = [0, 0, 0];
    for (let k = 0; k < nodeCount; k++)
      for (let axis = 0; axis < axes; axis++)
        position[axis] += weights[k] * coordinates[nodes[(cell - firstCell) * nodeCount + k] * axes + axis];
    return { cell, reference, position, side };
  }
}
