// Contact between two bodies, or of a body with itself.
import { type Conductance, ContactPair, fail, gaugeOf } from "@ritzfem/analysis/internal";
import { asFunction, evaluateConstant, inspect } from "@ritzfem/assembly/internal";
import { describePoint } from "@ritzfem/base";
import type { Quantity } from "@ritzfem/forms";
import { freeNames } from "@ritzfem/forms/internal";
import type { Selector } from "@ritzfem/mesh";
import type { Connecting, ConnectorKind } from "../connectors/connectors.ts";
import { TieSetting } from "../tie-setting.ts";
import { facesOf } from "./faces.ts";

/** Keeps two surfaces from passing through each other. They may part, and slide by any distance. */
export interface Contact {
  /** Two groups, in any order, or one that may touch itself: sides of solids, whole solids, or shells. */
  readonly contact: readonly Selector[] | string;
  /** For reports that are `of` it. */
  readonly name?: string;
  /** Coulomb's coefficient. The default is 0. */
  readonly friction?: Quantity;
  /** In coupled heat: what crosses a unit of area for each degree. It may use `contactPressure`, `T`, and to act across one, `gap`. */
  readonly conductance?: Quantity;
}

const OF_CONDUCTANCE = ["contactPressure", "gap", "T"];

function frictionOf({ model }: Connecting, { friction = 0 }: Contact): number {
  const given = model.shaped(friction, "friction");
  const value = inspect(model.space.mesh, given, model.space).constant ? evaluateConstant<number>(given) : Number.NaN;
  return value >= 0 && Number.isFinite(value) ? value : fail('"friction" must be a constant, of 0 or more.');
}

function conductanceOf(
  { model }: Connecting,
  { conductance }: Contact,
  nodes: readonly number[],
): Conductance | undefined {
  if (conductance === undefined) return undefined;
  const { space, problem } = model;
  const heat =
    space.fields.find(({ name }) => name === "T") ?? fail('"conductance" needs heat as a second kind of "physics".');
  if (heat.order !== model.field.order || nodes.some((node) => heat.firstDof[node] < 0))
    fail('"conductance" needs heat on both bodies, with the same "order" as the displacement.');
  const used = freeNames(conductance, problem.parameters);
  const stray = [...used].find((name) => !name.endsWith("()") && !["pi", ...OF_CONDUCTANCE].includes(name));
  if (stray) fail(`"conductance" can depend on ${OF_CONDUCTANCE.join(", ")} and parameters, but not on ${stray}.`);
  const compute = asFunction(model.quantity(conductance), OF_CONDUCTANCE);
  const atRest = compute(0, 0, 0);
  if (atRest.length !== 1 || (!compute.varies && !(atRest[0] >= 0)))
    fail('"conductance" must be a number, of 0 or more.');
  return {
    field: "T",
    bridges: used.has("gap"),
    at: (pressure, gap, temperature) => compute(pressure, gap, temperature)[0],
  };
}

function addContact(item: Contact, joined: Connecting): void {
  const { model, connectors } = joined;
  const selections = typeof item.contact === "string" ? [item.contact] : item.contact;
  if (!Array.isArray(selections) || selections.length < 1 || selections.length > 2)
    fail('"contact" needs two selections, or one that may touch itself.');
  const friction = frictionOf(joined, item);
  const { faces, title } = facesOf(new TieSetting(joined), selections);
  const conductance = conductanceOf(joined, item, faces.nodes);
  const isOut = model.role.presence?.removal.interactions.has(item) ?? false;
  const pair = new ContactPair(
    model.space,
    { key: item.name ?? item, title, faces, friction, conductance, isOut },
    model.role.earlier,
  );
  const { undecided } = pair.mortar;
  if (undecided && !isOut && !model.role.earlier)
    fail(
      `At ${describePoint(undecided.facet.centre)}, two shells have the same middle surface, so contact cannot tell which lies above. Mesh them apart, or give an "offset".`,
    );
  model.contacts.push(pair);
  connectors.register(item.name, () => gaugeOf(pair));
}

export const contact: ConnectorKind<Contact> = { keys: ["name", "friction", "conductance"], add: addContact };
