// The places that the symbols of interactions stand on: points of the mesh, remote points, and where two selections meet.
import type { Selector, ShownRemote } from "@ritzfem/mesh";
import type { Hit } from "@ritzfem/mesh/internal";
import type { Depiction, Place } from "./depiction.ts";
import type { Extent, Site, Sites } from "./sites.ts";
import { spreadOut, squareBetween } from "./spread.ts";

/** A remote point is drawn with about so many legs. */
const LEGS = 12;
/** Two selections meet where they are no farther apart than at their nearest, plus this fraction of the diagonal. */
const MEETING = 0.015;
/** Of the sites of the other selection, about so many are looked at. */
const MOST_COMPARED = 3000;

export class Anchors {
  private readonly sites: Sites;
  private readonly toShown: (hit: Hit) => Hit;
  private readonly hubs = new Map<string, { on: Selector | undefined; hub: Site; feet: Site[] }>();

  constructor(sites: Sites, toShown: (hit: Hit) => Hit) {
    this.sites = sites;
    this.toShown = toShown;
  }

  extentOf(place: Place, over: Depiction["over"]): Extent {
    if (place.remote) return { sites: this.spiderOf(place).slice(0, 1), dimension: 0, spacing: 0 };
    const own = this.sites.of(place, over);
    return place.near === undefined ? own : this.meeting(own, this.sites.of({ on: place.near }, over));
  }

  /** The one site of a node or a place. */
  siteOf(end: Place | number): Site | undefined {
    return typeof end === "number" ? this.sites.siteOfNode(end) : this.extentOf(end, "nodes").sites[0];
  }

  /** A remote point and then its feet, or nothing if its selection is empty. */
  spiderOf({ on, remote: position = [] }: Place): Site[] {
    const known = this.hubs.get(position.join());
    if (known && known.on === on) return [known.hub, ...known.feet];
    const { sites } = this.sites.of({ on }, "any");
    if (sites.length === 0) return [];
    const points = sites.map((site) => site.position);
    const feet = spreadOut(points, 0, LEGS).map((at) => sites[at]);
    const remote: ShownRemote = { position, ...this.hitsOf(feet) };
    const hub = { ...feet[0], side: undefined, remote };
    this.hubs.set(position.join(), { on, hub, feet });
    return [hub, ...feet];
  }

  /** Where some sites are on the mesh that is shown. */
  hitsOf(sites: readonly Site[]): Pick<ShownRemote, "cells" | "references"> {
    const hits = sites.map(this.toShown);
    return {
      cells: Int32Array.from(hits, ({ cell }) => cell),
      references: Float64Array.from(hits.flatMap(({ reference }) => [0, 1, 2].map((axis) => reference[axis] ?? 0))),
    };
  }

  /** Those sites of the smaller of two extents that are next to the other. */
  private meeting(first: Extent, second: Extent): Extent {
    const isSmaller = (second.dimension - first.dimension || second.spacing - first.spacing) < 0;
    const own = isSmaller ? second : first;
    const { sites } = isSmaller ? first : second;
    const others = sites.filter((_, at) => at % Math.ceil(sites.length / MOST_COMPARED) === 0);
    const gaps = own.sites.map(({ position }) =>
      Math.sqrt(others.reduce((least, other) => Math.min(least, squareBetween(position, other.position)), 1 / 0)),
    );
    const reach = gaps.reduce((a, b) => Math.min(a, b), 1 / 0) + MEETING * this.sites.diagonal;
    return { ...own, sites: own.sites.filter((_, at) => gaps[at] <= reach) };
  }
}
