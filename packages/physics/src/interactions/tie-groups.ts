// The facets that a selection means in a tie.

import type { Facet } from "@ritzfem/assembly/internal";
import { elementOn } from "@ritzfem/dof/internal";
import { Region, type Selector } from "@ritzfem/mesh";
import {
  blockOf,
  cellOfEdge,
  cellOfSide,
  localEdge,
  localSide,
  namesIn,
  nodalBasis,
  referenceCell,
} from "@ritzfem/mesh/internal";
import type { TieSetting } from "./tie-setting.ts";

export interface TieGroup {
  /** As messages call it. */
  readonly name: string;
  /** By dimension, the highest first. */
  readonly facets: readonly (readonly Facet[])[];
  /** Whether it names solids, of whose boundary only a part is meant. */
  readonly isBody: boolean;
}

function sidesOfCell({ space, maker }: TieSetting, cell: number): Facet[] {
  const { sides } = referenceCell(nodalBasis(blockOf(space.mesh, cell).type).shape);
  return sides.map((_, side) => maker.ofSide(cell, side));
}

/** The facets that have the same corners, together. */
export function byKey(setting: TieSetting, facets: readonly Facet[]): Facet[][] {
  const alike = new Map<string, Facet[]>();
  for (const facet of facets) {
    const key = setting.keyOf(facet);
    alike.set(key, [...(alike.get(key) ?? []), facet]);
  }
  return [...alike.values()];
}

/** The free edges of those facets that are shells, or the free ends of those that are beams. */
export function rimOf(setting: TieSetting, facets: readonly Facet[]): Facet[] {
  const cells = facets.filter(({ cell, dimension }) => setting.space.mesh.cellDimension(cell) === dimension);
  return byKey(
    setting,
    cells.flatMap(({ cell }) => sidesOfCell(setting, cell)),
  ).flatMap((same) => (same.length === 1 ? same : []));
}

/** Each node as a part of the cell of the lowest dimension that has it: a beam, if there is one. */
function pointFacets({ space, field, maker, model }: TieSetting, nodes: Iterable<number>): Facet[] {
  const wanted = new Set(nodes);
  const found = new Map<number, { cell: number; local: number }>();
  for (const cell of wanted.size > 0 ? model.subdomain.cells() : [])
    elementOn(space, field, cell).nodes.forEach((node, local) => {
      if (!wanted.has(node)) return;
      const known = found.get(node);
      if (!known || space.mesh.cellDimension(cell) < space.mesh.cellDimension(known.cell))
        found.set(node, { cell, local });
    });
  return Array.from(found.values(), ({ cell, local }) => maker.ofNode(cell, local));
}

/** Nodes stand for the sides, the shells or the edges of shells that they cover, if those have them all. */
function facetsOfNodes(setting: TieSetting, nodes: Int32Array): Facet[] {
  const { model, space, maker, solid } = setting;
  const { mesh } = space;
  const listed = new Set(nodes);
  const isListed = (node: number): boolean => listed.has(node);
  const sheets = (): number[] =>
    [...model.subdomain.cells()].filter(
      (cell) => solid === 3 && mesh.cellDimension(cell) === 2 && mesh.cellNodes(cell).some(isListed),
    );
  const choices = [
    (): Facet[] =>
      sheets()
        .filter((cell) => mesh.cellNodes(cell).every(isListed))
        .map((cell) => maker.ofCell(cell)),
    (): Facet[] =>
      [...model.subdomain.sides()]
        .filter((side) => mesh.sideVertices(side).every(isListed))
        .map((side) => maker.ofSide(cellOfSide(side), localSide(side))),
    (): Facet[] =>
      sheets()
        .flatMap((cell) => sidesOfCell(setting, cell))
        .filter((edge) => edge.nodes.slice(0, 2).every(isListed)),
  ];
  for (const choice of nodes.length > 1 ? choices : []) {
    const facets = choice();
    const covered = new Set(facets.flatMap((facet) => facet.nodes));
    if (facets[0]?.dimension > 0 && nodes.every((node) => covered.has(node))) return facets;
  }
  return pointFacets(setting, nodes);
}

/** Of the members of a group, those of the highest dimension count, and of those the shells and beams before any sides. */
function facetsOfPart(setting: TieSetting, part: Selector): { facets: Facet[]; isBody: boolean } {
  const { model, space, field, maker, solid } = setting;
  const { mesh } = space;
  const { subdomain } = model;
  const region = mesh.region(subdomain.resolve(part));
  const sides = subdomain.sides(part);
  // A test of position picks cells by their centres, which is meant only if it picks no side.
  const named =
    typeof part === "function" && sides.length > 0 ? [] : subdomain.cells(new Region({ cells: region.cells }));
  const isSolid = (cell: number): boolean => mesh.cellDimension(cell) === solid;
  const thin = [...named].filter((cell) => !isSolid(cell)).map((cell) => maker.ofCell(cell));
  const ofSides = (some: Int32Array): Facet[] =>
    Array.from(some, (side) => maker.ofSide(cellOfSide(side), localSide(side)));
  const hasField = ({ nodes }: Facet): boolean => nodes.every((node) => field.firstDof[node] >= 0);
  const listed = [...thin, ...ofSides(sides)].filter(hasField);
  const solids = new Set([...named].filter(isSolid));
  if (listed.length === 0 && solids.size > 0)
    return { facets: ofSides(subdomain.sides().filter((side) => solids.has(cellOfSide(side)))), isBody: true };
  if (!listed.some(({ dimension }) => dimension > 0))
    for (const edge of region.edges) listed.push(maker.ofEdge(cellOfEdge(edge), localEdge(edge)));
  const facets = listed.filter(hasField);
  const top = facets.reduce((most, { dimension }) => Math.max(most, dimension), 0);
  const highest = facets.filter(({ dimension }) => dimension === top);
  return { facets: top > 0 ? highest : facetsOfNodes(setting, mesh.nodes(part)), isBody: false };
}

export function tieGroupOf(setting: TieSetting, on: Selector, place: string): TieGroup {
  const parts = ([on].flat() as Selector[]).map((part) => facetsOfPart(setting, part));
  const all = byKey(
    setting,
    parts.flatMap(({ facets }) => facets),
  ).map(([first]) => first);
  const names = namesIn(on);
  return {
    name: names.length > 0 ? `"${names.join('", "')}"` : `the ${place} selection`,
    facets: [2, 1, 0]
      .map((wanted) => all.filter(({ dimension }) => dimension === wanted))
      .filter(({ length }) => length > 0),
    isBody: parts.some(({ isBody }) => isBody),
  };
}
