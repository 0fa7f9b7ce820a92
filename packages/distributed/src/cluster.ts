// A program that runs once on each rank of an MPI job.
import { writeSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import type { Solution } from "@ritzfem/analysis";
import { InputError, requireKnownKeys } from "@ritzfem/base";
import type { Value } from "@ritzfem/dof";
import { beside, pathOf, readBytes, readMesh, readMeshWithData } from "@ritzfem/formats/node";
import type { ProblemOptions, ProblemResult } from "@ritzfem/input";
import { solveProblemOn } from "@ritzfem/input/internal";
import type { Mesh } from "@ritzfem/mesh";
import type { box, Grid, interval, rectangle } from "@ritzfem/meshing";
import { type GridKind, latticeOf, partOf, partOfGrid } from "@ritzfem/meshing/internal";
import { setThreadCount } from "@ritzfem/solvers";
import { join } from "./communicator.ts";
import { ownersOf } from "./partition.ts";
import { isPartsFile, readPart } from "./parts-file.ts";
import { Petsc, PetscError } from "./petsc.ts";
import { requireParallelName, seriesOfPieces, writePieces } from "./results.ts";
import { World } from "./world.ts";

/** How to start. */
export interface ClusterOptions {
  /** PETSc's own options, such as "-ksp_monitor -pc_type gamg". They win over a problem's `solver`. */
  readonly petsc?: string;
  /** For assembly on each rank. The default is 1. */
  readonly threads?: number;
}

/**
 * One rank's view of the job. Its meshes are parts, and `solveHeat` and its like solve on all the parts at once. Every rank
 * must make the same calls in the same order, those of a solution's `value`, `integral` and `reaction` too.
 */
export interface Cluster {
  readonly rank: number;
  readonly size: number;
  /** These three make this rank's part alone. */
  readonly interval: typeof interval;
  readonly rectangle: typeof rectangle;
  readonly box: typeof box;
  /** This rank's part of a mesh that every rank has whole. */
  divide(mesh: Mesh): Mesh;
  /** Reads only this rank's part of a `.parts` file. Any other file is read whole, and divided. */
  readonly readMesh: typeof readMesh;
  solveProblemFile(path: string | URL, options?: ProblemOptions): Promise<ProblemResult>;
  /** Writes a `.pvtu` file of the last step, or a `.pvd` file of them all. */
  writeResults(path: string | URL, solution: Solution<Value>): Promise<void>;
  /** Gives a function that adds a step to a `.pvd` file. It suits a problem's `onFrame`. */
  seriesWriter(path: string | URL): (step: Solution<Value>) => void;
}

/** How long a rank in which PETSc has failed waits for rank 0 to say so. */
const GRACE_MS = 3000;
let started = false;

function clusterOf(world: World): Cluster {
  const { rank, size } = world;
  const grid = (kind: GridKind, options: Grid): Mesh => join(world, partOfGrid(latticeOf(kind, options), rank, size));
  const divide = (mesh: Mesh): Mesh => {
    const part = partOf(mesh, ownersOf(mesh, size), rank);
    Object.assign(part.mesh.repairs, mesh.repairs);
    return join(world, part);
  };
  const read: typeof readMesh = async (path, options) =>
    isPartsFile(pathOf(path)) ? join(world, await readPart(pathOf(path), rank, size)) : readMesh(path, options);
  return {
    rank,
    size,
    interval: (options) => grid("interval", options),
    rectangle: (options) => grid("rectangle", options),
    box: (options) => grid("box", options),
    divide,
    readMesh: (path, options) => read(path, options).then((mesh) => (mesh.whole ? mesh : divide(mesh))),
    async solveProblemFile(path, options) {
      const name = pathOf(path);
      return solveProblemOn({ grid, divide }, await readBytes(name), {
        name,
        readFile: (named) => readBytes(beside(name, named)),
        readMesh: (mesh, given) => (isPartsFile(mesh) ? read : readMeshWithData)(beside(name, mesh), given),
        ...options,
      });
    },
    async writeResults(place, solution) {
      const path = pathOf(place);
      requireParallelName(path);
      const steps = solution.steps?.map((step) => step.solution) ?? [solution];
      const frames = steps.flatMap((step) => (step.history ? step.frames : [step]));
      if (/\.pvd$/i.test(path)) frames.forEach(seriesOfPieces(world, path));
      else writePieces(world, path, frames[frames.length - 1]);
    },
    seriesWriter: (path) => seriesOfPieces(world, pathOf(path)),
  };
}

/**
 * Starts PETSc and MPI, runs `work`, and ends them; a process can do so once. If `work` fails on any rank, this throws on
 * rank 0, and on the others it ends the process quietly. If PETSc itself fails, the job is aborted with one message.
 */
export async function withCluster<T>(
  work: (cluster: Cluster) => T | Promise<T>,
  options: ClusterOptions = {},
): Promise<T> {
  requireKnownKeys(options, ["petsc", "threads"]);
  if (started) throw new InputError("MPI can be started only once in a process.");
  let petsc: Petsc;
  try {
    petsc = Petsc.load();
  } catch (error) {
    const { OMPI_COMM_WORLD_RANK, PMIX_RANK, PMI_RANK, SLURM_PROCID } = process.env;
    if (Number(OMPI_COMM_WORLD_RANK ?? PMIX_RANK ?? PMI_RANK ?? SLURM_PROCID ?? 0) !== 0) await setTimeout(GRACE_MS);
    throw error;
  }
  started = true;
  const world = new World(petsc);
  try {
    setThreadCount(options.threads ?? 1);
    if (options.petsc) world.collectively(() => petsc.call("PetscOptionsInsertString", null, options.petsc as string));
    const result = await work(clusterOf(world));
    world.collectively(() => petsc.call("PetscFinalize"));
    return result;
  } catch (error) {
    return fail(world, error);
  }
}

async function fail(world: World, own: unknown): Promise<never> {
  let error = own;
  try {
    world.agree({ error, final: true });
  } catch (agreed) {
    error = agreed;
  }
  if (error instanceof PetscError && world.size > 1) {
    // The others may be waiting inside PETSc, so no agreement is possible.
    await setTimeout(world.rank && GRACE_MS * (1 + Math.log2(world.rank)));
    writeSync(2, `${error.message}\n`);
    world.petsc.call("MPI_Abort", world.petsc.world, 1);
  }
  world.petsc.call("PetscFinalize");
  if (world.rank === 0) throw error;
  process.exit(0);
}
