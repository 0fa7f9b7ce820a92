// The kernels own no memory: every array is a pointer into the memory of the arena that instantiates them. They may
// read, but never change, up to 32 bytes past the end of an array. Most take a range, so that callers work in chunks.
export * from "./band-lu";
export * from "./conjugate-gradient";
export * from "./elements";
export * from "./pattern";
export * from "./product";
export * from "./skyline-factor";
export * from "./triangle";
export * from "./vector";
