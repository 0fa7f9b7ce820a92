import { defineConfig } from "tsdown";
import { asFunctions, chunkOf } from "./build/command.ts";
import { notices } from "./build/notices.mjs";

/** The subpaths that join several packages, and those that are one. */
const joined = ["index", "assembly", "mesh", "node", "physics"];
const single = ["distributed", "dof", "optimize", "solvers", "storage", "viewer"];

const common = { checks: { pluginTimings: false }, logLevel: "warn" } as const;

export default defineConfig([
  {
    ...common,
    entry: {
      cli: "packages/cli/src/launch.ts",
      ...Object.fromEntries(joined.map((name) => [name, `src/${name}.ts`])),
      ...Object.fromEntries(single.map((name) => [name, `packages/${name}/src/index.ts`])),
    },
    platform: "neutral",
    dts: true,
    // Loaded file by file, these two took a fifth of the time of a small solve.
    deps: { neverBundle: [/^node:/], onlyBundle: ["yaml", "zod"] },
    outputOptions: { footer: notices },
  },
  // The command is bundled apart, with all its libraries, as scripts: Node 20 cannot keep the bytecode of modules.
  {
    ...common,
    entry: { command: "packages/cli/src/command.ts" },
    outDir: "dist/command",
    format: "cjs",
    platform: "neutral",
    dts: false,
    logLevel: "error",
    define: { "import.meta.url": "__filename" },
    deps: { neverBundle: [/^node:/], alwaysBundle: [/^(?!node:)/], onlyBundle: false },
    plugins: [asFunctions],
    inputOptions: { preserveEntrySignatures: "allow-extension", resolve: { mainFields: ["module", "main"] } },
    outputOptions: {
      footer: notices,
      minify: { compress: false, mangle: { toplevel: true, keepNames: true } },
      comments: { jsdoc: false },
      dynamicImportInCjs: false,
      codeSplitting: { includeDependenciesRecursively: false, groups: [{ name: chunkOf }] },
    },
  },
]);
