// The parts of a residual that use history, each on cells that have the same variables, at the history's points.
import type { Form } from "@ritzfem/forms";
import {
  errorIn,
  type FormPart,
  historyIn,
  integrands,
  type Lowering,
  lowerHistory,
  type Measure,
  partOf,
  type Scalar,
} from "@ritzfem/forms/internal";
import type { Mesh } from "@ritzfem/mesh";
import { batchesOfPart } from "../assemble.ts";
import { ruleFor } from "../batches.ts";
import type { History } from "./history.ts";
import type { Sweep } from "./points.ts";

function hasDegree(mesh: Mesh, [batch, { points }]: Sweep, degree: number): boolean {
  const asked = ruleFor(mesh, batch, degree).points;
  return asked.length === points.length && Array.from(asked).every((value, at) => value === points[at]);
}

/** `whole` is the sum of the form's terms that use history, and `degree` that of the measures which name none. */
export function historyParts(
  lowering: Lowering,
  history: History,
  { form, whole, degree }: { readonly form: Form; readonly whole: Scalar; readonly degree: number | undefined },
): { part: FormPart; sweeps: Sweep[] }[] {
  const { points, laws, groups, space } = history;
  const resolverFor = lowerHistory(lowering, laws);
  const resolvers = groups.map(({ present }) => resolverFor(present));
  const partsUnder = ([measure, integrand]: [Measure, Scalar]): { part: FormPart; sweeps: Sweep[] }[] => {
    const { name } = laws[historyIn(integrand)?.leaf?.index ?? 0];
    if (measure.kind !== "dx")
      throw errorIn(
        measure.site,
        `The history variable "${name}" exists only at the quadrature points of cells, so it cannot be used under ${measure.kind}.`,
      );
    const asked = measure.degree ?? degree;
    return groups.map(({ marks }, at) => {
      const part = partOf(lowering, measure, resolvers[at]([integrand])[0]);
      const batches = part.vector.length > 0 ? batchesOfPart(lowering, part) : [];
      const sweeps = batches.flatMap((batch) => points.sweepsOf(batch, marks));
      if (asked !== undefined && !sweeps.every((own) => hasDegree(space.mesh, own, asked)))
        throw errorIn(
          measure.site,
          `The history variable "${name}" is kept at other points than those of degree ${asked}. ` +
            "Give that degree to the history, or leave it out here.",
        );
      return { part, sweeps };
    });
  };
  return integrands(lowering, form, whole)
    .flatMap(partsUnder)
    .filter(({ sweeps }) => sweeps.length > 0);
}
