// Picks a few of many points, evenly apart. Points are three numbers each.

type Points = readonly (readonly number[])[];

/** A step is finished with all the gaps that are this near to its last in width, so that a row stays regular. */
const ALIKE = 0.8;
const RELAXATIONS = 12;

export function squareBetween(a: readonly number[], b: readonly number[]): number {
  return (a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2;
}

/** Takes the point that is farthest from those taken, until none is `spacing` away or there are about `most`. */
export function spreadOut(points: Points, spacing: number, most: number): number[] {
  const gaps = Float64Array.from(points, (point) => squareBetween(point, points[0]));
  const chosen: number[] = [];
  let least = spacing ** 2;
  let next = gaps.reduce((best, gap, at) => (gap > gaps[best] ? at : best), 0);
  gaps.fill(Number.POSITIVE_INFINITY);
  while (gaps[next] > least && chosen.length < 1.5 * most) {
    const point = points[next];
    if (chosen.push(next) === most) least = Math.max(least, ALIKE ** 2 * gaps[next]);
    else if (ALIKE ** 2 * gaps[next] < least && least === spacing ** 2) least = ALIKE ** 2 * gaps[next];
    let widest = -1;
    for (let at = 0; at < gaps.length; at++) {
      gaps[at] = Math.min(gaps[at], squareBetween(points[at], point));
      if (gaps[at] <= widest) continue;
      widest = gaps[at];
      next = at;
    }
  }
  return chosen;
}

/** Moves each chosen point to the middle of those that it is nearest to, by Lloyd's method, and so away from the rim. */
export function centred(points: Points, chosen: readonly number[]): number[] {
  const nearestOf = (among: Points, point: readonly number[]): number => {
    let best = 0;
    let least = Number.POSITIVE_INFINITY;
    for (let at = 0; at < among.length; at++) {
      const square = squareBetween(among[at], point);
      if (square >= least) continue;
      least = square;
      best = at;
    }
    return best;
  };
  let centres = chosen.map((at) => points[at]);
  for (let pass = 0; pass < RELAXATIONS; pass++) {
    const sums = centres.map(() => [0, 0, 0, 0]);
    for (const point of points) {
      const sum = sums[nearestOf(centres, point)];
      for (let axis = 0; axis < 3; axis++) sum[axis] += point[axis];
      sum[3]++;
    }
    centres = sums.filter((sum) => sum[3] > 0).map(([x, y, z, count]) => [x / count, y / count, z / count]);
  }
  return [...new Set(centres.map((centre) => nearestOf(points, centre)))];
}
