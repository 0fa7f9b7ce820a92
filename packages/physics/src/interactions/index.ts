// The interactions between the parts of a solid or a structure.

import { fail, type Outputs } from "@ritzfem/analysis/internal";
import { requireKnownKeys } from "@ritzfem/base";
import { type Connecting, type ConnectorKind, Connectors } from "./connectors/connectors.ts";
import { addConnectorConditions, CONNECTORS } from "./connectors/index.ts";
import type { Connector } from "./connectors/items.ts";
import { type Contact, contact } from "./contact/contact.ts";
import { addAsPresent, requirePresentable } from "./presence.ts";
import { type Tie, tie } from "./tie.ts";

/** What joins the parts of a model. Each item is of one kind. */
export type Interaction = Tie | Contact | Connector;

/** They come last, as they give way at nodes that the others hold. */
const TIES = { tie };
/** Each by its key. */
const INTERACTIONS: Readonly<Record<string, ConnectorKind<never>>> = { ...CONNECTORS, ...TIES, contact };

function kindOf(item: object): string {
  const names = Object.keys(INTERACTIONS);
  const given = names.filter((name) => (item as Record<string, unknown>)[name] !== undefined);
  const other = given.slice(1).find((name) => !INTERACTIONS[given[0]].keys.includes(name));
  if (other) fail(`An interaction is of one kind, but this has both "${given[0]}" and "${other}".`);
  const isOption = (key: string): boolean => names.some((name) => INTERACTIONS[name].keys.includes(key));
  if (given.length === 0 && Object.keys(item).every(isOption)) fail(`This needs one of: ${names.join(", ")}.`);
  requireKnownKeys(item, given.length > 0 ? [...given, ...INTERACTIONS[given[0]].keys] : names);
  return given[0] ?? fail(`This needs one of: ${names.join(", ")}.`);
}

/** Call this after the conditions of the body have been added. It adds those of the interactions too. */
export function addInteractions(
  interactions: readonly Interaction[] = [],
  given: Omit<Connecting, "connectors">,
): Pick<Outputs, "gauges"> {
  if (!Array.isArray(interactions)) fail('"interactions" must be a list.');
  const { model } = given;
  const joined = { ...given, connectors: new Connectors(model) };
  const kinds: string[] = [];
  for (const item of interactions) model.reading(item, () => kinds.push(kindOf(item)));
  requirePresentable(interactions, joined);
  const add = (table: typeof INTERACTIONS): void => {
    for (const [name, kind] of Object.entries(table))
      for (const [at, item] of interactions.entries())
        if (kinds[at] === name)
          model.reading(item, () => addAsPresent(item, joined, () => kind.add(item as never, joined)));
  };
  add(CONNECTORS);
  addConnectorConditions(joined);
  add(TIES);
  add({ contact });
  return { gauges: joined.connectors.gauges };
}
