// `ritzfem linsolve`: solves a system in Matrix Market files.
import { InputError, tellProgress } from "@ritzfem/base";
import { writeWhole } from "@ritzfem/formats/node";
import { describeSolve } from "@ritzfem/input/wording";
import { factorize, type SolveOptions, type SolveResult, setThreadCount, solveSystem } from "@ritzfem/solvers";
import {
  type AnyMatrix,
  convert,
  DenseMatrix,
  encodeMatrixMarket,
  parseMatrixMarket,
  permute,
  reverseCuthillMcKee,
  SparsityPattern,
  type StorageKind,
} from "@ritzfem/storage";
import { computedType, denseCopy, largestOf, moduli, widthOf } from "@ritzfem/storage/internal";
import { Destinations } from "./destinations.ts";
import { checkOutputName } from "./output.ts";
import { withProgress } from "./progress.ts";

interface Flags extends Pick<SolveOptions, "method" | "preconditioner" | "tolerance" | "threads"> {
  readonly out?: string;
  readonly json?: boolean;
  readonly storage?: StorageKind;
}

type Sides = DenseMatrix<"float64" | "complex">;

function timesOnes(matrix: AnyMatrix): Sides {
  const ones = new Float64Array(widthOf(matrix) * matrix.rowCount).map((_, at) => (at % widthOf(matrix) === 0 ? 1 : 0));
  return new DenseMatrix({
    rowCount: matrix.rowCount,
    columnCount: 1,
    entryType: computedType(matrix),
    values: matrix.multiply(ones),
  });
}

/** A skyline or a band is first renumbered to make it narrow. */
function narrowOrder(matrix: AnyMatrix): Int32Array {
  const pairs: number[] = [];
  matrix.visit((i, j) => pairs.push(i, j));
  return reverseCuthillMcKee(
    SparsityPattern.fromElements(matrix.rowCount, [{ indices: Int32Array.from(pairs), perElement: 2 }]),
  );
}

function columnOf({ values, rowCount, entryType }: Sides, k: number): Float64Array {
  const length = widthOf({ entryType }) * rowCount;
  return values.subarray(k * length, (k + 1) * length);
}

/** Overwrites the right-hand sides with the solutions, and gives the account of the worst. */
function solveAll(matrix: AnyMatrix, sides: Sides, options: SolveOptions): Omit<SolveResult, "x"> {
  let worst = { method: options.method ?? "direct", preconditioner: "none", iterations: 0, residual: 0 } as SolveResult;
  for (let k = 0; k < sides.columnCount; k++) {
    const result = solveSystem(matrix, columnOf(sides, k), options);
    if (result.method === "direct" && sides.columnCount > 1) {
      const rest = sides.submatrix(0, sides.rowCount, k, sides.columnCount);
      const factor = factorize(matrix);
      sides.values.set(factor.solve(rest).values, columnOf(sides, k).length * k);
      return { ...result, backend: factor.backend, precision: "float64" };
    }
    columnOf(sides, k).set(result.x);
    worst = {
      ...result,
      iterations: Math.max(worst.iterations, result.iterations),
      residual: Math.max(worst.residual, result.residual),
    };
  }
  return worst;
}

export async function linsolveCommand(file: string, loads: string | undefined, flags: Flags): Promise<void> {
  if (flags.out) checkOutputName(flags.out, [".mtx"]);
  if (flags.threads !== undefined) setThreadCount(flags.threads);
  const { inputs } = new Destinations(flags.out ? [flags.out] : []);
  const read = async (name: string): Promise<AnyMatrix> => parseMatrixMarket(await inputs.bytes(name), { name });
  let matrix = await read(file);
  const { rowCount: size, columnCount } = matrix;
  if (size !== columnCount) throw new InputError(`The matrix must be square, not ${size} × ${columnCount}.`, { file });
  const given = loads === undefined ? timesOnes(matrix) : await read(loads);
  if (given.rowCount !== size)
    throw new InputError(`This has ${given.rowCount} rows, but the matrix has ${size}.`, { file: loads });
  if (widthOf(given) > widthOf(matrix))
    matrix = convert(matrix, matrix.storage as StorageKind, { entryType: "complex" });
  const started = performance.now();

  const storage = flags.storage ?? (matrix.storage as StorageKind);
  const order = storage === "skyline" || storage === "band" ? narrowOrder(matrix) : undefined;
  const moved = (sides: AnyMatrix, newRow: Int32Array | undefined): Sides =>
    denseCopy(newRow ? permute(sides, newRow, [...Array(sides.columnCount).keys()]) : sides, computedType(matrix));
  const stored = storage === matrix.storage ? matrix : convert(order ? permute(matrix, order) : matrix, storage);
  const b = moved(given, undefined);
  const solved = moved(given, order);
  const { method, preconditioner, tolerance } = flags;
  const onIteration = (iteration: number, residual: number): void =>
    tellProgress({ phase: "solve", iteration, residual });
  const account = await withProgress(async () =>
    solveAll(stored, solved, { method, preconditioner, tolerance, onIteration }),
  );
  const x = moved(solved, order && Int32Array.from(order.keys()).sort((i, j) => order[i] - order[j]));
  const solve = (performance.now() - started) / 1000;

  const largest = (vector: Float64Array): number => largestOf(moduli(vector, widthOf(matrix)));
  const norm = matrix.norm("infinity");
  const errors = Array.from({ length: b.columnCount }, (_, k) => {
    const miss = largest(matrix.multiply(columnOf(x, k), columnOf(b, k).slice(), { alpha: -1, beta: 1 }));
    return miss && miss / (norm * largest(columnOf(x, k)) + largest(columnOf(b, k)));
  });
  const backwardError = errors.reduce((a, c) => Math.max(a, c), 0);
  if (flags.out) writeWhole(flags.out, encodeMatrixMarket(x));
  const solver = {
    storage,
    method: account.method,
    preconditioner: account.preconditioner,
    iterations: account.iterations,
    residual: account.residual,
    backend: account.backend,
    precision: account.precision,
  };
  const total = performance.now() / 1000;
  if (flags.json)
    console.log(
      JSON.stringify({
        unknowns: size,
        rightHandSides: b.columnCount,
        backwardError,
        solver,
        seconds: { solve, total },
      }),
    );
  else
    console.log(
      `${describeSolve(size, solver, total)}\nThe backward error is ${backwardError.toExponential(1)}.${flags.out ? `\nThe solution is in ${flags.out}` : ""}`,
    );
}
