// Runs the examples and saves a picture of each in docs/images. It needs a build, and Chromium.
//
//   npm run gallery [-- EXAMPLE...]
import { execFileSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { parse } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { launchChromium } from "./chromium.ts";

const ALONE = { width: 720, height: 540 };
const WITH_REPORT = { width: 1100, height: 825 };

const root = fileURLToPath(new URL("..", import.meta.url));
const chosen = process.argv.slice(2);
const browser = await launchChromium();
const page = await browser.newPage({
  viewport: ALONE,
  deviceScaleFactor: 1.25,
  colorScheme: "light",
});
for (const { name, ext, base } of readdirSync(`${root}examples`).map(parse)) {
  if (chosen.length > 0 && !chosen.includes(name)) continue;
  const command =
    ext === ".ts"
      ? ["--import", "tsx", `examples/${base}`]
      : ["dist/cli.js", "solve", `examples/${base}`, "--out", `out/${name}.html`];
  execFileSync(process.execPath, command, { cwd: root, stdio: "inherit" });
  await page.goto(pathToFileURL(`${root}out/${name}.html`).href);
  // These are nothing without their curves, which are in the report.
  const report = ["frequency-response", "snap-through"].includes(name);
  await page.setViewportSize(report ? WITH_REPORT : ALONE);
  await page.evaluate(`viewer.set({ panel: false, report: ${report} }), new Promise(requestAnimationFrame)`);
  if (name === "snap-through") await page.locator(".chart select").nth(1).selectOption("sag [mm]");
  await page.evaluate("new Promise(requestAnimationFrame)");
  await page.screenshot({ path: `${root}docs/images/${name}.png` });
}
await browser.close();
