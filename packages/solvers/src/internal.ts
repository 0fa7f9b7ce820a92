export { type BucklingMode, BucklingSolver } from "./eigen/buckling.ts";
export { DEFAULT_TOLERANCE, requireLimits } from "./iterative/iterate.ts";
export { requireNoMechanism } from "./mechanisms/mechanism.ts";
export { AMG_KEYS } from "./multigrid/amg.ts";
export { iterateNewton, type Linearization, NEWTON_TOLERANCE } from "./newton.ts";
export { RigidMotions } from "./rigid-motions.ts";
export { Series, type SeriesRecord } from "./series.ts";
export type { Fallbacks } from "./solve.ts";
export { MEANINGLESS } from "./system.ts";
