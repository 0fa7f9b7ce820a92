// The minimum residual method for Hermitian matrices: Paige and Saunders, SIAM J. Numer. Anal. 12 (1975). Lanczos
// vectors are made orthogonal in the preconditioner's inner product, and rotations keep their tridiagonal factored.

import { addScaled } from "@ritzfem/storage/internal";
import type { Apply } from "../preconditioners/preconditioner.ts";
import type { Equations } from "../system.ts";
import { type Starter, withVectors } from "./vectors.ts";

export function withMinres<T>(equations: Equations, precondition: Apply, use: (start: Starter) => T): T {
  return withVectors(equations, 9, (vectors) => {
    let [older, current, next, z, direction, earlier, r, d, v] = vectors.make(9);
    return use((residual) => {
      for (const vector of [older, direction, earlier, d]) vector.fill(0);
      current.set(residual);
      r.set(residual);
      precondition(current, z);
      let beta = Math.sqrt(vectors.dot(current, z));
      let betaBefore = 1;
      let remaining = beta;
      let cosine = -1;
      let sine = 0;
      let pending = 0;
      let far = 0;
      return {
        step() {
          if (!(beta > 0)) return "not-definite";
          vectors.combine(1 / beta, z, 0, v);
          equations.multiply(v, next);
          vectors.combine(-beta / betaBefore, older, 1, next);
          const alpha = vectors.dot(v, next);
          vectors.combine(-alpha / beta, current, 1, next);
          [older, current, next] = [current, next, older];
          precondition(current, z);
          const square = vectors.dot(current, z);
          if (!(square >= 0)) return "not-definite";
          betaBefore = beta;
          beta = Math.sqrt(square);

          const second = far;
          const first = cosine * pending + sine * alpha;
          const own = sine * pending - cosine * alpha;
          far = sine * beta;
          pending = -cosine * beta;
          const pivot = Math.hypot(own, beta);
          if (pivot === 0) return "breakdown";
          cosine = own / pivot;
          sine = beta / pivot;
          vectors.combine(1 / pivot, v, -second / pivot, earlier);
          vectors.combine(-first / pivot, direction, 1, earlier);
          [direction, earlier] = [earlier, direction];
          vectors.combine(cosine * remaining, direction, 1, d);
          vectors.combine((-remaining * cosine) / pivot, current, sine * sine, r);
          remaining *= sine;
          return beta === 0 ? "restart" : undefined;
        },
        norm: () => equations.norm(r),
        addTo: (x, factor) => addScaled(x, factor, d),
      };
    });
  });
}
