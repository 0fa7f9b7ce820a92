// The faces that the groups of a contact mean: the outer sides of solids, and both sides of shells.
import { fail } from "@ritzfem/analysis/internal";
import { type FaceOptions, Faces, type Facet, minus, ownNormalOf, pointOfNode } from "@ritzfem/assembly/internal";
import type { Selector } from "@ritzfem/mesh";
import { dot, meanOf } from "@ritzfem/mesh/internal";
import { tieGroupOf } from "../tie-groups.ts";
import type { TieSetting } from "../tie-setting.ts";

/** The margin of a solid's face, as fractions of its size and of its distance from the middle of its cell. */
const MARGIN = { size: 0.125, cell: 0.45 };
/** A group of which more than this fraction cannot move is a die, and bears the pressure only if the other is one too. */
const MOSTLY_HELD = 0.9;

interface Group {
  readonly name: string;
  readonly facets: readonly Facet[];
}

function groupOf(setting: TieSetting, on: Selector, place: string): Group {
  const { name, facets: byDimension } = tieGroupOf(setting, on, place);
  const facets = byDimension.flat();
  const isFace = ({ dimension, outward, cell }: Facet): boolean =>
    dimension === setting.solid - 1 && (outward !== undefined || setting.space.mesh.cellDimension(cell) === dimension);
  if (facets.length === 0) fail(`Contact needs the sides of solids, or shells, but ${name} has none.`);
  if (!facets.every(isFace))
    fail(
      `Contact is between the sides of solids and the faces of shells, but ${name} has beams, edges or single nodes.`,
    );
  return { name, facets };
}

function sideOfSolid(setting: TieSetting, facet: Facet, group: number): FaceOptions {
  const { space, axisymmetric } = setting;
  const outward = facet.outward as readonly number[];
  const middle = meanOf(space.mesh.cellNodes(facet.cell).map((node) => pointOfNode(space, node)));
  const depth = facet.dimension === 2 || axisymmetric ? 1 : setting.depthOf(facet);
  if (Number.isNaN(depth)) fail("Contact needs a thickness that does not depend on the unknowns.");
  return {
    facet,
    group,
    sense: Math.sign(dot(outward, ownNormalOf(facet.tangents))),
    margin: Math.min(MARGIN.size * facet.size, MARGIN.cell * Math.abs(dot(outward, minus(facet.centre, middle)))),
    depth,
  };
}

function sidesOfShell({ sizes }: TieSetting, facet: Facet, group: number): FaceOptions[] {
  const atNodes = facet.basis.nodes.map(
    (node) =>
      sizes?.at(facet.cell, node) ?? fail("A shell in contact needs a thickness that does not depend on the unknowns."),
  );
  const margin = Math.max(...atNodes.map(({ thickness }) => thickness / 2));
  return [1, -1].map((sense) => {
    const heights = atNodes.map(({ thickness, offset }) => thickness / 2 + sense * offset);
    return { facet, group, sense, heights, margin, depth: 1 };
  });
}

/** The group on whose corners the pressure is found: the finer, unless it is a die. Their order does not matter. */
function bearingOf(setting: TieSetting, groups: readonly Group[]): number {
  const { links } = setting.model.supports;
  const [one, other] = groups.map(({ facets }) => {
    const nodes = [...new Set(facets.flatMap((facet) => facet.nodes))];
    const isHeld = (node: number): boolean =>
      [0, 1, 2].slice(0, setting.field.components).every((axis) => links.isClaimed(setting.dofOf(node, axis)));
    const meanSize = facets.reduce((sum, { size }) => sum + Math.log(size), 0) / facets.length;
    const isDie = nodes.filter(isHeld).length > MOSTLY_HELD * nodes.length;
    return [Number(isDie), Math.round(50 * meanSize), facets.length, nodes.reduce((a, b) => Math.min(a, b))];
  });
  const deciding = one.findIndex((value, at) => value !== other[at]);
  return Number(one[deciding] > other[deciding]);
}

/** The faces of one or two selections, and what messages call the contact. */
export function facesOf(setting: TieSetting, selections: readonly Selector[]): { faces: Faces; title: string } {
  const { model, axisymmetric } = setting;
  const given = selections.map((on, at) => groupOf(setting, on, at === 0 ? "first" : "second"));
  const keys = new Set(given[0].facets.map((facet) => setting.keyOf(facet)));
  const shared = given[1]?.facets.filter((facet) => keys.has(setting.keyOf(facet))).length;
  const isAlone = shared === undefined || (shared === keys.size && shared === given[1].facets.length);
  if (shared && !isAlone)
    fail(
      `${given[0].name} and ${given[1].name} have sides in common. Bodies that touch need nodes of their own, and a body that touches itself is one group.`,
    );
  const groups = isAlone ? given.slice(0, 1) : given;
  const all = groups.flatMap(({ facets }, group) =>
    facets.flatMap((facet) =>
      facet.outward ? sideOfSolid(setting, facet, group) : sidesOfShell(setting, facet, group),
    ),
  );
  const faces = new Faces(all, {
    bearing: isAlone ? undefined : bearingOf(setting, groups),
    axisymmetric,
    stretches: model.traits.largeDisplacement === true,
    extent: model.extent,
  });
  return { faces, title: `the contact of ${groups[0].name} with ${groups[1]?.name ?? "itself"}` };
}
