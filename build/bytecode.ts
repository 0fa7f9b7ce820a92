// Keeps the bytecode of the built command. V8 compiles a function when it first runs, so a few kinds of problem are solved.
import { fileURLToPath } from "node:url";
import { setFlagsFromString } from "node:v8";
import type { run } from "../packages/cli/src/command.ts";
import { Scripts } from "../packages/cli/src/scripts.ts";

const EXAMPLES = ["cooling-fin.yaml", "heated-cube.yaml", "lame-cylinder.yaml", "radiating-sphere.yaml"];

const scripts = new Scripts(new URL("../dist/cli.js", import.meta.url));
const command = scripts.exportsOf("command.cjs") as { run: typeof run };
console.log = () => {};
// V8 would drop the bytecode of functions that have not run for a while, and mark those that ran often to be compiled
// further as soon as they are loaded. It takes bytecode only under the flags that it was kept under.
setFlagsFromString("--no-flush-bytecode --no-sparkplug");
for (const name of EXAMPLES) {
  const file = fileURLToPath(new URL(`../examples/${name}`, import.meta.url));
  await command.run([process.execPath, "ritzfem", "solve", file, "--threads", "1"]);
}
setFlagsFromString("--flush-bytecode --sparkplug");
scripts.keep();
