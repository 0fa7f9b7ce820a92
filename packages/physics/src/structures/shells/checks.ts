import type { Solution } from "@ritzfem/analysis";
import type { Formulation } from "@ritzfem/analysis/internal";
import { isExplicit, rounded } from "@ritzfem/analysis/internal";
import { valuesInCells } from "@ritzfem/assembly/internal";
import { SolveError } from "@ritzfem/base";
import type { Value } from "@ritzfem/dof";
import type { Form } from "@ritzfem/forms";
import { asForm, builtInForm as form } from "@ritzfem/forms/internal";
import { quadrature } from "@ritzfem/mesh";
import { holds, nodalBasis, referenceCell } from "@ritzfem/mesh/internal";
import type { StructureMaterial } from "../problem.ts";
import type { Directors } from "./directors.ts";
import { isIntegrated } from "./fibres.ts";
import { deformedNormalOf } from "./surface.ts";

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

/** What is looked at in the middle of each cell. */
export interface Gauges {
  /** Twice the strain energy of the cell, and the part of it that is in the drilling stiffness. */
  readonly energy: Form;
  readonly drilling: Form;
  /** The size of the membrane strain. */
  readonly strain: Form;
  /** The energy that the cell would have, were it strained by its displacement over its size. */
  readonly scale: Form;
}

interface Shell {
  readonly materials: readonly StructureMaterial[];
  readonly cells: Int32Array;
  gauge(name: keyof Gauges): Form;
}

const LARGE_STRAIN = 0.1;
/** At large displacement, a linear law softens in compression and thins to nothing in tension from about this strain. */
const HUGE_STRAIN = 0.5;
const LARGE_ROTATION = 0.3;
const DRILLING_SHARE = 0.02;

/** The sum and the greatest of one of the values in each cell, and the cell that has that. */
interface Tally {
  sum: number;
  most: number;
  cell: number;
}

function talliesOf(state: Solution<Value>, cells: Int32Array, values: readonly Form[]): Tally[] {
  const { mesh } = state.field.space;
  const tallies = values.map(() => ({ sum: 0, most: 0, cell: cells[0] }));
  for (const { type, firstCell, count } of mesh.blocks) {
    const own = cells.filter((cell) => cell >= firstCell && cell < firstCell + count);
    if (own.length === 0) continue;
    const rule = { points: referenceCell(nodalBasis(type).shape).centre, weights: [1] };
    const found = valuesInCells(mesh, asForm(form`${values}`, state.names), own, rule, true);
    for (let at = 0; at < found.length; at++) {
      const tally = tallies[at % values.length];
      tally.sum += found[at];
      if (found[at] > tally.most) Object.assign(tally, { most: found[at], cell: own[Math.floor(at / values.length)] });
    }
  }
  return tallies;
}

function checkState(model: Formulation, state: Solution<Value>, shell: Shell): void {
  const { mesh } = model.space;
  const { materials, cells } = shell;
  const { largeDisplacement } = model.traits;
  const turn = model.role.fields.includes("rotation") && !largeDisplacement ? form`norm(rotation)` : form`0`;
  const [energy, drilling, strain, scale, rotation] = talliesOf(state, cells, [
    ...(["energy", "drilling", "strain", "scale"] as const).map(shell.gauge),
    turn,
  ]);
  const place = ({ cell }: Tally): string => `in cell ${mesh.cellNumber(cell)} of ${mesh.name}`;
  const excess =
    rotation.most > LARGE_ROTATION
      ? `A shell turns by ${rounded(rotation.most)} rad ${place(rotation)}`
      : `The strain reaches ${rounded(100 * strain.most)}% ${place(strain)}`;
  // A modulus of 1 marks a problem without units, whose answer is to be scaled.
  const isExcessive = rotation.most > LARGE_ROTATION || strain.most > (largeDisplacement ? HUGE_STRAIN : LARGE_STRAIN);
  const isAllowed = largeDisplacement && isIntegrated(materials[0]);
  if (isExcessive && !isAllowed && !materials.some(({ young }) => young === 1))
    model.warnings.add(
      largeDisplacement
        ? `${excess}, which is too much for a linear law. Check the loads and the units.`
        : `${excess}, which is too much for the linear theory. Check the loads and the units. If they are right, give "largeDisplacement: true".`,
      materials[0],
    );
  // What a rigid motion leaves is only rounding.
  if (energy.sum <= 1e-22 * scale.sum) return;
  // In explicit steps, a node that tumbles has inertia about the normal too, which that stiffness carries.
  if (largeDisplacement && isExplicit(model.problem.analysis?.time)) return;
  if (drilling.sum > DRILLING_SHARE * energy.sum)
    model.warnings.add(
      `A shell is turned about its own normal ${place(drilling)}. It has no true stiffness against that, and ${rounded((100 * drilling.sum) / energy.sum, 2)}% of its strain energy is in one that depends on the mesh. ` +
        "Spread the moment or the joint over several nodes, or leave that rotation free.",
      materials[0],
    );
}

/** Of a run in time, the frame that has moved furthest is checked. A mode has no size. */
export function checkShells(model: Formulation, shell: Shell): void {
  model.finalChecks.push((solution) => {
    if (solution.imag || solution.state.about) return;
    const states = [solution, ...solution.frames];
    const sizes = states.map(({ state }) => solution.context.equations.largest(state.values));
    checkState(model, states[sizes.indexOf(Math.max(...sizes))], shell);
  });
}

/** Refuses a state in which the normal of a cell points against `side`: its fibres, or in a membrane the normal at its centre. */
export function checkInsideOut(model: Formulation, cells: Int32Array, side: Form, normal: Form): void {
  const { mesh } = model.space;
  const agreement = form`dot(${deformedNormalOf(normal)}, ${side})`;
  const check = ({ names, state, imag }: Solution<Value>): void => {
    if (imag || state.about) return;
    for (const { type, firstCell, count } of mesh.blocks) {
      const own = cells.filter((cell) => cell >= firstCell && cell < firstCell + count);
      if (own.length === 0) continue;
      const rule = quadrature(nodalBasis(type).shape, 2);
      const at = valuesInCells(mesh, asForm(agreement, names), own, rule, true).findIndex((value) => value <= 0);
      if (at < 0) continue;
      const cell = mesh.cellNumber(own[Math.floor(at / rule.weights.length)]);
      throw new SolveError(
        "no-convergence",
        `Cell ${cell} of ${mesh.name} has turned inside out. Check the loads and the supports there, or refine the mesh.`,
      );
    }
  };
  // An explicit step is quicker than this check.
  (isExplicit(model.problem.analysis?.time) ? model.finalChecks : model.stepChecks).push(check);
}
