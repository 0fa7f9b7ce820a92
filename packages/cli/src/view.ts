// `ritzfem view`: serves or writes the viewer with a file, or the playground with none.
import { watchFile } from "node:fs";
import { basename } from "node:path";
import { RitzfemError } from "@ritzfem/base";
import { writeWhole } from "@ritzfem/formats/node";
import { PROBLEM_FILE } from "@ritzfem/input/wording";
import { emptyPage, encodeHtml } from "@ritzfem/viewer/html";
import { pack } from "@ritzfem/viewer/internal";
import { Destinations } from "./destinations.ts";
import { Inputs } from "./inputs.ts";
import { checkOutputName, usableView } from "./output.ts";
import { servePage } from "./server.ts";

/** Files are polled, since editors and solvers replace them, which ends a watch on the file itself. */
const POLL_MS = 200;

type Content = Parameters<typeof pack>[0];

/** A problem file is solved, and any other is read. */
async function load(file: string, inputs: Inputs): Promise<Content> {
  if (!PROBLEM_FILE.test(file)) return { results: await inputs.results(file), view: {} };
  const { solveProblem } = await import("@ritzfem/input");
  const { shownResults, view } = await solveProblem(await inputs.bytes(file), inputs.readersFor(file));
  const results = shownResults();
  return { results, view: await usableView(results, view, file) };
}

async function playground(): Promise<Uint8Array> {
  const { playgroundPage } = await import("@ritzfem/playground");
  return playgroundPage();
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
  { out, port = 0 }: { out?: string; port?: number },
): Promise<void> {
  if (out === undefined) {
    const url = file === undefined ? (await servePage(await playground(), port)).url : await serveFile(file, port);
    console.log(`Open ${url} to see ${file ?? "the playground"}. Ctrl+C ends it.`);
    return;
  }
  checkOutputName(out, [".html"]);
  const { inputs } = new Destinations([out]);
  const content = file === undefined ? undefined : await load(file, inputs);
  writeWhole(
    out,
    content ? encodeHtml(content.results, { title: basename(file as string), view: content.view }) : await playground(),
  );
  console.log(`The page is in ${out}`);
}
