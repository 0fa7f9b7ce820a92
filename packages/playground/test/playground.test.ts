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

const ramp = (slope) => interpolate(new Space(rectangle({ size: [1, 1], cells: [2, 2] })), form`${slope} * x`);
const solved = (page) =>
  page
    .locator("p[role=status]")
    .getByText(/^Solved/)
    .waitFor();
const reported = async (page, name) =>
  JSON.parse(await page.locator(`tr:has(th:text-is("${name}")) td`).getAttribute("title"));

test("the server answers only under a local name, and only with its own routes", async () => {
  const folder = scratchFolder();
  await writeResults(`${folder}/r.vtu`, ramp(1));
  writeFileSync(`${folder}/other.txt`, "private");
  const { hostname, port } = new URL(await serve(`${folder}/r.vtu`));
  const status = (path, headers = {}) =>
    new Promise((resolve) => get({ hostname, port, path, headers }, (reply) => resolve(reply.resume().statusCode)));
  expect(hostname).toBe("127.0.0.1");
  const paths = ["/", "/results", "/r.vtu", "/other.txt", "/../other.txt", `/${folder}/other.txt`];
  expect(await Promise.all(paths.map((path) => status(path)))).toEqual([200, 200, 404, 404, 404, 404]);
  expect(await status("/results", { host: "elsewhere.test" })).toBe(403);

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

test("the playground solves as Node does, and a slider solves again", async (context) => {
  const page = await openPage(context, `${await serve()}#nafems-t4`, { viewport: { width: 1300, height: 700 } });
  await solved(page);
  const example = `${root}examples/nafems-t4.yaml`;
  const { report } = await solveProblemFile(example);
  expectClose(await reported(page, "edge"), report.edge, 1e-12);
  expectClose(await page.evaluate(() => viewer.valueAt([0.6, 0.2]).values.T), report.edge, 1e-12);

  await page.getByRole("slider", { name: "h", exact: true }).fill("-1");
  expect(await page.getByLabel("Problem file").inputValue()).toContain("{ h: 75 }");
  await solved(page);
  expectClose(
    await reported(page, "edge"),
    (await solveProblemFile(example, { parameters: { h: 75 } })).report.edge,
    1e-12,
  );

  const [saved] = await Promise.all([page.waitForEvent("download"), page.getByText("Save page").click()]);
  const copy = `${scratchFolder()}/saved.html`;
  await saved.saveAs(copy);
  const offline = await openPage(context, pathToFileURL(copy).href);
  expectClose(await offline.evaluate(() => viewer.valueAt([0.6, 0.2]).values.T), await reported(page, "edge"), 1e-6);
});

test("as a static page, the playground shows errors at their line, cancels, and takes a mesh", async (context) => {
  const path = `${scratchFolder()}/index.html`;
  execFileSync(process.execPath, [`${root}dist/cli.js`, "view", "--out", path]);
  const page = await openPage(context, `${pathToFileURL(path).href}#heated-cube`, {
    viewport: { width: 1300, height: 700 },
  });
  const editor = page.getByLabel("Problem file");
  const text = await editor.inputValue();
  await editor.fill(text.replace("conductivity", "conductivty"));
  await editor.press("Control+Enter");
  expect(await page.getByRole("alert").textContent()).toContain('heated-cube.yaml:7: The key "conductivty"');
  expect(await page.locator(".faulty").textContent()).toBe("7");

  await editor.fill(text.replace("n: 10", "n: 45"));
  await page.getByRole("button", { name: "Solve" }).click();
  await page.locator("p[role=status]").getByText("Assembling").waitFor();
  await page.getByRole("button", { name: "Cancel" }).click();
  expect(await page.locator("p[role=status]").textContent()).toBe("Cancelled.");

  await drop(page, { "strip.msh": readFileSync(`${root}meshes/plate.msh`) });
  await page.locator("p[role=status]").getByText("strip.msh has").waitFor();
  await page.getByRole("button", { name: "Solve" }).click();
  await solved(page);
  await page.getByText("max 100").waitFor();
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
  const page = await openPage(context, await serve());
  await solved(page);
  const [mesh, rest] = readFileSync(`${root}examples/cantilever.inp`, "utf8").split("*Nset");
  await drop(page, {
    "mesh.inp": Buffer.from(mesh),
    "mine.inp": Buffer.from(`*include, input=mesh.inp\n*Nset${rest}`),
  });
  expectClose(await reported(page, "largestDisplacement"), 1.786, 0.01);
  const [download] = await Promise.all([page.waitForEvent("download"), page.getByText("Save .dat").click()]);
  expect(readFileSync(await download.path(), "utf8")).toContain("total force (fx,fy,fz) for set WALL");
});
