// The forms of the integrals that a solution is asked for.

import type { Value } from "@ritzfem/dof";
import type { Form, Quantity } from "@ritzfem/forms";
import { asForm, builtInForm as form, freeNames } from "@ritzfem/forms/internal";
import type { Mesh, Selector } from "@ritzfem/mesh";
import { Region } from "@ritzfem/mesh";
import { cellOfSide, sortedSet } from "@ritzfem/mesh/internal";
import { anywhere, communicatorOf, sumOver } from "../communicator.ts";
import type { Context, Evaluated } from "./context.ts";
import { expressionsOf } from "./context.ts";

/** The sum over the parts of a divided mesh. */
export function summed(mesh: Mesh, value: Value): Value {
  const sums = sumOver(mesh, ([value] as number[]).flat(9)).values();
  const refilled = (own: Value): Value => (typeof own === "number" ? (sums.next().value as number) : own.map(refilled));
  return refilled(value);
}

/** The kinds whose fields an expression uses. */
function kindsUsed({ parts }: Evaluated, expression: Quantity): Context[] {
  const used = parts.length > 1 ? freeNames(expression, expressionsOf(parts)) : new Set<string>();
  const uses = ({ fields, derived = {} }: Context): boolean =>
    [...fields, ...Object.keys(derived)].some((name) => used.has(name));
  return parts.map((part) => part.context).filter(uses);
}

/** The depth of the first of those kinds that has one, and the cells of the first that is limited to some; or else those of the kind in view. */
export function kindOf(solution: Evaluated, expression: Quantity): Pick<Context, "weight" | "subdomain"> {
  const used = kindsUsed(solution, expression);
  const kinds = used.length > 0 ? used : [solution.context];
  const { subdomain } = kinds.find((kind) => kind.subdomain.region) ?? kinds[0];
  return { weight: kinds.find((kind) => kind.weight)?.weight, subdomain };
}

/**
 * The measure of a selection in a coupled model, if it has sheets or wires. Each counts whatever the integrand is, with the
 * size that a kind gives it, and the kinds whose fields are used come first. It is undefined if the integrand uses a kind that
 * gives its lower cells no size, or uses the normal, which asks for what passes through sides.
 */
function measureWithSections(solution: Evaluated, expression: Quantity, given: Selector | undefined): Form | undefined {
  const { parts, context } = solution;
  const { mesh } = context.subdomain;
  if (parts.length === 1 || !mesh.origin || freeNames(expression, expressionsOf(parts)).has("normal")) return undefined;
  const used = kindsUsed(solution, expression);
  if (used.some(({ weight, subdomain }) => subdomain.spanned && !weight)) return undefined;
  const first = mesh.plain.cellCount;
  const free = new Set(mesh.cells(given).filter((cell) => cell >= first));
  const sections = [...used, ...parts.map((part) => part.context)].flatMap(({ weight, subdomain }) => {
    const cells = weight ? subdomain.cells(given).filter((cell) => free.delete(cell)) : [];
    return cells.length > 0 ? [form`${weight as Form} * dx(${new Region({ cells })})`] : [];
  });
  if (sections.length === 0) return undefined;
  const cells = mesh.cells(given).filter((cell) => cell < first);
  const main = form`${kindOf(solution, expression).weight ?? 1} * dx(${new Region({ cells })})`;
  return [...sections, ...(cells.length > 0 ? [main] : [])].reduce((sum, each) => form`${sum} + ${each}`);
}

/** A selection's cells, or its sides if it has none, with a 2D model's depth. With `confined`, within the kind in view. */
export function measureOf(solution: Evaluated, confined: boolean, expression: Quantity, given?: Selector): Form {
  const withSections = confined ? undefined : measureWithSections(solution, expression, given);
  if (withSections) return withSections;
  const { weight, subdomain } = confined ? solution.context : kindOf(solution, expression);
  const { mesh } = subdomain;
  const depth = weight ?? 1;
  const owned = communicatorOf(mesh)?.owned;
  // The lower cells of another kind are sides to this one, and a kind that gives its own no size leaves them out by default.
  const own =
    mesh.origin &&
    given !== undefined &&
    new Region({
      cells: sortedSet(
        mesh.cells(given).filter((cell) => cell < mesh.plain.cellCount),
        subdomain.cells(given),
      ),
    });
  if (given === undefined || anywhere(mesh, (own ? own.cells : mesh.cells(given)).length > 0)) {
    const cells = own || (given ?? (weight && subdomain.spanned));
    const on = confined ? (cells === undefined ? subdomain.domain.cells : subdomain.clip(cells)) : cells;
    if (owned) return form`${depth} * dx(${new Region({ cells: mesh.cells(on).filter((cell) => owned[cell]) })})`;
    return on === undefined ? form`${depth} * dx` : form`${depth} * dx(${on})`;
  }
  if (subdomain.region) return form`${depth} * ds(${confined ? subdomain.ownSides(given) : subdomain.facing(given)})`;
  const divided = owned && mesh.has("sides", given);
  return form`${depth} * ds(${divided ? new Region({ sides: mesh.sides(given).filter((side) => owned[cellOfSide(side)]) }) : given})`;
}

export function integralOf(solution: Evaluated, confined: boolean, expression: Quantity, given?: Selector): Form {
  return form`${asForm(expression)} * ${measureOf(solution, confined, expression, given)}`;
}
