// The problems of Sze, Liu and Lo, Finite Elem. Anal. Des. 40 (2004), without their analysis.
import { mirror, near, surfaceMesh } from "./shell-cases.ts";

const CLAMPED = { displacement: [0, 0, 0], rotation: [0, 0, 0] };
const regular = { distortion: 0 };

export function strip(type, cells, length, load) {
  return {
    mesh: surfaceMesh(type, [cells, 1], (r, s) => [length * r, s, 0], regular),
    largeDisplacement: true,
    materials: [{ young: 1.2e6, poisson: 0, thickness: 0.1, density: 1 }],
    conditions: [{ on: (x) => near(x, 0), ...CLAMPED }, ...(load ? [{ on: (x) => near(x, length), ...load }] : [])],
  };
}

export const endShear = (type, cells) => strip(type, cells, 10, { totalForce: [0, 0, 4] });

export const ROLLING_MOMENT = (2 * Math.PI * 100) / 12;
export const rollUp = (type, cells) => strip(type, cells, 12, { totalMoment: [0, -ROLLING_MOMENT, 0] });

/** The slit is a little open, so that its lips can be told apart. */
const SPAN = 2 * Math.PI - 1e-6;
export const onRing = (r, s) => [(6 + 4 * r) * Math.cos(SPAN * s), (6 + 4 * r) * Math.sin(SPAN * s), 0];

export function slitRing(type, cells) {
  return {
    mesh: surfaceMesh(type, cells, onRing, regular),
    largeDisplacement: true,
    materials: [{ young: 21e6, poisson: 0, thickness: 0.03 }],
    conditions: [
      { on: (x, y) => x > 0 && y === 0, ...CLAMPED },
      { on: (x, y) => x > 0 && y < 0 && y > -1e-4, lineLoad: [0, 0, 0.8] },
    ],
  };
}

/** A quarter, under a quarter of the load of 3000. */
export function hingedRoof(type, cells, thickness) {
  const map = (r, s) => [2540 * Math.sin(0.1 * r), 254 * s, 2540 * Math.cos(0.1 * r)];
  return {
    mesh: surfaceMesh(type, [cells, cells], map, regular),
    largeDisplacement: true,
    materials: [{ young: 3102.75, poisson: 0.3, thickness }],
    conditions: [
      mirror("x"),
      mirror("y"),
      { on: (x) => near(x, 2540 * Math.sin(0.1)), displacement: [0, 0, 0] },
      { at: [0, 0, 2540], force: [0, 0, -750] },
    ],
    report: { sag: { value: "-u[2]", at: [0, 0, 2540] } },
  };
}
