// Sound, against exact solutions and against what must not change an answer.
import { box, interval, rectangle, rotate, scale, translate, triangulate } from "@ritzfem/meshing";
import { describe, expect, test } from "vitest";
import { expectClose } from "../../../test/compare.ts";
import { solveAcoustics } from "../src/index.ts";

const { PI, abs, cos, exp, sin, tan } = Math;
const air = [{ speed: 340, density: 1.2 }];
const quiet = (problem) => solveAcoustics({ materials: air, ...problem, onWarning: () => {} });
const warningsOf = (problem) => quiet(problem).warnings.join("\n");
const sound = (problem) => {
  const solution = quiet(problem);
  expect(solution.warnings).toEqual([]);
  return solution;
};
const duct = (cells, order = 2) => ({ mesh: interval({ size: 1, cells }), order });
const frequencyOf = (k) => (340 * k) / (2 * PI);
const piston = { on: "xmin", acceleration: 1 };

describe("at a frequency", () => {
  test("a wall of complex impedance reflects (Z - ρc) / (Z + ρc)", () => {
    const conditions = [
      { on: "xmin", absorbing: true, incident: "exp(-5 * i * x)" },
      { on: "xmax", impedance: "408 * (1 + 2 * i)" },
    ];
    const wave = sound({ ...duct(12, 4), frequency: frequencyOf(5), conditions });
    expectClose(wave.value("p", 0.3), wave.value("exp(-5 * i * x) + (1 + i) / 2 * exp(5 * i * (x - 2))", 0.3), 1e-6);
  });

  test("a wave passes into another fluid, and a complex speed damps it", () => {
    const { mesh } = duct(12);
    const materials = [...air, { on: (x) => x > 0.5, speed: 680, density: 1.8 }];
    const conditions = [
      { on: "xmin", absorbing: true, incident: "exp(-5 * i * x)" },
      { on: "xmax", absorbing: true },
    ];
    expectClose(
      sound({ mesh, order: 3, materials, frequency: frequencyOf(5), conditions }).value("abs(p)", 0.8),
      1.5,
      1e-5,
    );
    const lossy = {
      materials: [{ speed: "340 / (1 - 0.1 * i)" }],
      conditions: [{ on: "xmin", pressure: 1 }, conditions[1]],
    };
    expectClose(sound({ mesh, order: 3, frequency: frequencyOf(5), ...lossy }).value("abs(p)", 1), exp(-0.5), 1e-5);
  });

  test("a source at a point, a spread one and a pulsing sphere radiate as a monopole about an axis", () => {
    const half = (radius, name) => [
      {
        arc: [
          [0, -radius],
          [radius, 0],
          [0, radius],
        ],
        name,
      },
    ];
    const size = (x, y) => 0.02 + 0.15 * Math.hypot(x, y);
    const ball = { order: 2, model: "axisymmetric", frequency: frequencyOf(3) };
    const mesh = triangulate({
      size,
      order: 2,
      regions: [{ outline: half(1, "far") }, { name: "core", outline: half(0.2) }],
    });
    // This impedance lets a spherical wave out exactly.
    const far = { on: "far", impedance: "408 * 3 * i / (1 + 3 * i)" };
    const monopole = (strength) => [cos(2.1), -sin(2.1)].map((part) => (1.2 * strength * part) / (4 * PI * 0.7));
    const run = (source) => sound({ ...ball, mesh, conditions: [far, source] }).value("p", [0.42, 0.56]);
    expectClose(run({ at: [0, 0], source: 2 }), monopole(2), 2e-3);
    expectClose(run({ on: "core", source: 5 }), monopole((5 * 4 * PI * (sin(0.6) - 0.6 * cos(0.6))) / 27), 2e-3);
    const outline = [
      ...half(1, "far"),
      {
        arc: [
          [0, 0.2],
          [0.2, 0],
          [0, -0.2],
        ],
        name: "skin",
      },
    ];
    const shell = sound({
      ...ball,
      mesh: triangulate({ size, order: 2, outline }),
      conditions: [far, { on: "skin", acceleration: 1 }],
    });
    expectClose(
      shell.value("p", [0.7, 0]),
      shell.value("1.2 * 0.04 / (1 + 0.6 * i) * exp(-3 * i * (x - 0.2)) / x", [0.7, 0]),
      2e-3,
    );
  });

  test("a line, a plane and a solid agree, in any frame and units", () => {
    const run = (mesh, at, more, length = 1) =>
      sound({
        mesh,
        order: 2,
        frequency: 200,
        materials: [{ speed: 340 * length, density: 1.2 / length ** 3 }],
        conditions: [{ ...piston, acceleration: length }, { on: "xmax", impedance: 900 / length ** 2 }, { source: 3 }],
        ...more,
      }).value(`p * ${length}`, at);
    const line = run(duct(8).mesh, 0.3, { thickness: 0.1 });
    const plane = rectangle({ size: [1, 0.2], cells: [8, 1] });
    expectClose(run(plane, [0.3, 0.1], { thickness: 7 }), line);
    expectClose(run(translate(rotate(scale(plane, 1e3), { angle: 90 }), [5e3, 0]), [4900, 300], {}, 1e3), line);
    expectClose(run(rotate(translate(plane, [0, -0.2]), { angle: 90 }), [0.1, 0.3], { model: "axisymmetric" }), line);
    expectClose(run(box({ size: [1, 0.2, 0.2], cells: [8, 1, 1] }), [0.3, 0.1, 0.1]), line);
  });

  test("too few cells in a wavelength are warned of, but long cells across the wave are not", () => {
    const conditions = [
      { on: "xmin", pressure: 1 },
      { on: "xmax", absorbing: true },
    ];
    const run = (cells, order, k) => ({
      mesh: rectangle({ size: [1, 1], cells: [cells, 1] }),
      order,
      frequency: frequencyOf(k),
      conditions,
    });
    const errorOf = (problem, k) => quiet(problem).value(`abs(p - exp(-${k} * i * x))`, [1, 0]);
    for (const [cells, order, k] of [
      [4, 1, 6],
      [100, 1, 60],
      [5, 2, 15],
      [1, 1, 200],
      [3, 4, 30],
    ]) {
      expect(warningsOf(run(cells, order, k))).toMatch(/cells in a wavelength, too few/);
      expect(errorOf(run(cells, order, k), k)).toBeGreaterThan(0.3);
    }
    for (const [cells, order, k] of [
      [12, 1, 6],
      [40, 2, 40],
      [6, 4, 20],
    ]) {
      sound(run(cells, order, k));
      expect(errorOf(run(cells, order, k), k)).toBeLessThan(0.1);
    }
  });

  test("a resonance is warned of, unless it is damped or far enough", () => {
    const closed = (k, more = []) => ({ frequency: frequencyOf(k), conditions: [piston, ...more] });
    for (const mesh of [
      duct(20, 1),
      duct(10),
      duct(8, 3),
      { mesh: rectangle({ size: [1, 0.3], cells: [9, 3], shape: "triangle" }), order: 2 },
    ])
      expect(warningsOf({ ...mesh, ...closed(2 * PI) })).toMatch(/near a resonance/);
    expect(warningsOf({ ...duct(10), frequency: 85, conditions: [{ on: "xmin", pressure: 1 }] })).toMatch(
      /near a resonance/,
    );
    for (const k of [1e-3, 1.5 * PI, 2.02 * PI])
      expectClose(sound({ ...duct(20), ...closed(k) }).value("p", 1), [-1.2 / (k * sin(k)), 0], 1e-3);
    const damped = sound({ ...duct(20), ...closed(2 * PI, [{ on: "xmax", impedance: 40800 }]) });
    expectClose(damped.value("abs(p)", 1), 120 / (2 * PI), 1e-3);
  });

  test("an impedance of zero is refused, and a negative one or a missing density is warned of", () => {
    const lined = (impedance) => ({ ...duct(8), frequency: 100, conditions: [piston, { on: "xmax", impedance }] });
    expect(() => quiet(lined(0))).toThrow(/impedance cannot be 0/);
    expect(warningsOf(lined("-400 + i"))).toMatch(/feeds the sound/);
    sound(lined("-400 * i"));
    expect(warningsOf({ ...lined(400), materials: [...air, { on: (x) => x > 0.5, speed: 1500 }] })).toMatch(
      /no "density"/,
    );
  });

  test("a side absorbs once, and conditions that would be misread are warned of", () => {
    const open = { on: "boundary", absorbing: true };
    const run = (...conditions) => ({ ...duct(8, 3), frequency: frequencyOf(2), conditions });
    const lit = { ...open, on: "xmin", incident: "exp(-2 * i * x)" };
    expectClose(sound({ ...run(open, lit), thickness: 3 }).value("p", 1), [cos(2), -sin(2)], 1e-6);
    expect(warningsOf(run(open, { on: "xmax", impedance: 5 }))).toMatch(/act in parallel/);
    expect(warningsOf(run({ ...lit, incident: "cos(680 * t - 2 * x)" }))).toMatch(/"incident" is a complex amplitude/);
    expect(warningsOf({ ...run(lit), materials: [{ speed: "340 - i" }] })).toMatch(/speed feeds the field/);
    expect(warningsOf({ ...run(piston), model: "axisymmetric" })).toMatch(/on the axis/);
  });
});

describe("in time", () => {
  const pulse = (x, _y, _z, t) => exp(-(((340 * t - x - 0.6) / 0.15) ** 2));
  const PULSE = "exp(-((340 * t - x - 0.6) / 0.15)^2)";

  test.each([
    ["newmark", PULSE],
    ["central-difference", PULSE],
    ["newmark", pulse],
    ["central-difference", pulse],
  ])("a pulse comes in and meets a wall, by %s", (scheme, incident) => {
    const conditions = [
      { on: "xmin", absorbing: true, incident },
      { on: "xmax", impedance: 3 * 408 },
    ];
    const run = sound({
      ...duct(30),
      conditions,
      analysis: { time: { end: 2.1 / 340, step: 1e-5, scheme, frames: 21 } },
    });
    expectClose([run.frames[11].value("p", 0.5), run.value("p", 0.5)], [1, 0.5], 1e-2);
  });

  test("a pulse that crosses the boundary at an angle is left as it is", () => {
    const oblique = (x, y, z, t) => pulse(0.6 * x + 0.8 * y, 0, z, t);
    const run = sound({
      mesh: rectangle({ size: [0.5, 0.5], cells: [5, 5] }),
      order: 3,
      conditions: [{ on: "boundary", absorbing: true, incident: oblique }],
      analysis: { time: { end: 1 / 340, step: 2e-5 } },
    });
    expectClose(run.value("p", [0.3, 0.2]), oblique(0.3, 0.2, 0, 1 / 340), 1e-2);
  });

  test("a piston and a source raise the mean pressure by the volume that they add", () => {
    const conditions = [piston, { at: [0.4], source: 2 }, { source: 4 }];
    const run = sound({ ...duct(5), thickness: 0.5, conditions, analysis: { time: { end: 0.01, step: 1e-3 } } });
    expectClose(run.integral("p"), (1.2 * 340 ** 2 * (0.5 + 2 + 2) * 0.01 ** 2) / 2);
  });

  test("a tone that the mesh is too coarse for is warned of, and a step in pressure is not", () => {
    const run = (pressure) => ({
      ...duct(20, 1),
      conditions: [{ on: "xmin", pressure }],
      analysis: { time: { end: 2e-3, step: 1e-5 } },
    });
    expect(warningsOf(run("sin(340 * 25 * t)"))).toMatch(/cells in a wavelength/);
    sound(run("sin(340 * 5 * t)"));
    sound(run(1));
  });

  test("a complex impedance and a frequency are refused", () => {
    const run = { ...duct(5), analysis: { time: { end: 1, step: 1 } } };
    expect(() => quiet({ ...run, conditions: [{ on: "xmax", impedance: "400 + i" }] })).toThrow(/real coefficients/);
    expect(() => quiet({ ...run, frequency: 5 })).toThrow(/takes no "frequency"/);
  });
});

test("modes of two fluids meet their equation, and those that the mesh is too coarse for are warned of", () => {
  const materials = [...air, { on: (x) => x > 0.5, speed: 680, density: 1.8 }];
  const [first] = sound({
    ...duct(10, 3),
    materials,
    conditions: [{ on: "xmax", pressure: 0 }],
    analysis: { modes: 1 },
  }).frequencies;
  expectClose(3 * tan((PI * first) / 340) * tan((PI * first) / 680), 1, 1e-7);
  for (const order of [1, 2, 3])
    for (let modes = 2; modes < 9; modes++) {
      const { frequencies, warnings } = quiet({ ...duct(9 - order, order), analysis: { modes } });
      const error = abs(frequencies.at(-1) / (170 * (modes - 1)) - 1);
      if (error < 0.01 || error > 0.04)
        expect(warnings.length, `${order} ${modes} ${error}`).toBe(Number(error > 0.04));
    }
});
