// Pictures that an installed browser draws.
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { solveProblem } from "@ritzfem/input";
import { Region } from "@ritzfem/mesh";
import { rectangle } from "@ritzfem/meshing";
import { PNG } from "playwright-core/lib/utilsBundle";
import { afterEach, expect, test, vi } from "vitest";
import { chromiumPath } from "../../../docs/chromium.ts";
import { needChromium, scratchFolder } from "../../../test/references.ts";
import { browserPlaces } from "../src/browser/places.ts";
import { viewportOf } from "../src/browser/size.ts";
import { writePng } from "../src/node.ts";

afterEach(() => vi.unstubAllEnvs());

/** A folder for the test, in which `tmp` takes the browser's profile. */
function folderWith(browser) {
  const folder = scratchFolder();
  mkdirSync(`${folder}/tmp`);
  vi.stubEnv("TMPDIR", `${folder}/tmp`);
  vi.stubEnv("RITZFEM_BROWSER", browser ?? `${folder}/browser`);
  return folder;
}

const square = () => rectangle({ size: [1, 1], cells: [2, 2] });

test("a problem file is drawn at the size that is asked for, under its view", async (context) => {
  needChromium(context);
  const folder = folderWith(chromiumPath);
  const result = await solveProblem(`physics: heat
mesh: { rectangle: { size: [2, 1], cells: [2, 2] } }
materials: [{ conductivity: 1 }]
conditions: [{ on: xmin, temperature: -1 }, { on: xmax, temperature: 1 }]
view: { colorMap: blue-red, theme: dark }`);
  await writePng(`${folder}/t.png`, result, { width: 501, height: 400 });
  const { width, height, data } = PNG.sync.read(readFileSync(`${folder}/t.png`));
  const colorAt = (x, y) => data.subarray(4 * (y * width + x), 4 * (y * width + x) + 3);
  const redness = (x) => colorAt(x, 170)[0] - colorAt(x, 170)[2];
  expect([width, height, readdirSync(`${folder}/tmp`)]).toEqual([501, 400, []]);
  expect([redness(130) < -40, redness(370) > 40, Math.max(...colorAt(1, 1)) < 60]).toEqual([true, true, true]);
});

test("a browser that cannot draw gives an error, and no blank picture", async (context) => {
  needChromium(context);
  const folder = folderWith();
  writeFileSync(`${folder}/browser`, `#!/bin/sh\nexec "${chromiumPath}" "$@" --disable-3d-apis\n`, { mode: 0o755 });
  await expect(writePng(`${folder}/t.png`, square())).rejects.toThrow(
    "t.png: This cannot be drawn. This browser has no WebGL 2",
  );
  expect(existsSync(`${folder}/t.png`)).toBe(false);
});

test("nor is a picture written in which nothing of the model is left", async (context) => {
  needChromium(context);
  const folder = folderWith(chromiumPath);
  const mesh = square().addGroup("all", new Region({ cells: [0, 1, 2, 3] }));
  const drawing = writePng(`${folder}/t.png`, mesh, { width: 300, view: { hidden: ["all"] } });
  await expect(drawing).rejects.toThrow("The picture is blank");
  expect(existsSync(`${folder}/t.png`)).toBe(false);
});

test("a browser that never answers is ended", async () => {
  const folder = folderWith();
  writeFileSync(`${folder}/browser`, "#!/bin/sh\nexec sleep 100\n", { mode: 0o755 });
  await expect(writePng(`${folder}/t.png`, square(), { timeoutSeconds: 0.1 })).rejects.toThrow(
    "had not finished after 0.1 s",
  );
  expect([existsSync(`${folder}/t.png`), readdirSync(`${folder}/tmp`)]).toEqual([false, []]);
});

test("a browser is looked for where each system installs one, unless one is named", () => {
  expect(browserPlaces("linux", { PATH: "/a:/b" })).toEqual(
    expect.arrayContaining(["/b/chromium", "/a/microsoft-edge"]),
  );
  expect(browserPlaces("darwin", {})[0]).toBe("/Applications/Google Chrome.app/Contents/MacOS/Google Chrome");
  expect(browserPlaces("win32", { "PROGRAMFILES(X86)": "C:\\P" })).toContain(
    "C:\\P\\Microsoft\\Edge\\Application\\msedge.exe",
  );
  expect(browserPlaces("win32", { PATH: "C:\\a", RITZFEM_BROWSER: "brave.exe" })).toEqual(["C:\\a\\brave.exe"]);
  expect(browserPlaces("linux", { PATH: "/a", RITZFEM_BROWSER: "/opt/x" })).toEqual(["/opt/x"]);
});

test("a large picture has a legend to match", () => {
  expect([{}, { width: 2400 }, { width: 1920, height: 1080 }, { width: 1601, height: 1200 }].map(viewportOf)).toEqual([
    { width: 800, height: 600, pixelRatio: 2 },
    { width: 800, height: 600, pixelRatio: 3 },
    { width: 960, height: 540, pixelRatio: 2 },
    { width: 1601, height: 1200, pixelRatio: 1 },
  ]);
});
