import { defineConfig } from "tsdown";
import { notices } from "./build/notices.mjs";

/** The subpaths that join several packages, and those that are one. */
const joined = ["index", "assembly", "mesh", "node", "physics"];
const single = ["distributed", "dof", "optimize", "solvers", "storage", "viewer"];

export default defineConfig({
  entry: {
    cli: "packages/cli/src/main.ts",
    ...Object.fromEntries(joined.map((name) => [name, `src/${name}.ts`])),
    ...Object.fromEntries(single.map((name) => [name, `packages/${name}/src/index.ts`])),
  },
  platform: "neutral",
  dts: true,
  // Loaded file by file, these two took a fifth of the time of a small solve.
  deps: { neverBundle: [/^node:/], onlyBundle: ["yaml", "zod"] },
  outputOptions: { footer: notices },
  checks: { pluginTimings: false },
  logLevel: "warn",
});
