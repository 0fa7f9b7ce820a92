#!/usr/bin/env node
// The built `ritzfem` command. It runs the scripts that `command.ts` is bundled into, from their bytecode if that is kept.
import { Scripts } from "./scripts.ts";

const scripts = new Scripts(import.meta.url);
// The build keeps the bytecode for its own version of Node. Under another, the first solve does.
if (process.argv[2] === "solve") process.on("exit", (status) => status === 0 && scripts.keep());
// With nothing left to do, Node would still wait for its compiler, and take its heap apart.
process.on("beforeExit", () => process.exit());
try {
  await (scripts.exportsOf("command.cjs") as typeof import("./command.ts")).run(process.argv);
} catch (error) {
  // Node would also print the line that threw, which is a whole script.
  console.error(error);
  process.exit(1);
}
