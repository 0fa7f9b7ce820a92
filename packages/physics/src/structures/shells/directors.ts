// The direction of a shell's fibres at the nodes of each cell. Cells that meet at a small angle share it, as the facets of one
// smooth surface; at a fold or a branch, each side has its own.
import { Field, Space, type Value } from "@ritzfem/dof";
import { Region } from "@ritzfem/mesh";
import { nodalBasis } from "@ritzfem/mesh/internal";
import { runsOf, signsOf } from "./orientation.ts";

/** The cosine of the largest angle between normals that are taken for one, by the order of the cells. */
const SMOOTH = [0, 25, 10].map((degrees) => Math.cos((degrees * Math.PI) / 180));

export interface Directors {
  readonly field: Field<Value>;
  /** The cells whose normal is the opposite of what the order of their nodes gives. */
  readonly turned: Int32Array;
}

/** A corner is one node of one cell. Its number is that of its first DOF in the field of directors, over 3. */
interface Corners {
  /** For each node of the unknowns its first corner, and for each corner the next at its node; or -1. */
  readonly firsts: Int32Array;
  readonly nexts: Int32Array;
  /** How much its cell's normal counts, and the order of its cell. */
  readonly weights: Float64Array;
  readonly orders: Uint8Array;
}

const dot = (a: Float64Array, i: number, b: Float64Array, j: number): number =>
  a[3 * i] * b[3 * j] + a[3 * i + 1] * b[3 * j + 1] + a[3 * i + 2] * b[3 * j + 2];

/**
 * Writes each cell's own unit normal at its nodes. Its weight is the sine of the cell's angle there over the lengths of the two
 * edges, which makes the mean exact on a sphere (Max, J. Graphics Tools 4, 1999). On an edge, it is one over the cell's area.
 */
function writeNormals(unknowns: Space, { space, values }: Field<Value>, cells: Int32Array, signs: Int8Array): Corners {
  const { mesh } = space;
  const { coordinates, coordinateDimension: axes } = mesh;
  const [field] = space.fields;
  const count = values.length / 3;
  const firsts = new Int32Array(unknowns.nodes.count).fill(-1);
  const corners = {
    firsts,
    nexts: new Int32Array(count),
    weights: new Float64Array(count),
    orders: new Uint8Array(count),
  };
  // The tangents along r and s, and their difference, which is the third edge of a triangle.
  const t = new Float64Array(9);
  for (const { block, from, to } of runsOf(mesh, cells)) {
    const { shape, order, nodeCount, evaluate } = nodalBasis(block.type);
    const own = field.blocks[mesh.blocks.indexOf(block)];
    const shared = unknowns.field("u").blocks[mesh.blocks.indexOf(block)];
    for (const [local, point] of own.basis.nodes.entries()) {
      const gradients = new Float64Array(2 * nodeCount);
      evaluate(point, new Float64Array(nodeCount), gradients);
      const firstEdge = shape === "triangle" && local === 2 ? 2 : 0;
      const secondEdge = shape === "triangle" && local === 1 ? 2 : 1;
      const isMidside = local >= (shape === "triangle" ? 3 : 4);
      for (let at = from; at < to; at++) {
        const cell = cells[at] - block.firstCell;
        const origin = block.nodes[cell * nodeCount] * axes;
        for (let axis = 0; axis < axes; axis++) {
          let alongR = 0;
          let alongS = 0;
          for (let k = 1; k < nodeCount; k++) {
            const offset = coordinates[block.nodes[cell * nodeCount + k] * axes + axis] - coordinates[origin + axis];
            alongR += gradients[2 * k] * offset;
            alongS += gradients[2 * k + 1] * offset;
          }
          t[axis] = alongR;
          t[3 + axis] = alongS;
          t[6 + axis] = alongR - alongS;
        }
        const corner = field.firstDof[own.nodes[cell * own.stride + local]] / 3;
        values[3 * corner] = t[1] * t[5] - t[2] * t[4];
        values[3 * corner + 1] = t[2] * t[3] - t[0] * t[5];
        values[3 * corner + 2] = t[0] * t[4] - t[1] * t[3];
        const area = Math.sqrt(dot(values, corner, values, corner));
        for (let dof = 3 * corner; dof < 3 * corner + 3; dof++) values[dof] *= signs[at] / area;
        const node = shared.nodes[cell * shared.stride + local];
        corners.weights[corner] = isMidside
          ? 1 / area
          : area / (dot(t, firstEdge, t, firstEdge) * dot(t, secondEdge, t, secondEdge));
        corners.orders[corner] = order;
        corners.nexts[corner] = firsts[node];
        firsts[node] = corner;
      }
    }
  }
  return corners;
}

/** Gives the corners at each node, which may be of several surfaces, the mean normal of each. */
function smooth(normals: Float64Array, { firsts, nexts, weights, orders }: Corners): void {
  const done = new Uint8Array(nexts.length);
  const mean = new Float64Array(3);
  const group: number[] = [];
  for (const first of firsts)
    for (let seed = first; seed >= 0; seed = nexts[seed]) {
      if (done[seed]) continue;
      done[seed] = 1;
      group.length = 0;
      group.push(seed);
      mean.fill(0);
      for (const one of group) {
        const weight = Math.sign(dot(normals, seed, normals, one)) * weights[one];
        for (let axis = 0; axis < 3; axis++) mean[axis] += weight * normals[3 * one + axis];
        for (let other = nexts[seed]; other >= 0; other = nexts[other]) {
          if (done[other] || Math.abs(dot(normals, one, normals, other)) < SMOOTH[Math.min(orders[one], orders[other])])
            continue;
          done[other] = 1;
          group.push(other);
        }
      }
      const length = Math.sqrt(dot(mean, 0, mean, 0));
      // The cells round the tip of a cone meet at small angles, but have no common normal.
      if (!group.every((each) => Math.abs(dot(mean, 0, normals, each)) > SMOOTH[1] * length)) continue;
      for (const each of group) {
        const scale = Math.sign(dot(mean, 0, normals, each)) / length;
        for (let axis = 0; axis < 3; axis++) normals[3 * each + axis] = scale * mean[axis];
      }
    }
}

export function directorsOf(unknowns: Space, cells: Int32Array): Directors {
  const { mesh } = unknowns;
  const { order } = unknowns.field("u");
  const on = new Region({ cells });
  const space = new Space(mesh, {
    family: "discontinuous",
    order,
    components: 3,
    on,
    serendipity: false,
    ordering: "natural",
  });
  const field = new Field<Value>(space);
  const signs = signsOf(mesh, cells);
  smooth(field.values, writeNormals(unknowns, field, cells, signs));
  return { field, turned: cells.filter((_, at) => signs[at] < 0) };
}
