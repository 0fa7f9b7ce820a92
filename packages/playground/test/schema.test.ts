// What the editor and the forms take from the schema.
import { CompletionContext } from "@codemirror/autocomplete";
import { EditorState } from "@codemirror/state";
import { expect, test } from "vitest";
import { complete } from "../src/editor/assistance.ts";
import language from "../src/language.ts";
import { kindOf } from "../src/schema/kinds.ts";
import { Schema } from "../src/schema/schema.ts";
import { labelOf } from "../src/schema/words.ts";
import { describeItem, Outline } from "../src/setup/outline.ts";
import { parse } from "../src/text/read.ts";

const schema = new Schema(language.schema);

/** What is offered where the text has a bar. */
function offered(marked) {
  const vocabulary = {
    schema,
    functions: language.functions,
    names: ["load"],
    groups: ["bolts", "face:7"],
    files: ["a.msh"],
  };
  const state = EditorState.create({ doc: marked.replace("|", "") });
  return complete(vocabulary, new CompletionContext(state, marked.indexOf("|"), true))?.options.map(
    ({ label }) => label,
  );
}

test("completion offers the keys, choices and names that fit a place", () => {
  const solid = "physics: elasticity\nmesh: a.msh\n";
  expect(offered("physics: |")).toContain("navier-stokes");
  expect(offered("physics: heat\nmesh: |\n")).toEqual(["a.msh"]);
  expect(offered(`${solid}mat|\nreport: {}`)).toContain("materials");
  expect(offered(`${solid}mat|\nreport: {}`)).not.toContain("report");
  expect(offered(`${solid}model: plane-st|`)).toContain("plane-strain");
  expect(offered(`${solid}materials:\n  - { on: a, | }`).slice(0, 2)).toEqual(["young", "poisson"]);
  expect(offered("Physics: Heat\nMaterials:\n  - on: a\n    con|")[0]).toBe("conductivity");
  expect(offered("physics: heat\nconditions:\n  - { convection: { amb|\n")).toEqual(["coefficient", "ambient"]);
  expect(offered("physics:\n  heat:\n    conditions:\n      - |")).toContain("temperature");
  expect(offered(`${solid}conditions: [{ on: [bolts, face:|] }]`)).toEqual(["bolts", "face:7"]);
  expect(offered(`${solid}conditions:\n  - on:\n      - b|`)).toEqual(["bolts", "face:7"]);
  expect(offered(`${solid}conditions: [{ pressure: 2 * lo| }]`)).toEqual(expect.arrayContaining(["load", "sqrt", "x"]));
  expect(offered(`${solid}conditions: [{ pressure: 2e| }]`)).toBeUndefined();
  expect(offered(`${solid}# mat|`)).toBeUndefined();
});

test("what is usual in each kind is in its schema, and a key without words is labelled by its name", () => {
  for (const name of schema.at("physics").choices.filter((each) => each !== "weak")) {
    const own = schema.forPhysics(name);
    expect(own.at("materials", 0).keys, name).toEqual(expect.arrayContaining(kindOf(name).material));
    if (kindOf(name).reaction) expect(own.at("conditions", 0).keys, name).toContain(kindOf(name).prescribed[0]);
  }
  expect(labelOf(["heat", "materials", "latentHeat"])).toBe("Latent heat");
});

test("the outline has the items of every kind and step, in any letter case", () => {
  const { data } = parse(`
Physics:
  heat: { Materials: [{ Conductivity: 1e1 }] }
  frame: { conditions: [{ at: [0, 0], displacement: [0, 0] }, { on: 3, displacement: [0, 0], rotation: 0 }] }
steps: [{ name: hot, conditions: [{ on: [a, b], temperature: 2 * k }], report: { q: { reaction: a } } }]`);
  const { items } = new Outline(data, schema);
  expect(items.map((item) => [item.section.title, ...Object.values(describeItem(item))])).toEqual([
    ["Heat", "Material 1", "Conductivity 1e1", "everywhere"],
    ["Frame", "Pinned", "", "at 0, 0"],
    ["Frame", "Fixed", "", "3"],
    ["Step hot", "Temperature", "2 * k", "a, b"],
    ["Step hot", "q", "Reaction", "a"],
  ]);
  expect(items[0].path).toEqual(["Physics", "heat", "Materials", 0]);
});
