// Runs CalculiX on one thread, on a deck in the folder of the runs.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { folder, type Run } from "./runs.ts";

export function calculix(job: string): Pick<Run, "wall" | "megabytes"> {
  execFileSync("/usr/bin/time", ["-o", "peer", "-f", "%e %M", "ccx", job], {
    cwd: folder,
    env: { ...process.env, OMP_NUM_THREADS: "1" },
  });
  const [wall, kilobytes] = readFileSync(join(folder, "peer"), "utf8").split(" ").map(Number);
  return { wall, megabytes: kilobytes / 1024 };
}
