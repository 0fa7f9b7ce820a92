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
import type { ConditionKeys } from "./depiction.ts";
import { type Depiction, PRESCRIBED_VALUE, type Sign } from "./depiction.ts";
import { type Extent, type Site, Sites } from "./sites.ts";
import { centred, spreadOut } from "./spread.ts";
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

const MARKERS = ["value", "exchange", "source"];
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
  private readonly toShown: (hit: Hit) => Hit;

  constructor(loaded: Loaded, moments: readonly (() => Quantities)[], toShown: (hit: Hit) => Hit) {
    this.loaded = loaded;
    this.sites = new Sites(loaded.subdomain);
    this.moments = moments;
    this.toShown = toShown;
    this.shown = moments.map(() => []);
  }

  addCondition(condition: Located, key: string, value: Quantity, depiction: Depiction): void {
    const { problem, placeOf, physics } = this.loaded;
    const place = physics.placeOf?.(condition, problem) ?? placeOf?.(condition, key) ?? condition;
    const { mesh } = this.sites;
    const extent = attempt(() => this.sites.of(place, depiction.over));
    if (!extent || extent.sites.length === 0) return;
    const label = labelOf(condition, key, value, depiction, { mesh, parameters: problem.parameters });
    const subject = { key, label, depiction, extent };
    const sized = attempt(() =>
      depiction
        .signs(value, { condition, problem, shapeOf: (each) => shapeOf(mesh, asForm(each, this.moments[0]())) })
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
            depiction.over !== "cells",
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
    const chosen = dimension > 0 && (isMarker || depiction.pervasive) ? centred(points, spread) : spread;
    return chosen.map((at) => active[at]);
  }

  /** Unless it is `bounded`, a condition has nothing to do with the rim of a surface or the end of a line that it reaches. */
  private placesOf(sites: readonly Site[], bounded: boolean): Pick<ShownCondition, "cells" | "references" | "normals"> {
    const hits = sites.map(this.toShown);
    return {
      cells: Int32Array.from(hits, ({ cell }) => cell),
      references: Float64Array.from(hits.flatMap(({ reference }) => [0, 1, 2].map((axis) => reference[axis] ?? 0))),
      normals: Float64Array.from(
        sites.flatMap((site) => (bounded || site.side !== undefined ? this.sites.normalAt(site) : [0, 0, 0])),
      ),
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
      if (keys.includes(key) && (value ?? false) !== false)
        painter.addCondition(condition, key, value, physics.depictions?.[key] ?? PRESCRIBED_VALUE);
    }
  }
  for (const { slide, periodic } of constraints) {
    if (slide !== undefined) painter.addCondition({ on: slide }, "slide", true as never, SLIDE);
    if (periodic) painter.addCondition({ on: periodic }, "periodic", true as never, PERIODIC);
  }
  painter.addEquations(constraints);
  return painter.shown;
}
