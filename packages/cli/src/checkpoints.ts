// `--checkpoint` and `--resume`.

import { closeSync, createReadStream, openSync, readSync, statSync } from "node:fs";
import type { Problem } from "@ritzfem/analysis";
import { OPENING_LENGTH, opensAsCheckpoint, placed } from "@ritzfem/analysis/internal";
import { InputError } from "@ritzfem/base";
import { fileError, writeWhole } from "@ritzfem/formats/node";
import type { Destinations } from "./destinations.ts";
import type { SolveFlags } from "./summary.ts";

const PIECE_LENGTH = 2 ** 24;

/** A checkpoint may be longer than an array can be. */
async function readPieces(file: string): Promise<Uint8Array[]> {
  try {
    return await createReadStream(file, { highWaterMark: PIECE_LENGTH }).toArray();
  } catch (error) {
    throw fileError("read", file, error);
  }
}

/** Whether there is no such file, or it is a checkpoint, whole or not. */
function mayReplace(file: string): boolean {
  try {
    const found = statSync(file, { throwIfNoEntry: false });
    if (!found?.isFile()) return found === undefined;
    const opening = new Uint8Array(OPENING_LENGTH);
    const descriptor = openSync(file, "r");
    const length = readSync(descriptor, opening);
    closeSync(descriptor);
    return opensAsCheckpoint(opening.subarray(0, length));
  } catch (error) {
    throw fileError("written", file, error);
  }
}

/** A checkpoint that cannot be written does not cost the run. Each cause is told once. */
function writerOf(file: string, warn: (warning: string) => void): Problem["onCheckpoint"] {
  const told = new Set<string>();
  return (pieces) => {
    try {
      writeWhole(file, pieces, { durable: true });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      if (!told.has(error.message)) warn(`${error.message} The run goes on, and tries again at its next checkpoint.`);
      told.add(error.message);
    }
  };
}

/** The two may name one file, which a run that is killed again then still has whole. */
export async function checkpointsOf(
  { checkpoint, resume }: Pick<SolveFlags, "checkpoint" | "resume">,
  destinations: Destinations,
  warn: (warning: string) => void,
): Promise<Pick<Problem, "onCheckpoint" | "resume">> {
  if (checkpoint === "" || resume === "") throw new InputError("--checkpoint and --resume need the name of a file.");
  if (resume !== undefined) destinations.protect(resume);
  const pieces = resume === undefined ? undefined : placed(await readPieces(resume), { file: resume });
  if (checkpoint === undefined) return { resume: pieces };
  destinations.reserve(checkpoint);
  if (!mayReplace(checkpoint))
    throw new InputError(
      "This is no checkpoint, and writing one would overwrite what may be an input or a result. Choose another name, or remove it.",
      { file: checkpoint },
    );
  return { resume: pieces, onCheckpoint: writerOf(checkpoint, warn) };
}
