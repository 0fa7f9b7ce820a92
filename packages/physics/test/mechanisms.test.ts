// A structure that can move without strain is refused with a node and a motion, whatever its loads and its solver.
import { box, rectangle } from "ritzfem";
import { describe, expect, test } from "vitest";
import {
  BEAM,
  CLAMPED,
  cellsOf,
  E,
  elasticity,
  expectNear,
  lines,
  nodesOf,
  row,
  STEEL,
  structure,
} from "./connector-cases.ts";

const SHELL = { young: E, poisson: 0.3, thickness: 0.05 };
const TRUSS = { young: E, area: 1 };
const plate = (cells = [4, 3]) => rectangle({ size: [4, 3], cells });
const SQUARE = [
  [0, 0, 0],
  [0, 3, 0],
  [4, 3, 0],
  [4, 0, 0],
];
const hinge = (...at) => ({ at, free: ["momentY", "momentZ"] });

const CASES = {
  "a free plate": [
    { mesh: plate(), materials: [SHELL] },
    /The model is not held: it can translate along x, can translate along y, can translate along z, can rotate about x .* node 0/,
  ],
  "a plate hinged on a line": [
    {
      mesh: plate(),
      materials: [SHELL],
      conditions: [
        { on: "xmin", displacement: 0 },
        { on: "xmax", totalForce: [1, 0, 0] },
      ],
    },
    /not held: it can rotate about y through \(0, 1.5, 0\)\. Nothing stops node \d+ at \(4, 0\)/,
  ],
  "a skew beam that can spin": [
    {
      mesh: lines([
        [0, 0, 0],
        [1, 2, 2],
        [2, 4, 4],
      ]),
      materials: [BEAM],
      conditions: [{ on: nodesOf(0, 2), displacement: 0 }],
    },
    /not held: it can rotate about \(0.5, 1, 1\) through \(1, 2, 2\)\. Nothing stops node 0/,
  ],
  "a beam on a mesh of one coordinate": [
    { mesh: lines([[0], [1], [2]]), materials: [BEAM], conditions: [{ on: nodesOf(0, 2), displacement: 0 }] },
    /not held: it can rotate about x/,
  ],
  "a truss node with no stiffness across": [
    {
      mesh: lines([
        [0, 0, 0],
        [1, 1, 1],
        [2, 0, 0],
      ]),
      materials: [TRUSS],
      conditions: [{ on: nodesOf(0, 2), displacement: 0 }],
    },
    /rotate about x through .* node 1 at \(1, 1, 1\)/,
  ],
  "a flat membrane": [
    {
      mesh: plate([2, 2]),
      materials: [{ ...SHELL, membrane: true }],
      conditions: [{ on: "boundary", displacement: 0 }],
    },
    /mechanism: node 4 at \(2, 1.5\) has no stiffness along z/,
  ],
  "a linkage of four bars": [
    {
      mesh: lines(SQUARE),
      materials: [TRUSS],
      conditions: [
        { displacement: { z: 0 } },
        { on: nodesOf(0, 3), displacement: 0 },
        { at: [0, 3, 0], force: [0, -1, 0] },
      ],
    },
    /mechanism: node 1 at \(0, 3\) can move along x/,
  ],
  "a portal with four hinges": [
    {
      mesh: lines(SQUARE, undefined, { posts: cellsOf(0, 2), top: cellsOf(1) }),
      materials: [
        { on: "posts", ...BEAM },
        { on: "top", ...BEAM, releases: [hinge(0, 3, 0), hinge(4, 3, 0)] },
      ],
      conditions: [{ on: nodesOf(0, 3), displacement: 0, rotation: { x: 0, y: 0 } }],
    },
    /mechanism: node 1 at \(0, 3\) can move along x/,
  ],
  "a part that a spring holds only one way": [
    {
      mesh: lines(
        [
          [0, 0, 0],
          [1, 0, 0],
          [2, 0, 0],
          [3, 0, 0],
        ],
        [
          [0, 1],
          [2, 3],
        ],
      ),
      materials: [BEAM],
      interactions: [
        {
          between: [
            [1, 0, 0],
            [2, 0, 0],
          ],
          spring: [1, 0, 1],
          rotationalSpring: [1, 1, 1],
        },
      ],
      conditions: [{ at: [0, 0, 0], ...CLAMPED }],
    },
    /The part of the mesh with node 2 at \(2\) is not held: it can translate along y\./,
  ],
  "a plate on a remote point that may turn": [
    {
      mesh: plate(),
      materials: [SHELL],
      interactions: [{ distributed: "xmin" }],
      conditions: [{ point: "xmin", displacement: 0, rotation: { x: 0, y: 0 } }],
    },
    /not held: it can rotate about z through \(0, 1.5, 0\)/,
  ],
  "a rigid body on a line of nodes": [
    {
      mesh: lines(row(2, 2)),
      materials: [TRUSS],
      interactions: [{ rigid: nodesOf(0, 1, 2), name: "rod" }],
      conditions: [{ point: "rod", displacement: 0, rotation: { y: 0, z: 0 } }],
    },
    /about x.*the remote point "rod"|the remote point "rod".*about x/,
  ],
};

describe.each([{}, { method: "cg", preconditioner: "jacobi" }, { storage: "skyline", dirichlet: "penalty" }])(
  "with the solver %j",
  (solver) => {
    test.each(Object.keys(CASES))("%s is refused", (name) => {
      const [problem, message] = CASES[name];
      expect(() => structure({ ...problem, solver, onWarning() {} })).toThrow(message);
    });
  },
);

test("a wide distributed support that leaves a solid free is found, and one that holds it is not", () => {
  const held = (rotation) => () =>
    elasticity({
      mesh: box({ size: [1, 4, 4], cells: [1, 14, 14] }),
      order: 1,
      materials: [STEEL],
      interactions: [{ distributed: "xmin" }],
      conditions: [{ point: "xmin", displacement: 0, rotation }],
    });
  expect(held({ x: 0, y: 0 })).toThrow(/mechanism|not held/);
  expect(held(0)).not.toThrow();
});

test("a very thin plate is sound, on a soft spring and on a remote point too", () => {
  const problem = { mesh: rectangle({ size: [1, 1], cells: [24, 24] }), materials: [{ ...STEEL, thickness: 1e-4 }] };
  const rigidity = (E * 1e-12) / 12;
  const bent = { on: "xmax", totalMoment: [0, 1e-3 * rigidity, 0] };
  const turnWith = (interactions, support) =>
    structure({ ...problem, interactions, conditions: [support, bent] }).value("rotation[1]", [1, 0.5]);
  expectNear(turnWith([], { on: "xmin", ...CLAMPED }), 1e-3, 1e-4);
  expectNear(turnWith([{ rigid: "xmin" }], { point: "xmin", ...CLAMPED }), 1e-3, 1e-4);
  const soft = [{ rigid: "xmin" }, { point: "xmin", rotationalSpring: 0.1 * rigidity }];
  expectNear(turnWith(soft, { point: "xmin", displacement: 0, rotation: { x: 0, z: 0 } }), 11e-3, 1e-3);
});

test("springs a billion times softer than a body hold it", () => {
  const { report } = elasticity({
    mesh: box({ size: [1, 1, 1], cells: [3, 3, 3] }),
    materials: [STEEL],
    interactions: [{ on: nodesOf(0, 3, 12, 15), spring: 1e-9 * E }],
    conditions: [{ on: "zmin", totalForce: [0, 0, 4e-9] }],
    order: 1,
    report: { u: { value: "u[2]", at: [0.5, 0.5, 0] } },
  });
  expectNear(report.u, 1 / E, 1e-5);
});

test("a shell goes to the direct solver, and multigrid knows its six motions", () => {
  const problem = {
    mesh: rectangle({ size: [4, 3], cells: [40, 30] }),
    materials: [{ ...SHELL, thickness: 0.2 }],
    conditions: [{ on: "xmin", ...CLAMPED }, { pressure: 1e-3 }],
  };
  const direct = structure(problem);
  const iterated = structure({ ...problem, solver: { preconditioner: "amg" } });
  expect(direct.solver.method).toBe("direct");
  expect(iterated.solver.iterations).toBeLessThan(60);
  expectNear(iterated.value("u", [4, 0]), direct.value("u", [4, 0]), 1e-6);
});

test("a body that hangs from a point by an equation over hundreds of nodes is held only if that point cannot turn", () => {
  const hanging = (more) =>
    elasticity({
      mesh: box({ size: [4, 4, 1], cells: [21, 21, 1] }),
      order: 1,
      materials: [STEEL],
      interactions: [{ distributed: "zmax", name: "hook", at: [2, 2, 2] }],
      conditions: [{ point: "hook", displacement: [0, 0, 0], ...more }, { bodyForce: [0, 0, -1] }],
      report: { held: { value: "reaction[2]", of: "hook" } },
    });
  expectNear(hanging({ rotation: [0, 0, 0] }).report.held, 16);
  expect(() => hanging({})).toThrow(/is a mechanism: node/);
});
