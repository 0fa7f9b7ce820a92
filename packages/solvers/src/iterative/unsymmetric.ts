// Methods for any matrix: restarted GMRES (Saad and Schultz, SIAM J. Sci. Stat. Comput. 7, 1986) and BiCGStab (van der
// Vorst, ibid. 13, 1992). Both are preconditioned from the right and run on the weighed rows, so the residual that
// they see is the one that is judged.

import { addScaled } from "@ritzfem/storage/internal";
import type { Apply } from "../preconditioners/preconditioner.ts";
import type { Equations } from "../system.ts";
import { basisOf, roomOfBasis } from "./basis.ts";
import { divided, modulus, negated, type Pair, type Starter, times, withVectors } from "./vectors.ts";

/** W A M⁻¹ W⁻¹, in its two halves. W is the equations' weights, unless there are `scales`. */
function weighed(equations: Equations, precondition: Apply, scales: Float64Array | undefined, spare: Float64Array) {
  const weights = scales ?? (equations.penalised ? equations.weights.map((weight) => weight || 1) : undefined);
  const weigh = (vector: Float64Array): Float64Array => {
    if (weights) for (let i = 0; i < vector.length; i++) vector[i] *= weights[i];
    return vector;
  };
  return {
    weigh,
    correction(v: Float64Array, z: Float64Array): Float64Array {
      if (weights) for (let i = 0; i < v.length; i++) spare[i] = weights[i] && v[i] / weights[i];
      precondition(weights ? spare : v, z);
      return z;
    },
    product: (z: Float64Array, y: Float64Array): Float64Array => weigh(equations.multiply(z, y)),
  };
}

export function withGmres<T>(
  equations: Equations,
  precondition: Apply,
  scales: Float64Array | undefined,
  restart: number,
  use: (start: Starter) => T,
): T {
  return withVectors(equations, roomOfBasis(restart + 1) + 2, (vectors) => {
    const [spare, z] = vectors.make(2);
    const basis = basisOf(vectors, restart + 1);
    const [first] = basis.vectors;
    const { weigh, correction, product } = weighed(equations, precondition, scales, spare);
    return use((residual) => {
      first.set(residual);
      const length = Math.sqrt(vectors.dot(weigh(first), first));
      vectors.combine(0, first, 1 / length, first);
      const columns: Pair[][] = [];
      const rotations: { cosine: Pair; sine: number }[] = [];
      const loads: Pair[] = [[length, 0]];
      const rotate = (column: Pair[], at: number): void => {
        const { cosine, sine } = rotations[at];
        const top = column[at];
        const bottom = column[at + 1];
        const upper = times([cosine[0], -cosine[1]], top);
        const lower = times(cosine, bottom);
        column[at] = [upper[0] + sine * bottom[0], upper[1] + sine * bottom[1]];
        column[at + 1] = [lower[0] - sine * top[0], lower[1] - sine * top[1]];
      };
      return {
        step() {
          const k = columns.length;
          product(correction(basis.vectors[k], z), basis.vectors[k + 1]);
          const column = basis.extend(k + 1);
          const [rest] = column[k + 1];
          for (let at = 0; at < k; at++) rotate(column, at);
          const pivot = Math.hypot(modulus(column[k]), rest);
          if (!(pivot > 0 && Number.isFinite(pivot))) return "breakdown";
          rotations.push({ cosine: [column[k][0] / pivot, column[k][1] / pivot], sine: rest / pivot });
          loads.push([0, 0]);
          rotate(column, k);
          rotate(loads, k);
          columns.push(column);
          return rest === 0 || k + 1 === restart ? "restart" : undefined;
        },
        norm: () => modulus(loads[columns.length]),
        addTo(x, factor) {
          const coefficients: Pair[] = [];
          for (let k = columns.length - 1; k >= 0; k--) {
            const coefficient = divided(loads[k], columns[k][k]);
            coefficients.unshift(coefficient);
            for (let at = 0; at < k; at++) {
              const [re, im] = times(columns[k][at], coefficient);
              loads[at] = [loads[at][0] - re, loads[at][1] - im];
            }
          }
          const sum = basis.vectors[columns.length];
          basis.combine(coefficients, sum);
          addScaled(x, factor, correction(sum, z));
        },
      };
    });
  });
}

export function withBicgstab<T>(
  equations: Equations,
  precondition: Apply,
  scales: Float64Array | undefined,
  use: (start: Starter) => T,
): T {
  return withVectors(equations, 8, (vectors) => {
    const [spare, z, r, shadow, p, v, t, d] = vectors.make(8);
    const { weigh, correction, product } = weighed(equations, precondition, scales, spare);
    let runs = 0;
    return use((residual) => {
      r.set(residual);
      shadow.set(weigh(r));
      // After a breakdown, another shadow residual may get further.
      if (runs++ > 0)
        for (let i = 0; i < shadow.length; i++) shadow[i] += (0.1 * Math.sin(runs + i * i)) / Math.sqrt(shadow.length);
      for (const vector of [p, v, d]) vector.fill(0);
      let rho: Pair = [1, 0];
      let alpha: Pair = [1, 0];
      let omega: Pair = [1, 0];
      const sound = (value: Pair): boolean => modulus(value) > 0 && Number.isFinite(modulus(value));
      return {
        step() {
          const fresh = vectors.inner(shadow, r);
          const beta = times(divided(fresh, rho), divided(alpha, omega));
          if (!sound(beta)) return "breakdown";
          rho = fresh;
          vectors.add(negated(omega), v, p);
          vectors.scaleAndAdd(r, beta, p, t);
          alpha = divided(rho, vectors.inner(shadow, product(correction(p, z), v)));
          if (!sound(alpha)) return "breakdown";
          vectors.add(alpha, z, d);
          vectors.add(negated(alpha), v, r);
          product(correction(r, z), t);
          omega = divided(vectors.inner(t, r), [vectors.dot(t, t), 0]);
          if (!sound(omega)) return "breakdown";
          vectors.add(omega, z, d);
          vectors.add(negated(omega), t, r);
          return undefined;
        },
        norm: () => Math.sqrt(vectors.dot(r, r)),
        addTo: (x, factor) => addScaled(x, factor, d),
      };
    });
  });
}
