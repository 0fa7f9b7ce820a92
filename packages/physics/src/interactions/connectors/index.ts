// Springs, masses, foundations, remote points and bolts: their kinds, what they add to the space, and their conditions.
import { fail, within } from "@ritzfem/analysis/internal";
import type { KinematicsOptions } from "@ritzfem/dof/internal";
import type { Mesh, Selector } from "@ritzfem/mesh";
import type { ElasticCondition } from "../../solids/conditions/condition.ts";
import { sectionOf } from "./bolt-sections.ts";
import { bolt } from "./bolts.ts";
import type { Connecting, ConnectorKind } from "./connectors.ts";
import { lifted } from "./ends.ts";
import { foundation } from "./foundation.ts";
import { type Bolt, groupOf, isBolt, isRemotePoint, nameOf, type RemotePoint, type Spring } from "./items.ts";
import { addLoadsOnMasses, mass } from "./masses.ts";
import { centroidOf } from "./mean-motion.ts";
import { addPointCondition } from "./point-conditions.ts";
import { remotePoint } from "./remote-points.ts";
import { spring } from "./springs.ts";
import { tightenBolts } from "./tightening.ts";

/** Each by its key, in the order in which they are added. Springs and masses may sit on remote points. */
export const CONNECTORS: Readonly<Record<string, ConnectorKind<never>>> = {
  bolt,
  rigid: remotePoint,
  distributed: remotePoint,
  spring,
  dashpot: spring,
  rotationalSpring: spring,
  rotationalDashpot: spring,
  mass,
  inertia: mass,
  foundation,
};

/** The keys of conditions that only connectors take. */
export const CONNECTOR_CONDITIONS = ["preload", "shortening"];

/** A problem, as far as its connectors look into it. */
interface Connected {
  readonly mesh: Mesh;
  readonly model?: string;
  readonly interactions?: readonly object[];
  readonly conditions?: readonly ElasticCondition[];
}

function itemsOf({ interactions }: Pick<Connected, "interactions">): readonly object[] {
  return Array.isArray(interactions) ? interactions : [];
}

/** The selections whose lines are springs. */
export function springLinesOf(problem: Connected): Selector[] {
  return itemsOf(problem).flatMap((item) => (item as Spring | undefined)?.along ?? []);
}

/** The free nodes of bolts and remote points, in the order of `CONNECTORS`, and the cuts of the bolts. */
export function connectorSpaceOf(problem: Connected): Pick<KinematicsOptions, "freeNodes" | "cuts"> {
  const { mesh, model, conditions = [] } = problem;
  const early = conditions.find(isBolt);
  if (early)
    within(early, () =>
      fail('Only a step can tighten a bolt by a condition. Give the bolt itself its "preload", in "interactions".'),
    );
  const bolts = itemsOf(problem).filter(isBolt);
  const points = itemsOf(problem).filter(isRemotePoint);
  const titleOf = (what: string, item: Bolt | RemotePoint): string =>
    nameOf(item) === undefined ? `a ${what}` : `the ${what} "${nameOf(item)}"`;
  const placed = (item: RemotePoint): { title: string; position: number[] } =>
    within(item, () => ({
      title: titleOf("remote point", item),
      position: item.at ? lifted(mesh, item.at) : centroidOf(mesh, groupOf(item)),
    }));
  return {
    freeNodes: [
      ...bolts.map((item) => ({ title: `the shortening of ${titleOf("bolt", item)}` })),
      ...points.filter(({ rigid }) => rigid !== undefined).map(placed),
      ...points.filter(({ rigid }) => rigid === undefined).map(placed),
    ],
    cuts: bolts.map((item) => within(item, () => sectionOf(mesh, item, model === "axisymmetric"))),
  };
}

const isOfConnector = ({ point, bolt: name }: ElasticCondition): boolean => (point ?? name) !== undefined;

/** The conditions that act on cells, sides and nodes. */
export function bodyConditions<C extends ElasticCondition>(conditions: readonly C[] = []): C[] {
  const stray = conditions.find((each) => !isOfConnector(each) && (each.preload ?? each.shortening) !== undefined);
  if (stray) within(stray, () => fail('This needs "bolt", the name of a bolt in "interactions".'));
  return conditions.filter((condition) => !isOfConnector(condition));
}

/** Call this after the connectors have been added. */
export function addConnectorConditions(joined: Connecting): void {
  const { model } = joined;
  const { conditions = [] } = model.problem as Connected;
  for (const condition of conditions.filter((each) => each.bolt === undefined))
    model.reading(condition, () =>
      (condition.point === undefined ? addLoadsOnMasses : addPointCondition)(condition, joined),
    );
  const tightenings = conditions.filter(isBolt);
  if (joined.connectors.bolts.size + tightenings.length > 0) tightenBolts(tightenings, joined);
}
