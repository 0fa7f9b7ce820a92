// Every kind of physics, by its name in a problem file.
import type { Physics } from "@ritzfem/analysis/internal";
import { weak } from "@ritzfem/analysis/internal";
import { acoustics, solveAcoustics } from "./acoustics.ts";
import { elasticity, solveElasticity } from "./elasticity.ts";
import { navierStokes, solveNavierStokes, solveStokes, stokes } from "./flow.ts";
import { frame, solveFrame } from "./frames/frame.ts";
import { solveTruss, truss } from "./frames/truss.ts";
import { heat, solveHeat } from "./heat.ts";
import { magnetics, solveMagnetics } from "./magnetics.ts";
import { darcy, electrostatics, solveDarcy, solveElectrostatics } from "./potentials.ts";
import { solveStructure, structure } from "./structures/structure.ts";
import { solveWeak } from "./weak.ts";

export const PHYSICS = {
  heat: solveHeat,
  elasticity: solveElasticity,
  structure: solveStructure,
  truss: solveTruss,
  frame: solveFrame,
  stokes: solveStokes,
  "navier-stokes": solveNavierStokes,
  darcy: solveDarcy,
  acoustics: solveAcoustics,
  electrostatics: solveElectrostatics,
  magnetics: solveMagnetics,
  weak: solveWeak,
};

/** The same, as they share a model. */
export const COUPLED: Readonly<Record<string, Physics>> = {
  heat,
  elasticity,
  structure,
  truss,
  frame,
  stokes,
  "navier-stokes": navierStokes,
  darcy,
  acoustics,
  electrostatics,
  magnetics,
  weak,
};
