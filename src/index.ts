export { InputError, type Place, RitzfemError, SolveError, type SolveFailure } from "@ritzfem/base";
export * from "@ritzfem/dof";
export * from "@ritzfem/optimize";
export * from "@ritzfem/solvers";
export * from "@ritzfem/storage";
export * from "./assembly.ts";
export * from "./mesh.ts";
export * from "./physics.ts";
