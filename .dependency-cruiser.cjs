// What each package may import. It may also import whatever those may.
const mayImport = {
  base: [],
  kernels: ["base"],
  storage: ["kernels"],
  solvers: ["storage"],
  mesh: ["kernels"],
  meshing: ["mesh"],
  formats: ["mesh"],
  dof: ["mesh", "storage"],
  forms: ["dof"],
  assembly: ["forms"],
  optimize: ["solvers"],
  analysis: ["assembly", "meshing", "optimize"],
  physics: ["analysis"],
  input: ["formats", "physics"],
  viewer: ["forms", "formats"],
  distributed: ["input"],
  playground: ["input", "viewer"],
  cli: ["distributed", "playground"],
};
const reach = (name) => [name, ...mayImport[name].flatMap(reach)];

module.exports = {
  forbidden: [
    ...Object.keys(mayImport).map((name) => ({
      name: `direction-${name}`,
      severity: "error",
      from: { path: `^packages/${name}/src/` },
      to: { path: "^packages/", pathNot: `^packages/(${reach(name).join("|")})/` },
    })),
    {
      name: "no-circular",
      severity: "error",
      from: {},
      to: { circular: true },
    },
    {
      name: "node-stays-at-the-edges",
      severity: "error",
      from: { path: "^src/|^packages/[^/]+/src/", pathNot: "^packages/(cli|distributed)/|/node\\.ts$" },
      to: { dependencyTypes: ["core"] },
    },
  ],
  options: {
    doNotFollow: { path: "node_modules" },
    exclude: { path: "/(test|node_modules)/|^packages/kernels/assembly/" },
    tsConfig: { fileName: "tsconfig.json" },
    tsPreCompilationDeps: true,
  },
};
