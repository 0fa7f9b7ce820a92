// The symbols that stand for the supports and the loads of a kind of physics.

import { inspect, shapeOf } from "@ritzfem/assembly/internal";
import { attempt } from "@ritzfem/base";
import type { Quantities, Quantity } from "@ritzfem/forms";
import { asForm, builtInForm as form } from "@ritzfem/forms/internal";
import { Region, type ShownCondition } from "@ritzfem/mesh";
import type { Hit } from "@ritzfem/mesh/internal";
import type { Located, ProblemConstraint, Settings } from "../settings.ts";
import type { Outputs } from "../solution/context.ts";
import type { Subdomain } from "../subdomain.ts";
import { Anchors } from "./anchors.ts";
import type { ConditionKeys, Connection } from "./depiction.ts";
import { type Depiction, PRESCRIBED_VALUE, type Sign } from "./depiction.ts";
import { type Extent, type Site, Sites } from "./sites.ts";
import { centred, spreadOut, squareBetween } from "./spread.ts";
import { labelOf, vectorsAt } from "./values.ts";

/** A kind of physics under its conditions. */
export interface Loaded extends Pick<Outputs, "placeOf"> {
  readonly physics: ConditionKeys;
  readonly problem: Settings & { readonly conditions?: readonly Located[] };
  readonly subdomain: Subdomain;
}

/** One key of a condition, or a constraint. */
interface Subject {
  readonly key: string;
  readonly label: string;
  readonly depiction: Omit<Depiction, "signs">;
  readonly extent: Extent;
}

/** The three numbers of a sign at each site, at each moment or once for all. */
type Sizes = readonly Float64Array[];

const MARKERS = ["value", "exchange", "source", "mass", "tie", "contact", "bolt"];
/** Of more springs along lines than this, only some are drawn. */
const MOST_LINES = 2000;
/** A size below this fraction of the largest is zero. */
const NEGLIGIBLE = 1e-6;
/** So few loads at points all get a symbol, however close they are. */
const FEW = 8;
/** The cones at a point take about this fraction of the diagonal. */
const SUPPORTS_APART = 1 / 22;

const SLIDE: Depiction = { over: "sides", prescribed: true, signs: () => [{ symbol: "support", size: form`normal` }] };
const PERIODIC: Depiction = { over: "any", prescribed: true, signs: () => [{ symbol: "exchange" }] };

class Painter {
  /** For each moment. */
  readonly shown: ShownCondition[][];
  private readonly loaded: Loaded;
  private readonly sites: Sites;
  private readonly moments: readonly (() => Quantities)[];
  private readonly anchors: Anchors;

  constructor(loaded: Loaded, moments: readonly (() => Quantities)[], toShown: (hit: Hit) => Hit) {
    this.loaded = loaded;
    this.sites = new Sites(loaded.subdomain);
    this.moments = moments;
    this.anchors = new Anchors(this.sites, toShown);
    this.shown = moments.map(() => []);
  }

  addCondition(condition: Located, key: string, value: Quantity, depiction: Depiction): void {
    const { problem, placeOf, physics } = this.loaded;
    const { point, bolt } = condition as { point?: string; bolt?: string };
    const place = attempt(() => physics.placeOf?.(condition, problem) ?? placeOf?.(condition, key) ?? condition);
    if (place)
      this.addAttached({ key, value, title: condition.on ?? point ?? bolt }, { item: condition, place, depiction });
  }

  addConnection(connection: Connection): void {
    const { attached, lines, hub } = connection;
    const { anchors } = this;
    if (attached) this.addAttached(connection, attached);
    if (lines) {
      const { symbol, ends } = lines;
      const drawn = ends.filter((_, at) => at % Math.ceil(ends.length / MOST_LINES) === 0);
      const found = attempt(() => drawn.map((pair) => pair.flatMap((end) => anchors.siteOf(end) ?? []))) ?? [];
      const pairs = found.filter(({ length }) => length === 2);
      const positionOf = ({ remote, position }: Site): readonly number[] => remote?.position ?? position;
      const isShort = ([from, to]: Site[]): boolean =>
        squareBetween(positionOf(from), positionOf(to)) < (NEGLIGIBLE * this.sites.diagonal) ** 2;
      this.addAsTheyAre(connection, symbol, pairs.filter((pair) => !isShort(pair)).flat(), true);
      this.addAsTheyAre(
        connection,
        symbol,
        pairs.filter(isShort).map(([from]) => from),
        false,
      );
    }
    const [centre, ...feet] = (hub && attempt(() => anchors.spiderOf(hub))) ?? [];
    if (!centre) return;
    this.addAsTheyAre(connection, "link", [centre], false);
    this.addAsTheyAre(
      connection,
      "link",
      feet.flatMap((foot) => [centre, foot]),
      true,
    );
  }

  private labelOf(
    { title, key, value = true as never }: Connection,
    depiction: Pick<Depiction, "stated"> = {},
  ): string {
    return labelOf({ on: title }, key, value, depiction, {
      mesh: this.sites.mesh,
      parameters: this.loaded.problem.parameters,
    });
  }

  /** Gives each of some sites a symbol, at all moments. */
  private addAsTheyAre(connection: Connection, symbol: Sign["symbol"], sites: readonly Site[], paired: boolean): void {
    if (sites.length === 0) return;
    const condition = {
      key: connection.key,
      label: this.labelOf(connection),
      symbol,
      prescribed: true,
      concentrated: true,
      ...this.placesOf(sites, false),
      vectors: new Float64Array(3 * sites.length),
      paired,
    };
    for (const list of this.shown) list.push(condition);
  }

  private addAttached(
    connection: Connection,
    { item: condition, place, depiction }: NonNullable<Connection["attached"]>,
  ): void {
    const { key, value = 0 } = connection;
    const { problem, physics } = this.loaded;
    const { mesh } = this.sites;
    const extent = attempt(() => this.anchors.extentOf(place, depiction.over));
    if (!extent || extent.sites.length === 0) return;
    const label = this.labelOf(connection, depiction);
    const subject = { key, label, depiction, extent };
    const sized = attempt(() =>
      depiction
        .signs(value, {
          condition,
          problem,
          dimension: physics.vectorComponents,
          shapeOf: (each) => shapeOf(mesh, asForm(each, this.moments[0]())),
        })
        .map((sign) => [sign.symbol, this.sizesOf(sign, extent)] as const),
    );
    for (const [symbol, sizes] of sized ?? [["value", this.sizesOf({ symbol: "value" }, extent)]])
      this.add(subject, symbol, sizes);
  }

  /** An equation between the components at one node holds that node along a direction, as in a deck's local frame. */
  addEquations(ties: readonly ProblemConstraint[]): void {
    const held = new Map<number, number[][]>();
    for (const { equation = [] } of ties) {
      const nodes = equation.map(({ on, component }) =>
        on instanceof Region && on.nodes.length === 1 && component !== undefined ? on.nodes[0] : -1,
      );
      if (!(nodes[0] >= 0) || nodes.some((node) => node !== nodes[0])) continue;
      const direction = [0, 0, 0];
      for (const { component = 0, coefficient = 1 } of equation) direction[component] += coefficient;
      held.set(nodes[0], [...(held.get(nodes[0]) ?? []), direction]);
    }
    if (held.size === 0) return;
    const nodes = [...held.keys()].filter((node) => this.sites.siteOfNode(node));
    const { spacing } = this.sites.of({ on: new Region({ nodes }) }, "nodes");
    const extent = { sites: nodes.map((node) => this.sites.siteOfNode(node) as Site), dimension: 0, spacing };
    const subject = { key: "equation", label: "equation", depiction: SLIDE, extent };
    for (const rank of [0, 1, 2])
      this.add(subject, "support", [Float64Array.from(nodes.flatMap((node) => held.get(node)?.[rank] ?? [0, 0, 0]))]);
  }

  private sizesOf({ size }: Sign, { sites }: Extent): Sizes {
    const { mesh } = this.sites;
    if (!size) return [new Float64Array(3 * sites.length).fill(1)];
    // What names an unknown is refused here, and changes too.
    const isSteady = attempt(() => !inspect(mesh, asForm(size, this.loaded.problem.parameters)).unsteady);
    return this.moments.slice(isSteady ? -1 : 0).map((names) => vectorsAt(mesh, sites, asForm(size, names())));
  }

  private add(subject: Subject, symbol: Sign["symbol"], sizes: Sizes): void {
    const { key, label, depiction, extent } = subject;
    const lengthAt = (vectors: Float64Array, at: number): number =>
      Math.sqrt(vectors[3 * at] ** 2 + vectors[3 * at + 1] ** 2 + vectors[3 * at + 2] ** 2);
    let largest = 0;
    for (const vectors of sizes)
      for (let at = 0; at < extent.sites.length; at++) {
        const length = lengthAt(vectors, at);
        if (length > largest && Number.isFinite(length)) largest = length;
      }
    let last: { active: number[]; chosen: number[]; places: ReturnType<Painter["placesOf"]> } | undefined;
    const conditions = sizes.map((vectors): ShownCondition | undefined => {
      const active = [...extent.sites.keys()].filter((at) => {
        const length = lengthAt(vectors, at);
        return length > NEGLIGIBLE * largest && length <= largest;
      });
      if (active.length === 0) return undefined;
      if (last?.active.length !== active.length || last.active.some((at, k) => at !== active[k])) {
        const chosen = this.choose(subject, symbol, active);
        last = {
          active,
          chosen,
          places: this.placesOf(
            chosen.map((at) => extent.sites[at]),
            depiction.over !== "cells" && typeof depiction.over !== "function",
          ),
        };
      }
      const scale = MARKERS.includes(symbol) ? 0 : 1 / largest;
      const triples = last.chosen.flatMap((at) => [0, 1, 2].map((axis) => vectors[3 * at + axis] * scale + 0));
      return {
        key,
        label,
        symbol,
        prescribed: depiction.prescribed ?? false,
        concentrated: extent.dimension === 0,
        ...last.places,
        vectors: Float64Array.from(triples),
      };
    });
    for (const [moment, list] of this.shown.entries()) {
      const condition = conditions[sizes.length > 1 ? moment : 0];
      if (condition) list.push(condition);
    }
  }

  /** Those of the active sites that get a symbol. */
  private choose({ extent, depiction }: Subject, symbol: Sign["symbol"], active: readonly number[]): number[] {
    const { sites, spacing, dimension } = extent;
    const ofMembers = this.sites.mesh.dimension === 1;
    const isMarker = MARKERS.includes(symbol);
    const points = active.map((at) => sites[at].position);
    const isHeld = symbol === "support" || symbol === "clamp";
    const isEach = dimension === 0 && (ofMembers || (active.length <= FEW && !isHeld));
    const inBody = 2 + dimension * (this.sites.mesh.dimension - 1);
    const onBoundary = isMarker && dimension === 2 ? 30 : symbol === "arrow" ? 20 : 12;
    const most = depiction.pervasive ? inBody : ofMembers ? 150 : onBoundary;
    const spread = spreadOut(
      points,
      isEach ? 0 : Math.max(spacing, isHeld ? SUPPORTS_APART * this.sites.diagonal : 0),
      most,
    );
    const chosen =
      dimension > 0 && ((isMarker && symbol !== "tie" && symbol !== "contact") || depiction.pervasive)
        ? centred(points, spread)
        : spread;
    return chosen.map((at) => active[at]);
  }

  /** Unless it is `bounded`, a condition has nothing to do with the rim of a surface or the end of a line that it reaches. */
  private placesOf(
    sites: readonly Site[],
    bounded: boolean,
  ): Pick<ShownCondition, "cells" | "references" | "normals" | "remotes"> {
    const faces = (site: Site): boolean => !site.remote && (bounded || site.side !== undefined);
    return {
      ...this.anchors.hitsOf(sites),
      normals: Float64Array.from(sites.flatMap((site) => (faces(site) ? this.sites.normalAt(site) : [0, 0, 0]))),
      ...(sites.some(({ remote }) => remote) && { remotes: sites.map(({ remote }) => remote ?? null) }),
    };
  }
}

/**
 * The symbols at each of some moments, which give the names that expressions can use then. `toShown` finds a point on the
 * mesh that is shown, if that has other cells.
 */
export function shownConditions(
  loaded: Loaded,
  moments: readonly (() => Quantities)[],
  toShown: (hit: Hit) => Hit = (hit) => hit,
): ShownCondition[][] {
  const { physics, problem } = loaded;
  const { conditions = [], constraints = [] } = problem;
  const painter = new Painter(loaded, moments, toShown);
  const keys = physics.conditionKeys(problem);
  for (const condition of conditions) {
    for (const [key, value] of Object.entries(condition)) {
      if (!keys.includes(key) || (value ?? false) === false) continue;
      for (const depiction of [physics.depictions?.[key] ?? PRESCRIBED_VALUE].flat())
        painter.addCondition(condition, key, value, depiction);
    }
  }
  for (const { slide, periodic } of constraints) {
    if (slide !== undefined) painter.addCondition({ on: slide }, "slide", true as never, SLIDE);
    if (periodic) painter.addCondition({ on: periodic }, "periodic", true as never, PERIODIC);
  }
  painter.addEquations(constraints);
  for (const connection of physics.connections?.(problem) ?? []) painter.addConnection(connection);
  return painter.shown;
}
