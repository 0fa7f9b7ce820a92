// The report on a result page, in real Chromium.
import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { encodeResults } from "@ritzfem/formats";
import { rectangle } from "@ritzfem/meshing";
import { solveHeat, solveStructure } from "@ritzfem/physics";
import { expect, test } from "vitest";
import { drop, openPage, screenColors } from "../../../test/browser.ts";
import { expectClose } from "../../../test/compare.ts";
import { scratchFolder } from "../../../test/references.ts";
import { writeHtml } from "../src/node.ts";

const HOSTILE = '=<img src=x onerror="alert(1)"></script>';
const DESKTOP = { viewport: { width: 1100, height: 600 } };

/** The temperature is x t in the first step, and x (2 - t) in the second. */
function warmed() {
  const mesh = rectangle({ size: [2, 1], cells: [4, 2] }).addGroup(HOSTILE, (x) => x < 1);
  const time = { end: 2, step: 0.5 };
  return solveHeat({
    mesh,
    parameters: { rise: 1, limit: "8 * rise" },
    units: { T: "<b>K</b>", length: "mm", time: "s" },
    materials: [
      { conductivity: 1, density: 1, specificHeat: 1 },
      { on: HOSTILE, conductivity: 1, density: 1, specificHeat: 1 },
    ],
    report: {
      [HOSTILE]: { value: "T", at: [1, 0.5] },
      total: { integral: "T" },
      hottest: { maxAt: "T - (y - 0.5)^2" },
    },
    steps: [
      { name: "warm", conditions: [{ temperature: "rise * x * t" }], analysis: { time } },
      { name: "<b>cool</b>", conditions: [{ temperature: "x * (2 - t)" }], analysis: { time } },
    ],
    onWarning() {},
  });
}

async function show(context, source, view = {}, options = DESKTOP) {
  const path = `${scratchFolder()}/page.html`;
  await writeHtml(path, source, { view, title: "plate.yaml" });
  return openPage(context, pathToFileURL(path).href, options);
}

async function saved(page, button) {
  const [file] = await Promise.all([page.waitForEvent("download"), button.click()]);
  return readFileSync(await file.path(), "utf8")
    .trim()
    .split("\n");
}

const stepOf = (page) => page.evaluate(() => viewer.settings.step);
const placeOf = (page, point) => page.evaluate((point) => viewer.project(point), point);

test("values, plots and places follow the step, and names stay text", async (context) => {
  const page = await show(context, warmed(), { marks: false });
  const values = () => page.locator("table.values output").allTextContents();
  await page.getByLabel("Go to").selectOption("<b>cool</b>: t = 2.5 s");
  expect(await values()).toEqual(["1.5", "3", "[2, 0.5]"]);
  expect(await page.locator("table.values td .key").first().textContent()).toContain("<b>K</b>");
  expect(await page.locator("h3[aria-current]").textContent()).toBe("Step <b>cool</b>");
  expect(await page.locator(".parameters td").allTextContents()).toEqual(["1", "8 * rise = 8"]);
  await page.getByRole("button", { name: "Show" }).click();
  const ring = await page.locator(".place circle").first().boundingBox();
  expect(Math.abs(ring.x + ring.width / 2 - (await placeOf(page, [2, 0.5]))[0])).toBeLessThan(1);

  // A quarter of the way along the axis of time is t = 1.
  const chart = page.locator(".plots .chart").first();
  const frame = await chart.locator(".frame").boundingBox();
  await page.mouse.click(frame.x + frame.width / 4, frame.y + 20);
  expect([await stepOf(page), await chart.locator(".cursor text").textContent()]).toEqual([2, "1 at 1"]);
  await page.keyboard.press("ArrowRight");
  expect(await values()).toEqual(["1.5", "3", "[2, 0.5]"]);
  await chart.getByLabel("Horizontal axis").selectOption("total");
  await chart.getByLabel("Logarithmic vertically").check();
  expect(await chart.locator(".cursor text").textContent()).toBe("1.5 at 3");
  expect(await chart.locator("figcaption").textContent()).toContain("not positive");
  const table = await saved(page, page.getByTitle("All the reported values"));
  expect([table.length, table[0].split(",")[2].slice(0, 7)]).toEqual([10, `"'=<img`]);

  const inside = [await placeOf(page, [0.6, 0.3]), await placeOf(page, [1.6, 0.3])];
  const before = await screenColors(page, inside);
  await page.locator(".materials tr", { hasText: HOSTILE }).focus();
  const after = await screenColors(page, inside);
  expect(after.map((color, at) => String(color) === String(before[at]))).toEqual([false, true]);
  expect(await page.locator("b, img").count()).toBe(0);
});

test("a typed field is shown at every step, with the history of a point, and a mistake is marked in place", async (context) => {
  const page = await show(context, warmed(), { field: "limit - T", step: 2 });
  const input = page.getByLabel("Expression");
  expect(await input.inputValue()).toBe("limit - T");
  expectClose(await page.evaluate(() => viewer.valueAt([1.5, 0.5]).values["limit - T"]), 6.5, 1e-6);
  await input.fill("T * limt");
  await input.press("Enter");
  expect(await page.getByRole("alert").textContent()).toMatch(/Did you mean "limit"\?T \* limt\n {4}\^{4}$/);
  await input.fill("T + t");
  await input.press("Enter");
  expect(await page.getByRole("alert").count()).toBe(0);
  await page.mouse.click(...(await placeOf(page, [1, 0.25])));
  const [heading, ...rows] = await saved(page, page.getByTitle("The history of this point"));
  expect(heading).toBe("step,time [s],T + t");
  expectClose(
    rows.map((row) => Number(row.split(",")[2])),
    [0, 1, 2, 3, 4, 2, 2, 2, 2],
    1e-2,
  );

  const plain = {
    mesh: rectangle({ size: [3, 1], cells: [1, 1], shape: "triangle" }),
    cellData: { c: { values: Float64Array.of(4, 9), components: 1 } },
  };
  await drop(page, { "a.vtu": encodeResults(plain, "vtu").bytes });
  await page.getByRole("heading", { name: "a.vtu" }).waitFor();
  expect(await page.locator("article h2 > :first-child").allTextContents()).toEqual(["Fields", "Mesh"]);
  expect(await page.locator("article td").allTextContents()).toEqual(["", "4", "9", "2 triangle3", "4", "3 × 1"]);
});

test("on a phone the picture comes first, and paper gets a light picture and no controls", async (context) => {
  const page = await show(context, warmed(), {}, { viewport: { width: 390, height: 844 }, colorScheme: "dark" });
  const picture = await page.locator(".stage").boundingBox();
  const title = await page.getByRole("heading", { name: "plate.yaml" }).boundingBox();
  expect([picture.y, picture.width, title.y > picture.height, title.y < 844]).toEqual([0, 390, true, true]);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);
  expect(await screenColors(page, [[385, title.y - 4]])).toEqual([[21, 24, 28]]);

  const pdf = await page.pdf({ format: "A4" });
  expect(pdf.toString("latin1")).toMatch(/\/Subtype \/Image/);
  await page.emulateMedia({ media: "print" });
  const still = await page.locator(".still img").boundingBox();
  const [corner, middle] = await screenColors(page, [
    [still.x + 2, still.y + 2],
    [still.x + still.width / 2, still.y + still.height / 2],
  ]);
  expect([corner, String(middle) === String(corner)]).toEqual([[255, 255, 255], false]);
  expect(await page.locator(":is(button, select, input):visible").count()).toBe(0);
  expect(await page.locator("article").evaluate((report) => getComputedStyle(report).color)).toBe("rgb(27, 31, 36)");

  await page.emulateMedia({ media: "screen" });
  await page.evaluate(() => viewer.set({ panel: false }));
  expect((await page.locator(".stage").boundingBox()).height).toBe(844);
});

test("a shell's surface and its response curve are chosen in the page, on a phone too", async (context) => {
  const strip = solveStructure({
    mesh: rectangle({ size: [100, 20], cells: [4, 1] }),
    materials: [{ young: 200e3, poisson: 0, density: 8e-9, thickness: 2 }],
    conditions: [{ on: "xmin", displacement: [0, 0, 0], rotation: [0, 0, 0] }],
    interactions: [{ name: HOSTILE, mass: 1e-6, at: [100, 0] }],
    steps: [
      { name: "ring", analysis: { modes: 2 } },
      {
        name: "shake",
        conditions: [{ pressure: 1e-3 }],
        report: { tip: { value: "u[2]", at: [100, 0] } },
        analysis: { harmonic: { frequencies: [50, 150, 400], lossFactor: 0.05 } },
      },
    ],
  });
  const page = await show(context, strip, { field: "stress", component: 0 }, { viewport: { width: 390, height: 800 } });
  const settings = () => page.evaluate(() => viewer.settings);
  expect((await settings()).step).toBe(3);
  await page.getByText("Colour", { exact: true }).click();
  await page.getByLabel("Surface", { exact: true }).selectOption("bottom");
  await page.getByText("stress (xx, bottom)").waitFor();
  expect(await page.getByLabel("Logarithmic vertically").first().isChecked()).toBe(true);
  const chart = page.getByRole("img", { name: "|tip| against frequency" });
  await chart.click({ position: { x: (await chart.boundingBox()).width - 20, y: 80 } });
  expect((await settings()).step).toBe(4);
  expect(await page.locator(".values output").first().textContent()).toMatch(/^[\d.e−]+ ∠ [−\d.]+°$/);
  expect(await page.locator(".interactions th").textContent()).toBe(HOSTILE);
  await page.getByLabel("Go to").selectOption({ index: 0 });
  const { effectiveMasses, totalMass } = strip.steps[0].solution;
  const cells = await page.locator(".masses [aria-current] td").allTextContents();
  expect(cells[3]).toBe(((100 * effectiveMasses[0][2]) / totalMass[2]).toFixed(1));
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);
});
