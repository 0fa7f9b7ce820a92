import { writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { mpirun, needBlas, needPetsc, root, scratchFolder } from "../../../test/references.ts";

const PROGRAM = `
import { withCluster } from "${root}dist/distributed.js";
import { DenseMatrix, lu, solveHeat } from "${root}dist/index.js";
const dense = () => {
  const A = new DenseMatrix({ size: 1151 });
  A.values.fill(1);
  for (let i = 0; i < 1151; i++) A.set(i, i, 850);
  const factor = lu(A);
  return { backend: factor.backend, x: factor.solve(new Float64Array(1151).fill(2000))[7] };
};
const first = process.argv[2] === "first" ? [dense()] : [];
await withCluster((cluster) => {
  const rod = () => solveHeat({
    mesh: cluster.interval({ size: 1, cells: 20 }),
    materials: [{ conductivity: 1 }],
    conditions: [{ on: "boundary", temperature: 0 }, { source: 8 }],
    solver: { method: "direct" },
  }).value("T", 0.5);
  console.log(JSON.stringify([...first, { x: rod() }, dense(), { x: rod() }]));
});`;

test.for(["first", "second"])(
  "our BLAS works beside PETSc's in one process, when it is loaded %s",
  (order, context) => {
    needPetsc(context);
    needBlas(context);
    const folder = scratchFolder();
    writeFileSync(`${folder}/program.mjs`, PROGRAM);
    const { stdout, stderr, status } = mpirun(1, folder, "program.mjs", order);
    expect(status, stderr).toBe(0);
    for (const { backend, x } of JSON.parse(stdout)) {
      expect(backend).not.toBe("WebAssembly");
      expect(x).toBeCloseTo(1, 10);
    }
  },
);
