// Describes the unknowns of a space to the solvers, as data that an assembled matrix carries.
import type { Space, SpaceField } from "@ritzfem/dof";
import type {
  EdgeGraph,
  Kinematics,
  MatrixGeometry,
  NodeTable,
  NullCandidate,
  SolverHints,
} from "@ritzfem/storage/internal";
import { edgeGraphOf } from "./edges.ts";
import { geometryOf, geometryOfField, geometryOfStructure } from "./geometry.ts";
import { kinematicsOf } from "./kinematics.ts";
import { connectedParts, hingedBodies, nodesAround } from "./parts.ts";

/** Bodies that meet at a node or an edge cost products of their own. */
const HINGED_BODIES_TRIED = 32;

function nodeTableOf({ mesh, nodes, freeNodes }: Space): NodeTable {
  let numbers: Float64Array | undefined;
  return {
    meshName: mesh.name,
    axes: mesh.coordinateDimension,
    coordinates: nodes.coordinates,
    free: freeNodes,
    get numbers(): Float64Array {
      numbers ??= new Float64Array(mesh.nodeCount).map((_, node) => mesh.nodeNumber(node));
      return numbers;
    },
  };
}

/** The connected parts of a field, and then one by one the smallest bodies that can turn about a shared node or edge. */
function candidatesOf(space: Space, field: SpaceField): NullCandidate[] {
  const connected = connectedParts(space, field);
  const rotates = field.components > 1 && field.components === space.mesh.coordinateDimension;
  const bodies = rotates ? hingedBodies(space, field, connected.length) : [];
  const smallest = bodies.sort((a, b) => a.length - b.length).slice(0, HINGED_BODIES_TRIED);
  return [connected, ...smallest.map((body) => [body])].map((parts) => ({
    field,
    parts,
    get surroundings(): ArrayLike<number>[] {
      return nodesAround(space, field, parts);
    },
  }));
}

/** The hints for a matrix of `size` rows, which the `firstDof` of some fields of a space number. */
export function hintsForFields(space: Space, fields: readonly SpaceField[], size: number): SolverHints {
  let candidates: NullCandidate[] | undefined;
  let edges: EdgeGraph | undefined;
  let geometry: MatrixGeometry | undefined;
  let kinematics: Kinematics | undefined;
  const moves = fields === space.fields ? space.kinematics : undefined;
  // A constant is no natural null vector of edge or face elements, whose DOFs have signs. Of a structure, the
  // kinematics cover all but the scalars of other kinds of physics.
  const tried = fields.filter(({ blocks, components, family }) =>
    moves ? components === 1 && family === "lagrange" : !blocks[0].signs,
  );
  return {
    nodes: nodeTableOf(space),
    fields,
    get geometry(): MatrixGeometry {
      geometry ??= this.kinematics ? geometryOfStructure(space, this.kinematics) : geometryOf(space, fields, size);
      return geometry;
    },
    get kinematics(): Kinematics | undefined {
      kinematics ??= moves && kinematicsOf(space, moves);
      return kinematics;
    },
    get edges(): EdgeGraph | undefined {
      if (fields.length === 1 && fields[0].family === "nedelec") edges ??= edgeGraphOf(space, fields[0], size);
      return edges;
    },
    geometryOfField: (name) => geometryOfField(space, fields.find((field) => field.name === name) as SpaceField, size),
    get nullCandidates(): NullCandidate[] {
      candidates ??= tried.flatMap((field) => candidatesOf(space, field));
      return candidates;
    },
  };
}

/** The hints that all the matrices of a space share. */
export function hintsOf(space: Space): SolverHints {
  space.hints ??= hintsForFields(space, space.fields, space.dofCount);
  return space.hints;
}
