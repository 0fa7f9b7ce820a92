// What pictures and result files need of a structure's shells and beams.
import type { Outputs } from "@ritzfem/analysis/internal";
import type { Form } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import { cellsIn } from "./assignment.ts";
import type { Body } from "./body.ts";

const onSurfaces = (name: string): string[] => [name, `${name}Top`, `${name}Bottom`];

const OPTIONAL = [
  ["vonMisesTop", "vonMisesMiddle", "vonMisesBottom"],
  ["membraneForce", "bendingMoment"],
  onSurfaces("stress"),
  ["transverseShear"],
  onSurfaces("principalStress"),
  ["layerStress"],
  onSurfaces("strain"),
  ["layerStressTop", "layerStressBottom"],
  ["shellAxes", "beamAxes"],
];

/** Members meet at joints with forces that differ, so files also give those at the ends of each. */
function endForcesOf(bodies: readonly Body[], derived: Readonly<Record<string, Form>>): Outputs["atEnds"] {
  const { axialForce, shearForce, moment } = derived;
  if (!(axialForce && shearForce && moment)) return undefined;
  const force = form`[axialForce, shearForce[0], shearForce[1]]`;
  const members = bodies.filter(({ dimension }) => dimension === 1);
  const cells = cellsIn(members);
  return { cells, values: { Force: force, ...(members.some(({ turning }) => turning) && { Moment: form`moment` }) } };
}

export function drawnOf(
  bodies: readonly Body[],
  derived: Readonly<Record<string, Form>>,
): Pick<Outputs, "thinCells" | "sheets" | "atEnds"> {
  if (bodies.every(({ dimension }) => dimension === 3)) return {};
  return {
    thinCells() {
      const all = bodies.flatMap(({ drawn }) => drawn?.() ?? []);
      return {
        shells: all.flatMap(({ shells }) => shells ?? []),
        beams: all.flatMap(({ beams }) => beams ?? []),
        optional: OPTIONAL,
      };
    },
    sheets: bodies.find(({ sheets }) => sheets)?.sheets,
    atEnds: endForcesOf(bodies, derived),
  };
}
