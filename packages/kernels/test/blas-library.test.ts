import { expect, test, vi } from "vitest";
import { loadBlas } from "../src/blas-library.ts";

// Every library loads, and has every function, but none does anything.
vi.mock("../src/native.ts", async (original) => ({
  ...(await original()),
  loadKoffi: () => ({ address: () => 0n, load: () => ({ func: () => () => 0 }) }),
}));

test("a library that gets a known product wrong is passed over, or refused if it was named", () => {
  const before = { ...process.env };
  expect(loadBlas(undefined, 2)).toBeUndefined();
  expect(() => loadBlas("libbroken.so", 2)).toThrow(
    /libbroken.so, which cannot be used: it gets a known product wrong/,
  );
  expect({ ...process.env }).toEqual(before);
});
