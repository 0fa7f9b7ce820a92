export { type AcousticCondition, type AcousticProblem, solveAcoustics } from "./acoustics.ts";
export type { ConductorSection } from "./conductors.ts";
export {
  type CoupledCondition,
  type CoupledPhysics,
  type CoupledProblem,
  createModel,
  solveCoupled,
} from "./coupled.ts";
export type { PlaneModel } from "./depth.ts";
export { type ElasticityProblem, solveElasticity } from "./elasticity.ts";
export { type FlowCondition, type FlowProblem, solveNavierStokes, solveStokes } from "./flow.ts";
export { solveFrame } from "./frames/frame.ts";
export type { BarCondition, BarMaterial, BeamMaterial, FrameProblem, TrussProblem } from "./frames/problem.ts";
export { solveTruss } from "./frames/truss.ts";
export { type HeatCondition, type HeatMaterial, type HeatProblem, solveHeat } from "./heat.ts";
export type { Bolt, Foundation, Mass, RemotePoint, Spring } from "./interactions/connectors/items.ts";
export type { Contact } from "./interactions/contact/contact.ts";
export type { Interaction } from "./interactions/index.ts";
export type { Tie } from "./interactions/tie.ts";
export { type MagneticCondition, type MagneticProblem, solveMagnetics } from "./magnetics.ts";
export {
  type DarcyCondition,
  type DarcyProblem,
  type ElectrostaticCondition,
  type ElectrostaticProblem,
  solveDarcy,
  solveElectrostatics,
} from "./potentials.ts";
export type { ElasticCondition } from "./solids/conditions/condition.ts";
export type { ElasticMaterial } from "./solids/materials.ts";
export type { BeamRelease } from "./structures/beams/material.ts";
export type { Layer, StructureCondition, StructureMaterial, StructureProblem } from "./structures/problem.ts";
export { type SectionConstants, sectionConstants } from "./structures/sections/index.ts";
export type { BeamSection } from "./structures/sections/section.ts";
export { solveStructure } from "./structures/structure.ts";
export { solveWeak } from "./weak.ts";
