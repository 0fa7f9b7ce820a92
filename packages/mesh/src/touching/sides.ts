// The sides of the boundary that lie on each other, in a mesh that has as many dimensions as its space.

import { nodalBasis } from "../basis.ts";
import { dot } from "../geometry.ts";
import { cellOfSide, localSide } from "../members.ts";
import type { Mesh } from "../mesh.ts";
import { CellSearch } from "../nearest.ts";
import { referenceCell } from "../reference.ts";
import { markedIndices } from "../region.ts";
import { positionOf } from "../writing.ts";
import { Boxes } from "./boxes.ts";
import { Facet } from "./facet.ts";
import { skinOf } from "./skin.ts";
import { CLOSE, type Touch } from "./touch.ts";

/** Sides face each other if the cosine of their normals is below this. */
const FACING = -0.9;
/** Two curved sides that follow one surface are nearer than this fraction of their size. */
const CURVED_CLOSE = 4e-3;

/** Writes the outward unit normal of a side's vertices, which are `nodes[first + corner]`. */
function writeNormal(
  { coordinates: x, dimension }: Mesh,
  nodes: Int32Array,
  first: number,
  corners: readonly number[],
  normals: Float64Array,
  to: number,
): void {
  const a = dimension * nodes[first + corners[0]];
  const b = dimension * nodes[first + corners[1]];
  if (dimension === 2) {
    normals[to] = x[b + 1] - x[a + 1];
    normals[to + 1] = x[a] - x[b];
  } else {
    // The diagonals of a quadrilateral serve for a triangle too, whose first vertex stands for a fourth.
    const c = 3 * nodes[first + corners[2]];
    const d = 3 * nodes[first + corners[3 % corners.length]];
    for (let i = 0, j = 1, k = 2; i < 3; j = k, k = i++)
      normals[to + i] = (x[c + j] - x[a + j]) * (x[d + k] - x[b + k]) - (x[c + k] - x[a + k]) * (x[d + j] - x[b + j]);
  }
  const length = Math.sqrt(normals[to] ** 2 + normals[to + 1] ** 2 + normals[to + 2] ** 2);
  for (let axis = 0; axis < 3; axis++) normals[to + axis] /= length;
}

class Skin {
  private readonly mesh: Mesh;
  private readonly sides: Int32Array;
  private readonly boxes: Boxes;
  private readonly normals: Float64Array;
  /** Four for each side. The last is repeated if there are fewer. */
  private readonly vertices: Int32Array;

  constructor(mesh: Mesh) {
    this.mesh = mesh;
    this.sides = skinOf(mesh);
    this.boxes = new Boxes(this.sides.length);
    this.normals = new Float64Array(3 * this.sides.length);
    this.vertices = new Int32Array(4 * this.sides.length);
    let at = 0;
    for (const { type, nodes, firstCell, count } of mesh.blocks) {
      const { shape, nodeCount, sideNodes } = nodalBasis(type);
      const { sides } = referenceCell(shape);
      for (; at < this.sides.length && cellOfSide(this.sides[at]) < firstCell + count; at++) {
        const first = (cellOfSide(this.sides[at]) - firstCell) * nodeCount;
        const corners = sides[localSide(this.sides[at])];
        this.boxes.enclose(at, mesh, nodes, first, sideNodes[localSide(this.sides[at])], CLOSE);
        writeNormal(mesh, nodes, first, corners, this.normals, 3 * at);
        for (let k = 0; k < 4; k++) this.vertices[4 * at + k] = nodes[first + corners[Math.min(k, corners.length - 1)]];
      }
    }
  }

  /** Each pair is looked for among the sides that face forwards along an axis and those that face backwards. */
  visitFacing(visit: (a: number, b: number) => void): void {
    const { normals, sides } = this;
    for (let axis = 0; axis < this.mesh.dimension; axis++) {
      const forwards = new Uint8Array(sides.length);
      const backwards = new Uint8Array(sides.length);
      for (let at = 0; at < sides.length; at++) {
        forwards[at] = Number(normals[3 * at + axis] > 0.3);
        backwards[at] = Number(normals[3 * at + axis] < -0.3);
      }
      this.boxes.visitPairs(markedIndices(forwards), markedIndices(backwards), (a, b) => {
        let cosine = 0;
        let isNew = true;
        for (let k = 0; k < 3; k++) {
          const product = normals[3 * a + k] * normals[3 * b + k];
          cosine += product;
          if (k < axis && product < 0 && Math.min(Math.abs(normals[3 * a + k]), Math.abs(normals[3 * b + k])) > 0.3)
            isNew = false;
        }
        if (isNew && cosine < FACING && this.reaches(a, b) && this.reaches(b, a)) visit(a, b);
      });
    }
  }

  /** How two facing sides meet: over an area, or only along a line or at a point. */
  contactOf(a: number, b: number): { touch: Touch; overlaps: boolean } | undefined {
    const { mesh } = this;
    const sides = [this.sides[a], this.sides[b]];
    const facets = sides.map((side) => new Facet(mesh, mesh.sideVertices(side)));
    const normals = [a, b].map((at) => Array.from(this.normals.subarray(3 * at, 3 * at + 3)));
    // The two faces of a thin layer are not to be taken for one.
    const depths = sides.map((side, k) => {
      const heights = mesh.cellNodes(cellOfSide(side)).map((node) => dot(normals[k], positionOf(mesh, node)));
      return dot(normals[k], facets[k].centre) - Math.min(...heights);
    });
    const tolerance = Math.min(2 * CLOSE * Math.max(facets[0].radius, facets[1].radius), 0.1 * Math.min(...depths));
    const pointOn = (pointsOf: (k: number) => (readonly number[])[]): readonly number[] | undefined => {
      const [own, other] = [0, 1].map(
        (k) => () => pointsOf(k).find((each) => facets[1 - k].distanceTo(each) <= tolerance),
      );
      return own() ?? other();
    };
    const inside = pointOn((k) => facets[k].samples);
    const adjoin = facets[0].vertices.some((vertex) => facets[1].vertices.includes(vertex));
    const point =
      inside ?? (adjoin ? undefined : pointOn((k) => facets[k].pointsNear(facets[1 - k].centre, normals[1 - k])));
    if (!point) return undefined;
    const banks = facets.map(({ vertices }, k) => ({ cell: cellOfSide(sides[k]), side: sides[k], vertices }));
    return { touch: { point, banks }, overlaps: inside !== undefined };
  }

  /** Whether the vertices of a side are not all clear of the slab in which another lies. */
  private reaches(side: number, other: number): boolean {
    const { coordinates, dimension } = this.mesh;
    const { vertices, normals } = this;
    const origin = dimension * vertices[4 * other];
    let lowest = Number.POSITIVE_INFINITY;
    let highest = Number.NEGATIVE_INFINITY;
    let warp = 0;
    let size = 0;
    for (let k = 0; k < 8; k++) {
      const from = dimension * vertices[4 * (k < 4 ? side : other) + (k & 3)];
      let height = 0;
      for (let axis = 0; axis < dimension; axis++) {
        const offset = coordinates[from + axis] - coordinates[origin + axis];
        height += offset * normals[3 * other + axis];
        size = Math.max(size, Math.abs(offset));
      }
      if (k >= 4) warp = Math.max(warp, Math.abs(height));
      else {
        lowest = Math.min(lowest, height);
        highest = Math.max(highest, height);
      }
    }
    return Math.max(lowest, -highest) <= warp + 4 * CLOSE * size;
  }
}

/** The chords of the two faces of a thin curved wall may cross, although the faces themselves do not meet. */
function followOneSurface(mesh: Mesh, { banks }: Touch): boolean {
  return banks.some(({ side }, k) =>
    mesh.sideNodes(side as number).some((node) => {
      const other = banks[1 - k];
      const search = new CellSearch(mesh, other.cell, positionOf(mesh, node));
      return search.distanceToSide(localSide(other.side as number)) <= CURVED_CLOSE * search.size;
    }),
  );
}

/** Sides that only cross or graze count where none overlap, as on a curved seam whose two banks are divided differently. */
export function touchingSides(mesh: Mesh): Touch[] {
  const skin = new Skin(mesh);
  const overlapping: Touch[] = [];
  const grazing: Touch[] = [];
  skin.visitFacing((a, b) => {
    const contact = skin.contactOf(a, b);
    if (contact) (contact.overlaps ? overlapping : grazing).push(contact.touch);
  });
  if (grazing.length === 0) return overlapping;
  const explained = new Set(overlapping.flatMap(({ banks }) => banks.flatMap(({ vertices }) => vertices)));
  const others = grazing.filter(({ banks }) => !banks.some(({ vertices }) => vertices.some((v) => explained.has(v))));
  return [...overlapping, ...others.filter((touch) => mesh.order === 1 || followOneSurface(mesh, touch))];
}
