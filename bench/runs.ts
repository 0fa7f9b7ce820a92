// Runs a case in a process of its own, and reads its figures.
import { mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { output } from "./report.ts";

const FIGURES = ["setup", "assemble", "solve", "compute", "wall", "megabytes"] as const;
export type Figure = (typeof FIGURES)[number];
export type Run = Record<Figure | "work" | "iterations" | "unknowns", number>;

const REPEATS = Number(process.env.REPEATS ?? 3);
export const folder = mkdtempSync(join(tmpdir(), "ritzfem-bench-"));

export function timed(...command: string[]): Run {
  const log = join(folder, "time");
  const lines = output("/usr/bin/time", "-o", log, "-f", "%e %M", ...command).trim();
  const result = JSON.parse(lines.slice(lines.indexOf("{")));
  const [wall, kilobytes] = readFileSync(log, "utf8").split(" ").map(Number);
  return {
    ...result,
    ...result.report,
    ...result.solver,
    ...result.seconds,
    compute: result.seconds.compute ?? result.seconds.total - result.seconds.setup,
    ...(result.frequencies && { work: result.frequencies.reduce((sum: number, each: number) => sum + each) }),
    wall,
    megabytes: result.peakMegabytes ?? kilobytes / 1024,
  };
}

export function best<T extends Partial<Run>>(run: () => T): T {
  const runs = Array.from({ length: REPEATS }, run);
  return {
    ...runs[0],
    ...Object.fromEntries(FIGURES.map((name) => [name, Math.min(...runs.map((each) => each[name] ?? Number.NaN))])),
  };
}

/** `size` multiplies the cells along each axis, or is a mesh file. */
export function caseFile(name: string, size: number | string): string {
  const given = readFileSync(new URL(`${name}.yaml`, import.meta.url), "utf8");
  const scaled = (cells: string): string =>
    cells.replace(/\d+/g, (count) => `${Math.round(Number(count) * Number(size))}`);
  const file = join(folder, "case.yaml");
  writeFileSync(
    file,
    typeof size === "string" ? given.replace(/^mesh:.*/m, `mesh: ${size}`) : given.replace(/cells: \[.*?\]/, scaled),
  );
  return file;
}

export function ours(name: string, size: number | string, threads: number, ...flags: string[]): Run {
  const file = caseFile(name, size);
  return best(() =>
    timed(process.execPath, "../dist/cli.js", "solve", file, "--json", "--threads", `${threads}`, ...flags),
  );
}
