import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const root = fileURLToPath(new URL(".", import.meta.url));

/** These files share a process, and with it the modules that are loaded and the kernels that are made. */
const MODELS = ["packages/{analysis,assembly,input,physics}/test/**/*.test.ts", "test/pairs/*.test.ts"];
/** Those of them that replace a module, or count the kernels that are made. */
const ALONE = ["test/pairs/joined.test.ts", "packages/assembly/test/language.test.ts"];

export default defineConfig({
  resolve: {
    alias: [
      { find: /^ritzfem$/, replacement: `${root}src/index.ts` },
      { find: /^ritzfem\/(assembly|mesh|node|physics)$/, replacement: `${root}src/$1.ts` },
      { find: /^@?ritzfem\/(\w+)$/, replacement: `${root}packages/$1/src/index.ts` },
      { find: /^@ritzfem\/(\w+)\/(\w+)$/, replacement: `${root}packages/$1/src/$2.ts` },
    ],
  },
  test: {
    projects: [
      { extends: true, test: { name: "models", include: MODELS, exclude: ALONE, isolate: false } },
      {
        extends: true,
        test: { name: "others", include: ["packages/*/test/**/*.test.ts", "test/**/*.test.ts"], exclude: MODELS },
      },
      { extends: true, test: { name: "alone", include: ALONE } },
    ],
    maxWorkers: Math.max(2, availableParallelism() - 1),
    // Large kernels leave many young objects, which a small nursery would copy again and again.
    execArgv: ["--max-semi-space-size=64"],
    testTimeout: 300_000,
    hookTimeout: 120_000,
  },
});
