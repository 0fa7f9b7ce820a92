// Tables of measurements, from files to coefficients.

import { InputError } from "@ritzfem/base";
import { parseTable } from "@ritzfem/formats";
import { interval } from "@ritzfem/meshing";
import { solveHeat } from "@ritzfem/physics";
import fc from "fast-check";
import { expect, test } from "vitest";
import { expectClose } from "../../../test/compare.ts";
import { solveProblem } from "../src/index.ts";

test("a table reads the same however it is saved", () => {
  const rows = fc.uniqueArray(fc.tuple(fc.integer({ min: -999, max: 9999 }), fc.integer()), {
    minLength: 2,
    selector: ([x]) => x,
  });
  const style = fc.record({
    marks: fc.constantFrom([",", "."], [";", ","], [";", "."], ["\t", ","], [" ", "."], [" ", ","], [", ", "."]),
    head: fc.constantFrom(
      [],
      [["Logger 7"], ["time", "T1"]],
      [["# 1 2"]],
      [
        ["T", "k"],
        ["°C", "1/s"],
      ],
    ),
    end: fc.constantFrom("\n", "\r\n", "\r\n\r\n"),
    quote: fc.constantFrom("", '"'),
    encoding: fc.constantFrom("utf8", "utf16le"),
    falling: fc.boolean(),
  });
  fc.assert(
    fc.property(rows, style, (given, { marks: [separator, point], head, end, quote, encoding, falling }) => {
      const table = given.map((row) => row.map((value) => value / 8)).sort(([a], [b]) => a - b);
      const body = (falling ? table.toReversed() : table).map((row) =>
        row.map((value) => quote + `${value}`.replace(".", point) + quote),
      );
      const text = [...head, ...body].map((row) => row.join(separator) + end).join("");
      const bytes = Buffer.from(`\ufeff${text}`, encoding);
      expect(parseTable(bytes, { decimal: point })).toEqual(table);
      // Unless every mark has three digits after it, the mark need not be given.
      if (given.flat().some((value) => value % 8 !== 0 && value % 2 === 0)) expect(parseTable(bytes)).toEqual(table);
    }),
    { seed: 11 },
  );
});

test("columns are picked by name, and what is unsure is refused with its line", () => {
  const text = 'time,"T, inside",T out\n0,1,2\n1,3,4\n';
  expect(parseTable(text, { columns: ["time", "T, inside"] })).toEqual([
    [0, 1],
    [1, 3],
  ]);
  expect(() => parseTable(text, { name: "a.csv" })).toThrow(/a.csv:2: .* 3 columns/);
  expect(() => parseTable(text, { columns: ["time", "Tout"] })).toThrow(/"T out"/);
  expect(() => parseTable("0;1,5\n1.000;2\n")).toThrow(/:2: .*both points and commas/);
  expect(() => parseTable("0,1\n1,n/a\n")).toThrow(/:2: .*"n\/a"/);
  expect(() => parseTable("0,1\n1,2,5\n")).toThrow(/:2: .*more columns/);
  expect(() => parseTable("t,T\n0,x\n1,2\n2,3\n")).toThrow(/:2: .*"x"/);
});

const NAMED = { columns: ["T", "k"] };

test.each([
  ["T,k,c\nC,W/mK,J\n20,1.5,5\n30,2,6", NAMED],
  ["# T,k,c\n20,1.5,5\n30,2,6", NAMED],
  ["# run 7\n#   T   k\n#  [C] [W]\n 2.0D+01 1.5e0\n\t30 2", NAMED],
  ["T [C] c (J) k [W/mK]\n20 9 1.5\n30 9 2", NAMED],
  ['"c" "T" "k"\n"1" 9 20 1.5\n"2" 9 30 2', NAMED],
  ['"T in" "k in"\n20 1,5\n30 2', { columns: ["T in", "k in"] }],
  ["Rate,100\nRange,0,500\nwhen,T,note,k\n1 May,20,,1.5\n2 May,30,hot,2", NAMED],
  ["T,k,note\n20,1.5\n30,2,hot", NAMED],
  ["strain,20,100\n20,9,1.5\n30,9,2", { columns: ["strain", "100"] }],
  ['"TIME\n[s]",note,t,T\n20,"two\nlines",9,1.5\n30,,9,2', { columns: ["time", "T"] }],
  ['T,k,note\n20,1.5,"\n30,2,"', NAMED],
  ["20 1,5\n30 2", {}],
  ['20,"1,5"\n30,2', {}],
  ["2024 series, second run\n1/T,k at 20 °C\n20,1.5\n#25,9\n########\n30,2", {}],
  ["Run 7 of the old furnace\n20 1.5\n30 2", {}],
  [";T;k\n;20;1,500\n;30;2,000", {}],
  ["T\tk\tc\n20\t1,500\t0,5\n30\t2\t1", NAMED],
  ["20 1.500\n30 2.000", {}],
  ["20.000\t1.500\n30.000\t2.000", {}],
])("%j is read", (text, options) => {
  expect(parseTable(text, options).flat()).toEqual([20, 1.5, 30, 2]);
});

test.for(["RT", "20°C", "–40", "(40)", "NaN", "#N/A", "#DIV/0!", "#WERT!", "20-100", "2024-01", "1+2", "0x10", "<5"])(
  "%s is refused in any row and column, whatever the separator",
  (cell) => {
    for (const separator of [",", ";", "\t", " "])
      for (const head of [[], [["T", "k"]]])
        for (let at = 0; at < 6; at++) {
          const cells = [20, 54, 100, 50, 200, 48].with(at, cell);
          const text = [...head, ...[0, 2, 4].map((k) => cells.slice(k, k + 2))].map((row) => row.join(separator));
          const line = head.length + Math.floor(at / 2) + 1;
          expect(() => parseTable(text.join("\n"), { name: "k.csv" })).toThrow(
            `k.csv:${line}: Expected a number in column ${at % 2}, but found "${cell}"`,
          );
        }
  },
);

test.each([
  ["T,k\n20-100,50\n100-200,48", {}, /:2: .*"20-100"/],
  ["T,k\n20 °C,54 W\n100,50", {}, /:2: .*"20 °C"/],
  ["T,k\nRT,54*\n100,50", {}, /:2: .*"RT"/],
  ["T k\nroom temperature 54\n100 50", {}, /:2: .*3 columns/],
  ["T,k,note\nRT,54,guessed\n100,50", NAMED, /:2: .*"RT"/],
  ["T,k\n#N/A,#N/A\n100,50", {}, /:2: .*"#N\/A"/],
  ["T,k\n20,54\n#####,52\n100,50", {}, /:3: .*"#####"/],
  ["T,k\n20,54\nT,k\n100,50", NAMED, /:3: .*"T"/],
  ["wall T k\n20 54\n100 50", NAMED, /:1: There are 3 headings over 2 columns/],
  ["T,k\n20,54,5\n100,50,5", NAMED, /:1: There are 2 headings over 3 columns/],
  ["T,k,k\n20,54,5\n100,50,5", NAMED, /:1: 2 columns have the heading "k"/],
  ["T k c\n20 54 5\n100 5", NAMED, /:3: This row has 2 columns/],
  ["run,T,k\na,20,54\nb,30,50\nTotal,50,104", NAMED, /:4: The row "Total"/],
  ["t,k\n20,54", NAMED, /no column "T"/],
  ["T,k\n", {}, /no row of numbers/],
  ["20;1,5\n", { decimal: "." }, /:1: .*decimal mark "." .*"1,5"/],
])("%j is refused", (text, options, message) => {
  expect(() => parseTable(text, options)).toThrow(message);
});

test.each([
  ["20\t450\n735\t5,000", "."],
  ["20\t450\n735\t5.000", ","],
  ["20;450\n735;5.000", ","],
  ["20;450\n735;5,000", "."],
  ["20 450\n735 5.000", ","],
  ["20 450\n735 5,000", "."],
  ['20,450\n735,"5,000"', "."],
  ["20,450\n735,5 000", "."],
])("%j needs its decimal mark", (text, decimal) => {
  expect(() => parseTable(text)).toThrow(/:2: .*Give the decimal mark/);
  expect(parseTable(text, { decimal }).flat()).toEqual([20, 450, 735, 5000]);
});

test("a table past the limit is refused", () => {
  for (const count of [100_001, 1_000_000])
    expect(() => parseTable("1,2\n".repeat(count))).toThrow("at most 100000 rows");
});

test("a number with both marks shows which is the decimal one", () => {
  for (const text of ["20;1.250,5\n735;5.000", '20,"1,250.5"\n735,"5,000"'])
    expect(parseTable(text).flat()).toEqual([20, 1250.5, 735, 5000]);
});

test("any text is read or refused, and no row of two numbers is lost", () => {
  const word = fc.constantFrom("1", "2.5", "3,5", "-4", "T", "#", '"', "", "#N/A", "[s]", "5,000", "1e3");
  const line = fc.tuple(fc.array(word, { maxLength: 4 }), fc.constantFrom(",", ";", "\t", " "));
  fc.assert(
    fc.property(fc.array(line, { maxLength: 4 }), fc.constantFrom(undefined, [0, 1]), (lines, columns) => {
      const text = ["-77;1", ...lines.map(([words, separator]) => words.join(separator)), "77;1", "78;1"].join("\n");
      let first = -77;
      try {
        [[first]] = parseTable(text, { columns });
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
      }
      expect(first).toBe(-77);
    }),
    { seed: 11, numRuns: 1000 },
  );
});

test.each([2, 20_000])("a conductivity of %i rows gives Kirchhoff's solution", (count) => {
  const k = Array.from({ length: count }, (_, at) => [(3 * at) / (count - 1), 1 + (3 * at) / (count - 1)]);
  const rod = solveHeat({
    mesh: interval({ size: 1, cells: 8 }),
    parameters: { k },
    materials: [{ conductivity: "table(T, k)" }],
    conditions: [
      { on: "xmin", temperature: 0 },
      { on: "xmax", temperature: 2 },
    ],
  });
  expectClose(rod.value("[T, table(-1, k), table(9, k)]", 0.5), [Math.sqrt(5) - 1, 1, 4], 1e-9);
  expect(rod.solver.corrections.length).toBeLessThan(9);
});

test("a problem file takes a table from a file", async () => {
  const csv = Array.from({ length: 5001 }, (_, at) => `${at / 1000};${at / 500}`.replaceAll(".", ",")).join("\n");
  const text = `physics: heat
mesh: { interval: { size: 1, cells: 2 } }
parameters: { power: { file: power.csv, decimal: "," } }
materials: [{ conductivity: 1, density: 1, specificHeat: 1 }]
conditions: [{ source: "table(t, power)" }]
analysis: { time: { end: 3, step: 0.5, scheme: crank-nicolson } }
report: { heat: { integral: T } }`;
  expectClose((await solveProblem(text, { readFile: () => Buffer.from(csv) })).report.heat, 9);
});
