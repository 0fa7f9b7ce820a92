import type { Formulation } from "@ritzfem/analysis/internal";
import type { Form } from "@ritzfem/forms";
import { holds } from "@ritzfem/mesh/internal";
import type { StructureMaterial } from "../problem.ts";
import type { Directors } from "./directors.ts";

export function warnOfTurnedCells(
  model: Formulation,
  { turned }: Directors,
  cells: Int32Array,
  consequence: string,
  item?: object,
): void {
  const { mesh } = model.space;
  const own = turned.filter((cell) => holds(cells, cell));
  if (own.length === 0) return;
  const others = own.length > 1 ? ` and of ${own.length - 1} more were` : " was";
  model.warnings.add(
    `The normal of cell ${mesh.cellNumber(own[0])} of ${mesh.name}${others} turned to agree with most of the surface, ${consequence}. Check that side, or reverse those cells in the mesh.`,
    item,
  );
}

interface Shell {
  readonly materials: readonly StructureMaterial[];
  readonly cells: Int32Array;
  readonly bends: boolean;
  readonly stretch: Form;
  readonly drilling: Form;
  readonly internalForce: Form;
}

export function checkShells(model: Formulation, shell: Shell): void {}
