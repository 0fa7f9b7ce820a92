export type { Family } from "./basis.ts";
export { ComplexField, Field, type Value } from "./field.ts";
export type { DataOptions, MeshValues } from "./mesh-data.ts";
export type { DataChoice } from "./named-data.ts";
export { type Component, Space } from "./space.ts";
export type { FieldOptions, QuadratureChoice, SpaceField, SpaceOptions } from "./space-fields.ts";
