// `--checkpoint` and `--resume`.

import type { Problem } from "@ritzfem/analysis";
import { placed } from "@ritzfem/analysis/internal";
import { readBytes, writeWhole } from "@ritzfem/formats/node";
import type { Destinations } from "./destinations.ts";
import type { SolveFlags } from "./summary.ts";

/** The two may name one file, which a run that is killed again then still has whole. */
export async function checkpointsOf(
  { checkpoint, resume }: Pick<SolveFlags, "checkpoint" | "resume">,
  destinations: Destinations,
): Promise<Pick<Problem, "onCheckpoint" | "resume">> {
  if (resume !== undefined) destinations.protect(resume);
  const bytes = resume === undefined ? undefined : placed(await readBytes(resume), { file: resume });
  if (checkpoint === undefined) return { resume: bytes };
  destinations.reserve(checkpoint);
  return { resume: bytes, onCheckpoint: (content) => writeWhole(checkpoint, content, { durable: true }) };
}
