// Every family of elements shows its order on unstructured meshes whose nodes and cells are shuffled and turned.

import { nodalBasis } from "@ritzfem/mesh/internal";
import {
  assembleComplexSystem,
  box,
  ComplexField,
  Constraints,
  form,
  integrate,
  interpolate,
  interval,
  Mesh,
  rectangle,
  refine,
  Space,
  solve,
  solveStokes,
  solveWeak,
} from "ritzfem";
import { expect, test } from "vitest";
import { expectClose } from "../../../test/compare.ts";
import { range, seeded } from "../../../test/reference-matrix.ts";

/** Renumberings of a cell's vertices that give the same cell. */
const TURNS = {
  line: ["10"],
  triangle: ["120", "021"],
  quadrilateral: ["1230", "0321"],
  tetrahedron: ["1203", "0231", "1023"],
  hexahedron: ["12305674", "32670154", "45670123"],
};

function scrambled(mesh, seed) {
  const random = seeded(seed);
  const shuffled = (count) =>
    range(count)
      .map((at) => [random(), at])
      .sort(([a], [b]) => a - b)
      .map(([, at]) => at);
  const [{ type }] = mesh.blocks;
  const [axes, places] = [mesh.coordinateDimension, shuffled(mesh.nodeCount)];
  const coordinates = new Float64Array(mesh.coordinates.length);
  for (const [at, value] of mesh.coordinates.entries())
    coordinates[axes * places[Math.floor(at / axes)] + (at % axes)] = value;
  const turn = (nodes) => Array.from(random.pick(TURNS[nodalBasis(type).shape]), (local) => nodes[local]);
  return new Mesh({
    coordinates,
    cells: {
      [type]: shuffled(mesh.cellCount).map((cell) =>
        range(5).reduce(
          turn,
          mesh.cellNodes(cell).map((node) => places[node]),
        ),
      ),
    },
  });
}

/** Two meshes, the second twice as fine, of a shaken grid. */
function meshes(shape, times) {
  const dimension = { line: 1, triangle: 2, quadrilateral: 2 }[shape] ?? 3;
  const grid = { size: Array(dimension).fill(1), cells: Array(dimension).fill(2), ...(dimension > 1 && { shape }) };
  const [regular, random] = [[interval, rectangle, box][dimension - 1](grid), seeded(1)];
  const coordinates = regular.coordinates.map((x) => (x === 0.5 ? x + 0.12 * (random() - 0.5) : x));
  const shaken = new Mesh({ coordinates, cells: { [regular.blocks[0].type]: regular.blocks[0].nodes } });
  return [times, times + 1].map((each) => scrambled(refine(shaken, { times: each }), each));
}

const distance = (mesh, a, b) => Math.sqrt(integrate(mesh, form`inner(${a} - ${b}, ${a} - ${b}) * dx`));

function expectRate(pair, expected, errorOn) {
  const [coarse, fine] = pair.map(errorOn);
  expect(Math.log2(coarse / fine)).toBeGreaterThan(expected - 0.25);
}

const SHAPES = ["line", "triangle", "quadrilateral", "tetrahedron", "hexahedron"];
const isSolid = (shape) => /hedron/.test(shape);
const SMOOTH = form`exp(x + y / 2) * cos(z)`;
const LOAD = form`-div(grad(${SMOOTH}))`;

test.each(SHAPES.flatMap((shape) => [3, 4].map((order) => [shape, order])))(
  "Lagrange on a %s, of order %i",
  (shape, order) => {
    expectRate(meshes(shape, isSolid(shape) ? 0 : 1), order + 1, (mesh) => {
      const { field } = solveWeak({
        mesh,
        order,
        residual: form`(dot(grad(u), grad(v)) - ${LOAD} * v) * dx`,
        conditions: [{ on: "boundary", u: SMOOTH }],
      });
      return distance(mesh, field, SMOOTH);
    });
  },
);

test.each([
  ["line", 3],
  ["triangle", 1],
  ["triangle", 3],
  ["quadrilateral", 2],
  ["tetrahedron", 1],
  ["tetrahedron", 2],
  ["hexahedron", 1],
])("interior penalty on a %s, of order %i", (shape, order) => {
  const across = (jump, mean, measure) =>
    form`(${10 * order * order} / ${mean(form`cellSize`)} * ${jump[0]} * ${jump[1]} - dot(${mean(form`grad(u)`)}, normal) * ${jump[1]} - dot(${mean(form`grad(v)`)}, normal) * ${jump[0]}) * ${measure}`;
  const inside = across([form`jump(u)`, form`jump(v)`], (value) => form`avg(${value})`, form`dS`);
  const outside = across([form`u - ${SMOOTH}`, form`v`], (value) => value, form`ds`);
  expectRate(meshes(shape, isSolid(shape) ? 1 : 2), order + 1, (mesh) => {
    const residual = form`(dot(grad(u), grad(v)) - ${LOAD} * v) * dx + ${inside} + ${outside}`;
    return distance(
      mesh,
      solveWeak({ mesh, fields: { u: { family: "discontinuous", order } }, residual }).field,
      SMOOTH,
    );
  });
});

test.each(["triangle", "tetrahedron"])("Crouzeix–Raviart and MINI on a %s", (shape) => {
  const pair = meshes(shape, isSolid(shape) ? 1 : 2);
  expectRate(pair, 2, (mesh) => {
    const residual = form`(dot(grad(u), grad(v)) - ${LOAD} * v) * dx`;
    return distance(
      mesh,
      solveWeak({
        mesh,
        fields: { u: { family: "crouzeix-raviart" } },
        residual,
        conditions: [{ on: "boundary", u: SMOOTH }],
      }).field,
      SMOOTH,
    );
  });
  const velocity = isSolid(shape) ? form`curl([sin(y + z), ${SMOOTH}, x^2 * y^3])` : form`curl(${SMOOTH})`;
  expectRate(pair, 2, (mesh) => {
    const conditions = [{ on: "boundary", velocity }, { bodyForce: form`grad(x * y) - div(grad(${velocity}))` }];
    return distance(
      mesh,
      solveStokes({ mesh, order: 1, materials: [{ viscosity: 1 }], conditions }).field.get("u"),
      velocity,
    );
  });
});

test.each(SHAPES.slice(1))("Raviart–Thomas and Nédélec on a %s", (shape) => {
  const pair = meshes(shape, isSolid(shape) ? 1 : 2);
  expectRate(pair, 1, (mesh) => {
    const { field } = solveWeak({
      mesh,
      fields: { s: { family: "raviart-thomas", test: "r" }, u: { family: "discontinuous", order: 0, test: "v" } },
      residual: form`(dot(s, r) + u * div(r) + (div(s) + ${LOAD}) * v) * dx - ${SMOOTH} * dot(r, normal) * ds`,
      conditions: [{ on: (x) => x === 0, s: form`grad(${SMOOTH})` }],
    });
    return distance(mesh, field.get("s"), form`grad(${SMOOTH})`) + distance(mesh, field.get("u"), SMOOTH);
  });
  const E = isSolid(shape) ? form`[sin(y + z), ${SMOOTH}, x * y^2]` : form`[sin(y), ${SMOOTH}]`;
  expectRate(pair, 1, (mesh) => {
    const residual = form`(inner(curl(u), curl(v)) + dot(u - ${E} - curl(curl(${E})), v)) * dx`;
    const { field } = solveWeak({
      mesh,
      fields: { u: { family: "nedelec" } },
      residual,
      conditions: [{ on: "boundary", u: E }],
    });
    return distance(mesh, field, E) + distance(mesh, form`curl(${field})`, form`curl(${E})`);
  });
  for (const family of ["nedelec", "raviart-thomas"]) {
    const constant = [1, 2, 3].slice(0, pair[0].dimension);
    const field = interpolate(
      new Space(scrambled(isSolid(shape) ? box({ size: [1, 2, 1], cells: [2, 2, 2], shape }) : pair[0], 5), { family }),
      constant,
    );
    expectClose(
      [field.at([0.3, 0.4, 0.2].slice(0, constant.length)), field.nodeValues().subarray(0, constant.length)],
      [constant, constant],
    );
  }
});

test("a jump is refused off interior sides, and an element on a shape that lacks it", () => {
  const mesh = rectangle({ size: [1, 1], cells: [2, 2] });
  expect(() => solveWeak({ mesh, residual: "jump(u) * v * dx" })).toThrow(/only on interior sides/);
  expect(() => new Space(mesh, { family: "mini" })).toThrow("There is no mini element of order 1 on a quadrilateral.");
});

test("a complex system by hand carries a plane wave", () => {
  const space = new Space(interval({ size: 1, cells: 20 }), { order: 4 });
  const residual = form`(grad(u) * grad(v) - 25 * u * v) * dx + 5 * i * u * v * ds("xmax")`;
  const { matrix, vector, expand } = assembleComplexSystem(space, residual, {
    constraints: new Constraints(space).fix("xmin", 1),
  });
  const wave = new ComplexField(space, expand(solve(matrix, vector)));
  expectClose([wave.real.at(0.7), wave.imag.at(0.7)], [Math.cos(3.5), -Math.sin(3.5)], 1e-8);
  expectClose(integrate(space.mesh, form`${wave} * conj(exp(-5 * i * x)) * sqrt(-4 + 1e-30 * i) * dx`), [0, 2], 1e-8);
});
