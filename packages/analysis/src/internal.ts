// What sibling packages need beyond the public API.

export { OPENING_LENGTH, opensAsCheckpoint } from "./checkpoints/container.ts";
export { checksumOfText } from "./checkpoints/fingerprint.ts";
export type { Given } from "./checkpoints/journal.ts";
export { isDefinite } from "./checks/properties.ts";
export {
  anywhere,
  type Communicator,
  communicatorOf,
  type DistributedMesh,
  findPoint,
  largestOver,
  requireWhole,
  type SharedDofs,
  sumOver,
  together,
} from "./communicator.ts";
export { gaugeOf } from "./contact/gauge.ts";
export { type Conductance, ContactPair } from "./contact/pair.ts";
export type { SolveWrapper } from "./equations/linear-solves.ts";
export { facetKey, type TiePart } from "./links.ts";
export { type Coupled, membersOf, stepsOf } from "./model/coupling.ts";
export type { FormTerm } from "./model/formulation.ts";
export { Formulation } from "./model/formulation.ts";
export { disinherited, type Inheritance } from "./model/inheritance.ts";
export { solveWith } from "./model/model.ts";
export type { Neighbour } from "./model/neighbour.ts";
export { stepLoadsOf } from "./model/plan.ts";
export { restingField } from "./model/presence.ts";
export {
  type AnyProblem,
  derivedOf,
  type Member,
  namesUsedBy,
  type Physics,
  PROBLEM_KEYS,
  WORD_KEYS,
} from "./model/problem.ts";
export { requireFreeNames, standalone } from "./model/spaces.ts";
export { weak } from "./model/weak.ts";
export { shownConditions } from "./picture/conditions.ts";
export type { Connection, Place } from "./picture/depiction.ts";
export {
  type Depicted,
  type Depiction,
  type Depictions,
  namedComponents,
  PRESCRIBED_VALUE,
  type Sign,
} from "./picture/depiction.ts";
export type { DrawnBeams, DrawnShells } from "./picture/thin-cells.ts";
export { fail, placed, within } from "./places.ts";
export { askedIn, PROCEDURES, procedureOf } from "./procedures/index.ts";
export {
  compounded,
  conjugateOf,
  conjugateSlopes,
  momentOf,
  type Quaternion,
  quaternionOf,
  ROTATION_SERIES,
  rotated,
  rotationVectorOf,
  spinOf,
  type Vector3,
} from "./rotations/algebra.ts";
export type { LastStepFields } from "./rotations/last-step.ts";
export type { NodalRotations } from "./rotations/nodal-rotations.ts";
export { highestFrequency, modeSettingsOf, SCHEMES, steadyTime } from "./settings.ts";
export { textOf } from "./solution/as-written.ts";
export type { Context, Detail, Evaluated, Gauge, GaugeState, Materials, Outputs, Reading } from "./solution/context.ts";
export type { Peak } from "./solution/extremes.ts";
export { linearReading } from "./solution/gauges.ts";
export { outputFields } from "./solution/outputs.ts";
export { entriesOf, framesOf, type Meshes, rowFinder, shownPlace, solverSettingsOf } from "./solution/overview.ts";
export { joinResults, resultsOf } from "./solution/results.ts";
export { Solution } from "./solution/solution.ts";
export { joinTables, rowOf } from "./solution/tables.ts";
export { unitOf } from "./solution/units.ts";
export { isShape } from "./state.ts";
export { Subdomain } from "./subdomain.ts";
export { sumOf } from "./sums.ts";
export { addLoadByDof, partAt } from "./supports.ts";
export { describeSwept } from "./sweep/points.ts";
export { NO_CHECKPOINTS } from "./sweep/solve-sweep.ts";
export { labelOf, SweepRun } from "./sweep/sweep-run.ts";
export { isExplicit } from "./time/schemes.ts";
export { noise } from "./vectors.ts";
export { rounded, tell, Warnings } from "./warnings.ts";
