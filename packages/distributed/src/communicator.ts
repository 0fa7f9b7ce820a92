// Joins one rank's part of a mesh to the others', so that the ordinary analyses run on it.
import type { Communicator, DistributedMesh, SharedDofs } from "@ritzfem/analysis/internal";

import type { Space } from "@ritzfem/dof";
import { markedIndices } from "@ritzfem/mesh/internal";
import type { MeshPart } from "@ritzfem/meshing/internal";
import { numberDofs } from "./numbering.ts";
import { PetscSolver } from "./solver.ts";
import { Fetcher, type World } from "./world.ts";

/** PETSc's objects are not collected, so only the latest few solvers keep theirs. */
const KEPT_SOLVERS = 3;

function share(world: World, space: Space, owners: Int32Array): SharedDofs {
  const numbering = numberDofs(world, space, owners);
  const { numbers, owned, rows, total } = numbering;
  const ghosts = markedIndices(owned.map((own, dof) => Number(!own && numbers[dof] >= 0)));
  const fetcher = world.collectively(
    () =>
      new Fetcher(
        world.petsc,
        rows.length,
        Float64Array.from(ghosts, (dof) => numbers[dof]),
      ),
  );
  const piece = new Float64Array(rows.length);
  const solvers = new Set<PetscSolver>();
  const update = (values: Float64Array): Float64Array => {
    for (let at = 0; at < rows.length; at++) piece[at] = values[rows[at]];
    const theirs = world.collectively(() => fetcher.fetch(piece));
    for (let at = 0; at < ghosts.length; at++) values[ghosts[at]] = theirs[at];
    return values;
  };
  const keep = (count: number): void => {
    for (const solver of [...solvers].slice(0, Math.max(0, solvers.size - count))) {
      solver.update();
      solvers.delete(solver);
    }
  };
  const onSetUp = (solver: PetscSolver): void => {
    solvers.delete(solver);
    solvers.add(solver);
    keep(KEPT_SOLVERS);
  };
  return {
    count: total,
    owned,
    update,
    solver: (matrix, fixed, options) =>
      new PetscSolver({ world, space, numbering, update }, matrix, fixed, options, onSetUp),
    release() {
      keep(0);
      world.collectively(() => fetcher.release());
    },
  };
}

export function join(world: World, { mesh, owners }: MeshPart): DistributedMesh {
  const communicator: Communicator = {
    rank: world.rank,
    owned: new Uint8Array(owners.length).map((_, cell) => Number(owners[cell] === world.rank)),
    gather: (values) => world.gather(values),
    together: (work) => world.together(work),
    share: (space) => share(world, space, owners),
  };
  return Object.assign(mesh, { communicator });
}
