// Eight problems of Hock and Schittkowski, as text. mathjs gives their derivatives.
import { derivative, parse } from "mathjs";

const { sqrt } = Math;
const [EQUAL, AT_MOST] = [
  [0, 0],
  [-Infinity, 0],
];

const PROBLEMS = {
  HS6: ["(1 - a)^2", [["10 (b - a^2)", EQUAL]], [-1.2, 1], [1, 1], 0],
  HS7: ["log(1 + a^2) - b", [["(1 + a^2)^2 + b^2 - 4", EQUAL]], [2, 2], [0, sqrt(3)], -sqrt(3)],
  HS14: [
    "(a - 2)^2 + (b - 1)^2",
    [
      ["a - 2 b + 1", EQUAL],
      ["a^2 / 4 + b^2 - 1", AT_MOST],
    ],
    [2, 2],
    [(sqrt(7) - 1) / 2, (sqrt(7) + 1) / 4],
    9 - (23 * sqrt(7)) / 8,
  ],
  HS35: [
    "9 - 8 a - 6 b - 4 c + 2 a^2 + 2 b^2 + c^2 + 2 a b + 2 a c",
    [["a + b + 2 c - 3", AT_MOST]],
    [0.5, 0.5, 0.5],
    [4 / 3, 7 / 9, 4 / 9],
    1 / 9,
    [0, Infinity],
  ],
  HS39: [
    "-a",
    [
      ["b - a^3 - c^2", EQUAL],
      ["a^2 - b - d^2", EQUAL],
    ],
    [2, 2, 2, 2],
    [1, 1, 0, 0],
    -1,
  ],
  HS40: [
    "-a b c d",
    [
      ["a^3 + b^2 - 1", EQUAL],
      ["a^2 d - c", EQUAL],
      ["d^2 - b", EQUAL],
    ],
    [0.8, 0.8, 0.8, 0.8],
    [1 / 3, 1 / 2, 11 / 12, 1 / 4].map((power) => 2 ** -power),
    -0.25,
  ],
  HS71: [
    "a d * (a + b + c) + c",
    [
      ["25 - a b c d", AT_MOST],
      ["a^2 + b^2 + c^2 + d^2 - 40", EQUAL],
    ],
    [1, 5, 5, 1],
    [1, 4.743, 3.82115, 1.379408],
    17.0140173,
    [1, 5],
  ],
  HS100: [
    "(a - 10)^2 + 5 (b - 12)^2 + c^4 + 3 (d - 11)^2 + 10 p^6 + 7 q^2 + r^4 - 4 q r - 10 q - 8 r",
    [
      "2 a^2 + 3 b^4 + c + 4 d^2 + 5 p - 127",
      "7 a + 3 b + 10 c^2 + d - p - 282",
      "23 a + b^2 + 6 q^2 - 8 r - 196",
      "4 a^2 + b^2 - 3 a b + 2 c^2 + 5 q - 11 r",
    ].map((text) => [text, AT_MOST]),
    [1, 2, 0, 4, 0, 1, 1],
    [2.330499, 1.951372, -0.4775414, 4.365726, -0.624487, 1.038131, 1.594227],
    680.6300573,
  ],
};

/** A program from the text of its functions, in a, b, c, d, p, q and r. */
export function programOf(objective, constraints, size, bounds = [-Infinity, Infinity]) {
  const names = [..."abcdpqr"].slice(0, size);
  const slopesOf = (node) => names.map((name) => derivative(node, name, { simplify: false }));
  const at = (node, x) =>
    Array.isArray(node)
      ? node.map((each) => at(each, x))
      : node.evaluate(Object.fromEntries(names.map((name, k) => [name, x[k]])));
  const functions = [objective, ...constraints.map(([text]) => text)].map((text) => parse(text));
  const firsts = functions.map(slopesOf);
  const seconds = firsts.map((row) => row.map(slopesOf));
  return {
    objective: (x) => at(functions[0], x),
    gradient: (x) => at(firsts[0], x),
    constraints: (x) => at(functions.slice(1), x),
    jacobian: (x) => at(firsts.slice(1), x),
    hessian(x, multipliers) {
      const [own, ...others] = at(seconds, x);
      return own.map((row, i) =>
        row.map((entry, j) => others.reduce((sum, other, k) => sum + multipliers[k] * other[i][j], entry)),
      );
    },
    lower: constraints.map(([, limits]) => limits[0]),
    upper: constraints.map(([, limits]) => limits[1]),
    bounds: { lower: names.map(() => bounds[0]), upper: names.map(() => bounds[1]) },
  };
}

export const hockSchittkowski = () =>
  Object.entries(PROBLEMS).map(([name, [objective, constraints, start, x, optimum, bounds]]) => ({
    name,
    program: programOf(objective, constraints, start.length, bounds),
    start,
    x,
    optimum,
  }));
