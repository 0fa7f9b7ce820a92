// The direction of a shell's fibres at the nodes of each cell. Cells that meet at a small angle share it, as the facets of one
// smooth surface; at a fold or a branch, each side has its own. A cell whose normal disagrees with its neighbours' is turned.
import { Field, Space, type Value } from "@ritzfem/dof";
import { elementOn } from "@ritzfem/dof/internal";
import { type Mesh, Region } from "@ritzfem/mesh";
import { blockOf, nodalBasis, referenceCell, VertexSets } from "@ritzfem/mesh/internal";

/** The cosine of the largest angle between normals that are taken for one, by the order of the cells. */
const SMOOTH = [0, 25, 10].map((degrees) => Math.cos((degrees * Math.PI) / 180));

export interface Directors {
  readonly field: Field<Value>;
  /** The cells whose normal is the opposite of what the order of their nodes gives. */
  readonly turned: Int32Array;
}

/** For each of the cells: the others that it shares an edge with alone, as their index plus 1, negative if they disagree. */
function neighboursOf(mesh: Mesh, cells: Int32Array): Int32Array {
  const edges = new VertexSets(2 * cells.length);
  // For each edge: how many cells have it, and the first two, each as its place in the result and its sense.
  const counts = new Int32Array(4 * cells.length);
  const seconds = new Int32Array(4 * cells.length);
  const rising = new Uint8Array(4 * cells.length);
  for (const [at, cell] of cells.entries()) {
    const nodes = mesh.cellNodes(cell);
    const corners = referenceCell(nodalBasis(blockOf(mesh, cell).type).shape).vertices.length;
    for (let k = 0; k < corners; k++) {
      const from = nodes[k];
      const to = nodes[(k + 1) % corners];
      const first = edges.give([from, to], 4 * at + k);
      rising[4 * at + k] = Number(from < to);
      counts[first]++;
      seconds[first] = 4 * at + k;
    }
  }
  const neighbours = new Int32Array(4 * cells.length);
  for (let first = 0; first < counts.length; first++) {
    if (counts[first] !== 2) continue;
    const second = seconds[first];
    const sign = rising[first] === rising[second] ? -1 : 1;
    neighbours[first] = sign * ((second >> 2) + 1);
    neighbours[second] = sign * ((first >> 2) + 1);
  }
  return neighbours;
}

/** 1 or -1 for each of the cells. Each connected sheet takes the side that most of its cells have. */
function signsOf(mesh: Mesh, cells: Int32Array): Int8Array {
  const neighbours = neighboursOf(mesh, cells);
  const signs = new Int8Array(cells.length);
  for (let seed = 0; seed < cells.length; seed++) {
    if (signs[seed] !== 0) continue;
    const sheet = [seed];
    let balance = 0;
    signs[seed] = 1;
    for (const at of sheet) {
      balance += signs[at];
      for (let k = 4 * at; k < 4 * at + 4; k++) {
        const other = Math.abs(neighbours[k]) - 1;
        if (other < 0 || signs[other] !== 0) continue;
        signs[other] = signs[at] * Math.sign(neighbours[k]);
        sheet.push(other);
      }
    }
    if (balance < 0) for (const at of sheet) signs[at] = -signs[at];
  }
  return signs;
}

/** One node of one cell: where its director goes, and how much its cell's normal counts there. */
interface Corners {
  readonly nodes: number[];
  readonly dofs: number[];
  readonly weights: number[];
  readonly orders: number[];
}

/**
 * Writes each cell's own unit normal at its nodes. Its weight is the sine of the cell's angle there over the lengths of the two
 * edges, which makes the mean exact on a sphere (Max, J. Graphics Tools 4, 1999).
 */
function ownNormals(unknowns: Space, directors: Field<Value>, cells: Int32Array, signs: Int8Array): Corners {
  const { space, values } = directors;
  const { mesh } = space;
  const { coordinates, coordinateDimension: axes } = mesh;
  const [field] = space.fields;
  const corners: Corners = { nodes: [], dofs: [], weights: [], orders: [] };
  const tables = new Map<string, Float64Array[]>();
  const a = new Float64Array(3);
  const b = new Float64Array(3);
  for (const [at, cell] of cells.entries()) {
    const { type } = blockOf(mesh, cell);
    const geometry = nodalBasis(type);
    const { basis, nodes: own } = elementOn(space, field, cell);
    const shared = elementOn(unknowns, unknowns.field("u"), cell).nodes;
    const nodes = mesh.cellNodes(cell);
    const gradientsAt = (point: readonly number[]): Float64Array => {
      const gradients = new Float64Array(2 * geometry.nodeCount);
      geometry.evaluate(point, new Float64Array(geometry.nodeCount), gradients);
      return gradients;
    };
    const table = tables.get(type) ?? basis.nodes.map(gradientsAt);
    tables.set(type, table);
    for (let local = 0; local < own.length; local++) {
      a.fill(0);
      b.fill(0);
      for (let k = 1; k < nodes.length; k++)
        for (let axis = 0; axis < axes; axis++) {
          const offset = coordinates[nodes[k] * axes + axis] - coordinates[nodes[0] * axes + axis];
          a[axis] += table[local][2 * k] * offset;
          b[axis] += table[local][2 * k + 1] * offset;
        }
      const dof = field.firstDof[own[local]];
      for (let axis = 0; axis < 3; axis++)
        values[dof + axis] = a[(axis + 1) % 3] * b[(axis + 2) % 3] - a[(axis + 2) % 3] * b[(axis + 1) % 3];
      const area = Math.sqrt(values[dof] ** 2 + values[dof + 1] ** 2 + values[dof + 2] ** 2);
      for (let axis = 0; axis < 3; axis++) values[dof + axis] *= signs[at] / area;
      let first = 0;
      let second = 0;
      for (let axis = 0; axis < 3; axis++) {
        const third = geometry.shape === "triangle" ? a[axis] - b[axis] : undefined;
        first += (local === 2 && third !== undefined ? third : a[axis]) ** 2;
        second += (local === 1 && third !== undefined ? third : b[axis]) ** 2;
      }
      corners.nodes.push(shared[local]);
      corners.dofs.push(dof);
      corners.weights.push(area / (first * second));
      corners.orders.push(geometry.order);
    }
  }
  return corners;
}

/** Gives the corners at one node, which may be of several surfaces, the mean normal of each. */
function smoothAt(
  own: readonly number[],
  { dofs, weights, orders }: Corners,
  normals: Float64Array,
  directors: Float64Array,
): void {
  const cosine = (one: number, other: number): number =>
    normals[dofs[one]] * normals[dofs[other]] +
    normals[dofs[one] + 1] * normals[dofs[other] + 1] +
    normals[dofs[one] + 2] * normals[dofs[other] + 2];
  const isSmooth = (one: number, other: number): boolean =>
    Math.abs(cosine(one, other)) > SMOOTH[Math.min(orders[one], orders[other])];
  const left = new Set(own);
  for (const seed of left) {
    const group = [seed];
    left.delete(seed);
    for (const one of group)
      for (const other of left) if (isSmooth(one, other) && left.delete(other)) group.push(other);
    const sum = [0, 1, 2].map((axis) =>
      group.reduce(
        (total, each) => total + Math.sign(cosine(seed, each)) * weights[each] * normals[dofs[each] + axis],
        0,
      ),
    );
    const length = Math.sqrt(sum[0] ** 2 + sum[1] ** 2 + sum[2] ** 2);
    const leanOf = (each: number): number =>
      (sum[0] * normals[dofs[each]] + sum[1] * normals[dofs[each] + 1] + sum[2] * normals[dofs[each] + 2]) / length;
    // The cells round the tip of a cone meet at small angles, but have no common normal.
    if (!group.every((each) => Math.abs(leanOf(each)) > SMOOTH[1])) continue;
    for (const each of group)
      for (let axis = 0; axis < 3; axis++)
        directors[dofs[each] + axis] = (Math.sign(leanOf(each)) * sum[axis]) / length;
  }
}

export function directorsOf(unknowns: Space, cells: Int32Array): Directors {
  const { mesh } = unknowns;
  const { order } = unknowns.field("u");
  const on = new Region({ cells });
  const field = new Field<Value>(
    new Space(mesh, { family: "discontinuous", order, components: 3, on, serendipity: false, ordering: "natural" }),
  );
  const signs = signsOf(mesh, cells);
  const corners = ownNormals(unknowns, field, cells, signs);
  const normals = field.values.slice();
  const around = Array.from({ length: mesh.coordinateDimension === 3 ? unknowns.nodes.count : 0 }, (): number[] => []);
  for (const [corner, node] of corners.nodes.entries()) around[node]?.push(corner);
  for (const own of around) if (own.length > 1) smoothAt(own, corners, normals, field.values);
  return { field, turned: cells.filter((_, at) => signs[at] < 0) };
}
