// Resumes a run from each of its checkpoints, and compares all that it gives with a run that had none.
import { deepStrictEqual } from "node:assert";
import { expect, vi } from "vitest";

/** With the clock stopped, checkpoints cost nothing, and so one is due after every increment. */
export async function checkpointsOf(run, options = {}) {
  const clock = vi.spyOn(performance, "now").mockReturnValue(0);
  const checkpoints = [];
  try {
    const outcome = await run({ ...options, onCheckpoint: (pieces) => checkpoints.push(Buffer.concat(pieces)) });
    return { outcome, checkpoints };
  } finally {
    clock.mockRestore();
  }
}

export function dataOf({ mesh: _mesh, steps, ...data }) {
  return { ...data, steps: steps?.map(dataOf) };
}

export function outcomeOf(solution) {
  const { report, history, solver, warnings, eigenvalues, loadFactors, time, field, imag, frames } = solution;
  return {
    values: [field.values, imag?.values],
    frames: frames.map((frame) => frame.field.values),
    report,
    history,
    solver,
    warnings: [...warnings],
    eigenvalues,
    loadFactors,
    time,
    steps: solution.steps?.map((step) => outcomeOf(step.solution)),
  };
}

/** `run` takes the options of checkpoints, and gives plain data. The first resumed run is resumed in its turn. */
export async function expectSameBits(run, least = 2) {
  const plain = await run({});
  const { outcome, checkpoints } = await checkpointsOf(run);
  deepStrictEqual(outcome, plain);
  expect(checkpoints.length).toBeGreaterThanOrEqual(least);
  let second: Uint8Array | undefined;
  for (const [at, first] of checkpoints.entries()) {
    const resumed = await checkpointsOf(run, { resume: first });
    deepStrictEqual(resumed.outcome, plain);
    // One that ends a phase is written again, and no increment before it is taken again.
    const later = checkpoints.length - at - 1;
    expect([later, later + 1]).toContain(resumed.checkpoints.length);
    if (at === 1 && second) deepStrictEqual(await run({ resume: second }), plain);
    second = resumed.checkpoints.at(-later);
  }
  return { plain, checkpoints };
}

export const DECK = `*NODE, NSET=all
1, 0, 0
2, 1, 0
3, 2, 0
4, 0, 1
5, 1, 1
6, 2, 1
*ELEMENT, TYPE=CPS4, ELSET=plate
1, 1, 2, 5, 4
2, 2, 3, 6, 5
*NSET, NSET=wall
1, 4
*MATERIAL, NAME=steel
*ELASTIC
210000, 0.3
*DENSITY
7.85e-9
*EXPANSION
1.2e-5
*CONDUCTIVITY
50, 0
30, 200
*SOLID SECTION, ELSET=plate, MATERIAL=steel
1
*BOUNDARY
wall, 1, 2
*STEP
*HEAT TRANSFER, STEADY STATE, DIRECT
0.5, 1
*BOUNDARY
wall, 11, 11, 20
*CFLUX
3, 11, 900
*NODE PRINT, NSET=all
NT
*END STEP
*STEP
*STATIC
*CLOAD
6, 2, -10
*NODE PRINT, NSET=all
U, RF
*END STEP
*STEP
*STATIC
*CLOAD
6, 2, -30
*END STEP
*STEP
*FREQUENCY
2
*END STEP
*STEP
*STATIC
*BOUNDARY, FIXED
6, 2
*CLOAD
3, 1, 5
*END STEP
`;
