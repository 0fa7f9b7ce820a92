// How a kind of physics says what its conditions look like.
import type { Form, Quantity } from "@ritzfem/forms";
import type { ConditionSymbol, Mesh, Region, Selector } from "@ritzfem/mesh";
import type { Located, Settings } from "../settings.ts";

/** One kind of symbol. */
export interface Sign {
  readonly symbol: ConditionSymbol;
  /** The vector of a symbol that has a direction, or any number for a marker. Nothing is drawn where it is zero. */
  readonly size?: Form;
}

/** The condition that is being drawn. */
export interface Depicted {
  readonly condition: Located;
  readonly problem: Settings;
  /** How many components a displacement has, where the problem does not tell. */
  readonly dimension?: number;
  shapeOf(value: Form): readonly number[];
}

/** What one key of a condition looks like. */
export interface Depiction {
  /** What it acts on, of a selection. `any` is its cells, or else its sides, its edges and its nodes. */
  readonly over: "cells" | "sides" | "nodes" | "any" | ((selected: Region, mesh: Mesh) => Region);
  readonly prescribed?: boolean;
  /** Whether it acts throughout the body, so that a few symbols say all. */
  readonly pervasive?: boolean;
  /** Of a value that has keys of its own, the one to name in the label. */
  readonly stated?: string;
  signs(value: Quantity, depicted: Depicted): readonly Sign[];
}

/** By the keys of conditions. A key may look different on each kind of member. */
export type Depictions = Readonly<Record<string, Depiction | readonly Depiction[]>>;

/** Where something is drawn. */
export interface Place extends Located {
  /** The position of a remote point, which moves with the selection. */
  readonly remote?: readonly number[];
  /** Another selection. Symbols stand only where the two meet. */
  readonly near?: Selector;
}

/** One key of an interaction. It is attached to a place, lies along some lines, or is a remote point with its legs. */
export interface Connection {
  readonly key: string;
  /** Its name or its groups, and its value, for the label. */
  readonly title: Selector | undefined;
  readonly value?: Quantity;
  readonly attached?: { readonly item: Located; readonly place: Place; readonly depiction: Depiction };
  /** Each line has two ends, and a number is a node. */
  readonly lines?: { readonly symbol: ConditionSymbol; readonly ends: readonly (readonly (Place | number)[])[] };
  readonly hub?: Place;
}

/** What a picture needs of a kind of physics. */
export interface ConditionKeys {
  conditionKeys(problem: Settings): readonly string[];
  readonly depictions?: Depictions;
  /** How many components its vectors have, if that does not follow from the problem or the mesh. */
  readonly vectorComponents?: number;
  /** Where a condition is shown that names an interaction, and no place. */
  placeOf?(condition: Located, problem: Settings): Place | undefined;
  connections?(problem: Settings): readonly Connection[];
}

/** What stands for a key of which nothing more is known. */
export const PRESCRIBED_VALUE: Depiction = { over: "any", prescribed: true, signs: () => [{ symbol: "value" }] };

/** The axes and the values of `{ x, y, z }`, or none if the value is given whole. */
export function namedComponents(value: Quantity): [axis: number, value: Quantity][] {
  const entries = Object.getPrototypeOf(value) === Object.prototype ? Object.entries(value) : [];
  const isByAxis = entries.every(([key]) => ["x", "y", "z"].includes(key));
  return isByAxis ? entries.map(([key, each]) => ["xyz".indexOf(key), each]) : [];
}
