// Where on the user's mesh a support, a point load or a term of an equation acts.

import type { Located } from "@ritzfem/analysis";
import { type Formulation, findPoint } from "@ritzfem/analysis/internal";
import { describePoint, mapPoint, probe } from "@ritzfem/dof/internal";
import { type Mesh, type PointPredicate, Region, type Selector } from "@ritzfem/mesh";
import type { Division, Station } from "./division.ts";

/** Nodes and whole cells of the mesh, and points inside its cells. */
export interface Site {
  readonly nodes: readonly number[];
  readonly cells: readonly number[];
  readonly stations: readonly (Station & { readonly point?: readonly number[] })[];
}

/** How near to a node a support must be to mean it, and a load, as fractions of the cell. */
export const SUPPORT_REACH = 2.5e-4;
export const LOAD_REACH = 1e-9;

/** Besides at the nodes, a test of position is tried at these fractions of a beam. */
const TRIED = [1 / 3, 1 / 2, 2 / 3];

export const NOWHERE: Site = { nodes: [], cells: [], stations: [] };

function siteAtPoint(
  { space: { mesh }, warnings }: Formulation,
  where: Located,
  point: readonly number[],
  reach: number,
): Site {
  if (!findPoint(mesh, point).present) return NOWHERE;
  const hits = probe(mesh, point).map(({ cell, reference }) => ({ cell, at: reference[0], point }));
  const end = hits.find(({ at }) => Math.min(at, 1 - at) <= reach);
  if (end) return { ...NOWHERE, nodes: [mesh.cellNodes(end.cell)[Math.round(end.at)]] };
  const nearEnd = hits.find(({ at }) => Math.min(at, 1 - at) <= SUPPORT_REACH);
  if (hits.length > 1 && !nearEnd) {
    const cell = mesh.cellNumber(hits[0].cell);
    warnings.add(`Members cross at ${describePoint(point)} with no joint, so this acts on cell ${cell} alone.`, where);
  }
  return { ...NOWHERE, stations: [nearEnd ?? hits[0]] };
}

function siteOfTest(mesh: Mesh, passes: PointPredicate): Site {
  const nodes = new Set(mesh.nodes(passes));
  const cells: number[] = [];
  const stations: Station[] = [];
  for (const cell of mesh.cells()) {
    const inside = TRIED.filter((at) => {
      const [x, y = 0, z = 0] = mapPoint(mesh, cell, [at]).position;
      return passes(x, y, z);
    });
    if (inside.length === TRIED.length && mesh.cellNodes(cell).every((node) => nodes.has(node))) cells.push(cell);
    else stations.push(...inside.map((at) => ({ cell, at })));
  }
  return { nodes: [...nodes], cells, stations };
}

function siteOfSelection(mesh: Mesh, on: Selector): Site {
  if (typeof on === "function") return siteOfTest(mesh, on);
  if (!Array.isArray(on)) return { nodes: [...mesh.nodes(on)], cells: [...mesh.region(on).cells], stations: [] };
  const parts = on.map((part) => siteOfSelection(mesh, part));
  return {
    nodes: parts.flatMap(({ nodes }) => nodes),
    cells: parts.flatMap(({ cells }) => cells),
    stations: parts.flatMap(({ stations }) => stations),
  };
}

/** A beam can be held at any point, and along whole cells. */
export function supportSite(model: Formulation, where: Located): Site {
  const { mesh } = model.space;
  if (where.at !== undefined) return siteAtPoint(model, where, where.at, SUPPORT_REACH);
  return siteOfSelection(mesh, where.on ?? new Region({ cells: mesh.cells() }));
}

/** A load on a selection acts at each of the mesh's own nodes there. Only if there is none does it act between them. */
export function loadSite(model: Formulation, where: Located): Site {
  if (where.at !== undefined) return siteAtPoint(model, where, where.at, LOAD_REACH);
  const { nodes, stations } = siteOfSelection(model.space.mesh, where.on ?? []);
  return { nodes, cells: [], stations: nodes.length > 0 ? [] : stations };
}

/** A site on the pieces. A point at which no cut was made stays a point, and so does any on a mesh divided among processes. */
export function locatedOn(division: Division, where: Located, { nodes, cells, stations }: Site): Located {
  const nearest = stations.map((station) => division.nearestNode(station));
  if (where.at !== undefined && (division.source.whole || nearest.some(({ distance }) => distance > LOAD_REACH)))
    return { at: where.at };
  return { on: new Region({ nodes: [...nodes, ...nearest.map(({ node }) => node)], cells: division.piecesOf(cells) }) };
}
