export { attempt, InputError, type Place, RitzfemError, SolveError, type SolveFailure } from "./errors.ts";
export { describePoint } from "./point.ts";
export {
  type Activity,
  convergence,
  inLoop,
  type Loop,
  mapInLoop,
  openLoop,
  type Progress,
  tellAgain,
  tellProgress,
  tellTask,
  tracked,
  trackedAsync,
} from "./progress.ts";
export { Sets } from "./sets.ts";
export { requireChoice, requireKnownKeys, suggest } from "./suggest.ts";
export { bytesOf, decodeText, joinPieces, parseNumber, toSingleByteText } from "./text.ts";
export { Words } from "./words.ts";
