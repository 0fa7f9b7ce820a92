// The reports that are added by one click.
import { InputError } from "@ritzfem/base";
import { kindOf, type Peak } from "../schema/kinds.ts";
import { setIn } from "../text/edit.ts";
import { listOf, lookUp, type Mapping, signatureOf, type Value } from "../text/values.ts";
import type { Setting } from "./item-forms.ts";
import { type Item, mainKeysOf } from "./outline.ts";
import { keysIn } from "./selection.ts";

export type Requests = readonly (readonly [name: string, request: Mapping])[];

/** With neither groups nor a point, it is the whole model. */
export interface Place {
  readonly on?: Value;
  readonly at?: Value;
}

/** What these reports need to know. */
export type Scene = Pick<Setting, "outline" | "section" | "places"> & {
  readonly selection: Pick<Setting["selection"], "names" | "at">;
};

export function selectedPlace({ selection: { names, at } }: Scene): Place {
  return { on: names.length > 1 ? names : names[0], at };
}

export function placeOf({ value }: Item): Place {
  return { on: lookUp(value, "on"), at: lookUp(value, "at") };
}

export function isWhole({ on, at }: Place): boolean {
  return on === undefined && at === undefined;
}

/** Adds those of some requests that the file does not have yet. */
export function withReports(text: string, { outline, section }: Scene, requests: Requests): string {
  const present = new Set(outline.items.filter(({ list }) => list === "report").map(({ value }) => signatureOf(value)));
  const names: string[] = [];
  return requests.reduce((current, [wanted, request]) => {
    if (present.has(signatureOf(request))) return current;
    present.add(signatureOf(request));
    names.push(outline.freeName(wanted, names));
    return setIn(current, [...outline.pathOf(section, "report"), names[names.length - 1]], request);
  }, text);
}

export function withNewReports(text: string, scene: Scene, requests: Requests): string {
  const changed = withReports(text, scene, requests);
  if (changed === text) throw new InputError("That is among the reports already.");
  return changed;
}

/** The peak and its place, over the selection or else the whole model. At a point, it is the value there. */
export function peakRequests(scene: Scene, { name, of, least }: Omit<Peak, "label">): Requests {
  const { on, at } = selectedPlace(scene);
  if (at !== undefined) return [[`${of.replace(/.*\(|\)/g, "")}AtPoint`, { value: of, at }]];
  const key = least ? "min" : "max";
  return [
    [name, { [key]: of, on }],
    [`${name}At`, { [`${key}At`]: of, on }],
  ];
}

/** Whether it is plain, without a solve, that none of some supports acts on a place. */
function isFree({ outline, section, places }: Scene, place: Place, supports: readonly Place[]): boolean {
  const hasTies = ["constraints", "interactions"].some(
    (key) => lookUp(outline.data, key) ?? lookUp(outline.data, ...section.path, key),
  );
  if (hasTies || !places || supports.some(isWhole)) return false;
  const { mesh } = places;
  const regions = [place, ...supports].map(({ on, at }) =>
    at === undefined ? places.region(keysIn(on)) : places.regionAt(listOf(at).map(Number)),
  );
  const known = regions.filter((region) => region !== undefined);
  if (known.length < regions.length) return false;
  const [own, ...others] = known;
  const held = new Set(others.flatMap((region) => [...mesh.nodes(region)]));
  const isHeld = (node: number): boolean => held.has(node);
  if (own.sides.length > 0) return !own.sides.some((side) => mesh.sideVertices(side).every(isHeld));
  return !mesh.nodes(own).some(isHeld);
}

/**
 * The reaction or the inflow on the selection, or else on each place that has one. A solid gets the total too, which counts
 * the supports that are added later.
 */
export function reactionRequests(scene: Scene, name: string): Requests {
  const { outline, section } = scene;
  const { prescribed, supplies, fields, mechanical } = kindOf(section.kind);
  const placesWith = (keys: readonly string[]): Place[] =>
    outline.items
      .filter((item) => item.list === "conditions" && item.section.kind === section.kind)
      .filter((item) => mainKeysOf(item).some((key) => keys.includes(key)))
      .map(placeOf);
  const field = outline.kinds.length > 1 ? fields[0] : undefined;
  const requestOn = ({ on, at }: Place): Mapping =>
    on === undefined ? { reaction: true, at, field } : { [supplies ? "inflow" : "reaction"]: on, field };
  const selected = selectedPlace(scene);
  if (!isWhole(selected)) {
    const needsSupport = !supplies || selected.at !== undefined;
    if (needsSupport && isFree(scene, selected, placesWith([prescribed[0]])))
      throw new InputError(`No ${prescribed[0]} is prescribed on the selection, so there is no reaction.`);
    return [[name, requestOn(selected)]];
  }
  const places = placesWith([prescribed[0], ...(supplies ?? [])]);
  if (places.length === 0)
    throw new InputError(`Add a ${mechanical ? "support with a displacement" : "condition"} first.`);
  const each = places.map((place) => [name, requestOn(place)] as const);
  return mechanical ? [["totalReaction", requestOn({})], ...(each.length > 1 ? each : [])] : each;
}
