import { sumOf } from "@ritzfem/analysis/internal";
import type { Form } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import { powerSums } from "../spectral.ts";
import type { OwnProperties } from "./law.ts";
import { INVARIANTS, rubber } from "./rubber.ts";

function sumOverTerms({ of, lengthOf }: OwnProperties, term: (mu: Form, alpha: Form) => Form): Form {
  const moduli = of("mu");
  const exponents = of("alpha");
  return sumOf(Array.from({ length: lengthOf("mu") }, (_, k) => term(form`${moduli}[${k}]`, form`${exponents}[${k}]`)));
}

/** Each term is 2 μ / α² (λ₁^α + λ₂^α + λ₃^α - 3), in the principal stretches of the change of shape. */
export const ogden = rubber({
  title: "Ogden",
  keys: ["mu", "alpha"],
  shearModulus: (properties) => sumOverTerms(properties, (mu) => mu),
  energy(properties) {
    const { C, J } = INVARIANTS;
    const sumOfPowers = powerSums(C, properties.isPlane);
    return sumOverTerms(
      properties,
      (mu, alpha) => form`2 * ${mu} / ${alpha}^2 * (${J}^(-${alpha} / 3) * ${sumOfPowers(form`${alpha} / 2`)} - 3)`,
    );
  },
});
