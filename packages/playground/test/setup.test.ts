// Models that are set up in Chromium by clicks and typed numbers.
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { Mesh, rectangle, rotate, solveProblem } from "ritzfem";
import { readMesh, writeResults } from "ritzfem/node";
import { expect, test } from "vitest";
import { drop, openPage, screenColors } from "../../../test/browser.ts";
import { expectClose } from "../../../test/compare.ts";
import { root, scratchFolder } from "../../../test/references.ts";
import { parse } from "../src/text/read.ts";
import {
  add,
  alerted,
  button,
  clickAt,
  DESKTOP,
  reported,
  rows,
  saved,
  serveBlank,
  solved,
  status,
  submit,
  textOf,
} from "./page.ts";

/** Writes the nodes and cells of a mesh, and nothing else. */
async function writeBare(path, { coordinates, coordinateDimension, blocks }) {
  const cells = Object.fromEntries(blocks.map(({ type, nodes }) => [type, nodes]));
  await writeResults(path, new Mesh({ coordinates, coordinateDimension, cells }));
  expect((await readMesh(path)).groupNames).toEqual([]);
}

test("the bracket is set up from its bare mesh, and the saved file gives the command the same answer", async (context) => {
  const folder = scratchFolder();
  await writeBare(`${folder}/bracket.msh`, await readMesh(`${root}meshes/bracket.msh`));
  const page = await openPage(context, await serveBlank(), DESKTOP);
  await drop(page, { "bracket.msh": readFileSync(`${folder}/bracket.msh`) });
  await page.locator(".setup").getByText("80 × 50 × 60").waitFor();
  await page.getByLabel("Physics").selectOption("elasticity");
  await add(page, "material", { "Young's modulus": "210e3", "Poisson's ratio": "0.3" });
  for (const y of [13, 37]) await clickAt(page, [7, y + 4.1, 44 - 3.1]);
  await add(page, "support");
  await page.locator("main").getByText("displacement = 0").waitFor();
  await clickAt(page, [80, 25, 4]);
  await add(page, "load", { Type: "Total force", "Total force z": "-4000" });
  for (const name of ["Peak stress", "Largest displacement", "Reaction"]) await button(page, `+ ${name}`).click();
  await button(page, "+ Safety factor").click();
  await submit(page, { "Yield strength": "355" });
  await button(page, "Solve").click();
  await solved(page);
  const shown = await reported(page);

  writeFileSync(`${folder}/bracket.yaml`, await saved(page, "Save problem"));
  const { report } = JSON.parse(
    execFileSync(process.execPath, [`${root}dist/cli.js`, "solve", `${folder}/bracket.yaml`, "--json"], {
      stdio: "pipe",
    }),
  );
  for (const name of ["peakStress", "displacement", "leastSafety"]) expectClose(shown[name], report[name], 1e-8);
  expectClose(report.leastSafety, 355 / report.peakStress, 1e-6);

  const example = `${readFileSync(`${root}examples/bracket.yaml`)}  peak: { max: vonMises }\n  sag: { max: norm(u) }`;
  const readFile = (path) => readFileSync(`${root}examples/${path}`);
  const { support, peak, sag } = (await solveProblem(example, { readFile, onWarning() {} })).report;
  expectClose(report.totalReaction, support, 1e-8);
  expectClose(report.displacement, sag, 1e-8);
  expectClose(report.peakStress, peak, 1e-8);
});

async function setUpWallOnPhone(page) {
  const path = `${scratchFolder()}/wall.msh`;
  await writeBare(path, rectangle({ size: [2, 1], cells: [4, 2] }));
  await page.locator("input[type=file]").setInputFiles(path);
  await page.locator(".setup").getByText("2 × 1").waitFor();
  await page.getByLabel("Physics").selectOption("heat");
  await add(page, "material", { Conductivity: "0,5" });
  await alerted(page, "Write decimals with a point");
  await submit(page, { Conductivity: "0.5" });
  await add(page, "condition", { Temperature: "100" });
  await alerted(page, "Click the edges");
  await clickAt(page, [0.01, 0.4]);
  await submit(page, {});
  await page.locator("main").getByText("temperature = 100").waitFor();
  await clickAt(page, [1.99, 0.4]);
  await add(page, "condition", { Type: "Convection", Coefficient: "1", Ambient: "20" });
  await button(page, "+ Heat flow").click();
  await button(page, "Solve").click();
  await solved(page);
  // The wall and the film are resistances in series.
  const { heatFlow, heatFlow2 } = await reported(page);
  const flow = (100 - 20) / (2 / 0.5 + 1 / 1);
  expectClose([heatFlow, heatFlow2], [flow, -flow], 1e-9);
  const [picture, tabs] = await Promise.all(["main", "nav"].map((part) => page.locator(part).boundingBox()));
  expect([picture.y < 60, picture.y < tabs.y, await page.evaluate(() => document.body.scrollWidth)]).toEqual([
    true,
    true,
    390,
  ]);
}

async function leaveFormsOpen(page) {
  const type = async (row, label, value) => {
    await page.getByRole("tab", { name: "Model" }).click();
    await page.locator(".summary").getByText(row, { exact: true }).click();
    await page.locator("form").getByLabel(label, { exact: true }).fill(value);
  };
  await type("Temperature", "Temperature", "7,7");
  await button(page, "Solve").click();
  await alerted(page, "Nothing was solved");
  await button(page, "Share link").click();
  await alerted(page, "No link was made");
  await page.locator("form").getByLabel("Temperature", { exact: true }).fill("70");
  await page.keyboard.press("Control+Enter");
  await solved(page);
  expectClose((await reported(page)).heatFlow, (70 - 20) / 5, 1e-9);
  await type("Temperature", "Temperature", "71");
  expect(String(await saved(page, "Save problem"))).toContain("temperature: 71");
  await type("Temperature", "Temperature", "72");
  await page.getByRole("button", { name: "Remove heatFlow2" }).click();
  expect(await textOf(page)).toContain("temperature: 72");
  await type("Temperature", "Temperature", "73");
  await page.getByRole("tab", { name: "Text" }).click();
  await page.getByLabel("Problem file").click();
  expect(await textOf(page)).toContain("temperature: 73");
}

async function editBlocks(page) {
  const name = "<img src=x onerror=alert(1)>";
  const text = `# Two blocks
physics: heat
mesh:
  box: { size: [2, 1, 1], cells: [2, 1, 1] }
  steps:
    - group: { name: "${name}", where: x > 1 }
    - group: { name: ends, on: boundary, where: abs(x - 1) > 0.9 }
materials:
  - conductivity: 1 # measured
conditions:
  # The cold end
  - { on: xmin, temperature: 0 }
`;
  await drop(page, { "blocks.yaml": Buffer.from(text) });
  await page.locator(".setup").getByText("Conductivity 1").waitFor({ state: "attached" });
  await solved(page);
  await page.getByRole("tab", { name: "Model" }).click();
  await page.locator(".setup").getByText("2 × 1 × 1").waitFor();

  await clickAt(page, [2, 0.4, 0.5]);
  await button(page, "Deselect xmax").waitFor();
  await button(page, "Use the group ends").click();
  await add(page, "condition", { Type: "Flux", Flux: "3" });
  await button(page, "Add material").click();
  await clickAt(page, [1.5, 0, 0.4]);
  await submit(page, { Conductivity: "4" });
  await page.getByRole("button", { name: "Material 1" }).first().click();
  await submit(page, { Conductivity: "2" });
  const edited = `${text.replace("1 # measured", `2 # measured\n  - { on: "${name}", conductivity: 4 }`)}  - { on: ends, flux: 3 }\n`;
  expect(await textOf(page)).toBe(edited);
  expect(await rows(page)).toContain(`Material 2 ${name} Conductivity 4`);
  expect(await page.locator(".setup img").count()).toBe(0);

  const [x, y] = await page.evaluate(() => viewer.project([1.4, 0, 0.2]));
  const corner = await page.locator("main").boundingBox();
  const color = () => screenColors(page, [[corner.x + x, corner.y + y]]);
  await page.getByRole("button", { name: "Temperature xmin" }).hover();
  const plain = await color();
  await page.getByRole("button", { name: "Material 2" }).first().hover();
  expect(await color()).not.toEqual(plain);

  await button(page, "Remove Temperature, xmin").click();
  expect(await textOf(page)).toBe(edited.replace("  - { on: xmin, temperature: 0 }\n", ""));
  await page.keyboard.press("Control+z");
  expect(await textOf(page)).toBe(edited);

  await page.getByLabel("Problem file").fill(edited.replace("flux: 3", "power: nothing"));
  expect((await rows(page)).at(-1)).toBe("Power ends nothing");
  await alerted(page, /blocks.yaml:14.*nothing/);
  expect(await page.locator("li.wrong .summary").textContent()).toBe("Power ends nothing");
  await page.getByLabel("Problem file").fill(edited);
  await page.getByRole("alert").waitFor({ state: "hidden" });
  await status(page, "Press Solve");
  await page.getByRole("tab", { name: "Results" }).click();
  await page.getByText("Out of date: press Solve").waitFor();
}

test("the list and the text follow each other, and a 2D mesh is set up on a phone", async (context) => {
  const page = await openPage(context, await serveBlank(), { ...DESKTOP, colorScheme: "dark" });
  await editBlocks(page);
  await page.setViewportSize({ width: 390, height: 844 });
  await setUpWallOnPhone(page);
  await leaveFormsOpen(page);
});

test("a surface in space is set up as a structure, with layers and a spring that lose nothing", async (context) => {
  const path = `${scratchFolder()}/roof.msh`;
  await writeBare(path, rotate(rectangle({ size: [2, 1], cells: [4, 2] }), { angle: 30, axis: [1, 0, 0] }));
  const page = await openPage(context, await serveBlank(), DESKTOP);
  await drop(page, { "roof.msh": readFileSync(path) });
  await page.locator(".setup").getByText("8 cells").waitFor();
  expect(await page.getByLabel("Physics").inputValue()).toBe("structure");
  await button(page, "Add material").click();
  await page.getByLabel("More keys").selectOption("layers");
  await button(page, "+ Layer").click();
  await page.getByLabel("Thickness", { exact: true }).last().fill("min(1e-2, 1)");
  await button(page, "+ Layer").click();
  await page.getByLabel("Angle", { exact: true }).last().fill("90");
  await submit(page, { "Young's modulus": "2e11", "Poisson's ratio": "0" });
  await page.getByLabel("Select by name").selectOption("boundary");
  await add(page, "support");
  await add(page, "load", { Type: "Pressure", Pressure: "1e3" });
  await button(page, "Add interaction").click();
  await clickAt(page, [1, 0.433, 0.25]);
  await submit(page, { Spring: "5e4", "Direction z": "1" });
  await page.locator("main").getByText("spring = 50000").waitFor();

  await page.locator(".items .summary").first().click();
  await button(page, "Remove layer 1").click();
  await submit(page, { Angle: "45" });
  const { materials, conditions, interactions } = parse(String(await saved(page, "Save problem"))).data;
  expect(JSON.parse(JSON.stringify({ layers: materials[0].layers, conditions, interactions }))).toEqual({
    layers: [{ thickness: "min(1e-2, 1)", angle: 45 }],
    conditions: [{ on: "boundary", displacement: [0, 0, 0], rotation: [0, 0, 0] }, { pressure: 1e3 }],
    interactions: [{ spring: 5e4, direction: [0, 0, 1], at: [1, expect.closeTo(0.433), 0.25] }],
  });
  await button(page, "Solve").click();
  await solved(page);
});
