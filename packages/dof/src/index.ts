export type { Family } from "./basis.ts";
export { ComplexField, Field, type Value } from "./field.ts";
export type { DataOptions, MeshValues } from "./mesh-data.ts";
export type { DataChoice } from "./named-data.ts";
export {
  type Component,
  type FieldOptions,
  type QuadratureChoice,
  Space,
  type SpaceField,
  type SpaceOptions,
} from "./space.ts";
