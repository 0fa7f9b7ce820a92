// Work that outlasts the page: in the browser's storage, and in links.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { drop, openPage, serve } from "../../../test/browser.ts";
import { expectClose } from "../../../test/compare.ts";
import { root } from "../../../test/references.ts";
import { linkTo } from "../src/work/link.ts";
import { alerted, button, DESKTOP, reported, saved, solved, status, textOf } from "./page.ts";

const mesh = (name) => readFileSync(`${root}meshes/${name}`);
const warmed = (file) =>
  `# Mine\r\nphysics: heat\r\nmesh: ${file}\r\nmaterials: [{ conductivity: 1 }]\r\nconditions: [{ on: boundary, temperature: 7 }]\r\nreport: { level: { mean: T } }\r\n`;

async function sharedLink(page) {
  await button(page, "Share link").click();
  return page.getByLabel("Link", { exact: true }).inputValue();
}

test("work survives a reload, an example and a link, and a link opens elsewhere, with or without storage", async (context) => {
  const url = await serve();
  const page = await openPage(context, `${url}#nafems-t3`, DESKTOP);
  const editor = page.getByLabel("Problem file");
  await editor.pressSequentially("# Edited\n");
  await drop(page, { "mine.yaml": Buffer.from(warmed("strip.msh")), "strip.msh": mesh("plate.msh") });
  await editor.getByText("# Mine").waitFor();
  await solved(page);
  const link = await sharedLink(page);
  await page.keyboard.press("Escape");
  await editor.press("Control+End");
  await editor.pressSequentially("# Later");

  await page.goto(link);
  await editor.getByText("# Later").waitFor({ state: "detached" });
  await page.getByLabel("Example").selectOption({ label: "mine.yaml" });
  await page.reload();
  expect(String(await saved(page, "Save problem"))).toBe(`${warmed("strip.msh")}# Later`);
  await editor.press("Control+Enter");
  await solved(page);
  expectClose((await reported(page)).level, 7, 1e-9);

  await drop(page, { "other.yaml": Buffer.from(warmed("strip.msh")) });
  await alerted(page, "would use the strip.msh of mine.yaml");
  await status(page, "Press Solve");
  // While this transaction lasts, no typing reaches the database.
  await page.evaluate(async () => {
    const request = indexedDB.open("ritzfem");
    await new Promise((resolve) => request.addEventListener("success", resolve));
    const store = request.result.transaction("texts", "readwrite").objectStore("texts");
    const hold = () => store.count().addEventListener("success", hold);
    hold();
  });
  await editor.pressSequentially("# Last");
  await page.reload();
  await editor.getByText("# Last").waitFor();
  await page.evaluate(() => new BroadcastChannel("ritzfem").postMessage(history.state));
  await alerted(page, "other.yaml was changed in another tab");

  await page.getByLabel("Example").selectOption({ label: "nafems-t3.yaml (edited)" });
  await drop(page, { "third.yaml": Buffer.from(warmed("strip.msh")) });
  await alerted(page, "The file strip.msh is needed");
  await page.getByLabel("Example").selectOption({ label: "nafems-t3.yaml (edited)" });
  expect(await textOf(page)).toContain("# Edited");
  await button(page, "Revert").click();
  expect([await textOf(page), page.url()]).toEqual([
    readFileSync(`${root}examples/nafems-t3.yaml`, "utf8"),
    `${url}#nafems-t3`,
  ]);

  await page.evaluate(() => {
    IDBObjectStore.prototype.put = () => {
      throw new DOMException("No room", "QuotaExceededError");
    };
  });
  await editor.press("#");
  await alerted(page, "storage is full");

  const before = () => {
    IDBFactory.prototype.open = () => {
      throw new DOMException("Not here", "SecurityError");
    };
  };
  const other = await openPage(context, link, { ...DESKTOP, before });
  await alerted(other, "storage is refused");
  await other.locator(".setup").getByText("cells of order").waitFor();
  await status(other, "Press Solve");
  await button(other, "Solve").click();
  await solved(other);
  expectClose((await reported(other)).level, 7, 1e-9);
  await other.goto(link.slice(0, -100));
  await alerted(other, "This link was cut short");
  expect(await textOf(other)).toContain("# Mine");

  // A mesh that did not fit is asked for, and an example's of the same name does not stand in for it.
  const files = new Map([["bracket.msh", new Blob([mesh("bracket.msh")])]]);
  await other.goto(
    url + (await linkTo({ name: "a.yaml", text: warmed("../meshes/bracket.msh"), files, awaited: new Map() })).fragment,
  );
  await alerted(other, "The file bracket.msh is needed");
  await drop(other, { "bracket.msh": mesh("cook.msh") });
  await alerted(other, "differs from the one that the problem was made with");
  await status(other, "Press Solve");
  await sharedLink(other);
  await other.getByText("bracket.msh will not fit in a link").waitFor();
});
