// Bundles the scripts that run in pages into modules that export them as text, so that a page is one file.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { fileURLToPath } from "node:url";
import { Rolldown } from "tsdown";
import { notices } from "./notices.mjs";

const at = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));

async function build(entry, format) {
  const { output } = await Rolldown.build({
    input: at(entry),
    tsconfig: at("tsconfig.json"),
    platform: "browser",
    write: false,
    logLevel: "silent",
    onLog(level, log) {
      if (level === "warn" && log.code === "UNRESOLVED_IMPORT") throw new Error(log.message);
    },
    output: { format, minify: true, comments: false },
  });
  return output[0];
}

async function bundle(entry) {
  const chunk = await build(entry, "iife");
  return notices(chunk) + chunk.code;
}

/** The default export of a module of ours. */
async function evaluate(entry) {
  const { code } = await build(entry, "esm");
  return (await import(`data:text/javascript,${encodeURIComponent(code)}`)).default;
}

async function gallery() {
  const names = readdirSync(at("examples")).filter((name) => /\.(yaml|inp)$/.test(name));
  const examples = names.map((name) => ({ name, text: readFileSync(at(`examples/${name}`), "utf8") }));
  const paths = examples.flatMap(({ text }) => /^mesh: *([\w./-]+)\s*$/m.exec(text)?.[1] ?? []);
  const files = Object.fromEntries(
    paths.map((path) => [basename(path), readFileSync(at(`examples/${path}`), "base64")]),
  );
  return JSON.stringify({ examples, files, ...(await evaluate("packages/playground/src/language.ts")) });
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
  GALLERY: await gallery(),
});
