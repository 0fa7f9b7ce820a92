// The script of the playground's page.
import { decodeText } from "@ritzfem/base";
import { embeddedData, onDrop } from "@ritzfem/viewer/internal";
import { Layout } from "./layout.ts";
import type { Gallery } from "./messages.ts";
import { Playground } from "./playground.ts";
import { FileBar } from "./work/file-bar.ts";
import { Storage } from "./work/storage.ts";
import { Workspace } from "./work/workspace.ts";

async function start(gallery: Gallery): Promise<FileBar> {
  const layout = new Layout();
  const storage = new Storage((message) => layout.notify("storage", message));
  const workspace = new Workspace(gallery, storage, await storage.load());
  const playground = new Playground(layout, workspace, gallery, () => files.refresh());
  const files: FileBar = new FileBar(layout.header, workspace, {
    open: (opening) => playground.open(opening),
    rewrite: (text) => playground.rewrite(text),
    notify: (message) => layout.notify("files", message),
  });
  Object.defineProperty(window, "viewer", { get: () => playground.viewer });
  await files.start();
  return files;
}

const started = start(JSON.parse(decodeText(embeddedData() as Uint8Array)));
onDrop(async (files) => (await started).take(files));
