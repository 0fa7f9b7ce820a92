// The offline page in real Chromium: what is on the screen must mean what the results say.
import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { interpolate } from "@ritzfem/assembly";
import { Space } from "@ritzfem/dof";
import { encodeResults } from "@ritzfem/formats";
import { writeResults } from "@ritzfem/formats/node";
import { form } from "@ritzfem/forms";
import { Mesh } from "@ritzfem/mesh";
import { box, rectangle } from "@ritzfem/meshing";
import { solveElasticity, solveHeat } from "@ritzfem/physics";
import { expect, test } from "vitest";
import { drop, openPage, pixelsOf, screenColors } from "../../../test/browser.ts";
import { expectClose } from "../../../test/compare.ts";
import { scratchFolder } from "../../../test/references.ts";
import { writeHtml } from "../src/node.ts";

const encodeVtu = (results) => encodeResults(results, "vtu").bytes;

// Matplotlib's viridis at 0, 1/4, 1/2, 3/4 and 1.
const VIRIDIS = [
  [68, 1, 84],
  [59, 82, 139],
  [33, 145, 140],
  [94, 201, 98],
  [253, 231, 37],
];
const [WHITE, GREY] = [
  [255, 255, 255],
  [196, 201, 207],
];

const square = (cells = 1) => rectangle({ size: [1, 1], cells: [cells, cells] });
const fieldOn = (mesh, expression, options = {}) => interpolate(new Space(mesh, { order: 2, ...options }), expression);
const array = (values, components = 1) => ({ values: Float64Array.from(values), components });

async function show(context, source, view = {}, options = {}) {
  const path = `${scratchFolder()}/page.html`;
  await writeHtml(path, source, { view: { marks: false, ...view }, title: "</title><b>" });
  return openPage(context, pathToFileURL(path).href, options);
}

const placeOf = (page, point) => page.evaluate((point) => viewer.project(point), point);
const colorsAt = async (page, points) =>
  screenColors(page, await Promise.all(points.map((point) => placeOf(page, point))));
const set = (page, changes) => page.evaluate((changes) => viewer.set(changes), changes);
const settings = (page) => page.evaluate(() => viewer.settings);

function expectColors(found, wanted) {
  const off = found.flatMap((color, at) => color.map((channel, k) => Math.abs(channel - wanted[at][k])));
  expect(Math.max(...off), `${JSON.stringify(found)} should be ${JSON.stringify(wanted)}`).toBeLessThanOrEqual(4);
}

test("one quadratic cell has its true colour at each pixel, on the screen and in the PNG", async (context) => {
  const page = await show(context, fieldOn(square(), form`x^2`));
  const points = [0.25, 0.5, 0.75].map((value) => [Math.sqrt(value), 0.37]);
  expectColors(await colorsAt(page, points), VIRIDIS.slice(1, 4));
  expect(await page.locator(".legend .tick").allTextContents()).toEqual([
    "0",
    "0.1",
    "0.2",
    "0.3",
    "0.4",
    "0.5",
    "0.6",
    "0.7",
    "0.8",
    "0.9",
    "1",
  ]);

  await page.getByLabel("Range to").fill("0.5");
  await page.getByLabel("Range to").press("Enter");
  expectColors(await colorsAt(page, [points[0], points[2]]), [VIRIDIS[2], VIRIDIS[4]]);

  const [saved] = await Promise.all([page.waitForEvent("download"), page.getByText("Save PNG").click()]);
  const bar = await page.locator(".legend rect").boundingBox();
  const places = [await placeOf(page, points[0]), [bar.x + 0.75 * bar.width, bar.y + bar.height / 2], [2, 2]];
  const doubled = places.map((place) => place.map((value) => 2 * value));
  expectColors(await pixelsOf(page, readFileSync(await saved.path()), doubled), [VIRIDIS[2], VIRIDIS[3], WHITE]);
});

test("a click reads the true value, also on a deformed shape, and a second one plots along a line", async (context) => {
  const { mesh, pointData } = fieldOn(square(2), form`[x * y, x^2] / 4`, { components: 2 }).nodalResults();
  const page = await show(context, { mesh, pointData }, { deformation: "u", scale: 2, component: 1, marks: true });
  const [corner, raised] = [await placeOf(page, [0, 0]), await placeOf(page, [1, 0])];
  expectClose((corner[1] - raised[1]) / (raised[0] - corner[0]), 0.5, 1e-4);
  expect(await page.locator(".max").textContent()).toBe("max 0.25");

  const place = await placeOf(page, [0.6, 0.3]);
  const { point, values } = await page.evaluate((place) => viewer.pick(...place), place);
  expectClose(point, [0.6, 0.3], 1e-3);
  expectClose(values.u, [(point[0] * point[1]) / 4, point[0] ** 2 / 4], 1e-6);
  await page.mouse.click(...place);
  expect(Math.abs(Number((await page.locator(".probe text").first().textContent()).split("=")[1]) - 0.09)).toBeLessThan(
    1e-3,
  );

  await page.keyboard.down("Shift");
  await page.mouse.click(...(await placeOf(page, [0.1, 0.8])));
  expectClose((await settings(page)).line.flat(), [0.6, 0.3, 0.1, 0.8], 1e-2);
  await set(page, {
    line: [
      [0, 0.5],
      [1, 0.5],
    ],
  });
  await page.locator(".plot").getByText("x", { exact: true }).waitFor();
  const heights = (await page.locator(".plot path").getAttribute("d"))
    .split("L")
    .map((pair) => Number(pair.split(" ")[1]));
  expectClose((heights[200] - heights[0]) / (heights[400] - heights[0]), 0.25, 1e-3);
});

test("a cut shows the values inside, and an isosurface lies at its value", async (context) => {
  const mesh = box({ size: [1, 1, 1], cells: [2, 2, 2], shape: "tetrahedron" });
  const page = await show(context, fieldOn(mesh, form`4 * z * (1 - z)`), { view: "+z" });
  expectColors(await colorsAt(page, [[0.3, 0.6, 1]]), [VIRIDIS[0]]);
  await page.getByLabel("Cut", { exact: true }).selectOption("z");
  expectColors(await colorsAt(page, [[0.3, 0.6, 0.5]]), [VIRIDIS[4]]);
  await page.getByLabel("Cut coordinate").fill("0.25");
  await page.getByLabel("Cut coordinate").press("Enter");
  expectColors(await colorsAt(page, [[0.3, 0.6, 0.25]]), [VIRIDIS[3]]);
  const pick = async () => page.evaluate((place) => viewer.pick(...place), await placeOf(page, [0.3, 0.6, 0.25]));
  const { point, values } = await pick();
  expectClose([...point, values.u], [0.3, 0.6, 0.25, 0.75], 1e-5);

  await set(page, { cut: null, isosurfaces: [0.5] });
  expectClose((await pick()).point[2], 0.5 + Math.SQRT1_2 / 2, 1e-3);
});

test("contour lines lie at round values, and arrows and streamlines follow the field", async (context) => {
  const page = await show(context, fieldOn(square(), form`x`), { contours: 5 });
  const across = async (point) => {
    const [x, y] = await placeOf(page, point);
    const greens = (
      await screenColors(
        page,
        [-3, -1, 0, 1, 3].map((shift) => [x + shift, y]),
      )
    ).map(([, green]) => green);
    return Math.max(...greens) - Math.min(...greens);
  };
  expect(await across([0.8, 0.5])).toBeGreaterThan(50);
  expect(await across([0.7, 0.5])).toBeLessThan(8);

  const flow = await show(context, fieldOn(square(4), form`[1, 0]`, { components: 2 }), { streamlines: "u" });
  const whiteAlong = async (from, step) => {
    const start = await placeOf(flow, from);
    const places = Array.from({ length: 200 }, (_, at) => start.map((value, k) => value + at * step[k]));
    return (await screenColors(flow, places)).map(([red]) => red > 120);
  };
  const changes = (flags) => flags.filter((flag, at) => at > 0 && flag !== flags[at - 1]).length;
  expect(changes(await whiteAlong([0.3, 0.7], [0, 1]))).toBeGreaterThan(10);
  expect(changes(await whiteAlong([0.3, 0.7], [1, 0]))).toBe(0);
  await set(flow, { streamlines: null, arrows: "u" });
  expect(changes(await whiteAlong([0.27, 0.7], [0, 1]))).toBeGreaterThan(10);
});

test("time steps share one range and play; a mode swings", async (context) => {
  const steps = [0, 1, 2].map((time) => ({ time: time / 10, pointData: { T: array([0, 0, 0, 0].fill(time)) } }));
  const page = await show(context, { mesh: square(), steps });
  expectColors(await colorsAt(page, [[0.5, 0.5]]), [VIRIDIS[4]]);
  await page.getByLabel("Step").fill("1");
  expectColors(await colorsAt(page, [[0.5, 0.5]]), [VIRIDIS[2]]);
  expect(await page.locator(".legend .note").textContent()).toContain("t = 0.1");
  await page.getByText("Play", { exact: true }).click();
  await page.waitForFunction(() => viewer.settings.step === 0);

  const modal = await show(context, {
    mesh: square(),
    steps: [{ frequency: 50, pointData: { u: array([0, 0, 0, 1, 0, 0, 0, 1], 2) } }],
  });
  const lift = async (phase) => {
    await set(modal, { phase, scale: 0.1 });
    const [fixed, moving] = [await placeOf(modal, [0, 0]), await placeOf(modal, [1, 0])];
    return (fixed[1] - moving[1]) / (moving[0] - fixed[0]);
  };
  expectClose([await lift(0), await lift(0.25), await lift(0.5)], [0.1, 0, -0.1], 1e-4);
  expect(await modal.locator(".legend .note").textContent()).toContain("mode 1, 50 Hz");
});

test("names are shown as text, and groups are coloured and hidden", async (context) => {
  const name = "</script><b>";
  const mesh = square(2)
    .addGroup(name, (x) => x < 0.5)
    .addGroup("__proto__", (x, y) => x > 0.5 && y > 0.5);
  const page = await show(context, { mesh, pointData: { [name]: array(mesh.nodes()) } });
  expect(await page.locator(".legend .title").textContent()).toBe(name);
  expect(await page.getByLabel("Field", { exact: true }).locator("option").allTextContents()).toEqual(["none", name]);
  expect([await page.locator("b").count(), await page.title()]).toEqual([0, "</title><b>"]);

  await page.getByText("Groups", { exact: true }).click();
  await page.getByLabel("Colour by group").check();
  const points = [
    [0.2, 0.3],
    [0.7, 0.7],
    [0.7, 0.2],
  ];
  const places = await Promise.all(points.map((point) => placeOf(page, point)));
  expectColors(await screenColors(page, places), [[78, 121, 167], [242, 142, 44], GREY]);
  expect(await page.locator(".legend text").allTextContents()).toContain(name);
  await page.getByRole("checkbox", { name }).uncheck();
  expect(await page.evaluate(() => viewer.valueAt([0.2, 0.3]))).toBeUndefined();
  expectColors(await colorsAt(page, points.slice(1)), [[242, 142, 44], GREY]);
});

test("a constant field and missing values give a sensible picture", async (context) => {
  const mesh = new Mesh({
    coordinates: [0, 0, 1, 0, 1, 1, 0, 1].map((value) => 1e9 + value),
    cells: { triangle3: [0, 1, 2, 0, 2, 3] },
  });
  const pointData = {
    level: array([7, 7, 7, 7]),
    holed: array([0, 4, 4, Number.NaN]),
    none: array([0, 0, 0, 0].fill(Number.NaN)),
  };
  const page = await show(context, { mesh, pointData, cellData: { level: array([1, 2]) } }, { marks: true });
  const points = [
    [1e9 + 0.5, 1e9 + 0.25],
    [1e9 + 0.25, 1e9 + 0.6],
  ];
  for (const [field, colors, note] of [
    ["level", [VIRIDIS[2], VIRIDIS[2]], "constant at 7"],
    ["holed", [VIRIDIS[2], GREY], "grey: no value"],
    ["none", [GREY, GREY], "no finite values"],
    ["level (cells)", [VIRIDIS[0], VIRIDIS[4]], ""],
  ]) {
    await set(page, { field });
    expectColors(await colorsAt(page, points), colors);
    expect(await page.locator(".legend .note").textContent()).toBe(note);
  }
});

test("without WebGL the page says so, and still gives values", async (context) => {
  const before = () => {
    const { getContext } = HTMLCanvasElement.prototype;
    HTMLCanvasElement.prototype.getContext = function (kind) {
      return kind === "2d" ? getContext.call(this, kind) : null;
    };
  };
  const page = await show(context, fieldOn(square(), form`x`), {}, { before });
  expect(await page.getByRole("alert").textContent()).toContain("no WebGL 2");
  expectClose(await page.evaluate(() => viewer.valueAt([0.25, 0.5]).values.u), 0.25, 1e-7);
});

test("dropped files are shown, and one that cannot be read leaves the picture", async (context) => {
  const page = await show(context, square());
  await drop(page, { "a.vtu": encodeVtu(fieldOn(square(), form`3 * y`)) });
  await page.waitForFunction(() => viewer.settings.field === "u");
  await drop(page, { "b.vtu": "<VTKFile type='UnstructuredGrid'>\n<Piece" });
  expect(await page.getByRole("alert").textContent()).toMatch(/^b.vtu:2: This is not valid XML/);
  expectColors(await colorsAt(page, [[0.05, 0.25]]), [VIRIDIS[1]]);

  const folder = scratchFolder();
  await writeResults(`${folder}/s.pvd`, {
    mesh: square(),
    steps: [1, 2].map((time) => ({ time, cellData: { c: array([time]) } })),
  });
  const files = (...names) => Object.fromEntries(names.map((name) => [name, readFileSync(`${folder}/${name}`)]));
  await drop(page, files("s_0000.vtu", "s.pvd"));
  await page.getByText("The file s_0001.vtu is needed").waitFor();
  await drop(page, files("s_0000.vtu", "s.pvd", "s_0001.vtu"));
  await page.getByText("2 / 2").waitFor();
});

test("keys move the camera; the theme follows the system; a narrow screen holds everything", async (context) => {
  const cube = fieldOn(box({ size: [1, 1, 1], cells: [1, 1, 1] }), form`x`);
  const page = await show(
    context,
    cube,
    { marks: true },
    { viewport: { width: 360, height: 640 }, colorScheme: "dark" },
  );
  expectColors(await screenColors(page, [[2, 2]]), [[21, 24, 28]]);
  const [picture, panel] = [await page.locator(".stage").boundingBox(), await page.locator(".panel").boundingBox()];
  expect([picture.width, panel.y]).toEqual([360, picture.height]);
  for (const label of await page.locator("svg text").all()) {
    const { x, width } = (await label.boundingBox()) ?? { x: 0, width: 0 };
    expect(x >= 0 && x + width <= 360).toBe(true);
  }
  await page.keyboard.press("Tab");
  await page.keyboard.press("x");
  const width = async () => (await placeOf(page, [1, 1, 0]))[0] - (await placeOf(page, [1, 0, 0]))[0];
  const fitted = await width();
  await page.keyboard.press("+");
  expectClose(await width(), 1.2 * fitted, 1e-6);
  for (let turn = 0; turn < 8; turn++) await page.keyboard.press("ArrowLeft");
  expectClose(await width(), 0.6 * fitted, 1e-6);
});

test("a wrong setting changes nothing, and a viewer that is disposed of leaves the page", async (context) => {
  const page = await show(context, fieldOn(square(), form`x`));
  await expect(set(page, { edges: true, colorMap: "virdis" })).rejects.toThrow('Did you mean "viridis"?');
  expect((await settings(page)).edges).toBe(false);
  await page.evaluate(() => viewer.dispose());
  expect(await page.locator("canvas").count()).toBe(0);
});

test("a solution's page shows its warnings as text, and each material's own flux", async (context) => {
  const solution = solveHeat({
    mesh: square(2),
    materials: [{ conductivity: 1 }, { on: (x) => x > 0.5, conductivity: 3 }],
    conditions: [{ on: "boundary", temperature: "y + t" }],
    onWarning() {},
  });
  const page = await show(context, solution);
  const fluxAt = (point) => page.evaluate((point) => viewer.valueAt(point).values.heatFlux[1], point);
  expectClose([await fluxAt([0.49, 0.3]), await fluxAt([0.51, 0.3])], [-1, -3], 1e-6);
  expect(await page.locator(".warnings p").allInnerTexts()).toEqual([expect.stringMatching(/has t in it/)]);
  const marked = await show(context, { mesh: square(), warnings: ["<b>bold</b>"] });
  expect(await marked.locator(".warnings p").allInnerTexts()).toEqual(["<b>bold</b>"]);
  expect(await (await show(context, square())).locator(".warnings").isVisible()).toBe(false);
});

test("dark colours are not shaded darker, and an outline has one colour all along an edge", async (context) => {
  const page = await show(context, fieldOn(box({ size: [1, 1, 1], cells: [1, 1, 1] }), form`1 - x`));
  const brightness = ([red, green, blue]) => 0.3 * red + 0.6 * green + 0.1 * blue;
  const faces = (
    await colorsAt(page, [
      [1, 0.5, 0.5],
      [0.98, 0, 0.5],
      [0.98, 0.5, 1],
    ])
  ).map(brightness);
  expect(Math.min(...faces)).toBeGreaterThan(brightness(VIRIDIS[0]) + 5);
  expect(faces[2] - faces[0]).toBeGreaterThan(10);
  for (const theme of ["light", "dark"]) {
    await set(page, { theme });
    const places = await Promise.all([0.1, 0.5, 0.9].map((x) => placeOf(page, [x, 0, 1])));
    const across = places.flatMap(([x, y]) => [-4, -1, 0, 1, 4].map((shift) => [x, y + shift]));
    const levels = (await screenColors(page, across)).map(brightness);
    const sign = theme === "dark" ? 1 : -1;
    for (let first = 0; first < levels.length; first += 5) {
      const [above, ...line] = levels.slice(first, first + 5).map((level) => sign * level);
      const below = line.pop();
      expect(Math.max(...line), `${theme} ${levels}`).toBeGreaterThan(Math.max(above, below));
    }
  }
});

test("loads are drawn, named and turned off; units label the legend; a click picks a side to highlight", async (context) => {
  const mesh = box({ size: [1, 1, 1], cells: [2, 2, 2], shape: "tetrahedron" });
  const solution = solveElasticity({
    mesh,
    materials: [{ young: 100, poisson: 0 }],
    conditions: [
      { on: "zmin", displacement: [0, 0, 0] },
      { on: "zmax", pressure: 1 },
    ],
    units: { u: "mm" },
  });
  const page = await show(context, solution, { field: "u", scale: 20, view: "-y", marks: true, report: false });
  const hasArrow = async () => {
    const [x, y] = await placeOf(page, [1, 0, 1]);
    const [[red, , blue]] = await screenColors(page, [[x, y - 9]]);
    return red - blue > 100;
  };
  expect(await hasArrow()).toBe(true);
  expect(await page.locator(".stage .conditions text").allTextContents()).toEqual([
    "zmin: displacement = 0",
    "zmax: pressure = 1",
  ]);
  expect(await page.locator(".legend .title, .max").allTextContents()).toEqual(["u (magnitude) [mm]", "max 0.01 mm"]);
  await set(page, { marks: false, cut: { point: [0.9, 0, 0], normal: [1, 0, 0] } });
  expect(await hasArrow()).toBe(false);
  await set(page, { cut: null });
  await page.locator("canvas").press("l");
  expect([await hasArrow(), await page.locator(".stage .conditions").count()]).toEqual([false, 0]);

  await page.evaluate(() => viewer.onPick((reading) => Boolean(Object.assign(window, { reading }))));
  await page.mouse.click(...(await placeOf(page, [0.3, 0, 0.6])));
  expect([...mesh.sides("ymin")]).toContain(await page.evaluate(() => reading.side));
  await page.evaluate(() => viewer.highlight("ymin"));
  const [[red, green]] = await colorsAt(page, [[0.3, 0, 0.6]]);
  expect([red - green > 120, await page.locator(".probe").count()]).toEqual([true, 0]);

  await page.evaluate(() => {
    const { mesh } = viewer.shown.scene.results;
    viewer.show(mesh, { view: "-y", groups: false, edges: false });
    viewer.dim(true);
  });
  expectColors(await colorsAt(page, [[0.3, 0, 0.6]]), [GREY.map((channel) => 255 - 0.35 * (255 - channel))]);
});
