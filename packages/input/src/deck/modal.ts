// The tables that CalculiX prints for a frequency step: eigenvalues, and how much of the mass each mode moves.

import type { Solution } from "@ritzfem/analysis";
import type { Value } from "@ritzfem/dof";
import { RigidMotions } from "@ritzfem/solvers/internal";
import { dot } from "@ritzfem/storage/internal";
import { fraction } from "./fortran.ts";

const EIGENVALUES = `
     E I G E N V A L U E   O U T P U T

 MODE NO    EIGENVALUE                       FREQUENCY   
                                     REAL PART            IMAGINARY PART
                           (RAD/TIME)      (CYCLES/TIME     (RAD/TIME)

`;
const COLUMNS = "MODE NO.   X-COMPONENT     Y-COMPONENT     Z-COMPONENT     X-ROTATION      Y-ROTATION      Z-ROTATION";

/** The rigid motions along the axes and about them, but for what the supports hold, each with the mass times it. */
function rigidMotions({ context, field: { space, values } }: Solution<Value>): Float64Array[][] {
  const { residual, constraints } = context.equations;
  const mass = residual.jacobian({ values }, { weights: [0, 0, 1] });
  const [u] = space.fields;
  const body = { ...u, isMotion: true, axes: space.mesh.coordinateDimension, coordinates: space.nodes.coordinates };
  const rigid = new RigidMotions(body, { centre: [0, 0, 0], radius: 1 });
  // A plane model lacks three of the six, which stay zero.
  const motions = Array.from({ length: 6 }, () => new Float64Array(space.dofCount));
  for (let k = 0; k < rigid.count; k++) rigid.write(k, motions[rigid.axisOf(k) + (k < u.components ? 0 : 3)]);
  for (const dof of constraints.dofs) for (const motion of motions) motion[dof] = 0;
  return motions.map((motion) => [constraints.elimination.expand(motion, false), mass.multiply(motion)]);
}

/** `shown` are the modes to list, from 0. */
export function modalTables(solution: Solution<Value>, shown: readonly number[]): string {
  const line = (start: string, values: readonly number[]): string =>
    `${start.padEnd(7)}${values.map((value) => `  ${fraction(value)}`).join("")}\n`;
  const listed = (rows: readonly number[][]): string =>
    rows.map((row, at) => line(`${shown[at] + 1}`.padStart(7), row)).join("");
  const heading = (title: string): string => `\n     ${[...title].join(" ")}\n\n${COLUMNS}\n\n`;
  const eigenvalues = shown.map((mode) => {
    const value = solution.eigenvalues?.[mode] as number;
    const [real, imaginary] = [value, -value].map((square) => Math.sqrt(Math.max(0, square)));
    return [value, real, real / (2 * Math.PI), imaginary];
  });
  const motions = rigidMotions(solution);
  const { frames } = solution;
  const factors = shown.map((mode) => motions.map(([, weighed]) => dot(frames[mode].field.values, weighed)));
  const columns = motions.map((_, k) => factors.map((row) => row[k]));
  return [
    EIGENVALUES + listed(eigenvalues),
    heading("PARTICIPATION FACTORS") + listed(factors),
    heading("EFFECTIVE MODAL MASS") + listed(factors.map((row) => row.map((factor) => factor ** 2))),
    line(
      "TOTAL",
      columns.map((column) => Math.hypot(...column) ** 2),
    ),
    heading("TOTAL EFFECTIVE MASS") +
      line(
        "",
        motions.map(([motion, weighed]) => dot(motion, weighed)),
      ),
    "\n",
  ].join("");
}

export function modeHeading(mode: number): string {
  return `\n                    E I G E N V A L U E    N U M B E R ${`${mode + 1}`.padStart(5)}\n\n`;
}
