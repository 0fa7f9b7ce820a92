// Results from all the ranks: each writes a VTU file of its own cells, and rank 0 then writes the PVTU file that lists them.

import { renameSync, rmSync } from "node:fs";
import { basename, extname } from "node:path";
import { communicatorOf } from "@ritzfem/analysis/internal";
import { InputError } from "@ritzfem/base";
import { encodePvd, encodePvtu, encodeSnapshot } from "@ritzfem/formats/internal";
import { beside, fileError, writeWhole } from "@ritzfem/formats/node";
import { type Mesh, Region, type Results } from "@ritzfem/mesh";
import { mapArrays, markedIndices, pickRows, type Snapshot, snapshotOf } from "@ritzfem/mesh/internal";
import { cutOut } from "@ritzfem/meshing/internal";
import type { World } from "./world.ts";

/** A solution or a time step on one part of a mesh. */
export interface PartResults {
  readonly field: { readonly space: { readonly mesh: Mesh } };
  readonly time?: number | undefined;
  /** Over all steps. It counts before `time`. */
  readonly totalTime?: number | undefined;
  nodalResults(): Results;
}

export function requireParallelName(path: string): void {
  if (!/\.(pvtu|pvd)$/i.test(path))
    throw new InputError(
      "The engine petsc writes .pvtu and .pvd. ritzfem view and ritzfem mesh convert turn those into the other formats.",
      { file: path },
    );
}

function pieceOf(
  part: Mesh,
  { mesh: shown, pointData, cellData: own, time }: Snapshot,
  rank: number,
): Snapshot | undefined {
  const cells = markedIndices(communicatorOf(part)?.owned ?? new Uint8Array());
  if (cells.length === 0) return undefined;
  const groups = [...part.groups]
    .filter(([key]) => part.has("cells", key))
    .map(([key, region]) => [key, new Region({ cells: region.cells })] as const);
  const { mesh, nodes } = cutOut(shown, cells, new Map(groups));
  const cellData = {
    ...mapArrays(own, (array) => pickRows(array, cells)),
    rank: { values: new Float64Array(cells.length).fill(rank), components: 1 },
  };
  return { mesh, time, cellData, pointData: mapArrays(pointData, (array) => pickRows(array, nodes)) };
}

/** No piece takes its name until all are written, and the list comes last. So a run that fails leaves no half of a result. */
export function writePieces(world: World, path: string, source: PartResults): void {
  const nameOf = (rank: number): string => `${basename(path, extname(path))}_${rank}.vtu`;
  const own = beside(path, nameOf(world.rank));
  const snapshot = { ...snapshotOf(source.nodalResults()), time: source.totalTime ?? source.time };
  const piece = pieceOf(source.field.space.mesh, snapshot, world.rank);
  const files = world.gather([Number(Boolean(piece))]).flatMap(([has], rank) => (has ? [nameOf(rank)] : []));
  const step = (acts: unknown, file: string, work: () => void): void =>
    world.together(() => {
      try {
        if (acts) work();
      } catch (error) {
        throw error instanceof InputError ? error : fileError("written", file, error);
      }
    });
  let staged = false;
  try {
    step(piece, own, () => {
      writeWhole(`${own}.part`, encodeSnapshot(piece as Snapshot));
      staged = true;
    });
    step(world.rank === 0, path, () => rmSync(path, { force: true }));
    step(piece, own, () => renameSync(`${own}.part`, own));
    step(world.rank === 0, path, () =>
      writeWhole(
        path,
        encodePvtu(
          { ...snapshot, cellData: { ...snapshot.cellData, rank: { values: new Float64Array(), components: 1 } } },
          files,
        ),
      ),
    );
  } catch (error) {
    if (staged) rmSync(`${own}.part`, { force: true });
    throw error;
  }
}

export function seriesOfPieces(world: World, path: string): (step: PartResults) => void {
  const entries: { time: number; file: string }[] = [];
  return (step) => {
    const file = `${basename(path, extname(path))}_${String(entries.length).padStart(4, "0")}.pvtu`;
    writePieces(world, beside(path, file), step);
    entries.push({ time: step.totalTime ?? step.time ?? entries.length, file });
    world.together(() => world.rank === 0 && writeWhole(path, encodePvd(entries)));
  };
}
