// The forms change the text of a problem file, and leave the rest of it as it was.
import { readdirSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { parse as parseYaml } from "yaml";
import { root } from "../../../test/root.ts";
import { valueTyped } from "../src/setup/typed.ts";
import { renameIn, setIn } from "../src/text/edit.ts";
import { entriesAlong, lineAt, parse } from "../src/text/read.ts";
import { Numeral } from "../src/text/values.ts";

const awkward = [
  "face:7",
  "a b",
  "u[0]",
  "max(x, y)",
  "- x",
  "-x",
  "true",
  "null",
  "1e3",
  "a: b",
  "a #b",
  "*a",
  "é",
  "",
  "x\u00a0y",
  "a\nb",
];
const word = fc.constantFrom("on", "at", "young", "k", "face:7", "a b");
const scalar = fc.oneof(
  fc.integer({ min: -9, max: 99 }),
  fc.boolean(),
  fc.constantFrom(...awkward),
  fc.string({ maxLength: 4 }),
);
const mappingOf = (inner, minKeys = 0) => fc.dictionary(word, inner, { minKeys, maxKeys: 3, noNullPrototype: true });
const nested = (depth) =>
  depth === 0 ? scalar : fc.oneof(scalar, fc.array(nested(depth - 1), { maxLength: 3 }), mappingOf(nested(depth - 1)));
const dice = fc.infiniteStream(fc.noBias(fc.nat(59)));

/** Writes data in any of the layouts that people use, with numbered comments. */
function layOut(data, roll) {
  let count = 0;
  const trailing = () => (roll(3) === 0 ? `  # end ${count++}, [x]` : "");
  const above = (indent) => ["", "", "", "\n", `${indent}# own ${count++}: {,\n`][roll(5)];
  const word = (value) =>
    /^[a-z]+$/.test(value) && !/^(true|null)$/.test(value)
      ? String(value)
      : JSON.stringify(value).replaceAll("\u00a0", "\\u00a0");
  const leaf = (value) => (typeof value === "string" ? word(value) : String(value));
  const isFilled = (value) => typeof value === "object" && Object.keys(value).length > 0;
  const flow = (value, indent) => {
    if (typeof value !== "object") return leaf(value);
    const [open, close] = Array.isArray(value) ? "[]" : "{}";
    const inner = `${indent}  `;
    const items = Object.entries(value).map(
      ([key, item]) => (Array.isArray(value) ? "" : `${word(key)}: `) + flow(item, inner),
    );
    if (roll(4) > 0) return open + items.join(roll(2) ? ", " : " ,") + close;
    const lines = items.map(
      (item, at) => `${above(inner)}${inner}${item}${at < items.length - 1 || roll(2) ? "," : ""}${trailing()}\n`,
    );
    return `${open}${trailing()}\n${lines.join("")}${indent}${close}`;
  };
  const block = (value, indent, isCompact = false) =>
    Object.entries(value)
      .map(([key, item], at) => {
        const lead =
          (isCompact && at === 0 ? "" : above(indent) + indent) + (Array.isArray(value) ? "-" : `${word(key)}:`);
        if (!isFilled(item) || roll(2)) return `${lead} ${flow(item, `${indent} `)}${trailing()}\n`;
        if (Array.isArray(value)) return `${lead} ${block(item, `${indent}  `, true)}`;
        return `${lead}${trailing()}\n${block(item, indent + " ".repeat(roll(3) * 2 || (Array.isArray(item) ? 0 : 1)))}`;
      })
      .join("");
  const text = block(data, "") + above("");
  return roll(4) ? text : text.trimEnd();
}

/** A path into some data, which may end at a key or an index that is new. */
function anyPath(data, roll) {
  const steps = Array.isArray(data) ? [...data.keys(), data.length] : [...Object.keys(data), "fresh"];
  const step = steps[roll(steps.length)];
  return typeof data[step] === "object" && roll(4) > 0 ? [step, ...anyPath(data[step], roll)] : [step];
}

function changed(data, path, value) {
  const copy = structuredClone(data);
  const holder = path.slice(0, -1).reduce((part, step) => part[step], copy);
  if (value !== undefined) holder[path.at(-1)] = value;
  else if (Array.isArray(holder)) holder.splice(path.at(-1), 1);
  else delete holder[path.at(-1)];
  return copy;
}

function expectKept(text, edited, path) {
  const parsed = parse(text);
  const along = entriesAlong(parsed, path);
  const target = along.at(path.length - 1);
  const linesOf = (from, to) => [lineAt(text, from), lineAt(text, to)];
  // What may change: the entry itself, and a collection in brackets, or one with nothing else, that holds it.
  const parent = along.at(path.length - 2);
  const holds = path.length > 1 && (parent.node.flow || parent.node.items.length === 1 || text[parent.start] === "-");
  const [first, last] = holds ? linesOf(parent.start, parent.end) : target ? linesOf(target.start, target.end) : [0, 0];
  const kept = text
    .split("\n")
    .filter((line, at) => line.trim() !== "" && (at + 1 < first || at + 1 > last || /^\s*#/.test(line)));
  const lines = edited.split("\n");
  expect(kept.filter((line) => !lines.includes(line))).toEqual([]);
}

test("a change gives just the new data, and keeps the comments and the other lines", () => {
  const property = fc.property(
    mappingOf(nested(3), 1),
    fc.option(nested(2), { nil: undefined, freq: 3 }),
    dice,
    (data, value, stream) => {
      const roll = (sides) => stream.next().value % sides;
      const text = layOut(data, roll);
      const path = anyPath(data, roll);
      // The parser takes no comment in some places of a collection in brackets.
      fc.pre(parse(text).data !== undefined);
      try {
        const edited = setIn(text, path, value);
        expect(parseYaml(edited) ?? {}).toEqual(changed(data, path, value));
        expectKept(text, edited, path);
      } catch (error) {
        throw new Error(`${text}\n${JSON.stringify([path, value])}\n${error.message}`);
      }
    },
  );
  fc.assert(property, { seed: 18, numRuns: 1000, endOnFailure: true });
});

test("a file that is JSON stays JSON", () => {
  const property = fc.property(
    mappingOf(nested(2), 1),
    fc.option(nested(2), { nil: undefined }),
    dice,
    (data, value, stream) => {
      const roll = (sides) => stream.next().value % sides;
      const path = anyPath(data, roll);
      const text = JSON.stringify(data, null, roll(2) * 2).replaceAll("\u00a0", "\\u00a0");
      expect(JSON.parse(setIn(text, path, value))).toEqual(changed(data, path, value));
    },
  );
  fc.assert(property, { seed: 18, numRuns: 200 });
  expect(setIn('{ "a": 1 }', ["b"], new Numeral(".5"))).toBe('{ "a": 1, "b": 0.5 }');
});

test("an item that is added to an example and removed again leaves no trace", () => {
  for (const name of readdirSync(`${root}examples`).filter((each) => each.endsWith(".yaml"))) {
    const text = readFileSync(`${root}examples/${name}`, "utf8");
    const { conditions } = parseYaml(text);
    const path = conditions ? ["conditions", conditions.length] : ["conditions"];
    const item = { on: ["face:1", "a b"], pressure: "max(x, 1)" };
    expect(setIn(setIn(text, path, conditions ? item : [item]), path, undefined), name).toBe(text);
  }
});

test("new keys go in their usual order, with an item on each line and numbers as they were typed", () => {
  let text = "# A part\nphysics: elasticity # in mm\nmesh: a.msh\n\n# What to tell\nreport:\n";
  text = setIn(text, ["conditions", 0], { on: ["face:1", "face:2"], displacement: [0, 0, 0] });
  text = setIn(text, ["materials", 0], { young: valueTyped("210e3"), poisson: valueTyped("0.30") });
  text = setIn(text, ["report", "peak"], { max: "stress[0, 0]" });
  text = setIn(text, ["materials", 0], { on: 4, young: 210000, poisson: valueTyped("1 / 3") });
  expect(renameIn(text, ["report", "peak"], "at most")).toBe(`# A part
physics: elasticity # in mm
mesh: a.msh
materials:
  - { on: 4, young: 210e3, poisson: 1 / 3 }
conditions:
  - { on: [face:1, face:2], displacement: [0, 0, 0] }

# What to tell
report:
  at most: { max: "stress[0, 0]" }
`);
});

test("a value in a block is changed in place, beside its comment", () => {
  const text = "conditions:\n- on: top  # the lid\n  traction: [0, 0, -1e3] # measured\n";
  expect(setIn(text, ["conditions", 0], { on: ["top", "rim"], traction: [0, 5, -1000] })).toBe(
    "conditions:\n- on: [top, rim]  # the lid\n  traction: [0, 5, -1e3] # measured\n",
  );
});

test("a change that an anchor would carry elsewhere is refused, and one to an alias stays there", () => {
  const text = "materials:\n  - &steel { young: 1 }\n  - *steel\n  - { <<: *steel, on: a }\n";
  expect(() => setIn(text, ["materials", 0, "young"], 2)).toThrow("anchor");
  expect(() => setIn(text, ["materials", 0], undefined)).toThrow("anchor");
  expect(setIn(text, ["materials", 1, "young"], 2)).toBe(text.replace("- *steel", "- { young: 2 }"));
  expect(setIn(text, ["materials", 2, "young"], 2)).toBe(text.replace("on: a", "on: a, young: 2"));
  expect(() => setIn("a: [", ["a"], 1)).toThrow("not valid YAML");
});

test("a box takes numbers, lists and expressions, and refuses a decimal comma", () => {
  const typed = (text) => JSON.parse(JSON.stringify(valueTyped(text) ?? null));
  expect(["−1.5e3", " ", "[1, k]", "2 - 1", "max(x, 1)", "[max(x, 1), 0]", "[1, 0] * k"].map(typed)).toEqual([
    ...[-1500, null, [1, "k"], "2 - 1", "max(x, 1)", "[max(x, 1), 0]", "[1, 0] * k"],
  ]);
  for (const text of ["0,3", "210 000", "1, 2, 3"]) expect(() => valueTyped(text)).toThrow("is not one number");
  expect(() => valueTyped("1e999")).toThrow("too large");
});
