// Problems in the fragments of links.
import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { InputError } from "@ritzfem/base";
import fc from "fast-check";
import { expect, test } from "vitest";
import { root } from "../../../test/root.ts";
import { LONGEST_LINK, linkTo, problemIn } from "../src/work/link.ts";

const mesh = (name) => new Blob([readFileSync(`${root}meshes/${name}`)]);
const problem = { name: "a.yaml", text: "physics: heat # °C\r\n", files: new Map(), awaited: new Map() };
const forged = (content) => {
  const data = gzipSync(content).toString("base64url");
  return `#problem=${data.length}.${data}`;
};
const header = (changes) => `${JSON.stringify({ name: "a.yaml", text: "", files: [], awaited: [], ...changes })}\n`;

test("a link gives back any text and any bytes", async () => {
  const property = fc.asyncProperty(
    fc.string({ unit: "binary" }),
    fc.array(fc.uint8Array(), { maxLength: 3 }),
    async (text, contents) => {
      const files = new Map(contents.map((bytes, at) => [`é ${at}.msh`, new Blob([bytes])]));
      const { fragment } = await linkTo({ ...problem, text, files });
      expect(new URL(fragment, "http://localhost/").hash).toBe(fragment);
      const opened = await problemIn(fragment);
      expect(opened.text).toBe(text);
      for (const [at, bytes] of contents.entries())
        expect(new Uint8Array(await opened.files.get(`é ${at}.msh`).arrayBuffer())).toEqual(bytes);
    },
  );
  await fc.assert(property, { seed: 18, numRuns: 30 });
});

test("a small mesh goes in, and a large one is named", async () => {
  const files = new Map(["bracket.msh", "plate.msh"].map((name) => [name, mesh(name)]));
  const { fragment, leftOut } = await linkTo({ ...problem, files });
  const opened = await problemIn(fragment);
  expect(fragment.length).toBeLessThan(LONGEST_LINK);
  expect([leftOut, [...opened.files.keys()], [...opened.awaited]]).toEqual([
    ["bracket.msh"],
    ["plate.msh"],
    [["bracket.msh", files.get("bracket.msh").size]],
  ]);
  await expect(linkTo({ ...problem, text: readFileSync(`${root}meshes/bracket.msh`, "base64") })).rejects.toThrow(
    "a.yaml is too large for a link",
  );
});

test("a link that is cut or changed anywhere is refused, or else says the same", async () => {
  const { fragment } = await linkTo(problem);
  for (let at = "#problem=".length; at < fragment.length; at++) {
    await expect(problemIn(fragment.slice(0, at))).rejects.toThrow("cut short");
    const outcome = await problemIn(
      fragment.slice(0, at) + (fragment[at] === "A" ? "%" : "A") + fragment.slice(at + 1),
    ).catch((error) => error);
    if (!(outcome instanceof InputError)) expect(outcome).toEqual(problem);
  }
  expect(await problemIn(`${fragment.slice(0, 40)}%0A ${fragment.slice(40)}).`)).toEqual(problem);
});

test("a link that holds too much, or no problem, is refused", async () => {
  await expect(problemIn(forged(Buffer.alloc(20 << 20)))).rejects.toThrow("more than a link may");
  await expect(problemIn(`#problem=900000.${"A".repeat(900_000)}`)).rejects.toThrow("more than a link may");
  const wrong = [
    { name: "a.exe" },
    { name: "../a.yaml" },
    { text: 1 },
    { files: [["a", 5]] },
    { files: [["a", -1]] },
    { awaited: {} },
  ];
  for (const content of ["", "null\n", ...wrong.map(header)])
    await expect(problemIn(forged(content)), content).rejects.toThrow("damaged");
  expect((await problemIn(forged(header({})))).name).toBe("a.yaml");
});
