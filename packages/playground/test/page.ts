// What a user does in the playground.
import { readFileSync } from "node:fs";
import { serve } from "../../../test/browser.ts";
import { linkTo } from "../src/work/link.ts";

export const DESKTOP = { viewport: { width: 1000, height: 640 } };

export const button = (page, name) => page.getByRole("button", { name, exact: true });
export const status = (page, words) => page.locator("p[role=status]").getByText(words).waitFor();
export const solved = (page) => status(page, /^Solved/);
export const alerted = (page, words) => page.getByRole("alert").getByText(words).waitFor();
export const textOf = async (page) => (await page.locator(".cm-line").allTextContents()).join("\n");
export const rows = (page) => page.locator(".items li .summary").allTextContents();

/** The address of a playground that opens with nothing to solve or to draw. */
export async function serveBlank() {
  const { fragment } = await linkTo({ name: "blank.inp", text: "", files: new Map(), awaited: new Map() });
  return (await serve()) + fragment;
}

export async function saved(page, name) {
  const [download] = await Promise.all([page.waitForEvent("download"), button(page, name).first().click()]);
  return readFileSync(await download.path());
}

/** The last row of the report's table, by the names of its columns. */
export async function reported(page) {
  const lines = String(await saved(page, "Save CSV"))
    .trim()
    .split(/\r?\n/);
  const values = lines.at(-1).split(",").map(Number);
  return Object.fromEntries(
    lines[0]
      .replace("\ufeff", "")
      .split(",")
      .map((name, at) => [name, values[at]]),
  );
}

/** Clicks where a point of the model is drawn. */
export async function clickAt(page, point) {
  await page.evaluate(() => new Promise(requestAnimationFrame));
  const [x, y] = await page.evaluate((point) => viewer.project(point), point);
  const corner = await page.locator("main").boundingBox();
  await page.mouse.click(corner.x + x, corner.y + y);
}

/** Fills in the form that is open, and applies it. */
export async function submit(page, values) {
  for (const [label, value] of Object.entries(values)) {
    const control = page.locator("form").getByLabel(label, { exact: true });
    await (label === "Type" ? control.selectOption({ label: value }) : control.fill(value));
  }
  await page.locator("form .primary").click();
}

export async function add(page, what, values = {}) {
  await button(page, `Add ${what}`).click();
  await submit(page, values);
}
