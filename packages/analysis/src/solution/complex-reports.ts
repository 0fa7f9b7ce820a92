// Which reports of a harmonic response are complex. Their values alone do not tell them from vectors of two.
import { inspect } from "@ritzfem/assembly/internal";
import { attempt } from "@ritzfem/base";
import type { Quantity } from "@ritzfem/forms";
import { asForm } from "@ritzfem/forms/internal";
import type { NamedRequest } from "../settings.ts";
import type { Evaluated } from "./context.ts";

const OF_EXPRESSIONS = ["value", "mean", "integral"];
const OF_FORCES = ["of", "reaction", "force", "inflow", "tieForce", "tieMoment", "tieFlow"];

export function complexReports({ context, names, state }: Evaluated, requests: readonly NamedRequest[]): string[] {
  const isComplex = ({ request }: NamedRequest): boolean | undefined => {
    if (OF_FORCES.some((key) => key in request)) return true;
    const expression = Object.entries(request).find(([key]) => OF_EXPRESSIONS.includes(key))?.[1] as
      | Quantity
      | undefined;
    return (
      expression !== undefined && attempt(() => inspect(context.subdomain.mesh, asForm(expression, names)).complex)
    );
  };
  return state.complex ? requests.filter(isComplex).map(({ name }) => name) : [];
}
