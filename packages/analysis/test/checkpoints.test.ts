// The bytes of a checkpoint, and checkpoints of a model that is run by hand.
import { readFileSync } from "node:fs";
import { crc32 as zlibCrc32 } from "node:zlib";
import { Model } from "@ritzfem/analysis";
import { Field, Space } from "@ritzfem/dof";
import { Mesh, Region } from "@ritzfem/mesh";
import { interval } from "@ritzfem/meshing";
import { afterEach, expect, test, vi } from "vitest";
import { checkpointsOf, expectSameBits, outcomeOf } from "../../../test/resuming.ts";
import { crc32 } from "../src/checkpoints/checksum.ts";
import { joined, pack, unpack } from "../src/checkpoints/container.ts";
import { noise } from "../src/vectors.ts";

afterEach(() => vi.restoreAllMocks());

const mesh = interval({ size: 1, cells: 4 });
const ROD = { mesh, residual: "dot((1 + u^2) * grad(u), grad(v)) * dx", conditions: [{ on: "xmin", u: 0 }] };
const COOLING = {
  mesh,
  residual: "(dt(u) * v + dot(grad(u), grad(v)) - v) * dx",
  analysis: { time: { end: 10, step: 0.1 } },
};
const pull = (load) => ({ terms: [`-${load} * v * dx`], analysis: { loadSteps: 2 } });

test("the checksum is zlib's, however the bytes are cut", () => {
  const bytes = new Uint8Array(noise(9).buffer);
  for (let cut = 0; cut < bytes.length; cut++)
    expect(crc32(bytes.subarray(cut), crc32(bytes.subarray(0, cut)))).toBe(zlibCrc32(bytes));
});

test("content comes back bit for bit, from pieces of any length, and no array is copied to be written", () => {
  const values = Float64Array.of(1 / 3, -0, Number.NaN);
  const content = {
    values,
    again: values,
    active: Int8Array.of(-1, 1),
    rows: [{ time: -0, $array: -Infinity }, undefined],
  };
  const pieces = pack(content);
  expect(pieces.filter(({ buffer }) => buffer === values.buffer)).toHaveLength(1);
  const bytes = joined(pieces);
  for (const length of [1, 7, bytes.length]) {
    const cut = Array.from({ length: bytes.length }, (_, at) => bytes.subarray(at * length, (at + 1) * length));
    expect(unpack(cut)).toEqual(content);
  }
});

test("a checkpoint that is cut short anywhere, or has any byte changed, is refused", () => {
  const model = new Model(ROD);
  model.run(pull(1));
  const bytes = model.save();
  const masks = noise(bytes.length).map((value) => 1 + (Math.floor(1e6 * Math.abs(value)) % 255));
  for (let at = 0; at < bytes.length; at++) {
    expect(() => unpack(bytes.subarray(0, at))).toThrow(at === 0 ? "empty" : "cut short");
    expect(() => unpack(bytes.with(at, bytes[at] ^ masks[at]))).toThrow("damaged");
  }
  expect(() => unpack([bytes, Uint8Array.of(0)])).toThrow("damaged");
  expect(() => new Model({ ...ROD, resume: Buffer.from("physics: heat") })).toThrow("This is no checkpoint");
  expect(() => new Model({ ...ROD, resume: "run.ckpt" })).toThrow("must be the bytes");
  expect(() => unpack(bytes.with(19, "2".charCodeAt(0)))).toThrow("of version 2, and this ritzfem reads version 1");
});

test.each([
  ["numbers the DOFs of u differently", (content) => content.numbering.u++],
  ["laid out differently", (content) => Object.assign(content.steps[0].phases[0].systems[0], { layout: "u p 8" })],
])("a checkpoint of a release that differs is refused: %s", (cause, change) => {
  const model = new Model(ROD);
  model.run(pull(1));
  const content = unpack(model.save());
  change(content);
  expect(() => new Model({ ...ROD, resume: pack(content) }).run(pull(1))).toThrow(cause);
});

test("elements by hand, with history", async () => {
  // A spring to the ground that slips at a force of 0.1.
  const slider = (space) => [
    {
      dofs: [space.dof(4)],
      history: [0],
      evaluate({ values: [u], history: [slip] }) {
        const force = Math.max(-0.1, Math.min(0.1, u - slip));
        return { residual: [force], stiffness: [Number(force === u - slip)], history: [u - force] };
      },
    },
  ];
  const { plain } = await expectSameBits((options) => {
    const model = new Model({ ...ROD, ...options });
    const before = model.run(pull(0.1));
    model.add(slider);
    return [before, model.run(pull(1)), model.run(pull(0))].map(outcomeOf);
  });
  expect(Math.max(...plain[2].values[0])).toBeGreaterThan(0.01);
});

test("a model that is saved after a rollback goes on from the steps that stand", () => {
  const load = new Field(new Space(mesh));
  const loaded = (model, value) => {
    load.values.fill(value);
    return model.run({ conditions: [{ on: "xmax", u: load }] }).field.values;
  };
  const model = new Model(ROD);
  const first = loaded(model, 1);
  const { state } = model;
  loaded(model, 5);
  model.rollback(state);
  const second = loaded(model, 2);
  const resume = model.save();

  const onProgress = vi.fn();
  const resumed = new Model({ ...ROD, resume, onProgress });
  expect(() => loaded(resumed, 5)).toThrow("its step 1 differs in conditions");
  expect([loaded(resumed, 1), loaded(resumed, 2)]).toEqual([first, second]);
  expect(onProgress.mock.calls.filter(([{ phase }]) => phase === "solve")).toEqual([]);
  expect(loaded(resumed, 3)).toEqual(loaded(model, 3));
  expect(unpack(resumed.save())).toEqual(unpack(model.save()));
});

test("a model that writes no checkpoints forgets a long past", () => {
  const model = new Model(ROD);
  model.run(pull(1));
  model.rollback({ ...model.state, trail: { ...model.state.trail, size: 2 ** 29 } });
  model.run(pull(2));
  expect(() => model.save()).toThrow('forgotten its steps, as they took more than 512 MiB. Give it "onCheckpoint"');
});

test.each([
  ["every increment, if they are slow", 1000, 100],
  ["few, if they are quick", 10, 8],
])("checkpoints start at once and take under a tenth of the time: %s", (_, increment, count) => {
  let clock = 0;
  vi.spyOn(performance, "now").mockImplementation(() => clock);
  const times = [];
  const onProgress = ({ time }) => {
    if (time) clock += increment;
  };
  const onCheckpoint = () => {
    times.push(clock);
    clock += 10;
  };
  new Model({ ...COOLING, onProgress, onCheckpoint }).solve();
  expect(times[0]).toBe(increment);
  expect(times.at(-1)).toBe(clock - 10);
  expect(times.length).toBeGreaterThanOrEqual(count);
  expect(10 * times.length).toBeLessThan(clock / 10);
});

test("a run that outgrows a checkpoint goes on, and says so", async () => {
  const stringify = JSON.stringify;
  vi.spyOn(JSON, "stringify").mockImplementation((value, ...rest) => {
    if (value?.steps?.[0].phases[0].history.length > 3) throw new RangeError("Invalid string length");
    return stringify(value, ...rest);
  });
  const onWarning = vi.fn();
  const { outcome, checkpoints } = await checkpointsOf((options) => new Model({ ...COOLING, ...options }).solve(), {
    onWarning,
  });
  expect(checkpoints).toHaveLength(3);
  expect(outcome.value("u", 0.5)).toBeCloseTo(10, 10);
  expect(onWarning.mock.calls).toEqual([[expect.stringContaining("too large for a checkpoint")]]);
});

test("a solver that has fallen back stays so", async () => {
  const problemOf = (pivot, solver) => {
    const stiffness = [pivot, 1, 0.3, 1, pivot, 0.7, 0.3, 0.7, 1];
    const element = () => [{ dofs: [0, 1, 2], stiffness, load: [1, 2, 3] }];
    return { mesh: interval({ size: 1, cells: 2 }), terms: [element], solver, steps: [{ analysis: { loadSteps: 3 } }] };
  };
  const solving = (problem) => (options) => outcomeOf(new Model({ ...problem, ...options }).solve());
  const jacobianIn = (content) => content.steps[0].phases[0].systems[0].jacobians.kept[0];
  // A skyline's own factor does not pivot, and gives way to one that does.
  const { checkpoints } = await expectSameBits(solving(problemOf(1e-16, { storage: "skyline" })));
  expect(jacobianIn(unpack(checkpoints[0])).fallbacks).toEqual({ dropped: 0, retried: true, slow: false });

  // It may be one load alone that a first choice fails on, so a solver that is resumed must not try that again.
  for (const [storage, fallbacks, method] of [
    ["skyline", { dropped: 0, retried: true, slow: false }, "direct"],
    ["csr", { dropped: 1, retried: false, slow: false }, "minres"],
  ]) {
    const solve = solving(problemOf(-0.1, { storage }));
    const whole = await checkpointsOf(solve);
    const content = unpack(whole.checkpoints[0]);
    expect(jacobianIn(content).fallbacks).toBeUndefined();
    jacobianIn(content).fallbacks = fallbacks;
    const resumed = await checkpointsOf(solve, { resume: pack(content) });
    expect(resumed.outcome.solver.method).toBe(method);
    expect(resumed.outcome.values).not.toEqual(whole.outcome.values);
    expect(jacobianIn(unpack(resumed.checkpoints[0])).fallbacks).toEqual(fallbacks);
  }
});

test("the order of values by group counts, as the later one holds", () => {
  const groups = {
    all: new Region({ cells: [0, 1] }),
    tip: new Region({ cells: [1] }),
    xmin: new Region({ nodes: [0] }),
  };
  const own = new Mesh({ coordinates: [[0], [1], [2]], cells: { line2: [0, 1, 1, 2] }, groups });
  const problemOf = (load) => ({ ...ROD, mesh: own, parameters: { load }, terms: ["-load * v * dx"] });
  const model = new Model(problemOf({ all: 1, tip: 2 }));
  model.solve();
  const resume = model.save();
  expect(() => new Model({ ...problemOf({ tip: 2, all: 1 }), resume })).toThrow("differs in parameters.load");
});

// This file is never to be made again. It was the fourth checkpoint of this problem, at t = 0.2 in the second step.
test("a stored checkpoint of version 1 is resumed", async () => {
  const problem = {
    mesh: interval({ size: 1, cells: 2 }),
    parameters: { stiffness: 2, strain: "grad(u)[0]" },
    history: { peak: { update: "max(previous(peak), strain)" } },
    residual: "(dt(dt(u)) * v + stiffness * strain / (1 + peak) * grad(v)[0]) * dx",
    conditions: [{ on: "xmin", u: 0 }],
    report: { end: { value: "u", at: [1] }, held: { reaction: "xmin" } },
    steps: [pull(0.2), { analysis: { time: { end: 0.4, step: 0.1 } } }],
  };
  const file = new URL("version-1.ckpt", import.meta.url);
  const times = [];
  const onProgress = ({ time }) => time && times.push(time);
  const resumed = new Model({ ...problem, resume: readFileSync(file), onProgress }).solve();
  const whole = new Model(problem).solve();
  const near = (row) => Object.fromEntries(Object.entries(row).map(([key, value]) => [key, expect.closeTo(value, 9)]));
  expect(times).toEqual([expect.closeTo(0.3), 0.4]);
  for (const [at, { solution }] of resumed.steps.entries())
    expect(solution.history).toEqual(whole.steps[at].solution.history.map(near));
  expect(resumed.frames.map((frame) => frame.integral("peak"))).toEqual(
    whole.frames.map((frame) => expect.closeTo(frame.integral("peak"), 9)),
  );
});
