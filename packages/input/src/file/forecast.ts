// Follows the number of cells through the steps of a mesh before any is taken, to refuse what is too large at once.
import { requireRoom } from "@ritzfem/dof/internal";
import type { CellShape } from "@ritzfem/mesh";
import { type Census, dimensionOf, requireCellCount, sumOver } from "@ritzfem/mesh/internal";

/** What a problem file says of its unknowns. */
export interface Unknowns {
  /** Several kinds count as one scalar here. */
  readonly physics: string | object;
  readonly order?: number;
}

const SWEPT: Partial<Record<CellShape, CellShape>> = {
  line: "quadrilateral",
  triangle: "wedge",
  quadrilateral: "hexahedron",
};

function multiplied(census: Census, factor: number, shapeOf = (shape: CellShape): CellShape => shape): Census {
  return new Map([...census].map(([shape, count]) => [shapeOf(shape), count * factor]));
}

function limited(census: Census): Census {
  requireCellCount(sumOver(census, () => 1));
  return census;
}

/** The fewest cells that a step can leave. Undefined if that is not known, or if the step is going to be refused. */
export function censusAfter(census: Census, step: string, given: unknown): Census | undefined {
  const dimension = dimensionOf(census);
  if (step === "refine") {
    const { on, times = 1 } =
      typeof given === "number" ? { times: given } : (given as { on?: unknown; times?: number });
    if (!(Number.isInteger(times) && times >= 0 && times <= 60)) return undefined;
    return on === undefined ? limited(multiplied(census, 2 ** (dimension * times))) : census;
  }
  if (step === "extrude" || step === "revolve") {
    const { layers } = given as { layers: number | number[] };
    const count = Array.isArray(layers) ? layers.length : layers;
    if (dimension === 3 || !(Number.isInteger(count) && count > 0)) return undefined;
    return limited(multiplied(census, count, (shape) => SWEPT[shape] as CellShape));
  }
  if (step === "toQuadrilaterals" && given) {
    const count = sumOver(census, (shape) => (shape === "triangle" ? 2 : 4));
    return dimension === 2 ? new Map([["quadrilateral", count]]) : undefined;
  }
  if (step === "extract") return undefined;
  return step === "mirrorAndMerge" ? multiplied(census, 2) : census;
}

/** Refuses cells on which the first field of a kind of physics alone is too large. A `Model` later counts every field. */
export function requireRoomOn(census: Census, { physics, order }: Unknowns, serendipity: boolean): void {
  const flow = physics === "stokes" || physics === "navier-stokes";
  const hasOwnElements = typeof physics === "object" || ["weak", "magnetics", "frame", "structure"].includes(physics);
  const field = {
    family: "lagrange" as const,
    order: hasOwnElements ? 1 : (order ?? (flow ? 2 : 1)),
    components: flow || physics === "elasticity" ? dimensionOf(census) : 1,
  };
  requireRoom(census, [field], serendipity);
}
