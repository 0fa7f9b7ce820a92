// What an assembled matrix says of its unknowns. It is only data, which the solvers take as their defaults: a block size,
// coordinates, candidates for a null space, and names for messages. A member that is costly is computed when it is read.
import { describePoint } from "@ritzfem/base";

export interface SolverHints {
  readonly nodes: NodeTable;
  readonly fields: readonly FieldRows[];
  readonly geometry: MatrixGeometry;
  /** The geometry of one field's own block, whose rows keep their order. */
  geometryOfField(name: string): MatrixGeometry;
  readonly nullCandidates: readonly NullCandidate[];
  /** Only for a structure, or a solid with connections. Its fields then have no `nullCandidates`. */
  readonly kinematics?: Kinematics;
  /** Only for a matrix of one field of edge elements. */
  readonly edges?: EdgeGraph;
  /** For a matrix whose diagonal does not tell the units of its unknowns: factors for rows and columns that remove them. */
  scales?: Float64Array;
}

/** The nodes that the unknowns belong to. */
export interface NodeTable {
  readonly meshName: string;
  /** How many coordinates a node has. */
  readonly axes: number;
  readonly coordinates: Float64Array;
  /** The numbers that the user knows the first nodes by. The later nodes were added by the elements, and have none. */
  readonly numbers: ArrayLike<number>;
  /** The nodes that no cell has, which follow all the others. One with no position is a single unknown. */
  readonly free: readonly {
    readonly title: string;
    readonly position?: readonly number[];
    readonly first: number;
    readonly size: number;
  }[];
}

/** How the nodes move and turn, the free ones too. */
export interface Kinematics {
  /** Of the displacement. A node has as many coordinates, and one rotation or three. */
  readonly components: number;
  readonly axes: number;
  readonly coordinates: Float64Array;
  /** The first row of the displacement and of the rotation at each node, or -1. */
  readonly firstDof: Int32Array;
  readonly firstRotation: Int32Array;
  /** The nodes of each body that can move without strain only as a whole. Bodies may share nodes. */
  readonly bodies: readonly Int32Array[];
  /** The other rows that may take part in a motion without strain. */
  readonly looseRows: Int32Array;
  /** Whether so much of the model is not solid that a factor is small, and multigrid is slow. */
  readonly slender: boolean;
}

/** The rows of one field. The components at a node follow each other. */
export interface FieldRows {
  readonly name: string;
  readonly components: number;
  /** The row of component 0 at each node, or -1. */
  readonly firstDof: Int32Array;
}

/** Parts that share no node. The constants and rigid motions of a field on each may be null vectors. */
export interface NullCandidate {
  readonly field: FieldRows;
  /** The nodes of each part. */
  readonly parts: readonly Int32Array[];
  /** For each part, the nodes that any field has in its cells. Only their rows feel a motion of the part. */
  readonly surroundings: readonly ArrayLike<number>[];
}

/** What multigrid needs. A block is `blockSize` consecutive unknowns. */
export interface MatrixGeometry {
  readonly blockSize: number;
  /** The coordinates of the blocks, one after another. */
  readonly coordinates?: Float64Array;
  /** Whether the blocks are not all displacements, so that the rigid motions must come from the `kinematics`. */
  readonly mixed?: boolean;
  /** For elements above first order: block i takes weights[p] of vertices[p], for p in [start[i], start[i + 1]). */
  readonly lowerOrder?: {
    readonly start: Int32Array;
    readonly vertices: Int32Array;
    readonly weights: Float64Array;
    /** The block that each vertex is. */
    readonly nodes: Int32Array;
  };
}

/** The discrete gradient of edge elements: row i is the integral along the edge from node tails[i] to node heads[i]. */
export interface EdgeGraph {
  readonly tails: Int32Array;
  readonly heads: Int32Array;
  /** The nodes' coordinates, `axes` for each. */
  readonly coordinates: Float64Array;
  readonly axes: number;
}

/** A node as messages show it, as in "node 17 at (0.5, 1)". */
export function describeNode({ axes, coordinates, numbers, free }: NodeTable, node: number): string {
  const { title, position } = free[node - coordinates.length / axes] ?? {};
  if (title) return position ? `${title} at ${describePoint(position)}` : title;
  const name = node < numbers.length ? `node ${numbers[node]}` : "the node";
  return `${name} at ${describePoint(coordinates.subarray(node * axes, (node + 1) * axes))}`;
}

/** The unknown of a row, as in "u[1] of node 17 at (0.5, 1)". */
export function describeUnknown({ nodes, fields }: SolverHints, row: number): string {
  for (const { name, components, firstDof } of fields) {
    const node = firstDof.findIndex((first) => first >= 0 && first <= row && row < first + components);
    if (node < 0) continue;
    const unknown = components > 1 ? `${name}[${row - firstDof[node]}]` : name;
    return `${unknown} of ${describeNode(nodes, node)}`;
  }
  const free = nodes.free.find(({ first, size }) => first <= row && row < first + size);
  if (!free?.position) return free?.title ?? "an unknown of no field";
  const half = free.size / 2;
  return `${row - free.first < half ? "u" : "rotation"}[${(row - free.first) % half}] of ${free.title}`;
}
