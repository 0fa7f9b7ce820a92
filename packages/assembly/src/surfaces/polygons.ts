// Polygons in a plane.

/** The x and y of each vertex in turn. */
export type Polygon = number[];

export function areaOf(polygon: Polygon): number {
  let sum = 0;
  for (let at = 2; at + 2 < polygon.length; at += 2) sum += fanArea(polygon, at);
  return sum;
}

/** The signed area of the triangle of the first vertex and the two from `at` on. */
export function fanArea(p: Polygon, at: number): number {
  return ((p[at] - p[0]) * (p[at + 3] - p[1]) - (p[at + 1] - p[1]) * (p[at + 2] - p[0])) / 2;
}

/** The part of a polygon inside a convex one that runs anticlockwise, by Sutherland and Hodgman's method. */
export function clipped(subject: Polygon, convex: Polygon): Polygon {
  let left = subject;
  for (let edge = 0; edge < convex.length && left.length > 0; edge += 2) {
    const x = convex[edge];
    const y = convex[edge + 1];
    const alongX = convex[(edge + 2) % convex.length] - x;
    const alongY = convex[(edge + 3) % convex.length] - y;
    const inside: Polygon = [];
    for (let at = 0; at < left.length; at += 2) {
      const next = (at + 2) % left.length;
      const here = alongX * (left[at + 1] - y) - alongY * (left[at] - x);
      const there = alongX * (left[next + 1] - y) - alongY * (left[next] - x);
      if (here >= 0) inside.push(left[at], left[at + 1]);
      if (here * there >= 0) continue;
      const share = here / (here - there);
      inside.push(left[at] + share * (left[next] - left[at]), left[at + 1] + share * (left[next + 1] - left[at + 1]));
    }
    left = inside;
  }
  return left;
}
