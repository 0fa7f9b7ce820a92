// A = L D U, L D Lᵀ or L D Lᴴ without pivoting, over the values of a skyline or a symmetric band.
import { tellTask } from "@ritzfem/base";
import { chunks, runKernels } from "@ritzfem/kernels";
import { type AnyMatrix, convert } from "@ritzfem/storage";
import { computedType, type DenseLines, factorScratchBytes, moduli, widthOf } from "@ritzfem/storage/internal";
import { failureAt } from "../system.ts";
import { type Factored, type FactorKind, LOST_PIVOT, notDefiniteAt, Pivots } from "./factored.ts";

/** The matrix as the kernels take it: lines that end in the diagonal, of doubles. */
function prepared(matrix: AnyMatrix, shape: AnyMatrix["shape"], inPlace: boolean): AnyMatrix {
  const [lines] = matrix.layout;
  const ends = matrix.mirrored ? lines?.byColumn === (matrix.triangle === "upper") : matrix.storage === "skyline";
  if (ends && matrix.shape === shape && matrix.storage !== "view" && matrix.entryType !== "float32")
    return inPlace ? matrix : matrix.copy();
  return convert(matrix, "skyline", { shape, entryType: computedType(matrix) } as never);
}

export function factorEnvelope(
  matrix: AnyMatrix,
  kind: FactorKind,
  shape: AnyMatrix["shape"],
  inPlace: boolean,
): Factored {
  const own = prepared(matrix, shape, inPlace);
  const { rowCount: size } = own;
  const width = widthOf(own);
  const hermitian = shape === "hermitian";
  const [{ start: lower, first, byColumn }, { start: upper } = { start: lower }] = own.layout as DenseLines[];
  const values = own.surrenderValues() as Float64Array;
  const inverses = new Float64Array(width * size);
  const scales = new Float64Array(size);
  const height = first.reduce((most, head, i) => Math.max(most, i - head), 0);
  const scratchBytes = factorScratchBytes(height);
  const structure = upper === lower ? [lower, first] : [lower, upper, first];
  let lost = runKernels(
    { reads: structure, writes: [values, inverses, scales], scratchBytes },
    (kernels, at, arena) => {
      const work = arena.take(scratchBytes);
      for (const [from, to] of chunks(size, (values.length * height) / 8)) {
        if (from > 0) tellTask("Factoring", from / size);
        const failed = kernels.factorSkyline(
          from,
          to,
          width === 2,
          hermitian,
          at(values),
          at(lower),
          at(upper),
          at(first),
          at(inverses),
          at(scales),
          work,
        );
        if (failed >= 0) return failed;
      }
      return -1;
    },
  );
  if (lost < 0) lost = moduli(inverses, width).findIndex((inverse, i) => inverse * scales[i] * LOST_PIVOT > 1);
  const negative =
    kind === "cholesky" ? inverses.findIndex((inverse, at) => at % width === 0 && inverse < 0) / width : -1;
  if (negative >= 0 && (lost < 0 || negative < lost)) throw notDefiniteAt(matrix, negative);
  if (lost >= 0)
    throw kind === "cholesky"
      ? notDefiniteAt(matrix, lost)
      : failureAt(matrix, "singular", "The matrix is singular, or needs pivoting: it has a zero pivot", lost);

  const ranges = chunks(size, values.length);
  return {
    kind,
    hasInertia: hermitian || (width === 1 && shape === "symmetric"),
    flops:
      width * width * (upper === lower ? 1 : 2) * first.reduce((sum, head, i) => sum + (i - head) * (i - head + 2), 0),
    solve(x, count, transpose) {
      // The columns of a Hermitian matrix are the rows of its transpose, so those are what was factored.
      const turned = transpose !== (hermitian && byColumn);
      runKernels({ reads: [values, inverses, ...structure], writes: [x] }, (kernels, at) => {
        for (let k = 0; k < count; k++) {
          const column = at(x) + 8 * width * size * k;
          const sweep = (backward: boolean): void => {
            const [starts, conjugate] = backward === turned ? [lower, false] : [upper, hermitian];
            for (const [from, to] of backward ? ranges.toReversed() : ranges)
              kernels.solveSkyline(
                from,
                to,
                width === 2,
                at(values),
                at(starts),
                at(first),
                backward,
                conjugate,
                column,
              );
          };
          sweep(false);
          if (width === 2) kernels.multiplyComplexEntries(size, at(inverses), column);
          else kernels.multiplyEntries(0, size, 1, at(inverses), column, column);
          sweep(true);
        }
      });
    },
    pivots: () =>
      first.reduce((pivots, head, i) => pivots.along(values, lower[i] + i - head, 1, 1, width), new Pivots()),
  };
}
