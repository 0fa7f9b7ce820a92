// Distorted meshes of shells, and the published problems on them. Each case gives its answer over the published one.
import { Mesh } from "@ritzfem/mesh";
import { solveStructure } from "../src/index.ts";

export const SHELL_TYPES = ["triangle3", "quadrilateral4", "triangle6", "quadrilateral8", "quadrilateral9"] as const;
export const isLinear = (type) => type === "triangle3" || type === "quadrilateral4";
export const near = (a, b) => Math.abs(a - b) < 1e-9;
const degrees = Math.PI / 180;

/**
 * The image of the unit square. Inner vertices are moved at random by up to `distortion` of a cell, except across the grid
 * lines that `straight` names, and triangles are cut along either diagonal.
 */
export function surfaceMesh(type, [columns, rows], map, { distortion = 0.2, straight = [1, 1], curved = 0 } = {}) {
  let seed = 7;
  const random = () => {
    seed = (seed * 16807) % 2147483647;
    return (2 * seed) / 2147483647 - 1;
  };
  const places = [];
  for (let j = 0; j <= rows; j++)
    for (let i = 0; i <= columns; i++) {
      const across = (i * straight[0]) % columns === 0;
      const along = (j * straight[1]) % rows === 0;
      places.push([
        (i + (across ? 0 : distortion * random())) / columns,
        (j + (along ? 0 : distortion * random())) / rows,
      ]);
    }
  const middles = new Map();
  const middle = (...corners) => {
    const key = corners.toSorted().join();
    const mean = [0, 1].map((axis) => corners.reduce((sum, corner) => sum + places[corner][axis], 0) / corners.length);
    const moved = mean.map((value, axis) =>
      mean.every((each) => each > 1e-9 && each < 1 - 1e-9)
        ? value + (curved * random()) / [columns, rows][axis]
        : value,
    );
    if (!middles.has(key)) middles.set(key, places.push(moved) - 1);
    return middles.get(key);
  };
  const cells = [];
  for (let j = 0; j < rows; j++)
    for (let i = 0; i < columns; i++) {
      const first = j * (columns + 1) + i;
      const [a, b, c, d] = [first, first + 1, first + columns + 2, first + columns + 1];
      const halves =
        random() > 0
          ? [
              [a, b, c],
              [c, d, a],
            ]
          : [
              [b, c, d],
              [a, b, d],
            ];
      for (const corners of type.startsWith("triangle") ? halves : [[a, b, c, d]]) {
        const onEdges = isLinear(type)
          ? []
          : corners.map((corner, k) => middle(corner, corners[(k + 1) % corners.length]));
        cells.push([...corners, ...onEdges, ...(type === "quadrilateral9" ? [middle(...corners)] : [])]);
      }
    }
  return new Mesh({ coordinates: places.map(([r, s]) => map(r, s)), cells: { [type]: cells } });
}

/** The supports of the plane of symmetry on which a coordinate is `at`. */
export function mirror(axis, at = 0) {
  const others = ["x", "y", "z"].filter((each) => each !== axis);
  const on = (...point) => near(point["xyz".indexOf(axis)], at);
  return { on, displacement: { [axis]: 0 }, rotation: Object.fromEntries(others.map((each) => [each, 0])) };
}

export function scordelisLo(type, cells) {
  const map = (r, s) => [25 * Math.sin(40 * degrees * r), 25 * s, 25 * Math.cos(40 * degrees * r)];
  const solution = solveStructure({
    mesh: surfaceMesh(type, [cells, cells], map),
    materials: [{ young: 4.32e8, poisson: 0, thickness: 0.25 }],
    conditions: [
      mirror("x"),
      mirror("y"),
      { on: (_, y) => near(y, 25), displacement: { x: 0, z: 0 } },
      { traction: [0, 0, -90] },
    ],
  });
  return solution.value("u[2]", map(1, 0)) / -0.3024;
}

/** Its cells grow away from the load. */
export function pinchedCylinder(type, cells) {
  const graded = (r) => r * (0.25 + 0.75 * r);
  const map = (r, s) => [
    300 * Math.sin(90 * degrees * graded(r)),
    300 * graded(s),
    300 * Math.cos(90 * degrees * graded(r)),
  ];
  const solution = solveStructure({
    mesh: surfaceMesh(type, [cells, cells], map),
    materials: [{ young: 3e6, poisson: 0.3, thickness: 3 }],
    conditions: [
      mirror("x"),
      mirror("y"),
      mirror("z"),
      { on: (_, y) => near(y, 300), displacement: { x: 0, z: 0 } },
      { at: [0, 0, 300], force: [0, 0, -0.25] },
    ],
  });
  return solution.value("u[2]", [0, 0, 300]) / -1.82488e-5;
}

/** With the hole. */
export function hemisphere(type, cells) {
  const map = (r, s) =>
    [
      Math.cos(90 * degrees * r) * Math.cos(72 * degrees * s),
      Math.sin(90 * degrees * r) * Math.cos(72 * degrees * s),
      Math.sin(72 * degrees * s),
    ].map((each) => 10 * each);
  const solution = solveStructure({
    mesh: surfaceMesh(type, [cells, cells], map),
    materials: [{ young: 6.825e7, poisson: 0.3, thickness: 0.04 }],
    conditions: [
      mirror("x"),
      mirror("y"),
      { at: [10, 0, 0], displacement: { z: 0 }, force: [1, 0, 0] },
      { at: [0, 10, 0], force: [0, -1, 0] },
    ],
  });
  return solution.value("u[0]", [10, 0, 0]) / 0.094;
}

const TWISTED = { 0.32: { force: 1, y: 1.754e-3, z: 5.424e-3 }, 0.0032: { force: 1e-6, y: 1.294e-3, z: 5.256e-3 } };

export function twistedBeam(type, cells, thickness) {
  const map = (r, s) => [
    12 * r,
    1.1 * (s - 0.5) * Math.cos(90 * degrees * r),
    1.1 * (s - 0.5) * Math.sin(90 * degrees * r),
  ];
  const { force, y, z } = TWISTED[thickness];
  const tip = (x) => near(x, 12);
  const { steps } = solveStructure({
    mesh: surfaceMesh(type, [6 * cells, cells], map, { straight: [1, 2] }),
    materials: [{ young: 29e6, poisson: 0.22, thickness }],
    conditions: [{ on: (x) => near(x, 0), displacement: [0, 0, 0], rotation: [0, 0, 0] }],
    steps: [
      { conditions: [{ on: tip, totalForce: [0, force, 0] }] },
      { conditions: [{ on: tip, totalForce: [0, 0, force] }] },
    ],
  });
  return [steps[0].solution.value("u[1]", [12, 0, 0]) / y, steps[1].solution.value("u[2]", [12, 0, 0]) / z];
}

/** NAFEMS LE5. Each flange and each half of the web has `cells` across. */
export function zSection(type, cells) {
  const map = (r, s) => [10 * r, Math.max(-1, Math.min(1, 4 * s - 2)), Math.min(0, 4 * s - 1) + Math.max(0, 4 * s - 3)];
  const solution = solveStructure({
    mesh: surfaceMesh(type, [8 * cells, 4 * cells], map, { straight: [4, 4] }),
    materials: [{ young: 210e9, poisson: 0.3, thickness: 0.1 }],
    conditions: [
      { on: (x) => near(x, 0), displacement: [0, 0, 0] },
      ...[1, -1].map((side) => ({ on: (x, y) => near(x, 10) && near(y, side), lineLoad: [0, 0, side * 0.6e6] })),
    ],
  });
  return solution.value("stress[0, 0]", [2.5, 1, 1]) / -108e6;
}

/** NAFEMS FV12. */
export function freePlate(type, cells) {
  const { frequencies } = solveStructure({
    mesh: surfaceMesh(type, [cells, cells], (r, s) => [10 * r, 10 * s]),
    materials: [{ young: 200e9, poisson: 0.3, density: 8000, thickness: 0.05 }],
    analysis: { modes: 14 },
  });
  return [1.622, 2.36, 2.922, 4.19, 4.19, 7.356, 7.356, 7.668].map((published, at) => frequencies[6 + at] / published);
}

/** A simply supported plate of 1500 by 1000 by 10 in compression, which buckles in two half waves. */
export function buckledPlate(type, cells) {
  const { loadFactors } = solveStructure({
    mesh: surfaceMesh(type, [1.5 * cells, cells], (r, s) => [1500 * r, 1000 * s]),
    materials: [{ young: 210e3, poisson: 0.3, thickness: 10 }],
    conditions: [
      { on: (x) => near(x, 0), displacement: { x: 0, z: 0 }, rotation: { x: 0 } },
      { on: (x) => near(x, 1500), displacement: { z: 0 }, rotation: { x: 0 }, lineLoad: [-1, 0, 0] },
      { on: (_, y) => near(y, 0) || near(y, 1000), displacement: { z: 0 }, rotation: { y: 0 } },
      { at: [0, 0], displacement: { y: 0 } },
    ],
    analysis: { buckling: 2 },
  });
  return loadFactors[0] / 823.79;
}

/** A square plate on hard simple supports under a sine of pressure, over Navier's solution with shear deformation. */
export function sinePlate(type, cells, thickness) {
  const rigidity = thickness ** 3 / (12 * (1 - 0.3 ** 2));
  const solution = solveStructure({
    mesh: surfaceMesh(type, [cells, cells], (r, s) => [r, s], { straight: [2, 2] }),
    materials: [{ young: 1, poisson: 0.3, thickness }],
    conditions: [
      { on: (x) => near(x, 0) || near(x, 1), displacement: [0, 0, 0], rotation: { x: 0 } },
      { on: (_, y) => near(y, 0) || near(y, 1), displacement: [0, 0, 0], rotation: { y: 0 } },
      { pressure: `${rigidity} * sin(pi * x) * sin(pi * y)` },
    ],
  });
  const exact = 1 / (4 * Math.PI ** 4) + rigidity / (2 * Math.PI ** 2 * (5 / 6) * (thickness / 2.6));
  return solution.value("u[2]", [0.5, 0.5]) / -exact;
}

/** A quarter of a cylinder that is clamped along a generator and bent by a moment on the opposite edge, which stretches nothing. */
export function bentCylinder(type, cells, thickness, distortion = 0.2, onWarning = () => {}) {
  const moment = thickness ** 3 / 12;
  const solution = solveStructure({
    mesh: surfaceMesh(type, [cells, cells], (r, s) => [Math.sin(90 * degrees * r), s, Math.cos(90 * degrees * r)], {
      distortion,
    }),
    materials: [{ young: 1, poisson: 0, thickness }],
    conditions: [
      { on: (x) => near(x, 0), displacement: [0, 0, 0], rotation: [0, 0, 0] },
      { on: (_x, _y, z) => near(z, 0), lineMoment: [0, moment, 0] },
    ],
    onWarning,
  });
  return solution.mean("u[2]", (_x, _y, z) => near(z, 0)) / -(Math.PI / 2 - 1);
}

/**
 * A cylinder of radius 1 and length 2 on diaphragms, under the pressure cos(2θ) cos(πy / 2), which it carries as a membrane.
 * The reference is the Ritz solution of Sanders's theory, which is exact for this load.
 */
export function wavyCylinder(type, cells, thickness) {
  const [n, m, nu] = [2, Math.PI / 2, 0.3];
  // The strains for unit amplitudes along the axis, round it and outwards.
  const stretches = [
    [m, 0, 0],
    [0, n, 1],
    [-n, -m, 0],
  ];
  const bends = [
    [0, 0, m * m],
    [0, n, n * n],
    [n / 2, -1.5 * m, -2 * m * n],
  ];
  const law = [
    [1, nu, 0],
    [nu, 1, 0],
    [0, 0, (1 - nu) / 2],
  ];
  const energy = (B, i, j) =>
    law.reduce((sum, row, a) => sum + row.reduce((own, entry, b) => own + B[a][i] * entry * B[b][j], 0), 0);
  const K = [0, 1, 2].map((i) =>
    [0, 1, 2].map((j) => (energy(stretches, i, j) + (thickness ** 2 / 12) * energy(bends, i, j)) / (1 - nu * nu)),
  );
  const minor = (i, j) =>
    K[(i + 1) % 3][(j + 1) % 3] * K[(i + 2) % 3][(j + 2) % 3] -
    K[(i + 1) % 3][(j + 2) % 3] * K[(i + 2) % 3][(j + 1) % 3];
  const exact = minor(2, 2) / K[2].reduce((sum, entry, j) => sum + entry * minor(2, j), 0);
  const wave = "(z^2 - x^2) * cos(pi * y / 2)";
  const solution = solveStructure({
    mesh: surfaceMesh(type, [cells, cells], (r, s) => [Math.sin(90 * degrees * r), s, Math.cos(90 * degrees * r)]),
    materials: [{ young: 1, poisson: nu, thickness }],
    conditions: [
      mirror("x"),
      mirror("y"),
      mirror("z"),
      { on: (_, y) => near(y, 1), displacement: { x: 0, z: 0 } },
      { pressure: `-${thickness} * ${wave}` },
    ],
  });
  return solution.integral(`(x * u[0] + z * u[2]) * ${wave}`) / solution.integral(`(${wave})^2`) / exact;
}
