// Runs on each rank: solves problem files, and prints what each gave. It uses the built package.
import { withCluster } from "../../../dist/distributed.js";
import { solveHeat } from "../../../dist/index.js";

const [mode, ...files] = process.argv.slice(2);
await withCluster(async (cluster) => {
  const print = (value) => cluster.rank === 0 && console.log(JSON.stringify(value));
  for (const [at, file] of files.entries()) {
    const { solution, report } = await cluster.solveProblemFile(file);
    await cluster.writeResults(`${at}.pvtu`, solution);
    print({ report, unknowns: solution.unknowns, solver: solution.solver });
  }
  const last = cluster.rank === cluster.size - 1;
  if (mode === "killed" && last) process.kill(process.pid, "SIGKILL");
  const source = () => {
    if (mode === "throws" && last) throw new Error("Only the last rank fails.");
    return 2;
  };
  const rod = solveHeat({
    mesh: cluster.interval({ size: 1, cells: 2 }),
    materials: [{ conductivity: 1 }],
    conditions: [{ on: "boundary", temperature: 0 }, { source }],
  });
  await cluster.writeResults("rod.pvtu", rod);
  print(rod.value("T", 0.5));
});
