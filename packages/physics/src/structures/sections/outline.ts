// A section of any shape, from a mesh of it.

import { fail } from "@ritzfem/analysis/internal";
import { builtInForm as form } from "@ritzfem/forms/internal";
import { Mesh } from "@ritzfem/mesh";
import { matchSides, Sets } from "@ritzfem/mesh/internal";
import { boundaryLoops, criticalNodes, outermostPoints, type StressedNode, turnsOf } from "./outline-points.ts";
import { type Point, type SolvedSection, solveSection } from "./saint-venant.ts";
import type { KnownSection, Pair, SectionKind } from "./section.ts";

/** What is smaller than this, relative to the size of its kind, is rounding in a symmetric section. */
const ROUNDING = 1e-9;

export interface KnownOutline extends KnownSection {
  /** In the coordinates of the mesh. */
  readonly centroid: Point;
}

/** Each step and each point of a sweep reads its sections anew, and a mesh never changes. */
const remembered = new WeakMap<Mesh, KnownOutline>();

const pairOf = ([y, z]: Point): Pair => [form`${y}`, form`${z}`];

function checkOutline(mesh: Mesh): void {
  if (!(mesh instanceof Mesh)) fail('An "outline" must be a mesh.');
  if (mesh.dimension !== 2 || mesh.coordinateDimension !== 2)
    fail(
      `An outline must be a flat mesh in the x-y plane, but ${mesh.name} has ${mesh.dimension}D cells in ${mesh.coordinateDimension}D.`,
    );
  const pieces = new Sets(mesh.cellCount);
  matchSides(mesh, (a, b) => pieces.join(a, b));
  const { length } = pieces.lists(() => true);
  if (length > 1) fail(`An outline must be one piece, but ${mesh.name} has ${length} that share no side.`);
}

function kindOf(mesh: Mesh, solved: SolvedSection): SectionKind {
  const loops = boundaryLoops(mesh, solved.centroid);
  let critical: StressedNode[] | undefined;
  return {
    stressPoints(_sizes, _profile, { shearForce, torque }) {
      critical ??= criticalNodes(mesh, loops, solved);
      const loads = form`${[...shearForce, torque]}`;
      const points = critical.map(({ at, unitStresses }) => {
        const rows = [0, 2, 4].map((k) => unitStresses.slice(k, k + 2));
        return { at: pairOf(at), shear: form`norm(dot(${loads}, ${rows}))` };
      });
      return { corners: outermostPoints(loops, solved).map(pairOf), points };
    },
    loops: () => loops.map((loop) => turnsOf(loop).map(({ at }) => [...at])),
  };
}

function solveOutline(mesh: Mesh): KnownOutline {
  checkOutline(mesh);
  // A coarse mesh gets elements of a higher order.
  const solved = solveSection(mesh, mesh.cellCount <= 2000 ? 4 : mesh.cellCount <= 10_000 ? 3 : 2);
  const { area, inertia, product, shearCenter, thirdMoments, shearAreas, shearCoupling } = solved;
  const polar = inertia[0] + inertia[1];
  const radius = Math.sqrt(polar / area);
  const counts = (size: number, ...values: number[]): boolean => Math.hypot(...values) > ROUNDING * size;
  return {
    kind: kindOf(mesh, solved),
    sizes: [],
    centroid: solved.centroid,
    profile: {
      area: form`${area}`,
      inertia: pairOf(inertia),
      torsion: form`${solved.torsion}`,
      shearAreas: pairOf(shearAreas),
      ...(counts(polar, product) && { product: form`${product}` }),
      ...(counts(radius, ...shearCenter) && { shearCenter: pairOf(shearCenter) }),
      ...(counts(polar * radius, ...thirdMoments) && { thirdMoments: pairOf(thirdMoments) }),
      ...(counts(1 / area, shearCoupling) && { shearCoupling: form`${shearCoupling}` }),
    },
  };
}

export function outline(mesh: Mesh): KnownOutline {
  const known = remembered.get(mesh) ?? solveOutline(mesh);
  remembered.set(mesh, known);
  return known;
}
