// Finds a solid cell that a displacement turns inside out. Some laws have a finite stress there, and would give a false equilibrium.

import { cellSampler } from "@ritzfem/assembly/internal";
import { describePoint } from "@ritzfem/base";
import { Field, type Space } from "@ritzfem/dof";
import { mapPoint } from "@ritzfem/dof/internal";
import { builtInForm as form } from "@ritzfem/forms/internal";
import { quadrature } from "@ritzfem/mesh";
import { nodalBasis, referenceCell } from "@ritzfem/mesh/internal";
import { anywhere } from "../communicator.ts";

/** Gives a sentence that names such a cell, or undefined if there is none. */
export type InversionCheck = (values: Float64Array) => string | undefined;

export function inversionCheck(space: Space, name: string, axisymmetric: boolean, absent?: Uint8Array): InversionCheck {
  const { mesh } = space;
  const { components, order, support } = space.field(name);
  const own = new Float64Array(space.dofCount);
  const blocks = mesh.blocks.flatMap(({ type, firstCell, count }) => {
    const { shape } = nodalBasis(type);
    const { dimension, centre } = referenceCell(shape);
    if (dimension !== components) return [];
    const cells = Int32Array.from({ length: count }, (_, at) => firstCell + at).filter(
      (cell) => support?.[cell] !== 0 && !absent?.[cell],
    );
    return cells.length > 0 ? { cells, centre, rule: quadrature(shape, Math.max(2, 2 * order - 2)) } : [];
  });
  if (blocks.length === 0) return () => undefined;
  const u = new Field(space, own, name);
  const inPlane = form`det(I + grad(${u}))`;
  const sample = cellSampler(mesh, axisymmetric ? form`min(${inPlane}, x + ${u}[0])` : inPlane, true);
  const find = (): string | undefined => {
    for (const { cells, centre, rule } of blocks) {
      const point = sample(cells, rule).findIndex((ratio) => !(ratio > 0));
      if (point < 0) continue;
      const cell = cells[Math.floor(point / rule.weights.length)];
      const place = describePoint(mapPoint(mesh, cell, centre).position);
      return `Cell ${mesh.cellNumber(cell)} of ${mesh.name}, at ${place}, turns inside out.`;
    }
    return undefined;
  };
  return (values) => {
    own.set(values);
    const found = find();
    if (!mesh.whole) return found;
    return anywhere(mesh, found !== undefined) ? "A cell turns inside out." : undefined;
  };
}
