// Makes the picture of a problem file, and then looks for its first fault, without solving it.
import { parseResults } from "@ritzfem/formats";
import { type ProblemOptions, solveProblem } from "@ritzfem/input";
import { previewProblem, readDocument } from "@ritzfem/input/internal";
import type { Results } from "@ritzfem/mesh";
import type { Job, Send } from "../messages.ts";
import { readerOf } from "./files.ts";

/** On a mesh of more cells, setting up the equations takes too long to do at each edit, and only the keys are checked. */
const MOST_CELLS = 30_000;

/** The mesh file that was read last. */
let kept: { readonly key: string; readonly results: Results } | undefined;

/** Thrown to end a solve once it is set up. */
class SetUp {}

async function check(text: string, options: ProblemOptions): Promise<void> {
  const onProgress: ProblemOptions["onProgress"] = ({ phase }) => {
    if (phase !== "setup") throw new SetUp();
  };
  try {
    await solveProblem(text, { ...options, onProgress, onWarning() {} });
  } catch (error) {
    if (!(error instanceof SetUp)) throw error;
  }
}

export async function inspect(job: Job, send: Send): Promise<void> {
  const { name, text } = job;
  const readFile = readerOf(job);
  const readMesh = async (path: string): Promise<Results> => {
    const key = `${job.edition} ${path}`;
    if (kept?.key !== key) kept = { key, results: await parseResults(await readFile(path), { name: path, readFile }) };
    return kept.results;
  };
  const options = { name, readFile, ...(job.meshIsFile && { readMesh }) };
  const results = await previewProblem(text, options);
  // The mesh remembers its faces, so the page need not find them.
  results.mesh.faces();
  send({ kind: "preview", results });
  if (results.mesh.cellCount > MOST_CELLS) readDocument(text, name);
  else await check(text, options);
  send({ kind: "sound" });
}
