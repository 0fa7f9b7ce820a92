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
  storage.onChangeElsewhere = (id) => {
    const name = workspace.problems.find((each) => each.id === id)?.name;
    const advice = "Reload to see that. If it is changed in both, both versions are kept.";
    if (name) layout.notify("tabs", `${name} was changed in another tab. ${advice}`);
  };
  const playground = new Playground(layout, workspace, gallery, () => files.refresh());
  const files: FileBar = new FileBar(layout.header, workspace, {
    open: (opening) => playground.open(opening),
    rewrite: (text) => playground.rewrite(text),
    finishForm: (outcome) => playground.finishForm(outcome),
    keepChanges: () => playground.keepChanges(),
    notify: (message) => layout.notify("files", message),
  });
  Object.defineProperty(window, "viewer", { get: () => playground.viewer });
  await files.start();
  return files;
}

const started = start(JSON.parse(decodeText(embeddedData() as Uint8Array)));
onDrop(async (files) => (await started).take(files));
