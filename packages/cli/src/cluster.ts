// `ritzfem solve --engine petsc`, which runs on each rank, and `ritzfem mesh partition`.

import { together } from "@ritzfem/analysis/internal";
import { InputError } from "@ritzfem/base";
import { withCluster, writeParts } from "@ritzfem/distributed";
import { isPartsFile, requireParallelName } from "@ritzfem/distributed/internal";
import { encodeTable } from "@ritzfem/formats";
import { beside, writeWhole } from "@ritzfem/formats/node";
import type { ProblemOptions, ProblemResult } from "@ritzfem/input";
import { DECK_FILE } from "@ritzfem/input/wording";
import { parametersOf, sweepOf } from "./assignments.ts";
import { Destinations } from "./destinations.ts";
import { checkPictures } from "./output.ts";
import { withProgress } from "./progress.ts";
import { printSummary, type SolveFlags, solverOf, summaryOf, wasStreamed } from "./summary.ts";

export function solveOnCluster(file: string, flags: SolveFlags): Promise<void> {
  const { out = [], table, json, detailed, set = [], petsc, checkpoint, resume } = flags;
  const solver = solverOf(flags);
  return withCluster(
    async (cluster) => {
      if (DECK_FILE.test(file))
        throw new InputError("The engine petsc cannot yet do decks. Use the local engine.", { file });
      if (detailed) throw new InputError("The engine petsc cannot yet do --detailed. Use the local engine.");
      if (checkpoint ?? resume)
        throw new InputError("The engine petsc cannot yet do checkpoints. Use the local engine.");
      for (const path of out) requireParallelName(path);
      await checkPictures(out, flags.size);
      const isFirst = cluster.rank === 0;
      const destinations = new Destinations(out, table);
      destinations.protect(file);
      const readers = destinations.inputs.readersFor(file);
      let result: ProblemResult | undefined;
      const work = async (onProgress?: ProblemOptions["onProgress"]): Promise<void> => {
        const solved = await cluster.solveProblemFile(file, {
          ...readers,
          readMesh(named, options) {
            const path = beside(file, named);
            destinations.protect(path);
            return isPartsFile(path) ? cluster.readMesh(path) : readers.readMesh(named, options);
          },
          parameters: parametersOf(set),
          sweep: sweepOf(flags.sweep ?? []),
          solver,
          onProgress,
          onFrame: destinations.series(cluster.seriesWriter),
        });
        result = solved;
        const write = async (path: string): Promise<void> => {
          if (path !== table) return cluster.writeResults(path, solved.solution);
          // Every rank takes part in the reports.
          const bytes = encodeTable(solved.table());
          together(solved.solution.field.space.mesh, () => isFirst && writeWhole(path, bytes));
        };
        await destinations.writeAll(write, { inTime: wasStreamed(solved.solution) });
      };
      try {
        await (isFirst ? withProgress(work) : work());
      } finally {
        if (result && isFirst) {
          const { solution, report, seconds, warnings } = result;
          printSummary({ ...summaryOf(solution), ranks: cluster.size, report, seconds, warnings }, json);
        }
      }
      for (const line of json || !isFirst ? [] : destinations.describeWritten()) console.log(line);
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
