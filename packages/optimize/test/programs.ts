// The public quadratic programs, as `solveQp` takes them.
import { readdirSync, readFileSync } from "node:fs";
import { CsrMatrix } from "@ritzfem/storage";
import { corpus } from "../../../test/root.ts";

export function publicPrograms() {
  return readdirSync(`${corpus}/qp`).map((file) => {
    const { name, n, m, P, A, q, r, l, u, optimum, strictlyConvex } = JSON.parse(
      readFileSync(`${corpus}/qp/${file}`, "utf8"),
    );
    const [hessian, constraints] = [
      [n, P],
      [m, A],
    ].map(([count, { rows, cols, values }]) => CsrMatrix.fromTriplets(count, n, rows, cols, values));
    const program = {
      hessian,
      gradient: q,
      constraints,
      lower: l.map((limit: number | null) => limit ?? -Infinity),
      upper: u.map((limit: number | null) => limit ?? Infinity),
    };
    return { name, program, optimum: optimum - r, constant: r, strictlyConvex };
  });
}
