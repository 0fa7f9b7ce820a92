// Shells with their true thickness and offset, and the arrows that show which side is their top.
import type { ShownCondition } from "@ritzfem/mesh";
import { blockOf, nodalBasis, referenceCell, sideOf, VertexSets } from "@ritzfem/mesh/internal";
import { spreadEvenly } from "./arrows.ts";
import type { Body } from "./body.ts";
import { latticeOf } from "./lattice.ts";
import { NO_SIDE, Samples, type Shape, ShapeBuilder } from "./samples.ts";
import { addPoints, join, levelFor } from "./surface.ts";

/** The arrows are about this fraction of the model's size apart, and this fraction of a load's in length. */
const NORMALS_APART = 1 / 12;
const NORMAL_LENGTH = 0.6;

/** The shown cells that are shells. */
export function shellCells({ mesh, cells }: Body, fibres: Float64Array): Int32Array {
  return cells.filter((cell) => mesh.cellDimension(cell) === 2 && !Number.isNaN(fibres[6 * mesh.cellNodes(cell)[0]]));
}

const fibresAt = (samples: Samples, fibres: Float64Array): Float64Array =>
  samples.blend({ values: fibres, components: 6, inCells: false });

/** Their bottom and top, and a wall along each edge that no other cell shares. */
export function thickShellsOf(body: Body, fibres: Float64Array): Shape {
  const { mesh } = body;
  const cells = shellCells(body, fibres);
  const level = levelFor(body);
  const cornersOf = (cell: number): number[] => [
    ...referenceCell(nodalBasis(blockOf(mesh, cell).type).shape).vertices.keys(),
  ];
  const edges = new VertexSets(2 * cells.length);
  const isShared = new Uint8Array(4 * cells.length);
  for (const [at, cell] of cells.entries()) {
    const nodes = mesh.cellNodes(cell);
    const corners = cornersOf(cell);
    for (const corner of corners) {
      const first = edges.give([nodes[corner], nodes[(corner + 1) % corners.length]], 4 * at + corner);
      if (first !== 4 * at + corner) isShared[first] = isShared[4 * at + corner] = 1;
    }
  }
  const shape = new ShapeBuilder(mesh);
  const isTop: boolean[] = [];
  const bottom: number[] = [];
  const top: number[] = [];
  for (const [at, cell] of cells.entries()) {
    const block = blockOf(mesh, cell);
    const lattice = latticeOf(block.type, level, cornersOf(cell));
    for (const points of [bottom, top]) {
      addPoints(shape.samples, block, sideOf(cell, NO_SIDE), lattice, points);
      while (isTop.length < shape.samples.count) isTop.push(points === top);
      join(shape.triangles, lattice.simplices, points);
      for (const [corner, rim] of lattice.rims.entries())
        join(isShared[4 * at + corner] ? shape.edges : shape.outline, rim, points);
    }
    for (const [corner, rim] of lattice.rims.entries())
      for (let k = 0; k < rim.length && !isShared[4 * at + corner]; k += 2) {
        const [a, b] = rim.subarray(k, k + 2);
        for (const point of [bottom[a], bottom[b], top[b], bottom[a], top[b], top[a]]) shape.triangles.push(point);
      }
  }
  const both = fibresAt(shape.samples, fibres);
  shape.samples.arms = new Float64Array(3 * isTop.length).map((_, at) => {
    const point = Math.floor(at / 3);
    return both[6 * point + (isTop[point] ? 3 : 0) + (at % 3)];
  });
  return shape.finish();
}

/** Arrows that stand on the top, at the centres of some cells. `size` is that of the model. */
export function normalsOf(body: Body, fibres: Float64Array, size: number): ShownCondition {
  const { mesh } = body;
  const hits = Array.from(shellCells(body, fibres), (cell) => ({
    cell,
    reference: referenceCell(nodalBasis(blockOf(mesh, cell).type).shape).centre,
  }));
  const samples = new Samples(mesh);
  for (const hit of hits) samples.addAt(hit);
  const chosen = [...spreadEvenly(mesh, samples, NORMALS_APART * size)];
  const both = fibresAt(samples, fibres);
  const normals = chosen.flatMap((point) => {
    const across = [0, 1, 2].map((axis) => both[6 * point + 3 + axis] - both[6 * point + axis]);
    return across.map((value) => value / Math.hypot(...across));
  });
  return {
    key: "normals",
    label: "top of shells",
    symbol: "arrow",
    prescribed: true,
    concentrated: false,
    cells: Int32Array.from(chosen, (point) => hits[point].cell),
    references: Float64Array.from(chosen.flatMap((point) => [...hits[point].reference, 0])),
    normals: Float64Array.from(normals),
    vectors: Float64Array.from(normals, (value) => NORMAL_LENGTH * value),
  };
}
