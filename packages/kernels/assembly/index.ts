// The kernels own no memory: every array is a pointer into the memory of the arena that instantiates them. They may
// read, but never change, up to 32 bytes past the end of an array. Most take a range, so that callers work in chunks.
// V8 optimises a function only between its calls, so inner loops that one long call runs are exported too, which keeps
// the compiler from inlining them.
export * from "./aggregation";
export * from "./band-lu";
export { countColumns, countImported, importRows, linkColumns, linkSome } from "./blocks";
export * from "./conjugate-gradient";
export * from "./cycle";
export { factorDenseLdl, solveDensePivots } from "./dense-ldl";
export { factorDenseLu, findRank } from "./dense-lu";
export {
  multiplyDense,
  multiplyPacked,
  multiplyShare,
  multiplySingleTile,
  multiplyTile,
  packComplexRows,
  packReal,
  packSingle,
} from "./dense-product";
export { solveDenseTriangle } from "./dense-triangle";
export * from "./edges";
export * from "./eigen";
export * from "./elements";
export * from "./entries";
export * from "./equilibration";
export * from "./fronts";
export { setThread, useBlas } from "./host";
export { applyReflections, factorDenseQr } from "./householder";
export { factorInPattern, factorWithDropping } from "./incomplete";
export * from "./incomplete-real";
export * from "./krylov";
export * from "./paired-sweeps";
export * from "./panels";
export * from "./pattern";
export * from "./product";
export { subtractSingleColumns, subtractSingleRows } from "./single-factor";
export * from "./skyline-factor";
export * from "./sweep";
export * from "./triangle";
export * from "./vector";
