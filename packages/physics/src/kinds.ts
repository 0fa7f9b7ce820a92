// Every kind of physics, by its name in a problem file.

import { solveAcoustics } from "./acoustics.ts";
import { solveElasticity } from "./elasticity.ts";
import { solveNavierStokes, solveStokes } from "./flow.ts";
import { solveFrame } from "./frames/frame.ts";
import { solveTruss } from "./frames/truss.ts";
import { solveHeat } from "./heat.ts";
import { solveMagnetics } from "./magnetics.ts";
import { solveDarcy, solveElectrostatics } from "./potentials.ts";
import { solveWeak } from "./weak.ts";

export const PHYSICS = {
  heat: solveHeat,
  elasticity: solveElasticity,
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
