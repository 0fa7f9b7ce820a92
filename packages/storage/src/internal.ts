// What sibling packages need beyond the public API.
export { requireCount, toResult, toVector } from "./checks.ts";
export { compress, entriesTouching, type StoredEntries } from "./entries.ts";
export { type DenseLines, envelopeFits, factorScratchBytes, spareBytesFor } from "./lines.ts";
export { multiplyAbsolute } from "./product.ts";
export { heightsAfter } from "./reverse-cuthill-mckee.ts";
export { findAsymmetry, requireSymmetric } from "./symmetry.ts";
