// What the options of a space ask for: the element of each field in each block, and whether all that can fit.

import { InputError, requireChoice, requireKnownKeys } from "@ritzfem/base";
import type { Degree, Mesh, Selector } from "@ritzfem/mesh";
import { censusOf, includingNamed, isSerendipity, markedIndices, nodalBasis } from "@ritzfem/mesh/internal";
import { type Basis, basisOf, FAMILIES, type Family } from "./basis.ts";
import type { KinematicsOptions } from "./kinematics.ts";
import type { FieldBlock } from "./own-nodes.ts";
import { requireRoom } from "./size.ts";
import { blocksIn, dimensionsIn, supportOf } from "./support.ts";

/** One unknown function. */
export interface FieldOptions {
  /** The default is `lagrange`. Raviart–Thomas and Nédélec fields are vectors by themselves. */
  readonly family?: Family;
  /** Up to 4, and for a discontinuous field from 0; the default is the highest of its cells. The other families have only the lowest. */
  readonly order?: number;
  /** The length of a vector, or the shape of a tensor. The default is a scalar. */
  readonly components?: number | readonly number[];
  /** The name of its test function in forms. The default is `v` for a lone field, else `NAME_test`. */
  readonly test?: string;
  /**
   * The cells that it lives on. It is zero elsewhere. The default is every cell. A group of lower cells, sides, edges or
   * nodes takes part as cells, in the space's own mesh.
   */
  readonly on?: Selector;
}

/** The quadrature of some cells, by default all, and of their sides, in place of what a form would need. */
export interface QuadratureChoice {
  readonly on?: Selector;
  readonly degree?: Degree;
  readonly sideDegree?: number;
}

/** A lone field called `u`, or several named `fields`. */
export interface SpaceOptions extends FieldOptions {
  readonly fields?: Readonly<Record<string, FieldOptions>>;
  /** Leave out the face and centre nodes of second-order elements. The default is to follow the mesh. `solids` leaves surfaces theirs. */
  readonly serendipity?: boolean | "solids";
  /** Reverse Cuthill–McKee, the default, keeps skylines and bands narrow. `natural` follows the mesh. */
  readonly ordering?: "rcm" | "natural";
  /** For forms whose measures name no degree. Where choices overlap, the later one holds. */
  readonly quadrature?: readonly QuadratureChoice[];
  /** @internal */
  readonly kinematics?: KinematicsOptions;
}

/** A field of a space, with its element in each block of the mesh. */
export interface SpaceField {
  readonly name: string;
  readonly test: string;
  readonly family: Family;
  readonly order: number;
  /** Of its value, and how many numbers that is. */
  readonly shape: readonly number[];
  readonly width: number;
  /** How many DOFs it has at a node. */
  readonly components: number;
  /** @internal */
  readonly blocks: readonly FieldBlock[];
  /** @internal 1 for each cell that the field lives on, unless that is all of them. */
  readonly support: Uint8Array | undefined;
  /** @internal The DOF of component 0 at each node of the space, or -1. */
  readonly firstDof: Int32Array;
}

const FIELD_KEYS = ["family", "order", "components", "test", "on"];
const COMPONENT_LIMIT = 81;

export type Serendipity = NonNullable<SpaceOptions["serendipity"]>;
type Described = Omit<SpaceField, "firstDof" | "blocks"> & { bases: (Basis | undefined)[] };

/** The mesh that the fields need, how many of its cells were given, and whether elements lack nodes in their faces. */
interface Setting {
  readonly mesh: Mesh;
  readonly givenCount: number;
  readonly serendipity: Serendipity;
}

export function lacksCentre(serendipity: Serendipity, dimension: number): boolean {
  return serendipity === "solids" ? dimension === 3 : serendipity;
}

function describeField({ mesh, givenCount, serendipity }: Setting, name: string, options: FieldOptions): Described {
  requireKnownKeys(options, FIELD_KEYS);
  const family = requireChoice("family", options.family ?? "lagrange", FAMILIES);
  const orders = { lagrange: [1, 2, 3, 4], discontinuous: [0, 1, 2, 3, 4] }[family as string] ?? [1];
  const support = supportOf(mesh, givenCount, { name, family, on: options.on });
  const ofCells = Math.max(
    mesh.whole ? mesh.order : 1,
    ...blocksIn(mesh, support).map(({ type }) => nodalBasis(type).order),
  );
  const { order = orders.length > 1 ? ofCells : 1, components = 1, test = `${name}_test` } = options;
  if (!orders.includes(order))
    throw new InputError(
      `The order of "${name}" must be ${orders.length > 1 ? `from ${orders[0]} to 4` : "1"}, not ${order}.`,
    );
  const dimensions = mesh.origin ? dimensionsIn(mesh, support) : [mesh.dimension];
  const bases = mesh.blocks.map(({ type }) => {
    const { shape, dimension } = nodalBasis(type);
    const hasTrace = family === "lagrange" && (order <= 2 || dimension < Math.max(...dimensions));
    return hasTrace || dimensions.includes(dimension)
      ? basisOf(family, shape, order, lacksCentre(serendipity, dimension))
      : undefined;
  });
  const isVector = bases.some((basis) => basis?.mapping);
  if (isVector && ![1, mesh.coordinateDimension].includes(components as number))
    throw new InputError(
      `A ${family} field is a vector of ${mesh.coordinateDimension}, so "${name}" cannot have ${components} components.`,
    );
  const shape = isVector ? [mesh.coordinateDimension] : components === 1 ? [] : [components].flat();
  const size = shape.reduce((product, length) => product * length, 1);
  if (!shape.every((length) => Number.isInteger(length) && length > 0) || size > COMPONENT_LIMIT) {
    throw new InputError(
      `"${name}" needs a whole number of components from 1 to ${COMPONENT_LIMIT}, not ${components}.`,
    );
  }
  return { name, test, family, order, shape, width: size, components: isVector ? 1 : size, bases, support };
}

export function describeFields(given: Mesh, options: SpaceOptions): Setting & { described: Described[] } {
  requireKnownKeys(options, [...FIELD_KEYS, "fields", "serendipity", "ordering", "quadrature", "kinematics"]);
  const { fields, serendipity: reduced, ...rest } = options;
  const { ordering: _ordering, quadrature: _quadrature, kinematics: _kinematics, ...shared } = rest;
  const named = Object.entries(fields ?? { u: {} });
  if (named.length === 0) throw new InputError("A space needs at least one field.");
  const mesh = includingNamed(
    given,
    named.map(([, { on = shared.on }]) => on),
  );
  const setting = { mesh, givenCount: given.cellCount, serendipity: reduced ?? isSerendipity(mesh.blocks) };
  const defaults = named.length === 1 && named[0][0] !== "v" ? { test: "v", ...shared } : shared;
  // An order for the whole space is one for the families that have a choice.
  const orderFor = ({ family = shared.family }: FieldOptions): number | undefined =>
    !fields || !family || family === "lagrange" || family === "discontinuous" ? shared.order : undefined;
  const described = named.map(([name, own]) =>
    describeField(setting, name, { ...defaults, order: orderFor(own), ...own }),
  );
  const names = described.flatMap((field) => [field.name, field.test]);
  const twice = names.find((name, at) => names.indexOf(name) !== at);
  if (twice) throw new InputError(`The name "${twice}" is given to two fields or test functions.`);
  return { ...setting, described };
}

/** Refuses fields whose graph of nodes is too large. It takes an index for each entry. */
export function requireRoomForGraph(
  mesh: Mesh,
  fields: readonly Pick<SpaceField, "family" | "order">[],
  serendipity: boolean,
  acrossSides: boolean,
): void {
  for (const { family, order } of fields)
    requireRoom(
      censusOf(mesh),
      [{ family, order, components: 1, acrossSides }],
      serendipity,
      Int32Array.BYTES_PER_ELEMENT,
    );
}

/** Refuses a space whose matrix is too large, before anything is built. */
export function requireRoomFor(given: Mesh, options: SpaceOptions): void {
  const { mesh, described, serendipity } = describeFields(given, options);
  const { cellCount } = mesh.plain;
  const fields = described
    .filter(({ bases }) => bases[0])
    .map((field) => ({
      ...field,
      coverage: field.support ? markedIndices(field.support.subarray(0, cellCount)).length / cellCount : 1,
    }));
  requireRoom(censusOf(mesh), fields, serendipity !== false);
}
