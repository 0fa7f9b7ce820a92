// The stiffest half of a beam that uses half the material: penalised densities, filtered gradients and optimality criteria.
import { Field, type ResultStep, rectangle, Space, solveElasticity } from "ritzfem";
import { writeHtml } from "ritzfem/node";

const mesh = rectangle({ size: [60, 20], cells: [60, 20], shape: "quadrilateral" });
const space = new Space(mesh, { family: "discontinuous", order: 0, ordering: "natural" });
const centres = Array.from({ length: space.dofCount }, (_, dof) => space.locate(dof).position);
const filter = centres.map(([x, y]) =>
  centres.map(([a, b], dof) => ({ dof, weight: 2.4 - Math.hypot(x - a, y - b) })).filter(({ weight }) => weight > 0),
);

let density = new Float64Array(space.dofCount).fill(0.5);
let compliance = 0;
let change = 1;
const steps: ResultStep[] = [];
while (change > 0.01) {
  const beam = solveElasticity({
    mesh,
    model: "plane-stress",
    order: 1,
    parameters: { rho: new Field(space, density) },
    materials: [{ young: "1e-9 + rho^3", poisson: 0.3 }],
    conditions: [
      { on: "xmin", displacement: { x: 0 } },
      { at: [60, 0], displacement: { y: 0 } },
      { at: [0, 20], force: [0, -1] },
    ],
    report: { compliance: { value: "-u[1]", at: [0, 20] } },
  });
  compliance = beam.report.compliance as number;
  const { rho: slopes } = beam.gradient<Float64Array>("compliance", ["rho"]);
  const gains = filter.map(
    (near, own) =>
      near.reduce((sum, { dof, weight }) => sum - weight * density[dof] * slopes[dof], 0) /
      near.reduce((sum, { weight }) => sum + weight * Math.max(1e-3, density[own]), 0),
  );
  // The price of material is found by bisection.
  let next = density;
  for (let [low, high] = [0, 1e9]; high - low > 1e-6 * high; ) {
    const price = (low + high) / 2;
    next = density.map((rho, at) =>
      Math.min(1, rho + 0.2, Math.max(rho - 0.2, rho * Math.sqrt(Math.max(0, gains[at]) / price))),
    );
    [low, high] = next.reduce((a, b) => a + b) > next.length / 2 ? [price, high] : [low, price];
  }
  change = Math.max(...next.map((rho, at) => Math.abs(rho - density[at])));
  density = next;
  steps.push({ time: steps.length + 1, cellData: { density: { values: density, components: 1 } } });
}
console.log(compliance); // 216.785, as test/optimal-designs.py finds with SciPy
await writeHtml("out/topology-beam.html", { mesh, steps }, { view: { colorMap: "cividis", marks: false } });
