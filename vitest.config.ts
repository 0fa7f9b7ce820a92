import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const root = fileURLToPath(new URL(".", import.meta.url));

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
    include: ["packages/*/test/**/*.test.ts", "test/**/*.test.ts"],
    maxWorkers: Math.max(2, availableParallelism() - 1),
    // Large kernels leave many young objects, which a small nursery would copy again and again.
    execArgv: ["--max-semi-space-size=64"],
    testTimeout: 300_000,
    hookTimeout: 120_000,
  },
});
