export * from "@ritzfem/analysis";
export { parseTable, type TableOptions } from "@ritzfem/formats";
export * from "@ritzfem/input";
export * from "@ritzfem/physics";
