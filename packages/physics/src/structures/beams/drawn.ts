// The sections of beams, as a picture needs them.
import type { DrawnBeams } from "@ritzfem/analysis/internal";
import { builtInForm as form } from "@ritzfem/forms/internal";
import { cellsIn } from "../assignment.ts";
import { type Beam, centroidArm } from "./element.ts";
import type { BeamPart } from "./properties.ts";
import { ZERO_VECTOR } from "./series.ts";

export function drawnBeams(beam: Beam, parts: readonly BeamPart[]): DrawnBeams {
  const { axes } = beam.axis;
  const { area, inertia, product = form`0` } = beam.properties.profile;
  return {
    cells: cellsIn(parts),
    axes: form`[${centroidArm(beam) ?? ZERO_VECTOR}, ${axes}[1], ${axes}[2]]`,
    constants: form`${[area, ...inertia, product]}`,
    sections: parts.map(({ cells, section: { kind, sizes } }) => ({ cells, sizes, outline: (own) => kind.loops(own) })),
  };
}
