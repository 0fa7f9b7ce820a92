// What the pictures and the result files of structures hold, without a browser.
import { encodeResults, parseResults } from "@ritzfem/formats";
import { previewProblem } from "@ritzfem/input/internal";
import { Mesh, Region } from "@ritzfem/mesh";
import { shownResultsOf } from "@ritzfem/mesh/internal";
import { box, interval, rectangle } from "@ritzfem/meshing";
import { solveElasticity, solveStructure } from "@ritzfem/physics";
import { describe, expect, test } from "vitest";
import { expectClose } from "../../../test/compare.ts";
import { peakPhase } from "../src/cycles.ts";
import { componentNames } from "../src/fields.ts";
import { hitAt } from "../src/hits.ts";
import { checkView } from "../src/html.ts";
import { listedFields } from "../src/made-fields.ts";
import { Memo } from "../src/memo.ts";
import { pack, unpack } from "../src/page/pack.ts";
import { locate, readingAt } from "../src/probe.ts";
import { largestResponse, withAmplitudes } from "../src/report/response.ts";
import { Scene } from "../src/scene.ts";
import { applyChanges, defaultSettings, openingStep } from "../src/settings.ts";
import { stepNames } from "../src/steps.ts";

const STEEL = { young: 200e3, poisson: 0 };
const CLAMP = { displacement: [0, 0, 0], rotation: [0, 0, 0] };

const rows = (flat, width) =>
  Array.from({ length: flat.length / width }, (_, at) => [...flat.slice(at * width, (at + 1) * width)]);

function once(make) {
  let made = null;
  return () => (made ??= make());
}

/** As a page holds it. */
const paged = (source) => unpack(pack({ results: shownResultsOf(source), view: {} })).results;

function compose(results, changes = {}) {
  const scene = new Scene(results);
  const defaults = defaultSettings(scene.snapshot(scene.stepCount - 1), scene.stepCount);
  const { settings } = applyChanges(defaults, changes, scene);
  return { ...scene.compose(settings), settings };
}

const read = (picture, point) => readingAt(picture, locate(picture, point)).values;

/** The points of a layer in the units of the mesh, before or after they have moved. */
function pointsOf({ layers, frame, amplitude }, name, moved = false) {
  const { positions, offsets } = layers.get(name);
  const all = positions.map((value, at) => value + (moved ? amplitude * offsets[at] : 0));
  return rows(all, 3).map((point) => point.map((value, axis) => frame.centre[axis] + value * frame.size));
}

const spanOf = (points, axis) => [Math.min, Math.max].map((pick) => pick(...points.map((point) => point[axis])));

describe("a strip with a bar beside it", () => {
  // The strip has a stress of 5 in the middle and of 5 ± 15 on its faces. The bar has 7.
  const solved = once(() => {
    const mesh = new Mesh({
      coordinateDimension: 2,
      coordinates: [0, 0, 50, 0, 100, 0, 0, 20, 50, 20, 100, 20, 0, 40, 100, 40],
      cells: { quadrilateral4: [0, 1, 4, 3, 1, 2, 5, 4], line2: [6, 7] },
      groups: { bar: new Region({ cells: [2] }) },
    });
    return solveStructure({
      mesh,
      materials: [
        { ...STEEL, thickness: 2 },
        { on: "bar", young: 200e3, area: 3 },
      ],
      conditions: [
        { on: (x, y) => x < 1e-9 && y < 30, ...CLAMP },
        { on: (x, y) => x > 99 && y < 30, lineLoad: [10, 0, 0], lineMoment: [0, 10, 0] },
        { at: [0, 40], displacement: [0, 0, 0] },
        { at: [100, 40], displacement: { y: 0, z: 0 }, force: [21, 0, 0] },
      ],
    });
  });
  const results = once(() => paged(solved()));

  test.each([
    ["worst", 5, 20],
    ["top", 20, 20],
    ["middle", 5, 5],
    ["bottom", -10, 10],
  ])("the %s surface is one choice for all fields, in a page and in a file", async (surface, stress, vonMises) => {
    const file = await parseResults(encodeResults(solved(), "vtu").bytes, { name: "strip.vtu" });
    for (const source of [results(), paged(file)]) {
      const valuesOf = (field) =>
        [10, 40].map((y) => [read(compose(source, { field, surface }), [30, y])[field]].flat()[0]);
      expectClose(valuesOf("stress"), [stress, 7], 1e-8);
      expectClose(valuesOf("vonMises"), [vonMises, 7], 1e-8);
      expectClose(valuesOf("100 / vonMises"), [100 / vonMises, 100 / 7], 1e-8);
      expect(listedFields(new Scene(source).snapshot(0)).filter((name) => /Top|Middle|Bottom|^_/.test(name))).toEqual(
        [],
      );
    }
  });

  test("the legend names the surface, and the components in the section's axes", () => {
    expect(compose(results()).coloring.title).toBe("vonMises (worst surface)");
    expect(compose(results(), { field: "stress", component: 0 }).coloring.title).toBe("stress (xx, middle)");
    const picture = compose(results(), { field: "bendingMoment" });
    expect(componentNames(picture.coloring.field)).toEqual(["11", "12", "21", "22"]);
    expectClose(read(compose(results(), { field: "tr(bendingMoment)" }), [30, 10])["tr(bendingMoment)"], 10, 1e-8);
  });

  test("a flat mesh opens from a corner, and bends out of its plane", () => {
    const picture = compose(results(), { scale: 1 });
    expect(picture.settings.view).toBe("iso");
    // w = M L² / 2 D.
    expectClose(spanOf(pointsOf(picture, "surface", true), 2)[0], (-10 * 100 ** 2) / ((2 * 200e3 * 8) / 12), 1e-4);
  });

  test("a file has the force of the bar at each end, and nothing there in the strip", () => {
    const { cellData } = solved().nodalResults();
    expect(Object.keys(cellData)).toEqual(["startForce", "endForce"]);
    expectClose(rows(cellData.endForce.values, 3)[2], [21, 0, 0], 1e-9);
    expect(cellData.endForce.values[0]).toBeNaN();
    expect([results().pointData.axialForce.averaged, results().pointData.stress.averaged]).toEqual([undefined, true]);
  });

  test("a choice that the model does not have is refused", () => {
    expect(() => checkView(results(), { layer: 1 })).toThrow('"layer" must be an index below 1');
    const bare = { mesh: rectangle({ size: [1, 1], cells: [1, 1] }) };
    expect(() => checkView(bare, { surface: "top" })).toThrow("surfaces of shells");
    expect(() => checkView(bare, { thickness: true })).toThrow("no shells");
  });
});

describe("a laminate with a turned cell and an offset", () => {
  const solved = once(() =>
    solveStructure({
      mesh: new Mesh({
        coordinateDimension: 3,
        coordinates: [0, 1, 2, 3].flatMap((x) => [10 * x, 0, 10, 10 * x, 0, 0]),
        cells: { quadrilateral4: [0, 2, 3, 1, 2, 3, 5, 4, 4, 6, 7, 5] },
      }),
      materials: [
        { ...STEEL, offset: 1, layers: [{ thickness: 0.2 }, { thickness: 0.2, young: 1e5 }, { thickness: 0.4 }] },
      ],
      conditions: [{ on: (x) => x < 1e-9, ...CLAMP }, { pressure: 1e-3 }],
      onWarning() {},
    }),
  );
  const results = once(() => paged(solved()));

  test("a layer and a surface of it are chosen apart", () => {
    for (const [layer, surface, name] of [
      [0, "bottom", "layerStressBottom"],
      [1, "top", "layerStressTop"],
      [2, "middle", "layerStress"],
    ]) {
      const picture = compose(results(), { field: "layerStress", component: 0, layer, surface });
      expectClose(read(picture, [0, 0, 0]).layerStress[0], solved().value(`${name}[${layer}, 0, 0]`, [0, 0, 0]), 1e-8);
      expect(picture.coloring.title).toBe(`layerStress (11, layer ${layer + 1}, ${surface})`);
    }
  });

  test("thickness, normals and pressure all follow the normal that the solver took", () => {
    const picture = compose(results(), { thickness: true, normals: true });
    expectClose(spanOf(pointsOf(picture, "shells"), 1), [0.6, 1.4], 1e-5);
    expect(picture.layers.get("surface").shape.triangles).toHaveLength(0);
    const directions = (key) => {
      const { vectors, cells } = picture.key.flatMap(({ conditions }) => conditions).find((each) => each.key === key);
      expect(cells).toContain(1);
      return [...new Set(rows(vectors, 3).map(([, y]) => Math.sign(y)))];
    };
    expect([directions("normals"), directions("pressure")]).toEqual([[1], [-1]]);
  });

  test("a page with little room keeps the most wanted fields, and names the rest", () => {
    const { pointData, omitted } = solved().shownAmong(1e4);
    expect(Object.keys(pointData)).toEqual(expect.arrayContaining(["u", "vonMises", "vonMisesTop", "membraneForce"]));
    expect(omitted).toEqual(expect.arrayContaining(["layerStress", "layerStressTop"]));
    expect(omitted.filter((name) => name in pointData)).toEqual([]);
  });
});

test("results are not averaged across a fold", () => {
  // An angle of two legs, whose second is stretched twice as much as the first.
  const solution = solveStructure({
    mesh: new Mesh({
      coordinateDimension: 3,
      coordinates: [0, 1, 0, 1, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 1, 0, 1],
      cells: { quadrilateral4: [2, 3, 1, 0, 4, 5, 3, 2] },
    }),
    materials: [{ young: 1e3, poisson: 0, thickness: 0.1 }],
    conditions: [{ displacement: [0, "1e-3 * y", "2e-3 * z"], rotation: [0, 0, 0] }],
  });
  const { values } = solution.detailedResults().pointData.vonMisesMiddle;
  expectClose([...values].sort(), [1, 1, 1, 1, 2, 2, 2, 2], 1e-9);
});

describe("beams", () => {
  const solved = once(() =>
    solveStructure({
      mesh: interval({ size: 1000, cells: 1 }),
      materials: [{ ...STEEL, section: { rectangle: [20, "60 - x / 50"] }, up: [0, 1, 0], offset: [0, 30] }],
      conditions: [{ at: 0, ...CLAMP }],
      steps: [{ conditions: [{ lineLoad: [0, -2, 1] }] }, { conditions: [{ at: 1000, moment: [1e5, 0, 0] }] }],
    }),
  );
  const results = once(() => paged(solved()));

  test("a section has its size, its up, its offset and its taper, and can be a line", () => {
    const points = pointsOf(compose(results(), { step: 0 }), "beams");
    const at = (x) => points.filter((point) => Math.abs(point[0] - x) < 1e-2);
    expectClose([spanOf(at(0), 1), spanOf(at(0), 2), spanOf(at(1000), 1)].flat(), [0, 60, -10, 10, 10, 50], 1e-4);
    const lines = compose(results(), { sections: false });
    expect([lines.layers.has("beams"), lines.layers.get("surface").shape.curves.length > 0]).toEqual([false, true]);
  });

  test("one cell shows its curve and its diagram between its nodes", () => {
    const picture = compose(results(), { step: 0, field: "moment", component: 1 });
    const [first] = solved().steps;
    expectClose(read(picture, [500]).u, first.solution.value("u", 500), 1e-7);
    // q (L - x)² / 2, drawn on the side that is stretched.
    expectClose(read(picture, [500]).moment[1], 500 ** 2, 1e-4);
    expectClose(picture.layers.get("diagram").peaks[0].value, 1e6, 1e-4);
    expect(spanOf(pointsOf(picture, "diagram"), 1)[1]).toBeGreaterThan(50);
  });

  test("the axial stress varies over the section, to its extremes and under a click", () => {
    const picture = compose(results(), { step: 0, field: "axialStress", deformation: null });
    const { solution } = solved().steps[0];
    const { min, max } = picture.coloring.extremes;
    expectClose([min, max], [solution.min("minAxialStress"), solution.max("maxAxialStress")], 1e-4);
    // From +z, a pixel is a millimetre. The face there is squeezed, and more so below its middle.
    const hit = hitAt(picture, [1000, 0, 0, 500, 0, 1000, 0, 0, 0, 0, -1, 0], [250, 10], new Memo());
    const height = 55;
    const wanted = (750 ** 2 * -20) / ((20 * height ** 3) / 12) - (750 ** 2 / 2) * (10 / ((height * 20 ** 3) / 12));
    expectClose(readingAt(picture, hit).values.axialStress, wanted, 2e-3);
  });

  test("a section turns with the rotation, and keeps its size", () => {
    const angle = solved().value("rotation[0]", 1000);
    const picture = compose(results(), { step: 1, scale: Math.PI / 2 / angle });
    const rest = pointsOf(picture, "beams");
    const end = pointsOf(picture, "beams", true).filter((_, at) => rest[at][0] > 999.9);
    const widths = [1, 2].map((axis) => spanOf(end, axis).reduce((low, high) => high - low));
    expectClose(widths, [20, 40], 1e-3);
  });
});

describe("a column that buckles and then shakes", () => {
  const solved = once(() =>
    solveStructure({
      mesh: interval({ size: 1000, cells: 2 }),
      materials: [{ ...STEEL, density: 8e-9, section: { area: 100, inertia: [1e3, 2e3], torsion: 1e3 } }],
      conditions: [{ at: 0, ...CLAMP }],
      report: { tip: { value: "u[2]", at: 1000 }, sizes: { value: "[abs(u[1]), abs(u[2])]", at: 1000 } },
      steps: [
        { name: "squeeze", conditions: [{ at: 1000, force: [-1, 0, 0] }], analysis: { buckling: 1 } },
        {
          name: "shake",
          conditions: [{ at: 1000, force: [0, 0, 1] }],
          analysis: { harmonic: { frequencies: [1, 8.848, 30], lossFactor: 0.05 } },
        },
      ],
    }),
  );
  const results = once(() => paged(solved()));
  const tip = () => solved().frames[1].value("u[2]", 1000);

  test("steps are named by load factor and by frequency, and the resonance opens", () => {
    // π² E I / 4 L² is 493.48.
    expect(stepNames(results())).toEqual([
      "squeeze: mode 1, load factor 493.48",
      "shake: 1 Hz",
      "shake: 8.848 Hz",
      "shake: 30 Hz",
    ]);
    expect(openingStep(results())).toBe(2);
    expect(peakPhase(results().steps[2])).toBe(0.25);
    expect(compose(results(), { step: 2 }).settings.phase).toBe(0.25);
  });

  test("the shape and the colours go through the phase, within one range", () => {
    const [real, imag] = tip();
    for (const phase of [0, 0.1, 0.7]) {
      const picture = compose(results(), { step: 2, field: "u", component: 2, phase, scale: 1 });
      const now = real * Math.cos(2 * Math.PI * phase) - imag * Math.sin(2 * Math.PI * phase);
      expectClose(read(picture, [1000]).u[2], now, 1e-7);
      expectClose(pointsOf(picture, "surface", true).at(-1)[2], now, 1e-4);
      expectClose(picture.coloring.range[1], Math.hypot(real, imag), 1e-3);
    }
  });

  test("a complex report gets its amplitude and its phase, and a real pair does not", () => {
    const { table, complex, frames } = results().overview;
    const { columns, rows: all } = withAmplitudes(table, complex);
    expect(columns.slice(table.columns.length).map(({ name }) => name)).toEqual(["|tip|", "phase of tip"]);
    const [amplitude, phase] = all[frames[2].row].slice(-2);
    expectClose([amplitude / Math.hypot(...tip()), phase / -90], [1, 1], 0.02);
    expectClose(largestResponse(results()).table.rows[2].at(-1), amplitude, 1e-6);
  });
});

describe("interactions", () => {
  test("a remote point has legs, carries its load and its mass, and moves as it does in the solution", () => {
    const solution = solveElasticity({
      mesh: box({ size: [10, 2, 2], cells: [3, 1, 1] }),
      order: 2,
      materials: [{ young: 1e3, poisson: 0 }],
      interactions: [
        { rigid: "xmax", name: "tip", at: [14, 1, 1] },
        { mass: 2, point: "tip" },
        { spring: 0.1, between: ["tip", [0, 0, 2]] },
      ],
      conditions: [
        { on: "xmin", displacement: [0, 0, 0] },
        { point: "tip", force: [0, 0, -1] },
      ],
      report: { tip: { value: "u", of: "tip" } },
    });
    const picture = compose(paged(solution), { scale: 1 });
    expect(picture.key.map(({ name }) => name)).toEqual([
      "xmin: displacement = 0",
      "tip: force = (0, 0, −1)",
      "tip: rigid",
      "tip: mass = 2",
      "spring = 0.1",
    ]);
    const moved = [14, 1, 1].map((value, axis) => value + solution.report.tip[axis]);
    for (const name of ["links tip: rigid", "links spring = 0.1"])
      expectClose(pointsOf(picture, name, true)[0], moved, 1e-5);
    expectClose(pointsOf(picture, "conditions", true).at(-1), moved, 1e-5);
    const [{ interactions }] = solution.shownResults().overview.sections;
    expect(interactions.map(({ title, groups }) => [title, groups])).toEqual([
      ["tip", ["xmax"]],
      ["mass", undefined],
      ["spring", undefined],
    ]);
  });

  test("a preview draws those that can be read, and all three components on a flat mesh", async () => {
    const { conditions } = await previewProblem(`
physics: structure
mesh: { rectangle: { size: [4, 2], cells: [4, 2] } }
interactions:
  - { dashpot: [0, 0, 3], at: [4, 2] }
  - { spring: 1, at: nowhere }
  - { spring: 2, along: ymax }
  - { tie: [xmax, ymin] }
  - { bolt: xmin, preload: 9 }
conditions:
  - { on: xmin, displacement: [0, 0, 0], rotation: { x: 0 } }
  - { traction: [0, 0, 2] }
  - { on: xmax, lineLoad: [0, 0, -1] }
  - { on: xmax, totalMoment: [0, 5, 0] }
`);
    expect(conditions.map(({ key, symbol, vectors }) => `${key} ${symbol} ${vectors.subarray(0, 3)}`)).toEqual([
      "displacement support 1,0,0",
      "displacement support 0,1,0",
      "displacement support 0,0,1",
      "rotation clamp 1,0,0",
      "traction arrow 0,0,1",
      "lineLoad arrow 0,0,-1",
      "totalMoment moment 0,1,0",
      "dashpot dashpot 0,0,1",
      "spring spring 0,0,0",
      "tie tie 0,0,0",
      "bolt bolt 0,0,0",
    ]);
    expect(conditions.find(({ key }) => key === "spring").cells).toHaveLength(8);
    // The two edges meet only at a corner.
    expect([...conditions.find(({ key }) => key === "tie").cells]).toEqual([3]);
  });
});
