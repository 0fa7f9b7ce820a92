// What interactions look like in the viewer. A problem that is still being written may have any fault in them.
import type { Located } from "@ritzfem/analysis";
import type { Connection, Depiction, Place } from "@ritzfem/analysis/internal";
import { attempt } from "@ritzfem/base";
import type { Quantity } from "@ritzfem/forms";
import { asForm, builtInForm as form } from "@ritzfem/forms/internal";
import type { Mesh, Selector } from "@ritzfem/mesh";
import { arrow, axesOf, dimensionOf } from "../depictions.ts";
import { lifted } from "./connectors/ends.ts";
import {
  type Bolt,
  type ConnectorCondition,
  type Foundation,
  groupOf,
  isBolt,
  isRemotePoint,
  type Mass,
  nameOf,
  type Placed,
  type RemotePoint,
  type Spring,
} from "./connectors/items.ts";
import { linesIn } from "./connectors/lines.ts";
import { centroidOf } from "./connectors/mean-motion.ts";
import type { Contact } from "./contact/contact.ts";
import type { Tie } from "./tie.ts";

interface Connected {
  readonly mesh: Mesh;
  readonly interactions?: readonly object[];
}

type Item = Partial<Spring & Mass & Foundation & RemotePoint & Bolt & Tie & Contact>;

const SPRINGS = {
  spring: "spring",
  rotationalSpring: "spring",
  dashpot: "dashpot",
  rotationalDashpot: "dashpot",
} as const;

const MASS: Depiction = { over: "nodes", prescribed: true, signs: () => [{ symbol: "mass" }] };
const TIE: Depiction = { over: "any", prescribed: true, signs: () => [{ symbol: "tie" }] };
const CONTACT: Depiction = { over: "any", prescribed: true, signs: () => [{ symbol: "contact" }] };
const BOLT: Depiction = {
  over: "any",
  prescribed: true,
  pervasive: true,
  stated: "preload",
  signs: () => [{ symbol: "bolt" }],
};
const FOUNDATION: Depiction = {
  over: "any",
  prescribed: true,
  signs: (_, depicted) => [{ symbol: "spring", size: dimensionOf(depicted) === 3 ? form`[0, 0, 1]` : form`[0, 1, 0]` }],
};
/** Under sides, a bed acts along their normal. */
const BED: Depiction = { over: "sides", prescribed: true, signs: () => [{ symbol: "spring", size: form`normal` }] };

/** A symbol along `direction`, or along each axis that has a stiffness. */
function grounded(symbol: "spring" | "dashpot"): Depiction {
  return {
    over: "nodes",
    prescribed: true,
    signs(value, depicted) {
      const { direction } = depicted.condition as Spring;
      if (direction !== undefined) return arrow(direction, depicted).map((sign) => ({ ...sign, symbol }));
      const given = asForm(value);
      const rank = depicted.shapeOf(given).length;
      return [0, 1, 2].slice(0, dimensionOf(depicted)).map((axis) => {
        const own = [given, form`${given}[${axis}]`, form`${given}[${axis}, ${axis}]`][rank];
        return { symbol, size: form`abs(${own}) * ${axesOf(depicted)}[${axis}]` };
      });
    },
  };
}

function itemsOf({ interactions }: Connected): Item[] {
  return Array.isArray(interactions) ? interactions.filter(Boolean) : [];
}

function remotePlace({ mesh }: Connected, item: RemotePoint): Place {
  const on = groupOf(item);
  const [x, y, z] = item.at ? lifted(mesh, item.at) : centroidOf(mesh, on);
  return { on, remote: [x, y, z - mesh.planeOffset] };
}

function remoteNamed(problem: Connected, name: unknown): Place | undefined {
  const item = itemsOf(problem).find((each) => isRemotePoint(each) && nameOf(each) === String(name));
  return item && remotePlace(problem, item);
}

/** A condition of a remote point is shown there, and one of a bolt on its shank. */
export function placeOfCondition(condition: Located, problem: Connected): Place | undefined {
  const { point, bolt } = condition as ConnectorCondition;
  if (point !== undefined) return remoteNamed(problem, point) ?? { on: [] };
  if (bolt === undefined) return undefined;
  return { on: itemsOf(problem).find((each) => isBolt(each) && nameOf(each) === String(bolt))?.bolt ?? [] };
}

function endsOf({ between, along }: Spring, problem: Connected): (Place | number)[][] | undefined {
  const endAt = (end: readonly number[] | Selector): Place =>
    Array.isArray(end) && end.every(Number.isFinite)
      ? { at: end }
      : (remoteNamed(problem, end) ?? { on: end as Selector });
  if (between !== undefined) return [between.map(endAt)];
  return along === undefined ? undefined : linesIn(problem.mesh, along);
}

function connectionsOfItem(item: Item, problem: Connected): Connection[] {
  const { name, on, point, along, tie, contact, bolt, foundation } = item;
  const title = name ?? on ?? point ?? along;
  const attached = (key: string, value: Quantity, depiction: Depiction, own: Place = {}): Connection => ({
    key,
    title,
    value,
    attached: {
      item,
      place: { ...(placeOfCondition(item as Placed, problem) ?? { on, at: item.at }), ...own },
      depiction,
    },
  });
  if (tie)
    return [{ ...attached("tie", true as never, TIE, { on: tie[0], near: tie[1] }), title: [...tie] as Selector }];
  if (contact !== undefined) {
    const groups = typeof contact === "string" ? [contact] : [...contact];
    const own = attached("contact", true as never, CONTACT, { on: groups[0], near: groups[1] });
    return [{ ...own, title: name ?? (groups as Selector) }];
  }
  if (bolt !== undefined)
    return [{ ...attached("bolt", item as never, BOLT, { on: bolt, at: undefined }), title: name ?? bolt }];
  if (isRemotePoint(item))
    return [
      { key: item.rigid === undefined ? "distributed" : "rigid", title: nameOf(item), hub: remotePlace(problem, item) },
    ];
  if (foundation !== undefined)
    return [attached("foundation", foundation, problem.mesh.has("sides", on as Selector) ? BED : FOUNDATION)];
  const ends = endsOf(item, problem);
  const springs = Object.entries(SPRINGS).flatMap(([key, symbol]): Connection[] => {
    const value = item[key as keyof typeof SPRINGS];
    if (value === undefined) return [];
    return [ends ? { key, title, value, lines: { symbol, ends } } : attached(key, value, grounded(symbol))];
  });
  const weight = (["mass", "inertia"] as const).find((key) => item[key] !== undefined);
  return weight ? [attached(weight, item[weight] as Quantity, MASS)] : springs;
}

export function connectionsOf(problem: Connected): Connection[] {
  return itemsOf(problem).flatMap((item) => attempt(() => connectionsOfItem(item, problem)) ?? []);
}
