// `ritzfem solve --engine petsc`, which runs on each rank, and `ritzfem mesh partition`.

import { InputError } from "@ritzfem/base";
import { withCluster, writeParts } from "@ritzfem/distributed";
import { isPartsFile, requireParallelName } from "@ritzfem/distributed/internal";
import { beside } from "@ritzfem/formats/node";
import { DECK_FILE } from "@ritzfem/input/wording";
import { Destinations } from "./destinations.ts";
import { parametersOf, printSummary, type SolveFlags, summaryOf, wasStreamed } from "./summary.ts";

export function solveOnCluster(file: string, flags: SolveFlags): Promise<void> {
  const { out = [], json, detailed, set = [], engine: _engine, petsc, checkpoint, resume, ...solver } = flags;
  return withCluster(
    async (cluster) => {
      if (DECK_FILE.test(file))
        throw new InputError("The engine petsc cannot yet do decks. Use the local engine.", { file });
      if (detailed) throw new InputError("The engine petsc cannot yet do --detailed. Use the local engine.");
      if (checkpoint ?? resume)
        throw new InputError("The engine petsc cannot yet do checkpoints. Use the local engine.");
      for (const path of out) requireParallelName(path);
      const destinations = new Destinations(out);
      destinations.protect(file);
      const readers = destinations.inputs.readersFor(file);
      const { solution, report, seconds, warnings } = await cluster.solveProblemFile(file, {
        ...readers,
        readMesh(named, options) {
          const path = beside(file, named);
          destinations.protect(path);
          return isPartsFile(path) ? cluster.readMesh(path) : readers.readMesh(named, options);
        },
        parameters: parametersOf(set),
        solver,
        onFrame: destinations.series(cluster.seriesWriter),
      });
      try {
        await destinations.writeAll((path) => cluster.writeResults(path, solution), { inTime: wasStreamed(solution) });
      } finally {
        if (cluster.rank === 0)
          printSummary({ ...summaryOf(solution), ranks: cluster.size, report, seconds, warnings }, json);
      }
      for (const path of json || cluster.rank > 0 ? [] : out) console.log(`The result is in ${path}`);
    },
    { petsc: petsc?.join(" "), threads: solver.threads },
  );
}

export async function partitionCommand(file: string, out: string, { parts }: { parts: number }): Promise<void> {
  const { mesh } = await new Destinations([out]).inputs.results(file);
  for (const warning of mesh.warnings) console.error(`${file}: ${warning}`);
  const sizes = await writeParts(out, mesh, parts);
  console.log(`${out} has ${parts} parts of ${Math.min(...sizes)} to ${Math.max(...sizes)} cells.`);
}
