// What a structure is given as.
import type { Problem, Stepped } from "@ritzfem/analysis";
import type { Quantity } from "@ritzfem/forms";
import type { ElasticityProblem } from "../elasticity.ts";
import type { ElasticCondition } from "../solids/conditions/condition.ts";
import type { ElasticMaterial } from "../solids/materials.ts";
import type { LineMaterial } from "./beams/material.ts";

/** One layer of a shell. What it leaves out is the material's own. */
export interface Layer
  extends Pick<ElasticMaterial, "young" | "poisson" | "shear" | "stiffness" | "expansion" | "density"> {
  readonly thickness: Quantity;
  /** In degrees, from the section's first axis towards its second. */
  readonly angle?: Quantity;
}

/** A solid; on surface cells, with `thickness` or `layers`, a shell; on lines, a beam or a truss. */
export interface StructureMaterial extends ElasticMaterial, LineMaterial {
  readonly thickness?: Quantity;
  /** From the bottom to the top, which the normal points to. */
  readonly layers?: readonly Layer[];
  /** How far the middle of a shell lies from its nodes, along the normal; or the centroid of a beam, as [y, z]. */
  readonly offset?: Quantity;
  /** How many points through the thickness a shell has whose law is not linear. It is odd, and 5 by default. */
  readonly sectionPoints?: number;
  /** A surface that carries forces in its plane alone, and has no `rotation`. */
  readonly membrane?: boolean;
  /** The rise of temperature per length along a shell's normal, or along a beam's local y and z. */
  readonly warmingGradient?: Quantity;
}

/** A support or a load. */
export interface StructureCondition extends ElasticCondition {
  /** A vector, or some of `{ x, y, z }`, in radians. */
  readonly rotation?: Quantity;
  /** At a point, or at each selected node. */
  readonly moment?: Quantity;
  /** Spread evenly over the selection, as `totalForce` is. */
  readonly totalMoment?: Quantity;
  /** Per length, on beams or on the edges of shells. */
  readonly lineLoad?: Quantity;
  readonly lineMoment?: Quantity;
}

/** Solids, shells and beams in one model, which is always in 3D. */
export interface StructureProblem
  extends Problem,
    Stepped<StructureCondition>,
    Pick<ElasticityProblem, "largeDisplacement" | "warming" | "damping" | "interactions"> {
  readonly materials: readonly StructureMaterial[];
}
