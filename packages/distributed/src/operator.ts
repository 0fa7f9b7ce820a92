// Hands PETSc the rows that a rank owns. They are whole here, since the part has every cell around them.
import { together } from "@ritzfem/analysis/internal";
import { InputError, SolveError } from "@ritzfem/base";
import type { Space } from "@ritzfem/dof";
import { RigidMotions, requireNoMechanism } from "@ritzfem/solvers/internal";
import { CsrMatrix, type Matrix } from "@ritzfem/storage";
import { accumulateCounts } from "@ritzfem/storage/internal";
import type { Numbering } from "./numbering.ts";
import type { Handle, Petsc } from "./petsc.ts";
import { DETERMINE, type World } from "./world.ts";

/** A motion is free if its energy is this small relative to that of the diagonal alone. */
const CANCELLED = 1e-14;

/** How many DOFs each node has, if all have the same. */
export function blockSizeOf({ fields }: Space): number {
  return fields.length === 1 ? fields[0].components : 1;
}

/** Whether the DOFs of a node are a displacement or a velocity. */
export function isMotion(space: Space): boolean {
  return blockSizeOf(space) > 1 && blockSizeOf(space) === space.mesh.coordinateDimension;
}

/** The coordinate that goes with each DOF of a motion. */
function coordinatesOf({ fields: [{ firstDof, components }], nodes, dofCount, mesh }: Space): Float64Array {
  const coordinates = new Float64Array(dofCount);
  const { min, max } = mesh.bounds();
  for (let node = 0; node < firstDof.length; node++)
    for (let k = 0; k < components && firstDof[node] >= 0; k++)
      coordinates[firstDof[node] + k] = nodes.coordinates[node * components + k] - (min[k] + max[k]) / 2;
  return coordinates;
}

/** Both triangles of the rows. Zeros are left out, but for those that keep a block or a diagonal in place. */
function ownedRows(
  matrix: CsrMatrix,
  { rows, owned, numbers, total }: Numbering,
  blocked: boolean,
): [Int32Array, Int32Array | Float64Array, Float64Array] {
  const { rowStart, columns, values, mirrored, rowCount } = matrix;
  const placeOf = new Int32Array(rowCount);
  const next = new Int32Array(rows.length + 2);
  for (let at = 0; at < rows.length; at++) placeOf[rows[at]] = at;
  const visit = (put: (place: number, column: number, value: number) => void): void => {
    for (let row = 0; row < rowCount; row++) {
      for (let p = rowStart[row]; p < rowStart[row + 1]; p++) {
        const column = columns[p];
        if (values[p] === 0 && !blocked && column !== row) continue;
        if (owned[row]) put(placeOf[row], column, values[p]);
        if (mirrored && column !== row && owned[column]) put(placeOf[column], row, values[p]);
      }
    }
  };
  visit((place) => next[place + 2]++);
  accumulateCounts(next);
  const indices = new (total < 2 ** 31 ? Int32Array : Float64Array)(next[rows.length + 1]);
  const entries = new Float64Array(next[rows.length + 1]);
  visit((place, column, value) => {
    indices[next[place + 1]] = numbers[column];
    entries[next[place + 1]++] = value;
  });
  return [next.subarray(0, rows.length + 1), indices, entries];
}

/** A matrix of this rank's rows. It owns `columnCount` columns. */
export function createMatrix(
  petsc: Petsc,
  blockSize: number,
  columnCount: number,
  [starts, columns, values]: ReturnType<typeof ownedRows>,
): Handle {
  const matrix = petsc.get("MatCreate", petsc.world);
  petsc.call("MatSetSizes", matrix, starts.length - 1, columnCount, DETERMINE, DETERMINE);
  petsc.call("MatSetBlockSize", matrix, blockSize);
  petsc.call("MatSetType", matrix, "aij");
  const arrays = [petsc.integers(starts), petsc.integers(columns), values];
  // PETSc passes over the one that is not for its type.
  for (const name of ["MatSeqAIJSetPreallocationCSR", "MatMPIAIJSetPreallocationCSR"] as const)
    petsc.call(name, matrix, ...arrays);
  return matrix;
}

/** Tells multigrid of the rigid motions of a matrix whose rows here are some DOFs. */
export function addRigidMotions(petsc: Petsc, space: Space, rows: Int32Array, matrix: Handle): void {
  const places = petsc.get("VecCreateMPI", petsc.world, rows.length, DETERMINE);
  const coordinates = coordinatesOf(space);
  petsc.call("VecSetBlockSize", places, blockSizeOf(space));
  petsc.withEntries(places, rows.length, (entries) => entries.set(entries.map((_, at) => coordinates[rows[at]])));
  const modes = petsc.get("MatNullSpaceCreateRigidBody", places);
  petsc.call("MatSetNearNullSpace", matrix, modes);
  petsc.destroy("MatNullSpaceDestroy", modes);
  petsc.destroy("VecDestroy", places);
}

/** Every rank turns about the middle of the whole mesh. */
function motionsOfStructure({ mesh }: Space, hints: Matrix["hints"]): RigidMotions | undefined {
  const { min, max } = mesh.bounds();
  const middleOf = (axis: number): number =>
    axis < min.length ? (min[axis] + max[axis]) / 2 : axis === 2 ? mesh.planeOffset : 0;
  const radius = Math.max(...max.map((high, axis) => high - min[axis]));
  return hints?.kinematics && new RigidMotions(hints.kinematics, { centre: [0, 1, 2].map(middleOf), radius });
}

export function createOperator(petsc: Petsc, space: Space, numbering: Numbering, matrix: Matrix): Handle {
  if (!(matrix instanceof CsrMatrix))
    throw new InputError(`The engine petsc cannot yet do the storage ${matrix.storage}. Use csr.`);
  const { rows } = numbering;
  const blockSize = blockSizeOf(space);
  const operator = createMatrix(petsc, blockSize, rows.length, ownedRows(matrix, numbering, blockSize > 1));
  if (isMotion(space)) addRigidMotions(petsc, space, rows, operator);
  return operator;
}

/** The constants of each field, and the rotations of a motion. Every rank turns about the middle of the whole mesh. */
function* rigidMotions(space: Space, matrix: Matrix): Generator<[name: string, values: Float64Array]> {
  const ofStructure = motionsOfStructure(space, matrix.hints);
  for (let motion = 0; ofStructure && motion < ofStructure.count; motion++) {
    const way = motion < ofStructure.body.components ? "translate along" : "rotate about a line along";
    yield [
      `it can ${way} ${"xyz"[ofStructure.axisOf(motion)]}`,
      ofStructure.write(motion, new Float64Array(space.dofCount)),
    ];
  }
  const { min, max } = space.mesh.bounds();
  const pivot = { centre: Array.from(min, (low, axis) => (low + max[axis]) / 2), radius: 1 };
  const body = {
    axes: space.mesh.coordinateDimension,
    coordinates: space.nodes.coordinates,
    isMotion: isMotion(space) && space.mesh.dimension > 1,
  };
  for (const { name, firstDof, components, family } of space.fields) {
    if (family === "nedelec" || family === "raviart-thomas" || (ofStructure && components > 1)) continue;
    const motions = new RigidMotions({ ...body, components, firstDof }, pivot);
    for (let motion = 0; motion < motions.count; motion++) {
      const constant = isMotion(space)
        ? `it can translate along ${"xyz"[motion]}`
        : `${name} can change by any constant`;
      yield [motion < components ? constant : "it can rotate", motions.write(motion, new Float64Array(space.dofCount))];
    }
  }
}

/** An iteration may not notice that a model is free, so its rigid motions are tried on the matrix. */
export function requireHeld(
  world: World,
  space: Space,
  { rows, owned }: Numbering,
  matrix: Matrix,
  fixed: Uint8Array,
): void {
  // Each rank looks for a mechanism among its own rows.
  if (space.kinematics)
    together(space.mesh, () =>
      requireNoMechanism(
        matrix,
        fixed.map((marked, dof) => Number(marked || !owned[dof])),
      ),
    );
  const free = rows.filter((dof) => !fixed[dof]);
  const diagonal = matrix.diagonal();
  const forces = new Float64Array(fixed.length);
  const dot = (a: Float64Array, b: Float64Array, weights?: Float64Array): number => {
    let sum = 0;
    for (let at = 0; at < free.length; at++)
      sum += a[free[at]] * b[free[at]] * (weights ? Math.abs(weights[free[at]]) : 1);
    return sum;
  };
  const motions = Array.from(rigidMotions(space, matrix), ([name, values]) => ({ name, values }));
  for (const { values } of motions) for (let dof = 0; dof < values.length; dof++) if (fixed[dof]) values[dof] = 0;
  const energies = motions.map(({ values }) => {
    matrix.multiply(values, forces);
    return world.sum([...motions.map((other) => dot(other.values, forces)), dot(values, values, diagonal)]);
  });
  for (const [k, row] of energies.entries()) {
    const scale = row[motions.length];
    // A field with no diagonal, such as a pressure, is left to the factorisation.
    if (scale === 0) continue;
    if (Math.abs(row[k]) <= CANCELLED * scale)
      throw new SolveError("singular", `The model is not held: ${motions[k].name}. Prescribe more of it.`);
    for (const later of energies.slice(k + 1))
      for (let j = motions.length - 1; j >= k; j--) later[j] -= (later[k] * row[j]) / row[k];
  }
}
