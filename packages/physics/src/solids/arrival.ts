// The strain of a solid whose parts come and go. A part that comes in is strained only by what has happened since, and one that is
// out is not strained at all.

import { type Formulation, fail, restingField } from "@ritzfem/analysis/internal";
import type { Form } from "@ritzfem/forms";
import { builtInForm as form, Piecewise } from "@ritzfem/forms/internal";
import { Region } from "@ritzfem/mesh";
import { UNIT } from "./laws/law.ts";
import type { ElasticMaterial } from "./materials.ts";
import type { Shared } from "./substance.ts";

/** `gradientOf` gives the 3×3 gradient of a displacement. */
export function sinceArrival(
  model: Formulation,
  shared: Shared,
  materials: readonly ElasticMaterial[],
  gradientOf: (u: Form) => Form,
): Shared {
  const { presence } = model.role;
  if (!presence) return shared;
  const { gradient, testGradient, depth, warming, large } = shared;
  const present = { ...shared, gradient: presence.masked(gradient), warming: presence.masked(warming) };
  if (presence.arrivals.length === 0) return present;
  if (materials.some(({ element }) => element === "reduced"))
    fail('A part cannot come in where a material has "element: reduced". Take another element.');
  const pieces = presence.arrivals.map(
    ({ cells, values }) =>
      [new Region({ cells }), gradientOf(form`${restingField(model.space, values, "u")}`)] as const,
  );
  const earlier = presence.masked(form`${new Piecewise([[undefined, form`0 * ${UNIT}`], ...pieces])}`);
  const change = form`${present.gradient} - ${earlier}`;
  if (!large) return { ...present, gradient: change };
  const back = form`inv(${UNIT} + ${earlier})`;
  return {
    ...present,
    gradient: form`${change} * ${back}`,
    testGradient: form`${testGradient} * ${back}`,
    depth: form`${depth} * det(${UNIT} + ${earlier})`,
  };
}
