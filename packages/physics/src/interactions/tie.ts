// Ties between meshes that need not match. The side of the lower dimension follows the other, or of two alike, the finer.

import type { Located } from "@ritzfem/analysis";
import { fail, rounded, type TiePart } from "@ritzfem/analysis/internal";
import {
  evaluateConstant,
  type Facet,
  type Foot,
  hintsOf,
  inspect,
  Mortar,
  type Sum,
} from "@ritzfem/assembly/internal";
import type { Quantity } from "@ritzfem/forms";
import type { Selector } from "@ritzfem/mesh";
import { describeNode } from "@ritzfem/storage/internal";
import type { InteractionKind, Joined } from "./interaction.ts";
import { buttedEdges, isAlongside, nearEnds } from "./joint-butts.ts";
import { jointsOfEdges } from "./joint-edges.ts";
import { jointOfNode, motionAround } from "./joint-points.ts";
import { sumAround } from "./joint-wires.ts";
import { addTieEquations, type TiedNode } from "./tie-equations.ts";
import { rimOf, type TieGroup, tieGroupOf } from "./tie-groups.ts";
import { AXES, tiedNodeOf } from "./tie-motion.ts";
import { TieSetting, TieSide } from "./tie-setting.ts";

/** Joins two selections that touch, whether or not their nodes match. */
export interface Tie {
  /** Faces, edges or nodes, or the parts that have them. Their order does not matter. */
  readonly tie: readonly Selector[];
  /** By which a step can be `without` it. */
  readonly name?: string;
  /** How far apart they may be, beyond the thickness of shells and beams. The default is a twentieth of a cell. */
  readonly tolerance?: Quantity;
  /** That both are meant to reach beyond their overlap, so no warning is given. */
  readonly partial?: boolean;
}

/** Where both sides are about as fine, the one that is covered whole follows. */
const WHOLLY_COVERED = 1.5;

/** The facets of one dimension in one of the two groups. */
interface Party {
  readonly group: number;
  readonly side: TieSide;
  /** Its nodes that have no partner. */
  readonly alone: readonly number[];
}

/** Whether two facets are still to be tied to each other. */
type IsNew = (own: Facet, other: Facet) => boolean;

function toleranceOf({ model }: Joined, { tolerance }: Tie): number | undefined {
  if (tolerance === undefined) return undefined;
  const given = model.shaped(tolerance, "tolerance");
  const value = inspect(model.space.mesh, given, model.space).constant ? evaluateConstant<number>(given) : Number.NaN;
  return value >= 0 ? value : fail('The "tolerance" of a tie must be a constant, of 0 or more.');
}

function partiesOf(sides: readonly TieSide[]): Party[] {
  return sides.map((side, group) => ({
    group,
    side,
    alone: [...side.around.keys()].filter((node) => !side.partnerOf(node, sides[1 - group], "any")),
  }));
}

/** The party that follows, and the other. The choice does not depend on their order. */
function ordered(setting: TieSetting, parties: readonly Party[]): Party[] {
  const { links } = setting.model.supports;
  const rankOf = ({ side, alone }: Party): number[] => {
    const lone = new Set(alone);
    const near = [...side.around.keys()].filter((node) => !lone.has(node));
    const free = AXES.slice(0, setting.field.components).map(
      (slot) => near.filter((node) => !links.isClaimed(setting.dofOf(node, slot))).length,
    );
    const bonus = alone.length === 0 ? WHOLLY_COVERED : 1;
    const first = side.facets.reduce((least, { nodes }) => Math.min(least, ...nodes), Number.POSITIVE_INFINITY);
    // If no node of either can follow, the coarser side constrains the least.
    return [-side.dimension, bonus * Math.min(...free), bonus * free.reduce((a, b) => a + b), -near.length, first];
  };
  const one = rankOf(parties[0]);
  const other = rankOf(parties[1]);
  const deciding = one.findIndex((value, at) => value !== other[at]);
  return one[deciding] < other[deciding] ? parties.toReversed() : [...parties];
}

function followersOfPoints(setting: TieSetting, own: TieSide, other: TieSide, isNew: IsNew): Map<number, TiedNode> {
  const nodes = new Map<number, TiedNode>();
  const { mesh } = setting.space;
  const edgesAt = buttedEdges(setting, own, other);
  for (const point of own.facets) {
    const [node] = point.nodes;
    const foot = own.partnerOf(node, other, "nearest");
    if (!foot || !isNew(point, foot.facet)) continue;
    const { facet: partner, reference } = foot;
    const spreads = partner.dimension === 2 || (partner.dimension === 1 && setting.isOfShell(partner));
    if (spreads && setting.bends(point) && !setting.isOfShell(point)) {
      const slots = other.around.has(node) ? [3, 4, 5] : [0, 1, 2, 3, 4, 5];
      const edges = partner.dimension === 2 && setting.isOfShell(partner) ? edgesAt(point) : undefined;
      const motion = motionAround(setting, point, edges ?? other, edges?.nearest(point.points[0]) ?? foot);
      nodes.set(node, jointOfNode(setting, node, motion, slots));
      continue;
    }
    const isWire = setting.field.components === 1 && mesh.cellDimension(point.cell) === 1;
    const covers = isWire && partner.dimension > 0 && mesh.cellDimension(partner.cell) > 1 && !other.around.has(node);
    const shares = Array.from(partner.at(reference).values, (value, k) => [partner.nodes[k], value] as const);
    const sum: Sum = covers
      ? sumAround(setting, point, other, foot)
      : new Map(shares.filter(([, value]) => Math.abs(value) > 1e-14));
    nodes.set(node, tiedNodeOf(setting, node, { sum, weight: 1, isHeavy: false, facets: [point], partner }));
  }
  return nodes;
}

function followersOf(setting: TieSetting, own: TieSide, other: TieSide, isNew: IsNew): Map<number, TiedNode> {
  if (own.dimension === 0) return followersOfPoints(setting, own, other, isNew);
  const needsRibbons = own.dimension === 1 && other.dimension === 2;
  const edges = own.withFacets(needsRibbons ? own.facets.filter((edge) => setting.isOfShell(edge)) : []);
  const nodes = jointsOfEdges(setting, edges, other, (edge, face) => !setting.bends(face) && isNew(edge, face));
  const mortar = new Mortar(setting.axisymmetric);
  const isBeam = ({ cell }: Facet): boolean => setting.space.mesh.cellDimension(cell) === 1;
  let butts = own.dimension === 1 && [own, other].some(({ facets }) => facets.every(isBeam));
  for (const facet of own.facets) {
    if (facet.nodes.every((node) => nodes.has(node))) continue;
    const near = other.near(facet.points, own.reachOf(facet, other)).filter((each) => isNew(facet, each));
    const segments = setting.segmenter.segmentsOf(facet, near, (each) => own.toleranceOf(facet, other, each));
    butts &&= !segments.some((segment) => isAlongside(facet, segment));
    mortar.add(facet, segments);
  }
  if (butts) return nodes;
  for (const [node, follower] of mortar.followers())
    if (!nodes.has(node)) nodes.set(node, tiedNodeOf(setting, node, follower));
  return nodes;
}

/** How many nodes of a party have no partner, and how far away they are. */
function describeAlone(
  setting: TieSetting,
  { side, alone, group }: Party,
  other: TieSide,
  groups: readonly TieGroup[],
): string {
  const feet = alone.map((node) => ({ node, ...(other.nearest(side.pointOf(node)) as Foot) }));
  const nearest = feet.reduce((a, b) => (b.distance < a.distance ? b : a));
  const farthest = feet.reduce((a, b) => (b.distance > a.distance ? b : a));
  const range = [...new Set([nearest, farthest].map(({ distance }) => rounded(distance)))].join(" to ");
  const tolerance = side.toleranceOf((side.around.get(nearest.node) as Facet[])[0], other, nearest.facet);
  const place = describeNode(hintsOf(setting.space).nodes, farthest.node);
  const total = side.around.size;
  const one = alone.length === 1;
  const count = total === 1 ? "The node" : `${alone.length} of the ${total} nodes`;
  return (
    `${count} of ${groups[group].name} ${one ? "has" : "have"} no partner in ${groups[1 - group].name}: ` +
    `${one ? "it is" : "they are"} ${range} away, and the tolerance is ${rounded(tolerance)}. ${one ? "It" : "The farthest"} is ${place}.`
  );
}

/** Whether some of its facets that hang together have no node with a partner. */
function hasLonePiece({ side, alone }: Party): boolean {
  const lone = new Set(alone);
  const reached = new Set([...side.around.keys()].filter((node) => !lone.has(node)));
  if (lone.size === 0 || reached.size === 0) return false;
  for (const node of reached)
    for (const { nodes } of side.around.get(node) ?? []) for (const each of nodes) reached.add(each);
  return reached.size < side.around.size;
}

/** The party whose lone nodes are worth telling of. A small face on a large one leaves none. */
function leftAlone([follower, leader]: readonly Party[]): Party | undefined {
  if (follower.side.dimension < leader.side.dimension) return follower.alone.length > 0 ? follower : undefined;
  const shareOf = ({ alone, side }: Party): number => alone.length / side.around.size;
  const better = shareOf(leader) < shareOf(follower) ? leader : follower;
  return better.alone.length > 0 ? better : [follower, leader].find(hasLonePiece);
}

/** Tells the pairs of facets that are one, or that an earlier tie has joined, and notes this tie's. */
function newPairs(setting: TieSetting, groups: readonly TieGroup[]): { isNew: IsNew; metOld(): boolean } {
  const { tiedFacets, meshTies } = setting.model.supports.links;
  const facets = groups.map((group) => group.facets.flat());
  const keys = facets.map((own) => new Set(own.map((facet) => setting.keyOf(facet))));
  const repeats = keys.every((own) => [...own].some((key) => tiedFacets.has(key)));
  const overlaps = [...keys[0]].some((key) => keys[1].has(key));
  const earlier = new Map(
    repeats ? keys.flatMap((own) => Array.from(own, (key) => [key, tiedFacets.get(key) ?? []])) : [],
  );
  const first = 2 * meshTies.length;
  for (const [group, own] of keys.entries())
    for (const key of own) tiedFacets.set(key, [...(tiedFacets.get(key) ?? []), first + group]);
  let metOld = false;
  const isNew: IsNew = (own, other) => {
    if (!repeats && !overlaps) return true;
    const one = setting.keyOf(own);
    const another = setting.keyOf(other);
    const isOld =
      keys.every((each) => each.has(one)) || earlier.get(one)?.some((side) => earlier.get(another)?.includes(side ^ 1));
    metOld ||= isOld === true;
    return !isOld;
  };
  return { isNew, metOld: () => metOld };
}

function addTie(item: Tie, joined: Joined): void {
  const { model } = joined;
  const { links, constraints } = model.supports;
  if (!Array.isArray(item.tie) || item.tie.length !== 2) fail('"tie" needs two selections.');
  if (item.tie[0] === item.tie[1]) fail("A tie needs two different selections.");
  if (item.partial !== undefined && typeof item.partial !== "boolean") fail('"partial" must be true or false.');
  const given = toleranceOf(joined, item);
  const setting = new TieSetting(joined);
  const groups = item.tie.map((on, at) => tieGroupOf(setting, on, at === 0 ? "first" : "second"));
  for (const { name, facets } of groups)
    if (facets.length === 0)
      fail(`A tie needs sides, edges or nodes that have ${setting.field.name}, but ${name} has none.`);
  const { isNew, metOld } = newPairs(setting, groups);
  const parts: TiePart[] = [];
  const tieUp = (facets: readonly (readonly Facet[])[]): { parties: Party[]; isJoined: boolean } => {
    const parties = ordered(setting, partiesOf(facets.map((own) => new TieSide(setting, own, given))));
    const [{ side: own, group }, { side: other }] = parties;
    const nodes = followersOf(setting, own, other, isNew);
    const first = constraints.equations.length;
    addTieEquations(setting, nodes, other);
    const ofBoth = new Set([...own.around.keys()].filter((node) => other.around.has(node)));
    const cells = own.facets.map(({ cell }) => cell);
    const isJoined = nodes.size > 0 || metOld();
    if (isJoined)
      parts.push({ group, cells, nodes: [...own.around.keys()], ofBoth, first, end: constraints.equations.length });
    return { parties, isJoined };
  };
  const ones = groups[0].facets;
  const others = groups[1].facets;
  if (ones.length > 1 && others.length > 1)
    fail("Both groups of this tie have members of several dimensions. Give a tie for each kind of joint.");
  for (const pair of ones.flatMap((one) => others.map((other) => [one, other]))) {
    const { parties, isJoined } = tieUp(pair);
    const lone = leftAlone(parties);
    const missing = (): string =>
      lone ? describeAlone(setting, lone, parties[Number(lone === parties[0])].side, groups) : "";
    if (isJoined && lone && !item.partial && !groups.some(({ isBody }) => isBody))
      model.warnings.add(
        `${missing()} They are not tied. Raise "tolerance", or if the groups are meant to overlap in part, give "partial: true".`,
        item,
      );
    // A shell or a beam may be named for its edge or its end.
    const isJoinedByRim = ({ group, side }: Party, at: number): boolean => {
      const whole = rimOf(setting, pair[group]);
      const rim = side.dimension === 1 ? nearEnds(setting, side.withFacets(whole), parties[1 - at].side) : whole;
      return rim.length > 0 && tieUp(pair.with(group, rim)).isJoined;
    };
    if (isJoined || parties.some(isJoinedByRim)) continue;
    const isApart = lone && lone.alone.length === lone.side.around.size;
    fail(
      isApart
        ? `The tie joins nothing. ${missing()} Check the groups, or raise "tolerance".`
        : `The tie joins nothing: ${groups[0].name} and ${groups[1].name} touch, but do not face each other. ${missing()}`.trim(),
    );
  }
  links.meshTies.push({ item, groups: item.tie, field: setting.field.name, parts });
}

/** Those of a scalar field, which has no other interactions. */
export function addTies(ties: readonly Tie[] | undefined, joined: Joined): void {
  if (ties !== undefined && !Array.isArray(ties)) fail('"interactions" must be a list.');
  joined.model.each<Tie & Located>(ties, ["tie"], tie.keys, (item) => addTie(item, joined));
}

export const tie: InteractionKind<Tie> = { keys: ["tolerance", "partial", "name"], add: addTie };
