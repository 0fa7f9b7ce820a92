// What the picture of a solution holds, without a browser: its fields, its diagrams and its colour scale.
import { interpolate } from "@ritzfem/assembly";
import { Space } from "@ritzfem/dof";
import { form } from "@ritzfem/forms";
import { Mesh, Region } from "@ritzfem/mesh";
import { Fitter, shownResultsOf } from "@ritzfem/mesh/internal";
import { box, interval, rectangle } from "@ritzfem/meshing";
import { solveFrame, solveHeat, solveMagnetics } from "@ritzfem/physics";
import { describe, expect, test } from "vitest";
import { bentCube } from "../../../test/cells.ts";
import { expectClose } from "../../../test/compare.ts";
import { hitAt } from "../src/hits.ts";
import { checkView } from "../src/html.ts";
import { Memo } from "../src/memo.ts";
import { pack, unpack } from "../src/page/pack.ts";
import { locate, readingAt } from "../src/probe.ts";
import { Scene } from "../src/scene.ts";
import { applyChanges, defaultSettings, openingStep } from "../src/settings.ts";

const rows = (flat, width) =>
  Array.from({ length: flat.length / width }, (_, at) => [...flat.slice(at * width, (at + 1) * width)]);

/** As a page shows it. */
function compose(source, changes = {}) {
  const scene = new Scene(unpack(pack({ results: shownResultsOf(source), view: {} })).results);
  return scene.compose(applyChanges(defaultSettings(scene.snapshot(0), scene.stepCount), changes, scene).settings);
}

const read = (picture, point) => readingAt(picture, locate(picture, point)).values;

describe("fields that the nodes cannot hold", () => {
  test.each([
    ["line2", 4],
    ["triangle6", 3],
    ["quadrilateral4", 4],
    ["tetrahedron4", 3],
    ["hexahedron8", 3],
    ["wedge6", 3],
  ])("%s of order %i reads as the solution does, and so does its flux", (type, order) => {
    const mesh = bentCube(type, 1, 0);
    const solution = solveHeat({
      mesh,
      order,
      materials: [{ conductivity: 2 }],
      conditions: [{ on: (x) => x < 1e-9, temperature: 0 }, { source: "40 * sin(5 * x + y + z)" }],
      outputs: { shifted: "T - x" },
    });
    const picture = compose(solution);
    const point = [0.37, 0.21, 0.83].slice(0, mesh.dimension);
    expectClose(read(picture, point).T, solution.value("T", point), 1e-10);
    expectClose([read(picture, point).heatFlux].flat(), [solution.value("heatFlux", point)].flat(), 1e-10);
    expectClose(read(picture, point).shifted, solution.value("shifted", point), 1e-9);
    expect(picture.body.mesh.cellCount).toBe(mesh.cellCount);
    expectClose(
      read(compose(solution, { field: "2 * T + x" }), point)["2 * T + x"],
      solution.value("2 * T + x", point),
      1e-9,
    );
  });

  test("edge elements show their own potential, and a flux density that jumps", () => {
    const solution = solveMagnetics({
      mesh: box({ size: [1, 1, 1], cells: [2, 2, 2], shape: "tetrahedron" }),
      materials: [{ permeability: 1 }],
      conditions: [{ on: "boundary", potential: [0, 0, 0] }, { currentDensity: [0, 0, 1] }],
    });
    const point = [0.37, 0.21, 0.83];
    const { A, B } = read(compose(solution), point);
    expectClose([...A, ...B], [...solution.value("A", point), ...solution.value("B", point)], 1e-10);
  });

  test.each([
    ["pyramid5", { family: "discontinuous", order: 1 }, "x * y + z^3"],
    ["triangle3", { family: "discontinuous", order: 0 }, "x + 3 * y"],
    ["triangle3", { family: "crouzeix-raviart" }, "x^2 + 3 * y^3"],
    ["triangle3", { family: "mini" }, "x^2 + 3 * y^3"],
    ["quadrilateral4", { family: "raviart-thomas" }, "[x * y^2, x^2]"],
  ])("a lone field on %s with %j reads as itself", (type, element, expression) => {
    const mesh = bentCube(type, 2, 0);
    const field = interpolate(new Space(mesh, element), expression);
    const point = [0.37, 0.21, 0.83].slice(0, mesh.dimension);
    expectClose([read(compose(field), point).u].flat(), [field.at(point)].flat(), 1e-10);
  });

  test("colours, the peak and an isosurface of one cubic cell are those of the polynomial", () => {
    const cubic = (x) => x - x ** 3;
    const field = interpolate(new Space(box({ size: [1, 1, 1], cells: [1, 1, 1] }), { order: 3 }), form`x - x^3`);
    const picture = compose(field, { isosurfaces: [0.2], cut: { point: [0.5, 0.5, 0.5], normal: [0, 1, 1] } });
    expectClose(picture.coloring.extremes.max, cubic(Math.sqrt(1 / 3)), 1e-7);
    const xs = (name) => rows(picture.layers.get(name).shape.samples.positions(), 3).map(([x]) => x);
    for (const name of ["surface", "cut"]) {
      const shares = rows(picture.layers.get(name).values, 4).map(([share]) => share * picture.coloring.range[1]);
      expectClose(shares, xs(name).map(cubic), 1e-6);
    }
    expect(Math.max(...xs("isosurfaces").map((x) => Math.abs(cubic(x) - 0.2)))).toBeLessThan(5e-3);
  });

  test("polynomials keep within their budget, and say when they are simplified", () => {
    const mesh = rectangle({ size: [1, 1], cells: [10, 10] });
    const nodal = { values: new Float64Array(mesh.nodeCount), components: 1 };
    const sample = (cells, points) => new Float64Array(cells.length * points.length);
    const fit = (budget, continuous) => {
      const { polynomials, simplified } = new Fitter(mesh, budget).fit(nodal, {
        cells: mesh.cells(),
        order: 4,
        continuous,
        sample,
      });
      return [polynomials?.values.length, simplified];
    };
    expect([fit(2500, true), fit(2499, true), fit(1599, true), fit(1599, false)]).toEqual([
      [2500, undefined],
      [1600, true],
      [undefined, true],
      [900, true],
    ]);
  });
});

describe("diagrams", () => {
  /** The value of each peak, where it is on the members, and the direction that it is drawn in. */
  function peaksOf(solution, changes) {
    const { layers, frame } = compose(solution, changes);
    const { peaks, positions } = layers.get("diagram");
    const points = rows(positions, 3);
    return peaks.map(({ point, foot, value }) => {
      const reach = points[point].map((x, axis) => x - points[foot][axis]);
      const round = (x) => Math.round(x * 10) / 10 + 0;
      return {
        value: Number(value.toPrecision(7)),
        at: points[foot].map((x, axis) => round(frame.centre[axis] + frame.size * x)),
        towards: reach.map((x) => round(x / Math.hypot(...reach))),
      };
    });
  }
  const BEAM = { young: 210e9, area: 5e-3, inertia: 8e-5 };

  test.each([
    [0, 1],
    [1, 0],
  ])("a propped beam from node %i to %i has wL²/8 above the wall and 9wL²/128 below the span", (from, to) => {
    const mesh = new Mesh({ coordinates: [0, 1, 7, 1], coordinateDimension: 2, cells: { line2: [from, to] } });
    const conditions = [
      { at: [0, 1], displacement: [0, 0], rotation: 0 },
      { at: [7, 1], displacement: { y: 0 } },
      { at: [1, 1], force: [5, 0] },
      { lineLoad: [0, -128] },
    ];
    const [wall, span, ...rest] = peaksOf(solveFrame({ mesh, materials: [BEAM], conditions }));
    const sign = to - from;
    expect(wall).toEqual({ value: -sign * 16 * 49, at: [0, 1, 0], towards: [0, 1, 0] });
    expect([span.value, span.towards, rest]).toEqual([sign * 9 * 49, [0, -1, 0], []]);
  });

  test("the shear force jumps at a point load, the moment has a kink there, and no axial force has no diagram", () => {
    const conditions = [
      { at: [0], displacement: [0, 0] },
      { at: [8], displacement: { y: 0 } },
      { at: [2], force: [0, -400] },
    ];
    const solution = solveFrame({ mesh: interval({ size: 8, cells: 1 }), materials: [BEAM], conditions });
    expect(peaksOf(solution, { field: "shearForce" }).map(({ value, towards }) => [value, towards[1]])).toEqual([
      [-300, -1],
      [100, 1],
    ]);
    expect(peaksOf(solution)).toEqual([{ value: 600, at: [2, 0, 0], towards: [0, -1, 0] }]);
    expect(compose(solution, { field: "axialForce" }).layers.has("diagram")).toBe(false);
    expect(compose(solution, { diagrams: false }).layers.has("diagram")).toBe(false);
    expect(() => checkView(solution.shownResults(), { component: 1 })).not.toThrow();
  });

  test("in 3D each moment of a cantilever lies on the side that it stretches, whichever way is up", () => {
    const mesh = new Mesh({ coordinates: [0, 0, 0, 0, 2, 0], coordinateDimension: 3, cells: { line2: [0, 1] } });
    const conditions = [
      { at: [0, 0, 0], displacement: [0, 0, 0], rotation: [0, 0, 0] },
      { at: [0, 2, 0], force: [30, 0, -50], moment: [0, 7, 0] },
    ];
    for (const up of [undefined, [1, 0, 0]]) {
      const materials = [{ ...BEAM, inertia: [8e-5, 4e-5], torsion: 1e-4, poisson: 0.3, up }];
      const peaks = peaksOf(solveFrame({ mesh, dimension: 3, materials, conditions }), { component: "magnitude" });
      expect(peaks.map(({ value }) => Math.abs(value))).toEqual([100, 60, 7]);
      expect(peaks.slice(0, 2).map(({ towards }) => towards)).toEqual([
        [0, 0, 1],
        [-1, 0, 0],
      ]);
    }
  });
});

describe("the colour scale", () => {
  const mesh = interval({ size: 1, cells: 100 });
  const valued = (name, formula) => ({
    mesh,
    pointData: {
      first: { values: mesh.coordinates, components: 1 },
      [name]: { values: mesh.coordinates.map(formula), components: 1 },
    },
  });
  const scaleOf = (name, formula, changes) => {
    const { map, range, logarithmic } = compose(valued(name, formula), { field: name, ...changes }).coloring;
    return [map, ...range.map((end) => Number(end.toPrecision(6))), logarithmic];
  };

  test.each([
    ["p", (x) => 4 * x - 1, {}, ["blue-red", -3, 3, false]],
    ["p", (x) => x - 0.01, {}, ["viridis", -0.01, 0.99, false]],
    ["T", (x) => 40 * x - 10, {}, ["viridis", -10, 30, false]],
    ["p", (x) => 4 * x - 1, { colorMap: "inferno" }, ["inferno", -1, 3, false]],
    ["p", (x) => 4 * x - 1, { range: [0, 2] }, ["viridis", 0, 2, false]],
    ["safety", (x) => 2 / x, {}, ["viridis-reversed", 2, 100, true]],
    ["n", (x) => 3 / (x + 1e-14), {}, ["viridis", 3, 100, true]],
    ["safety", (x) => 2 + x, {}, ["viridis-reversed", 2, 3, false]],
    ["safety", (x) => 2 / x, { range: [0, 5] }, ["viridis-reversed", 0, 5, false]],
    ["vonMises", (x) => 1 / (x + 1e-3), {}, ["viridis", 0.999001, 1000, false]],
    ["p", (x) => 100 * x, { logarithmic: true }, ["viridis", 1, 100, true]],
  ])("%s = %s with %j", (name, formula, changes, wanted) => {
    expect(scaleOf(name, formula, changes)).toEqual(wanted);
  });

  test("a safety factor is read between an infinite node and a finite one", () => {
    const picture = compose(
      valued("safety", (x) => 2 / x),
      { field: "safety" },
    );
    expectClose(read(picture, [0.004]).safety, 500);
    expect(rows(picture.layers.get("surface").values, 4).filter(([, , , missing]) => missing)).toEqual([]);
    expect(() =>
      compose(
        valued("p", (x) => x),
        { logarithmic: true, range: [0, 1] },
      ),
    ).toThrow("above zero");
  });
});

test("a highlight has the area of its sides, or of the outside of its cells", () => {
  const mesh = box({ size: [2, 1, 1], cells: [2, 1, 1] });
  const scene = new Scene({ mesh });
  const areaOf = (region) => {
    const { samples, triangles } = scene
      .compose(defaultSettings(scene.snapshot(0), 1), region)
      .layers.get("highlight").shape;
    return new Mesh({
      coordinates: samples.positions(),
      coordinateDimension: 3,
      cells: { triangle3: triangles },
    }).measure();
  };
  expectClose([areaOf(mesh.region("ymin")), areaOf(new Region({ cells: [1] }))], [2, 6]);
});

test("the side of a flat mesh is picked from a few pixels away, inside or outside", () => {
  const mesh = rectangle({ size: [3, 4], cells: [1, 1] });
  const picture = compose(mesh);
  // 100 pixels to a unit of the mesh, from its corner.
  const matrix = [500, 0, 0, 150, 0, 500, 0, 200, 0, 0, -1, 20];
  const sideAt = (x) => hitAt(picture, matrix, [x, 170], new Memo())?.side;
  const [side] = mesh.sides("xmax");
  expect([280, 297, 303, 320].map(sideAt)).toEqual([undefined, side, side, undefined]);
});

test("a field that is averaged at the nodes is known to be", () => {
  const problem = {
    mesh: rectangle({ size: [1, 1], cells: [2, 2] }),
    materials: [{ conductivity: 1 }],
    conditions: [{ on: "xmin", temperature: 0 }, { source: 1 }],
    outputs: { kelvin: "T + 273", slope: "grad(T)[0]" },
  };
  const isAveraged = (solution) => (field) => compose(solution, { field }).coloring.field.averaged ?? false;
  const fields = ["T", "kelvin", "2 * T", "slope", "heatFlux", "norm(heatFlux)"];
  expect(fields.map(isAveraged(solveHeat(problem)))).toEqual([false, false, false, true, true, true]);
  expect(fields.some(isAveraged(solveHeat({ ...problem, order: 3 })))).toBe(false);
});

test("a view opens on the last step, or on the first of the modes at the end", () => {
  const opened = (kinds) =>
    openingStep({ steps: [...kinds].map((kind) => (kind === "m" ? { frequency: 1 } : { time: 1 })) });
  expect(["", "sss", "mmm", "ssmm", "mms", "smsm"].map(opened)).toEqual([0, 2, 0, 2, 2, 3]);
});
