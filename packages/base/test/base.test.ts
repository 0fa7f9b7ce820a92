import fc from "fast-check";
import { expect, test } from "vitest";
import { decodeText, InputError, requireKnownKeys, suggest, toSingleByteText } from "../src/index.ts";

test("an input error starts with its place", () => {
  expect(new InputError("Bad.", { file: "a.yaml", line: 3, column: 5 }).message).toBe("a.yaml:3:5: Bad.");
  expect(new InputError("Bad.", { line: 3 }).message).toBe("line 3: Bad.");
  expect(new InputError("Bad.").message).toBe("Bad.");
});

test("a near name is suggested, and a far one gets the list", () => {
  expect(suggest("wett", ["dry", "wet"])).toBe('Did you mean "wet"?');
  expect(suggest("Young", ["young", "poisson"])).toBe('Did you mean "young"?');
  expect(suggest("gard", ["grad", "div"])).toBe('Did you mean "grad"?');
  expect(suggest("outlet", ["a", "b"])).toBe('Choose from "a", "b".');
  expect(() => requireKnownKeys({ oder: 2 }, ["order"])).toThrow('There is no option "oder". Did you mean "order"?');
});

test("text is the same in every encoding that people save", () => {
  fc.assert(
    fc.property(fc.string({ unit: "grapheme" }), (tail) => {
      const text = `mesh${tail}`;
      for (const mark of ["", "\ufeff"]) {
        const little = Buffer.from(mark + text, "utf16le");
        for (const bytes of [Buffer.from(mark + text), little, Buffer.from(little).swap16()]) {
          expect(decodeText(bytes)).toBe(text);
          expect(Buffer.from(toSingleByteText(bytes)).toString()).toBe(text);
        }
      }
    }),
    { seed: 1 },
  );
  expect(decodeText(Buffer.from("béton", "latin1"))).toBe("béton");
});
