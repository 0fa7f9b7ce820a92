// The public API of meshes.
export type { MeshArrays } from "./arrays.ts";
export type { CellType } from "./basis.ts";
export type { ConditionSymbol, ShownCondition, ShownRemote } from "./conditions.ts";
export type { Face } from "./faces.ts";
export type { CellBlock } from "./geometry.ts";
export { Mesh, type Repairs } from "./mesh.ts";
export type {
  Overview,
  OverviewEntry,
  OverviewFrame,
  OverviewMesh,
  OverviewModel,
  OverviewParameter,
  OverviewReport,
  OverviewSection,
  OverviewSetting,
  ReportTable,
} from "./overview.ts";
export type { Turn } from "./placement.ts";
export type { CellPolynomials } from "./polynomials.ts";
export { type Degree, type Quadrature, quadrature } from "./quadrature.ts";
export { cellQuality } from "./quality.ts";
export type { CellShape } from "./reference.ts";
export { type PointPredicate, Region, type Selector } from "./region.ts";
export type { DataArray, DataArrays, MeshData, ResultSource, ResultStep, Results } from "./results.ts";
export type { SectionOutline, ShownBeams, ShownSections } from "./sections.ts";
