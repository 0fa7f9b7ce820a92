// DFG 3D-1Z, with no solver named, against the drag and the lift that are published for it.
//
//   npx tsx bench/cylinder3d.ts [REFINEMENT]          needs: apt-get install gmsh
import { copyFileSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { solveProblemFile } from "ritzfem/node";
import { output, printTable } from "./report.ts";

/** 2 / (ρ U² D H) */
const TO_COEFFICIENT = 2 / (0.2 ** 2 * 0.1 * 0.41);
const PUBLISHED = [
  { name: "drag", value: 6.18533, tolerance: 0.01 },
  { name: "lift", value: 0.009401, tolerance: 0.05 },
];

const beside = (name: string): string => fileURLToPath(new URL(name, import.meta.url));
const folder = mkdtempSync(join(tmpdir(), "ritzfem-bench-"));
try {
  const refinement = process.argv[2] ?? "1";
  output("gmsh", "-3", beside("cylinder3d.geo"), "-setnumber", "n", refinement, "-o", join(folder, "cylinder3d.msh"));
  copyFileSync(beside("cylinder3d.yaml"), join(folder, "cylinder3d.yaml"));
  const { solution, report } = await solveProblemFile(join(folder, "cylinder3d.yaml"));
  const { field, solver, seconds } = solution;
  const found = (report.force as number[]).map((force) => TO_COEFFICIENT * force);
  console.log(
    `${field.space.dofCount} unknowns, ${solver.iterations} iterations with ${solver.preconditioner}, ` +
      `${(seconds.assemble + seconds.solve).toFixed(1)} s\n`,
  );
  printTable(
    ["Coefficient", "ritzfem", "Published"],
    PUBLISHED.map(({ name, value }, axis) => [name, found[axis].toPrecision(6), `${value}`]),
  );
  for (const [axis, { name, value, tolerance }] of PUBLISHED.entries())
    if (!(Math.abs(found[axis] / value - 1) < tolerance))
      throw new Error(`The ${name} is not within ${100 * tolerance}% of the published value.`);
} finally {
  rmSync(folder, { recursive: true, force: true });
}
