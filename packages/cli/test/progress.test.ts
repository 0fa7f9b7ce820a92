// Progress under a clock that the tests move.
import { convergence, inLoop, mapInLoop, tellAgain, tellTask, tracked, trackedAsync } from "@ritzfem/base";
import { encodeResults, parseMesh } from "@ritzfem/formats";
import { solveProblem } from "@ritzfem/input";
import { describeDuration, describeProgress, describeValue } from "@ritzfem/input/wording";
import { rectangle } from "@ritzfem/meshing";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { progressOn } from "../src/progress.ts";

let clock = 0;
/** How far the clock goes on each time that it is read. */
let pace = 0;
beforeEach(() => {
  clock = pace = 0;
  vi.spyOn(performance, "now").mockImplementation(() => (clock += pace));
});
afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
});

function linesOf(work) {
  const lines = [];
  tracked((progress) => lines.push(describeProgress(progress)), work);
  return lines;
}

test("the time left follows from the pace, less what came before the first gain", () => {
  const lines = linesOf(() =>
    inLoop((loop) => {
      for (const [seconds, done] of [
        [1, 0],
        [31, 1],
        [33, 2],
        [35, 3],
      ]) {
        clock = 1000 * seconds;
        loop.moveTo(`t = ${done}`, done / 10);
      }
      clock = 36_000;
      tellTask("Factoring", 0.5);
    }),
  );
  expect(lines).toEqual([
    "t = 0: 0%",
    "t = 1: 10%, 4 min 30 s left",
    "t = 2: 20%, 16 s left",
    "t = 3: 30%, 14 s left",
    "t = 3: 30%, 13 s left · Factoring: 50%",
  ]);
});

test("a loop counts what is done of the loop within it", () => {
  pace = 150;
  const lines = linesOf(() => mapInLoop("Point", [1, 2], () => mapInLoop("Step", [1, 2], () => {})));
  expect(lines.at(-1)).toBe("Point 2 of 2: 75% · Step 2 of 2: 50%");
});

test("an iteration is as far as the logarithm of its residual, and never goes back", () => {
  expect([1, 1e-2, 1e-1, 1e-6, 1e-9].map(convergence(1e-8))).toEqual(
    [0, 0.25, 0.25, 0.75, 1].map((each) => expect.closeTo(each)),
  );
});

test("short work tells only its phases, and other work tells nothing to a listener that is not its own", async () => {
  expect(linesOf(() => mapInLoop("Point", [1, 2], () => tellTask("Ordering")))).toEqual([]);
  pace = 500;
  expect(linesOf(() => tracked(undefined, () => tellTask("Ordering")))).toEqual([]);
  const listeners = [vi.fn(), vi.fn()];
  const held = Promise.resolve().then(() => tellTask("Ordering"));
  await Promise.all(listeners.map((listener) => trackedAsync(listener, () => held)));
  tellTask("Ordering");
  for (const listener of listeners) expect(listener).not.toHaveBeenCalled();
});

test("a task that began in the first moment is told when a timer asks", () => {
  const lines = linesOf(() => {
    tellTask("Drawing");
    clock = 1000;
    tellAgain();
  });
  expect(lines).toEqual(["Drawing…"]);
});

const plate = (cells, more) => `physics: heat
mesh: { rectangle: { size: [1, 1], cells: [${cells}, ${cells}], shape: triangle } }
parameters: { k: 1 }
materials: [{ conductivity: k, density: 1, specificHeat: 1 }]
conditions: [{ on: xmin, temperature: 0 }, { source: y }]
${more}`;

test.each([
  [
    plate(110, "solver: { method: cg, preconditioner: amg }"),
    [/^Making the mesh/, /^Assembling: \d/, /^Making the preconditioner/, /^Iterating: [5-9]\d%, .* left · residual/],
  ],
  [plate(40, "solver: { method: direct, storage: skyline }"), [/^Factoring: [1-9]\d%/]],
  [plate(20, "analysis: { modes: 3 }"), [/^Finding modes: [1-9]\d%/]],
  [
    plate(3, "analysis: { time: { end: 2, step: 0.5 } }\nsweep: { k: [1, 2] }"),
    [/^Point 2 of 2: 62%.* · t = 0.5: 25%/],
  ],
  [
    plate(3, "steps: [{}, { analysis: { loadSteps: 2 } }]").replace("ty: k", "ty: k + T"),
    [/^Step 2 of 2: 75%.* · Load factor 0.5: 50%/, /^Step 1 .*Newton iteration 2: [1-9]/],
  ],
  [plate(3, "analysis: { adapt: { tolerance: 0.05 } }"), [/^Pass 4: [1-9]\d?%/]],
])("each long phase is told of, in the phases that there always were (%#)", async (text, expected) => {
  pace = 300;
  const events = [];
  await solveProblem(text, { onProgress: (progress) => events.push(progress) });
  for (const pattern of expected) expect(events.map(describeProgress)).toContainEqual(expect.stringMatching(pattern));
  for (const { phase, fraction = 0, secondsLeft = 1 } of events)
    expect([["setup", "assemble", "solve"].includes(phase), fraction >= 0 && fraction <= 1, secondsLeft > 0]).toEqual([
      true,
      true,
      true,
    ]);
});

test("so are writing and reading a mesh", () => {
  pace = 300;
  const lines = linesOf(() => parseMesh(encodeResults(rectangle({ size: [1, 1], cells: [100, 100] }), "gmsh").bytes));
  for (const pattern of [/^Formatting: 65%/, /^Reading the mesh: [5-9]\d%/])
    expect(lines).toContainEqual(expect.stringMatching(pattern));
});

const FACTORING = { phase: "solve", activities: [{ name: "Factoring", fraction: 0.4, secondsLeft: 75 }] };

test("a pipe gets no line in a short run, and one now and then in a long one", () => {
  const written = [];
  const show = progressOn({ write: (text) => written.push(text) }, () => clock);
  for (; clock < 70_000; clock += 500) show(FACTORING);
  const times = ["10 s", "20 s", "30 s", "40 s", "50 s", "1 min 3 s"];
  expect(written).toEqual(times.map((time) => `[${time}] Factoring: 40%, 1 min 15 s left\n`));
});

test("a terminal gets one line that is rewritten, fits and obeys no name", () => {
  vi.stubEnv("TERM", "xterm");
  const written = [];
  const show = progressOn({ isTTY: true, columns: 20, write: (text) => written.push(text) }, () => clock);
  for (; clock < 150; clock += 10) show(FACTORING);
  show({ phase: "solve", activities: [{ name: "a\n\u001b[2J" }] });
  expect(written).toEqual(["Factoring: 40%, 1 m", "Factoring: 40%, 1 m", "a  [2J…"].map((text) => `\r\u001b[K${text}`));
});

test("durations and values are worded for reading", () => {
  expect([0.2, 59.6, 3725].map(describeDuration)).toEqual(["1 s", "1 min 0 s", "1 h 2 min"]);
  expect([describeValue([3e-13, -1000, 1e-5], "N"), describeValue(3e-13)]).toEqual(["[0, -1000, 0.00001] N", "3e-13"]);
});
