export {
  encodeResults,
  encodeTable,
  type ParseOptions,
  parseMesh,
  parseResults,
  type ResultFormat,
} from "@ritzfem/formats";
export * from "@ritzfem/mesh";
export * from "@ritzfem/meshing";
