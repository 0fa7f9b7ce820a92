// The rows of a contact as springs in a matrix, and the room that they need in its pattern.
import type { WeightedGaps } from "@ritzfem/assembly/internal";
import type { Matrix } from "@ritzfem/storage";
import type { ActiveSet } from "./active-set.ts";
import type { ContactPair } from "./pair.ts";

/** A node whose weight in a row is below this is rounding. */
const NO_WEIGHT = 1e-9;
/** A pattern serves until the nodes that it lacks have this much weight in a row. */
const MISSING_WEIGHT = 2e-3;

/** By point of a pair: the nodes that are all joined in a pattern. */
export type Cliques = Map<number, Set<number>>;

/** A node of a quadratic face may have no share in the slip, and yet one in the gap. */
function weightOf({ entries, width }: WeightedGaps, entry: number): number {
  let most = 0;
  for (let at = width * entry; at < width * (entry + 1); at++) most = Math.max(most, Math.abs(entries[at]));
  return most;
}

export function cliquesOf({ weighted }: ActiveSet, points: Iterable<number>): Cliques {
  const { start, nodes } = weighted;
  const cliques: Cliques = new Map();
  for (const point of points) {
    const clique = new Set<number>();
    for (let entry = start[point]; entry < start[point + 1]; entry++)
      if (weightOf(weighted, entry) > NO_WEIGHT) clique.add(nodes[entry]);
    if (clique.size > 0) cliques.set(point, clique);
  }
  return cliques;
}

export function haveRoom(cliques: Cliques | undefined, { weighted }: ActiveSet, points: readonly number[]): boolean {
  const { start, nodes } = weighted;
  return points.every((point) => {
    const clique = cliques?.get(point);
    let missing = 0;
    for (let entry = start[point]; entry < start[point + 1]; entry++)
      if (!clique?.has(nodes[entry])) missing += weightOf(weighted, entry);
    return missing < MISSING_WEIGHT;
  });
}

/** The DOFs of each clique. */
export function linksOf({ dofs, heatDofs, components }: ContactPair, cliques: Cliques): number[][] {
  return Array.from(cliques.values(), (clique) => {
    const link: number[] = [];
    for (const node of clique) {
      for (let axis = 0; axis < components; axis++) link.push(dofs[node] + axis);
      if (heatDofs.length > 0) link.push(heatDofs[node]);
    }
    return link;
  });
}

/**
 * For each entry of a point, its place among those that have room. One that has none is counted with the heaviest node of the
 * other surface, so that a translation still stretches no spring.
 */
function placesOf({ weighted }: ActiveSet, point: number, clique: Set<number>): { places: number[]; kept: number[] } {
  const { start, nodes, entries, width } = weighted;
  const own = Array.from({ length: start[point + 1] - start[point] }, (_, k) => start[point] + k);
  const kept = own.filter((entry) => clique.has(nodes[entry]));
  const heaviest = kept.reduce(
    (best, entry, k) => (entries[width * entry] > entries[width * kept[best]] ? k : best),
    0,
  );
  let next = 0;
  return {
    places: own.map((entry) => (clique.has(nodes[entry]) ? next++ : heaviest)),
    kept: kept.map((entry) => nodes[entry]),
  };
}

function addProduct(element: Float64Array, row: Float64Array, factor: number): void {
  const { length } = row;
  for (let i = 0; i < length; i++) {
    const left = factor * row[i];
    for (let j = 0, at = i * length; j < length && left !== 0; j++) element[at + j] += left * row[j];
  }
}

/** `stiffnesses` are by row, and `conductances` by point. */
export function addSprings(
  matrix: Matrix,
  set: ActiveSet,
  cliques: Cliques,
  stiffnesses: Float64Array,
  conductances?: Float64Array,
): void {
  const { weighted, tangents } = set;
  const { dofs, heatDofs, components } = set.pair;
  const unit = new Float64Array(4);
  let room = new Float64Array();
  const elementOf = (size: number): Float64Array => {
    if (room.length < size * size) room = new Float64Array(2 * size * size);
    return room.subarray(0, size * size).fill(0);
  };
  for (const [point, clique] of cliques) {
    if (stiffnesses[3 * point] === 0) continue;
    const first = weighted.start[point];
    const { places, kept } = placesOf(set, point, clique);
    const size = components * kept.length;
    const element = elementOf(size);
    for (let k = 0; k <= set.tangentCounts[point]; k++) {
      // In 2D, the third component of each force is zero, and is added to the next node's first.
      const row = new Float64Array(size + 1);
      unit.fill(0);
      if (k === 0) unit[0] = 1;
      else unit.set(tangents.subarray(6 * point + 3 * k - 3, 6 * point + 3 * k), 1);
      for (const [at, place] of places.entries()) weighted.forceAt(point, first + at, unit, row, components * place);
      addProduct(element, row.subarray(0, size), stiffnesses[3 * point + k]);
    }
    const own = new Int32Array(size).map((_, at) => dofs[kept[Math.floor(at / components)]] + (at % components));
    matrix.addElements(own, element, size);
    if (!conductances) continue;
    const row = new Float64Array(kept.length);
    const ofHeat = elementOf(kept.length);
    for (const [at, place] of places.entries()) row[place] += weighted.entries[weighted.width * (first + at)];
    addProduct(ofHeat, row, conductances[point]);
    matrix.addElements(
      Int32Array.from(kept, (node) => heatDofs[node]),
      ofHeat,
      kept.length,
    );
  }
}
