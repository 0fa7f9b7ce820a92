import { readFileSync } from "node:fs";

// The root lists the libraries that its bundle loads, which the packages import and declare too.
const { dependencies } = JSON.parse(readFileSync(new URL("package.json", import.meta.url), "utf8"));

export default {
  ignoreBinaries: ["ccx", "gmsh", "mpirun"],
  workspaces: {
    ".": {
      entry: ["src/*.ts", "bench/*.ts", "examples/*.ts"],
      ignoreDependencies: ["@ritzfem/.*", ...Object.keys(dependencies)],
    },
    "packages/cli": { entry: ["src/{launch,main}.ts"] },
    "packages/playground": { entry: ["src/{main,worker,language}.ts"] },
    "packages/distributed": { entry: ["test/cluster-program.mjs"] },
    "packages/storage": { entry: ["test/*-types.ts"] },
    "packages/kernels": { entry: ["assembly/index.ts"] },
  },
};
