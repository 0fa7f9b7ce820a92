// Bundles the scripts that run in pages into modules that export them as text, so that a page is one file.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { fileURLToPath } from "node:url";
import { Rolldown } from "tsdown";
import { notices } from "./notices.mjs";

const at = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));

async function bundle(entry) {
  const { output } = await Rolldown.build({
    input: at(entry),
    tsconfig: at("tsconfig.json"),
    platform: "browser",
    write: false,
    logLevel: "silent",
    onLog(level, log) {
      if (level === "warn" && log.code === "UNRESOLVED_IMPORT") throw new Error(log.message);
    },
    output: { format: "iife", minify: true, comments: false },
  });
  return notices(output[0]) + output[0].code;
}

function gallery() {
  const names = readdirSync(at("examples")).filter((name) => /\.(yaml|inp)$/.test(name));
  const examples = names.map((name) => ({ name, text: readFileSync(at(`examples/${name}`), "utf8") }));
  const paths = examples.flatMap(({ text }) => /^mesh: *([\w./-]+)\s*$/m.exec(text)?.[1] ?? []);
  const files = Object.fromEntries(
    paths.map((path) => [basename(path), readFileSync(at(`examples/${path}`), "base64")]),
  );
  return JSON.stringify({ examples, files });
}

function write(path, constants) {
  const lines = Object.entries(constants).map(
    ([name, text]) => `export const ${name}: string = ${JSON.stringify(text)};\n`,
  );
  writeFileSync(at(path), `// Written by build/pages.mjs.\n${lines.join("")}`);
}

write("packages/viewer/src/page.generated.ts", { PAGE_SCRIPT: await bundle("packages/viewer/src/page/main.ts") });
write("packages/playground/src/worker.generated.ts", {
  WORKER_SCRIPT: await bundle("packages/playground/src/worker.ts"),
});
write("packages/playground/src/page.generated.ts", {
  PLAYGROUND_SCRIPT: await bundle("packages/playground/src/main.ts"),
  GALLERY: gallery(),
});
