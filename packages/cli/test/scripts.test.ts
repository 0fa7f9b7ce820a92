// The bytecode that is kept beside the command's scripts.
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { scratchFolder } from "../../../test/references.ts";
import { Scripts } from "../src/scripts.ts";

function command() {
  const folder = `${scratchFolder()}/command`;
  mkdirSync(folder);
  return {
    folder,
    write: (name, code) => writeFileSync(`${folder}/${name}`, `(function (exports, require) {${code}})`),
    open: () => new Scripts(pathToFileURL(`${folder}/../cli.js`)),
    kept: () => readdirSync(folder).filter((name) => !name.endsWith(".cjs")),
  };
}

test("bytecode is not used for a script that has changed, nor if it is damaged", () => {
  const { folder, write, open, kept } = command();
  const answer = () => {
    const scripts = open();
    const { value } = scripts.exportsOf("a.cjs");
    scripts.keep();
    return value;
  };
  write("a.cjs", "exports.value = 1");
  expect([answer(), answer(), kept().length]).toEqual([1, 1, 1]);
  write("a.cjs", "exports.value = 2");
  expect(answer()).toBe(2);
  const file = `${folder}/${kept()[0]}`;
  const whole = readFileSync(file);
  for (const damaged of [whole.subarray(0, 2), whole.subarray(0, -9), Buffer.from(whole).fill(7, 40)]) {
    writeFileSync(file, damaged);
    expect([answer(), readFileSync(file).equals(damaged)]).toEqual([2, false]);
  }
});

test("a folder that cannot be written is no error", () => {
  const { folder, write, open } = command();
  write("a.cjs", "exports.value = 1");
  const scripts = open();
  expect(scripts.exportsOf("a.cjs").value).toBe(1);
  rmSync(folder, { recursive: true });
  expect(() => scripts.keep()).not.toThrow();
});

test("a script runs only when something in it is used", () => {
  const { write, open } = command();
  write("a.cjs", 'const b = require("./b.cjs"); exports.value = 1; exports.more = () => b.value');
  write("b.cjs", 'throw new Error("loaded")');
  const { value, more } = open().exportsOf("a.cjs");
  expect(value).toBe(1);
  expect(more).toThrow("loaded");
});
