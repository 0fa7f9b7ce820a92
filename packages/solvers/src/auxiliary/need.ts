// Tells whether a matrix needs auxiliary-space multigrid, from what it does to the gradient of a rough potential.
import type { Equations } from "../system.ts";
import { realCounterpart } from "./complex.ts";
import { PRESCRIBED } from "./edges.ts";

/**
 * A row all but annuls the gradient if it leaves less than this fraction of its diagonal. So many rows do that by chance
 * once the mass term is a fiftieth of the diagonal, which is about where simpler preconditioners become the slower.
 */
const SOFT = { product: 1e-4, rows: 0.005 };
/** An energy below this fraction of that of the diagonal alone may be rounding, of either sign. */
const ROUNDING = 1e-14;

/** False unless the matrix is one of edge elements, whose mass term is small somewhere and has no wrong sign. */
export function needsAms(equations: Equations): boolean {
  const { size, diagonal, weights, matrix } = equations;
  const graph = matrix?.hints?.edges;
  if (!graph) return false;
  if (equations.width === 2) return needsAms(realCounterpart(equations));
  const { tails, heads, coordinates, axes } = graph;
  let seed = 1;
  const potentials = new Float64Array(coordinates.length / axes).map(() => {
    seed = (seed * 48271) % 2147483647;
    return (2 * seed) / 2147483647;
  });
  for (let edge = 0; edge < size; edge++) {
    if (weights[edge] >= PRESCRIBED) continue;
    potentials[tails[edge]] = 1;
    potentials[heads[edge]] = 1;
  }
  const gradient = new Float64Array(size);
  for (let edge = 0; edge < size; edge++) gradient[edge] = potentials[heads[edge]] - potentials[tails[edge]];
  const product = equations.multiply(gradient, new Float64Array(size));
  let soft = 0;
  let energy = 0;
  for (let edge = 0; edge < size; edge++) {
    if (weights[edge] < PRESCRIBED) continue;
    const relative = product[edge] / diagonal[edge];
    if (Math.abs(relative) < SOFT.product) soft++;
    energy += gradient[edge] * relative;
  }
  return soft > SOFT.rows * size && energy > -ROUNDING * size;
}
