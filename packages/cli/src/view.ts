// `ritzfem view`: serves or writes the viewer with a file, or the playground with none.
import { watchFile } from "node:fs";
import { basename } from "node:path";
import { RitzfemError } from "@ritzfem/base";
import { writeWhole } from "@ritzfem/formats/node";
import { PROBLEM_FILE } from "@ritzfem/input/wording";
import type { PictureSize } from "@ritzfem/viewer/browser/size";
import { emptyPage } from "@ritzfem/viewer/html";
import { pack } from "@ritzfem/viewer/internal";
import { Destinations } from "./destinations.ts";
import { Inputs } from "./inputs.ts";
import { checkOutputName, checkPictures, usableView, writeOutput } from "./output.ts";
import { warn, withProgress } from "./progress.ts";
import { servePage } from "./server.ts";

/** Files are polled, since editors and solvers replace them, which ends a watch on the file itself. */
const POLL_MS = 200;
/** A browser keeps the playground's work by its address, so that stays the same from run to run if it can. */
const PLAYGROUND_PORT = 7489;

type Content = Parameters<typeof pack>[0];

/** A problem file is solved, and any other is read. */
async function load(file: string, inputs: Inputs): Promise<Content> {
  return withProgress(async (onProgress) => {
    if (!PROBLEM_FILE.test(file)) return { results: await inputs.results(file), view: {} };
    const { solveProblem } = await import("@ritzfem/input");
    const options = { ...inputs.readersFor(file), keepFields: true, onProgress, onWarning: warn };
    const { shownResults, view, sweep } = await solveProblem(await inputs.bytes(file), options);
    if (sweep?.some(({ error }) => error !== undefined)) process.exitCode = 1;
    const results = shownResults();
    return { results, view: await usableView(results, view, file) };
  });
}

async function playground(): Promise<Uint8Array> {
  const { playgroundPage } = await import("@ritzfem/playground");
  return playgroundPage();
}

async function servePlayground(port: number | undefined): Promise<string> {
  const page = await playground();
  const server =
    port === undefined ? servePage(page, PLAYGROUND_PORT).catch(() => servePage(page, 0)) : servePage(page, port);
  return (await server).url;
}

async function serveFile(file: string, port: number): Promise<string> {
  const watched = new Set<string>();
  let changed = (): void => {};
  const inputs = new Inputs((path) => {
    if (!watched.has(path)) watchFile(path, { interval: POLL_MS, persistent: false }, () => changed());
    watched.add(path);
  });
  const first = pack(await load(file, inputs));
  const server = await servePage(emptyPage(basename(file)), port);
  server.publish(first);
  let queue = Promise.resolve();
  let waiting = false;
  changed = () => {
    if (waiting) return;
    waiting = true;
    queue = queue.then(async () => {
      waiting = false;
      try {
        server.publish(pack(await load(file, inputs)));
      } catch (error) {
        if (!(error instanceof RitzfemError)) throw error;
        console.error(error.message);
        server.publish(error.message);
      }
    });
  };
  return server.url;
}

export async function viewCommand(
  file: string | undefined,
  { out, port, size }: { out?: string; port?: number; size?: PictureSize },
): Promise<void> {
  await checkPictures(out === undefined ? [] : [out], size);
  if (out === undefined) {
    const url = file === undefined ? await servePlayground(port) : await serveFile(file, port ?? 0);
    console.log(`Open ${url} to see ${file ?? "the playground"}. Ctrl+C ends it.`);
    return;
  }
  checkOutputName(out, file === undefined ? [".html"] : [".html", ".png"]);
  const destinations = new Destinations([out]);
  if (file === undefined) writeWhole(out, await playground());
  else {
    const { results, view } = await load(file, destinations.inputs);
    const write = (path: string): Promise<void> => writeOutput(path, results, { source: file, view, size });
    await withProgress(() => destinations.writeAll(write, { inTime: false }));
  }
  console.log(`The ${/\.png$/i.test(out) ? "picture" : "page"} is in ${out}`);
}
