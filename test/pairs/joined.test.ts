import { readdirSync } from "node:fs";
import { PHYSICS } from "@ritzfem/physics/internal";
import { expect, test, vi } from "vitest";

const joined = vi.hoisted(() => new Set());

vi.mock("./suite.ts", async (original) => ({
  ...(await original()),
  describePairs(kind) {
    for (const name of kind.physics) joined.add(name);
  },
}));

test("every kind of physics has joined the suite of pairs", async () => {
  const files = readdirSync(import.meta.dirname).filter(
    (name) => name.endsWith(".test.ts") && name !== "joined.test.ts",
  );
  for (const file of files) await import(`./${file.slice(0, -".test.ts".length)}.test.ts`);
  expect([...joined].sort()).toEqual(Object.keys(PHYSICS).sort());
});
