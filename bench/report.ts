// What the benchmarks share: running programs, and printing ratios.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";

// OpenBLAS is left to pick its best kernels for this processor, on both sides.
delete process.env.OPENBLAS_CORETYPE;
delete process.env.OPENBLAS_L2_SIZE;

/** What a program prints when it is run in this folder, with its libraries on one thread. */
export function output(command: string, ...args: string[]): string {
  const env = { ...process.env, OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1" };
  return execFileSync(command, args, {
    cwd: fileURLToPath(new URL(".", import.meta.url)),
    env,
    encoding: "utf8",
    maxBuffer: 1 << 28,
  });
}

/** Runs the system's Python, which is the one that sees Debian's packages. */
export function python(...args: string[]): string {
  return output("sh", "-c", 'command -p python3 "$@"', "sh", ...args);
}

/** A Markdown table. Each row ends with our figure and the peer's, and gets their ratio. */
export function printTable(headings: readonly string[], rows: readonly (readonly (string | number)[])[]): void {
  const line = (cells: readonly (string | number)[]): string =>
    `| ${cells.map((cell) => (typeof cell === "number" ? Number(cell.toPrecision(3)) : cell)).join(" | ")} |`;
  console.log(line([...headings, "Ratio"]));
  console.log(line([...headings, ""].map(() => "---")));
  for (const row of rows) console.log(line([...row, (Number(row.at(-2)) / Number(row.at(-1))).toFixed(2)]));
  console.log();
}

/** The least time that some work takes. */
export function seconds(repeats: number, work: () => unknown): number {
  const times = Array.from({ length: repeats }, () => {
    const start = performance.now();
    work();
    return (performance.now() - start) / 1000;
  });
  return Math.min(...times);
}
