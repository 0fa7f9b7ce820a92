// Saint-Venant's torsion and flexure of a meshed section, by finite elements. With p the position from the centroid:
//
//   torsion   τ = G θ' (∇ω + (−z, y))   where div τ = 0
//   flexure   τ = ∇ψ                    where div τ = −p · I⁻¹ V, the change of the bending stress along the beam
//
// No stress leaves through the boundary, so holes need no condition of their own. Poisson's ratio is left out of flexure,
// which makes the shear centre the centre of twist, and the shear areas, found from the energy, a matter of shape alone.

import { assembleMatrix, assembleVector, Dirichlet, integrate } from "@ritzfem/assembly";
import { Field, Space } from "@ritzfem/dof";
import type { Form } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import { type Mesh, Region } from "@ritzfem/mesh";
import { factorize } from "@ritzfem/solvers";

export type Point = readonly [number, number];

export interface SolvedSection {
  readonly area: number;
  /** In the coordinates of the mesh. */
  readonly centroid: Point;
  readonly inertia: Point;
  readonly product: number;
  readonly thirdMoments: Point;
  readonly torsion: number;
  /** From the centroid. */
  readonly shearCenter: Point;
  readonly shearAreas: Point;
  readonly shearCoupling: number;
  /** The shear stress, as a row for each of a unit force along y, one along z, and a unit torque. */
  readonly unitStresses: Form;
}

export function solveSection(mesh: Mesh, order: number): SolvedSection {
  const integrals = (integrand: Form): number[] => integrate<number[]>(mesh, form`${integrand} * dx`);
  const [area, ...firstMoments] = integrals(form`[1, x, y]`);
  const centroid: Point = [firstMoments[0] / area, firstMoments[1] / area];
  const y = form`x - ${centroid[0]}`;
  const z = form`y - ${centroid[1]}`;
  const radiusSquared = form`${y}^2 + ${z}^2`;
  const [yy, zz, yz, thirdY, thirdZ] = integrals(
    form`[${y}^2, ${z}^2, ${y} * ${z}, ${y} * ${radiusSquared}, ${z} * ${radiusSquared}]`,
  );

  const space = new Space(mesh, { order });
  const matrix = assembleMatrix(space, form`dot(grad(u), grad(v)) * dx`);
  const pin = new Dirichlet(space).fix(new Region({ nodes: [mesh.cellNodes(0)[0]] }), 0);
  pin.apply(matrix, new Float64Array(space.dofCount));
  const factors = factorize(matrix);
  const gradientUnder = (load: Form): Form => {
    const vector = assembleVector(space, form`${load} * dx`);
    pin.applyToVector(vector);
    return form`grad(${new Field(space, factors.solve(vector))})`;
  };
  const flexure = (byY: number, byZ: number): Form =>
    gradientUnder(form`(${byY} * ${y} + ${byZ} * ${z}) / ${yy * zz - yz * yz} * v`);
  const alongY = flexure(zz, -yz);
  const alongZ = flexure(-yz, yy);
  const swirl = form`[-${z}, ${y}]`;
  const twisting = form`${swirl} + ${gradientUnder(form`-dot(${swirl}, grad(v))`)}`;

  const products = [
    [twisting, twisting],
    [alongY, alongY],
    [alongZ, alongZ],
    [alongY, alongZ],
    [swirl, alongY],
    [swirl, alongZ],
  ];
  const [torsion, flexibilityY, flexibilityZ, shearCoupling, torqueOfY, torqueOfZ] = integrals(
    form`${products.map(([a, b]) => form`dot(${a}, ${b})`)}`,
  );
  return {
    area,
    centroid,
    inertia: [zz, yy],
    product: yz,
    thirdMoments: [thirdY, thirdZ],
    torsion,
    shearCenter: [torqueOfZ, -torqueOfY],
    shearAreas: [1 / flexibilityY, 1 / flexibilityZ],
    shearCoupling,
    unitStresses: form`[${alongY}, ${alongZ}, ${twisting} / ${torsion}]`,
  };
}
