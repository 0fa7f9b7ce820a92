// `ritzfem view`: the server, the page that follows a file, and the playground.
import { execFileSync, spawnSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { get } from "node:http";
import { pathToFileURL } from "node:url";
import { form, interpolate, rectangle, Space } from "ritzfem";
import { solveProblemFile, writeResults } from "ritzfem/node";
import { expect, test } from "vitest";
import { drop, openPage, serve } from "../../../test/browser.ts";
import { expectClose } from "../../../test/compare.ts";
import { root, scratchFolder } from "../../../test/references.ts";
import { alerted, button, DESKTOP, reported, saved, serveBlank, solved, status, textOf } from "./page.ts";

const ramp = (slope) => interpolate(new Space(rectangle({ size: [1, 1], cells: [2, 2] })), form`${slope} * x`);

test("the server answers only under a local name, and only with its own routes", async () => {
  const folder = scratchFolder();
  await writeResults(`${folder}/r.vtu`, ramp(1));
  writeFileSync(`${folder}/other.txt`, "private");
  const { hostname, port } = new URL(await serve(`${folder}/r.vtu`));
  const answer = (path, headers = {}) =>
    new Promise((resolve) => get({ hostname, port, path, headers }, (reply) => resolve(reply.resume().statusCode)));
  expect(hostname).toBe("127.0.0.1");
  const paths = ["/", "/results", "/r.vtu", "/other.txt", "/../other.txt", `/${folder}/other.txt`];
  expect(await Promise.all(paths.map((path) => answer(path)))).toEqual([200, 200, 404, 404, 404, 404]);
  expect(await answer("/results", { host: "elsewhere.test" })).toBe(403);

  const view = (...args) => spawnSync(process.execPath, [`${root}dist/cli.js`, "view", ...args], { encoding: "utf8" });
  expect(view("--port", port)).toMatchObject({ status: 2, stderr: expect.stringContaining("is in use") });
  expect(view(`${folder}/other.txt`)).toMatchObject({ status: 2, stderr: expect.stringContaining("other.txt") });
});

test("the page follows its file, and keeps its settings through a broken version", async (context) => {
  const path = `${scratchFolder()}/r.vtu`;
  await writeResults(path, ramp(1));
  const page = await openPage(context, await serve(path));
  await page.getByText("max 1").waitFor();
  await page.getByLabel("Cell edges").check();
  writeFileSync(path, "half a file");
  await page.getByRole("alert").getByText("r.vtu").waitFor();
  await writeResults(path, ramp(5));
  await page.getByText("max 5").waitFor();
  expect([await page.getByRole("alert").count(), await page.getByLabel("Cell edges").isChecked()]).toEqual([0, true]);
});

test("the playground solves as Node does, a slider solves again, and a sweep is plotted", async (context) => {
  const page = await openPage(context, `${await serve()}#nafems-t4`, DESKTOP);
  await solved(page);
  const example = `${root}examples/nafems-t4.yaml`;
  const { report } = await solveProblemFile(example);
  expectClose((await reported(page)).edge, report.edge, 1e-12);
  expectClose(await page.evaluate(() => viewer.valueAt([0.6, 0.2]).values.T), report.edge, 1e-12);

  await page.getByRole("slider", { name: "h", exact: true }).fill("-1");
  expect(await textOf(page)).toContain("{ h: 75 }");
  await solved(page);
  expectClose(
    (await reported(page)).edge,
    (await solveProblemFile(example, { parameters: { h: 75 } })).report.edge,
    1e-12,
  );

  const copy = `${scratchFolder()}/saved.html`;
  writeFileSync(copy, await saved(page, "Save page"));
  const offline = await openPage(context, pathToFileURL(copy).href);
  expectClose(await offline.evaluate(() => viewer.valueAt([0.6, 0.2]).values.T), (await reported(page)).edge, 1e-6);

  await page.getByLabel("Problem file").fill(`${readFileSync(example)}sweep: { h: [10, 750] }`);
  await button(page, "Solve").click();
  await status(page, "Solved 2 points");
  await page.getByRole("heading", { name: "Plots" }).waitFor();
  expectClose((await reported(page)).edge, report.edge, 1e-10);
});

test("as a static page, the playground completes, explains, shows errors at their line and frames, and cancels", async (context) => {
  const path = `${scratchFolder()}/index.html`;
  execFileSync(process.execPath, [`${root}dist/cli.js`, "view", "--out", path]);
  expect(readFileSync(path, "utf8")).toMatch(/^@codemirror\/view [\d.]+\nMIT License/m);
  const page = await openPage(context, `${pathToFileURL(path).href}#nafems-t3`, DESKTOP);
  await solved(page);
  const editor = page.getByLabel("Problem file");
  const text = readFileSync(`${root}examples/nafems-t3.yaml`, "utf8");
  await editor.getByText("specificHeat").hover();
  await page.locator(".help").getByText("It takes a number or an expression.").waitFor();
  await editor.press("Control+End");
  await editor.pressSequentially("swe");
  await page.getByRole("option", { name: "sweep" }).click();
  expect(await textOf(page)).toMatch(/\nsweep: $/);

  await editor.fill(text.replace("conductivity", "conductivty"));
  await alerted(page, 'nafems-t3.yaml:6: The key "conductivty"');
  expect(await page.locator(".faulty").textContent()).toContain("conductivty");
  await editor.press("Control+Enter");
  await status(page, "Not solved.");

  await editor.fill(
    `${text.replace("step: 0.1", "step: 1e-5, frames: 10000").replace(/^units:.*/m, "")}units: { time: s }`,
  );
  await button(page, "Solve").click();
  await page.waitForFunction(() => viewer.settings.field === "T" && viewer.valueAt([0.1]).values.T < 50);
  await page
    .locator("main")
    .getByText(/t = [\d.e-]+ s/)
    .first()
    .waitFor();
  await button(page, "Cancel").click();
  expect(await page.locator("p[role=status]").textContent()).toBe("Cancelled.");
  await page.getByText("The run did not finish").waitFor();
});

test("every problem file of the gallery solves in the playground", async (context) => {
  const page = await openPage(context, await serve(), { viewport: { width: 900, height: 400 } });
  for (const name of readdirSync(`${root}examples`).filter((each) => /(yaml|inp)$/.test(each))) {
    await page.getByLabel("Example").selectOption(name);
    await page
      .locator("p[role=status]")
      .getByText(/solved/i)
      .waitFor({ timeout: 60_000 });
    expect(await page.getByRole("alert").allTextContents(), name).toEqual([]);
  }
});

test("a deck that is dropped on the playground is solved, with the file that it includes", async (context) => {
  const page = await openPage(context, await serveBlank());
  const [mesh, rest] = readFileSync(`${root}examples/cantilever.inp`, "utf8").split("*Nset");
  await drop(page, {
    "mesh.inp": Buffer.from(mesh),
    "mine.inp": Buffer.from(`*include, input=mesh.inp\n*Nset${rest}`),
  });
  await button(page, "Save .dat").waitFor();
  expectClose((await reported(page)).largestDisplacement, 1.786, 0.01);
  expect(String(await saved(page, "Save .dat"))).toContain("total force (fx,fy,fz) for set WALL");
});
